//! The relaxation of an instance with far more sets than elements, by column generation: iterations on
//! a *core* of sets, which pricing renews from all of them (after Caprara, Fischetti and Toth).

use super::lp::Relaxation;
use crate::base::meter::Meter;
use crate::cover::{Element, Instance, Set, members};

/// It pays from this many sets for each element on.
const SETS_PER_ELEMENT: usize = 16;
/// The sets that each element brings into the core, and the iterations on one core.
const SETS_BROUGHT: usize = 4;
const ITERATIONS: usize = 300;
/// A set stays in the core for this many rounds after it was last brought in or used.
const ROUNDS_KEPT: u8 = 4;

pub(crate) fn pays(instance: &Instance) -> bool {
    instance.set_count() >= SETS_PER_ELEMENT * instance.element_count()
}

/// For each set, the rounds that it has left in the core.
#[derive(Default)]
pub(crate) struct Core(Vec<u8>);

impl Core {
    /// Prices all sets, and improves the values of `whole` on the new core.
    pub fn round(&mut self, instance: &Instance, whole: &mut Relaxation, meter: &mut Meter) {
        if self.0.is_empty() {
            self.0 = vec![0; instance.set_count()];
            whole.start_from_cheapest_shares();
        }
        let mut is_kept = vec![false; instance.set_count()];
        whole.favour(instance, SETS_BROUGHT, &mut is_kept, meter);
        for ((left, is_kept), &taken) in self.0.iter_mut().zip(&mut is_kept).zip(whole.primal()) {
            *left = if *is_kept || taken > 0.0 { ROUNDS_KEPT } else { left.saturating_sub(1) };
            *is_kept = *left > 0;
        }
        let sets: Vec<Set> = members(&is_kept).collect();
        let elements: Vec<Element> = instance.elements().collect();
        let mut core = Relaxation::new(&instance.restricted(&sets, &elements), meter);
        core.inherit(whole, &sets, &elements);
        meter.spend(3 * instance.entries() as u64);
        (0..ITERATIONS).all(|_| core.iterate(meter));
        whole.adopt(&core, &sets);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_priced_instances, optimum, unlimited};

    #[test]
    fn no_round_gives_a_bound_above_the_optimum_and_most_reach_it() {
        let mut tight = 0;
        for_priced_instances(300, |instance, _| {
            let meter = &mut unlimited();
            let optimum = optimum(instance);
            let mut whole = Relaxation::new(instance, meter);
            let mut core = Core::default();
            for _ in 0..3 {
                core.round(instance, &mut whole, meter);
                assert!(whole.bound(meter) <= optimum);
            }
            tight += usize::from(whole.bound(meter) == optimum);
        });
        assert!(tight > 150, "{tight}");
    }
}
