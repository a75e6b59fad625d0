//! One open component: its incumbent, its lower bound, and the methods that work on them.

use std::sync::Arc;

use super::engines::ENGINES;
use super::features::Features;
use super::policy::{self, OUTRUN_BY, Prospect};
use super::provers::{Outlook, PROVERS, Status};
use super::run::Run;
use super::scheduler::{Method, Scheduler};
use super::task::{ComponentData, MethodState, RemoteTask, Task};
use crate::base::meter::{Meter, Stop};
use crate::base::rng::Rng;
use crate::bounds::packing::Packing;
use crate::cover::{Incumbent, Set};
use crate::heuristics::engine::{SharedContext, SharedState};
use crate::heuristics::weighting::overlaps::Pages;
use crate::reduce::Part;

/// One copy of a method. Threads that run the same method each need their own.
#[derive(Default)]
struct Replica {
    state: Option<MethodState>,
    is_running: bool,
    /// What others have gained since it started, the number of its last task, and its count of tasks.
    outrun_by: usize,
    last_task: u64,
    tasks: u64,
}

pub(super) struct Component {
    data: Arc<ComponentData>,
    best: Incumbent,
    bound: usize,
    scheduler: Scheduler,
    /// For the engines, and then the provers: all copies, and what they share.
    methods: [(Vec<Replica>, SharedState); ENGINES.len() + PROVERS.len()],
    /// What each prover last expected.
    outlooks: [Option<Outlook>; PROVERS.len()],
    tasks: u64,
    /// Copies of the incumbent that no other thread is using.
    mirrors: Vec<Incumbent>,
    /// Ends its tasks on other threads early.
    pub cancel: Stop,
}

fn place(method: Method) -> usize {
    match method {
        Method::Engine(row) => row,
        Method::Prover(row) => ENGINES.len() + row,
    }
}

