//! Plans the runs of an engine that builds covers from nothing, for all its copies.
//!
//! Runs grow longer as they end. They come in *restart cycles*, each with twice the runs of the last. A cycle
//! opens with one *trial* of each of the engine's settings, and goes on with the winner.

/// A setting loses its trial if it is this many times √size sets above the best.
/// That is about five times the scatter of one run.
const TOLERANCE: f64 = 0.4;
/// How an engine's runs should follow each other.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// The sweeps of the shortest and the longest run that is of use.
    pub sweeps: [f64; 2],
    /// Their factor from run to run: many runs against long ones.
    pub growth: f64,
    /// The first of them that does not lose its trial wins.
    pub settings: usize,
    /// The runs of the first cycle.
    pub cycle: usize,
}

/// One run to be done.
pub(crate) struct Restart {
    pub sweeps: f64,
    pub setting: usize,
    /// How much of its cycle has passed, from 0 to 1.
    pub progress: f32,
    pub opens_cycle: bool,
    is_trial: bool,
}

pub(crate) struct RestartSchedule {
    plan: Plan,
    sweeps: f64,
    /// The runs of this cycle, and how many of them are given out.
    cycle: usize,
    given_out: usize,
    /// The cost of each setting's trial, until all have ended.
    trials: Vec<Option<usize>>,
    winner: usize,
    /// The sweeps of all runs that have ended, and of those that had at the last verdict.
    swept: [f64; 2],
    /// The smallest cost since that verdict.
    least: usize,
}

impl RestartSchedule {
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            sweeps: plan.sweeps[0],
            cycle: plan.cycle,
            given_out: 0,
            trials: vec![None; plan.settings],
            winner: 0,
            swept: [0.0; 2],
            least: usize::MAX,
        }
    }

    pub fn next(&mut self) -> Restart {
        if self.given_out == self.cycle {
            (self.cycle, self.given_out) = (2 * self.cycle, 0);
        }
        let settings = self.plan.settings;
        let is_trial = settings > 1 && self.given_out < settings;
        let setting = if is_trial { self.given_out } else { self.winner };
        self.given_out += 1;
        Restart {
            sweeps: self.sweeps,
            setting,
            progress: self.given_out as f32 / self.cycle as f32,
            opens_cycle: self.given_out == 1,
            is_trial,
        }
    }

    /// Notes a run's cost. Whenever the sweeps in all have doubled and no trial is open, returns a
    /// verdict: the smallest cost since the last one.
    pub fn book(&mut self, restart: Restart, cost: usize, mean_cost: f64) -> Option<usize> {
        self.swept[0] += restart.sweeps;
        self.least = self.least.min(cost);
        if restart.is_trial {
            self.trials[restart.setting] = Some(cost);
            let costs: Vec<usize> = self.trials.iter().copied().collect::<Option<_>>()?;
            let tolerance = (TOLERANCE * (cost as f64 * mean_cost).sqrt()) as usize;
            let least = costs.iter().min()?;
            self.winner = costs.iter().position(|cost| cost - least <= tolerance)?;
            self.trials.fill(None);
        }
        self.sweeps = self.sweeps.max(restart.sweeps * self.plan.growth).min(self.plan.sweeps[1]);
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

    #[test]
    fn each_era_tries_all_settings_and_keeps_the_first_that_is_near_the_best() {
        let mut schedule = RestartSchedule::new(Plan {
            sweeps: [100.0, 400.0],
            growth: 1.5,
            settings: 3,
            cycle: 5,
        });
        let mut run = |costs: [usize; 3]| {
            let restart = schedule.next();
            let (setting, sweeps) = (restart.setting, restart.sweeps);
            (setting, sweeps, schedule.book(restart, costs[setting], 1.0))
        };
        let first_cycle: Vec<_> = (0..5).map(|_| run([10_100, 10_010, 10_000])).collect();
        assert_eq!(
            first_cycle,
            [
                (0, 100.0, None),
                (1, 100.0, None),
                (2, 100.0, Some(10_000)),
                (1, 150.0, None),
                (1, 225.0, Some(10_010)),
            ]
        );
        let second_cycle: Vec<_> = (0..11).map(|_| run([10_100, 10_100, 10_000])).collect();
        let settings: Vec<_> = second_cycle.iter().map(|run| run.0).collect();
        assert_eq!(settings, [0, 1, 2, 2, 2, 2, 2, 2, 2, 2, 0]);
        assert_eq!(second_cycle[10].1, 400.0);
    }
}
