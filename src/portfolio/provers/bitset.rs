//! Bitset search. Its proof is in reach if its remaining steps are likely to take little enough work.
//!
//! A *step* seeks a cover of just as many sets as the bound. Its copies divide the top branches.

use std::ops::Range;

use super::{Outlook, Prospect, Prover, Status};
use crate::cover::{Instance, selection_of};
use crate::exact::BitsetSearch;
use crate::heuristics::engine::{SharedContext, TimeSlice};

/// The largest cover and the largest table of sets times elements that it is tried on.
const MOST_PICKS: usize = 16;
const MOST_BITS: usize = 1 << 23;
/// Up to this size of a cover, the bounds of the other provers are too weak to compete.
pub(super) const FEW_PICKS: usize = 11;
/// Each step of the bound takes about this many times the work of the one before.
const STEP_FACTOR: f64 = 40.0;
/// A copy takes twice as many branches if its last ones took less work than this.
const QUICK: u64 = 1_000_000;
/// A proof is in reach if it is likely to take less work than this.
const REACH: f64 = 3e12;

pub(crate) fn suits(instance: &Instance, size: usize) -> bool {
    instance.is_unit()
        && !instance.has_demands()
        && size <= MOST_PICKS
        && instance.set_count() * instance.element_count() <= MOST_BITS
}

/// The present step, as all copies know it.
#[derive(Default)]
struct SharedBranches {
    size: usize,
    /// How many branches are given out, and how many have been found empty.
    given_out: usize,
    done: usize,
    /// The work of all steps.
    work: u64,
}

#[derive(Default)]
pub(crate) struct BitsetProver {
    dense: Option<BitsetSearch>,
    /// The size that it seeks.
    size: usize,
    /// Its branches, of which the last may not exist, and whether it has begun on them.
    branches: Option<(Range<usize>, bool)>,
    at_once: usize,
    /// The work on these branches, that of the last time slice, and that of all copies.
    own_work: u64,
    slice_work: u64,
    work: u64,
}

impl Prover for BitsetProver {
    fn outlook(&self, Status { instance, cost, bound, .. }: Status) -> Option<Outlook> {
        suits(instance, cost).then(|| {
            let left = (bound + 1..cost).fold(self.work as f64, |work, _| work * STEP_FACTOR);
            let in_reach = if cost <= FEW_PICKS { Prospect::Sure } else { Prospect::Eventual };
            Outlook { prospect: if left < REACH { in_reach } else { Prospect::Distant }, work: 0 }
        })
    }

    fn prepare(&mut self, shared: &mut SharedContext) {
        let step = shared.state.get(SharedBranches::default);
        if step.size < shared.bound {
            *step =
                SharedBranches { size: shared.bound, work: step.work, ..SharedBranches::default() };
        }
        if self.size < step.size {
            *self = Self { size: step.size, at_once: 1, work: step.work, ..Self::default() };
        }
        let is_left =
            self.dense.as_ref().is_none_or(|dense| step.given_out < dense.root_branches());
        if self.branches.is_none() && is_left {
            let count = if shared.has_threads { self.at_once } else { shared.instance.set_count() };
            self.branches = Some((step.given_out..step.given_out + count, false));
            self.own_work = 0;
            step.given_out += count;
        }
    }

    fn advance(&mut self, slice: &mut TimeSlice, bound: usize) -> usize {
        let start = slice.meter.work();
        let dense = self.dense.get_or_insert_with(|| BitsetSearch::new(slice.instance, self.size));
        let Some((branches, has_begun)) = &mut self.branches else {
            // Others have the last branches. The time slice counts in full, so that engines get the thread.
            slice.meter.spend(slice.work);
            return bound;
        };
        if !std::mem::replace(has_begun, true) {
            *branches =
                branches.start.min(dense.root_branches())..branches.end.min(dense.root_branches());
            dense.take_on(branches.clone());
        }
        if let Some(cover) = dense.advance(slice.work, slice.meter) {
            slice.splice(&selection_of(&cover, slice.instance.set_count()));
            self.dense = None;
        }
        self.slice_work = slice.meter.work() - start;
        bound
    }

    fn collect(&mut self, shared: &mut SharedContext) -> usize {
        let step = shared.state.get(SharedBranches::default);
        let work = std::mem::take(&mut self.slice_work);
        step.work += work;
        self.own_work += work;
        self.work = step.work;
        let Some(dense) =
            self.dense.as_ref().filter(|dense| dense.is_idle() && dense.size() == step.size)
        else {
            return 0;
        };
        if let Some((branches, _)) = self.branches.take_if(|(_, has_begun)| *has_begun) {
            step.done += branches.len();
            self.at_once =
                if self.own_work < QUICK { 2 * self.at_once } else { self.at_once.div_ceil(2) };
        }
        step.size + usize::from(step.done == dense.root_branches())
    }

    fn holds_shared_work(&self) -> bool {
        self.branches.is_some()
    }
}
