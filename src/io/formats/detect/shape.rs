//! Which shape the evidence in a sample supports: a matrix, lists of neighbours, or rows of pairs.

use fxhash::FxHashSet;

use crate::base::error::Error;
use crate::base::words::{is_number, natural};
use crate::io::context::Context;
use crate::io::formats::matrix::{Frame, WIDE, entry};
use crate::io::table::sample::{Cells, Sample};
use crate::io::table::titles;

/// Larger numbers are more likely times than vertices.
pub(crate) const LARGEST_ID: u64 = 100_000_000;
/// The relations that Cytoscape's manual lists for SIF.
const RELATIONS: [&[u8]; 8] = [b"pp", b"pd", b"pr", b"rc", b"cr", b"gl", b"pm", b"mp"];

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Pairs,
    Matrix(Frame),
    Lists,
    /// SIF.
    Relations,
}

pub(crate) fn of(sample: &Sample, context: &Context) -> Result<Shape, Error> {
    let stop = |cause: &str| Err(Error::ambiguous(sample.rows[0].line, cause));
    let mut cells = sample.cells();
    let is_titled = titles::ends(&titles::of(&cells[0])).is_some();
    if !is_titled
        && let Some(shape) =
            matrix(&cells, sample.is_whole, context).or_else(|cause| stop(cause).map(Some))?
    {
        return Ok(shape);
    }
    if sample.rows.get(1).is_some_and(|row| {
        row.text.starts_with(b"|") && row.text.iter().all(|byte| b"|-: ".contains(byte))
    }) {
        return stop("this is a Markdown table, which cannot be read; save it as CSV");
    }
    cells.iter_mut().for_each(|row| row.retain(|cell| !cell.is_empty()));
    cells.retain(|row| !row.is_empty());
    if let Some(layout) = spread_lists(sample, &cells, context) {
        return stop(&format!(
            "this is {layout}, which cannot be read; save the graph as an edge list"
        ));
    }
    if cells.is_empty() {
        return Ok(Shape::Pairs);
    }
    let is_relation = |row: &Vec<&[u8]>| row.len() > 2 && RELATIONS.contains(&row[1]);
    if cells.iter().any(is_relation) && cells.iter().all(|row| row.len() == 1 || is_relation(row)) {
        return Ok(Shape::Relations);
    }
    if is_titled { Ok(Shape::Pairs) } else { lists(&cells, sample.is_whole).or_else(stop) }
}

/// `None` if the cells are not all numbers, or look like pairs with numbers beside them.
fn matrix(cells: &Cells, is_whole: bool, context: &Context) -> Result<Option<Shape>, &'static str> {
    let frame = Frame::of(cells, context.header_row);
    let Some(body) = frame.body(cells).filter(|body| !body.is_empty()) else { return Ok(None) };
    let (rows, width) = (body.len(), body[0].len());
    let are_bits = body.iter().flatten().all(|&entry| entry == 0.0 || entry == 1.0);
    let is_square = rows == width || (!is_whole && rows < width);
    let is_hollow = is_square && (0..rows).all(|i| body[i][i] == 0.0);
    let is_symmetric = is_square && (0..rows).all(|i| (0..i).all(|j| body[i][j] == body[j][i]));
    // As pairs, the rows would be a few edges over and over.
    let ends = if frame.has_names { 1 } else { 2 };
    let starts: FxHashSet<Vec<u64>> =
        body.iter().map(|row| row.iter().take(ends).map(|x| x.to_bits()).collect()).collect();
    let zeros = body.iter().flatten().filter(|&&entry| entry == 0.0).count();
    let is_sparse = width + usize::from(frame.has_names) >= WIDE
        && (4 * zeros >= rows * width)
        && (2 * starts.len() <= rows + 1
            || body.iter().filter(|row| row[..2] == [0.0; 2]).count() > 1);
    let is_labelled = is_square && frame.repeats_names(cells);
    let is_matrix = if is_labelled && !is_number(cells[1][0]) {
        true
    } else if is_labelled || width > 2 {
        are_bits
            || is_sparse
            || (is_symmetric && (is_hollow || width >= WIDE))
            || (is_hollow && width >= WIDE - 1)
            || (is_labelled && (is_hollow || width >= WIDE))
    } else {
        false
    };
    match is_matrix {
        true if is_square && (is_labelled || !(frame.has_names && frame.has_titles)) => {
            Ok(Some(Shape::Matrix(frame)))
        }
        true if rows > 1 || width >= WIDE => Err(
            "this is a matrix, but its rows and columns are not the same vertices, so it is no \
                     adjacency matrix",
        ),
        false if width > 2 && (is_hollow || (is_square && width >= 2 * WIDE)) => {
            Err("this is either an adjacency matrix or an edge list; pass '--format matrix' for a \
                 matrix, or name the ends of an edge list with '--columns'")
        }
        _ => Ok(None),
    }
}

