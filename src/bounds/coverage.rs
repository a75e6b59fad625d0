//! The linear relaxation of a partial cover whose pairs are not stored, by column generation.
//!
//! Lower the weight of each place to any *share* of it. No selection misses more under those weights than under the true
//! ones, so their [`SingleGains`] are a bound. The best shares are the duals of the relaxation. They are sought on a core
//! of [`Columns`] by primal-dual hybrid gradient, and the sites with the largest gains join the core.

use std::cmp::Reverse;

use super::row_sums::long_sum;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::cover::partial::{Limit, Partial, Price, SingleGains};
use crate::cover::{Element, Id, Set, retyped};
use crate::geometry::{Columns, Query, WidePartial};

/// The iterations of a round, and the bisection steps of the budget's multiplier in each.
const ITERATIONS: usize = 60;
const BISECTIONS: usize = 24;

/// The sites that join the core in a round: for each member, at least, and at most. They are so many radii apart.
const JOINING_PER_MEMBER: usize = 12;
const JOINING: [usize; 2] = [40, 20_000];
const SPACING: f64 = 0.3;
/// The sites that a thread prices at a time.
const CHUNK: usize = 256;

pub(crate) struct CoverageRelaxation {
    query: Query,
    /// Of each place.
    shares: Vec<f32>,
    /// The sites of the core, ascending, each with how much of it the relaxation takes.
    core: Vec<(Set, f32)>,
    /// The weights are multiplied by this before they are lowered and rounded.
    scale: usize,
    /// The lowered weight of the places before each, and that of each site so far.
    before: Vec<usize>,
    gains: Vec<Price>,
}

impl CoverageRelaxation {
    pub fn new(problem: &WidePartial) -> Self {
        let mut own = Self {
            query: Query::new(&problem.reach),
            shares: vec![1.0; problem.weights.len()],
            core: Vec::new(),
            scale: ((1 << 60) / problem.total.max(1)).clamp(1, 1 << 20),
            before: Vec::new(),
            gains: Vec::new(),
        };
        own.lower_weights(problem);
        own
    }

    fn lower_weights(&mut self, problem: &WidePartial) {
        self.gains.clear();
        self.before = vec![0];
        let mut sum = 0;
        for (&weight, &share) in problem.weights.iter().zip(&self.shares) {
            let weight = weight * self.scale;
            sum += weight.min((weight as f64 * f64::from(share)) as usize);
            self.before.push(sum);
        }
    }

