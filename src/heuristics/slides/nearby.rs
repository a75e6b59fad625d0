//! The members of a selection that are near a random place. Wide sets overlap so much that a sample of
//! their elements finds nearly all of them.

use crate::base::rng::Rng;
use crate::cover::{Element, Instance, Set};

/// So many elements of a set are followed on average.
const SAMPLES: usize = 6;

pub(super) struct Nearby {
    /// Those of the last search, nearest first, and the elements around them.
    pub members: Vec<Set>,
    pub elements: Vec<Element>,
    /// Clear between searches.
    has_set: Vec<bool>,
    has_element: Vec<bool>,
}

impl Nearby {
    pub fn new(instance: &Instance) -> Self {
        let (has_set, has_element) =
            (vec![false; instance.set_count()], vec![false; instance.element_count()]);
        Self { members: Vec::new(), elements: Vec::new(), has_set, has_element }
    }

    /// Finds up to `count` of the `chosen` sets, breadth first from `centres`. Returns the work done.
    pub fn find(
        &mut self,
        instance: &Instance,
        chosen: &[bool],
        centres: &[Element],
        count: usize,
        rng: &mut Rng,
    ) -> u64 {
        let Self { members, elements, has_set, has_element } = self;
        let mut is_new = |element: &&Element| !std::mem::replace(&mut has_element[**element], true);
        members.clear();
        elements.clear();
        elements.extend(centres.iter().filter(&mut is_new));
        let mut done = 0;
        let mut work = 0;
        while let Some(&element) = elements.get(done).filter(|_| members.len() < count) {
            done += 1;
            let sets = instance.sets_of(element);
            if rng.below(sets.len()) < SAMPLES || elements.len() < done + SAMPLES {
                let known = members.len();
                let room = count - members.len();
                let own = sets.iter().filter(|&&set| chosen[set]);
                members.extend(
                    own.filter(|&&set| !std::mem::replace(&mut has_set[set], true)).take(room),
                );
                for &set in members[known..].iter().chain([&rng.pick(sets)]) {
                    elements.extend(instance.elements_of(set).iter().filter(&mut is_new));
                    work += instance.elements_of(set).len();
                }
                work += 30 + sets.len();
            }
        }
        members.iter().for_each(|&set| has_set[set] = false);
        elements.iter().for_each(|&element| has_element[element] = false);
        (100 + 2 * work + 8 * elements.len()) as u64
    }
}
