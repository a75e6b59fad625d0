//! The kernel of connected domination: the components of a graph, and what is known of each before any search.

use crate::base::meter::Meter;
use crate::cover::Set;
use crate::cover::connected::{ConnectedSet, ConstrainedGraph, Role, components};
use crate::cover::{Csr, Instance, NONE};

/// Above this many neighbours, only a few are tried as stand-ins: fewer candidates against time.
const MOST_RIVALS: usize = 64;

/// One component of the graph.
pub(crate) struct ConnectedPart {
    pub best: ConnectedSet,
    pub bound: usize,
    /// The input's number of each vertex.
    pub vertices: Vec<u32>,
}

/// The components in which something may be chosen, each with the cheapest of its shares of the valid `sets`. `None`
/// if there are no sets, or the run ends first.
pub(crate) fn split(
    whole: &ConstrainedGraph,
    sets: &[Vec<bool>],
    meter: &mut Meter,
) -> Option<Vec<ConnectedPart>> {
    let mut number = vec![NONE; whole.roles.len()];
    let mut parts = Vec::new();
    for vertices in components(&whole.graph, &vec![true; whole.roles.len()]) {
        let roles: Vec<Role> =
            vertices.iter().map(|&vertex| whole.roles[vertex as usize]).collect();
        if roles.iter().all(|&role| role == Role::Forbidden) {
            continue;
        }
        (0..).zip(&vertices).for_each(|(new, &vertex)| number[vertex as usize] = new);
        let mut table = Csr::default();
        for &vertex in &vertices {
            let row = whole.graph.neighbours(vertex);
            table.push_row(row.iter().map(|&next| number[next as usize]));
            meter.afford(100 + 15 * row.len() as u64)?;
        }
        let graph = Instance::from_neighbourhoods(table)
            .priced_as(&whole.graph, vertices.iter().copied().map(Set));
        let share = |set: &Vec<bool>| {
            vertices.iter().map(|&vertex| set[vertex as usize]).collect::<Vec<_>>()
        };
        let mut best = sets.iter().map(share).min_by_key(|share| graph.cost_of(share))?;
        let mut input = ConstrainedGraph { graph, roles };
        require_cut_vertices(&mut input, meter)?;
        forbid_dominated(&mut input, &mut best, meter)?;
        let bound = counting_bound(&input);
        parts.push(ConnectedPart { best: ConnectedSet::new(input, best), bound, vertices });
    }
    Some(parts)
}

/// Without a cut vertex, a connected set lies on one side of it, and leaves another undominated.
/// `None` if the run ends first.
fn require_cut_vertices(
    ConstrainedGraph { graph, roles }: &mut ConstrainedGraph,
    meter: &mut Meter,
) -> Option<()> {
    // Tarjan's search: the time at which each vertex is reached, and the earliest that its subtree touches.
    let (mut reached, mut clock, mut root_children) = (vec![NONE; roles.len()], 0, 0);
    let mut path = vec![(0u32, graph.neighbours(0u32).iter(), 0)];
    reached[0] = 0;
    while let Some((vertex, rest, low)) = path.last_mut() {
        match rest.next() {
            Some(&next) if reached[next as usize] == NONE => {
                clock += 1;
                reached[next as usize] = clock;
                path.push((next, graph.neighbours(next).iter(), clock));
            }
            Some(&next) => *low = reached[next as usize].min(*low),
            None => {
                let low = *low;
                meter.afford(10 * graph.neighbours(*vertex).len() as u64)?;
                path.pop();
                let Some((parent, _, parent_low)) = path.last_mut() else { break };
                *parent_low = low.min(*parent_low);
                root_children += usize::from(*parent == 0);
                if low >= reached[*parent as usize] && (*parent != 0 || root_children > 1) {
                    roles[*parent as usize] = Role::Required;
                }
            }
        }
    }
    Some(())
}

/// A neighbour that is no dearer, and is next to all that a vertex is, can stand in for it. In `set`
/// it then does. `None` if the run ends first.
fn forbid_dominated(
    ConstrainedGraph { graph, roles }: &mut ConstrainedGraph,
    set: &mut [bool],
    meter: &mut Meter,
) -> Option<()> {
    for vertex in 0..roles.len() as u32 {
        let near = graph.neighbours(vertex);
        let mut tests = 1;
        let stands_in = |&&rival: &&u32| {
            let theirs = graph.neighbours(rival);
            rival != vertex
                && roles[rival as usize] != Role::Forbidden
                && graph.cost(Set(rival)) <= graph.cost(Set(vertex))
                && theirs.len() >= near.len()
                && near
                    .iter()
                    .inspect(|_| tests += 1)
                    .all(|next| theirs.binary_search(next).is_ok())
        };
        if roles[vertex as usize] == Role::Free
            && let Some(&rival) =
                near.iter().step_by(near.len().div_ceil(MOST_RIVALS)).find(stands_in)
        {
            roles[vertex as usize] = Role::Forbidden;
            set[rival as usize] |= std::mem::take(&mut set[vertex as usize]);
        }
        meter.afford(20 * tests)?;
    }
    Some(())
}

/// A spanning tree of the graph has all its inner vertices in the set, so their degrees less 1 add
/// up to at least N − 2. The bound takes the vertices that give the most for their cost.
fn counting_bound(ConstrainedGraph { graph, roles }: &ConstrainedGraph) -> usize {
    let with = |role| (0..roles.len() as u32).filter(move |&vertex| roles[vertex as usize] == role);
    let yield_of = |vertex: u32| graph.neighbours(vertex).len().saturating_sub(2);
    let mut bound: usize = with(Role::Required).map(|vertex| graph.cost(Set(vertex))).sum();
    let mut lacking =
        roles.len().saturating_sub(2 + with(Role::Required).map(yield_of).sum::<usize>());
    let mut free: Vec<_> = with(Role::Free)
        .map(|vertex| (graph.cost(Set(vertex)) as u128, yield_of(vertex) as u128))
        .collect();
    let cheapest = free
        .iter()
        .map(|&(cost, _)| cost as usize)
        .min()
        .filter(|_| with(Role::Required).next().is_none());
    free.retain(|&(_, gives)| gives > 0);
    free.sort_unstable_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)));
    for (cost, gives) in free {
        let taken = gives.min(lacking as u128);
        bound += (cost * taken).div_ceil(gives) as usize;
        lacking -= taken as usize;
    }
    bound.max(cheapest.unwrap_or(0))
}
