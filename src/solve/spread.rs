//! Optima that differ wherever they can. From one to the next, ties are broken anew by random costs, and members are traded at random.
//! That is no uniform sample.

use super::classify::witness;
use crate::base::threads::ThreadPool;
use crate::cover::{Instance, Set};
use crate::portfolio::run::Run;
use crate::portfolio::sub_solve::{self, Effort};

/// A random cost is below this.
const RANDOM_COSTS: usize = 64;
/// The work of a search under those, for each entry and at least. It starts from an optimum, so it needs no proof.
const WORK_PER_ENTRY: u64 = 600;
const LEAST_WORK: u64 = 2_000_000;
/// The first so many optima each get such a search, and of the later ones one in so many.
const SEARCHED_FIRST: u64 = 128;
const SEARCHED_LATER: u64 = 16;

pub(super) struct OptimaWalk<'a> {
    instance: &'a Instance,
    pub optimum: Vec<bool>,
    steps: u64,
}

impl<'a> OptimaWalk<'a> {
    pub fn new(instance: &'a Instance, optimum: Vec<bool>) -> Self {
        Self { instance, optimum, steps: 0 }
    }

    /// Goes on to some optimum, which it may have met before.
    pub fn step(&mut self, run: &mut Run) {
        self.steps += 1;
        if self.steps <= SEARCHED_FIRST || self.steps.is_multiple_of(SEARCHED_LATER) {
            self.break_ties(run);
        }
        self.optimum = witness::traded(self.instance, &self.optimum, &mut run.rng, &mut run.meter);
    }

    /// The true costs are scaled so far up that the random ones of no selection outweigh them.
    fn break_ties(&mut self, run: &mut Run) {
        let instance = self.instance;
        let all = instance.sets().map(|set| instance.cost(set)).sum::<usize>() + 1;
        let room = (1 << 59) / all / (instance.set_count() + 1);
        let range = RANDOM_COSTS.min(room);
        if range < 2 {
            return;
        }
        let scale = range * (crate::cover::size(&self.optimum) + 1);
        let cost = |set: Set| scale * instance.cost(set) + run.rng.below(range);
        let priced = instance.clone().with_costs(instance.sets().map(cost));
        let work = LEAST_WORK + WORK_PER_ENTRY * instance.entries() as u64;
        let effort = Effort { work, pool: ThreadPool::ALONE, is_exact: false };
        self.optimum =
            sub_solve::solve(&priced, &[&self.optimum], effort, &mut run.rng, &mut run.meter).cover;
    }
}
