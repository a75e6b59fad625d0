//! The table of engines. A new engine is a file in `heuristics`, a row here, and a prior in the
//! [`policy`](super::policy).

use super::features::{Features, Structure};
use crate::heuristics::annealing::SoftAnnealing;
use crate::heuristics::belief::Belief;
use crate::heuristics::engine::{Engine, TimeSlice};
use crate::heuristics::pairs::Pairs;
use crate::heuristics::priced::Priced;
use crate::heuristics::regions::Regions;
use crate::heuristics::restarts::Restarts;
use crate::heuristics::slides::Slides;
use crate::heuristics::weighting::epochs::Epochs;
use crate::heuristics::weighting::flips::Flips;
use crate::heuristics::weighting::ratios::Ratios;
use crate::heuristics::weighting::swaps::{COARSE, FINE, Weighting};
use crate::heuristics::weighting::tabu::Tabu;
use crate::model::outcome::Stage;

/// Sets an engine up, in its first time slice. `None` if the run ends first.
type Start = fn(&Features, &mut TimeSlice) -> Option<Box<dyn Engine>>;

pub(super) struct EngineEntry {
    pub stage: Stage,
    pub start: Start,
}

const fn entry(stage: Stage, start: Start) -> EngineEntry {
    EngineEntry { stage, start }
}

pub(super) const ENGINES: [EngineEntry; 10] = [
    entry(Stage::Weighting, |features, slice| {
        // Among hubs the fine search finds smaller covers; elsewhere the coarse one is faster.
        let style = if features.structure == Structure::Hubs { FINE } else { COARSE };
        slice.meter.spend(3 * slice.instance.entries() as u64);
        Some(Box::new(Weighting::new(slice.instance, slice.best, style)))
    }),
    entry(Stage::Regions, |_, slice| Some(Box::new(Regions::new(slice.instance)))),
    entry(Stage::Belief, |_, _| Some(Box::new(Restarts::<Belief>::new()))),
    entry(Stage::SoftAnnealing, |_, _| Some(Box::new(Restarts::<SoftAnnealing>::new()))),
    entry(Stage::Tabu, |_, slice| Some(Box::new(Epochs::<Tabu>::new(slice)))),
    entry(Stage::Pairs, |_, slice| Some(Box::new(Pairs::new(slice)?))),
    entry(Stage::Flips, |_, slice| Some(Box::new(Epochs::<Flips>::new(slice)))),
    entry(Stage::Ratios, |_, slice| Some(Box::new(Ratios::new(slice.instance, slice.best, None)))),
    entry(Stage::Priced, |_, slice| Some(Box::new(Priced::new(slice)))),
    entry(Stage::Slides, |_, slice| {
        Some(Box::new(Slides::new(slice.instance, slice.best.selection(), None, slice.mean_cost)))
    }),
];
