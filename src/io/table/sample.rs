//! The first rows of a table, and their separator.

use super::fields::{Field, Separator};
use super::rows;
use super::rows::Row;
use super::separator;
use super::separator::SEPARATORS;
use crate::base::error::{Error, ErrorKind};
use crate::io::context::Context;
use crate::io::stream::scanner::Scanner;

/// The rows that settle the separator.
const SEPARATOR_ROWS: usize = 200;
/// A sample ends after so many bytes, once it has a few rows.
const SAMPLE_BYTES: usize = 1 << 22;
const FEWEST_ROWS: usize = 4;

pub(crate) const EMPTY: &str = "the file holds no edges";

/// The fields of each row.
pub(crate) type Cells<'a> = Vec<Vec<&'a [u8]>>;

pub(crate) struct Kept {
    pub line: u64,
    pub text: Vec<u8>,
}

pub(crate) struct Sample {
    /// Never empty.
    pub rows: Vec<Kept>,
    pub comments: Vec<Kept>,
    pub separator: Separator,
    /// Whether these are all the rows.
    pub is_whole: bool,
}

impl Sample {
    /// Leaves the scanner where it was.
    pub fn take(scanner: &mut Scanner, most: usize, context: &Context) -> Result<Self, Error> {
        let (mut rows, mut comments, mut bytes, mut is_whole) = (Vec::new(), Vec::new(), 0, true);
        let outcome = scanner.look_ahead(|scanner| {
            rows::each(scanner, &SEPARATORS.map(Separator::Byte), |row| {
                let (list, line) = match row {
                    Row::Fields(line) => (&mut rows, line),
                    Row::Comment(_) if comments.len() >= most => return Ok(true),
                    Row::Comment(line) => (&mut comments, line),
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
        if rows.is_empty() {
            return Err(Error::malformed(1, EMPTY));
        }
        if rows[0].text.contains(&0) {
            return Err(Error::malformed(
                rows[0].line,
                "this is binary data, in no format that can be read",
            ));
        }
        let declared = comments
            .first()
            .filter(|first| first.line == 1)
            .and_then(|first| Separator::declared(&first.text));
        let first: Vec<_> = rows.iter().take(SEPARATOR_ROWS).map(|row| &row.text[..]).collect();
        let is_csv = context.extension().is_some_and(|extension| extension == "csv");
        let separator = declared.unwrap_or_else(|| separator::of(&first, is_csv));
        Ok(Self { rows, comments, separator, is_whole })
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
}
