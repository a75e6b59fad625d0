//! What the reader of a graph has collected becomes the graph, with the directions, threshold and costs
//! that the caller has asked for.

use super::context::{Context, Ignored};
use super::values::Values;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::words::shown;
use crate::model::distances::{Distances, Links, Source};
use crate::model::edges::Edges;
use crate::model::graph::Graph;
use crate::model::names::Names;
use crate::model::radius::Threshold;

impl Context<'_> {
    pub fn graph(
        &mut self,
        mut edges: Edges,
        vertices: usize,
        names: Names,
    ) -> Result<Graph, Error> {
        let mut is_one_way =
            vec![self.are_one_way; if self.is_directed { edges.as_slice().len() } else { 0 }];
        self.pointed.iter().for_each(|&(edge, way)| is_one_way[edge as usize] = way);
        if !is_one_way.is_empty() && !is_one_way.contains(&true) {
            self.warn(Diagnostic::assumed(
                "the file declares all its edges undirected, so they point both ways",
            ));
        }
        let mut graph = match self.values.take() {
            Some(values) => self.under_threshold(values, &edges, &is_one_way, vertices, names),
            None => {
                for edge in (0..is_one_way.len()).filter(|&edge| !is_one_way[edge]) {
                    let [from, to] = edges.as_slice()[edge];
                    edges.push(to, from)?;
                }
                self.with_directions(edges, vertices, names)
            }
        }?;
        if let Some(costs) = self.own_costs.take() {
            costs.apply(&mut graph, &mut self.on_warning)?;
        }
        Ok(graph)
    }

    fn with_directions(&self, edges: Edges, vertices: usize, names: Names) -> Result<Graph, Error> {
        if self.is_directed {
            edges.into_digraph(vertices, names)
        } else {
            edges.into_graph(vertices, names)
        }
    }

    fn under_threshold(
        &self,
        mut values: Values,
        edges: &Edges,
        is_one_way: &[bool],
        vertices: usize,
        names: Names,
    ) -> Result<Graph, Error> {
        let (numbers, threshold) = (values.finish(edges.as_slice().len())?, values.threshold);
        let all = edges.as_slice().iter().copied().zip(numbers.iter().copied());
        if let Some((ends, _)) =
            all.clone().find(|([from, to], value)| from != to && value.is_nan())
        {
            let ([from, to], what) = (ends.map(|end| shown(&names.get(end))), threshold.noun());
            return Err(Error::new(
                ErrorKind::Malformed,
                format!("the edge between {from} and {to} has no {what}"),
            ));
        }
        let back = all.clone().enumerate().filter(|&(edge, _)| is_one_way.get(edge) != Some(&true));
        let links = Links::new(
            vertices,
            all.chain(back.map(|(_, ([from, to], value))| ([to, from], value))),
        );
        match threshold {
            Threshold::Radius(radius) if !values.are_entries => {
                Graph::from_lengths(links, names, radius, self.is_directed)
            }
            _ => Ok(self
                .with_directions(links.admitted(threshold)?, vertices, names)?
                .with_distances(Distances { threshold, source: Source::Entries(links) })),
        }
    }

    /// The number after the ends of an edge, in a format that has just one.
    pub fn note_weight(&mut self, edge: u64, text: &[u8], line: u64) {
        match &mut self.values {
            Some(values) => values.note(edge, b"", text, line),
            None => self.ignore(Ignored::Weights),
        }
    }
}
