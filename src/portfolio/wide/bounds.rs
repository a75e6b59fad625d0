//! The two linear relaxations, each until its bound stands still.

use crate::bounds::coverage::CoverageRelaxation;
use crate::bounds::wide::WideRelaxation;
use crate::cover::partial::{FrontPoint, Limit};
use crate::geometry::{WideCover, WidePartial};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::features::Structure;
use crate::portfolio::policy::Prospect;
use crate::portfolio::provers::{Outlook, Prover, Status};

/// A rise by less than this share does not count.
const LEAST_RISE: f64 = 3e-4;
/// A bound has converged after so many rounds without a rise, and half as many again as it took to the last one.
const PATIENCE: u32 = 15;
/// Adding up the bound of a cover takes as long as a round.
const ROUNDS_PER_BOUND: u32 = 3;
/// With more places than this, a round is long, and waits while the search gains. It takes about this much for each.
const MANY_PLACES: usize = 150_000;
const WORK_PER_PLACE: u64 = 100;
/// The first rounds bring most of it.
const EARLY_ROUNDS: u32 = 24;

#[derive(Default)]
struct Convergence {
    bound: f64,
    rounds: u32,
    rounds_at_last_rise: u32,
}

impl Convergence {
    fn note(&mut self, bound: f64) {
        self.rounds += 1;
        if bound > self.bound * (1.0 + LEAST_RISE) {
            self.bound = bound;
            self.rounds_at_last_rise = self.rounds;
        }
    }

    fn outlook(&self, is_exact: bool) -> Option<Outlook> {
        let prospect = match self.rounds {
            _ if is_exact => Prospect::Near,
            ..EARLY_ROUNDS => Prospect::Quick,
            _ => Prospect::Loose,
        };
        let goes_on = self.rounds < PATIENCE + EARLY_ROUNDS.max(3 * self.rounds_at_last_rise / 2);
        goes_on.then_some(Outlook { prospect, work: 0 })
    }
}

#[derive(Default)]
pub(crate) struct CoverBound {
    relaxation: Option<WideRelaxation>,
    convergence: Convergence,
}

impl Prover<WideCover> for CoverBound {
    fn outlook(&self, status: Status<WideCover>) -> Option<Outlook> {
        let Status { best, features, is_exact, has_stalled, .. } = status;
        let outlook = self.convergence.outlook(is_exact)?;
        // In a network, the search needs its favoured sites.
        let is_long = features.structure == Structure::Wide && features.elements > MANY_PLACES;
        Some(if is_long && !is_exact && !has_stalled {
            Outlook {
                prospect: Prospect::Loose,
                work: WORK_PER_PLACE * best.reach().open.len() as u64,
            }
        } else {
            outlook
        })
    }

    fn advance(
        &mut self,
        TimeSlice { best, meter, .. }: &mut TimeSlice<WideCover>,
        bound: usize,
    ) -> usize {
        let relaxation = self.relaxation.get_or_insert_with(|| WideRelaxation::new(best, meter));
        if relaxation.round(best, meter).is_none() {
            return bound;
        }
        best.favoured = relaxation.favoured();
        let is_due = self.convergence.rounds.is_multiple_of(ROUNDS_PER_BOUND);
        let own = is_due.then(|| relaxation.bound(meter)).flatten().unwrap_or(0.0);
        self.convergence.note(own);

        if self.convergence.outlook(false).is_none() {
            self.relaxation = None;
        }
        bound.max(own.ceil() as usize)
    }
}

#[derive(Default)]
pub(crate) struct CoverageBound {
    relaxation: Option<CoverageRelaxation>,
    convergence: Convergence,
}

impl Prover<WidePartial> for CoverageBound {
    fn outlook(&self, status: Status<WidePartial>) -> Option<Outlook> {
        self.convergence.outlook(status.is_exact)
    }

    /// Greedy on the core also competes for the incumbent.
    fn advance(&mut self, slice: &mut TimeSlice<WidePartial>, bound: usize) -> usize {
        let TimeSlice { best, pool, rng, meter, work, .. } = slice;
        let end = meter.work() + *work;
        let relaxation = self.relaxation.get_or_insert_with(|| CoverageRelaxation::new(best));
        while meter.spend(0) && meter.work() < end {
            let Some(own) = relaxation.price(best, *pool, rng, meter) else { continue };
            self.convergence.note(own as f64);

            let Some(columns) = relaxation.renew(best, meter) else { return bound.max(own) };
            let point = columns.partial.fitted(&[], Limit::Cost(best.most_cost()), meter);
            best.offer(FrontPoint {
                sets: point.sets.iter().map(|&set| columns.sites[set]).collect(),
                missed: point.missed + (best.total - columns.partial.total),
                ..point
            });
            return bound.max(own);
        }
        bound
    }
}
