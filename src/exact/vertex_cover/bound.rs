//! An upper bound on an independent set: a cover of the graph by cliques, less what unit propagation
//! refutes (after Li and Quan's MaxSAT reasoning).
//!
//! A set meets each clique at most once. If the assumption that it meets all of some cliques ends in a
//! conflict, they become a *group*, of which it misses at least one, and the bound falls by one. Later
//! conflicts may assume that a group is missed only once. A group that they use is then left out.

use super::graph::BitGraph;
use super::{Counters, Rule};
use crate::exact::bits::{Bits, PerVertex};

/// Propagation is tried if there are this many cliques for each conflict that it has to find.
const CLIQUES_PER_CONFLICT: usize = 7;
/// Degrees from here on count as equal in the order of the vertices.
const HIGH_DEGREE: usize = 31;
const NO_CLIQUE: u16 = u16::MAX;

pub(super) type Degrees<const W: usize> = PerVertex<u16, W>;

struct Cliques<const W: usize> {
    members: PerVertex<Bits<W>, W>,
    count: usize,
    of: PerVertex<u16, W>,
    /// The group of each clique, and the cliques of each group.
    group_of: PerVertex<u16, W>,
    groups: PerVertex<Bits<W>, W>,
    /// The vertices of the cliques that are not left out.
    active: Bits<W>,
    /// During propagation: the clique whose vertex has ruled each vertex out, and the vertices that
    /// are forced in.
    reason: PerVertex<u16, W>,
    queue: PerVertex<u16, W>,
    /// The clique that a group is known to miss.
    missed: PerVertex<u16, W>,
}

/// Whether the graph is shown to have no independent set of `wanted` vertices.
#[inline(always)]
pub(super) fn refutes<const W: usize>(
    graph: &BitGraph<W>,
    degrees: &Degrees<W>,
    wanted: usize,
    tally: &mut Counters,
) -> bool {
    let zeros = PerVertex::new(0);
    let mut cliques = Cliques {
        members: PerVertex::new(Bits::EMPTY),
        count: 0,
        of: zeros,
        group_of: PerVertex::new(NO_CLIQUE),
        groups: PerVertex::new(Bits::EMPTY),
        active: graph.alive,
        reason: zeros,
        queue: zeros,
        missed: zeros,
    };
    cliques.cover(graph, degrees, tally);
    if cliques.count < wanted {
        tally.note(Rule::CliqueCover);
        return true;
    }
    let conflicts = cliques.count + 1 - wanted;
    conflicts * CLIQUES_PER_CONFLICT <= cliques.count
        && cliques.has_conflicts(graph, conflicts, tally)
}

impl<const W: usize> Cliques<W> {
    /// Takes the cliques of three or more first, and then pairs, each from the lowest degree up.
    #[inline(always)]
    fn cover(&mut self, graph: &BitGraph<W>, degrees: &Degrees<W>, tally: &mut Counters) {
        let mut by_degree = [Bits::<W>::EMPTY; HIGH_DEGREE + 1];
        for vertex in graph.alive {
            let same = &mut by_degree[usize::from(degrees[vertex]).min(HIGH_DEGREE)];
            *same = *same | Bits::of(vertex);
        }
        let (mut order, mut count) = (PerVertex::<u16, W>::new(0), 0);
        for &same in &by_degree {
            for vertex in same {
                order[count] = vertex as u16;
                count += 1;
            }
        }
        let mut free = graph.alive;
        let mut visits = 0;
        let key = |rank: usize, vertex: usize| rank << 16 | vertex;
        for place in 0..count {
            let vertex = usize::from(order[place]);
            if !free.has(vertex) {
                continue;
            }
            let mut candidates = graph.rows[vertex] & free;
            let mut clique = Bits::of(vertex);
            let mut least = usize::MAX;
            for near in candidates {
                let is_lone = (graph.rows[near] & candidates).is_empty();
                least = least
                    .min(key(degrees[near].into(), near) | usize::from(is_lone).wrapping_neg());
                visits += 1;
            }
            if least == usize::MAX {
                continue;
            }
            while least != usize::MAX {
                clique = clique | Bits::of(least & 0xffff);
                candidates = candidates & graph.rows[least & 0xffff];
                least = usize::MAX;
                for near in candidates {
                    least = least.min(key(degrees[near].into(), near));
                    visits += 1;
                }
            }
            free = free - clique;
            self.push(clique);
        }
        for place in 0..count {
            let vertex = usize::from(order[place]);
            if free.has(vertex) {
                let mut least = key(0xffff, vertex);
                for near in graph.rows[vertex] & free {
                    least = least.min(key((graph.rows[near] & free).len(), near));
                    visits += 1;
                }
                let clique = Bits::of(vertex) | Bits::of(least & 0xffff);
                free = free - clique;
                self.push(clique);
            }
        }
        tally.work += (2 + W as u64) * (visits + 8 * count as u64);
    }

