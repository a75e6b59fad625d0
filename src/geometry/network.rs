//! The arcs of a network, and its components.

use std::ops::Range;

use super::source::Links;
use crate::base::meter::Meter;
use crate::base::radix_heap::RadixHeap;
use crate::cover::NONE;

/// Most vertices of a network have no more arcs than this.
pub(super) const WIDTH: usize = 4;

pub(super) const WORK_PER_HEAP_ENTRY: u64 = 45;

const WORK_PER_LAID_VERTEX: u64 = 30;
const WORK_PER_LAID_ARC: u64 = 10;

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
        Self::in_time(vertices, row, &mut Meter::unlimited()).expect("nothing ends it")
    }

    /// The same, or `None` if the run ends first.
    pub fn in_time<R: Iterator<Item = (u32, f64)>>(
        vertices: usize,
        row: impl Fn(u32) -> R,
        meter: &mut Meter,
    ) -> Option<Self> {
        let mut arcs = Self { ends: vec![0], ..Self::default() };
        let mut own = Vec::new();
        for vertex in 0..vertices as u32 {
            meter.afford(WORK_PER_LAID_VERTEX + WORK_PER_LAID_ARC * own.len() as u64)?;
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
        Some(arcs)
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

    #[inline]
    pub fn of(&self, vertex: u32) -> impl Iterator<Item = (u32, f64)> + Clone {
        self.run(vertex).map(|arc| (self.heads[arc], self.lengths.get(arc).copied().unwrap_or(1.0)))
    }

    pub(super) fn are_whole(&self) -> bool {
        self.lengths.iter().all(|length| length.fract() == 0.0)
    }

    pub fn degree(&self, vertex: u32) -> usize {
        self.run(vertex).len()
    }

    pub fn longest(&self) -> f64 {
        if self.lengths.is_empty() { 1.0 } else { self.lengths.iter().copied().fold(0.0, f64::max) }
    }

    /// Whether each arc is seen to have a reverse of its length.
    pub(super) fn is_symmetric(&self) -> bool {
        // A long row is not searched, as that could take the square of its length.
        const LONG_ROW: usize = 64;
        let has_reverse = |tail: u32, (head, length): (u32, f64)| {
            self.of(head).take(LONG_ROW).any(|arc| arc == (tail, length))
        };
        (0..self.vertices() as u32).all(|tail| self.of(tail).all(|arc| has_reverse(tail, arc)))
    }

    /// `None` if the run ends first.
    pub(super) fn reversed(&self, meter: &mut Meter) -> Option<Self> {
        let row = |tail| self.of(tail).map(move |(head, length)| ([head, tail], length));
        let links = Links::new(self.vertices(), (0..self.vertices() as u32).rev().flat_map(row));
        Self::in_time(self.vertices(), |head| links.of(head), meter)
    }

    /// The weak components, each in depth-first order. `back` has the reversed arcs, unless they are the same. `None` if
    /// the run ends first.
    pub(super) fn components(
        &self,
        back: Option<&Self>,
        meter: &mut Meter,
        mut found: impl FnMut(&[u32]),
    ) -> Option<()> {
        let mut is_seen = vec![false; self.vertices()];
        let mut order = Vec::new();
        let mut stack = Vec::new();
        for root in 0..self.vertices() as u32 {
            stack.push(root);
            order.clear();
            while let Some(vertex) = stack.pop() {
                if !std::mem::replace(&mut is_seen[vertex as usize], true) {
                    meter.afford(WORK_PER_LAID_VERTEX)?;
                    order.push(vertex);
                    for arcs in back.into_iter().chain([self]) {
                        let heads = arcs.heads[arcs.run(vertex)].iter().rev();
                        stack.extend(heads.filter(|&&head| !is_seen[head as usize]));
                    }
                }
            }
            found(&order);
        }
        Some(())
    }

    /// Some vertices have an allowance, which each arc lowers by its length. Returns the most that is left at each
    /// vertex, or a negative number, and the work done.
    pub(super) fn leftovers(
        &self,
        allowances: impl Iterator<Item = (u32, f64)>,
    ) -> (Vec<f64>, u64) {
        let mut left = vec![-1.0; self.vertices()];
        // The largest goes first.
        let mut open = RadixHeap::default();
        for (vertex, allowance) in allowances.filter(|&(_, allowance)| allowance >= 0.0) {
            left[vertex as usize] = allowance;
            open.push(!allowance.to_bits(), vertex);
        }
        let mut work = 0;
        while let Some((bits, vertex)) = open.pop() {
            work += 2 * WORK_PER_HEAP_ENTRY;
            let own = f64::from_bits(!bits);
            if own < left[vertex as usize] {
                continue;
            }
            for (head, length) in self.of(vertex).take_while(|&(_, length)| length <= own) {
                if own - length > left[head as usize] {
                    left[head as usize] = own - length;
                    open.push(!(own - length).to_bits(), head);
                }
            }
        }
        (left, work)
    }

    /// Tells `reach` of up to `count` nearest of the `sources` for each vertex, the nearer ones first: the vertex, the
    /// source and the key. It gives up if the run ends.
    pub(super) fn spread(
        &self,
        sources: &[u32],
        count: usize,
        limit: f64,
        meter: &mut Meter,
        mut reach: impl FnMut(u32, u32, f64),
    ) {
        // For each vertex, the nearest sources that have come to it so far, with their keys.
        let mut labels = vec![(f64::INFINITY, NONE); count * self.vertices()];
        let slots = |vertex: u32| count * vertex as usize..count * (vertex as usize + 1);
        let mut open = RadixHeap::default();
        for &source in sources.iter().rev() {
            labels[slots(source).start] = (0.0, source);
            open.push(0, (source, source));
        }
        while let Some((bits, (vertex, source))) = open.pop()
            && meter.spend(2 * WORK_PER_HEAP_ENTRY)
        {
            let key = f64::from_bits(bits);
            if !labels[slots(vertex)].contains(&(key, source)) {
                continue;
            }
            reach(vertex, source, key);
            for (head, length) in self.of(vertex).take_while(|(_, length)| key + length <= limit) {
                if admit(&mut labels[slots(head)], (key + length, source)) {
                    open.push((key + length).to_bits(), (head, source));
                }
            }
        }
    }
}

/// Takes a key and its source into the ascending `labels`, in place of that source's own or else of the last, if it is less.
#[inline]
fn admit(labels: &mut [(f64, u32)], label: (f64, u32)) -> bool {
    let mut slot = labels.iter().position(|own| own.1 == label.1).unwrap_or(labels.len() - 1);
    if label.0 >= labels[slot].0 {
        return false;
    }
    while slot > 0 && labels[slot - 1].0 > label.0 {
        labels[slot] = labels[slot - 1];
        slot -= 1;
    }
    labels[slot] = label;
    true
}
