//! One open component: its best cover, its lower bound, and the methods that work on them.

use std::sync::Arc;

use super::engines::ENGINES;
use super::features::Shape;
use super::provers::PROVERS;
use super::run::Run;
use super::scheduler::{Scheduler, Task};
use super::task::{Errand, Ground, Job, Method};
use crate::base::budget::{Budget, Stop};
use crate::base::rng::Rng;
use crate::bounds::packing::Packing;
use crate::cover::{Best, Set};
use crate::heuristics::engine::{Common, Effort, Home, Request, Standing};
use crate::heuristics::weighting::overlaps::Pages;
use crate::reduce::Part;

/// The work of a slice per entry, and its limits: quick turns against cold caches.
const SLICE_PER_ENTRY: u64 = 200;
const SHORTEST_SLICE: u64 = 50_000;
const LONGEST_SLICE: u64 = 10_000_000;
/// With threads, a method's slices grow to at least this, which is worth the way there and back.
const SHORTEST_ERRAND: u64 = 3_000_000;
/// Each thread on a component has its own search state. Beyond two, their entries stay below this.
const MOST_COPIED_ENTRIES: usize = 1 << 28;
/// The claim of a component that has long been without a gain, against 1 more for a fresh one.
const IDLE_CLAIM: f64 = 0.15;
/// Once others have gained this many sets, an engine that follows the best cover starts over from it.
const OUTRUN_BY: f64 = 4.0;
/// The share of a proof in reach while gains still come, and once they have long dried up.
const RIPENESS: [f64; 2] = [0.1, 40.0];
/// The first of those where only a proof counts.
const EXACT_RIPENESS: f64 = 8.0;
/// The search has dried up when it has gone on without a gain for as long as it took to the last
/// one, and for this work per entry: proofs sooner against covers that are not yet the smallest.
const DRY_WORK_PER_ENTRY: f64 = 200_000.0;
/// With threads it dries up sooner, by at most this factor, as searching goes on beside a proof.
const MOST_HASTE: usize = 4;

/// One copy of a method.
#[derive(Default)]
struct Seat {
    method: Option<Method>,
    is_away: bool,
    /// What others have gained since it started, the number of its last turn, and its count of turns.
    outrun_by: usize,
    last_turn: u64,
    turns: u64,
}

/// All copies of a method.
#[derive(Default)]
struct Team {
    seats: Vec<Seat>,
    common: Common,
}

pub(crate) struct Component {
    ground: Arc<Ground>,
    best: Best,
    bound: usize,
    scheduler: Scheduler,
    /// The engines, and then the provers.
    teams: [Team; ENGINES.len() + PROVERS.len()],
    /// What each prover last asked for, and whether its proof was getting nearer.
    requests: [(Option<Request>, bool); PROVERS.len()],
    turns: u64,
    /// Copies of the best cover that no errand is using.
    mirrors: Vec<Best>,
    /// Ends its errands early.
    pub recall: Stop,
    /// The engines' work up to the last gain.
    work_at_last_gain: f64,
    /// Only a proof counts.
    is_exact: bool,
}

fn team_of(task: Task) -> usize {
    match task {
        Task::Search(row) => row,
        Task::Prove(row) => ENGINES.len() + row,
    }
}

