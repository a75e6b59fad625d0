//! A selection in which some members move. Each of those has a *slot*, which may also be empty.
//!
//! An element is *short* while fewer members hold it than it demands, and *tight* while just enough do. As
//! Resende and Werneck do for the p-median, the state keeps for each set the weight of its short elements, and
//! for each slot and set that of the tight elements which they share. Their sum is the set's *worth* in that slot.
//!
//! A set that exempts an element is worth all that this lacks, and while it is a member, no other set gains by that element.

use super::blocks::{Block, BlockRows, LANES, MASKS, add};
use crate::base::rng::Rng;
use crate::cover::{Element, Id, Instance, Set, difference};

/// The slots of an element's holders are the bits of one number.
pub(super) const MOST_SLOTS: usize = u128::BITS as usize;
/// No set may hold more weight than this.
pub(super) const MOST_WEIGHT: i32 = 1 << 29;
/// A set that is worse than the member by this many temperatures is not drawn.
const CUTOFF: f32 = 6.0;
const NOISE: usize = 1024;

/// What the state reads of a set cover. Unlike an [`Instance`], a region may grow.
pub(super) trait RegionPairs {
    fn elements_of(&self, set: Set) -> &[Element];
    fn sets_of(&self, element: Element) -> &[Set];
    fn cost(&self, set: Set) -> usize;
    fn is_unit(&self) -> bool;
}

impl RegionPairs for Instance {
    #[inline(always)]
    fn elements_of(&self, set: Set) -> &[Element] {
        self.elements_of(set)
    }

    #[inline(always)]
    fn sets_of(&self, element: Element) -> &[Set] {
        self.sets_of(element)
    }

    #[inline(always)]
    fn cost(&self, set: Set) -> usize {
        self.cost(set)
    }

    #[inline(always)]
    fn is_unit(&self) -> bool {
        self.is_unit()
    }
}

/// Whether some set meets the demand of an element alone, and whether that is a member.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Exemption {
    #[default]
    None,
    Offered,
    Taken,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct SlotHolders {
    slots: u128,
    /// All members that hold the element, less its demand.
    surplus: i32,
    weight: i32,
    exemption: Exemption,
    /// Clear between moves.
    is_common: bool,
    is_listed: bool,
}

impl SlotHolders {
    fn is_short(self) -> bool {
        self.surplus < 0 && self.exemption != Exemption::Taken
    }
}

pub(super) struct SlideState {
    /// The set that exempts each element, and the element that each set exempts. Both are empty if there are none.
    exempting: Vec<Set>,
    exempted: Vec<Element>,
    rows: BlockRows,
    elements: Vec<SlotHolders>,
    pub chosen: Vec<bool>,
    pub cost: usize,
    /// The member in each slot, or `NONE`.
    pub slots: Vec<Set>,
    gains: Vec<Block>,
    takeovers: Vec<Vec<Block>>,
    /// All short elements, and some that have been.
    listed: Vec<Element>,
    pub short_count: usize,
    /// Gumbel noise, with which the largest score is a draw by the heat-bath rule.
    noise: Box<[f32; NOISE]>,
    pub work: u64,
}

/// What a draw weighs: the temperature, the price of a unit of cost, and what the cost may rise by.
#[derive(Clone, Copy)]
pub(super) struct DrawTerms {
    pub temperature: f32,
    pub price: f32,
    pub room: usize,
}

pub(super) fn cost_of(instance: &impl RegionPairs, member: Set) -> usize {
    if member == Set::NONE { 0 } else { instance.cost(member) }
}

/// The blocks of a row beyond so many miss the cache, and take this many times as long.
const CACHED_BLOCKS: usize = 512;
const MISS_FACTOR: usize = 10;

#[inline(always)]
fn row_work(row: &[u32]) -> u64 {
    (row.len() + (MISS_FACTOR - 1) * row.len().saturating_sub(CACHED_BLOCKS)) as u64
}

impl SlideState {
    pub fn new(
        instance: &Instance,
        selection: &[bool],
        weights: impl Iterator<Item = i32>,
    ) -> Self {
        let mut state = Self::without_elements(selection, instance.cost_of(selection));
        for (element, weight) in Element::number(weights) {
            state.push_element(instance.sets_of(element), instance.demand(element), weight);
        }
        state
    }

