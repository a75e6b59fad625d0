//! Matrix Market files: a banner, `ROWS COLUMNS ENTRIES`, then `ROW COLUMN [VALUE]`.
//! Every stored entry is an edge, whatever its value. The array form lists all values instead,
//! column by column, and there each one other than zero is an edge.
//!
//! In the wild the banner may have one `%` or be missing, and need not match the entries.

use super::header::Header;
use super::matrix::offer_set_cover;
use super::set_cover;
use super::set_cover::Side;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::base::words::{is_edge, natural, shown, trim, value};
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::parsed::{Parsed, ValueLayout};
use crate::io::stream::scanner::{Line, Scanner};
use crate::io::values::Values;
use crate::model::edges::Edges;
use crate::model::names::{Names, SIDES_WARNING};

/// The banner in lower case, if this line is one.
pub(crate) fn banner(line: &Line) -> Option<String> {
    let text = trim(line.text).strip_prefix(b"%")?;
    let text = trim(text.strip_prefix(b"%").unwrap_or(text));
    let is_banner = text.get(..12)?.eq_ignore_ascii_case(b"matrixmarket");
    is_banner.then(|| String::from_utf8_lossy(text).to_ascii_lowercase())
}

pub(crate) fn has_banner(scanner: &mut Scanner) -> Result<bool, Error> {
    Ok(scanner.next_line()?.is_some_and(|line| banner(&line).is_some()))
}

#[derive(Clone, Copy)]
struct Array {
    /// Where only a triangle is stored: how far below the diagonal each column starts.
    triangle: Option<u64>,
}

fn is_comment(line: &Line) -> bool {
    matches!(line.first(), None | Some(b'%' | b'#'))
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let ([rows, columns, entries], array) = read_sizes(scanner, context)?;
    let line = scanner.line();
    context.attributes.are_one_way &= rows == columns;
    let (header, names, shift) = if rows == columns {
        (Header::declare(rows, entries, line, context)?, Names::Numbered, 0)
    } else if context.settings.format.is_some() {
        let header = Header::checked(rows.saturating_add(columns), entries, line)?;
        context.warn(Diagnostic::assumed(SIDES_WARNING));
        (header, Names::Sides { left: rows as u32 }, rows as u32)
    } else {
        let cause = message!(
            "the matrix is {} by {}, not square, so it is no adjacency matrix",
            rows,
            columns
        );
        return Err(offer_set_cover(Error::ambiguous(line, cause))
            .offer([Setting::Format.to("mtx")], "a bipartite graph"));
    };
    let mut edges = Edges::default();
    let push = |row, column| edges.push(row, shift + column);
    if let Some(array) = array {
        read_array(scanner, [rows, columns], array, context, push)?;
    } else {
        let outcome = read_entries(scanner, [rows, columns], None, context, push);
        header.conclude(outcome, edges.count(), scanner, context)?;
    }
    context.network(edges, header.vertices as usize, names)
}

/// A row for each element and a column for each set.
pub(crate) fn read_incidence(
    scanner: &mut Scanner,
    context: &mut Context,
) -> Result<Parsed, Error> {
    context.settings.check(&[Setting::Transpose], Format::Incidence)?;
    let ([rows, columns, entries], array) = read_sizes(scanner, context)?;
    let header = Header::checked(rows.max(columns), entries, scanner.line())?;
    let is_mirrored = !context.attributes.are_one_way && rows == columns;
    let mut pairs = Edges::default();
    let push = |row, column| pairs.push(row, column);
    if let Some(array) = array {
        read_array(scanner, [rows, columns], array, context, push)?;
    } else {
        let mut zeros = 0;
        let outcome = read_entries(scanner, [rows, columns], Some(&mut zeros), context, push);
        header.conclude(outcome, pairs.count() + zeros, scanner, context)?;
    }
    if let Some(values) = context.attributes.values.take_if(|_| is_mirrored) {
        let mut both = Values::new(values.measure, context.settings);
        both.set(
            b"",
            values.finish(pairs.as_slice().len())?.numbers.repeat(2),
            ValueLayout::Entries,
        );
        context.attributes.values = Some(both);
    }
    for index in 0..if is_mirrored { pairs.as_slice().len() } else { 0 } {
        let [row, column] = pairs.as_slice()[index];
        pairs.push(column, row)?;
    }
    set_cover::finish(
        pairs,
        Side::numbered(rows as usize),
        Side::numbered(columns as usize),
        None,
        context,
    )
    .map(|parsed| Parsed { line: Some(header.line), ..parsed })
    .map_err(|error| error.at(header.line))
}

