//! A short weighting search on a cover of its own, in the form that suits the costs.

use super::ratios::Ratios;
use super::swaps::{FINE, Weighting};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Incumbent, Instance};

/// Whether the search by swaps fits. Otherwise that by ratios does.
pub(crate) fn suits_swaps(instance: &Instance) -> bool {
    instance.is_unit() && !instance.has_conflicts()
}

/// Searches until the steps are done or the work is spent. Returns the steps done.
pub(crate) fn polish(
    instance: &Instance,
    best: &mut Incumbent,
    limits: (u64, u64),
    rng: &mut Rng,
    meter: &mut Meter,
) -> u64 {
    if !suits_swaps(instance) {
        return Ratios::new(instance, best, None).run(instance, best, limits, rng, meter);
    }
    let mut search = Weighting::new(instance, best, FINE);
    let steps = search.run(instance, best, limits, rng, meter);
    meter.spend(search.splice_into(instance, best));
    steps
}