    /// Each element's set in `exempting`, unless that is `NONE`, meets its demand alone. No set does so twice, and no member moves yet.
    pub fn with_exemptions(mut self, exempting: Vec<Set>) -> Self {
        self.exempting = exempting.clone();
        for (element, set) in Element::number(exempting).filter(|&(_, set)| set != Set::NONE) {
            self.exempted.resize(self.chosen.len(), Element::NONE);
            self.exempted[set] = element;
            self.renew_exemption(set);
        }
        self
    }

    /// After a set has come or gone.
    fn renew_exemption(&mut self, set: Set) {
        let element = self.exempted[set];
        if element != Element::NONE {
            let old = self.elements[element];
            self.elements[element].exemption =
                if self.chosen[set] { Exemption::Taken } else { Exemption::Offered };
            self.recount(element, old);
        }
    }

    /// After an element has changed.
    #[inline(always)]
    fn recount(&mut self, element: Element, old: SlotHolders) {
        let own = &mut self.elements[element];
        if own.is_short() && !own.is_listed {
            own.is_listed = true;
            self.listed.push(element);
        }
        let new = *own;
        self.short_count =
            self.short_count + usize::from(new.is_short()) - usize::from(old.is_short());
        self.count(element, old, -old.weight);
        self.count(element, new, old.weight);
    }

    pub fn without_elements(selection: &[bool], cost: usize) -> Self {
        Self {
            exempting: Vec::new(),
            exempted: Vec::new(),
            rows: BlockRows::new(),
            elements: Vec::new(),
            chosen: selection.to_vec(),
            cost,
            slots: Vec::new(),
            gains: vec![Block::default(); selection.len().div_ceil(LANES)],
            takeovers: Vec::new(),
            short_count: 0,
            listed: Vec::new(),
            noise: Box::new(std::array::from_fn(|index| {
                -(-((index as f64 + 0.5) / NOISE as f64).ln()).ln() as f32
            })),
            work: 0,
        }
    }

    /// Adds an element with these ascending sets.
    pub fn push_element(&mut self, sets: &[Set], demand: u32, weight: i32) {
        let element = Element::at(self.elements.len());
        let mut own = SlotHolders { surplus: -(demand as i32), weight, ..SlotHolders::default() };
        for set in sets.iter().filter(|&&set| self.chosen[set]) {
            own.surplus += 1;
            own.slots |=
                self.slots.iter().position(|member| member == set).map_or(0, |slot| 1 << slot);
        }
        if own.surplus < 0 {
            own.is_listed = true;
            self.listed.push(element);
            self.short_count += 1;
        }
        self.rows.push(sets);
        self.elements.push(own);
        self.count(element, own, weight);
        self.work += 5 * sets.len() as u64;
    }

    pub fn weight(&self, element: Element) -> i32 {
        self.elements[element].weight
    }

    /// Adds `amount` for an element to the sums that its surplus counts in.
    #[inline(always)]
    fn count(
        &mut self,
        element: Element,
        SlotHolders { mut slots, surplus, exemption, .. }: SlotHolders,
        amount: i32,
    ) {
        if exemption != Exemption::None {
            // What it lacks without that set, less the one unit that any set of a short element gains.
            let beyond = if exemption == Exemption::Taken { 1 - surplus } else { -surplus - 1 };
            let set = self.exempting[element].index();
            self.gains[set / LANES].0[set % LANES] += amount * beyond.max(0);
            if exemption == Exemption::Taken {
                return;
            }
        }
        let row = self.rows.of(element);
        if surplus < 0 {
            add(&mut self.gains, row, amount);
            self.work += 12 + row_work(row);
        }
        while surplus == 0 && slots != 0 {
            add(&mut self.takeovers[slots.trailing_zeros() as usize], row, amount);
            slots = slots & (slots - 1);
            self.work += 12 + row_work(row);
        }
    }

    /// A member starts or ceases to hold an element. `slot` is its bit, or 0 if it does not move.
    #[inline(always)]
    fn shift(&mut self, element: Element, slot: u128, change: i32) {
        let own = &mut self.elements[element];
        let old = *own;
        own.surplus = old.surplus + change;
        own.slots = old.slots ^ slot;
        self.work += 8;
        let least = old.surplus.min(own.surplus);
        if least <= 0 && (least >= -1 || old.exemption != Exemption::None) {
            self.recount(element, old);
        }
    }

