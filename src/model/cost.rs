//! Costs as exact decimals, and the whole numbers that the search uses in their place.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::names::Side;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, Name, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::{natural, shown};
use crate::geometry::Length;

/// All costs of a graph, written without their decimal points, add up to less than 10 to this power.
const DIGITS: u32 = if usize::BITS < 64 { 8 } else { 18 };

/// Rounding must leave the dearest cost at least this, written without its decimal point.
const LEAST_ROUNDED: usize = 1000;

/// What some amounts stand for. Weights and demands are read and summed as costs are, and messages take their words
/// from here.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Quantity {
    #[default]
    Cost,
    Weight,
    Demand,
}

impl Quantity {
    fn choose(self, of_sets: &'static str, of_elements: &'static str) -> &'static str {
        if self == Self::Cost { of_sets } else { of_elements }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::Weight => "weight",
            Self::Demand => "demand",
        }
    }

    /// The refusal for so many owners without one.
    pub fn lacking(self, first: Name, count: usize) -> Error {
        let others =
            (count > 1).then(|| message!(", nor have {} other {}", count - 1, self.owners()));
        let cause = message!("the {} {} has no {}{}", self.owner(), first, self.noun(), others);
        let error = Error::new(ErrorKind::Ambiguous, cause);
        match self {
            Self::Cost => error.offer(
                [Setting::DefaultCost.to(Argument::number(1))],
                "or whatever each of them costs",
            ),
            Self::Weight => error
                .offer([Setting::DefaultWeight.to(Argument::number(0))], "they count for nothing")
                .offer(
                    [Setting::DefaultWeight.to(Argument::number(1))],
                    "or whatever each of them is worth",
                ),
            Self::Demand => {
                error.offer([Setting::Times.to(Argument::number(0))], "they need no set").offer(
                    [Setting::Times.to(Argument::number(1))],
                    "or however many each of them needs",
                )
            }
        }
    }

    /// What has such an amount.
    pub fn owner(self) -> &'static str {
        self.choose("vertex", "element")
    }

    pub fn owners(self) -> &'static str {
        self.choose("vertices", "elements")
    }

    /// What has the owners.
    pub fn whole(self) -> &'static str {
        self.choose("the graph", "the problem")
    }
}

/// A decimal number that is not negative. Sums of costs are exact.
///
/// ```
/// let cost: domset::Cost = "2.50".parse()?;
/// assert!(cost.to_string() == "2.5" && cost > domset::Cost::from(2));
/// # Ok::<(), domset::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cost {
    /// No zero ends the decimals.
    digits: u64,
    decimals: u32,
}

impl Cost {
    fn new(mut digits: u64, mut decimals: u32) -> Self {
        while decimals > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            decimals -= 1;
        }
        Self { digits, decimals }
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().expect("a cost is written as a number")
    }

    /// What part of `total` it is, from 0 to 1. Of a total of zero, that is 1.
    pub fn share_of(self, total: Self) -> f64 {
        if total == Self::default() { 1.0 } else { self.to_f64() / total.to_f64() }
    }

    pub(crate) fn of_length(length: Length) -> Self {
        let (digits, exponent) = length.decimal();
        Self::new(digits * 10u64.pow(exponent.max(0) as u32), (-exponent).max(0) as u32)
    }

    pub(crate) fn times(self, count: usize) -> Self {
        Self::new(self.digits * count as u64, self.decimals)
    }

    /// How often `unit`, which is not zero, goes into it.
    pub(crate) fn whole_units(self, unit: Self) -> usize {
        let decimals = self.decimals.max(unit.decimals);
        usize::try_from(self.padded(decimals) / unit.padded(decimals)).unwrap_or(usize::MAX)
    }

    /// So many percent of `count`, rounded up. It must be at most 100.
    pub(crate) fn percent_of(self, count: usize) -> usize {
        (u128::from(self.digits) * count as u128).div_ceil(100 * 10u128.pow(self.decimals)) as usize
    }

    /// Whether `part` is at least so many percent of `whole`.
    pub(crate) fn is_at_most_percent(self, part: usize, whole: usize) -> bool {
        let scaled = (part as u128).saturating_mul(100 * 10u128.pow(self.decimals));
        scaled >= u128::from(self.digits) * whole as u128
    }

    /// Its digits when written with `decimals`, which are at least its own.
    fn padded(self, decimals: u32) -> u128 {
        u128::from(self.digits) * 10u128.pow(decimals - self.decimals)
    }
}

