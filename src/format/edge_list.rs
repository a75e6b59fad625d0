//! Edge lists: two names a row, as SNAP, Network Repository, NetworkX and spreadsheets write them.
//!
//! The first rows settle the separator and the header. Then all rows are read, and what looked odd
//! on the way is weighed at the end.

mod doubts;
mod fields;
mod layout;
mod list;
mod sample;
mod spelling;
mod titles;

use doubts::Doubts;
use fields::{Field, Quotes, Separator};
use layout::Layout;
use list::List;
use sample::Sample;

use super::context::{Context, Ignored};
use super::header::announced;
use super::konect;
use crate::error::{Error, ErrorKind};
use crate::graph::Graph;
use crate::input::scanner::{Line, Scanner};
use crate::input::words::{is_blank, is_number, natural, shown};
use crate::names::Names;
use crate::names::labels::Batch;

/// The longest row whose quoted fields span lines.
const MAX_JOINED_BYTES: usize = 1 << 24;

/// These would pass for comments.
const ERROR_CELLS: [&str; 6] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"];

/// Whether a line is empty, holds only separators, or is a comment, which a spreadsheet may quote.
#[inline]
fn is_skipped(text: &[u8]) -> bool {
    match text.trim_ascii_start() {
        [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..] => false,
        [b'#' | b'%', ..] | [b'/', b'/', b' ', ..] | [b'"', b'#' | b'%', b' ', ..] => true,
        rest => rest.iter().all(|&byte| is_blank(byte) || matches!(byte, b',' | b';' | b'"')),
    }
}

pub(super) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    if let Some(declaration) = scanner.look_ahead(konect::declaration)? {
        return konect::read(scanner, declaration, context);
    }
    let sample = scanner.look_ahead(Sample::take)?;
    if sample.rows.is_empty() {
        return Err(Error::malformed(1, "the file holds no edges"));
    }
    let layout = Layout::of(&sample, context)?;
    let mut rows = Rows {
        layout: &layout,
        batch: Batch::default(),
        doubts: Doubts::default(),
        declared: None,
        has_extras: false,
    };
    let outcome = rows.read(scanner, context);
    // A name that still waits in the batch may have an earlier error.
    let (labels, edges) = rows.batch.finish()?;
    outcome?;
    let list = List { sample: &sample, layout: &layout, labels: &labels, edges: edges.as_slice() };
    rows.doubts.settle(&list, context)?;
    if edges.count() == 0 {
        context.warn("the file has a header row but no edges");
    }
    if rows.has_extras {
        context.warn(&layout.ignored_columns());
    }
    if let Some((line, [vertices, declared])) = rows.declared
        && (vertices != labels.count() as u64 || edges.count() < declared)
    {
        context.warn(&format!(
            "line {line} declares {vertices} vertices and {declared} edges, but the file has {} and {}",
            labels.count(),
            edges.count()
        ));
    }
    edges.into_graph(labels.count(), Names::Labels(labels))
}

struct Rows<'a> {
    layout: &'a Layout,
    batch: Batch,
    doubts: Doubts,
    /// The line and counts of SNAP's `# Nodes: N Edges: M`.
    declared: Option<(u64, [u64; 2])>,
    has_extras: bool,
}

