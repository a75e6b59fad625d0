//! The engine for a connected set: a [`search`] on a [`spanning`] tree.

mod search;
mod spanning;

pub(crate) use search::TreeSearch;

use super::engine::{Engine, TimeSlice};
use crate::cover::connected::ConnectedSet;

/// The work for which a copy may lag behind the incumbent, before it starts over from that.
const LONGEST_LAG: u64 = 200_000_000;

#[derive(Default)]
pub(crate) struct TreeEngine {
    search: Option<TreeSearch>,
    lag: u64,
}

impl Engine<ConnectedSet> for TreeEngine {
    fn advance(
        &mut self,
        TimeSlice { best, work, rng, meter, .. }: &mut TimeSlice<ConnectedSet>,
    ) -> u64 {
        if self.lag > LONGEST_LAG {
            *self = Self::default();
        }
        let search = self
            .search
            .get_or_insert_with(|| TreeSearch::new(&best.input, best.selection().to_vec(), rng));
        let steps = search.run(&best.input, *work, rng, meter);
        best.offer(search.best(), search.best_cost());
        self.lag = if search.best_cost() > best.cost() { self.lag + *work } else { 0 };
        steps
    }
}
