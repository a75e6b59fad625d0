//! A *core* is the few sets that stay free while all others are fixed as in some good selection. It has those on which the
//! relaxation is undecided, then those of the least reduced cost, and those on which it differs from the selection. For a plain
//! cover it also has the cheapest sets of each element (after Caprara, Fischetti and Toth).

use std::collections::VecDeque;

use super::dive::Dive;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::bounds::lp::{Relaxation, has_fraction};
use crate::cover::{Id, Set, flagged, members};

/// Reduced costs are multiplied by up to 1 and this at random, so that cores differ.
const NOISE: f64 = 0.5;
/// A core has at least so many sets.
const LEAST_SETS: usize = 20;
/// The range of how many sets each element of a plain cover brings in: reach against speed.
const FAVOURED: [f32; 2] = [4.0, 20.0];
/// In its chance of being kept, a member counts as taken by the relaxation to at least this share.
const LEAST_TRUST: f32 = 0.25;
/// A ball is grown from a set whose value in the relaxation is off by this much, if there is one.
const FAR_OFF: f32 = 0.3;

pub(crate) struct FreeSets<'a> {
    selection: &'a [bool],
    relaxation: &'a Relaxation,
    is_free: Vec<bool>,
}

impl<'a> FreeSets<'a> {
    /// The core of about `factor` times as many sets as have a fraction.
    pub fn around(
        selection: &'a [bool],
        relaxation: &'a Relaxation,
        factor: f32,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Self {
        let reduced_costs = relaxation.certificate(meter).reduced_costs;
        let primal = relaxation.primal();
        let rank = |(set, &value): (Set, &f32)| {
            let size = reduced_costs[set].abs() as f64 * (1.0 + NOISE * rng.unit());
            (if has_fraction(value) { 0 } else { size.to_bits() }, set)
        };
        let mut ranked: Vec<(u64, Set)> = Set::number(primal).map(rank).collect();
        let count = LEAST_SETS + (factor * relaxation.fractions() as f32) as usize;
        if count < ranked.len() {
            ranked.select_nth_unstable(count);
        }
        let differs =
            |(&is_chosen, value): (&bool, &f32)| (f32::from(is_chosen) - value).abs() > 0.5;
        let mut is_free: Vec<bool> = selection.iter().zip(primal).map(differs).collect();
        for &(_, set) in ranked.iter().take(count) {
            is_free[set] = true;
        }
        let program = relaxation.program();
        if program.is_plain_cover() {
            relaxation.favour(&program.cover, rng.between(FAVOURED) as usize, &mut is_free, meter);
        }
        meter.spend(30 * primal.len() as u64 + 2 * program.entries() as u64);
        Self { selection, relaxation, is_free }
    }

    /// Fixes a random part of the members, and the likelier the more the relaxation takes of them.
    pub fn keep_members(&mut self, rng: &mut Rng) {
        let share = rng.unit() as f32;
        for set in members(self.selection) {
            if (rng.unit() as f32) < share * self.relaxation.primal()[set].max(LEAST_TRUST) {
                self.is_free[set] = false;
            }
        }
    }

    /// Leaves just so many sets free, which hang together by elements with a positive dual value.
    pub fn narrow_to_ball(&mut self, count: usize, rng: &mut Rng) {
        let Self { selection, relaxation, is_free } = self;
        let cover = &relaxation.program().cover;
        let mut centres: Vec<Set> = flagged(is_free).collect();
        rng.shuffle(&mut centres);
        centres.sort_by_key(|&set| {
            (f32::from(selection[set]) - relaxation.primal()[set]).abs() > FAR_OFF
        });
        let mut is_inside = vec![false; is_free.len()];
        let mut is_closed: Vec<bool> = relaxation.duals().iter().map(|&dual| dual <= 0.0).collect();
        let mut queue = VecDeque::new();
        let mut size = 0;
        while size < count
            && let Some(set) = queue.pop_front().or_else(|| centres.pop())
        {
            if is_inside[set] {
                continue;
            }
            is_inside[set] = true;
            size += 1;
            for &element in cover.elements_of(set) {
                if !is_closed[element] {
                    is_closed[element] = true;
                    queue.extend(cover.sets_of(element).iter().filter(|&&near| is_free[near]));
                }
            }
        }
        *is_free = is_inside;
    }

    /// What is left once the other sets are fixed. `None` if that has no valid selection.
    pub fn fix_others(self, meter: &mut Meter) -> Option<Dive> {
        let fixing = |(&is_free, &is_chosen): (&bool, &bool)| (!is_free).then_some(is_chosen);
        let mut fixed: Vec<_> = self.is_free.iter().zip(self.selection).map(fixing).collect();
        Dive::new(self.relaxation, &mut fixed, meter)
    }
}
