//! Branch and reduce on bitsets, for instances at unit cost whose elements have two sets, but for a few.
//!
//! The sets are the vertices of a graph, and a cover leaves out an independent set. A [`OpenNode`] holds
//! all that its subtree needs, so the open nodes can be put aside, or divided among threads.

mod bound;
mod graph;
#[cfg(test)]
mod tests;

use super::bits::{Bits, PerVertex};
use bound::Degrees;
use graph::BitGraph;

use crate::base::meter::Meter;
use crate::cover::Id;
use crate::cover::{Element, Instance};

const MOST_SETS: usize = 1024;
/// Elements that are no edge are branched on before any rule applies, which makes the tree larger.
const MOST_OTHER_ELEMENTS: usize = 24;

pub(crate) fn suits(instance: &Instance) -> bool {
    instance.is_unit()
        && instance.set_count() <= MOST_SETS
        && instance.element_count() - instance.pair_elements() <= MOST_OTHER_ELEMENTS
}

#[derive(Clone, Copy)]
enum Rule {
    Isolated,
    Domination,
    Funnel,
    CliqueCover,
    Conflict,
    GroupConflict,
}

/// The work that is not yet spent, and for the tests how often each rule has fired.
#[derive(Default)]
struct Counters {
    work: u64,
    #[cfg(test)]
    fired: [u64; 6],
}

impl Counters {
    #[inline(always)]
    fn note(&mut self, _rule: Rule) {
        self.work += 30;
        #[cfg(test)]
        {
            self.fired[_rule as usize] += 1;
        }
    }
}

/// A graph in as few words as hold it.
enum Width {
    One(Box<BitGraph<1>>),
    Two(Box<BitGraph<2>>),
    Four(Box<BitGraph<4>>),
    Eight(Box<BitGraph<8>>),
    Sixteen(Box<BitGraph<16>>),
}

pub(crate) struct OpenNode {
    graph: Width,
    /// The elements that are no edge, and are not known to be covered. While there are any, the
    /// vertices are their own names.
    others: Vec<Element>,
}

/// Seeks a cover of at most `size` sets below the `open` nodes. There is none once they are gone.
pub(crate) struct VertexCoverSearch {
    pub open: Vec<OpenNode>,
    size: usize,
    tally: Counters,
}

impl OpenNode {
    /// Of an instance that [`suits`].
    pub fn root(instance: &Instance) -> Self {
        fn graph<const W: usize>(instance: &Instance) -> Box<BitGraph<W>> {
            let mut graph = Box::new(BitGraph::new(instance.set_count()));
            for sets in instance.by_element().iter() {
                if let &[one, other] = sets {
                    for (from, to) in [(one.index(), other.index()), (other.index(), one.index())] {
                        graph.rows[from] = graph.rows[from] | Bits::of(to);
                    }
                }
            }
            graph
        }
        let graph = match instance.set_count() {
            ..=64 => Width::One(graph(instance)),
            65..=128 => Width::Two(graph(instance)),
            129..=256 => Width::Four(graph(instance)),
            257..=512 => Width::Eight(graph(instance)),
            _ => Width::Sixteen(graph(instance)),
        };
        let elements = instance.elements();
        Self {
            graph,
            others: elements.filter(|&element| instance.sets_of(element).len() != 2).collect(),
        }
    }
}

impl VertexCoverSearch {
    pub fn new(open: Vec<OpenNode>, size: usize) -> Self {
        Self { open, size, tally: Counters::default() }
    }

