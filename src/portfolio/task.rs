//! One turn of one method, packed so that any thread can do it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use super::engines::ENGINES;
use super::features::Shape;
use super::provers::PROVERS;
use super::scheduler::Task;
use crate::base::budget::Budget;
use crate::base::rng::Rng;
use crate::bounds::packing::Packing;
use crate::cover::{Best, Instance, Set};
use crate::heuristics::engine::{Effort, Engine, Prover, Turn};
use crate::heuristics::weighting::overlaps::Pages;
use crate::model::outcome::{Stage, StageCost};
use crate::reduce::Part;

/// What never changes about a component. All threads read this one copy.
pub(crate) struct Ground {
    pub part: Part,
    pub packing: Packing,
    pub shape: Shape,
    pub pages: Option<Pages>,
}

pub(crate) enum Method {
    Engine(Box<dyn Engine>),
    Prover(Box<dyn Prover>),
}

pub(crate) struct Job {
    pub ground: Arc<Ground>,
    pub task: Task,
    /// Which copy of the task's method this is, and its state. An engine has none before its first turn.
    pub copy: usize,
    pub method: Option<Method>,
    pub slice: u64,
    pub horizon: u64,
    /// The component's bound, which the turn may raise.
    pub bound: usize,
    pub effort: Effort,
    /// The cost that the turn started from, what it took off that, and its work.
    pub cost: usize,
    pub gain: usize,
    pub work: u64,
}

impl Job {
    pub fn stage(&self) -> Stage {
        match self.task {
            Task::Search(row) => ENGINES[row].stage,
            Task::Prove(row) => PROVERS[row].stage,
        }
    }

    pub fn run(&mut self, best: &mut Best, rng: &mut Rng, budget: &mut Budget) {
        let (Ground { part, packing, shape, pages }, start) = (&*self.ground, budget.work());
        let (instance, slice, horizon) = (&part.instance, self.slice, self.horizon);
        let turn = &mut Turn {
            instance,
            packing,
            mean_cost: shape.mean_cost,
            pages: pages.as_ref(),
            best,
            slice,
            horizon,
            rng,
            budget,
        };
        if let (None, Task::Search(row)) = (&self.method, self.task) {
            self.method = (ENGINES[row].start)(shape, turn).map(Method::Engine);
        }
        match &mut self.method {
            Some(Method::Engine(engine)) => self.effort = engine.advance(turn),
            Some(Method::Prover(prover)) => self.bound = prover.advance(turn, self.bound),
            None => {}
        }
        // A turn always costs something, so that the search as a whole moves towards its limits.
        budget.spend(500);
        (self.gain, self.work) = (self.cost - best.cost(), budget.work() - start);
    }
}

/// A job on its way to another thread and back, with a copy of the best cover to work on.
pub(crate) struct Errand {
    pub component: usize,
    pub job: Job,
    /// The best cover when it left.
    given: Vec<bool>,
    /// The copy. One that an earlier errand has used is quicker to bring up to date.
    pub mirror: Option<Best>,
    /// The sets that the job has changed.
    changed: Vec<Set>,
    rng: Rng,
    budget: Budget,
    time: Duration,
    pub outcome: thread::Result<()>,
}

impl Errand {
    pub fn new(
        component: usize,
        job: Job,
        (best, mirror): (&Best, Option<Best>),
        seed: u64,
        budget: Budget,
    ) -> Self {
        let (given, rng) = (best.selection().to_vec(), Rng::new(seed));
        let (changed, time) = (Vec::new(), Duration::ZERO);
        Self { component, job, given, mirror, changed, rng, budget, time, outcome: Ok(()) }
    }

    pub fn run(&mut self) {
        let (Self { job, given, mirror, changed, rng, budget, .. }, start) =
            (&mut *self, Instant::now());
        self.outcome = catch_unwind(AssertUnwindSafe(|| {
            if budget.look() {
                let instance = &job.ground.part.instance;
                let best = mirror.get_or_insert_with(|| Best::new(instance, given.clone()));
                budget.spend(best.mirror(instance, given));
                job.run(best, rng, budget);
                *changed = best.difference(given);
            }
        }));
        self.time = start.elapsed();
    }

    pub fn stage_cost(&self) -> StageCost {
        let (stage, steps) = (self.job.stage(), self.job.effort.steps);
        StageCost { stage, time: self.time, work: self.budget.work(), steps }
    }

    /// Splices what the job has changed, which leaves the changes of other threads alone. If that is
    /// not enough to match the job's cover, all of that is spliced. Returns the work done.
    pub fn hand_in(&mut self, instance: &Instance, best: &mut Best) -> u64 {
        self.changed.retain(|&set| best.selection()[set as usize] == self.given[set as usize]);
        let work = best.splice_difference(instance, &self.changed);
        let ahead = self.mirror.as_ref().filter(|mirror| mirror.cost() < best.cost());
        work + ahead.map_or(0, |mirror| best.splice(instance, mirror.selection()))
    }
}
