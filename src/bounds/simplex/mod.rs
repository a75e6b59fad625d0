//! The linear relaxation of a 0/1 program, by the dual simplex method. After a set is fixed, a few pivots give the new optimum
//! to many digits, which the first-order method does not.
//!
//! A set is at 0 with a positive reduced cost, at 1 with a negative one, or *basic*. A row has a surplus and the dual value 0, is
//! missed and has its penalty as its dual value, or is *tight*. There are as many tight rows as basic sets. Each [`pivot`] keeps
//! all that true of the duals, so they give a [`Certificate`] wherever it stops.

mod inverse;
mod matrix;
mod pivot;

use std::sync::Arc;

use super::certificate::Certificate;
use crate::base::meter::Meter;
use crate::cover::program::BinaryProgram;
use crate::cover::{NONE, Set};
use inverse::Inverse;
use matrix::ScaledMatrix;
pub(crate) use pivot::Workspace;

/// A value that is out of its range by less than this counts as within.
const PRIMAL_TOLERANCE: f64 = 1e-7;
/// The same for the sign of a reduced cost.
const DUAL_TOLERANCE: f64 = 1e-9;
/// Smaller numbers are rounding errors.
const ZERO: f64 = 1e-11;

/// Why a solve has ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ending {
    Optimal,
    /// The objective has passed the cutoff.
    CutOff,
    /// It is out of pivots, or the run has ended.
    Paused,
}

/// Its lists are by [variable](ScaledMatrix), unless they say otherwise.
#[derive(Clone)]
pub(crate) struct Simplex {
    matrix: Arc<ScaledMatrix>,
    inverse: Inverse,
    /// The basic sets and the tight rows, in the order of the inverse, and the place of each there or [`NONE`].
    basic: Vec<u32>,
    tight: Vec<u32>,
    places: Vec<u32>,
    values: Vec<f64>,
    ranges: Vec<[f64; 2]>,
    /// The reduced costs of the sets, and the dual values of the rows.
    prices: Vec<f64>,
    /// For each set, the way in which it can leave its bound: 1 or −1, and 0 if it is basic or fixed.
    directions: Vec<f64>,
    /// The squared length of its row of the whole inverse (dual steepest edge, after Forrest and Goldfarb).
    norms: Vec<f64>,
    objective: f64,
}

const SURPLUS: [f64; 2] = [0.0, f64::INFINITY];
const MISSED: [f64; 2] = [f64::NEG_INFINITY, 0.0];
/// A tight row has no error to mend.
const TIGHT: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

impl Simplex {
    /// All sets are free.
    pub fn new(program: &BinaryProgram, meter: &mut Meter) -> Self {
        meter.spend((20 * program.entries() + 100 * program.row_count()) as u64);
        Self::of_matrix(Arc::new(ScaledMatrix::new(program)))
    }

    fn of_matrix(matrix: Arc<ScaledMatrix>) -> Self {
        let sets = matrix.sets;
        let variables = matrix.entries.len();
        let mut simplex = Self {
            inverse: Inverse::default(),
            basic: Vec::new(),
            tight: Vec::new(),
            places: vec![NONE; variables],
            values: vec![0.0; sets],
            ranges: vec![[0.0, 1.0]; sets],
            prices: matrix.costs[..sets].to_vec(),
            directions: vec![1.0; sets],
            norms: vec![1.0; variables],
            objective: 0.0,
            matrix,
        };
        simplex.values.extend(simplex.matrix.least.iter().map(|least| -least));
        simplex.ranges.resize(variables, SURPLUS);
        simplex.prices.resize(variables, 0.0);
        simplex
    }