    #[inline(always)]
    fn push(&mut self, clique: Bits<W>) {
        for vertex in clique {
            self.of[vertex] = self.count as u16;
        }
        self.members[self.count] = clique;
        self.count += 1;
    }

    /// Tries each vertex of each clique of one or two, until so many conflicts are found.
    #[inline(always)]
    fn has_conflicts(&mut self, graph: &BitGraph<W>, wanted: usize, tally: &mut Counters) -> bool {
        let mut found = 0;
        for size in [1, 2] {
            'cliques: for clique in (0..self.count).rev() {
                if self.group_of[clique] != NO_CLIQUE || self.members[clique].len() != size {
                    continue;
                }
                let mut involved = Bits::EMPTY;
                for vertex in self.members[clique] {
                    let Some(more) = self.conflict_from(graph, vertex, tally) else {
                        continue 'cliques;
                    };
                    involved = involved | more;
                }
                let mut whole = involved;
                let mut uses_group = false;
                for clique in involved {
                    if self.group_of[clique] != NO_CLIQUE {
                        whole = whole | self.groups[self.group_of[clique].into()];
                        uses_group = true;
                    }
                }
                tally.note(if uses_group { Rule::GroupConflict } else { Rule::Conflict });
                for clique in whole {
                    self.group_of[clique] = found as u16;
                    if uses_group {
                        self.active = self.active - self.members[clique];
                    }
                }
                self.groups[found] = whole;
                found += 1;
                if found == wanted {
                    return true;
                }
            }
        }
        false
    }

    /// The cliques of a conflict that follows if `first` is in the set.
    #[inline(always)]
    fn conflict_from(
        &mut self,
        graph: &BitGraph<W>,
        first: usize,
        tally: &mut Counters,
    ) -> Option<Bits<W>> {
        let start = usize::from(self.of[first]);
        let mut possible = self.active - self.members[start];
        let mut has_missed = Bits::<W>::EMPTY;
        let mut head = 0;
        let mut tail = 1;
        self.queue[0] = first as u16;
        while head < tail {
            let forced = usize::from(self.queue[head]);
            head += 1;
            for vertex in graph.rows[forced] & possible {
                tally.work += 7 + 2 * W as u64;
                possible = possible - Bits::of(vertex);
                self.reason[vertex] = self.of[forced];
                let clique = usize::from(self.of[vertex]);
                let left = self.members[clique] & possible;
                let group = self.group_of[clique];
                let must_be_met = (group == NO_CLIQUE) | has_missed.has(group.into());
                // Without a branch, since a unit is hard to predict.
                self.queue[tail] = left.first() as u16;
                tail += usize::from(must_be_met & (left.len() == 1));
                if left.is_empty() {
                    if must_be_met {
                        return Some(self.causes(start, clique, possible));
                    }
                    has_missed = has_missed | Bits::of(group.into());
                    self.missed[group.into()] = clique as u16;
                    for other in self.groups[group.into()] {
                        let left = self.members[other] & possible;
                        self.queue[tail] = left.first() as u16;
                        tail += usize::from(left.len() == 1);
                    }
                }
            }
        }
        None
    }

    /// The cliques through which `start` has emptied the clique `empty`, these two included.
    #[inline(always)]
    fn causes(&self, start: usize, empty: usize, possible: Bits<W>) -> Bits<W> {
        let mut done = Bits::of(start);
        let mut seen = Bits::of(start) | Bits::of(empty);
        while let Some(clique) = (seen - done).into_iter().next() {
            done = done | Bits::of(clique);
            for vertex in self.members[clique] - possible {
                seen = seen | Bits::of(self.reason[vertex].into());
            }
            if self.group_of[clique] != NO_CLIQUE {
                seen = seen | Bits::of(self.missed[self.group_of[clique].into()].into());
            }
        }
        seen
    }
}
