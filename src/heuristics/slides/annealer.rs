//! The coolings of a cover. A step picks a member and an element, and draws the member's successor among all sets of
//! that element by the heat-bath rule. Mostly that is a *slide* to a near twin. Drawing only among the nearest twins
//! would be cheaper, but ends with worse covers. The energy is the cost plus the weight
//! of what is short. Short elements grow heavier and all weights decay, so the selection stays near a cover.
//!
//! Every other cooling is *capped*: as in weighting search, it stays cheaper than the last cover that it has met.

use super::blocks::at_full_width;
use super::state::{DrawTerms, MOST_WEIGHT, RegionPairs, SlideState};
use crate::base::rng::Rng;
use crate::cover::{Element, Set};

/// The weight that pays for a member of the mean cost. The weights and temperatures below are shares of it.
const UNIT: f64 = 16384.0;
/// What a member's part of all elements weighs at first, and the least weight after decay.
const FIRST_WEIGHT: f64 = 1.3;
const LEAST_WEIGHT: f64 = 0.003;
/// Where all elements count.
pub(super) const WHOLE: Schedule = Schedule { growth: 0.018, temperatures: [0.015, 0.005] };
/// Where they are a sample of the places.
pub(super) const SAMPLED: Schedule = Schedule { growth: 0.0054, temperatures: [0.0255, 0.0085] };
/// After so many sweeps, the weights of the region keep this part.
const DECAY_SWEEPS: u64 = 64;
const DECAY: f32 = 0.987;
/// The members of a region, and its empty slots for each. Smaller regions end with larger covers.
pub(super) const MOVING: usize = 112;
const EMPTY_DIVISOR: usize = 8;
/// The sweeps of a first cooling.
const FIRST_SWEEPS: f64 = 220.0;
/// Of the draws at a short element, this share is for a slot that is empty or of little worth, and the
/// rest for a neighbour's. That slot is the poorest of so many.
const JUMPING: f64 = 0.12;
const JUMP_SAMPLES: usize = 8;
/// The incumbent takes what it can after so many sweeps, which also moves it along plateaus.
const SPLICE_SWEEPS: u64 = 16;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// What a short element gains in a sweep: covers soon against a smooth landscape.
    growth: f64,
    /// The first and the last of a cooling.
    temperatures: [f64; 2],
}

/// The most that an element may weigh, where a set has up to so many.
pub(super) fn heaviest(largest_set: usize) -> i32 {
    MOST_WEIGHT / largest_set.max(1) as i32
}

/// What each of so many elements weighs at first, if so many members cover them.
pub(super) fn first_weight(members: usize, elements: usize) -> i32 {
    ((FIRST_WEIGHT * UNIT * members as f64 / elements as f64) as i32).max(1)
}

#[derive(Clone, Copy, PartialEq)]
enum Draws {
    All,
    AtShort,
}

pub(super) struct Annealer {
    pub state: SlideState,
    schedule: Schedule,
    short: Vec<Element>,
    /// Of a unit of cost.
    price: f32,
    heaviest: i32,
    /// The sweeps of this cooling, how many of them are done, and the cost that it stays within if it is capped.
    length: u64,
    done: u64,
    pub cap: Option<usize>,
}

impl Annealer {
    pub fn new(state: SlideState, schedule: Schedule, mean_cost: f64, heaviest: i32) -> Self {
        Self {
            state,
            schedule,
            short: Vec::new(),
            price: (UNIT / mean_cost) as f32,
            heaviest,
            length: 0,
            done: 0,
            cap: None,
        }
    }

    pub fn is_cold(&self) -> bool {
        self.done == self.length
    }

    pub fn is_splice_due(&self) -> bool {
        self.done.is_multiple_of(SPLICE_SWEEPS) || self.is_cold()
    }

    pub fn is_cover_below(&self, cost: usize) -> bool {
        self.state.short_count == 0 && self.state.cost < cost
    }

    pub fn cap_next(&mut self) {
        self.cap = None;
    }