    /// Becomes like another one of the same program, and keeps its memory.
    pub fn copy_from(&mut self, other: &Self, meter: &mut Meter) {
        self.inverse.copy_from(&other.inverse);
        self.basic.clone_from(&other.basic);
        self.tight.clone_from(&other.tight);
        self.places.clone_from(&other.places);
        self.values.clone_from(&other.values);
        self.ranges.clone_from(&other.ranges);
        self.prices.clone_from(&other.prices);
        self.directions.clone_from(&other.directions);
        self.norms.clone_from(&other.norms);
        self.objective = other.objective;
        meter.spend(other.bytes() as u64 / 24);
    }

    /// Starts over without a basis, and so without the rounding errors of the old one.
    fn reset(&mut self, workspace: &mut Workspace) {
        let old = std::mem::replace(self, Self::of_matrix(Arc::clone(&self.matrix)));
        let sets = self.matrix.sets;
        self.ranges[..sets].copy_from_slice(&old.ranges[..sets]);
        self.place_sets(workspace);
    }

    /// Fixes just these sets.
    pub fn fix(&mut self, fixed: &[Option<bool>], workspace: &mut Workspace) {
        for (range, fixed) in self.ranges.iter_mut().zip(fixed) {
            *range = fixed.map_or([0.0, 1.0], |is_taken| [f64::from(is_taken); 2]);
        }
        self.place_sets(workspace);
    }

    /// Fixes one more set, which must be basic.
    pub fn fix_basic(&mut self, set: Set, is_taken: bool) {
        self.ranges[set] = [f64::from(is_taken); 2];
    }

    /// Puts each set that is not basic at the bound that its reduced cost asks for.
    fn place_sets(&mut self, workspace: &mut Workspace) {
        let sets = self.matrix.sets;
        for set in 0..sets {
            if self.places[set] != NONE {
                continue;
            }
            let [least, most] = self.ranges[set];
            let price = self.prices[set];
            let is_up =
                if price.abs() > DUAL_TOLERANCE { price < 0.0 } else { self.values[set] > 0.5 };
            self.directions[set] = if is_up { least - most } else { most - least };
            workspace.work += self.move_set(set, if is_up { most } else { least });
        }
        self.restore_tight_rows(workspace);
        let costs = self.matrix.costs.iter().zip(&self.values);
        let paid: f64 = costs.take(sets).map(|(cost, value)| cost * value).sum();
        let rows = self.prices[sets..].iter().zip(&self.values[sets..]);
        self.objective = paid - rows.map(|(dual, surplus)| dual * surplus).sum::<f64>();
        workspace.work += 3 * self.values.len();
    }

    /// The rows follow. Returns the work.
    fn move_set(&mut self, set: usize, value: f64) -> usize {
        let change = value - self.values[set];
        if change == 0.0 {
            return 0;
        }
        self.values[set] = value;
        5 + self.matrix.scatter(set, change, &mut self.values)
    }

    /// Moves the basic sets so that no tight row has a surplus.
    fn restore_tight_rows(&mut self, workspace: &mut Workspace) {
        let Workspace { column, work, .. } = workspace;
        column.clear();
        column.resize(self.basic.len(), 0.0);
        for (place, &row) in self.tight.iter().enumerate() {
            let surplus = self.values[row as usize];
            if surplus.abs() > ZERO {
                self.inverse.add_line(place, -surplus, column);
                *work += column.len() / 3;
            }
        }
        for (place, &change) in column.iter().enumerate().filter(|(_, own)| own.abs() > ZERO) {
            let set = self.basic[place] as usize;
            *work += self.move_set(set, self.values[set] + change);
        }
        *work += 2 * column.len();
    }

    /// Does up to so many pivots, until the objective is above `cutoff`.
    pub fn solve(
        &mut self,
        cutoff: f64,
        pivots: usize,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) -> Ending {
        for _ in 0..pivots {
            if !meter.spend(std::mem::take(&mut workspace.work) as u64) {
                break;
            }
            if self.objective() > cutoff {
                return Ending::CutOff;
            }
            let Some(leaving) = self.leaving() else { return Ending::Optimal };
            if self.pivot(leaving, workspace).is_err() {
                self.reset(workspace);
            }
        }
        Ending::Paused
    }

