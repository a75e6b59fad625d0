//! A clause learner: conflict-driven search with counted work, for the pairs engine and the cores.
//!
//! It departs from the textbook in three ways. All assumptions share decision level 1, so a jump
//! back never has to repeat them. Decisions can be kept to a *scope*, so a local question costs
//! local work. And a variable can be *waived*, which makes both its literals true. The interfaces of `batsat` 0.6 and
//! `splr` 0.17 offer neither waiving nor that one level, and `splr` has no cores.
//!
//! May use: `base`.

mod analysis;
mod clauses;
mod order;
mod propagation;

use std::ops::Not;

use clauses::{ClauseRef, Clauses, NO_CLAUSE};
use order::VariableOrder;

use crate::base::memory::prefetch;
use crate::base::meter::Meter;

/// A restart is due when recent clauses span this many times the usual number of levels.
const RESTART_MARGIN: f32 = 1.15;
const LEAST_CONFLICTS_PER_RESTART: u32 = 20;

pub(crate) type Variable = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

impl Literal {
    pub fn new(variable: Variable, value: bool) -> Self {
        Self(2 * variable + u32::from(!value))
    }

    pub fn variable(self) -> Variable {
        self.0 / 2
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SatOutcome {
    /// The whole scope has values, and no clause is false; see [`Solver::is`].
    Satisfied,
    /// The assumptions cannot all hold; see [`Solver::core`].
    Refuted,
    /// A limit was reached. What was learned is kept for the next call.
    Open,
}

/// When a call gives up.
#[derive(Clone, Copy)]
pub(crate) struct CallLimit {
    pub conflicts: u64,
    /// A reading of the meter.
    pub end: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Value {
    True,
    False,
    Unset,
}

#[derive(Clone, Copy)]
struct Implication {
    level: u32,
    reason: ClauseRef,
}

#[derive(Default)]
pub(crate) struct Solver {
    clauses: Clauses,
    order: VariableOrder,
    /// Per literal.
    values: Vec<Value>,
    origins: Vec<Implication>,
    /// The value that each variable last had, and that a decision gives it again.
    phases: Vec<bool>,

    trail: Vec<Literal>,
    /// Where each decision level starts on the trail.
    levels: Vec<usize>,
    propagated: usize,
    /// The given clauses of one literal, then the learned ones.
    units: [Vec<Literal>; 2],
    /// Whether level 0 has to be built again from the units.
    is_cleared: bool,
    analysis: analysis::Scratch,
    /// Moving averages of the learned clauses' glue: a fast and a slow one.
    glue: [f32; 2],
    conflicts: u64,
    since_restart: u32,
    work: u64,
}

impl Solver {
    /// With each conflict, the activity of earlier ones fades by the factor `decay`.
    pub fn new(decay: f32) -> Self {
        let mut solver = Self { order: VariableOrder::new(decay), ..Self::default() };
        solver.clauses.rounds = clauses::ROUNDS;
        solver
    }

    /// A new variable, outside the scope.
    pub fn add_variable(&mut self, phase: bool) -> Variable {
        self.values.extend([Value::Unset; 2]);
        self.origins.push(Implication { level: 0, reason: NO_CLAUSE });
        self.phases.push(phase);

        self.clauses.add_variable();
        self.order.add_variable();
        self.analysis.add_variable();
        self.phases.len() as Variable - 1
    }

    /// The literals must be of distinct variables, and at least one.
    pub fn add_clause(&mut self, literals: &[Literal]) {
        self.work += 30 + 4 * literals.len() as u64;
        self.backtrack(0);
        // Watches are only sound on literals that are not false yet.
        if literals.len() == 1 || literals[..2].iter().any(|&literal| self.is(!literal)) {
            self.clear();
        }
        match *literals {
            [unit] => self.units[0].push(unit),
            _ => _ = self.clauses.add(literals, None),
        }
    }

    /// Keeps decisions to these variables.
    pub fn set_scope(&mut self, variables: impl Iterator<Item = Variable>) {
        self.backtrack(0);
        self.work += self.order.set_scope(variables);
    }

    pub fn phase(&self, variable: Variable) -> bool {
        self.phases[variable as usize]
    }

    pub fn set_phase(&mut self, variable: Variable, phase: bool) {
        self.backtrack(0);
        self.phases[variable as usize] = phase;
    }

    /// Switches off all clauses of a variable, or on again. What was learned before switching them
    /// off may no longer hold; see [`Self::forget`].
    pub fn waive(&mut self, variable: Variable, is_waived: bool) {
        self.clear();
        let value = if is_waived { Value::True } else { Value::Unset };
        self.values[2 * variable as usize..][..2].fill(value);
        self.order.insert(variable);
    }

    pub fn is_waived(&self, variable: Variable) -> bool {
        self.values[2 * variable as usize..][..2] == [Value::True; 2]
    }

    /// Drops all that was learned.
    pub fn forget(&mut self) {
        self.clear();
        self.units[1].clear();

        self.work += self.clauses.forget();
    }

    /// Whether a literal is true now.
    pub fn is(&self, literal: Literal) -> bool {
        self.values[literal.index()] == Value::True
    }

    /// After [`SatOutcome::Refuted`]: assumptions that cannot all hold. It is empty if the clauses alone
    /// cannot.
    pub fn core(&self) -> &[Literal] {
        &self.analysis.core
    }

    /// After [`SatOutcome::Refuted`]: the variables of the last conflict and of all that led to it.
    pub fn culprits(&self) -> &[Variable] {
        &self.analysis.culprits
    }

    /// How much a variable took part in recent conflicts.
    pub fn activity(&self, variable: Variable) -> f32 {
        self.order.activity(variable)
    }

    pub fn conflicts(&self) -> u64 {
        self.conflicts
    }

    pub fn bytes(&self) -> usize {
        self.clauses.bytes() + 100 * self.phases.len()
    }

    pub fn solve(
        &mut self,
        assumptions: &[Literal],
        limit: CallLimit,
        meter: &mut Meter,
    ) -> SatOutcome {
        self.backtrack(0);
        self.resume(assumptions, limit, meter)
    }

    /// Goes on where a call with the same assumptions was left open.
    pub fn resume(
        &mut self,
        assumptions: &[Literal],
        limit: CallLimit,
        meter: &mut Meter,
    ) -> SatOutcome {
        let outcome = self.search(assumptions, limit, meter);
        meter.spend(std::mem::take(&mut self.work));
        outcome
    }

    fn search(
        &mut self,
        assumptions: &[Literal],
        limit: CallLimit,
        meter: &mut Meter,
    ) -> SatOutcome {
        let last = self.conflicts.saturating_add(limit.conflicts);
        loop {
            if self.levels.is_empty() && !self.assume(assumptions) {
                return SatOutcome::Refuted;
            }
            if let Some(conflict) = self.propagate() {
                if self.levels.len() == 1 {
                    self.explain_clause(conflict, assumptions.is_empty());
                    self.backtrack(0);
                    return SatOutcome::Refuted;
                }
                let glue = self.learn(conflict) as f32;
                self.conflicts += 1;
                self.since_restart += 1;
                for (average, span) in self.glue.iter_mut().zip([32, 4096]) {
                    *average += (glue - *average) / self.conflicts.min(span) as f32;
                }
            } else if self.conflicts >= last
                || !meter.spend(std::mem::take(&mut self.work))
                || meter.work() >= limit.end
            {
                return SatOutcome::Open;
            } else if self.clauses.is_due() {
                self.clear();
                self.work += self.clauses.thin();
            } else if self.since_restart >= LEAST_CONFLICTS_PER_RESTART
                && self.glue[0] > RESTART_MARGIN * self.glue[1]
            {
                self.since_restart = 0;
                self.restart();
            } else if let Some(variable) = self.next_variable() {
                self.order.pop();
                self.levels.push(self.trail.len());
                self.assign(Literal::new(variable, self.phases[variable as usize]), NO_CLAUSE);
            } else {
                return SatOutcome::Satisfied;
            }
        }
    }

    /// Completes level 0 and builds level 1. False if that runs into a conflict.
    fn assume(&mut self, assumptions: &[Literal]) -> bool {
        let units = if self.is_cleared { self.units.concat() } else { Vec::new() };
        self.is_cleared = false;
        for (level, literals) in [&units[..], assumptions].into_iter().enumerate() {
            self.levels.resize(level, self.trail.len());
            let mut rest = literals.iter();
            loop {
                if let Some(conflict) = self.propagate() {
                    self.explain_clause(conflict, assumptions.is_empty());
                } else if let Some(&literal) = rest.next() {
                    match self.values[literal.index()] {
                        Value::True => continue,
                        Value::False => {
                            self.explain_literal(literal, level == 1, assumptions.is_empty())
                        }
                        Value::Unset => {
                            self.assign(literal, NO_CLAUSE);
                            continue;
                        }
                    }
                } else {
                    break;
                }
                if level == 0 {
                    self.clear()
                } else {
                    self.backtrack(0)
                }
                return false;
            }
        }
        true
    }

    fn next_variable(&mut self) -> Option<Variable> {
        while let Some(variable) = self.order.first() {
            self.work += 60;
            if self.values[2 * variable as usize] == Value::Unset {
                return Some(variable);
            }
            self.order.pop();
        }
        None
    }

    /// Keeps the decisions that would be made again.
    fn restart(&mut self) {
        let Some(next) = self.next_variable() else { return };
        let is_ahead =
            |&&start: &&usize| self.activity(self.trail[start].variable()) > self.activity(next);
        self.backtrack(1 + self.levels[1..].iter().take_while(is_ahead).count());
    }

    #[inline(always)]
    fn assign(&mut self, literal: Literal, reason: ClauseRef) {
        self.values[literal.index()] = Value::True;
        self.values[(!literal).index()] = Value::False;
        self.origins[literal.variable() as usize] =
            Implication { level: self.levels.len() as u32, reason };
        self.trail.push(literal);

        prefetch(&self.clauses.watches, (!literal).index());
    }

    fn backtrack(&mut self, level: usize) {
        if let Some(&start) = self.levels.get(level) {
            self.undo(start);
            self.levels.truncate(level);
        }
    }

    /// Undoes level 0 too.
    fn clear(&mut self) {
        self.undo(0);
        self.levels.clear();
        self.is_cleared = true;
    }

    fn undo(&mut self, length: usize) {
        self.work += 15 * (self.trail.len() - length) as u64;
        for literal in self.trail.drain(length..) {
            let variable = literal.variable();
            self.values[2 * variable as usize..][..2].fill(Value::Unset);

            self.phases[variable as usize] = literal.is_positive();
            self.order.insert(variable);
        }
        self.propagated = self.propagated.min(length);
    }
}

#[cfg(test)]
mod tests;
