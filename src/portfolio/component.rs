//! One component: its incumbent, its lower bound, and the methods that work on them.

use std::sync::Arc;

use super::ablation::is_off;
use super::best::Best;
use super::features::{Features, Structure};
use super::methods::{
    CENTRES, CONNECTED, COVER, CURVE, EXEMPTING, INDEPENDENT, MEDIANS, MULTICOVER, Methods,
    PARTIAL, SECOND_AIM, WIDE_COVER, WIDE_PARTIAL,
};
use super::policy::{self, OUTRUN_BY};
use super::priors;
use super::provers::{Outlook, Status};
use super::run::Run;
use super::scheduler::{Method, Scheduler};
use super::task::{ComponentData, MethodState, RemoteTask, Task};
use crate::base::meter::{Meter, Stop};
use crate::base::rng::Rng;
use crate::bounds::packing::Packing;
use crate::cover::connected::ConnectedSet;
use crate::cover::partial::Front;
use crate::cover::{Incumbent, Instance};
use crate::geometry::{Centres, Medians, WideCover, WidePartial};
use crate::heuristics::engine::{Feedback, SharedContext, SharedState};
use crate::heuristics::weighting::overlaps::Pages;

/// One copy of a method. Threads that run the same method each need their own.
struct Replica<B> {
    state: Option<MethodState<B>>,
    is_running: bool,
    /// What others have gained since it started, the number of its last task, and its count of tasks.
    outrun_by: usize,
    last_task: u64,
    tasks: u64,
}

impl<B> Replica<B> {
    fn new(state: Option<MethodState<B>>) -> Self {
        Self { state, is_running: false, outrun_by: 0, last_task: 0, tasks: 0 }
    }
}

/// All copies of one method, and what they share.
struct Copies<B> {
    replicas: Vec<Replica<B>>,
    shared: SharedState,
}

impl<B> Copies<B> {
    fn new(first: Option<MethodState<B>>) -> Self {
        Self { replicas: vec![Replica::new(first)], shared: SharedState::default() }
    }

    /// Copies that hold a part of the work take turns. Of the others, the first should get the furthest.
    fn idle(&mut self) -> usize {
        let rank = |replica: &Replica<B>| match &replica.state {
            Some(state) if state.holds_shared_work() => replica.last_task,
            _ => u64::MAX,
        };
        let idle = (0..self.replicas.len()).filter(|&copy| !self.replicas[copy].is_running);
        idle.min_by_key(|&copy| rank(&self.replicas[copy])).unwrap_or_else(|| {
            self.replicas.push(Replica::new(None));
            self.replicas.len() - 1
        })
    }
}

pub(crate) struct Component<B: Best> {
    data: Arc<ComponentData<B>>,
    pub best: B,
    bound: usize,
    scheduler: Scheduler,
    /// For the engines, and then the provers.
    methods: Vec<Copies<B>>,
    /// What each prover last expected.
    outlooks: Vec<Option<Outlook>>,
    tasks: u64,
    /// Copies of the incumbent that no other thread is using.
    mirrors: Vec<B>,
    /// Ends its tasks on other threads early.
    pub(super) cancel: Stop,
}

impl Component<Incumbent> {
    /// `entries` are those of all open components.
    pub fn of_cover(
        instance: Instance,
        best: Incumbent,
        entries: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Self {
        let packing = Packing::new(&instance, meter);
        let structure = Structure::of_cover(&instance, &packing, best.selection(), rng, meter);
        let features = Features::new(&instance, best.selection(), structure);
        let pages = Pages::if_suitable(&instance, instance.entries() as f64 / entries as f64);
        let bound = packing.bound.max(instance.counting_bound());
        let methods = if instance.has_conflicts() {
            &INDEPENDENT
        } else if instance.has_exemptions() {
            &EXEMPTING
        } else if instance.has_demands() {
            &MULTICOVER
        } else {
            &COVER
        };
        Self::new(ComponentData { instance, methods, features, packing, pages }, best, bound)
    }
}

impl Component<Front> {
    pub fn of_partial(front: Front, rng: &mut Rng, meter: &mut Meter) -> Self {
        let instance = front.partial.instance.clone();
        let features = Features::of_partial(&front, Structure::of_partial(&instance, rng, meter));
        let bound = front.bound();
        let methods = if front.rows().len() > 1 { &CURVE } else { &PARTIAL };
        Self::new(ComponentData::bare(instance, methods, features), front, bound)
    }
}

impl Component<ConnectedSet> {
    pub fn of_connected(best: ConnectedSet, bound: usize) -> Self {
        let instance = best.input.graph.clone();
        let features = Features::new(&instance, best.selection(), Structure::Local);
        Self::new(ComponentData::bare(instance, &CONNECTED, features), best, bound)
    }
}

impl Component<WideCover> {
    pub fn of_wide_cover(best: WideCover) -> Self {
        let features = Features::of_space(&best.reach().space, best.cost(), best.sites().len());
        Self::new(ComponentData::without_pairs(&WIDE_COVER, features), best, 0)
    }
}

impl Component<WidePartial> {
    pub fn of_wide_partial(best: WidePartial) -> Self {
        let features =
            Features::of_space(&best.reach.space, best.objective(), best.best.sets.len());
        Self::new(ComponentData::without_pairs(&WIDE_PARTIAL, features), best, 0)
    }
}

impl Component<Centres> {
    pub fn of_centres(best: Centres) -> Self {
        let features = Features::of_space(&best.space, 0, 0);
        let bound = best.bound.0;
        Self::new(ComponentData::without_pairs(&CENTRES, features), best, bound)
    }
}

impl Component<Medians> {
    pub fn of_medians(best: Medians) -> Self {
        let features = Features::of_space(&best.terms.space, 0, 0);
        Self::new(ComponentData::without_pairs(&MEDIANS, features), best, 0)
    }

