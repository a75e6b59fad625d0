//! Text that is not UTF-8. UTF-16 and UTF-32 are converted. A code page cannot be told from the
//! bytes, so it passes through, except where XML needs characters.

use std::io::{self, Read};

use encoding_rs::{Encoding, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Source;

pub(crate) fn from_windows_1252(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

pub(crate) fn to_windows_1252(text: &str) -> Option<Vec<u8>> {
    let (bytes, _, has_failed) = WINDOWS_1252.encode(text);
    (!has_failed).then(|| bytes.into_owned())
}

pub(crate) fn push_char(text: &mut Vec<u8>, letter: char) {
    text.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
}

/// UTF-16 or UTF-32.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    bytes: usize,
    big_endian: bool,
}

impl Wide {
    /// Converts `source` if its `head` has a wide byte-order mark or starts with wide ASCII.
    pub fn decode<'a>(head: &[u8], source: impl Read + 'a) -> Source<'a> {
        let (bytes, big_endian) = match head {
            [0xff, 0xfe, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..0x80, ..] => (4, true),
            [0xff, 0xfe, ..] | [1..=0xff, 0, 1..=0xff, 0, ..] => (2, false),
            [0xfe, 0xff, ..] | [0, 1..=0xff, 0, 1..=0xff, ..] => (2, true),
            _ => return Box::new(source),
        };
        let wide = Self { bytes, big_endian };
        Box::new(Converted::new(source, move |raw: &[u8], _, text: &mut _| wide.convert(raw, text)))
    }

    fn convert(self, raw: &[u8], text: &mut Vec<u8>) -> Option<usize> {
        let mut units = raw.chunks_exact(self.bytes).map(|unit| {
            let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
            if self.big_endian { unit.iter().fold(0, append) } else { unit.iter().rfold(0, append) }
        });
        let mut used = 0;
        while let Some(mut code) = units.next() {
            if (0xd800..0xdc00).contains(&code) {
                let Some(low @ 0xdc00..0xe000) = units.next() else { break };
                code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
            }
            let Some(letter) = char::from_u32(code) else { break };
            push_char(text, letter);
            used = raw.len() / self.bytes * self.bytes - units.len() * self.bytes;
        }
        (used > 0 || raw.len() < 8).then_some(used)
    }
}

/// `source` as UTF-8. Unless an encoding is declared, every byte that is not UTF-8 is taken as
/// Windows-1252.
pub(crate) fn as_utf8<'a>(
    source: impl Read + 'a,
    declared: Option<&'static Encoding>,
) -> Source<'a> {
    if declared.is_some() {
        return Box::new(DecodeReaderBytesBuilder::new().encoding(declared).build(source));
    }
    Box::new(Converted::new(source, |raw: &[u8], is_last: bool, text: &mut Vec<u8>| {
        if raw.is_ascii() {
            text.extend_from_slice(raw);
            return Some(raw.len());
        }
        let mut used = 0;
        for chunk in raw.utf8_chunks() {
            text.extend_from_slice(chunk.valid().as_bytes());
            used += chunk.valid().len();
            // The next read may complete a character at the very end.
            if is_last || used + chunk.invalid().len() < raw.len() {
                text.extend_from_slice(from_windows_1252(chunk.invalid()).as_bytes());
                used += chunk.invalid().len();
            }
        }
        Some(used)
    }))
}

/// How a name from a file in `encoding` reads if the declaration is overlooked.
pub(crate) fn undeclared(name: &[u8], encoding: &'static Encoding) -> Vec<u8> {
    let (mut bytes, mut text) = (Vec::new(), Vec::new());
    for letter in String::from_utf8_lossy(name).chars() {
        let letter = letter.to_string();
        // A letter that the encoding lacks came from a character reference.
        let (encoded, _, is_lacking) = encoding.encode(&letter);
        bytes.extend_from_slice(if is_lacking { letter.as_bytes() } else { &encoded });
    }
    as_utf8(&bytes[..], None).read_to_end(&mut text).expect("memory can be read");
    text
}

/// A stream through `convert`, which takes raw bytes and whether they are the last, appends their
/// text, and says how many it has used, or `None` if they are broken.
struct Converted<R, F> {
    source: R,
    convert: F,
    raw: Vec<u8>,
    text: io::Cursor<Vec<u8>>,
    exhausted: bool,
}

impl<R, F> Converted<R, F> {
    fn new(source: R, convert: F) -> Self {
        Self { source, convert, raw: Vec::new(), text: io::Cursor::default(), exhausted: false }
    }
}

impl<R: Read, F: FnMut(&[u8], bool, &mut Vec<u8>) -> Option<usize>> Read for Converted<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.text.read(buffer)?;
            if count > 0 || buffer.is_empty() || (self.exhausted && self.raw.is_empty()) {
                return Ok(count);
            }
            if !self.exhausted {
                let count = self.source.read(buffer)?;
                self.raw.extend_from_slice(&buffer[..count]);
                self.exhausted = count == 0;
            }
            self.text.set_position(0);
            self.text.get_mut().clear();
            let used = (self.convert)(&self.raw, self.exhausted, self.text.get_mut())
                .filter(|&used| used > 0 || !self.exhausted || self.raw.is_empty())
                .ok_or_else(|| io::Error::other("a UTF-16 or UTF-32 character is broken"))?;
            self.raw.drain(..used);
        }
    }
}
