//! More optima for free: a member is traded for a set of the same cost that covers all that would be short
//! without the member.

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::{Element, Incumbent, Instance, Set, members};

/// The passes in which every member is traded if it can be: fewer trials against time.
const PASSES: usize = 20;

/// The sets for which `member` can be traded.
fn swap_partners(
    instance: &Instance,
    cover: &Incumbent,
    member: Set,
    meter: &mut Meter,
) -> Vec<Set> {
    // Each element that would be short without the member, and by how much.
    let lack = |run: &[Element]| {
        let left = cover.counts()[run[0]] - run.len() as u32;
        (run[0], instance.demand(run[0]).saturating_sub(left))
    };
    let runs = instance.elements_of(member).chunk_by(Element::eq);
    let own: Vec<(Element, u32)> = runs.map(lack).filter(|&(_, lack)| lack > 0).collect();
    let rivals = own
        .iter()
        .map(|&(element, _)| instance.sets_of(element))
        .min_by_key(|sets| sets.len())
        .unwrap_or_default();
    meter.spend(50 + 20 * (rivals.len() + instance.elements_of(member).len()) as u64);
    let stands_in = |&set: &Set| {
        !cover.selection()[set]
            && instance.cost(set) == instance.cost(member)
            && own.iter().all(|&(element, lack)| match lack {
                1 => instance.contains(set, element),
                _ => instance.exempting(element) == Some(set),
            })
    };
    rivals.iter().copied().filter(stands_in).collect()
}

/// Tells `witness` of each set whether the optimum `cover` holds it, and the same of the optima that
/// trades lead to.
pub(super) fn walk(
    instance: &Instance,
    cover: &[bool],
    rng: &mut Rng,
    meter: &mut Meter,
    mut witness: impl FnMut(Set, bool),
) {
    Set::number(cover).for_each(|(set, &is_in)| witness(set, is_in));
    let mut current = Incumbent::new(instance, cover.to_vec());
    for _ in 0..PASSES {
        for member in members(current.selection()).collect::<Vec<_>>() {
            let others = swap_partners(instance, &current, member, meter);
            if !meter.spend(0) {
                return;
            }
            if !others.is_empty() {
                witness(member, false);
                others.iter().for_each(|&other| witness(other, true));
                current.splice_difference(instance, &[member, rng.pick(&others)]);
            }
        }
    }
}

/// The optimum after each member has had one chance to be traded. Splice turns down a trade that has a conflict.
pub(crate) fn traded(
    instance: &Instance,
    cover: &[bool],
    rng: &mut Rng,
    meter: &mut Meter,
) -> Vec<bool> {
    let mut current = Incumbent::new(instance, cover.to_vec());
    for member in members(cover) {
        let mut others = swap_partners(instance, &current, member, meter);
        others.push(member);
        let other = rng.pick(&others);
        if other != member {
            current.splice_difference(instance, &[member, other]);
        }
    }
    current.selection().to_vec()
}

/// The same for the sets in which the optimum `other` differs from `cover`, and for their trades.
pub(super) fn around(
    instance: &Instance,
    cover: &[bool],
    other: &[bool],
    meter: &mut Meter,
    mut witness: impl FnMut(Set, bool),
) {
    let current = Incumbent::new(instance, other.to_vec());
    meter.spend(2 * instance.entries() as u64);
    for set in Set::below(cover.len()).filter(|&set| cover[set] != other[set]) {
        witness(set, other[set]);
        if other[set] {
            swap_partners(instance, &current, set, meter)
                .into_iter()
                .for_each(|rival| witness(rival, true));
        }
    }
}
