//! Plans the runs of an engine that builds covers from nothing, for all its copies.
//!
//! Such an engine gains only from longer runs, so each *round* has longer runs than the last. A
//! round has one run for each of the engine's settings, and a setting that falls behind the
//! others is dropped. A copy that finds a round given out goes ahead to the next, or, while no run
//! has shown how long that round takes, does an extra run of it.

use crate::budget::Budget;

/// The factor from round to round: fewer short runs against longer waits between gains.
const GROWTH: f64 = 2.0;
/// A setting is dropped when its costs add up to this many times √size sets more than the leader's.
/// That is about five times the scatter of one run.
const TOLERANCE: f64 = 0.4;
/// After so many rounds, several copies keep one setting each: longer runs against a fair race.
const RACED_ROUNDS: usize = 3;
/// The part of the remaining work that the last round is planned for, against noisy estimates.
const MARGIN: f64 = 0.85;

/// One run to be done.
pub(super) struct Order {
    pub sweeps: f64,
    pub setting: usize,
    round: usize,
    /// Whether it counts in the race of the settings.
    is_regular: bool,
    /// The whole search's work at its start.
    began_at: u64,
}

struct Round {
    sweeps: f64,
    settings: Vec<usize>,
    given_out: usize,
    /// The setting and cost of each regular run that has ended.
    results: Vec<(usize, usize)>,
}

pub(super) struct Rounds {
    /// The sweeps of the shortest and the longest run that is of use.
    limits: [f64; 2],
    /// The settings still in the race, each with the sum of its costs, the leader first.
    race: Vec<(usize, usize)>,
    rounds: Vec<Round>,
    under_way: usize,
    /// The whole search's work that passed during the last run, for each of its sweeps.
    work_per_sweep: f64,
}

impl Rounds {
    pub fn new(limits: [f64; 2], settings: usize) -> Self {
        let race = (0..settings).map(|setting| (setting, 0)).collect();
        let mut rounds =
            Self { limits, race, rounds: Vec::new(), under_way: 0, work_per_sweep: 0.0 };
        rounds.open(limits[0]);
        rounds
    }

    fn open(&mut self, sweeps: f64) {
        self.rounds.push(Round {
            sweeps: sweeps.max(self.limits[0]).min(self.limits[1]),
            settings: self.race.iter().map(|&(setting, _)| setting).collect(),
            given_out: 0,
            results: Vec::new(),
        });
    }

    pub fn next(&mut self, budget: &Budget) -> Order {
        self.under_way += 1;
        let affordable = budget.remaining() as f64 / self.work_per_sweep;
        let last = &self.rounds[self.rounds.len() - 1];
        if last.given_out >= last.settings.len() && !last.results.is_empty() {
            // A run that the end cuts off is lost, so the last round is stretched or shrunk to fit.
            if self.under_way > 1 && self.rounds.len() >= RACED_ROUNDS {
                self.race.truncate(self.under_way);
            }
            let in_a_row = self.race.len().div_ceil(self.under_way) as f64;
            let fits = MARGIN * affordable / (in_a_row * last.sweeps);
            self.open(last.sweeps * if fits < GROWTH + GROWTH * GROWTH { fits } else { GROWTH });
        }
        let number = self.rounds.len() - 1;
        let round = &mut self.rounds[number];
        round.given_out += 1;
        let sweeps = round.sweeps.min(affordable * MARGIN.sqrt()).max(self.limits[0]);
        Order {
            sweeps,
            setting: round.settings[(round.given_out - 1) % round.settings.len()],
            round: number,
            is_regular: round.given_out <= round.settings.len(),
            began_at: budget.work(),
        }
    }

    /// Notes a run's cost. At the end of a round, returns its smallest cost.
    pub fn book(
        &mut self,
        order: Order,
        cost: usize,
        mean_cost: f64,
        budget: &Budget,
    ) -> Option<usize> {
        self.under_way -= 1;
        self.work_per_sweep = (budget.work() - order.began_at) as f64 / order.sweeps;
        let Round { settings, results, .. } = &mut self.rounds[order.round];
        results.extend(order.is_regular.then_some((order.setting, cost)));
        if !order.is_regular || results.len() < settings.len() {
            return None;
        }
        for (setting, sum) in &mut self.race {
            let own = results.iter().find(|result| result.0 == *setting);
            *sum += own.expect("a setting in the race has had all rounds").1;
        }
        self.race.sort_by_key(|&(_, sum)| sum);
        let limit = self.race[0].1 + (TOLERANCE * (cost as f64 * mean_cost).sqrt()) as usize;
        self.race.retain(|&(_, sum)| sum <= limit);
        results.iter().map(|&(_, cost)| cost).min()
    }
}