    #[inline(always)]
    fn note(&mut self, instance: &impl RegionPairs, set: Set, is_added: bool) {
        if set != Set::NONE {
            self.chosen[set] = is_added;
            self.cost = if is_added {
                self.cost + instance.cost(set)
            } else {
                self.cost - instance.cost(set)
            };
            if !self.exempted.is_empty() {
                self.renew_exemption(set);
            }
        }
    }

    fn flip_fixed(&mut self, instance: &impl RegionPairs, set: Set) {
        let is_added = !self.chosen[set];
        instance
            .elements_of(set)
            .iter()
            .for_each(|&element| self.shift(element, 0, if is_added { 1 } else { -1 }));
        self.note(instance, set, is_added);
    }

    /// Gives a member a slot, or takes it away.
    fn toggle_slot(&mut self, instance: &impl RegionPairs, slot: usize) {
        for &element in Some(self.slots[slot])
            .filter(|&set| set != Set::NONE)
            .map_or(&[][..], |set| instance.elements_of(set))
        {
            let own = &mut self.elements[element];
            own.slots ^= 1 << slot;
            if own.surplus == 0 && own.exemption != Exemption::Taken {
                let row = self.rows.of(element);
                let amount = if own.slots >> slot & 1 == 1 { own.weight } else { -own.weight };
                add(&mut self.takeovers[slot], row, amount);
                self.work += 12 + 2 * row_work(row);
            }
        }
    }

    /// Afterwards no member moves.
    pub fn go_to(&mut self, instance: &impl RegionPairs, selection: &[bool]) {
        (0..self.slots.len()).for_each(|slot| self.toggle_slot(instance, slot));
        self.slots.clear();
        difference(&self.chosen, selection)
            .into_iter()
            .for_each(|set| self.flip_fixed(instance, set));
        self.work += selection.len() as u64 / 16;
    }

    /// Lets these members move, with so many empty slots beside them.
    pub fn release(&mut self, instance: &impl RegionPairs, members: &[Set], empty: usize) {
        self.slots = members
            .iter()
            .copied()
            .chain(std::iter::repeat_n(Set::NONE, empty))
            .take(MOST_SLOTS)
            .collect();
        while self.takeovers.len() < self.slots.len() {
            self.takeovers.push(vec![Block::default(); self.gains.len()]);
        }
        (0..self.slots.len()).for_each(|slot| self.toggle_slot(instance, slot));
    }

    /// Puts a set, or `NONE`, into a slot. Only the differences of the two are counted anew.
    #[inline(always)]
    pub fn relocate(&mut self, instance: &impl RegionPairs, slot: usize, set: Set) {
        let (member, elements) = (std::mem::replace(&mut self.slots[slot], set), |set| {
            if set == Set::NONE { &[] } else { instance.elements_of(set) }
        });
        let old = elements(member);
        let new = elements(set);
        new.iter().for_each(|&element| self.elements[element].is_common = true);
        for &element in old {
            if !std::mem::take(&mut self.elements[element].is_common) {
                self.shift(element, 1 << slot, -1);
            }
        }
        for &element in new {
            if std::mem::take(&mut self.elements[element].is_common) {
                self.shift(element, 1 << slot, 1);
            }
        }
        self.note(instance, member, false);
        self.note(instance, set, true);
        self.work += 2 * (old.len() + new.len()) as u64;
    }

    #[inline(always)]
    pub fn worth(&self, slot: usize, set: Set) -> i32 {
        let value = |sums: &[Block]| {
            sums.get(set.index() / LANES).map_or(0, |block| block.0[set.index() % LANES])
        };
        value(&self.gains) + value(&self.takeovers[slot])
    }

