//! A task: one time slice of one method, packed so that any thread can do it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use super::best::Best;
use super::features::Features;
use super::methods::{Methods, Threads};
use super::provers::Prover;
use super::scheduler::Method;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::bounds::packing::Packing;
use crate::cover::{Csr, Instance};
use crate::heuristics::engine::{Engine, TimeSlice};
use crate::heuristics::weighting::overlaps::Pages;
use crate::model::outcome::{Stage, StageCost};

/// What never changes about a component. All threads read this one copy.
pub(super) struct ComponentData<B: 'static> {
    pub instance: Instance,
    pub methods: &'static Methods<B>,
    pub features: Features,
    pub packing: Packing,
    pub pages: Option<Pages>,
}

impl<B> ComponentData<B> {
    /// For methods that need neither a packing nor pages.
    pub fn bare(instance: Instance, methods: &'static Methods<B>, features: Features) -> Self {
        Self { instance, methods, features, packing: Packing::default(), pages: None }
    }

    /// For methods that ask the geometry. Their instance is empty.
    pub fn without_pairs(methods: &'static Methods<B>, features: Features) -> Self {
        Self::bare(Instance::from_sets(Csr::default(), 0), methods, features)
    }
}

pub(super) enum MethodState<B> {
    Engine(Box<dyn Engine<B>>),
    Prover(Box<dyn Prover<B>>),
}

impl<B> MethodState<B> {
    pub fn holds_shared_work(&self) -> bool {
        match self {
            Self::Engine(engine) => engine.holds_shared_work(),
            Self::Prover(prover) => prover.holds_shared_work(),
        }
    }

    pub fn follows_incumbent(&self) -> bool {
        matches!(self, Self::Engine(engine) if engine.follows_incumbent())
    }
}

pub(super) struct Task<B: 'static> {
    /// The number of its component.
    pub component: usize,
    pub data: Arc<ComponentData<B>>,
    pub method: Method,
    /// Which copy of the method this is, and its state. An engine has none before its first time slice.
    pub copy: usize,
    pub state: Option<MethodState<B>>,
    pub slice: u64,
    pub horizon: u64,
    pub is_exact: bool,
    /// The component's bound, which the time slice may raise.
    pub bound: usize,
    pub effect: Effect,
}

/// What a time slice has done.
#[derive(Clone, Copy, Default)]
pub(super) struct Effect {
    /// The value that it started from, and what it took off that.
    pub start: usize,
    pub gain: usize,
    pub work: u64,
    pub steps: u64,
}

impl<B: Best> Task<B> {
    pub fn stage(&self) -> Stage {
        match self.method {
            Method::Engine(row) => self.data.methods.engines[row].stage,
            Method::Prover(row) => self.data.methods.provers[row].stage,
        }
    }

    pub fn is_nested(&self) -> bool {
        matches!(self.method, Method::Prover(row) if self.data.methods.provers[row].threads == Threads::Nested)
    }

    pub fn run(&mut self, best: &mut B, pool: ThreadPool, rng: &mut Rng, meter: &mut Meter) {
        let ComponentData { instance, methods, features, packing, pages } = &*self.data;
        let began = meter.work();
        let start = best.value();
        let slice = &mut TimeSlice {
            instance,
            packing,
            mean_cost: features.mean_cost,
            pages: pages.as_ref(),
            best,
            work: self.slice,
            horizon: self.horizon,
            is_exact: self.is_exact,
            pool,
            rng,
            meter,
        };
        if let (None, Method::Engine(row)) = (&self.state, self.method) {
            self.state = (methods.engines[row].start)(features, slice).map(MethodState::Engine);
        }
        let mut steps = 0;
        match &mut self.state {
            Some(MethodState::Engine(engine)) => steps = engine.advance(slice),
            Some(MethodState::Prover(prover)) => self.bound = prover.advance(slice, self.bound),
            None => {}
        }
        // A time slice always costs something, so that the search as a whole moves towards its limits.
        meter.spend(500);
        self.effect =
            Effect { start, gain: start - best.value(), work: meter.work() - began, steps };
    }
}

/// A task on its way to another thread and back.
pub(super) struct RemoteTask<B: Best> {
    pub task: Task<B>,
    /// The incumbent when it left, and the copy that it works on.
    pub snapshot: B::Snapshot,
    pub mirror: B,
    rng: Rng,
    meter: Meter,
    time: Duration,
    pub outcome: thread::Result<()>,
}

impl<B: Best> RemoteTask<B> {
    pub fn new(task: Task<B>, snapshot: B::Snapshot, mirror: B, seed: u64, meter: Meter) -> Self {
        Self {
            task,
            snapshot,
            mirror,
            rng: Rng::new(seed),
            meter,
            time: Duration::ZERO,
            outcome: Ok(()),
        }
    }

    pub fn run(&mut self) {
        let began = Instant::now();
        let Self { task, snapshot, mirror, rng, meter, .. } = self;
        self.outcome = catch_unwind(AssertUnwindSafe(|| {
            mirror.catch_up(&task.data.instance, snapshot, meter);
            if meter.poll_now() {
                task.run(mirror, ThreadPool::ALONE, rng, meter);
            }
        }));
        self.time = began.elapsed();
    }

    pub fn stage_cost(&self) -> StageCost {
        StageCost {
            stage: self.task.stage(),
            time: self.time,
            work: self.meter.work(),
            steps: self.task.effect.steps,
        }
    }
}