    pub fn of_second_aim(best: Medians) -> Self {
        let features = Features::of_space(&best.terms.space, 0, 0);
        Self::new(ComponentData::without_pairs(&SECOND_AIM, features), best, 0)
    }
}

impl<B: Best> Component<B> {
    fn new(data: ComponentData<B>, best: B, bound: usize) -> Self {
        let ComponentData { instance, features, methods: Methods { engines, provers, .. }, .. } =
            &data;
        let engines = engines.iter().map(|_| Copies::new(None));
        let first = provers.iter().map(|prover| {
            let state = MethodState::Prover((prover.new)(instance, features));
            Copies::new(Some(state).filter(|_| !is_off(prover.stage)))
        });
        Self {
            best,
            bound,
            scheduler: Scheduler::new(data.methods, features),
            methods: engines.chain(first).collect(),
            outlooks: vec![None; provers.len()],
            tasks: 0,
            mirrors: Vec::new(),
            cancel: Stop::new(),
            data: Arc::new(data),
        }
    }

    pub(super) fn value(&self) -> usize {
        self.best.value()
    }

    pub(super) fn bound(&self) -> usize {
        self.bound
    }

    pub(super) fn is_open(&self) -> bool {
        self.value() > self.bound
    }

    /// Frees the memory of its methods.
    pub(super) fn close(&mut self) {
        self.methods.clear();
        self.mirrors.clear();
    }

    pub(super) fn entries(&self) -> usize {
        self.data.features.entries
    }

    /// Its weight in the division of work among components.
    pub(super) fn weight(&self) -> f64 {
        self.scheduler.work.weight(self.entries())
    }

    pub(super) fn has_proof_in_reach(&self) -> bool {
        self.outlooks.iter().flatten().any(|outlook| outlook.prospect.is_in_reach())
    }

    pub(super) fn has_room(&self) -> bool {
        self.scheduler.busy < policy::most_copies(self.entries())
    }

    fn place(&self, method: Method) -> usize {
        match method {
            Method::Engine(row) => row,
            Method::Prover(row) => self.data.methods.engines.len() + row,
        }
    }

    fn ask_provers(&mut self, is_exact: bool) {
        let ComponentData { instance, features, methods, .. } = &*self.data;
        let has_stalled = self.scheduler.work.has_stalled();
        for (outlook, copies) in
            self.outlooks.iter_mut().zip(&self.methods[methods.engines.len()..])
        {
            if let Some(MethodState::Prover(prover)) = &copies.replicas[0].state {
                let best = &self.best;
                let status = Status {
                    instance,
                    features,
                    best,
                    cost: best.value(),
                    bound: self.bound,
                    is_exact,
                    has_stalled,
                };
                *outlook = prover.outlook(status);
            }
        }
    }

