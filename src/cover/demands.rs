//! A multiple cover, in which elements demand several sets, as a plain one.

use super::{Csr, Element, Id, Instance, Set};

/// The plain rows may have this many entries, or this many times those of the instance.
const FEW_ENTRIES: usize = 200_000;
const MOST_GROWTH: usize = 12;

/// Whether its [`plain_rows`] are few enough to be made.
pub(crate) fn has_few_plain_rows(instance: &Instance) -> bool {
    !instance.has_conflicts()
        && plain_entries(instance) <= FEW_ENTRIES.max(MOST_GROWTH * instance.entries())
}

/// An instance without demands that has the same sets and the same covers: an element with d sets has r chosen ones
/// exactly if every d − r + 1 of them hold one, and a set that exempts it joins each of those rows. Its relaxation is far weaker. `None` if it would be too large.
pub(crate) fn plain_rows(instance: &Instance) -> Option<Instance> {
    if !has_few_plain_rows(instance) {
        return None;
    }
    let mut rows = Csr::with_capacity(0, 0);
    for (element, sets) in Element::number(instance.by_element().iter()) {
        let exempting = instance.exempting(element);
        let sets: Vec<Set> = sets.iter().copied().filter(|&set| Some(set) != exempting).collect();
        let mut spared: Vec<usize> =
            (0..sets.len().min(instance.demand(element) as usize - 1)).collect();
        loop {
            let kept = (0..sets.len()).filter(|place| spared.binary_search(place).is_err());
            rows.push_row(kept.map(|place| sets[place]).chain(exempting));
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
        let demand = instance.demand(element) as usize;
        let count = sets.len() - if instance.exempting(element).is_some() { demand } else { 0 };
        let spared = count.min(demand - 1);
        let rows: f64 =
            (0..spared).map(|index| (count - index) as f64 / (index + 1) as f64).product();
        rows * (count - spared + usize::from(count < sets.len())) as f64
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
    use crate::cover::{members, repair};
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
