//! Each place has a limit of its own, and the *catchment* of a site is the places that have it within theirs. That is a
//! reverse nearest-neighbour query. Catchments are found when they are needed, and kept while there is room.

use std::sync::Arc;

use super::paths::Paths;
use super::space::Space;
use crate::cover::{Element, Id, Set};

const WORK_PER_LIST: u64 = 100;
const WORK_PER_TRIP: u64 = 8;
const WORK_PER_SORTED_SITE: u64 = 30;

/// A place, and its distance from a site.
pub(crate) type PlaceDistance = (Element, f32);

pub(crate) struct Catchments {
    space: Arc<Space>,
    /// The largest key of each place. It is negative for one that is in no catchment.
    limits: Vec<f64>,
    /// What guides the search for a catchment: see [`Metric::guide`](super::metric::Metric::guide).
    guide: Vec<f64>,
    /// For the places of a site, and for the sites of a place.
    paths: [Paths; 2],
    places: Vec<Option<Arc<[PlaceDistance]>>>,
    sites: Vec<Option<Arc<[Set]>>>,
    /// The entries of all lists that are kept.
    pub entries: usize,
    /// What has yet to be charged.
    pub work: u64,
}

impl Catchments {
    pub fn new(space: &Arc<Space>, limits: Vec<f64>) -> Self {
        let (guide, work) = space.metric.guide(&limits);
        Self {
            space: Arc::clone(space),
            guide,
            paths: Default::default(),
            places: vec![None; space.sites.len()],
            sites: vec![None; limits.len()],
            limits,
            entries: 0,
            work,
        }
    }

    fn make_room(&mut self, entries: usize) {
        if self.entries + entries > self.space.crossovers.kept_trips {
            self.places.fill(None);
            self.sites.fill(None);
            self.entries = 0;
        }
        self.entries += entries;
    }

    /// It is the same each time.
    #[inline]
    pub fn places_of(&mut self, site: Set) -> Arc<[PlaceDistance]> {
        match &self.places[site] {
            Some(places) => Arc::clone(places),
            None => self.find_places(site),
        }
    }

    fn find_places(&mut self, site: Set) -> Arc<[PlaceDistance]> {
        let Self { space, limits, guide, paths: [paths, _], .. } = self;
        let mut found = Vec::new();
        let work = space.metric.catchment(site, limits, guide, paths, &mut found);
        if let Some(&own) = space.excluded[0].get(site.index()) {
            found.retain(|&(place, _)| place != own);
        }
        let trip = |&(place, key)| (Element(place), space.metric.distance(key) as f32);
        let places: Arc<[PlaceDistance]> = found.iter().map(trip).collect();
        self.work += work + WORK_PER_LIST + WORK_PER_TRIP * places.len() as u64;
        self.make_room(places.len());
        Arc::clone(self.places[site].insert(places))
    }

    /// The sites within the limit of a place, the nearest first.
    pub fn sites_of(&mut self, place: Element) -> Arc<[Set]> {
        if let Some(sites) = &self.sites[place] {
            return Arc::clone(sites);
        }
        let limit = self.limits[place].max(0.0);
        let (mut found, work) = self.space.sites_within(place, limit, &mut self.paths[1]);
        found.sort_unstable_by_key(|&(site, key)| (key.to_bits(), site));
        self.work += work + WORK_PER_LIST + WORK_PER_SORTED_SITE * found.len() as u64;
        self.make_room(found.len());
        Arc::clone(self.sites[place].insert(found.iter().map(|&(site, _)| site).collect()))
    }
}
