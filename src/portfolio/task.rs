//! A task: one time slice of one method, packed so that any thread can do it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use super::engines::ENGINES;
use super::features::Features;
use super::provers::{PROVERS, Prover};
use super::scheduler::Method;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::bounds::packing::Packing;
use crate::cover::{Incumbent, Instance, Set};
use crate::heuristics::engine::{Engine, TimeSlice};
use crate::heuristics::weighting::overlaps::Pages;
use crate::model::outcome::{Stage, StageCost};
use crate::reduce::Part;

/// What never changes about a component. All threads read this one copy.
pub(super) struct ComponentData {
    pub part: Part,
    pub packing: Packing,
    pub features: Features,
    pub pages: Option<Pages>,
}

pub(super) enum MethodState {
    Engine(Box<dyn Engine>),
    Prover(Box<dyn Prover>),
}

impl MethodState {
    pub fn holds_shared_work(&self) -> bool {
        match self {
            Self::Engine(engine) => engine.holds_shared_work(),
            Self::Prover(prover) => prover.holds_shared_work(),
        }
    }
}

pub(super) struct Task {
    pub data: Arc<ComponentData>,
    pub method: Method,
    /// Which copy of the method this is, and its state. An engine has none before its first time slice.
    pub copy: usize,
    pub state: Option<MethodState>,
    pub slice: u64,
    pub horizon: u64,
    /// The component's bound, which the time slice may raise.
    pub bound: usize,

    /// The cost that the time slice started from, what it took off that, its work and its steps.
    pub cost: usize,
    pub gain: usize,
    pub work: u64,
    pub steps: u64,
}

impl Method {
    pub fn stage(self) -> Stage {
        match self {
            Self::Engine(row) => ENGINES[row].stage,
            Self::Prover(row) => PROVERS[row].stage,
        }
    }
}

impl Task {
    pub fn run(&mut self, best: &mut Incumbent, rng: &mut Rng, meter: &mut Meter) {
        let (ComponentData { part, packing, features, pages }, start) = (&*self.data, meter.work());
        let (instance, work, horizon) = (&part.instance, self.slice, self.horizon);
        let slice = &mut TimeSlice {
            instance,
            packing,
            mean_cost: features.mean_cost,
            pages: pages.as_ref(),
            best,
            work,
            horizon,
            rng,
            meter,
        };
        if let (None, Method::Engine(row)) = (&self.state, self.method) {
            self.state = (ENGINES[row].start)(features, slice).map(MethodState::Engine);
        }
        match &mut self.state {
            Some(MethodState::Engine(engine)) => self.steps = engine.advance(slice),
            Some(MethodState::Prover(prover)) => self.bound = prover.advance(slice, self.bound),
            None => {}
        }
        // A time slice always costs something, so that the search as a whole moves towards its limits.
        meter.spend(500);
        (self.gain, self.work) = (self.cost - best.cost(), meter.work() - start);
    }
}

/// A task on its way to another thread and back, with a copy of the incumbent to work on.
pub(super) struct RemoteTask {
    pub component: usize,
    pub task: Task,
    /// The incumbent when it left.
    given: Vec<bool>,
    /// The copy. One that an earlier task has used is quicker to bring up to date.
    pub mirror: Option<Incumbent>,
    /// The sets that the task has changed.
    changed: Vec<Set>,
    rng: Rng,
    meter: Meter,
    time: Duration,
    pub outcome: thread::Result<()>,
}

impl RemoteTask {
    pub fn new(
        component: usize,
        task: Task,
        (best, mirror): (&Incumbent, Option<Incumbent>),
        seed: u64,
        meter: Meter,
    ) -> Self {
        let (given, rng) = (best.selection().to_vec(), Rng::new(seed));
        let (changed, time) = (Vec::new(), Duration::ZERO);
        Self { component, task, given, mirror, changed, rng, meter, time, outcome: Ok(()) }
    }

    pub fn run(&mut self) {
        let (Self { task, given, mirror, changed, rng, meter, .. }, start) =
            (&mut *self, Instant::now());
        self.outcome = catch_unwind(AssertUnwindSafe(|| {
            if meter.poll_now() {
                let instance = &task.data.part.instance;
                let best = mirror.get_or_insert_with(|| Incumbent::new(instance, given.clone()));
                meter.spend(best.mirror(instance, given));
                task.run(best, rng, meter);
                *changed = best.difference(given);
            }
        }));
        self.time = start.elapsed();
    }

    pub fn stage_cost(&self) -> StageCost {
        let (stage, steps) = (self.task.method.stage(), self.task.steps);
        StageCost { stage, time: self.time, work: self.meter.work(), steps }
    }

    /// Splices what the task has changed, which leaves the changes of other threads alone. If that is
    /// not enough to match the task's cover, all of that is spliced. Returns the work done.
    pub fn splice_into(&mut self, instance: &Instance, best: &mut Incumbent) -> u64 {
        self.changed.retain(|&set| best.selection()[set as usize] == self.given[set as usize]);
        let work = best.splice_difference(instance, &self.changed);
        let ahead = self.mirror.as_ref().filter(|mirror| mirror.cost() < best.cost());
        work + ahead.map_or(0, |mirror| best.splice(instance, mirror.selection()))
    }
}
