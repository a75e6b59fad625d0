//! A selection of sites, and how many of them cover each place.

use std::sync::Arc;

use super::query::Query;
use super::space::Reach;
use crate::base::meter::Meter;
use crate::cover::{Element, Set, SparseSet};

/// A first answer goes on as usual for so much work after the run has ended. Then it takes the quickest way.
const GRACE_WORK: u64 = 100_000_000;

/// Tells a first answer when to hurry.
#[derive(Default)]
pub(super) struct Grace {
    late_work: u64,
}

impl Grace {
    /// Charges the work of `query`.
    pub fn is_over(&mut self, query: &mut Query, meter: &mut Meter) -> bool {
        let work = query.work;
        if !query.charge(meter) {
            self.late_work += work;
        }
        self.late_work > GRACE_WORK
    }
}

#[derive(Clone)]
pub(crate) struct Tally {
    pub query: Query,
    pub chosen: Vec<bool>,
    members: SparseSet,
    pub counts: Vec<u32>,
    pub cost: usize,
}

impl Tally {
    /// Of no sites.
    pub fn new(reach: &Arc<Reach>) -> Self {
        let chosen = vec![false; reach.space.sites.len()];
        Self {
            query: Query::new(reach),
            members: SparseSet::new(&chosen),
            chosen,
            counts: vec![0; reach.demands.len()],
            cost: 0,
        }
    }

    /// In no order.
    pub fn members(&self) -> &[Set] {
        &self.members
    }

    pub fn flip(&mut self, site: Set) {
        let cost = self.query.reach.space.cost(site);
        let places = self.query.places_of(site).iter();
        if self.chosen[site] {
            places.for_each(|&place| self.counts[place] -= 1);
            self.members.remove(site);
            self.cost -= cost;
        } else {
            places.for_each(|&place| self.counts[place] += 1);
            self.members.add(site);
            self.cost += cost;
        }
        self.chosen[site] ^= true;
    }

    /// Chooses a site. Returns the weight of the places that had none.
    pub fn add(&mut self, site: Set, weights: &[usize]) -> usize {
        self.flip(site);
        let places = self.query.last_ball().iter();
        places.map(|&place| weights[place] * usize::from(self.counts[place] == 1)).sum()
    }

    /// The cheapest of the nearest sites of a place that are not chosen, and cost at most `most`. It is quick where the ball is wide.
    pub fn site_near(&mut self, place: Element, most: usize) -> Option<Set> {
        let space = Arc::clone(&self.query.reach.space);
        [1.0 / 16.0, 0.25, 1.0].into_iter().find_map(|factor| {
            let near = self.query.keyed(place, factor).map(|(site, _): (Set, f64)| site);
            let free = near.filter(|&site| !self.chosen[site] && space.cost(site) <= most);
            free.min_by_key(|&site| space.cost(site))
        })
    }

    /// The sites in which a selection differs from this one.
    pub fn difference(&self, sites: &[Set]) -> Vec<Set> {
        crate::cover::difference(
            &self.chosen,
            &crate::cover::selection_of(sites, self.chosen.len()),
        )
    }

    pub fn go_to(&mut self, sites: &[Set]) {
        self.query.work += (self.chosen.len() / 8 + sites.len()) as u64;
        self.difference(sites).into_iter().for_each(|site| self.flip(site));
    }

    /// Up to `count` members around the one at this share of all. Where too few are near it, the next ones fill up.
    pub fn region(&mut self, position: f64, count: usize) -> Vec<Set> {
        let mut all = self.members().to_vec();
        self.query.work += 5 * all.len() as u64;
        if all.len() <= count {
            all.sort_unstable();
            return all;
        }
        let first = (position * all.len() as f64) as usize;
        let centre = *all.select_nth_unstable(first).1;
        let mut region = self.query.chosen_near(centre, &self.chosen, count);
        if 2 * region.len() < count {
            all.select_nth_unstable_by_key(count, |site| site.0.wrapping_sub(centre.0));
            all.truncate(count);
            all.retain(|site| !region.contains(site));
            region.extend(all.into_iter().take(count - region.len()));
        }
        region
    }
}
