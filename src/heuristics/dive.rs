//! A dive: sets are taken, and the relaxation of what is left goes on from its earlier values.

use super::engine::TimeSlice;
use crate::bounds::lp::Relaxation;
use crate::cover::Id;
use crate::cover::flagged;
use crate::cover::{Element, Instance, Set, members, repair, selection_of};

/// The iterations of the relaxation between two steps: better choices against fewer dives.
const ITERATIONS: usize = 120;
/// The share of the relaxation's sets that one step takes, and the noise on their primal values.
const STEP: f32 = 0.05;
const NOISE: f32 = 0.2;

pub(crate) struct Dive {
    /// What is left.
    pub instance: Instance,
    pub relaxation: Relaxation,
    /// The component's number of each set that is left, and the sets that are taken.
    pub sets: Vec<Set>,
    taken: Vec<Set>,
}

impl Dive {
    /// On just these `sets`, which must cover the component.
    pub fn new(whole: &Relaxation, sets: Vec<Set>, slice: &mut TimeSlice) -> Self {
        let elements: Vec<Element> = slice.instance.elements().collect();
        let (instance, relaxation) = narrowed(slice.instance, whole, &sets, &elements, slice);
        Self { instance, relaxation, sets, taken: Vec::new() }
    }

    pub fn settle(&mut self, slice: &mut TimeSlice) {
        (0..ITERATIONS).all(|_| self.relaxation.iterate(slice.meter));
    }

    /// Takes the sets that the relaxation takes most of. Some element must be left.
    pub fn descend(&mut self, slice: &mut TimeSlice) {
        self.settle(slice);
        let primal = self.relaxation.primal();
        let used = Set::number(primal).filter(|(_, value)| **value > 0.0);
        let mut order: Vec<_> =
            used.map(|(set, value)| (-value - NOISE * slice.rng.unit() as f32, set)).collect();
        order.push((0.0, self.instance.sets_of(Element(0))[0]));
        self.take_lowest(order, 1 + (STEP * primal.iter().sum::<f32>()) as usize, slice);
    }

    /// Takes `count` of the sets that are left, those of the lowest ranks.
    pub fn take_lowest(
        &mut self,
        mut ranked: Vec<(f32, Set)>,
        count: usize,
        slice: &mut TimeSlice,
    ) {
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (instance, mut is_open) = (&self.instance, vec![true; self.instance.element_count()]);
        for &(_, set) in ranked.iter().take(count) {
            instance.elements_of(set).iter().for_each(|&element| is_open[element] = false);
            self.taken.push(self.sets[set]);
        }
        let is_of_use =
            |&set: &Set| instance.elements_of(set).iter().any(|&element| is_open[element]);
        let sets: Vec<Set> = instance.sets().filter(is_of_use).collect();
        let elements: Vec<Element> = flagged(&is_open).collect();
        (self.instance, self.relaxation) =
            narrowed(instance, &self.relaxation, &sets, &elements, slice);
        self.sets = sets.iter().map(|&set| self.sets[set]).collect();
    }

    /// The cover of the component from the taken sets and a cover of what is left.
    pub fn lift(&self, cover: &[bool], slice: &mut TimeSlice) -> Vec<bool> {
        let mut whole = selection_of(&self.taken, slice.instance.set_count());
        members(cover).for_each(|set| whole[self.sets[set]] = true);
        repair(slice.instance, &whole, slice.meter)
    }
}

fn narrowed(
    instance: &Instance,
    parent: &Relaxation,
    sets: &[Set],
    elements: &[Element],
    slice: &mut TimeSlice,
) -> (Instance, Relaxation) {
    slice.meter.spend(10 * instance.entries() as u64);
    let instance = instance.restricted(sets, elements);
    let mut relaxation = Relaxation::new(&instance, slice.meter);
    relaxation.inherit(parent, sets, elements);
    (instance, relaxation)
}
