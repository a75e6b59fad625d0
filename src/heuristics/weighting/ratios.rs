//! Weighting search for sets with costs and elements with demands: it holds a cost below that of the best cover.
//!
//! A step covers a random short element with the set of the most gain for its cost, removes the members of the least loss
//! for their cost, and makes one short element heavier. Weights start from the elements' duals, at which all good sets are
//! about worth their cost. Scores count each entry on its own. So where a set of a quotient holds an element several times
//! they are estimates, but the counts are exact.
//!
//! Under conflicts the members stay independent: a newcomer drives its rivals out. What they would lose does not count against it, which
//! ends with smaller covers.

use super::scores::MOST_WEIGHT;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Incumbent, Instance, Set, SparseSet, members};
use crate::heuristics::engine::{Engine, TimeSlice};

/// Up to so many members all compete for removal.
const FEW_MEMBERS: usize = 128;
/// The splices in as many steps as there are sets: gains caught in passing against time.
const SPLICES_PER_SWEEP: u32 = 10;

#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// The first weight of an element of the mean dual value, and what every element has on top: trust in the duals
    /// against quick escapes.
    mean_weight: f64,
    least_weight: f64,
    /// A set that was removed stays out for up to so many steps.
    tenure: usize,
    /// Among many members, so many random ones compete for removal: choice against time.
    samples: usize,
    /// Whether the members that the newcomer overlaps compete too.
    tries_overlapped: bool,
}

/// For the short search of a quotient, and for the long one of a component.
pub(crate) const SHORT: Tuning =
    Tuning { mean_weight: 8.0, least_weight: 2.0, tenure: 3, samples: 48, tries_overlapped: false };
const LONG: Tuning =
    Tuning { mean_weight: 15.0, least_weight: 4.0, tenure: 2, samples: 6, tries_overlapped: true };

pub(crate) struct RatioSearch {
    tuning: Tuning,
    instance: Instance,
    elements: Vec<ElementState>,
    short: Vec<Element>,
    /// For each set, the weight of its elements that are short.
    gains: Vec<i32>,
    sets: Vec<SetState>,
    members: SparseSet,
    chosen: Vec<bool>,
    overlapped: Vec<Set>,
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
}

impl RatioSearch {
    /// It starts with no members.
    pub fn new(instance: &Instance, duals: &[f64], tuning: Tuning) -> Self {
        let mean = duals.iter().sum::<f64>() / duals.len() as f64;
        let most = MOST_WEIGHT / instance.largest_set().max(1) as i32;
        let weight = |dual: f64| (tuning.mean_weight * dual / mean + tuning.least_weight) as i32;
        let element_state = |element: Element| ElementState {
            lack: instance.demand(element) as i32,
            weight: weight(duals[element]).min(most).max(1),
            holders: Set(0),
            place: element.0,
        };
        let elements: Vec<_> = instance.elements().map(element_state).collect();
        let gain = |own: &[Element]| own.iter().map(|&element| elements[element].weight).sum();
        let set_state = |set| SetState {
            loss: 0,
            inverse_cost: 1.0 / (instance.cost(set) as f32).max(0.01),
            changed_at: 0,
        };
        Self {
            short: instance.elements().collect(),
            gains: instance.by_set().iter().map(gain).collect(),
            sets: instance.sets().map(set_state).collect(),
            members: SparseSet::new(&vec![false; instance.set_count()]),
            chosen: vec![false; instance.set_count()],
            overlapped: Vec::new(),
            cost: 0,
            step: 1 + tuning.tenure as u32,
            visits: instance.entries() + 5 * instance.set_count(),
            best_cost: usize::MAX,
            best: Vec::new(),
            elements,
            instance: instance.clone(),
            tuning,
        }
    }

    /// Its first members.
    pub fn start_from(&mut self, cover: &[bool]) {
        members(cover).for_each(|set| self.add(set));
    }

    /// Searches until the meter's work reaches `end`. Returns the steps done.
    pub fn run(&mut self, end: u64, rng: &mut Rng, meter: &mut Meter) -> u64 {
        let first = self.step;
        while meter.spend(std::mem::take(&mut self.visits) as u64)
            && meter.work() < end
            && self.best_cost > 0
        {
            if self.short.is_empty() {
                self.best_cost = self.cost;
                self.best.clear();
                self.best.extend(self.members.iter());
            }
            self.step(self.best_cost, rng);
        }
        u64::from(self.step - first)
    }