    /// Picks the next task of component number `index`, which should not take more than `horizon` work.
    pub(super) fn begin(&mut self, index: usize, horizon: u64, run: &mut Run) -> Task<B> {
        self.ask_provers(run.is_exact);
        run.record.lacks_prover |= self.outlooks.iter().all(Option::is_none);
        let data = Arc::clone(&self.data);
        let features = &data.features;
        let proof_share =
            self.scheduler.work.proof_share(features.entries, run.pool.size, run.is_exact);
        let method = self.scheduler.next(
            &self.outlooks,
            proof_share,
            policy::slice_work(features.entries, None),
        );

        let place = self.place(method);
        let copy = self.methods[place].idle();
        let replica = &mut self.methods[place].replicas[copy];
        self.tasks += 1;
        replica.is_running = true;
        replica.last_task = self.tasks;
        replica.tasks += 1;
        let is_outrun = replica.outrun_by as f64 >= OUTRUN_BY * features.mean_cost;
        let mut state =
            replica.state.take().filter(|state| !(is_outrun && state.follows_incumbent()));
        match (&state, method) {
            (None, Method::Prover(row)) => {
                state = Some(MethodState::Prover((data.methods.provers[row].new)(
                    &data.instance,
                    features,
                )));
            }
            (None, Method::Engine(_)) => replica.outrun_by = 0,
            _ => {}
        }
        let slice =
            policy::slice_work(features.entries, (run.pool.size > 1).then_some(replica.tasks));
        match &mut state {
            Some(MethodState::Engine(engine)) => engine.prepare(&mut self.shared(method, run)),
            Some(MethodState::Prover(prover)) => prover.prepare(&mut self.shared(method, run)),
            None => {}
        }
        let Self { bound, .. } = *self;
        Task {
            component: index,
            data,
            method,
            copy,
            state,
            slice,
            horizon,
            is_exact: run.is_exact,
            bound,
            effect: Default::default(),
        }
    }

    /// Does a task on this thread. Returns its steps.
    pub(super) fn work_on(&mut self, mut task: Task<B>, run: &mut Run) -> u64 {
        task.run(&mut self.best, run.pool, &mut run.rng, &mut run.meter);
        let effect = task.effect;
        self.end(task, effect.gain, run);
        effect.steps
    }

    /// Packs a task for another thread.
    pub(super) fn send(&mut self, task: Task<B>, run: &mut Run) -> RemoteTask<B> {
        run.meter.spend(2000 + self.data.features.sets as u64 / 16);
        let meter = run.meter.for_thread(Some(self.cancel.clone()));
        let mirror = self.mirrors.pop().unwrap_or_else(|| self.best.clone());
        RemoteTask::new(task, self.best.snapshot(), mirror, run.rng.bits(), meter)
    }

    pub(super) fn receive(&mut self, remote: RemoteTask<B>, run: &mut Run) {
        let value = self.value();
        self.best.merge(&self.data.instance, &remote.mirror, &remote.snapshot, &mut run.meter);
        self.mirrors.push(remote.mirror);
        self.end(remote.task, value - self.value(), run);
    }

    /// `gain` is what the incumbent has lost through the task.
    fn end(&mut self, mut task: Task<B>, gain: usize, run: &mut Run) {
        self.bound = self.bound.max(task.bound).max(self.best.bound());
        let in_sets = |cost: usize| cost as f64 / task.data.features.mean_cost;
        let mut revised = None;
        match (&mut task.state, task.method) {
            (Some(MethodState::Engine(engine)), Method::Engine(row)) => {
                if let Some(feedback) = engine.collect(&mut self.shared(task.method, run)) {
                    let prior = self.scheduler.prior(row);
                    let cost = match feedback {
                        Feedback::RunsEnded(_) => task.effect.start,
                        _ => self.value(),
                    };
                    revised = Some((
                        row,
                        priors::revised_prior(prior, feedback, cost, &task.data.features),
                    ));
                }
            }
            (Some(MethodState::Prover(prover)), _) => {
                self.bound = self.bound.max(prover.collect(&mut self.shared(task.method, run)));
            }
            _ => {}
        }
        let least = policy::slice_work(self.entries(), None);
        self.scheduler.book(task.method, least, task.effect.work, in_sets(task.effect.gain));
        if let Some((row, prior)) = revised {
            self.scheduler.set_prior(row, prior);
        }
        if gain > 0 {
            self.scheduler.work.at_last_gain = self.scheduler.work.total;
            let replicas = self.methods.iter_mut().flat_map(|method| &mut method.replicas);
            replicas.for_each(|replica| replica.outrun_by += gain);
        }
        let place = self.place(task.method);
        let replica = &mut self.methods[place].replicas[task.copy];
        replica.state = task.state;
        replica.is_running = false;
        replica.outrun_by -= gain;
    }

    fn shared<'a>(&'a mut self, method: Method, run: &'a mut Run) -> SharedContext<'a> {
        let place = self.place(method);
        SharedContext {
            instance: &self.data.instance,
            state: &mut self.methods[place].shared,
            mean_cost: self.data.features.mean_cost,
            cost: self.best.value(),
            bound: self.bound,
            has_threads: run.pool.size > 1,
            rng: &mut run.rng,
            meter: &mut run.meter,
        }
    }
}

#[cfg(test)]
impl Component<Incumbent> {
    /// Makes its next remote task panic.
    pub fn spoil(&mut self) {
        self.mirrors.push(Incumbent::new(&crate::testing::graph(1, &[]), vec![true]));
    }
}
