//! Twins under conflicts: let two sets have the same rivals, and each an element that has just itself and those. Each is then chosen exactly
//! if no rival is, so the two are merged. In a graph they are vertices with the same neighbours, such as the leaves of a hub.

use fxhash::FxHashMap;

use super::Working;
use super::trail::Step;
use crate::cover::{Element, Id, Set};

/// It comes before any other rule, and only without demands.
pub(super) fn merge_all(working: &mut Working) {
    let input = working.input.clone();
    let mut firsts: FxHashMap<&[Set], Set> = FxHashMap::default();
    for (element, sets) in Element::number(input.by_element().iter()) {
        let is_centre = |&&set: &&Set| {
            let rivals = input.rivals_of(set);
            rivals.len() + 1 == sets.len() && sets.iter().filter(|&&other| other != set).eq(rivals)
        };
        working.visited += 4 * sets.len();
        let Some(&set) = sets.iter().find(is_centre) else { continue };
        let twin = *firsts.entry(input.rivals_of(set)).or_insert(set);
        if twin != set && working.sets.alive[set] && sets.len() > 1 && working.has_room() {
            working.costs.resize(input.set_count(), 1);
            working.costs[twin] += working.costs[set];
            working.trail.push(Step::Along { set, with: twin }, 0);
            // Its own element now says what that of its twin does.
            working.drop_element(element);
            working.merge_sets(twin, set);
        }
    }
}
