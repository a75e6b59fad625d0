//! Row weighting with tabu, after Gao, Yao, Weise and Li (RWLS), for compact components.
//!
//! It holds one set fewer than the incumbent. A step removes the member of least loss, adds the
//! best set of a random uncovered element, and makes what is still uncovered heavier. The last sets
//! to be added must stay. Configuration checking comes down to one rule here: the set just removed
//! may not return, as only for it has nothing changed.

use super::epochs::LocalSearch;
use super::overlaps::{Overlaps, Pages};
use super::scores::Scores;
use crate::base::rng::Rng;
use crate::cover::{Instance, Set, members};
use crate::heuristics::engine::TimeSlice;

#[derive(Clone, Copy)]
struct TabuSetting {
    /// Against a larger first weight each raise counts for less.
    first_weight: i32,
    /// Whether all uncovered elements are raised in a step, or one.
    raises_all: bool,
    /// How many of the last sets to be added must stay: 1 or 2.
    tenure: usize,
}

const SETTINGS: [TabuSetting; 4] = [
    TabuSetting { first_weight: 20, raises_all: false, tenure: 2 },
    TabuSetting { first_weight: 100, raises_all: true, tenure: 2 },
    TabuSetting { first_weight: 50, raises_all: false, tenure: 1 },
    TabuSetting { first_weight: 1000, raises_all: true, tenure: 2 },
];

pub(crate) struct Tabu {
    /// Where they suit the instance, they give the gains.
    overlaps: Option<Overlaps>,
    setting: TabuSetting,
    scores: Scores,
    members: Vec<Set>,
    changed_at: Vec<u32>,
    step: u32,
    /// The sets of the last steps, the latest first.
    added: [Set; 2],
}

impl LocalSearch for Tabu {
    fn start(slice: &TimeSlice, epoch: usize, last: Option<&mut Self>) -> Self {
        let cover = slice.best.selection();
        let setting = SETTINGS[epoch % SETTINGS.len()];
        let mut scores =
            Scores::new(slice.instance, cover.to_vec(), setting.first_weight, |_| true);
        let overlaps = last.map_or_else(
            || slice.pages.map(|_| Overlaps::new(slice.instance)),
            |last| last.overlaps.take(),
        );
        if overlaps.is_some() {
            scores.drop_gains();
        }
        let (members, changed_at) = (members(cover).collect(), vec![0; cover.len()]);
        Self { overlaps, setting, scores, members, changed_at, step: 0, added: [Set::NONE; 2] }
    }

    fn run(&mut self, slice: &mut TimeSlice, end: u64) {
        while slice.best.cost() > 1
            && slice.meter.spend(4 * std::mem::take(&mut self.scores.visits) as u64)
            && slice.meter.work() < end
        {
            if self.scores.uncovered().is_empty() {
                slice.splice(self.scores.selection());
            }
            if self.members.len() >= slice.best.cost() {
                self.remove_cheapest(slice.instance);
            } else {
                self.swap(slice.instance, slice.pages, slice.rng);
            }
        }
    }

    fn state(&self) -> (&Scores, u32) {
        (&self.scores, self.step)
    }
}

impl Tabu {
    fn remove_cheapest(&mut self, instance: &Instance) -> Set {
        let mut cheapest = u64::MAX;
        let mut place = 0;
        let tabu = [self.added[0], self.added[self.setting.tenure - 1]];
        for (at, &set) in self.members.iter().enumerate() {
            let key = (self.scores.score(set) as u64) << 32 | u64::from(self.changed_at[set]);
            if key < cheapest && !tabu.contains(&set) {
                cheapest = key;
                place = at;
            }
        }
        let set = self.members.swap_remove(place);
        self.scores.remove(instance, set);
        self.scores.visits += self.members.len() / 3;
        self.changed_at[set] = self.step;
        set
    }

    /// The one of most gain, and of those the one that has been out longest.
    fn best_of(&mut self, candidates: &[Set], removed: Set) -> Set {
        let mut best = (-1, 0);
        let mut added = removed;
        for &set in candidates {
            let gain = self.scores.score(set);
            if gain >= best.0 && set != removed && (gain, !self.changed_at[set]) > best {
                best = (gain, !self.changed_at[set]);
                added = set;
            }
        }
        self.scores.visits += candidates.len() / 3;
        added
    }

    fn swap(&mut self, instance: &Instance, pages: Option<&Pages>, rng: &mut Rng) {
        self.step += 1;
        let removed = self.remove_cheapest(instance);
        let element = rng.pick(self.scores.uncovered());
        let added = match self.overlaps.as_mut().zip(pages) {
            Some((overlaps, pages)) => overlaps
                .best_sets(instance, pages, &mut self.scores, element, removed)
                .min_by_key(|&set| self.changed_at[set])
                .unwrap_or(removed),
            None => self.best_of(instance.sets_of(element), removed),
        };
        self.scores.visits += 12;
        self.scores.add(instance, added);
        self.members.push(added);
        self.changed_at[added] = self.step;
        self.added = [added, self.added[0]];
        let count = self.scores.uncovered().len();
        let first = if self.setting.raises_all { 0 } else { rng.below(count) };
        for index in (first..count).take(if self.setting.raises_all { count } else { 1 }) {
            self.scores.add_weight(instance, self.scores.uncovered()[index], 1);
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
        for has_overlaps in [false, true] {
            reaches_the_optimum(
                false,
                |slice| {
                    slice.pages = slice.pages.filter(|_| has_overlaps);
                    Epochs::<Tabu>::new(slice)
                },
                |tabu, instance| tabu.search.scores.check_invariants(instance),
            );
        }
    }
}
