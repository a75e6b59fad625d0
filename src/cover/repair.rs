//! The greedy repair that every engine uses. Each function leaves a cover, however early the
//! run ends.

use super::Element;
use super::Id;
use super::{Coverage, Instance, Set, demands, greedy, members, selection_of};
use crate::base::meter::Meter;

/// Extends `taken` to a cover.
pub(crate) fn completed(instance: &Instance, mut taken: Vec<Set>, meter: &mut Meter) -> Vec<Set> {
    let mut covered = vec![false; instance.element_count()];
    for &element in taken.iter().flat_map(|&set| instance.elements_of(set)) {
        covered[element] = true;
    }
    greedy::extend(instance, &mut taken, &mut covered, meter);
    patch(instance, &mut taken, &mut covered);
    taken
}

/// Drops the redundant sets of a cover, the dearest and then the latest first.
pub(crate) fn pruned<'a>(instance: &'a Instance, taken: &[Set]) -> Coverage<'a> {
    let mut coverage = Coverage::new(instance, selection_of(taken, instance.set_count()));
    if instance.is_unit() {
        prune(&mut coverage, taken);
    } else {
        let mut spare: Vec<Set> =
            taken.iter().copied().filter(|&set| coverage.loss(set) == 0).collect();
        spare.sort_by_key(|&set| instance.cost(set));
        prune(&mut coverage, &spare);
    }
    coverage
}

/// Turns any selection into a cover without a redundant set.
pub(crate) fn repair(instance: &Instance, selection: &[bool], meter: &mut Meter) -> Vec<bool> {
    if instance.has_demands() {
        return demands::repair(instance, selection, meter);
    }
    let taken = completed(instance, members(selection).collect(), meter);
    meter.spend(4 * instance.entries() as u64);
    pruned(instance, &taken).into_selection()
}

/// A cover without its redundant sets.
pub(crate) fn without_waste(instance: &Instance, cover: &[bool]) -> Vec<bool> {
    let taken: Vec<Set> = members(cover).collect();
    if instance.has_demands() {
        demands::pruned(instance, taken)
    } else {
        pruned(instance, &taken).into_selection()
    }
}

/// Of these sets, that with the most elements for its cost.
pub(super) fn widest(instance: &Instance, sets: impl Iterator<Item = Set>) -> Set {
    let ratio =
        |&set: &Set| (instance.elements_of(set).len() as f64 / instance.cost(set) as f64).to_bits();
    sets.max_by_key(ratio).expect("every element is in enough sets")
}

/// Covers whatever is left in one linear pass, so it needs no meter. Each uncovered element takes the
/// set with the most elements for its cost.
fn patch(instance: &Instance, taken: &mut Vec<Set>, covered: &mut [bool]) {
    for element in 0..covered.len() {
        if covered[element] {
            continue;
        }
        let set = widest(instance, instance.sets_of(Element::at(element)).iter().copied());
        taken.push(set);
        instance.elements_of(set).iter().for_each(|&other| covered[other] = true);
    }
}

/// Drops each of `sets`, last first, whose elements are all covered twice. Removing a set never lowers
/// a loss, so one pass leaves none redundant.
pub(crate) fn prune(coverage: &mut Coverage, sets: &[Set]) {
    for &set in sets.iter().rev() {
        if coverage.is_chosen(set) && coverage.loss(set) == 0 {
            coverage.remove(set);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_random_instances, graph, random_cover};

    #[test]
    fn patch_covers_only_the_gaps() {
        let two_stars = graph(6, &[[0, 1], [1, 2], [3, 4], [4, 5]]);
        let mut taken = vec![Set(1)];
        patch(&two_stars, &mut taken, &mut [true, true, true, false, false, false]);
        assert_eq!(taken, [1, 4].map(Set));
    }

    #[test]
    fn pruning_equals_trying_each_removal_in_reverse() {
        for_random_instances(600, |instance, rng| {
            let mut plain = random_cover(instance, rng);
            let mut taken: Vec<_> = members(&plain).collect();
            rng.shuffle(&mut taken);
            for &set in taken.iter().rev() {
                plain[set] = false;
                plain[set] = !instance.is_covered_by(&plain);
            }
            assert_eq!(pruned(instance, &taken).selection(), plain);
        });
    }
}
