//! A selection under element weights, with a score for every set that is always current.
//!
//! The score of a chosen set is its *loss*: the weight that only it covers. That of another set is
//! its *gain*: the uncovered weight in it. A change walks the sets of each element that it covers or
//! uncovers, which pays where many candidates are rated for each change.

use std::hint::select_unpredictable as select;

use crate::cover::{Element, Instance, NONE, Set, members};

/// The most that the first weights, and then the raises, add to a score.
pub(crate) const MOST_WEIGHT: i32 = 1 << 29;

#[derive(Clone, Copy, Debug, PartialEq)]
struct ElementState {
    count: u32,
    /// The XOR of the chosen sets that hold it: the sole coverer if `count` is 1.
    xor: Set,
    weight: i32,
    /// Its place in `uncovered`.
    position: u32,
}

/// A long row streams through the processor, at a fraction of the cost for each entry.
#[inline(always)]
fn row_visits(row: &[Element]) -> usize {
    row.len().min(6 + row.len() / 4)
}

pub(crate) struct Scores {
    elements: Vec<ElementState>,
    scores: Vec<i32>,
    chosen: Vec<bool>,
    uncovered: Vec<Element>,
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
    pub fn weighted(
        instance: &Instance,
        chosen: Vec<bool>,
        weight: impl Fn(Element) -> i32,
    ) -> Self {
        let state =
            |element| ElementState { count: 0, xor: 0, weight: weight(element), position: NONE };
        let mut elements: Vec<_> = (0..instance.element_count() as Element).map(state).collect();
        for set in members(&chosen) {
            for &element in instance.elements_of(set) {
                elements[element as usize].count += 1;
                elements[element as usize].xor ^= set;
            }
        }
        let (mut scores, mut uncovered) = (vec![0; chosen.len()], Vec::new());
        for (element, state) in (0..).zip(&mut elements) {
            if state.count == 1 {
                scores[state.xor as usize] += state.weight;
            } else if state.count == 0 {
                state.position = uncovered.len() as u32;
                uncovered.push(element);
                instance
                    .sets_of(element)
                    .iter()
                    .for_each(|&set| scores[set as usize] += state.weight);
            }
        }
        Self {
            elements,
            scores,
            chosen,
            uncovered,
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
        &self.uncovered
    }

    #[inline(always)]
    pub fn score(&self, set: Set) -> i32 {
        self.scores[set as usize]
    }

    /// The chosen set that shares `element` with just the chosen `set`.
    #[inline(always)]
    pub fn partner(&self, set: Set, element: Element) -> Option<Set> {
        let state = &self.elements[element as usize];
        (state.count == 2).then_some(state.xor ^ set)
    }

    pub fn is_covered(&self, element: Element) -> bool {
        self.elements[element as usize].count > 0
    }

    /// The one chosen set that holds `element`, and the element's weight.
    #[inline(always)]
    pub fn sole_coverer(&self, element: Element) -> Option<(Set, i32)> {
        let state = &self.elements[element as usize];
        (state.count == 1).then_some((state.xor, state.weight))
    }

    pub fn weight(&self, element: Element) -> i32 {
        self.elements[element as usize].weight
    }

    pub fn first_weight(&self) -> i32 {
        self.first_weight
    }

    /// Whether the search should start afresh, before a score or its count of steps can overflow.
    pub fn is_worn(&self, steps: u32) -> bool {
        self.raised.max(steps as i32) > MOST_WEIGHT
    }

    #[inline]
    pub fn add_weight(&mut self, instance: &Instance, element: Element, amount: i32) {
        let state = &mut self.elements[element as usize];
        state.weight += amount;
        self.raised += amount;
        if state.count == 1 {
            self.scores[state.xor as usize] += amount;
        } else if state.count == 0 && self.keeps_gains {
            self.spread(instance.sets_of(element), amount);
        }
    }

    #[inline(always)]
    fn spread(&mut self, sets: &[Set], amount: i32) {
        let scores = &mut self.scores[..];
        sets.iter().for_each(|&set| scores[set as usize] += amount);
        self.visits += 2 + sets.len() / 3;
    }

    #[inline]
    pub fn add(&mut self, instance: &Instance, set: Set) {
        if !self.keeps_gains {
            return self.add_without_gains(instance.elements_of(set), set);
        }
        let (elements, gain) = (instance.elements_of(set), self.score(set));
        for &element in elements {
            let state = &mut self.elements[element as usize];
            let before = *state;
            (state.count, state.xor) = (before.count + 1, before.xor ^ set);
            if before.count == 1 {
                self.scores[before.xor as usize] -= before.weight;
            } else if before.count == 0 {
                let moved = self.uncovered[self.uncovered.len() - 1];
                self.uncovered.swap_remove(before.position as usize);
                self.elements[moved as usize].position = before.position;
                self.spread(instance.sets_of(element), -before.weight);
            }
        }
        (self.scores[set as usize], self.chosen[set as usize]) = (gain, true);
        self.visits += row_visits(elements);
    }

    #[inline]
    pub fn remove(&mut self, instance: &Instance, set: Set) {
        if !self.keeps_gains {
            return self.remove_without_gains(instance.elements_of(set), set);
        }
        let (elements, loss) = (instance.elements_of(set), self.score(set));
        for &element in elements {
            let state = &mut self.elements[element as usize];
            (state.count, state.xor) = (state.count - 1, state.xor ^ set);
            if state.count == 1 {
                self.scores[state.xor as usize] += state.weight;
            } else if state.count == 0 {
                state.position = self.uncovered.len() as u32;
                self.uncovered.push(element);
                let weight = state.weight;
                self.spread(instance.sets_of(element), weight);
            }
        }
        (self.scores[set as usize], self.chosen[set as usize]) = (loss, false);
        self.visits += row_visits(elements);
    }

    /// Counts of 0, 1 and more are about equally common, so this and its inverse never branch on them.
    fn add_without_gains(&mut self, elements: &[Element], set: Set) {
        let (states, scores, mut gain) = (&mut self.elements[..], &mut self.scores[..], 0);
        for &element in elements {
            let state = &mut states[element as usize];
            let is_sole = state.count == 1;
            scores[select(is_sole, state.xor, set) as usize] -= select(is_sole, state.weight, 0);
            gain += select(state.count == 0, state.weight, 0);
            (state.count, state.xor) = (state.count + 1, state.xor ^ set);
        }
        let (uncovered, mut kept) = (&mut self.uncovered[..], 0);
        for index in 0..uncovered.len() {
            uncovered[kept] = uncovered[index];
            kept += usize::from(states[uncovered[index] as usize].count == 0);
        }
        self.uncovered.truncate(kept);
        (scores[set as usize], self.chosen[set as usize]) = (gain, true);
        self.visits += elements.len() / 2;
    }

    fn remove_without_gains(&mut self, elements: &[Element], set: Set) {
        let mut count = self.uncovered.len();
        self.uncovered.resize(count + elements.len(), 0);
        let (states, scores) = (&mut self.elements[..], &mut self.scores[..]);
        let uncovered = &mut self.uncovered[..];
        for &element in elements {
            let state = &mut states[element as usize];
            (state.count, state.xor) = (state.count - 1, state.xor ^ set);
            let is_sole = state.count == 1;
            scores[select(is_sole, state.xor, set) as usize] += select(is_sole, state.weight, 0);
            uncovered[count] = element;
            count += usize::from(state.count == 0);
        }
        self.uncovered.truncate(count);
        self.chosen[set as usize] = false;
        self.visits += elements.len() / 2;
    }

    #[cfg(test)]
    pub fn check_invariants(&self, instance: &Instance) {
        let fresh = Self::weighted(instance, self.chosen.clone(), |element| self.weight(element));
        for (set, (kept, new)) in self.scores.iter().zip(&fresh.scores).enumerate() {
            assert!(kept == new || !(self.keeps_gains || self.chosen[set]));
        }
        let mut uncovered = self.uncovered.clone();
        uncovered.sort_unstable();
        assert_eq!(uncovered, fresh.uncovered);
        for (element, (kept, new)) in (0..).zip(self.elements.iter().zip(&fresh.elements)) {
            assert_eq!((kept.count, kept.xor), (new.count, new.xor));
            if self.keeps_gains && kept.count == 0 {
                assert_eq!(self.uncovered[kept.position as usize], element);
            }
        }
    }
}
