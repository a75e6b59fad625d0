//! A cell that holds a list: names between separators, or a collection as Python, NumPy, R or JSON
//! prints one.

use std::borrow::Cow;

use crate::base::error::{Error, ErrorKind};
use crate::base::words::{is_number, shown};

/// What may stand before the bracket of a collection.
const PREFIXES: [&[u8]; 6] = [b"", b"c", b"set", b"list", b"array", b"frozenset"];

/// What is between the brackets, if the cell is a printed collection.
pub(crate) fn inside(cell: &[u8]) -> Option<&[u8]> {
    let open = cell.iter().position(|byte| b"[({".contains(byte))?;
    // pandas and NumPy put the name of a type around the list.
    let is_wrapped = cell.starts_with(b"<") || cell.starts_with(b"array([");
    if is_wrapped {
        let (open, close) = (memchr::memchr(b'[', cell)?, memchr::memrchr(b']', cell)?);
        return cell.get(open + 1..close);
    }
    let close = b"])}"[b"[({".iter().position(|&byte| byte == cell[open])?];
    let rest =
        cell[open + 1..].strip_suffix(&[close]).filter(|_| PREFIXES.contains(&&cell[..open]))?;
    match &cell[..open] {
        b"frozenset" | b"list" => inside(rest).or(Some(rest)),
        _ => Some(rest),
    }
}

/// Splits at the bytes that `separates`, outside quotes and brackets.
fn pieces(text: &[u8], separates: impl Fn(u8) -> bool) -> Vec<&[u8]> {
    let mut quote = None;
    let mut depth = 0u32;
    let mut is_escaped = false;
    let pieces = text.split(|&byte| {
        match (quote, byte) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = (open != byte).then_some(open),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[') => depth += 1,
            (None, b')' | b']') => depth = depth.saturating_sub(1),
            (None, _) => return depth == 0 && separates(byte),
        }
        false
    });
    pieces.collect()
}

/// An item without its quotes, and without a type such as `np.int64(...)`.
fn literal(item: &[u8]) -> Cow<'_, [u8]> {
    let item = match (item.strip_prefix(b"np."), item.iter().position(|&byte| byte == b'(')) {
        (Some(_), Some(open)) if item.ends_with(b")") => &item[open + 1..item.len() - 1],
        _ => item,
    };
    let [quote @ (b'\'' | b'"'), text @ .., last] = item else { return item.into() };
    if quote != last {
        return item.into();
    }
    let mut name = Vec::new();
    let mut bytes = text.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        name.push(bytes.next_if(|next| byte == b'\\' && b"\\'\"".contains(next)).unwrap_or(byte));
    }
    name.into()
}

pub(crate) fn items<'a>(cell: &'a [u8], separator: &[u8]) -> Result<Vec<Cow<'a, [u8]>>, Error> {
    let filled = |pieces: Vec<&'a [u8]>| {
        pieces.into_iter().map(<[u8]>::trim_ascii).filter(|piece| !piece.is_empty())
    };
    let Some(text) = inside(cell) else {
        let mut pieces = Vec::new();
        let mut start = 0;
        for end in memchr::memmem::find_iter(cell, separator).chain([cell.len()]) {
            pieces.push(&cell[start..end]);
            start = end + separator.len();
        }
        return Ok(filled(pieces).map(Cow::from).collect());
    };
    let mut found = pieces(text, |byte| byte == b',' || [byte] == separator && byte != b' ');
    // NumPy puts only blanks between quoted names, or between numbers.
    if found.len() == 1 {
        let words = pieces(text, |byte| byte.is_ascii_whitespace());
        let is_item = |word: &[u8]| is_number(word) || word == b"..." || b"'\"".contains(&word[0]);
        if separator == b" " || filled(words.clone()).all(is_item) {
            found = words;
        }
    }
    if filled(found.clone()).any(|item| item == b"...") {
        let cause = format!("the list {} was cut short with '...' when it was saved", shown(cell));
        return Err(Error::new(ErrorKind::Malformed, cause));
    }
    Ok(filled(found).filter(|item| *item != b"nan").map(literal).collect())
}
