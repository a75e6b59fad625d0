//! A multiple cover, in which elements demand several sets: its greedy repair, and its plain rows.

use super::Id;
use super::repair::widest;
use super::{Element, Instance, Set, Table, greedy, members, selection_of};
use crate::base::meter::Meter;

/// The plain rows may have this many entries, or this many times those of the instance.
const FEW_ENTRIES: usize = 200_000;
const MOST_GROWTH: usize = 12;

/// For each element, its demand less the sets that it has.
fn lacks(instance: &Instance, taken: &[Set]) -> Vec<i64> {
    let elements = instance.elements();
    let mut lacks: Vec<i64> = elements.map(|element| instance.demand(element).into()).collect();
    taken.iter().for_each(|&set| shift(instance, &mut lacks, set, -1));
    lacks
}

fn shift(instance: &Instance, lacks: &mut [i64], set: Set, change: i64) {
    instance.elements_of(set).iter().for_each(|&element| lacks[element] += change);
}

/// Turns any selection into a cover without a redundant set, however early the run ends.
pub(super) fn repair(instance: &Instance, selection: &[bool], meter: &mut Meter) -> Vec<bool> {
    let mut taken: Vec<Set> = members(selection).collect();
    let mut lacks = lacks(instance, &taken);
    greedy::extend_under_demands(instance, &mut taken, &mut lacks, meter);
    let mut chosen = selection_of(&taken, instance.set_count());
    for (element, sets) in instance.by_element().iter().enumerate() {
        while lacks[element] > 0 {
            let set = widest(instance, sets.iter().copied().filter(|&set| !chosen[set]));
            chosen[set] = true;
            taken.push(set);
            shift(instance, &mut lacks, set, -1);
        }
    }
    meter.spend(4 * instance.entries() as u64);
    pruned(instance, taken)
}

/// Drops the redundant sets of a cover, the dearest and then the latest first.
pub(super) fn pruned(instance: &Instance, mut taken: Vec<Set>) -> Vec<bool> {
    let mut lacks = lacks(instance, &taken);
    let mut chosen = selection_of(&taken, instance.set_count());
    taken.sort_by_key(|&set| instance.cost(set));
    for &set in taken.iter().rev() {
        if instance.elements_of(set).iter().all(|&element| lacks[element] < 0) {
            chosen[set] = false;
            shift(instance, &mut lacks, set, 1);
        }
    }
    chosen
}

/// Whether its [`plain_rows`] are few enough to be made.
pub(crate) fn has_few_plain_rows(instance: &Instance) -> bool {
    plain_entries(instance) <= FEW_ENTRIES.max(MOST_GROWTH * instance.entries())
}

/// An instance without demands that has the same sets and the same covers: an element with d sets has r chosen ones
/// exactly if every d − r + 1 of them hold one. Its relaxation is far weaker. `None` if it would be too large.
pub(crate) fn plain_rows(instance: &Instance) -> Option<Instance> {
    if !has_few_plain_rows(instance) {
        return None;
    }
    let mut rows = Table::with_capacity(0, 0);
    for (element, sets) in Element::number(instance.by_element().iter()) {
        let mut spared: Vec<usize> = (0..instance.demand(element) as usize - 1).collect();
        loop {
            let kept = (0..sets.len()).filter(|place| spared.binary_search(place).is_err());
            rows.push_row(kept.map(|place| sets[place]));
            if !next_combination(&mut spared, sets.len()) {
                break;
            }
        }
    }
    let count = instance.set_count();
    Some(Instance::from_elements(rows, count).with_costs_of(instance))
}

fn plain_entries(instance: &Instance) -> usize {
    let entries = |(element, sets): (Element, &[Set])| {
        let spared = instance.demand(element) as usize - 1;
        let rows: f64 =
            (0..spared).map(|index| (sets.len() - index) as f64 / (index + 1) as f64).product();
        rows * (sets.len() - spared) as f64
    };
    Element::number(instance.by_element().iter()).map(entries).sum::<f64>() as usize
}

/// Steps to the next ascending list of numbers below `count`. False after the last.
fn next_combination(places: &mut [usize], count: usize) -> bool {
    let Some(last) = (0..places.len()).rfind(|&at| places[at] + places.len() - at < count) else {
        return false;
    };
    let first = places[last] + 1;
    places[last..].iter_mut().zip(first..).for_each(|(place, next)| *place = next);
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_priced_instances, limited, with_random_demands};

    #[test]
    fn repair_leaves_a_cover_without_waste_and_plain_rows_have_the_same_covers() {
        for_priced_instances(1000, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            let some: Vec<bool> = (0..instance.set_count()).map(|_| rng.below(3) == 0).collect();
            let mut cover = repair(instance, &some, &mut limited(rng.below(2000) as u64));
            let plain = plain_rows(instance).unwrap();
            assert!(instance.is_covered_by(&cover) && plain.is_covered_by(&cover));
            for set in members(&cover.clone()) {
                cover[set] = false;
                assert!(!instance.is_covered_by(&cover) && !plain.is_covered_by(&cover));
                cover[set] = true;
            }
        });
    }
}
