//! The form of a model whose pairs are not stored: its sites and places in their geometry.

use std::sync::Arc;

use super::Model;
use crate::base::meter::Meter;
use crate::cover::connected::Role;
use crate::cover::flagged;
use crate::geometry::source::{Map, Network, Source};
use crate::geometry::{Arcs, Layout, Position, Space, SpaceRules};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Division {
    Whole,
    /// Into parts that nothing joins.
    Parts,
}

impl Model<'_> {
    /// The largest key within its reach.
    pub fn key_limit(&self) -> f64 {
        match &self.incidence.source {
            Source::Map(map) => map.limit_at(self.incidence.reach, [0.0; 3]),
            _ => self.incidence.reach,
        }
    }

    /// For a model that has geometry, or seeks the least radius.
    pub fn spaces(&self, division: Division, meter: &mut Meter) -> Vec<Arc<Space>> {
        let is_site: Vec<bool> = self.roles.iter().map(|&role| role != Role::Forbidden).collect();
        let is_place = self.wanted();
        let label = |flags: &[bool], own: u32| flags.get(own as usize)?.then_some(own);
        let least =
            if division == Division::Whole { usize::MAX } else { self.crossovers.least_part };
        let along = |network: &Network, is_symmetric: bool| {
            let is_near = |&(_, length): &(u32, f64)| length <= self.incidence.reach;
            let arcs =
                Arcs::new(network.arcs.vertices(), |own| network.arcs.of(own).filter(is_near));
            let place = |vertex| label(&is_place, network.place_at(vertex)?);
            Layout::of_network(&arcs, is_symmetric, least, |own| label(&is_site, own), place)
        };
        let layouts = match &self.incidence.source {
            Source::Listed(_) => unreachable!("listed pairs have no geometry"),
            Source::Map(map) => vec![on_map(map, &is_site, &is_place)],
            Source::Network(network) => along(network, self.incidence.is_symmetric),
            // The elements are further vertices, from which no arc leads on.
            Source::Entries(links) => {
                let sets = is_site.len();
                let row = |set| links.of(set).map(|(place, length)| (sets as u32 + place, length));
                let arcs = Arcs::new(sets + is_place.len(), row);
                along(&Network::with_places_apart(arcs, sets, is_place.len()), false)
            }
        };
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
        layouts.into_iter().map(|layout| Arc::new(Space::new(layout, &rules, meter))).collect()
    }
}

fn on_map(map: &Map, is_site: &[bool], is_place: &[bool]) -> Layout {
    let points = |all: &[Position], flags: &[bool]| {
        Vec::from_iter(flagged(flags).map(|own: u32| (all[own as usize], own))).into_iter()
    };
    let sites = (map.sites.is_some() || is_site != is_place).then(|| points(map.sites(), is_site));
    Layout::of_points(sites, points(&map.places, is_place), map.sphere)
}
