//! The inputs that are in memory, as the package's `_recipe.py` describes them.

use std::mem::replace;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::{check_memory, to_vec};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::prefetch;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::cover::{Instance, Table};
use crate::io::parsed::{Content, Network, PairValues, Pairs, ValueLayout};
use crate::model::edges::{Edges, check_size};
use crate::model::geography::{NOWHERE, Surface};
use crate::model::graph::{Graph, Kind};
use crate::model::hypergraph::labels;
use crate::model::names::{Names, Side};
use crate::model::places::{Places, check_point};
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
    directed: bool,
}

impl Compressed {
    pub fn size(&self) -> usize {
        self.columns.saturating_add(self.offsets.item_count() + self.indices.item_count())
    }

    /// Copies the arrays. What it returns needs no GIL.
    pub fn load(self, py: Python) -> PyResult<impl FnOnce() -> PyResult<Graph> + use<>> {
        let Self { rows_are, columns, offsets, indices, directed } = self;
        let rows = offsets.item_count().saturating_sub(1);
        check_counts(rows, columns, indices.item_count())?;
        let (offsets, indices) = (to_vec(py, &offsets)?, to_vec(py, &indices)?);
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
                "sets" => Instance::from_sets(Table::from_unsorted(offsets, indices), columns),
                "elements" => {
                    Instance::from_elements(Table::from_unsorted(offsets, indices), columns)
                }
                _ => return adjacency(offsets, indices, directed),
            };
            Ok(Graph::new(instance, Names::Numbered))
        })
    }
}

fn adjacency(mut offsets: Vec<u32>, indices: Vec<u32>, directed: bool) -> PyResult<Graph> {
    let (count, mut start) = (offsets.len() - 1, 0);
    let mut closed = Vec::with_capacity(indices.len() + count);
    for (vertex, end) in (0..).zip(&mut offsets[1..]) {
        let row = &indices[start..*end as usize];
        let (below, above) = row.split_at(row.partition_point(|&near| near < vertex));
        [below, &[vertex], above].into_iter().for_each(|part| closed.extend_from_slice(part));
        (start, *end) = (*end as usize, closed.len() as u32);
    }
    drop(indices);
    let table = Table::from_unsorted(offsets, closed);
    if directed {
        let mut graph = Graph::new(Instance::from_sets(table, count), Names::Numbered);
        graph.kind = Kind::Directed;
        Ok(graph)
    } else if is_symmetric(&table) {
        Ok(Graph::new(Instance::from_neighbourhoods(table), Names::Numbered))
    } else {
        let [yes, no] = [true, false].map(|is_on| Setting::Directed.to(is_on));
        let cause = message!(
            "the matrix is not symmetric; pass {} if a row points to its columns, or {} if each entry is an edge",
            yes,
            no
        );
        Err(Error::new(ErrorKind::Ambiguous, cause).into())
    }
}

/// Row v must hold v. The entries from the diagonal on, taken row by row, then have to meet those of
/// each row up to its diagonal in ascending order. That needs half the cache misses of a transposition,
/// and in a block they overlap.
fn is_symmetric(table: &Table) -> bool {
    const BLOCK: usize = 512;
    let (items, mut block) = (table.items(), Vec::with_capacity(BLOCK));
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
    count: usize,
    elements: Option<usize>,
    pairs: PyBuffer<u32>,
    directed: bool,
    values: Option<PyBuffer<f64>>,
    /// "edges", "rows", "entries" or "matrix".
    layout: String,
}

impl PairList {
    pub fn size(&self) -> usize {
        self.count
            .saturating_add(self.elements.unwrap_or(0))
            .saturating_add(self.pairs.item_count() / 2)
    }

    pub fn load(self, py: Python) -> PyResult<Content> {
        let Self { count, elements, pairs, directed, values, layout } = self;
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
            "rows" => ValueLayout::Rows { are_edges: false },
            "matrix" => ValueLayout::Matrix(None),
            _ => ValueLayout::Entries,
        };
        let values = numbers.map(|numbers| PairValues { numbers, layout, title: None });
        let is_one_way = directed.then(|| vec![true; ends.len()]);
        let mut edges = Edges::from(ends);
        let sets = Side::numbered(count);
        Ok(match elements.map(Side::numbered) {
            None => Content::Network(Network { vertices: sets, edges, is_one_way, values }),
            Some(elements) => {
                edges.reverse_each();
                Content::Pairs(Pairs { sets, elements, pairs: edges, values })
            }
        })
    }
}

#[derive(FromPyObject)]
pub struct Points {
    /// A position that is not known is NaN.
    points: PyBuffer<f64>,
    is_sphere: bool,
    epsg: Option<u32>,
    names: Option<Vec<String>>,
}

impl Points {
    pub fn size(&self) -> usize {
        self.points.item_count()
    }

    pub fn load(self, py: Python) -> PyResult<Places> {
        check_memory(self.points.item_count(), 0, 1)?;
        let mut points = to_vec(py, &self.points)?.as_chunks::<2>().0.to_vec();
        for point in &mut points {
            match point.iter().any(|part| part.is_nan()) {
                true => *point = NOWHERE,
                false => check_point(*point, self.is_sphere)?,
            }
        }
        let mut places = Places::at(
            points,
            if self.is_sphere { Surface::Sphere } else { Surface::Plane(self.epsg) },
        );
        if let Some(names) = self.names {
            places.names = labels(names, places.points.len())?;
        }
        Ok(places)
    }
}

/// Pairs with a distance each: of a site and a place, or with `nodes` the arcs of streets.
#[derive(FromPyObject)]
pub struct Trips {
    pairs: PyBuffer<u32>,
    distances: PyBuffer<f64>,
    nodes: Option<Points>,
    title: Option<String>,
}

impl Trips {
    /// Also returns the title of the distances.
    pub fn load(self, py: Python) -> PyResult<(Travel, Option<String>)> {
        check_memory(0, self.distances.item_count(), 1)?;
        let pairs = to_vec(py, &self.pairs)?;
        let trips =
            pairs.as_chunks::<2>().0.iter().copied().zip(to_vec(py, &self.distances)?).collect();
        let travel = match self.nodes {
            Some(nodes) => {
                Travel::Streets(Box::new(StreetNetwork { nodes: nodes.load(py)?, arcs: trips }))
            }
            None => Travel::Table(trips),
        };
        Ok((travel, self.title))
    }
}
