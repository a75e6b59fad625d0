//! Core-guided search, with a share that follows how fast its bound nears the cost.

use std::collections::VecDeque;

use super::MINOR_SHARE;
use crate::exact::Cores;
use crate::heuristics::engine::{Prover, Request, Standing, Turn};

/// Larger components are left alone, as their formula would pass the memory budget.
const MOST_ENTRIES: usize = 4_000_000;
/// A rise of the bound is recent until the work has grown by this factor.
const RECENT: u64 = 8;
/// A proof is in reach if the gap is at most this many times the recent rise.
const REACH: usize = 2;

#[derive(Default)]
pub(crate) struct CoreSearch {
    cores: Option<Cores>,
    is_full: bool,
    work: u64,
    /// The work and the bound after recent turns that raised it, and after one turn before those.
    history: VecDeque<(u64, usize)>,
}

impl Prover for CoreSearch {
    fn request(&self, standing: Standing) -> Option<Request> {
        let entries = standing.instance.entries();
        let is_only_hope =
            standing.is_exact && !super::bitset::suits(standing.instance, standing.cost);
        let share = if self.cores.is_none() || is_only_hope || self.is_closing_in(standing) {
            standing.ripeness
        } else {
            MINOR_SHARE * standing.ripeness.min(2.0)
        };
        let work = if self.cores.is_none() { 200 * entries as u64 } else { 0 };
        (!self.is_full && entries <= MOST_ENTRIES).then_some(Request { share, work })
    }

    fn advance(&mut self, turn: &mut Turn, bound: usize) -> usize {
        let start = turn.budget.work();
        if self.cores.is_none() {
            self.cores = Cores::new(
                turn.instance,
                &turn.packing.cliques,
                turn.best.selection(),
                turn.budget,
            );
        }
        let Some(cores) = &mut self.cores else { return bound };
        if let Some(cover) =
            cores.advance(turn.instance, turn.best.cost(), turn.slice, turn.rng, turn.budget)
        {
            assert_eq!(
                turn.instance.cost_of(&cover),
                cores.bound(),
                "a cover that grants all wishes costs the bound"
            );
            turn.splice(&cover);
        }
        let own = cores.bound();
        self.work += turn.budget.work() - start;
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

    fn is_closing_in(&self, Standing { cost, .. }: Standing) -> bool {
        let (Some(&(_, earlier)), Some(&(_, own))) = (self.history.front(), self.history.back())
        else {
            return false;
        };
        own > earlier && cost - own <= REACH * (own - earlier + 1)
    }
}
