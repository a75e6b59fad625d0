//! Annealing for wide sets with many near twins, such as the discs on a map.
//!
//! One *cooling* moves the members of one region, and holds the others fixed. A step picks a member and an
//! element, and draws the member's successor among all sets of that element by the heat-bath rule. Mostly
//! that is a *slide* to a near twin. The energy is the cost plus the weight of what is short. Short elements
//! grow heavier and all weights decay, so the selection stays near a cover.
//!
//! Every other cooling is *capped*: as in weighting search, it stays cheaper than the last cover that it has met.

mod blocks;
pub(crate) mod budgeted;
mod nearby;
mod state;

pub(crate) use blocks::MOST_SETS;
use blocks::at_full_width;
use nearby::Nearby;
use state::{MOST_WEIGHT, State, Terms};

use super::engine::{Engine, TimeSlice};
use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::Set;
use crate::cover::{Element, Instance, size};

/// The weight that pays for a member of the mean cost. The next four constants are shares of it.
const UNIT: f64 = 16384.0;
/// What a member's part of all elements weighs at first, and the least weight after decay.
const FIRST_WEIGHT: f64 = 1.3;
const LEAST_WEIGHT: f64 = 0.003;
/// What a short element gains in a sweep: covers soon against a smooth landscape.
const GROWTH: f64 = 0.018;
/// The first and last temperature of a cooling.
const TEMPERATURES: [f64; 2] = [0.015, 0.005];
/// After so many sweeps, the weights of the region keep this part.
const DECAY_SWEEPS: u64 = 64;
const DECAY: f32 = 0.987;
/// The members of a region, and its empty slots for each. Smaller regions end with larger covers.
const MOVING: usize = 112;
const EMPTY_DIVISOR: usize = 8;
/// The sweeps of the first coolings. They grow with the square root of the passes over all members.
const FIRST_SWEEPS: f64 = 220.0;
/// Of the draws at a short element, this share is for a slot that is empty or of little worth, and the
/// rest for a neighbour's. That slot is the poorest of so many.
const JUMPING: f64 = 0.12;
const JUMP_SAMPLES: usize = 8;
/// The incumbent takes what it can after so many sweeps, which also moves it along plateaus.
const SPLICE_SWEEPS: u64 = 16;

pub(crate) struct Slides {
    state: State,
    nearby: Nearby,
    short: Vec<Element>,
    /// Of a unit of cost.
    price: f32,
    heaviest: i32,
    /// The sweeps of this cooling, how many of them are done, and the cost that it stays within if it is capped.
    length: u64,
    done: u64,
    cap: Option<usize>,
    /// The members of the first cover, and how often as many have been cooled.
    members: usize,
    passes: f64,
}

impl Slides {
    pub fn new(instance: &Instance, cover: &[bool], mean_cost: f64) -> Self {
        let (heaviest, members) =
            (MOST_WEIGHT / instance.largest_set().max(1) as i32, size(cover).max(1));
        let first = (FIRST_WEIGHT * UNIT * members as f64 / instance.element_count() as f64) as i32;
        let weights = std::iter::repeat_n(first.max(1).min(heaviest), instance.element_count());
        Self {
            state: State::new(instance, cover, weights),
            nearby: Nearby::new(instance),
            short: Vec::new(),
            price: (UNIT / mean_cost) as f32,
            heaviest,
            length: 0,
            done: 0,
            cap: None,
            members,
            passes: 0.0,
        }
    }

    fn is_cover_below(&self, cost: usize) -> bool {
        self.state.short_count == 0 && self.state.cost < cost
    }

    fn reheat(&mut self, instance: &Instance, incumbent: &[bool], rng: &mut Rng) {
        let (Self { state, nearby, .. }, centre) =
            (self, Element::at(rng.below(instance.element_count())));
        state.go_to(instance, incumbent);
        state.work += nearby.find(instance, incumbent, &[centre], MOVING, rng);
        state.release(instance, &nearby.members, 2 + nearby.members.len() / EMPTY_DIVISOR);
    }

