//! Element fold.
//!
//! Let e have just the sets {e, f} and {e, g}, where f and g have other sets. A cover with both
//! can trade one for another set of f, so some optimum has exactly one. It covers whichever of f
//! and g the rest does not, so the rest has to cover one element that stands for "f or g".

use super::Working;
use crate::cover::Element;

pub(super) fn apply(working: &mut Working, element: Element) -> bool {
    let Some(mut sets) = working.only_sets(element) else { return false };
    let others = sets.map(|set| working.only_elements(set).map(|[a, b]| a ^ b ^ element));
    let [Some(mut merged), Some(mut kept)] = others else { return false };
    if working.elements.degree(kept) < working.elements.degree(merged) {
        (kept, merged) = (merged, kept);
        sets.reverse();
    }
    if kept == merged || working.elements.degree(merged) < 2 || !working.has_room() {
        return false;
    }
    let can_trade = working.has_stand_in(merged, sets[0]) || working.has_stand_in(kept, sets[1]);
    if !can_trade || sets.iter().any(|&set| working.is_frozen(set)) {
        return false;
    }
    working.drop_element(element);
    sets.iter().for_each(|&set| working.drop_set(set));
    working.trail.push_either(sets[0], sets[1], [working.elements.living(merged, &working.sets)]);
    working.merge_elements(kept, merged);
    true
}
