//! The separator that the first rows of a table show.

use fxhash::FxHashSet;

use super::fields::{Separator, is_decimal, separates};
use crate::base::words::{is_number, trim};

/// In order of precedence: commas are the likeliest to be part of a name.
pub(crate) const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b'|'];

/// The most frequent separator, unless its first two columns have no name in common and those of
/// another have many. `is_csv` breaks a tie for the comma.
pub(crate) fn of(rows: &[&[u8]], is_csv: bool) -> Separator {
    let (frequent, comma) = (by_frequency(rows), Separator::Byte(b','));
    if frequent == Separator::Blanks || shared_names(rows, frequent) > 0 {
        return frequent;
    }
    let is_better = |&other: &Separator| {
        let holds_frequent = |row: &&[u8]| {
            other.split(row).take(2).any(|field| frequent.split(field.text).count() > 1)
        };
        let is_wider =
            |row: &&[u8]| other.split(row).count() > 2 && !row.windows(2).any(|pair| pair == b", ");
        !rows.iter().any(holds_frequent)
            && widths(rows, other).all(|width| width > 1)
            && (4 * shared_names(rows, other) >= rows.len().min(20)
                || (is_csv
                    && [frequent, other] == [Separator::Byte(b';'), comma]
                    && rows.iter().all(is_wider)))
    };
    SEPARATORS
        .map(Separator::Byte)
        .into_iter()
        .chain([Separator::Blanks])
        .find(is_better)
        .unwrap_or(frequent)
}

/// Another separator that divides every row, if the one that was `found` is that of the lists in
/// the cells, and nothing is quoted.
pub(crate) fn beside_lists(rows: &[&[u8]], found: Separator, split: &[u8]) -> Option<Separator> {
    let is_taken = matches!(found, Separator::Byte(byte) if split.trim_ascii() == [byte])
        && !rows.iter().any(|row| row.contains(&b'"'));
    let divides =
        |other: &Separator| *other != found && widths(rows, *other).all(|width| width > 1);
    SEPARATORS
        .map(Separator::Byte)
        .into_iter()
        .chain([Separator::Blanks])
        .find(divides)
        .filter(|_| is_taken)
}

fn shared_names(rows: &[&[u8]], separator: Separator) -> usize {
    let column = |index| -> FxHashSet<&[u8]> {
        rows.iter().filter_map(|row| Some(separator.split(row).nth(index)?.text)).collect()
    };
    column(0).intersection(&column(1)).count()
}

/// Of the separators that half of the rows have, the one that gives the most pairs of numbers,
/// and then the one in the most rows.
fn by_frequency(rows: &[&[u8]]) -> Separator {
    let count = |test: &dyn Fn(&[u8]) -> bool| rows.iter().filter(|row| test(row)).count();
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

fn widths(rows: &[&[u8]], separator: Separator) -> impl Iterator<Item = usize> {
    rows.iter().map(move |row| separator.split(row).count())
}

fn is_even(mut widths: impl Iterator<Item = usize>) -> bool {
    let first = widths.next();
    widths.all(|width| Some(width) == first)
}

/// Whether the rows have equally many tabs, but not equally many words.
fn has_empty_cell(rows: &[&[u8]]) -> bool {
    // A heading has no tabs.
    let rows = if rows.len() > 2 && !rows[0].contains(&b'\t') { &rows[1..] } else { rows };
    widths(rows, Separator::Byte(b'\t')).all(|width| width > 2)
        && is_even(widths(rows, Separator::Byte(b'\t')))
        && !is_even(widths(rows, Separator::Blanks))
}

/// Whether tabs only line up or indent columns of single words.
fn is_aligned(rows: &[&[u8]]) -> bool {
    let is_padded = |row: &&[u8]| {
        let is_empty: Vec<_> =
            Separator::Byte(b'\t').split(row).map(|field| field.text.is_empty()).collect();
        is_empty.iter().take(2).any(|&empty| empty)
            && is_empty.iter().filter(|&&empty| !empty).count() > 1
    };
    rows.iter().any(is_padded) && is_even(widths(rows, Separator::Blanks))
}
