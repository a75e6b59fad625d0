//! Partial cover: elements have weights, and a selection trades its cost against the weight that it misses.

mod front;
mod gains;
mod greedy;
mod mixing;

use std::sync::Arc;

pub(crate) use front::{Front, FrontRow, Turns};
pub(crate) use gains::SingleGains;

use super::{Element, Instance, Set, selection_of};
use crate::cover::Id;

pub(crate) struct Partial {
    pub instance: Instance,
    /// None is zero.
    pub weights: Vec<usize>,
    /// Their sum, which is below 2^60.
    pub total: usize,
}

/// A selection, as a point of the curve of missed weight against cost.
#[derive(Clone)]
pub(crate) struct FrontPoint {
    pub sets: Arc<[Set]>,
    pub cost: usize,
    pub missed: usize,
}

/// One of the two is limited, and the other is the objective, which is made small.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Limit {
    Cost(usize),
    Missed(usize),
}

/// How well a selection suits a limit. The smaller is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    /// How far it passes the limit.
    excess: usize,
    pub objective: usize,
    limited: usize,
}

impl Limit {
    fn rank(self, cost: usize, missed: usize) -> Rank {
        match self {
            Self::Cost(most) => {
                Rank { excess: cost.saturating_sub(most), objective: missed, limited: cost }
            }
            Self::Missed(most) => {
                Rank { excess: missed.saturating_sub(most), objective: cost, limited: missed }
            }
        }
    }

    pub fn rank_of(self, point: &FrontPoint) -> Rank {
        self.rank(point.cost, point.missed)
    }

    /// The first among equals.
    pub fn better(self, one: FrontPoint, other: FrontPoint) -> FrontPoint {
        std::cmp::min_by_key(one, other, |point| self.rank_of(point))
    }
}

/// The rate at which weight is traded for cost: `cost` units of cost are worth `weight` units of weight.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Price {
    pub weight: usize,
    pub cost: usize,
}

impl Price {
    pub fn ratio(self) -> f64 {
        self.weight as f64 / self.cost as f64
    }
}

/// Weight for cost. Its bits are in the order of its value.
fn ratio(weight: usize, cost: usize) -> u64 {
    (if weight == 0 { 0.0 } else { weight as f64 / cost as f64 }).to_bits()
}

impl Partial {
    pub fn new(instance: Instance, weights: Vec<usize>) -> Self {
        Self { total: weights.iter().sum(), instance, weights }
    }

    /// The weight of all elements of a set.
    pub fn weight_of(&self, set: Set) -> usize {
        self.instance.elements_of(set).iter().map(|&element| self.weights[element]).sum()
    }

    /// The set cover in which each element has one more set, which stands for missing it. A selection costs
    /// `price.weight` times its cost there, plus `price.cost` times the weight that it misses.
    pub fn penalised(&self, price: Price) -> Instance {
        let instance = &self.instance;
        let mut table = instance.by_set().bare.clone();
        Element::below(self.weights.len()).for_each(|element| table.push_row([element]));
        let costs = instance.sets().map(|set| price.weight * instance.cost(set));
        let penalties = self.weights.iter().map(|weight| price.cost * weight);
        Instance::from_sets(table, self.weights.len()).with_costs(costs.chain(penalties))
    }

    /// A point as a cover of that.
    pub fn as_cover(&self, point: &FrontPoint) -> Vec<bool> {
        let mut is_missed = vec![true; self.weights.len()];
        for &element in point.sets.iter().flat_map(|&set| self.instance.elements_of(set)) {
            is_missed[element] = false;
        }
        [selection_of(&point.sets, self.instance.set_count()), is_missed].concat()
    }
}
