//! The two subsumption rules, which are one search on either side of the instance.
//!
//! A superset of a row holds its rarest item, so only the rows of that item are tried.

use super::Working;
use super::rows::Rows;
use super::trail::Step;
use crate::cover::Id;
use crate::cover::{Element, Set};

/// A rarest item with more rows than this makes a long search.
const LONG_SEARCH: usize = 64;
const SHORT_ROW: usize = 8;
/// The rivals that long searches may try in all, and what each of their finds adds to that.
const FIRST_RIVALS: usize = 3_000_000;
const RIVALS_PER_FIND: usize = 5_000;

/// What is left for long searches. Only their own finds add to it: after a million cheap firings
/// among hubs, a search for each row would still be quadratic in the hubs' degree.
pub(super) struct LongSearches(usize);

impl LongSearches {
    pub fn new() -> Self {
        Self(FIRST_RIVALS)
    }

    fn admit(&mut self, rivals: usize) -> bool {
        let cost = if rivals > LONG_SEARCH { rivals } else { 0 };
        self.0.checked_sub(cost).inspect(|&left| self.0 = left).is_some()
    }

    fn reward(&mut self, rivals: usize) {
        self.0 = self.0.saturating_add(usize::from(rivals > LONG_SEARCH) * RIVALS_PER_FIND);
    }
}

/// Subsumed set: if another set holds every element of `set` and is no dearer, it can stand in for `set`.
/// Under demands that takes as many such sets as any of the elements demands: either one of them is not chosen, or
/// `set` is not needed. None stands in for a set that exempts an element, and under conflicts only a set without elements goes.
pub(super) fn drop_set(working: &mut Working, set: Set) -> bool {
    if working.sets.degree(set) > 0 {
        if working.input.has_conflicts() || exempts_some(working, set) {
            return false;
        }
        let stand_ins = largest_demand(working, set);
        let Working { sets, elements, visited, long_searches, costs, frozen, .. } = working;
        let Some(rarest) = rarest(sets, elements, set, long_searches, visited) else {
            return false;
        };
        let sketch = sets.renew_sketch(set);
        let rivals = elements
            .items(rarest)
            .iter()
            .copied()
            .filter(|&rival| sets.may_hold(rival, sketch))
            .filter(|&rival| costs.get(rival.index()) <= costs.get(set.index()))
            .filter(|&rival| frozen.get(rival.index()) != Some(&true));
        let mut supersets =
            rivals.filter(|&rival| is_superset(sets, elements, rival, set, visited));
        let Some(by) = supersets.nth(stand_ins - 1) else {
            return false;
        };
        long_searches.reward(elements.degree(rarest));
        working.trail.push(Step::Subsume { dropped: set, by }, 0);
    }
    working.drop_set(set);
    true
}

fn exempts_some(working: &Working, set: Set) -> bool {
    let mut elements = working.sets.living(set, &working.elements);
    !working.exempting.is_empty() && elements.any(|element| working.exempting(element) == Some(set))
}

fn largest_demand(working: &Working, set: Set) -> usize {
    if working.demands.is_empty() {
        return 1;
    }
    let elements = working.sets.living(set, &working.elements);
    elements.map(|element| working.demand(element)).max().unwrap_or(1)
}

/// Subsumed element: an element that is in every set of `element`, and demands no more, is covered along with it.
pub(super) fn drop_elements_above(working: &mut Working, element: Element) -> bool {
    if working.exempting(element).is_some() {
        return false;
    }
    let Working { sets, elements, visited, long_searches, .. } = working;
    let Some(rarest) = rarest(elements, sets, element, long_searches, visited) else {
        return false;
    };
    let rivals = sets.items(rarest).len();
    let mut fired = false;
    let sketch = elements.renew_sketch(element);
    for index in 0..rivals {
        let Working { sets, elements, visited, long_searches, demands, .. } = working;
        let rival = sets.items(rarest)[index];
        if elements.may_hold(rival, sketch)
            && demands.get(rival.index()) <= demands.get(element.index())
            && is_superset(elements, sets, rival, element, visited)
        {
            long_searches.reward(rivals);
            working.drop_element(rival);
            fired = true;
        }
    }
    fired
}

/// Leaves both the row and its rarest item clean. `None` if the search would be too long.
fn rarest<R: Id, I: Id>(
    side: &mut Rows<R, I>,
    other: &mut Rows<I, R>,
    row: R,
    long_searches: &mut LongSearches,
    visited: &mut usize,
) -> Option<I> {
    *visited += side.items(row).len();
    let items = side.clean(row, other).iter().copied();
    let rarest = items.min_by_key(|&item| other.degree(item)).expect("the row is not empty");
    if !long_searches.admit(other.degree(rarest)) {
        return None;
    }
    *visited += other.items(rarest).len();
    other.clean(rarest, side);
    Some(rarest)
}

fn is_superset<R: Id, I: Id>(
    side: &Rows<R, I>,
    other: &Rows<I, R>,
    rival: R,
    row: R,
    visited: &mut usize,
) -> bool {
    rival != row
        && side.degree(rival) >= side.degree(row)
        && match side.items(rival) {
            // A scan of a short row has no branch to mispredict.
            theirs if theirs.len() <= SHORT_ROW => side.items(row).iter().all(|&item| {
                *visited += 1;
                theirs.iter().fold(false, |found, &their| found | (their == item))
            }),
            _ => side.items(row).iter().all(|&item| {
                *visited += 2;
                side.holds(rival, item, other)
            }),
        }
}
