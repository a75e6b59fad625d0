//! Discount: the leaf rule under costs.
//!
//! Let s cover only e, and let e have one other set t, which is dearer. A cover needs s exactly if
//! it lacks t. So pay for s now, and make t cheaper by that much. A set that is free is taken.

use super::Working;
use super::trail::Step;
use crate::cover::Set;

pub(super) fn apply(working: &mut Working, spare: Set) -> bool {
    let cost = working.cost(spare);
    if cost == 0 && working.sets.degree(spare) > 0 {
        working.take(spare);
        return true;
    }
    if working.sets.degree(spare) != 1 {
        return false;
    }
    let element = working.elements_of(spare)[0];
    let pair = working.only_sets(element).filter(|_| working.demand(element) == 1);
    let other = pair.map(|[a, b]| a ^ b ^ spare);
    let Some(set) = other.filter(|&set| working.cost(set) > cost && !working.is_frozen(set)) else {
        return false;
    };
    working.trail.push(Step::Unless { spare, set }, cost);
    working.drop_with_elements(spare);
    working.discount(set, cost);
    true
}
