//! Branch and reduce, in attempts of growing work.

use super::{MINOR_SHARE, SMALL};
use crate::exact::branching;
use crate::heuristics::engine::{Prover, Request, Standing, Turn};

const FIRST_WORK: u64 = 1_000_000;
/// An attempt gives no sign of life, so right after a gain it must not hold up saving that gain.
const WORK_AFTER_A_GAIN: u64 = 2_000_000_000;
/// Beyond this gap the tree of a larger component is rarely finished.
const NEAR_GAP: usize = 4;
/// With costs: that gap in mean costs of a chosen set, the largest component, and the least work.
const NEAR_GAP_WITH_COSTS: f64 = 4.0;
const MOST_ENTRIES_WITH_COSTS: usize = 2_000_000;
const FIRST_WORK_PER_ENTRY: u64 = 4000;
/// Shorter attempts with such a gap get as much work as the engines, however fresh their gains.
const PROMISING_WORK: u64 = 3_000_000_000;

/// Up to this size of a cover, the relaxation is too weak to compete with bitset search.
const FEW_PICKS: usize = 11;

pub(crate) struct Branching {
    work: u64,
    cost_at_last_attempt: usize,
}

impl Branching {
    pub fn new() -> Self {
        Self { work: FIRST_WORK, cost_at_last_attempt: 0 }
    }
}

impl Prover for Branching {
    fn request(
        &self,
        Standing { instance, cost, bound, mean_cost, ripeness, .. }: Standing,
    ) -> Option<Request> {
        if !instance.is_unit() {
            let is_near = (cost - bound) as f64 <= NEAR_GAP_WITH_COSTS * mean_cost;
            let least = if self.work < PROMISING_WORK { 1.0 } else { 0.0 };
            let share = if is_near { ripeness.max(least) } else { MINOR_SHARE };
            let work = self.work.max(FIRST_WORK_PER_ENTRY * instance.entries() as u64);
            return (instance.entries() <= MOST_ENTRIES_WITH_COSTS)
                .then_some(Request { share, work });
        }
        let is_dense = super::bitset::suits(instance, cost);
        let share = match instance.set_count() {
            sets if sets > branching::MOST_SETS || (is_dense && cost <= FEW_PICKS) => {
                return None;
            }
            _ if cost > bound + 2 * NEAR_GAP => MINOR_SHARE / 2.0,
            ..=SMALL if is_dense => 3.0,
            ..=SMALL => 0.5,
            _ if cost <= bound + NEAR_GAP => 4.0 * MINOR_SHARE,
            _ => MINOR_SHARE,
        };
        Some(Request { share, work: self.work })
    }

    fn advance(&mut self, turn: &mut Turn, bound: usize) -> usize {
        if !turn.instance.is_unit() {
            self.work = self.work.max(FIRST_WORK_PER_ENTRY * turn.instance.entries() as u64);
        }
        let (cost, mut work) = (turn.best.cost(), self.work.min(turn.horizon));
        if std::mem::replace(&mut self.cost_at_last_attempt, cost) != cost {
            work = work.min(WORK_AFTER_A_GAIN);
        }
        self.work = work.saturating_mul(3).max(FIRST_WORK);
        let Ok(smaller) = branching::solve(turn.instance, cost, work, turn.rng, turn.budget) else {
            return bound;
        };
        smaller.inspect(|cover| turn.splice(cover));
        turn.best.cost()
    }
}
