//! A distance as a whole number, so that the search for the least radius has a value and a bound like any other.

/// The lengths from one power of ten to the next, which gives each ten digits.
const PER_DECADE: usize = 9_000_000_000;
const DIGITS: i32 = 10;
/// A length has at most so many decimals, and is at most ten to this power.
const MOST_DECIMALS: i32 = 18;
/// A distance that passes a length by this share is a rounding error.
const ROUNDING: f64 = 5e-13;

/// A distance that is rounded up to ten digits. It is held as its rank among all such.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Length(pub usize);

impl Length {
    pub const INFINITE: Self =
        Self((2 * MOST_DECIMALS - DIGITS + 1) as usize * PER_DECADE + PER_DECADE / 9 + 1);

    pub fn of(distance: f64) -> Self {
        let distance = distance * (1.0 - ROUNDING);
        let exponent = (distance.log10().floor() - f64::from(DIGITS - 1))
            .clamp(-f64::from(MOST_DECIMALS), f64::from(MOST_DECIMALS));
        let digits = (distance / 10f64.powi(exponent as i32)).ceil() as usize;
        let decades = (exponent as i32 + MOST_DECIMALS) as usize;
        Self(digits.saturating_add(decades * PER_DECADE)).min(Self::INFINITE)
    }

    /// Its digits, and the power of ten that they are multiplied by.
    pub fn decimal(self) -> (u64, i32) {
        let decades = self.0.saturating_sub(PER_DECADE / 9) / PER_DECADE;
        ((self.0 - decades * PER_DECADE) as u64, decades as i32 - MOST_DECIMALS)
    }

    pub fn distance(self) -> f64 {
        let (digits, exponent) = self.decimal();
        format!("{digits}e{exponent}").parse().expect("it is written as a number")
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// It must not be zero.
    pub fn previous(self) -> Self {
        Self(self.0 - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_is_the_next_number_of_ten_digits_but_for_rounding_errors() {
        for (distance, rounded) in [
            (0.0, 0.0),
            (0.1 + 0.2, 0.3),
            (1000.0, 1000.0),
            (999.999_999_99, 1000.0),
            (1_000.000_000_01, 1_000.000_001),
            (2f64.sqrt(), 1.414_213_563),
            (1e-30, 1e-18),
            (1e18, 1e18),
        ] {
            let length = Length::of(distance);
            assert_eq!(length.distance(), rounded);
            assert!(Length::of(rounded) == length && length.next().distance() > rounded);
        }
        assert_eq!(Length::of(1e18).next(), Length::INFINITE);
        assert_eq!([1e19, 1e300, f64::INFINITY].map(Length::of), [Length::INFINITE; 3]);
    }
}
