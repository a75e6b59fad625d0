//! Finds balls. Each thread has its own scratch space for that, which also counts the work.

use std::sync::Arc;

use fxhash::FxHashMap;

use super::metric::{End, Metric, Nearest};
use super::paths::Paths;
use super::space::{Reach, Space};
use crate::base::meter::Meter;
use crate::cover::{Element, Id, Set, retyped};

const WORK_PER_BALL: u64 = 30;

/// Where a network has this many times as many vertices as places, a ball takes much longer to find than to read. The
/// balls of sites are then kept, up to so many places in all.
const VERTICES_PER_PLACE: usize = 2;
const MOST_KEPT: usize = 4_000_000;

#[derive(Clone)]
pub(crate) struct Query {
    pub reach: Arc<Reach>,
    paths: Paths,
    found: Vec<u32>,
    kept: FxHashMap<Set, Arc<[u32]>>,
    /// For how many more places `kept` has room.
    room: usize,
    /// What has yet to be charged. It includes one pass of the caller over each ball.
    pub work: u64,
}

impl Query {
    pub fn new(reach: &Arc<Reach>) -> Self {
        let space = &reach.space;
        let has_few_places = space.network_size() > VERTICES_PER_PLACE * space.places.len();
        Self {
            reach: Arc::clone(reach),
            paths: Paths::default(),
            found: Vec::new(),
            kept: FxHashMap::default(),
            room: if has_few_places { MOST_KEPT } else { 0 },
            work: 0,
        }
    }

    /// Tells whether the run may go on.
    pub fn charge(&mut self, meter: &mut Meter) -> bool {
        meter.spend(std::mem::take(&mut self.work))
    }

    fn find<A: End, B: End>(&mut self, centre: A, limit: f64) {
        let Space { metric, required, is_required, excluded, .. } = &*self.reach.space;
        self.found.clear();
        self.work += metric.ball::<A, B>(centre, limit, &mut self.paths, &mut self.found);
        self.work += WORK_PER_BALL + self.found.len() as u64;
        if B::SIDE == Set::SIDE && !required.is_empty() {
            self.found.retain(|&site| !is_required[site as usize]);
        }
        if let Some(own) = excluded[A::SIDE].get(centre.index()).filter(|_| A::SIDE != B::SIDE) {
            self.found.retain(|other| other != own);
        }
    }

    /// The places of a site, the sites of a place, or either's own kind within the radius.
    pub fn ball<A: End, B: End>(&mut self, centre: A) -> &[B] {
        self.find::<A, B>(centre, self.reach.limit);
        retyped(&self.found)
    }

    pub fn places_of(&mut self, site: Set) -> &[Element] {
        if let Some(ball) = self.kept.get(&site) {
            self.work += WORK_PER_BALL + ball.len() as u64;
            self.found.clear();
            self.found.extend_from_slice(ball);
        } else {
            self.find::<Set, Element>(site, self.reach.limit);
            if self.found.len() < self.room {
                self.room -= self.found.len();
                self.kept.insert(site, self.found[..].into());
            }
        }
        retyped(&self.found)
    }

    /// What [`places_of`](Self::places_of) has just given.
    pub fn last_ball(&self) -> &[Element] {
        retyped(&self.found)
    }

    pub fn sites_of(&mut self, place: Element) -> &[Set] {
        self.ball(place)
    }

    /// A ball of `factor` times the radius, with the key of each member.
    pub fn keyed<A: End, B: End>(
        &mut self,
        centre: A,
        factor: f64,
    ) -> impl Iterator<Item = (B, f64)> {
        self.find::<A, B>(centre, self.reach.space.metric.scaled(self.reach.limit, factor));
        self.work += 2 * self.found.len() as u64;
        let Self { reach, paths, found, .. } = &*self;
        let members: &[B] = retyped(found);
        members.iter().map(move |&member| (member, reach.space.metric.key(centre, member, paths)))
    }

    /// All of `first`, and then each of `others` that is farther than `factor` times the radius from those before it.
    pub fn net<I: End>(
        &mut self,
        first: &[I],
        others: impl IntoIterator<Item = I>,
        factor: f64,
    ) -> Vec<I> {
        let space = &self.reach.space;
        let limit = space.metric.scaled(self.reach.limit, factor);
        let mut is_near = vec![false; [space.sites.len(), space.places.len()][I::SIDE]];
        let mut net = Vec::new();
        for (index, own) in first.iter().copied().chain(others).enumerate() {
            if index < first.len() || !is_near[own.index()] {
                self.find::<I, I>(own, limit);
                self.found.iter().for_each(|&near| is_near[near as usize] = true);
                net.push(own);
            }
            self.work += 1;
        }
        net
    }

    /// Up to `count` of the `chosen` sites, those nearest to `centre`.
    pub fn chosen_near(&mut self, centre: Set, chosen: &[bool], count: usize) -> Vec<Set> {
        // A ball grows by this factor at a time, and at most so often.
        const GROWTH: f64 = 1.5;
        const STEPS: i32 = 9;
        let mut near = Vec::new();
        for step in 1..=STEPS {
            near.clear();
            near.extend(
                self.keyed(centre, GROWTH.powi(step)).filter(|&(site, _): &(Set, _)| chosen[site]),
            );
            if near.len() >= count {
                break;
            }
        }
        near.sort_unstable_by_key(|&(site, key)| (key.to_bits(), site));
        near.into_iter().take(count).map(|(site, _)| site).collect()
    }

    /// For each of the ascending `places`, the nearest of `sites` within `factor` times the radius.
    pub(super) fn nearest(
        &mut self,
        sites: &[Set],
        places: &[Element],
        factor: f64,
    ) -> Vec<Nearest> {
        let metric = &self.reach.space.metric;
        let limit = metric.scaled(self.reach.limit, factor);
        let (found, work) = metric.nearest(sites, places, limit, &mut self.paths);
        self.work += work;
        found
    }

    /// Adds up a value over the places of a site, given its sum over the places before each.
    pub fn load(&mut self, site: Set, before: &[usize]) -> usize {
        let space = &self.reach.space;
        if let (Metric::Points { trees: [sites, places], .. }, false) =
            (&space.metric, space.is_total())
        {
            let (sum, work) =
                places.sum(sites.points[site], self.reach.limit, |place| before[place]);
            self.work += work;
            return sum;
        }
        self.places_of(site).iter().map(|&place| before[place.index() + 1] - before[place]).sum()
    }
}
