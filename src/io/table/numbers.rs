//! Numbers as people and programs write them, and the cells that stand for no value.

use std::borrow::Cow;

use crate::base::error::Error;
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::base::words::{natural, value};

const MARKS: [u8; 2] = *b".,";
/// Each of these can only stand between thousands.
const SPACES: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\''];
const CURRENCIES: [char; 6] = ['$', '€', '£', '¥', '₹', '₩'];
const MISSING: [&str; 10] =
    ["", "-", "\u{2013}", "\u{2014}", ".", "na", "n/a", "<na>", "null", "none"];
/// As programs and spreadsheets write them.
const FALSE: [&str; 4] = ["false", "falsch", "faux", "falso"];
const TRUE: [&str; 4] = ["true", "wahr", "vrai", "verdadero"];

pub(crate) fn is_among(words: &[&str], text: &[u8]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
}

/// What programs write where they have no value. `NAN` is an airport.
pub(crate) fn is_missing(cell: &[u8]) -> bool {
    is_among(&MISSING, cell) || matches!(cell, b"NaN" | b"nan" | b"\\N")
}

/// What a spreadsheet shows for a failed formula. In every language that is `#`, capitals, and `!` or `?`, or the one
/// for a value that is not available.
pub(crate) fn is_formula_error(cell: &[u8]) -> bool {
    let is_letter =
        |byte: &u8| byte.is_ascii_uppercase() || b"/0".contains(byte) || !byte.is_ascii();
    match cell {
        [b'#', word @ .., b'!' | b'?'] => word.len() > 2 && word.iter().all(is_letter),
        _ => matches!(cell, b"#N/A" | b"#NV" | b"#N/D" | b"#N/B"),
    }
}

pub(crate) fn truth(cell: &[u8]) -> Option<bool> {
    [false, true].into_iter().find(|&side| is_among(if side { &TRUE } else { &FALSE }, cell))
}

/// The value of a number in any spelling. Where a mark could be either, it is that of decimals.
pub(crate) fn number(cell: &[u8]) -> Option<f64> {
    value(&Numbers::default().plain(cell, 0)).filter(|number| number.is_finite())
}

pub(crate) fn is_number(cell: &[u8]) -> bool {
    number(cell).is_some()
}

/// Whether it is no number, no truth value and not missing.
pub(crate) fn is_text(cell: &[u8]) -> bool {
    let is_infinite = || is_among(&["inf", "-inf", "infinity"], cell);
    !(is_number(cell) || is_missing(cell) || truth(cell).is_some() || is_infinite())
}

/// The value of a cell that holds 0, 1, false or true.
pub(crate) fn bit(cell: &[u8]) -> Option<bool> {
    match number(cell) {
        Some(value) => (value == 0.0 || value == 1.0).then_some(value == 1.0),
        None => truth(cell),
    }
}

/// What one cell shows about one mark.
#[derive(Clone, Copy, PartialEq)]
enum MarkUse {
    Absent,
    Decimals,
    Thousands,
    /// As in `1,200`.
    Either,
}

fn is_grouped(whole: &[u8], mark: u8) -> bool {
    let mut groups = whole.split(|&byte| byte == mark);
    let is_first = |group: &[u8]| group.len() <= 3 && natural(group).is_some() && group[0] != b'0';
    groups.next().is_some_and(is_first)
        && groups.all(|group| group.len() == 3 && natural(group).is_some())
}

fn use_of(mark: u8, digits: &[u8]) -> MarkUse {
    let Some(last) = digits.iter().rposition(|&byte| byte == mark) else { return MarkUse::Absent };
    let other = digits.iter().position(|&byte| MARKS.contains(&byte) && byte != mark);
    let whole = &digits[..other.filter(|&other| other > last).unwrap_or(digits.len())];
    if !is_grouped(whole, mark) {
        MarkUse::Decimals
    } else if other.is_some() || whole[..last].contains(&mark) {
        MarkUse::Thousands
    } else {
        MarkUse::Either
    }
}

