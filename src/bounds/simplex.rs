//! The linear relaxation of a small instance, by the dual simplex method on a dense tableau. After a set is fixed or
//! freed, a few pivots give the new optimum to many digits, which the first-order method does not.
//!
//! The variables are the sets, from 0 to 1, and then each element's surplus, from 0 up. Reduced costs always have the sign
//! that a variable's bound allows. As in [`lp`](super::lp), a bound is added up from the duals in integers.

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::{Element, Instance, Set};

/// Smaller violations and pivots count as zero.
const TOLERANCE: f64 = 1e-7;
/// Each cost is changed by up to this share of the largest, against cycling.
const PERTURBATION: f64 = 1e-9;
/// Rounding errors add up, so the tableau is made anew after so many pivots for each row.
const PIVOTS_PER_TABLEAU: usize = 200;
/// One solve gives up after so many pivots for each row.
const PIVOTS_PER_SOLVE: usize = 20;
/// The binary places of an integer dual.
const FRACTION_BITS: u32 = 32;

pub(crate) struct Simplex {
    /// Row by row, how much each basic variable changes with each other one.
    tableau: Vec<f64>,
    /// The variable of each row, and that of each column with its reduced cost.
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    reduced_costs: Vec<f64>,
    values: Vec<f64>,
    /// For each set, whether it is taken or banned.
    pub fixed: Vec<Option<bool>>,
    pivots: usize,
}

/// A bound and its proof, in costs times 2^[`FRACTION_BITS`].
pub(crate) struct DualProof {
    value: i128,
    reduced_costs: Vec<i128>,
}

impl DualProof {
    /// The bound before it is rounded up.
    pub fn value(&self) -> f64 {
        self.value as f64 / (1u64 << FRACTION_BITS) as f64
    }

    /// What is left of the bound's distance to a cover that is cheaper than `cost`.
    fn slack(&self, cost: usize) -> i128 {
        ((cost as i128 - 1) << FRACTION_BITS) - self.value
    }

    pub fn rules_out_below(&self, cost: usize) -> bool {
        self.slack(cost) < 0
    }

    /// Whether every cover that is cheaper than `cost` takes this free set, or none does.
    pub fn forced(&self, set: Set, cost: usize) -> Option<bool> {
        let reduced_cost = self.reduced_costs[set];
        (reduced_cost.abs() > self.slack(cost)).then_some(reduced_cost < 0)
    }
}

impl Simplex {
    pub fn new(instance: &Instance) -> Self {
        let sets = instance.set_count();
        let mut tableau = vec![0.0; sets * instance.element_count()];
        for (row, own) in tableau.chunks_mut(sets).zip(instance.by_element().iter()) {
            own.iter().for_each(|&set| row[set] = 1.0);
        }
        let rng = &mut Rng::new(0);
        let largest = instance.largest_cost().max(1) as f64;
        let cost = |set| instance.cost(set) as f64 / largest + PERTURBATION * rng.unit();
        let surpluses = instance.elements().map(|element| -f64::from(instance.demand(element)));
        Self {
            tableau,
            basic: (sets..sets + instance.element_count()).collect(),
            nonbasic: (0..sets).collect(),
            reduced_costs: Set::below(sets).map(cost).collect(),
            values: std::iter::repeat_n(0.0, sets).chain(surpluses).collect(),
            fixed: vec![None; sets],
            pivots: 0,
        }
    }

    /// How much of a set the relaxation takes.
    pub fn value(&self, set: Set) -> f64 {
        self.values[set]
    }

    fn range(&self, variable: usize) -> (f64, f64) {
        match self.fixed.get(variable) {
            Some(&Some(is_taken)) => (f64::from(is_taken), f64::from(is_taken)),
            Some(None) => (0.0, 1.0),
            None => (0.0, f64::INFINITY),
        }
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.tableau[row * self.nonbasic.len()..][..self.nonbasic.len()]
    }

    fn shift(&mut self, column: usize, change: f64) {
        self.values[self.nonbasic[column]] += change;
        for (row, &variable) in self.tableau.chunks(self.nonbasic.len()).zip(&self.basic) {
            self.values[variable] += change * row[column];
        }
    }

