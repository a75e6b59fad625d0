//! Plans the runs of an engine that builds covers from nothing, for all its copies.
//!
//! Runs grow longer as they end. They come in *eras*, each with twice the runs of the last. An era
//! opens with one *trial* of each of the engine's settings, and goes on with the winner.

use crate::base::budget::Budget;

/// A setting loses its trial if it is this many times √size sets above the best.
/// That is about five times the scatter of one run.
const TOLERANCE: f64 = 0.4;
/// The part of the remaining work that the last run is planned for, against noisy estimates.
const MARGIN: f64 = 0.85;

/// How an engine's runs should follow each other.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// The sweeps of the shortest and the longest run that is of use.
    pub sweeps: [f64; 2],
    /// Their factor from run to run: many runs against long ones.
    pub growth: f64,
    /// The first of them that does not lose its trial wins.
    pub settings: usize,
    /// The runs of the first era.
    pub era: usize,
}

/// One run to be done.
pub(crate) struct Order {
    pub sweeps: f64,
    pub setting: usize,
    /// How much of its era has passed, from 0 to 1.
    pub lateness: f32,
    pub opens_era: bool,
    is_trial: bool,
    /// The whole search's work at its start.
    began_at: u64,
}

pub(crate) struct Planner {
    plan: Plan,
    sweeps: f64,
    /// The runs of this era, and how many of them are given out.
    era: usize,
    given_out: usize,
    /// The cost of each setting's trial, until all have ended.
    trials: Vec<Option<usize>>,
    winner: usize,
    /// The sweeps of all runs that have ended, and of those that had at the last verdict.
    swept: [f64; 2],
    /// The smallest cost since that verdict.
    least: usize,
    /// The whole search's work that passed during the last run, for each of its sweeps.
    work_per_sweep: f64,
}

impl Planner {
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            sweeps: plan.sweeps[0],
            era: plan.era,
            given_out: 0,
            trials: vec![None; plan.settings],
            winner: 0,
            swept: [0.0; 2],
            least: usize::MAX,
            work_per_sweep: 0.0,
        }
    }

    pub fn next(&mut self, budget: &Budget) -> Order {
        if self.given_out == self.era {
            (self.era, self.given_out) = (2 * self.era, 0);
        }
        let Plan { sweeps: [shortest, longest], growth, settings, .. } = self.plan;
        let is_trial = settings > 1 && self.given_out < settings;
        let setting = if is_trial { self.given_out } else { self.winner };
        self.given_out += 1;
        // A run that the end cuts off is lost, so the last one is stretched or shrunk to fit.
        let fits = MARGIN * budget.remaining() as f64 / self.work_per_sweep;
        let sweeps = if fits < self.sweeps * (1.0 + growth) { fits } else { self.sweeps };
        Order {
            sweeps: sweeps.clamp(shortest, longest),
            setting,
            lateness: self.given_out as f32 / self.era as f32,
            opens_era: self.given_out == 1,
            is_trial,
            began_at: budget.work(),
        }
    }

    /// Notes a run's cost. Whenever the sweeps in all have doubled and no trial is open, returns a
    /// verdict: the smallest cost since the last one.
    pub fn book(
        &mut self,
        order: Order,
        cost: usize,
        mean_cost: f64,
        budget: &Budget,
    ) -> Option<usize> {
        self.swept[0] += order.sweeps;
        self.least = self.least.min(cost);
        self.work_per_sweep = (budget.work() - order.began_at) as f64 / order.sweeps;
        if order.is_trial {
            self.trials[order.setting] = Some(cost);
            let costs: Vec<usize> = self.trials.iter().copied().collect::<Option<_>>()?;
            let tolerance = (TOLERANCE * (cost as f64 * mean_cost).sqrt()) as usize;
            let least = costs.iter().min()?;
            self.winner = costs.iter().position(|cost| cost - least <= tolerance)?;
            self.trials.fill(None);
        }
        self.sweeps = self.sweeps.max(order.sweeps * self.plan.growth).min(self.plan.sweeps[1]);
        let is_due = self.swept[0] >= 2.0 * self.swept[1];
        (is_due && self.trials.iter().all(Option::is_none)).then(|| {
            self.swept[1] = self.swept[0];
            std::mem::replace(&mut self.least, usize::MAX)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::unlimited;

    #[test]
    fn each_era_tries_all_settings_and_keeps_the_first_that_is_near_the_best() {
        let budget = &unlimited();
        let mut planner =
            Planner::new(Plan { sweeps: [100.0, 400.0], growth: 1.5, settings: 3, era: 5 });
        let mut run = |costs: [usize; 3]| {
            let order = planner.next(budget);
            let (setting, sweeps) = (order.setting, order.sweeps);
            (setting, sweeps, planner.book(order, costs[setting], 1.0, budget))
        };
        let first_era: Vec<_> = (0..5).map(|_| run([10_100, 10_010, 10_000])).collect();
        assert_eq!(
            first_era,
            [
                (0, 100.0, None),
                (1, 100.0, None),
                (2, 100.0, Some(10_000)),
                (1, 150.0, None),
                (1, 225.0, Some(10_010)),
            ]
        );
        let second_era: Vec<_> = (0..11).map(|_| run([10_100, 10_100, 10_000])).collect();
        let settings: Vec<_> = second_era.iter().map(|run| run.0).collect();
        assert_eq!(settings, [0, 1, 2, 2, 2, 2, 2, 2, 2, 2, 0]);
        assert_eq!(second_era[10].1, 400.0);
    }
}
