//! The first rows of a table, and their separator.

use super::fields::{Field, Separator};
use super::rows::{self, Row};
use super::separator::{self, SEPARATORS};
use crate::base::error::{Error, ErrorKind};
use crate::io::context::Context;
use crate::io::roles::RowRole;
use crate::io::settings::RowSettings;
use crate::io::stream::scanner::Scanner;

/// The rows of a sample, and those of them that settle the separator.
const SAMPLE_ROWS: usize = 1000;
const SEPARATOR_ROWS: usize = 200;
/// A sample ends after so many bytes, once it has a few rows.
const SAMPLE_BYTES: usize = 1 << 22;
const FEWEST_ROWS: usize = 4;

/// The fields of each row.
pub(crate) type Cells<'a> = Vec<Vec<&'a [u8]>>;

pub(crate) struct Kept {
    pub line: u64,
    pub text: Vec<u8>,
}

/// Taking one leaves the scanner where it was.
pub(crate) struct Sample {
    /// Never empty.
    pub rows: Vec<Kept>,
    pub comments: Vec<Kept>,
    pub separator: Separator,
    /// Whether the file says itself which separator it has.
    is_declared: bool,
    /// Whether these are all the rows.
    pub is_whole: bool,
    settings: RowSettings,
}

impl Sample {
    pub fn take(scanner: &mut Scanner, context: &Context) -> Result<Self, Error> {
        let is_set_cover = context.settings.format.is_some_and(|format| format.is_set_cover());
        Self::take_or(
            scanner,
            context,
            if is_set_cover { "the file holds no sets" } else { "the file holds no edges" },
        )
    }

    /// `empty` is the error for a table without rows.
    pub fn take_or(scanner: &mut Scanner, context: &Context, empty: &str) -> Result<Self, Error> {
        Self::take_any(scanner, context)?.ok_or_else(|| Error::malformed(1, empty))
    }

    pub fn take_any(scanner: &mut Scanner, context: &Context) -> Result<Option<Self>, Error> {
        Self::take_up_to(SAMPLE_ROWS, scanner, context)
    }

    pub fn take_up_to(
        most: usize,
        scanner: &mut Scanner,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let (mut rows, mut comments, mut bytes, mut is_whole) = (Vec::new(), Vec::new(), 0, true);
        let settings = context.settings.table.rows.clone();
        let separators = [&SEPARATORS.map(Separator::Byte)[..], &[Separator::Blanks]].concat();
        let outcome = scanner.look_ahead(|scanner| {
            rows::each(scanner, &separators, &settings, |row| {
                let (list, line) = match row {
                    Row::Fields(line) => (&mut rows, line),
                    Row::Other(line, RowRole::Comment) if comments.len() < most => {
                        (&mut comments, line)
                    }
                    Row::Other(..) => return Ok(true),
                };
                list.push(Kept { line: line.number, text: line.text.to_vec() });
                bytes += line.text.len();
                is_whole = rows.len() < most && (bytes < SAMPLE_BYTES || rows.len() < FEWEST_ROWS);
                Ok(is_whole)
            })
        });
        match outcome {
            // What is wrong with a row may depend on the separator, so the real pass says it.
            Err(error) if error.kind() == ErrorKind::Malformed && !rows.is_empty() => {
                is_whole = false
            }
            outcome => outcome?,
        }
        let Some(top) = rows.first() else { return Ok(None) };
        if top.text.contains(&0) {
            return Err(Error::malformed(
                top.line,
                "this is binary data, in no format that can be read",
            ));
        }
        let declared = comments
            .first()
            .filter(|first| first.line == 1)
            .and_then(|first| Separator::declared(&first.text));
        let declared = context.is_workbook.then_some(Separator::Byte(b',')).or(declared);
        let first: Vec<_> = rows.iter().take(SEPARATOR_ROWS).map(|row| &row.text[..]).collect();
        let is_csv = context.extension().is_some_and(|extension| extension == "csv");
        let separator = declared.unwrap_or_else(|| {
            let found = separator::of(&first, is_csv);
            context
                .settings
                .table
                .split
                .as_deref()
                .and_then(|split| separator::beside_lists(&first, found, split))
                .unwrap_or(found)
        });
        Ok(Some(Self {
            rows,
            comments,
            separator,
            is_declared: declared.is_some(),
            is_whole,
            settings,
        }))
    }

    /// For rows that were made as CSV.
    pub fn of_rows(rows: Vec<Kept>) -> Self {
        let separator = Separator::Byte(b',');
        Self {
            rows,
            comments: Vec::new(),
            separator,
            is_declared: true,
            is_whole: false,
            settings: RowSettings::default(),
        }
    }

    /// Changes to another separator if its cells get a higher `score`.
    pub fn choose_separator(&mut self, score: impl Fn(&Cells) -> usize) {
        let mut best = (score(&self.cells()), self.separator);
        for other in SEPARATORS.map(Separator::Byte).into_iter().chain([Separator::Blanks]) {
            self.separator = other;
            let own = score(&self.cells());
            if own > best.0 && !self.is_declared {
                best = (own, other);
            }
        }
        self.separator = best.1;
    }

    /// The separator for rows of any length. Those of one name have none, and may be the majority.
    pub fn list_separator(&self) -> Separator {
        let has = |byte| {
            self.rows.iter().all(|row| {
                Separator::Byte(byte).split(&row.text).count() > 1
                    || Separator::Blanks.split(&row.text).count() == 1
            })
        };
        let is_used =
            |&byte: &u8| has(byte) && self.rows.iter().any(|row| row.text.contains(&byte));
        match self.separator {
            Separator::Blanks => {
                b"\t;,".iter().copied().find(is_used).map_or(Separator::Blanks, Separator::Byte)
            }
            separator => separator,
        }
    }

    /// Whether the first word of each row ends in a colon.
    pub fn has_colons(&self) -> bool {
        self.rows.iter().all(|row| {
            Separator::Blanks
                .split(&row.text)
                .next()
                .is_some_and(|first| first.text.ends_with(b":"))
        })
    }

    /// The fields, up to a comment at the end of a row.
    pub fn cells(&self) -> Cells<'_> {
        let is_data = |&(column, field): &(usize, Field)| column < 2 || !field.starts_remark();
        let fields = |row| self.separator.split(row).enumerate().take_while(is_data);
        self.rows
            .iter()
            .map(|row| fields(&row.text).map(|(_, field)| field.text).collect())
            .collect()
    }

    /// Calls `visit` with each row of the whole table, until it says to stop.
    #[inline(always)]
    pub fn each_row(
        &self,
        scanner: &mut Scanner,
        visit: impl FnMut(Row) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        rows::each(scanner, &[self.separator], &self.settings, visit)
    }
}
