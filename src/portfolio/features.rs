//! Cheap facts about a component, which say what engines suit it.

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::bounds::packing::Packing;
use crate::cover::partial::{Front, FrontRow, Limit};
use crate::cover::{BallGrower, Id, Instance, Set, has_clique_rows, size};
use crate::geometry::Space;
use crate::heuristics::{heat_bath, slides};

/// The sets of the balls that are sampled. A component with fewer is small.
const BALL_SETS: usize = 2000;
/// Below this share of boundary in a ball, a component has geometry.
const LOCAL_BOUNDARY: f64 = 0.35;
/// The mean row on the shorter side of a compact component is at least this long.
const COMPACT_ROW: usize = 8;
/// For a partial cover, it is its mean set that has at least so many elements.
const COMPACT_SET: usize = 16;
/// A set this many times the mean size is a hub.
const HUB_FACTOR: f64 = 50.0;
/// The mean set of a wide component has at least so many elements, and at most this fraction of all.
const WIDE_SET: usize = 8;
const WIDE_DIVISOR: usize = 6;
/// It differs from its near twins by less than this share of their sizes together.
const TWIN_DISTANCE: f64 = 0.45;
/// Where pairs are not stored, a place counts as so many entries in the division of work.
const ENTRIES_PER_PLACE: usize = 4;
/// A component is a formula if its pairs make up this share of the first cover.
pub(crate) const FORMULA_SHARE: f64 = 0.9;

/// The kinds of component that call for different treatment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Structure {
    /// Nearly all sets are in pairs, of which a good cover mostly takes one.
    Formula,
    /// Most elements have two sets.
    VertexCover,
    /// Its sets are wide and have near twins, as on a map.
    Wide,
    /// It is small, and has no geometry.
    Compact,
    /// It has geometry, or is sparse and small.
    Local,
    Hubs,
    Expander,
}

pub(crate) struct Features {
    pub sets: usize,
    pub elements: usize,
    pub entries: usize,
    pub largest_set: usize,
    pub is_unit: bool,
    pub has_demands: bool,
    /// Whether its conflicts, if it has any, become the rows of cliques.
    pub has_clique_rows: bool,
    /// Of a set in the first cover, and at least 1.
    pub mean_cost: f64,
    pub structure: Structure,
}

impl Features {
    pub fn new(instance: &Instance, cover: &[bool], structure: Structure) -> Self {
        Self {
            sets: instance.set_count(),
            elements: instance.element_count(),
            entries: instance.entries(),
            largest_set: instance.largest_set(),
            is_unit: instance.is_unit(),
            has_demands: instance.has_demands(),
            has_clique_rows: has_clique_rows(instance),
            mean_cost: (instance.cost_of(cover) as f64 / size(cover) as f64).max(1.0),
            structure,
        }
    }

    /// For so many members that have this value together.
    pub fn of_space(space: &Space, value: usize, members: usize) -> Self {
        Self {
            sets: space.sites.len(),
            elements: space.places.len(),
            entries: ENTRIES_PER_PLACE * space.places.len(),
            largest_set: space.places.len(),
            is_unit: space.is_unit,
            has_demands: space.largest_demand > 1,
            has_clique_rows: true,
            mean_cost: (value as f64 / members.max(1) as f64).max(1.0),
            structure: if space.is_network() { Structure::Local } else { Structure::Wide },
        }
    }

    /// Under a budget, a gain counts against the mean weight of a set.
    pub fn of_partial(front: &Front, structure: Structure) -> Self {
        let FrontRow { limit, best, .. } = &front.rows()[front.rows().len() / 2];
        let value = match limit {
            Limit::Cost(_) => front.partial.total - best.missed,
            Limit::Missed(_) => best.cost,
        };
        let mean_cost = (value as f64 / best.sets.len().max(1) as f64).max(1.0);
        Self { mean_cost, ..Self::new(&front.partial.instance, &[], structure) }
    }
}

impl Structure {
    pub fn of_partial(instance: &Instance, rng: &mut Rng, meter: &mut Meter) -> Self {
        let has_large_sets = instance.entries() >= COMPACT_SET * instance.set_count();
        if has_near_twins(instance, rng, meter) {
            Self::Wide
        } else if has_large_sets && instance.set_count() <= heat_bath::MOST_SETS {
            Self::Compact
        } else {
            Self::Local
        }
    }

