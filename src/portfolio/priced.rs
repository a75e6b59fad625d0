//! Search among the sets that the relaxation favours, for any goal that is a 0/1 program. It [dives](Dive) to a selection, and then
//! searches the [core](FreeSets) around that, or around the incumbent.

use super::programmed::Programmed;
use crate::bounds::lp::Relaxation;
use crate::cover::program::Subprogram;
use crate::cover::{Incumbent, Set, selection_of};
use crate::exact::branch_and_bound::{BranchAndBound, THRESHOLDS};
use crate::heuristics::core::FreeSets;
use crate::heuristics::dive::Dive;
use crate::heuristics::engine::{Engine, TimeSlice};
use crate::heuristics::penalty::PenaltyAnnealing;
use crate::heuristics::weighting::ratios::Ratios;

/// The iterations on the whole before the first round, before each later one, and in all.
const ITERATIONS: [u32; 3] = [300, 100, 3000];
/// The sets of a core for each that has a fraction: for a dive, and the ranges for a search and for a ball.
const DIVE_FACTOR: f32 = 4.0;
const CORE_FACTORS: [f32; 2] = [1.3, 3.0];
const BALL_FACTORS: [f32; 2] = [2.0, 5.0];
/// The sets of the first ball and of the smallest. The next grows by this factor if its tree is finished, and else shrinks by that.
const FIRST_BALL: f32 = 100.0;
const LEAST_BALL: f32 = 10.0;
const BALL_GROWTH: [f32; 2] = [1.1, 0.85];
/// The work of a tree, and that of the two local searches for each entry. All grow with the fourth root of the rounds.
const TREE_WORK: u64 = 10_000_000;
const RATIO_WORK: u64 = 400;
const ANNEALING_WORK: u64 = 15_000;

#[derive(Clone, Copy, PartialEq)]
enum RoundKind {
    /// A dive, and a search of the core around its end.
    Dive,
    /// A search of the core around the incumbent.
    Core,
    /// Branch and bound on a ball of that core.
    Ball,
}

const ROUNDS: [RoundKind; 3] = [RoundKind::Dive, RoundKind::Core, RoundKind::Ball];

/// What the rounds of one kind have done.
#[derive(Clone, Copy, Default)]
struct RoundRecord {
    count: u64,
    work: u64,
    gains: u64,
}

enum CoreSearch {
    Ratios(Box<Ratios>, Incumbent),
    Annealing(PenaltyAnnealing),
    /// With its best selection, and the objective of that.
    Tree(BranchAndBound, Vec<bool>, usize),
}

enum Phase {
    /// Until the relaxation of the whole has had so many iterations.
    Pricing(u32),
    Diving(Box<Dive>),
    /// With the work that is left.
    Searching(Subprogram, Box<CoreSearch>, u64),
}

pub(super) struct Priced {
    whole: Relaxation,
    phase: Phase,
    round: RoundKind,
    records: [RoundRecord; 3],
    ball_size: f32,
    /// The best selection that a round has ended with. Under a share, it is mostly one that still misses too much for the incumbent.
    found: Option<Vec<bool>>,
}

impl Priced {
    pub fn new<B: Programmed>(slice: &mut TimeSlice<B>) -> Self {
        Self {
            whole: Relaxation::of_program(B::program(slice), slice.meter),
            phase: Phase::Pricing(ITERATIONS[0]),
            round: RoundKind::Dive,
            records: Default::default(),
            ball_size: FIRST_BALL,
            found: None,
        }
    }

