//! Branch and bound on a partial cover, in attempts of growing work.

use super::{Outlook, Prospect, Prover, Status};
use crate::cover::partial::{Front, Limit, Turns};
use crate::exact::partial::{self, PartialOutcome};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::features::Structure;

/// Up to this many sets a tree is mostly soon done, and beyond that many hardly ever.
const FEW_SETS: usize = 64;
const MOST_SETS: usize = 5000;

#[derive(Default)]
pub(crate) struct PartialBranching {
    turns: Turns,
}

impl Prover<Front> for PartialBranching {
    fn outlook(&self, Status { features, best, is_exact, .. }: Status<Front>) -> Option<Outlook> {
        let prospect = match features.sets {
            ..=MOST_SETS if is_exact => Prospect::Near,
            ..=FEW_SETS => Prospect::Quick,
            ..=MOST_SETS if features.structure == Structure::Local => Prospect::Loose,
            _ => Prospect::Distant,
        };
        let row = self.turns.next(best, |_| true)?;
        let work = if features.sets <= FEW_SETS { 0 } else { self.turns.step_work(best, row) };
        Some(Outlook { prospect, work })
    }

    fn advance(
        &mut self,
        TimeSlice { best: front, meter, .. }: &mut TimeSlice<Front>,
        bound: usize,
    ) -> usize {
        let Some(index) = self.turns.next(front, |_| true) else { return bound };
        let began = meter.work();
        let limit = front.rows()[index].limit;
        let work = self.turns.step_work(front, index);
        let PartialOutcome { found, is_complete } =
            partial::solve(&front.partial, &front.rows()[index], work, meter);
        if let Some(point) = &found {
            front.offer_fitted(index, &point.sets, meter);
        }
        // Under a share, what it has found need not be the cheapest.
        if is_complete && (found.is_none() || matches!(limit, Limit::Cost(_))) {
            front.raise(limit, front.rows()[index].objective());
        }
        self.turns.charge(index, meter.work() - began);
        bound
    }
}
