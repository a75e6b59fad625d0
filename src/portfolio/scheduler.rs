//! Divides one component's work among its engines and provers, by the shares of the [`policy`].
//!
//! This is stride scheduling. Each engine has a clock that its work advances by the inverse of its
//! share, and the earliest goes next. Each prover earns its share of the engines' work as credit, and
//! goes first once that pays for its next step. The work of a leading prover counts as the engines' for all others.

use super::ablation::is_off;
use super::features::Features;
use super::methods::{Methods, Threads};
use super::policy::{self, ADAPTIVE_PART, Prospect, SETUP_PER_ENTRY, SearchWork};
use super::provers::Outlook;

/// A row of one of the two tables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    Engine(usize),
    Prover(usize),
}

#[derive(Clone, Copy, Default)]
struct EngineRecord {
    prior: f64,
    /// Both fade as the component's work grows, so that "recent" scales with the run.
    gains: f64,
    work: f64,
    clock: f64,
}

struct Account {
    /// The work that a prover has earned and not used, which may be a debt.
    credit: f64,
    /// Its tasks under way.
    running: usize,
    threads: Threads,
    is_leading: bool,
}

pub(super) struct Scheduler {
    records: Vec<EngineRecord>,
    accounts: Vec<Account>,
    /// The work of engines and of leading provers that the provers have yet to get their shares of.
    searched: f64,
    led: f64,
    pub work: SearchWork,
    /// The tasks that are under way.
    pub busy: usize,
}

impl Scheduler {
    pub fn new<B>(methods: &Methods<B>, features: &Features) -> Self {
        let prior = |stage| if is_off(stage) { 0.0 } else { (methods.prior)(stage, features) };
        let priors = methods.engines.iter().map(|engine| prior(engine.stage));
        let account = |threads| Account { credit: 0.0, running: 0, threads, is_leading: false };
        let mut scheduler = Self {
            records: priors
                .map(|prior| EngineRecord { prior, ..EngineRecord::default() })
                .collect(),
            accounts: methods.provers.iter().map(|prover| account(prover.threads)).collect(),
            searched: 0.0,
            led: 0.0,
            work: SearchWork::default(),
            busy: 0,
        };
        (0..methods.engines.len()).for_each(|engine| {
            scheduler.advance_clock(engine, SETUP_PER_ENTRY * features.entries as f64)
        });
        scheduler
    }

    /// The prior counts as so many gains, which decide when nothing has gained lately.
    fn share(&self, engine: usize) -> f64 {
        let recent: f64 = self.records.iter().map(|record| record.work).sum();
        let rate =
            |record: &EngineRecord| (record.gains + record.prior) / (record.work + recent + 1.0);
        let by_gains = rate(&self.records[engine]) / self.records.iter().map(rate).sum::<f64>();
        let by_prior = self.records[engine].prior
            / self.records.iter().map(|record| record.prior).sum::<f64>();
        ADAPTIVE_PART * by_gains + (1.0 - ADAPTIVE_PART) * by_prior
    }

    fn advance_clock(&mut self, engine: usize, work: f64) {
        if self.records[engine].clock.is_finite() {
            self.records[engine].clock += work / self.share(engine);
        }
    }

    /// Starts a task, which [`Self::book`] ends. An engine is charged a `slice` at once, so that other
    /// threads see it.
    pub fn next(&mut self, outlooks: &[Option<Outlook>], proof_share: f64, slice: u64) -> Method {
        let searched = std::mem::take(&mut self.searched);
        let led = std::mem::take(&mut self.led);
        let has_sure = outlooks.iter().flatten().any(|outlook| outlook.prospect == Prospect::Sure);
        let mut due = None;
        self.busy += 1;
        for (prover, (account, outlook)) in self.accounts.iter_mut().zip(outlooks).enumerate() {
            let Some(Outlook { prospect, work }) = outlook else { continue };
            account.is_leading = prospect.is_leading();
            let passed = if account.is_leading { searched } else { searched + led };
            account.credit += prospect.share(proof_share, has_sure) * passed;
            let has_room = account.running < policy::most_prover_copies(account.threads, self.busy);
            due = due.or((account.credit > *work as f64 && has_room).then_some(prover));
        }
        if let Some(prover) = due {
            self.accounts[prover].running += 1;
            return Method::Prover(prover);
        }
        let engine = (0..self.records.len())
            .min_by_key(|&engine| self.records[engine].clock as u64)
            .expect("there are engines");
        self.advance_clock(engine, slice as f64);
        Method::Engine(engine)
    }

