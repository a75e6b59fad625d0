//! The arcs of a network, and its components.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::source::Links;
use crate::cover::NONE;

/// Most vertices of a network have no more arcs than this.
pub(super) const WIDTH: usize = 4;

pub(super) const WORK_PER_HEAP_ENTRY: u64 = 45;

/// The arcs that leave each vertex, the shortest first.
#[derive(Debug, Default)]
pub(crate) struct Arcs {
    ends: Vec<u32>,
    pub(super) heads: Vec<u32>,
    /// Empty if all are 1.
    pub(super) lengths: Vec<f64>,
    /// If so, the heads of each vertex, filled up with itself, or `NONE` if it has more. A loop over those has no branch to
    /// mispredict.
    pub(super) few_heads: Vec<[u32; WIDTH]>,
}

impl Arcs {
    /// `row` gives the head and the length of each arc of a vertex. Loops and infinite arcs are dropped.
    pub fn new<R: Iterator<Item = (u32, f64)>>(vertices: usize, row: impl Fn(u32) -> R) -> Self {
        let mut arcs = Self { ends: vec![0], ..Self::default() };
        let mut own = Vec::new();
        for vertex in 0..vertices as u32 {
            own.clear();
            let kept = row(vertex).filter(|&(head, length)| head != vertex && length.is_finite());
            own.extend(kept.map(|(head, length)| (head, length.abs())));
            if !arcs.lengths.is_empty() || own.iter().any(|&(_, length)| length != 1.0) {
                own.sort_by_key(|&(_, length)| length.to_bits());
                arcs.lengths.resize(arcs.heads.len(), 1.0);
                arcs.lengths.extend(own.iter().map(|&(_, length)| length));
            }
            arcs.heads.extend(own.iter().map(|&(head, _)| head));
            arcs.ends.push(arcs.heads.len() as u32);
        }
        if arcs.lengths.is_empty() {
            let few = |vertex: u32| {
                let heads = &arcs.heads[arcs.run(vertex)];
                if heads.len() > WIDTH {
                    return [NONE; WIDTH];
                }
                std::array::from_fn(|index| heads.get(index).copied().unwrap_or(vertex))
            };
            arcs.few_heads = (0..vertices as u32).map(few).collect();
        }
        arcs
    }

    pub fn vertices(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn count(&self) -> usize {
        self.heads.len()
    }

    #[inline(always)]
    pub(super) fn run(&self, vertex: u32) -> Range<usize> {
        self.ends[vertex as usize] as usize..self.ends[vertex as usize + 1] as usize
    }

    pub fn of(&self, vertex: u32) -> impl Iterator<Item = (u32, f64)> + Clone {
        self.run(vertex).map(|arc| (self.heads[arc], self.lengths.get(arc).copied().unwrap_or(1.0)))
    }

    pub(super) fn are_whole(&self) -> bool {
        self.lengths.iter().all(|length| length.fract() == 0.0)
    }

    pub(super) fn reversed(&self) -> Self {
        let row = |tail| self.of(tail).map(move |(head, length)| ([head, tail], length));
        let links = Links::new(self.vertices(), (0..self.vertices() as u32).rev().flat_map(row));
        Self::new(self.vertices(), |head| links.of(head))
    }

    /// The weak components, each in depth-first order. `back` has the reversed arcs, unless they are the same.
    pub(super) fn components(&self, back: Option<&Self>, mut found: impl FnMut(&[u32])) {
        let mut is_seen = vec![false; self.vertices()];
        let mut order = Vec::new();
        let mut stack = Vec::new();
        for root in 0..self.vertices() as u32 {
            stack.push(root);
            order.clear();
            while let Some(vertex) = stack.pop() {
                if !std::mem::replace(&mut is_seen[vertex as usize], true) {
                    order.push(vertex);
                    for arcs in back.into_iter().chain([self]) {
                        let heads = arcs.heads[arcs.run(vertex)].iter().rev();
                        stack.extend(heads.filter(|&&head| !is_seen[head as usize]));
                    }
                }
            }
            found(&order);
        }
    }

    /// Tells `reach` of up to `count` nearest of the `sources` for each vertex, the nearer ones first: the vertex, the
    /// source and the key. Returns the work done.
    pub(super) fn spread(
        &self,
        sources: &[u32],
        count: usize,
        limit: f64,
        mut reach: impl FnMut(u32, u32, f64),
    ) -> u64 {
        let mut known = vec![NONE; count * self.vertices()];
        let free_slot = |known: &[u32], vertex: u32, source: u32| {
            let slots = count * vertex as usize..count * (vertex as usize + 1);
            let slot = slots.into_iter().find(|&slot| [NONE, source].contains(&known[slot]));
            slot.filter(|&slot| known[slot] == NONE)
        };
        let mut open: BinaryHeap<_> =
            sources.iter().map(|&source| Reverse((0, source, source))).collect();
        let mut work = 0;
        while let Some(Reverse((bits, vertex, source))) = open.pop() {
            work += 2 * WORK_PER_HEAP_ENTRY;
            let Some(slot) = free_slot(&known, vertex, source) else { continue };
            known[slot] = source;
            let key = f64::from_bits(bits);
            reach(vertex, source, key);
            for (head, length) in self.of(vertex).take_while(|(_, length)| key + length <= limit) {
                if free_slot(&known, head, source).is_some() {
                    open.push(Reverse(((key + length).to_bits(), head, source)));
                }
            }
        }
        work
    }
}
