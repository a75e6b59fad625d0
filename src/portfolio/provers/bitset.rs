//! Bitset search, with a share that follows the work that its remaining steps are likely to take.
//!
//! A *step* seeks a cover of just as many sets as the bound. Its copies divide the top branches.

use std::ops::Range;

use super::MINOR_SHARE;
use crate::cover::{Instance, selection_of};
use crate::exact::Dense;
use crate::heuristics::engine::{Home, Prover, Request, Standing, Turn};

/// The largest cover and the largest table of sets times elements that it is tried on.
const MOST_PICKS: usize = 16;
const MOST_BITS: usize = 1 << 23;
/// Each step of the bound takes about this many times the work of the one before.
const STEP_FACTOR: f64 = 40.0;
/// A copy takes twice as many branches if its last ones took less work than this.
const QUICK: u64 = 1_000_000;
/// A proof is in reach if it is likely to take less work than this.
const REACH: f64 = 3e12;

pub(crate) fn suits(instance: &Instance, size: usize) -> bool {
    instance.is_unit()
        && size <= MOST_PICKS
        && instance.set_count() * instance.element_count() <= MOST_BITS
}

/// The present step, as all copies know it.
#[derive(Default)]
struct Step {
    size: usize,
    /// How many branches are given out, and how many have been found empty.
    given_out: usize,
    done: usize,
    /// The work of all steps.
    work: u64,
}

#[derive(Default)]
pub(crate) struct DenseSearch {
    dense: Option<Dense>,
    /// The size that it seeks.
    size: usize,
    /// Its branches, of which the last may not exist, and whether it has begun on them.
    branches: Option<(Range<usize>, bool)>,
    at_once: usize,
    /// The work on these branches, that of the last turn, and that of all copies.
    own_work: u64,
    turn_work: u64,
    work: u64,
}

impl Prover for DenseSearch {
    fn request(&self, standing: Standing) -> Option<Request> {
        let share =
            if self.is_closing_in(standing) { standing.ripeness.max(1.0) } else { MINOR_SHARE };
        suits(standing.instance, standing.cost).then_some(Request { share, work: 0 })
    }

    fn set_out(&mut self, home: &mut Home) {
        let step = home.common.get(Step::default);
        if step.size < home.bound {
            *step = Step { size: home.bound, work: step.work, ..Step::default() };
        }
        if self.size < step.size {
            *self = Self { size: step.size, at_once: 1, work: step.work, ..Self::default() };
        }
        let is_left =
            self.dense.as_ref().is_none_or(|dense| step.given_out < dense.root_branches());
        if self.branches.is_none() && is_left {
            let count = if home.is_shared { self.at_once } else { home.instance.set_count() };
            (self.branches, self.own_work) =
                (Some((step.given_out..step.given_out + count, false)), 0);
            step.given_out += count;
        }
    }

    fn advance(&mut self, turn: &mut Turn, bound: usize) -> usize {
        let start = turn.budget.work();
        let dense = self.dense.get_or_insert_with(|| Dense::new(turn.instance, self.size));
        let Some((branches, has_begun)) = &mut self.branches else {
            // Others have the last branches. The turn counts in full, so that engines get the thread.
            turn.budget.spend(turn.slice);
            return bound;
        };
        if !std::mem::replace(has_begun, true) {
            *branches =
                branches.start.min(dense.root_branches())..branches.end.min(dense.root_branches());
            dense.take_on(branches.clone());
        }
        if let Some(cover) = dense.advance(turn.slice, turn.budget) {
            turn.splice(&selection_of(&cover, turn.instance.set_count()));
            self.dense = None;
        }
        self.turn_work = turn.budget.work() - start;
        bound
    }

    fn come_back(&mut self, home: &mut Home) -> usize {
        let (step, work) = (home.common.get(Step::default), std::mem::take(&mut self.turn_work));
        step.work += work;
        (self.own_work, self.work) = (self.own_work + work, step.work);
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

    fn is_awaited(&self) -> bool {
        self.branches.is_some()
    }

    fn is_closing_in(&self, Standing { instance, cost: size, bound, .. }: Standing) -> bool {
        suits(instance, size)
            && (bound + 1..size).fold(self.work as f64, |work, _| work * STEP_FACTOR) < REACH
    }
}
