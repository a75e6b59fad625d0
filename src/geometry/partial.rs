//! The incumbent of a partial cover whose pairs are not stored.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::space::Reach;
use super::tally::{Grace, Tally};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::partial::{FrontPoint, Limit};
use crate::cover::{Element, Set};

/// Greedy draws so many sites at first, and twice as many in each round. It takes one in so many.
const FIRST_DRAWS: usize = 32;
const DRAWS_PER_PICK: usize = 8;
/// In a hurry it gives up after so many places whose sites are all too dear.
const MOST_FAILURES: usize = 16;

#[derive(Clone)]
pub(crate) struct WidePartial {
    pub reach: Arc<Reach>,
    /// Of each place. It is 0 unless the place is open.
    pub weights: Arc<Vec<usize>>,
    pub total: usize,
    pub limit: Limit,
    /// It is within the limit.
    pub best: FrontPoint,
}

impl WidePartial {
    /// Greedy among sites that are drawn near what is missed. It meets the limit however early the run ends.
    pub fn new(
        reach: &Arc<Reach>,
        weights: Vec<usize>,
        limit: Limit,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Self {
        let total = weights.iter().sum();
        let best = FrontPoint { sets: Arc::default(), cost: 0, missed: total };
        let mut own =
            Self { reach: Arc::clone(reach), weights: weights.into(), total, limit, best };
        own.offer_completed(&[], rng, meter);
        own
    }

    pub fn objective(&self) -> usize {
        self.limit.rank_of(&self.best).objective
    }

    /// The most that a better point may cost.
    pub fn most_cost(&self) -> usize {
        match self.limit {
            Limit::Cost(most) => most,
            Limit::Missed(_) => self.best.cost.saturating_sub(1),
        }
    }

    pub fn offer(&mut self, point: FrontPoint) {
        self.best = self.limit.better(point, self.best.clone());
    }

    pub fn point_of(&self, tally: &mut Tally) -> FrontPoint {
        let missed = self
            .weights
            .iter()
            .zip(&tally.counts)
            .map(|(weight, &count)| weight * usize::from(count == 0));
        tally.query.work += self.weights.len() as u64;
        FrontPoint { sets: tally.members().into(), cost: tally.cost, missed: missed.sum() }
    }

    /// Offers as many of these distinct sites as the limit allows, with those that greedy adds.
    pub fn offer_completed(&mut self, sites: &[Set], rng: &mut Rng, meter: &mut Meter) {
        let Self { reach, weights, limit, .. } = &*self;
        let (budget, enough) = match *limit {
            Limit::Cost(most) => (most, 0),
            Limit::Missed(most) => (usize::MAX, most),
        };
        let mut tally = Tally::new(reach);
        for &site in sites {
            if reach.space.cost(site) <= budget - tally.cost {
                tally.flip(site);
            }
        }
        let mut missed = self.point_of(&mut tally).missed;
        let mut heap = BinaryHeap::new();
        let mut draws = FIRST_DRAWS;
        let mut grace = Grace::default();
        while missed > enough {
            if grace.is_over(&mut tally.query, meter) {
                self.complete_quickly(&mut tally, budget, missed - enough, rng);
                break;
            }
            let before = missed;
            let Tally { query, counts, cost, .. } = &mut tally;
            let weight = |place: Element| weights[place] * usize::from(counts[place] == 0);
            let drawn = query.draw_sites(weight, draws, budget - *cost, rng, |query| {
                !grace.is_over(query, meter)
            });
            heap.extend(drawn.into_iter().map(|site| (u64::MAX, site)));
            let mut picks = 0;
            while picks < draws / DRAWS_PER_PICK
                && missed > enough
                && !grace.is_over(&mut tally.query, meter)
                && let Some((known, site)) = heap.pop()
            {
                let cost = reach.space.cost(site);
                let places = tally.query.places_of(site).iter();
                let gain: usize = places
                    .map(|&place| weights[place] * usize::from(tally.counts[place] == 0))
                    .sum();
                let ratio = (gain as f64 / cost as f64).to_bits();
                if gain == 0 || cost > budget - tally.cost {
                    continue;
                } else if ratio < known {
                    heap.push((ratio, site));
                } else {
                    tally.flip(site);
                    missed -= gain;
                    picks += 1;
                }
            }
            if missed == before && !grace.is_over(&mut tally.query, meter) {
                break;
            }
            draws = (2 * draws).min(DRAWS_PER_PICK * weights.len());
        }
        let point = self.point_of(&mut tally);
        self.offer(point);
        tally.query.charge(meter);
    }

    /// Takes a site near one missed place after another, until they have `wanted` weight or the budget is spent.
    fn complete_quickly(&self, tally: &mut Tally, budget: usize, mut wanted: usize, rng: &mut Rng) {
        let space = &self.reach.space;
        let cheapest = space.free_sites().map(|site| space.cost(site)).min().unwrap_or(0);
        let mut places = self.reach.open.clone();
        rng.shuffle(&mut places);
        let mut failures = 0;
        for place in places {
            if wanted == 0 || budget - tally.cost < cheapest || failures == MOST_FAILURES {
                return;
            } else if tally.counts[place] > 0 || self.weights[place] == 0 {
                continue;
            }
            let Some(site) = tally.site_near(place, budget - tally.cost) else {
                failures += 1;
                continue;
            };
            wanted = wanted.saturating_sub(tally.add(site, &self.weights));
        }
    }
}
