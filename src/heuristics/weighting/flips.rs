//! Weighting search on a formula in disguise, whose usual move flips a pair.
//!
//! Every matched pair always has a chosen set. A *spare* is a pair with both, or a chosen set
//! without a mate; the search holds one spare fewer than the incumbent. A step covers a random
//! uncovered element with one of its sets, and gives up either that set's mate or a spare. So the set
//! to remove needs no search.

use super::epochs::LocalSearch;
use super::scores::Scores;
use crate::base::rng::Rng;
use crate::cover::{Element, Instance, Set, members};
use crate::heuristics::engine::TimeSlice;

/// The spares that compete for removal in a step, and when the cover shrinks: choice against time.
const SAMPLES: [usize; 2] = [32, 1000];
/// Steps per set between splices: gains caught in passing against time.
const SPLICE_INTERVAL: u32 = 2;
/// Above any loss.
const NO_WAY: i32 = i32::MAX;

#[derive(Clone, Copy)]
struct FlipSetting {
    /// Against a larger first weight each raise counts for less.
    first_weight: i32,
    /// After so many raises, every raised weight falls by one.
    raises_per_fall: u32,
    /// A set that was removed stays out for one step, and up to this many more.
    tenure: usize,
}

const SETTINGS: [FlipSetting; 4] = [
    FlipSetting { first_weight: 20, raises_per_fall: 3000, tenure: 0 },
    FlipSetting { first_weight: 50, raises_per_fall: u32::MAX, tenure: 0 },
    FlipSetting { first_weight: 20, raises_per_fall: 1000, tenure: 4 },
    FlipSetting { first_weight: 50, raises_per_fall: 20_000, tenure: 4 },
];

pub(crate) struct Flips {
    setting: FlipSetting,
    scores: Scores,
    /// One set of each spare.
    spares: Vec<Set>,
    changed_at: Vec<u32>,
    step: u32,
    next_splice: u32,
    /// The elements above their first weight, and the raises since they last fell.
    raised: Vec<Element>,
    raises: u32,
}

impl LocalSearch for Flips {
    fn start(slice: &TimeSlice, epoch: usize, _: Option<&mut Self>) -> Self {
        let setting = SETTINGS[epoch % SETTINGS.len()];
        let instance = slice.instance;
        let mates = &slice.packing.mates;
        let cover = slice.best.selection();
        let is_spare =
            |&set: &Set| mates[set] == Set::NONE || (mates[set] < set && cover[mates[set]]);
        // A pair's own element is never uncovered, and must not count in a loss.
        let counts = |element| !matches!(*instance.sets_of(element), [a, b] if mates[a] == b);
        Self {
            setting,
            spares: members(cover).filter(is_spare).collect(),
            changed_at: vec![0; cover.len()],
            scores: Scores::new(instance, cover.to_vec(), setting.first_weight, counts),
            step: 10,
            next_splice: 0,
            raised: Vec::new(),
            raises: 0,
        }
    }

    fn run(&mut self, slice: &mut TimeSlice, end: u64) {
        let instance = slice.instance;
        let mates = &slice.packing.mates;
        let pairs = slice.packing.pairs;
        while slice.best.cost() > pairs
            && slice
                .meter
                .spend(instance.visit_work() * std::mem::take(&mut self.scores.visits) as u64)
            && slice.meter.work() < end
        {
            if pairs + self.spares.len() < slice.best.cost() {
                self.flip(instance, mates, slice.rng);
            } else {
                self.step += 2;
                let (_, set, place) = self.cheapest_spare(mates, SAMPLES[1], slice.rng);
                self.scores.remove(instance, set);
                self.spares.swap_remove(place);
            }
            if self.scores.uncovered().is_empty() || self.step >= self.next_splice {
                slice.splice(self.scores.selection());
                self.next_splice =
                    self.step.saturating_add(SPLICE_INTERVAL * instance.set_count() as u32);
            }
        }
    }

    fn state(&self) -> (&Scores, u32) {
        (&self.scores, self.step)
    }
}

impl Flips {
    /// Orders by cost, and then by how long the set has been unchanged.
    #[inline(always)]
    fn key(&self, cost: i32, set: Set) -> i64 {
        i64::from(cost) << 32 | i64::from(self.changed_at[set])
    }

    /// The loss, the set and the place in `spares` of the cheapest among a few, unless it is new.
    #[inline]
    fn cheapest_spare(
        &mut self,
        mates: &[Set],
        samples: usize,
        rng: &mut Rng,
    ) -> (i32, Set, usize) {
        let mut least = i64::MAX;
        let mut cheapest = (NO_WAY, Set::NONE, 0);
        let count = self.spares.len();
        for index in 0..samples.min(count) {
            let place = if samples >= count { index } else { rng.below(count) };
            let first = self.spares[place];
            for set in [first, mates[first]].into_iter().filter(|&set| set != Set::NONE) {
                let key = self.key(self.scores.score(set), set);
                if key < least && self.changed_at[set] + 1 < self.step {
                    least = key;
                    cheapest = (self.scores.score(set), set, place);
                }
            }
        }
        self.scores.visits += samples.min(count) / 2;
        cheapest
    }

    fn flip(&mut self, instance: &Instance, mates: &[Set], rng: &mut Rng) {
        self.step += 1;
        let tenure = 1 + rng.below(1 + self.setting.tenure) as u32;
        let (spare_loss, spare, place) = self.cheapest_spare(mates, SAMPLES[0], rng);
        let candidates = instance.sets_of(rng.pick(self.scores.uncovered()));
        let mut least = i64::MAX;
        let mut incoming = Set::NONE;
        let mut outgoing = Set::NONE;
        for &set in candidates {
            let mate = mates[set];
            let flip_loss = if mate == Set::NONE { NO_WAY } else { self.scores.score(mate) };
            let (loss, out) =
                if flip_loss <= spare_loss { (flip_loss, mate) } else { (spare_loss, spare) };
            let key = self.key(loss - self.scores.score(set), set);
            if key < least && out != Set::NONE && self.changed_at[set] + tenure < self.step {
                least = key;
                incoming = set;
                outgoing = out;
            }
        }
        self.scores.visits += 14 + 2 * candidates.len();
        if incoming != Set::NONE {
            self.scores.add(instance, incoming);
            self.scores.remove(instance, outgoing);
            (self.changed_at[incoming], self.changed_at[outgoing]) = (self.step, self.step);
            if outgoing != mates[incoming] {
                self.spares[place] = incoming;
            }
        }
        if least >= 0 && !self.scores.uncovered().is_empty() {
            self.raise(instance, rng.pick(self.scores.uncovered()));
        }
    }

    fn raise(&mut self, instance: &Instance, element: Element) {
        let Self { scores, raised, raises, setting, .. } = self;
        raised.extend((scores.weight(element) == scores.first_weight()).then_some(element));
        scores.add_weight(instance, element, 1);
        *raises += 1;
        if *raises >= setting.raises_per_fall {
            *raises = 0;
            scores.visits += raised.len();
            raised.retain(|&element| {
                scores.add_weight(instance, element, -1);
                scores.weight(element) > scores.first_weight()
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heuristics::engine::reaches_the_optimum;
    use crate::heuristics::weighting::epochs::Epochs;

    #[test]
    fn kept_scores_equal_recomputed_scores_and_the_optimum_is_found() {
        reaches_the_optimum(
            false,
            |slice| Epochs::<Flips>::new(slice),
            |flips, instance| flips.search.scores.check_invariants(instance),
        );
    }
}
