//! Funnel: the rule of Xiao and Nagamochi for vertex cover, carried over to set cover.
//!
//! Let an element have just the sets u and v. If u can be traded for a third set whenever both
//! are chosen, some optimum has exactly one of them. The rest must then cover all other elements
//! of u or all other elements of v: for each pair of one of u's and one of v's, either of the two.
//! Each pair becomes an element, so the rule is applied only where that adds few entries.

use super::Working;
use crate::cover::{Element, Set};

/// The largest sets that are looked at: reach against time.
const LARGEST_SET: usize = 4;
const LARGEST_PARTNER: usize = 24;
/// The entries that one application may add: fewer sets against larger ones.
const GROWTH: usize = 2;

pub(super) fn apply(working: &mut Working, set: Set) -> bool {
    if working.sets.degree(set) > LARGEST_SET || !working.has_room() {
        return false;
    }
    (0..working.elements_of(set).len()).any(|index| {
        let link = working.sets.items(set)[index];
        working.only_sets(link).is_some_and(|[a, b]| resolve(working, set, a ^ b ^ set))
    })
}

fn resolve(working: &mut Working, set: Set, partner: Set) -> bool {
    if working.sets.degree(partner) > LARGEST_PARTNER || working.is_frozen(partner) {
        return false;
    }
    let own = rows_apart(working, set, partner);
    if !can_be_traded(working, &own) {
        return false;
    }
    let theirs = rows_apart(working, partner, set);
    let entries = |rows: &[Vec<Set>]| rows.iter().map(Vec::len).sum::<usize>();
    let before = 2 + own.len() + theirs.len() + entries(&own) + entries(&theirs);
    let after = own.len() * entries(&theirs) + theirs.len() * entries(&own);
    if theirs.iter().any(Vec::is_empty) || after > before + GROWTH {
        return false;
    }
    working.drop_with_elements(set);
    working.drop_with_elements(partner);
    for first in &own {
        for second in &theirs {
            working.add_element(first.iter().chain(second).copied());
        }
    }
    working.trail.push_either(set, partner, own);
    true
}

/// The other sets of each element that is in `set` but not in `partner`.
fn rows_apart(working: &mut Working, set: Set, partner: Set) -> Vec<Vec<Set>> {
    let mut elements: Vec<Element> = working.elements_of(set).to_vec();
    elements.retain(|&element| !working.contains(partner, element));
    let others = |element| working.sets_of(element).iter().copied().filter(|&s| s != set).collect();
    elements.into_iter().map(others).collect()
}

/// Whether, in every cover, one more set would cover whichever of these rows lack a chosen set.
fn can_be_traded(working: &mut Working, rows: &[Vec<Set>]) -> bool {
    let Some(first) = rows.first() else { return true };
    working.visited += first.len() * rows.len();
    let is_in_all = |set: &Set| rows.iter().all(|row| row.binary_search(set).is_ok());
    if first.iter().any(|set| is_in_all(set) && !working.is_frozen(*set)) {
        return true;
    }
    // Otherwise at most one row may lack a set: some element must lie within any two of them.
    rows.iter().enumerate().all(|(index, row)| {
        row.iter().any(|&set| !working.is_frozen(set))
            && rows[..index].iter().all(|earlier| span_an_element(working, earlier, row))
    })
}

fn span_an_element(working: &mut Working, first: &[Set], second: &[Set]) -> bool {
    let Working { sets, elements, visited, .. } = working;
    let within = |set: Set| first.binary_search(&set).is_ok() || second.binary_search(&set).is_ok();
    first.iter().filter(|&&set| sets.degree(set) <= 4 * LARGEST_PARTNER).any(|&set| {
        *visited += 3 * sets.degree(set);
        sets.living(set, elements).any(|element| elements.living(element, sets).all(within))
    })
}
