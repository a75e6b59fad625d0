//! Sites and places with all that a question says of them, and the set cover that a radius makes of that.

use std::sync::Arc;

use fxhash::FxHashMap;

use super::crossovers::Crossovers;
use super::length::Length;
use super::metric::{Layout, Metric};
use super::paths::Paths;
use super::query::Query;
use crate::base::meter::Meter;
use crate::cover::connected::Role;
use crate::cover::{Element, Id, Set};

/// The sites from which the size of a ball is estimated, and the work after which no more are taken.
const SAMPLES: usize = 16;
const SAMPLING_WORK: u64 = 3_000_000;

/// What a model says, by the caller's labels.
pub(crate) struct SpaceRules<'a> {
    /// `None` if all are 1.
    pub costs: Option<&'a [usize]>,
    pub roles: &'a [Role],
    /// How many sites each place asks for. It gets fewer if fewer are within `limit`.
    pub demands: &'a [u32],
    pub limit: f64,
    /// Whether each place is known to have that many.
    pub has_enough_sites: bool,
    /// Whether a site does not cover the place with its own label.
    pub is_total: bool,
    pub crossovers: Crossovers,
}

pub(crate) struct Space {
    pub(super) metric: Metric,
    /// The caller's label of each.
    pub sites: Vec<u32>,
    pub places: Vec<u32>,
    costs: Vec<usize>,
    /// Whether all cost 1.
    pub is_unit: bool,
    /// They are in every answer, and in no selection or ball.
    pub required: Vec<Set>,
    pub is_required: Vec<bool>,
    /// For each site and for each place, the number of the one that it does not count for. Both are empty, unless the
    /// question is total.
    pub(super) excluded: [Vec<u32>; 2],
    /// Of each place, required sites included.
    pub demands: Vec<u32>,
    pub largest_demand: u32,
    pub crossovers: Crossovers,
}

/// For each place, the nearest few of some sites, each with its key. The nearer ones come first.
pub(crate) struct NearestSites {
    most: usize,
    counts: Vec<u32>,
    entries: Vec<(Set, f64)>,
}

impl NearestSites {
    pub fn of(&self, place: Element) -> &[(Set, f64)] {
        &self.entries[place.index() * self.most..][..self.counts[place] as usize]
    }
}

/// For each of `labels`, its number among `others`.
fn numbers_among(labels: &[u32], others: &[u32]) -> Vec<u32> {
    let numbers: FxHashMap<u32, u32> = others.iter().copied().zip(0..).collect();
    labels.iter().map(|label| numbers.get(label).copied().unwrap_or(crate::cover::NONE)).collect()
}

impl Space {
    pub fn new(
        Layout { metric, sites, places }: Layout,
        rules: &SpaceRules,
        meter: &mut Meter,
    ) -> Self {
        let is_required: Vec<bool> =
            sites.iter().map(|&site| rules.roles[site as usize] == Role::Required).collect();
        let demands: Vec<u32> = places.iter().map(|&place| rules.demands[place as usize]).collect();
        let cost = |&site: &u32| rules.costs.map_or(1, |costs| costs[site as usize]);
        let mut space = Self {
            metric,
            costs: sites.iter().map(cost).collect(),
            is_unit: rules.costs.is_none(),
            required: crate::cover::members(&is_required).collect(),
            is_required,
            excluded: match rules.is_total {
                true => [numbers_among(&sites, &places), numbers_among(&places, &sites)],
                false => Default::default(),
            },
            largest_demand: demands.iter().copied().fold(1, u32::max),
            demands,
            crossovers: rules.crossovers,
            sites,
            places,
        };
        meter.spend(200 * space.places.len() as u64);
        if !rules.has_enough_sites {
            let all: Vec<Set> = Set::below(space.sites.len()).collect();
            let nearest =
                space.nearest_among(&all, space.largest_demand as usize, rules.limit, meter);
            for (demand, count) in space.demands.iter_mut().zip(nearest.counts) {
                *demand = count.min(*demand);
            }
        }
        space
    }

    #[inline]
    pub fn cost(&self, site: Set) -> usize {
        self.costs[site]
    }

    pub fn cost_of(&self, sites: &[Set]) -> usize {
        sites.iter().map(|&site| self.cost(site)).sum()
    }

    pub fn free_sites(&self) -> impl Iterator<Item = Set> {
        Set::below(self.sites.len()).filter(|&site| !self.is_required[site])
    }

