//! What a run optimises, and how it stands.

use super::cost::Cost;

/// The quantity that a run optimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The number of vertices.
    Size,
    /// The sum of their costs.
    Cost,
    /// The weight that they cover, under a budget.
    CoveredWeight,
    /// How far the farthest element is from them, under a budget: in metres on the sphere, in steps in a graph without
    /// lengths, and else in the unit of the input. It is rounded up to ten digits.
    Radius,
    /// Their [mean distance](crate::Question::mean_distance), under a budget. Unit and digits are those of a radius.
    MeanDistance,
}

impl Measure {
    /// Its name in a chart or a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Cost => "cost",
            Self::CoveredWeight => "covered weight",
            Self::Radius => "radius",
            Self::MeanDistance => "mean distance",
        }
    }

    /// Whether it is a radius or a mean distance.
    pub fn is_length(self) -> bool {
        matches!(self, Self::Radius | Self::MeanDistance)
    }

    /// Whether more is better.
    pub fn is_maximised(self) -> bool {
        self == Self::CoveredWeight
    }
}

/// The value of the best set, and a bound that no valid set passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Objective {
    /// What the two are of.
    pub measure: Measure,
    /// That of the best set.
    pub value: Cost,
    /// No valid set is better than this.
    pub bound: Cost,
}

impl Objective {
    /// The most by which the value can be worse than the optimum.
    pub fn gap(&self) -> Cost {
        self.value.max(self.bound).saturating_sub(self.value.min(self.bound))
    }

    /// Whether the value is proved to be the best.
    pub fn is_optimal(&self) -> bool {
        self.value == self.bound
    }

    /// Whether its value is better than that of `other`.
    pub fn is_better_than(&self, other: &Self) -> bool {
        if self.measure.is_maximised() {
            self.value > other.value
        } else {
            self.value < other.value
        }
    }
}
