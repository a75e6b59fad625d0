//! The linear relaxation, until it converges.

use fxhash::FxHashMap;

use super::{Outlook, Prospect, Prover, SMALL, Status};
use crate::bounds::lp::Relaxation;
use crate::bounds::pricing::{self, Core};
use crate::cover::Instance;
use crate::cover::partial::{Front, FrontRow, Limit, Turns};
use crate::cover::program::BinaryProgram;
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::features::{Features, Structure};

/// The bound has converged after this many iterations and four times those of its last rise.
const LEAST_ITERATIONS: u32 = 400;
/// The same for a partial cover, whose objective has more digits.
const PARTIAL_ITERATIONS: u32 = 10_000;
/// A rise counts as large if it closes this fraction of the gap. The bound has settled at twice the iterations of the last such.
const LARGE_RISE_DIVISOR: usize = 8;
/// A turn on a row of a front has at least so many, as adding up the bound costs several.
const BURST: u32 = 20;
/// The first iterations bring most of the bound. Until then the duals overpay many sets, so they are repaired.
const EARLY_ITERATIONS: u32 = 100;
/// On a large graph, where the search is far from done, they lose their larger share after this work.
const EARLY_WORK: u64 = 1_000_000_000;
/// On wide sets, a converged bound is seldom this far below a good cover.
const FAR: f64 = 1.15;
/// Repairing the bound costs several iterations, and on wide sets many. It waits until they have grown by this fraction.
const GROWTH_DIVISOR: u32 = 8;

/// The work of making the program of a cover and its relaxation.
pub(super) fn set_up_work(instance: &Instance) -> u64 {
    (10 * instance.entries() + 100 * instance.conflict_count()) as u64
}

pub(crate) struct Bound {
    relaxation: Option<Relaxation>,
    is_wide: bool,
    /// Where column generation pays.
    core: Option<Core>,
    own: usize,
    work: u64,
    /// The iteration at which the bound is next added up.
    due: u32,
    /// The iteration at which it counts as converged; `None` once it has.
    converges_at: Option<u32>,
}

impl Bound {
    pub fn new(instance: &Instance, features: &Features) -> Self {
        let is_constrained = instance.has_conflicts() || instance.has_exemptions();
        Self {
            relaxation: None,
            is_wide: features.structure == Structure::Wide && !is_constrained,
            core: (pricing::pays(instance) && !is_constrained).then(Core::default),
            own: 0,
            work: 0,
            due: 0,
            converges_at: Some(LEAST_ITERATIONS),
        }
    }
}

impl Prover for Bound {
    fn outlook(&self, Status { instance, cost, bound, .. }: Status) -> Option<Outlook> {
        self.converges_at?;
        let work = if self.relaxation.is_none() { set_up_work(instance) } else { 0 };
        // With costs the relaxation is often near the optimum, and on wide sets or under demands no other bound is.
        let iterations = self.relaxation.as_ref().map_or(0, Relaxation::iterations);
        let prospect = match instance.set_count() {
            ..=SMALL => Prospect::Quick,
            _ if self.is_wide
                && iterations < LEAST_ITERATIONS
                && cost as f64 > FAR * bound as f64 =>
            {
                Prospect::Quick
            }
            _ if instance.has_conflicts() => Prospect::Loose,
            _ if !instance.is_unit() || self.is_wide || instance.has_demands() => {
                Prospect::Bounding
            }
            _ if iterations < EARLY_ITERATIONS && (self.own == 0 || self.work < EARLY_WORK) => {
                Prospect::Loose
            }
            _ => Prospect::Distant,
        };
        Some(Outlook { prospect, work })
    }

