//! The form of a model whose pairs are not stored: its sites and places in their geometry.

use std::sync::Arc;

use super::Model;
use crate::base::meter::Meter;
use crate::cover::connected::Role;
use crate::cover::flagged;
use crate::geometry::source::{Map, Network, Source};
use crate::geometry::{Arcs, Covering, Layout, MedianTerms, Position, Space, SpaceRules};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Division {
    Whole,
    /// Into parts that nothing joins.
    Parts,
}

/// Whether a run needs a space for its answer, however early it ends.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    Certain,
    Optional,
}

impl Model<'_> {
    /// The largest key within its reach.
    pub fn key_limit(&self) -> f64 {
        match &self.incidence.source {
            Source::Map(map) => map.widest_limit(self.incidence.reach),
            _ => self.incidence.reach,
        }
    }

    /// For a model that has distances, or is a graph. They come however early the run ends.
    pub fn spaces(&self, division: Division, meter: &mut Meter) -> Vec<Arc<Space>> {
        let own = &mut Meter::unlimited();
        let spaces = self.spaces_in_time(division, own).expect("nothing ends it");
        meter.spend(own.work());
        spaces
    }

    /// That of the whole model. `None` if the run ends first, unless the need is certain.
    pub fn space(&self, need: Need, meter: &mut Meter) -> Option<Arc<Space>> {
        match need {
            Need::Optional => self.spaces_in_time(Division::Whole, meter)?.pop(),
            Need::Certain => self.spaces(Division::Whole, meter).pop(),
        }
    }

    fn spaces_in_time(&self, division: Division, meter: &mut Meter) -> Option<Vec<Arc<Space>>> {
        let is_site: Vec<bool> = self.roles.iter().map(|&role| role != Role::Forbidden).collect();
        let is_place = self.wanted();
        let label = |flags: &[bool], own: u32| flags.get(own as usize)?.then_some(own);
        let least =
            if division == Division::Whole { usize::MAX } else { self.crossovers.least_part };
        let along = |network: &Network, is_symmetric: bool, meter: &mut Meter| {
            let is_near = |&(_, length): &(u32, f64)| length <= self.incidence.reach;
            let short = (network.arcs.longest() > self.incidence.reach).then(|| {
                Arcs::new(network.arcs.vertices(), |own| network.arcs.of(own).filter(is_near))
            });
            let arcs = short.as_ref().unwrap_or(&network.arcs);
            let place = |vertex| label(&is_place, network.place_at(vertex)?);
            Layout::of_network(arcs, is_symmetric, least, |own| label(&is_site, own), place, meter)
        };
        let layouts = match &self.incidence.source {
            Source::Listed(pairs) => {
                along(&Network::of_steps(pairs), self.incidence.is_symmetric, meter)
            }
            Source::Map(map) => Some(vec![on_map(map, &is_site, &is_place)]),
            Source::Network(network) => along(network, self.incidence.is_symmetric, meter),
            // The elements are further vertices, from which no arc leads on.
            Source::Entries(links) => {
                let sets = is_site.len();
                let row = |set| {
                    let near = links.of(set).filter(|&(_, length)| length <= self.incidence.reach);
                    near.map(|(place, length)| (sets as u32 + place, length))
                };
                let arcs = Arcs::in_time(sets + is_place.len(), row, meter)?;
                along(&Network::with_places_apart(arcs, sets, is_place.len()), false, meter)
            }
        }?;
        let may_lack_sites =
            self.skips_unreachable || self.goal.is_partial() || self.graph.is_hypergraph();
        let rules = SpaceRules {
            costs: self.graph.unequal_costs(),
            roles: &self.roles,
            demands: &self.demands,
            limit: self.key_limit(),
            has_enough_sites: !may_lack_sites || self.is_each_place_its_site(),
            is_total: self.incidence.is_total,
            crossovers: self.crossovers,
        };
        let spaces =
            layouts.into_iter().map(|layout| Arc::new(Space::new(layout, &rules, meter))).collect();
        meter.spend(0).then_some(spaces)
    }

    /// Each place of `space` gets its sites at any distance, and all of them count for the mean.
    pub fn median_terms(&self, space: &Arc<Space>, budget: usize) -> MedianTerms {
        let mut weights: Vec<usize> =
            space.places.iter().map(|&place| self.graph.weight(place)).collect();
        if weights.iter().zip(&space.demands).all(|(&weight, &demand)| weight == 0 || demand == 0) {
            weights.fill(1);
        }
        MedianTerms {
            space: Arc::clone(space),
            weights,
            limit: f64::INFINITY,
            depth: space.largest_demand,
            budget,
            covering: Covering::All,
            has_whole_distances: space.has_whole_distances(),
            connection: None,
        }
    }
}

fn on_map(map: &Map, is_site: &[bool], is_place: &[bool]) -> Layout {
    let points = |all: &[Position], flags: &[bool]| {
        Vec::from_iter(flagged(flags).map(|own: u32| (all[own as usize], own))).into_iter()
    };
    let sites = (map.sites.is_some() || is_site != is_place).then(|| points(map.sites(), is_site));
    Layout::of_points(sites, points(&map.places, is_place), map.sphere)
}