    /// Draws for a slot among its member, no member, and the sets of `element`, by worth less price.
    #[inline(always)]
    pub fn draw(
        &mut self,
        instance: &impl RegionPairs,
        slot: usize,
        element: Element,
        terms: DrawTerms,
        rng: &mut Rng,
    ) -> Set {
        let member = self.slots[slot];
        let DrawTerms { temperature, price, room } = terms;
        let own = self.worth(slot, member);
        let paid = cost_of(instance, member);
        let mut score = |worth: i32, cost: usize| {
            (worth - own) as f32 - price * cost as i64 as f32
                + temperature * rng.pick(&self.noise[..])
        };
        let mut drawn = (score(own, paid), member);
        if price > 0.0
            && let empty = score(0, 0)
            && empty > drawn.0
        {
            drawn = (empty, Set::NONE);
        }
        // Whatever a set costs, it needs more than this to win.
        let margin = if instance.is_unit() { price } else { 0.0 } - CUTOFF * temperature;
        let row = self.rows.of(element);
        let gains = &self.gains[..];
        let takeovers = &self.takeovers[slot][..];
        let least = own.saturating_add((drawn.0 + margin) as i32).max(0);
        for &entry in row {
            let block = entry as usize >> 8;
            let mask = MASKS[entry as usize & 255];
            let gains = gains[block].0;
            let takeovers = takeovers[block].0;
            let worths: [i32; LANES] =
                std::array::from_fn(|lane| (gains[lane] + takeovers[lane]) & mask.0[lane]);
            let mut lanes = (0..LANES)
                .fold(0u32, |lanes, lane| lanes | u32::from(worths[lane] > least) << lane);
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % LANES;
                let set = Set::at(LANES * block + lane);
                let cost = instance.cost(set);
                let own = score(worths[lane], instance.cost(set));
                if own > drawn.0 && !self.chosen[set] && cost.saturating_sub(paid) <= room {
                    drawn = (own, set);
                }
                lanes = lanes & (lanes - 1);
                self.work += 10;
            }
        }
        self.work += 60 + 2 * row_work(row);
        drawn.1
    }

    /// Some slot whose member holds the element.
    pub fn slot_at(&self, element: Element, rng: &mut Rng) -> Option<usize> {
        let slots = self.elements[element].slots;
        let turn = rng.below(MOST_SLOTS) as u32;
        (slots != 0)
            .then(|| (slots.rotate_right(turn).trailing_zeros() + turn) as usize % MOST_SLOTS)
    }

    /// Of these slots, that whose member is worth least for its cost. Up to `noise` is added to each worth.
    pub fn poorest(
        &mut self,
        instance: &impl RegionPairs,
        slots: impl IntoIterator<Item = usize>,
        noise: f32,
        rng: &mut Rng,
    ) -> Option<usize> {
        let members = slots
            .into_iter()
            .map(|slot| (slot, self.slots[slot]))
            .filter(|&(_, set)| cost_of(instance, set) > 0);
        let ratio = |(slot, set): (usize, Set)| {
            (
                ((self.worth(slot, set) as f32 + noise * rng.unit() as f32)
                    / instance.cost(set) as f32)
                    .to_bits(),
                slot,
            )
        };
        let poorest = members.map(ratio).min();
        self.work += 100;
        poorest.map(|(_, slot)| slot)
    }

    pub fn is_short(&self, element: Element) -> bool {
        self.elements[element].is_short()
    }

    pub fn short_elements(&mut self, found: &mut Vec<Element>) {
        self.work += 5 * self.listed.len() as u64;
        self.listed.retain(|&element| {
            let own = &mut self.elements[element];
            own.is_listed = own.is_short();
            own.is_listed
        });
        found.clone_from(&self.listed);
    }

    #[inline(always)]
    pub fn reweigh(&mut self, element: Element, change: impl FnOnce(i32) -> i32) {
        let old = self.elements[element];
        let own = &mut self.elements[element].weight;
        *own = change(old.weight);
        let amount = *own - old.weight;
        self.count(element, old, amount);
        self.work += 4;
    }

    #[cfg(test)]
    pub fn check_invariants(&self, instance: &Instance) {
        let mut fresh =
            Self::new(instance, &self.chosen, self.elements.iter().map(|own| own.weight))
                .with_exemptions(self.exempting.clone());
        fresh.release(instance, &self.slots, 0);
        assert_eq!((self.cost, self.short_count), (fresh.cost, fresh.short_count));
        assert!(fresh.listed.iter().all(|&own| !fresh.is_short(own) || self.listed.contains(&own)));
        for (own, fresh) in self.elements.iter().zip(&fresh.elements) {
            assert_eq!(SlotHolders { is_listed: fresh.is_listed, ..*own }, *fresh);
        }
        for (slot, set) in
            (0..self.slots.len()).flat_map(|slot| instance.sets().map(move |set| (slot, set)))
        {
            assert_eq!(self.worth(slot, set), fresh.worth(slot, set));
        }
    }
}
