//! The incumbent of a cover whose pairs are not stored. It stays a cover, and never grows.

use std::cmp::Reverse;
use std::sync::Arc;

use super::query::Query;
use super::space::Reach;
use super::tally::{Grace, Tally};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Csr, Element, Incumbent, Instance, NONE, Set};

/// The sites that are compared for a place that is short: a good first cover against a quick one. After so much work
/// on one cover, it is two.
const CANDIDATES: usize = 8;
const CAREFUL_WORK: u64 = 300_000_000;

#[derive(Clone)]
pub(crate) struct WideCover {
    pub tally: Tally,
    /// If it is given, it only matters whether some cover costs at most this.
    pub target: Option<usize>,
    /// The places that row generation has needed.
    pub rows: Arc<[Element]>,
    /// The sites that the relaxation favours, ascending.
    pub favoured: Arc<[Set]>,
    /// During a splice, the number of each exposed place, and else `NONE`.
    numbers: Vec<u32>,
}

impl WideCover {
    /// Makes a cover of distinct sites, however early the run ends.
    pub fn new(reach: &Arc<Reach>, sites: &[Set], rng: &mut Rng, meter: &mut Meter) -> Self {
        let mut cover = Self {
            tally: Tally::new(reach),
            target: None,
            rows: Arc::default(),
            favoured: Arc::default(),
            numbers: Vec::new(),
        };
        let began = meter.work();
        let mut grace = Grace::default();
        for &site in sites {
            cover.tally.flip(site);
        }
        for &place in &reach.open {
            while cover.tally.counts[place] < reach.demands[place] {
                let site = if grace.is_over(&mut cover.tally.query, meter) {
                    cover.tally.site_near(place, usize::MAX)
                } else {
                    let is_careful = meter.work() - began < CAREFUL_WORK;
                    cover.site_for(place, if is_careful { CANDIDATES } else { 2 }, rng)
                };
                cover.tally.flip(site.expect("every place has enough sites"));
            }
        }
        cover.prune_while(|query| !grace.is_over(query, meter));
        meter.spend(reach.open.len() as u64);
        cover.tally.query.charge(meter);
        cover
    }

    pub fn reach(&self) -> &Arc<Reach> {
        &self.tally.query.reach
    }

    pub fn cost(&self) -> usize {
        self.tally.cost
    }

    pub fn sites(&self) -> &[Set] {
        self.tally.members()
    }

    /// Takes a cheap site from each of `count` parts of the ball, and of those the one that gains most for its cost.
    fn site_for(&mut self, place: Element, count: usize, rng: &mut Rng) -> Option<Set> {
        let reach = Arc::clone(self.reach());
        let Tally { query, chosen, counts, .. } = &mut self.tally;
        let mut ball = query.sites_of(place).to_vec();
        ball.retain(|&site| !chosen[site]);
        let cheap = |part: &[Set]| {
            let (before, after) = part.split_at(rng.below(part.len()));
            let all =
                after.iter().chain(before).take(if reach.space.is_unit { 1 } else { part.len() });
            all.copied().min_by_key(|&site| reach.space.cost(site))
        };
        let ratio = |&site: &Set| {
            let is_short = |&&place: &&Element| counts[place] < reach.demands[place];
            let gain = query.places_of(site).iter().filter(is_short).count();
            (gain as f64 / reach.space.cost(site) as f64).to_bits()
        };
        let candidates = ball.chunks(ball.len().div_ceil(count).max(1)).filter_map(cheap);
        candidates.max_by_key(ratio)
    }

    /// Drops the members that are not needed, the dearest first.
    pub fn prune(&mut self) {
        self.prune_while(|_| true);
    }

    fn prune_while(&mut self, mut goes_on: impl FnMut(&mut Query) -> bool) {
        let reach = Arc::clone(self.reach());
        let mut members = self.sites().to_vec();
        members.sort_by_key(|&site| Reverse(reach.space.cost(site)));
        for site in members {
            let Tally { query, counts, .. } = &mut self.tally;
            if !goes_on(query) {
                return;
            }
            if query.places_of(site).iter().all(|&place| counts[place] > reach.demands[place]) {
                self.tally.flip(site);
            }
        }
    }

    /// Takes what it can of any selection.
    pub fn splice(&mut self, sites: &[Set], meter: &mut Meter) {
        self.splice_difference(&self.tally.difference(sites), meter);
    }

    /// The same for the selection that differs in these distinct sites. An [`Incumbent`] does that, on just them and the
    /// places that depend on them.
    pub fn splice_difference(&mut self, differing: &[Set], meter: &mut Meter) {
        let reach = Arc::clone(self.reach());
        let Tally { query, chosen, counts, .. } = &mut self.tally;
        let balls: Vec<Vec<Element>> =
            differing.iter().map(|&site| query.places_of(site).to_vec()).collect();
        let is_leaving: Vec<bool> = differing.iter().map(|&site| chosen[site]).collect();
        let left = || crate::cover::members(&is_leaving).flat_map(|own| &balls[own]).copied();

        left().for_each(|place| counts[place] -= 1);
        let numbers = &mut self.numbers;
        numbers.resize(counts.len(), NONE);
        let mut demands = Vec::new();
        for place in left() {
            if counts[place] < reach.demands[place] && numbers[place] == NONE {
                numbers[place] = demands.len() as u32;
                demands.push(reach.demands[place] - counts[place]);
            }
        }
        left().for_each(|place| counts[place] += 1);

        let mut table = Csr::default();
        for ball in &balls {
            let own = ball.iter().map(|&place| numbers[place]);
            table.push_row(own.filter(|&number| number != NONE));
        }
        left().for_each(|place| numbers[place] = NONE);
        query.work += 12 * table.entries() as u64;
        let instance = Instance::from_sets(table, demands.len())
            .with_demands(demands)
            .with_costs(differing.iter().map(|&site| reach.space.cost(site)));
        let mut incumbent = Incumbent::new(&instance, is_leaving.clone());
        let is_coming: Vec<bool> = is_leaving.iter().map(|leaves| !leaves).collect();
        query.work += incumbent.splice(&instance, &is_coming);
        incumbent
            .difference(&is_leaving)
            .into_iter()
            .for_each(|own| self.tally.flip(differing[own]));
        self.tally.query.charge(meter);
    }
}
