//! Distances that are no straight lines: those of a table, or along streets. The places are read as if for the least
//! radius, and then get these.

use std::io::Read;

use super::reader::Reader;
use super::{Problem, network};
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::io::formats::distances::{self, Sides, Trip};
use crate::io::parse;
use crate::io::parsed::{Content, Network, Parsed};
use crate::model::distances::{Links, Source};
use crate::model::geography::{NOWHERE, is_known};
use crate::model::graph::{Graph, Kind};
use crate::model::names::Side;
use crate::model::places::Places;
use crate::model::radius::{Radius, Threshold};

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

/// Of the trips between the same two ends, only the shortest stays. Returns how many others had another length.
fn keep_shortest(trips: &mut Vec<Trip>) -> usize {
    trips.sort_unstable_by_key(|&(ends, distance)| (ends, distance.to_bits()));
    trips.dedup();
    let count = trips.len();
    trips.dedup_by_key(|&mut (ends, _)| ends);
    count - trips.len()
}

/// For trips that are sorted, with one for each pair.
fn are_symmetric(trips: &[Trip]) -> bool {
    let distance_of = |ends: [u32; 2]| {
        trips.binary_search_by_key(&ends, |&(own, _)| own).ok().map(|at| trips[at].1)
    };
    trips.iter().all(|&([from, to], distance)| distance_of([to, from]) == Some(distance))
}

impl Reader<'_> {
    /// Also returns the title of the distances.
    pub(super) fn travel(
        &mut self,
        input: Input,
        graph: &Graph,
        is_towards_sites: bool,
        source: impl Read,
    ) -> Result<(Travel, Option<String>), Error> {
        if input == Input::Network {
            *self = std::mem::take(self).with_threshold(Threshold::Radius(Radius::OPEN)).directed();
            self.settings.is_radius_open = false;
            self.settings.is_network = true;
            return street_network(self.scan(source, parse::main_input)?);
        }
        let places = graph.elements_as_vertices();
        let sides = Sides {
            sites: graph,
            places: &places,
            are_same: !graph.is_hypergraph(),
            is_towards_sites,
        };
        let (trips, title) =
            self.scan(source, |scanner, context| distances::read(scanner, sides, context))?;
        Ok((Travel::Table(trips), title))
    }
}

fn street_network(parsed: Parsed) -> Result<(Travel, Option<String>), Error> {
    let (
        Content::Network(Network { vertices, edges, is_one_way, values: Some(values) }),
        Some(nodes),
    ) = (parsed.content, parsed.nodes)
    else {
        let cause = message!(
            "{} needs GraphML or GML whose nodes have x and y, or lat and lon, as OSMnx saves it",
            Setting::Network
        );
        return Err(Error::new(ErrorKind::Unsupported, cause));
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
        arcs.extend(
            is_one_way.as_ref().is_none_or(|flags| !flags[edge]).then_some(([to, from], length)),
        );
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
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        let graph = &self.graph;
        travel.check(graph)?;
        let mut geography =
            graph.geography.clone().expect("the builder has seen that there are places");
        let (source, is_symmetric) = match travel {
            Travel::Table(mut trips) => {
                if let longer @ 1.. = keep_shortest(&mut trips) {
                    diagnostics.push(Diagnostic::ignored(message!(
                        "{} distances are for a pair that also has a shorter one, which counts",
                        longer
                    )));
                }
                if graph.is_hypergraph() && !geography.sites.iter().all(is_known) {
                    let of_place =
                        |site: u32| geography.place(graph.find_element(graph.name(site))?);
                    let position = |site: u32| {
                        geography.site(site).or_else(|| of_place(site)).unwrap_or(NOWHERE)
                    };
                    geography.sites = (0..graph.vertex_count() as u32).map(position).collect();
                }
                let links = Links::new(graph.vertex_count(), trips.iter().copied());
                (Source::Entries(links.into()), !graph.is_hypergraph() && are_symmetric(&trips))
            }
            Travel::Streets(mut network) => {
                if self.is_towards_sites {
                    network.arcs.iter_mut().for_each(|(ends, _)| ends.reverse());
                }
                keep_shortest(&mut network.arcs);
                let is_symmetric = !graph.is_hypergraph() && are_symmetric(&network.arcs);
                let (streets, with_streets) =
                    network::snap(graph, &geography, *network, diagnostics)?;
                geography = with_streets;
                (Source::Streets(streets.into()), is_symmetric)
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
                return Err(Error::new(ErrorKind::Unsupported, cause));
            }
            (false, false) => Kind::Directed,
        };
        self.graph = graph.with_source(
            kind,
            Side { count: graph.vertex_count(), names: graph.names.clone() },
            source,
        )?;
        self.graph.geography = Some(geography);
        Ok(())
    }
}
