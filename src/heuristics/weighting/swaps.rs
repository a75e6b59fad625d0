//! Weighting search at unit cost, whose step is the best swap for a random uncovered element.
//!
//! The *loss* of a chosen set is the weight that only it covers.
//! Gains are not stored: the scan that rates a swap finds them for free, so no step ever walks
//! the neighbours of neighbours.

use std::hint::select_unpredictable as select;

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::counts::{Change, Coverers, WeightedCounts, WeightedElement};
use crate::cover::{Element, Incumbent, Instance, Set, SparseSet};
use crate::heuristics::engine::{Engine, TimeSlice};

#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// The first weight of every element. Against a larger one each raise counts for less, which
    /// makes a finer, more local search.
    first_weight: i32,
    /// Whether a weight is raised in every step, and the heavier of two elements is covered. Else only steps that gain nothing raise one.
    is_eager: bool,
    /// Random members that compete for removal: moving slack far away against time.
    samples: usize,
    /// Steps per ten sets between splices: gains caught in passing against time.
    splice_interval: u64,
}

pub(crate) const COARSE: Style =
    Style { first_weight: 3, is_eager: false, samples: 10, splice_interval: 20 };
pub(crate) const FINE: Style = Style { first_weight: 50, ..COARSE };
/// For short searches where a graph has geometry.
pub(crate) const SHORT_RUN: Style =
    Style { first_weight: 16, is_eager: true, samples: 2, splice_interval: 4 };
/// The random members that compete when one is dropped for good.
const DROP_SAMPLES: usize = 80;
/// After this many steps the search starts afresh, before a loss can pass 31 bits.
const MOST_STEPS: u32 = 1 << 29;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct SwapState {
    loss: i32,
    changed_at: u32,
    /// Its loss if the set of rating number `rated_for` were added.
    loss_then: i32,
    rated_for: u32,
}

pub(crate) struct Weighting {
    counts: WeightedCounts,
    /// The last is of no set, and never the cheapest. It stands in for the sole coverer where there is none, which spares a branch.
    sets: Vec<SwapState>,
    chosen: Vec<bool>,
    members: SparseSet,

    style: Style,
    step: u32,
    rating: u32,
    last_removed: Set,
    next_splice: u64,
}

impl Weighting {
    pub fn new(instance: &Instance, best: &Incumbent, style: Style) -> Self {
        Self::with_weights(instance, best, style, |_| 1.0)
    }

    /// Each element starts with its `factor`, of about 1, times the usual weight.
    pub fn with_weights(
        instance: &Instance,
        best: &Incumbent,
        style: Style,
        factor: impl Fn(Element) -> f32,
    ) -> Self {
        let most = ((1 << 29) / instance.element_count().max(1) as i32).max(1);
        let weight =
            |element| ((style.first_weight as f32 * factor(element) + 0.5) as i32).clamp(1, most);
        let chosen = best.selection().to_vec();
        let members = SparseSet::new(&chosen);
        let counts = WeightedCounts::new(instance, &chosen, weight);
        let mut sets = vec![SwapState::default(); chosen.len()];
        counts.sole_coverers().for_each(|(set, weight)| sets[set].loss += weight);
        sets.push(SwapState { loss: i32::MAX, ..SwapState::default() });
        Self {
            counts,
            sets,
            chosen,
            members,

            style,
            step: 0,
            rating: 0,
            last_removed: Set::NONE,
            next_splice: style.splice_interval * instance.set_count() as u64 / 10,
        }
    }

