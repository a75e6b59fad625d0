//! Connected domination: a graph with the constraints on its vertices, and its incumbent.

mod join;

use std::sync::Arc;

pub(crate) use join::join;

use super::Instance;
use crate::cover::flagged;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Free,
    Required,
    Forbidden,
}

/// A graph as its closed neighbourhoods. The vertices that are not forbidden are a connected dominating set of each
/// component that has any.
pub(crate) struct ConstrainedGraph {
    pub graph: Instance,
    pub roles: Vec<Role>,
}

/// The cheapest connected dominating set so far.
#[derive(Clone)]
pub(crate) struct ConnectedSet {
    pub input: Arc<ConstrainedGraph>,
    chosen: Vec<bool>,
    cost: usize,
}

impl ConnectedSet {
    pub fn new(input: ConstrainedGraph, chosen: Vec<bool>) -> Self {
        Self { cost: input.graph.cost_of(&chosen), input: Arc::new(input), chosen }
    }

    pub fn selection(&self) -> &[bool] {
        &self.chosen
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    /// Takes a valid set of this cost, if that is cheaper.
    pub fn offer(&mut self, chosen: &[bool], cost: usize) {
        if cost < self.cost {
            self.chosen.copy_from_slice(chosen);
            self.cost = cost;
        }
    }
}

/// The components of the subgraph on a selection, each in breadth-first order.
pub(crate) fn components(graph: &Instance, selection: &[bool]) -> Vec<Vec<u32>> {
    let mut is_waiting = selection.to_vec();
    let mut found = Vec::new();
    for root in flagged::<u32>(selection) {
        if !std::mem::take(&mut is_waiting[root as usize]) {
            continue;
        }
        let mut component = vec![root];
        let mut done = 0;
        while let Some(&vertex) = component.get(done) {
            let is_new = |&&next: &&u32| std::mem::take(&mut is_waiting[next as usize]);
            component.extend(graph.neighbours(vertex).iter().filter(is_new));
            done += 1;
        }
        found.push(component);
    }
    found
}
