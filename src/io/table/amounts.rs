//! A column of costs, as people and programs write them. Whether a point or a comma marks decimals
//! or thousands shows only in the column as a whole, so the cells are kept until its end.

use std::cell::{Cell, OnceCell};

use super::fields::Separator;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::base::words::{check_token, natural, value};
use crate::cover::NONE;
use crate::model::cost::{CostList, Decimal, Quantity};

const MARKS: [u8; 2] = *b".,";

#[derive(Default)]
pub(crate) struct Amounts {
    text: Vec<u8>,
    cells: Vec<Amount>,
    /// For each index, its last cell.
    latest: Vec<u32>,
}

struct Amount {
    index: u32,
    text: std::ops::Range<usize>,
    line: u64,
}

/// What one cell shows about one mark.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Absent,
    Decimals,
    Thousands,
    /// As in `1,200`.
    Either,
}

fn use_of(mark: u8, text: &[u8]) -> Use {
    let Some(last) = text.iter().rposition(|&byte| byte == mark) else { return Use::Absent };
    let other = text.iter().position(|&byte| MARKS.contains(&byte) && byte != mark);
    let whole = &text[..other.filter(|&other| other > last).unwrap_or(text.len())];
    let mut groups = whole.split(|&byte| byte == mark);
    let is_grouped = groups
        .next()
        .is_some_and(|first| first.len() <= 3 && natural(first).is_some() && first[0] != b'0')
        && groups.clone().all(|group| group.len() == 3 && natural(group).is_some());
    match is_grouped {
        true if other.is_some() || groups.count() > 1 => Use::Thousands,
        true => Use::Either,
        false => Use::Decimals,
    }
}

fn doubt(side: usize, text: &[u8]) -> Error {
    let cause = message!(
        "the {} in {} may mark decimals or thousands; say which mark is that of decimals with {} or {}",
        ["point", "comma"][side],
        Name::quoted(text),
        Setting::DecimalMark.to("."),
        Setting::DecimalMark.to(",")
    );
    Error::new(ErrorKind::Ambiguous, cause)
}

/// What the numbers of a table show about their points, where the cells are too many to keep.
#[derive(Default)]
pub(crate) struct Points {
    /// The first number such as `1.200`.
    doubtful: OnceCell<Vec<u8>>,
    /// Whether a point, and a comma, has surely marked decimals.
    marks_decimals: [Cell<bool>; 2],
    has_hundreds: Cell<bool>,
}

impl Points {
    pub fn note(&self, text: &[u8]) {
        if self.marks_decimals[0].get() {
            return;
        }
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        for (mark, marks_decimals) in MARKS.into_iter().zip(&self.marks_decimals) {
            match use_of(mark, digits) {
                Use::Decimals => marks_decimals.set(true),
                Use::Either if mark == b'.' => _ = self.doubtful.get_or_init(|| text.into()),
                _ => {}
            }
        }
        self.has_hundreds.set(self.has_hundreds.get() || natural(digits) >= Some(100));
    }

    /// Fails if points that were read as decimal marks may have marked thousands.
    pub fn check(&self, decimal_mark: Option<u8>) -> Result<(), Error> {
        let [point, comma] = self.marks_decimals.each_ref().map(Cell::get);
        match self.doubtful.get() {
            Some(text)
                if decimal_mark.is_none() && !point && (comma || self.has_hundreds.get()) =>
            {
                Err(doubt(0, text))
            }
            _ => Ok(()),
        }
    }
}

/// A number that stands alone. A point marks decimals unless the caller says otherwise.
pub(crate) fn number(text: &[u8], decimal_mark: Option<u8>) -> Result<Option<f64>, Error> {
    if decimal_mark != Some(b',') && !text.contains(&b',') {
        return Ok(value(text));
    }
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    let mark = match (decimal_mark, use_of(b',', digits)) {
        (Some(mark), _) => mark,
        (None, Use::Thousands) => b'.',
        (None, Use::Either) => return Err(doubt(1, text)),
        (None, _) => b',',
    };
    let other = MARKS[0] ^ MARKS[1] ^ mark;
    let plain: Vec<u8> = text
        .iter()
        .filter(|&&byte| byte != other)
        .map(|&byte| if byte == mark { b'.' } else { byte })
        .collect();
    Ok(value(&plain).filter(|_| use_of(other, digits) != Use::Decimals))
}

impl Amounts {
    /// An empty cell gives no cost.
    pub fn push(&mut self, index: u32, text: &[u8], line: u64) -> Result<(), Error> {
        check_token(text.len())?;
        self.latest.resize(self.latest.len().max(index as usize + 1), NONE);
        let earlier = self.cells.get(self.latest[index as usize] as usize);
        if text.is_empty()
            || earlier.is_some_and(|earlier| self.text[earlier.text.clone()] == *text)
        {
            return Ok(());
        }
        self.latest[index as usize] = self.cells.len() as u32;
        self.text.try_reserve(text.len())?;
        self.text.extend_from_slice(text);
        let text = self.text.len() - text.len()..self.text.len();
        try_push(&mut self.cells, Amount { index, text, line })
    }

    /// Gives each index its new number, and drops those whose number is `NONE`.
    pub fn renumber(&mut self, numbers: &[u32]) {
        self.cells.iter_mut().for_each(|cell| cell.index = numbers[cell.index as usize]);
        self.cells.retain(|cell| cell.index != NONE);
    }

    /// `decimal_mark` is the caller's word, and `name` names an index in a message.
    pub fn into_list(
        self,
        quantity: Quantity,
        separator: Separator,
        decimal_mark: Option<u8>,
        name: impl Fn(u32) -> String,
    ) -> Result<CostList, Error> {
        let texts = || self.cells.iter().map(|cell| &self.text[cell.text.clone()]);
        let shows = |what| MARKS.map(|mark| texts().any(|text| use_of(mark, text) == what));
        let (decimals, thousands) = (shows(Use::Decimals), shows(Use::Thousands));
        // Where semicolons separate, commas are the usual decimal mark.
        let usual =
            usize::from(decimals[1] || (separator == Separator::Byte(b';') && !decimals[0]));
        let largest_whole = texts().filter_map(natural).max();
        let mut list = CostList::new(quantity);
        for (text, &Amount { index, line, .. }) in texts().zip(&self.cells) {
            let mut plain = text.to_vec();
            for (side, mark) in MARKS.into_iter().enumerate() {
                let is_odd = !decimals[side]
                    && largest_whole.is_some_and(|whole| whole >= 100 || text.ends_with(b"0"));
                let groups = match (use_of(mark, text), decimal_mark) {
                    (Use::Absent | Use::Decimals, _) => false,
                    (Use::Thousands, _) => true,
                    (Use::Either, Some(given)) => given != mark,
                    (Use::Either, None) if thousands[side] && !decimals[side] => true,
                    (Use::Either, None) if side == usual && !is_odd && !thousands[side] => false,
                    (Use::Either, None) => return Err(doubt(side, text).at(line)),
                };
                plain.retain(|&byte| !groups || byte != mark);
            }
            plain.iter_mut().filter(|byte| **byte == b',').for_each(|byte| *byte = b'.');
            let cost = Decimal::parse_as(&plain, text, quantity).map_err(|error| error.at(line))?;
            if !list.set(index, cost).map_err(|error| error.at(line))? {
                return Err(Error::malformed(
                    line,
                    format!("{} has another {} already", name(index), quantity.noun()),
                ));
            }
        }
        Ok(list)
    }
}
