//! The first bound of a partial cover. A selection covers no more than its sets would one by one, so the best of those
//! gains for their cost, with a fraction of the last, are a bound.

use super::{Limit, Partial, Price};
use crate::base::meter::Meter;

pub(crate) struct SingleGains {
    /// The weight and the cost of each set, the best first.
    ranked: Vec<Price>,
    total: usize,
}

impl SingleGains {
    pub fn new(partial: &Partial, meter: &mut Meter) -> Self {
        let instance = &partial.instance;
        let price = |set| Price { weight: partial.weight_of(set), cost: instance.cost(set) };
        meter.spend(2 * instance.entries() as u64);
        Self::of(instance.sets().map(price).collect(), partial.total, meter)
    }

    /// From the weight and the cost of each set, and the weight of all elements.
    pub fn of(mut ranked: Vec<Price>, total: usize, meter: &mut Meter) -> Self {
        ranked.retain(|set| set.weight > 0);
        let product = |weight: usize, cost: usize| weight as u128 * cost as u128;
        ranked.sort_unstable_by(|one, other| {
            product(other.weight, one.cost).cmp(&product(one.weight, other.cost))
        });
        meter.spend(50 * ranked.len() as u64);
        Self { ranked, total }
    }

    /// On the objective.
    pub fn bound(&self, limit: Limit) -> usize {
        match limit {
            Limit::Cost(most) => self.least_missed(most),
            Limit::Missed(most) => self.least_cost(self.total.saturating_sub(most)),
        }
    }

    fn least_missed(&self, budget: usize) -> usize {
        let mut left = budget;
        let mut missed = self.total;
        for set in self.ranked.iter().filter(|set| set.cost <= budget) {
            if set.cost > left {
                let part = set.weight as u128 * left as u128 / set.cost as u128;
                return missed.saturating_sub(part as usize);
            }
            left -= set.cost;
            missed = missed.saturating_sub(set.weight);
        }
        missed
    }

    fn least_cost(&self, mut weight: usize) -> usize {
        let mut cost = 0;
        for set in &self.ranked {
            if set.weight >= weight {
                return cost
                    + (set.cost as u128 * weight as u128).div_ceil(set.weight as u128) as usize;
            }
            weight -= set.weight;
            cost += set.cost;
        }
        cost
    }
}
