//! The sets of a selection as a list, for searches that draw members at random.

use std::ops::Deref;

use super::{NONE, Set, members};

/// Sets join and leave in constant time, so they are in no order.
#[derive(Clone)]
pub(crate) struct SparseSet {
    sets: Vec<Set>,
    /// Per set, its place in `sets` while it is listed.
    places: Vec<u32>,
}

impl SparseSet {
    pub fn new(selection: &[bool]) -> Self {
        let mut list = Self { sets: Vec::new(), places: vec![NONE; selection.len()] };
        members(selection).for_each(|set| list.add(set));
        list
    }

    #[inline(always)]
    pub fn add(&mut self, set: Set) {
        self.places[set] = self.sets.len() as u32;
        self.sets.push(set);
    }

    #[inline(always)]
    pub fn remove(&mut self, set: Set) {
        let place = self.places[set];
        let moved = self.sets[self.sets.len() - 1];
        self.sets.swap_remove(place as usize);
        self.places[moved] = place;
    }

    #[cfg(test)]
    pub fn check_invariants(&self, selection: &[bool]) {
        assert_eq!(self.sets.len(), super::size(selection));
        for set in members(selection) {
            assert_eq!(self.sets[self.places[set] as usize], set);
        }
    }
}

impl Deref for SparseSet {
    type Target = [Set];

    #[inline(always)]
    fn deref(&self) -> &[Set] {
        &self.sets
    }
}
