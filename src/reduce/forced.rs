//! Forced: every cover holds all sets of an element that has just as many as it demands. It holds the set that exempts an element
//! if the others are too few.

use super::Working;
use crate::cover::Element;

pub(super) fn apply(working: &mut Working, element: Element) -> bool {
    if let Some(set) = working.exempting(element) {
        let is_forced = working.elements.degree(element) <= working.demand(element);
        if is_forced {
            working.take(set);
        }
        return is_forced;
    }
    if working.elements.degree(element) != working.demand(element) {
        return false;
    }
    for _ in 0..working.demand(element) {
        let set = working.sets_of(element)[0];
        working.take(set);
    }
    true
}
