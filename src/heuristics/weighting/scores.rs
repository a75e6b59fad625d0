//! A selection under element weights, with a score for every set that is always current.
//!
//! The score of a chosen set is its *loss*: the weight that only it covers. That of another set is
//! its *gain*: the uncovered weight in it. A change walks the sets of each element that it covers or
//! uncovers, which pays where many candidates are rated for each change.

use std::hint::select_unpredictable as select;

use crate::cover::counts::{Change, WeightedCounts};
use crate::cover::{Element, Instance, Set};

/// The most that the first weights, and then the raises, add to a score.
pub(crate) const MOST_WEIGHT: i32 = 1 << 29;

/// A long row streams through the processor, at a fraction of the cost for each entry.
#[inline(always)]
fn row_visits(row: &[Element]) -> usize {
    row.len().min(6 + row.len() / 4)
}

/// Returns the entries visited.
#[inline(always)]
fn spread(scores: &mut [i32], sets: &[Set], amount: i32) -> usize {
    sets.iter().for_each(|&set| scores[set] += amount);
    2 + sets.len() / 3
}

pub(crate) struct Scores {
    counts: WeightedCounts,
    scores: Vec<i32>,
    chosen: Vec<bool>,
    first_weight: i32,
    /// The sum of all raises.
    raised: i32,
    /// Without gains, only the scores of chosen sets mean anything, and no `position` does.
    keeps_gains: bool,
    /// The entries visited since the caller last took them.
    pub visits: usize,
}

impl Scores {
    /// The elements that do not `count` have no weight.
    pub fn new(
        instance: &Instance,
        chosen: Vec<bool>,
        first_weight: i32,
        counts: impl Fn(Element) -> bool,
    ) -> Self {
        let first_weight =
            first_weight.min(MOST_WEIGHT / instance.largest_set().max(1) as i32).max(1);
        let weight = |element| if counts(element) { first_weight } else { 0 };
        Self { first_weight, ..Self::weighted(instance, chosen, weight) }
    }

    /// The first weights of a set's elements must add up to less than [`MOST_WEIGHT`].
    fn weighted(instance: &Instance, chosen: Vec<bool>, weight: impl Fn(Element) -> i32) -> Self {
        let (counts, mut scores) =
            (WeightedCounts::new(instance, &chosen, weight), vec![0; chosen.len()]);
        counts.sole_coverers().for_each(|(set, weight)| scores[set] += weight);
        for &element in &counts.uncovered {
            spread(&mut scores, instance.sets_of(element), counts.elements[element].weight);
        }
        Self {
            counts,
            scores,
            chosen,
            first_weight: 0,
            raised: 0,
            keeps_gains: true,
            visits: instance.entries(),
        }
    }

    /// Keeps only the losses current from here on, for a caller that works out gains itself.
    pub fn drop_gains(&mut self) {
        self.keeps_gains = false;
    }

    pub fn selection(&self) -> &[bool] {
        &self.chosen
    }

    pub fn uncovered(&self) -> &[Element] {
        &self.counts.uncovered
    }

    #[inline(always)]
    pub fn score(&self, set: Set) -> i32 {
        self.scores[set]
    }

    pub fn is_covered(&self, element: Element) -> bool {
        self.counts.elements[element].coverers.count > 0
    }

    /// The one chosen set that holds `element`, and the element's weight.
    #[inline(always)]
    pub fn sole_coverer(&self, element: Element) -> Option<(Set, i32)> {
        let state = &self.counts.elements[element];
        (state.coverers.count == 1).then_some((state.coverers.xor, state.weight))
    }

    pub fn weight(&self, element: Element) -> i32 {
        self.counts.elements[element].weight
    }

    pub fn first_weight(&self) -> i32 {
        self.first_weight
    }

    /// Whether the search should start afresh, before a score or its count of steps can overflow.
    pub fn may_overflow(&self, steps: u32) -> bool {
        self.raised.max(steps as i32) > MOST_WEIGHT
    }

