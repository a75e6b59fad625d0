//! Finds automorphisms by random walks of individualisation and refinement, as Anders and Schweitzer's dejavu does.
//!
//! A first walk individualises points until each has its own cell. Another walk with the same trace ends with the points
//! in another order, and the map between the two orders is checked against the instance. Where every cell is an orbit,
//! each walk gives a uniformly random automorphism. Nothing depends on finding all of the group.

use super::partition::{Partition, Split};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Id, Instance, Set};

/// The image of each point.
pub(super) type Permutation = Vec<u32>;

/// A group is of use only if its sets have at most this many orbits for each set.
const MOST_ORBITS_PER_SET: f64 = 0.6;
/// A longer walk is a sign of many small local symmetries, which are of no use.
const MOST_LEVELS: usize = 100;
/// A walk may take this many times the work of the first: groups that refinement hardly shows against time.
const PATIENCE: u64 = 4;

/// One step of the first walk.
struct WalkStep {
    /// The partition before the step, the cell that it split, and the point that it took from that.
    mark: usize,
    cell: u32,
    point: u32,
    trace: Vec<Split>,
}

pub(super) struct Walks<'a> {
    instance: &'a Instance,
    partition: Partition<'a>,
    levels: Vec<WalkStep>,
    first_order: Vec<u32>,
    /// The work that a walk may take.
    allowance: u64,
    /// Whether walks also repeat the splitters that split nothing. That is slower, but shows a wrong turn sooner.
    is_thorough: bool,
    /// The sets have at least so many orbits.
    pub fewest_orbits: usize,
}

impl<'a> Walks<'a> {
    /// Takes the first walk. `None` if refinement rules a useful group out, or the run ends.
    pub fn new(instance: &'a Instance, rng: &mut Rng, meter: &mut Meter) -> Option<Self> {
        let mut partition = Partition::new(instance);
        meter.spend(25 * partition.order().len() as u64);
        let most_cells = (MOST_ORBITS_PER_SET * instance.set_count() as f64) as usize;
        partition.refine(0, most_cells, meter)?;
        let fewest_orbits = partition.set_cells();
        let began = meter.work();
        let mut levels = Vec::new();
        while let Some(cell) = partition.largest_cell() {
            let point = rng.pick(partition.cell(cell));
            let mark = partition.mark();
            meter.spend(2 * mark as u64);
            partition.individualise(point);
            let trace = partition.refine(mark, usize::MAX, meter)?;
            (levels.len() < MOST_LEVELS)
                .then(|| levels.push(WalkStep { mark, cell, point, trace }))?;
        }
        let first_order = partition.order().to_vec();
        let allowance = PATIENCE * (meter.work() - began);
        let walks = Self {
            instance,
            partition,
            levels,
            first_order,
            allowance,
            is_thorough: false,
            fewest_orbits,
        };
        Some(walks).filter(|walks| walks.depth() > 0)
    }

    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    /// An automorphism that fixes the points of so many levels, and is not the identity. A walk that fixes more has
    /// fewer ways to go astray.
    pub fn next(&mut self, fixed: usize, rng: &mut Rng, meter: &mut Meter) -> Option<Permutation> {
        self.partition.undo(self.levels[0].mark, meter);
        let end = meter.work() + self.allowance;
        for level in 0..fixed {
            if !self.step(level, self.levels[level].point, meter) {
                return None;
            }
        }
        self.descend(fixed, end, rng, meter)
    }

    /// Whether the step has the trace of the first walk.
    fn step(&mut self, level: usize, point: u32, meter: &mut Meter) -> bool {
        self.partition.individualise(point);
        let mut splits =
            self.levels[level].trace.iter().filter(|split| self.is_thorough || split.parts > 0);
        splits
            .all(|&split| self.partition.split_by(split.splitter, meter) == split && meter.spend(0))
    }

    /// Tries the points of a level in random order, until the work reaches `end`.
    fn descend(
        &mut self,
        level: usize,
        end: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Permutation> {
        let Some(&WalkStep { mark, cell, .. }) = self.levels.get(level) else {
            return self.automorphism(meter);
        };
        let mut untried = self.partition.cell(cell).to_vec();
        while untried.len() > usize::from(self.partition.cell(cell).len() == 1)
            && meter.spend(20)
            && meter.work() < end
        {
            let point = untried.swap_remove(rng.below(untried.len()));
            if self.step(level, point, meter)
                && let Some(found) = self.descend(level + 1, end, rng, meter)
            {
                return Some(found);
            }
            self.partition.undo(mark, meter);
            self.is_thorough = true;
        }
        None
    }

    fn automorphism(&self, meter: &mut Meter) -> Option<Permutation> {
        if self.partition.order() == self.first_order {
            return None;
        }
        let mut images = vec![0; self.first_order.len()];
        for (&point, &image) in self.first_order.iter().zip(self.partition.order()) {
            images[point as usize] = image;
        }
        meter.spend(2 * self.instance.entries() as u64 + 10 * images.len() as u64);
        is_automorphism(self.instance, &images).then_some(images)
    }
}

/// For a permutation that maps sets to sets.
pub(super) fn is_automorphism(instance: &Instance, images: &[u32]) -> bool {
    let (set_images, element_images) = images.split_at(instance.set_count());
    let keeps_cost = |set: Set| instance.cost(set) == instance.cost(Set(set_images[set]));
    let mut surplus = vec![0u32; instance.set_count()];
    let keeps_sets = |element: Element| {
        let image = Element::at(element_images[element] as usize - instance.set_count());
        let sets = instance.sets_of(element);
        sets.iter().for_each(|&set| surplus[Set(set_images[set])] += 1);
        let take =
            |&set: &Set| surplus[set].checked_sub(1).map(|less| surplus[set] = less).is_some();
        instance.demand(element) == instance.demand(image)
            && sets.len() == instance.sets_of(image).len()
            && instance.sets_of(image).iter().all(take)
    };
    instance.sets().all(keeps_cost) && instance.elements().all(keeps_sets)
}
