//! The greedy repair that every engine uses. Each function leaves a cover, however early the
//! run ends. Only conflicts can keep it from that, and it then leaves a selection without any.

use super::greedy::{self, Lack, lacks};
use super::{CoverState, Element, Id, Instance, Set, members, selection_of};
use crate::base::meter::Meter;

/// Extends `taken` to a cover.
pub(crate) fn completed(instance: &Instance, taken: Vec<Set>, meter: &mut Meter) -> Vec<Set> {
    match instance.has_demands() {
        true => complete::<i64>(instance, taken, meter),
        false => complete::<bool>(instance, taken, meter),
    }
}

/// What greedy leaves is patched in one linear pass, which needs no meter: each element that is short takes the sets with
/// the most elements for their cost.
fn complete<L: Lack>(instance: &Instance, mut taken: Vec<Set>, meter: &mut Meter) -> Vec<Set> {
    let mut lacks = lacks::<L>(instance, &taken);
    greedy::extend(instance, &mut taken, &mut lacks, meter);
    let mut is_taken = selection_of(&taken, instance.set_count());
    for element in Element::below(lacks.len()) {
        while lacks[element].is_short() {
            let is_free = |&set: &Set| {
                !is_taken[set] && !instance.rivals_of(set).iter().any(|&rival| is_taken[rival])
            };
            let Some(set) =
                widest(instance, instance.sets_of(element).iter().copied().filter(is_free))
            else {
                break;
            };
            is_taken[set] = true;
            taken.push(set);
            for &other in instance.elements_of(set) {
                lacks[other].lower();
            }
        }
    }
    taken
}

/// Of these sets, that with the most elements for its cost.
pub(super) fn widest(instance: &Instance, sets: impl Iterator<Item = Set>) -> Option<Set> {
    let ratio =
        |&set: &Set| (instance.elements_of(set).len() as f64 / instance.cost(set) as f64).to_bits();
    sets.max_by_key(ratio)
}

/// Drops the redundant sets of a plain cover, the dearest and then the latest first.
pub(crate) fn pruned<'a>(instance: &'a Instance, taken: &[Set]) -> CoverState<'a> {
    let mut coverage = CoverState::new(instance, selection_of(taken, instance.set_count()));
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
    let mut taken: Vec<Set> = members(selection).collect();
    if instance.has_conflicts() {
        let mut is_kept = vec![false; selection.len()];
        taken.retain(|&set| {
            is_kept[set] = !instance.rivals_of(set).iter().any(|&rival| is_kept[rival]);
            is_kept[set]
        });
    }
    let taken = completed(instance, taken, meter);
    meter.spend(4 * instance.entries() as u64);
    without_waste(instance, taken)
}

/// A cover without its redundant sets, of which the dearest and then the latest go first.
pub(crate) fn without_waste(instance: &Instance, mut taken: Vec<Set>) -> Vec<bool> {
    if !instance.has_demands() && !instance.has_conflicts() {
        return pruned(instance, &taken).into_selection();
    }
    let mut lacks = lacks::<i64>(instance, &taken);
    let mut chosen = selection_of(&taken, instance.set_count());
    taken.sort_by_key(|&set| instance.cost(set));
    for &set in taken.iter().rev() {
        let mut runs = instance.elements_of(set).chunk_by(Element::eq);
        if runs.all(|run| lacks[run[0]] + run.len() as i64 <= 0) {
            chosen[set] = false;
            instance.elements_of(set).iter().for_each(|&element| lacks[element] += 1);
        }
    }
    chosen
}

/// Drops each of `sets`, last first, whose elements are all covered twice. Removing a set never lowers
/// a loss, so one pass leaves none redundant.
pub(crate) fn prune(coverage: &mut CoverState, sets: &[Set]) {
    for &set in sets.iter().rev() {
        if coverage.is_chosen(set) && coverage.loss(set) == 0 {
            coverage.remove(set);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_random_instances, graph, limited, random_cover};

    #[test]
    fn patch_covers_only_the_gaps() {
        let two_stars = graph(6, &[[0, 1], [1, 2], [3, 4], [4, 5]]);
        let taken = completed(&two_stars, vec![Set(1)], &mut limited(0));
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
