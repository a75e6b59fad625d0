//! The Lagrangian bound on the sum of the weighted distances. Each place pays a *price* for each trip that counts. A site
//! saves what the prices of its places are above their trips to it, and no selection beats the sum of the prices less the
//! most that a budget can save. That holds for any prices, and is added up in integers.
//!
//! The prices follow the volume algorithm of Barahona and Anbil. A place needs only the sites that are cheaper than its price.

use std::sync::Arc;

use crate::base::meter::Meter;
use crate::cover::connected::Role;
use crate::cover::{Element, Id, Set};
use crate::geometry::{MedianTerms, Medians, Paths};

/// The first sum of weighted distances has at most so many whole units, and the sum of all prices so many.
const FIRST_SUM: f64 = (1u64 << 52) as f64;
const LARGEST_SUM: f64 = (1u64 << 61) as f64;
/// A row takes in the sites up to this many times the price of its place.
const ROW_SLACK: f64 = 1.2;
/// A bound meets a sum if it is within this share of that, which is below the ten digits of a mean.
const TOLERANCE: f64 = 5e-11;
/// As shares of the step that would reach the best sum: the first, the first from good prices, and the largest.
const FIRST_STEP: f64 = 0.01;
const WARM_STEP: f64 = 0.2;
const LARGEST_STEP: f64 = 2.0;
/// The step grows by this factor after a gain, and shrinks by this one after so many iterations without.
const GROWTH: f64 = 1.2;
const SHRINKING: f64 = 0.66;
const PATIENCE: u32 = 8;
/// The weight of the last subgradient in the direction. It shrinks with the step, down to the second.
const RECENCY: f64 = 0.2;
const LEAST_RECENCY: f64 = 0.02;

/// The share of a site that is wholly open. Whole numbers add up faster.
const WHOLE: f64 = 32_768.0;
/// A place starts at this share of the way from its trip to the next longer one.
const FIRST_MARKUP: f64 = 0.2;

/// The cheapest sites of a place, each with its weighted distance, ascending.
#[derive(Clone, Default)]
struct TripRow {
    sites: Vec<Set>,
    costs: Vec<i64>,
    /// It has all that cost less than this.
    horizon: i64,
    /// How many cost less than the last price.
    cheaper: usize,
}

struct TripRows {
    terms: Arc<MedianTerms>,
    /// The whole units of a weighted distance of 1. It is a power of 2.
    scale: f64,
    kept: Vec<TripRow>,
    entries: usize,
    /// The last one that there was no room for.
    passing: TripRow,
    paths: Paths,
}

impl TripRows {
    /// The sites that cost less than `price`, and their costs.
    #[inline]
    fn of(&mut self, place: Element, price: i64, meter: &mut Meter) -> (&[Set], &[i64]) {
        let row = if price <= self.kept[place].horizon {
            &mut self.kept[place]
        } else {
            self.renew(place, price, meter)
        };
        // A price moves little, so the search starts where the last one has ended.
        while row.costs.get(row.cheaper).is_some_and(|&cost| cost < price) {
            row.cheaper += 1;
        }
        while row.cheaper > 0 && row.costs[row.cheaper - 1] >= price {
            row.cheaper -= 1;
        }
        (&row.sites[..row.cheaper], &row.costs[..row.cheaper])
    }

    fn renew(&mut self, place: Element, price: i64, meter: &mut Meter) -> &mut TripRow {
        self.entries -= std::mem::take(&mut self.kept[place]).sites.len();
        let has_room = self.entries < self.terms.space.crossovers.kept_trips;
        let row = self.find(place, if has_room { ROW_SLACK } else { 1.0 } * price as f64, meter);
        self.entries += if has_room { row.sites.len() } else { 0 };
        let slot = if has_room { &mut self.kept[place] } else { &mut self.passing };
        *slot = row;
        slot
    }

    fn find(&mut self, place: Element, horizon: f64, meter: &mut Meter) -> TripRow {
        let space = &self.terms.space;
        let factor = self.terms.weights[place] as f64 * self.scale;
        let limit = space.key((1.0 + 1e-9) * (horizon + 1.0) / factor);
        let (found, work) = space.sites_within(place, limit, &mut self.paths);
        let trip = |&(site, key)| ((factor * space.distance(key)) as i64, site);
        let mut trips: Vec<(i64, Set)> = found.iter().map(trip).collect();
        trips.sort_unstable_by_key(|&(cost, _)| cost);
        meter.spend(300 + work + 40 * trips.len() as u64);
        let (costs, sites) = trips.into_iter().unzip();
        TripRow { sites, costs, horizon: horizon as i64, cheaper: 0 }
    }
}

