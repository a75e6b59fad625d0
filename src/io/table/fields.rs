//! The fields of one row. Double quotes work as in RFC 4180. A Python tuple or dictionary, as
//! NetworkX writes them, is one field.

use std::borrow::Cow;

use super::evidence::is_formula_error;
use crate::base::error::{Error, ErrorKind};
use crate::base::words::{is_blank, is_number, shown};

/// How far the closing bracket of a tuple or dictionary is looked for.
const MAX_GROUP_BYTES: usize = 1 << 10;
const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    Byte(u8),
}

/// A whole word, since copying the padding of a [`Field`] stalls the reader.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(usize)]
pub(crate) enum Quotes {
    #[default]
    None,
    Closed,
    /// The row ends inside them.
    Open,
    /// Text follows the closing quote.
    Broken,
}

/// Without its quotes, or else without the blanks around it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Field<'a> {
    pub text: &'a [u8],
    pub quotes: Quotes,
}

impl<'a> Field<'a> {
    /// Whether a comment at the end of a row starts here.
    pub fn starts_remark(self) -> bool {
        self.quotes == Quotes::None && matches!(self.text, [b'#' | b'%'] | [b'#' | b'%', b' ', ..])
    }

    #[inline(always)]
    pub fn name(self) -> Result<Cow<'a, [u8]>, Error> {
        let is_plain = self.quotes == Quotes::None && self.text.first() != Some(&b'#');
        if is_plain { Ok(self.text.into()) } else { self.unquoted() }
    }

    fn unquoted(self) -> Result<Cow<'a, [u8]>, Error> {
        match self.quotes {
            _ if is_formula_error(self.text) => {
                let cause =
                    format!("a spreadsheet has left {} in place of a name", shown(self.text));
                Err(Error::new(ErrorKind::Malformed, cause))
            }
            Quotes::Closed if self.text.contains(&b'"') => {
                let mut odd = false;
                let keeps = |byte: &u8| {
                    odd ^= *byte == b'"';
                    odd || *byte != b'"'
                };
                Ok(self.text.iter().copied().filter(keeps).collect())
            }
            Quotes::None | Quotes::Closed => Ok(self.text.into()),
            Quotes::Open | Quotes::Broken => {
                let cause = format!("the quotes around {} do not match", shown(self.text));
                Err(Error::new(ErrorKind::Malformed, cause))
            }
        }
    }
}

impl Separator {
    /// For rows of one field. No line holds a line feed.
    pub const NONE: Self = Self::Byte(b'\n');

    /// Excel's way to name the separator, on the first line.
    pub fn declared(line: &[u8]) -> Option<Self> {
        if let [b's', b'e', b'p', b'=', byte] = *line { Some(Self::Byte(byte)) } else { None }
    }

    pub fn split(self, row: &[u8]) -> Fields<'_> {
        Fields { rest: Some(row), separator: self }
    }

    #[inline(always)]
    fn is(self, byte: u8) -> bool {
        match self {
            Self::Blanks => is_blank(byte),
            Self::Byte(separator) => byte == separator,
        }
    }

    /// The position of the first separator.
    #[inline(always)]
    fn find(self, text: &[u8]) -> Option<usize> {
        const EACH: u64 = 0x0101_0101_0101_0101;
        // Eight bytes at a time: the lowest byte that is below `limit` gets its top bit set.
        let (flip, limit) = match self {
            Self::Blanks => (0, u64::from(b' ') + 1),
            Self::Byte(byte) => (u64::from(byte) * EACH, 1),
        };
        let mut at = 0;
        while at < text.len() {
            let start = at.min(text.len().wrapping_sub(8));
            let Some(word) = text.get(start..).and_then(<[u8]>::first_chunk) else { break };
            let word = u64::from_le_bytes(*word) ^ flip;
            let found = word.wrapping_sub(limit * EACH) & !word & (0x80 * EACH);
            if found != 0 {
                at = start + found.trailing_zeros() as usize / 8;
                break;
            }
            at = start + 8;
        }
        text[at..].iter().position(|&byte| self.is(byte)).map(|end| at + end)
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

    /// Whether a field may end right before `text`.
    fn ends_field(self, text: &[u8]) -> bool {
        let text = if self == Self::Blanks { text } else { self.skip_padding(text) };
        text.first().is_none_or(|&byte| self.is(byte))
    }
}

