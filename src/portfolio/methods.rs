//! The methods that accept each kind of component. A new engine is a file in `heuristics`, a row here, and a prior in
//! the [`priors`]. A new prover is a file in [`provers`](super::provers), and a row here.

use super::features::{Features, Structure};
use super::priced::Priced;
use super::provers::{
    Prover, bitset, branching, elimination, lagrangian, lp, oll, plain_cover, separators, simplex,
    vertex_cover,
};
use super::{priors, wide};
use crate::cover::connected::ConnectedSet;
use crate::cover::partial::Front;
use crate::cover::{Incumbent, Instance};
use crate::geometry::{Centres, Medians, WideCover, WidePartial};
use crate::heuristics::belief::Restarts;
use crate::heuristics::engine::{Engine, TimeSlice};
use crate::heuristics::independent::IndependentAnnealing;
use crate::heuristics::median::Swaps;
use crate::heuristics::orbits::OrbitSearch;
use crate::heuristics::pairs::PairSearch;
use crate::heuristics::partial::{Coolings, HeatBath, OnRows};
use crate::heuristics::regions::Regions;
use crate::heuristics::slides::wide::WideSlides;
use crate::heuristics::slides::{self, Slides};
use crate::heuristics::tree::TreeEngine;
use crate::heuristics::weighting::epochs::Epochs;
use crate::heuristics::weighting::flips::Flips;
use crate::heuristics::weighting::ratios::Ratios;
use crate::heuristics::weighting::swaps::{COARSE, FINE, Weighting};
use crate::heuristics::weighting::tabu::Tabu;
use crate::model::outcome::Stage;

pub(super) struct Methods<B: 'static> {
    pub engines: &'static [EngineEntry<B>],
    /// How likely an engine is to suit a component. With 0 it never runs.
    pub prior: fn(Stage, &Features) -> f64,
    pub provers: &'static [ProverEntry<B>],
}

/// Sets an engine up, in its first time slice. `None` if it cannot run, or the run ends first.
type Start<B> = fn(&Features, &mut TimeSlice<B>) -> Option<Box<dyn Engine<B>>>;
/// It must be cheap: what takes work waits for the first time slice.
type New<B> = fn(&Instance, &Features) -> Box<dyn Prover<B>>;

pub(super) struct EngineEntry<B> {
    pub stage: Stage,
    pub start: Start<B>,
}

pub(super) struct ProverEntry<B> {
    pub stage: Stage,
    pub threads: Threads,
    pub new: New<B>,
}

/// How a prover uses threads.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Threads {
    One,
    /// Some copies of it work side by side.
    Few,
    /// Each thread may have a copy.
    All,
    /// It runs a driver of its own, which gets all threads for a time slice.
    Nested,
}

const fn engine<B>(stage: Stage, start: Start<B>) -> EngineEntry<B> {
    EngineEntry { stage, start }
}

const fn prover<B>(stage: Stage, threads: Threads, new: New<B>) -> ProverEntry<B> {
    ProverEntry { stage, threads, new }
}

const SLIDES: EngineEntry<Incumbent> = engine(Stage::Slides, |features, slice| {
    if features.sets > slides::MOST_SETS {
        return None;
    }
    Some(Box::new(Slides::new(slice.instance, slice.best.selection(), slice.mean_cost)))
});
const REGIONS: EngineEntry<Incumbent> =
    engine(Stage::Regions, |_, slice| Some(Box::new(Regions::new(slice.instance))));
const RATIOS: EngineEntry<Incumbent> =
    engine(Stage::Ratios, |_, slice| Some(Box::new(Ratios::new(slice.instance, slice.best, None))));
const PRICED: EngineEntry<Incumbent> =
    engine(Stage::Priced, |_, slice| Some(Box::new(Priced::new(slice))));
const SYMMETRY: EngineEntry<Incumbent> =
    engine(Stage::Symmetry, |_, slice| Some(Box::new(OrbitSearch::new(slice))));
const RELAXATION: ProverEntry<Incumbent> =
    prover(Stage::Bound, Threads::One, |instance, features| {
        Box::new(lp::Bound::new(instance, features))
    });
const ELIMINATION: ProverEntry<Incumbent> =
    prover(Stage::Elimination, Threads::One, |instance, _| {
        Box::new(elimination::Elimination::new(instance))
    });
const CORES: ProverEntry<Incumbent> =
    prover(Stage::Cores, Threads::Few, |_, _| Box::<oll::OllProver>::default());
const SIMPLEX: ProverEntry<Incumbent> =
    prover(Stage::Simplex, Threads::One, |_, _| Box::<simplex::CoverSimplex>::default());

pub(super) static COVER: Methods<Incumbent> = Methods {
    engines: &[
        engine(Stage::Weighting, |features, slice| {
            // Among hubs the fine search finds smaller covers; elsewhere the coarse one is faster.
            let style = if features.structure == Structure::Hubs { FINE } else { COARSE };
            slice.meter.spend(3 * slice.instance.entries() as u64);
            Some(Box::new(Weighting::new(slice.instance, slice.best, style)))
        }),
        REGIONS,
        engine(Stage::Belief, |_, _| Some(Box::new(Restarts::default()))),
        engine(Stage::Tabu, |_, slice| Some(Box::new(Epochs::<Tabu>::new(slice)))),
        engine(Stage::Pairs, |_, slice| Some(Box::new(PairSearch::new(slice)?))),
        engine(Stage::Flips, |_, slice| Some(Box::new(Epochs::<Flips>::new(slice)))),
        RATIOS,
        PRICED,
        SLIDES,
        SYMMETRY,
    ],
    prior: priors::of_cover,
    provers: &[
        RELAXATION,
        ELIMINATION,
        prover(Stage::Branching, Threads::One, |_, _| Box::new(branching::Branching::new())),
        CORES,
        prover(Stage::Dense, Threads::All, |_, _| Box::<bitset::BitsetProver>::default()),
        prover(Stage::VertexCover, Threads::All, |instance, _| {
            Box::new(vertex_cover::VertexCoverProver::new(instance))
        }),
    ],
};

