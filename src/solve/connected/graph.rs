//! A graph with the constraints on its vertices.

use crate::cover::Instance;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Free,
    Required,
    Forbidden,
}

/// A graph as its closed neighbourhoods. The vertices that are not forbidden are a connected dominating set.
pub(super) struct ConstrainedGraph {
    pub graph: Instance,
    pub roles: Vec<Role>,
}
