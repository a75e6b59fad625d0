//! From lines to the rows of a table: comments are set apart, and a quoted field may span lines.

use super::evidence::formula_error;
use super::fields::{Quotes, Separator};
use crate::base::error::{Error, ErrorKind};
use crate::base::words::is_blank;
use crate::io::kind::Column;
use crate::io::roles::RowRole;
use crate::io::settings::RowSettings;
use crate::io::stream::scanner::{Line, Scanner};

/// The longest row whose quoted fields span lines.
const MAX_JOINED_BYTES: usize = 1 << 24;

/// The role of a line that is empty, holds only separators, or is a comment. A spreadsheet may have
/// quoted a comment, which is then the only field.
#[inline]
fn plain_role(text: &[u8]) -> Option<RowRole> {
    let is_void =
        |text: &[u8]| text.iter().all(|&byte| is_blank(byte) || matches!(byte, b',' | b';' | b'"'));
    match text.trim_ascii_start() {
        [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..] => None,
        // Between tabs, this is a name in the second column.
        [b'#' | b'%', b'0'..=b'9', rest @ ..] if text[0] == b'\t' && rest.contains(&b'\t') => None,
        [b'#' | b'%', ..] | [b'/', b'/', b' ', ..] => Some(RowRole::Comment),
        quoted @ [b'"', b'#' | b'%', b' ', ..] => {
            let comment = Separator::Blanks.split(quoted).next().unwrap_or_default().text;
            is_void(&quoted[1 + comment.len()..]).then_some(RowRole::Comment)
        }
        rest => is_void(rest).then_some(RowRole::Empty),
    }
}

/// Without the mark of a comment.
pub(crate) fn unmarked(text: &[u8]) -> &[u8] {
    match text.trim_ascii_start() {
        [b'#' | b'%', rest @ ..] => {
            &rest[rest.iter().take_while(|&&byte| matches!(byte, b' ' | b'#')).count()..]
        }
        _ => text,
    }
}

pub(crate) enum Row<'a> {
    Fields(Line<'a>),
    /// A comment, an empty row, or one that the caller has left out.
    Other(Line<'a>, RowRole),
}

/// Calls `visit` with each row, until it says to stop. Fields are joined over lines where one of
/// `separators` comes before an open quote.
#[inline(always)]
pub(crate) fn each(
    scanner: &mut Scanner,
    separators: &[Separator],
    settings: &RowSettings,
    mut visit: impl FnMut(Row) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut joined = Vec::new();
    while let Some(line) = scanner.next_line()? {
        let number = line.number;
        let role = plain_role(line.text).and_then(|role| decided(role, &line, settings));
        let row = if let Some(role) = role {
            if let Some(cell) =
                formula_error(line.text).filter(|_| !is_left_out(&line, separators, settings))
            {
                return Err(
                    line.error(format!("a spreadsheet has left '{cell}' in place of a name"))
                );
            }
            Row::Other(line, role)
        } else if number == 1 && Separator::declared(line.text).is_some() {
            Row::Other(line, RowRole::Comment)
        } else if separators
            .iter()
            .any(|&by| by != Separator::Blanks && ends_in_quotes(by, line.text))
        {
            joined.clear();
            joined.extend_from_slice(line.text);
            join_lines(scanner, separators, &mut joined).map_err(|error| error.at(number))?;
            Row::Fields(Line { text: &joined, number })
        } else {
            Row::Fields(line)
        };
        let row = match row {
            Row::Fields(line)
                if !settings.skipped.is_empty() && is_left_out(&line, separators, settings) =>
            {
                Row::Other(line, RowRole::Unused)
            }
            row => row,
        };
        if !visit(row).map_err(|error| error.at(number))? {
            break;
        }
    }
    Ok(())
}

/// A mark with a blank after it starts a comment, unless the caller keeps that very line.
#[cold]
fn decided(role: RowRole, line: &Line, settings: &RowSettings) -> Option<RowRole> {
    let (own, is_tight) = (
        Column::Number(line.number as usize),
        !matches!(line.text.trim_ascii_start(), [_] | [_, b' ', ..] | [b'"' | b'/', ..]),
    );
    match role {
        RowRole::Empty => Some(role),
        _ if settings.skipped.contains(&own) => Some(RowRole::Unused),
        _ if settings.kept.contains(&own) || (is_tight && settings.has_comments == Some(false)) => {
            None
        }
        _ => Some(role),
    }
}

#[cold]
fn is_left_out(line: &Line, separators: &[Separator], settings: &RowSettings) -> bool {
    settings.skipped.iter().any(|row| match row {
        Column::Number(number) => *number as u64 == line.number,
        Column::Title(name) => separators
            .iter()
            .any(|separator| separator.split(line.text).any(|field| field.text == name.as_bytes())),
    })
}

#[inline]
fn ends_in_quotes(separator: Separator, text: &[u8]) -> bool {
    memchr::memchr(b'"', text).is_some()
        && separator.split(text).last().is_some_and(|field| field.quotes == Quotes::Open)
}

/// Appends lines to a row until its quotes are closed. If its first field is the open one, only then does its separator show.
fn join_lines(
    scanner: &mut Scanner,
    separators: &[Separator],
    row: &mut Vec<u8>,
) -> Result<(), Error> {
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
    let is_sound = |&by: &Separator| {
        by != Separator::Blanks
            && by.split(row).all(|field| matches!(field.quotes, Quotes::None | Quotes::Closed))
    };
    if separators.iter().any(is_sound) { Ok(()) } else { Err(unmatched()) }
}
