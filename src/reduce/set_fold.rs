//! Set fold: the degree-2 fold of vertex cover.
//!
//! Let s = {e, f}, where e has one other set x and f one other set y. A cover with s and x can
//! trade s for y, so some optimum has either s alone or both x and y. That is one set for sure,
//! and one more for a set that stands for x and y together.

use super::Working;
use super::trail::Step;
use crate::cover::Set;

pub(super) fn apply(working: &mut Working, middle: Set) -> bool {
    let Some(elements) = working.only_elements(middle) else { return false };
    let others = elements.map(|element| working.only_sets(element).map(|[a, b]| a ^ b ^ middle));
    let [Some(mut kept), Some(mut merged)] = others else { return false };
    if kept == merged || working.is_frozen(kept) || working.is_frozen(merged) || !working.has_room()
    {
        return false;
    }
    if working.sets.degree(kept) < working.sets.degree(merged) {
        (kept, merged) = (merged, kept);
    }
    working.trail.push(Step::Fold { middle, kept, merged }, 1);
    working.drop_with_elements(middle);
    working.merge_sets(kept, merged);
    true
}
