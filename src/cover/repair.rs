//! The greedy repair that every engine uses. Each function leaves a cover, however early the
//! budget ends.

use super::{Coverage, Instance, Set, greedy, members, patch, prune, selection_of};
use crate::base::budget::Budget;

/// Extends `taken` to a cover.
pub(crate) fn completed(instance: &Instance, mut taken: Vec<Set>, budget: &mut Budget) -> Vec<Set> {
    let mut covered = vec![false; instance.element_count()];
    for &element in taken.iter().flat_map(|&set| instance.elements_of(set)) {
        covered[element as usize] = true;
    }
    greedy::extend(instance, &mut taken, &mut covered, budget);
    patch::patch(instance, &mut taken, &mut covered);
    taken
}

/// Drops the redundant sets of a cover, the dearest and then the latest first.
pub(crate) fn pruned<'a>(instance: &'a Instance, taken: &[Set]) -> Coverage<'a> {
    let mut coverage = Coverage::new(instance, selection_of(taken, instance.set_count()));
    if instance.is_unit() {
        prune::prune(&mut coverage, taken);
    } else {
        let mut spare: Vec<Set> =
            taken.iter().copied().filter(|&set| coverage.loss(set) == 0).collect();
        spare.sort_by_key(|&set| instance.cost(set));
        prune::prune(&mut coverage, &spare);
    }
    coverage
}

/// Turns any selection into a cover without a redundant set.
pub(crate) fn repair(instance: &Instance, selection: &[bool], budget: &mut Budget) -> Vec<bool> {
    let taken = completed(instance, members(selection).collect(), budget);
    budget.spend(4 * instance.entries() as u64);
    pruned(instance, &taken).into_selection()
}
