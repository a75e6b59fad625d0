//! How likely each engine is to suit a component. With a prior of 0 it never runs.

use super::features::{Features, Structure};
use super::policy::LEAST_PATIENCE;
use crate::heuristics::engine::{Feedback, SymmetryRecord};
use crate::heuristics::{heat_bath, orbits};
use crate::model::outcome::Stage;

/// The priors of an engine that suits a component, of a runner-up, and of one that is unlikely to.
pub(super) const BEST: f64 = 4.0;
const NEXT: f64 = 0.3;
const LOW: f64 = 0.04;

/// A step of the tabu search looks at every member, which is too slow for more sets than this.
const TABU_SETS: usize = 5000;
/// Beyond this many sets, a search of the whole gains nothing beside that of its regions.
const MODERATE_SETS: usize = 30_000;
/// Under conflicts, the relaxation has too few rounds beyond so many.
const RELAXED_SETS: usize = 100_000;
/// Below this mean size of wide sets, the weighting search of a region is still quick.
const NARROW_SET: usize = 36;
/// Under conflicts, a search of regions pays beyond so many sets.
const REGIONAL_SETS: usize = 6000;
/// With this many sets for each element, as in a pool of routes, reduced costs rule most of them out.
const POOL_FACTOR: usize = 8;
/// Beyond this many entries, a run of belief propagation does not end on the share of a runner-up.
const RUNNER_UP_ENTRIES: usize = 4_000_000;
/// The prior of the search for automorphisms. It keeps that search below 1% of the work.
const PROBING: f64 = 0.005;
/// Where the mean set has this share of the largest, symmetry is likely enough to be sought at once, up to these entries.
const REGULAR_SHARE: f64 = 0.95;
const REGULAR_ENTRIES: usize = 4_000_000;
/// From this mean orbit on, a group is more than the turns and flips of a board.
const LONG_ORBIT: usize = 13;
/// The prior of the symmetric search halves after about a second and this work for each entry without a gain.
const SYMMETRY_PATIENCE_PER_ENTRY: f64 = 5000.0;
/// While its own covers keep up with the incumbent, its prior and that patience are so many times as large.
const LEADER_FACTOR: f64 = 16.0;
/// They do so up to about this share, and one set.
const POLISH_SHARE: f64 = 0.03;
/// The factor on the prior of an engine with restarts, when its runs end below or well above the incumbent.
const PRIOR_FACTOR: f64 = 4.0;

/// The priors of an engine where a condition holds, for each [`Structure`] in its order.
struct PriorRow {
    engine: Stage,
    applies: fn(&Features) -> bool,
    priors: [f64; 7],
}

const fn row(engine: Stage, applies: fn(&Features) -> bool, priors: [f64; 7]) -> PriorRow {
    PriorRow { engine, applies, priors }
}

/// An engine gets the largest prior of its rows that apply.
#[rustfmt::skip]
const COVER: &[PriorRow] = &[
    //                                       Formula  VertexCover  Wide  Compact  Local  Hubs  Expander
    row(Stage::Weighting, is_unit,          [NEXT,    BEST,        0.15, NEXT,    0.02,  BEST, 0.15]),
    row(Stage::Weighting, is_moderate_unit, [0.0,     0.0,         0.0,  0.0,     0.15,  0.0,  0.0 ]),
    row(Stage::Regions,   always,           [0.0,     LOW,         NEXT, NEXT,    BEST,  LOW,  LOW ]),
    row(Stage::Regions,   has_narrow_sets,  [0.0,     0.0,         2.0,  0.0,     0.0,   0.0,  0.0 ]),
    row(Stage::Belief,    always,           [0.0,     LOW,         LOW,  LOW,     0.0,   LOW,  BEST]),
    row(Stage::Belief,    has_few_entries,  [0.0,     0.0,         0.0,  0.0,     LOW,   NEXT, 0.0 ]),
    row(Stage::Tabu,      is_unit,          [0.0,     0.0,         0.0,  BEST,    0.0,   0.0,  0.0 ]),
    row(Stage::Tabu,      is_small_unit,    [0.0,     NEXT,        0.0,  0.0,     1.0,   0.0,  NEXT]),
    row(Stage::Pairs,     is_unit,          [BEST,    0.0,         0.0,  0.0,     0.0,   0.0,  0.0 ]),
    row(Stage::Flips,     is_unit,          [BEST,    0.0,         0.0,  0.0,     0.0,   0.0,  0.0 ]),
    row(Stage::Ratios,    has_costs,        [NEXT,    BEST,        NEXT, NEXT,    NEXT,  BEST, NEXT]),
    row(Stage::Priced,    has_costs,        [1.0,     1.0,         0.0,  BEST,    1.0,   1.0,  0.0 ]),
    row(Stage::Priced,    is_pool,          [0.0,     0.0,         BEST, 0.0,     0.0,   0.0,  1.0 ]),
    row(Stage::Slides,    always,           [0.0,     0.0,         BEST, 0.0,     0.0,   0.0,  0.0 ]),
];

