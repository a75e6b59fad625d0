//! Cheap facts about a component, which say what engines suit it.

use crate::base::budget::Budget;
use crate::base::rng::Rng;
use crate::bounds::packing::Packing;
use crate::cover::{Balls, Instance, Set, size};

/// The sets of the balls that are sampled. A component with fewer is small.
const BALL_SETS: usize = 2000;
/// Below this share of boundary in a ball, a component has geometry.
const LOCAL_BOUNDARY: f64 = 0.35;
/// The mean row on the shorter side of a compact component is at least this long.
const COMPACT_ROW: usize = 8;
/// A set this many times the mean size is a hub.
const HUB_FACTOR: f64 = 50.0;
/// A component is a formula if its pairs make up this share of the first cover.
pub(crate) const FORMULA_SHARE: f64 = 0.9;

/// The shapes that call for different treatment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Nearly all sets are in pairs, of which a good cover mostly takes one.
    Formula,
    VertexCover,
    /// It is small, and has no geometry.
    Compact,
    /// It has geometry, or is sparse and small.
    Local,
    Hubs,
    Expander,
}

/// Cheap facts about a component.
pub(crate) struct Shape {
    pub sets: usize,
    pub entries: usize,
    pub largest_set: usize,
    /// The share of a ball of [`BALL_SETS`] sets that is on its boundary.
    boundary: f64,
    /// The share of the elements that have just two sets, as in vertex cover.
    pairs: f64,
    /// The matched pairs, as a share of the first cover.
    pub matched: f64,
    pub elements: usize,
    pub is_unit: bool,
    /// Of a set in the first cover, and at least 1.
    pub mean_cost: f64,
}

impl Shape {
    pub fn of(
        instance: &Instance,
        packing: &Packing,
        cover: &[bool],
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Self {
        const SAMPLES: usize = 4;
        let (sets, mut balls) = (instance.set_count(), Balls::new(instance));
        let mut boundary = 0.0;
        for _ in 0..SAMPLES {
            let size = BALL_SETS.min(sets / 4);
            boundary += balls.grow(instance, rng.below(sets) as Set, size) / SAMPLES as f64;
            budget.spend(balls.work);
        }
        let pairs = instance.pair_elements();
        let pairs = pairs as f64 / instance.element_count() as f64;
        Self {
            sets,
            entries: instance.entries(),
            largest_set: instance.largest_set(),
            boundary,
            pairs,
            matched: packing.pairs as f64 / size(cover) as f64,
            is_unit: instance.is_unit(),
            mean_cost: (instance.cost_of(cover) as f64 / size(cover) as f64).max(1.0),
            elements: instance.element_count(),
        }
    }

    pub fn mean_set(&self) -> f64 {
        self.entries as f64 / self.sets as f64
    }

    fn is_compact(&self) -> bool {
        let side = self.sets.min(self.elements);
        side < BALL_SETS && self.boundary >= LOCAL_BOUNDARY && self.entries >= COMPACT_ROW * side
    }

    pub fn kind(&self) -> Kind {
        if self.matched >= FORMULA_SHARE {
            Kind::Formula
        } else if self.pairs > 0.8 && self.boundary >= LOCAL_BOUNDARY {
            Kind::VertexCover
        } else if self.is_compact() {
            Kind::Compact
        } else if self.boundary < LOCAL_BOUNDARY || self.sets < BALL_SETS {
            Kind::Local
        } else if self.largest_set as f64 > HUB_FACTOR * self.mean_set() {
            Kind::Hubs
        } else {
            Kind::Expander
        }
    }
}
