//! Takes from a set the vertices that its share can do without, whichever search has found it.

use crate::base::meter::Meter;
use crate::cover::connected::Role;
use crate::model::lowering::Model;

/// The answer without those, the least useful for their cost first. It has to cover the weight `needed`. `counts_of` gives 1
/// for each element that the existing sites or some others cover.
pub(super) fn trimmed(
    model: &Model,
    answer: &[u32],
    needed: usize,
    counts_of: impl FnOnce(&[u32]) -> Vec<u32>,
) -> Vec<u32> {
    let graph = model.graph;
    // Under a second aim, a site that costs nothing may serve that.
    let may_go = |&vertex: &u32| {
        model.roles[vertex as usize] == Role::Free
            && (!model.has_second_aim || graph.units(&[vertex]) > 0)
    };
    let (free, mut kept): (Vec<u32>, Vec<u32>) = answer.iter().partition(|vertex| may_go(vertex));
    let mut counts = counts_of(&kept);
    let is_open: Vec<bool> =
        counts.iter().zip(&model.demands).map(|(count, demand)| count < demand).collect();
    let mut balls = model.incidence.balls();
    let mut members = Vec::new();
    for vertex in free {
        let mut ball = balls.of(vertex, &mut Meter::unlimited()).to_vec();
        ball.retain(|&element| is_open[element as usize]);
        for &element in &ball {
            counts[element as usize] += 1;
        }
        members.push((vertex, ball));
    }
    let loss = |ball: &[u32], counts: &[u32]| -> usize {
        ball.iter().filter(|&&own| counts[own as usize] == 1).map(|&own| graph.weight(own)).sum()
    };
    let is_covered = |&own: &u32| counts[own as usize] > 0 && model.demands[own as usize] > 0;
    let covered: usize =
        (0..counts.len() as u32).filter(is_covered).map(|own| graph.weight(own)).sum();
    let mut spare = covered.saturating_sub(needed);
    members.sort_by_cached_key(|(vertex, ball)| {
        ((1 + loss(ball, &counts)) as f64 / graph.units(&[*vertex]) as f64).to_bits()
    });
    // A loss only rises, so one pass is enough.
    for (vertex, ball) in members {
        let Some(left) = spare.checked_sub(loss(&ball, &counts)) else {
            kept.push(vertex);
            continue;
        };
        spare = left;
        for element in ball {
            counts[element as usize] -= 1;
        }
    }
    kept.sort_unstable();
    kept
}
