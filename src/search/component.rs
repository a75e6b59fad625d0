//! One open component: its best cover, its lower bound, and the methods that work on them.

use super::engines::ENGINES;
use super::provers::PROVERS;
use super::scheduler::{Scheduler, Task};
use super::shape::Shape;
use super::turn::{Effort, Engine, Prover, Standing, Turn};
use crate::budget::Budget;
use crate::cover::{Best, Set};
use crate::exact::Packing;
use crate::reduce::Part;
use crate::rng::Rng;
use crate::run::Stage;

/// The work of a slice per entry, and its limits: quick turns against cold caches.
const SLICE_PER_ENTRY: u64 = 200;
const SHORTEST_SLICE: u64 = 50_000;
const LONGEST_SLICE: u64 = 10_000_000;
/// The claim of a component that has long been without a gain, against 1 more for a fresh one.
const IDLE_CLAIM: f64 = 0.15;
/// Once others have gained this much, an engine that follows the best cover starts over from it.
const OUTRUN_BY: usize = 4;
/// The share of a proof in reach while gains still come, and once they have long dried up.
const RIPENESS: [f64; 2] = [0.1, 40.0];
/// The first of those where only a proof counts.
const EXACT_RIPENESS: f64 = 8.0;
/// The search has dried up when it has gone on without a gain for as long as it took to the last
/// one, and for this work per entry: proofs sooner against covers that are not yet the smallest.
const DRY_WORK_PER_ENTRY: f64 = 200_000.0;

pub(super) struct Component {
    part: Part,
    packing: Packing,
    shape: Shape,
    best: Best,
    bound: usize,
    scheduler: Scheduler,
    /// Each engine that has had a turn, with what others have gained since it started.
    engines: [Option<(Box<dyn Engine>, usize)>; ENGINES.len()],
    provers: [Box<dyn Prover>; PROVERS.len()],
    /// The engines' work up to the last gain.
    work_at_last_gain: f64,
    /// Only a proof counts.
    is_exact: bool,
}

impl Component {
    pub fn new(part: Part, best: Best, is_exact: bool, rng: &mut Rng, budget: &mut Budget) -> Self {
        let packing = Packing::new(&part.instance, budget);
        let shape = Shape::of(&part.instance, &packing, best.size(), rng, budget);
        Self {
            bound: packing.bound.max(part.instance.counting_bound()),
            scheduler: Scheduler::new(&shape),
            engines: [const { None }; ENGINES.len()],
            provers: PROVERS.map(|row| (row.new)(&part.instance)),
            part,
            packing,
            shape,
            best,
            work_at_last_gain: 0.0,
            is_exact,
        }
    }

    pub fn size(&self) -> usize {
        self.best.size()
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn entries(&self) -> usize {
        self.part.instance.entries()
    }

    pub fn chosen_input_sets(&self) -> impl Iterator<Item = Set> {
        self.part.input_sets(self.best.selection())
    }

    /// Its weight in the division of work among components.
    pub fn claim(&self) -> f64 {
        let freshness = self.work_at_last_gain / self.scheduler.search_work().max(1.0);
        self.entries() as f64 * (IDLE_CLAIM + freshness)
    }

    pub fn is_closing_in(&self) -> bool {
        self.provers.iter().any(|prover| prover.is_closing_in(self.standing()))
    }

    fn standing(&self) -> Standing<'_> {
        let idle = self.scheduler.search_work() - self.work_at_last_gain;
        let dryness = idle / (self.work_at_last_gain + DRY_WORK_PER_ENTRY * self.entries() as f64);
        let least = if self.is_exact { EXACT_RIPENESS } else { RIPENESS[0] };
        let ripeness = (least + dryness * dryness).min(RIPENESS[1]);
        Standing {
            instance: &self.part.instance,
            size: self.size(),
            bound: self.bound,
            ripeness,
            is_exact: self.is_exact,
        }
    }

    /// Gives one task a turn, which should not take more than `horizon` work. Returns its stage
    /// and its steps.
    pub fn advance(&mut self, horizon: u64, rng: &mut Rng, budget: &mut Budget) -> (Stage, u64) {
        let (start, size, standing) = (budget.work(), self.size(), self.standing());
        let requests = self.provers.each_ref().map(|prover| prover.request(standing));
        let task = self.scheduler.next(|prover| requests[prover]);
        let Self { part: Part { instance, .. }, packing, best, .. } = self;
        let slice =
            (SLICE_PER_ENTRY * instance.entries() as u64).clamp(SHORTEST_SLICE, LONGEST_SLICE);
        let turn = &mut Turn { instance, packing, best, slice, horizon, rng, budget };
        let (stage, effort) = match task {
            Task::Search(row) => {
                let engine = &mut self.engines[row];
                if engine.is_none() {
                    *engine = (ENGINES[row].start)(&self.shape, turn).map(|engine| (engine, 0));
                }
                let effort =
                    engine.as_mut().map(|(engine, _)| engine.advance(turn)).unwrap_or_default();
                if let Some(result) = effort.round_result {
                    self.scheduler.rate(row, result, size);
                }
                (ENGINES[row].stage, effort)
            }
            Task::Prove(row) => {
                self.bound = self.provers[row].advance(turn, self.bound).max(self.bound);
                (PROVERS[row].stage, Effort::default())
            }
        };
        // A turn always costs something, so that the search as a whole moves towards its limits.
        budget.spend(500);
        let gain = size - self.size();
        self.scheduler.book(task, budget.work() - start, gain.max(effort.own_gain));
        if gain > 0 {
            self.note_gain(task, gain);
        }
        (stage, effort.steps)
    }

    fn note_gain(&mut self, task: Task, gain: usize) {
        self.work_at_last_gain = self.scheduler.search_work();
        for (_, slot) in
            self.engines.iter_mut().enumerate().filter(|&(row, _)| task != Task::Search(row))
        {
            slot.take_if(|(engine, outrun_by)| {
                *outrun_by += gain;
                engine.follows_best() && *outrun_by >= OUTRUN_BY
            });
        }
    }
}