impl Rows<'_> {
    fn read(&mut self, scanner: &mut Scanner, context: &mut Context) -> Result<(), Error> {
        let Layout { separator, first_line, ref header, .. } = *self.layout;
        let mut joined = Vec::new();
        while let Some(line) = scanner.next_line()? {
            let number = line.number;
            if is_skipped(line.text) {
                self.comment(&line, context)?;
            } else if number < first_line
                || header.as_ref().is_some_and(|row| row.text == line.text)
            {
                continue;
            } else if matches!(line.text[0], b'p' | b'P') && is_problem_line(&line) {
                return Err(line.error("a PACE or DIMACS header must come before all edges"));
            } else if separator != Separator::Blanks && ends_in_quotes(separator, line.text) {
                joined.clear();
                joined.extend_from_slice(line.text);
                join_lines(scanner, separator, &mut joined).map_err(|error| error.at(number))?;
                self.edge(&joined, number, context).map_err(|error| error.at(number))?;
            } else {
                self.edge(line.text, number, context)?;
            }
        }
        Ok(())
    }

    fn comment(&mut self, line: &Line, context: &mut Context) -> Result<(), Error> {
        if let Some(cell) = ERROR_CELLS.iter().find(|cell| line.text.starts_with(cell.as_bytes())) {
            return Err(line.error(format!("a spreadsheet has left '{cell}' in place of a vertex")));
        }
        self.doubts.note_comment(self.layout, line.text, line.number);
        let words: Vec<_> = line.words().take(6).collect();
        match words[..] {
            [b"#", b"Directed", ..] => context.ignore(Ignored::Directions),
            [b"#", b"Nodes:", vertices, b"Edges:", edges] => {
                self.declared = natural(vertices)
                    .zip(natural(edges))
                    .map(|counts| (line.number, counts.into()));
            }
            _ => {}
        }
        Ok(())
    }

    #[inline(always)]
    fn edge(&mut self, text: &[u8], line: u64, context: &mut Context) -> Result<(), Error> {
        let Layout { separator, columns, .. } = *self.layout;
        let mut fields = separator.split(text);
        let mut ends = [Field::default(); 2];
        for column in 0..=columns[0].max(columns[1]) {
            match fields.next() {
                Some(field) if column == columns[0] => ends[0] = field,
                Some(field) if column == columns[1] => ends[1] = field,
                Some(_) => {}
                None => ends = typed_with_spaces(self.layout, text, line)?,
            }
        }
        if separator != Separator::Blanks {
            ends[1] = without_comment(ends[1]);
        }
        let names = [ends[0].name()?, ends[1].name()?];
        let rest = fields.inspect(|field| {
            if field.text.eq_ignore_ascii_case(b"directed") {
                context.ignore(Ignored::Directions);
            }
        });
        self.has_extras |= self.doubts.note_row(self.layout, [&names[0], &names[1]], rest, line);
        self.batch.push([&names[0], &names[1]], line)
    }
}

fn is_problem_line(line: &Line) -> bool {
    announced(line).is_some() && line.words().skip(2).filter_map(natural).count() == 2
}

/// The ends of a row that lacks the separator, if it is plainly a pair all the same.
#[cold]
fn typed_with_spaces<'a>(
    layout: &Layout,
    text: &'a [u8],
    line: u64,
) -> Result<[Field<'a>; 2], Error> {
    if let [first, second] = Separator::Blanks.split(text).take(3).collect::<Vec<_>>()[..]
        && layout.columns == [0, 1]
        && (layout.separator == Separator::Byte(b'\t') && layout.has_single_words
            || is_number(first.text) && is_number(second.text))
    {
        return Ok([first, second]);
    }
    Err(Error::malformed(line, format!("an edge needs two vertices, found {}", shown(text))))
}

/// The number in a field like `12 # a remark`.
#[inline]
fn without_comment(field: Field) -> Field {
    let digits = field.text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_remark = field.quotes == Quotes::None
        && digits > 0
        && field.text[digits..].trim_ascii_start().starts_with(b"# ");
    if is_remark { Field { text: &field.text[..digits], ..field } } else { field }
}

#[inline]
fn ends_in_quotes(separator: Separator, text: &[u8]) -> bool {
    memchr::memchr(b'"', text).is_some()
        && separator.split(text).last().is_some_and(|field| field.quotes == Quotes::Open)
}

/// Appends lines to a row until its quotes are closed.
fn join_lines(scanner: &mut Scanner, separator: Separator, row: &mut Vec<u8>) -> Result<(), Error> {
    let unmatched = || Error::new(ErrorKind::Malformed, "a quote on this line is never closed");
    let mut is_open = true;
    while is_open {
        let line = scanner.next_line()?.ok_or_else(unmatched)?;
        if row.len() + line.text.len() > MAX_JOINED_BYTES {
            return Err(Error::too_long("a row with an open quote", MAX_JOINED_BYTES));
        }
        row.push(b'\n');
        row.extend_from_slice(line.text);
        is_open ^= memchr::memchr_iter(b'"', line.text).count() % 2 == 1;
    }
    let is_sound =
        separator.split(row).all(|field| matches!(field.quotes, Quotes::None | Quotes::Closed));
    if is_sound { Ok(()) } else { Err(unmatched()) }
}