impl Component {
    /// `entries` are those of all open components.
    pub fn new(
        part: Part,
        best: Best,
        entries: usize,
        is_exact: bool,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Self {
        let packing = Packing::new(&part.instance, budget);
        let shape = Shape::of(&part.instance, &packing, best.selection(), rng, budget);
        let portion = part.instance.entries() as f64 / entries as f64;
        let pages = Pages::if_suitable(&part.instance, portion);
        let mut teams = std::array::from_fn(|_| Team::default());
        for (row, prover) in PROVERS.iter().enumerate() {
            let method = Some(Method::Prover((prover.new)(&part.instance)));
            teams[team_of(Task::Prove(row))].seats.push(Seat { method, ..Seat::default() });
        }
        Self {
            bound: packing.bound.max(part.instance.counting_bound()),
            scheduler: Scheduler::new(&shape),
            ground: Arc::new(Ground { part, packing, shape, pages }),
            best,
            teams,
            requests: [(None, false); PROVERS.len()],
            turns: 0,
            mirrors: Vec::new(),
            recall: Stop::new(),
            work_at_last_gain: 0.0,
            is_exact,
        }
    }

    pub fn cost(&self) -> usize {
        self.best.cost()
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn entries(&self) -> usize {
        self.ground.part.instance.entries()
    }

    pub fn chosen_input_sets(&self) -> impl Iterator<Item = Set> {
        self.ground.part.input_sets(self.best.selection())
    }

    /// Its weight in the division of work among components.
    pub fn claim(&self) -> f64 {
        let freshness = self.work_at_last_gain / self.scheduler.search_work().max(1.0);
        self.entries() as f64 * (IDLE_CLAIM + freshness)
    }

    pub fn is_closing_in(&self) -> bool {
        self.requests.iter().any(|&(_, is_closing_in)| is_closing_in)
    }

    fn standing(&self, threads: usize) -> Standing<'_> {
        let idle = self.scheduler.search_work() - self.work_at_last_gain;
        let dryness = threads.min(MOST_HASTE) as f64 * idle
            / (self.work_at_last_gain + DRY_WORK_PER_ENTRY * self.entries() as f64);
        let least = if self.is_exact { EXACT_RIPENESS } else { RIPENESS[0] };
        let ripeness = (least + dryness * dryness).min(RIPENESS[1]);
        Standing {
            instance: &self.ground.part.instance,
            cost: self.cost(),
            bound: self.bound,
            mean_cost: self.ground.shape.mean_cost,
            ripeness,
            is_exact: self.is_exact,
        }
    }

    /// The turns that are under way.
    pub fn busy(&self) -> usize {
        self.scheduler.busy()
    }

    pub fn has_room(&self) -> bool {
        self.busy() < (MOST_COPIED_ENTRIES / self.entries()).max(2)
    }

    /// Picks the next turn, which should not take more than `horizon` work.
    pub fn begin(&mut self, horizon: u64, run: &mut Run) -> Job {
        for row in 0..PROVERS.len() {
            if let Some(Method::Prover(prover)) =
                &self.teams[team_of(Task::Prove(row))].seats[0].method
            {
                let standing = self.standing(run.crew.size);
                self.requests[row] = (prover.request(standing), prover.is_closing_in(standing));
            }
        }
        run.can_prove &= self.requests.iter().any(|(request, _)| request.is_some());
        let task = self.scheduler.next(|prover| self.requests[prover].0);
        let (Team { seats, common }, instance) =
            (&mut self.teams[team_of(task)], &self.ground.part.instance);
        // Copies that divide their work take turns. Of others, the first should get the furthest.
        let divides = matches!(task, Task::Search(row) if ENGINES[row].divides);
        let idle = (0..seats.len()).filter(|&copy| !seats[copy].is_away);
        let copy = idle.min_by_key(|&copy| match &seats[copy].method {
            Some(Method::Prover(prover)) if prover.is_awaited() => seats[copy].last_turn,
            _ if divides => seats[copy].last_turn,
            _ => u64::MAX,
        });
        let copy = copy.unwrap_or(seats.len());
        seats.resize_with(seats.len().max(copy + 1), Seat::default);
        self.turns += 1;
        let seat = &mut seats[copy];
        (seat.is_away, seat.last_turn, seat.turns) = (true, self.turns, seat.turns + 1);

        let (is_shared, mean_cost) = (run.crew.size > 1, self.ground.shape.mean_cost);
        let (bound, rng, budget) = (self.bound, &mut run.rng, &mut run.budget);
        let home = &mut Home { instance, common, mean_cost, bound, is_shared, rng, budget };
        let mut method = seat.method.take();
        method.take_if(|method| {
            matches!(method, Method::Engine(engine) if engine.follows_best() && seat.outrun_by as f64 >= OUTRUN_BY * mean_cost)
        });
        match (&method, task) {
            (None, Task::Prove(row)) => method = Some(Method::Prover((PROVERS[row].new)(instance))),
            (None, Task::Search(_)) => seat.outrun_by = 0,
            _ => {}
        }
        match &mut method {
            Some(Method::Engine(engine)) => engine.set_out(home),
            Some(Method::Prover(prover)) => prover.set_out(home),
            None => {}
        }
        let shortest =
            (SHORTEST_SLICE * if is_shared { seat.turns } else { 1 }).min(SHORTEST_ERRAND);
        let slice = (SLICE_PER_ENTRY * instance.entries() as u64).clamp(shortest, LONGEST_SLICE);
        let (ground, effort, cost) =
            (Arc::clone(&self.ground), Effort::default(), self.best.cost());
        Job { ground, task, copy, method, slice, horizon, bound, effort, cost, gain: 0, work: 0 }
    }

    /// Does a job on this thread. Returns its steps.
    pub fn work_on(&mut self, mut job: Job, run: &mut Run) -> u64 {
        job.run(&mut self.best, &mut run.rng, &mut run.budget);
        let (gain, steps) = (job.gain, job.effort.steps);
        self.end(job, gain, run);
        steps
    }

    /// Packs a job of component number `index` for another thread.
    pub fn send(&mut self, index: usize, job: Job, run: &mut Run) -> Errand {
        run.budget.spend(2000 + self.best.selection().len() as u64 / 16);
        Errand::new(
            index,
            job,
            (&self.best, self.mirrors.pop()),
            run.rng.bits(),
            run.budget.share(Some(self.recall.clone())),
        )
    }

    pub fn receive(&mut self, mut errand: Errand, run: &mut Run) {
        let cost = self.cost();
        run.budget.spend(errand.hand_in(&self.ground.part.instance, &mut self.best));
        self.mirrors.extend(errand.mirror);
        self.end(errand.job, cost - self.cost(), run);
    }

    /// `gain` is what the best cover has lost through the job.
    fn end(&mut self, mut job: Job, gain: usize, run: &mut Run) {
        let (instance, common) =
            (&self.ground.part.instance, &mut self.teams[team_of(job.task)].common);
        self.bound = self.bound.max(job.bound);
        let mean_cost = self.ground.shape.mean_cost;
        let (bound, is_shared, rng, budget) =
            (self.bound, run.crew.size > 1, &mut run.rng, &mut run.budget);
        let home = &mut Home { instance, common, mean_cost, bound, is_shared, rng, budget };
        match (&mut job.method, job.task) {
            (Some(Method::Engine(engine)), Task::Search(row)) => {
                if let Some(result) = engine.come_back(home) {
                    self.scheduler.rate(
                        row,
                        result as f64 / mean_cost,
                        job.cost as f64 / mean_cost,
                    );
                }
            }
            (Some(Method::Prover(prover)), _) => self.bound = prover.come_back(home).max(bound),
            _ => {}
        }
        self.scheduler.book(
            job.task,
            job.work,
            job.gain.max(job.effort.own_gain) as f64 / mean_cost,
        );
        if gain > 0 {
            self.work_at_last_gain = self.scheduler.search_work();
            self.teams
                .iter_mut()
                .flat_map(|team| &mut team.seats)
                .for_each(|seat| seat.outrun_by += gain);
        }
        let seat = &mut self.teams[team_of(job.task)].seats[job.copy];
        (seat.method, seat.is_away, seat.outrun_by) = (job.method, false, seat.outrun_by - gain);
    }
}

#[cfg(test)]
impl Component {
    /// Makes its next errand panic.
    pub fn spoil(&mut self) {
        let point = crate::testing::graph(1, &[]);
        self.mirrors.push(Best::new(&point, vec![true]));
    }
}
