//! Distances that are no straight lines: those of a table, or along streets. The places are read as if for the least
//! radius, and then get these.

use super::doubts::{Clashes, Doubt};
use super::side_inputs::{SideInput, SideInputs};
use super::{Problem, distances, network};
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::geometry::source::Source;
use crate::io::formats;
use crate::io::parse;
use crate::io::parsed::{Content, Directions, EdgeList, Parsed};
use crate::model::distances::entries;
use crate::model::geography::{NOWHERE, is_known};
use crate::model::graph::{Graph, Kind};
use crate::model::places::Places;
use crate::model::radius::{Radius, ValueKind};

/// Two ends, such as a site and a place, and their distance.
pub(crate) type Trip = ([u32; 2], f64);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TripDirection {
    FromSites,
    TowardsSites,
}

impl TripDirection {
    pub fn setting(self) -> Setting {
        if self == Self::FromSites { Setting::FromSites } else { Setting::TowardsSites }
    }
}

pub(crate) struct StreetNetwork {
    pub nodes: Places,
    /// Each leads one way.
    pub arcs: Vec<Trip>,
}

pub(crate) enum Travel {
    Table(Vec<Trip>),
    Streets(Box<StreetNetwork>),
}

pub(super) fn setting_of(input: Input) -> Setting {
    if input == Input::Network { Setting::Network } else { Setting::Distances }
}

impl Travel {
    pub fn input(&self) -> Input {
        if matches!(self, Self::Streets(_)) { Input::Network } else { Input::Distances }
    }

    /// Fails for an end that is out of range, and for a distance that is negative. One that is not finite is out of reach.
    fn check(&mut self, graph: &Graph) -> Result<(), Error> {
        let (trips, counts) = match self {
            Self::Table(trips) => (trips, [graph.vertex_count(), graph.element_count()]),
            Self::Streets(network) => (&mut network.arcs, [network.nodes.points.len(); 2]),
        };
        for ([from, to], distance) in &mut *trips {
            // This turns a negative zero into zero.
            *distance += 0.0;
            if *from as usize >= counts[0] || *to as usize >= counts[1] {
                let cause = message!(
                    "the pair ({}, {}) is out of range for {} by {}",
                    *from,
                    *to,
                    counts[0],
                    counts[1]
                );
                return Err(Error::new(ErrorKind::Malformed, cause));
            } else if *distance < 0.0 {
                return Err(Error::new(
                    ErrorKind::Malformed,
                    format!("the distance {distance} is negative"),
                ));
            }
        }
        trips.retain(|(_, distance)| distance.is_finite());
        Ok(())
    }
}

/// Of the trips between the same two ends, only the shortest stays.
fn keep_shortest(trips: &mut Vec<Trip>) {
    trips.sort_unstable_by_key(|&(ends, distance)| (ends, distance.to_bits()));
    trips.dedup_by_key(|&mut (ends, _)| ends);
}

/// For trips that are sorted, with one for each pair.
fn are_symmetric(trips: &[Trip]) -> bool {
    let distance_of = |ends: [u32; 2]| {
        trips.binary_search_by_key(&ends, |&(own, _)| own).ok().map(|at| trips[at].1)
    };
    trips.iter().all(|&([from, to], distance)| distance_of([to, from]) == Some(distance))
}

/// Gives `problem` the title of the distances, and the doubts about them.
pub(super) fn read(
    mut side: SideInput,
    sides: &mut SideInputs,
    problem: &mut Problem,
    direction: Option<TripDirection>,
) -> Result<Travel, Error> {
    let Problem { graph, doubts, .. } = problem;
    let input = side.input;
    side.settings.measure = Some(ValueKind::Distance);
    if input == Input::Network {
        side.settings.is_directed = Some(true);
        let (travel, title) =
            sides.scan(side, |data, context| street_network(parse::main_input(data, context)?))?;
        graph.titles.distance = title;
        return Ok(travel);
    }
    let known = [&graph.set_side(), &graph.element_side()];
    let trips = sides.scan(side, |data, context| {
        let table = formats::distances::read(data, known, context)?;
        graph.titles.distance = table.pairs.values.as_ref().and_then(|values| values.title.clone());
        distances::resolve(table, known, !graph.is_hypergraph(), direction, context.findings)
    })?;
    let clashes =
        Clashes::of(graph.vertex_count(), trips.iter().copied(), false, ValueKind::Distance);
    doubts.push(Doubt::Repeats { clashes: clashes.repeats.into(), input });
    doubts.extend(Doubt::of_sentinel(trips.iter().map(|&(_, distance)| distance), input));
    Ok(Travel::Table(trips))
}

