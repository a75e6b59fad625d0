//! The incumbent of the least mean distance: a selection that keeps its terms, and whose mean never rises.

use std::sync::Arc;

use super::length::Length;
use super::space::Space;
use crate::base::meter::Meter;
use crate::cover::connected::components;
use crate::cover::{Element, Id, Instance, Set, selection_of};

/// What a selection has to keep, and how its mean is taken.
#[derive(Clone)]
pub(crate) struct MedianTerms {
    pub space: Arc<Space>,
    /// Of each place.
    pub weights: Vec<usize>,
    /// The largest key at which a site serves a place.
    pub limit: f64,
    /// So many of a place's sites, the nearest, count for the mean.
    pub depth: u32,
    /// What is left of it beside the required sites.
    pub budget: usize,
    pub covering: Covering,
    pub has_whole_distances: bool,
    /// The graph of the sites' labels, and the number of parts that a selection may have in it.
    pub connection: Option<(Instance, usize)>,
}

/// Which places have to get the sites that they need.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Covering {
    All,
    /// Any that weigh so much.
    Weight(usize),
    /// Any that weigh as much as those of the best selection.
    MostWeight,
}

/// What a selection achieves.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Service {
    pub cost: usize,
    /// The sites that all places lack together.
    pub lack: usize,
    /// The weight of the places that have a site.
    pub covered: usize,
    /// Over the trips that count: their weights, and those times their distances.
    pub weight: f64,
    pub distance: f64,
}

impl Service {
    pub fn mean(&self) -> f64 {
        if self.covered == 0 { 0.0 } else { self.distance / self.weight }
    }
}

impl MedianTerms {
    pub fn needs_all(&self) -> bool {
        self.covering == Covering::All
    }

    /// How many trips of a place count.
    pub fn depth_of(&self, place: Element) -> usize {
        self.depth.min(self.space.demands[place]) as usize
    }

    /// Whether `service` is within the budget and covers enough, where the best selection has `best`.
    pub fn admits(&self, service: &Service, best: &Service) -> bool {
        service.cost <= self.budget
            && match self.covering {
                Covering::All => service.lack == 0,
                Covering::Weight(least) => service.covered >= least,
                Covering::MostWeight => service.covered >= best.covered,
            }
    }

    pub fn is_connected(&self, sites: &[Set]) -> bool {
        self.connection.as_ref().is_none_or(|(graph, most)| {
            let labels: Vec<u32> = self.space.labels(sites).collect();
            components(graph, &selection_of(&labels, graph.set_count())).len() <= *most
        })
    }

    pub fn service(&self, sites: &[Set], meter: &mut Meter) -> Service {
        let count = self.space.largest_demand as usize;
        let nearest = self.space.nearest_open(sites, count, self.limit, meter);
        let mut service = Service { cost: self.space.cost_of(sites), ..Service::default() };
        for (place, &weight) in Element::number(&self.weights) {
            let own = nearest.of(place);
            service.lack += (self.space.demands[place] as usize).saturating_sub(own.len());
            service.covered +=
                if own.is_empty() || self.space.demands[place] == 0 { 0 } else { weight };
            for &(_, key) in own.iter().take(self.depth_of(place)) {
                service.weight += weight as f64;
                service.distance += weight as f64 * self.space.distance(key);
            }
        }
        service
    }
}

#[derive(Clone)]
pub(crate) struct Medians {
    pub terms: Arc<MedianTerms>,
    pub sites: Arc<[Set]>,
    pub service: Service,
    /// The sites that the relaxation favours.
    pub favoured: Arc<[Set]>,
}

impl Medians {
    /// `None` unless these distinct sites keep the terms.
    pub fn new(terms: &Arc<MedianTerms>, sites: &[Set], meter: &mut Meter) -> Option<Self> {
        let service = terms.service(sites, meter);
        (terms.admits(&service, &service) && terms.is_connected(sites)).then(|| Self {
            terms: Arc::clone(terms),
            sites: sites.into(),
            service,
            favoured: Arc::default(),
        })
    }

    pub fn mean(&self) -> Length {
        Length::of(self.service.mean())
    }

    /// Takes distinct sites if they keep the terms and are better.
    pub fn offer(&mut self, sites: &[Set], meter: &mut Meter) {
        if let Some(other) = Self::new(&self.terms, sites, meter) {
            self.take_if_better(&other);
        }
    }

    /// Takes in what a `mirror` has changed since it was at `snapshot`: beside the changes of others, or in their place.
    pub fn merge_changes(&mut self, mirror: &Self, snapshot: &Self, meter: &mut Meter) {
        if !Arc::ptr_eq(&mirror.favoured, &snapshot.favoured) {
            self.favoured = Arc::clone(&mirror.favoured);
        }
        if [&*self, mirror].iter().all(|own| !Arc::ptr_eq(&own.sites, &snapshot.sites)) {
            let count = self.terms.space.sites.len();
            let [ours, theirs, old] =
                [&*self, mirror, snapshot].map(|own| selection_of(&own.sites, count));
            let is_open =
                |&site: &Set| if theirs[site] == old[site] { ours[site] } else { theirs[site] };
            self.offer(&Set::below(count).filter(is_open).collect::<Vec<_>>(), meter);
        }
        self.take_if_better(mirror);
    }

    fn take_if_better(&mut self, other: &Self) {
        if self.terms.admits(&other.service, &self.service)
            && other.service.mean() < self.service.mean()
        {
            self.sites = Arc::clone(&other.sites);
            self.service = other.service;
        }
    }
}
