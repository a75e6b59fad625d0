//! An elimination order of the sets, by least fill.
//!
//! Two sets are adjacent if they share an element, or are rivals. Eliminating a set joins all its neighbours,
//! which are the *scope* of its table.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::{Csr, Instance, Set};

pub(crate) struct EliminationOrder {
    pub sets: Vec<Set>,
    /// Row i is the scope of `sets[i]`.
    pub scopes: Csr,
    /// The entries of all tables together.
    pub entries: u64,
}

/// An order whose tables have at most `limit` entries together, if greedy finds one. Otherwise the
/// number of sets that it could not eliminate.
pub(crate) fn find(
    instance: &Instance,
    limit: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<EliminationOrder, usize> {
    let count = instance.set_count();
    let widest = limit.max(1).ilog2() as usize;
    let mut graph = FillGraph::new(instance, widest, meter).ok_or(count)?;
    let mut keys = vec![u64::MAX; count];
    let mut heap = BinaryHeap::new();
    let mut changed: Vec<Set> = Set::below(count).collect();
    let mut order =
        EliminationOrder { sets: Vec::new(), scopes: Csr::with_capacity(count, 0), entries: 0 };
    while order.sets.len() < count {
        let left = count - order.sets.len();
        // Only neighbours are rated again. Others' fill can fall too, but rarely enough to matter.
        for &set in &changed {
            keys[set] = u64::MAX;
            let degree = graph.neighbours[set].len();
            if degree <= widest {
                keys[set] = graph.fill(set) << 32 | (degree as u64) << 24 | rng.bits() >> 40;
                heap.push(Reverse((keys[set], set)));
            }
            meter.spend(50 + std::mem::take(&mut graph.work)).then_some(()).ok_or(left)?;
        }
        let set = loop {
            let Reverse((key, set)) = heap.pop().ok_or(left)?;
            if keys[set] == key {
                break set;
            }
        };
        keys[set] = u64::MAX;
        changed = graph.eliminate(set);
        order.entries += 1 << changed.len();
        if order.entries > limit {
            return Err(left);
        }
        order.sets.push(set);
        order.scopes.push_row(changed.iter().copied());
    }
    Ok(order)
}

struct FillGraph {
    neighbours: Vec<Vec<Set>>,
    marked: Vec<bool>,
    work: u64,
}

impl FillGraph {
    /// `None` if one element alone is too wide, or the run ends.
    fn new(instance: &Instance, widest: usize, meter: &mut Meter) -> Option<Self> {
        if instance.by_element().iter().any(|sets| sets.len() > widest + 1) {
            return None;
        }
        let mut neighbours = Vec::with_capacity(instance.set_count());
        let mut listed_for = vec![Set::NONE; instance.set_count()];
        for (set, elements) in Set::number(instance.by_set().iter()) {
            let mut near = Vec::new();
            let mut entries = 0;
            let sharing = elements.iter().flat_map(|&element| instance.sets_of(element));
            for &other in sharing.chain(instance.rivals_of(set)) {
                if other != set && std::mem::replace(&mut listed_for[other], set) != set {
                    near.push(other);
                }
                entries += 1;
            }
            meter.afford(50 + 3 * entries + 10 * near.len() as u64)?;
            near.sort_unstable();
            neighbours.push(near);
        }
        Some(Self { marked: vec![false; neighbours.len()], neighbours, work: 0 })
    }

    /// The edges that eliminating `set` would add.
    fn fill(&mut self, set: Set) -> u64 {
        let near = &self.neighbours[set];
        near.iter().for_each(|&other| self.marked[other] = true);
        let mut present = 0;
        for &other in near {
            let theirs = &self.neighbours[other];
            present += theirs.iter().filter(|&&third| self.marked[third]).count();
            self.work += 5 + theirs.len() as u64;
        }
        near.iter().for_each(|&other| self.marked[other] = false);
        ((near.len() * near.len() - near.len() - present) / 2) as u64
    }

    /// Returns the neighbours.
    fn eliminate(&mut self, set: Set) -> Vec<Set> {
        let near = std::mem::take(&mut self.neighbours[set]);
        near.iter().chain([&set]).for_each(|&other| self.marked[other] = true);
        for &other in &near {
            let theirs = &mut self.neighbours[other];
            theirs.retain(|&third| !self.marked[third]);
            theirs.extend(near.iter().filter(|&&third| third != other));
            self.work += 20 + 4 * theirs.len() as u64;
        }
        near.iter().chain([&set]).for_each(|&other| self.marked[other] = false);
        near
    }
}
