//! The first rows of an edge list, and the separator that they show.

use super::fields::{Separator, separates};
use super::is_skipped;
use crate::error::Error;
use crate::input::scanner::Scanner;
use crate::input::words::{is_number, trim};

const SAMPLE_ROWS: usize = 200;
/// Of a longer row only so much is kept.
const SAMPLE_ROW_BYTES: usize = 1 << 18;
/// In order of precedence: commas are the likeliest to be part of a name.
const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b'|'];

pub(super) struct Row {
    pub line: u64,
    pub text: Vec<u8>,
}

pub(super) struct Sample {
    pub rows: Vec<Row>,
    pub separator: Separator,
}

impl Sample {
    pub fn take(scanner: &mut Scanner) -> Result<Self, Error> {
        let (mut rows, mut declared) = (Vec::new(), None);
        while rows.len() < SAMPLE_ROWS
            && !scanner.has_looked_far()
            && let Some(line) = scanner.next_line()?
        {
            // Excel's way to name the separator.
            if let ([b's', b'e', b'p', b'=', byte], 1) = (line.text, line.number) {
                declared = Some(Separator::Byte(*byte));
            } else if !is_skipped(line.text) {
                let text = line.text[..line.text.len().min(SAMPLE_ROW_BYTES)].to_vec();
                rows.push(Row { line: line.number, text });
            }
        }
        let separator = declared.unwrap_or_else(|| separator(&rows));
        Ok(Self { rows, separator })
    }
}

/// Of the separators that half of the rows have, the one that gives the most pairs of numbers,
/// and then the one in the most rows.
fn separator(rows: &[Row]) -> Separator {
    let count = |test: &dyn Fn(&[u8]) -> bool| rows.iter().filter(|row| test(&row.text)).count();
    let number_pairs = |separator: Separator| {
        count(&|row| {
            separator.split(row).take(2).filter(|field| is_number(field.text)).count() == 2
        })
    };
    let mut best = (Separator::Blanks, (number_pairs(Separator::Blanks), 0));
    for byte in SEPARATORS {
        let score = (number_pairs(Separator::Byte(byte)), count(&|row| divides(byte, row)));
        // Aligned columns give more pairs than tabs do, but so must not a row with an empty cell.
        if 2 * score.1 >= rows.len() && score > best.1 || (byte == b'\t' && has_empty_cell(rows)) {
            best = (Separator::Byte(byte), score);
        }
    }
    if best.0 == Separator::Byte(b'\t') && is_aligned(rows) { Separator::Blanks } else { best.0 }
}

/// Whether `byte` comes between the two names of `row`, rather than after them or beside another.
fn divides(byte: u8, row: &[u8]) -> bool {
    let row = trim(row);
    let words: Vec<_> = Separator::Blanks.split(row).take(3).map(|field| field.text).collect();
    let is_decimal_comma = byte == b','
        && matches!(words[..], [u, v, weight] if !u.contains(&byte) && !v.contains(&byte) && is_decimal(weight));
    let first = Separator::Byte(byte).split(row).next().unwrap_or_default().text;
    let is_padding = byte == b'\t' && matches!(first.last(), Some(b',' | b';'));
    separates(byte, row) && !is_decimal_comma && !is_padding
}

/// A number with a decimal point or comma.
#[inline]
pub(super) fn is_decimal(text: &[u8]) -> bool {
    is_number(text) || text.splitn(2, |&byte| byte == b',').all(is_number)
}

fn widths(rows: &[Row], separator: Separator) -> impl Iterator<Item = usize> {
    rows.iter().map(move |row| separator.split(&row.text).count())
}

fn is_even(mut widths: impl Iterator<Item = usize>) -> bool {
    let first = widths.next();
    widths.all(|width| Some(width) == first)
}

/// Whether the rows have equally many tabs, but not equally many words.
fn has_empty_cell(rows: &[Row]) -> bool {
    widths(rows, Separator::Byte(b'\t')).all(|width| width > 2)
        && is_even(widths(rows, Separator::Byte(b'\t')))
        && !is_even(widths(rows, Separator::Blanks))
}

/// Whether tabs only line up or indent columns of single words.
fn is_aligned(rows: &[Row]) -> bool {
    let is_padded = |row: &Row| {
        let is_empty: Vec<_> =
            Separator::Byte(b'\t').split(&row.text).map(|field| field.text.is_empty()).collect();
        is_empty.iter().take(2).any(|&empty| empty)
            && is_empty.iter().filter(|&&empty| !empty).count() > 1
    };
    rows.iter().any(is_padded) && is_even(widths(rows, Separator::Blanks))
}