/// `cell` without a currency sign and spaces between thousands, and with the minus of ASCII.
fn undecorated(cell: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(cell).replace('\u{2212}', "-");
    let text = text.trim_matches(CURRENCIES).trim().replace(SPACES, " ");
    let whole = text.trim_start_matches('-').split(['.', ',']).next().unwrap_or_default();
    let blanks = if is_grouped(whole.as_bytes(), b' ') { whole.matches(' ').count() } else { 0 };
    text.replacen(' ', "", blanks).into()
}

/// The numbers of a column or a matrix. A mark that could be either is read as that of decimals, and vetoed at the end
/// unless the other numbers bear that out.
#[derive(Default)]
pub(crate) struct Numbers {
    /// The caller's word.
    decimal_mark: Option<u8>,
    /// For the point and the comma: whether it has surely marked decimals or thousands, and the first number in which it is open.
    marks_decimals: [bool; 2],
    marks_thousands: [bool; 2],
    open: [Option<(Vec<u8>, u64)>; 2],
    /// Whether something suggests that a point marks thousands.
    has_hundreds: bool,
    has_whole: bool,
}

impl Numbers {
    pub fn new(decimal_mark: Option<u8>) -> Self {
        Self { decimal_mark, ..Self::default() }
    }

    /// The same for a table with semicolons, whose decimal mark is mostly a comma.
    pub fn beside_semicolons(decimal_mark: Option<u8>) -> Self {
        Self { has_hundreds: true, ..Self::new(decimal_mark) }
    }

    /// `cell` as Rust writes a number, if it is one.
    #[inline]
    pub fn plain<'a>(&mut self, cell: &'a [u8], line: u64) -> Cow<'a, [u8]> {
        let points = cell.iter().filter(|&&byte| byte == b'.').count();
        let is_plain = cell.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'));
        if is_plain && points == 0 {
            self.has_whole |= !cell.is_empty();
            self.has_hundreds |= cell.len() > 2;
            return cell.into();
        }
        let is_settled = self.decimal_mark.map_or(self.marks_decimals[0], |mark| mark == b'.');
        if is_plain && points == 1 && is_settled {
            cell.into()
        } else {
            self.respelled(cell, line).into()
        }
    }

    fn respelled(&mut self, cell: &[u8], line: u64) -> Vec<u8> {
        let mut text = undecorated(cell);
        let digits = text.strip_prefix(b"-").unwrap_or(&text);
        let uses = MARKS.map(|mark| use_of(mark, digits));
        self.has_hundreds |= natural(digits) >= Some(100);
        for (side, mark) in MARKS.into_iter().enumerate() {
            match (uses[side], self.decimal_mark) {
                (MarkUse::Thousands, _) => {
                    self.marks_thousands[side] = true;
                    text.retain(|&byte| byte != mark);
                }
                (MarkUse::Either, None) if self.marks_thousands[side] => {
                    text.retain(|&byte| byte != mark)
                }
                (MarkUse::Either, Some(given)) if given != mark => {
                    text.retain(|&byte| byte != mark)
                }
                (MarkUse::Either, None) => {
                    _ = self.open[side].get_or_insert_with(|| (cell.into(), line))
                }
                (MarkUse::Decimals, _) => self.marks_decimals[side] = true,
                _ => {}
            }
        }
        text.into_iter().map(|byte| if byte == b',' { b'.' } else { byte }).collect()
    }

    /// The veto of `1,200`, and of `1.200` among hundreds, whole numbers or decimal commas.
    pub fn check(&self) -> Result<(), Error> {
        for (side, open) in self.open.iter().enumerate() {
            let Some((cell, line)) = open.as_ref().filter(|_| !self.marks_decimals[side]) else {
                continue;
            };
            let is_odd = self.has_hundreds
                || self.marks_decimals[1]
                || self.has_whole && cell.ends_with(b"0");
            if MARKS[side] == b',' || is_odd {
                let mark = ["point", "comma"][side];
                let cause = message!(
                    "the {} in {} may mark decimals or thousands",
                    mark,
                    Name::quoted(cell)
                );
                return Err(Error::ambiguous(*line, cause)
                    .offer(
                        [Setting::DecimalMark.to(".")],
                        "a point marks decimals, and a comma thousands",
                    )
                    .offer(
                        [Setting::DecimalMark.to(",")],
                        "a comma marks decimals, and a point thousands",
                    ));
            }
        }
        Ok(())
    }
}
