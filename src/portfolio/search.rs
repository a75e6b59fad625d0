//! The search: takes a kernel and works on its open components until all are closed, the budget
//! ends or gains have become unlikely.
//!
//! Components take turns in slices of work, never of time. A component's share follows its size
//! and how lately it gained. Within it, the [`scheduler`] picks the engine. With threads, the caller's
//! thread leads: it picks the turns, sends them out as errands, and splices what comes back.

use std::cmp::Reverse;
use std::panic::resume_unwind;

use super::component::Component;
use super::queue::Queue;
use super::task::{Errand, Job};

use super::provers::first_elimination;
use super::run::Run;
use crate::base::budget::{Budget, Stop};
use crate::base::threads::{Crew, Relay};
use crate::cover::{Best, Set, repair};
use crate::model::outcome::Stage;
use crate::reduce::{Kernel, Part, Trail};

/// The least work without a gain that counts as stale: about a second.
const LEAST_PATIENCE: f64 = 1e9;
/// From this many vertices on, patience grows with their cube: it is minutes at 20,000.
const PATIENT_FROM: f64 = 3300.0;
/// But it stays below this much per entry of the open components.
const PATIENCE_PER_ENTRY: f64 = 5e6;
/// A search is not stale before this many times the work of its last gain.
pub(crate) const STALE_FACTOR: u64 = 4;