    /// Each kind of round gets work in proportion to its gains.
    fn begin_round<B: Programmed>(&mut self, slice: &mut TimeSlice<B>) -> Option<Phase> {
        let urgency = |&round: &RoundKind| {
            let RoundRecord { work, gains, count } = self.records[round as usize];
            (count > 0, work / (2 + gains))
        };
        self.round = ROUNDS.into_iter().min_by_key(urgency)?;
        self.records[self.round as usize].count += 1;
        if let Some(budget) = slice.best.budget() {
            self.whole.set_budget(budget);
        }
        let program = self.whole.program();
        slice.meter.spend(2 * program.entries() as u64);
        let rivals = [Some(B::selection(slice)), self.found.take()].into_iter().flatten();
        let best = rivals.min_by_key(|own| program.value(own).unwrap_or(usize::MAX))?;
        self.found = Some(best.clone());
        match self.round {
            RoundKind::Dive => self.begin_dive(&best, slice),
            RoundKind::Core | RoundKind::Ball => self.begin_search(&best, slice),
        }
    }

    /// It starts from the relaxation, on a wide core. Later dives keep a part of the incumbent.
    fn begin_dive<B>(&self, best: &[bool], slice: &mut TimeSlice<B>) -> Option<Phase> {
        let TimeSlice { rng, meter, .. } = slice;
        let mut free = FreeSets::around(best, &self.whole, DIVE_FACTOR, rng, meter);
        if self.records[RoundKind::Dive as usize].count > 1 {
            free.keep_members(rng);
        }
        Some(Phase::Diving(Box::new(free.fix_others(meter)?)))
    }

    /// Around a valid selection.
    fn begin_search<B>(&self, start: &[bool], slice: &mut TimeSlice<B>) -> Option<Phase> {
        let TimeSlice { rng, meter, .. } = slice;
        let is_ball = self.round == RoundKind::Ball;
        let factor = rng.between(if is_ball { BALL_FACTORS } else { CORE_FACTORS });
        let mut free = FreeSets::around(start, &self.whole, factor, rng, meter);
        if is_ball {
            free.narrow_to_ball(self.ball_size as usize, rng);
        } else if self.whole.program().is_plain_cover() {
            free.keep_members(rng);
        }
        let mut core = free.fix_others(meter)?;
        let program = core.left.program.clone();
        let own = core.left.project(start);
        let value = program.value(&own)?;
        let growth = 1 + self.records[self.round as usize].count.isqrt().isqrt();
        let mut work = growth * program.entries() as u64;
        let search =
            if is_ball || !self.whole.program().side_rows.is_empty() || program.row_count() == 0 {
                work = growth * TREE_WORK;
                CoreSearch::Tree(BranchAndBound::new(program, THRESHOLDS, meter), own, value)
            } else if !self.whole.program().is_plain_cover() {
                work *= ANNEALING_WORK;
                core.settle(meter);
                CoreSearch::Annealing(PenaltyAnnealing::new(
                    &program,
                    core.relaxation.row_duals(),
                    own,
                    work,
                ))
            } else {
                work *= RATIO_WORK;
                core.settle(meter);
                let own = Incumbent::new(&program.cover, own);
                let ratios = Ratios::new(&program.cover, &own, Some(core.relaxation.duals()));
                CoreSearch::Ratios(Box::new(ratios), own)
            };
        Some(Phase::Searching(core.left, Box::new(search), work))
    }

    /// Hands a selection to the incumbent, and counts a gain if either that or the round's start is beaten.
    fn offer<B: Programmed>(&mut self, sets: &[Set], slice: &mut TimeSlice<B>) {
        let before = slice.best.value();
        B::offer(slice, sets);
        let program = self.whole.program();
        slice.meter.spend(2 * program.entries() as u64);
        let selection = selection_of(sets, program.set_count());
        let value = |own: &[bool]| program.value(own).unwrap_or(usize::MAX);
        let [new, old] = [value(&selection), self.found.as_deref().map_or(usize::MAX, value)];
        if new <= old {
            self.found = Some(selection);
        }
        self.records[self.round as usize].gains +=
            u64::from(new < old || slice.best.value() < before);
    }

