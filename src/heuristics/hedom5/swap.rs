//! 1-swap, under a limit on its work.
//!
//! A member gives way to a neighbour that covers everything only the member covered. That alone
//! never shrinks the cover, so the sets that the newcomer makes redundant are pruned at once.
//! The newcomer is drawn at random, or the swaps would cycle.

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Element;
use crate::cover::{CoverState, Set, members, prune};

/// The attempt cap, in attempts per member: the last tenth of a percent against time.
const ROUNDS: usize = 20;
/// A small cover gets up to ten times the rounds, while its attempts stay below this many.
const CHEAP_ATTEMPTS: usize = 200_000;
/// The time limit of the paper. It is counted as work so that runs repeat, and binds on graphs with hubs.
const WORK_PER_MEMBER: u64 = 4_000;
const BASE_WORK: u64 = 30_000_000;

/// Takes at most `most` work, and less where the paper's limit ends first.
pub(crate) fn swap(coverage: &mut CoverState, most: u64, rng: &mut Rng, meter: &mut Meter) {
    let end = meter.work() + most.min(WORK_PER_MEMBER * coverage.size() as u64 + BASE_WORK);
    let mut round = Vec::new();
    let mut redundant = Vec::new();
    for _ in 0..(CHEAP_ATTEMPTS / coverage.size().max(1)).clamp(ROUNDS, 10 * ROUNDS) {
        round.clear();
        round.extend(members(coverage.selection()));
        for &member in &round {
            if !coverage.is_chosen(member) {
                continue;
            }
            let (newcomer, mut work) = replacement(coverage, member, rng);
            if let Some(newcomer) = newcomer {
                coverage.remove(member);
                redundant.clear();
                coverage.add(newcomer, |set| redundant.push(set));
                prune(coverage, &redundant);
                work += exchange_work(coverage, member, newcomer);
            }
            if !meter.spend(work) || meter.work() > end {
                return;
            }
        }
    }
}

pub(super) fn exchange_work(coverage: &CoverState, first: Set, second: Set) -> u64 {
    let size = |set| coverage.instance.elements_of(set).len() as u64;
    5 * (size(first) + size(second))
}

/// A random set outside the cover that can stand in for `member`, and the work of finding it.
/// In a graph it is a neighbour of `member`.
pub(super) fn replacement(
    coverage: &mut CoverState,
    member: Set,
    rng: &mut Rng,
) -> (Option<Set>, u64) {
    let instance = coverage.instance;
    let (dependant, mut entries) = coverage.dependant(member);
    let Some(dependant) = dependant else { return (None, entries as u64) };
    // A valid set holds the dependant, and in a graph the member too. The one of them that is in
    // fewer sets gives the candidates.
    let mut held = [dependant, if instance.is_graph() { Element(member.0) } else { dependant }];
    if instance.sets_of(held[1]).len() < instance.sets_of(held[0]).len() {
        held.reverse();
    }
    let loss = coverage.loss(member) as usize;
    let mut choice = None;
    let mut valid = 0;
    for &set in instance.sets_of(held[0]).iter().filter(|&&set| set != member) {
        let elements = instance.elements_of(set);
        entries += 4;
        if elements.len() < loss || (held[0] != held[1] && !instance.contains(set, held[1])) {
            continue;
        }
        if loss > 1 {
            entries += elements.len();
            let kept = elements.iter().filter(|&&element| coverage.depends_on(element, member));
            if kept.count() < loss {
                continue;
            }
        }
        valid += 1;
        if rng.below(valid) == 0 {
            choice = Some(set);
        }
    }
    (choice, 20 + 3 * entries as u64)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::{for_random_instances, graph, random_cover, unlimited};

    #[test]
    fn replacements_are_exactly_the_neighbours_that_keep_the_cover() {
        let mut found = 0;
        for_random_instances(300, |instance, rng| {
            let cover: Vec<_> = members(&random_cover(instance, rng)).collect();
            let mut coverage = crate::cover::pruned(instance, &cover);
            let cover = coverage.selection().to_vec();
            for member in members(&cover) {
                let plain = instance.sets().filter(|&set| {
                    let mut swapped = cover.clone();
                    (swapped[member], swapped[set]) = (false, true);
                    !cover[set]
                        && instance.is_covered_by(&swapped)
                        && (!instance.is_graph() || instance.neighbours(member).contains(&set))
                });
                let drawn: BTreeSet<_> =
                    (0..200).filter_map(|_| replacement(&mut coverage, member, rng).0).collect();
                assert_eq!(drawn, plain.collect());
                found += drawn.len();
            }
        });
        assert!(found > 300);
    }

    #[test]
    fn a_swap_prunes_what_it_makes_redundant() {
        let path = graph(3, &[[0, 1], [1, 2]]);
        let mut coverage = CoverState::new(&path, vec![true, false, true]);
        swap(&mut coverage, u64::MAX, &mut Rng::new(0), &mut unlimited());
        assert_eq!(coverage.selection(), [false, true, false]);
    }
}
