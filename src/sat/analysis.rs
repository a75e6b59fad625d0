//! What a conflict teaches: a clause at the first unique implication point, or a core.
//!
//! Every mark is cleared before a function here returns.

use super::clauses::{ClauseRef, NO_CLAUSE};
use super::{Literal, Solver, Variable};

/// How deep the reasons are followed to show a literal redundant: shorter clauses against time.
const DEEPEST: u32 = 200;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    None,
    /// In the clause, or implied by literals in it.
    Seen,
    NotImplied,
}

#[derive(Default)]
pub(super) struct Scratch {
    pub core: Vec<Literal>,
    pub culprits: Vec<Variable>,

    marks: Vec<Mark>,
    marked: Vec<Variable>,
    learned: Vec<Literal>,
    /// Per decision level, the last conflict whose clause spanned it.
    spanned: Vec<u64>,
}

impl Scratch {
    pub fn add_variable(&mut self) {
        self.marks.push(Mark::None);

        self.spanned.resize(self.marks.len() + 2, u64::MAX);
    }

    #[inline]
    fn mark(&mut self, variable: Variable, mark: Mark) {
        self.marks[variable as usize] = mark;
        self.marked.push(variable);
    }

    fn unmark(&mut self) {
        self.marked.drain(..).for_each(|variable| self.marks[variable as usize] = Mark::None);
    }
}

impl Solver {
    fn level(&self, literal: Literal) -> u32 {
        self.origins[literal.variable() as usize].level
    }

    /// Learns a clause, jumps back and asserts it. Returns its glue.
    pub(super) fn learn(&mut self, conflict: ClauseRef) -> u32 {
        let mut learned = std::mem::take(&mut self.analysis.learned);
        self.resolve(conflict, &mut learned);
        let mut glue = 0;
        for &literal in &learned {
            let level = self.level(literal) as usize;
            glue += u32::from(
                std::mem::replace(&mut self.analysis.spanned[level], self.conflicts)
                    != self.conflicts,
            );
        }
        let asserted = learned[0];
        learned.retain(|&literal| literal == asserted || !self.is_implied(literal.variable(), 0));
        self.work += 100 + 30 * self.analysis.marked.len() as u64;
        self.analysis.unmark();
        self.order.age();

        if let Some(latest) = (1..learned.len()).max_by_key(|&index| self.level(learned[index])) {
            learned.swap(1, latest);
            self.backtrack(self.level(learned[1]) as usize);
            let clause = self.clauses.add(&learned, Some(glue));
            self.assign(asserted, clause);
        } else {
            self.backtrack(0);
            self.units[1].push(asserted);
            self.assign(asserted, NO_CLAUSE);
        }
        self.analysis.learned = learned;
        glue
    }

    /// Resolves until one literal of the last level is left, which comes first in `learned`.
    fn resolve(&mut self, mut clause: ClauseRef, learned: &mut Vec<Literal>) {
        let current = self.levels.len() as u32;
        let mut open = 0;
        let mut at = self.trail.len();
        learned.clear();
        learned.push(Literal(0));
        loop {
            self.clauses.note_use(clause);
            self.work += 3 * self.clauses.literals(clause).len() as u64;
            for literal in self.clauses.literals(clause) {
                let variable = literal.variable();
                let level = self.origins[variable as usize].level;
                if self.analysis.marks[variable as usize] == Mark::None && level > 0 {
                    self.analysis.mark(variable, Mark::Seen);
                    self.order.bump(variable);

                    if level == current { open += 1 } else { learned.push(literal) }
                }
            }
            let is_seen =
                |literal: &Literal| self.analysis.marks[literal.variable() as usize] == Mark::Seen;
            at = self.trail[..at]
                .iter()
                .rposition(is_seen)
                .expect("a literal of this level is open");
            open -= 1;
            if open == 0 {
                return learned[0] = !self.trail[at];
            }
            clause = self.origins[self.trail[at].variable() as usize].reason;
        }
    }

    /// Whether the value of a variable follows from the other literals of the learned clause.
    fn is_implied(&mut self, variable: Variable, depth: u32) -> bool {
        let origin = self.origins[variable as usize];
        match self.analysis.marks[variable as usize] {
            _ if origin.level == 0 => return true,
            Mark::Seen if depth > 0 => return true,
            Mark::NotImplied => return false,
            _ => {}
        }
        if origin.reason == NO_CLAUSE
            || depth > DEEPEST
            || self.analysis.spanned[origin.level as usize] != self.conflicts
        {
            return false;
        }
        let length = self.clauses.literals(origin.reason).len();
        let is_implied = (0..length).all(|index| {
            let other = self.clauses.literal(origin.reason, index).variable();
            self.work += 3;
            other == variable || self.is_implied(other, depth + 1)
        });
        if depth > 0 {
            self.analysis.mark(variable, if is_implied { Mark::Seen } else { Mark::NotImplied });
        }
        is_implied
    }

    /// Explains a clause that is false without any decision. `to_root` follows level 0 too.
    pub(super) fn explain_clause(&mut self, conflict: ClauseRef, to_root: bool) {
        self.clauses
            .literals(conflict)
            .for_each(|literal| self.analysis.mark(literal.variable(), Mark::Seen));
        self.explain(to_root);
    }

    /// The same for a unit or an assumption that is false.
    pub(super) fn explain_literal(&mut self, literal: Literal, is_assumed: bool, to_root: bool) {
        self.analysis.mark(literal.variable(), Mark::Seen);
        self.explain(to_root);
        self.analysis.core.extend(is_assumed.then_some(literal));
    }

    fn explain(&mut self, to_root: bool) {
        let Self { analysis, origins, clauses, values, .. } = self;
        analysis.core.clear();
        let mut next = 0;
        while let Some(&variable) = analysis.marked.get(next) {
            next += 1;
            let origin = origins[variable as usize];
            if origin.reason == NO_CLAUSE {
                let literal =
                    Literal::new(variable, values[2 * variable as usize] == super::Value::True);
                analysis.core.extend((origin.level > 0).then_some(literal));
            } else if origin.level > 0 || to_root {
                self.work += 20 + 3 * clauses.literals(origin.reason).len() as u64;
                for other in clauses.literals(origin.reason).map(Literal::variable) {
                    if analysis.marks[other as usize] == Mark::None {
                        analysis.mark(other, Mark::Seen);
                    }
                }
            }
        }
        analysis.culprits.clone_from(&analysis.marked);
        analysis.unmark();
    }
}
