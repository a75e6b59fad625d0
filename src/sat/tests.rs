//! The clause learner against brute force.

use super::*;
use crate::base::rng::Rng;
use crate::testing::{limited, unlimited};

const ENDLESS: CallLimit = CallLimit { conflicts: u64::MAX, end: u64::MAX };

struct Formula {
    variables: u32,
    clauses: Vec<Vec<Literal>>,
}

impl Formula {
    /// Near the threshold, with a few short clauses.
    fn random(rng: &mut Rng) -> Self {
        let mut formula = Self { variables: 4 + rng.below(30) as u32, clauses: Vec::new() };
        for _ in 0..formula.variables as usize * (30 + rng.below(20)) / 10 {
            let width = match rng.below(100) {
                0 => 1,
                1..4 => 2,
                4..90 => 3,
                _ => 4,
            };
            formula.clauses.push(formula.literals(width, rng));
        }
        formula
    }

    fn literals(&self, count: usize, rng: &mut Rng) -> Vec<Literal> {
        let mut variables: Vec<_> = (0..self.variables).collect();
        rng.shuffle(&mut variables);
        variables[..count]
            .iter()
            .map(|&variable| Literal::new(variable, rng.below(2) == 0))
            .collect()
    }

    fn solver(&self) -> Solver {
        let mut solver = Solver::new(0.9);
        solver.clauses.rounds = super::clauses::Rounds { first: 10, growth: 1 };
        (0..self.variables).for_each(|_| _ = solver.add_variable(false));
        self.clauses.iter().for_each(|clause| solver.add_clause(clause));
        solver.set_scope(0..self.variables);
        solver
    }

    /// Tries every literal of a shortest open clause.
    fn allows(&self, chosen: &mut Vec<Literal>) -> bool {
        let open = self
            .clauses
            .iter()
            .filter(|clause| !clause.iter().any(|literal| chosen.contains(literal)));
        let left = open.map(|clause| {
            clause.iter().copied().filter(|&l| !chosen.contains(&!l)).collect::<Vec<_>>()
        });
        left.min_by_key(Vec::len).is_none_or(|clause| {
            clause.into_iter().any(|literal| {
                chosen.push(literal);
                (self.allows(chosen), chosen.pop()).0
            })
        })
    }

    /// Returns whether it is satisfied.
    fn check(&self, solver: &Solver, assumptions: &[Literal], outcome: SatOutcome) -> bool {
        if outcome == SatOutcome::Satisfied {
            assert!(assumptions.iter().all(|&literal| solver.is(literal)));
            assert!(
                self.clauses.iter().all(|clause| clause.iter().any(|&literal| solver.is(literal)))
            );
        } else {
            assert_eq!(outcome, SatOutcome::Refuted);
            assert!(solver.core().iter().all(|literal| assumptions.contains(literal)));
            assert!(!self.allows(&mut solver.core().to_vec()));
        }
        outcome == SatOutcome::Satisfied
    }
}

#[test]
fn models_and_cores_are_right_as_assumptions_change_and_clauses_come() {
    let mut counts = [0; 2];
    for seed in 0..600 {
        let rng = &mut Rng::new(seed);
        let mut formula = Formula::random(rng);
        let mut solver = formula.solver();
        for round in 0..8 {
            let assumptions = formula.literals(round % 4, rng);
            let outcome = solver.solve(&assumptions, ENDLESS, &mut unlimited());
            counts[usize::from(formula.check(&solver, &assumptions, outcome))] += 1;
            formula.clauses.push(formula.literals(1 + rng.below(4), rng));
            solver.add_clause(formula.clauses.last().unwrap());
        }
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn a_stop_at_each_polling_point_loses_nothing() {
    let mut stops = 0;
    for seed in 0..400 {
        let rng = &mut Rng::new(seed);
        let formula = Formula::random(rng);
        let mut solver = formula.solver();
        let assumptions = formula.literals(rng.below(3), rng);
        let mut outcome = SatOutcome::Open;
        for work in (0..).map(|call| 20 * (call / 4)) {
            outcome = solver.resume(&assumptions, ENDLESS, &mut limited(work));
            if outcome != SatOutcome::Open {
                break;
            }
            stops += 1;
        }
        formula.check(&solver, &assumptions, outcome);
    }
    assert!(stops > 3000, "{stops}");
}

#[test]
fn waiving_a_variable_switches_its_clauses_off_and_on() {
    for seed in 0..400 {
        let rng = &mut Rng::new(seed);
        let formula = Formula::random(rng);
        let mut solver = formula.solver();
        for _ in 0..4 {
            let outcome = solver.solve(&[], ENDLESS, &mut unlimited());
            let is_satisfied = formula.check(&solver, &[], outcome);
            let waived = if is_satisfied { 0 } else { rng.pick(solver.culprits()) };
            let mut clauses = formula.clauses.clone();
            clauses.retain(|clause| clause.iter().all(|literal| literal.variable() != waived));
            solver.waive(waived, true);
            solver.forget();
            let outcome = solver.solve(&[], ENDLESS, &mut unlimited());
            Formula { clauses, ..formula }.check(&solver, &[], outcome);
            solver.waive(waived, false);
        }
    }
}
