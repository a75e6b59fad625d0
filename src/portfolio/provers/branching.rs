//! Branch and reduce, in attempts of growing work.

use super::{Outlook, Prospect, Prover, SMALL, Status, bitset};
use crate::exact::branching;
use crate::heuristics::engine::TimeSlice;

const FIRST_WORK: u64 = 1_000_000;
/// An attempt gives no sign of life, so right after a gain it must not hold up saving that gain.
const WORK_AFTER_A_GAIN: u64 = 2_000_000_000;
/// Beyond this gap a tree is rarely finished.
const NEAR_GAP: f64 = 8.0;
/// With costs: that gap in mean costs of a chosen set, the largest component, and the least work.
const NEAR_GAP_WITH_COSTS: f64 = 4.0;
const MOST_ENTRIES_WITH_COSTS: usize = 2_000_000;
const FIRST_WORK_PER_ENTRY: u64 = 4000;
/// Shorter attempts with such a gap get as much work as the engines, however fresh their gains.
const QUICK_WORK: u64 = 3_000_000_000;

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
    fn outlook(&self, Status { instance, features, cost, bound, .. }: Status) -> Option<Outlook> {
        let gap = (cost - bound) as f64 / features.mean_cost;
        if !instance.is_unit() {
            let near = if self.work < QUICK_WORK { Prospect::Quick } else { Prospect::Near };
            let prospect = if gap <= NEAR_GAP_WITH_COSTS { near } else { Prospect::Distant };
            let work = self.work.max(FIRST_WORK_PER_ENTRY * instance.entries() as u64);
            return (instance.entries() <= MOST_ENTRIES_WITH_COSTS)
                .then_some(Outlook { prospect, work });
        }
        let is_left_to_bitsets = cost <= bitset::FEW_PICKS && bitset::suits(instance, cost);
        let prospect = if features.sets <= SMALL && gap <= NEAR_GAP {
            Prospect::Quick
        } else {
            Prospect::Distant
        };
        (features.sets <= branching::MOST_SETS && !is_left_to_bitsets)
            .then_some(Outlook { prospect, work: self.work })
    }

    fn advance(&mut self, slice: &mut TimeSlice, bound: usize) -> usize {
        if !slice.instance.is_unit() {
            self.work = self.work.max(FIRST_WORK_PER_ENTRY * slice.instance.entries() as u64);
        }
        let cost = slice.best.cost();
        let mut work = self.work.min(slice.horizon);
        if std::mem::replace(&mut self.cost_at_last_attempt, cost) != cost {
            work = work.min(WORK_AFTER_A_GAIN);
        }
        self.work = work.saturating_mul(3).max(FIRST_WORK);
        let Ok(smaller) = branching::solve(slice.instance, cost, work, slice.rng, slice.meter)
        else {
            return bound;
        };
        smaller.inspect(|cover| slice.splice(cover));
        slice.best.cost()
    }
}
