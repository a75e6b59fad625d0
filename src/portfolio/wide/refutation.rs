//! The provers of the least radius. One raises the bound by bisection. The other stays just below the best radius, where a
//! refutation is a proof.

use super::probe::{Probe, ProbeAim, Verdict};
use crate::geometry::{Centres, Length};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::policy::Prospect;
use crate::portfolio::provers::{Outlook, Prover, Status};

/// The work of a probe at first, for each place, and the factor by which that grows.
const FIRST_WORK_PER_PLACE: f64 = 10_000.0;
const GROWTH: f64 = 3.0;
/// A bisection ends once it has narrowed to this share of the gap.
const PRECISION: f64 = 0.2;
/// A proof is in reach if its bound on the cost is this near to the budget, as a share of the mean cost of a site.
const NEAR: f64 = 0.5;

/// Else it gets little work after this many times its set-up.
const HOPEFUL_FACTOR: u64 = 100;

/// It bisects between the bound and the least radius that it has failed to refute. When those meet, it starts over with
/// more work.
#[derive(Default)]
pub(crate) struct Bisection {
    probe: Option<Probe>,
    /// How often the work has grown.
    level: i32,
    failed: Option<Length>,
}

impl Bisection {
    fn next_radius(&mut self, best: &Centres) -> Length {
        let [bound, radius] = [best.bound, best.radius].map(Length::distance);
        let mut failed = self.failed.map_or(radius, Length::distance).min(radius);
        if failed - bound <= PRECISION * (radius - bound) {
            self.level += 1;
            self.failed = None;
            failed = radius;
        }
        Length::of(bound.midpoint(failed)).clamp(best.bound, best.radius.previous())
    }
}

impl Prover<Centres> for Bisection {
    fn outlook(&self, Status { best, .. }: Status<Centres>) -> Option<Outlook> {
        let prospect = match self.level {
            0 => Prospect::Quick,
            1..=2 => Prospect::Bounding,
            _ => Prospect::Loose,
        };
        (best.radius < Length::INFINITE).then_some(Outlook { prospect, work: 0 })
    }

    fn advance(&mut self, slice: &mut TimeSlice<Centres>, bound: usize) -> usize {
        let probe = self.probe.take().filter(|probe| probe.is_of_use(slice.best));
        let Some(mut probe) =
            probe.or_else(|| Probe::new(self.next_radius(slice.best), ProbeAim::Refutation, slice))
        else {
            return bound;
        };
        let most =
            FIRST_WORK_PER_PLACE * slice.best.space.places.len() as f64 * GROWTH.powi(self.level);
        match probe.advance(slice) {
            Verdict::Open if probe.work as f64 <= most => self.probe = Some(probe),
            Verdict::Open => self.failed = Some(probe.radius),
            Verdict::Covered | Verdict::Refuted => {}
        }
        bound.max(slice.best.bound.0)
    }
}

#[derive(Default)]
pub(crate) struct Proof {
    probe: Option<Probe>,
}

impl Prover<Centres> for Proof {
    fn outlook(&self, Status { best, is_exact, .. }: Status<Centres>) -> Option<Outlook> {
        let mean_cost = best.budget as f64 / best.sites.len().max(1) as f64;
        let is_near = |probe: &Probe| probe.bound() as f64 + NEAR * mean_cost >= best.budget as f64;
        let prospect = match self.probe.as_ref().filter(|probe| probe.is_of_use(best)) {
            Some(probe) if is_near(probe) => Prospect::Eventual,
            _ if is_exact => Prospect::Near,
            Some(probe) if probe.work > HOPEFUL_FACTOR * probe.setup => Prospect::Loose,
            _ => Prospect::Bounding,
        };
        Some(Outlook { prospect, work: 0 })
    }

    fn advance(&mut self, slice: &mut TimeSlice<Centres>, bound: usize) -> usize {
        let probe = self.probe.take().filter(|probe| probe.is_of_use(slice.best));
        let probe =
            probe.or_else(|| Probe::new(slice.best.radius.previous(), ProbeAim::Proof, slice));
        self.probe =
            probe.and_then(|mut probe| (probe.advance(slice) == Verdict::Open).then_some(probe));
        bound.max(slice.best.bound.0)
    }
}
