//! Core-guided search. Its proof is in reach while its bound nears the cost fast enough.

use std::collections::VecDeque;

use super::{Outlook, Prospect, Prover, Status};
use crate::exact::Oll;
use crate::heuristics::engine::TimeSlice;

/// Larger components are left alone, as their formula would pass the memory limit.
const MOST_ENTRIES: usize = 4_000_000;
/// The work of the formula and of its first cores, for each entry.
const SETUP_PER_ENTRY: u64 = 600;
/// Under conflicts the relaxation leaves a gap that no other prover closes. If that is within so many sets of the mean cost, cores get
/// this much work before their own bound is judged.
const NEAR_GAP: f64 = 25.0;
const TRIAL_WORK: u64 = 5_000_000_000;
/// A rise of the bound is recent until the work has grown by this factor.
const RECENT: u64 = 8;
/// A proof is in reach if the gap is at most this many times the recent rise.
const REACH: usize = 2;
/// Beyond this gap in sets of the mean cost, a rise is only the first one, which says nothing about a proof.
const WIDE_GAP: f64 = 300.0;

#[derive(Default)]
pub(crate) struct OllProver {
    cores: Option<Oll>,
    is_full: bool,
    work: u64,
    /// The work and the bound after recent time slices that raised it, and after one time slice before those.
    history: VecDeque<(u64, usize)>,
}

impl Prover for OllProver {
    fn outlook(
        &self,
        Status { instance, features, cost, bound, is_exact, .. }: Status,
    ) -> Option<Outlook> {
        let is_only_hope =
            is_exact && (instance.has_conflicts() || !super::bitset::suits(instance, cost));
        let recent = self.history.front().zip(self.history.back());
        let is_closing_in = recent.is_some_and(|(&(_, earlier), &(_, own))| {
            own > earlier && cost - own <= REACH * (own - earlier + 1)
        });
        let is_new = self.cores.is_none();
        let gap = (cost - bound) as f64 / features.mean_cost;
        let is_on_trial = instance.has_conflicts() && self.work < TRIAL_WORK && gap <= NEAR_GAP;
        let prospect = if is_on_trial && !is_exact {
            Prospect::Eventual
        } else if is_only_hope || (is_new || is_closing_in) && gap <= WIDE_GAP {
            Prospect::Near
        } else {
            Prospect::Distant
        };
        let work = if is_new { SETUP_PER_ENTRY * instance.entries() as u64 } else { 0 };
        let suits = instance.entries() + instance.conflict_count() <= MOST_ENTRIES
            && !instance.has_demands();
        (suits && !self.is_full).then_some(Outlook { prospect, work })
    }

    fn advance(&mut self, slice: &mut TimeSlice, bound: usize) -> usize {
        let start = slice.meter.work();
        if self.cores.is_none() {
            self.cores = Oll::new(
                slice.instance,
                &slice.packing.cliques,
                slice.best.selection(),
                slice.rng,
                slice.meter,
            );
        }
        let Some(cores) = &mut self.cores else { return bound };
        if let Some(cover) = cores.advance(
            slice.instance,
            slice.best.selection(),
            slice.best.cost(),
            slice.work,
            slice.rng,
            slice.meter,
        ) {
            assert_eq!(
                slice.instance.cost_of(&cover),
                cores.bound(),
                "a cover with all soft literals false costs the bound"
            );
            slice.splice(&cover);
        }
        let own = cores.bound();
        self.work += slice.meter.work() - start;
        if self.history.back().is_none_or(|&(_, last)| own > last) {
            self.history.push_back((self.work, own));
        }
        while self.history.get(1).is_some_and(|&(work, _)| RECENT * work < self.work) {
            self.history.pop_front();
        }
        if !cores.has_room() {
            *self = Self { is_full: true, ..Self::default() };
        }
        own
    }
}
