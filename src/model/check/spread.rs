//! The nearest listed vertices of each element, for any kind of distance. Off a map, all listed vertices spread at once,
//! and each vertex passes on the first few that reach it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fxhash::FxHashSet;

use super::{Lookup, Wanted, on_map};
use crate::cover::Instance;
use crate::geometry::source::{Links, Network, Source};
use crate::model::graph::Graph;

/// The lengths of the two shortest paths that have come to a vertex from different listed ones, each with its index.
#[derive(Clone, Copy)]
struct ShortestTwo([(f64, u32); 2]);

impl ShortestTwo {
    const NONE: Self = Self([(f64::INFINITY, u32::MAX); 2]);

    /// Whether a further path is among the `most` shortest, which is 1 or 2.
    fn takes(&mut self, path: (f64, u32), most: u32) -> bool {
        let [first, second] = self.0;
        let is_same = path.1 == first.1;
        if path < first {
            self.0 = [path, if is_same { second } else { first }];
        } else if most == 2 && !is_same && path < second {
            self.0[1] = path;
        } else {
            return false;
        }
        true
    }
}

pub(super) struct Spread<'a> {
    source: &'a Source,
    query: Lookup,
    /// For each vertex, how many listed ones have reached it, and the first of those. `later` has the others.
    counts: Vec<u32>,
    firsts: Vec<u32>,
    later: FxHashSet<[u32; 2]>,
    reached: Vec<u32>,
}

impl<'a> Spread<'a> {
    pub fn new(graph: &'a Graph, query: Lookup) -> Self {
        let vertices = match &graph.source {
            Source::Network(network) => network.arcs.vertices(),
            _ => graph.element_count(),
        };
        Self {
            source: &graph.source,
            query,
            counts: vec![0; vertices],
            firsts: vec![0; vertices],
            later: FxHashSet::default(),
            reached: Vec::new(),
        }
    }

    /// Tells `note` of an element, a listed vertex that covers it, and their distance: the nearer first, if that is wanted.
    pub fn run(&mut self, listed: &[u32], note: impl FnMut(u32, u32, f64)) {
        for vertex in self.reached.drain(..) {
            self.counts[vertex as usize] = 0;
        }
        self.later = FxHashSet::default();
        match self.source {
            Source::Listed(instance) => self.by_steps(instance, listed, note),
            Source::Map(map) => on_map::covers(map, self.query, listed, note),
            Source::Network(network) => self.by_lengths(network, listed, note),
            Source::Entries(links) => self.by_entries(links, listed, note),
        }
    }

    /// Whether `vertex` takes `listed` as one more of its nearest.
    fn takes(&mut self, vertex: u32, listed: u32) -> bool {
        let count = &mut self.counts[vertex as usize];
        if *count == 0 {
            self.firsts[vertex as usize] = listed;
            self.reached.push(vertex);
        } else if *count == self.query.most
            || self.firsts[vertex as usize] == listed
            || self.query.most > 2 && !self.later.insert([vertex, listed])
        {
            return false;
        }
        *count += 1;
        true
    }

    fn by_steps(&mut self, pairs: &Instance, listed: &[u32], mut note: impl FnMut(u32, u32, f64)) {
        if self.query.reach == 1.0 && self.query.wanted == Wanted::Counts {
            for &set in listed {
                pairs.neighbours(set).iter().for_each(|&element| note(element, set, 1.0));
            }
            return;
        }
        let mut front: Vec<[u32; 2]> = listed.iter().map(|&vertex| [vertex; 2]).collect();
        front.retain(|&[vertex, own]| self.takes(vertex, own));
        let mut steps = 0.0;
        while !front.is_empty() {
            for [vertex, own] in std::mem::take(&mut front) {
                note(vertex, own, steps);
                if steps < self.query.reach {
                    let next = pairs.neighbours(vertex).iter().map(|&next| [next, own]);
                    front.extend(next.filter(|&[next, own]| self.takes(next, own)));
                }
            }
            steps += 1.0;
        }
    }

    fn by_lengths(&mut self, roads: &Network, listed: &[u32], mut note: impl FnMut(u32, u32, f64)) {
        let Lookup { reach, most, .. } = self.query;
        let mut shortest = vec![ShortestTwo::NONE; if most <= 2 { self.counts.len() } else { 0 }];
        // An entry has a length, the index of a listed vertex, and the vertex that it has come to. As one number it is
        // compared without a branch.
        let entry = |length: f64, index: u32, vertex: u32| {
            Reverse(
                u128::from(length.to_bits()) << 64 | u128::from(index) << 32 | u128::from(vertex),
            )
        };
        let mut open = BinaryHeap::new();
        // What is at no distance from a listed vertex needs no turn in the heap.
        let mut at_start = Vec::from_iter(
            (0..listed.len()).rev().map(|index| entry(0.0, index as u32, listed[index])),
        );
        while let Some(Reverse(bits)) = at_start.pop().or_else(|| open.pop()) {
            let [index, vertex] = [(bits >> 32) as u32, bits as u32];
            let own = listed[index as usize];
            if !self.takes(vertex, own) {
                continue;
            }
            let length = f64::from_bits((bits >> 64) as u64);
            if let Some(place) = roads.place_at(vertex) {
                note(place, own, length);
            }
            for (next, step) in roads.arcs.of(vertex).take_while(|arc| length + arc.1 <= reach) {
                if roads.is_joined(next) {
                    roads
                        .place_at(next)
                        .into_iter()
                        .for_each(|place| note(place, own, length + step));
                    continue;
                }
                let is_of_use = match shortest.get_mut(next as usize) {
                    Some(known) => known.takes((length + step, index), most),
                    None => self.counts[next as usize] < most,
                };
                if is_of_use && length + step == 0.0 {
                    at_start.push(entry(0.0, index, next));
                } else if is_of_use {
                    open.push(entry(length + step, index, next));
                }
            }
        }
    }

    fn by_entries(&mut self, links: &Links, listed: &[u32], mut note: impl FnMut(u32, u32, f64)) {
        let row = |&set: &u32| links.of(set).map(move |(place, distance)| (place, set, distance));
        let reach = self.query.reach;
        let within = listed.iter().flat_map(row).filter(|entry| entry.2 <= reach);
        let is_sorted = self.query.wanted == Wanted::Distances;
        let mut take = |(place, set, distance): (u32, u32, f64)| {
            if self.takes(place, set) {
                note(place, set, distance);
            }
        };
        if is_sorted {
            let mut all: Vec<_> = within.collect();
            all.sort_by_key(|entry| entry.2.to_bits());
            all.into_iter().for_each(take);
        } else {
            within.for_each(&mut take);
        }
    }
}
