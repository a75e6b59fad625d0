//! The input: a graph or hypergraph, and the names of its vertices.

use std::borrow::Cow;

use fxhash::FxHashMap;

use crate::cover::{Instance, Table};
use crate::edges::{Edges, MAX_EDGES, MAX_VERTICES, check_size};
use crate::error::{Error, ErrorKind};
use crate::names::Names;

/// An undirected graph without loops or repeated edges, or a hypergraph whose edges are to be hit.
///
/// Vertices are numbered from 0 everywhere in the library; [`name`](Self::name) gives what the
/// input called them.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) instance: Instance,
    pub(crate) names: Names,
    /// Further spellings that an answer may use: those with entities or encodings unresolved.
    pub(crate) aliases: FxHashMap<Vec<u8>, u32>,
}

impl Graph {
    /// The most vertices that a graph may have.
    pub const MAX_VERTICES: u64 = MAX_VERTICES;
    /// The most edges that an input may list, so that all table offsets fit 32 bits. For a
    /// hypergraph this bounds the sum of the edges' sizes.
    pub const MAX_EDGES: u64 = MAX_EDGES;

    pub(crate) fn new(instance: Instance, names: Names) -> Self {
        Self { instance, names, aliases: FxHashMap::default() }
    }

    /// Builds a graph on the vertices `0..vertices`. Loops and repeated edges are dropped.
    ///
    /// # Errors
    /// If an end is out of range, a limit is passed or memory runs out.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, Error> {
        check_size(vertices as u64, 0)?;
        let mut list = Edges::default();
        for (u, v) in edges {
            if u.max(v) as usize >= vertices {
                let cause = format!("edge ({u}, {v}) is out of range for {vertices} vertices");
                return Err(Error::new(ErrorKind::Malformed, cause));
            }
            list.push(u, v)?;
        }
        list.into_graph(vertices, Names::Numbered)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.instance.set_count()
    }

    /// The number of distinct edges between different vertices, or the number of hyperedges.
    pub fn edge_count(&self) -> usize {
        if self.instance.is_graph() {
            (self.instance.entries() - self.vertex_count()) / 2
        } else {
            self.instance.element_count()
        }
    }

    /// The name of a vertex in the input. Where the input has no names, it is `vertex + 1`.
    ///
    /// # Panics
    /// If the vertex is out of range.
    pub fn name(&self, vertex: u32) -> Cow<'_, [u8]> {
        assert!((vertex as usize) < self.vertex_count(), "vertex {vertex} is out of range");
        self.names.get(vertex)
    }
}

impl Edges {
    pub fn into_graph(self, vertices: usize, names: Names) -> Result<Graph, Error> {
        let table = Table::closed_neighbourhoods(vertices, self.into_list())?;
        Ok(Graph::new(Instance::from_neighbourhoods(table), names))
    }
}
