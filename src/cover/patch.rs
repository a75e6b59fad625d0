//! The safety patch: covers whatever is left in one linear pass, so it needs no budget.

use super::{Instance, Set};

/// Takes the set with the most elements for its cost, for each element that is still uncovered.
pub(super) fn patch(instance: &Instance, taken: &mut Vec<Set>, covered: &mut [bool]) {
    for element in 0..covered.len() {
        if covered[element] {
            continue;
        }
        let sets = instance.sets_of(element as u32).iter().copied();
        let set = sets.max_by_key(|&set| {
            (instance.elements_of(set).len() as f64 / instance.cost(set) as f64).to_bits()
        });
        let set = set.expect("every element is in a set");
        taken.push(set);
        instance.elements_of(set).iter().for_each(|&other| covered[other as usize] = true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::graph;

    #[test]
    fn patch_covers_only_the_gaps() {
        let two_stars = graph(6, &[[0, 1], [1, 2], [3, 4], [4, 5]]);
        let mut taken = vec![1];
        patch(&two_stars, &mut taken, &mut [true, true, true, false, false, false]);
        assert_eq!(taken, [1, 4]);
    }
}
