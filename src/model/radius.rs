//! What turns distances or scores into coverage.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};
use crate::base::setting::{Argument, Setting};
use crate::base::words::{shown, significant};
use crate::geometry::Length;

/// Each unit with its metres. The longer names come first, as `m` ends `km`.
const UNITS: [(&str, f64); 3] = [("km", 1000.0), ("mi", 1609.344), ("m", 1.0)];
/// A distance that passes the radius by this share is a rounding error, and counts as equal to it.
const ROUNDING: f64 = 1e-12;

/// How far a set reaches. For latitudes and longitudes it has a unit, and else it is in that of the input.
///
/// ```
/// let radius: domset::Radius = "25km".parse()?;
/// assert_eq!(radius.to_string(), "25km");
/// # Ok::<(), domset::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Radius {
    pub(crate) value: f64,
    pub(crate) unit: Option<(&'static str, f64)>,
}

impl Radius {
    pub(crate) const METRES: Option<(&'static str, f64)> = Some(UNITS[2]);

    /// The longest length that counts as `length`.
    pub(crate) fn with_rounding(length: f64) -> f64 {
        (length * (1.0 + ROUNDING)).min(f64::MAX)
    }

    fn admits(self, distance: f64) -> bool {
        distance <= Self::with_rounding(self.value)
    }

    /// For coordinates that are metres in a plane.
    pub(crate) fn in_metres(self) -> Self {
        let metres = self.value * self.unit.map_or(1.0, |(_, metres)| metres);
        Self { value: metres.min(f64::MAX), unit: None }
    }

    /// To the ten digits of the least radius.
    pub(crate) fn rounded_up(self) -> Self {
        let length = Length::of(self.value);
        if length == Length::INFINITE { self } else { Self { value: length.distance(), ..self } }
    }

    /// The least radius of six digits that admits `distance`, in the same unit.
    pub(crate) fn enough_for(self, distance: f64) -> Self {
        let rounded = |value: f64| Self { value: significant(value, 6), ..self };
        let step = 10f64.powf(distance.log10().floor() - 5.0);
        if rounded(distance).admits(distance) {
            rounded(distance)
        } else {
            rounded(distance + step / 2.0)
        }
    }
}

impl FromStr for Radius {
    type Err = Error;

    /// Reads a number, perhaps followed by `m`, `km` or `mi`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_ascii_lowercase();
        let unit = UNITS.into_iter().find(|(name, _)| lower.ends_with(name));
        match lower[..lower.len() - unit.map_or(0, |(name, _)| name.len())].trim().parse::<f64>() {
            Ok(value) if value >= 0.0 && value.is_finite() => Ok(Self { value: value.abs(), unit }),
            _ => Err(Error::new(
                ErrorKind::Malformed,
                format!(
                    "{} is no radius; expected a number such as 12.5, for latitudes and longitudes with m, km or mi",
                    shown(text.as_bytes())
                ),
            )),
        }
    }
}

impl fmt::Display for Radius {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.value, self.unit.map_or("", |(name, _)| name))
    }
}

impl From<Radius> for Argument {
    fn from(radius: Radius) -> Self {
        if radius.unit.is_some() { Self::Text(radius.to_string()) } else { Self::number(radius) }
    }
}

/// What the value of a pair is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ValueKind {
    Distance,
    Score,
}

impl ValueKind {
    /// That of its threshold.
    pub fn setting(self) -> Setting {
        if self == Self::Distance { Setting::Radius } else { Setting::AtLeast }
    }

    pub fn noun(self) -> &'static str {
        if self == Self::Distance { "distance" } else { "score" }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Threshold {
    Radius(Radius),
    /// Every distance counts, until the least radius is known.
    Open,
    AtLeast(f64),
}

impl Threshold {
    pub fn admits(self, value: f64) -> bool {
        match self {
            Self::Radius(radius) => radius.admits(value),
            Self::Open => value.is_finite(),
            Self::AtLeast(least) => value >= least,
        }
    }

    pub fn value_kind(self) -> ValueKind {
        if matches!(self, Self::AtLeast(_)) { ValueKind::Score } else { ValueKind::Distance }
    }

    pub fn is_open(self) -> bool {
        matches!(self, Self::Open)
    }

    pub fn has_unit(self) -> bool {
        matches!(self, Self::Radius(Radius { unit: Some(_), .. }))
    }
}
