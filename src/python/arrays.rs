//! The inputs that are in memory, as the package's `_recipe.py` describes them.

use std::mem::replace;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::{check_memory, to_vec};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::prefetch;
use crate::base::setting::Setting;
use crate::cover::{Csr, Instance};
use crate::io::parsed::{Content, Directions, EdgeList, PairValues, Pairs, ValueLayout};
use crate::io::positions::{Axis, Positions};
use crate::io::shapes::System;
use crate::model::edges::{Edges, check_size};
use crate::model::graph::{Graph, Kind};
use crate::model::names::{Names, Side};
use crate::model::places::Places;
use crate::problem::check_not_full;
use crate::problem::travel::{StreetNetwork, Travel};

fn check_counts(rows: usize, columns: usize, entries: usize) -> PyResult<()> {
    check_size(rows.max(columns) as u64, entries as u64)?;
    check_memory(rows + columns, entries, 1)
}

fn out_of_range() -> PyErr {
    PyValueError::new_err("an index is out of range")
}

/// A matrix in compressed rows. Unless it is `directed`, an adjacency matrix has to be symmetric.
#[derive(FromPyObject)]
pub struct Compressed {
    /// "sets", "elements" or "vertices".
    rows_are: String,
    columns: usize,
    offsets: PyBuffer<u32>,
    indices: PyBuffer<u32>,
    values: Option<PyBuffer<f64>>,
    directed: bool,
}

impl Compressed {
    pub fn size(&self) -> usize {
        self.columns.saturating_add(self.offsets.item_count() + self.indices.item_count())
    }

    /// Copies the arrays. What it returns needs no GIL.
    pub fn load(self, py: Python) -> PyResult<impl FnOnce() -> PyResult<Graph> + use<>> {
        let Self { rows_are, columns, offsets, indices, values, directed } = self;
        let rows = offsets.item_count().saturating_sub(1);
        check_counts(rows, columns, indices.item_count())?;
        if let Some(values) = values {
            check_not_full(&to_vec(py, &values)?, [rows, columns])?;
        }
        let offsets = to_vec(py, &offsets)?;
        let indices = to_vec(py, &indices)?;
        Ok(move || {
            let is_whole = offsets.first() == Some(&0)
                && offsets[rows] as usize == indices.len()
                && offsets.is_sorted();
            let is_beyond =
                indices.iter().copied().max().is_some_and(|largest| largest as usize >= columns);
            if !is_whole || is_beyond || (rows_are == "vertices" && rows != columns) {
                return Err(out_of_range());
            }
            let instance = match &*rows_are {
                "sets" => Instance::from_sets(Csr::from_unsorted(offsets, indices), columns),
                "elements" => {
                    Instance::from_elements(Csr::from_unsorted(offsets, indices), columns)
                }
                _ => return adjacency(offsets, indices, directed),
            };
            Ok(Graph::new(instance, Names::Numbered))
        })
    }
}

fn adjacency(mut offsets: Vec<u32>, indices: Vec<u32>, directed: bool) -> PyResult<Graph> {
    let count = offsets.len() - 1;
    let mut start = 0;
    let mut closed = Vec::with_capacity(indices.len() + count);
    for (vertex, end) in (0..).zip(&mut offsets[1..]) {
        let row = &indices[start..*end as usize];
        let (below, above) = row.split_at(row.partition_point(|&near| near < vertex));
        [below, &[vertex], above].into_iter().for_each(|part| closed.extend_from_slice(part));
        start = *end as usize;
        *end = closed.len() as u32;
    }
    drop(indices);
    let table = Csr::from_unsorted(offsets, closed);
    if directed {
        let mut graph = Graph::new(Instance::from_sets(table, count), Names::Numbered);
        graph.kind = Kind::Directed;
        Ok(graph)
    } else if is_symmetric(&table) {
        Ok(Graph::new(Instance::from_neighbourhoods(table), Names::Numbered))
    } else {
        Err(Error::new(ErrorKind::Ambiguous, "the matrix is not symmetric")
            .offer([Setting::Directed.alone()], "a row points to its columns")
            .offer([Setting::Undirected.alone()], "each entry counts both ways")
            .into())
    }
}

