//! One open component: its best cover, its lower bound, and the methods that work on them.

use super::engines::Engines;
use super::provers::Provers;
use super::scheduler::{Scheduler, Shape, Task};
use crate::budget::Budget;
use crate::cover::{Best, Set};
use crate::reduce::Part;
use crate::rng::Rng;
use crate::run::Stage;

/// The work of a slice per entry, and its limits: quick turns against cold caches.
const SLICE_PER_ENTRY: u64 = 200;
const SHORTEST_SLICE: u64 = 50_000;
const LONGEST_SLICE: u64 = 10_000_000;
/// The claim of a component that has long been without a gain, against 1 more for a fresh one.
const IDLE_CLAIM: f64 = 0.15;

pub(super) struct Component {
    part: Part,
    best: Best,
    scheduler: Scheduler,
    engines: Engines,
    provers: Provers,
    work: u64,
    work_at_last_gain: u64,
}

impl Component {
    pub fn new(part: Part, best: Best, rng: &mut Rng, budget: &mut Budget) -> Self {
        let shape = Shape::of(&part.instance, rng, budget);
        Self {
            scheduler: Scheduler::new(&shape),
            engines: Engines::new(shape.kind()),
            provers: Provers::new(&part.instance),
            part,
            best,
            work: 0,
            work_at_last_gain: 0,
        }
    }

    pub fn size(&self) -> usize {
        self.best.size()
    }

    pub fn bound(&self) -> usize {
        self.provers.bound()
    }

    pub fn entries(&self) -> usize {
        self.part.instance.entries()
    }

    pub fn chosen_input_sets(&self) -> impl Iterator<Item = Set> {
        self.part.input_sets(self.best.selection())
    }

    /// Its weight in the division of work among components.
    pub fn claim(&self) -> f64 {
        let freshness = self.work_at_last_gain as f64 / self.work.max(1) as f64;
        self.entries() as f64 * (IDLE_CLAIM + freshness)
    }

    /// Gives one task a turn, which should not take more than `horizon` work. Returns its stage
    /// and its steps.
    pub fn advance(&mut self, horizon: u64, rng: &mut Rng, budget: &mut Budget) -> (Stage, u64) {
        let Self { part: Part { instance, .. }, best, scheduler, engines, provers, .. } = self;
        let (start, size) = (budget.work(), best.size());
        let slice =
            (SLICE_PER_ENTRY * instance.entries() as u64).clamp(SHORTEST_SLICE, LONGEST_SLICE);
        let task = scheduler.next(|prover| provers.request(prover, instance, size));
        let (stage, steps) = match task {
            Task::Search(engine) => {
                let turn = engines.advance(engine, instance, best, slice, rng, budget);
                if let Some(result) = turn.round_result {
                    scheduler.rate(engine, result, size);
                }
                (engine.stage(), turn.steps)
            }
            Task::Prove(prover) => {
                provers.advance(prover, instance, best, [slice, horizon], rng, budget);
                (prover.stage(), 0)
            }
        };
        // A turn always costs something, so that the search as a whole moves towards its limits.
        budget.spend(500);
        let (work, gain) = (budget.work() - start, size - best.size());
        scheduler.book(task, work, gain);
        engines.note_gain(task, gain);
        self.work += work;
        if gain > 0 {
            self.work_at_last_gain = self.work;
        }
        (stage, steps)
    }
}
