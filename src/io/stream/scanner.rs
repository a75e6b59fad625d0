//! The line scanner that all line-based formats share.
//!
//! Lines are slices of one buffer, so nothing is allocated per line. The scanner never waits for
//! more input than the next line needs, so a header is seen even if the pipe stalls after it.

use std::io::{self, Read};

use crate::base::error::Error;
use crate::base::message::Message;
use crate::base::words::{BYTE_ORDER_MARK, Words, is_blank, leading_number};

/// The first size of the buffer: system calls against staying in the cache.
const BUFFER_BYTES: usize = 1 << 18;
/// The longest line. A METIS row of 100 M neighbours fits.
const MAX_LINE_BYTES: usize = 1 << 30;
/// The longest stretch without a blank, even in a comment or an ignored column.
const MAX_UNBROKEN_BYTES: usize = 1 << 24;

/// How much input [`Scanner::look_ahead`] should keep.
const LOOK_AHEAD_BYTES: usize = 1 << 28;

/// A plain name is shorter than this.
const LONGEST_PLAIN: usize = 32;

/// The name that `text` starts with, if it starts with a letter or a digit. It ends before the first byte that is
/// not between `-` and `z`, or is `;`. So it holds no blank, quote, comment sign or separator.
#[inline(always)]
fn plain_name(text: &[u8]) -> Option<&[u8]> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    // The lowest such byte gets its top bit set.
    let below = |word: u64, limit: u8| word.wrapping_sub(EACH * u64::from(limit)) & !word;
    for (index, word) in text.get(..LONGEST_PLAIN)?.as_chunks().0.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let above = word.wrapping_add(EACH * u64::from(0x7f - b'z')) | word;
        let ends =
            (below(word, b'-') | below(word ^ (EACH * u64::from(b';')), 1) | above) & (0x80 * EACH);
        if ends != 0 {
            return text[0]
                .is_ascii_alphanumeric()
                .then(|| &text[..8 * index + ends.trailing_zeros() as usize / 8]);
        }
    }
    None
}

pub(crate) struct Line<'a> {
    pub text: &'a [u8],
    pub number: u64,
}

impl<'a> Line<'a> {
    pub fn words(&self) -> Words<'a> {
        Words::new(self.text, self.number)
    }

    /// The first byte that is not blank.
    pub fn first(&self) -> Option<u8> {
        self.text.iter().copied().find(|&byte| !is_blank(byte))
    }

    pub fn error(&self, cause: impl Into<Message>) -> Error {
        Error::malformed(self.number, cause)
    }
}

#[derive(Clone, Copy, Default)]
struct ScanPosition {
    start: usize,
    line: u64,
    /// The last line ended in CR, so an LF may still belong to it.
    after_return: bool,
    /// The last line had text but no line end.
    unfinished: bool,
}

