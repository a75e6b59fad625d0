//! Search among the sets that the relaxation's duals favour, after Caprara, Fischetti and Toth.
//!
//! Each *round* cuts the sets down to those of low reduced cost. Most rounds then keep the members of
//! a *base* cover that earn their cost best. The round [dives](Dive) to a random depth, and weighting
//! search finishes what is left, with the duals as its first weights. A base that has stopped gaining is
//! given up, in turn for the incumbent and for the result of a fresh dive.

use super::dive::Dive;
use super::engine::{Engine, TimeSlice};
use super::weighting::ratios::Ratios;
use crate::bounds::lp::Relaxation;
use crate::cover::Id;
use crate::cover::{Element, Incumbent, Set, members, repair};

/// The iterations on the whole before the first round, before each later one, and in all.
const ITERATIONS: [u32; 3] = [200, 100, 3000];
/// The range of how many sets each element keeps: reach against speed.
const KEPT_SETS: [f32; 2] = [10.0, 22.0];
/// The share of the rounds that keep members, the range of how many they keep, and the noise on their ranks.
const REFINING: f64 = 0.85;
const KEPT_MEMBERS: [f32; 2] = [0.2, 0.6];
const NOISE: f32 = 0.4;
/// The rounds without a gain after which a base is given up.
const PATIENCE: u32 = 30;
/// The range of the share of the elements that a dive leaves to the search.
const LEFT_OVER: [f32; 2] = [0.2, 1.0];
/// The search's work for each entry. It grows with the fourth root of the rounds.
const SEARCH_WORK: u64 = 400;

enum Phase {
    /// Until the relaxation of the whole has had so many iterations.
    Pricing(u32),
    /// Until so many elements are left.
    Diving(Dive, usize),
    /// With the work that is left.
    Searching(Dive, Box<(Incumbent, Ratios)>, u64),
}

pub(crate) struct Priced {
    whole: Relaxation,
    phase: Phase,
    rounds: u64,
    /// `None` until the next round gives one. Then its rounds without a gain, and the bases so far.
    base: Option<Incumbent>,
    idle_rounds: u32,
    bases: u32,
}

fn between([least, most]: [f32; 2], slice: &mut TimeSlice) -> f32 {
    least + (most - least) * slice.rng.unit() as f32
}

impl Priced {
    pub fn new(slice: &mut TimeSlice) -> Self {
        let whole = Relaxation::new(slice.instance, slice.meter);
        Self {
            whole,
            phase: Phase::Pricing(ITERATIONS[0]),
            rounds: 0,
            base: None,
            idle_rounds: 0,
            bases: 0,
        }
    }

    /// A few sets of the lowest reduced cost for each element, and those of the base.
    fn favoured(&self, slice: &mut TimeSlice) -> Vec<Set> {
        let mut is_kept = self.base.as_ref().unwrap_or(slice.best).selection().to_vec();
        let count = between(KEPT_SETS, slice) as usize;
        self.whole.favour(slice.instance, count, &mut is_kept, slice.meter);
        members(&is_kept).collect()
    }

    fn keep_members(&self, best: &Incumbent, dive: &mut Dive, slice: &mut TimeSlice) {
        let instance = slice.instance;
        let duals = self.whole.duals();
        let earned = |&element: &Element| duals[element] / best.counts()[element] as f32;
        let rank = |(own, &set): (Set, &Set)| {
            let worth = instance.elements_of(set).iter().map(earned).sum::<f32>()
                / (instance.cost(set) as f32).max(1.0);
            (NOISE * slice.rng.unit() as f32 - worth, own)
        };
        let ranked: Vec<_> =
            Set::number(&dive.sets).filter(|&(_, &set)| best.selection()[set]).map(rank).collect();
        let count = ranked.len() as f32 * between(KEPT_MEMBERS, slice);
        dive.take_lowest(ranked, count as usize, slice);
    }

    fn splice_into(&mut self, cover: Vec<bool>, slice: &mut TimeSlice) {
        slice.splice(&cover);
        let base = self.base.get_or_insert_with(|| Incumbent::new(slice.instance, cover.clone()));
        let before = base.cost();
        slice.meter.spend(base.splice(slice.instance, &cover));
        self.idle_rounds = if base.cost() < before { 0 } else { self.idle_rounds + 1 };
        if self.idle_rounds >= PATIENCE {
            self.idle_rounds = 0;
            self.bases += 1;
            self.base = self
                .bases
                .is_multiple_of(2)
                .then(|| Incumbent::new(slice.instance, slice.best.selection().to_vec()));
        }
    }

    /// Does a little of the round. Returns what comes next.
    fn step(&mut self, phase: Phase, steps: &mut u64, slice: &mut TimeSlice) -> Phase {
        match phase {
            Phase::Pricing(due) if self.whole.iterations() < due => {
                self.whole.iterate(slice.meter);
                phase
            }
            Phase::Pricing(_) => {
                let mut dive = Dive::new(&self.whole, self.favoured(slice), slice);
                if let Some(base) = self.base.as_ref().filter(|_| slice.rng.unit() < REFINING) {
                    self.keep_members(base, &mut dive, slice);
                }
                self.rounds += 1;
                Phase::Diving(
                    dive,
                    (between(LEFT_OVER, slice) * slice.instance.element_count() as f32) as usize,
                )
            }
            Phase::Diving(mut dive, left) if dive.instance.element_count() > left => {
                dive.descend(slice);
                Phase::Diving(dive, left)
            }
            Phase::Diving(mut dive, _) => {
                dive.settle(slice);
                let rounded: Vec<bool> =
                    dive.relaxation.primal().iter().map(|&value| value > 0.5).collect();
                let own =
                    Incumbent::new(&dive.instance, repair(&dive.instance, &rounded, slice.meter));
                let ratios = Ratios::new(&dive.instance, &own, Some(dive.relaxation.duals()));
                let work = SEARCH_WORK
                    * dive.instance.entries() as u64
                    * (1 + self.rounds.isqrt().isqrt());
                Phase::Searching(dive, Box::new((own, ratios)), work)
            }
            Phase::Searching(dive, search, 0) => {
                self.splice_into(dive.lift(search.0.selection(), slice), slice);
                Phase::Pricing((self.whole.iterations() + ITERATIONS[1]).min(ITERATIONS[2]))
            }
            Phase::Searching(dive, mut search, left) => {
                let (own, ratios) = &mut *search;
                let work = left.min(slice.work);
                *steps += ratios.run(&dive.instance, own, (u64::MAX, work), slice.rng, slice.meter);
                Phase::Searching(dive, search, left - work)
            }
        }
    }
}

impl Engine for Priced {
    fn advance(&mut self, slice: &mut TimeSlice) -> u64 {
        let end = slice.meter.work() + slice.work;
        let mut steps = 0;
        while slice.meter.spend(100) && slice.meter.work() < end {
            let phase = std::mem::replace(&mut self.phase, Phase::Pricing(0));
            self.phase = self.step(phase, &mut steps, slice);
        }
        steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heuristics::engine::reaches_the_optimum;

    #[test]
    fn rounds_alone_find_the_optimum() {
        reaches_the_optimum(true, Priced::new, |_, _| {});
    }
}
