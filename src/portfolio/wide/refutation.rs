//! The prover of the least radius. It bisects between the bound and the least radius that it has failed to refute. When
//! those meet, its probes get more work, and the first is just below the best radius, which would be a proof.

use super::probe::{Aim, Probe, Verdict};
use crate::base::knob;
use crate::geometry::{Centres, Length};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::policy::Prospect;
use crate::portfolio::provers::{Outlook, Prover, Status};

/// The work of a probe at first, for each place, and the factor by which that grows.
const FIRST_WORK_PER_PLACE: f64 = 10_000.0;
const GROWTH: f64 = 3.0;
/// The bisection ends once it has narrowed to this share of the gap.
const PRECISION: f64 = 0.2;

#[derive(Default)]
pub(crate) struct Refutation {
    probe: Option<Probe>,
    /// How often the work has grown.
    level: i32,
    failed: Option<Length>,
}

impl Refutation {
    fn next_radius(&mut self, best: &Centres) -> Length {
        let [bound, radius] = [best.bound, best.radius].map(Length::distance);
        let failed = self
            .failed
            .filter(|&failed| failed > best.bound)
            .map(|failed| failed.distance().min(radius));
        match failed {
            Some(failed)
                if failed - bound > PRECISION * (radius - bound)
                    && best.radius < Length::INFINITE =>
            {
                Length::of(bound.midpoint(failed)).clamp(best.bound, best.radius.previous())
            }
            _ => {
                self.level += i32::from(self.failed.take().is_some());
                best.radius.previous()
            }
        }
    }
}

impl Prover<Centres> for Refutation {
    fn outlook(&self, Status { best, is_exact, .. }: Status<Centres>) -> Option<Outlook> {
        let is_near =
            |probe: &Probe| probe.radius.next() == best.radius && probe.has_proofs_in_reach();
        let prospect = if is_exact {
            Prospect::Near
        } else if self.probe.as_ref().is_some_and(is_near) {
            Prospect::Eventual
        } else {
            Prospect::Quick
        };
        Some(Outlook { prospect, work: 0 })
    }

    fn advance(&mut self, slice: &mut TimeSlice<Centres>, bound: usize) -> usize {
        let probe = self.probe.take().filter(|probe| probe.is_of_use(slice.best));
        let Some(mut probe) =
            probe.or_else(|| Probe::new(self.next_radius(slice.best), Aim::Refutation, slice))
        else {
            return bound;
        };
        let most = knob("FW", FIRST_WORK_PER_PLACE)
            * slice.best.space.places.len() as f64
            * GROWTH.powi(self.level);
        let verdict = probe.advance(slice);
        if knob("VD", 0.0) > 0.0 && (verdict != Verdict::Open || probe.work as f64 > most) {
            eprintln!(
                "{:.2} R {} level {} rows {} work {} {}",
                slice.meter.start().elapsed().as_secs_f64(),
                probe.radius.distance(),
                self.level,
                slice.best.rows.len(),
                probe.work / 1000000,
                verdict as u8
            );
        }
        match verdict {
            Verdict::Open if probe.work as f64 <= most => self.probe = Some(probe),
            Verdict::Open | Verdict::Covered => self.failed = Some(probe.radius),
            Verdict::Refuted => {}
        }
        bound.max(slice.best.bound.0)
    }
}
