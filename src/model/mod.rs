//! What a caller gives and gets: the graph with its names and costs, the question, its lowering to a model,
//! the check of an answer, and the options and outcome of a run.
//!
//! May use: `geometry`, `cover`, `base`.

pub(crate) mod assignment;
pub(crate) mod check;
mod clashes;
pub(crate) mod cost;
pub(crate) mod distances;
pub(crate) mod edges;
pub(crate) mod geography;
pub(crate) mod graph;
pub(crate) mod hypergraph;
pub(crate) mod labels;
pub(crate) mod lowering;
pub(crate) mod names;
pub(crate) mod objective;
pub(crate) mod options;
pub(crate) mod outcome;
pub(crate) mod places;
pub(crate) mod question;
pub(crate) mod radius;
pub(crate) mod standing;
pub(crate) mod summary;
pub(crate) mod violation;
