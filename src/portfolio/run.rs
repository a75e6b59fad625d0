//! One run: its limits, its bound, the cost of its stages, and faults. What becomes of
//! its covers and its progress is up to an [`Answers`]. Costs here are whole numbers.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use crate::base::meter::{Meter, StopReason};
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::cover::Instance;
use crate::model::outcome::{KernelSize, Stage, StageCost};

/// Builds the best cover, if that is newer than the last one kept.
pub(crate) type Lift<'a> = &'a dyn Fn() -> Option<Vec<u32>>;

/// Holds the last good answer of a run, which never gets worse.
pub(crate) trait Answers {
    /// What the run makes small.
    fn value(&self) -> usize;
    /// Takes `sets` if they are better. Fails with the reason if they are better but invalid.
    fn keep(&mut self, sets: Vec<u32>) -> Result<(), String>;
    /// Whether an answer of this `value` is all that the caller wants.
    fn is_good_enough(&self, _value: usize, _: &Record) -> bool {
        false
    }
    /// Hears that `stage` has run, and of an answer of this `value`.
    fn report(&mut self, _: Stage, _value: usize, _: &Record, _: &Meter, _: Lift) {}
}

/// What a run has found out, beside its answer.
#[derive(Default)]
pub(crate) struct Record {
    pub bound: usize,
    /// What counting alone shows of the size and of the cost.
    pub fewest_sets: usize,
    pub least_cost: usize,
    /// Some component has no prover left.
    pub lacks_prover: bool,
    pub kernel: Option<KernelSize>,
    pub stages: Vec<StageCost>,
    pub fault: Option<String>,
}

impl Record {
    pub fn book(&mut self, more: StageCost) {
        match self.stages.iter_mut().find(|cost| cost.stage == more.stage) {
            Some(cost) => {
                cost.time += more.time;
                cost.work += more.work;
                cost.steps += more.steps;
            }
            None => self.stages.push(more),
        }
    }
}

pub(crate) struct Run<'a> {
    pub meter: Meter,
    pub rng: Rng,
    pub pool: ThreadPool,
    pub is_exact: bool,
    pub record: Record,
    answers: &'a mut dyn Answers,
    /// The time and work up to which stages have been charged.
    charged: (Instant, u64),
}

impl<'a> Run<'a> {
    pub fn new(
        meter: Meter,
        seed: u64,
        pool: ThreadPool,
        is_exact: bool,
        answers: &'a mut dyn Answers,
    ) -> Self {
        Self {
            meter,
            rng: Rng::new(seed),
            pool,
            is_exact,
            record: Record::default(),
            answers,
            charged: (Instant::now(), 0),
        }
    }

    /// Takes the bounds that counting gives for the instance of the question.
    pub fn count(&mut self, instance: &Instance) {
        self.record.fewest_sets = instance.fewest_sets();
        self.record.least_cost = instance.counting_bound();
        self.record.bound = self.record.bound.max(self.record.least_cost);
    }

    pub fn value(&self) -> usize {
        self.answers.value()
    }

    /// Whether another stage is worth starting.
    pub fn goes_on(&mut self) -> bool {
        self.record.fault.is_none() && self.value() > self.record.bound && self.meter.spend(0)
    }

    /// Books the time and work since the last call to `stage`.
    pub fn charge(&mut self, stage: Stage, steps: u64) {
        let now = (Instant::now(), self.meter.work());
        let time = now.0 - self.charged.0;
        let work = now.1 - self.charged.1;
        self.record.book(StageCost { stage, time, work, steps });
        self.charged = now;
    }

    /// Books and spends what another thread has done. The wait for it goes to no stage.
    pub fn charge_for_thread(&mut self, cost: StageCost) {
        self.record.book(cost);
        self.meter.spend(cost.work);
        self.meter.poll_now();
        self.charged = (Instant::now(), self.charged.1 + cost.work);
    }

    /// Ends a stage with its result, which becomes the answer if it is valid and cheaper.
    pub fn offer(&mut self, stage: Stage, sets: Vec<u32>) {
        self.keep(sets);
        self.charge(stage, 0);
        self.report(stage, self.value(), 0, &|| None);
    }

    pub fn keep(&mut self, sets: Vec<u32>) {
        if let Err(violation) = self.answers.keep(sets) {
            self.record.fault.get_or_insert(format!("a stage gave an invalid set: {violation}"));
        }
    }

    pub fn report(&mut self, stage: Stage, value: usize, bound: usize, lift: Lift) {
        self.record.bound = self.record.bound.max(bound);
        self.answers.report(stage, value, &self.record, &self.meter, lift);
        if self.answers.is_good_enough(value, &self.record) {
            self.meter.end(StopReason::Target);
        }
    }

    /// Runs `stages`, and turns a panic in them into a fault.
    pub fn guard<T>(&mut self, stages: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let outcome = catch_unwind(AssertUnwindSafe(|| stages(self)));
        let note = |panic: Box<dyn std::any::Any + Send>| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            self.record.fault.get_or_insert(format!("a stage panicked: {text}"));
        };
        outcome.map_err(note).ok()
    }

    /// Why a run that keeps no answers has ended, if it is not complete.
    pub fn reason(&self) -> Option<StopReason> {
        self.record.fault.as_ref().map(|_| StopReason::Fault).or(self.meter.ended())
    }

    pub fn finish(mut self) -> (Record, Meter) {
        if self.record.bound > self.value() {
            self.record.fault.get_or_insert("a lower bound was above a valid set".into());
        }
        // After a fault no stage is trusted with a claim of optimality.
        if self.record.fault.is_some() {
            self.record.bound = self.record.least_cost;
        }
        (self.record, self.meter)
    }
}

/// For a run whose caller takes the results from its incumbents.
pub(crate) struct NoAnswers;

impl Answers for NoAnswers {
    fn value(&self) -> usize {
        usize::MAX
    }

    fn keep(&mut self, _: Vec<u32>) -> Result<(), String> {
        Ok(())
    }
}

/// The answers of a run on a bare instance. `cover` is `None` until there is one.
pub(crate) struct Covers<'a> {
    instance: &'a Instance,
    pub cover: Option<Vec<bool>>,
    cost: usize,
}

impl<'a> Covers<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, cover: None, cost: usize::MAX }
    }
}

impl Answers for Covers<'_> {
    fn value(&self) -> usize {
        self.cost
    }

    fn keep(&mut self, sets: Vec<u32>) -> Result<(), String> {
        let cover = crate::cover::selection_of(&sets, self.instance.set_count());
        if self.instance.cost_of(&cover) < self.cost {
            if !self.instance.is_covered_by(&cover) {
                return Err("an element is uncovered".into());
            }
            self.cost = self.instance.cost_of(&cover);
            self.cover = Some(cover);
        }
        Ok(())
    }
}
