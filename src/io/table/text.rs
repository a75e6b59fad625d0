//! From lines of text to cells. `csv-core` reads what is quoted. A tuple or a dictionary, as NetworkX writes
//! them, is one cell.

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::cells::Cells;
use super::numbers::is_number;
use crate::base::error::Error;
use crate::base::words::{Words, is_blank};
use crate::io::stream::scanner::Scanner;

/// The longest quoted cell.
const MAX_QUOTED_BYTES: usize = 1 << 24;
/// How far the closing bracket of a tuple or dictionary is looked for.
const MAX_GROUP_BYTES: usize = 1 << 10;
const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    Byte(u8),
}

impl Separator {
    /// For rows of one cell. No line holds a line feed.
    pub const NONE: Self = Self::Byte(b'\n');

    /// The one that splits most of `lines`, and else blanks. A tie goes to the tab, and then to the one that gives
    /// more cells. `taken` separates the items of lists, and so is the last resort.
    pub fn of(lines: &[Vec<u8>], taken: Option<&[u8]>) -> Self {
        let widths = |separator: Self| lines.iter().map(move |line| separator.count_cells(line));
        let split_lines = |separator: Self| widths(separator).filter(|&width| width > 1).count();
        let needed = lines.len().div_ceil(2).min(split_lines(Self::Blanks)).max(1);
        let rank = |&byte: &u8| {
            let separator = Self::Byte(byte);
            // A comma before a blank is more often a part of a name.
            let in_prose =
                |line: &Vec<u8>| line.windows(2).filter(|pair| *pair == [byte, b' ']).count();
            let cells =
                widths(separator).sum::<usize>().saturating_sub(lines.iter().map(in_prose).sum());
            (taken != Some(&[byte]), split_lines(separator), byte == b'\t', cells)
        };
        // Of equal ones the last counts.
        let candidates = b"|,;\t".iter().copied();
        let best =
            candidates.filter(|&byte| split_lines(Self::Byte(byte)) >= needed).max_by_key(rank);
        let is_caption =
            |line: &&Vec<u8>| !line.contains(&b'\t') && !Words::new(line, 0).all(is_number);
        let captions = lines.iter().take_while(is_caption).count();
        let is_even = |separator: Self| {
            widths(separator).skip(captions).min() == widths(separator).skip(captions).max()
        };
        match best {
            // Tabs that only line up single words are blanks.
            Some(b'\t') if !is_even(Self::Byte(b'\t')) && is_even(Self::Blanks) => Self::Blanks,
            Some(b',') if lines.iter().all(|line| has_only_decimal_commas(line)) => Self::Blanks,
            Some(byte) => Self::Byte(byte),
            None => Self::Blanks,
        }
    }

    /// In a table with tabs, some rows of numbers may have blanks instead.
    #[inline(always)]
    pub fn for_line(self, line: &[u8]) -> Self {
        let has_blanks =
            self == Self::Byte(b'\t') && line.iter().all(|byte| b"0123456789 \r".contains(byte));
        if has_blanks { Self::Blanks } else { self }
    }

    /// It does not count within quotes or brackets, before a remark, or as a tab that follows another separator.
    pub fn count_cells(self, line: &[u8]) -> usize {
        let Self::Byte(separator) = self else {
            return Words::new(line, 0).take_while(|word| *word != b"#").count();
        };
        let mut closing = None;
        let mut count = 1;
        let line = line.trim_ascii_end();
        for (at, &byte) in line.iter().enumerate() {
            if closing.is_some() {
                closing = closing.filter(|&own| own != byte);
            } else if let Some(kind) = b"\"({[".iter().position(|&opening| opening == byte) {
                let rest = line[at + 1..].iter().take(MAX_GROUP_BYTES);
                closing = rest.copied().find(|&own| own == b"\")}]"[kind]);
            } else if line[at..].starts_with(b" # ") {
                break;
            } else if byte == separator
                && !(byte == b'\t' && at > 0 && b",;".contains(&line[at - 1]))
            {
                count += 1;
            }
        }
        count
    }

    #[inline(always)]
    fn is(self, byte: u8) -> bool {
        match self {
            Self::Blanks => is_blank(byte),
            Self::Byte(separator) => byte == separator,
        }
    }

    /// The position of the first separator, or else the length.
    #[inline(always)]
    fn find(self, text: &[u8]) -> usize {
        const EACH: u64 = 0x0101_0101_0101_0101;
        // Eight bytes at a time: the lowest byte that is below `limit` gets its top bit set.
        let (flip, limit) = match self {
            Self::Blanks => (0, u64::from(b' ') + 1),
            Self::Byte(byte) => (u64::from(byte) * EACH, 1),
        };
        let mut at = 0;
        while let Some(word) = text[at..].first_chunk() {
            let word = u64::from_le_bytes(*word) ^ flip;
            let found = word.wrapping_sub(limit * EACH) & !word & (0x80 * EACH);
            if found != 0 {
                at += found.trailing_zeros() as usize / 8;
                break;
            }
            at += 8;
        }
        text[at..].iter().position(|&byte| self.is(byte)).map_or(text.len(), |end| at + end)
    }

    /// `text` without the blanks at its start that do not separate.
    #[inline(always)]
    fn skip_padding(self, mut text: &[u8]) -> &[u8] {
        while let [byte, rest @ ..] = text
            && is_blank(*byte)
            && self != Self::Byte(*byte)
        {
            text = rest;
        }
        text
    }

