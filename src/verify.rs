//! The check that every answer passes. It reads the input's table and shares nothing else with
//! the search.

use std::fmt;

use crate::graph::Graph;

/// Why a list of vertices is not a dominating (or hitting) set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// The graph has no such vertex.
    OutOfRange(u32),
    /// The vertex is listed twice.
    Repeated(u32),
    /// Neither the vertex nor a neighbour is listed.
    Undominated(u32),
    /// No vertex of this hyperedge, counted from 0, is listed.
    NotHit(u32),
}

impl Violation {
    /// The violation in the input's own vertex names.
    pub fn describe(&self, graph: &Graph) -> String {
        self.words(|vertex| String::from_utf8_lossy(&graph.name(vertex)).into_owned(), 1)
    }

    fn words(&self, name: impl Fn(u32) -> String, first: u64) -> String {
        match *self {
            Self::OutOfRange(vertex) => {
                format!("vertex {} is out of range", u64::from(vertex) + first)
            }
            Self::Repeated(vertex) => format!("vertex {} is repeated", name(vertex)),
            Self::Undominated(vertex) => format!("vertex {} is not dominated", name(vertex)),
            Self::NotHit(edge) => format!("hyperedge {} is not hit", u64::from(edge) + first),
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.words(|vertex| vertex.to_string(), 0))
    }
}

impl std::error::Error for Violation {}

/// Checks that `vertices` are distinct and dominate `graph` (or hit all its hyperedges).
///
/// # Errors
/// The first violation found.
pub fn verify(graph: &Graph, vertices: &[u32]) -> Result<(), Violation> {
    let input = &graph.instance;
    let mut listed = vec![false; input.set_count()];
    for &vertex in vertices {
        let seen = listed.get_mut(vertex as usize).ok_or(Violation::OutOfRange(vertex))?;
        if std::mem::replace(seen, true) {
            return Err(Violation::Repeated(vertex));
        }
    }
    let mut dominated = vec![false; input.element_count()];
    for &reached in vertices.iter().flat_map(|&vertex| input.elements_of(vertex)) {
        dominated[reached as usize] = true;
    }
    match dominated.iter().position(|&dominated| !dominated) {
        None => Ok(()),
        Some(missed) if input.is_graph() => Err(Violation::Undominated(missed as u32)),
        Some(missed) => Err(Violation::NotHit(missed as u32)),
    }
}
