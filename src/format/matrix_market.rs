//! Matrix Market coordinate files: a banner, `ROWS COLUMNS ENTRIES`, then `ROW COLUMN [VALUE]`.
//! Every stored entry is an edge, whatever its value.
//!
//! In the wild the banner may have one `%` or be missing, and need not match the entries.

use super::context::{Context, Ignored};
use super::header::Header;
use crate::edges::Edges;
use crate::error::Error;
use crate::graph::Graph;
use crate::input::scanner::{Line, Scanner};
use crate::input::words::{natural, shown, trim};
use crate::names::Names;
use crate::names::SIDES_WARNING;

/// The banner in lower case, if this line is one.
pub(super) fn banner(line: &Line) -> Option<String> {
    let text = trim(line.text).strip_prefix(b"%")?;
    let text = trim(text.strip_prefix(b"%").unwrap_or(text));
    let is_banner = text.get(..12)?.eq_ignore_ascii_case(b"matrixmarket");
    is_banner.then(|| String::from_utf8_lossy(text).to_ascii_lowercase())
}

fn is_comment(line: &Line) -> bool {
    matches!(line.first(), None | Some(b'%' | b'#'))
}

pub(super) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    let [rows, columns, entries] = read_sizes(scanner, context)?;
    let line = scanner.line();
    let (header, names, shift) = if rows == columns {
        (Header::declare(rows, entries, line, context)?, Names::Numbered, 0)
    } else if context.format.is_some() {
        let header = Header::checked(rows.saturating_add(columns), entries, line)?;
        context.warn(SIDES_WARNING);
        (header, Names::Sides { left: rows as u32 }, rows as u32)
    } else {
        let cause = format!(
            "the matrix is {rows} by {columns}, not square, so it is no adjacency matrix; pass \
             '--format mtx' to read it as a bipartite graph"
        );
        return Err(Error::ambiguous(line, cause));
    };
    let mut edges = Edges::default();
    let outcome = read_entries(scanner, [rows, columns], context, |row, column| {
        edges.push(row, shift + column)
    });
    header.conclude(outcome, edges.count(), scanner, context)?;
    edges.into_graph(header.vertices as usize, names)
}

fn read_sizes(scanner: &mut Scanner, context: &mut Context) -> Result<[u64; 3], Error> {
    let expected = "expected a size line like '<rows> <columns> <entries>'";
    let mut is_general = false;
    while let Some(line) = scanner.next_line()? {
        if let Some(banner) = banner(&line) {
            if banner.contains("array") || banner.contains("vector") {
                return Err(line.error("only a matrix in the coordinate form can be read"));
            }
            is_general = banner.contains("general");
        } else if !is_comment(&line) {
            let numbers: Vec<_> = line.words().take(4).map(natural).collect();
            let [Some(rows), Some(columns), Some(entries)] = numbers[..] else {
                return Err(line.error(format!("{expected}, found {}", shown(line.text))));
            };
            if is_general && rows == columns {
                context.ignore(Ignored::Directions);
            }
            return Ok([rows, columns, entries]);
        }
    }
    Err(Error::malformed(scanner.line(), format!("{expected}, found the end of the input")))
}

fn read_entries(
    scanner: &mut Scanner,
    [rows, columns]: [u64; 2],
    context: &mut Context,
    mut push: impl FnMut(u32, u32) -> Result<(), Error>,
) -> Result<(), Error> {
    let holds = |index: u32, count: u64| u64::from(index.wrapping_sub(1)) < count;
    loop {
        scanner.take_pairs(b"", |row, column| {
            holds(row, rows) && holds(column, columns) && push(row - 1, column - 1).is_ok()
        })?;
        let Some(line) = scanner.next_line()? else { return Ok(()) };
        if banner(&line).is_some() {
            return Err(line.error("a second matrix starts here"));
        }
        if !is_comment(&line) {
            let mut words = line.words();
            let (row, column) = (words.edge_end(rows)?, words.edge_end(columns)?);
            // A value is one number, or two if it is complex.
            if words.skip_values(2) {
                context.ignore(Ignored::Weights);
            }
            words.end("an entry")?;
            push(row, column)?;
        }
    }
}