/// For a cover with demands.
pub(super) static MULTICOVER: Methods<Incumbent> = Methods {
    engines: &[SLIDES, SYMMETRY, PRICED],
    prior: priors::of_multicover,
    provers: &[
        RELAXATION,
        SIMPLEX,
        prover(Stage::PlainCover, Threads::Nested, |instance, _| {
            Box::new(plain_cover::PlainRows::new(instance))
        }),
    ],
};

/// For a cover in which a set may meet a demand alone.
pub(super) static EXEMPTING: Methods<Incumbent> =
    Methods { engines: &[SLIDES, PRICED], ..MULTICOVER };

/// For a cover with conflicts.
pub(super) static INDEPENDENT: Methods<Incumbent> = Methods {
    engines: &[
        engine(Stage::Independent, |_, slice| {
            Some(Box::new(IndependentAnnealing::new(
                slice.instance,
                slice.best.selection(),
                slice.mean_cost,
            )))
        }),
        REGIONS,
        RATIOS,
        PRICED,
    ],
    prior: priors::of_independent_cover,
    provers: &[RELAXATION, ELIMINATION, SIMPLEX, CORES],
};

const COOLINGS: EngineEntry<Front> = engine(Stage::Slides, |features, slice| {
    if features.sets > slides::MOST_SETS {
        return None;
    }
    Some(Box::new(OnRows::new(Coolings::new(&slice.best.partial))))
});
const HEAT_BATH: EngineEntry<Front> =
    engine(Stage::HeatBath, |_, _| Some(Box::new(OnRows::new(HeatBath))));

/// The rows of a curve start from their neighbours, which is cheaper than a dive for each.
pub(super) static CURVE: Methods<Front> = Methods { engines: &[COOLINGS, HEAT_BATH], ..PARTIAL };

pub(super) static PARTIAL: Methods<Front> = Methods {
    engines: &[
        COOLINGS,
        HEAT_BATH,
        engine(Stage::Priced, |_, slice| Some(Box::new(Priced::new(slice)))),
    ],
    prior: priors::of_partial_cover,
    provers: &[
        prover(Stage::PlainCover, Threads::Nested, |_, _| {
            Box::<plain_cover::WholeCover>::default()
        }),
        prover(Stage::Lagrangian, Threads::Nested, |_, _| {
            Box::<lagrangian::LagrangianProver>::default()
        }),
        prover(Stage::Bound, Threads::One, |_, _| Box::<lp::PartialBound>::default()),
        prover(Stage::Simplex, Threads::One, |_, _| Box::<simplex::PartialSimplex>::default()),
    ],
};

pub(super) static CONNECTED: Methods<ConnectedSet> = Methods {
    engines: &[engine(Stage::Tree, |_, _| Some(Box::<TreeEngine>::default()))],
    prior: priors::alone,
    provers: &[prover(Stage::Separators, Threads::Nested, |_, _| {
        Box::<separators::SeparatorProver>::default()
    })],
};

pub(super) static WIDE_COVER: Methods<WideCover> = Methods {
    engines: &[
        engine(Stage::Slides, |_, slice| Some(Box::new(WideSlides::new(slice.best, slice.rng)))),
        engine(Stage::Priced, |_, _| Some(Box::<wide::PricedSearch>::default())),
    ],
    prior: priors::of_wide_cover,
    provers: &[
        prover(Stage::Rows, Threads::One, |_, _| Box::<wide::RowGeneration>::default()),
        prover(Stage::Bound, Threads::One, |_, _| Box::<wide::CoverBound>::default()),
    ],
};

pub(super) static WIDE_PARTIAL: Methods<WidePartial> = Methods {
    engines: &[engine(Stage::Columns, |_, slice| {
        Some(Box::new(wide::ColumnSearch::new(slice.best)))
    })],
    prior: priors::alone,
    provers: &[
        prover(Stage::PlainCover, Threads::Nested, |_, _| Box::<wide::WideWholeCover>::default()),
        prover(Stage::Bound, Threads::One, |_, _| Box::<wide::CoverageBound>::default()),
    ],
};

pub(super) static CENTRES: Methods<Centres> = Methods {
    engines: &[engine(Stage::Descent, |_, _| Some(Box::<wide::Descent>::default()))],
    prior: priors::alone,
    provers: &[
        prover(Stage::Bound, Threads::One, |_, _| Box::<wide::Bisection>::default()),
        prover(Stage::Refutation, Threads::One, |_, _| Box::<wide::Proof>::default()),
    ],
};

const SWAPS: EngineEntry<Medians> = engine(Stage::Median, |_, _| Some(Box::<Swaps>::default()));

pub(super) static MEDIANS: Methods<Medians> = Methods {
    engines: &[SWAPS],
    prior: priors::alone,
    provers: &[prover(Stage::Lagrangian, Threads::One, |_, _| {
        Box::<wide::MedianProver>::default()
    })],
};

/// For the mean distance as a second aim, of which no optimum is claimed.
pub(super) static SECOND_AIM: Methods<Medians> =
    Methods { engines: &[SWAPS], prior: priors::alone, provers: &[] };
