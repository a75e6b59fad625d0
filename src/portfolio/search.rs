//! The search: takes a kernel and works on its open components until all are closed, the budget
//! ends or gains have become unlikely.
//!
//! Components take turns in time slices, which are counted in work. With threads, the caller's thread
//! picks the tasks, sends them out, and splices what comes back.

use std::cmp::Reverse;
use std::panic::resume_unwind;

use super::component::Component;
use super::policy::StoppingRule;
use super::provers::first_elimination;
use super::queue::Queue;
use super::run::Run;
use super::task::{RemoteTask, Task};
use crate::base::meter::{Meter, Stop};
use crate::base::threads::{ThreadPool, Workers};
use crate::cover::{Incumbent, Set, repair};
use crate::model::outcome::Stage;
use crate::reduce::{Kernel, Part, Trail};

pub(crate) struct Search {
    trail: Trail,
    /// The chosen sets of the closed components, under their input numbers.
    settled: Vec<Set>,
    /// `None` once closed.
    components: Vec<Option<Component>>,
    cost: usize,
    bound: usize,
}

/// Turns a cover of the kernel's input into the caller's answer.
pub(crate) type ToAnswer<'a> = &'a dyn Fn(&[bool]) -> Vec<u32>;

impl Search {
    /// Solves the narrow components, and carries `covers` of the input into the others.
    /// `None` if the run ends first.
    pub fn new(
        Kernel { trail, parts }: Kernel,
        mut covers: Vec<Vec<bool>>,
        run: &mut Run,
    ) -> Option<Self> {
        covers.iter_mut().for_each(|cover| trail.project(cover));
        let (cost, bound) = (trail.cost(), trail.cost());
        let mut search = Self { trail, settled: Vec::new(), components: Vec::new(), cost, bound };
        let pool = run.pool;
        let eliminated =
            pool.map(parts.iter().collect(), &mut run.rng, &mut run.meter, |part, rng, meter| {
                meter.spend(0).then(|| first_elimination(&part.instance, rng, meter))?
            });
        let mut wide = Vec::new();
        for (part, cover) in parts.into_iter().zip(eliminated) {
            match cover {
                Some(cover) => {
                    search.cost += part.instance.cost_of(&cover);
                    search.settled.extend(part.input_sets(&cover));
                }
                None => wide.push(part),
            }
        }
        run.charge(Stage::Elimination, 0);
        search.bound = search.cost;
        let entries = wide.iter().map(|part| part.instance.entries()).sum();
        let started = pool.map(wide, &mut run.rng, &mut run.meter, |part, _, meter| {
            carried_in(&part, &covers, meter).map(|best| (part, best))
        });
        run.charge(Stage::Kernel, 0);
        let started = started.into_iter().collect::<Option<_>>()?;
        search.components =
            pool.map(started, &mut run.rng, &mut run.meter, |(part, best), rng, meter| {
                Some(Component::new(part, best, entries, rng, meter))
            });
        run.charge(Stage::Packing, 0);
        for component in search.components.iter().flatten() {
            search.cost += component.cost();
            search.bound += component.bound();
        }
        Some(search)
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    /// The incumbent of the kernel's input.
    pub fn lift(&self) -> Vec<bool> {
        let open = self.components.iter().flatten().flat_map(Component::chosen_input_sets);
        self.trail.lift(self.settled.iter().copied().chain(open))
    }

    /// `stale_for` holds the input's number of vertices, if the search may end as stale.
    pub fn run(&mut self, stale_for: Option<usize>, to_answer: ToAnswer, run: &mut Run) {
        let entries = self.components.iter().flatten().map(Component::entries).sum();
        let rule = StoppingRule::new(stale_for, entries, run.meter.work());
        let pool = if self.components.is_empty() { ThreadPool::ALONE } else { run.pool };
        // How far a cancelled task has come depends on the clock. So a run that has to repeat
        // cancels none before its end.
        let end = Stop::new();
        if pool.keeps_order {
            self.components
                .iter_mut()
                .flatten()
                .for_each(|component| component.cancel = end.clone());
        }
        pool.with_workers(RemoteTask::run, |workers| {
            // The covers of the components outlast a panic in an engine, and are checked like any other.
            run.guard(|run| self.lead(workers, rule, to_answer, run));
            self.components.iter().flatten().for_each(|component| component.cancel.request());
            end.request();
        });
    }

    fn lead(
        &mut self,
        mut workers: Option<Workers<RemoteTask>>,
        mut rule: StoppingRule,
        to_answer: ToAnswer,
        run: &mut Run,
    ) {
        let mut queue = Queue::new(self.components.len());
        run.report(Stage::Kernel, self.cost, self.bound, &|| Some(to_answer(&self.lift())));
        loop {
            let (cost, horizon) = (self.cost, self.horizon(&rule, run));
            if horizon.is_none() && run.meter.ended().is_none() {
                return;
            }
            let mut begin = |run: &mut Run| {
                let index = queue.next(&self.components)?;
                let component = self.components[index].as_mut()?;
                let task = component.begin(horizon?, run);
                queue.charge(index, task.slice as f64 / component.weight());
                Some((index, task))
            };
            let stage = match &mut workers {
                None => {
                    let Some((index, task)) = begin(run) else { return };
                    self.work_alone(index, task, &mut queue, run)
                }
                Some(workers) => match workers.has_room().then(|| begin(run)).flatten() {
                    Some((index, task)) => {
                        workers.send(self.open(index).send(index, task, run));
                        continue;
                    }
                    // What is under way when the run ends may still bring a gain.
                    None => {
                        run.charge(Stage::Exchange, 0);
                        let Some(remote) = workers.take() else { return };
                        self.receive(remote, &mut queue, run)
                    }
                },
            };
            if self.cost < cost {
                rule.note_gain(run.meter.work());
            }
            run.report(stage, self.cost, self.bound, &|| Some(to_answer(&self.lift())));
        }
    }

    /// The work until the search is stale. `None` if it is over.
    fn horizon(&self, rule: &StoppingRule, run: &mut Run) -> Option<u64> {
        let are_in_reach = || self.components.iter().flatten().all(Component::has_proof_in_reach);
        rule.remaining(run.meter.work(), are_in_reach)
            .filter(|_| self.cost > self.bound && run.goes_on())
    }

    fn open(&mut self, index: usize) -> &mut Component {
        self.components[index].as_mut().expect("only open components have tasks")
    }

    fn work_alone(&mut self, index: usize, task: Task, queue: &mut Queue, run: &mut Run) -> Stage {
        let (stage, slice, start) = (task.method.stage(), task.slice, run.meter.work());
        let steps = self.update(index, |component| component.work_on(task, run));
        run.charge(stage, steps);
        self.close_or_charge(index, (run.meter.work() - start) as f64 - slice as f64, queue, run);
        stage
    }

    fn receive(&mut self, mut remote: RemoteTask, queue: &mut Queue, run: &mut Run) -> Stage {
        let (index, cost, slice) = (remote.component, remote.stage_cost(), remote.task.slice);
        run.charge_for_thread(cost);
        std::mem::replace(&mut remote.outcome, Ok(())).unwrap_or_else(|panic| resume_unwind(panic));
        if self.components[index].is_some() {
            self.update(index, |component| component.receive(remote, run));
            self.close_or_charge(index, cost.work as f64 - slice as f64, queue, run);
        }
        cost.stage
    }

    fn update<T>(&mut self, index: usize, change: impl FnOnce(&mut Component) -> T) -> T {
        let component = self.open(index);
        let (cost, bound) = (component.cost(), component.bound());
        let result = change(component);
        let (gain, rise) = (cost - component.cost(), component.bound() - bound);
        (self.cost, self.bound) = (self.cost - gain, self.bound + rise);
        result
    }

    /// `excess` is the work by which a task has passed its time slice.
    fn close_or_charge(&mut self, index: usize, excess: f64, queue: &mut Queue, run: &Run) {
        match self.components[index].take_if(|component| component.cost() == component.bound()) {
            Some(closed) => {
                if !run.pool.keeps_order {
                    closed.cancel.request();
                }
                self.settled.extend(closed.chosen_input_sets());
            }
            None => queue.charge(index, excess / self.open(index).weight()),
        }
    }
}

/// The splice of a part's shares of the projected `covers`.
fn carried_in(part: &Part, covers: &[Vec<bool>], meter: &mut Meter) -> Option<Incumbent> {
    meter.spend(0).then_some(())?;
    let mut shares = Vec::new();
    for cover in covers {
        shares.push(repair(&part.instance, &part.restrict(cover), meter));
        meter.spend(0).then_some(())?;
    }
    shares.sort_by_cached_key(|share| Reverse(part.instance.cost_of(share)));
    let mut best = Incumbent::new(&part.instance, shares.pop()?);
    for share in shares.iter().rev() {
        meter.spend(best.splice(&part.instance, share));
    }
    meter.spend(2 * part.instance.entries() as u64).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::portfolio::run::Covers;
    use crate::reduce::{Rules, kernel};
    use crate::testing::{limited, random_graph};

    #[test]
    fn a_panic_on_another_thread_leaves_the_covers_and_withdraws_the_bound() {
        let instance = random_graph(600, 3000, &mut crate::base::rng::Rng::new(0));
        let mut covers = Covers::new(&instance);
        let mut run = Run::new(limited(1 << 40), 0, ThreadPool::new(3, true), false, &mut covers);
        let kernel = kernel(&instance, Rules::All, &mut run.meter).unwrap();
        let mut search = Search::new(kernel, vec![vec![true; 600]], &mut run).unwrap();
        search.open(0).spoil();
        search.run(None, &|_| Vec::new(), &mut run);
        assert!(instance.is_covered_by(&search.lift()));
        let (record, _) = run.finish();
        assert!(record.fault.is_some_and(|fault| fault.contains("panicked")) && record.bound == 0);
    }
}