/// Lists of neighbours that are spread over lines, or packed into one cell.
fn spread_lists(sample: &Sample, cells: &Cells, context: &Context) -> Option<&'static str> {
    let heads: FxHashSet<&[u8]> = cells.iter().map(|row| row[0]).collect();
    let mut seconds = cells.iter().filter_map(|row| row.get(1).copied());
    if seconds.clone().any(|cell| cell == b"{}" || cell.starts_with(b"{'")) {
        return Some("a multi-line adjacency list");
    }
    let lists_heads = |cell: &[u8]| {
        let words = cell.split(|byte| b" ,;|[]'".contains(byte)).filter(|word| !word.is_empty());
        !heads.contains(cell)
            && words.clone().count() > 1
            && words.clone().all(|word| heads.contains(word))
    };
    if heads.len() == cells.len() && seconds.any(lists_heads) {
        return Some("an adjacency list with several vertices in one cell");
    }
    // LGL writes `# vertex`, and below it one neighbour a line, with or without a weight.
    let names: Option<Vec<_>> =
        sample.comments.iter().map(|line| line.text.strip_prefix(b"# ")).collect();
    let is_lgl =
        names.is_some_and(|names| {
            names.len() > 1
                && names.iter().any(|name| heads.contains(name))
                && names.iter().all(|name| !name.contains(&b' '))
        }) && cells.iter().all(|row| row.len() == 1 || (row.len() == 2 && entry(row[1]).is_some()));
    (is_lgl || context.extension().is_some_and(|extension| extension == "lgl"))
        .then_some("an adjacency list in the LGL format")
}

/// An adjacency list gives each vertex one row, and its rows are uneven or list each edge twice.
fn lists(cells: &Cells, is_whole: bool) -> Result<Shape, &'static str> {
    let heads: FxHashSet<&[u8]> = cells.iter().map(|row| row[0]).collect();
    let widths: FxHashSet<usize> = cells.iter().map(Vec::len).collect();
    let pairs = || cells.iter().flat_map(|row| row[1..].iter().map(|&other| (row[0], other)));
    let is_one_each = heads.len() == cells.len() && pairs().next().is_some();
    if is_one_each && heads.iter().all(|head| head.len() > 1 && head.ends_with(b":")) {
        return Ok(Shape::Lists);
    }
    // A header may lack the title of the first column.
    if cells[1..].iter().all(|row| row.len() == cells[0].len() + 1) && cells[0].len() > 1 {
        return Ok(Shape::Pairs);
    }
    let names: FxHashSet<&[u8]> =
        cells.iter().flat_map(|row| row.iter().take(2).copied()).collect();
    let extras = || cells.iter().flat_map(|row| row.iter().skip(2));
    let known = extras().filter(|&extra| names.contains(extra)).count();
    let is_closed = is_one_each && pairs().all(|(_, other)| heads.contains(other));
    let listed: FxHashSet<_> = if is_closed { pairs().collect() } else { FxHashSet::default() };
    let is_mutual = is_closed
        && listed.len() == pairs().count()
        && pairs().all(|(u, v)| u != v && listed.contains(&(v, u)));
    // Two widths may also be pairs of which some have a weight.
    let is_uneven = widths.len() > 2 || (widths.len() == 2 && widths.contains(&1));
    let are_names =
        extras().all(|&extra| is_number(extra) == is_number(cells[0][0]) && !extra.contains(&b'{'));
    let are_ids = extras().all(|extra| natural(extra).is_some_and(|id| id < LARGEST_ID));
    if (is_closed && is_uneven)
        || (is_mutual && extras().next().is_some())
        || (is_one_each && is_uneven && are_names && !is_whole && widths.len() > 2)
    {
        Ok(Shape::Lists)
    } else if is_one_each
        && are_names
        && widths.len() > 1
        && extras().next().is_some()
        && (is_uneven
            || is_closed
            || (known > 0 && !is_number(cells[0][0]))
            || (cells.len() >= WIDE && 2 * known > extras().count()))
    {
        Err(
            "the rows differ in length; put names that hold the separator in double quotes; or if each \
             row is a vertex and its neighbours, pass '--format adjacency'; or if they are edges with \
             extra columns, name the ends with '--columns'",
        )
    } else if widths.iter().filter(|&&width| width > 1).count() > 2
        && are_names
        && (2 * known > extras().count() || are_ids)
    {
        Err("the rows differ in length and hold more than two vertices, so they are no edges; \
             they may be hyperedges without a header 'p hs N M', or METIS with a wrong header")
    } else {
        Ok(Shape::Pairs)
    }
}
