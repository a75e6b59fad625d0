//! Joins a dominating set into one that is connected within each component.
//!
//! Vertices that touch many of its parts come first. Any two parts that are left are then joined by two
//! vertices, as everything on a path between them is dominated.

use super::{ConstrainedGraph, Role};
use crate::base::meter::Meter;
use crate::cover::Set;
use crate::cover::flagged;

/// The parts that a vertex must touch in each pass.
const PASSES: [usize; 5] = [9, 6, 4, 3, 2];

struct Parts<'a> {
    input: &'a ConstrainedGraph,
    set: &'a mut [bool],
    parent: Vec<u32>,
    count: usize,
}

impl Parts<'_> {
    fn root(&mut self, mut vertex: u32) -> u32 {
        while self.parent[vertex as usize] != vertex {
            self.parent[vertex as usize] = self.parent[self.parent[vertex as usize] as usize];
            vertex = self.parent[vertex as usize];
        }
        vertex
    }

    fn add(&mut self, vertex: u32) {
        self.count += usize::from(!std::mem::replace(&mut self.set[vertex as usize], true));
        for &next in self.input.graph.neighbours(vertex) {
            if self.set[next as usize] {
                let own = self.root(vertex);
                let other = self.root(next);
                self.parent[own.max(other) as usize] = own.min(other);
                self.count -= usize::from(own != other);
            }
        }
    }

    fn touches(&mut self, vertex: u32, count: usize, roots: &mut Vec<u32>) -> bool {
        roots.clear();
        self.input.graph.neighbours(vertex).iter().any(|&next| {
            let root = self.set[next as usize].then(|| self.root(next));
            roots.extend(root.filter(|root| !roots.contains(root)));
            roots.len() >= count
        })
    }
}

/// `None` if the run ends first.
pub(crate) fn join(input: &ConstrainedGraph, set: &mut [bool], meter: &mut Meter) -> Option<()> {
    let graph = &input.graph;
    let first = flagged::<u32>(set).collect::<Vec<_>>();
    let mut parts =
        Parts { input, parent: (0..set.len() as u32).collect(), count: first.len(), set };
    let mut owners: Vec<u32> = parts.parent.clone();
    for &member in &first {
        parts.add(member);
        meter.afford(15 * graph.neighbours(member).len() as u64)?;
        graph
            .neighbours(member)
            .iter()
            .filter(|&&next| !parts.set[next as usize])
            .for_each(|&next| owners[next as usize] = member);
    }
    let is_allowed = |&vertex: &u32| input.roles[vertex as usize] != Role::Forbidden;
    let mut order: Vec<u32> = (0..owners.len() as u32).filter(is_allowed).collect();
    order.sort_by_key(|&vertex| graph.cost(Set(vertex)));
    let mut roots = Vec::new();
    for (count, &vertex) in
        PASSES.into_iter().flat_map(|count| order.iter().map(move |vertex| (count, vertex)))
    {
        let degree = graph.neighbours(vertex).len();
        if parts.count <= 1 {
            return Some(());
        }
        meter.afford(5 + if degree > count { 5 * degree as u64 } else { 0 })?;
        if degree > count && !parts.set[vertex as usize] && parts.touches(vertex, count, &mut roots)
        {
            parts.add(vertex);
        }
    }
    for &vertex in &order {
        meter.afford(10 * graph.neighbours(vertex).len() as u64)?;
        for &next in graph.neighbours(vertex).iter().filter(|&next| is_allowed(next)) {
            if parts.root(owners[vertex as usize]) != parts.root(owners[next as usize]) {
                [vertex, next].into_iter().for_each(|end| {
                    if !parts.set[end as usize] {
                        parts.add(end)
                    }
                });
            }
        }
    }
    Some(())
}
