//! Cliques among the elements that have just two sets.
//!
//! If every pair of k sets is such an element, a cover holds at least k − 1 of them, where the
//! plain relaxation gets by with k / 2. On vertex cover in disguise that is most of the gap.

use std::cmp::Reverse;

use crate::base::meter::Meter;
use crate::cover::Id;
use crate::cover::{Csr, Instance, Set};

/// More partners than this are not ranked, which is quadratic: larger cliques against time.
const MOST_RANKED: usize = 500;

/// Whether enough elements have two sets for cliques to be worth finding.
fn are_likely(instance: &Instance) -> bool {
    2 * instance.pair_elements() >= instance.element_count()
}

/// Greedy cliques of three or more sets, one grown from each set that is in none yet. They may
/// overlap.
pub(crate) fn find(instance: &Instance, meter: &mut Meter) -> Csr {
    let Some(partners) =
        are_likely(instance).then(|| super::matching::partners(instance, meter)).flatten()
    else {
        return Csr::with_capacity(0, 0);
    };
    let ranked = |near: &[Set], used: &[bool], candidates: &mut Vec<Set>| {
        // Partners with many partners in common come first.
        let thirds = if near.len() <= MOST_RANKED { near } else { &[] };
        let shared = |other: Set| {
            thirds.iter().filter(|third| partners.row(other).binary_search(third).is_ok()).count()
        };
        candidates.sort_by_cached_key(|&other| (!used[other], shared(other)));
        near.len() * thirds.len()
    };
    greedy(&partners, instance.sets(), ranked, meter).0
}

/// The same without overlaps, and the sets that they use. Sets with few partners choose first.
pub(super) fn disjoint(partners: &Csr, meter: &mut Meter) -> (Csr, Vec<bool>) {
    let mut order: Vec<Set> =
        Set::below(partners.rows()).filter(|&set| partners.row(set).len() > 1).collect();
    order.sort_by_key(|&set| partners.row(set).len());
    let ranked = |_: &[Set], used: &[bool], candidates: &mut Vec<Set>| {
        candidates.retain(|&other| !used[other]);
        candidates.sort_unstable_by_key(|&other| Reverse((partners.row(other).len(), other)));
        0
    };
    greedy(partners, order.into_iter(), ranked, meter)
}

/// Grows a clique from each of `roots` that is in none yet. `rank` puts the root's most wanted partner
/// last, and returns the tests that this took.
fn greedy(
    partners: &Csr,
    roots: impl Iterator<Item = Set>,
    rank: impl Fn(&[Set], &[bool], &mut Vec<Set>) -> usize,
    meter: &mut Meter,
) -> (Csr, Vec<bool>) {
    let (mut cliques, mut used) = (Csr::with_capacity(0, 0), vec![false; partners.rows()]);
    for set in roots {
        if used[set] {
            continue;
        }
        let mut clique = vec![set];
        let mut candidates = partners.row(set).to_vec();
        candidates.dedup();
        let mut tests = partners.row(set).len() + rank(partners.row(set), &used, &mut candidates);
        while let Some(next) = candidates.pop() {
            tests += candidates.len();
            candidates.retain(|other| partners.row(next).binary_search(other).is_ok());
            clique.push(next);
        }
        if clique.len() >= 3 {
            clique.iter().for_each(|&member| used[member] = true);
            cliques.push_row(clique);
        }
        if !meter.spend(100 + 15 * tests as u64) {
            break;
        }
    }
    (cliques, used)
}
