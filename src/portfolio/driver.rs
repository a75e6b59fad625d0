//! The driver: works on the open components of any model until all are closed, the run ends, or gains have become
//! unlikely.
//!
//! Components take turns in time slices, which are counted in work. With threads, the caller's thread picks the tasks,
//! sends them out, and merges what comes back.

use std::panic::resume_unwind;

use super::best::Best;
use super::component::Component;
use super::policy::StoppingRule;
use super::queue::ComponentQueue;
use super::run::Run;
use super::task::{RemoteTask, Task};
use crate::base::meter::Stop;
use crate::base::threads::{ThreadPool, Workers};
use crate::model::outcome::Stage;

pub(crate) struct Driver<B: Best> {
    components: Vec<Component<B>>,
    queue: ComponentQueue,
    /// Of all components together, and of what was settled without them.
    value: usize,
    bound: usize,
    /// Those of the open components.
    entries: usize,
}

/// Hears of each stage that has run.
pub(crate) type Listener<'a, B> = &'a mut dyn FnMut(&Driver<B>, Stage, &mut Run);

impl<B: Best> Driver<B> {
    pub fn new(components: Vec<Component<B>>, settled: usize) -> Self {
        Self {
            queue: ComponentQueue::new(components.len()),
            value: settled + components.iter().map(Component::value).sum::<usize>(),
            bound: settled + components.iter().map(Component::bound).sum::<usize>(),
            entries: components
                .iter()
                .filter(|component| component.is_open())
                .map(Component::entries)
                .sum(),
            components,
        }
    }

    pub fn value(&self) -> usize {
        self.value
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    /// The incumbent of a component, by its place in the list.
    pub fn best(&self, component: usize) -> &B {
        &self.components[component].best
    }

    pub fn has_proofs_in_reach(&self) -> bool {
        self.components
            .iter()
            .all(|component| !component.is_open() || component.has_proof_in_reach())
    }

    /// It can be run again if `rule` has paused it.
    pub fn run(&mut self, rule: &mut StoppingRule, listener: Listener<B>, run: &mut Run) {
        let pool = if self.value == self.bound { ThreadPool::ALONE } else { run.pool };
        // How far a cancelled task has come depends on the clock. So a run that has to repeat cancels none before its
        // end.
        let end = Stop::new();
        for component in &mut self.components {
            component.cancel = if pool.keeps_order { end.clone() } else { Stop::new() };
        }
        pool.with_workers(RemoteTask::run, |workers| {
            // The incumbents outlast a panic in a method, and are checked like any other answer.
            run.guard(|run| self.lead(workers, rule, listener, run));
            self.components.iter().for_each(|component| component.cancel.request());
        });
    }

    fn lead(
        &mut self,
        mut workers: Option<Workers<RemoteTask<B>>>,
        rule: &mut StoppingRule,
        listener: Listener<B>,
        run: &mut Run,
    ) {
        // A task that needs all threads waits here until the others are back.
        let mut waiting: Option<Task<B>> = None;
        loop {
            let value = self.value;
            let horizon = self.horizon(rule, run);
            // What is under way at a pause, or when the run ends, may still bring a gain.
            if horizon.is_none() && run.meter.ended().is_none() && !rule.is_paused(run.meter.work())
            {
                return;
            }
            if let Some(workers) = &mut workers
                && workers.has_room()
                && waiting.is_none()
                && let Some(task) = horizon.and_then(|horizon| self.begin(horizon, run))
            {
                if task.is_nested() && 2 * task.data.features.entries > self.entries {
                    waiting = Some(task);
                } else {
                    workers.send(self.components[task.component].send(task, run));
                }
                continue;
            }
            let stage = match &mut workers {
                None => horizon
                    .and_then(|horizon| self.begin(horizon, run))
                    .map(|task| self.work_on(task, run)),
                Some(workers) => {
                    run.charge(Stage::Exchange, 0);
                    match workers.take() {
                        Some(remote) => Some(self.receive(remote, run)),
                        None => waiting.take().map(|task| self.work_on(task, run)),
                    }
                }
            };
            let Some(stage) = stage else { return };
            if self.value < value {
                rule.note_gain(run.meter.work());
            }
            listener(self, stage, run);
        }
    }

    /// The work until the search is stale. `None` if it is over.
    fn horizon(&self, rule: &StoppingRule, run: &mut Run) -> Option<u64> {
        let remaining = rule.remaining(run.meter.work(), || self.has_proofs_in_reach());
        remaining.filter(|_| self.value > self.bound && run.goes_on())
    }

    fn begin(&mut self, horizon: u64, run: &mut Run) -> Option<Task<B>> {
        let components = &self.components;
        let index = self
            .queue
            .next(|index| components[index].is_open(), |index| components[index].has_room())?;
        let component = &mut self.components[index];
        let task = component.begin(index, horizon, run);
        self.queue.charge(index, task.slice as f64 / component.weight());
        Some(task)
    }

    /// Does a task on this thread.
    fn work_on(&mut self, task: Task<B>, run: &mut Run) -> Stage {
        let stage = task.stage();
        let due = run.meter.work() + task.slice;
        let mut steps = 0;
        self.update(task.component, run, |component, run| {
            steps = component.work_on(task, run);
            run.meter.work() as f64 - due as f64
        });
        run.charge(stage, steps);
        stage
    }

    fn receive(&mut self, mut remote: RemoteTask<B>, run: &mut Run) -> Stage {
        let cost = remote.stage_cost();
        let excess = cost.work as f64 - remote.task.slice as f64;
        run.charge_for_thread(cost);
        std::mem::replace(&mut remote.outcome, Ok(())).unwrap_or_else(|panic| resume_unwind(panic));
        self.update(remote.task.component, run, |component, run| {
            component.receive(remote, run);
            excess
        });
        cost.stage
    }

    /// Ends a task, unless its component is closed by now. `end` returns the work by which it has passed its time slice.
    fn update(
        &mut self,
        index: usize,
        run: &mut Run,
        end: impl FnOnce(&mut Component<B>, &mut Run) -> f64,
    ) {
        let component = &mut self.components[index];
        if !component.is_open() {
            return;
        }
        let value = component.value();
        let bound = component.bound();
        let excess = end(component, run);
        self.value -= value - component.value();
        self.bound += component.bound() - bound;
        if component.is_open() {
            return self.queue.charge(index, excess / component.weight());
        }
        self.entries -= component.entries();
        component.close();
        if !run.pool.keeps_order {
            component.cancel.request();
        }
    }

    #[cfg(test)]
    pub fn component(&mut self, index: usize) -> &mut Component<B> {
        &mut self.components[index]
    }
}
