//! Clique fold: the element fold for more than two sets. It recovers a clause from its gadget.
//!
//! Let every pair of k sets be an element with just those two, so a cover lacks at most one of them.
//! Let each have one further element, which holds no other of the k. A cover with all k can trade
//! one for another set of its further element, so some optimum lacks exactly one. The rest then has
//! to cover any one of the further elements: one element that stands for all of them.

use super::Working;
use crate::cover::{Element, Set};

/// The largest clique that is looked for: reach against time.
const LARGEST: usize = 40;

pub(super) fn apply(working: &mut Working, set: Set) -> bool {
    let size = working.sets.degree(set);
    if !(3..=LARGEST).contains(&size) || !working.has_room() {
        return false;
    }
    let (mut near, mut count) = ([set; LARGEST + 1], 1);
    for index in 0..working.elements_of(set).len() {
        let partner = working.only_sets(working.sets.items(set)[index]).map(|[a, b]| a ^ b ^ set);
        if let Some(partner) = partner.filter(|&partner| working.sets.degree(partner) == size) {
            near[count] = partner;
            count += 1;
        } else if count < index + 1 {
            return false;
        }
    }
    // If the further element has two sets as well, any of the partners may be the one outside.
    let outsiders = if count > size { 1..count } else { count..count + usize::from(count == size) };
    outsiders.into_iter().any(|outsider| {
        near.swap(outsider, size);
        let members = &near[..size];
        let further: Option<Vec<_>> =
            members.iter().map(|&member| further_element(working, member, members)).collect();
        further.is_some_and(|further| fold(working, members, further)) || {
            near.swap(outsider, size);
            false
        }
    })
}

/// The one element of `set` that holds no other member, if the rest pair it with each of those.
fn further_element(working: &mut Working, set: Set, members: &[Set]) -> Option<Element> {
    let mut paired = 0u64;
    let mut further = None;
    for index in 0..working.elements_of(set).len() {
        let element = working.sets.items(set)[index];
        let partner = working.only_sets(element).map(|[a, b]| a ^ b ^ set);
        match members.iter().position(|&member| Some(member) == partner) {
            Some(place) => paired |= 1 << place,
            None if further.replace(element).is_some() => return None,
            None => {}
        }
    }
    working.visited += members.len();
    let is_apart = |&element: &Element| {
        members.iter().all(|&other| other == set || !working.contains(other, element))
    };
    further.filter(|_| paired.count_ones() as usize == members.len() - 1).filter(is_apart)
}

fn fold(working: &mut Working, members: &[Set], further: Vec<Element>) -> bool {
    let mut gadget: Vec<(Set, Element)> = members.iter().copied().zip(further).collect();
    gadget.sort_by_key(|&(_, element)| working.elements.degree(element));
    let (&(last, kept), merged) = gadget.split_last().expect("there are members");
    if !working.has_stand_in(kept, last) || members.iter().any(|&set| working.is_frozen(set)) {
        return false;
    }
    for &(member, further) in &gadget {
        for index in 0..working.elements_of(member).len() {
            let element = working.sets.items(member)[index];
            if element != further {
                working.drop_element(element);
            }
        }
        working.drop_set(member);
    }
    let rows = merged
        .iter()
        .map(|&(member, element)| (member, working.elements.living(element, &working.sets)));
    working.trail.push_all_but_one(rows, last);
    merged.iter().for_each(|&(_, element)| working.merge_elements(kept, element));
    true
}
