//! The hedom5 pipeline and its two baselines, after Balaban and Miclăuș, "PACE Solver
//! Description: twin_width_fmi" (arXiv:2511.11605).
//!
//! Each function here leaves a cover, however early the run ends.

mod annealing;
mod rules;
mod swap;

pub(crate) use annealing::anneal;
pub(crate) use swap::swap;

use crate::base::meter::Meter;
use crate::cover::{Instance, Set, completed};

/// The isolate and leaf rules, then greedy. The sets come in the order of insertion.
pub(crate) fn construct(instance: &Instance, meter: &mut Meter) -> Vec<Set> {
    completed(instance, rules::forced_sets(instance), meter)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::{pruned, selection_of};
    use crate::testing::{for_random_instances, limited, optimum};

    #[test]
    fn every_stage_leaves_a_cover_under_any_limit() {
        for_random_instances(600, |instance, rng| {
            let meter = &mut limited(rng.below(3000) as u64);
            let taken = construct(instance, meter);
            assert!(instance.is_covered_by(&selection_of(&taken, instance.set_count())));
            let mut coverage = pruned(instance, &taken);
            let pruned = coverage.size();
            swap(&mut coverage, u64::MAX, rng, meter);
            assert!(instance.is_covered_by(coverage.selection()));
            assert!((optimum(instance)..=pruned).contains(&coverage.size()));
        });
    }
}