/// The relaxation at some prices, with some sites fixed.
pub(crate) struct Pricing {
    pub prices: Vec<f64>,
    /// The bound, in whole units.
    pub value: i128,
    /// For each free site, what it saves beyond the price of its cost. The bound rises by a profit if the site is
    /// closed, and by a loss if it is opened.
    pub profits: Vec<i64>,
}

impl Pricing {
    fn untried(prices: Vec<f64>) -> Self {
        Self { prices, value: i128::MIN, profits: Vec::new() }
    }
}

pub(crate) struct MedianRelaxation {
    rows: TripRows,
    /// What a change of each place's price is in proportion to.
    scales: Vec<f64>,
    pub roles: Vec<Role>,
    /// The best under those roles.
    pub best: Pricing,
    /// The means of the recent subgradients, and of how far each site was open.
    direction: Vec<f64>,
    pub shares: Vec<f64>,
    pub step: f64,
    recency: f64,
    idle: u32,
    pub iterations: u32,
}

impl MedianRelaxation {
    /// The mean of the incumbent must be above 0. Where that has no use for its budget, the prices of its own trips prove it.
    pub fn new(incumbent: &Medians, meter: &mut Meter) -> Self {
        let Medians { terms, sites, service, .. } = incumbent;
        let space = &terms.space;
        let scale = (FIRST_SUM / service.distance).log2().floor().exp2();
        let nearest = space.nearest_open(sites, terms.depth as usize + 1, terms.limit, meter);
        let left = terms.budget - service.cost;
        let is_sated = space.free_sites().all(|site| space.cost(site) <= left);
        let mut prices = Vec::new();
        let mut scales = Vec::new();
        for (place, &weight) in Element::number(&terms.weights) {
            let depth = terms.depth_of(place);
            let factor = if depth == 0 { 0.0 } else { weight as f64 * scale };
            let distance = |own: Option<&(Set, f64)>| own.map_or(0.0, |own| space.distance(own.1));
            let own = nearest.of(place);
            let trip = distance(own.get(depth.saturating_sub(1)));
            let next = distance(own.last());
            prices.push(factor * if is_sated { trip } else { trip + FIRST_MARKUP * (next - trip) });
            scales.push(factor * (next + service.mean()));
        }
        // A site that costs nothing does no harm.
        let is_given = |site: Set| space.is_required[site] || space.cost(site) == 0;
        let role = |site| if is_given(site) { Role::Required } else { Role::Free };
        Self {
            rows: TripRows {
                terms: Arc::clone(terms),
                scale,
                kept: vec![TripRow::default(); prices.len()],
                entries: 0,
                passing: TripRow::default(),
                paths: Paths::default(),
            },
            scales,
            roles: Set::below(space.sites.len()).map(role).collect(),
            direction: vec![0.0; prices.len()],
            best: Pricing::untried(prices),
            shares: vec![0.0; space.sites.len()],
            step: FIRST_STEP,
            recency: RECENCY,
            idle: 0,
            iterations: 0,
        }
    }

    /// The required sites must be within the budget.
    pub fn restart(&mut self, roles: Vec<Role>, prices: Vec<f64>) {
        self.roles = roles;
        self.best = Pricing::untried(prices);
        self.step = WARM_STEP;
        self.recency = RECENCY;
        self.idle = 0;
        self.iterations = 0;
    }

    /// What is left of the budget beside the sites that are fixed open. `None` if they pass it.
    pub fn left(&self) -> Option<usize> {
        let terms = &self.rows.terms;
        let open = terms.space.free_sites().filter(|&site| self.roles[site] == Role::Required);
        terms.budget.checked_sub(open.map(|site| terms.space.cost(site)).sum())
    }

    /// The sum of weighted distances that a bound in whole units stands for.
    pub fn sum_of(&self, value: i128) -> f64 {
        let sum = value.max(0) as f64 / self.rows.scale;
        if self.rows.terms.has_whole_distances { sum.ceil() } else { sum }
    }

    /// Whether no selection with this bound can beat the incumbent.
    pub fn rules_out(&self, value: i128, incumbent: &Medians) -> bool {
        self.sum_of(value) >= (1.0 - TOLERANCE) * incumbent.service.distance
    }