    /// Searches until `steps` are done or `work` is spent. Returns the steps done.
    pub fn run(
        &mut self,
        instance: &Instance,
        best: &mut Incumbent,
        (steps, work): (u64, u64),
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> u64 {
        let end = meter.work().saturating_add(work);
        let visit_work = instance.visit_work();
        let mut done = 0;
        while done < steps && meter.work() < end && best.cost() > 1 {
            let mut work = 0;
            if self.step >= MOST_STEPS {
                *self = Self::new(instance, best, self.style);
            }
            if self.counts.uncovered.is_empty() || u64::from(self.step) >= self.next_splice {
                work += self.splice_into(instance, best);
            }
            if self.counts.uncovered.is_empty() || self.members.len() >= best.cost() {
                let set = self.cheapest_member(rng, DROP_SAMPLES).1;
                work += visit_work * (DROP_SAMPLES + self.remove(instance, set)) as u64;
            } else {
                work += visit_work * self.swap(instance, rng) as u64;
            }
            done += 1;
            if !meter.spend(work) {
                break;
            }
        }
        done
    }

    pub fn weights(&self) -> impl Iterator<Item = i32> {
        self.counts.elements.iter().map(|state| state.weight)
    }

    /// Splices the present selection into `best`. Returns the work done.
    pub fn splice_into(&mut self, instance: &Instance, best: &mut Incumbent) -> u64 {
        self.next_splice = u64::from(self.step)
            + 1
            + self.style.splice_interval * instance.set_count() as u64 / 10;
        best.splice(instance, &self.chosen)
    }

    /// Orders sets by loss, and then by how long they have been unchanged.
    #[inline(always)]
    fn key(loss: i32, changed_at: u32) -> i64 {
        i64::from(loss) << 32 | i64::from(changed_at)
    }

    #[inline(always)]
    fn cheapest_member(&self, rng: &mut Rng, samples: usize) -> (i64, Set) {
        let mut cheapest = (i64::MAX, Set::NONE);
        for _ in 0..samples {
            let set = rng.pick(&self.members);
            let state = self.sets[set];
            let key = Self::key(state.loss, state.changed_at);
            cheapest = select(key < cheapest.0, (key, set), cheapest);
        }
        cheapest
    }

    /// One step. Returns the entries visited.
    #[inline]
    fn swap(&mut self, instance: &Instance, rng: &mut Rng) -> usize {
        self.step += 1;
        let mut visits = 16;
        let sampled = self.cheapest_member(rng, self.style.samples);
        let mut element = rng.pick(&self.counts.uncovered);
        if self.style.is_eager {
            let other = rng.pick(&self.counts.uncovered);
            let weight = |own: Element| self.counts.elements[own].weight;
            element = select(weight(other) > weight(element), other, element);
        }
        let candidates = instance.sets_of(element);
        let mut best_key = i64::MAX;
        let mut incoming = candidates[0];
        let mut outgoing = sampled.1;
        for &set in candidates {
            if set == self.last_removed {
                continue;
            }
            let elements = instance.elements_of(set);
            visits += 3 + elements.len();
            let (gain, (loss_key, rival)) = self.rate(elements, sampled);
            let key = Self::key((loss_key >> 32) as i32 - gain, self.sets[set].changed_at);
            (best_key, incoming, outgoing) =
                select(key < best_key, (key, set, rival), (best_key, incoming, outgoing));
        }
        visits += self.add(instance, incoming) + self.remove(instance, outgoing);
        self.last_removed = outgoing;
        if (best_key >= 0 || self.style.is_eager) && !self.counts.uncovered.is_empty() {
            self.counts.elements[rng.pick(&self.counts.uncovered)].weight += 1;
        }
        visits
    }

    /// The gain of adding a set with these elements, and the member that would then be cheapest
    /// to remove: one that it overlaps, or `cheapest`.
    #[inline(always)]
    fn rate(&mut self, elements: &[Element], mut cheapest: (i64, Set)) -> (i32, (i64, Set)) {
        self.rating = self.rating.wrapping_add(1);
        if self.rating == 0 {
            self.sets.iter_mut().for_each(|state| state.rated_for = 0);
            self.rating = 1;
        }
        let states = &self.counts.elements[..];
        let sets = &mut self.sets[..];
        let rating = self.rating;
        let nobody = Set(sets.len() as u32 - 1);
        let mut gain = 0;
        for &element in elements {
            let WeightedElement { coverers: Coverers { count, xor }, weight, .. } = states[element];
            gain += select(count == 0, weight, 0);
            let sole = select(count == 1, xor, nobody);
            let state = &mut sets[sole];
            let loss = select(state.rated_for == rating, state.loss_then, state.loss) - weight;
            state.loss_then = loss;
            state.rated_for = rating;
            let key = Self::key(loss, state.changed_at);
            cheapest = select(key < cheapest.0, (key, sole), cheapest);
        }
        (gain, cheapest)
    }

    /// Returns the entries visited, as `remove` does.
    #[inline(always)]
    fn add(&mut self, instance: &Instance, set: Set) -> usize {
        let elements = instance.elements_of(set);
        let sets = &mut self.sets[..];
        let mut loss = 0;
        self.counts.add(
            set,
            elements,
            #[inline(always)]
            |change| match change {
                Change::Shared(other, weight) => sets[other].loss -= weight,
                Change::Alone(_, weight) => loss += weight,
            },
        );
        sets[set] = SwapState { loss, changed_at: self.step, ..SwapState::default() };
        self.chosen[set] = true;
        self.members.add(set);
        elements.len()
    }

    #[inline(always)]
    fn remove(&mut self, instance: &Instance, set: Set) -> usize {
        let elements = instance.elements_of(set);
        let sets = &mut self.sets[..];
        self.counts.remove(
            set,
            elements,
            #[inline(always)]
            |change| {
                if let Change::Shared(other, weight) = change {
                    sets[other].loss += weight;
                }
            },
        );
        sets[set] = SwapState { changed_at: self.step, ..SwapState::default() };
        self.chosen[set] = false;
        self.members.remove(set);
        elements.len()
    }

    #[cfg(test)]
    fn check_invariants(&self, instance: &Instance) {
        let mut losses = vec![0; instance.set_count()];
        self.counts.check_invariants(instance, &self.chosen, true);
        self.counts.sole_coverers().for_each(|(set, weight)| losses[set] += weight);
        assert!(losses.iter().zip(&self.sets).all(|(&loss, state)| loss == state.loss));
        self.members.check_invariants(&self.chosen);
    }
}

impl Engine for Weighting {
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
    use crate::testing::{for_random_instances, optimum, random_cover, unlimited};

    #[test]
    fn kept_state_equals_recomputed_state_and_the_optimum_is_found() {
        for_random_instances(300, |instance, rng| {
            let mut best = Incumbent::new(instance, random_cover(instance, rng));
            let mut search = Weighting::new(instance, &best, rng.pick(&[COARSE, FINE, SHORT_RUN]));
            for round in 0..100 {
                search.run(instance, &mut best, (1 + 4 * round, u64::MAX), rng, &mut unlimited());
                search.check_invariants(instance);
            }
            best.check_invariants(instance);
            assert_eq!(best.cost(), optimum(instance));
        });
    }
}
