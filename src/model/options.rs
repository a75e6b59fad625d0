//! What a caller can set for a run.

use std::time::{Duration, Instant};

use super::cost::Cost;
use crate::base::meter::Stop;
use crate::base::threads::ThreadPool;
use crate::geometry::Crossovers;

/// The method of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// hedom5, then reductions, exact methods, bounds and search.
    #[default]
    Auto,
    /// The pipeline of Balaban and Miclăuș: two rules, greedy, pruning and swaps.
    Hedom5,
    /// Their greedy baseline.
    Greedy,
    /// Their annealing baseline.
    Annealing,
}

/// Each with its name and its summary.
const ALGORITHMS: [(Algorithm, &str, &str); 4] = [
    (Algorithm::Auto, "auto", "hedom5, then reductions, exact methods, bounds and search"),
    (Algorithm::Hedom5, "hedom5", "Two rules, greedy, pruning and swaps (Balaban and Miclăuș)"),
    (Algorithm::Greedy, "greedy", "The greedy baseline of hedom5"),
    (Algorithm::Annealing, "annealing", "The annealing baseline of hedom5"),
];

impl Algorithm {
    /// All of them, the default first.
    pub fn all() -> impl Iterator<Item = Self> {
        ALGORITHMS.into_iter().map(|(algorithm, ..)| algorithm)
    }

    /// The name that the command and Python know it by.
    pub fn name(self) -> &'static str {
        ALGORITHMS[self as usize].1
    }

    /// What it does, in one line.
    pub fn summary(self) -> &'static str {
        ALGORITHMS[self as usize].2
    }
}

/// The settings of a run. Start from [`Options::default`] and change fields, or chain the `with_` methods.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub algorithm: Algorithm,
    /// The time from the call to its return; [`DEFAULT_TIME_LIMIT`](Self::DEFAULT_TIME_LIMIT)
    /// unless changed.
    pub time_limit: Option<Duration>,
    /// The work after which to return, in units of roughly a nanosecond. Runs with the same
    /// seed that this limit ends give the same set.
    pub work_limit: Option<u64>,
    /// Whether to return once further gains have become unlikely. On by default.
    pub stop_when_stale: bool,
    /// Whether only a proof counts, so that provers get most of the work from the start. See
    /// [`Options::exact`](Self::exact()).
    pub exact: bool,
    /// Ends the run as soon as the [objective](crate::Objective) is this good, in its unit.
    pub target: Option<Cost>,
    /// The threads that share the work; 0 for all cores, and 1 unless changed. Their number is part
    /// of what a run under a work limit repeats from. Callbacks stay on the caller's thread.
    pub threads: usize,
    /// The seed of all random choices.
    pub seed: u64,
    /// Earlier answers to continue from. The result is no larger than any valid one. Others are
    /// repaired: vertices out of range are dropped and gaps are covered.
    pub starts: Vec<Vec<u32>>,
    /// Keep a clone of this handle to end the run from another thread.
    pub stop: Stop,
    pub(crate) crossovers: Crossovers,
}

impl Options {
    /// Just under the 300 s of the PACE judge.
    pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(295);

    /// The settings for a run that goes on until it has a proof. Take its result from
    /// [`Solution::proved`](crate::Solution::proved), in case a limit or a stop ends it first.
    pub fn exact() -> Self {
        Self { exact: true, time_limit: None, stop_when_stale: false, ..Self::default() }
    }

    /// Sets the time limit, and uses all of it unless the set is proved optimal.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self.stop_when_stale = false;
        self
    }

    /// Sets [`work_limit`](Self::work_limit).
    #[must_use]
    pub fn with_work_limit(mut self, limit: u64) -> Self {
        self.work_limit = Some(limit);
        self
    }

    /// Sets [`target`](Self::target), and goes on until that or a limit is reached.
    #[must_use]
    pub fn with_target(mut self, target: impl Into<Cost>) -> Self {
        self.target = Some(target.into());
        self.stop_when_stale = false;
        self
    }

    /// With what is left of the time limit, which has run since `began`.
    pub(crate) fn since(&self, began: Instant) -> Self {
        let time_limit = self.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
        Self { time_limit, ..self.clone() }
    }

    /// Sets [`algorithm`](Self::algorithm).
    #[must_use]
    pub fn with_algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Sets [`threads`](Self::threads).
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// How many [`threads`](Self::threads) a run takes on this machine.
    pub fn thread_count(&self) -> usize {
        ThreadPool::new(self.threads, false).size
    }

    /// Sets [`seed`](Self::seed).
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Adds to [`starts`](Self::starts).
    #[must_use]
    pub fn with_start(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.starts.push(vertices.into_iter().collect());
        self
    }

    /// Sets [`stop`](Self::stop).
    #[must_use]
    pub fn with_stop(mut self, stop: Stop) -> Self {
        self.stop = stop;
        self
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            time_limit: Some(Self::DEFAULT_TIME_LIMIT),
            work_limit: None,
            stop_when_stale: true,
            exact: false,
            target: None,
            threads: 1,
            seed: 0,
            starts: Vec::new(),
            stop: Stop::new(),
            crossovers: Crossovers::TUNED,
        }
    }
}
