//! A selection with its cover counts, kept current as sets come and go.
//!
//! The *loss* of a chosen set is the number of elements that only it covers.

use super::Id;
use super::counts::Coverers;
use super::{Element, Instance, Set};

#[derive(Clone, Copy, Default)]
struct Loss {
    loss: u32,
    /// The element that last came to depend on this set alone. It may no longer do so.
    witness: Element,
}

pub(crate) struct CoverState<'a> {
    pub instance: &'a Instance,
    chosen: Vec<bool>,
    coverers: Vec<Coverers>,
    losses: Vec<Loss>,
    size: usize,
}

impl<'a> CoverState<'a> {
    pub fn new(instance: &'a Instance, chosen: Vec<bool>) -> Self {
        let coverers = Coverers::of_selection(instance, &chosen);
        let mut losses = vec![Loss::default(); instance.set_count()];
        for (element, coverers) in Element::number(&coverers).filter(|(_, found)| found.count == 1)
        {
            let own = &mut losses[coverers.xor];
            *own = Loss { loss: own.loss + 1, witness: element };
        }
        Self { instance, size: super::size(&chosen), chosen, coverers, losses }
    }

    pub fn selection(&self) -> &[bool] {
        &self.chosen
    }

    pub fn into_selection(self) -> Vec<bool> {
        self.chosen
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn is_chosen(&self, set: Set) -> bool {
        self.chosen[set]
    }

    pub fn loss(&self, set: Set) -> u32 {
        self.losses[set].loss
    }

    pub fn depends_on(&self, element: Element, set: Set) -> bool {
        self.coverers[element] == Coverers { count: 1, xor: set }
    }

    /// An element that only `set` covers, mostly without a scan, and the entries looked at.
    pub fn dependant(&mut self, set: Set) -> (Option<Element>, usize) {
        let witness = self.losses[set].witness;
        if self.depends_on(witness, set) {
            return (Some(witness), 1);
        }
        let elements = self.instance.elements_of(set);
        let found = elements.iter().copied().find(|&element| self.depends_on(element, set));
        self.losses[set].witness = found.unwrap_or(witness);
        (found, elements.len())
    }

    /// Adds `set`, and passes on each other set that has thereby become redundant.
    pub fn add(&mut self, set: Set, mut on_redundant: impl FnMut(Set)) {
        debug_assert!(!self.is_chosen(set));
        self.chosen[set] = true;
        self.size += 1;
        for &element in self.instance.elements_of(set) {
            let before = self.coverers[element].add(set);
            if before.count == 0 {
                self.losses[set] = Loss { loss: self.loss(set) + 1, witness: element };
            } else if before.count == 1 {
                self.losses[before.xor].loss -= 1;
                if self.loss(before.xor) == 0 {
                    on_redundant(before.xor);
                }
            }
        }
    }

    pub fn remove(&mut self, set: Set) {
        debug_assert!(self.is_chosen(set));
        self.chosen[set] = false;
        self.size -= 1;
        self.losses[set].loss = 0;
        for &element in self.instance.elements_of(set) {
            if let Some(sole) = self.coverers[element].remove(set).sole() {
                let own = &mut self.losses[sole];
                *own = Loss { loss: own.loss + 1, witness: element };
            }
        }
    }

    #[cfg(test)]
    pub fn check_invariants(&self) {
        let fresh = CoverState::new(self.instance, self.chosen.clone());
        assert_eq!((&self.coverers, self.size), (&fresh.coverers, fresh.size));
        assert!(self.losses.iter().zip(&fresh.losses).all(|(kept, new)| kept.loss == new.loss));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_random_instances;

    #[test]
    fn kept_state_equals_recomputed_state_after_random_moves() {
        for_random_instances(200, |instance, rng| {
            let mut coverage = CoverState::new(instance, vec![false; instance.set_count()]);
            for _ in 0..50 {
                let set = Set::at(rng.below(instance.set_count()));
                if coverage.is_chosen(set) {
                    assert_eq!(coverage.dependant(set).0.is_some(), coverage.loss(set) > 0);
                    coverage.remove(set);
                } else {
                    coverage.add(set, |_| {});
                }
                coverage.check_invariants();
            }
        });
    }
}
