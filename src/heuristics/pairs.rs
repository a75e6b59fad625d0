//! Clause learning on a formula in disguise.
//!
//! Each matched pair is a variable that says which of its two sets is chosen, and every other element
//! is a clause. Choosing both sets *waives* the variable and costs one more. A set without a mate is
//! a variable that a unit clause keeps false, so that it too has to be waived to be chosen.
//!
//! Wherever the search is refuted or stuck, it waives the most active variable and goes on with its
//! saved phases, until all is satisfied. Then each *attempt* gives one waiver back. It may take
//! another in its place, and is undone if it needs more.

use super::engine::{Engine, TimeSlice};
use crate::cover::Id;
use crate::cover::Set;
use crate::sat::{CallLimit, Literal, SatOutcome, Solver, Variable};

/// The conflicts after which the search is first stuck. Many waivers that are soon given back are
/// quicker than few that are well chosen.
const FIRST_PATIENCE: u64 = 10;
/// Patience doubles after this many attempts for each waiver, and a few more, without a gain.
const ATTEMPTS_PER_WAIVER: usize = 2;
const LEAST_ATTEMPTS: usize = 10;
/// The work for each entry until it first looks at how far it is behind the incumbent. Each later look
/// comes after half as much work again: its own way down against building on another engine's.
const FIRST_LOOK_PER_ENTRY: u64 = 200;
/// Activity lasts long, so that it shows where a whole attempt was stuck.
const DECAY: f32 = 0.98;
/// The share by which activities are blurred, so that attempts do not repeat.
const NOISE: f32 = 0.2;

pub(crate) struct PairSearch {
    solver: Solver,
    /// The sets of each variable's two values; `NONE` for the false one of a set without a mate.
    sets: Vec<[Set; 2]>,
    /// The longest waived first.
    waived: Vec<Variable>,
    /// This engine's last cover, and the attempt on it. `None` until all has been satisfied once.
    cover: Vec<bool>,
    attempt: Option<Attempt>,
    patience: u64,
    /// The solver's count of conflicts at which the search is stuck.
    stuck_at: u64,
    attempts_without_gain: usize,
    /// Its work so far, that at which it takes its next look, and the waivers at the last.
    work: u64,
    look_at: u64,
    waivers_at_look: usize,
}

#[derive(Clone, Copy)]
struct Attempt {
    given_back: Variable,
    /// The waivers of the last cover.
    allowed: usize,
}

impl PairSearch {
    pub fn new(slice: &mut TimeSlice) -> Option<Self> {
        let mates = &slice.packing.mates;
        let cover = slice.best.selection().to_vec();
        let mut solver = Solver::new(DECAY);
        let mut sets = Vec::new();
        let mut literals: Vec<Literal> = Vec::with_capacity(mates.len());
        for (set, &mate) in Set::number(mates) {
            if mate < set {
                literals.push(!literals[mate]);
                continue;
            }
            literals.push(Literal::new(solver.add_variable(cover[set]), true));
            sets.push([mate, set]);
            if mate == Set::NONE {
                solver.add_clause(&[!literals[set]]);
            }
        }
        let mut clause = Vec::new();
        for row in slice.instance.by_element().iter() {
            if !row.iter().any(|&set| row.binary_search(&mates[set]).is_ok()) {
                clause.clear();
                clause.extend(row.iter().map(|&set| literals[set]));
                solver.add_clause(&clause);
            }
            slice.meter.afford(50 + 20 * row.len() as u64)?;
        }
        solver.set_scope(0..sets.len() as Variable);
        let patience = FIRST_PATIENCE;
        let stuck_at = FIRST_PATIENCE;
        Some(Self {
            solver,
            sets,
            waived: Vec::new(),
            cover,
            attempt: None,
            patience,
            stuck_at,
            attempts_without_gain: 0,
            work: 0,
            look_at: FIRST_LOOK_PER_ENTRY * slice.instance.entries() as u64,
            waivers_at_look: usize::MAX,
        })
    }

    fn waive(&mut self, variable: Variable, is_waived: bool) {
        self.solver.waive(variable, is_waived);
        self.solver.forget();
        self.stuck_at = self.solver.conflicts() + self.patience;
    }

