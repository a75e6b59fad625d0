//! From lines to the rows of a table: comments are set apart, and a quoted field may span lines.

use super::fields::{Quotes, Separator};
use crate::base::error::{Error, ErrorKind};
use crate::base::words::is_blank;
use crate::io::stream::scanner::{Line, Scanner};

/// The longest row whose quoted fields span lines.
const MAX_JOINED_BYTES: usize = 1 << 24;
/// These would pass for comments.
const ERROR_CELLS: [&str; 6] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"];

/// Whether a line is empty, holds only separators, or is a comment. A spreadsheet may have quoted
/// a comment, which is then the only field.
#[inline]
pub(crate) fn is_skipped(text: &[u8]) -> bool {
    let is_void =
        |text: &[u8]| text.iter().all(|&byte| is_blank(byte) || matches!(byte, b',' | b';' | b'"'));
    match text.trim_ascii_start() {
        [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..] => false,
        [b'#' | b'%', ..] | [b'/', b'/', b' ', ..] => true,
        quoted @ [b'"', b'#' | b'%', b' ', ..] => {
            let comment = Separator::Blanks.split(quoted).next().unwrap_or_default().text;
            is_void(&quoted[1 + comment.len()..])
        }
        rest => is_void(rest),
    }
}

pub(crate) enum Row<'a> {
    Fields(Line<'a>),
    Comment(Line<'a>),
}

/// Calls `visit` with each row, until it says to stop. Fields are joined over lines where one of
/// `separators` comes before an open quote.
#[inline(always)]
pub(crate) fn each(
    scanner: &mut Scanner,
    separators: &[Separator],
    mut visit: impl FnMut(Row) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut joined = Vec::new();
    while let Some(line) = scanner.next_line()? {
        let number = line.number;
        let row = if is_skipped(line.text) {
            if let Some(cell) =
                ERROR_CELLS.iter().find(|cell| line.text.starts_with(cell.as_bytes()))
            {
                return Err(
                    line.error(format!("a spreadsheet has left '{cell}' in place of a vertex"))
                );
            }
            Row::Comment(line)
        } else if number == 1 && Separator::declared(line.text).is_some() {
            Row::Comment(line)
        } else if let Some(&separator) =
            separators.iter().find(|&&by| by != Separator::Blanks && ends_in_quotes(by, line.text))
        {
            joined.clear();
            joined.extend_from_slice(line.text);
            join_lines(scanner, separator, &mut joined).map_err(|error| error.at(number))?;
            Row::Fields(Line { text: &joined, number })
        } else {
            Row::Fields(line)
        };
        if !visit(row).map_err(|error| error.at(number))? {
            break;
        }
    }
    Ok(())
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
