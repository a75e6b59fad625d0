//! One set on trial: is there an optimum that treats it otherwise than the known one does?
//!
//! The set is forced in or out, and the rest reduced. Components of that kernel which an earlier trial
//! has met are not solved again, so a trial searches only what its set disturbs.

use fxhash::FxHashMap;

use crate::base::budget::Budget;
use crate::base::rng::Rng;
use crate::cover::{Incumbent, Instance, Set};
use crate::reduce::{Kernel, Rules, restricted_kernel};
use crate::solve::sub_solve;
use crate::solve::sub_solve::Solved;

/// The memory budget of the known components, in entries. All are forgotten beyond it.
const MOST_ENTRIES: usize = 1 << 23;

pub(super) enum Verdict {
    Optimum(Vec<bool>),
    /// Every such cover is dearer.
    Dearer,
    /// The work did not suffice.
    Open,
}

/// Components with their optima.
#[derive(Default)]
pub(super) struct Solutions {
    known: FxHashMap<Instance, Solved>,
    entries: usize,
}

impl Solutions {
    pub fn extend(&mut self, more: Vec<(Instance, Solved)>) {
        if self.entries > MOST_ENTRIES {
            *self = Self::default();
        }
        self.entries += more.iter().map(|(instance, _)| 50 + instance.entries()).sum::<usize>();
        self.known.extend(more);
    }
}

/// Also returns the components that it has solved. Each gets up to `work`.
pub(super) fn run(
    instance: &Instance,
    optimum: &[bool],
    set: Set,
    work: u64,
    solutions: &Solutions,
    rng: &mut Rng,
    budget: &mut Budget,
) -> (Verdict, Vec<(Instance, Solved)>) {
    let (is_member, mut new) = (optimum[set as usize], Vec::new());
    if is_member
        && instance.elements_of(set).iter().any(|&element| instance.sets_of(element).len() == 1)
    {
        return (Verdict::Dearer, new);
    }
    let (taken, banned): (&[Set], &[Set]) = if is_member { (&[], &[set]) } else { (&[set], &[]) };
    let Some(Kernel { trail, parts }) =
        restricted_kernel(instance, taken, banned, Rules::All, budget)
    else {
        return (Verdict::Open, new);
    };
    let mut start = optimum.to_vec();
    trail.project(&mut start);
    let (mut cost, mut bound, mut chosen) = (trail.cost(), trail.cost(), Vec::new());
    for part in parts {
        let solved = solutions.known.get(&part.instance).cloned().unwrap_or_else(|| {
            let solved =
                sub_solve::solve_part(&part.instance, &part.restrict(&start), work, rng, budget);
            new.extend(solved.is_optimal().then(|| (part.instance.clone(), solved.clone())));
            solved
        });
        (cost, bound) = (cost + solved.cost, bound + solved.bound);
        chosen.extend(part.input_sets(&solved.cover));
        if !budget.spend(4 * part.instance.entries() as u64) {
            return (Verdict::Open, new);
        }
    }
    let least = instance.cost_of(optimum);
    let verdict = if cost <= least {
        // This checks that it is a cover.
        let other = Incumbent::new(instance, trail.lift(chosen.into_iter()));
        assert!(
            other.cost() == least && other.selection()[set as usize] != is_member,
            "a trial has gone wrong"
        );
        Verdict::Optimum(other.selection().to_vec())
    } else if bound > least {
        Verdict::Dearer
    } else {
        Verdict::Open
    };
    (verdict, new)
}

/// The subsets of `set` that are no cheaper, itself included. If it is in no optimum, nor are they.
pub(super) fn no_better_than(instance: &Instance, set: Set, budget: &mut Budget) -> Vec<Set> {
    let mut found = Vec::new();
    for &element in instance.elements_of(set) {
        budget.spend(5 * instance.sets_of(element).len() as u64);
        found.extend(instance.sets_of(element).iter().filter(|&&other| {
            let theirs = instance.elements_of(other);
            theirs[0] == element
                && instance.cost(other) >= instance.cost(set)
                && theirs.iter().all(|&held| instance.contains(set, held))
        }));
    }
    found
}