/// A cost as a file has it, before it is known how many decimals the sum of all leaves room for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Decimal {
    /// Without zeros at the end.
    digits: u64,
    exponent: i32,
    /// The text had more digits than `digits` can hold.
    is_cut: bool,
}

impl Decimal {
    /// The shortest decimal that stands for it.
    pub fn from_float(float: f64) -> Result<Self, Error> {
        Self::parse(format!("{float:e}").as_bytes())
    }

    pub fn parse(word: &[u8]) -> Result<Self, Error> {
        Self::parse_as(word, word, Quantity::Cost)
    }

    /// A message quotes `original`.
    pub fn parse_as(word: &[u8], original: &[u8], quantity: Quantity) -> Result<Self, Error> {
        let text = str::from_utf8(word).unwrap_or_default();
        let fail = |why: &str| {
            let cause = format!("the {} {} {why}", quantity.noun(), shown(original));
            Err(Error::new(ErrorKind::Malformed, cause))
        };
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        let (Some(_), Ok(exponent)) = (natural(all.as_bytes()), exponent.parse::<i16>()) else {
            return fail("is not a number");
        };
        let zeros = all.len() - all.trim_start_matches('0').len();
        let significant = all[zeros..].trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self::default());
        }
        if number.starts_with('-') {
            return fail("is negative");
        }
        let kept = significant[..significant.len().min(19)].trim_end_matches('0');
        let exponent = i64::from(exponent) + whole.len() as i64 - (zeros + kept.len()) as i64;
        Ok(Self {
            digits: natural(kept.as_bytes()).unwrap_or(0),
            exponent: exponent.clamp(-100_000, 100_000) as i32,
            is_cut: kept.len() < significant.len(),
        })
    }

    /// Its digits when rounded to so many decimals. They saturate.
    fn rounded(self, decimals: u32) -> u128 {
        let shift = self.exponent + decimals as i32;
        let digits = u128::from(self.digits);
        let power = 10u128.checked_pow(shift.unsigned_abs());
        match power {
            Some(power) if shift >= 0 => digits.saturating_mul(power),
            Some(power) => (digits + power / 2) / power,
            None => {
                if shift > 0 && digits > 0 {
                    u128::MAX
                } else {
                    0
                }
            }
        }
    }

    /// A number with more than 17 digits is a floating-point number that was printed in full, such as
    /// NumPy's 1.000000000000000056e-01. This is the short number that it stands for.
    fn shortened(self) -> Self {
        let float = || format!("{}e{}", self.digits, self.exponent).parse::<f64>().ok();
        let short = || Self::parse(format!("{:e}", float()?).as_bytes()).ok();
        if self.digits >= 10u64.pow(17) && self.exponent < 0 {
            short().unwrap_or(self)
        } else {
            self
        }
    }
}

impl From<Cost> for Decimal {
    fn from(Cost { mut digits, decimals }: Cost) -> Self {
        let mut exponent = -(decimals as i32);
        while digits > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            exponent += 1;
        }
        Self { digits, exponent, is_cut: false }
    }
}

impl TryFrom<f64> for Cost {
    type Error = Error;

    /// The shortest decimal number that stands for `value`, with at most 18 decimals.
    fn try_from(value: f64) -> Result<Self, Error> {
        let exact = Decimal::parse(value.to_string().as_bytes())?;
        let decimals = (-exact.exponent).clamp(0, DIGITS as i32) as u32;
        match exact.rounded(decimals) {
            digits if digits < 10u128.pow(DIGITS) => Ok(Self::new(digits as u64, decimals)),
            _ => Err(Error::new(
                ErrorKind::TooLarge,
                format!("the cost {value:e} has more than {DIGITS} digits"),
            )),
        }
    }
}

impl From<Cost> for Message {
    fn from(cost: Cost) -> Self {
        cost.to_string().into()
    }
}

