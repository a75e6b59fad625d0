//! Rows that count an edge list and are not edges of it: sizes above it, or totals below.

use super::layout::Layout;
use crate::base::error::Error;
use crate::base::words::natural;
use crate::io::table::sample::Sample;
use crate::model::labels::Labels;

const IF_EDGE: &str = "if it is an edge, name the ends with '--columns'";

/// A first row `N M` or `N N M` that counts the rest.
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
        [Some(vertices), Some(count)] => (vertices, count, "start it with 'p ds '"),
        [Some(rows), Some(columns), Some(count)] if rows == columns => {
            (rows, count, "pass '--format mtx'")
        }
        _ => return Ok(()),
    };
    let is_in_range = |&end: &u32| natural(labels.name(end)).is_some_and(|id| id <= vertices);
    if count > 1
        && (edges.len() as u64).checked_sub(1) == Some(count)
        && edges[1..].as_flattened().iter().all(is_in_range)
    {
        let cause = format!(
            "this is either a count of the vertices and edges below, or an edge; for a count {advice}, and {IF_EDGE}"
        );
        return Err(Error::ambiguous(row.line, cause));
    }
    Ok(())
}

/// A last row of totals, on `line`.
pub(crate) fn check_last(labels: &Labels, edges: &[[u32; 2]], line: u64) -> Result<(), Error> {
    let Some((&[vertex, _], before)) = edges.split_last() else { return Ok(()) };
    let name = labels.name(vertex).to_ascii_lowercase();
    if matches!(&name[..], b"total" | b"total:" | b"totals" | b"grand total" | b"sum")
        && !before.as_flattened().contains(&vertex)
    {
        return Err(Error::ambiguous(
            line,
            format!("this looks like a row of totals; remove it, or {IF_EDGE}"),
        ));
    }
    Ok(())
}
