//! A threshold turns distances or scores into the pairs of a graph. The graph keeps them, so another threshold
//! can be applied to it later.

use std::borrow::Cow;
use std::sync::Arc;

use super::distances::{Distances, Links, Paths, Source, check_pairs, check_room, too_many_pairs};
use super::edges::Edges;
use super::graph::{Graph, Kind};
use super::map::Map;
use super::names::Side;
use super::pairs::{MOST_PAIRS, Purpose};
use super::radius::{Radius, Threshold};
use super::streets::Streets;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::meter::{Meter, Stop};
use crate::base::setting::Setting;
use crate::cover::{Instance, Table};

const WORK_PER_PAIR: u64 = 20;
const WORK_PER_PATH: u64 = 60;

impl Source {
    /// Fails if the unit of the threshold does not go with it.
    pub(crate) fn under(self, threshold: Threshold) -> Result<Distances, Error> {
        let source = match (self, threshold) {
            (Self::Map(map), Threshold::Radius(radius)) => Self::Map(map.with_radius(radius)?),
            _ if threshold.has_unit() => {
                let cause = message!(
                    "the distances of this input have no known unit, so give {} as a bare number in theirs",
                    Setting::Radius
                );
                return Err(Error::unsupported(cause));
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

    /// The same graph, not yet linked, with other distances. `sets` are its present ones and perhaps more, which cost
    /// nothing where costs differ.
    pub(crate) fn with_source(
        &self,
        kind: Kind,
        sets: Side,
        source: Source,
    ) -> Result<Self, Error> {
        let count = sets.count;
        let names = if self.is_hypergraph() { &self.edge_names } else { &self.names };
        let elements = (kind == Kind::Hyper)
            .then(|| Side { count: self.element_count(), names: names.clone() });
        let Self { instance, names, edge_names, distances, .. } =
            Self::unlinked(kind, sets, elements, source, Threshold::Radius(Radius::OPEN))?;
        let further = std::iter::repeat(usize::from(self.instance.is_unit()));
        let costs =
            self.instance.sets().map(|set| self.instance.cost(set)).chain(further).take(count);
        Ok(Self {
            instance: instance.with_costs(costs),
            kind,
            names,
            edge_names,
            distances,
            unstored: None,
            ..self.clone()
        })
    }

    /// Applies `threshold`. The pairs are stored unless there are many.
    pub(crate) fn link(&mut self, threshold: Threshold) -> Result<(), Error> {
        let Some(earlier) = &self.distances else { return Ok(()) };
        let distances = Arc::new(earlier.source.clone().under(threshold)?);
        self.distances = Some(Arc::clone(&distances));
        self.unstored = self.estimate_if_many(Purpose::Method);
        let instance = match self.unstored {
            Some(_) => self.with_one_set_each(&distances),
            None => self
                .pairs(&distances, &mut Meter::new(None, None, Stop::new()))?
                .expect("nothing stops it"),
        };
        self.instance = instance.with_costs_of(&self.instance);
        Ok(())
    }

    fn with_one_set_each(&self, distances: &Distances) -> Instance {
        let mut sets: Vec<Option<u32>> = vec![None; self.element_count()];
        match &distances.source {
            _ if !self.is_hypergraph() => {
                sets = (0..self.vertex_count() as u32).map(Some).collect()
            }
            Source::Map(map) => {
                let finder = map.finder(map.sites());
                sets = map.places.iter().map(|&place| finder.near(place).next()).collect();
            }
            Source::Streets(streets) => {
                let all: Vec<u32> = (0..self.vertex_count() as u32).collect();
                let (reached, _) = streets
                    .search(&mut Paths::new(0), &all, |length| distances.threshold.admits(length));
                reached.into_iter().for_each(|(place, _)| sets[place as usize] = Some(0));
            }
            Source::Lengths(links) | Source::Entries(links) => {
                for set in 0..self.vertex_count() as u32 {
                    let admitted = links
                        .of(set)
                        .iter()
                        .filter(|(_, value)| distances.threshold.admits(*value));
                    admitted.for_each(|&(element, _)| sets[element as usize] = Some(set));
                }
            }
        }
        let mut table = Table::with_capacity(sets.len(), sets.len());
        sets.into_iter().for_each(|set| table.push_row(set));
        Instance::from_elements(table, self.vertex_count())
    }

    /// Fails soon if its pairs are too many to be stored.
    pub(crate) fn check_pair_count(&self) -> Result<(), Error> {
        let (Some(estimate), Some(radius)) = (self.unstored, self.radius()) else { return Ok(()) };
        // On a map, counting is quick.
        let is_too_large = match self.is_on_map() {
            true => {
                2 * estimate.pairs > MOST_PAIRS
                    && self.count_pairs(MOST_PAIRS, &Stop::new()).is_none()
            }
            false => {
                self.estimate_if_many(Purpose::Refusal).is_some_and(|own| own.least > MOST_PAIRS)
            }
        };
        if is_too_large { Err(too_many_pairs(radius)) } else { check_room(estimate.pairs) }
    }

    /// The same graph with its pairs stored. `None` if the run ends first.
    pub(crate) fn with_pairs(&self, meter: &mut Meter) -> Result<Option<Cow<'_, Self>>, Error> {
        let (Some(distances), false) = (&self.distances, self.has_pairs()) else {
            return Ok(Some(Cow::Borrowed(self)));
        };
        self.check_pair_count()?;
        let stored = |instance: Instance| Self {
            instance: instance.with_costs_of(&self.instance),
            unstored: None,
            ..self.clone()
        };
        Ok(self.pairs(distances, meter)?.map(stored).map(Cow::Owned))
    }

    /// The same, however long that takes.
    pub(crate) fn stored(&self) -> Result<Cow<'_, Self>, Error> {
        Ok(self.with_pairs(&mut Meter::new(None, None, Stop::new()))?.expect("nothing stops it"))
    }

    fn pairs(&self, distances: &Distances, meter: &mut Meter) -> Result<Option<Instance>, Error> {
        let table = match (&distances.source, distances.threshold) {
            (Source::Map(map), _) => on_map(map, meter)?,
            (Source::Lengths(links), Threshold::Radius(radius)) => {
                along_paths(self, links, radius, meter)?
            }
            (Source::Streets(streets), threshold) => {
                along_streets(self, streets, threshold, meter)?
                    .map(|pairs| self.as_table(pairs))
                    .transpose()?
            }
            (Source::Lengths(links) | Source::Entries(links), threshold) => {
                Some(self.as_table(links.admitted(threshold)?)?)
            }
        };
        Ok(table.and_then(|table| match self.kind {
            Kind::Undirected => Some(Instance::from_neighbourhoods(table)),
            _ => Instance::from_sets_in_time(table, self.element_count(), meter),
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

/// For each site, the places that it reaches.
fn on_map(map: &Map, meter: &mut Meter) -> Result<Option<Table>, Error> {
    let (finder, sites) = (map.finder(&map.places), map.sites());
    let near = |site: u32| finder.near(sites[site as usize]);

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
        if !meter.spend(WORK_PER_PAIR * found.row(row).len() as u64) {
            return Ok(None);
        }
    }
    let mut table = Table::with_capacity(sites.len(), found.entries());
    for place in 0..rows.len() {
        found.prefetch_ahead(&rows, place);
        table.push_row(found.row(rows[place]).iter().copied());
        if !meter.spend(found.row(rows[place]).len() as u64) {
            return Ok(None);
        }
    }
    Ok(Some(table))
}

/// The pairs of a site and a place that it reaches.
fn along_streets(
    graph: &Graph,
    streets: &Streets,
    threshold: Threshold,
    meter: &mut Meter,
) -> Result<Option<Edges>, Error> {
    let mut paths = Paths::new(0);
    let mut pairs = Edges::default();
    for site in 0..graph.vertex_count() as u32 {
        let (reached, visits) =
            streets.search(&mut paths, &[site], |length| threshold.admits(length));
        reached.into_iter().try_for_each(|(place, _)| pairs.push(site, place))?;
        graph.radius().map_or(Ok(()), |radius| check_pairs(pairs.as_slice().len(), radius))?;
        if !meter.spend(WORK_PER_PATH * visits as u64) {
            return Ok(None);
        }
    }
    Ok(Some(pairs))
}

/// For each vertex, those that a path of at most `radius` leads to. Unless the graph is directed, `links` hold each
/// edge both ways.
fn along_paths(
    graph: &Graph,
    links: &Links,
    radius: Radius,
    meter: &mut Meter,
) -> Result<Option<Table>, Error> {
    let count = graph.vertex_count();
    let is_directed = graph.kind == Kind::Directed;
    let mut paths = Paths::new(count);

    // Each pair is decided from its first end, as rounding may differ from the other.
    let mut later = Table::with_capacity(count, 0);
    for vertex in 0..count as u32 {
        let reached = paths.search(links, &[vertex], |length| radius.admits(length));
        later.push_row(
            reached.iter().map(|&(other, _)| other).filter(|&other| is_directed || other > vertex),
        );
        check_pairs(later.entries() << usize::from(!is_directed), radius)?;
        if !meter.spend(WORK_PER_PATH * reached.len() as u64) {
            return Ok(None);
        }
    }
    if is_directed {
        return Ok(Some(later));
    }

    let Some(earlier) = later.transposed_while(count, |pairs| meter.spend(4 * pairs as u64)) else {
        return Ok(None);
    };
    let mut table = Table::with_capacity(count, 2 * later.entries() + count);
    for vertex in 0..count as u32 {
        table.push_row(
            earlier.row(vertex).iter().chain([&vertex]).chain(later.row(vertex)).copied(),
        );
        if !meter.spend(2 * later.row(vertex).len() as u64) {
            return Ok(None);
        }
    }
    Ok(Some(table))
}