    /// Ends with a cost below `limit`, unless that is 0.
    fn step(&mut self, limit: usize, rng: &mut Rng) {
        self.step += 1;
        let mut added = Set::NONE;
        if !self.short.is_empty() {
            added = if self.instance.has_conflicts() {
                self.make_room(rng)
            } else {
                self.best_newcomer(rng)
            };
            self.add(added);
        }
        while self.cost >= limit.max(1) {
            let set = self.cheapest_member(added, rng);
            self.remove(set);
        }
        if !self.short.is_empty() {
            self.raise(rng.pick(&self.short));
        }
    }

    /// Of the sets of a random short element, the one of most gain for its cost that has been out longest.
    fn best_newcomer(&mut self, rng: &mut Rng) -> Set {
        let candidates = self.instance.sets_of(rng.pick(&self.short));
        let free_before = self.step - 1 - rng.below(self.tuning.tenure) as u32;
        let mut best = (0, Set::NONE);
        for &set in candidates {
            let state = self.sets[set];
            let ratio = self.gains[set] as f32 * state.inverse_cost;
            let key = u64::from(ratio.to_bits()) << 32 | u64::from(!state.changed_at);
            let key = if state.changed_at < free_before { key } else { 1 };
            if key > best.0 && !self.chosen[set] {
                best = (key, set);
            }
        }
        self.visits += 60 + 2 * candidates.len();
        best.1
    }

