//! Rows that count an edge list and are not edges of it: sizes above it, or totals below.

use super::layout::Layout;
use crate::base::error::Error;
use crate::base::message::message;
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
) -> Result<(), Error> {
    let Some(row) = sample.rows.iter().find(|row| row.line >= layout.first_line) else {
        return Ok(());
    };
    let numbers: Vec<_> =
        layout.separator.split(&row.text).take(4).map(|field| natural(field.text)).collect();
    let (vertices, count, advice) = match numbers[..] {
        [Some(vertices), Some(count)] => (
            vertices,
            count,
            message!(
                "start it with 'p ds ', or pass {} if each row below is a group that the answer has to hit",
                Setting::Format.to("hyperedges")
            ),
        ),
        [Some(rows), Some(columns), Some(count)] if rows == columns => {
            (rows, count, message!("pass {}", Setting::Format.to("mtx")))
        }
        // As in the p-median files. The count of the edges is no vertex.
        [Some(vertices), Some(count), Some(_)] if count > vertices => {
            (vertices, count, message!("pass {}", Setting::HeaderRow.to(true)))
        }
        _ => return Ok(()),
    };
    let is_in_range = |&end: &u32| natural(labels.name(end)).is_some_and(|id| id <= vertices);
    if count > 1
        && (edges.len() as u64).checked_sub(1) == Some(count)
        && edges[1..].as_flattened().iter().all(is_in_range)
    {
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
