//! A graph and a question are lowered to a [`Model`], once. Nothing after that reads the question.

mod connection;
mod lowering;
mod reach;
mod spaces;
mod thinning;
mod trips;

pub(super) use connection::without_strays;
pub(super) use lowering::{Keep, covered_by, estimate_pairs, lower};
pub(super) use spaces::{Parts, spaces};
pub(super) use trips::Trips;

use crate::cover::Instance;
use crate::cover::connected::ConstrainedGraph;

/// In whole units, and apart from what the required vertices cost and cover.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// The cheapest selection that meets all demands.
    LeastCost,
    MostWeight {
        budget: usize,
    },
    LeastCostFor {
        weight: usize,
    },
}

pub(super) struct Model {
    /// Set v is vertex v, with its cost. It holds the targets that v dominates, and nothing if v is forbidden. A
    /// required vertex holds just one element of its own, and each target demands one set fewer for each required
    /// vertex that dominates it.
    pub instance: Instance,
    /// Ascending. Their own elements are the last ones.
    pub required: Vec<u32>,
    pub goal: Goal,
    /// Of the other elements, unless the goal is the least cost. None is zero.
    pub weights: Vec<usize>,
    /// The graph in which the selection has to be connected. It may have further vertices, which are forbidden.
    pub connection: Option<ConstrainedGraph>,
}