    /// Adds the cells of `line`, up to one that starts with a quote. Returns the rest of the line from there.
    #[inline(always)]
    pub fn split<'a>(self, line: &'a [u8], cells: &mut Cells) -> Result<Option<&'a [u8]>, Error> {
        let end_of_line = cells.store(line)? + line.len();
        let mut rest = line;
        loop {
            rest = self.skip_padding(rest);
            let from = match rest {
                [b'"', ..] => return Ok(Some(rest)),
                // A remark may end a row between blanks.
                [] | [b'#' | b'%'] | [b'#' | b'%', b' ', ..] if self == Self::Blanks => {
                    return Ok(None);
                }
                [b'(' | b'{', ..] => group_end(rest),
                _ => 0,
            };
            let end = from + self.find(&rest[from..]);
            let mut cell = &rest[..end];
            let mut start = end_of_line - rest.len();
            if cell.last().is_some_and(|last| !last.is_ascii_graphic())
                || cell.starts_with(NO_BREAK_SPACE)
            {
                cell = trimmed(cell);
                start += cell.as_ptr().addr() - rest.as_ptr().addr();
            }
            cells.mark(start, cell.len())?;
            if end == rest.len() {
                return Ok(None);
            }
            rest = &rest[end + 1..];
        }
    }
}

/// Whether its commas are those of numbers after two words, as in `a b 0,5`.
fn has_only_decimal_commas(line: &[u8]) -> bool {
    let mut words = Words::new(line, 0).enumerate();
    words.all(|(at, word)| !word.contains(&b',') || at > 1 && is_number(word))
}

fn trimmed(mut text: &[u8]) -> &[u8] {
    loop {
        text = text.trim_ascii();
        match text.strip_prefix(NO_BREAK_SPACE).or_else(|| text.strip_suffix(NO_BREAK_SPACE)) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// The position of the bracket that closes the first one, if the inside is Python's, and else 0.
fn group_end(text: &[u8]) -> usize {
    let mut depth = 0;
    let last = text.iter().take(MAX_GROUP_BYTES).position(|byte| {
        depth += i32::from(matches!(byte, b'(' | b'{')) - i32::from(matches!(byte, b')' | b'}'));
        depth == 0
    });
    let is_python =
        |&last: &usize| text[..last].windows(2).any(|pair| pair == b", " || pair == b": ");
    last.filter(is_python).unwrap_or(0)
}

/// The rows of a text.
pub(super) struct Text<'a> {
    pub scanner: Scanner<'a>,
    pub separator: Separator,
    csv: csv_core::Reader,
    /// What is left of a row with quotes, and its present cell.
    pub rest: Vec<u8>,
    cell: Vec<u8>,
}

impl<'a> Text<'a> {
    pub fn new(scanner: Scanner<'a>, separator: Separator) -> Self {
        let delimiter = match separator {
            Separator::Byte(byte) if separator != Separator::NONE => byte,
            Separator::Blanks => b' ',
            Separator::Byte(_) => 0,
        };
        let csv = ReaderBuilder::new().delimiter(delimiter).build();
        Self { scanner, separator, csv, rest: Vec::new(), cell: Vec::new() }
    }

    /// Adds the cells in `rest`, which starts with a quote. A quoted cell may take further lines.
    pub fn finish_row(&mut self, cells: &mut Cells, line: u64) -> Result<(), Error> {
        let mut from = 0;
        self.rest.push(b'\n');
        loop {
            let (length, is_last) = self.quoted_cell(&mut from, line)?;
            cells.push(self.cell[..length].trim_ascii())?;
            if is_last {
                return Ok(());
            }
            let plain = &self.rest[from..self.rest.len() - 1];
            // Only the text up to the next quote is stored, so that a row of many quoted cells is not copied for each.
            let quote = memchr::memchr(b'"', plain).filter(|&at| self.starts_cell(&plain[..at]));
            let part = quote.map_or(plain, |at| &plain[..=at]);
            match self.separator.split(part, cells)? {
                Some(rest) => from += part.len() - rest.len(),
                None => return Ok(()),
            }
        }
    }

    /// Whether a cell starts after this text, which starts one itself.
    fn starts_cell(&self, before: &[u8]) -> bool {
        !before.contains(&b'{') && before.last().is_none_or(|&byte| self.separator.is(byte))
    }

    /// Reads the cell at `from` into `self.cell`. Returns its length, and whether it ends the row.
    fn quoted_cell(&mut self, from: &mut usize, line: u64) -> Result<(usize, bool), Error> {
        let mut length = 0;
        loop {
            let input = &self.rest[*from..];
            self.cell.resize(self.cell.len().max(length + input.len()), 0);
            let (outcome, read, written) = self.csv.read_field(input, &mut self.cell[length..]);
            *from += read;
            length += written;
            if let ReadFieldResult::Field { record_end } = outcome {
                if !input[..read - 1].trim_ascii_end().ends_with(b"\"") {
                    return Err(Error::malformed(line, "the quotes of a cell do not match"));
                }
                return Ok((length, record_end));
            }
            if length > MAX_QUOTED_BYTES {
                return Err(Error::too_long("a quoted cell", MAX_QUOTED_BYTES).at(line));
            }
            let unclosed = || Error::malformed(line, "a quote on this line is never closed");
            self.rest = [self.scanner.next_line()?.ok_or_else(unclosed)?.text, b"\n"].concat();
            *from = 0;
        }
    }
}
