//! Shortest paths along arcs: breadth first where each is one step, and else by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::cover::NONE;

const WORK_PER_STEP: u64 = 3;
const WORK_PER_HEAP_ENTRY: u64 = 45;

/// The arcs that leave each vertex, the shortest first.
#[derive(Default)]
pub(crate) struct Arcs {
    ends: Vec<u32>,
    heads: Vec<u32>,
    /// Empty if all are 1.
    lengths: Vec<f64>,
}

impl Arcs {
    /// `row` gives the head and the length of each arc of a vertex. Loops are dropped.
    pub fn new<R: Iterator<Item = (u32, f64)>>(vertices: usize, row: impl Fn(u32) -> R) -> Self {
        let mut arcs = Self { ends: vec![0], ..Self::default() };
        let mut own = Vec::new();
        for vertex in 0..vertices as u32 {
            own.clear();
            own.extend(row(vertex).filter(|&(head, _)| head != vertex));
            if !arcs.lengths.is_empty() || own.iter().any(|&(_, length)| length != 1.0) {
                own.sort_by_key(|&(_, length)| length.to_bits());
                arcs.lengths.resize(arcs.heads.len(), 1.0);
                arcs.lengths.extend(own.iter().map(|&(_, length)| length));
            }
            arcs.heads.extend(own.iter().map(|&(head, _)| head));
            arcs.ends.push(arcs.heads.len() as u32);
        }
        arcs
    }

    pub fn vertices(&self) -> usize {
        self.ends.len() - 1
    }

    #[inline(always)]
    fn run(&self, vertex: u32) -> Range<usize> {
        self.ends[vertex as usize] as usize..self.ends[vertex as usize + 1] as usize
    }

    pub(super) fn of(&self, vertex: u32) -> impl Iterator<Item = (u32, f64)> {
        self.run(vertex).map(|arc| (self.heads[arc], self.lengths.get(arc).copied().unwrap_or(1.0)))
    }

    pub(super) fn are_whole(&self) -> bool {
        self.lengths.iter().all(|length| length.fract() == 0.0)
    }

    pub(super) fn reversed(&self) -> Self {
        let mut rows = vec![Vec::new(); self.vertices()];
        for tail in 0..self.vertices() as u32 {
            self.of(tail).for_each(|(head, length)| rows[head as usize].push((tail, length)));
        }
        Self::new(rows.len(), |head| rows[head as usize].iter().copied())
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

/// What the last search has found.
#[derive(Clone, Default)]
pub(super) struct Paths {
    /// For each vertex. It is infinite unless the vertex is among those found.
    pub keys: Vec<f64>,
    /// For each of those, the index of its nearest source, if the search has kept that.
    pub origins: Vec<u32>,
    /// The nearest first.
    pub found: Vec<u32>,
    /// The bits of a key are in the order of its value.
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Paths {
    /// Finds the vertices within `limit` of distinct `sources`. Returns the work done.
    pub fn search<const KEEPS_ORIGINS: bool>(
        &mut self,
        arcs: &Arcs,
        sources: &[u32],
        limit: f64,
    ) -> u64 {
        self.keys.resize(arcs.vertices(), f64::INFINITY);
        self.found.drain(..).for_each(|vertex| self.keys[vertex as usize] = f64::INFINITY);
        if KEEPS_ORIGINS {
            self.origins.resize(arcs.vertices(), NONE);
            (0..).zip(sources).for_each(|(index, &source)| self.origins[source as usize] = index);
        }
        sources.iter().for_each(|&source| self.keys[source as usize] = 0.0);
        if arcs.lengths.is_empty() {
            self.by_steps::<KEEPS_ORIGINS>(arcs, sources, limit)
        } else {
            self.by_lengths::<KEEPS_ORIGINS>(arcs, sources, limit)
        }
    }

    fn by_steps<const KEEPS_ORIGINS: bool>(
        &mut self,
        arcs: &Arcs,
        sources: &[u32],
        limit: f64,
    ) -> u64 {
        let Self { keys, origins, found, .. } = self;
        found.extend(sources);
        let mut done = 0;
        let mut steps = 0;
        while let Some(&vertex) = found.get(done)
            && let key = keys[vertex as usize] + 1.0
            && key <= limit
        {
            let heads = &arcs.heads[arcs.run(vertex)];
            for &head in heads {
                if keys[head as usize] == f64::INFINITY {
                    keys[head as usize] = key;
                    found.push(head);
                    if KEEPS_ORIGINS {
                        origins[head as usize] = origins[vertex as usize];
                    }
                }
            }
            done += 1;
            steps += 1 + heads.len() as u64;
        }
        WORK_PER_STEP * steps
    }

    fn by_lengths<const KEEPS_ORIGINS: bool>(
        &mut self,
        arcs: &Arcs,
        sources: &[u32],
        limit: f64,
    ) -> u64 {
        let Self { keys, origins, found, open } = self;
        open.extend(sources.iter().map(|&source| Reverse((0, source))));
        let mut work = 0;
        while let Some(Reverse((bits, vertex))) = open.pop() {
            work += WORK_PER_HEAP_ENTRY;
            let key = f64::from_bits(bits);
            if key > keys[vertex as usize] {
                continue;
            }
            found.push(vertex);
            let run = arcs.run(vertex);
            let own = arcs.heads[run.clone()].iter().zip(&arcs.lengths[run]);
            // A hub that is reached late costs only the arcs that are short enough.
            for (&head, length) in own.take_while(|&(_, length)| key + length <= limit) {
                work += WORK_PER_STEP;
                if key + length < keys[head as usize] {
                    keys[head as usize] = key + length;
                    open.push(Reverse(((key + length).to_bits(), head)));
                    if KEEPS_ORIGINS {
                        origins[head as usize] = origins[vertex as usize];
                    }
                }
            }
        }
        work
    }
}
