//! Many elements that share no set, which are the first cores.
//!
//! How hard the last cores are depends on the first. Each element that a greedy choice falls short by has to be made up for
//! by a core over a wide area, and on a street grid those take minutes.

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Instance};

/// The passes over all elements: easier cores against a later start.
const SWEEPS: usize = 200;

/// An element that overlaps just one of those taken may replace it, which now and then makes room for another.
/// They are drawn from `candidates`. `None` if the run ends first.
pub(super) fn elements(
    instance: &Instance,
    mut candidates: Vec<Element>,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<Vec<Element>> {
    let mut owners = vec![Element::NONE; instance.set_count()];
    for _ in 0..SWEEPS {
        for &element in &candidates {
            meter.afford(12)?;
            let sets = instance.sets_of(element);
            let mut overlapped =
                sets.iter().map(|&set| owners[set]).filter(|&owner| owner != Element::NONE);
            if let Some(taken) = overlapped.next() {
                if taken == element || overlapped.any(|other| other != taken) || rng.below(2) == 0 {
                    continue;
                }
                instance.sets_of(taken).iter().for_each(|&set| owners[set] = Element::NONE);
            }
            sets.iter().for_each(|&set| owners[set] = element);
            meter.afford(3 * sets.len() as u64)?;
        }
    }
    candidates.retain(|&element| owners[instance.sets_of(element)[0]] == element);
    Some(candidates)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{graph, unlimited};

    /// In this order greedy takes every fifth vertex of the ring, where every third fits.
    #[test]
    fn it_packs_a_ring_much_tighter_than_greedy() {
        let ring: Vec<_> = (0..300).map(|vertex| [vertex, (vertex + 1) % 300]).collect();
        let instance = graph(300, &ring);
        let mut candidates: Vec<Element> = instance.elements().collect();
        candidates.sort_by_key(|element| element.0 % 5);
        let found = elements(&instance, candidates, &mut Rng::new(0), &mut unlimited()).unwrap();
        assert!(found.len() >= 90, "{}", found.len());
        let mut sets: Vec<_> =
            found.iter().flat_map(|&element| instance.sets_of(element)).copied().collect();
        sets.sort_unstable();
        assert!(sets.windows(2).all(|pair| pair[0] != pair[1]));
    }
}
