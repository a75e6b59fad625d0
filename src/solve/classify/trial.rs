//! One set on trial: is there an optimum that treats it otherwise than the known one does?
//!
//! The set is forced in or out, and the rest solved again.

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Instance, Set};
use crate::portfolio::sub_solve::Solved;
use crate::reduce::Restriction;
use crate::solve::restricted::{NewSolutions, Resolver};

pub(super) enum TrialVerdict {
    Optimum(Vec<bool>),
    /// Every such cover is dearer.
    Dearer,
    /// The work did not suffice.
    Open,
}

impl Resolver<'_> {
    /// `cover` must be an optimum.
    pub(super) fn trial(
        self,
        set: Set,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> (TrialVerdict, NewSolutions) {
        let instance = self.instance;
        let is_member = self.cover[set];
        let mut new = Vec::new();
        let is_tight = |&element: &Element| {
            let others = instance.sets_of(element).iter().filter(|&&other| other != set);
            others.count() < instance.demand(element) as usize
        };
        if is_member && instance.elements_of(set).iter().any(is_tight) {
            return (TrialVerdict::Dearer, new);
        }
        let (taken, banned): (&[Set], &[Set]) =
            if is_member { (&[], &[set]) } else { (&[set], &[]) };
        let least = instance.cost_of(self.cover);
        let verdict =
            match self.solve(Restriction { taken, banned, frozen: &[] }, &mut new, rng, meter) {
                Some(Solved { cover, cost, .. }) if cost <= least => {
                    let is_optimum =
                        instance.is_covered_by(&cover) && instance.cost_of(&cover) == least;
                    assert!(is_optimum && cover[set] != is_member, "a trial has gone wrong");
                    TrialVerdict::Optimum(cover)
                }
                Some(Solved { bound, .. }) if bound > least => TrialVerdict::Dearer,
                _ => TrialVerdict::Open,
            };
        (verdict, new)
    }
}

/// The subsets of `set` that are no cheaper, itself included. If it is in no optimum, nor are they.
pub(super) fn no_better_than(instance: &Instance, set: Set, meter: &mut Meter) -> Vec<Set> {
    if instance.has_exemptions() {
        return vec![set];
    }
    let mut found = Vec::new();
    for &element in instance.elements_of(set) {
        meter.spend(5 * instance.sets_of(element).len() as u64);
        found.extend(instance.sets_of(element).iter().filter(|&&other| {
            let theirs = instance.elements_of(other);
            theirs[0] == element
                && instance.cost(other) >= instance.cost(set)
                && theirs.iter().all(|&held| instance.contains(set, held))
        }));
    }
    found
}
