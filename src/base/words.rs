//! The blank-separated words of a line, and numbers in them.

use super::error::Error;

/// The longest name, number or other run of text without a blank or separator.
const MAX_TOKEN_BYTES: usize = 1 << 16;
pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

#[inline]
pub(crate) fn check_token(length: usize) -> Result<(), Error> {
    if length > MAX_TOKEN_BYTES {
        Err(Error::too_long("a name or word", MAX_TOKEN_BYTES))
    } else {
        Ok(())
    }
}

pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\x0b' | b'\x0c')
}

pub(crate) fn trim(text: &[u8]) -> &[u8] {
    text.trim_ascii()
}

/// Input text made fit for a one-line message.
pub(crate) fn shown(text: &[u8]) -> String {
    const LONGEST: usize = 40;
    let start = String::from_utf8_lossy(&text[..text.len().min(LONGEST)]);
    let plain = |letter: char| match letter {
        '\t' => " ".into(),
        '"' | '\'' | '\\' => letter.to_string(),
        _ => letter.escape_debug().to_string(),
    };
    let start: String = start.chars().map(plain).collect();
    format!("'{start}{}'", if text.len() > LONGEST { "..." } else { "" })
}

/// Rounded to so many digits.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A whole number in decimal digits. One too large for 64 bits saturates, and so fails any limit.
#[inline]
pub(crate) fn natural(word: &[u8]) -> Option<u64> {
    let digit = |value: u64, byte: &u8| {
        let digit = byte.is_ascii_digit().then(|| u64::from(byte - b'0'))?;
        Some(value.saturating_mul(10).saturating_add(digit))
    };
    if word.is_empty() { None } else { word.iter().try_fold(0, digit) }
}

/// Any number in decimal notation, with sign, point and exponent.
#[inline]
pub(crate) fn is_number(word: &[u8]) -> bool {
    matches!(word.last(), Some(b'0'..=b'9' | b'.'))
        && (word.iter().all(u8::is_ascii_digit)
            || str::from_utf8(word).is_ok_and(|text| text.parse::<f64>().is_ok()))
}

/// The value of a number, which may also be infinite or NaN.
pub(crate) fn value(word: &[u8]) -> Option<f64> {
    let text = str::from_utf8(word).ok()?;
    // Typeset tables have a minus sign of their own.
    text.parse()
        .ok()
        .or_else(|| text.strip_prefix('\u{2212}')?.parse().ok().map(|value: f64| -value))
}

/// Whether an entry of a dense matrix is an edge. As in SciPy, zero, infinity and NaN are none.
pub(crate) fn is_edge(entry: f64) -> bool {
    entry != 0.0 && entry.is_finite()
}

/// The value and length of the first 1 to 8 digits, found in one machine word without a loop.
#[inline(always)]
pub(crate) fn leading_number(text: &[u8]) -> Option<(u32, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let bytes = u64::from_le_bytes(*text.first_chunk()?) ^ (0x30 * EACH);
    // A byte above 9 gets its top bit set. Carries only spoil bytes after the first such byte.
    let others = (bytes.wrapping_add(0x76 * EACH) | bytes) & (0x80 * EACH);
    let digits = others.trailing_zeros() / 8;
    if digits == 0 {
        return None;
    }
    let ones = bytes << (64 - 8 * digits);
    let hundreds = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let myriads = (hundreds.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some(((myriads.wrapping_mul(10_000 << 32 | 1) >> 32) as u32, digits as usize))
}

/// The index of the vertex that a file numbering `1..=vertices` calls `word`.
#[inline]
pub(crate) fn vertex(word: &[u8], vertices: u64, line: u64) -> Result<u32, Error> {
    let cause = match natural(word) {
        Some(0) => "vertex 0 is out of range; vertices are numbered from 1".into(),
        Some(number) if number <= vertices => return Ok(number as u32 - 1),
        Some(_) => {
            let number = shown(word).replace('\'', "");
            format!("vertex {number} is out of range; the header declares {vertices} vertices")
        }
        None => format!("expected a vertex number, found {}", shown(word)),
    };
    Err(Error::malformed(line, cause))
}

#[derive(Clone)]
pub(crate) struct Words<'a> {
    rest: &'a [u8],
    line: u64,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a [u8], line: u64) -> Self {
        Self { rest: text, line }
    }

    /// The next two words as the ends of an edge.
    pub fn edge(&mut self, vertices: u64) -> Result<(u32, u32), Error> {
        Ok((self.edge_end(vertices)?, self.edge_end(vertices)?))
    }

    pub fn edge_end(&mut self, vertices: u64) -> Result<u32, Error> {
        match self.next() {
            Some(word) => vertex(word, vertices, self.line),
            None => Err(Error::malformed(self.line, "an edge needs two vertices")),
        }
    }

    /// Skips up to `most` numbers, and says whether there was one.
    pub fn skip_values(&mut self, most: usize) -> bool {
        let is_value = |word: &&[u8]| is_number(word) || value(word).is_some();
        let count = self.clone().take(most).take_while(is_value).count();
        self.by_ref().take(count).count() > 0
    }

    /// Fails if a word is left after `what`.
    pub fn end(mut self, what: &str) -> Result<(), Error> {
        self.next().map_or(Ok(()), |word| {
            Err(Error::malformed(self.line, format!("unexpected {} after {what}", shown(word))))
        })
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = &self.rest[self.rest.iter().position(|&byte| !is_blank(byte))?..];
        let word;
        (word, self.rest) =
            rest.split_at(rest.iter().position(|&byte| is_blank(byte)).unwrap_or(rest.len()));
        Some(word)
    }
}

/// Whether a spreadsheet would run a cell with this text as a formula.
pub fn looks_like_a_formula(name: &[u8]) -> bool {
    let is_number =
        str::from_utf8(name).is_ok_and(|text| text.parse::<f64>().is_ok_and(f64::is_finite));
    !is_number && name.trim_ascii_start().first().is_some_and(|sign| b"=+-@".contains(sign))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;

    #[test]
    fn word_wide_parsing_equals_the_plain_loop() {
        let mut rng = Rng::new(0);
        for _ in 0..100_000 {
            let text = [0; 8].map(|_| match rng.below(6) {
                0 => rng.bits() as u8,
                _ => b'0' + rng.below(10) as u8,
            });
            let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let plain = natural(&text[..digits]).map(|value| (value as u32, digits));
            assert_eq!(leading_number(&text), plain);
        }
    }
}