    fn advance(
        &mut self,
        TimeSlice { instance, work: slice, meter, .. }: &mut TimeSlice,
        _: usize,
    ) -> usize {
        let began = meter.work();
        let end = began + *slice;
        let relaxation = self.relaxation.get_or_insert_with(|| {
            let mut relaxation = Relaxation::new(instance, meter);
            if self.is_wide {
                relaxation.balance_for_wide_sets();
            }
            relaxation
        });
        // Adding up the bound costs about an iteration, so it is done after several.
        loop {
            match &mut self.core {
                Some(core) => core.round(instance, relaxation, meter),
                None => _ = meter.spend(0) && relaxation.iterate(meter),
            }
            if !meter.spend(0) {
                return self.own;
            }
            if meter.work() >= end && relaxation.iterations().is_multiple_of(4) {
                break;
            }
        }
        self.work += meter.work() - began;
        let iterations = relaxation.iterations();
        if iterations < self.due {
            return self.own;
        }
        let is_repaired = self.core.is_some()
            || self.is_wide
            || iterations < 4 * EARLY_ITERATIONS && !instance.has_conflicts();
        let mut bound = 0;
        if is_repaired {
            bound = relaxation.repaired_bound(meter);
        }
        // Repair can lose, unless all overpaid sets are twins that share the excess.
        if !(self.core.is_some() || self.is_wide) || instance.has_demands() {
            bound = bound.max(relaxation.bound(meter));
        }
        if is_repaired && self.core.is_none() {
            self.due = iterations + if self.is_wide { 32 } else { 8 } + iterations / GROWTH_DIVISOR;
        }
        if bound > self.own {
            let least = LEAST_ITERATIONS * if self.core.is_some() { 20 } else { 1 };
            self.own = bound;
            self.converges_at = Some(least.max(iterations.saturating_mul(4)));
        } else if Some(iterations) >= self.converges_at {
            self.relaxation = None;
            self.converges_at = None;
        }
        self.own
    }
}

/// How the bound of one row of a front has fared.
#[derive(Default)]
struct RowProgress {
    iterations: u32,
    at_rise: u32,
    at_large_rise: u32,
    /// The bound after that.
    large_bound: usize,
}

impl RowProgress {
    fn note_rise(&mut self, bound: usize, objective: usize) {
        self.at_rise = self.iterations;
        if bound - self.large_bound >= objective.saturating_sub(bound) / LARGE_RISE_DIVISOR {
            self.at_large_rise = self.iterations;
            self.large_bound = bound;
        }
    }

    fn has_settled(&self) -> bool {
        self.iterations >= LEAST_ITERATIONS.max(2 * self.at_large_rise)
    }

    fn has_converged(&self) -> bool {
        self.iterations >= PARTIAL_ITERATIONS.max(4 * self.at_rise)
    }
}

/// The relaxation of a partial cover. One serves all rows of a front, and goes on from the values of the last.
#[derive(Default)]
pub(crate) struct PartialBound {
    relaxation: Option<Relaxation>,
    turns: Turns,
    /// Of each row that has had a turn.
    progress: FxHashMap<usize, RowProgress>,
}

impl PartialBound {
    fn next_row(&self, front: &Front) -> Option<usize> {
        self.turns
            .next(front, |row| !self.progress.get(&row).is_some_and(RowProgress::has_converged))
    }
}

impl Prover<Front> for PartialBound {
    fn outlook(&self, Status { instance, best, .. }: Status<Front>) -> Option<Outlook> {
        let row = self.next_row(best)?;
        let work = if self.relaxation.is_none() { 10 * instance.entries() as u64 } else { 0 };
        let has_settled = self.turns.work(row) > EARLY_WORK
            && self.progress.get(&row).is_some_and(RowProgress::has_settled);
        let prospect = if has_settled { Prospect::Distant } else { Prospect::Bounding };
        Some(Outlook { prospect, work })
    }

    fn advance(&mut self, slice: &mut TimeSlice<Front>, bound: usize) -> usize {
        let TimeSlice { instance, best: front, meter, .. } = slice;
        let Some(index) = self.next_row(front) else { return bound };
        let began = meter.work();
        let FrontRow { limit, bound: old, .. } = front.rows()[index];
        // Under a share, the bound rises by ruling out a budget of just that much.
        let budget = if let Limit::Cost(most) = limit { most } else { old };
        let relaxation = self.relaxation.get_or_insert_with(|| {
            let program = BinaryProgram::of_budget(instance, &front.partial.weights, budget);
            Relaxation::of_program(program, meter)
        });
        relaxation.set_budget(budget);
        let progress = self.progress.entry(index).or_default();
        let before = relaxation.iterations();
        while relaxation.iterate(meter) {
            if meter.work() >= began + slice.work && relaxation.iterations() >= before + BURST {
                break;
            }
        }
        progress.iterations += relaxation.iterations() - before;
        let certificate = relaxation.certificate(meter);
        let new = match limit {
            Limit::Cost(_) => certificate.bound(),
            Limit::Missed(most) => certificate.least_budget(budget, most),
        };
        if new > old {
            front.raise(limit, new);
            progress.note_rise(new, front.rows()[index].objective());
        }
        self.turns.charge(index, meter.work() - began);
        bound
    }
}
