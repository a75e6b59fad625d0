//! The search for a plain cover, in the service of another question. It has a driver of its own, which goes on where
//! its last time slice ended.

use super::{Outlook, Prospect, Prover, Status};
use crate::cover::partial::{Front, Limit};
use crate::cover::{Instance, Set, has_few_plain_rows, members, plain_rows, repair};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::features::Structure;
use crate::portfolio::policy;
use crate::portfolio::sub_solve::Resumable;

/// A multiple cover as plain rows, which all engines and provers accept.
pub(crate) struct PlainRows {
    are_few: bool,
    search: Option<Resumable>,
}

impl PlainRows {
    pub fn new(instance: &Instance) -> Self {
        Self { are_few: has_few_plain_rows(instance), search: None }
    }
}

impl Prover for PlainRows {
    fn outlook(&self, Status { features, .. }: Status) -> Option<Outlook> {
        let prospect = match &self.search {
            Some(search) if search.has_proofs_in_reach() => Prospect::LeadingToProof,
            Some(search) if search.work.has_stalled() => Prospect::Quick,
            _ if features.structure == Structure::Wide => Prospect::Quick,
            _ => Prospect::Leading,
        };
        self.are_few.then_some(Outlook { prospect, work: 0 })
    }

    fn advance(&mut self, slice: &mut TimeSlice, bound: usize) -> usize {
        if self.search.is_none() {
            let start = slice.best.selection().to_vec();
            self.search = plain_rows(slice.instance)
                .and_then(|rows| Resumable::new(&rows, vec![start], slice));
        }
        let Some(search) = &mut self.search else { return bound };
        if let Some(cover) = search.advance(slice) {
            slice.splice(&cover);
        }
        search.bound()
    }
}

/// A cover of everything answers every share, and every budget that pays for it. Without its least useful sets, it is
/// a good start for those just below.
#[derive(Default)]
pub(crate) struct WholeCover {
    search: Option<Resumable>,
}

impl Prover<Front> for WholeCover {
    fn outlook(&self, Status { best: front, features, .. }: Status<Front>) -> Option<Outlook> {
        // A curve starts from such a cover.
        let [row] = front.rows() else { return None };
        let Some(search) = &self.search else {
            return policy::misses_little(row.best.missed, front.partial.total)
                .then_some(Outlook { prospect: Prospect::Quick, work: 0 });
        };
        let prospect = policy::whole_cover_prospect(
            search.cost(),
            search.bound(),
            row.most_cost(),
            policy::missed_share(row.limit, row.best.missed, front.partial.total),
            search.work,
            features,
        );
        prospect.map(|prospect| Outlook { prospect, work: 0 })
    }

    fn advance(&mut self, slice: &mut TimeSlice<Front>, bound: usize) -> usize {
        let instance = slice.instance;
        if self.search.is_none() {
            let start = repair(instance, &vec![false; instance.set_count()], slice.meter);
            self.search = Resumable::new(instance, vec![start], slice);
        }
        let Some(search) = &mut self.search else { return bound };
        if let Some(cover) = search.advance(slice) {
            let sets: Vec<Set> = members(&cover).collect();
            slice.best.offer_fitted(0, &sets, slice.meter);
        }
        if let limit @ Limit::Cost(budget) = slice.best.rows()[0].limit
            && search.bound() > budget
        {
            let lightest = slice.best.partial.weights.iter().copied().min();
            slice.best.raise(limit, lightest.unwrap_or(0));
        }
        bound
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heuristics::engine::with_time_slice;
    use crate::testing::{for_priced_instances, optimum, with_random_demands};

    #[test]
    fn plain_rows_alone_prove_the_optimum_of_a_multiple_cover() {
        for_priced_instances(300, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            with_time_slice(instance, rng, |slice| {
                let mut prover = PlainRows::new(instance);
                slice.work = 100_000;
                while prover.advance(slice, 0) < slice.best.cost() {}
                assert_eq!(slice.best.cost(), optimum(instance));
            });
        });
    }
}