pub(crate) struct Scanner<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    end: usize,
    exhausted: bool,
    at: ScanPosition,
    /// Keeps everything read so far in the buffer.
    holding: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(source: Box<dyn Read + 'a>) -> Self {
        let buffer = vec![0; BUFFER_BYTES];
        Self {
            source,
            buffer,
            end: 0,
            exhausted: false,
            at: ScanPosition::default(),
            holding: false,
        }
    }

    /// Runs `look`, and then goes back to the line where it began.
    pub fn look_ahead<T>(&mut self, look: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.at;
        self.holding = true;
        let seen = look(self);
        self.at = start;
        self.holding = false;
        seen
    }

    /// Whether a look ahead should end, as it holds much memory.
    pub fn has_looked_far(&self) -> bool {
        self.at.start >= LOOK_AHEAD_BYTES
    }

    /// The next `count` bytes, or fewer at the end. They stay unread.
    pub fn peek(&mut self, count: usize) -> Result<&[u8], Error> {
        while self.end - self.at.start < count && self.fill()? {}
        Ok(&self.buffer[self.at.start..self.end.min(self.at.start + count)])
    }

    /// The unread input, for a format that has no lines.
    pub fn rest(&mut self) -> impl Read + '_ {
        let limit = if self.exhausted { 0 } else { u64::MAX };
        self.buffer[self.at.start..self.end].chain((&mut self.source).take(limit))
    }

    /// The number of the line last returned.
    pub fn line(&self) -> u64 {
        self.at.line
    }

    /// Whether the input ended in the middle of the line last returned.
    pub fn ended_mid_line(&self) -> bool {
        self.at.unfinished
    }

    /// Whether this byte is among the first few that can be had without waiting for input.
    pub fn has_ready(&self, byte: u8) -> bool {
        self.buffer[self.at.start..self.end].iter().take(64).any(|&own| own == byte)
    }

    /// Whether a further line with text can be had without waiting for input.
    pub fn has_line_ready(&self) -> bool {
        let pending = self.buffer[self.at.start..self.end].trim_ascii_start();
        memchr::memchr2(b'\n', b'\r', pending).is_some()
    }

    /// The next line without its end, which may be LF, CRLF or CR.
    #[inline]
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>, Error> {
        self.finish_line_end()?;
        let mut searched = 0;
        let length = loop {
            let pending = &self.buffer[self.at.start + searched..self.end];
            if let Some(offset) = memchr::memchr2(b'\n', b'\r', pending) {
                break searched + offset;
            }
            searched += pending.len();
            if !self.fill()? {
                break searched;
            }
        };
        let start = self.at.start;
        let stop = self.at.start + length;
        let finished = stop < self.end;
        // DOS tools end a text file with Ctrl-Z.
        if !finished && matches!(&self.buffer[start..stop], b"" | b"\x1a") {
            return Ok(None);
        }
        self.at = ScanPosition {
            start: stop + usize::from(finished),
            line: self.at.line + 1,
            after_return: finished && self.buffer[stop] == b'\r',
            unfinished: !finished && !self.buffer[start..stop].iter().all(|&byte| is_blank(byte)),
        };
        // Joined files carry a byte-order mark in the middle too.
        let text = &self.buffer[start..stop];
        let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        Ok(Some(Line { text, number: self.at.line }))
    }

    /// The fast path. Consumes buffered lines that are just `prefix`, two short numbers and one
    /// blank between them, as long as `accept` agrees. Any other line is left for `next_line`.
    #[inline]
    pub fn take_pairs<const N: usize>(
        &mut self,
        prefix: &[u8; N],
        mut accept: impl FnMut(u32, u32) -> bool,
    ) -> Result<(), Error> {
        self.finish_line_end()?;
        let mut rest = &self.buffer[self.at.start..self.end];
        let mut lines = 0;
        while let Some(window) = rest.first_chunk::<40>()
            && window.starts_with(prefix)
            && let Some((first, digits)) = leading_number(&window[N..])
            && matches!(window[N + digits], b' ' | b'\t')
            && let Some((second, more)) = leading_number(&window[N + digits + 1..])
        {
            let mut end = N + digits + 1 + more;
            if window[end] != b'\n' {
                end += usize::from(window[end] == b'\r');
                if window[end] != b'\n' {
                    break;
                }
            }
            if !accept(first, second) {
                break;
            }
            rest = &rest[end + 1..];
            lines += 1;
        }
        self.at.start = self.end - rest.len();
        self.at.line += lines;
        Ok(())
    }

    /// The same for lines of two short [plain names](plain_name), with one of `separators` between them.
    /// `accept` gets the line too.
    #[inline(always)]
    pub fn take_name_pairs(
        &mut self,
        separators: [u8; 2],
        mut accept: impl FnMut([&[u8]; 2], u64) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        self.finish_line_end()?;
        while let Some(window) =
            self.buffer[self.at.start..self.end].first_chunk::<{ 2 * LONGEST_PLAIN + 8 }>()
            && let Some(first) = plain_name(window)
            && separators.contains(&window[first.len()])
            && let Some(second) = plain_name(&window[first.len() + 1..])
            && let length = first.len() + 1 + second.len()
            && let end = length + usize::from(window[length] == b'\r')
            && window[end] == b'\n'
            && accept([first, second], self.at.line + 1)?
        {
            self.at.start = self.at.start + end + 1;
            self.at.line += 1;
        }
        Ok(())
    }

    /// Skips the LF of a CRLF, and of the CR CR LF that text mode makes of a CRLF on Windows.
    #[inline]
    fn finish_line_end(&mut self) -> Result<(), Error> {
        while self.at.after_return {
            if matches!(self.buffer[self.at.start..self.end], [] | [b'\r']) && self.fill()? {
                continue;
            }
            self.at.start += match self.buffer[self.at.start..self.end] {
                [b'\n', ..] => 1,
                [b'\r', b'\n', ..] => 2,
                _ => 0,
            };
            self.at.after_return = false;
        }
        Ok(())
    }

    /// Reads more input; false at its end.
    #[cold]
    fn fill(&mut self) -> Result<bool, Error> {
        if !self.holding && self.at.start > 0 {
            self.buffer.copy_within(self.at.start..self.end, 0);
            self.end -= std::mem::take(&mut self.at.start);
        }
        if self.end == self.buffer.len() {
            self.grow().map_err(|error| error.at(self.at.line + 1))?;
        }
        while !self.exhausted {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.exhausted = true,
                Ok(count) => {
                    self.end += count;
                    return Ok(true);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::from(error).at(self.at.line + 1)),
            }
        }
        Ok(false)
    }

    fn grow(&mut self) -> Result<(), Error> {
        let line = &self.buffer[self.at.start..];
        if line.iter().rev().take_while(|&&byte| !is_blank(byte)).count() >= MAX_UNBROKEN_BYTES {
            return Err(Error::too_long("a run of text without a blank", MAX_UNBROKEN_BYTES));
        }
        if self.end >= MAX_LINE_BYTES {
            return Err(Error::too_long("the line", MAX_LINE_BYTES));
        }
        self.buffer.try_reserve_exact(self.end)?;
        self.buffer.resize(2 * self.end, 0);
        Ok(())
    }
}