fn read_sizes(
    scanner: &mut Scanner,
    context: &mut Context,
) -> Result<([u64; 3], Option<Array>), Error> {
    let expected = "expected a size line like '<rows> <columns> <entries>'";
    let mut is_mirrored = false;
    let mut array = None;
    while let Some(line) = scanner.next_line()? {
        if let Some(banner) = banner(&line) {
            if banner.contains("vector") {
                return Err(line.error("this is a vector, not a matrix"));
            }

            is_mirrored = banner.contains("symmetric") || banner.contains("hermitian");
            let below = if banner.contains("skew") { 1 } else { 0 };
            let triangle = (!banner.contains("general")).then_some(below);
            array = banner.contains("array").then_some(Array { triangle });
        } else if !is_comment(&line) {
            let no_count = array.map(|_| Some(0));
            let numbers: Vec<_> = line.words().take(4).map(natural).chain(no_count).collect();
            let [Some(rows), Some(columns), Some(entries)] = numbers[..] else {
                let error = line.error(format!("{expected}, found {}", shown(line.text)));
                if numbers.len() != 2 || numbers.contains(&None) {
                    return Err(error);
                }
                return Err(error.offer(
                    [Setting::Format.to("edge-list")],
                    "it has no size line, and every vertex has an edge",
                ));
            };
            context.attributes.are_one_way = !is_mirrored;

            return Ok(([rows, columns, entries], array));
        }
    }
    Err(Error::malformed(scanner.line(), format!("{expected}, found the end of the input")))
}

/// With a count of `zeros`, those are counted there and not pushed.
fn read_entries(
    scanner: &mut Scanner,
    [rows, columns]: [u64; 2],
    mut zeros: Option<&mut u64>,
    context: &mut Context,
    mut push: impl FnMut(u32, u32) -> Result<(), Error>,
) -> Result<(), Error> {
    let holds = |index: u32, count: u64| u64::from(index.wrapping_sub(1)) < count;
    let mut edge = 0;
    loop {
        scanner.take_pairs(b"", |row, column| {
            context.attributes.values.is_none()
                && holds(row, rows)
                && holds(column, columns)
                && push(row - 1, column - 1).is_ok()
        })?;
        let Some(line) = scanner.next_line()? else { return Ok(()) };
        if banner(&line).is_some() {
            return Err(line.error("a second matrix starts here"));
        }
        if !is_comment(&line) {
            let mut words = line.words();
            let row = words.edge_end(rows)?;
            let column = words.edge_end(columns)?;
            // A value is one number, or two if it is complex.
            if let Some(values) = &mut context.attributes.values {
                // A matrix that is only a pattern has no lengths.
                if let Some(text) = words.next().or((!values.is_optional).then_some(b"")) {
                    values.note(edge, b"", text, line.number);
                }
                edge += 1;
            } else if let Some(zeros) = &mut zeros
                && let Some(entry) = words.clone().next().and_then(value)
                && entry * entry == entry
            {
                **zeros += u64::from(entry == 0.0);
                words.next();
                if entry == 0.0 {
                    continue;
                }
            } else {
                words.skip_values(2);
            }
            words.end("an entry")?;
            push(row, column)?;
        }
    }
}

fn read_array(
    scanner: &mut Scanner,
    [rows, columns]: [u64; 2],
    array: Array,
    context: &mut Context,
    mut push: impl FnMut(u32, u32) -> Result<(), Error>,
) -> Result<(), Error> {
    let top = |column| array.triangle.map_or(0, |below| column + below);
    let mut places =
        (0..columns).flat_map(|column| (top(column)..rows).map(move |row| (row, column)));
    let mut entries = Vec::new();
    while let Some(line) = scanner.next_line()? {
        if is_comment(&line) {
            continue;
        }
        let values: Option<Vec<f64>> = line.words().take(3).map(value).collect();
        let Some(values) = values.filter(|values| values.len() < 3) else {
            return Err(line.error(format!("expected one value, found {}", shown(line.text))));
        };
        let (row, column) =
            places.next().ok_or_else(|| line.error("more values than the matrix holds"))?;
        if let Some(own) = &mut context.attributes.values {
            let entry = own.parse(line.text, line.number)?;
            if !entry.is_nan() {
                try_push(&mut entries, entry)?;
                push(row as u32, column as u32)?;
            }
        } else if values.iter().any(|&value| is_edge(value)) {
            push(row as u32, column as u32)?;
        }
    }
    if let Some(values) = &mut context.attributes.values {
        values.set(b"", entries, ValueLayout::Entries);
    }
    match places.next() {
        Some(_) => Err(Error::malformed(scanner.line(), "the file ends before the matrix is full")),
        None => Ok(()),
    }
}
