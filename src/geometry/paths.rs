//! Shortest paths along arcs: breadth first where each is one step, and else by Dijkstra's algorithm.

use super::network::{Arcs, WORK_PER_HEAP_ENTRY};
use crate::base::radix_heap::RadixHeap;
use crate::cover::NONE;

const WORK_PER_VERTEX: u64 = 10;
const WORK_PER_ARC: u64 = 3;

/// What the last search has found. It serves one network.
#[derive(Clone, Default)]
pub(crate) struct Paths {
    /// For each vertex, in the one of the two that suits the network. Unless it was found, that is `NONE` or infinite.
    steps: Vec<u32>,
    lengths: Vec<f64>,
    /// For each that was found, the index of its nearest source, if the search has kept that.
    pub origins: Vec<u32>,
    /// It starts with so many that were found, the nearest first.
    queue: Vec<u32>,
    count: usize,
    /// The bits of a length are in the order of its value.
    open: RadixHeap<u32>,
}

impl Paths {
    pub fn found(&self) -> &[u32] {
        &self.queue[..self.count]
    }

    /// It is infinite unless the vertex was found.
    #[inline]
    pub fn key(&self, vertex: u32) -> f64 {
        match self.steps.get(vertex as usize) {
            Some(&NONE) => f64::INFINITY,
            Some(&steps) => steps.into(),
            None => self.lengths[vertex as usize],
        }
    }

    /// Finds the vertices within `limit` of distinct `sources`. Returns the work done.
    pub(super) fn search<const KEEPS_ORIGINS: bool>(
        &mut self,
        arcs: &Arcs,
        sources: &[u32],
        limit: f64,
    ) -> u64 {
        self.queue.resize(arcs.vertices() + 1, 0);
        if KEEPS_ORIGINS {
            self.origins.resize(arcs.vertices(), NONE);
            (0..).zip(sources).for_each(|(index, &source)| self.origins[source as usize] = index);
        }
        if arcs.lengths.is_empty() {
            self.by_steps::<KEEPS_ORIGINS>(arcs, sources, limit as u32)
        } else {
            self.by_lengths::<KEEPS_ORIGINS>(arcs, sources, limit, |_, _| true)
        }
    }

    /// The same, where each vertex has a limit of its own. It keeps lengths even where
    /// arcs have none, so a `Paths` that has counted steps cannot do it.
    pub(super) fn search_within(&mut self, arcs: &Arcs, source: u32, limits: &[f64]) -> u64 {
        self.queue.resize(arcs.vertices() + 1, 0);
        let is_near = |vertex: u32, key: f64| key <= limits[vertex as usize];
        self.by_lengths::<false>(arcs, &[source], f64::INFINITY, is_near)
    }

    fn by_steps<const KEEPS_ORIGINS: bool>(
        &mut self,
        arcs: &Arcs,
        sources: &[u32],
        most: u32,
    ) -> u64 {
        self.steps.resize(arcs.vertices(), NONE);
        let steps = &mut self.steps[..];
        let origins = &mut self.origins[..];
        let queue = &mut self.queue[..];
        queue[..self.count].iter().for_each(|&vertex| steps[vertex as usize] = NONE);
        sources.iter().for_each(|&source| steps[source as usize] = 0);
        queue[..sources.len()].copy_from_slice(sources);
        let mut count = sources.len();
        let mut done = 0;
        let mut further_arcs = 0;
        for step in 1..=most {
            let front = std::mem::replace(&mut done, count)..count;
            for index in front {
                let vertex = queue[index];
                let mut reach = |head: u32| {
                    let known = steps[head as usize];
                    steps[head as usize] = known.min(step);
                    queue[count] = head;
                    count += usize::from(known == NONE);
                    if KEEPS_ORIGINS {
                        let from = std::hint::select_unpredictable(known == NONE, vertex, head);
                        origins[head as usize] = origins[from as usize];
                    }
                };
                let few = arcs.few_heads[vertex as usize];
                if few[0] == NONE {
                    arcs.heads[arcs.run(vertex)].iter().copied().for_each(reach);
                    further_arcs += arcs.run(vertex).len() as u64;
                } else {
                    few.into_iter().for_each(&mut reach);
                }
            }
            if done == count {
                break;
            }
        }
        self.count = count;
        WORK_PER_VERTEX * count as u64 + WORK_PER_ARC * further_arcs
    }

    fn by_lengths<const KEEPS_ORIGINS: bool>(
        &mut self,
        arcs: &Arcs,
        sources: &[u32],
        limit: f64,
        is_near: impl Fn(u32, f64) -> bool,
    ) -> u64 {
        let Self { lengths, origins, queue, count, open, .. } = self;
        lengths.resize(arcs.vertices(), f64::INFINITY);
        queue[..std::mem::take(count)]
            .iter()
            .for_each(|&vertex| lengths[vertex as usize] = f64::INFINITY);
        sources.iter().for_each(|&source| lengths[source as usize] = 0.0);
        sources.iter().rev().for_each(|&source| open.push(0, source));
        let mut work = 0;
        while let Some((bits, vertex)) = open.pop() {
            work += WORK_PER_HEAP_ENTRY;
            let key = f64::from_bits(bits);
            if key > lengths[vertex as usize] {
                continue;
            }
            queue[*count] = vertex;
            *count += 1;
            // A hub that is reached late costs only the arcs that are short enough.
            for (head, length) in arcs.of(vertex).take_while(|&(_, length)| key + length <= limit) {
                work += WORK_PER_ARC;
                if key + length < lengths[head as usize] && is_near(head, key + length) {
                    lengths[head as usize] = key + length;
                    open.push((key + length).to_bits(), head);
                    if KEEPS_ORIGINS {
                        origins[head as usize] = origins[vertex as usize];
                    }
                }
            }
        }
        work
    }
}
