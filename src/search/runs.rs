//! Drives an engine that builds covers from nothing, in whole runs.
//!
//! Results are repaired, polished and spliced. [`Rounds`] plans the runs.

use super::polish::polish;
use super::rounds::{Order, Rounds};
use super::turn::{Effort, Engine, Home, Turn};
use super::weighting::FINE;
use crate::budget::Budget;
use crate::cover::{Best, Instance, repair};
use crate::rng::Rng;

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
        mean_cost: f64,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Self>;
    /// Does a little of the run. Returns the steps and the work done.
    fn advance(&mut self, instance: &Instance, rng: &mut Rng) -> (u64, u64);
    /// A selection that is nearly a cover, once the run has ended.
    fn result(&mut self, instance: &Instance) -> Option<Vec<bool>>;
}

pub(super) struct Runs<B> {
    order: Option<Order>,
    current: Option<B>,
    run_work: u64,
    /// The cost that the ordered run has ended with.
    result: Option<usize>,
}

impl<B: Builder> Runs<B> {
    pub fn new() -> Self {
        Self { order: None, current: None, run_work: 0, result: None }
    }

    /// Returns the cost of the run's own cover.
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
        let work = (self.run_work / POLISH_DIVISOR).min(LONGEST_POLISH);
        polish(instance, &mut own, FINE, (u64::MAX, work), rng, budget);
        let work = best.splice(instance, own.selection());
        budget.spend(work + 4 * instance.entries() as u64);
        Some(own.cost())
    }
}

impl<B: Builder> Engine for Runs<B> {
    fn set_out(&mut self, home: &mut Home) {
        let rounds = home.common.get(|| Rounds::new(B::SWEEPS, B::SETTINGS));
        self.order.get_or_insert_with(|| rounds.next(home.budget));
    }

    fn come_back(&mut self, home: &mut Home) -> Option<usize> {
        let (cost, order) = (self.result.take()?, self.order.take()?);
        home.common.get(|| Rounds::new(B::SWEEPS, B::SETTINGS)).book(
            order,
            cost,
            home.mean_cost,
            home.budget,
        )
    }

    fn advance(
        &mut self,
        Turn { instance, best, slice, mean_cost, rng, budget, .. }: &mut Turn,
    ) -> Effort {
        let mut effort = Effort::default();
        let start = budget.work();
        if self.current.is_none()
            && let Some(order) = &self.order
        {
            self.current =
                B::start(instance, order.sweeps as usize, order.setting, *mean_cost, rng, budget);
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
                self.result = self.hand_in(instance, &selection, best, rng, budget);
            }
        }
        effort
    }
}
