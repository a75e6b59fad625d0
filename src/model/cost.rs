//! Costs as exact decimals, and the whole numbers that the search uses in their place.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};
use crate::base::words::{natural, shown};

/// All costs of a graph, written without their decimal points, add up to less than 10 to this power.
const DIGITS: u32 = if usize::BITS < 64 { 8 } else { 18 };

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
            (digits, decimals) = (digits / 10, decimals - 1);
        }
        Self { digits, decimals }
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().expect("a cost is written as a number")
    }

    pub(crate) fn times(self, count: usize) -> Self {
        Self::new(self.digits * count as u64, self.decimals)
    }

    /// Its digits when written with `decimals`, which are at least its own.
    fn padded(self, decimals: u32) -> u128 {
        u128::from(self.digits) * 10u128.pow(decimals - self.decimals)
    }

    pub(crate) fn parse(word: &[u8]) -> Result<Self, Error> {
        let text = str::from_utf8(word).unwrap_or_default();
        let fail =
            |kind, why: &str| Err(Error::new(kind, format!("the cost {} {why}", shown(word))));
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        let (Some(_), Ok(exponent)) = (natural(all.as_bytes()), exponent.parse::<i16>()) else {
            return fail(ErrorKind::Malformed, "is not a number");
        };
        let significant = all.trim_end_matches('0');
        let Some(digits) = natural(significant.as_bytes()) else { return Ok(Self::default()) };
        if number.starts_with('-') {
            return fail(ErrorKind::Malformed, "is negative");
        }
        let power = i64::from(exponent) + whole.len() as i64 - significant.len() as i64;
        let factor = u32::try_from(power.max(0)).ok().and_then(|power| 10u64.checked_pow(power));
        match factor.and_then(|factor| digits.checked_mul(factor)) {
            Some(digits) if digits < 10u64.pow(DIGITS) && -power <= DIGITS.into() => {
                Ok(Self { digits, decimals: (-power).max(0) as u32 })
            }
            _ => fail(ErrorKind::TooLarge, &format!("has more than {DIGITS} digits; round it")),
        }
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
        Self::parse(text.as_bytes())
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
            (digits, decimals) = (digits.div_ceil(10), decimals - 1);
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

/// The costs of some vertices, whose sum is known to fit.
#[derive(Default)]
pub(crate) struct CostList {
    costs: Vec<Option<Cost>>,
    listed: usize,
    sum: u128,
    decimals: u32,
}

impl CostList {
    pub fn listed(&self) -> usize {
        self.listed
    }

    /// False if the vertex has another cost already.
    pub fn set(&mut self, vertex: u32, cost: Cost) -> Result<bool, Error> {
        let length = self.costs.len().max(vertex as usize + 1);
        self.costs.try_reserve(length - self.costs.len())?;
        self.costs.resize(length, None);
        if let Some(earlier) = self.costs[vertex as usize].replace(cost) {
            return Ok(earlier == cost);
        }
        self.listed += 1;
        self.add(cost).map(|()| true)
    }

    fn add(&mut self, cost: Cost) -> Result<(), Error> {
        let decimals = self.decimals.max(cost.decimals);
        self.sum = self.sum * 10u128.pow(decimals - self.decimals) + cost.padded(decimals);
        self.decimals = decimals;
        if self.sum >= 10u128.pow(DIGITS) {
            let cause = format!(
                "the sum of the costs would overflow: it has more than {DIGITS} digits, {decimals} of them decimals; round or scale them"
            );
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        Ok(())
    }

    /// The largest unit of which all costs are multiples, and those multiples. A vertex that is not
    /// listed costs 1.
    pub fn in_units(mut self, vertices: usize) -> Result<(Cost, Vec<usize>), Error> {
        self.add(Cost::from((vertices - self.listed) as u64))?;
        let cost = |vertex| self.costs.get(vertex).copied().flatten().unwrap_or(Cost::from(1));
        let mut costs: Vec<usize> =
            (0..vertices).map(|vertex| cost(vertex).padded(self.decimals) as usize).collect();
        let unit = costs.iter().fold(0, |unit, &cost| common_divisor(cost, unit)).max(1);
        costs.iter_mut().for_each(|cost| *cost /= unit);
        Ok((Cost::new(unit as u64, self.decimals), costs))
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
