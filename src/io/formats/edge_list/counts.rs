//! Rows that count an edge list and are not edges of it: sizes above it, or totals below.

use super::layout::Layout;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::message::{Part, message};
use crate::base::setting::Setting;
use crate::base::words::natural;
use crate::io::context::Context;
use crate::io::table::body::doubtful_row;
use crate::io::table::sample::Sample;
use crate::io::table::titles::Meaning;
use crate::model::labels::Labels;

/// A first row `N M`, `N N M` or `N M P` that counts the rest.
pub(crate) fn check_first(
    sample: &Sample,
    layout: &Layout,
    labels: &Labels,
    edges: &[[u32; 2]],
    context: &mut Context,
) -> Result<(), Error> {
    let Some(row) = sample.rows.iter().find(|row| row.line >= layout.first_line) else {
        return Ok(());
    };
    let numbers: Vec<_> =
        layout.separator.split(&row.text).take(4).map(|field| natural(field.text)).collect();
    let below = edges.len().saturating_sub(1) as u64;
    let (vertices, count, advice) = match numbers[..] {
        [Some(vertices), Some(count)] => (
            vertices,
            count,
            message!(
                "start it with 'p ds ', or pass {} if each row below is a group that the answer has to hit",
                Setting::Format.to("hyperedges")
            ),
        ),
        [Some(rows), Some(columns), Some(count)] if rows == columns && count == below => {
            (rows, count, message!("pass {}", Setting::Format.to("mtx")))
        }
        // As in the p-median files.
        [Some(vertices), Some(count), Some(_)] if count.saturating_add(1) >= vertices => {
            (vertices, count, message!("pass {}", Setting::HeaderRow.to(true)))
        }
        _ => return Ok(()),
    };
    let is_in_range = |&end: &u32| natural(labels.name(end)).is_some_and(|id| id <= vertices);
    if count > 1 && count == below && edges[1..].as_flattened().iter().all(is_in_range) {
        // For a tree, the counts are also a likely first edge.
        if numbers.len() == 3 && numbers[1] < numbers[0] {
            let warning = message!(
                "{} is taken as an edge; if it counts the vertices and edges below, {}",
                Part::Line(row.line),
                advice
            );
            context.warn(Diagnostic::assumed(warning));
            return Ok(());
        }
        let cause = message!(
            "this is either a count of the vertices and edges below, or an edge; for a count {}, and \
             if it is an edge, name the ends with {}",
            advice,
            Setting::Columns
        );
        return Err(Error::ambiguous(row.line, cause));
    }
    Ok(())
}

/// A last row of totals, on `line`.
pub(crate) fn check_last(
    labels: &Labels,
    edges: &[[u32; 2]],
    line: u64,
    context: &Context,
) -> Result<(), Error> {
    let Some((&[vertex, _], before)) = edges.split_last() else { return Ok(()) };
    let name = labels.name(vertex);
    // `ALL` is also a name, of a gene and of an airport.
    let is_total = Meaning::Total.fits(name) && !name.eq_ignore_ascii_case(b"all");
    if is_total
        && !before.as_flattened().contains(&vertex)
        && !context.settings.table.keeps_row(line, name)
    {
        return Err(doubtful_row(line, "a row of totals"));
    }
    Ok(())
}