/// Row v must hold v. The entries from the diagonal on, taken row by row, then have to meet those of
/// each row up to its diagonal in ascending order. That needs half the cache misses of a transposition,
/// and in a block they overlap.
fn is_symmetric(table: &Csr) -> bool {
    const BLOCK: usize = 512;
    let items = table.items();
    let mut block = Vec::with_capacity(BLOCK);
    let starts = table.iter().scan(0, |start, row| Some(replace(start, *start + row.len() as u32)));
    let mut unmet: Vec<u32> = starts.collect();
    let mut upper = (0..).zip(table.iter()).flat_map(|(u, row)| {
        row[row.partition_point(|&v| v < u)..].iter().map(move |&v| (u, v as usize))
    });
    loop {
        block.clear();
        block.extend(upper.by_ref().take(BLOCK).inspect(|&(_, v)| prefetch(&unmet, v)));
        for (_, v) in &mut block {
            let place = unmet[*v] as usize;
            unmet[*v] += 1;
            prefetch(items, place);
            *v = place;
        }
        let is_met = block.iter().all(|(u, place)| items.get(*place) == Some(u));
        if !is_met || block.len() < BLOCK {
            return is_met;
        }
    }
}

/// The edges of a graph, or with `elements` the pairs of a set and an element.
#[derive(FromPyObject)]
pub struct PairList {
    sets: usize,
    elements: Option<usize>,
    pairs: PyBuffer<u32>,
    /// `None` if the caller has not said.
    directed: Option<bool>,
    values: Option<PyBuffer<f64>>,
    /// "edges",  "entries" or "matrix".
    layout: String,
}

impl PairList {
    pub fn size(&self) -> usize {
        self.sets
            .saturating_add(self.elements.unwrap_or(0))
            .saturating_add(self.pairs.item_count() / 2)
    }

    pub fn load(self, py: Python) -> PyResult<Content> {
        let Self { sets: count, elements, pairs, directed, values, layout } = self;
        let columns = elements.unwrap_or(count);
        check_counts(count, columns, pairs.item_count() >> usize::from(elements.is_some()))?;
        let ends = to_vec(py, &pairs)?.as_chunks::<2>().0.to_vec();
        let numbers = values.map(|values| to_vec(py, &values)).transpose()?;
        let is_beyond = |&[from, to]: &[u32; 2]| from as usize >= count || to as usize >= columns;
        if ends.iter().any(is_beyond) || numbers.as_ref().is_some_and(|all| all.len() != ends.len())
        {
            return Err(out_of_range());
        }
        let layout = match &*layout {
            "edges" => ValueLayout::Edges,

            "matrix" => ValueLayout::Matrix,
            _ => ValueLayout::Entries,
        };
        let values = numbers.map(|numbers| PairValues { numbers, layout, title: None });
        let directions = match directed {
            Some(true) => Directions::Followed(vec![true; ends.len()]),
            Some(false) => Directions::Ignored,
            None => Directions::Open(vec![true; ends.len()]),
        };
        let mut edges = Edges::from(ends);
        let sets = Side::numbered(count);
        Ok(match elements.map(Side::numbered) {
            None => Content::Network(EdgeList { vertices: sets, edges, directions, values }),
            Some(elements) => {
                edges.reverse_each();
                Content::Pairs(Pairs { sets, elements, pairs: edges, values })
            }
        })
    }
}

#[derive(FromPyObject)]
pub struct Points {
    /// x and y.
    points: PyBuffer<f64>,
    system: String,
}

impl Points {
    /// `None` if none is a position.
    pub fn load(self, py: Python) -> PyResult<Option<Places>> {
        check_memory(self.points.item_count(), 0, 1)?;
        let mut positions = Positions::default();
        positions.system = System::named(&self.system);
        for (node, &[x, y]) in (0..).zip(to_vec(py, &self.points)?.as_chunks().0) {
            positions.set(Axis::X, node, x);
            positions.set(Axis::Y, node, y);
        }
        Ok(positions.finish(self.points.item_count() / 2))
    }
}

/// Pairs with a distance each: of a site and a place, or with `nodes` the arcs of streets.
#[derive(FromPyObject)]
pub struct TripArrays {
    pairs: PyBuffer<u32>,
    distances: PyBuffer<f64>,
    nodes: Option<Points>,
    title: Option<String>,
}

impl TripArrays {
    /// Also returns the title of the distances.
    pub fn load(self, py: Python) -> PyResult<(Travel, Option<String>)> {
        check_memory(0, self.distances.item_count(), 1)?;
        let pairs = to_vec(py, &self.pairs)?;
        let trips =
            pairs.as_chunks::<2>().0.iter().copied().zip(to_vec(py, &self.distances)?).collect();
        let travel = match self.nodes {
            Some(nodes) => {
                let nodes = nodes.load(py)?.ok_or_else(|| {
                    PyValueError::new_err("no node of the network has a position")
                })?;
                Travel::Streets(Box::new(StreetNetwork { nodes, arcs: trips }))
            }
            None => Travel::Table(trips),
        };
        Ok((travel, self.title))
    }
}
