//! A threshold turns distances or scores into the pairs of a graph. The graph keeps them, so another threshold
//! can be applied to it later.

use std::sync::Arc;
use std::time::Duration;

use super::distances::{Distances, Links, Paths, Source, check_pairs, check_room};
use super::edges::Edges;
use super::graph::{Graph, Kind};
use super::map::Map;
use super::names::Side;
use super::radius::{Radius, Threshold};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::{Meter, Stop};
use crate::base::setting::Setting;
use crate::cover::{Instance, Table};

/// The vertices from which the number of pairs is estimated, so that a refusal comes soon.
const SAMPLES: usize = 100;
/// So many pairs are found whatever the limits. That takes a moment, and a small problem is then always whole.
const FREE_PAIRS: usize = 2_000_000;
const WORK_PER_PAIR: u64 = 20;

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
    /// It has names, and can get costs and weights, but has no pairs until it is [linked](Self::link). Only a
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

    /// Gives it the pairs that `threshold` admits. If `effort` ends first, it has the threshold but not the pairs,
    /// and the result is false.
    pub(crate) fn link(
        &mut self,
        threshold: Threshold,
        effort: &mut Effort,
    ) -> Result<bool, Error> {
        let Some(earlier) = &self.distances else { return Ok(true) };
        let distances = Arc::new(earlier.source.clone().under(threshold)?);
        self.distances = Some(Arc::clone(&distances));
        let Some(instance) = self.pairs(&distances, effort)? else { return Ok(false) };
        self.instance = instance.with_costs_of(&self.instance);
        self.stopgap = None;
        Ok(true)
    }

    fn pairs(&self, distances: &Distances, effort: &mut Effort) -> Result<Option<Instance>, Error> {
        let table = match (&distances.source, distances.threshold) {
            (Source::Map(map), _) => on_map(map, effort)?,
            (Source::Lengths(links), Threshold::Radius(radius)) => {
                along_paths(self, links, radius, effort)?
            }
            (Source::Lengths(links) | Source::Entries(links), threshold) => {
                Some(self.as_table(links.admitted(threshold)?)?)
            }
        };
        Ok(table.and_then(|table| match self.kind {
            Kind::Undirected => Some(Instance::from_neighbourhoods(table)),
            _ if table.entries() < FREE_PAIRS => {
                Some(Instance::from_sets(table, self.element_count()))
            }
            _ => Instance::from_sets_in_time(table, self.element_count(), &mut effort.meter),
        }))
    }

    /// The elements of each set.
    fn as_table(&self, edges: Edges) -> Result<Table, Error> {
        let count = self.vertex_count();
        let loops = if self.kind == Kind::Directed { count as u32 } else { 0 };
        match self.kind {
            Kind::Undirected => Table::closed_neighbourhoods(count, edges.into_list()),
            _ => Table::from_pairs(
                count,
                edges.as_slice().iter().copied().chain((0..loops).map(|vertex| [vertex; 2])),
            ),
        }
    }
}

/// The time that finding the pairs may take.
pub(crate) struct Effort {
    meter: Meter,
    pairs: usize,
}

impl Effort {
    pub fn new(time_limit: Option<Duration>, stop: Stop) -> Self {
        Self { meter: Meter::new(None, time_limit, stop), pairs: 0 }
    }

    pub fn unlimited() -> Self {
        Self::new(None, Stop::new())
    }

    /// Counts pairs that were found, and tells whether the work may go on.
    fn allows(&mut self, pairs: usize) -> bool {
        self.pairs += pairs;
        self.pairs < FREE_PAIRS || self.meter.spend(WORK_PER_PAIR * pairs as u64)
    }
}

/// Fails soon if the rows of `count` sets will be too large. `row` gives the size of one.
fn estimate(
    count: usize,
    radius: Radius,
    effort: &mut Effort,
    mut row: impl FnMut(u32) -> usize,
) -> Result<(), Error> {
    let step = count.div_ceil(SAMPLES).max(1);
    let (mut sum, mut largest) = (0, 0);
    let mut estimate = 0;
    for set in (0..count as u32).step_by(step) {
        let size = row(set);
        (sum, largest) = (sum + size, size.max(largest));
        // The largest row may be that of a lone hub, and so stands only for itself.
        estimate = (sum - largest) * step + largest;
        check_pairs(estimate / 2, radius)?;
        if !effort.allows(size) {
            return Ok(());
        }
    }
    check_room(estimate)
}

/// For each site, the places that it reaches.
fn on_map(map: &Map, effort: &mut Effort) -> Result<Option<Table>, Error> {
    let (finder, sites) = (map.finder(&map.places), map.sites());
    let near = |site: u32| finder.near(sites[site as usize]);
    estimate(sites.len(), map.radius, effort, |site| near(site).count())?;
    let order: Vec<u32> = if map.sites.is_none() {
        finder.in_order().collect()
    } else {
        (0..sites.len() as u32).collect()
    };
    let mut found = Table::with_capacity(sites.len(), 0);
    let mut rows = vec![0; sites.len()];
    for (row, &site) in (0..).zip(&order) {
        found.push_row(near(site));
        rows[site as usize] = row;
        check_pairs(found.entries(), map.radius)?;
        if !effort.allows(found.row(row).len()) {
            return Ok(None);
        }
    }
    let mut table = Table::with_capacity(sites.len(), found.entries());
    for place in 0..rows.len() {
        found.prefetch_ahead(&rows, place);
        table.push_row(found.row(rows[place]).iter().copied());
        if table.entries() > FREE_PAIRS && !effort.allows(found.row(rows[place]).len()) {
            return Ok(None);
        }
    }
    Ok(Some(table))
}

/// For each vertex, those that a path of at most `radius` leads to. Unless the graph is directed, `links` hold each
/// edge both ways.
fn along_paths(
    graph: &Graph,
    links: &Links,
    radius: Radius,
    effort: &mut Effort,
) -> Result<Option<Table>, Error> {
    let count = graph.vertex_count();
    let is_directed = graph.kind == Kind::Directed;
    let mut paths = Paths::new(count);
    estimate(count, radius, effort, |vertex| {
        paths.search(links, &[vertex], |length| radius.admits(length)).len()
    })?;
    // Each pair is decided from its first end, as rounding may differ from the other.
    let mut later = Table::with_capacity(count, 0);
    for vertex in 0..count as u32 {
        let reached = paths.search(links, &[vertex], |length| radius.admits(length));
        later.push_row(
            reached.iter().map(|&(other, _)| other).filter(|&other| is_directed || other > vertex),
        );
        check_pairs(later.entries() << usize::from(!is_directed), radius)?;
        if !effort.allows(reached.len()) {
            return Ok(None);
        }
    }
    if is_directed {
        return Ok(Some(later));
    }
    let is_small = later.entries() < FREE_PAIRS;
    let Some(earlier) = later.transposed_while(count, |pairs| is_small || effort.allows(pairs))
    else {
        return Ok(None);
    };
    let mut table = Table::with_capacity(count, 2 * later.entries() + count);
    for vertex in 0..count as u32 {
        table.push_row(
            earlier.row(vertex).iter().chain([&vertex]).chain(later.row(vertex)).copied(),
        );
        if !(is_small || effort.allows(later.row(vertex).len())) {
            return Ok(None);
        }
    }
    Ok(Some(table))
}
