//! Elimination: at once on narrow components, and then in attempts with ever larger tables.

use super::{Outlook, Prospect, Prover, Status};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Instance, plain_rows};
use crate::exact::elimination;
use crate::heuristics::engine::TimeSlice;

/// Table bytes of the first elimination, per set and at most: proofs at once against delay.
const FIRST_TABLES_PER_SET: u64 = 8192;
const FIRST_TABLES: u64 = 1 << 23;
/// The memory limit of an elimination.
const LARGEST_TABLES: u64 = 1 << 27;
/// Above this many sets even the first elimination waits for its time slice.
const PROMPT_ELIMINATION: usize = 10_000;
/// Under demands it needs the plain rows, which are made for it only up to this size.
const PROMPT_ENTRIES_WITH_DEMANDS: usize = 300;
/// Orders are random, so attempts go on with the largest tables, unless this many sets were left.
const MOST_ELIMINATIONS: u32 = 40;
const HOPELESS_REST: usize = 300;

pub(crate) fn first_elimination(
    instance: &Instance,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<Vec<bool>> {
    if instance.set_count() > PROMPT_ELIMINATION {
        return None;
    }
    if instance.has_demands() {
        let plain =
            (instance.entries() <= PROMPT_ENTRIES_WITH_DEMANDS).then(|| plain_rows(instance))??;
        return first_elimination(&plain, rng, meter);
    }
    elimination::solve(instance, first_tables(instance), rng, meter).ok()
}

fn first_tables(instance: &Instance) -> u64 {
    (FIRST_TABLES_PER_SET * instance.set_count() as u64).min(FIRST_TABLES)
}

pub(crate) struct Elimination {
    /// The table bytes of the next attempt; `None` if there is to be none.
    tables: Option<u64>,
    attempts: u32,
}

impl Elimination {
    pub fn new(instance: &Instance) -> Self {
        // In a large component the order takes longer than any tables, so it is sought once.
        let is_large = instance.set_count() > PROMPT_ELIMINATION;
        let tables = if is_large { LARGEST_TABLES } else { 4 * first_tables(instance) };
        Self { tables: Some(tables).filter(|_| !instance.has_demands()), attempts: 0 }
    }
}

impl Prover for Elimination {
    fn outlook(&self, Status { instance, .. }: Status) -> Option<Outlook> {
        Some(Outlook {
            prospect: Prospect::Distant,
            work: self.tables? / 4 + 300 * instance.entries() as u64,
        })
    }

    fn advance(&mut self, slice: &mut TimeSlice, bound: usize) -> usize {
        let Some(tables) = self.tables else { return bound };
        let outcome = elimination::solve(slice.instance, tables, slice.rng, slice.meter);
        self.attempts += 1;
        let hopeful = outcome.as_ref().is_err_and(|&rest| rest < HOPELESS_REST);
        let again =
            if hopeful { self.attempts < MOST_ELIMINATIONS } else { tables < LARGEST_TABLES };
        self.tables = again.then_some((4 * tables).min(LARGEST_TABLES));
        outcome
            .inspect(|cover| slice.splice(cover))
            .map_or(bound, |cover| slice.instance.cost_of(&cover))
    }
}
