//! A first answer under an open radius that takes no search. On a large graph or table a search needs seconds to set up, and may give
//! up only once there is an answer.

use std::cmp::Reverse;

use crate::cover::connected::Role;
use crate::geometry::Length;
use crate::geometry::source::Source;
use crate::model::cost::Cost;
use crate::model::lowering::Model;
use crate::model::outcome::Stage;
use crate::portfolio::run::Run;

/// So many entries of a table take as long to set up as a vertex of a graph.
const ENTRIES_PER_VERTEX: usize = 5;
/// Spreads the vertices of equal degree over the input.
const SCRAMBLE: u32 = 0x9e37_79b9;

/// Offers the vertices of the highest degree for their cost, if the input is a large graph or table. Returns them in
/// ascending order, if the run has an answer then.
pub(super) fn offer(model: &Model, budget: Cost, run: &mut Run) -> Option<Vec<u32>> {
    let large = model.crossovers.large_network;
    let degrees: Vec<usize> = match &model.incidence.source {
        Source::Network(own) if !own.has_places_apart() && own.arcs.vertices() >= large => {
            (0..model.roles.len() as u32).map(|vertex| own.arcs.degree(vertex)).collect()
        }
        Source::Entries(links) if links.count() >= ENTRIES_PER_VERTEX * large => {
            (0..model.roles.len() as u32).map(|set| links.of(set).len()).collect()
        }
        _ => return None,
    };
    let cost = |vertex: u32| model.graph.units(&[vertex]);
    let rank = |vertex: u32| {
        let ratio = (1 + degrees[vertex as usize]) as f32 / cost(vertex) as f32;
        (Reverse(ratio.to_bits()), vertex.wrapping_mul(SCRAMBLE), vertex)
    };
    let mut ranks: Vec<_> =
        model.vertices(|role| role == Role::Free).into_iter().map(rank).collect();
    ranks.sort_unstable();
    let mut left = model.left_of(budget);
    let mut selection = model.required();
    for (_, _, vertex) in ranks {
        if let Some(rest) = left.checked_sub(cost(vertex)) {
            left = rest;
            selection.push(vertex);
        }
        if left == 0 {
            break;
        }
    }
    selection.sort_unstable();
    run.offer(Stage::Greedy, selection.clone());
    (run.value() < Length::INFINITE.0).then_some(selection)
}