#[rustfmt::skip]
const MULTICOVER: &[PriorRow] = &[
    //                                       Formula  VertexCover  Wide  Compact  Local  Hubs  Expander
    row(Stage::Slides,    always,           [NEXT,    NEXT,        BEST, 0.0,     NEXT,  NEXT, NEXT]),
    row(Stage::Priced,    always,           [BEST,    BEST,        1.0,  BEST,    BEST,  BEST, BEST]),
];

#[rustfmt::skip]
const INDEPENDENT: &[PriorRow] = &[
    //                                        Formula  VertexCover  Wide  Compact  Local  Hubs  Expander
    row(Stage::Independent, always,          [BEST,    BEST,        1.0,  BEST,    BEST,  BEST, BEST]),
    row(Stage::Ratios,      always,          [0.0,     0.0,         1.0,  NEXT,    0.0,   0.0,  0.0 ]),
    row(Stage::Regions,     has_regions,     [12.0,    12.0,        BEST, 0.0,     12.0,  0.0,  0.0 ]),
    row(Stage::Priced,      has_tight_rows,  [BEST,    BEST,        BEST, 1.0,     BEST,  2.0,  2.0 ]),
];

#[rustfmt::skip]
const PARTIAL: &[PriorRow] = &[
    //                                       Formula  VertexCover  Wide  Compact  Local  Hubs  Expander
    row(Stage::Slides,    always,           [0.0,     0.0,         BEST, 0.08,    BEST,  0.0,  0.0 ]),
    row(Stage::HeatBath,  has_few_sets,     [0.0,     0.0,         0.0,  BEST,    2.0,   0.0,  0.0 ]),
    row(Stage::Priced,    always,           [0.0,     0.0,         1.0,  NEXT,    2.0,   0.0,  0.0 ]),
];

/// Where pairs are not stored, a network counts as local, and points as wide.
#[rustfmt::skip]
const WIDE: &[PriorRow] = &[
    //                                       Formula  VertexCover  Wide  Compact  Local  Hubs  Expander
    row(Stage::Slides,    always,           [0.0,     0.0,         BEST, 0.0,     NEXT,  0.0,  0.0 ]),
    row(Stage::Priced,    always,           [0.0,     0.0,         0.0,  0.0,     BEST,  0.0,  0.0 ]),
    row(Stage::Priced,    has_costs,        [0.0,     0.0,         2.0,  0.0,     0.0,   0.0,  0.0 ]),
];

fn always(_: &Features) -> bool {
    true
}

fn is_unit(features: &Features) -> bool {
    features.is_unit
}

fn has_costs(features: &Features) -> bool {
    !features.is_unit
}

fn is_small_unit(features: &Features) -> bool {
    features.is_unit && features.sets < TABU_SETS
}

fn is_moderate_unit(features: &Features) -> bool {
    features.is_unit && features.sets < MODERATE_SETS
}

fn has_narrow_sets(features: &Features) -> bool {
    features.entries < NARROW_SET * features.sets
}

fn has_few_sets(features: &Features) -> bool {
    features.sets <= heat_bath::MOST_SETS
}

fn has_few_entries(features: &Features) -> bool {
    features.entries < RUNNER_UP_ENTRIES
}

/// Whether its conflicts are few enough for a relaxation that says something, and its sets for many rounds.
fn has_tight_rows(features: &Features) -> bool {
    features.has_clique_rows && features.sets < RELAXED_SETS
}

