//! Slides for a partial cover. The weights are those of the elements, and the cost never passes the budget.

use super::blocks::at_full_width;
use super::nearby::Nearby;
use super::state::{DrawTerms, MOST_WEIGHT, SlideState, cost_of};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::partial::{FrontPoint, Partial};
use crate::cover::{Element, Instance, Set, members, selection_of};

/// The range of the first temperature, as a share of what a member covers on average. No one value suits
/// all budgets. The last temperature is this fraction of the first.
const TEMPERATURES: [f64; 2] = [0.012, 0.05];
const COOLING: f64 = 15.0;
/// Where less than this share is missed, single elements decide, and it starts colder.
const LITTLE_MISSED: f64 = 0.05;
/// The range of the members that move, which is cut off so that small selections often move whole. Under
/// costs, a further fraction of slots starts empty.
const MOVING: [f64; 2] = [20.0, 250.0];
const MOST_MOVING: usize = 100;
const EMPTY_DIVISOR: usize = 4;
/// The draws for each slot at one temperature, and one in how many is at a far element.
const SWEEP: usize = 4;
const JUMPING: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Cooling {
    /// The budget.
    pub most: usize,
    pub sweeps: usize,
}

pub(crate) struct Budgeted {
    state: SlideState,
    nearby: Nearby,
    /// What a weight of 1 in the state stands for.
    unit: f64,
}

impl Budgeted {
    pub fn new(partial: &Partial) -> Self {
        let Partial { instance, weights, .. } = partial;
        let heaviest = instance.sets().map(|set| partial.weight_of(set)).max();
        let unit = heaviest.unwrap_or(0) / MOST_WEIGHT as usize + 1;
        let scaled = weights.iter().map(|weight| (weight / unit) as i32);
        let state = SlideState::new(instance, &vec![false; instance.set_count()], scaled);
        Self { state, nearby: Nearby::new(instance), unit: unit as f64 }
    }

    /// Cools a region of `start`, which is within the budget. Returns the best
    /// selection of the colder half, which may be worse than the start.
    pub fn cool(
        &mut self,
        partial: &Partial,
        start: &FrontPoint,
        cooling: Cooling,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Vec<Set> {
        let instance = &partial.instance;
        let Self { state, nearby, unit } = &mut *self;
        state.go_to(instance, &selection_of(&start.sets, instance.set_count()));
        let centres: Vec<_> = (0..1 + rng.below(2))
            .map(|_| Element::at(rng.below(instance.element_count())))
            .collect();
        let [missed, covered] =
            [start.missed, partial.total - start.missed].map(|weight| weight as f64);
        let mut within = |[least, most]: [f64; 2]| least * (most / least).powf(rng.unit());
        let count = within(MOVING) as usize;
        let hottest =
            within(TEMPERATURES) * (missed / covered.max(1.0) / LITTLE_MISSED).min(1.0).powf(0.25);
        state.work += nearby.find(instance, &state.chosen, &centres, count.min(MOST_MOVING), rng)
            + instance.set_count() as u64;
        state.release(
            instance,
            &nearby.members,
            if instance.is_unit() { 0 } else { 1 + nearby.members.len() / EMPTY_DIVISOR },
        );
        let mean = covered / *unit / start.sets.len().max(1) as f64;
        let temperatures = [hottest, hottest / COOLING].map(|share| share * mean);
        let best = at_full_width(
            #[inline(always)]
            || self.anneal(instance, cooling, temperatures, rng, meter),
        );
        let mut chosen = self.state.chosen.clone();
        for (sets, is_in) in [(&self.state.slots, false), (&best, true)] {
            sets.iter().filter(|&&set| set != Set::NONE).for_each(|&set| chosen[set] = is_in);
        }
        members(&chosen).collect()
    }

    /// Returns the best members of the slots.
    #[inline(always)]
    fn anneal(
        &mut self,
        instance: &Instance,
        Cooling { most, sweeps }: Cooling,
        [hottest, coldest]: [f64; 2],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Vec<Set> {
        let Self { state, nearby, .. } = self;
        let mut gained = 0;
        let paying = state
            .slots
            .iter()
            .enumerate()
            .filter(|&(_, &set)| cost_of(instance, set) > 0 && !instance.is_unit());
        let ratios =
            paying.map(|(slot, &set)| state.worth(slot, set) as f32 / instance.cost(set) as f32);
        let price = ratios.reduce(f32::min).unwrap_or(0.0) * rng.unit() as f32;
        let mut best = (i64::MIN, Vec::new());
        for sweep in 0..sweeps {
            let temperature =
                (hottest * (coldest / hottest).powf(sweep as f64 / sweeps as f64)) as f32;
            for step in 0..SWEEP * state.slots.len() {
                let slot = rng.below(state.slots.len());
                let member = state.slots[slot];
                let element = rng.pick(if member == Set::NONE || step % JUMPING == 0 {
                    &nearby.elements
                } else {
                    instance.elements_of(member)
                });
                let set = state.draw(
                    instance,
                    slot,
                    element,
                    DrawTerms { temperature, price, room: most - state.cost },
                    rng,
                );
                if set != member {
                    gained += i64::from(state.worth(slot, set) - state.worth(slot, member));
                    state.relocate(instance, slot, set);
                    if gained > best.0 && (gained > 0 || 2 * sweep >= sweeps) {
                        best.0 = gained;
                        best.1.clone_from(&state.slots);
                    }
                }
            }
            if !meter.spend(100 + std::mem::take(&mut state.work)) {
                break;
            }
        }
        if gained > best.0 { state.slots.clone() } else { best.1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_priced_instances, unlimited};

    #[test]
    fn a_cooling_keeps_the_budget_and_often_gains() {
        let mut gains = 0;
        for_priced_instances(500, |instance, rng| {
            let weights = (0..instance.element_count()).map(|_| 1 + rng.below(9)).collect();
            let partial = &Partial::new(instance.clone(), weights);
            let meter = &mut unlimited();
            let some: Vec<Set> = instance.sets().filter(|_| rng.below(4) == 0).collect();
            let start = partial.point(&some, meter);
            let mut own = Budgeted::new(partial);
            for _ in 0..if instance.element_count() > 0 { 3 } else { 0 } {
                let cooled = partial.point(
                    &own.cool(
                        partial,
                        &start,
                        Cooling { most: start.cost, sweeps: 10 },
                        rng,
                        meter,
                    ),
                    meter,
                );
                own.state.check_invariants(instance);
                assert!(cooled.cost <= start.cost);
                gains += usize::from(cooled.missed < start.missed);
            }
        });
        assert!(gains > 200, "{gains}");
    }
}