impl From<u64> for Cost {
    fn from(whole: u64) -> Self {
        Self::new(whole, 0)
    }
}

impl FromStr for Cost {
    type Err = Error;

    /// Reads `3`, `0.25` or `1e-3`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let exact = Decimal::parse(text.as_bytes())?;
        let decimals = (-exact.exponent).max(0) as u32;
        if exact.is_cut || decimals > DIGITS || exact.rounded(decimals) >= 10u128.pow(DIGITS) {
            let cause = format!(
                "the cost {} has more than {DIGITS} digits; round it",
                shown(text.as_bytes())
            );
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        Ok(Self::new(exact.rounded(decimals) as u64, decimals))
    }
}

impl Ord for Cost {
    fn cmp(&self, other: &Self) -> Ordering {
        let decimals = self.decimals.max(other.decimals);
        self.padded(decimals).cmp(&other.padded(decimals))
    }
}

impl PartialOrd for Cost {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Cost {
    /// How far it is above `other`, if at all. A difference that has too many digits is rounded up.
    pub fn saturating_sub(self, other: Self) -> Self {
        let mut decimals = self.decimals.max(other.decimals);
        let mut digits = self.padded(decimals).saturating_sub(other.padded(decimals));
        while digits > u64::MAX.into() {
            digits = digits.div_ceil(10);
            decimals -= 1;
        }
        Self::new(digits as u64, decimals)
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = format!("{:01$}", self.digits, self.decimals as usize + 1);
        if self.decimals > 0 {
            text.insert(text.len() - self.decimals as usize, '.');
        }
        out.pad_integral(true, "", &text)
    }
}

/// The costs of some vertices, whose sum is known to fit once it is rounded.
#[derive(Default)]
pub(crate) struct CostList {
    quantity: Quantity,
    costs: Vec<Option<Decimal>>,
    listed: usize,
    whole_sum: u128,
}

/// The costs of all vertices as whole numbers.
#[derive(Clone, Debug)]
pub(crate) struct Units {
    /// The largest cost of which all are multiples, and those multiples.
    pub unit: Cost,
    pub multiples: Vec<usize>,
    /// The decimals that are left, if the costs had to be rounded.
    pub rounded_decimals: Option<u32>,
}

impl Units {
    /// The warning if they had to be rounded.
    pub fn rounding(&self, quantity: Quantity) -> Option<Diagnostic> {
        let decimals = self.rounded_decimals?;
        let noun = quantity.noun();
        Some(Diagnostic::assumed(format!(
            "exact sums of these {noun}s would not fit, so they are rounded to {decimals} decimals; \
             the optimum and the bound are those of the rounded {noun}s"
        )))
    }

    /// For demands.
    pub fn whole_numbers(&self) -> Vec<u32> {
        let unit = self.unit.whole_units(Cost::from(1));
        self.multiples.iter().map(|&multiple| (multiple * unit) as u32).collect()
    }

    /// `amounts` has one for each of `count` owners, in their order.
    pub fn of(
        amounts: impl IntoIterator<Item = Result<Decimal, Error>>,
        count: usize,
        quantity: Quantity,
    ) -> Result<Self, Error> {
        let mut list = CostList::new(quantity);
        for (index, amount) in (0..=count as u32).zip(amounts) {
            list.set(index, amount?)?;
        }
        if list.listed() != count {
            let cause =
                format!("expected {count} {}s, one for each {}", quantity.noun(), quantity.owner());
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        list.in_units()
    }
}

fn overflow(quantity: Quantity) -> Error {
    let cause = format!(
        "the sum of the {}s would overflow: it has more than {DIGITS} digits; scale them",
        quantity.noun()
    );
    Error::new(ErrorKind::TooLarge, cause)
}

impl CostList {
    pub fn new(quantity: Quantity) -> Self {
        Self { quantity, ..Self::default() }
    }

    pub fn quantity(&self) -> Quantity {
        self.quantity
    }

    pub fn listed(&self) -> usize {
        self.listed
    }