    /// Tries one step towards the sum of the incumbent. `None` if the run ends first.
    pub fn iterate(&mut self, incumbent: &Medians, meter: &mut Meter) -> Option<()> {
        let prices = self.next_prices(self.rows.scale * incumbent.service.distance);
        let mut savings = vec![0; self.roles.len()];
        let mut paid = 0;
        for (place, &price) in Element::number(&prices) {
            let price = price as i64;
            paid += i128::from(price) * self.rows.terms.depth_of(place) as i128;
            let (sites, costs) = self.rows.of(place, price, meter);
            for (&site, cost) in sites.iter().zip(costs) {
                savings[site] += price - cost;
            }
            meter.afford(70 + 2 * sites.len() as u64)?;
        }
        let (saved, shares) = self.most_saved(&mut savings);
        meter.afford(15 * savings.len() as u64)?;

        let recency = self.recency.max(1.0 / f64::from(self.iterations + 1));
        let mut agreement = 0.0;
        for (place, &price) in Element::number(&prices) {
            let (sites, _) = self.rows.of(place, price as i64, meter);
            let served: u64 = sites.iter().map(|&site| u64::from(shares[site])).sum();
            meter.afford(40 + sites.len() as u64)?;
            let slope = self.rows.terms.depth_of(place) as f64 - served as f64 / WHOLE;
            let direction = &mut self.direction[place];
            agreement += self.scales[place] * slope * *direction;
            *direction += recency * (slope - *direction);
        }
        for (mean, share) in self.shares.iter_mut().zip(shares) {
            *mean += recency * (f64::from(share) / WHOLE - *mean);
        }
        self.note(Pricing { prices, value: paid - saved, profits: savings }, agreement >= 0.0);
        Some(())
    }

    fn next_prices(&self, target: f64) -> Vec<f64> {
        let places = || self.best.prices.iter().zip(&self.direction).zip(&self.scales);
        let norm: f64 = places().map(|((_, slope), scale)| scale * slope * slope).sum();
        let is_ready = self.iterations > 0 && norm > 0.0;
        let step =
            if is_ready { self.step * (target - self.best.value as f64) / norm } else { 0.0 };
        let moved = places().map(|((price, slope), scale)| price + step * scale * slope);
        let prices: Vec<f64> = moved.map(|price| price.clamp(0.0, LARGEST_SUM)).collect();
        let factor = (LARGEST_SUM / prices.iter().sum::<f64>()).min(1.0);
        prices.into_iter().map(|price| factor * price).collect()
    }

    /// `goes_on` says that the last subgradient has agreed with the direction.
    fn note(&mut self, pricing: Pricing, goes_on: bool) {
        self.iterations += 1;
        self.idle += 1;
        if pricing.value > self.best.value {
            self.best = pricing;
            self.idle = 0;
            if goes_on {
                self.step = (GROWTH * self.step).min(LARGEST_STEP);
            }
        } else if self.idle == PATIENCE {
            self.idle = 0;
            self.step *= SHRINKING;
            self.recency = (self.recency * SHRINKING.sqrt()).max(LEAST_RECENCY);
        }
    }

    /// The fractional knapsack: a bound on what a selection saves, and how far it opens each site. The savings of the free
    /// sites become their profits.
    fn most_saved(&self, savings: &mut [i64]) -> (i128, Vec<u16>) {
        let space = &self.rows.terms.space;
        let left = self.left().expect("the fixed sites are within the budget");
        let mut shares = vec![0; savings.len()];
        let mut saved = 0;
        let mut free: Vec<(f64, Set)> = Vec::new();
        for (site, role) in Set::number(&self.roles) {
            if *role == Role::Required {
                shares[site] = WHOLE as u16;
                saved += i128::from(savings[site]);
            } else if *role == Role::Free && space.cost(site) <= left {
                free.push((savings[site] as f64 / space.cost(site) as f64, site));
            }
        }
        let descending = |&(ratio, _): &(f64, Set)| !ratio.to_bits();
        let cheapest = free.iter().map(|&(_, site)| space.cost(site)).min().unwrap_or(1);
        let leading = (left / cheapest + 1).min(free.len());
        if leading < free.len() {
            free.select_nth_unstable_by_key(leading, descending);
        }
        free[..leading].sort_unstable_by_key(descending);
        // The first site that does not fit sets the price of a cost.
        let mut critical = None;
        let mut room = left;
        for &(_, site) in &free[..leading] {
            shares[site] = (WHOLE * (room as f64 / space.cost(site) as f64).min(1.0)) as u16;
            if space.cost(site) > room {
                critical = Some((savings[site] as u128, space.cost(site) as u128));
                break;
            }
            room -= space.cost(site);
        }
        let (worth, unit) = critical.unwrap_or((0, 1));
        saved += (worth * left as u128).div_ceil(unit) as i128;
        for &(_, site) in &free {
            let cost = space.cost(site) as u128;
            let charge = if cost == unit { worth } else { worth * cost / unit };
            savings[site] -= charge.min(i64::MAX as u128) as i64;
            saved += i128::from(savings[site].max(0));
        }
        (saved, shares)
    }
}
