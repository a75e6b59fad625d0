//! Character references, as GML and Pajek files have them: `&#246;`, `&amp;`, `&ouml;`.

use super::encoding::push_char;

/// The longest reference, without its `&`.
const LONGEST: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Entities {
    /// Numbers, and the five names of XML.
    Xml,
    Html,
}

/// `raw` with its references resolved. Unknown ones stay as they are.
pub(crate) fn unescape(mut raw: &[u8], known: Entities) -> Vec<u8> {
    let mut text = Vec::with_capacity(raw.len());
    while let Some(start) = memchr::memchr(b'&', raw) {
        text.extend_from_slice(&raw[..start]);
        raw = &raw[start + 1..];
        let end = raw.iter().take(LONGEST).position(|&byte| byte == b';');
        match end.and_then(|end| Some((letter(&raw[..end], known)?, end))) {
            Some((letter, end)) => {
                push_char(&mut text, letter);
                raw = &raw[end + 1..];
            }
            None => text.push(b'&'),
        }
    }
    text.extend_from_slice(raw);
    text
}

fn letter(name: &[u8], known: Entities) -> Option<char> {
    let number = |digits, radix| u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
    match name {
        [b'#', b'x', digits @ ..] => char::from_u32(number(digits, 16)?),
        [b'#', digits @ ..] => char::from_u32(number(digits, 10)?),
        _ if known == Entities::Html
            || matches!(name, b"amp" | b"quot" | b"apos" | b"lt" | b"gt") =>
        {
            let table = &html_escape::NAMED_ENTITIES;
            table[table.binary_search_by_key(&name, |entry| entry.0).ok()?].1.parse().ok()
        }
        _ => None,
    }
}
