//! Graphs from arrays. Elements that no set holds are kept, as the question may not need them.

use std::mem::replace;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::model::Model;
use super::{check_memory, to_vec, waiting};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::prefetch;
use crate::cover::{Instance, Table};
use crate::model::distances::{Distances, Links, Source};
use crate::model::edges::check_size;
use crate::model::graph::{Graph, Kind};
use crate::model::names::{Names, Side};
use crate::model::places::Places;
use crate::model::radius::Threshold;

fn check_counts(rows: usize, columns: usize, entries: usize) -> PyResult<()> {
    check_size(rows.max(columns) as u64, entries as u64)?;
    check_memory(rows + columns, entries, 1)
}

fn out_of_range() -> PyErr {
    PyValueError::new_err("an index is out of range")
}

/// A matrix in compressed rows. `rows_are` is "sets", "elements" or "vertices". Unless `directed` is true,
/// an adjacency matrix has to be symmetric.
#[pyfunction]
pub fn from_compressed(
    py: Python,
    rows_are: String,
    columns: usize,
    offsets: PyBuffer<u32>,
    indices: PyBuffer<u32>,
    directed: bool,
) -> PyResult<Model> {
    let rows = offsets.item_count().saturating_sub(1);
    check_counts(rows, columns, indices.item_count())?;
    let (offsets, indices) = (to_vec(py, &offsets)?, to_vec(py, &indices)?);
    waiting::for_graph(py, move || {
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
            "elements" => Instance::from_elements(Table::from_unsorted(offsets, indices), columns),
            _ => return adjacency(offsets, indices, directed).map(Model::from),
        };
        Ok(Graph::new(instance, Names::Numbered).into())
    })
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
        Err(PyValueError::new_err(
            "the matrix is not symmetric; pass `directed(true)` if a row points to its columns, or `directed(false)` if each entry is an edge",
        ))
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

/// The edges of a graph, or with `elements` the pairs of a set and an element. Each has a value if there is a
/// radius or a least score. Values that `are_lengths` add up along paths.
#[pyfunction]
#[allow(clippy::too_many_arguments)]
pub fn from_pairs(
    py: Python,
    count: usize,
    elements: Option<usize>,
    pairs: PyBuffer<u32>,
    directed: bool,
    values: Option<PyBuffer<f64>>,
    radius: Option<&str>,
    at_least: Option<f64>,
    are_lengths: bool,
) -> PyResult<Model> {
    let columns = elements.unwrap_or(count);
    check_counts(count, columns, pairs.item_count() >> usize::from(elements.is_some()))?;
    let (ends, values) =
        (to_vec(py, &pairs)?, values.map(|values| to_vec(py, &values)).transpose()?);
    let threshold = radius
        .map(str::parse)
        .transpose()?
        .map(Threshold::Radius)
        .or(at_least.map(Threshold::AtLeast));
    if ends
        .as_chunks::<2>()
        .0
        .iter()
        .any(|&[from, to]| from as usize >= count || to as usize >= columns)
    {
        return Err(out_of_range());
    }
    let build = move |pairs: &[[u32; 2]]| match (threshold.zip(values), elements) {
        (None, Some(_)) => Table::from_pairs(count, pairs.iter().copied())
            .map(|table| Graph::new(Instance::from_sets(table, columns), Names::Numbered)),
        (None, None) => graph_of(count, pairs, directed),
        (Some((Threshold::Radius(radius), _)), _) if radius.unit.is_some() => Err(Error::new(
            ErrorKind::Unsupported,
            "these distances have no known unit, so give `radius` as a number in theirs",
        )),
        (Some((threshold, values)), _) => {
            let all = pairs.iter().copied().zip(values.iter().copied());
            let back = all
                .clone()
                .filter(|_| !directed && elements.is_none())
                .map(|([from, to], value)| ([to, from], value));
            let links = Links::new(count, all.chain(back));
            match threshold {
                _ if elements.is_some() => {
                    Graph::from_entries(links, [count, columns].map(Side::numbered), threshold)
                }
                Threshold::Radius(radius) if are_lengths => {
                    Graph::from_lengths(links, Names::Numbered, radius, directed)
                }
                _ => Ok(graph_of(count, links.admitted(threshold)?.as_slice(), directed)?
                    .with_distances(Distances { threshold, source: Source::Entries(links) })),
            }
        }
    };
    waiting::for_graph(py, move || Ok(build(ends.as_chunks().0)?.into()))
}

fn graph_of(count: usize, pairs: &[[u32; 2]], directed: bool) -> Result<Graph, Error> {
    let pairs = pairs.iter().map(|&pair| pair.into());
    if directed { Graph::from_arcs(count, pairs) } else { Graph::from_edges(count, pairs) }
}

#[pyfunction]
pub fn from_places(
    py: Python,
    places: PyBuffer<f64>,
    sites: Option<PyBuffer<f64>>,
    is_sphere: bool,
    radius: &str,
) -> PyResult<Model> {
    let located = |buffer: &PyBuffer<f64>| -> PyResult<Places> {
        check_memory(buffer.item_count(), 0, 1)?;
        let numbers = to_vec(py, buffer)?;
        let points = numbers.as_chunks::<2>().0.iter().map(|&point| point.into());
        Ok(if is_sphere { Places::on_sphere(points) } else { Places::in_plane(points) }?)
    };
    let (places, sites, radius) =
        (located(&places)?, sites.as_ref().map(located).transpose()?, radius.parse()?);
    waiting::for_graph(py, move || Ok(Graph::with_all_places(places, sites, radius)?.into()))
}