fn has_regions(features: &Features) -> bool {
    !features.has_demands && features.sets > REGIONAL_SETS
}

fn is_pool(features: &Features) -> bool {
    !features.is_unit && features.sets > POOL_FACTOR * features.elements
}

fn look_up(table: &[PriorRow], engine: Stage, features: &Features) -> f64 {
    let rows = table.iter().filter(|row| row.engine == engine && (row.applies)(features));
    rows.map(|row| row.priors[features.structure as usize]).fold(0.0, f64::max)
}

pub(super) fn of_cover(engine: Stage, features: &Features) -> f64 {
    if engine == Stage::Symmetry {
        first_symmetry_prior(features)
    } else {
        look_up(COVER, engine, features)
    }
}

pub(super) fn of_multicover(engine: Stage, features: &Features) -> f64 {
    if engine == Stage::Symmetry {
        first_symmetry_prior(features)
    } else {
        look_up(MULTICOVER, engine, features)
    }
}

pub(super) fn of_independent_cover(engine: Stage, features: &Features) -> f64 {
    look_up(INDEPENDENT, engine, features)
}

pub(super) fn of_partial_cover(engine: Stage, features: &Features) -> f64 {
    look_up(PARTIAL, engine, features)
}

pub(super) fn of_wide_cover(engine: Stage, features: &Features) -> f64 {
    look_up(WIDE, engine, features)
}

/// For the only engine of its table.
pub(super) fn alone(_: Stage, _: &Features) -> f64 {
    BEST
}

/// Before it has sought automorphisms. Refinement rules most inputs out in a few passes, and wide sets sooner still.
fn first_symmetry_prior(features: &Features) -> f64 {
    let Features { sets, elements, entries, largest_set, .. } = *features;
    if sets + elements > orbits::MOST_POINTS || entries > orbits::MOST_ENTRIES {
        return 0.0;
    }
    let mean_set = entries as f64 / sets as f64;
    let is_regular = mean_set >= REGULAR_SHARE * largest_set as f64 && entries <= REGULAR_ENTRIES;
    if is_regular { NEXT } else { (PROBING * mean_set / 8.0).clamp(PROBING, NEXT) }
}

/// The prior of an engine after its feedback, while the incumbent has this cost.
pub(super) fn revised_prior(
    prior: f64,
    feedback: Feedback,
    cost: usize,
    features: &Features,
) -> f64 {
    let in_sets = |cost: usize| cost as f64 / features.mean_cost;
    match feedback {
        Feedback::RunsEnded(result) => prior_after_runs(prior, in_sets(result), in_sets(cost)),
        Feedback::Symmetry(record) => symmetry_prior(record, cost, features),
        Feedback::Useless => 0.0,
    }
}

/// An engine with restarts gains only at the end of a run. How near its last runs came to the
/// incumbent, both in sets of the mean cost, tells what a longer run may bring.
fn prior_after_runs(prior: f64, result: f64, incumbent: f64) -> f64 {
    if result < incumbent {
        (prior * PRIOR_FACTOR).min(BEST)
    } else if result > incumbent + 2.0 + (incumbent / 200.0).floor() {
        (prior / PRIOR_FACTOR).max(LOW / 2.0)
    } else {
        prior
    }
}

/// It rises with the size of the group and while the engine keeps up with the incumbent, and fades without gains.
fn symmetry_prior(record: SymmetryRecord, cost: usize, features: &Features) -> f64 {
    let by_group = match (record.orbit_length, features.structure) {
        (LONG_ORBIT.., _) => BEST,
        (_, Structure::Local | Structure::Formula) => 2.0 * PROBING,
        _ => NEXT,
    };
    let patience = LEAST_PATIENCE + SYMMETRY_PATIENCE_PER_ENTRY * features.entries as f64;
    let idleness = record.idle_work as f64 / patience;
    let lead = record.least_cost.map_or(0.0, |own| {
        let lag = (own as f64 - cost as f64 - features.mean_cost).max(0.0) / cost.max(1) as f64;
        (1.0 + lag / POLISH_SHARE).powi(-2)
    });
    let factor = 1.0 + (LEADER_FACTOR - 1.0) * lead;
    by_group * factor / (1.0 + idleness / factor)
}