    /// Goes on for about `work`, or until it has a cover or no open node.
    pub fn advance(
        &mut self,
        instance: &Instance,
        work: u64,
        meter: &mut Meter,
    ) -> Option<Vec<bool>> {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "popcnt,bmi1,bmi2,avx2")]
            fn fast(
                search: &mut VertexCoverSearch,
                instance: &Instance,
                work: u64,
                meter: &mut Meter,
            ) -> Option<Vec<bool>> {
                search.search(instance, work, meter)
            }
            if is_x86_feature_detected!("popcnt")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("avx2")
            {
                // SAFETY: its features were just detected.
                return unsafe { fast(self, instance, work, meter) };
            }
        }
        self.search(instance, work, meter)
    }

    #[inline(always)]
    fn search(&mut self, instance: &Instance, work: u64, meter: &mut Meter) -> Option<Vec<bool>> {
        let end = meter.work().saturating_add(work);
        while let Some(OpenNode { graph, others }) = self.open.pop() {
            let cover = match graph {
                Width::One(graph) => {
                    self.expand::<1, 1>(instance, graph, others, Width::One, Width::One)
                }
                Width::Two(graph) => self.expand(instance, graph, others, Width::Two, Width::One),
                Width::Four(graph) => self.expand(instance, graph, others, Width::Four, Width::Two),
                Width::Eight(graph) => {
                    self.expand(instance, graph, others, Width::Eight, Width::Four)
                }
                Width::Sixteen(graph) => {
                    self.expand(instance, graph, others, Width::Sixteen, Width::Eight)
                }
            };
            if !meter.spend(200 + std::mem::take(&mut self.tally.work))
                || meter.work() >= end
                || cover.is_some()
            {
                return cover;
            }
        }
        None
    }

    /// Ends a node, or puts its children in its place. `V` is the next smaller width.
    #[inline(always)]
    fn expand<const W: usize, const V: usize>(
        &mut self,
        instance: &Instance,
        mut graph: Box<BitGraph<W>>,
        mut others: Vec<Element>,
        same: fn(Box<BitGraph<W>>) -> Width,
        smaller: fn(Box<BitGraph<V>>) -> Width,
    ) -> Option<Vec<bool>> {
        let first_choice = undecided_sets(instance, &graph, &mut others);
        if others.is_empty() {
            graph.reduce(&mut self.tally);
            if graph.trail.len() + self.size >= instance.set_count() {
                return Some(graph.cover(instance.set_count()));
            }
            if V < W && graph.alive.len() <= 64 * V {
                self.tally.work += 500 * V as u64;
                self.open.push(OpenNode { graph: smaller(graph.compacted()), others });
                return None;
            }
        }
        let mut degrees = PerVertex::new(0);
        for vertex in graph.alive {
            degrees[vertex] = graph.neighbours(vertex).len() as u16;
        }
        let wanted = instance.set_count().saturating_sub(self.size + graph.trail.len());
        if bound::refutes(&graph, &degrees, wanted, &mut self.tally) {
            return None;
        }
        let vertex = branching_vertex(
            &graph,
            &degrees,
            first_choice.unwrap_or(graph.alive),
            &mut self.tally,
        )?;
        let mut with = graph.clone();
        with.take(vertex);
        graph.remove(vertex);
        self.open.extend([
            OpenNode { graph: same(graph), others: others.clone() },
            OpenNode { graph: same(with), others },
        ]);
        None
    }
}

/// Drops elements that are covered from the end of `others`, and gives the sets that may yet cover the last.
#[inline(always)]
fn undecided_sets<const W: usize>(
    instance: &Instance,
    graph: &BitGraph<W>,
    others: &mut Vec<Element>,
) -> Option<Bits<W>> {
    loop {
        let sets = instance.sets_of(*others.last()?).iter();
        let sets = sets.fold(Bits::EMPTY, |all, &set| all | Bits::of(set.index()));
        let left_out =
            graph.trail.iter().fold(graph.alive, |all, pick| all | Bits::of(pick.vertex.into()));
        if (sets - left_out).is_empty() {
            return Some(sets & graph.alive);
        }
        others.pop();
    }
}

/// A vertex of about the highest degree, whose neighbours are near the degree at which rules fire, and
/// have few edges among them.
#[inline(always)]
fn branching_vertex<const W: usize>(
    graph: &BitGraph<W>,
    degrees: &Degrees<W>,
    candidates: Bits<W>,
    tally: &mut Counters,
) -> Option<usize> {
    /// How far below the highest degree a vertex may be, and the score of a degree and of such an edge.
    const SLACK: u16 = 3;
    const PER_DEGREE: i32 = 1000;
    const PER_EDGE: i32 = -300;
    /// The score of a neighbour, by its degree.
    const PER_NEIGHBOUR: [i32; 16] =
        [3000, 3000, 3000, 3000, 1500, 1000, 750, 600, 500, 430, 375, 330, 300, 270, 250, 200];
    let mut highest = 0;
    for vertex in candidates {
        highest = highest.max(degrees[vertex]);
    }
    let mut best = None;
    for vertex in candidates {
        if degrees[vertex] + SLACK >= highest {
            let near = graph.neighbours(vertex);
            let mut score = PER_DEGREE * i32::from(degrees[vertex]);
            for other in near {
                score += PER_NEIGHBOUR[usize::from(degrees[other]).min(15)]
                    + PER_EDGE * (graph.rows[other] & near).len() as i32;
            }
            tally.work += 20 + (1 + W as u64) * u64::from(degrees[vertex]);
            best = best.max(Some((score, vertex)));
        }
    }
    best.map(|(_, vertex)| vertex)
}
