//! Lowers a connected question to a graph that only has to be dominated by a connected set.

use std::borrow::Cow;

use crate::cover::Set;
use crate::cover::connected::{ConstrainedGraph, Role, components};
use crate::cover::{Instance, Table, selection_of};
use crate::model::graph::Graph;
use crate::model::question::Question;

/// Forbids the *strays*, so that all allowed vertices are a valid set if any set is.
///
/// An allowed vertex without an allowed neighbour is a part of its own in any set. Mostly it has to dominate itself. Under
/// total domination it cannot, and if it is left out for that, then it is of use only as the whole set of its component.
/// For that one such vertex is kept: a required one, or else the cheapest of those with the most neighbours.
pub(crate) fn without_strays<'a>(graph: &Graph, question: &'a Question) -> Cow<'a, Question> {
    if !(question.connected && question.total && question.skip_unreachable) {
        return Cow::Borrowed(question);
    }
    let input = &graph.instance;
    let is_allowed = selection_of(&question.allowed(graph), input.set_count());
    let is_required = selection_of(&question.required, input.set_count());
    let is_alone = |&vertex: &u32| {
        input.neighbours(vertex).iter().all(|&next| next == vertex || !is_allowed[next as usize])
    };
    let mut narrowed = question.clone();
    for component in components(input, &vec![true; input.set_count()]) {
        let allowed = component.iter().copied().filter(|&vertex| is_allowed[vertex as usize]);
        let (mut strays, joined): (Vec<u32>, Vec<u32>) = allowed.partition(is_alone);
        let has_required = strays.iter().any(|&vertex| is_required[vertex as usize]);
        if joined.is_empty() && !has_required && component.len() > 1 {
            strays.sort_by_key(|&vertex| {
                (input.neighbours(vertex).len(), std::cmp::Reverse(input.cost(Set(vertex))))
            });
            strays.pop();
        }
        narrowed
            .forbidden
            .extend(strays.into_iter().filter(|&vertex| !is_required[vertex as usize]));
    }
    Cow::Owned(narrowed)
}

/// Vertices that are out of reach lose their edges. A connected set of two or more vertices is total by itself. So
/// under total domination each vertex that could be the whole set gets a forbidden twin that it is not next to.
pub(super) fn constrained(graph: &Graph, question: &Question) -> ConstrainedGraph {
    let input = &graph.instance;
    let mut roles = vec![Role::Free; input.set_count()];
    question.required.iter().for_each(|&vertex| roles[vertex as usize] = Role::Required);
    question.forbidden.iter().for_each(|&vertex| roles[vertex as usize] = Role::Forbidden);
    if !question.total && !question.skip_unreachable {
        return ConstrainedGraph { graph: input.clone(), roles };
    }
    let is_allowed = |&vertex: &u32| roles[vertex as usize] != Role::Forbidden;
    let is_reached: Vec<bool> =
        input.by_set().bare.iter().map(|near| near.iter().any(is_allowed)).collect();
    let mut rows: Vec<Vec<u32>> =
        (0..input.set_count() as u32).map(|vertex| vec![vertex]).collect();
    for component in components(input, &is_reached) {
        for &vertex in &component {
            let others = input.neighbours(vertex).iter().copied().filter(|&next| next != vertex);
            rows[vertex as usize].extend(others.clone().filter(|&next| is_reached[next as usize]));
            let is_universal =
                is_allowed(&vertex) && input.neighbours(vertex).len() == component.len();
            if question.total && is_universal && others.clone().any(|next| is_allowed(&next)) {
                let twin = rows.len() as u32;
                let near: Vec<u32> = others.filter(is_allowed).collect();
                near.iter().for_each(|&next| rows[next as usize].push(twin));
                rows.push([near, vec![twin]].concat());
            }
        }
    }
    roles.resize(rows.len(), Role::Forbidden);
    let mut table = Table::default();
    rows.into_iter().for_each(|row| table.push_row(row));
    let costs = (0..input.set_count() as u32)
        .map(|vertex| input.cost(Set(vertex)))
        .chain(std::iter::repeat(1));
    ConstrainedGraph {
        graph: Instance::from_neighbourhoods(table).with_costs(costs.take(roles.len())),
        roles,
    }
}