    pub fn of_cover(
        instance: &Instance,
        packing: &Packing,
        cover: &[bool],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Self {
        const SAMPLES: usize = 4;
        let sets = instance.set_count();
        let elements = instance.element_count();
        let entries = instance.entries();
        let mut balls = BallGrower::new(instance);
        let mut boundary = 0.0;
        for _ in 0..SAMPLES {
            boundary += balls.grow(instance, Set::at(rng.below(sets)), BALL_SETS.min(sets / 4))
                / SAMPLES as f64;
            meter.spend(balls.work);
        }
        let has_geometry = boundary < LOCAL_BOUNDARY;
        let side = sets.min(elements);
        if packing.pairs as f64 >= FORMULA_SHARE * size(cover) as f64 {
            Structure::Formula
        } else if 5 * instance.pair_elements() > 4 * elements && !has_geometry {
            Structure::VertexCover
        } else if has_near_twins(instance, rng, meter) {
            Structure::Wide
        } else if side < BALL_SETS && entries >= COMPACT_ROW * side && !has_geometry {
            Structure::Compact
        } else if has_geometry || sets < BALL_SETS {
            Structure::Local
        } else if (instance.largest_set() * sets) as f64 > HUB_FACTOR * entries as f64 {
            Structure::Hubs
        } else {
            Structure::Expander
        }
    }
}

/// Unlike the boundary of a ball, this shows geometry however wide the sets are.
fn has_near_twins(instance: &Instance, rng: &mut Rng, meter: &mut Meter) -> bool {
    const SAMPLES: usize = 32;
    let mean_set = instance.entries() / instance.set_count().max(1);
    if !(WIDE_SET..=instance.element_count() / WIDE_DIVISOR).contains(&mean_set)
        || instance.set_count() > slides::MOST_SETS
    {
        return false;
    }
    let mut scratch = (vec![0; instance.set_count()], vec![false; instance.element_count()]);
    let sampled = (0..SAMPLES).map(|_| {
        twin_distance(instance, Set::at(rng.below(instance.set_count())), &mut scratch, meter)
    });
    sampled.sum::<f64>() < TWIN_DISTANCE * SAMPLES as f64
}

/// The share of their elements in which a set differs from one of its nearest twins. The scratch space is
/// clear between calls.
fn twin_distance(
    instance: &Instance,
    set: Set,
    (hits, is_held): &mut (Vec<u8>, Vec<bool>),
    meter: &mut Meter,
) -> f64 {
    // The elements whose sets are counted, the sets of each, the candidates that are then compared, and the twin.
    const ELEMENTS: usize = 24;
    const LONGEST_ROW: usize = 2000;
    const CANDIDATES: usize = 24;
    const RANK: usize = 4;
    let own = instance.elements_of(set);
    let mut found = Vec::new();
    let samples = own.iter().step_by(own.len().div_ceil(ELEMENTS).max(1));
    for &other in samples
        .clone()
        .flat_map(|&element| instance.sets_of(element).iter().take(LONGEST_ROW))
        .filter(|&&other| other != set)
    {
        found.extend((hits[other] == 0).then_some(other));
        hits[other] += 1;
    }
    let sizes = |other: Set| own.len() + instance.elements_of(other).len();
    let estimate = |other: Set| {
        let shared = usize::from(std::mem::take(&mut hits[other])) * own.len() / samples.len();
        (sizes(other).saturating_sub(2 * shared), other)
    };
    let mut nearest: Vec<_> = found.into_iter().map(estimate).collect();
    meter.spend((40 * nearest.len() + CANDIDATES * own.len()) as u64);
    nearest.sort_unstable();
    nearest.truncate(CANDIDATES);
    own.iter().for_each(|&element| is_held[element] = true);
    for (apart, other) in &mut nearest {
        *apart = sizes(*other)
            - 2 * instance.elements_of(*other).iter().filter(|&&element| is_held[element]).count();
    }
    own.iter().for_each(|&element| is_held[element] = false);
    nearest.sort_unstable();
    nearest
        .get(RANK.min(nearest.len() / 2))
        .map_or(1.0, |&(apart, twin)| apart as f64 / sizes(twin) as f64)
}
