//! The form of a connected model: a graph that only has to be dominated by a connected set.

use std::cmp::Reverse;

use super::Model;
use crate::cover::connected::{ConstrainedGraph, Role, components};
use crate::cover::{Csr, Instance, Set};

impl Model<'_> {
    /// Forbids the *strays*, so that all allowed vertices are a valid set if any set is.
    ///
    /// An allowed vertex without an allowed neighbour is a part of its own in any set. Mostly it has to dominate itself. Under
    /// total domination it cannot, and if it is left out for that, then it is of use only as the whole set of its component.
    /// For that one such vertex is kept: a required one, or else the cheapest of those with the most neighbours.
    pub(super) fn forbid_strays(&mut self) {
        let may_have_strays = self.incidence.is_total && self.skips_unreachable;
        let Some(input) = self.connection.as_ref().filter(|_| may_have_strays) else { return };
        let roles = &mut self.roles;
        for component in components(input, &vec![true; input.set_count()]) {
            let is_allowed = |&vertex: &u32| roles[vertex as usize] != Role::Forbidden;
            let is_alone = |&vertex: &u32| {
                input.neighbours(vertex).iter().all(|next| *next == vertex || !is_allowed(next))
            };
            let allowed = component.iter().copied().filter(is_allowed);
            let (mut strays, joined): (Vec<u32>, Vec<u32>) = allowed.partition(is_alone);
            let has_required = strays.iter().any(|&own| roles[own as usize] == Role::Required);
            if joined.is_empty() && !has_required && component.len() > 1 {
                strays.sort_by_key(|&own| {
                    (input.neighbours(own).len(), Reverse(input.cost(Set(own))))
                });
                strays.pop();
            }
            for stray in strays {
                if roles[stray as usize] == Role::Free {
                    roles[stray as usize] = Role::Forbidden;
                }
            }
        }
    }

    /// Vertices that are out of reach lose their edges. A connected set of two or more vertices is total by itself. So
    /// under total domination each vertex that could be the whole set gets a forbidden twin that it is not next to.
    pub fn constrained_graph(&self) -> Option<ConstrainedGraph> {
        let input = self.connection.as_ref()?;
        let mut roles = self.roles.clone();
        if !self.incidence.is_total && !self.skips_unreachable {
            return Some(ConstrainedGraph { graph: input.clone(), roles });
        }
        let is_allowed = |&vertex: &u32| roles[vertex as usize] != Role::Forbidden;
        let is_reached: Vec<bool> =
            input.by_set().bare.iter().map(|near| near.iter().any(is_allowed)).collect();
        let mut rows: Vec<Vec<u32>> =
            (0..input.set_count() as u32).map(|vertex| vec![vertex]).collect();
        for component in components(input, &is_reached) {
            for &vertex in &component {
                let others =
                    input.neighbours(vertex).iter().copied().filter(|&next| next != vertex);
                rows[vertex as usize]
                    .extend(others.clone().filter(|&next| is_reached[next as usize]));
                let is_universal =
                    is_allowed(&vertex) && input.neighbours(vertex).len() == component.len();
                if self.incidence.is_total
                    && is_universal
                    && others.clone().any(|next| is_allowed(&next))
                {
                    let twin = rows.len() as u32;
                    let near: Vec<u32> = others.filter(is_allowed).collect();
                    near.iter().for_each(|&next| rows[next as usize].push(twin));
                    rows.push([near, vec![twin]].concat());
                }
            }
        }
        roles.resize(rows.len(), Role::Forbidden);
        let mut table = Csr::default();
        for row in rows {
            table.push_row(row);
        }
        let costs = input.sets().map(|set| input.cost(set)).chain(std::iter::repeat(1));
        let graph = Instance::from_neighbourhoods(table).with_costs(costs.take(roles.len()));
        Some(ConstrainedGraph { graph, roles })
    }
}