    /// The same under conflicts, where a set whose rival has just come in also has to wait. It removes the rivals of that set.
    fn make_room(&mut self, rng: &mut Rng) -> Set {
        let Self { instance, sets, chosen, gains, step, visits, .. } = self;
        let free_before = *step - 1 - rng.below(self.tuning.tenure) as u32;
        let mut best = (0, Set::NONE);
        for &set in instance.sets_of(rng.pick(&self.short)).iter().filter(|&&set| !chosen[set]) {
            let state = sets[set];
            let ratio = gains[set] as f32 * state.inverse_cost;
            let mut key = u64::from(ratio.to_bits()) << 31 | u64::from(!state.changed_at >> 1);
            let is_new = |&rival: &Set| chosen[rival] && sets[rival].changed_at >= free_before;
            if key | 1 << 63 > best.0 && state.changed_at < free_before {
                *visits += instance.rivals_of(set).len();
                key |= u64::from(!instance.rivals_of(set).iter().any(is_new)) << 63;
            }
            if key >= best.0 {
                best = (key, set);
            }
            *visits += 15;
        }
        let set = best.1;
        for index in 0..self.instance.rivals_of(set).len() {
            let rival = self.instance.rivals_of(set)[index];
            if self.chosen[rival] {
                self.remove(rival);
            }
        }
        set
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
            _ => {
                let overlapped = self.overlapped.iter().copied().filter(|&set| self.chosen[set]);
                let samples = (0..self.tuning.samples).map(|_| rng.pick(&self.members));
                samples.chain(overlapped).min_by_key(key)
            }
        };
        let rivals = match self.members.len() {
            count @ ..=FEW_MEMBERS => count,
            _ => (8 * self.tuning.samples / 3).max(self.overlapped.len()),
        };
        self.visits += 20 + 2 * rivals;
        cheapest.expect("a cost has members")
    }

    fn add(&mut self, set: Set) {
        let Self { instance, elements, short, gains, sets, chosen, overlapped, visits, .. } = self;
        let tries_overlapped = self.tuning.tries_overlapped && !instance.has_demands();
        overlapped.clear();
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
                *visits += shift_losses(sets, chosen, instance, element, holders, -weight);
                if tries_overlapped {
                    overlapped.push(holders);
                }
            }
            loss += if lack >= 0 { weight } else { 0 };
        }
        *visits += 8 * instance.elements_of(set).len();
        if instance.has_demands() {
            let needed = instance.elements_of(set).iter().map(|&element| elements[element]);
            loss = needed.filter(|state| state.lack >= 0).map(|state| state.weight).sum();
        }
        sets[set] = SetState { loss, changed_at: self.step, ..sets[set] };
        chosen[set] = true;
        self.members.add(set);
        self.cost += instance.cost(set);
    }

    fn remove(&mut self, set: Set) {
        let Self { instance, elements, short, gains, sets, chosen, visits, .. } = self;
        for &element in instance.elements_of(set) {
            let state = &mut elements[element];
            state.lack += 1;
            state.holders = state.holders ^ set;
            if state.lack == 1 {
                state.place = short.len() as u32;
                short.push(element);
                *visits += shift_gains(gains, instance.sets_of(element), state.weight);
            } else if state.lack == 0 {
                *visits +=
                    shift_losses(sets, chosen, instance, element, state.holders, state.weight);
            }
        }
        *visits += 8 * instance.elements_of(set).len();
        sets[set].changed_at = self.step;
        chosen[set] = false;
        self.members.remove(set);
        self.cost -= instance.cost(set);
    }

    /// Makes a short element heavier.
    fn raise(&mut self, element: Element) {
        self.elements[element].weight += 1;
        self.visits += shift_gains(&mut self.gains, self.instance.sets_of(element), 1);
        if self.instance.has_demands() {
            self.visits +=
                shift_losses(&mut self.sets, &self.chosen, &self.instance, element, Set::NONE, 1);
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
    chosen: &[bool],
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
    holders.iter().for_each(|&set| sets[set].loss += if chosen[set] { change } else { 0 });
    8 + holders.len()
}

/// The search that goes on from an incumbent, and splices its gains into that.
pub(crate) struct Ratios {
    search: RatioSearch,
    next_splice: u32,
}

impl Ratios {
    /// Without `duals`, an element's dual value is its share of the set that has the lowest.
    pub fn new(instance: &Instance, best: &Incumbent, duals: Option<&[f32]>) -> Self {
        let share = |&set: &Set| instance.cost(set) as f64 / instance.elements_of(set).len() as f64;
        let lowest = |sets: &[Set]| sets.iter().map(share).fold(f64::MAX, f64::min);
        let duals: Vec<f64> = match duals {
            Some(duals) => duals.iter().map(|&dual| dual.into()).collect(),
            None => instance.by_element().iter().map(lowest).collect(),
        };
        let mut search = RatioSearch::new(instance, &duals, LONG);
        search.start_from(best.selection());
        Self { search, next_splice: 0 }
    }

    /// Searches until `steps` are done or `work` is spent, and splices. Returns the steps done.
    pub fn run(
        &mut self,
        instance: &Instance,
        best: &mut Incumbent,
        (steps, work): (u64, u64),
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> u64 {
        let end = meter.work().saturating_add(work);
        let mut done = 0;
        while done < steps
            && best.cost() > 0
            && meter
                .spend(instance.visit_work() * std::mem::take(&mut self.search.visits) as u64 / 4)
            && meter.work() < end
        {
            // Each step adds 1 to a weight.
            if self.search.step > MOST_WEIGHT as u32 {
                *self = Self::new(instance, best, None);
            }
            let search = &mut self.search;
            search.step(best.cost(), rng);
            done += 1;
            if search.short.is_empty() || search.step >= self.next_splice {
                meter.spend(best.splice(instance, &search.chosen));
                self.next_splice =
                    search.step + 1 + instance.set_count() as u32 / SPLICES_PER_SWEEP;
            }
        }
        meter.spend(best.splice(instance, &self.search.chosen));
        done
    }
}

impl Engine for Ratios {
    fn advance(&mut self, slice: &mut TimeSlice) -> u64 {
        self.run(slice.instance, slice.best, (u64::MAX, slice.work), slice.rng, slice.meter)
    }

    fn follows_incumbent(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::selection_of;
    use crate::testing::{for_priced_instances, optimum, unlimited, with_random_demands};

    impl RatioSearch {
        fn check_invariants(&self) {
            let instance = &self.instance;
            let selection = self.chosen.clone();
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
    fn from_an_incumbent_the_optimum_is_found() {
        crate::heuristics::engine::reaches_the_optimum(
            true,
            |slice| Ratios::new(slice.instance, slice.best, None),
            |ratios, _| ratios.search.check_invariants(),
        );
    }

    #[test]
    fn kept_scores_equal_recomputed_scores_and_nearly_all_optima_are_found() {
        let mut misses = 0;
        for_priced_instances(400, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            let mut search =
                RatioSearch::new(instance, &vec![1.0; instance.element_count()], SHORT);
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