    /// The labels of a selection and of the required sites.
    pub fn labels<'a>(&'a self, sites: &'a [Set]) -> impl Iterator<Item = u32> {
        sites.iter().chain(&self.required).map(|&site| self.sites[site])
    }

    /// The selection of the sites whose labels are among the ascending `labels`.
    pub fn sites_among(&self, labels: &[u32]) -> Vec<Set> {
        self.free_sites().filter(|&site| labels.binary_search(&self.sites[site]).is_ok()).collect()
    }

    /// Up to `most` of these distinct sites, within `limit`, however early the run ends.
    pub fn nearest_among(
        &self,
        sites: &[Set],
        most: usize,
        limit: f64,
        meter: &mut Meter,
    ) -> NearestSites {
        let own = &mut Meter::unlimited();
        let nearest = self.nearest_in_time(sites, most, limit, own).expect("nothing ends it");
        meter.spend(own.work());
        nearest
    }

    /// The same, or `None` if the run ends first.
    pub fn nearest_in_time(
        &self,
        sites: &[Set],
        most: usize,
        limit: f64,
        meter: &mut Meter,
    ) -> Option<NearestSites> {
        let most = most.min(sites.len());
        let mut counts = vec![0; self.places.len()];
        let mut entries = vec![(Set::NONE, 0.0); most * counts.len()];
        // One of the nearest may be the place itself.
        let sought = (most + usize::from(self.is_total())).min(sites.len());
        self.metric.spread(sites, sought, limit, meter, |place, site, key| {
            let count = &mut counts[place];
            if *count < most as u32 && self.excluded[1].get(place.index()) != Some(&site.0) {
                entries[place.index() * most + *count as usize] = (site, key);
                *count += 1;
            }
        });
        meter.spend(0).then_some(NearestSites { most, counts, entries })
    }

    /// For a selection and the required sites, however early the run ends.
    pub fn nearest_open(
        &self,
        sites: &[Set],
        most: usize,
        limit: f64,
        meter: &mut Meter,
    ) -> NearestSites {
        self.nearest_among(&[sites, &self.required].concat(), most, limit, meter)
    }

    /// Each with its key, the required ones too. Also returns the work done.
    pub fn sites_within(
        &self,
        place: Element,
        limit: f64,
        paths: &mut Paths,
    ) -> (Vec<(Set, f64)>, u64) {
        let mut found = Vec::new();
        let work = self.metric.ball::<Element, Set>(place, limit, paths, &mut found);
        found.retain(|site| self.excluded[1].get(place.index()) != Some(site));
        let keyed =
            found.into_iter().map(|site| (Set(site), self.metric.key(place, Set(site), paths)));
        (keyed.collect(), work)
    }

    #[inline]
    pub fn distance(&self, key: f64) -> f64 {
        self.metric.distance(key)
    }

    /// The key of a distance, but for rounding.
    pub fn key(&self, distance: f64) -> f64 {
        self.metric.key_of(distance)
    }

    /// The least radius at which a selection is a cover.
    pub fn radius_of(&self, sites: &[Set], meter: &mut Meter) -> Length {
        let nearest = self.nearest_open(sites, self.largest_demand as usize, f64::INFINITY, meter);
        let mut farthest = 0.0;
        for (place, &demand) in Element::number(&self.demands).filter(|(_, demand)| **demand > 0) {
            let Some(&(_, key)) = nearest.of(place).get(demand as usize - 1) else {
                return Length::INFINITE;
            };
            farthest = key.max(farthest);
        }
        Length::of(self.distance(farthest))
    }

    /// The largest key of at most this length.
    pub fn limit_of(&self, radius: Length) -> f64 {
        let mut within = 0;
        let mut beyond = f64::INFINITY.to_bits();
        while within + 1 < beyond {
            let middle = within.midpoint(beyond);
            if Length::of(self.metric.distance(f64::from_bits(middle))) <= radius {
                within = middle;
            } else {
                beyond = middle;
            }
        }
        f64::from_bits(within)
    }

    pub(super) fn is_total(&self) -> bool {
        !self.excluded[0].is_empty()
    }

    pub fn is_network(&self) -> bool {
        matches!(self.metric, Metric::Network { .. })
    }

    /// The vertices of its network, or 0 among points.
    pub fn network_size(&self) -> usize {
        match &self.metric {
            Metric::Network { arcs, .. } => arcs[0].vertices(),
            Metric::Points { .. } => 0,
        }
    }

    pub fn has_whole_distances(&self) -> bool {
        self.metric.has_whole_distances()
    }
}

/// The set cover of a space under a radius. Each place has enough sites.
pub(crate) struct Reach {
    pub space: Arc<Space>,
    pub limit: f64,
    /// What the required sites leave of each demand.
    pub demands: Vec<u32>,
    /// The places that have one left.
    pub open: Vec<Element>,
    /// About how many places a site covers, and at least 1.
    pub mean_ball: usize,
}

impl Reach {
    pub fn new(space: &Arc<Space>, limit: f64, meter: &mut Meter) -> Arc<Self> {
        let mut demands = space.demands.clone();
        if !space.required.is_empty() {
            let nearest = space.nearest_open(&[], space.largest_demand as usize, limit, meter);
            for (demand, count) in demands.iter_mut().zip(nearest.counts) {
                *demand = demand.saturating_sub(count);
            }
        }
        let open = Element::below(demands.len()).filter(|&place| demands[place] > 0).collect();
        let mut reach =
            Arc::new(Self { space: Arc::clone(space), limit, demands, open, mean_ball: 1 });

        let sites =
            Set::below(space.sites.len()).step_by(space.sites.len().div_ceil(SAMPLES).max(1));
        let mut query = Query::new(&reach);
        let mut sizes = Vec::new();
        for site in sites {
            if query.work < SAMPLING_WORK {
                sizes.push(query.places_of(site).len());
            }
        }
        query.charge(meter);
        drop(query);
        Arc::get_mut(&mut reach).expect("the query is gone").mean_ball =
            (sizes.iter().sum::<usize>() / sizes.len().max(1)).max(1);
        reach
    }

    /// About how many pairs it has.
    pub fn pairs(&self) -> usize {
        self.mean_ball * self.space.sites.len()
    }
}
