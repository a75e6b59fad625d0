//! A threshold turns distances or scores into the pairs of a graph. The graph keeps them, so another threshold
//! can be applied to it later.

use super::distances::{Distances, Links, Paths, Source, check_pairs, check_room};
use super::edges::Edges;
use super::graph::{Graph, Kind};
use super::names::{Names, Side};
use super::radius::{Radius, Threshold};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::cover::{Instance, Table};

/// The vertices from which the number of pairs is estimated, so that a refusal comes soon.
const SAMPLES: usize = 100;

impl Source {
    /// Fails if the unit of the threshold does not go with it.
    fn under(self, threshold: Threshold) -> Result<Distances, Error> {
        let source = match (self, threshold) {
            (Self::Map(map), Threshold::Radius(radius)) => Self::Map(map.with_radius(radius)?),
            _ if threshold.has_unit() => {
                let cause = message!(
                    "the distances of this input have no known unit, so give {} as a bare number in theirs",
                    Setting::Radius
                );
                return Err(Error::new(ErrorKind::Unsupported, cause));
            }
            (source, _) => source,
        };
        Ok(Distances { threshold, source })
    }
}

impl Graph {
    /// It has names, and can get costs and weights, but has no pairs until it is [linked](Self::linked). Only a
    /// hypergraph has `elements`.
    pub(crate) fn unlinked(
        kind: Kind,
        sets: Side,
        elements: Option<Side>,
        source: Source,
        threshold: Threshold,
    ) -> Result<Self, Error> {
        let distances = source.under(threshold)?;
        let mut graph = match elements {
            Some(elements) => Edges::default().with_all_elements(elements, sets)?,
            None => Edges::default().into_kind(kind, sets.count, sets.names)?,
        };
        graph.distances = Some(distances.into());
        graph.calls_edges_elements = true;
        Ok(graph)
    }

    /// The same sets and elements, with the pairs that `threshold` admits. A graph without distances stays as it is.
    pub(crate) fn linked(mut self, threshold: Threshold) -> Result<Self, Error> {
        let Some(earlier) = &self.distances else { return Ok(self) };
        let distances = earlier.source.clone().under(threshold)?;
        let (count, element_count) = (self.vertex_count(), self.element_count());
        let as_graph = |edges: Edges| edges.into_kind(self.kind, count, Names::Numbered);
        let instance = match (&distances.source, threshold) {
            (Source::Map(map), _) if self.is_hypergraph() => {
                Instance::from_sets(map.neighbours()?, element_count)
            }
            (Source::Map(map), _) => Instance::from_neighbourhoods(map.neighbours()?),
            (Source::Lengths(links), Threshold::Radius(radius)) => {
                as_graph(along_paths(&self, links, radius)?)?.instance
            }
            (Source::Lengths(links) | Source::Entries(links), _) if self.is_hypergraph() => {
                let pairs = links.admitted(threshold)?;
                Instance::from_sets(
                    Table::from_pairs(count, pairs.as_slice().iter().copied())?,
                    element_count,
                )
            }
            (Source::Lengths(links) | Source::Entries(links), _) => {
                as_graph(links.admitted(threshold)?)?.instance
            }
        };
        self.instance = instance.priced_as(&self.instance, 0..count as u32);
        self.distances = Some(distances.into());
        Ok(self)
    }
}

/// The pairs that a path of at most `radius` joins. Unless the graph is directed, `links` hold each edge both ways.
fn along_paths(graph: &Graph, links: &Links, radius: Radius) -> Result<Edges, Error> {
    let count = graph.vertex_count();
    let is_directed = graph.kind == Kind::Directed;
    let mut paths = Paths::new(count);
    let step = count.div_ceil(SAMPLES).max(1);
    let mut estimate = 0;
    for vertex in (0..count as u32).step_by(step) {
        estimate += paths.search(links, &[vertex], |length| radius.admits(length)).len() * step;
        check_pairs(estimate / 2, radius)?;
    }
    check_room(estimate)?;
    let mut edges = Edges::default();
    for vertex in 0..count as u32 {
        // Each pair is decided from one end, as rounding may differ from the other.
        let reached = paths.search(links, &[vertex], |length| radius.admits(length));
        reached
            .iter()
            .filter(|&&(other, _)| is_directed || other > vertex)
            .try_for_each(|&(other, _)| edges.push(vertex, other))?;
        check_pairs(edges.as_slice().len() << usize::from(!is_directed), radius)?;
    }
    Ok(edges)
}
