//! The prover of the least mean distance: the Lagrangian bound, and then branching on it.

use crate::exact::median::MedianBranching;
use crate::geometry::{Length, Medians};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::policy::Prospect;
use crate::portfolio::provers::{Outlook, Prover, Status};

/// A proof is in reach if the root leaves so few sites free.
const FEW_SITES: usize = 300;
/// The first iteration takes about this work for each place, and for each site or node that is nearer to it than its own.
const WORK_PER_PLACE: usize = 2000;
const WORK_PER_PAIR: usize = 60;

#[derive(Default)]
pub(crate) struct MedianProver {
    search: Option<MedianBranching>,
}

impl Prover<Medians> for MedianProver {
    fn outlook(&self, Status { best, is_exact, .. }: Status<Medians>) -> Option<Outlook> {
        let Some(search) = &self.search else {
            let space = &best.terms.space;
            let nearer = space.sites.len() / (best.sites.len() + space.required.len()).max(1);
            let per_pair = WORK_PER_PAIR * (1 + space.network_size() / space.sites.len().max(1));
            let work = space.places.len() * (WORK_PER_PLACE + per_pair * nearer);
            return Some(Outlook { prospect: Prospect::Quick, work: work as u64 });
        };
        let prospect = match search.free_sites {
            None => Prospect::Quick,
            Some(count) if count <= FEW_SITES || is_exact => Prospect::Near,
            Some(_) => Prospect::Loose,
        };
        Some(Outlook { prospect, work: 0 })
    }

    fn advance(&mut self, slice: &mut TimeSlice<Medians>, bound: usize) -> usize {
        let TimeSlice { best, meter, work, .. } = slice;
        let end = meter.work() + *work;
        let search = self.search.get_or_insert_with(|| MedianBranching::new(best, meter));
        while !search.is_done && search.step(best, meter).is_some() && meter.work() < end {}
        if search.is_done {
            return best.mean().0;
        }
        // A length is rounded up, and only the search can close the gap.
        let mean = Length::of(search.bound() / best.service.weight).min(best.mean());
        bound.max(mean.0.saturating_sub(1))
    }
}
