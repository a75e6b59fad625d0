//! Rates all sets of one element at once, where elements are few and each is in many sets.
//!
//! An element's *page* has a bit for each of its sets and each other element: whether the set holds
//! that one too. The gains of its sets are then masked sums of the uncovered elements' weights, so
//! no move has to keep the gains of all sets current.

mod sums;

use std::sync::OnceLock;

use super::scores::Scores;
use crate::cover::Id;
use crate::cover::{Element, Instance, Set};
use sums::{LANES, Sums, bit};

/// The bytes of the pages of all components: reach against memory and cache misses.
const MOST_BYTES: usize = 80 << 20;
/// With fewer sets for the mean element, keeping all gains current is faster.
const FEWEST_SETS: usize = 32;

/// Each is written at its first use. All copies of a search read the same ones.
pub(crate) struct Pages(Box<[OnceLock<Box<[u64]>>]>);

/// What one copy of a search needs to read them.
pub(crate) struct Overlaps {
    /// Each copy books the work of a page, whichever wrote it, so that runs repeat.
    is_booked: Vec<bool>,
    sums: Sums,
}

fn words(sets: &[Set]) -> usize {
    sets.len().div_ceil(LANES)
}

/// For each element in turn, a bit for each of `sets`.
fn write_page(instance: &Instance, sets: &[Set]) -> Box<[u64]> {
    let words = words(sets);
    let mut page = vec![0; words * instance.element_count()];
    for (place, &set) in sets.iter().enumerate() {
        for &other in instance.elements_of(set) {
            page[other.index() * words + place / LANES] |= bit(place % LANES);
        }
    }
    page.into()
}

impl Pages {
    /// `None` unless they pay, and fit into a `portion` of their memory.
    pub fn if_suitable(instance: &Instance, portion: f64) -> Option<Self> {
        let elements = instance.element_count();
        let column_bytes =
            || instance.by_element().iter().map(words).sum::<usize>() * size_of::<u64>();
        (instance.entries() >= FEWEST_SETS * elements
            && column_bytes() as f64 * elements as f64 <= MOST_BYTES as f64 * portion)
            .then(|| Self::blank(instance))
    }

    pub fn blank(instance: &Instance) -> Self {
        Self((0..instance.element_count()).map(|_| OnceLock::new()).collect())
    }
}

impl Overlaps {
    pub fn new(instance: &Instance) -> Self {
        Self { is_booked: vec![false; instance.element_count()], sums: Sums::new() }
    }

    /// The sets of the uncovered `element` that gain the most, leaving out `banned`.
    pub fn best_sets<'a>(
        &'a mut self,
        instance: &'a Instance,
        pages: &Pages,
        scores: &mut Scores,
        element: Element,
        banned: Set,
    ) -> impl Iterator<Item = Set> + use<'a> {
        let sets = instance.sets_of(element);
        let words = words(sets);
        let page = pages.0[element].get_or_init(|| write_page(instance, sets));
        if !std::mem::replace(&mut self.is_booked[element], true) {
            let entries: usize = sets.iter().map(|&set| instance.elements_of(set).len()).sum();
            scores.visits += (page.len() + entries) / 2;
        }
        scores.visits += (4 + scores.uncovered().len()) * (4 + words) / 2;
        // Weights that are too large for the lanes lose their lowest bits.
        let total: u64 = scores.uncovered().iter().map(|&other| scores.weight(other) as u64).sum();
        let shift = (total | 1).ilog2().saturating_sub(i16::BITS - 2);
        let row =
            |&other: &Element| (other.index() * words, (scores.weight(other) >> shift) as i16);
        let rows = scores.uncovered().iter().map(row);
        self.sums.highest(page, rows, sets, banned).iter().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;
    use crate::testing::hypergraph;

    #[test]
    fn components_divide_the_memory() {
        let instance = &hypergraph(64, &vec![(0..64).collect(); 1024]);
        assert_eq!(
            [0.11, 0.09].map(|portion| Pages::if_suitable(instance, portion).is_some()),
            [true, false]
        );
    }

    #[test]
    fn the_best_sets_are_those_of_most_gain_on_every_processor() {
        let rng = &mut Rng::new(1);
        for round in 0..200 {
            let sets = 1 + rng.below(600);
            let mut row =
                |_| (0..sets as u32).filter(|&set| set == 0 || rng.below(3) == 0).collect();
            let instance = &hypergraph(sets, &(0..31).map(&mut row).collect::<Vec<_>>());
            let chosen = (0..sets).map(|set| set == 1).collect();
            let scores = &mut Scores::new(instance, chosen, 1, |_| true);
            // Few weights give ties. The others fill the lanes, or lose bits that are all zero.
            let (choices, unit) = [(2, 1), (1000, 1), (50, 1 << 16)][round % 3];
            for element in instance.elements() {
                scores.add_weight(instance, element, unit * (1 + rng.below(choices) as i32) - 1);
            }
            let mut overlaps = Overlaps::new(instance);
            let pages = &Pages::blank(instance);
            for sums in [Sums::new(), Sums::portable()] {
                overlaps.sums = sums;
                for element in scores.uncovered().to_vec() {
                    let mut expected = instance.sets_of(element).to_vec();
                    let banned = [Set(0), rng.pick(&expected)][rng.below(2)];
                    expected.retain(|&set| set != banned);
                    let most = expected.iter().map(|&set| scores.score(set)).max();
                    expected.retain(|&set| Some(scores.score(set)) == most);
                    let found: Vec<Set> =
                        overlaps.best_sets(instance, pages, scores, element, banned).collect();
                    assert_eq!(found, expected);
                }
            }
        }
    }
}