    /// `gain` is in sets of the mean cost.
    pub fn book(&mut self, method: Method, slice: u64, work: u64, gain: f64) {
        self.busy -= 1;
        let work = work as f64;
        let engine = match method {
            Method::Prover(prover) => {
                let account = &mut self.accounts[prover];
                account.running -= 1;
                account.credit -= work;
                if account.is_leading {
                    self.led += work;
                    self.work.total += work;
                }
                return;
            }
            Method::Engine(engine) => engine,
        };
        // A gain counts for an eighth once the work has doubled.
        let fading = (self.work.total / (self.work.total + work)).powi(3);
        for record in &mut self.records {
            record.gains *= fading;
            record.work *= fading;
        }
        self.work.total += work;
        self.searched += work;
        // The first gains from a poor cover are large and say little, so size counts only weakly.
        self.records[engine].gains += gain.sqrt();
        self.records[engine].work += work;
        self.advance_clock(engine, work - slice as f64);
    }

    pub fn prior(&self, engine: usize) -> f64 {
        self.records[engine].prior
    }

    /// The lead of the engine's clock over the earliest other one was counted at its old share, and is scaled to the new.
    pub fn set_prior(&mut self, engine: usize, prior: f64) {
        let old_share = self.share(engine);
        self.records[engine].prior = prior;
        let others = self.records.iter().enumerate().filter(|&(other, _)| other != engine);
        let now = others.map(|(_, record)| record.clock).fold(f64::INFINITY, f64::min);
        let lead = self.records[engine].clock - now;
        if prior == 0.0 {
            self.records[engine].clock = f64::INFINITY;
        } else if lead > 0.0 {
            self.records[engine].clock = now + lead * old_share / self.share(engine);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::outcome::Stage;
    use crate::portfolio::features::Structure;
    use crate::portfolio::methods::COVER;

    /// The percent of 20,000 tasks that each stage gets, if only `gaining` gains.
    fn percents(
        structure: Structure,
        gaining: Stage,
        prospects: &[Prospect],
    ) -> impl Fn(Stage) -> usize + use<> {
        let features = Features {
            sets: 20_000,
            elements: 20_000,
            entries: 100_000,
            largest_set: 20,
            is_unit: true,
            has_demands: false,
            has_clique_rows: true,
            mean_cost: 1.0,
            structure,
        };
        let outlooks: Vec<_> =
            prospects.iter().map(|&prospect| Some(Outlook { prospect, work: 0 })).collect();
        let mut scheduler = Scheduler::new(&COVER, &features);
        let mut task = || {
            let method = scheduler.next(&outlooks, 8.0, 1_000_000);
            let stage = match method {
                Method::Engine(row) => COVER.engines[row].stage,
                Method::Prover(row) => COVER.provers[row].stage,
            };
            scheduler.book(method, 1_000_000, 1_000_000, f64::from(stage == gaining));
            stage
        };
        let stages: Vec<_> = (0..20_000).map(|_| task()).collect();
        move |stage| stages.iter().filter(|&&own| own == stage).count().div_ceil(200)
    }

    #[test]
    fn without_gains_the_priors_decide_and_no_general_engine_starves() {
        for (structure, favourite) in
            [(Structure::Expander, Stage::Belief), (Structure::Local, Stage::Regions)]
        {
            let percent = percents(structure, Stage::Start, &[]);
            assert!(percent(favourite) > 90 && percent(Stage::Pairs) == 0);
            assert!(
                [Stage::Weighting, Stage::Regions, Stage::Belief]
                    .map(percent)
                    .iter()
                    .all(|&own| own > 0)
            );
        }
    }

    #[test]
    fn gains_earn_the_adaptive_part_and_no_more() {
        let percent = percents(Structure::Expander, Stage::Weighting, &[]);
        assert!((28..36).contains(&percent(Stage::Weighting)) && percent(Stage::Belief) > 63);
    }

    #[test]
    fn a_prover_that_is_sure_to_finish_outranks_one_that_is_near() {
        let [first, second] = [0, 1].map(|row| COVER.provers[row].stage);
        let percent =
            percents(Structure::Local, Stage::Start, &[Prospect::Near, Prospect::Distant]);
        assert_eq!((percent(first), percent(second)), (89, 1));
        let percent = percents(Structure::Local, Stage::Start, &[Prospect::Near, Prospect::Sure]);
        assert_eq!((percent(first), percent(second)), (3, 87));
    }

    #[test]
    fn an_eventual_proof_outranks_no_other() {
        let percent =
            percents(Structure::Local, Stage::Start, &[Prospect::Near, Prospect::Eventual]);
        assert_eq!([0, 1].map(|row| percent(COVER.provers[row].stage)), [48, 48]);
    }
}
