//! Bounds a connected set by the hitting set of its separators. A solution of that, joined up and polished, also
//! competes for the best set.

use super::{Outlook, Prospect, Prover, Status};
use crate::bounds::lp::Relaxation;
use crate::cover::connected::{ConnectedSet, join};
use crate::exact::separators::Separators;
use crate::heuristics::engine::TimeSlice;
use crate::heuristics::tree::TreeSearch;
use crate::portfolio::sub_solve::{self, Effort, Solved};

/// The search's work for each entry before the bound begins: a good set soon against a good bound.
const HEAD_START: u64 = 400;
/// The work of the first attempt on a hitting set, for each entry and at least. It doubles when one fails.
const FIRST_WORK_PER_ENTRY: u64 = 600;
const FIRST_WORK: u64 = 20_000_000;
/// An attempt gives no sign of life, so it is no longer than this unless only a proof counts.
const MOST_WORK: u64 = 20_000_000_000;
/// The iterations of the relaxation, which is the better bound where no proof is in reach.
const ITERATIONS: usize = 400;
/// The bound is near if it is this share of the cost, or this many vertices below it.
const NEAR_SHARE: f64 = 0.97;
const NEAR_GAP: usize = 3;
/// The search that polishes a solution gets this fraction of the attempt's work.
const POLISH_DIVISOR: u64 = 8;

#[derive(Default)]
pub(crate) struct SeparatorProver {
    separators: Separators,
    last: Option<Solved>,
    work: u64,
    /// Whether the relaxation of this hitting set is done.
    is_relaxed: bool,
}

impl SeparatorProver {
    /// Returns a dominating set, and a bound for connected ones. `None` if the run ends first.
    fn attempt(&mut self, slice: &mut TimeSlice<ConnectedSet>) -> Option<Solved> {
        let TimeSlice { best, rng, meter, .. } = slice;
        let instance = self.separators.instance(&best.input, meter)?;
        self.work = self.work.max(FIRST_WORK).max(FIRST_WORK_PER_ENTRY * instance.entries() as u64);
        let work = if slice.is_exact { self.work } else { self.work.min(MOST_WORK) };
        let starts: Vec<&[bool]> =
            self.last.iter().map(|last| &last.cover[..]).chain([best.selection()]).collect();
        let mut solved =
            sub_solve::solve(&instance, &starts, Effort::for_proof(work, slice.pool), rng, meter);
        if solved.is_optimal() {
            self.separators.separate(&best.input, &solved.cover, rng, meter);
            self.is_relaxed = false;
        } else {
            self.work = self.work.saturating_mul(2);
            if !std::mem::replace(&mut self.is_relaxed, true) {
                let mut relaxation = Relaxation::new(&instance, meter);
                (0..ITERATIONS).all(|_| relaxation.iterate(meter));
                solved.bound = solved.bound.max(relaxation.bound(meter));
            }
        }
        meter.spend(0).then(|| self.last.insert(solved).clone())
    }
}

impl Prover<ConnectedSet> for SeparatorProver {
    fn outlook(&self, status: Status<ConnectedSet>) -> Option<Outlook> {
        let Status { instance, cost, bound, is_exact, has_stalled, .. } = status;
        let Some(last) = &self.last else {
            return Some(Outlook {
                prospect: Prospect::Quick,
                work: HEAD_START * instance.entries() as u64,
            });
        };
        let mean_cost = instance.largest_cost().div_ceil(2);
        let is_near =
            bound as f64 >= NEAR_SHARE * cost as f64 || cost - bound <= NEAR_GAP * mean_cost;
        let prospect = match (last.is_optimal() && is_near, has_stalled) {
            (true, true) => Prospect::Eventual,
            _ if is_exact => Prospect::Near,
            (true, false) | (false, true) => Prospect::Bounding,
            (false, false) => Prospect::Distant,
        };
        Some(Outlook { prospect, work: 0 })
    }

    fn advance(&mut self, slice: &mut TimeSlice<ConnectedSet>, bound: usize) -> usize {
        let began = slice.meter.work();
        let Some(mut solved) = self.attempt(slice) else { return bound };
        let TimeSlice { best, rng, meter, .. } = slice;
        if join(&best.input, &mut solved.cover, meter).is_some() {
            let mut search = TreeSearch::new(&best.input, solved.cover, rng);
            search.run(&best.input, (meter.work() - began) / POLISH_DIVISOR, rng, meter);
            best.offer(search.best(), search.best_cost());
        }
        solved.bound
    }
}
