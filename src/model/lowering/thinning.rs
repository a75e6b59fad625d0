//! Drops vertices before their balls are built, for a distance of 2 or more.
//!
//! If v is next to all neighbours of u, then the ball of u lies inside that of v. So v can stand in
//! for u as a candidate, and is dominated along with u as a target. Leaves and twins go this way,
//! which are most of what makes a hub quadratic.

use crate::base::meter::Meter;
use crate::cover::{Csr, Instance, Set, flagged, size};
use crate::geometry::Balls;

/// The most neighbours of the inner vertex, and the twins that are tried: fewer pairs against time.
const MOST_NEIGHBOURS: usize = 32;
const TWINS: usize = 4;
/// From so many vertices on, thinning goes ahead only if it drops so many of so many samples.
const LARGE: usize = 100_000;
const LEAST_DROPS: usize = 20;
const SAMPLES: usize = 2000;

/// Whether each ball that `table` grows from `inner` lies inside that of `outer`.
fn is_inside(table: &Csr, is_symmetric: bool, inner: u32, outer: u32) -> bool {
    let small = table.row(inner);
    let large = table.row(outer);
    let is_two_steps_away = |&vertex: &u32| vertex == inner && is_symmetric && small.len() > 1;
    inner != outer
        && small.len() <= MOST_NEIGHBOURS.min(large.len())
        && small
            .iter()
            .all(|vertex| is_two_steps_away(vertex) || large.binary_search(vertex).is_ok())
}

/// The vertices whose balls may hold that of `vertex`, given the table that leads the other way.
fn rivals(back: &Csr, vertex: u32, is_kept: &[bool], meter: &mut Meter) -> Vec<u32> {
    let near = back.row(vertex);
    if !meter.spend(100 + 20 * near.len().min(MOST_NEIGHBOURS) as u64)
        || near.len() > MOST_NEIGHBOURS
    {
        return Vec::new();
    }
    let rarest =
        near.iter().filter(|&&other| other != vertex).min_by_key(|&&other| back.row(other).len());
    let row: &[u32] = rarest.map_or(&[], |&other| back.row(other));
    // The twins after it have not had their turn, so they are still there.
    let later = row[row.partition_point(|&twin| twin <= vertex)..].iter().take(TWINS);
    near.iter().chain(later).copied().filter(|&other| is_kept[other as usize]).collect()
}

/// Gives each vertex its turn at `drops`, which says whether it dropped any. A large graph is left
/// alone if a sample of it hardly thins.
fn thin(count: usize, mut drops: impl FnMut(u32) -> bool) {
    let sample = (0..count as u32).step_by(1 + count / SAMPLES);
    if count < LARGE || sample.filter(|&vertex| drops(vertex)).count() >= LEAST_DROPS {
        (0..count as u32).for_each(|vertex| _ = drops(vertex));
    }
}

pub(super) fn drop_targets(input: &Instance, is_open: &mut [bool], meter: &mut Meter) {
    let is_inside =
        |inner, outer| is_inside(input.by_element().bare, input.is_graph(), inner, outer);
    thin(is_open.len(), |target| {
        let rivals = if is_open[target as usize] {
            rivals(input.by_set().bare, target, is_open, meter)
        } else {
            Vec::new()
        };
        if rivals.iter().any(|&rival| is_inside(rival, target)) {
            return std::mem::take(&mut is_open[target as usize]);
        }
        let outer = rivals.into_iter().filter(|&rival| is_inside(target, rival));
        outer.filter(|&rival| std::mem::take(&mut is_open[rival as usize])).count() > 0
    });
}

pub(super) fn drop_candidates(input: &Instance, is_free: &mut [bool], meter: &mut Meter) {
    thin(is_free.len(), |vertex| {
        let stands_in = |&rival: &u32| {
            input.cost(Set(rival)) <= input.cost(Set(vertex))
                && is_inside(input.by_set().bare, input.is_graph(), vertex, rival)
        };
        is_free[vertex as usize]
            && rivals(input.by_element().bare, vertex, is_free, meter).iter().any(stands_in)
            && std::mem::take(&mut is_free[vertex as usize])
    });
}

/// If the largest of the cheapest candidates dominates all targets, no other is needed.
pub(super) fn drop_all_but_a_centre(
    input: &Instance,
    is_free: &mut [bool],
    is_open: &[bool],
    balls: &mut Balls,
    meter: &mut Meter,
) {
    if let Some(centre) = flagged::<u32>(is_free)
        .min_by_key(|&vertex| (input.cost(Set(vertex)), !input.by_set().bare.row(vertex).len()))
        && balls.of(centre, meter).iter().filter(|&&target| is_open[target as usize]).count()
            == size(is_open)
    {
        is_free.fill(false);
        is_free[centre as usize] = true;
    }
}