/// Also returns the title of the lengths.
fn street_network(parsed: Parsed) -> Result<(Travel, Option<String>), Error> {
    let (
        Content::Network(EdgeList { vertices, edges, directions, values: Some(values) }),
        Some(nodes),
    ) = (parsed.content, parsed.nodes)
    else {
        let cause = message!(
            "{} needs GraphML or GML whose nodes have x and y, or lat and lon, as OSMnx saves it",
            Setting::Network
        );
        return Err(Error::unsupported(cause));
    };
    let mut arcs = Vec::new();
    arcs.try_reserve(edges.as_slice().len())?;
    for (edge, (&[from, to], &length)) in edges.as_slice().iter().zip(&values.numbers).enumerate() {
        if length.is_nan() && from != to {
            let [from, to] = [from, to].map(|end| Name::quoted(vertices.names.get(end)));
            let title = Name::quoted(values.title.as_deref().unwrap_or("length"));
            return Err(Error::new(
                ErrorKind::Malformed,
                message!("the edge between {} and {} has no {}", from, to, title),
            ));
        }
        arcs.push(([from, to], length));
        if !matches!(&directions, Directions::Followed(is_one_way) if is_one_way[edge]) {
            arcs.push(([to, from], length));
        }
    }
    Ok((
        Travel::Streets(Box::new(StreetNetwork {
            nodes: Places { names: vertices.names, ..nodes },
            arcs,
        })),
        values.title,
    ))
}

impl Problem {
    /// The graph is then no longer linked.
    pub(super) fn take_distances_from(
        &mut self,
        mut travel: Travel,
        snap: Option<Radius>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        let graph = &self.graph;
        travel.check(graph)?;
        let mut geography =
            graph.geography.clone().expect("the builder has seen that there are places");
        let (source, is_symmetric) = match travel {
            Travel::Table(mut trips) => {
                keep_shortest(&mut trips);
                if graph.is_hypergraph() && !geography.sites.iter().all(is_known) {
                    let of_place =
                        |site: u32| geography.place(graph.find_element(graph.name(site))?);
                    let position = |site: u32| {
                        geography.site(site).or_else(|| of_place(site)).unwrap_or(NOWHERE)
                    };
                    geography.sites = (0..graph.vertex_count() as u32).map(position).collect();
                }
                let kind = if graph.is_hypergraph() { Kind::Hyper } else { Kind::Directed };
                (entries(kind, graph.vertex_count(), trips.iter().copied()), are_symmetric(&trips))
            }
            Travel::Streets(mut network) => {
                if self.is_towards_sites {
                    network.arcs.iter_mut().for_each(|(ends, _)| ends.reverse());
                }
                keep_shortest(&mut network.arcs);
                let is_symmetric = are_symmetric(&network.arcs);
                let (streets, with_streets) = network::snap(
                    graph,
                    &geography,
                    *network,
                    snap,
                    &mut self.question,
                    diagnostics,
                )?;
                geography = with_streets;
                (Source::Network(streets.into()), is_symmetric)
            }
        };
        let kind = match (graph.is_hypergraph(), is_symmetric) {
            (true, _) => Kind::Hyper,
            (false, true) => Kind::Undirected,
            (false, false) if self.question.connected => {
                let cause = message!(
                    "{} needs distances that are the same both ways, and these are not",
                    Setting::Connected
                );
                return Err(Error::unsupported(cause));
            }
            (false, false) => Kind::Directed,
        };
        self.graph.replace_source(kind, graph.set_side(), source);
        self.graph.geography = Some(geography);
        Ok(())
    }
}
