//! Cliques among the elements that have just two sets.
//!
//! If every pair of k sets is such an element, a cover holds at least k − 1 of them, where the
//! plain relaxation gets by with k / 2. On vertex cover in disguise that is most of the gap.

use crate::base::budget::Budget;
use crate::cover::{Instance, Set, Table};

/// More partners than this are not ranked, which is quadratic: larger cliques against time.
const MOST_RANKED: usize = 500;

/// Whether enough elements have two sets for cliques to be worth finding.
fn are_likely(instance: &Instance) -> bool {
    2 * instance.pair_elements() >= instance.element_count()
}

/// Greedy cliques of three or more sets, one grown from each set that is in none yet. They may
/// overlap.
pub(crate) fn find(instance: &Instance, budget: &mut Budget) -> Table {
    let mut cliques = Table::with_capacity(0, 0);
    let Some(partners) =
        are_likely(instance).then(|| super::matching::partners(instance, budget)).flatten()
    else {
        return cliques;
    };
    let joined = |a: Set, b: Set| partners.row(a).binary_search(&b).is_ok();
    let mut used = vec![false; instance.set_count()];
    for (set, near) in (0..).zip(partners.iter()) {
        if used[set as usize] {
            continue;
        }
        let (mut clique, mut candidates) = (vec![set], near.to_vec());
        candidates.dedup();
        // Partners with many partners in common come first.
        let thirds = if near.len() <= MOST_RANKED { near } else { &[] };
        let shared = |&other: &Set| thirds.iter().filter(|&&third| joined(other, third)).count();
        let mut tests = near.len() * (1 + thirds.len());
        candidates.sort_by_cached_key(|other| (!used[*other as usize], shared(other)));
        while let Some(next) = candidates.pop() {
            tests += candidates.len();
            candidates.retain(|&other| joined(next, other));
            clique.push(next);
        }
        if clique.len() >= 3 {
            clique.iter().for_each(|&member| used[member as usize] = true);
            cliques.push_row(clique);
        }
        if !budget.spend(100 + 15 * tests as u64) {
            break;
        }
    }
    cliques
}