    /// About one draw for each slot. A new cooling starts from `incumbent`. Returns the draws and their work.
    fn sweep(&mut self, instance: &Instance, incumbent: &[bool], rng: &mut Rng) -> (u64, u64) {
        if self.done == self.length {
            self.reheat(instance, incumbent, rng);
            (self.length, self.done) = ((FIRST_SWEEPS * (1.0 + self.passes).sqrt()) as u64, 0);
            self.passes += self.nearby.members.len().max(1) as f64 / self.members as f64;
            self.cap = self.cap.xor(Some(self.state.cost));
        }
        self.done += 1;
        let draws = at_full_width(
            #[inline(always)]
            || {
                self.reweigh(instance, rng);
                self.draw_all(instance, rng)
            },
        );
        (draws as u64, 100 + std::mem::take(&mut self.state.work))
    }

    #[inline(always)]
    fn reweigh(&mut self, instance: &Instance, rng: &mut Rng) {
        let Self { state, short, nearby, .. } = self;
        if let (Some(cap), 0) = (&mut self.cap, state.short_count)
            && let Some(slot) =
                state.poorest(instance, 0..state.slots.len(), (TEMPERATURES[1] * UNIT) as f32, rng)
        {
            *cap = state.cost.saturating_sub(1);
            state.relocate(instance, slot, Set::NONE);
        }
        state.short_elements(short);
        for &element in &*short {
            state.reweigh(element, |weight| (weight + (GROWTH * UNIT) as i32).min(self.heaviest));
        }
        let least = (LEAST_WEIGHT * UNIT) as i32;
        for &element in
            if self.done.is_multiple_of(DECAY_SWEEPS) { &nearby.elements[..] } else { &[] }
        {
            state.reweigh(element, |weight| {
                least.min(weight) + ((weight - least).max(0) as f32 * DECAY) as i32
            });
        }
    }

    /// First at the members' own elements, and then at short ones.
    #[inline(always)]
    fn draw_all(&mut self, instance: &Instance, rng: &mut Rng) -> usize {
        let Self { state, short, cap, .. } = self;
        let [hottest, coldest] = TEMPERATURES;
        let (most, slots) = (cap.unwrap_or(usize::MAX), state.slots.len());
        let price = if cap.is_some() && instance.is_unit() { 0.0 } else { self.price };
        let temperature =
            (UNIT * (hottest + (coldest - hottest) * self.done as f64 / self.length as f64)) as f32;
        let draws = slots / 2 + (slots / 2).min(2 * short.len());
        for draw in 0..draws {
            let mut slot = rng.below(slots);
            let element = match state.slots[slot] {
                _ if draw >= slots / 2 => rng.pick(short),
                Set::NONE => continue,
                member => rng.pick(instance.elements_of(member)),
            };
            if draw >= slots / 2 {
                let better = if !state.is_short(element) {
                    continue;
                } else if rng.unit() >= JUMPING {
                    let set = rng.pick(instance.sets_of(element));
                    state.slot_at(rng.pick(instance.elements_of(set)), rng)
                } else if state.cost < most {
                    state.slots.iter().rposition(|&set| set == Set::NONE)
                } else {
                    state.poorest(instance, [0; JUMP_SAMPLES].map(|_| rng.below(slots)), 0.0, rng)
                };
                slot = better.unwrap_or(slot);
            }
            let set = state.draw(
                instance,
                slot,
                element,
                Terms { temperature, price, room: most.saturating_sub(state.cost) },
                rng,
            );
            if set != state.slots[slot] {
                state.relocate(instance, slot, set);
            }
        }
        draws
    }
}

impl Engine for Slides {
    fn advance(&mut self, slice: &mut TimeSlice) -> u64 {
        let (end, mut steps) = (slice.meter.work() + slice.work, 0);
        loop {
            let (draws, work) = self.sweep(slice.instance, slice.best.selection(), slice.rng);
            steps += draws;
            if self.done.is_multiple_of(SPLICE_SWEEPS)
                || self.done == self.length
                || self.is_cover_below(slice.best.cost())
            {
                slice.splice(&self.state.chosen);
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
    fn slides_alone_find_the_optimum() {
        let start = |slice: &mut TimeSlice| {
            Slides::new(slice.instance, slice.best.selection(), slice.mean_cost)
        };
        reaches_the_optimum(false, start, |own, instance| own.state.check_invariants(instance));
    }
}
