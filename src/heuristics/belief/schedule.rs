//! Plans the runs of belief propagation, for all its copies.
//!
//! Runs grow longer as they end. They come in *restart cycles*, each with twice the runs of the last. A cycle
//! opens with one *trial* of each setting, and goes on with the winner. Before all that comes one hasty run, for a good cover soon.

/// A setting loses its trial if it is this many times √size sets above the best.
/// That is about five times the scatter of one run.
const TOLERANCE: f64 = 0.4;
/// The steps of the shortest and the longest run that is of use, and their factor from run to run: many runs against long ones.
pub(super) const STEPS: [f64; 2] = [100.0, 220.0];
const GROWTH: f64 = 1.03;
/// The first of them that does not lose its trial wins.
pub(super) const SETTINGS: usize = 3;
/// The runs of the first cycle.
const FIRST_CYCLE: usize = 16;

/// One run to be done.
pub(crate) struct Restart {
    pub steps: f64,
    pub setting: usize,
    /// How much of its cycle has passed, from 0 to 1.
    pub progress: f32,
    pub opens_cycle: bool,
    pub is_hasty: bool,
    is_trial: bool,
}

pub(crate) struct RestartSchedule {
    has_begun: bool,
    steps: f64,
    /// The runs of this cycle, and how many of them are given out.
    cycle: usize,
    given_out: usize,
    /// The cost of each setting's trial, until all have ended.
    trials: [Option<usize>; SETTINGS],
    winner: usize,
    /// The steps of all runs that have ended, and of those that had at the last verdict.
    done: [f64; 2],
    /// The smallest cost since that verdict.
    least: usize,
}

impl RestartSchedule {
    pub fn new() -> Self {
        Self {
            has_begun: false,
            steps: STEPS[0],
            cycle: FIRST_CYCLE,
            given_out: 0,
            trials: [None; SETTINGS],
            winner: 0,
            done: [0.0; 2],
            least: usize::MAX,
        }
    }

    pub fn next(&mut self) -> Restart {
        if !self.has_begun {
            self.has_begun = true;
            return Restart {
                steps: self.steps,
                setting: 0,
                progress: 0.0,
                opens_cycle: false,
                is_hasty: true,
                is_trial: false,
            };
        }
        if self.given_out == self.cycle {
            self.cycle *= 2;
            self.given_out = 0;
        }
        let is_trial = self.given_out < SETTINGS;
        let setting = if is_trial { self.given_out } else { self.winner };
        self.given_out += 1;
        Restart {
            steps: self.steps,
            setting,
            progress: self.given_out as f32 / self.cycle as f32,
            opens_cycle: self.given_out == 1,
            is_hasty: false,
            is_trial,
        }
    }

    /// Notes a run's cost. Whenever the steps in all have doubled and no trial is open, returns a
    /// verdict: the smallest cost since the last one.
    pub fn book(&mut self, restart: Restart, cost: usize, mean_cost: f64) -> Option<usize> {
        if restart.is_hasty {
            return None;
        }
        self.done[0] += restart.steps;
        self.least = self.least.min(cost);
        if restart.is_trial {
            self.trials[restart.setting] = Some(cost);
            let costs: Vec<usize> = self.trials.iter().copied().collect::<Option<_>>()?;
            let tolerance = (TOLERANCE * (cost as f64 * mean_cost).sqrt()) as usize;
            let least = costs.iter().min()?;
            self.winner = costs.iter().position(|cost| cost - least <= tolerance)?;
            self.trials.fill(None);
        }
        self.steps = self.steps.max(restart.steps * GROWTH).min(STEPS[1]);
        let is_due = self.done[0] >= 2.0 * self.done[1];
        (is_due && self.trials.iter().all(Option::is_none)).then(|| {
            self.done[1] = self.done[0];
            std::mem::replace(&mut self.least, usize::MAX)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_cycle_tries_all_settings_and_keeps_the_first_that_is_near_the_best() {
        let mut schedule = RestartSchedule::new();
        let hasty = schedule.next();
        assert!(hasty.is_hasty && schedule.book(hasty, 20_000, 1.0).is_none());
        let mut run = |costs: [usize; 3]| {
            let restart = schedule.next();
            let setting = restart.setting;
            let steps = restart.steps;
            (setting, steps, schedule.book(restart, costs[setting], 1.0))
        };
        let first: Vec<_> = (0..16).map(|_| run([10_100, 10_010, 10_000])).collect();
        assert_eq!(first[..3], [(0, 100.0, None), (1, 100.0, None), (2, 100.0, Some(10_000))]);
        assert_eq!(first[3], (1, 103.0, None));
        let second: Vec<_> = (0..33).map(|_| run([10_100, 10_100, 10_000])).collect();
        assert_eq!([0, 1, 3, 31, 32].map(|at| second[at].0), [0, 1, 2, 2, 0]);
        assert_eq!(second[32].1, STEPS[1]);
    }
}
