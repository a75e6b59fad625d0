//! Where the edges of a list start, and in which columns.
//!
//! A row is a header if it has familiar titles, or text above columns of numbers, and if its words
//! are not used as vertices below.

use super::fields::Separator;
use super::sample::{Sample, is_decimal};
use super::titles;
use crate::error::Error;
use crate::format::context::Context;
use crate::input::words::{is_number, natural, shown};

/// How many rows of a title or notes may come before a header like `source,target`.
const MAX_PREAMBLE_ROWS: usize = 10;
/// So many rows of numbers make one word above them a header.
const CONVINCING_ROWS: usize = 3;

pub(super) struct HeaderRow {
    pub line: u64,
    pub text: Vec<u8>,
    /// The titles of the two columns of vertices.
    pub titles: [Vec<u8>; 2],
    pub width: usize,
}

pub(super) struct Layout {
    pub separator: Separator,
    pub columns: [usize; 2],
    /// The line of the first edge, or one before it.
    pub first_line: u64,
    pub header: Option<HeaderRow>,
    /// No name in the sample has a space.
    pub has_single_words: bool,
}

/// The sample, split into fields.
struct Cells<'a>(Vec<Vec<&'a [u8]>>);

impl Layout {
    pub fn of(sample: &Sample, context: &mut Context) -> Result<Self, Error> {
        let separator = sample.separator;
        let mut cells = Cells(sample.rows.iter().map(|row| split(separator, &row.text)).collect());
        let has_single_words = !cells.names_below(0, [0, 1]).any(|name| name.contains(&b' '));
        let index = match context.header_row {
            Some(present) => present.then_some(0),
            None => cells.header(),
        };
        let Some(index) = index else {
            return Ok(Self {
                separator,
                columns: [0, 1],
                first_line: sample.rows[0].line,
                header: None,
                has_single_words,
            });
        };
        let (row, width) = (&sample.rows[index], cells.0[index].len());
        // R writes no title above its row numbers, which it quotes.
        if width > 1
            && sample.rows.last().is_some_and(|row| row.text.starts_with(b"\""))
            && cells.has_row_numbers(index + 1, width + 1)
        {
            cells.0[index].insert(0, b"");
        }
        let (width, plain) = (cells.0[index].len(), cells.titles(index));
        let columns = titles::columns(&plain);
        let titles = columns.map(|column| cells.get(index, column).to_vec());
        if context.header_row.is_none() {
            if cells.is_text_above_numbers(index + 1, columns) {
                let cause = "this is either a second header row or an edge; start it with '#', or \
                             pass '--header yes' to keep it as an edge";
                return Err(Error::ambiguous(sample.rows[index + 1].line, cause));
            }
            let is_plain = titles::ends(&plain).is_some()
                || (cells.are_numbers(index + 1, columns) && plain[0].len() > 1);
            if index > 0 {
                context
                    .warn(&format!("the rows before the header on line {} are skipped", row.line));
            } else if !is_plain {
                let line = row.line;
                context.warn(&format!(
                    "line {line} is taken as a header; '--header no' makes it an edge"
                ));
            }
        }
        let header = HeaderRow { line: row.line, text: row.text.clone(), titles, width };
        Ok(Self {
            separator,
            columns,
            first_line: row.line + 1,
            header: Some(header),
            has_single_words,
        })
    }

    /// The warning for rows with more than the two columns.
    pub fn ignored_columns(&self) -> String {
        let read = match &self.header {
            Some(HeaderRow { titles: [first, second], width: 3.., .. }) => {
                format!("the columns {} and {}", shown(first), shown(second))
            }
            _ => "the first two columns".into(),
        };
        format!("edges are read from {read}; weights and other columns are ignored")
    }
}

/// A header may have another separator than the rows below it.
fn split(separator: Separator, row: &[u8]) -> Vec<&[u8]> {
    let by =
        |separator: Separator| separator.split(row).map(|field| field.text).collect::<Vec<_>>();
    let others = [Separator::Byte(b','), Separator::Byte(b';'), Separator::Blanks];
    [separator]
        .into_iter()
        .chain(others)
        .map(by)
        .find(|cells| cells.len() > 1)
        .unwrap_or_else(|| by(separator))
}