#[derive(Clone)]
pub(crate) struct Fields<'a> {
    rest: Option<&'a [u8]>,
    separator: Separator,
}

impl<'a> Iterator for Fields<'a> {
    type Item = Field<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Field<'a>> {
        let separator = self.separator;
        let text = separator.skip_padding(self.rest?);
        let (quoted, from) = match text.first() {
            None if separator == Separator::Blanks => return None,
            Some(b'"') => quoted(text, separator),
            Some(b'(' | b'{') => (None, group_end(text, separator).unwrap_or(0)),
            _ => (None, 0),
        };
        let end = separator.find(&text[from..]).map(|end| from + end);
        self.rest = end.map(|end| &text[end + 1..]);
        let plain =
            || Field { text: trimmed(&text[..end.unwrap_or(text.len())]), quotes: Quotes::None };
        Some(quoted.unwrap_or_else(plain))
    }
}

#[inline(always)]
fn trimmed(mut text: &[u8]) -> &[u8] {
    loop {
        if let [b'!'..=b'~', .., b'!'..=b'~'] = text {
            return text;
        }
        text = text.trim_ascii();
        match text.strip_prefix(NO_BREAK_SPACE).or_else(|| text.strip_suffix(NO_BREAK_SPACE)) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// The field that starts with a quote, and the position after its closing one.
fn quoted(text: &[u8], separator: Separator) -> (Option<Field<'_>>, usize) {
    let mut from = 1;
    while let Some(end) = memchr::memchr(b'"', &text[from..]).map(|end| from + end) {
        if text.get(end + 1) != Some(&b'"') {
            let quotes = if separator.ends_field(&text[end + 1..]) {
                Quotes::Closed
            } else {
                Quotes::Broken
            };
            return (Some(Field { text: &text[1..end], quotes }), end + 1);
        }
        from = end + 2;
    }
    (Some(Field { text: &text[1..], quotes: Quotes::Open }), text.len())
}

/// The position after the bracket that closes the first one, if a field can end there and the
/// inside is Python's: `(a b)` and `(a,b)` are two names with a bracket each.
fn group_end(text: &[u8], separator: Separator) -> Option<usize> {
    let mut depth = 0;
    let last = text.iter().take(MAX_GROUP_BYTES).position(|byte| {
        depth += i32::from(matches!(byte, b'(' | b'{')) - i32::from(matches!(byte, b')' | b'}'));
        depth == 0
    })?;
    let is_python = text[..last].windows(2).any(|pair| pair == b", " || pair == b": ");
    (is_python && separator.ends_field(&text[last + 1..])).then_some(last + 1)
}

/// Whether `byte` is in `row` outside quotes, brackets and a closing comment.
pub(crate) fn separates(byte: u8, row: &[u8]) -> bool {
    let (mut in_quotes, mut depth) = (false, 0u32);
    for (index, &found) in row.iter().enumerate() {
        match found {
            b'"' => in_quotes = !in_quotes,
            _ if in_quotes => {}
            b'(' | b'{' | b'['
                if row[index..]
                    .iter()
                    .take(MAX_GROUP_BYTES)
                    .any(|close| b")}]".contains(close)) =>
            {
                depth += 1
            }
            b')' | b'}' | b']' => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            _ if found == byte => return true,
            b' ' if row[index..].starts_with(b" # ") => return false,
            _ => {}
        }
    }
    false
}

/// A number with a decimal point or comma.
#[inline]
pub(crate) fn is_decimal(text: &[u8]) -> bool {
    is_number(text) || text.splitn(2, |&byte| byte == b',').all(is_number)
}
