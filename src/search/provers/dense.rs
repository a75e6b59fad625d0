//! Bitset search, with a share that follows the work that its remaining steps are likely to take.

use super::MINOR_SHARE;
use crate::cover::{Instance, selection_of};
use crate::exact::Dense;
use crate::search::turn::{Prover, Request, Standing, Turn};

/// The largest cover and the largest table of sets times elements that it is tried on.
const MOST_PICKS: usize = 16;
const MOST_BITS: usize = 1 << 23;
/// Each step of the bound takes about this many times the work of the one before.
const STEP_FACTOR: f64 = 40.0;
/// A proof is in reach if it is likely to take less work than this.
const REACH: f64 = 3e12;

pub(super) fn suits(instance: &Instance, size: usize) -> bool {
    size <= MOST_PICKS && instance.set_count() * instance.element_count() <= MOST_BITS
}

#[derive(Default)]
pub(super) struct DenseSearch {
    dense: Option<Dense>,
    work: u64,
}

impl Prover for DenseSearch {
    fn request(&self, standing: Standing) -> Option<Request> {
        let share =
            if self.is_closing_in(standing) { standing.ripeness.max(1.0) } else { MINOR_SHARE };
        suits(standing.instance, standing.size).then_some(Request { share, work: 0 })
    }

    fn advance(&mut self, turn: &mut Turn, bound: usize) -> usize {
        let start = turn.budget.work();
        self.dense.take_if(|dense| dense.bound() < bound);
        let dense = self.dense.get_or_insert_with(|| Dense::new(turn.instance, bound));
        if let Some(cover) = dense.advance(turn.instance, turn.best.size(), turn.slice, turn.budget)
        {
            turn.splice(&selection_of(&cover, turn.instance.set_count()));
        }
        self.work += turn.budget.work() - start;
        dense.bound()
    }

    fn is_closing_in(&self, Standing { instance, size, bound, .. }: Standing) -> bool {
        suits(instance, size)
            && (bound + 1..size).fold(self.work as f64, |work, _| work * STEP_FACTOR) < REACH
    }
}