    /// Prices some more sites. Once all are, it returns the bound on the objective, and [`Self::renew`] is due.
    pub fn price(
        &mut self,
        problem: &WidePartial,
        pool: ThreadPool,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<usize> {
        let space = &problem.reach.space;
        let sites = (self.gains.len()..space.sites.len()).map(Set::at);
        let sites: Vec<Set> = sites.take(CHUNK * pool.size * pool.size).collect();
        let price = |query: &mut Query, sites: &[Set], meter: &mut Meter| -> Vec<Price> {
            let own = |&site: &Set| {
                let weight = if query.charge(meter) { query.load(site, &self.before) } else { 0 };
                Price { weight, cost: space.cost(site) }
            };
            sites.iter().map(own).collect()
        };
        if pool.size == 1 {
            self.gains.extend(price(&mut self.query, &sites, meter));
        } else {
            let parts = sites.chunks(CHUNK * pool.size).collect();
            let priced = pool.map(parts, rng, meter, |sites, _, meter| {
                price(&mut Query::new(&problem.reach), sites, meter)
            });
            self.gains.extend(priced.concat());
        }
        if !meter.poll_now() || self.gains.len() < space.sites.len() {
            return None;
        }
        let gains = SingleGains::of(self.gains.clone(), self.before[self.shares.len()], meter);
        Some(match problem.limit {
            Limit::Cost(_) => gains.bound(problem.limit).div_ceil(self.scale),
            Limit::Missed(most) => gains.bound(Limit::Missed(most * self.scale)),
        })
    }

    /// Brings the best sites into the core, and improves the shares on it. Returns the core, unless the run ends
    /// first.
    pub fn renew(&mut self, problem: &WidePartial, meter: &mut Meter) -> Option<Columns> {
        let mut sites = self.joining(problem);
        sites.extend(problem.best.sets.iter());
        sites.extend(self.core.iter().filter(|&&(_, taken)| taken > 0.0).map(|&(site, _)| site));
        let columns = Columns::new(sites, |place| problem.weights[place], &mut self.query, meter)?;

        let weights = &columns.partial.weights;
        let mut shares = vec![0.0; weights.len()];
        for (place, (&share, &weight)) in Element::number(self.shares.iter().zip(&*problem.weights))
        {
            if let Some(element) = columns.element_of(place) {
                shares[element] += share * weight as f32 / weights[element] as f32;
            }
        }
        let earlier = |site: &Set| {
            self.core.binary_search_by_key(site, |own| own.0).map(|at| self.core[at].1)
        };
        let mut taken: Vec<f32> =
            columns.sites.iter().map(|site| earlier(site).unwrap_or(0.0)).collect();
        iterate(&columns.partial, problem.most_cost(), &mut taken, &mut shares, meter);

        self.core = columns.sites.iter().copied().zip(taken).collect();
        for (place, share) in Element::number(&mut self.shares) {
            *share = columns.element_of(place).map_or(1.0, |element| shares[element]);
        }
        self.lower_weights(problem);
        meter.spend(10 * self.shares.len() as u64);
        Some(columns)
    }

    /// Those with the best gains for their cost, spread out.
    fn joining(&mut self, problem: &WidePartial) -> Vec<Set> {
        let is_of_use = |&site: &Set| {
            self.gains[site].weight > 0 && self.gains[site].cost <= problem.most_cost()
        };
        let mut sites: Vec<Set> = problem.reach.space.free_sites().filter(is_of_use).collect();
        sites.sort_by_cached_key(|&site| Reverse(self.gains[site].ratio().to_bits()));
        self.query.work += 40 * sites.len() as u64;
        let count = (JOINING_PER_MEMBER * problem.best.sets.len()).clamp(JOINING[0], JOINING[1]);
        let mut joining = self.query.net(&[], sites, SPACING);
        joining.truncate(count);
        joining
    }
}

/// Improves how much of each set is `taken` within the budget, and the share of each element.
fn iterate(
    partial: &Partial,
    budget: usize,
    taken: &mut [f32],
    shares: &mut [f32],
    meter: &mut Meter,
) {
    let Partial { instance, weights, .. } = partial;

    let costs: Vec<f32> = instance.sets().map(|set| instance.cost(set) as f32).collect();
    let steps: Vec<f32> =
        instance.sets().map(|set| 1.0 / partial.weight_of(set).max(1) as f32).collect();
    for _ in 0..ITERATIONS {
        let lowered: Vec<f32> =
            shares.iter().zip(weights).map(|(share, &weight)| share * weight as f32).collect();
        let gain = |set: Set| long_sum(retyped(instance.elements_of(set)), &lowered);
        let free: Vec<f32> =
            instance.sets().map(|set| taken[set] + steps[set] * gain(set)).collect();
        let at_price =
            |set: Set, price: f32| (free[set] - price * steps[set] * costs[set]).clamp(0.0, 1.0);

        let paying = instance.sets().filter(|&set| costs[set] > 0.0);
        let mut high = paying.map(|set| free[set] / (steps[set] * costs[set])).fold(0.0, f32::max);
        let mut low = 0.0;
        for _ in 0..BISECTIONS {
            let price = f32::midpoint(low, high);
            let cost: f32 = instance.sets().map(|set| costs[set] * at_price(set, price)).sum();
            *(if cost > budget as f32 { &mut low } else { &mut high }) = price;
        }
        let reflected: Vec<f32> =
            instance.sets().map(|set| 2.0 * at_price(set, high) - taken[set]).collect();
        instance.sets().for_each(|set| taken[set] = at_price(set, high));

        for (share, sets) in shares.iter_mut().zip(instance.by_element().bare.iter()) {
            let lack = 1.0 - long_sum(sets, &reflected);
            *share = (*share + lack / sets.len() as f32).clamp(0.0, 1.0);
        }
        if !meter
            .spend((instance.entries() + 8 * shares.len() + 2 * BISECTIONS * taken.len()) as u64)
        {
            return;
        }
    }
}
