//! Greedy on a lazy max-heap.
//!
//! A set's key is never below its gain (the uncovered elements in it), so a popped set whose gain
//! equals its key has the largest gain. Gains are counters that fall as elements get covered:
//! recounting a hub on every pop would be quadratic in its degree. With costs, gain for cost
//! takes the place of gain, rounded down by at most 1%.

use super::{Element, Id, Instance, Set};
use crate::base::memory::prefetch;
use crate::base::meter::Meter;

/// A max-heap with one stack per key. Keys only fall, so each operation takes constant time.
struct Heap {
    first: Vec<Set>,
    next: Vec<Set>,
    top: usize,
}

impl Heap {
    fn new(keys: impl ExactSizeIterator<Item = u32> + DoubleEndedIterator + Clone) -> Self {
        let top = keys.clone().max().unwrap_or(0) as usize;
        let mut heap =
            Self { first: vec![Set::NONE; top + 1], next: vec![Set::NONE; keys.len()], top };
        for (set, key) in keys.enumerate().rev() {
            heap.push(Set::at(set), key);
        }
        heap
    }

    fn push(&mut self, set: Set, key: u32) {
        self.next[set] = std::mem::replace(&mut self.first[key as usize], set);
    }

    /// A set of the largest key, unless that is zero.
    fn pop(&mut self) -> Option<(Set, u32)> {
        self.top = (1..=self.top).rfind(|&key| self.first[key] != Set::NONE)?;
        let set = self.first[self.top];
        self.first[self.top] = self.next[set];
        Some((set, self.top as u32))
    }
}

#[inline(always)]
fn key(instance: &Instance, set: Set, gain: u32) -> u32 {
    match instance.costs() {
        Some(costs) if gain > 0 => (gain as f32 / costs[set] as f32).to_bits() >> 16,
        _ => gain,
    }
}

/// How many more sets an element asks for. A flag stays in the cache where a number would not.
pub(super) trait Lack: Copy {
    fn of(demand: u32) -> Self;
    fn is_short(self) -> bool;
    /// Counts one more set, and tells whether that was the last one needed.
    fn lower(&mut self) -> bool;
}

impl Lack for bool {
    fn of(_: u32) -> Self {
        true
    }

    fn is_short(self) -> bool {
        self
    }

    fn lower(&mut self) -> bool {
        std::mem::take(self)
    }
}

impl Lack for i64 {
    fn of(demand: u32) -> Self {
        demand.into()
    }

    fn is_short(self) -> bool {
        self > 0
    }

    fn lower(&mut self) -> bool {
        *self -= 1;
        *self == 0
    }
}

pub(super) fn lacks<L: Lack>(instance: &Instance, taken: &[Set]) -> Vec<L> {
    let mut lacks: Vec<L> = instance.elements().map(|own| L::of(instance.demand(own))).collect();
    for &element in taken.iter().flat_map(|&set| instance.elements_of(set)) {
        lacks[element].lower();
    }
    lacks
}

/// Takes sets of the largest gain until no element is short, or the run ends. It passes over those with a rival that is taken.
pub(super) fn extend<L: Lack>(
    instance: &Instance,
    taken: &mut Vec<Set>,
    lacks: &mut [L],
    meter: &mut Meter,
) {
    let mut short = lacks.iter().filter(|lack| lack.is_short()).count();
    let passes = if instance.has_demands() { 2 } else { 1 };
    if short == 0 || !meter.spend(passes * instance.entries() as u64) {
        return;
    }
    let mut gains: Vec<u32> = instance.by_set().iter().map(|row| row.len() as u32).collect();
    for (sets, _) in instance.by_element().iter().zip(&*lacks).filter(|(_, lack)| !lack.is_short())
    {
        sets.iter().for_each(|&set| gains[set] -= 1);
    }
    // Under demands, a set that is taken may still hold elements that are short.
    let mut is_taken = super::selection_of(taken, gains.len());
    let first_key = |set: Set| if is_taken[set] { 0 } else { key(instance, set, gains[set]) };
    let mut heap = Heap::new(Set::below(gains.len()).map(first_key));
    let mut met = Vec::new();
    while short > 0
        && let Some((set, known)) = heap.pop()
    {
        let present = key(instance, set, gains[set]);
        if present < known {
            heap.push(set, present);
            continue;
        }
        if instance.has_conflicts() {
            if instance.rivals_of(set).iter().any(|&rival| is_taken[rival]) {
                continue;
            }
            is_taken[set] = true;
        }
        taken.push(set);
        let elements = instance.elements_of(set);
        met.resize(elements.len(), Element::NONE);
        let mut count = 0;
        for (index, &element) in elements.iter().enumerate() {
            if let Some(&soon) = elements.get(index + 32) {
                prefetch(lacks, soon.index());
            }
            met[count] = element;
            count += usize::from(lacks[element].lower());
        }
        short -= count;
        let entries = elements.len() + lower_gains(instance, &met[..count], &mut gains);
        if !meter.spend(6 * entries as u64) {
            return;
        }
    }
}

/// Returns the entries visited.
fn lower_gains(instance: &Instance, covered: &[Element], gains: &mut [u32]) -> usize {
    let mut entries = 0;
    for (index, &element) in covered.iter().enumerate() {
        instance.by_element().prefetch_ahead(covered, index);
        if let Some(&soon) = covered.get(index + 8) {
            instance.sets_of(soon).iter().for_each(|&set| prefetch(gains, set.index()));
        }
        let sets = instance.sets_of(element);
        sets.iter().for_each(|&set| gains[set] -= 1);
        entries += sets.len();
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_random_instances, unlimited};

    #[test]
    fn every_pick_has_the_largest_recounted_gain() {
        for_random_instances(600, |instance, _| {
            let mut covered = vec![false; instance.element_count()];
            let mut taken = Vec::new();
            extend(instance, &mut taken, &mut lacks::<bool>(instance, &[]), &mut unlimited());
            for set in taken {
                let gain = |row: &[Element]| row.iter().filter(|&&e| !covered[e]).count();
                let largest = instance.by_set().iter().map(gain).max().unwrap();
                assert!(largest > 0);
                assert_eq!(gain(instance.elements_of(set)), largest);
                instance.elements_of(set).iter().for_each(|&e| covered[e] = true);
            }
            assert!(!covered.contains(&false));
        });
    }
}
