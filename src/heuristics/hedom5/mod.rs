//! The hedom5 pipeline and its two baselines, after Balaban and Miclăuș, "PACE Solver
//! Description: twin_width_fmi" (arXiv:2511.11605).
//!
//! Each function here leaves a cover, however early the budget ends.

mod annealing;
mod rules;
mod swap;

pub(crate) use annealing::anneal;
pub(crate) use swap::swap;

use crate::base::budget::Budget;
use crate::cover::{Instance, Set, completed};

/// The isolate and leaf rules, then greedy. The sets come in the order of insertion.
pub(crate) fn construct(instance: &Instance, budget: &mut Budget) -> Vec<Set> {
    completed(instance, rules::forced_sets(instance), budget)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::{pruned, selection_of};
    use crate::testing::{for_random_instances, limited, optimum};

    #[test]
    fn every_stage_leaves_a_cover_under_any_budget() {
        for_random_instances(600, |instance, rng| {
            let budget = &mut limited(rng.below(3000) as u64);
            let taken = construct(instance, budget);
            assert!(instance.is_covered_by(&selection_of(&taken, instance.set_count())));
            let mut coverage = pruned(instance, &taken);
            let pruned = coverage.size();
            swap(&mut coverage, u64::MAX, rng, budget);
            assert!(instance.is_covered_by(coverage.selection()));
            assert!((optimum(instance)..=pruned).contains(&coverage.size()));
        });
    }
}
