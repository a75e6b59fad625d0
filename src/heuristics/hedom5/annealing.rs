//! The paper's annealing baseline. Every state is a cover.
//!
//! A move picks a member and removes it if it is redundant, or else exchanges it. With a
//! probability that decays, the move is a worse one instead: it adds a set.

use super::swap::{exchange_work, replacement};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::{CoverState, Set, members};

/// Temperature steps, each of one move per member: size against time.
const ROUNDS: usize = 200;
/// The probability of a worse move in the first round, and its factor from round to round.
const FIRST_PROBABILITY: f64 = 0.05;
const DECAY: f64 = 0.96;

/// The smallest cover seen at the end of a round.
pub(crate) fn anneal(mut coverage: CoverState, rng: &mut Rng, meter: &mut Meter) -> Vec<bool> {
    let mut best = coverage.selection().to_vec();
    let mut best_size = coverage.size();
    let mut cover: Vec<Set> = members(&best).collect();
    let mut probability = FIRST_PROBABILITY;
    for _ in 0..ROUNDS {
        for _ in 0..best_size {
            let work = if rng.unit() < probability {
                add_any(&mut coverage, &mut cover, rng)
            } else {
                remove_or_exchange(&mut coverage, &mut cover, rng)
            };
            if !meter.spend(work) {
                break;
            }
        }
        if coverage.size() < best_size {
            best_size = coverage.size();
            best.copy_from_slice(coverage.selection());
        }
        if meter.ended().is_some() {
            break;
        }
        probability *= DECAY;
    }
    best
}

fn add_any(coverage: &mut CoverState, cover: &mut Vec<Set>, rng: &mut Rng) -> u64 {
    let set = Set::at(rng.below(coverage.instance.set_count()));
    if !coverage.is_chosen(set) {
        coverage.add(set, |_| {});
        cover.push(set);
    }
    exchange_work(coverage, set, set)
}

fn remove_or_exchange(coverage: &mut CoverState, cover: &mut Vec<Set>, rng: &mut Rng) -> u64 {
    let position = rng.below(cover.len());
    let member = cover[position];
    if coverage.loss(member) == 0 {
        coverage.remove(cover.swap_remove(position));
        return exchange_work(coverage, member, member);
    }
    let (newcomer, work) = replacement(coverage, member, rng);
    let Some(newcomer) = newcomer else { return work };
    coverage.remove(member);
    coverage.add(newcomer, |_| {});
    cover[position] = newcomer;
    work + exchange_work(coverage, member, newcomer)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::size;
    use crate::testing::{for_random_instances, optimum, random_cover, unlimited};

    #[test]
    fn annealing_keeps_a_cover_and_mostly_finds_the_optimum() {
        let mut optimal = 0;
        for_random_instances(300, |instance, rng| {
            let start = random_cover(instance, rng);
            let cover = anneal(CoverState::new(instance, start.clone()), rng, &mut unlimited());
            assert!(instance.is_covered_by(&cover) && size(&cover) <= size(&start));
            optimal += usize::from(size(&cover) == optimum(instance));
        });
        assert!(optimal > 240, "{optimal}");
    }
}
