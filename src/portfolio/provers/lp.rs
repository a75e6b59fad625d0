//! The linear relaxation, with a small share of the work until it converges.

use super::{MINOR_SHARE, SMALL};
use crate::bounds::lp::Relaxation;
use crate::heuristics::engine::{Prover, Request, Standing, Turn};

/// The bound has converged after this many iterations and four times those of its last rise.
const LEAST_ITERATIONS: u32 = 400;

/// With costs the relaxation is often near the optimum.
const SHARE_WITH_COSTS: f64 = 0.3;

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
    fn request(&self, Standing { instance, .. }: Standing) -> Option<Request> {
        self.converges_at?;
        let work = if self.relaxation.is_none() { 10 * instance.entries() as u64 } else { 0 };
        Some(Request {
            share: match instance.set_count() {
                ..=SMALL => 1.0,
                _ if instance.is_unit() => MINOR_SHARE,
                _ => SHARE_WITH_COSTS,
            },
            work,
        })
    }

    fn advance(&mut self, Turn { instance, slice, budget, .. }: &mut Turn, _: usize) -> usize {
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
