//! Drives an engine that builds covers from nothing, in whole runs.
//!
//! Results are repaired, polished and spliced. [`Planner`] plans the runs, and their
//! *consensus* tells each new one which sets the last few have chosen.

use std::sync::Arc;

use super::engine::{Common, Effort, Engine, Home, Turn};
use super::restart_plan::{Order, Plan, Planner};
use super::weighting::polish::polish;
use super::weighting::swaps::FINE;
use crate::base::budget::Budget;
use crate::base::rng::Rng;
use crate::cover::{Best, Instance, repair};

/// The weighting search that polishes a run's result gets this fraction of the run's work.
const POLISH_DIVISOR: u64 = 30;
const LONGEST_POLISH: u64 = 300_000_000;
/// The weight of the last run in the consensus: following a gain at once against a wide view.
const NEWS: f32 = 0.25;

pub(crate) trait Builder: Sized + Send {
    const PLAN: Plan;

    /// `None` if the budget ends first.
    fn start(
        instance: &Instance,
        order: &Order,
        consensus: &[f32],
        mean_cost: f64,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Self>;
    /// Does a little of the run. Returns the steps and the work done.
    fn advance(&mut self, instance: &Instance, rng: &mut Rng) -> (u64, u64);
    /// A selection that is nearly a cover, once the run has ended.
    fn result(&mut self, instance: &Instance) -> Option<Vec<bool>>;
}

/// What all copies of the engine share.
struct Course {
    planner: Planner,
    /// Per set, the fading share of this era's runs that have chosen it.
    consensus: Arc<[f32]>,
}

impl Course {
    fn of<'a, B: Builder>(common: &'a mut Common, instance: &Instance) -> &'a mut Self {
        let consensus = || vec![0.0; instance.set_count()].into();
        common.get(|| Self { planner: Planner::new(B::PLAN), consensus: consensus() })
    }
}

pub(crate) struct Runs<B> {
    order: Option<(Order, Arc<[f32]>)>,
    current: Option<B>,
    run_work: u64,
    /// The cover that the ordered run has ended with.
    result: Option<Best>,
}

impl<B: Builder> Runs<B> {
    pub fn new() -> Self {
        Self { order: None, current: None, run_work: 0, result: None }
    }

    /// Returns the run's own cover.
    fn hand_in(
        &self,
        instance: &Instance,
        selection: &[bool],
        best: &mut Best,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Best> {
        let cover = repair(instance, selection, budget);
        budget.spend(0).then_some(())?;
        let mut own = Best::new(instance, cover);
        let work = (self.run_work / POLISH_DIVISOR).min(LONGEST_POLISH);
        polish(instance, &mut own, FINE, (u64::MAX, work), rng, budget);
        let work = best.splice(instance, own.selection());
        budget.spend(work + 4 * instance.entries() as u64);
        Some(own)
    }
}

impl<B: Builder> Engine for Runs<B> {
    fn set_out(&mut self, home: &mut Home) {
        let Course { planner, consensus } = Course::of::<B>(home.common, home.instance);
        self.order.get_or_insert_with(|| {
            let order = planner.next(home.budget);
            // Runs that follow each other settle on one kind of cover, so each era starts afresh.
            if order.opens_era {
                Arc::make_mut(consensus).fill(0.0);
            }
            (order, Arc::clone(consensus))
        });
    }

    fn come_back(&mut self, home: &mut Home) -> Option<usize> {
        let (cover, (order, _)) = (self.result.take()?, self.order.take()?);
        let Course { planner, consensus } = Course::of::<B>(home.common, home.instance);
        for (share, &chosen) in Arc::make_mut(consensus).iter_mut().zip(cover.selection()) {
            *share += NEWS * (f32::from(chosen) - *share);
        }
        home.budget.spend(consensus.len() as u64);
        planner.book(order, cover.cost(), home.mean_cost, home.budget)
    }

    fn advance(
        &mut self,
        Turn { instance, best, slice, mean_cost, rng, budget, .. }: &mut Turn,
    ) -> Effort {
        let mut effort = Effort::default();
        let start = budget.work();
        if self.current.is_none()
            && let Some((order, consensus)) = &self.order
        {
            self.current = B::start(instance, order, consensus, *mean_cost, rng, budget);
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
