//! The linear relaxation, until it converges.

use super::{Outlook, Prospect, Prover, SMALL, Status};
use crate::bounds::lp::Relaxation;
use crate::heuristics::engine::TimeSlice;

/// The bound has converged after this many iterations and four times those of its last rise.
const LEAST_ITERATIONS: u32 = 400;

pub(crate) struct Bound {
    relaxation: Option<Relaxation>,
    own: usize,
    /// The iteration at which the bound counts as converged; `None` once it has.
    converges_at: Option<u32>,
}

impl Bound {
    pub fn new() -> Self {
        Self { relaxation: None, own: 0, converges_at: Some(LEAST_ITERATIONS) }
    }
}

impl Prover for Bound {
    fn outlook(&self, Status { instance, .. }: Status) -> Option<Outlook> {
        self.converges_at?;
        let work = if self.relaxation.is_none() { 10 * instance.entries() as u64 } else { 0 };
        // With costs the relaxation is often near the optimum.
        let prospect = match instance.set_count() {
            ..=SMALL => Prospect::Quick,
            _ if instance.is_unit() => Prospect::Distant,
            _ => Prospect::Bounding,
        };
        Some(Outlook { prospect, work })
    }

    fn advance(
        &mut self,
        TimeSlice { instance, work: slice, budget, .. }: &mut TimeSlice,
        _: usize,
    ) -> usize {
        let end = budget.work() + *slice;
        let relaxation = self.relaxation.get_or_insert_with(|| Relaxation::new(instance, budget));
        // Adding up the bound costs about an iteration, so it is done after several.
        loop {
            if !budget.spend(0) || !relaxation.iterate(budget) {
                return self.own;
            }
            if budget.work() >= end && relaxation.iterations().is_multiple_of(4) {
                break;
            }
        }
        let bound = relaxation.bound(budget);
        if bound > self.own {
            self.own = bound;
            self.converges_at =
                Some(LEAST_ITERATIONS.max(relaxation.iterations().saturating_mul(4)));
        } else if Some(relaxation.iterations()) >= self.converges_at {
            (self.relaxation, self.converges_at) = (None, None);
        }
        self.own
    }
}