    /// False if the vertex has another cost already.
    pub fn set(&mut self, vertex: u32, cost: Decimal) -> Result<bool, Error> {
        let whole = cost.rounded(0);
        if self.quantity == Quantity::Demand
            && (cost.exponent < 0 || cost.is_cut || whole > u32::MAX.into())
        {
            let cause =
                format!("a demand is a number of sets: a whole one, of at most {}", u32::MAX);
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        let length = self.costs.len().max(vertex as usize + 1);
        self.costs.try_reserve(length - self.costs.len())?;
        self.costs.resize(length, None);
        if let Some(earlier) = self.costs[vertex as usize].replace(cost) {
            return Ok(earlier == cost);
        }
        self.listed += 1;
        self.whole_sum = self.whole_sum.saturating_add(whole);
        if self.whole_sum < 10u128.pow(DIGITS) { Ok(true) } else { Err(overflow(self.quantity)) }
    }

    /// The amounts of all `owners`. One that is not listed gets `default`, and without that is a refusal.
    pub fn completed(mut self, owners: &Side, default: Option<Cost>) -> Result<Units, Error> {
        let lacking = owners.count - self.listed;
        self.costs.try_reserve(owners.count.saturating_sub(self.costs.len()))?;
        self.costs.resize(owners.count, None);
        if let (Some(first), None) = (self.costs.iter().position(Option::is_none), default) {
            return Err(self
                .quantity
                .lacking(Name::quoted(owners.names.get(first as u32)), lacking));
        }
        for cost in &mut self.costs {
            *cost = cost.or(default.map(Decimal::from));
        }
        self.in_units()
    }

    /// Costs keep as many decimals as their sum has room for.
    fn in_units(self) -> Result<Units, Error> {
        let mut costs: Vec<Decimal> = self.costs.into_iter().flatten().collect();
        let finest = |costs: &[Decimal]| {
            costs.iter().map(|cost| (-cost.exponent).max(0) as u32).max().unwrap_or(0)
        };
        let fits = |costs: &[Decimal], decimals: u32| {
            decimals <= DIGITS
                && costs.iter().fold(0u128, |sum, cost| sum.saturating_add(cost.rounded(decimals)))
                    < 10u128.pow(DIGITS)
        };
        let is_exact = !costs.iter().any(|cost| cost.is_cut) && fits(&costs, finest(&costs));
        if !is_exact {
            costs.iter_mut().for_each(|cost| *cost = cost.shortened());
        }
        let decimals = (0..=finest(&costs).min(DIGITS))
            .rfind(|&decimals| fits(&costs, decimals))
            .ok_or_else(|| overflow(self.quantity))?;
        let mut multiples: Vec<usize> =
            costs.iter().map(|cost| cost.rounded(decimals) as usize).collect();
        if decimals < finest(&costs) && multiples.iter().all(|&cost| cost < LEAST_ROUNDED) {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!(
                    "all {}s are so small that {DIGITS} decimals do not tell them apart; scale them",
                    self.quantity.noun()
                ),
            ));
        }
        let unit = multiples.iter().fold(0, |unit, &cost| common_divisor(cost, unit)).max(1);
        multiples.iter_mut().for_each(|cost| *cost /= unit);
        Ok(Units {
            unit: Cost::new(unit as u64, decimals),
            multiples,
            rounded_decimals: (!is_exact).then_some(decimals),
        })
    }
}

fn common_divisor(first: usize, second: usize) -> usize {
    if second == 0 { first } else { common_divisor(second, first % second) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_number_is_read_exactly() {
        for (text, value) in [
            ("007", "7"),
            ("+1.500", "1.5"),
            (".25", "0.25"),
            ("3.", "3"),
            ("1e3", "1000"),
            ("25E-4", "0.0025"),
            ("-0.0", "0"),
            ("0e999", "0"),
            ("1.000000000000000000e+00", "1"),
        ] {
            assert_eq!(text.parse::<Cost>().unwrap().to_string(), value);
        }
        for text in [
            "",
            ".",
            "-1",
            "1e",
            "e1",
            "NaN",
            "inf",
            "1,5",
            "1 2",
            "1e18",
            "1e-19",
            "99999999999999999999999",
        ] {
            assert!(text.parse::<Cost>().is_err(), "{text}");
        }
    }
}