impl Component {
    /// `entries` are those of all open components.
    pub fn new(
        part: Part,
        best: Incumbent,
        entries: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Self {
        let packing = Packing::new(&part.instance, meter);
        let features = Features::of(&part.instance, &packing, best.selection(), rng, meter);
        let pages =
            Pages::if_suitable(&part.instance, part.instance.entries() as f64 / entries as f64);
        let mut methods: [(Vec<Replica>, _); _] = std::array::from_fn(|_| Default::default());
        for (row, prover) in PROVERS.iter().enumerate() {
            let state = Some(MethodState::Prover((prover.new)(&part.instance, &features)));
            methods[place(Method::Prover(row))].0.push(Replica { state, ..Replica::default() });
        }
        Self {
            bound: packing.bound.max(part.instance.counting_bound()),
            scheduler: Scheduler::new(&features),
            data: Arc::new(ComponentData { part, packing, features, pages }),
            best,
            methods,
            outlooks: [None; PROVERS.len()],
            tasks: 0,
            mirrors: Vec::new(),
            cancel: Stop::new(),
        }
    }

    pub fn cost(&self) -> usize {
        self.best.cost()
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn entries(&self) -> usize {
        self.data.features.entries
    }

    pub fn chosen_input_sets(&self) -> impl Iterator<Item = Set> {
        self.data.part.input_sets(self.best.selection())
    }

    /// Its weight in the division of work among components.
    pub fn weight(&self) -> f64 {
        self.scheduler.work.weight(self.entries())
    }

    pub fn has_proof_in_reach(&self) -> bool {
        self.outlooks.iter().flatten().any(|outlook| {
            matches!(outlook.prospect, Prospect::Near | Prospect::Sure | Prospect::Eventual)
        })
    }

    pub fn has_room(&self) -> bool {
        self.scheduler.busy < policy::most_copies(self.entries())
    }

    /// Picks the next task, which should not take more than `horizon` work.
    pub fn begin(&mut self, horizon: u64, run: &mut Run) -> Task {
        let (data, cost, bound) = (Arc::clone(&self.data), self.cost(), self.bound);
        let (instance, features, is_exact) = (&data.part.instance, &data.features, run.is_exact);
        for (outlook, (replicas, _)) in self.outlooks.iter_mut().zip(&self.methods[ENGINES.len()..])
        {
            if let Some(MethodState::Prover(prover)) = &replicas[0].state {
                *outlook = prover.outlook(Status { instance, features, cost, bound, is_exact });
            }
        }
        run.record.lacks_prover |= self.outlooks.iter().all(Option::is_none);
        let proof_share =
            self.scheduler.work.proof_share(features.entries, run.pool.size, is_exact);
        let least = policy::slice_work(features.entries, None);
        let method = self.scheduler.next(&self.outlooks, proof_share, least);

        // Copies that hold a part of the work take turns. Of the others, the first should get the furthest.
        let (replicas, state) = &mut self.methods[place(method)];
        let rank = |replica: &Replica| match &replica.state {
            Some(state) if state.holds_shared_work() => replica.last_task,
            _ => u64::MAX,
        };
        let idle = (0..replicas.len()).filter(|&copy| !replicas[copy].is_running);
        let copy = idle.min_by_key(|&copy| rank(&replicas[copy])).unwrap_or(replicas.len());
        replicas.resize_with(replicas.len().max(copy + 1), Replica::default);
        self.tasks += 1;
        let replica = &mut replicas[copy];
        (replica.is_running, replica.last_task, replica.tasks) =
            (true, self.tasks, replica.tasks + 1);

        let is_outrun = replica.outrun_by as f64 >= OUTRUN_BY * features.mean_cost;
        let is_stale = |state: &MethodState| matches!(state, MethodState::Engine(engine) if is_outrun && engine.follows_incumbent());
        let mut own = replica.state.take().filter(|state| !is_stale(state));
        match (&own, method) {
            (None, Method::Prover(row)) => {
                own = Some(MethodState::Prover((PROVERS[row].new)(instance, features)))
            }
            (None, Method::Engine(_)) => replica.outrun_by = 0,
            _ => {}
        }
        let slice =
            policy::slice_work(features.entries, (run.pool.size > 1).then_some(replica.tasks));
        match (&mut own, &mut shared(&data, state, [cost, bound], run)) {
            (Some(MethodState::Engine(engine)), shared) => engine.prepare(shared),
            (Some(MethodState::Prover(prover)), shared) => prover.prepare(shared),
            (None, _) => {}
        }
        let (state, gain, work, steps) = (own, 0, 0, 0);
        Task { data, method, copy, state, slice, horizon, bound, cost, gain, work, steps }
    }

    /// Does a task on this thread. Returns its steps.
    pub fn work_on(&mut self, mut task: Task, run: &mut Run) -> u64 {
        task.run(&mut self.best, &mut run.rng, &mut run.meter);
        let (gain, steps) = (task.gain, task.steps);
        self.end(task, gain, run);
        steps
    }

    /// Packs a task of component number `index` for another thread.
    pub fn send(&mut self, index: usize, task: Task, run: &mut Run) -> RemoteTask {
        run.meter.spend(2000 + self.best.selection().len() as u64 / 16);
        let meter = run.meter.for_thread(Some(self.cancel.clone()));
        RemoteTask::new(index, task, (&self.best, self.mirrors.pop()), run.rng.bits(), meter)
    }

    pub fn receive(&mut self, mut remote: RemoteTask, run: &mut Run) {
        let cost = self.cost();
        run.meter.spend(remote.splice_into(&self.data.part.instance, &mut self.best));
        self.mirrors.extend(remote.mirror);
        self.end(remote.task, cost - self.cost(), run);
    }

    /// `gain` is what the incumbent has lost through the task.
    fn end(&mut self, mut task: Task, gain: usize, run: &mut Run) {
        self.bound = self.bound.max(task.bound);
        let (state, mean_cost) =
            (&mut self.methods[place(task.method)].1, self.data.features.mean_cost);
        let shared = &mut shared(&self.data, state, [self.best.cost(), self.bound], run);
        match (&mut task.state, task.method) {
            (Some(MethodState::Engine(engine)), Method::Engine(row)) => {
                if let Some(result) = engine.collect(shared) {
                    let [result, cost] = [result, task.cost].map(|cost| cost as f64 / mean_cost);
                    self.scheduler.revise_prior(row, result, cost);
                }
            }
            (Some(MethodState::Prover(prover)), _) => {
                self.bound = self.bound.max(prover.collect(shared))
            }
            _ => {}
        }
        let least = policy::slice_work(self.entries(), None);
        self.scheduler.book(task.method, least, task.work, task.gain as f64 / mean_cost);
        if gain > 0 {
            self.scheduler.work.at_last_gain = self.scheduler.work.total;
            self.methods
                .iter_mut()
                .flat_map(|method| &mut method.0)
                .for_each(|replica| replica.outrun_by += gain);
        }
        let replica = &mut self.methods[place(task.method)].0[task.copy];
        (replica.state, replica.is_running) = (task.state, false);
        replica.outrun_by -= gain;
    }

    /// Makes its next remote task panic.
    #[cfg(test)]
    pub fn spoil(&mut self) {
        self.mirrors.push(Incumbent::new(&crate::testing::graph(1, &[]), vec![true]));
    }
}

fn shared<'a>(
    data: &'a ComponentData,
    state: &'a mut SharedState,
    [cost, bound]: [usize; 2],
    run: &'a mut Run,
) -> SharedContext<'a> {
    let (instance, mean_cost, has_threads) =
        (&data.part.instance, data.features.mean_cost, run.pool.size > 1);
    SharedContext {
        instance,
        state,
        mean_cost,
        cost,
        bound,
        has_threads,
        rng: &mut run.rng,
        meter: &mut run.meter,
    }
}
