//! Annealing for wide sets with many near twins, such as the discs on a map.
//!
//! One *cooling* of the [`annealer`] moves the members of one region, and holds the others fixed.

mod annealer;
mod blocks;
pub(crate) mod budgeted;
mod nearby;
mod region;
mod state;
pub(crate) mod wide;

use annealer::{Annealer, MOVING, WHOLE, first_weight, heaviest};
pub(crate) use blocks::MOST_SETS;
use nearby::Nearby;
use state::SlideState;

use super::engine::{Engine, TimeSlice};
use crate::base::rng::Rng;
use crate::cover::{Element, Id, Instance, size};

pub(crate) struct Slides {
    /// Each set holds an element just once here.
    pairs: Instance,
    annealer: Annealer,
    nearby: Nearby,
    /// The members of the first cover, and how often as many have been cooled.
    members: usize,
    passes: f64,
}

impl Slides {
    pub fn new(instance: &Instance, cover: &[bool], mean_cost: f64) -> Self {
        let heaviest = heaviest(instance.largest_set());
        let members = size(cover).max(1);
        let first = first_weight(members, instance.element_count()).min(heaviest);
        let (pairs, exempting) = instance.without_exemptions();
        let weights = std::iter::repeat_n(first, instance.element_count());
        let state = SlideState::new(&pairs, cover, weights).with_exemptions(exempting);
        Self {
            pairs,
            annealer: Annealer::new(state, WHOLE, mean_cost, heaviest),
            nearby: Nearby::new(instance),
            members,
            passes: 0.0,
        }
    }

    fn reheat(&mut self, incumbent: &[bool], rng: &mut Rng) {
        let Self { pairs: instance, annealer, nearby, .. } = self;
        let centre = Element::at(rng.below(instance.element_count()));
        annealer.state.go_to(&*instance, incumbent);
        annealer.state.work += nearby.find(instance, incumbent, &[centre], MOVING, rng);
        annealer.reheat(&*instance, &nearby.members, (1.0 + self.passes).sqrt());
        self.passes += nearby.members.len().max(1) as f64 / self.members as f64;
    }
}

impl Engine for Slides {
    fn advance(&mut self, slice: &mut TimeSlice) -> u64 {
        let end = slice.meter.work() + slice.work;
        let mut steps = 0;
        loop {
            if self.annealer.is_cold() {
                self.reheat(slice.best.selection(), slice.rng);
            }
            let (draws, work) = self.annealer.sweep(&self.pairs, &self.nearby.elements, slice.rng);
            steps += draws;
            if self.annealer.is_splice_due() || self.annealer.is_cover_below(slice.best.cost()) {
                slice.splice(&self.annealer.state.chosen);
            }
            if !slice.meter.spend(work) || slice.meter.work() >= end {
                return steps;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heuristics::engine::reaches_the_optimum;

    #[test]
    fn exemptions_keep_the_sums_right_and_nearly_all_optima_are_found() {
        let mut misses = 0;
        crate::testing::for_constrained_instances(300, |instance, rng| {
            let instance = &instance.without_conflicts();
            if instance.element_count() == 0 {
                return;
            }
            crate::heuristics::engine::with_time_slice(instance, rng, |slice| {
                let mut slides = Slides::new(instance, slice.best.selection(), slice.mean_cost);
                slice.work = 30_000;
                for _ in 0..40 {
                    slides.advance(slice);
                    slides.annealer.state.check_invariants(&slides.pairs);
                }
                misses += usize::from(slice.best.cost() > crate::testing::optimum(instance));
            });
        });
        assert!(misses < 30, "{misses}");
    }

    #[test]
    fn slides_alone_find_the_optimum() {
        let start = |slice: &mut TimeSlice| {
            Slides::new(slice.instance, slice.best.selection(), slice.mean_cost)
        };
        reaches_the_optimum(false, start, |own, instance| {
            own.annealer.state.check_invariants(instance)
        });
    }
}
