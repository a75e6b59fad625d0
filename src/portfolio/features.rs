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

/// The kinds of component that call for different treatment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Structure {
    /// Nearly all sets are in pairs, of which a good cover mostly takes one.
    Formula,
    /// Most elements have two sets.
    VertexCover,
    /// It is small, and has no geometry.
    Compact,
    /// It has geometry, or is sparse and small.
    Local,
    Hubs,
    Expander,
}

pub(crate) struct Features {
    pub sets: usize,
    pub entries: usize,
    pub largest_set: usize,
    pub is_unit: bool,
    /// Of a set in the first cover, and at least 1.
    pub mean_cost: f64,
    pub structure: Structure,
}

impl Features {
    pub fn of(
        instance: &Instance,
        packing: &Packing,
        cover: &[bool],
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Self {
        const SAMPLES: usize = 4;
        let (sets, elements, entries) =
            (instance.set_count(), instance.element_count(), instance.entries());
        let (mut balls, mut boundary) = (Balls::new(instance), 0.0);
        for _ in 0..SAMPLES {
            boundary += balls.grow(instance, rng.below(sets) as Set, BALL_SETS.min(sets / 4))
                / SAMPLES as f64;
            budget.spend(balls.work);
        }
        let (has_geometry, side, largest_set) =
            (boundary < LOCAL_BOUNDARY, sets.min(elements), instance.largest_set());
        let structure = if packing.pairs as f64 >= FORMULA_SHARE * size(cover) as f64 {
            Structure::Formula
        } else if 5 * instance.pair_elements() > 4 * elements && !has_geometry {
            Structure::VertexCover
        } else if side < BALL_SETS && entries >= COMPACT_ROW * side && !has_geometry {
            Structure::Compact
        } else if has_geometry || sets < BALL_SETS {
            Structure::Local
        } else if (largest_set * sets) as f64 > HUB_FACTOR * entries as f64 {
            Structure::Hubs
        } else {
            Structure::Expander
        };
        let mean_cost = (instance.cost_of(cover) as f64 / size(cover) as f64).max(1.0);
        Self { sets, entries, largest_set, is_unit: instance.is_unit(), mean_cost, structure }
    }
}