    /// Solves under the present [`fixed`](Self::fixed), which must allow a cover. If it is cut short, its duals still give
    /// a bound.
    pub fn solve(&mut self, instance: &Instance, meter: &mut Meter) {
        if self.pivots > PIVOTS_PER_TABLEAU * self.basic.len() {
            *self = Self { fixed: std::mem::take(&mut self.fixed), ..Self::new(instance) };
        }
        for column in 0..self.nonbasic.len() {
            let variable = self.nonbasic[column];
            let (least, most) = self.range(variable);
            let wanted =
                if self.reduced_costs[column] < 0.0 && most.is_finite() { most } else { least };
            if wanted != self.values[variable] {
                self.shift(column, wanted - self.values[variable]);
            }
        }
        for _ in 0..PIVOTS_PER_SOLVE * self.basic.len() {
            let Some((row, lack)) = self.leaving() else { return };
            let Some(column) = self.entering(row, lack) else { break };
            self.shift(column, lack / self.row(row)[column]);
            let rows = self.pivot(row, column);
            if !meter.spend((10 * self.basic.len() + (rows + 10) * self.nonbasic.len() / 2) as u64)
            {
                return;
            }
        }
        self.pivots = usize::MAX;
    }

    /// The row that is furthest out of its range for its length, and the change that would bring it back.
    fn leaving(&self) -> Option<(usize, f64)> {
        let lacks = self.basic.iter().enumerate().map(|(row, &variable)| {
            let (least, most) = self.range(variable);
            (row, self.values[variable].clamp(least, most) - self.values[variable])
        });
        let steepness = |&(row, lack): &(usize, f64)| {
            let length: f64 = self.row(row).iter().map(|entry| entry * entry).sum();
            (lack * lack / (1.0 + length)).to_bits()
        };
        lacks.filter(|(_, lack)| lack.abs() > TOLERANCE).max_by_key(steepness)
    }

    /// Of the columns that can make up for `lack`, that whose reduced cost is the first to reach zero.
    fn entering(&self, row: usize, lack: f64) -> Option<usize> {
        let entries = self.row(row);
        let helps = |&column: &usize| {
            let variable = self.nonbasic[column];
            let (least, most) = self.range(variable);
            let room = if entries[column] * lack > 0.0 {
                most - self.values[variable]
            } else {
                self.values[variable] - least
            };
            entries[column].abs() > TOLERANCE && room > 0.5
        };
        // The small term favours large pivots among near ties.
        let ratio = |&column: &usize| {
            ((self.reduced_costs[column].abs() + 1e-12) / entries[column].abs()).to_bits()
        };
        (0..entries.len()).filter(helps).min_by_key(ratio)
    }

    /// Returns the number of rows that have changed.
    fn pivot(&mut self, row: usize, column: usize) -> usize {
        let pivot = self.row(row)[column];
        let mut own: Vec<f64> = self.row(row).iter().map(|entry| -entry / pivot).collect();
        own[column] = 1.0 / pivot;
        let mut changed = 0;
        for other in self.tableau.chunks_mut(own.len()).chain([&mut self.reduced_costs[..]]) {
            let factor = std::mem::take(&mut other[column]);
            if factor.abs() > 1e-14 {
                other.iter_mut().zip(&own).for_each(|(entry, own)| *entry += factor * own);
                changed += 1;
            }
        }
        self.tableau[row * own.len()..][..own.len()].copy_from_slice(&own);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        self.pivots += 1;
        changed
    }

    /// It holds for the covers that [`fixed`](Self::fixed) allows.
    pub fn proof(&self, instance: &Instance, meter: &mut Meter) -> DualProof {
        let sets = instance.set_count();
        let scaled = |cost: usize| (cost as i128) << FRACTION_BITS;
        let largest = scaled(instance.largest_cost().max(1));
        let mut reduced_costs: Vec<i128> =
            Set::below(sets).map(|set| scaled(instance.cost(set))).collect();
        let mut value = 0;
        for (&variable, &dual) in self.nonbasic.iter().zip(&self.reduced_costs) {
            let Some(element) = variable.checked_sub(sets) else { continue };
            let dual = ((dual * largest as f64) as i128).clamp(0, largest);
            value += dual * i128::from(instance.demand(Element::at(element)));
            instance
                .sets_of(Element::at(element))
                .iter()
                .for_each(|&set| reduced_costs[set] -= dual);
        }
        for (&reduced_cost, fixed) in reduced_costs.iter().zip(&self.fixed) {
            value += reduced_cost * i128::from(fixed.unwrap_or(reduced_cost < 0));
        }
        meter.spend((instance.entries() + 30 * sets) as u64);
        DualProof { value, reduced_costs }
    }
}
