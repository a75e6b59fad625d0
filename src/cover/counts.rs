//! Cover counts: for each element, how many chosen sets hold it, and their XOR, which names the sole
//! coverer without a scan. Every search that adds and removes sets keeps these.

use super::Id;
use super::{Element, Instance, NONE, Set, members};
use crate::base::memory::prefetch;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Coverers {
    pub count: u32,
    pub xor: Set,
}

impl Coverers {
    pub fn of_selection(instance: &Instance, chosen: &[bool]) -> Vec<Self> {
        let mut all = vec![Self::default(); instance.element_count()];
        tally(instance, chosen, &mut all, |own| own);
        all
    }

    /// Returns the other coverers, as `remove` does.
    #[inline(always)]
    pub fn add(&mut self, set: Set) -> Self {
        std::mem::replace(self, Self { count: self.count + 1, xor: self.xor ^ set })
    }

    #[inline(always)]
    pub fn remove(&mut self, set: Set) -> Self {
        *self = Self { count: self.count - 1, xor: self.xor ^ set };
        *self
    }

    #[inline(always)]
    pub fn sole(self) -> Option<Set> {
        (self.count == 1).then_some(self.xor)
    }
}

fn tally<T>(
    instance: &Instance,
    chosen: &[bool],
    states: &mut [T],
    own: impl Fn(&mut T) -> &mut Coverers,
) {
    for set in members(chosen) {
        let elements = instance.elements_of(set);
        for (index, &element) in elements.iter().enumerate() {
            if let Some(&later) = elements.get(index + 32) {
                prefetch(states, later.index());
            }
            own(&mut states[element]).add(set);
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct WeightedElement {
    pub coverers: Coverers,
    pub weight: i32,
    /// Its place in `uncovered`.
    position: u32,
}

/// The counts of a selection whose elements have weights, with a list of those that are uncovered.
pub(crate) struct WeightedCounts {
    pub elements: Vec<WeightedElement>,
    pub uncovered: Vec<Element>,
}

/// What adding or removing a set does to an element of this weight.
pub(crate) enum Change {
    /// It has just this one other coverer.
    Shared(Set, i32),
    /// It has no other.
    Alone(Element, i32),
}

impl WeightedCounts {
    pub fn new(instance: &Instance, chosen: &[bool], weight: impl Fn(Element) -> i32) -> Self {
        let state = |element| WeightedElement {
            coverers: Coverers::default(),
            weight: weight(element),
            position: NONE,
        };
        let mut elements: Vec<_> = instance.elements().map(state).collect();
        tally(instance, chosen, &mut elements, |state| &mut state.coverers);
        let mut uncovered = Vec::new();
        for (element, state) in
            Element::number(&mut elements).filter(|(_, state)| state.coverers.count == 0)
        {
            state.position = uncovered.len() as u32;
            uncovered.push(element);
        }
        Self { elements, uncovered }
    }

    #[inline(always)]
    pub fn add(&mut self, set: Set, elements: &[Element], mut on_change: impl FnMut(Change)) {
        let states = &mut self.elements[..];
        for &element in elements {
            let WeightedElement { weight, position, .. } = states[element];
            let others = states[element].coverers.add(set);
            if others.count == 1 {
                on_change(Change::Shared(others.xor, weight));
            } else if others.count == 0 {
                let moved = self.uncovered[self.uncovered.len() - 1];
                self.uncovered.swap_remove(position as usize);
                states[moved].position = position;
                on_change(Change::Alone(element, weight));
            }
        }
    }

    /// Here and in [`Self::add`], mark `on_change` as `#[inline(always)]`: it has two call sites, and
    /// left as a call it costs a weighting search up to half its speed.
    #[inline(always)]
    pub fn remove(&mut self, set: Set, elements: &[Element], mut on_change: impl FnMut(Change)) {
        let states = &mut self.elements[..];
        for &element in elements {
            let state = &mut states[element];
            let others = state.coverers.remove(set);
            if others.count == 1 {
                on_change(Change::Shared(others.xor, state.weight));
            } else if others.count == 0 {
                state.position = self.uncovered.len() as u32;
                self.uncovered.push(element);
                on_change(Change::Alone(element, state.weight));
            }
        }
    }

    /// Each element that has a sole coverer: that set, and the element's weight.
    pub fn sole_coverers(&self) -> impl Iterator<Item = (Set, i32)> {
        self.elements.iter().filter_map(|state| Some((state.coverers.sole()?, state.weight)))
    }

    /// A caller that keeps `uncovered` itself has no positions.
    #[cfg(test)]
    pub fn check_invariants(&self, instance: &Instance, chosen: &[bool], has_positions: bool) {
        for ((element, sets), state) in
            Element::number(instance.by_element().iter()).zip(&self.elements)
        {
            let coverers = || sets.iter().filter(|&&set| chosen[set]);
            assert_eq!(
                state.coverers,
                Coverers {
                    count: coverers().count() as u32,
                    xor: coverers().fold(Set(0), |xor, &set| xor ^ set)
                }
            );
            assert_eq!(
                self.uncovered.iter().filter(|&&own| own == element).count(),
                usize::from(state.coverers.count == 0)
            );
            assert!(
                !has_positions
                    || state.coverers.count > 0
                    || self.uncovered[state.position as usize] == element
            );
        }
    }
}
