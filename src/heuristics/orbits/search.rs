//! Weighting search on a quotient, built to start in no time and to take demands.
//!
//! It holds a cost below that of its best cover. A step covers a random short element with the set of the most gain for
//! its cost, removes the members of the least loss for their cost, and makes one short element heavier. Scores count
//! each entry on its own. So where a set holds an element several times they are estimates, but the counts are exact.

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Instance, Set, SparseSet};
use crate::symmetry::Quotient;

/// The first weight of an element of the mean dual value, and what every element has on top: trust in the duals against
/// quick escapes.
const MEAN_WEIGHT: f64 = 8.0;
const LEAST_WEIGHT: f64 = 2.0;
/// A set that was removed stays out for up to so many steps.
const TENURE: usize = 3;
/// Up to so many members all compete for removal, and beyond that so many random ones: choice against time.
const FEW_MEMBERS: usize = 128;
const SAMPLES: usize = 48;

pub(super) struct Search {
    instance: Instance,
    elements: Vec<ElementState>,
    short: Vec<Element>,
    /// For each set, the weight of its elements that are short.
    gains: Vec<i32>,
    sets: Vec<SetState>,
    members: SparseSet,
    cost: usize,
    step: u32,
    /// The entries that were visited since the meter last heard.
    visits: usize,
    /// Its cheapest cover. Until it has one, the cost is `usize::MAX`.
    pub best_cost: usize,
    pub best: Vec<Set>,
}

#[derive(Clone, Copy)]
struct ElementState {
    /// Its demand less the members that hold it.
    lack: i32,
    weight: i32,
    /// The XOR of those members.
    holders: Set,
    /// Its place in the list of the short ones, while it is there.
    place: u32,
}

#[derive(Clone, Copy)]
struct SetState {
    /// For a member, the weight of its elements that have none to spare.
    loss: i32,
    inverse_cost: f32,
    changed_at: u32,
    is_member: bool,
}

impl Search {
    pub fn new(quotient: &Quotient) -> Self {
        let instance = quotient.instance.clone();
        let mean = quotient.duals.iter().sum::<f64>() / quotient.duals.len() as f64;

        let element_state = |element: Element| ElementState {
            lack: instance.demand(element) as i32,
            weight: (MEAN_WEIGHT * quotient.duals[element] / mean + LEAST_WEIGHT).max(1.0) as i32,
            holders: Set(0),
            place: element.0,
        };
        let elements: Vec<_> = instance.elements().map(element_state).collect();
        let gain = |own: &[Element]| own.iter().map(|&element| elements[element].weight).sum();
        let set_state = |set| SetState {
            loss: 0,
            inverse_cost: 1.0 / (instance.cost(set) as f32).max(0.01),
            changed_at: 0,
            is_member: false,
        };
        Self {
            short: instance.elements().collect(),
            gains: instance.by_set().iter().map(gain).collect(),
            sets: instance.sets().map(set_state).collect(),
            members: SparseSet::new(&vec![false; instance.set_count()]),
            cost: 0,
            step: 1 + TENURE as u32,
            visits: instance.entries() + 5 * instance.set_count(),
            best_cost: usize::MAX,
            best: Vec::new(),

            elements,
            instance,
        }
    }

    /// Searches until the meter's work reaches `end`. Returns the steps done.
    pub fn run(&mut self, end: u64, rng: &mut Rng, meter: &mut Meter) -> u64 {
        let first = self.step;
        while meter.spend(std::mem::take(&mut self.visits) as u64)
            && meter.work() < end
            && self.best_cost > 0
        {
            self.step += 1;
            let mut added = Set::NONE;
            if self.short.is_empty() {
                self.best_cost = self.cost;
                self.best.clear();
                self.best.extend(self.members.iter());
            } else {
                added = self.best_newcomer(rng);
                self.add(added);
            }
            while self.cost >= self.best_cost.max(1) {
                let set = self.cheapest_member(added, rng);
                self.remove(set);
            }
            if !self.short.is_empty() {
                self.raise(rng.pick(&self.short));
            }
        }
        u64::from(self.step - first)
    }

    /// Of the sets of a random short element, the one of most gain for its cost that has been out longest.
    fn best_newcomer(&mut self, rng: &mut Rng) -> Set {
        let candidates = self.instance.sets_of(rng.pick(&self.short));
        let free_before = self.step - 1 - rng.below(TENURE) as u32;
        let mut best = (0, Set::NONE);
        for &set in candidates {
            let state = self.sets[set];
            let ratio = self.gains[set] as f32 * state.inverse_cost;
            let key = u64::from(ratio.to_bits()) << 32 | u64::from(!state.changed_at);
            let key = if state.changed_at < free_before { key } else { 1 };
            if key > best.0 && !state.is_member {
                best = (key, set);
            }
        }
        self.visits += 60 + 2 * candidates.len();
        best.1
    }

