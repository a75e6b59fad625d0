//! Overpriced set, after Beasley: if the cheapest other sets of its elements cost no more in all,
//! they can stand in for it.

use super::Working;
use crate::cover::Set;

#[derive(Default)]
pub(super) struct CheapestSets {
    /// A set of each element that was its cheapest when last looked for.
    cheapest: Vec<Set>,
    standing_in: Vec<Set>,
}

impl CheapestSets {
    pub fn apply(&mut self, working: &mut Working, set: Set) -> bool {
        self.cheapest.resize(working.elements.count(), Set::NONE);
        self.standing_in.clear();
        let mut left = working.cost(set);
        for index in 0..working.elements_of(set).len() {
            let element = working.sets.items(set)[index];
            if working.demand(element) > 1 {
                return false;
            }
            let known = &mut self.cheapest[element];
            if *known == Set::NONE || !working.sets.alive[*known] {
                working.sets_of(element);
                let sets = working.elements.items(element).iter().copied();
                *known = sets.min_by_key(|&other| working.cost(other)).expect("it is in this set");
            }
            if !self.standing_in.contains(known) {
                let Some(rest) = left
                    .checked_sub(working.cost(*known))
                    .filter(|_| *known != set && !working.is_frozen(*known))
                else {
                    return false;
                };
                left = rest;
                self.standing_in.push(*known);
            }
            working.visited += self.standing_in.len() / 16;
        }
        working.drop_set(set);
        true
    }
}
