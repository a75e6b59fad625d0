//! The bound that dual values prove for a 0/1 program.
//!
//! Give each row *any* dual value y from 0 up to its penalty. A set's reduced cost is its cost less its coefficients times those
//! values. Then Σ least · y + Σ min(0, reduced cost) is a lower bound. Floating point only looks for good duals. The bound
//! itself is added up in integers, so rounding can weaken it but never make it wrong.

use crate::base::meter::Meter;
use crate::cover::Id;
use crate::cover::program::BinaryProgram;

/// The largest cost or penalty is scaled to so many bits.
const COEFFICIENT_BITS: u32 = 64;
/// No dual value times a number of its row has more bits than this, which keeps every sum within 128.
const TERM_BITS: u32 = 90;

/// Its numbers are those of the objective times 2^`shift`.
#[derive(Clone)]
pub(crate) struct Certificate {
    pub value: i128,
    /// Choosing a free set with a positive entry, or leaving out one with a negative entry, raises the bound by its magnitude.
    pub reduced_costs: Vec<i128>,
    /// What the value falls by if the last row asks for one less.
    last_dual: i128,
    shift: u32,
}

impl Certificate {
    /// It holds for the selections that agree with `fixed`. Sets beyond the end of that are free.
    pub fn new(
        program: &BinaryProgram,
        duals: impl Iterator<Item = f64>,
        fixed: &[Option<bool>],
        meter: &mut Meter,
    ) -> Self {
        let BinaryProgram { cover, side_rows, .. } = program;
        let shift = COEFFICIENT_BITS - 1 - program.largest_coefficient().ilog2();
        let scaled = |amount: usize| (amount as i128) << shift;
        let factor = 2f64.powi(shift as i32);
        let mut reduced_costs: Vec<_> = cover.sets().map(|set| scaled(cover.cost(set))).collect();
        let mut value = scaled(program.offset);
        let mut last_dual = 0;
        let mut work = 4 * (program.set_count() + program.row_count());
        for (row, dual) in duals.enumerate().filter(|&(_, dual)| dual > 0.0) {
            let least = program.least(row);
            let mut dual = (dual * factor) as i128;
            if let Some(index) = row.checked_sub(cover.element_count()) {
                let terms = &side_rows[index].terms;
                let largest = terms.iter().map(|term| term.1.abs()).fold(least.abs(), i64::max);
                dual = dual.min((1 << TERM_BITS) / i128::from(largest.max(1)));
                for &(set, coefficient) in terms {
                    reduced_costs[set] -= dual * i128::from(coefficient);
                }
                work += 3 * terms.len();
            } else {
                let sets = cover.sets_of(Id::at(row));
                dual = dual.min(program.penalty(row).map_or(1 << TERM_BITS, scaled));
                for &set in sets {
                    reduced_costs[set] -= dual;
                }
                work += 15 + sets.len();
            }
            value += dual * i128::from(least);
            if row + 1 == program.row_count() {
                last_dual = dual;
            }
        }
        for (set, &reduced_cost) in reduced_costs.iter().enumerate() {
            if fixed.get(set).copied().flatten().unwrap_or(reduced_cost < 0) {
                value += reduced_cost;
            }
        }
        meter.spend(work as u64);
        Self { value, reduced_costs, last_dual, shift }
    }

    /// No objective is smaller than this.
    pub fn bound(&self) -> usize {
        let bound = (self.value.max(0) as u128).div_ceil(1 << self.shift);
        usize::try_from(bound).unwrap_or(usize::MAX)
    }

    /// What reduced costs may add to the bound in a selection whose objective is at most `most`.
    pub fn slack(&self, most: usize) -> i128 {
        ((most as i128) << self.shift) - self.value
    }

    /// Fixes each free set that all selections with an objective below `cutoff` take, or that none does. Returns how many sets
    /// stay free.
    pub fn fix(&self, cutoff: usize, fixed: &mut [Option<bool>]) -> usize {
        let slack = self.slack(cutoff.saturating_sub(1));
        for (fixed, &reduced_cost) in fixed.iter_mut().zip(&self.reduced_costs) {
            if reduced_cost.abs() > slack {
                fixed.get_or_insert(reduced_cost < 0);
            }
        }
        fixed.iter().filter(|fixed| fixed.is_none()).count()
    }

    /// For the program of this `budget`: no selection that misses at most `missed` is cheaper than the result.
    pub fn least_budget(&self, budget: usize, missed: usize) -> usize {
        let Some(saving) = self.slack(missed).checked_div_euclid(self.last_dual) else { return 0 };
        usize::try_from(budget as i128 - saving).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{all_selections, for_random_programs, unlimited};

    #[test]
    fn any_duals_give_a_true_bound_and_true_fixings() {
        for_random_programs(1500, |program, rng| {
            let scale = program.largest_coefficient() as f64 * rng.pick(&[0.1, 0.5, 1.0, 1e30]);
            let odd = [f64::NAN, f64::INFINITY, -1.0, 0.0];
            let dual = |_| if rng.below(8) == 0 { rng.pick(&odd) } else { scale * rng.unit() };
            let duals: Vec<f64> = (0..program.row_count()).map(dual).collect();
            let certificate = Certificate::new(program, duals.into_iter(), &[], &mut unlimited());
            for selection in all_selections(program.set_count()) {
                let Some(value) = program.value(&selection) else { continue };
                assert!(certificate.bound() <= value);
                let mut fixed = vec![None; selection.len()];
                certificate.fix(value + 1, &mut fixed);
                assert!(fixed.iter().zip(selection).all(|(&fixed, own)| fixed != Some(!own)));
            }
        });
    }

    #[test]
    fn the_least_budget_is_true_for_a_share() {
        let mut raised = 0;
        for_random_programs(1500, |program, rng| {
            if program.penalties.is_empty() {
                return;
            }
            let meter = &mut unlimited();
            let mut relaxation = crate::bounds::lp::Relaxation::of_program(program.clone(), meter);
            assert!((0..rng.below(200)).all(|_| relaxation.iterate(meter)));
            let certificate = relaxation.certificate(meter);
            let budget = &program.side_rows[0];
            let unbudgeted = BinaryProgram { side_rows: Vec::new(), ..program.clone() };
            for selection in all_selections(program.set_count()) {
                let paid = budget.terms.iter().filter(|&&(set, _)| selection[set]);
                let cost = paid.map(|&(_, factor)| -factor as usize).sum();
                let missed = unbudgeted.value(&selection).unwrap();
                let least = certificate.least_budget(-budget.least as usize, missed);
                assert!(least <= cost);
                raised += usize::from(least > 0);
            }
        });
        assert!(raised > 10_000, "{raised}");
    }
}