    /// It only rises during a solve.
    pub fn objective(&self) -> f64 {
        self.matrix.offset + self.matrix.unit * self.objective
    }

    /// How much of a set the relaxation takes.
    pub fn value(&self, set: Set) -> f64 {
        self.values[set]
    }

    /// Only these can have a fraction.
    pub fn basic_sets(&self) -> impl ExactSizeIterator<Item = Set> {
        self.basic.iter().map(|&set| Set(set))
    }

    /// About what a copy takes.
    pub fn bytes(&self) -> usize {
        8 * self.basic.len().pow(2) + 52 * self.values.len()
    }

    /// For the program that it was made from.
    pub fn certificate(
        &self,
        program: &BinaryProgram,
        fixed: &[Option<bool>],
        meter: &mut Meter,
    ) -> Certificate {
        let ScaledMatrix { sets, row_scales, unit, .. } = &*self.matrix;
        let duals = self.prices[*sets..].iter().zip(row_scales);
        Certificate::new(program, duals.map(|(dual, scale)| dual * scale * unit), fixed, meter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::lp::Relaxation;
    use crate::testing::{random_graph, unlimited};

    impl Simplex {
        fn check_invariants(&self) {
            let ScaledMatrix { sets, entries, costs, least, .. } = &*self.matrix;
            let sum = |variable: usize, of: &[f64]| -> f64 {
                let terms = entries[variable].iter();
                terms.map(|&(other, entry)| f64::from(entry) * of[other as usize]).sum()
            };
            assert_eq!(self.basic.len(), self.tight.len());
            for (set, cost) in costs[..*sets].iter().enumerate() {
                assert!((cost - sum(set, &self.prices) - self.prices[set]).abs() < 1e-6);
                assert!(self.prices[set] * self.directions[set] > -1e-6);
            }
            for (row, least) in (*sets..).zip(least) {
                assert!((sum(row, &self.values) - least - self.values[row]).abs() < 1e-6);
                assert!((-1e-6..costs[row] + 1e-6).contains(&self.prices[row]));
                assert!(self.places[row] == NONE || self.values[row].abs() < 1e-6);
            }
            for (place, &set) in self.basic.iter().enumerate() {
                let norm: f64 = self.inverse.lines().iter().map(|line| line[place].powi(2)).sum();
                assert!((norm.max(1e-4) / self.norms[set as usize] - 1.0).abs() < 0.01);
            }
        }
    }

    #[test]
    fn each_pivot_keeps_the_invariants_and_the_last_reaches_the_first_order_bound() {
        for seed in 0..60 {
            let rng = &mut crate::base::rng::Rng::new(seed);
            let meter = &mut unlimited();
            let graph = random_graph(60, 100 + rng.below(100), rng);
            let graph = graph.with_costs((0..60).map(|_| 1 + rng.below(1000)));
            let weights: Vec<usize> = (0..60).map(|_| 1 + rng.below(1000)).collect();
            let program = match seed % 2 {
                0 => BinaryProgram::of_cover(&crate::testing::with_random_demands(&graph, rng)),
                _ => BinaryProgram::of_budget(&graph, &weights, 500 + rng.below(2000)),
            };
            let workspace = &mut Workspace::default();
            let mut simplex = Simplex::new(&program, meter);
            while simplex.solve(f64::INFINITY, 1, workspace, meter) == Ending::Paused {
                simplex.check_invariants();
            }
            let bound = simplex.certificate(&program, &[], meter).bound();
            assert!((simplex.objective() - bound as f64).abs() < 1.01);
            let mut relaxation = Relaxation::of_program(program, meter);
            assert!((0..5000).all(|_| relaxation.iterate(meter)));
            assert!(bound.abs_diff(relaxation.bound(meter)) <= 1, "{seed}");
        }
    }
}
