//! Annealing on an independent cover. Every state is valid.
//!
//! A move forces a set in and drops its rivals, or drops a member. What is then short is covered greedily, by sets that have no chosen
//! rival. The move is undone if that fails, or costs more than the temperature allows.
//!
//! Greedy covers the neighbours of a hub so roughly that such a move would never be kept. So a *long* move goes on to try small ones around all
//! that it has changed, and only then is judged.

use std::collections::BinaryHeap;

use super::engine::{Engine, TimeSlice};
use crate::base::rng::Rng;
use crate::cover::{Element, Id, Instance, Set, members};

/// The first and the last temperature of a cooling, in mean costs of a chosen set. Where some sets are far cheaper than those, the last
/// is so much of the cheapest, but no less than the third.
const TEMPERATURES: [f64; 3] = [0.5, 0.08, 0.03];
/// Where a member has many sets to take its place, chance disorders a cover sooner. So the first temperature is at most this, times the root
/// of the share of the sets that are chosen.
const HOTTEST_BY_DENSITY: f64 = 0.8;
/// The sweeps of the first cooling, and their growth from one to the next.
const FIRST_SWEEPS: u64 = 6;
const GROWTH: f64 = 1.6;
/// The ratios of gain to cost are multiplied by up to 1 and this at random.
const NOISE: f32 = 0.3;
/// A move is long if the sets that it drops and takes have more elements than so many mean ones. It tries at most so many small ones for each
/// of those elements.
const LONG_MOVE: usize = 6;
const TRIALS_PER_ELEMENT: usize = 12;
/// From this part of a cooling on, the incumbent takes what it can after each sweep.
const SPLICING_FROM: f64 = 0.5;

pub(crate) struct IndependentAnnealing {
    chosen: Vec<bool>,
    cost: usize,
    /// For each set, its chosen rivals, and for each element, its demand less its chosen sets.
    blocks: Vec<u32>,
    lacks: Vec<i32>,
    /// During a move: the sets that have changed, the elements that have been short, and the sets that could cover those.
    changed: Vec<Set>,
    short: Vec<Element>,
    candidates: BinaryHeap<(u32, Set)>,
    is_candidate: Vec<bool>,
    temperatures: [f64; 2],
    long_size: usize,
    /// The moves of this cooling, and how many of them are done.
    length: u64,
    done: u64,
    /// The work that the meter has yet to hear of, and that of the small moves less that of the long ones.
    work: usize,
    credit: isize,
}

impl IndependentAnnealing {
    pub fn new(instance: &Instance, cover: &[bool], mean_cost: f64) -> Self {
        let [hottest, coldest, least] = TEMPERATURES;
        let density = members(cover).count() as f64 / cover.len().max(1) as f64;
        let hottest = hottest.min(HOTTEST_BY_DENSITY * density.sqrt()).max(coldest);
        let cheapest = instance.sets().map(|set| instance.cost(set)).min().unwrap_or(1) as f64;
        let mut own = Self {
            chosen: vec![false; cover.len()],
            cost: 0,
            blocks: vec![0; cover.len()],
            lacks: instance.elements().map(|element| instance.demand(element) as i32).collect(),
            changed: Vec::new(),
            short: Vec::new(),
            candidates: BinaryHeap::new(),
            is_candidate: vec![false; cover.len()],
            length: FIRST_SWEEPS * cover.len() as u64,
            long_size: LONG_MOVE * (1 + instance.entries() / instance.set_count().max(1)),
            temperatures: [hottest * mean_cost, (coldest * cheapest).max(least * mean_cost)],
            done: 0,
            work: 0,
            credit: 0,
        };
        members(cover).for_each(|set| own.flip(instance, set));
        own
    }