    /// Starts a cooling of these members. It is `length` times as long as a first one.
    pub fn reheat(&mut self, instance: &impl RegionPairs, members: &[Set], length: f64) {
        self.state.release(instance, members, 2 + members.len() / EMPTY_DIVISOR);
        self.length = (FIRST_SWEEPS * length) as u64;
        self.done = 0;
        self.cap = if self.cap.is_some() { None } else { Some(self.state.cost) };
    }

    /// About one draw for each slot. `elements` are those of the region. Returns the draws and their work.
    pub fn sweep(
        &mut self,
        instance: &impl RegionPairs,
        elements: &[Element],
        rng: &mut Rng,
    ) -> (u64, u64) {
        self.done += 1;
        let draws = at_full_width(
            #[inline(always)]
            || {
                self.reweigh(instance, elements, rng);
                self.draw_all(instance, elements, Draws::All, rng)
            },
        );
        (draws as u64, 100 + std::mem::take(&mut self.state.work))
    }

    /// A sweep outside the cooling, in which only the members near short elements move.
    pub fn mend(
        &mut self,
        instance: &impl RegionPairs,
        elements: &[Element],
        rng: &mut Rng,
    ) -> (u64, u64) {
        let draws = at_full_width(
            #[inline(always)]
            || {
                self.weigh_short();
                self.draw_all(instance, elements, Draws::AtShort, rng)
            },
        );
        (draws as u64, 100 + std::mem::take(&mut self.state.work))
    }

    #[inline(always)]
    fn weigh_short(&mut self) {
        self.state.short_elements(&mut self.short);
        let growth = (self.schedule.growth * UNIT) as i32;
        for &element in &self.short {
            self.state.reweigh(element, |weight| (weight + growth).min(self.heaviest));
        }
    }

    #[inline(always)]
    fn reweigh(&mut self, instance: &impl RegionPairs, elements: &[Element], rng: &mut Rng) {
        let state = &mut self.state;
        if let (Some(cap), 0) = (&mut self.cap, state.short_count)
            && let Some(slot) = state.poorest(
                instance,
                0..state.slots.len(),
                (self.schedule.temperatures[1] * UNIT) as f32,
                rng,
            )
        {
            *cap = state.cost.saturating_sub(1);
            state.relocate(instance, slot, Set::NONE);
        }
        self.weigh_short();
        let state = &mut self.state;
        let least = (LEAST_WEIGHT * UNIT) as i32;
        for &element in if self.done.is_multiple_of(DECAY_SWEEPS) { elements } else { &[] } {
            state.reweigh(element, |weight| {
                least.min(weight) + ((weight - least).max(0) as f32 * DECAY) as i32
            });
        }
    }

    /// First at the members' own elements, and then at short ones.
    #[inline(always)]
    fn draw_all(
        &mut self,
        instance: &impl RegionPairs,
        elements: &[Element],
        which: Draws,
        rng: &mut Rng,
    ) -> usize {
        let Self { state, short, cap, .. } = self;
        let [hottest, coldest] = self.schedule.temperatures;
        let most = cap.unwrap_or(usize::MAX);
        let slots = state.slots.len();
        let price = if cap.is_some() && instance.is_unit() { 0.0 } else { self.price };
        let temperature =
            (UNIT * (hottest + (coldest - hottest) * self.done as f64 / self.length as f64)) as f32;
        let draws = slots / 2 + (slots / 2).min(2 * short.len());
        let first = if which == Draws::All { 0 } else { slots / 2 };
        for draw in first..draws {
            let mut slot = rng.below(slots);
            let element = match state.slots[slot] {
                _ if draw >= slots / 2 => rng.pick(short),
                Set::NONE => continue,
                member if instance.elements_of(member).is_empty() => rng.pick(elements),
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
                DrawTerms { temperature, price, room: most.saturating_sub(state.cost) },
                rng,
            );
            if set != state.slots[slot] {
                state.relocate(instance, slot, set);
            }
        }
        draws - first
    }
}