    #[inline]
    pub fn add_weight(&mut self, instance: &Instance, element: Element, amount: i32) {
        let state = &mut self.counts.elements[element];
        state.weight += amount;
        self.raised += amount;
        if state.coverers.count == 1 {
            self.scores[state.coverers.xor] += amount;
        } else if state.coverers.count == 0 && self.keeps_gains {
            self.visits += spread(&mut self.scores, instance.sets_of(element), amount);
        }
    }

    #[inline]
    pub fn add(&mut self, instance: &Instance, set: Set) {
        if !self.keeps_gains {
            return self.add_without_gains(instance.elements_of(set), set);
        }
        let elements = instance.elements_of(set);
        let gain = self.score(set);
        let scores = &mut self.scores[..];
        let mut visits = row_visits(elements);
        self.counts.add(
            set,
            elements,
            #[inline(always)]
            |change| match change {
                Change::Shared(other, weight) => scores[other] -= weight,
                Change::Alone(element, weight) => {
                    visits += spread(scores, instance.sets_of(element), -weight)
                }
            },
        );
        scores[set] = gain;
        self.chosen[set] = true;
        self.visits += visits;
    }

    #[inline]
    pub fn remove(&mut self, instance: &Instance, set: Set) {
        if !self.keeps_gains {
            return self.remove_without_gains(instance.elements_of(set), set);
        }
        let elements = instance.elements_of(set);
        let loss = self.score(set);
        let scores = &mut self.scores[..];
        let mut visits = row_visits(elements);
        self.counts.remove(
            set,
            elements,
            #[inline(always)]
            |change| match change {
                Change::Shared(other, weight) => scores[other] += weight,
                Change::Alone(element, weight) => {
                    visits += spread(scores, instance.sets_of(element), weight)
                }
            },
        );
        scores[set] = loss;
        self.chosen[set] = false;
        self.visits += visits;
    }

    /// Counts of 0, 1 and more are about equally state, so this and its inverse never branch on them.
    fn add_without_gains(&mut self, elements: &[Element], set: Set) {
        let states = &mut self.counts.elements[..];
        let scores = &mut self.scores[..];
        let mut gain = 0;
        for &element in elements {
            let state = &mut states[element];
            let is_sole = state.coverers.count == 1;
            scores[select(is_sole, state.coverers.xor, set)] -= select(is_sole, state.weight, 0);
            gain += select(state.coverers.count == 0, state.weight, 0);
            state.coverers.add(set);
        }
        let uncovered = &mut self.counts.uncovered[..];
        let mut kept = 0;
        for index in 0..uncovered.len() {
            uncovered[kept] = uncovered[index];
            kept += usize::from(states[uncovered[index]].coverers.count == 0);
        }
        self.counts.uncovered.truncate(kept);
        scores[set] = gain;
        self.chosen[set] = true;
        self.visits += elements.len() / 2;
    }

    fn remove_without_gains(&mut self, elements: &[Element], set: Set) {
        let mut count = self.counts.uncovered.len();
        self.counts.uncovered.resize(count + elements.len(), Element::NONE);
        let states = &mut self.counts.elements[..];
        let scores = &mut self.scores[..];
        let uncovered = &mut self.counts.uncovered[..];
        for &element in elements {
            let state = &mut states[element];
            state.coverers.remove(set);
            let is_sole = state.coverers.count == 1;
            scores[select(is_sole, state.coverers.xor, set)] += select(is_sole, state.weight, 0);
            uncovered[count] = element;
            count += usize::from(state.coverers.count == 0);
        }
        self.counts.uncovered.truncate(count);
        self.chosen[set] = false;
        self.visits += elements.len() / 2;
    }

    #[cfg(test)]
    pub fn check_invariants(&self, instance: &Instance) {
        let fresh = Self::weighted(instance, self.chosen.clone(), |element| self.weight(element));
        for (set, (kept, new)) in self.scores.iter().zip(&fresh.scores).enumerate() {
            assert!(kept == new || !(self.keeps_gains || self.chosen[set]));
        }
        self.counts.check_invariants(instance, &self.chosen, self.keeps_gains);
    }
}