    fn flip(&mut self, instance: &Instance, set: Set) {
        let elements = instance.elements_of(set);
        let rivals = instance.rivals_of(set);
        if self.chosen[set] {
            for &element in elements {
                self.lacks[element] += 1;
                if self.lacks[element] == 1 {
                    self.short.push(element);
                }
            }
            rivals.iter().for_each(|&rival| self.blocks[rival] -= 1);
            self.cost -= instance.cost(set);
        } else {
            elements.iter().for_each(|&element| self.lacks[element] -= 1);
            rivals.iter().for_each(|&rival| self.blocks[rival] += 1);
            self.cost += instance.cost(set);
        }
        self.chosen[set] = !self.chosen[set];
        self.work += 20 + elements.len() + rivals.len();
    }

    fn change(&mut self, instance: &Instance, set: Set) {
        self.flip(instance, set);
        self.changed.push(set);
    }

    /// The bits of its gain for its cost, or 0 if it gains nothing.
    fn rating(&mut self, instance: &Instance, set: Set, noise: f32) -> u32 {
        let elements = instance.elements_of(set);
        let gain = elements.iter().filter(|&&element| self.lacks[element] > 0).count();
        self.work += 15 + elements.len();
        (gain as f32 * noise / (instance.cost(set) as f32).max(0.01)).to_bits()
    }

    /// Covers what is short without `barred`, at a cost of at most `most` in all. False if it cannot.
    fn repair(
        &mut self,
        instance: &Instance,
        barred: [Set; 2],
        most: usize,
        rng: &mut Rng,
    ) -> bool {
        self.short.retain(|&element| self.lacks[element] > 0);
        let mut listed = std::mem::take(&mut self.candidates).into_vec();
        listed.clear();
        for index in 0..self.short.len() {
            let sets = instance.sets_of(self.short[index]);
            self.work += 10 + sets.len();
            for &set in sets {
                if self.blocks[set] == 0
                    && !self.chosen[set]
                    && !self.is_candidate[set]
                    && !barred.contains(&set)
                {
                    self.is_candidate[set] = true;
                    listed.push((self.rating(instance, set, 1.0 + NOISE * rng.unit() as f32), set));
                }
            }
        }
        listed.iter().for_each(|&(_, set)| self.is_candidate[set] = false);
        self.candidates = listed.into();
        while self.cost <= most
            && let Some((known, set)) = self.candidates.pop()
        {
            if self.blocks[set] > 0 {
                continue;
            }
            // It is taken if some noise could explain the rating that it had.
            match self.rating(instance, set, 1.0 + NOISE) {
                0 => {}
                rating if rating >= known => self.change(instance, set),
                rating => self.candidates.push((rating, set)),
            }
        }
        self.cost <= most && self.short.iter().all(|&element| self.lacks[element] <= 0)
    }

    /// Lists the sets that a move of `set` starts with. Returns how many elements they have.
    fn begin_move(&mut self, instance: &Instance, set: Set) -> usize {
        let rivals = instance.rivals_of(set);
        self.changed.clear();
        self.changed.extend(rivals.iter().filter(|&&rival| self.chosen[rival]));
        self.changed.push(set);
        self.work += 40 + rivals.len();
        self.changed.iter().map(|&own| instance.elements_of(own).len()).sum()
    }

    /// Tells whether the move is kept, which it is at a cost of at most `most`. It leaves `barred` out.
    fn finish_move(
        &mut self,
        instance: &Instance,
        barred: [Set; 2],
        most: usize,
        rng: &mut Rng,
    ) -> bool {
        self.short.clear();
        for index in 0..self.changed.len() {
            self.flip(instance, self.changed[index]);
        }
        let is_kept = self.repair(instance, barred, most, rng);
        while !is_kept && let Some(set) = self.changed.pop() {
            self.flip(instance, set);
        }
        is_kept
    }

