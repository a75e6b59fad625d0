//! Which shape the evidence in a sample supports: a matrix, lists of neighbours, or rows of pairs.

use fxhash::FxHashSet;

use crate::base::error::Error;
use crate::base::message::{Message, message};
use crate::base::setting::Setting;
use crate::base::words::{is_number, natural};
use crate::io::context::Context;
use crate::io::formats::matrix::as_set_cover;
use crate::io::table::evidence::{Cell, are_distinct, entry, is_ascending, is_text};
use crate::io::table::frame::{Frame, Sides};
use crate::io::table::sample::{Cells, Sample};
use crate::io::table::titles;
use crate::io::table::titles::Meaning;

/// Larger numbers are more likely times than vertices.
pub(crate) const LARGEST_ID: u64 = 100_000_000;
/// From this many columns on, a table of numbers with many zeros is a matrix.
const WIDE: usize = 5;
/// The relations that Cytoscape's manual lists for SIF.
const RELATIONS: [&[u8]; 8] = [b"pp", b"pd", b"pr", b"rc", b"cr", b"gl", b"pm", b"mp"];

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Pairs,
    Places,
    Matrix,
    Lists,
    /// SIF.
    Relations,
}

pub(crate) fn of(sample: &Sample, context: &Context) -> Result<Shape, Error> {
    let stop = |cause: Message| Err(Error::ambiguous(sample.rows[0].line, cause));
    let mut cells = sample.cells();
    let is_titled = titles::ends(&titles::of(&cells[0])).is_some();
    if !is_titled
        && let Some(shape) = matrix(sample, context).or_else(|cause| stop(cause).map(Some))?
    {
        return Ok(shape);
    }
    if sample.rows.get(1).is_some_and(|row| {
        row.text.starts_with(b"|") && row.text.iter().all(|byte| b"|-: ".contains(byte))
    }) {
        return stop("this is a Markdown table, which cannot be read; save it as CSV".into());
    }
    cells.iter_mut().for_each(|row| row.retain(|cell| !cell.is_empty()));
    cells.retain(|row| !row.is_empty());
    if let Some(layout) = spread_lists(sample, &cells, context) {
        return stop(message!(
            "this is {}, which cannot be read; save the graph as an edge list",
            layout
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

/// The entries, if the rows are equally long and hold numbers. A wide matrix may have a few
/// flaws, which count as 0 here and which its reader then names.
fn entries(frame: &Frame) -> Option<Vec<Vec<f64>>> {
    let (rows, first) = (&frame.body.rows, frame.names.map_or(0, |names| names + 1));
    let width = rows.iter().map(Vec::len).max().filter(|&width| width > first + 1)?;
    let mut flaws = if width >= WIDE { rows.len() * width / (2 * WIDE) } else { 0 };
    let mut entry = |cell: Option<&&[u8]>| {
        cell.and_then(|cell| entry(cell))
            .or_else(|| flaws.checked_sub(1).map(|left| flaws = left).map(|()| 0.0))
    };
    let columns = || (first..width).filter(|column| !frame.skipped.contains(column));
    rows.iter().map(|row| columns().map(|column| entry(row.get(column))).collect()).collect()
}

/// The columns that have the names of the rows as titles, if all rows but totals have one.
fn columns_of_rows(frame: &Frame) -> Option<Vec<usize>> {
    let (body, names) = (&frame.body, frame.body.column(frame.names?));
    let place = |name: &[u8]| {
        let columns = frame.names? + 1..body.titles.len();
        let find = |title: &[u8]| columns.clone().find(|&column| body.title(column) == title);
        find(name).or_else(|| find(&titles::as_in_r(name)))
    };
    let names: Vec<_> = names.into_iter().filter(|name| !Meaning::Total.fits(name)).collect();
    are_distinct(&names).then(|| names.iter().map(|name| place(name)).collect())?
}

/// `None` if the cells are not all numbers, or look like pairs with numbers beside them.
fn matrix(sample: &Sample, context: &Context) -> Result<Option<Shape>, Message> {
    let Ok(frame) = Frame::of(sample, Sides::Same, &context.settings.table) else {
        return Ok(None);
    };
    let (table, is_whole, own_columns) = (&frame.body, sample.is_whole, columns_of_rows(&frame));
    let is_entry =
        |&column: &usize| table.column(column).iter().all(|cell| Cell::of(cell) != Cell::Text);
    if let (Some(columns), Some(names)) = (&own_columns, frame.names)
        && columns.len() > 1
        && columns.iter().all(is_entry)
        && (!is_number(table.rows[0][names])
            || table.title(names).is_empty()
                && columns.len() > 2
                && table.titles.iter().any(|title| Meaning::Total.fits(title)))
    {
        return Ok(Some(Shape::Matrix));
    }
    let different_sides = || {
        message!(
            "this is a matrix, but its rows and columns are not the same vertices, so it is no adjacency matrix; {}; if two columns are the ends of edges, name them with {}",
            as_set_cover(),
            Setting::Columns
        )
    };
    // Titled columns of bits, after one name for each row and perhaps its attributes.
    let is_mixed_bits = |&column: &usize| {
        let cells: Vec<_> = table.column(column).into_iter().map(Cell::of).collect();
        cells.iter().all(|cell| cell.is_bit())
            && cells.iter().any(|cell| cell.entry() != cells[0].entry())
    };
    let bits = (1..table.width()).filter(is_mixed_bits).count();
    let firsts = table.column(0);
    let is_wide_table = table.has_titles()
        && own_columns.is_none()
        && bits > 2
        && 2 * bits > table.width()
        && are_distinct(&firsts)
        && frame.names.is_some()
        && (is_mixed_bits(&1)
            || Meaning::Attribute.fits(table.title(1))
            || !table.column(1).iter().any(|cell| firsts.contains(cell)) && is_entry(&1));
    if is_wide_table {
        return Err(different_sides());
    }
    let Some(body) = entries(&frame).filter(|body| body.first().is_some_and(|row| row.len() > 1))
    else {
        return Ok(None);
    };
    let has_names = frame.names.is_some();
    let (rows, width) = (body.len(), body[0].len());
    let are_bits = body.iter().flatten().all(|&entry| entry == 0.0 || entry == 1.0);
    let is_square = rows == width || (!is_whole && rows < width);
    let is_hollow = is_square && (0..rows).all(|i| body[i][i] == 0.0);
    let is_symmetric = is_square && (0..rows).all(|i| (0..i).all(|j| body[i][j] == body[j][i]));
    // As pairs, the rows would be a few edges over and over.
    let ends = if has_names { 1 } else { 2 };
    let starts: FxHashSet<Vec<u64>> =
        body.iter().map(|row| row.iter().take(ends).map(|x| x.to_bits()).collect()).collect();
    let zeros = body.iter().flatten().filter(|&&entry| entry == 0.0).count();
    let is_sparse = width + usize::from(has_names) >= WIDE
        && (4 * zeros >= rows * width)
        && (2 * starts.len() <= rows + 1
            || body.iter().filter(|row| row[..2] == [0.0; 2]).count() > 1);
    let is_labelled = is_square && own_columns.is_some();
    let is_matrix = if is_labelled && !is_number(table.rows[0][0]) {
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
    let could_be_values = could_be_values(&frame, &body, context);
    match is_matrix {
        true if is_square && (is_labelled || !(has_names && table.has_titles())) => {
            Ok(Some(Shape::Matrix))
        }
        true if rows > 1 || width >= WIDE => Err(different_sides()),
        false
            if width > 2
                && (is_hollow || (is_square && (width >= 2 * WIDE || could_be_values))) =>
        {
            Err(message!(
                "this is either an adjacency matrix or an edge list; pass {} for a matrix, or name the ends of an edge list with {}; {}",
                Setting::Format.to("matrix"),
                Setting::Columns,
                as_set_cover()
            ))
        }
        false if could_be_values => Err(message!(
            "this is either a matrix of distances or scores, or an edge list; {}; for an edge list, name its ends with {} and its values with {}",
            as_set_cover(),
            Setting::Columns,
            Setting::Value
        )),
        _ => Ok(None),
    }
}

/// Whether all `entries` may be what a threshold applies to, as between towns and depots. Not so if
/// the caller or a title picks one column, or if the rows are two whole numbers and a value.
fn could_be_values(frame: &Frame, entries: &[Vec<f64>], context: &Context) -> bool {
    let Some(values) = &context.attributes.values else { return false };
    if values.chosen.is_some() || frame.body.titles.iter().any(|title| values.wants(title)) {
        return false;
    }
    match frame.names.map(|column| frame.body.column(column)) {
        Some(names) if is_text(&names) => are_distinct(&names),
        _ => entries[0].len() > 3 || entries.iter().any(|row| row[0].fract() != 0.0),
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
fn lists(cells: &Cells, is_whole: bool) -> Result<Shape, Message> {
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
        Err(message!(
            "the rows differ in length; put names that hold the separator in double quotes; or if each \
             row is a vertex and its neighbours, pass {}, for a set cover with a set and its elements \
             {}, and for a group that the answer has to hit {}; or if they are edges with \
             extra columns, name the ends with {}",
            Setting::Format.to("adjacency"),
            Setting::Format.to("sets"),
            Setting::Format.to("hyperedges"),
            Setting::Columns
        ))
    } else if widths.iter().filter(|&&width| width > 1).count() > 2
        && are_names
        && (2 * known > extras().count() || are_ids)
        || widths.len() > 1 && are_ids && are_groups(cells)
    {
        Err(message!(
            "the rows differ in length and hold more than two vertices, so they are no edges; if each is a group \
             that the answer has to hit, pass {}; for a set cover with a set and its elements on \
             each row, pass {}; for edges with extra columns, name the ends with {}; or this \
             may be METIS with a wrong header",
            Setting::Format.to("hyperedges"),
            Setting::Format.to("sets"),
            Setting::Columns
        ))
    } else {
        Ok(Shape::Pairs)
    }
}

/// Whether the rows of three numbers or more are sorted, or are most rows and draw on one range.
fn are_groups(cells: &Cells) -> bool {
    let wide: Vec<_> = cells.iter().filter(|row| row.len() > 2).collect();
    let numbers = |from: usize, count: usize| {
        cells
            .iter()
            .flat_map(move |row| row.iter().skip(from).take(count))
            .map(|cell| natural(cell))
    };
    let Some(ends) = numbers(0, 2).try_fold(0, |most, number| Some(most.max(number?))) else {
        return false;
    };
    let extras: FxHashSet<u64> = numbers(2, usize::MAX).flatten().collect();
    let largest = extras.iter().copied().max().unwrap_or(0);
    wide.len() > 1
        && wide.iter().all(|row| are_distinct(row))
        && (ends / 2..=ends.saturating_mul(2)).contains(&largest)
        && (wide.iter().all(|row| is_ascending(row))
            || 2 * wide.len() > cells.len() && extras.len() > 3)
}