    /// Does a little of the round. Returns what comes next, or `None` at its end.
    fn step<B: Programmed>(&mut self, phase: Phase, slice: &mut TimeSlice<B>) -> Option<Phase> {
        match phase {
            Phase::Pricing(due) if self.whole.iterations() < due => {
                self.whole.iterate(slice.meter);
                Some(phase)
            }
            Phase::Pricing(_) => self.begin_round(slice),
            Phase::Diving(mut dive) if !dive.left.sets.is_empty() => {
                dive.descend(slice.rng, slice.meter).then_some(Phase::Diving(dive))
            }
            Phase::Diving(dive) => {
                self.offer(&dive.left.taken, slice);
                self.begin_search(
                    &selection_of(&dive.left.taken, slice.instance.set_count()),
                    slice,
                )
            }
            Phase::Searching(core, mut search, left) => {
                let began = slice.meter.work();
                let is_done = search.advance(&core, left.min(slice.work), slice);
                let left = left.saturating_sub(1 + slice.meter.work() - began);
                if !is_done && (left > 0 || matches!(*search, CoreSearch::Annealing(_))) {
                    return Some(Phase::Searching(core, search, left));
                }
                self.offer(&core.lift(search.best()), slice);
                if self.round == RoundKind::Ball {
                    let grown = self.ball_size * BALL_GROWTH[usize::from(!is_done)];
                    self.ball_size = grown.min(slice.instance.set_count() as f32).max(LEAST_BALL);
                }
                None
            }
        }
    }
}

impl CoreSearch {
    /// Tells whether it has come to its end.
    fn advance<B>(&mut self, core: &Subprogram, work: u64, slice: &mut TimeSlice<B>) -> bool {
        let TimeSlice { rng, meter, .. } = slice;
        match self {
            Self::Ratios(ratios, best) => {
                ratios.run(&core.program.cover, best, (u64::MAX, work), rng, meter);
                false
            }
            Self::Annealing(annealing) => {
                annealing.sweep(rng, meter);
                annealing.is_cold()
            }
            Self::Tree(tree, best, value) => {
                if let Some(sets) = tree.advance(*value, work, meter) {
                    *best = selection_of(&sets, best.len());
                    *value = core.program.value(best).expect("the tree has checked it");
                }
                tree.bound() >= *value
            }
        }
    }

    fn best(&self) -> &[bool] {
        match self {
            Self::Ratios(_, best) => best.selection(),
            Self::Annealing(annealing) => &annealing.best,
            Self::Tree(_, best, _) => best,
        }
    }
}

impl<B: Programmed> Engine<B> for Priced {
    fn advance(&mut self, slice: &mut TimeSlice<B>) -> u64 {
        let end = slice.meter.work() + slice.work;
        let mut rounds = 0;
        while slice.meter.spend(100) && slice.meter.work() < end {
            let began = slice.meter.work();
            let phase = std::mem::replace(&mut self.phase, Phase::Pricing(0));
            let is_pricing = matches!(phase, Phase::Pricing(due) if self.whole.iterations() < due);
            let next = self.step(phase, slice);
            if !is_pricing {
                self.records[self.round as usize].work += slice.meter.work() - began;
            }
            rounds += u64::from(next.is_none());
            let due = (self.whole.iterations() + ITERATIONS[1]).min(ITERATIONS[2]);
            self.phase = next.unwrap_or(Phase::Pricing(due));
        }
        rounds
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heuristics::engine::{reaches_the_optimum, with_time_slice};
    use crate::testing::{for_priced_instances, optimum, with_random_demands};

    #[test]
    fn rounds_alone_find_the_optimum() {
        reaches_the_optimum(true, Priced::new, |_, _| {});
    }

    #[test]
    fn rounds_alone_find_the_optimum_under_demands() {
        for_priced_instances(200, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            with_time_slice(instance, rng, |slice| {
                let mut engine = Priced::new(slice);
                let optimum = optimum(instance);
                slice.work = 100_000;
                let finds = |_| {
                    engine.advance(slice);
                    slice.best.cost() == optimum
                };
                assert!((0..2000).any(finds));
                slice.best.check_invariants(instance);
            });
        });
    }
}