impl Cells<'_> {
    fn get(&self, row: usize, column: usize) -> &[u8] {
        self.0.get(row).and_then(|cells| cells.get(column)).unwrap_or(&&[][..])
    }

    fn titles(&self, row: usize) -> Vec<String> {
        self.0[row].iter().take(256).map(|title| titles::plain(title)).collect()
    }

    /// Rows that repeat the header come from joined files.
    fn rows_from(&self, first: usize) -> impl Iterator<Item = usize> {
        (first..self.0.len()).filter(move |&row| self.0[row] != self.0[first - 1])
    }

    fn names_below(&self, row: usize, columns: [usize; 2]) -> impl Iterator<Item = &[u8]> {
        self.rows_from(row + 1).flat_map(move |row| columns.map(|column| self.get(row, column)))
    }

    fn recurs(&self, row: usize, columns: [usize; 2]) -> bool {
        let own = columns.map(|column| self.get(row, column));
        self.names_below(row, columns).any(|name| !name.is_empty() && own.contains(&name))
    }

    /// Whether there are rows from `first` on, and nine in ten have numbers in `columns`.
    fn are_numbers(&self, first: usize, columns: [usize; 2]) -> bool {
        let is_numeric =
            |&row: &usize| columns.iter().all(|&column| is_decimal(self.get(row, column)));
        let numeric = self.rows_from(first).filter(is_numeric).count();
        numeric > 0 && 10 * numeric >= 9 * self.rows_from(first).count()
    }

    fn is_text(&self, row: usize, columns: [usize; 2]) -> bool {
        row < self.0.len() && columns.iter().all(|&column| !is_number(self.get(row, column)))
    }

    fn is_text_above_numbers(&self, row: usize, columns: [usize; 2]) -> bool {
        self.is_text(row, columns)
            && self.are_numbers(row + 1, columns)
            && !self.recurs(row, columns)
    }

    fn has_row_numbers(&self, first: usize, width: usize) -> bool {
        let counts = |(number, cells): (u64, &Vec<&[u8]>)| {
            cells.len() == width && natural(cells[0]) == Some(number)
        };
        self.0.len() > first && (1..).zip(&self.0[first..]).all(counts)
    }

    fn header(&self) -> Option<usize> {
        for row in 0..self.0.len().min(MAX_PREAMBLE_ROWS) {
            if titles::ends(&self.titles(row)).is_some_and(|columns| !self.recurs(row, columns)) {
                return Some(row);
            }
            if is_number(self.get(row, 0)) && is_number(self.get(row, 1)) {
                break;
            }
        }
        let plain = self.titles(0);
        let columns = titles::columns(&plain);
        let [first, second] = columns.map(|column| plain.get(column).map_or("", String::as_str));
        let has_kin = |stem: &str| {
            self.names_below(0, columns).map(titles::plain).any(|name| {
                name.strip_prefix(stem)
                    .is_some_and(|rest| rest.len() <= 1 || natural(rest.as_bytes()).is_some())
            })
        };
        let is_familiar = titles::stem(first, second).is_some_and(|stem| !has_kin(stem))
            || (titles::is_role(first) && titles::is_role(second));
        let heads_numbers = |column: usize| {
            !is_decimal(self.get(0, column))
                && !self.get(0, column).is_empty()
                && self.are_numbers(1, [column; 2])
                && (column > 1 || self.0.len() > CONVINCING_ROWS)
        };
        let is_header = self.0.len() > 1
            && self.0[0].len() > 1
            && self.is_text(0, columns)
            && !self.recurs(0, columns)
            && (is_familiar
                || self.get(0, 0).is_empty()
                || self.are_numbers(1, columns)
                || (0..plain.len()).any(heads_numbers));
        is_header.then_some(0)
    }
}
