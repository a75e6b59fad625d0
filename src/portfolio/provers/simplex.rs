//! Branch and bound on the program of a multiple or independent cover, a budget or a share.

use super::lp::set_up_work;
use super::{Outlook, Prospect, Prover, Status};
use crate::cover::partial::{Front, Limit, Turns};
use crate::cover::program::BinaryProgram;
use crate::cover::{Set, selection_of};
use crate::exact::branch_and_bound::{BranchAndBound, THRESHOLDS};
use crate::heuristics::engine::TimeSlice;

/// Beyond this gap, in mean costs of a chosen set, a tree is rarely finished.
const WIDEST_GAP: f64 = 3.0;
/// Below this gap, most are.
const NARROW_GAP: f64 = 0.15;
/// Most trees that are ever finished take less than this work.
const QUICK_WORK: u64 = 100_000_000;
/// A tree is reviewed after so much work, and again whenever its work has doubled.
const FIRST_REVIEW: u64 = 500_000_000;
/// Its proof is in reach if what is left of it is less than so many times what it has searched since the last review.
const REACH: f64 = 20.0;
/// A tree that was out of reach gets another trial once the gap has shrunk to this share.
const NARROWING: f64 = 0.7;

/// A search, and how it has fared.
struct TreeAttempt {
    search: BranchAndBound,
    work: u64,
    next_review: u64,
    /// At the last review: the share of the tree that was left, the gap, and whether a proof was in reach.
    left: f64,
    gap: f64,
    is_in_reach: Option<bool>,
}

impl TreeAttempt {
    fn new<B>(program: BinaryProgram, slice: &mut TimeSlice<B>) -> Self {
        Self {
            search: BranchAndBound::new(program, THRESHOLDS, slice.meter),
            work: 0,
            next_review: FIRST_REVIEW,
            left: 1.0,
            gap: f64::INFINITY,
            is_in_reach: None,
        }
    }

    fn advance<B>(&mut self, cutoff: usize, slice: &mut TimeSlice<B>) -> Option<Vec<Set>> {
        let began = slice.meter.work();
        let found = self.search.advance(cutoff, slice.work, slice.meter);
        self.work += slice.meter.work() - began;
        let gap = (cutoff - self.search.bound()) as f64;
        let left = self.search.share_left();
        if self.search.is_at_root() {
            self.next_review = self.next_review.max(self.work + FIRST_REVIEW / 2);
        } else if self.work >= self.next_review {
            // More is left only if the tree has started over on a smaller program.
            self.is_in_reach = Some(left > self.left || left < REACH * (self.left - left));
            self.next_review = 2 * self.work;
            self.left = left;
            self.gap = gap;
        } else if self.is_in_reach == Some(false) && gap < NARROWING * self.gap {
            self.is_in_reach = None;
            self.next_review = self.work + FIRST_REVIEW;
        }
        found
    }
}

/// `gap` is that between the objective and its bound.
fn outlook<B>(attempt: Option<&TreeAttempt>, gap: usize, status: &Status<B>) -> Option<Outlook> {
    if attempt.is_some_and(|attempt| attempt.search.has_given_up()) {
        return None;
    }
    let is_near = gap as f64 <= WIDEST_GAP * status.features.mean_cost;
    let is_quick = gap as f64 <= NARROW_GAP * status.features.mean_cost
        || attempt.is_none_or(|own| own.work < QUICK_WORK);
    let prospect = match attempt.and_then(|attempt| attempt.is_in_reach) {
        Some(true) if is_near => Prospect::Eventual,
        _ if status.is_exact && is_near => Prospect::Eventual,
        _ if status.is_exact => Prospect::Quick,
        None if is_near && is_quick => Prospect::Quick,
        None if is_near => Prospect::Bounding,
        _ => Prospect::Hopeless,
    };
    let work = if attempt.is_none() { set_up_work(status.instance) } else { 0 };
    Some(Outlook { prospect, work })
}

#[derive(Default)]
pub(crate) struct CoverSimplex {
    attempt: Option<TreeAttempt>,
}

impl Prover for CoverSimplex {
    fn outlook(&self, status: Status) -> Option<Outlook> {
        outlook(self.attempt.as_ref(), status.cost - status.bound, &status)
    }

    fn advance(&mut self, slice: &mut TimeSlice, _: usize) -> usize {
        let instance = slice.instance;
        let attempt = self
            .attempt
            .get_or_insert_with(|| TreeAttempt::new(BinaryProgram::of_cover(instance), slice));
        if let Some(sets) = attempt.advance(slice.best.cost(), slice) {
            slice.splice(&selection_of(&sets, instance.set_count()));
        }
        attempt.search.bound()
    }
}

/// It works on one row of a front at a time. Under a share, it seeks a selection within the budget just below the row's cost.
#[derive(Default)]
pub(crate) struct PartialSimplex {
    attempt: Option<TreeAttempt>,
    /// The row and the budget of that.
    row: usize,
    budget: usize,
    turns: Turns,
}

impl PartialSimplex {
    /// It stays with a row for a step, which grows from turn to turn.
    fn next_row(&self, front: &Front) -> Option<usize> {
        let step = self.turns.step_work(front, self.row);
        let goes_on = self.attempt.as_ref().is_some_and(|attempt| attempt.work < step);
        if goes_on && front.rows()[self.row].is_open() {
            return Some(self.row);
        }
        self.turns.next(front, |_| true)
    }

    fn suits(&self, front: &Front, row: usize) -> bool {
        row == self.row && front.rows()[row].most_cost() == self.budget
    }
}

impl Prover<Front> for PartialSimplex {
    fn outlook(&self, status: Status<Front>) -> Option<Outlook> {
        let index = self.next_row(status.best)?;
        let row = &status.best.rows()[index];
        let gap = row.objective() - row.bound;
        outlook(self.attempt.as_ref().filter(|_| self.suits(status.best, index)), gap, &status)
    }

    fn advance(&mut self, slice: &mut TimeSlice<Front>, bound: usize) -> usize {
        let Some(index) = self.next_row(slice.best) else { return bound };
        let began = slice.meter.work();
        if !self.suits(slice.best, index) {
            self.attempt = None;
        }
        let row = slice.best.rows()[index].clone();
        self.row = index;
        self.budget = row.most_cost();
        let attempt = self.attempt.get_or_insert_with(|| {
            let weights = &slice.best.partial.weights;
            TreeAttempt::new(BinaryProgram::of_budget(slice.instance, weights, self.budget), slice)
        });
        if let Some(sets) = attempt.advance(row.missed_to_beat(), slice) {
            slice.best.offer_fitted(index, &sets, slice.meter);
        }
        let least_missed = attempt.search.bound();
        match row.limit {
            Limit::Cost(_) => slice.best.raise(row.limit, least_missed),
            Limit::Missed(most) if least_missed > most => {
                slice.best.raise(row.limit, self.budget + 1)
            }
            Limit::Missed(_) => {}
        }
        self.turns.charge(index, slice.meter.work() - began);
        bound
    }
}
