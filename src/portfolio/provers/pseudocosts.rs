//! Branch and bound by the simplex method, where the tableau is small.

use super::{Outlook, Prospect, Prover, Status};
use crate::exact::pseudocosts::{PseudocostSearch, suits};
use crate::heuristics::engine::TimeSlice;

/// Beyond this gap, in mean costs of a chosen set, a tree is rarely finished.
const NEAR_GAP: f64 = 3.0;

#[derive(Default)]
pub(crate) struct SimplexProver {
    search: Option<PseudocostSearch>,
}

impl Prover for SimplexProver {
    fn outlook(
        &self,
        Status { instance, features, cost, bound, is_exact, .. }: Status,
    ) -> Option<Outlook> {
        let is_near = (cost - bound) as f64 <= NEAR_GAP * features.mean_cost;
        let prospect = match (is_near, is_exact) {
            (true, true) => Prospect::Eventual,
            (true, false) => Prospect::Bounding,
            (false, true) => Prospect::Quick,
            (false, false) => Prospect::Distant,
        };
        let work =
            if self.search.is_none() { 10 * (features.sets * features.elements) as u64 } else { 0 };
        suits(instance).then_some(Outlook { prospect, work })
    }

    fn advance(&mut self, slice: &mut TimeSlice, bound: usize) -> usize {
        let search = self.search.get_or_insert_with(|| PseudocostSearch::new(slice.instance));
        if let Some(cover) =
            search.advance(slice.instance, slice.best.cost(), slice.work, slice.meter)
        {
            slice.splice(&cover);
        }
        if search.is_done() { slice.best.cost() } else { bound }
    }
}
