//! The engine, which does whole runs of belief propagation.
//!
//! Results are repaired, polished and spliced. A [`RestartSchedule`] plans the runs, and their
//! *consensus* tells each new one which sets the last few have chosen.

use std::sync::Arc;

use super::Belief;
use super::schedule::{Restart, RestartSchedule};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Incumbent, Instance, repair};
use crate::heuristics::engine::{Engine, Feedback, SharedContext, SharedState, TimeSlice};
use crate::heuristics::weighting::polish::polish;

/// The weighting search that polishes a run's result gets this fraction of the run's work.
const POLISH_DIVISOR: u64 = 30;
const LONGEST_POLISH: u64 = 300_000_000;
/// The weight of the last run in the consensus: following a gain at once against a wide view.
const LAST_RUN_WEIGHT: f32 = 0.25;

/// What all copies of the engine share.
struct SharedPlan {
    schedule: RestartSchedule,
    /// Per set, the fading share of this cycle's runs that have chosen it.
    consensus: Arc<[f32]>,
}

impl SharedPlan {
    fn of<'a>(state: &'a mut SharedState, instance: &Instance) -> &'a mut Self {
        let consensus = || vec![0.0; instance.set_count()].into();
        state.get(|| Self { schedule: RestartSchedule::new(), consensus: consensus() })
    }
}

#[derive(Default)]
pub(crate) struct Restarts {
    restart: Option<(Restart, Arc<[f32]>)>,
    current: Option<Belief>,
    run_work: u64,
    /// The cover that the ordered run has ended with.
    result: Option<Incumbent>,
}

impl Restarts {
    /// Returns the run's own cover.
    fn splice_into(
        &self,
        instance: &Instance,
        selection: &[bool],
        best: &mut Incumbent,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Incumbent> {
        let cover = repair(instance, selection, meter);
        meter.afford(0)?;
        let mut own = Incumbent::new(instance, cover);
        let work = (self.run_work / POLISH_DIVISOR).min(LONGEST_POLISH);
        polish(instance, &mut own, (u64::MAX, work), rng, meter);
        let work = best.splice(instance, own.selection());
        meter.spend(work + 4 * instance.entries() as u64);
        Some(own)
    }
}

impl Engine for Restarts {
    fn prepare(&mut self, shared: &mut SharedContext) {
        let SharedPlan { schedule, consensus } = SharedPlan::of(shared.state, shared.instance);
        self.restart.get_or_insert_with(|| {
            let restart = schedule.next();
            // Runs that follow each other settle on one kind of cover, so each cycle starts afresh.
            if restart.opens_cycle {
                Arc::make_mut(consensus).fill(0.0);
            }
            (restart, Arc::clone(consensus))
        });
    }

    fn holds_shared_work(&self) -> bool {
        true
    }

    fn collect(&mut self, shared: &mut SharedContext) -> Option<Feedback> {
        let cover = self.result.take()?;
        let (restart, _) = self.restart.take()?;
        let SharedPlan { schedule, consensus } = SharedPlan::of(shared.state, shared.instance);
        for (share, &chosen) in Arc::make_mut(consensus).iter_mut().zip(cover.selection()) {
            *share += LAST_RUN_WEIGHT * (f32::from(chosen) - *share);
        }
        shared.meter.spend(consensus.len() as u64);
        schedule.book(restart, cover.cost(), shared.mean_cost).map(Feedback::RunsEnded)
    }

    fn advance(
        &mut self,
        TimeSlice { instance, best, work: slice, mean_cost, rng, meter, .. }: &mut TimeSlice,
    ) -> u64 {
        let start = meter.work();
        let mut all_steps = 0;
        if self.current.is_none()
            && let Some((restart, consensus)) = &self.restart
        {
            self.current = Belief::start(instance, restart, consensus, *mean_cost, rng, meter);
            self.run_work = 0;
        }
        while let Some(belief) = &mut self.current
            && meter.work() < start + *slice
        {
            let work = belief.sweep();
            all_steps += belief.messages.count() as u64;
            self.run_work += work;
            if !meter.spend(work) {
                break;
            }
            if let Some(selection) = belief.result() {
                self.current = None;
                self.result = self.splice_into(instance, &selection, best, rng, meter);
            }
        }
        all_steps
    }
}
