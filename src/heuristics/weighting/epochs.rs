//! Restarts a weighting search from the incumbent in epochs, which take its settings in turn, since no
//! one setting suits all instances. An epoch that gains goes on.

use super::scores::Scores;
use crate::heuristics::engine::{Engine, TimeSlice};

/// The work of the first epochs, for each entry and at least, and its growth from one to the next:
/// trying all settings soon against giving each the time to settle.
const FIRST_PER_ENTRY: u64 = 500;
const SHORTEST: u64 = 100_000_000;
const GROWTH_DIVISOR: u64 = 6;
/// No epoch is longer, which keeps step counts and weights within their bits.
const LONGEST: u64 = 8_000_000_000;

pub(crate) trait LocalSearch: Send + Sized {
    /// Starts from the incumbent, with the setting of this epoch. It may take over parts of the `last` search.
    fn start(slice: &TimeSlice, epoch: usize, last: Option<&mut Self>) -> Self;
    /// Searches until the meter reads `end`.
    fn run(&mut self, slice: &mut TimeSlice, end: u64);
    /// Its scores, and its count of steps.
    fn state(&self) -> (&Scores, u32);
}

pub(crate) struct Epochs<S> {
    pub search: S,
    number: usize,
    length: u64,
    left: u64,
}

impl<S: LocalSearch> Epochs<S> {
    pub fn new(slice: &TimeSlice) -> Self {
        let length = (FIRST_PER_ENTRY * slice.instance.entries() as u64).clamp(SHORTEST, LONGEST);
        Self { search: S::start(slice, 0, None), number: 0, length, left: length }
    }
}

impl<S: LocalSearch> Engine for Epochs<S> {
    fn advance(&mut self, slice: &mut TimeSlice) -> u64 {
        let cost = slice.best.cost();
        let first = self.search.state().1;
        self.search.run(slice, slice.meter.work() + slice.work);
        let (scores, step) = self.search.state();
        self.left = if slice.best.cost() < cost {
            self.length
        } else {
            self.left.saturating_sub(slice.work)
        };
        let is_over = self.left == 0;
        if is_over {
            self.length = LONGEST.min(self.length + self.length / GROWTH_DIVISOR);
            self.number += 1;
            self.left = self.length;
        }
        if is_over || scores.may_overflow(step) {
            self.search = S::start(slice, self.number, Some(&mut self.search));
        }
        u64::from(step - first)
    }
}