    fn waive_most_active(
        &mut self,
        candidates: impl ExactSizeIterator<Item = Variable>,
        slice: &mut TimeSlice,
    ) {
        let mut most = (-1.0, None);
        if self.attempt.is_none_or(|attempt| self.waived.len() < attempt.allowed) {
            slice.meter.spend(2 * candidates.len() as u64);
            for variable in candidates {
                let activity = self.solver.activity(variable) + f32::MIN_POSITIVE;
                if activity * (1.0 + NOISE) > most.0
                    && !self.solver.is_waived(variable)
                    && self.attempt.is_none_or(|attempt| variable != attempt.given_back)
                {
                    let blurred = activity * (1.0 + NOISE * slice.rng.unit() as f32);
                    most = if blurred > most.0 { (blurred, Some(variable)) } else { most };
                }
            }
        }
        if let Some(variable) = most.1 {
            self.waive(variable, true);
            self.waived.push(variable);
        } else {
            self.return_to_cover(slice);
            self.begin_attempt(slice);
        }
    }

    fn succeed(&mut self, slice: &mut TimeSlice) {
        for (variable, &[no, yes]) in (0..).zip(&self.sets) {
            self.cover[yes] = self.solver.is(Literal::new(variable, true));
            if no != Set::NONE {
                self.cover[no] = self.solver.is(Literal::new(variable, false));
            }
        }
        slice.meter.spend(4 * self.sets.len() as u64);
        let gain = self.attempt.map_or(1, |attempt| attempt.allowed - self.waived.len());
        if gain > 0 {
            self.attempts_without_gain = 0;
        }
        if gain > 0 || slice.rng.below(LEAST_ATTEMPTS) == 0 {
            slice.splice(&self.cover);
        }
        self.begin_attempt(slice);
    }

    fn return_to_cover(&mut self, slice: &mut TimeSlice) {
        for (variable, sets) in (0..).zip(&self.sets) {
            let [no, yes] = sets.map(|set| set == Set::NONE || self.cover[set]);
            if self.solver.is_waived(variable) != (no && yes) {
                self.solver.waive(variable, no && yes);
                self.waived.extend((no && yes).then_some(variable));
            }
            self.solver.set_phase(variable, yes);
        }
        self.waived.retain(|&variable| self.solver.is_waived(variable));
        slice.meter.spend(6 * self.sets.len() as u64);
    }

    /// Goes on from the incumbent, if its own is more than `gap` behind.
    fn catch_up(&mut self, gap: usize, slice: &mut TimeSlice) {
        if (slice.packing.pairs + self.waived.len()).saturating_sub(slice.best.cost()) > gap {
            self.cover.copy_from_slice(slice.best.selection());
            self.return_to_cover(slice);
        }
    }

    fn begin_attempt(&mut self, slice: &mut TimeSlice) {
        self.attempts_without_gain += 1;
        if self.attempts_without_gain > ATTEMPTS_PER_WAIVER * self.waived.len() + LEAST_ATTEMPTS {
            self.patience *= 2;
            self.attempts_without_gain = 0;
            self.catch_up(0, slice);
        }
        if self.work >= self.look_at {
            // It is not likely to close a gap that is wider than its gain since the last look.
            self.catch_up(self.waivers_at_look.saturating_sub(self.waived.len()), slice);
            self.look_at = self.work + self.work / 2;
            self.waivers_at_look = self.waived.len();
        }
        let allowed = self.waived.len();
        if allowed > 0 {
            let given_back = self.waived.remove(slice.rng.below(allowed.min(2)));
            self.attempt = Some(Attempt { given_back, allowed });
            self.waive(given_back, false);
            self.solver.set_phase(given_back, slice.rng.below(2) == 0);
        }
    }
}

impl Engine for PairSearch {
    fn advance(&mut self, slice: &mut TimeSlice) -> u64 {
        let end = slice.meter.work() + slice.work;
        let first = self.solver.conflicts();
        while slice.meter.spend(50)
            && slice.meter.work() < end
            && slice.best.cost() > slice.packing.pairs
        {
            let conflicts = self.stuck_at.saturating_sub(self.solver.conflicts());
            match self.solver.resume(&[], CallLimit { conflicts, end }, slice.meter) {
                SatOutcome::Open if self.solver.conflicts() < self.stuck_at => {}
                SatOutcome::Open => self.waive_most_active(0..self.sets.len() as Variable, slice),
                SatOutcome::Refuted => {
                    self.waive_most_active(self.solver.culprits().to_vec().into_iter(), slice)
                }
                SatOutcome::Satisfied => self.succeed(slice),
            }
        }
        self.work += slice.work;
        self.solver.conflicts() - first
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heuristics::engine::reaches_the_optimum;

    #[test]
    fn its_own_cover_stays_valid_and_the_optimum_is_found() {
        reaches_the_optimum(
            false,
            |slice| PairSearch::new(slice).unwrap(),
            |pairs, instance| assert!(instance.is_covered_by(&pairs.cover)),
        );
    }
}
