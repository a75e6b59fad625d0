//! Drives an engine that builds covers from nothing, in whole runs.
//!
//! Such an engine gains only from longer runs, so each *round* has longer runs than the last. A
//! round has one run for each of the engine's settings, and a setting that falls behind the
//! others is dropped. Results are repaired, polished and spliced.

use super::turn::{Effort, Engine, Turn};
use super::weighting::{FINE, Weighting};
use crate::budget::Budget;
use crate::cover::{Best, Instance, repair};
use crate::rng::Rng;

/// The factor from round to round: fewer short runs against longer waits between gains.
const GROWTH: f64 = 2.0;
/// A setting is dropped when its sizes add up to this many times √size more than the leader's.
/// That is about five times the scatter of one run.
const TOLERANCE: f64 = 0.4;
/// The part of the remaining work that the last round is planned for, against noisy estimates.
const MARGIN: f64 = 0.85;
/// The weighting search that polishes a run's result gets this fraction of the run's work.
const POLISH_DIVISOR: u64 = 30;
const LONGEST_POLISH: u64 = 300_000_000;

pub(super) trait Builder: Sized + Send {
    /// The sweeps of the shortest and the longest run that is of use.
    const SWEEPS: [f64; 2];
    const SETTINGS: usize;

    /// `None` if the budget ends first.
    fn start(
        instance: &Instance,
        sweeps: usize,
        setting: usize,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Self>;
    /// Does a little of the run. Returns the steps and the work done.
    fn advance(&mut self, instance: &Instance, rng: &mut Rng) -> (u64, u64);
    /// A selection that is nearly a cover, once the run has ended.
    fn result(&mut self, instance: &Instance) -> Option<Vec<bool>>;
}

pub(super) struct Runs<B> {
    current: Option<B>,
    run_work: u64,
    sweeps: f64,
    /// The settings still in the race, each with the sum of its sizes.
    settings: Vec<(usize, usize)>,
    /// The runs finished in this round, their smallest size, and the whole search's work at its start.
    finished: usize,
    smallest: usize,
    round_began_at: u64,
}

impl<B: Builder> Runs<B> {
    pub fn new() -> Self {
        Self {
            current: None,
            run_work: 0,
            sweeps: B::SWEEPS[0],
            settings: (0..B::SETTINGS).map(|setting| (setting, 0)).collect(),
            finished: 0,
            smallest: usize::MAX,
            round_began_at: 0,
        }
    }

    /// Returns the size of the run's own cover.
    fn hand_in(
        &self,
        instance: &Instance,
        selection: &[bool],
        best: &mut Best,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<usize> {
        let cover = repair(instance, selection, budget);
        budget.spend(0).then_some(())?;
        let mut own = Best::new(instance, cover);
        let mut polish = Weighting::new(instance, &own, FINE);
        let work = (self.run_work / POLISH_DIVISOR).min(LONGEST_POLISH);
        polish.run(instance, &mut own, (u64::MAX, work), rng, budget);
        let work = polish.hand_in(instance, &mut own) + best.splice(instance, own.selection());
        budget.spend(work + 4 * instance.entries() as u64);
        Some(own.size())
    }

    /// Notes a run's size. At the end of a round, plans the next and returns its smallest size.
    fn book(&mut self, size: usize, budget: &Budget) -> Option<usize> {
        self.settings[self.finished].1 += size;
        self.smallest = self.smallest.min(size);
        self.finished += 1;
        if self.finished < self.settings.len() {
            return None;
        }
        self.settings.sort_by_key(|&(_, sum)| sum);
        let limit = self.settings[0].1 + (TOLERANCE * (size as f64).sqrt()) as usize;
        self.settings.retain(|&(_, sum)| sum <= limit);

        // A run that the end cuts off is lost, so the last round is stretched or shrunk to fit.
        let kept = self.settings.len() as f64 / std::mem::take(&mut self.finished) as f64;
        let fits = MARGIN * budget.remaining() as f64
            / (kept * (budget.work() - self.round_began_at) as f64);
        self.sweeps *= if fits < GROWTH + GROWTH * GROWTH { fits } else { GROWTH };
        self.sweeps = self.sweeps.max(B::SWEEPS[0]).min(B::SWEEPS[1]);
        Some(std::mem::replace(&mut self.smallest, usize::MAX))
    }
}

impl<B: Builder> Engine for Runs<B> {
    fn advance(&mut self, Turn { instance, best, slice, rng, budget, .. }: &mut Turn) -> Effort {
        let mut effort = Effort::default();
        let start = budget.work();
        if self.current.is_none() {
            if self.finished == 0 {
                self.round_began_at = start;
            }
            let setting = self.settings[self.finished].0;
            self.current = B::start(instance, self.sweeps as usize, setting, rng, budget);
            self.run_work = 0;
        }
        while let Some(builder) = &mut self.current
            && budget.work() < start + *slice
        {
            let (steps, work) = builder.advance(instance, rng);
            effort.steps += steps;
            self.run_work += work;
            if !budget.spend(work) {
                break;
            }
            if let Some(selection) = builder.result(instance) {
                self.current = None;
                let size = self.hand_in(instance, &selection, best, rng, budget);
                effort.round_result = size.and_then(|size| self.book(size, budget));
            }
        }
        effort
    }
}
