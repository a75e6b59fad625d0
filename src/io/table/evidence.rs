//! What the cells of a row or column show about its role.

use fxhash::FxHashSet;

use crate::base::words::{natural, value};

/// What stands in a cell that has no value.
const MISSING: [&str; 11] =
    ["", "-", "\u{2013}", "\u{2014}", ".", "na", "n/a", "<na>", "null", "none", "\\n"];
/// Truth values, as programs and spreadsheets write them in a few languages: false, then true.
const TRUTH: [[&str; 4]; 2] =
    [["false", "falsch", "faux", "falso"], ["true", "wahr", "vrai", "verdadero"]];
/// The same as people type them. These may be names too.
const MARKS: [&[&str]; 2] =
    [&["no", "n", "f", "nein"], &["yes", "y", "t", "ja", "x", "\u{2713}", "\u{2714}"]];
/// These would pass for names or comments.
const ERROR_CELLS: [&str; 6] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"];

/// What a cell of a matrix, or of a column of values, holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell {
    /// Also NaN and infinity, as in SciPy.
    Missing,
    Number(f64),
    Truth(bool),
    Mark(bool),
    Text,
}

impl Cell {
    #[inline]
    pub fn of(text: &[u8]) -> Self {
        if let [digit @ b'0'..=b'9'] = text {
            return Self::Number(f64::from(digit - b'0'));
        }
        let is_in =
            |words: &[&str]| words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()));
        let with_comma = || str::from_utf8(text).ok()?.replacen(',', ".", 1).parse().ok();
        if let Some(number) = value(text).or_else(with_comma).or_else(|| with_thousands(text)) {
            if number.is_finite() { Self::Number(number) } else { Self::Missing }
        } else if is_in(&MISSING) {
            Self::Missing
        } else if let Some(side) = TRUTH.iter().position(|words| is_in(words)) {
            Self::Truth(side == 1)
        } else {
            MARKS.into_iter().position(is_in).map_or(Self::Text, |side| Self::Mark(side == 1))
        }
    }

    /// As an entry of a matrix, where a missing one is 0.
    pub fn entry(self) -> Option<f64> {
        match self {
            Self::Missing => Some(0.0),
            Self::Number(number) => Some(number),
            Self::Truth(is_set) | Self::Mark(is_set) => Some(f64::from(is_set)),
            Self::Text => None,
        }
    }

    pub fn is_bit(self) -> bool {
        matches!(self.entry(), Some(0.0 | 1.0))
    }

    pub fn is_word(self) -> bool {
        matches!(self, Self::Mark(_) | Self::Text)
    }
}

/// A number such as `2,600.5` or `2 600,5`. What its marks mean is settled when its column is read.
fn with_thousands(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text)
        .ok()
        .filter(|text| text.starts_with(|first: char| first.is_ascii_digit()))?;
    let mark = text
        .chars()
        .find(|sign| !sign.is_ascii_digit())
        .filter(|sign| ",. \u{a0}\u{202f}'".contains(*sign))?;
    let (whole, fraction) =
        text.split_once(|sign| sign != mark && ",.".contains(sign)).unwrap_or((text, "0"));
    let mut groups = whole.split(mark);
    let is_grouped = groups.next()?.len() <= 3 && groups.all(|group| group.len() == 3);
    format!("{}.{fraction}", whole.replace(mark, "")).parse().ok().filter(|_| is_grouped)
}

/// The entry in a cell that cannot be a name.
pub(crate) fn entry(text: &[u8]) -> Option<f64> {
    Some(Cell::of(text)).filter(|cell| !cell.is_word())?.entry()
}

/// The mark of a failed formula that `text` starts with.
pub(crate) fn formula_error(text: &[u8]) -> Option<&'static str> {
    ERROR_CELLS.into_iter().find(|cell| text.starts_with(cell.as_bytes()))
}

/// Whether a whole cell is such a mark. In every language that is `#`, capitals, and `!` or `?`, or the one for
/// a value that is not available.
pub(crate) fn is_formula_error(text: &[u8]) -> bool {
    match text {
        [b'#', word @ .., b'!' | b'?'] => {
            word.len() > 2
                && word.iter().all(|byte| {
                    byte.is_ascii_uppercase() || b"/0".contains(byte) || !byte.is_ascii()
                })
        }
        _ => matches!(text, b"#N/A" | b"#NV" | b"#N/D" | b"#N/B"),
    }
}

/// Whether most of the cells that are filled hold text.
pub(crate) fn is_text(cells: &[&[u8]]) -> bool {
    let kinds = || cells.iter().map(|cell| Cell::of(cell));
    let count = |test: fn(Cell) -> bool| kinds().filter(|&cell| test(cell)).count();
    count(|cell| cell == Cell::Text) > 0
        && 2 * count(Cell::is_word) > count(|cell| cell != Cell::Missing)
        && 4 * count(|cell| cell == Cell::Text) >= count(Cell::is_word)
}

pub(crate) fn are_distinct(cells: &[&[u8]]) -> bool {
    cells.iter().collect::<FxHashSet<_>>().len() == cells.len()
}

fn rises(cells: &[&[u8]], step: impl Fn(f64) -> bool) -> bool {
    let number = |cell| if let Cell::Number(number) = Cell::of(cell) { number } else { f64::NAN };
    cells.windows(2).all(|pair| step(number(pair[1]) - number(pair[0])))
}

/// Whether there are three numbers or more, each one above the last.
pub(crate) fn counts_up(cells: &[&[u8]]) -> bool {
    cells.len() > 2 && rises(cells, |step| step == 1.0)
}

pub(crate) fn is_ascending(cells: &[&[u8]]) -> bool {
    rises(cells, |step| step > 0.0)
}

/// Whether the cells number their rows from 0 or 1.
pub(crate) fn counts_rows(cells: &[&[u8]]) -> bool {
    cells.first().is_some_and(|cell| matches!(natural(cell), Some(0 | 1)))
        && rises(cells, |step| step == 1.0)
}

/// How a name is spelled: whether it starts with a capital, and which kinds of character it has.
pub(crate) fn style(name: &[u8]) -> [bool; 4] {
    let has = |test: fn(&u8) -> bool| name.iter().any(test);
    [
        name.first().is_some_and(u8::is_ascii_uppercase),
        has(u8::is_ascii_lowercase),
        has(u8::is_ascii_digit),
        has(|byte| b" _@".contains(byte)),
    ]
}

/// Whether `cell` is a word that is spelled like none of the `others`, as a title is.
pub(crate) fn stands_apart(cell: &[u8], others: &[&[u8]]) -> bool {
    let key = |name: &[u8]| (style(name)[..3] == style(cell)[..3], name.len() > 2);
    cell.len() > 2
        && !style(cell)[2]
        && others.len() > 1
        && others.iter().all(|other| key(other) != key(cell))
}