/// While the proofs of all components are getting nearer, a run may go on for this many times as long.
pub(crate) const PROOF_PATIENCE: u64 = 10;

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
    /// `None` if the budget ends first.
    pub fn new(
        Kernel { trail, parts }: Kernel,
        mut covers: Vec<Vec<bool>>,
        run: &mut Run,
    ) -> Option<Self> {
        covers.iter_mut().for_each(|cover| trail.project(cover));
        let (cost, bound) = (trail.cost(), trail.cost());
        let mut search = Self { trail, settled: Vec::new(), components: Vec::new(), cost, bound };
        let (crew, is_exact) = (run.crew, run.is_exact);
        let eliminated =
            crew.map(parts.iter().collect(), &mut run.rng, &mut run.budget, |part, rng, budget| {
                budget.spend(0).then(|| first_elimination(&part.instance, rng, budget))?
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
        let started = crew.map(wide, &mut run.rng, &mut run.budget, |part, _, budget| {
            carried_in(&part, &covers, budget).map(|best| (part, best))
        });
        run.charge(Stage::Kernel, 0);
        let started = started.into_iter().collect::<Option<_>>()?;
        search.components =
            crew.map(started, &mut run.rng, &mut run.budget, |(part, best), rng, budget| {
                Some(Component::new(part, best, entries, is_exact, rng, budget))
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

    /// The best cover of the kernel's input.
    pub fn lift(&self) -> Vec<bool> {
        let open = self.components.iter().flatten().flat_map(Component::chosen_input_sets);
        self.trail.lift(self.settled.iter().copied().chain(open))
    }

    /// `stale_for` holds the input's number of vertices, if the search may end as stale.
    pub fn run(&mut self, stale_for: Option<usize>, to_answer: ToAnswer, run: &mut Run) {
        let patience = stale_for.map_or(u64::MAX, |vertices| self.patience(vertices));
        let crew = if self.components.is_empty() { Crew::ALONE } else { run.crew };
        // How far a recalled errand has come depends on the clock. So a run that has to repeat
        // recalls none before its end.
        let end = Stop::new();
        if crew.keeps_order {
            self.components
                .iter_mut()
                .flatten()
                .for_each(|component| component.recall = end.clone());
        }
        crew.relay(Errand::run, |relay| {
            // The covers of the components outlast a panic in an engine, and are checked like any other.
            run.guard(|run| self.lead(relay, patience, to_answer, run));
            self.components.iter().flatten().for_each(|component| component.recall.request());
            end.request();
        });
    }

    fn lead(
        &mut self,
        mut relay: Option<Relay<Errand>>,
        patience: u64,
        to_answer: ToAnswer,
        run: &mut Run,
    ) {
        let mut stale_at = run.budget.work().saturating_add(patience);
        let mut queue = Queue::new(self.components.len());
        run.report(Stage::Kernel, self.cost, self.bound, &|| Some(to_answer(&self.lift())));
        loop {
            let (cost, horizon) = (self.cost, self.horizon(stale_at, run));
            if horizon.is_none() && run.budget.ended().is_none() {
                return;
            }
            let mut begin = |run: &mut Run| {
                let index = queue.next(&self.components)?;
                let component = self.components[index].as_mut()?;
                let job = component.begin(horizon?, run);
                queue.charge(index, job.slice as f64 / component.claim());
                Some((index, job))
            };
            let stage = match &mut relay {
                None => {
                    let Some((index, job)) = begin(run) else { return };
                    self.work_alone(index, job, &mut queue, run)
                }
                Some(relay) => match relay.has_room().then(|| begin(run)).flatten() {
                    Some((index, job)) => {
                        relay.send(self.open(index).send(index, job, run));
                        continue;
                    }
                    // What is under way when the budget ends may still bring a gain.
                    None => {
                        run.charge(Stage::Exchange, 0);
                        let Some(errand) = relay.take() else { return };
                        self.receive(errand, &mut queue, run)
                    }
                },
            };
            if self.cost < cost {
                let now = run.budget.work();
                stale_at = now.saturating_add(patience).max(now.saturating_mul(STALE_FACTOR));
            }
            run.report(stage, self.cost, self.bound, &|| Some(to_answer(&self.lift())));
        }
    }

    /// The work until the search is stale. `None` if it is over.
    fn horizon(&self, stale_at: u64, run: &mut Run) -> Option<u64> {
        let now = run.budget.work();
        let is_nearing = || self.components.iter().flatten().all(Component::is_closing_in);
        let end = if now >= stale_at && is_nearing() {
            stale_at.saturating_mul(PROOF_PATIENCE)
        } else {
            stale_at
        };
        (now < end && self.cost > self.bound && run.goes_on()).then(|| end - now)
    }

    fn open(&mut self, index: usize) -> &mut Component {
        self.components[index].as_mut().expect("only open components have turns")
    }

    fn work_alone(&mut self, index: usize, job: Job, queue: &mut Queue, run: &mut Run) -> Stage {
        let (stage, slice, start) = (job.stage(), job.slice, run.budget.work());
        let steps = self.update(index, |component| component.work_on(job, run));
        run.charge(stage, steps);
        self.close_or_charge(index, (run.budget.work() - start) as f64 - slice as f64, queue, run);
        stage
    }

    fn receive(&mut self, mut errand: Errand, queue: &mut Queue, run: &mut Run) -> Stage {
        let (index, cost, slice) = (errand.component, errand.stage_cost(), errand.job.slice);
        run.charge_for_thread(cost);
        std::mem::replace(&mut errand.outcome, Ok(())).unwrap_or_else(|panic| resume_unwind(panic));
        if self.components[index].is_some() {
            self.update(index, |component| component.receive(errand, run));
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

    /// `excess` is the work by which a turn has passed its slice.
    fn close_or_charge(&mut self, index: usize, excess: f64, queue: &mut Queue, run: &Run) {
        match self.components[index].take_if(|component| component.cost() == component.bound()) {
            Some(closed) => {
                if !run.crew.keeps_order {
                    closed.recall.request();
                }
                self.settled.extend(closed.chosen_input_sets());
            }
            None => queue.charge(index, excess / self.open(index).claim()),
        }
    }

    fn patience(&self, vertices: usize) -> u64 {
        let entries: usize = self.components.iter().flatten().map(Component::entries).sum();
        let scale = vertices as f64 / PATIENT_FROM;
        let by_input = LEAST_PATIENCE * scale * scale * scale;
        by_input.min(PATIENCE_PER_ENTRY * entries as f64).max(LEAST_PATIENCE) as u64
    }
}

/// The splice of a part's shares of the projected `covers`.
fn carried_in(part: &Part, covers: &[Vec<bool>], budget: &mut Budget) -> Option<Best> {
    budget.spend(0).then_some(())?;
    let mut shares = Vec::new();
    for cover in covers {
        shares.push(repair(&part.instance, &part.share_of(cover), budget));
        budget.spend(0).then_some(())?;
    }
    shares.sort_by_cached_key(|share| Reverse(part.instance.cost_of(share)));
    let mut best = Best::new(&part.instance, shares.pop()?);
    for share in shares.iter().rev() {
        budget.spend(best.splice(&part.instance, share));
    }
    budget.spend(2 * part.instance.entries() as u64).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::budget::StopReason;
    use crate::model::graph::Graph;
    use crate::model::options::Options;
    use crate::model::outcome::Progress;
    use crate::reduce::{Rules, kernel};
    use crate::testing::{is_cover, random_graph};

    #[test]
    fn a_panic_on_another_thread_leaves_the_covers_and_withdraws_the_bound() {
        let instance = random_graph(600, 3000, &mut crate::base::rng::Rng::new(0));
        let graph = Graph::new(instance.clone(), crate::model::names::Names::Numbered);
        let options = Options { threads: 3, work_limit: Some(1 << 40), ..Options::default() };
        let question = crate::model::question::Question::default();
        let mut ignore = |_: &Progress| {};
        let mut run = Run::new(&graph, &question, &options, &mut ignore);
        let kernel = kernel(&instance, Rules::All, &mut run.budget).unwrap();
        let mut search = Search::new(kernel, vec![vec![true; 600]], &mut run).unwrap();
        search.open(0).spoil();
        search.run(None, &|_| Vec::new(), &mut run);
        assert!(is_cover(&instance, &search.lift()));
        let solution = run.finish(StopReason::Stale);
        assert!(solution.fault.is_some_and(|fault| fault.contains("panicked")));
        assert_eq!(solution.lower_bound, 0);
    }
}
