//! Reverse pruning. Removing a set never lowers a loss, so one pass leaves none redundant.

use super::{Coverage, Set};

/// Drops each of `sets`, last first, whose elements are all covered twice.
pub(crate) fn prune(coverage: &mut Coverage, sets: &[Set]) {
    for &set in sets.iter().rev() {
        if coverage.is_chosen(set) && coverage.loss(set) == 0 {
            coverage.remove(set);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::cover::members;
    use crate::testing::{for_random_instances, random_cover};

    #[test]
    fn pruning_equals_trying_each_removal_in_reverse() {
        for_random_instances(600, |instance, rng| {
            let mut plain = random_cover(instance, rng);
            let mut taken: Vec<_> = members(&plain).collect();
            rng.shuffle(&mut taken);
            for &set in taken.iter().rev() {
                plain[set as usize] = false;
                plain[set as usize] = !instance.is_covered_by(&plain);
            }
            assert_eq!(crate::cover::pruned(instance, &taken).selection(), plain);
        });
    }
}
