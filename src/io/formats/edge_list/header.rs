//! Which row of an edge list, if any, is its header.
//!
//! A row is a header if it has familiar titles, or text above columns of numbers, and if its words
//! are not used as vertices below.

use fxhash::FxHashSet;

use crate::base::words::{is_number, natural};
use crate::io::table::body::MOST_CAPTIONS;
use crate::io::table::fields::{Separator, is_decimal};
use crate::io::table::sample::Sample;
use crate::io::table::titles;

/// So many rows of numbers make one word above them a header.
const CONVINCING_ROWS: usize = 3;

/// The rows that settle the header.
const HEADER_ROWS: usize = 200;

/// A header may have another separator than the rows below it.
pub(crate) fn split(separator: Separator, row: &[u8]) -> Vec<&[u8]> {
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

/// The sample, split into fields.
pub(crate) struct Cells<'a>(pub Vec<Vec<&'a [u8]>>);

impl<'a> Cells<'a> {
    pub fn of(sample: &'a Sample) -> Self {
        let rows = sample.rows.iter().take(HEADER_ROWS);
        Self(rows.map(|row| split(sample.separator, &row.text)).collect())
    }

    fn get(&self, row: usize, column: usize) -> &[u8] {
        self.0.get(row).and_then(|cells| cells.get(column)).unwrap_or(&&[][..])
    }

    pub fn titles(&self, row: usize) -> Vec<String> {
        titles::of(&self.0[row])
    }

    /// Rows that repeat the header come from joined files.
    fn rows_from(&self, first: usize) -> impl Iterator<Item = usize> {
        (first..self.0.len()).filter(move |&row| self.0[row] != self.0[first - 1])
    }

    pub fn names_below(&self, row: usize, columns: [usize; 2]) -> impl Iterator<Item = &[u8]> {
        self.rows_from(row + 1).flat_map(move |row| columns.map(|column| self.get(row, column)))
    }

    fn recurs(&self, row: usize, columns: [usize; 2]) -> bool {
        let own = columns.map(|column| self.get(row, column));
        self.names_below(row, columns).any(|name| !name.is_empty() && own.contains(&name))
    }

    /// Whether there are rows from `first` on, and nine in ten have numbers in `columns`.
    pub fn are_numbers(&self, first: usize, columns: [usize; 2]) -> bool {
        let is_numeric =
            |&row: &usize| columns.iter().all(|&column| is_decimal(self.get(row, column)));
        let numeric = self.rows_from(first).filter(is_numeric).count();
        numeric > 0 && 10 * numeric >= 9 * self.rows_from(first).count()
    }

    fn is_text(&self, row: usize, columns: [usize; 2]) -> bool {
        row < self.0.len() && columns.iter().all(|&column| !is_number(self.get(row, column)))
    }

    pub fn is_text_above_numbers(&self, row: usize, columns: [usize; 2]) -> bool {
        self.is_text(row, columns)
            && self.are_numbers(row + 1, columns)
            && !self.recurs(row, columns)
    }

    fn has_row_numbers(&self, first: usize, from: u64, width: usize) -> bool {
        let counts = |(number, cells): (u64, &Vec<&[u8]>)| {
            cells.len() == width && natural(cells[0]) == Some(number)
        };
        self.0.len() > first && (from..).zip(&self.0[first..]).all(counts)
    }

    /// R writes no title above its row numbers, which it quotes, and nor does pandas in plain text.
    pub fn add_corner(&mut self, row: usize, sample: &Sample) {
        let width = self.0[row].len();
        let is_quoted = sample.rows.last().is_some_and(|row| row.text.starts_with(b"\""));
        let is_indented = sample.rows[row].text.starts_with(b" ") || self.has_counted_titles();
        if width > 1
            && [1, 0]
                .into_iter()
                .zip([is_quoted, is_indented])
                .any(|(from, fits)| fits && self.has_row_numbers(row + 1, from, width + 1))
        {
            self.0[row].insert(0, b"");
        }
    }

    /// Whether the first row is 0, 1, ... as pandas titles columns, above something else than
    /// whole numbers.
    fn has_counted_titles(&self) -> bool {
        let skipped = usize::from(self.get(0, 0).is_empty());
        let is_indexed = skipped == 1 || self.has_row_numbers(1, 0, self.0[0].len() + 1);
        let titles = &self.0[0][skipped.min(self.0[0].len())..];
        let is_whole = |row: usize, column| natural(self.get(row, column)).is_some();
        let differs = |column| {
            (1..self.0.len()).all(|row| !is_whole(row, column) && !self.get(row, column).is_empty())
        };
        self.0.len() > 1
            && titles.len() > 1
            && (0..).zip(titles).all(|(number, title)| natural(title) == Some(number))
            && (is_indexed || (0..titles.len()).any(differs))
    }

    /// `chosen` holds the columns of the ends, if the caller gave them.
    pub fn header(&self, chosen: Option<[usize; 2]>) -> Option<usize> {
        if self.has_counted_titles() {
            return Some(0);
        }
        for row in 0..self.0.len().min(MOST_CAPTIONS) {
            // Above a few rows, such a first row may be a header even if a vertex has the name of a title. That
            // doubt is raised later.
            let is_top = row == 0 && self.0.len() > 2;
            if titles::ends(&self.titles(row))
                .is_some_and(|columns| is_top || !self.recurs(row, columns))
            {
                return Some(row);
            }
            if is_number(self.get(row, 0)) && is_number(self.get(row, 1)) {
                break;
            }
        }
        let plain = self.titles(0);
        let columns = chosen.unwrap_or_else(|| titles::columns(&plain));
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
        // A column of a few kinds, such as relations, has another word above it.
        let heads_kinds = |column: usize| {
            let kinds: FxHashSet<_> = self.rows_from(1).map(|row| self.get(row, column)).collect();
            !columns.contains(&column)
                && 4 * kinds.len() < self.0.len()
                && !kinds.contains(self.get(0, column))
                && !is_decimal(self.get(0, column))
        };
        let is_header = self.0.len() > 1
            && self.0[0].len() > 1
            && self.is_text(0, columns)
            && !self.recurs(0, columns)
            && (is_familiar
                || self.get(0, 0).is_empty()
                || self.are_numbers(1, columns)
                || (0..plain.len()).any(|column| heads_numbers(column) || heads_kinds(column)));
        is_header.then_some(0)
    }
}