    /// The move of `set` has begun.
    fn long_move(
        &mut self,
        instance: &Instance,
        set: Set,
        size: usize,
        most: usize,
        rng: &mut Rng,
    ) {
        if !self.finish_move(instance, [set; 2], usize::MAX, rng) {
            return;
        }
        let mut journal = self.changed.clone();
        let mut trials = 0;
        let mut done = 0;
        while self.cost > most && done < journal.len() && trials < TRIALS_PER_ELEMENT * size {
            for &near in instance.rivals_of(journal[done]) {
                trials += 1;
                if self.chosen[near]
                    || self.begin_move(instance, near) > self.long_size
                    || self.changed.contains(&set)
                {
                    continue;
                }
                if self.finish_move(instance, [near, set], self.cost, rng) {
                    journal.extend(&self.changed);
                }
            }
            done += 1;
        }
        if self.cost > most {
            journal.into_iter().rev().for_each(|own| self.flip(instance, own));
        }
    }

    /// The cost may rise by up to `rise`. The long moves get as much work as the small ones.
    fn try_move(&mut self, instance: &Instance, set: Set, rise: usize, rng: &mut Rng) {
        let began = self.work;
        let most = self.cost + rise;
        let size = self.begin_move(instance, set);
        if size <= self.long_size {
            self.finish_move(instance, [set; 2], most, rng);
            self.credit += (self.work - began) as isize;
        } else if rng.below(size) < self.long_size {
            if self.credit > 0 {
                self.long_move(instance, set, size, most, rng);
                self.credit -= (self.work - began) as isize;
            } else {
                self.finish_move(instance, [set; 2], most, rng);
            }
        }
    }
}

impl Engine for IndependentAnnealing {
    fn advance(&mut self, slice: &mut TimeSlice) -> u64 {
        let instance = slice.instance;
        let sets = instance.set_count() as u64;
        let [hottest, coldest] = self.temperatures;
        let end = slice.meter.work() + slice.work;
        let mut splice_due = 0;
        let mut moves = 0;
        loop {
            let progress = self.done as f64 / self.length as f64;
            let temperature = hottest + (coldest - hottest) * progress;
            let rise = -temperature * (1.0 - slice.rng.unit()).ln();
            self.try_move(instance, Set::at((self.done % sets) as usize), rise as usize, slice.rng);
            self.done += 1;
            moves += 1;
            let is_sweep_over = self.done.is_multiple_of(sets) && progress >= SPLICING_FROM;
            if is_sweep_over || self.cost < slice.best.cost() && slice.meter.work() >= splice_due {
                slice.splice(&self.chosen);
                splice_due = slice.meter.work() + 10 * sets;
            }
            if self.done >= self.length {
                self.length = sets * (GROWTH * (self.length / sets) as f64) as u64;
                self.done = 0;
            }
            if !slice.meter.spend(std::mem::take(&mut self.work) as u64)
                || slice.meter.work() >= end
            {
                return moves;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heuristics::engine::with_time_slice;
    use crate::testing::{for_constrained_instances, optimum};

    impl IndependentAnnealing {
        fn check_invariants(&self, instance: &Instance) {
            let fresh = Self::new(instance, &self.chosen, 1.0);
            assert!(instance.is_covered_by(&self.chosen));
            assert_eq!(
                (&self.blocks, &self.lacks, self.cost),
                (&fresh.blocks, &fresh.lacks, fresh.cost)
            );
        }
    }

    #[test]
    fn every_state_is_valid_and_nearly_all_optima_are_found() {
        let mut misses = 0;
        for_constrained_instances(400, |instance, rng| {
            with_time_slice(instance, rng, |slice| {
                let mut engine =
                    IndependentAnnealing::new(instance, slice.best.selection(), slice.mean_cost);
                slice.work = 5000;
                for _ in 0..100 {
                    engine.advance(slice);
                    engine.check_invariants(instance);
                }
                assert!(instance.is_covered_by(slice.best.selection()));
                misses += usize::from(slice.best.cost() > optimum(instance));
            });
        });
        assert!(misses < 20, "{misses}");
    }
}
