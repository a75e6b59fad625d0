//! The engine of the least radius. It probes a step below the best radius. The step grows while that succeeds, and
//! shrinks to nothing where it does not.

use super::probe::{Probe, ProbeAim, Verdict};
use crate::geometry::{Centres, Length};
use crate::heuristics::engine::{Engine, TimeSlice};

/// As shares of the radius: the first step, the largest, and the least that is not nothing.
const FIRST_STEP: f64 = 0.04;
const LARGEST_STEP: f64 = 0.5;
const LEAST_STEP: f64 = 0.001;
/// The factor on the step after a success, and its divisor after a failure.
const GROWTH: f64 = 1.4;
const SHRINKING: f64 = 3.0;
/// A probe with a step fails once it has not gained for this many times its set-up, and this share of all work so far.
const PATIENCE: f64 = 12.0;
const PATIENCE_SHARE: f64 = 0.15;

pub(crate) struct Descent {
    probe: Option<Probe>,
    step: f64,
    work: u64,
}

impl Default for Descent {
    fn default() -> Self {
        Self { probe: None, step: FIRST_STEP, work: 0 }
    }
}

impl Descent {
    fn next_radius(&self, best: &Centres) -> Length {
        if self.step < LEAST_STEP || best.radius == Length::INFINITE {
            return best.radius.previous();
        }
        let [bound, radius] = [best.bound, best.radius].map(Length::distance);
        // The bound is seldom close.
        Length::of(f64::max(radius * (1.0 - self.step), bound.midpoint(radius)))
            .clamp(best.bound, best.radius.previous())
    }
}

impl Engine<Centres> for Descent {
    fn advance(&mut self, slice: &mut TimeSlice<Centres>) -> u64 {
        let began = slice.meter.work();
        let probe = self.probe.take().filter(|probe| probe.is_of_use(slice.best));
        let Some(mut probe) =
            probe.or_else(|| Probe::new(self.next_radius(slice.best), ProbeAim::Cover, slice))
        else {
            return 0;
        };
        let verdict = probe.advance(slice);
        self.work += slice.meter.work() - began;
        let patience = f64::max(PATIENCE * probe.setup as f64, PATIENCE_SHARE * self.work as f64);
        let is_late = probe.idle_work as f64 > patience;

        match verdict {
            Verdict::Covered if is_late => {}
            Verdict::Covered => self.step = (GROWTH * self.step).clamp(LEAST_STEP, LARGEST_STEP),
            Verdict::Open if !is_late || probe.radius.next() == slice.best.radius => {
                self.probe = Some(probe)
            }
            Verdict::Open | Verdict::Refuted => self.step /= SHRINKING,
        }
        0
    }
}
