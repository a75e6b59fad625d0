//! Weighting search for sets with costs: hold a cost below that of the incumbent.
//!
//! A step covers a random uncovered element with the set of the most gain for its cost. It then
//! removes the members of the least loss for their cost, until it is below the incumbent again.
//! Weights start from the elements' duals, at which all good sets are about worth their cost.

use super::scores::{MOST_WEIGHT, Scores};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Element;
use crate::cover::Id;
use crate::cover::{Incumbent, Instance, Set, SparseSet};
use crate::heuristics::engine::{Engine, TimeSlice};

/// The first weight of an element of the mean dual value, and what every element has on top: trust in the
/// duals against quick escapes.
const MEAN_WEIGHT: f32 = 15.0;
const LEAST_WEIGHT: f32 = 4.0;
/// Up to so many members all compete for removal, and beyond that so many random ones: choice against time.
const FEW_MEMBERS: usize = 128;
const SAMPLES: usize = 6;
/// A set that was removed stays out for up to so many steps.
const TENURE: usize = 2;
/// The splices in as many steps as there are sets: gains caught in passing against time.
const SPLICES_PER_SWEEP: u32 = 10;

pub(crate) struct Ratios {
    scores: Scores,
    members: SparseSet,
    sets: Vec<SetState>,
    cost: usize,
    step: u32,
    next_splice: u32,
    /// The members that the last added set overlaps.
    near: Vec<Set>,
}

#[derive(Clone, Copy)]
struct SetState {
    inverse_cost: f32,
    changed_at: u32,
}

impl Ratios {
    /// Without `duals`, an element's dual value is its share of the set that has the lowest.
    pub fn new(instance: &Instance, best: &Incumbent, duals: Option<&[f32]>) -> Self {
        let cover = best.selection().to_vec();
        let state = |set| SetState {
            inverse_cost: 1.0 / (instance.cost(set) as f32).max(0.01),
            changed_at: 0,
        };
        let sets = Set::below(cover.len()).map(state).collect();
        let members = SparseSet::new(&cover);
        let share = |&set: &Set| instance.cost(set) as f32 / instance.elements_of(set).len() as f32;
        let lowest = |sets: &[Set]| sets.iter().map(share).fold(f32::MAX, f32::min);
        let duals = duals
            .map_or_else(|| instance.by_element().iter().map(lowest).collect(), <[f32]>::to_vec);
        let mean = duals.iter().sum::<f32>() / duals.len() as f32;
        let most = MOST_WEIGHT / instance.largest_set().max(1) as i32;
        let weight = |element: Element| {
            ((MEAN_WEIGHT * duals[element] / mean + LEAST_WEIGHT) as i32).min(most).max(1)
        };
        let scores = Scores::weighted(instance, cover, weight);
        Self { scores, members, sets, cost: best.cost(), step: 3, next_splice: 0, near: Vec::new() }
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
        let (end, mut done) = (meter.work().saturating_add(work), 0);
        while done < steps
            && best.cost() > 0
            && meter.spend(instance.visit_work() * std::mem::take(&mut self.scores.visits) as u64)
            && meter.work() < end
        {
            if self.scores.may_overflow(self.step) {
                *self = Self::new(instance, best, None);
            }
            self.step += 1;
            done += 1;
            let added = if self.scores.uncovered().is_empty() {
                Set::NONE
            } else {
                self.add_best(instance, rng)
            };
            self.make_room(instance, added, best.cost(), rng);
            if self.scores.uncovered().is_empty() || self.step >= self.next_splice {
                meter.spend(best.splice(instance, self.scores.selection()));
                self.next_splice =
                    self.step.saturating_add(1 + instance.set_count() as u32 / SPLICES_PER_SWEEP);
            }
            if !self.scores.uncovered().is_empty() {
                self.scores.add_weight(instance, rng.pick(self.scores.uncovered()), 1);
            }
        }
        meter.spend(best.splice(instance, self.scores.selection()));
        done
    }

    /// Orders by score for cost, and then by `tie`.
    #[inline(always)]
    fn key(&self, set: Set, tie: impl Fn(u32) -> u32) -> u64 {
        let state = self.sets[set];
        u64::from((self.scores.score(set) as f32 * state.inverse_cost).to_bits()) << 32
            | u64::from(tie(state.changed_at))
    }

    fn add_best(&mut self, instance: &Instance, rng: &mut Rng) -> Set {
        let candidates = instance.sets_of(rng.pick(self.scores.uncovered()));
        let (mut most, mut added) = (0, rng.pick(candidates));
        let tenure = 1 + rng.below(TENURE) as u32;
        for &set in candidates {
            let key = self.key(set, |changed_at| !changed_at);
            if key > most && self.sets[set].changed_at + tenure < self.step {
                (most, added) = (key, set);
            }
        }
        self.scores.visits += 20 + candidates.len() + instance.elements_of(added).len() / 2;
        self.scores.add(instance, added);
        self.near.clear();
        self.near.extend(
            instance
                .elements_of(added)
                .iter()
                .filter_map(|&element| self.scores.partner(added, element)),
        );
        self.sets[added].changed_at = self.step;
        self.members.add(added);
        self.cost += instance.cost(added);
        added
    }

    /// Removes members until the cost is below `limit`, `added` last.
    fn make_room(&mut self, instance: &Instance, added: Set, limit: usize, rng: &mut Rng) {
        while self.cost >= limit {
            let count = self.members.len();
            let samples = if count <= FEW_MEMBERS { count } else { SAMPLES };
            let sampled = (0..samples)
                .map(|index| self.members[if count <= samples { index } else { rng.below(count) }]);
            let near = self.near.iter().copied().filter(|&set| self.scores.selection()[set]);
            let key =
                |&set: &Set| self.key(set, |changed_at| changed_at) | u64::from(set == added) << 63;
            let set = sampled.chain(near).min_by_key(key).expect("a cost has members");
            self.scores.visits += samples + self.near.len();
            self.scores.remove(instance, set);
            self.members.remove(set);
            self.sets[set].changed_at = self.step;
            self.cost -= instance.cost(set);
        }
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
    use crate::heuristics::engine::reaches_the_optimum;

    #[test]
    fn kept_state_equals_recomputed_state_and_the_optimum_is_found() {
        reaches_the_optimum(
            true,
            |slice| Ratios::new(slice.instance, slice.best, None),
            |ratios, instance| {
                ratios.scores.check_invariants(instance);
                assert_eq!(ratios.cost, instance.cost_of(ratios.scores.selection()));
                ratios.members.check_invariants(ratios.scores.selection());
            },
        );
    }
}