    /// The member of least loss for its cost that has been in longest. `added` comes last.
    fn cheapest_member(&mut self, added: Set, rng: &mut Rng) -> Set {
        let key = |&set: &Set| {
            let state = self.sets[set];
            let ratio = state.loss as f32 * state.inverse_cost;
            u64::from(set == added) << 63
                | u64::from(ratio.to_bits()) << 32
                | u64::from(state.changed_at)
        };
        let cheapest = match self.members.len() {
            ..=FEW_MEMBERS => self.members.iter().copied().min_by_key(key),
            _ => (0..SAMPLES).map(|_| rng.pick(&self.members)).min_by_key(key),
        };
        self.visits += 20 + 2 * self.members.len().min(FEW_MEMBERS);
        cheapest.expect("a cost has members")
    }

    fn add(&mut self, set: Set) {
        let Self { instance, elements, short, gains, sets, visits, .. } = self;
        let mut loss = 0;
        for &element in instance.elements_of(set) {
            let state = &mut elements[element];
            state.lack -= 1;
            let ElementState { lack, weight, holders, place } = *state;
            state.holders = holders ^ set;
            if lack == 0 {
                short.swap_remove(place as usize);
                if let Some(&moved) = short.get(place as usize) {
                    elements[moved].place = place;
                }
                *visits += shift_gains(gains, instance.sets_of(element), -weight);
            } else if lack == -1 {
                *visits += shift_losses(sets, instance, element, holders, -weight);
            }
            loss += if lack >= 0 { weight } else { 0 };
        }
        *visits += 8 * instance.elements_of(set).len();
        if instance.has_demands() {
            let needed = instance.elements_of(set).iter().map(|&element| elements[element]);
            loss = needed.filter(|state| state.lack >= 0).map(|state| state.weight).sum();
        }
        sets[set] = SetState { loss, changed_at: self.step, is_member: true, ..sets[set] };
        self.members.add(set);
        self.cost += instance.cost(set);
    }

    fn remove(&mut self, set: Set) {
        let Self { instance, elements, short, gains, sets, visits, .. } = self;
        for &element in instance.elements_of(set) {
            let state = &mut elements[element];
            state.lack += 1;
            state.holders = state.holders ^ set;
            if state.lack == 1 {
                state.place = short.len() as u32;
                short.push(element);
                *visits += shift_gains(gains, instance.sets_of(element), state.weight);
            } else if state.lack == 0 {
                *visits += shift_losses(sets, instance, element, state.holders, state.weight);
            }
        }
        *visits += 8 * instance.elements_of(set).len();
        sets[set] = SetState { changed_at: self.step, is_member: false, ..sets[set] };
        self.members.remove(set);
        self.cost -= instance.cost(set);
    }

    /// Makes a short element heavier.
    fn raise(&mut self, element: Element) {
        self.elements[element].weight += 1;
        self.visits += shift_gains(&mut self.gains, self.instance.sets_of(element), 1);
        if self.instance.has_demands() {
            self.visits += shift_losses(&mut self.sets, &self.instance, element, Set::NONE, 1);
        }
    }
}

/// Returns the entries visited.
#[inline(always)]
fn shift_gains(gains: &mut [i32], sets: &[Set], change: i32) -> usize {
    sets.iter().for_each(|&set| gains[set] += change);
    8 + sets.len()
}

/// For the members that hold an element. Without demands that is just `holder`.
#[inline(always)]
fn shift_losses(
    sets: &mut [SetState],
    instance: &Instance,
    element: Element,
    holder: Set,
    change: i32,
) -> usize {
    if !instance.has_demands() {
        sets[holder].loss += change;
        return 0;
    }
    let holders = instance.sets_of(element);
    holders.iter().for_each(|&set| sets[set].loss += if sets[set].is_member { change } else { 0 });
    8 + holders.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::selection_of;
    use crate::testing::{for_priced_instances, optimum, unlimited, with_random_demands};

    impl Search {
        fn check_invariants(&self) {
            let instance = &self.instance;
            let selection: Vec<bool> = self.sets.iter().map(|state| state.is_member).collect();
            self.members.check_invariants(&selection);
            assert_eq!(self.cost, instance.cost_of(&selection));
            for element in instance.elements() {
                let count = instance.sets_of(element).iter().filter(|&&set| selection[set]).count();
                let lack = self.elements[element].lack;
                assert_eq!(lack, instance.demand(element) as i32 - count as i32);
                assert_eq!(lack > 0, self.short.contains(&element));
            }
            for set in instance.sets() {
                let states =
                    instance.elements_of(set).iter().map(|&element| self.elements[element]);
                let weight = |least| {
                    states
                        .clone()
                        .filter(|own| own.lack >= least)
                        .map(|own| own.weight)
                        .sum::<i32>()
                };
                assert_eq!(self.gains[set], weight(1));
                assert!(!selection[set] || self.sets[set].loss == weight(0));
            }
        }
    }

    #[test]
    fn kept_scores_equal_recomputed_scores_and_nearly_all_optima_are_found() {
        let mut misses = 0;
        for_priced_instances(400, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            let mut search = Search::new(&Quotient::whole(instance));
            let meter = &mut unlimited();
            for _ in 0..20 {
                search.run(meter.work() + 20_000, rng, meter);
                search.check_invariants();
            }
            let best = selection_of(&search.best, instance.set_count());
            assert!(instance.is_covered_by(&best) && instance.cost_of(&best) == search.best_cost);
            misses += usize::from(search.best_cost > optimum(instance));
        });
        assert!(misses < 20, "{misses}");
    }
}
