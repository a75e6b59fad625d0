//! The table of engines. A new engine is a file and a row here.

use super::features::Kind::{Compact, Expander, Formula, Hubs, Local, VertexCover};
use super::features::Shape;
use crate::heuristics::annealing;
use crate::heuristics::annealing::SoftAnnealing;
use crate::heuristics::belief::Belief;
use crate::heuristics::engine::{Engine, Turn};
use crate::heuristics::pairs::Pairs;
use crate::heuristics::priced::Priced;
use crate::heuristics::regions::Regions;
use crate::heuristics::restarts::Runs;
use crate::heuristics::weighting::flips::Flips;
use crate::heuristics::weighting::ratios::Ratios;
use crate::heuristics::weighting::swaps::{COARSE, FINE, Weighting};
use crate::heuristics::weighting::tabu::Tabu;
use crate::model::outcome::Stage;

/// Imagined gains: of an engine that suits the shape, of a runner-up, and the floor.
pub(crate) const FAVOURITE: f64 = 4.0;
const SECOND: f64 = 0.3;
pub(crate) const FLOOR: f64 = 0.04;
pub(crate) const NEVER: f64 = 0.0;
/// A step of the tabu search looks at every member, which is too slow for more sets than this.
const TABU_SETS: usize = 5000;
/// Beyond this many entries, a run of belief propagation does not end on the share of a runner-up.
const SIDE_RUN_ENTRIES: usize = 4_000_000;

pub(crate) struct Row {
    pub stage: Stage,
    /// Whether it has a form for sets with costs.
    pub takes_costs: bool,
    /// Whether it gains only at the end of a run.
    pub gains_late: bool,
    /// Whether its copies divide one piece of work. Otherwise each searches on its own.
    pub divides: bool,
    /// The gains that the scheduler imagines it to have had on this shape.
    promise: fn(&Shape) -> f64,
    /// Sets it up, at its first turn. `None` if the budget ends first.
    pub start: fn(&Shape, &mut Turn) -> Option<Box<dyn Engine>>,
}

impl Row {
    pub fn promise_on(&self, shape: &Shape) -> f64 {
        if self.takes_costs || shape.is_unit { (self.promise)(shape) } else { NEVER }
    }
}

pub(crate) const ENGINES: [Row; 9] = [
    Row {
        stage: Stage::Weighting,
        takes_costs: false,
        gains_late: false,
        divides: false,
        promise: |shape| match shape.kind() {
            VertexCover | Hubs => FAVOURITE,
            Compact | Formula => SECOND,
            Local | Expander => SECOND / 2.0,
        },
        start: |shape, turn| {
            // Among hubs the fine search finds smaller covers; elsewhere the coarse one is faster.
            let style = if shape.kind() == Hubs { FINE } else { COARSE };
            turn.budget.spend(3 * turn.instance.entries() as u64);
            Some(Box::new(Weighting::new(turn.instance, turn.best, style)))
        },
    },
    Row {
        stage: Stage::Regions,
        takes_costs: true,
        gains_late: false,
        divides: true,
        promise: |shape| match shape.kind() {
            Local => FAVOURITE,
            Compact => SECOND,
            Formula => NEVER,
            _ => FLOOR,
        },
        start: |_, turn| Some(Box::new(Regions::new(turn.instance))),
    },
    Row {
        stage: Stage::Belief,
        takes_costs: true,
        gains_late: true,
        divides: true,
        promise: |shape| match shape.kind() {
            Expander => FAVOURITE,
            Hubs if shape.entries < SIDE_RUN_ENTRIES => SECOND,
            Formula => NEVER,
            _ => FLOOR,
        },
        start: |_, _| Some(Box::new(Runs::<Belief>::new())),
    },
    Row {
        stage: Stage::SoftAnnealing,
        takes_costs: false,
        gains_late: true,
        divides: true,
        promise: |shape| match shape.kind() {
            _ if shape.largest_set > annealing::LARGEST_SET => NEVER,
            Formula => NEVER,
            Expander => 2.0 * FLOOR,
            _ => FLOOR,
        },
        start: |_, _| Some(Box::new(Runs::<SoftAnnealing>::new())),
    },
    Row {
        stage: Stage::Tabu,
        takes_costs: false,
        gains_late: false,
        divides: false,
        promise: |shape| match shape.kind() {
            Compact => FAVOURITE,
            VertexCover | Expander if shape.sets < TABU_SETS => SECOND,
            Local if shape.sets < TABU_SETS => FAVOURITE / 4.0,
            _ => NEVER,
        },
        start: |_, turn| Some(Box::new(Tabu::new(turn))),
    },
    Row {
        stage: Stage::Pairs,
        takes_costs: false,
        gains_late: false,
        divides: false,
        promise: |shape| if shape.kind() == Formula { FAVOURITE } else { NEVER },
        start: |_, turn| Some(Box::new(Pairs::new(turn)?)),
    },
    Row {
        stage: Stage::Flips,
        takes_costs: false,
        gains_late: false,
        divides: false,
        promise: |shape| if shape.kind() == Formula { FAVOURITE } else { NEVER },
        start: |_, turn| Some(Box::new(Flips::new(turn))),
    },
    Row {
        stage: Stage::Ratios,
        takes_costs: true,
        gains_late: false,
        divides: false,
        promise: |shape| match shape.kind() {
            _ if shape.is_unit => NEVER,
            VertexCover | Hubs => FAVOURITE,
            _ => SECOND,
        },
        start: |_, turn| Some(Box::new(Ratios::new(turn.instance, turn.best, None))),
    },
    Row {
        stage: Stage::Priced,
        takes_costs: true,
        gains_late: false,
        divides: false,
        promise: |shape| match shape.kind() {
            _ if shape.is_unit => NEVER,
            Compact => FAVOURITE,
            _ => FAVOURITE / 4.0,
        },
        start: |_, turn| Some(Box::new(Priced::new(turn))),
    },
];
