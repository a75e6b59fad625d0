//! A k-d tree. Each node is a run of consecutive points, so most of a large ball is found without looking at them.
//!
//! Rounding is monotone, so the tests on a node's box agree exactly with those on its points.

use std::ops::Range;

pub(crate) type Position = [f64; 3];

/// The most points of a leaf: nodes to test against points to test.
const LEAF: usize = 24;
/// Runs start at multiples of this, which is the width of a vector instruction.
const ALIGNMENT: usize = 8;
const WORK_PER_NODE: u64 = 7;

#[inline(always)]
pub(crate) fn squared(one: Position, other: Position) -> f64 {
    (one[0] - other[0]).powi(2) + (one[1] - other[1]).powi(2) + (one[2] - other[2]).powi(2)
}

/// It is quicker than `f64::max`, which provides for NaN.
#[inline(always)]
fn larger(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

struct KdNode {
    least: Position,
    most: Position,
    run: Range<u32>,
    /// The first node after those below it. Nodes are in preorder.
    skip: u32,
}

pub(crate) struct KdTree {
    pub points: Vec<Position>,
    nodes: Vec<KdNode>,
}

fn split(items: &mut [(Position, u32)], start: usize, nodes: &mut Vec<KdNode>) {
    let mut least = [f64::INFINITY; 3];
    let mut most = [f64::NEG_INFINITY; 3];
    for (point, _) in &*items {
        for axis in 0..3 {
            least[axis] = if point[axis] < least[axis] { point[axis] } else { least[axis] };
            most[axis] = if point[axis] > most[axis] { point[axis] } else { most[axis] };
        }
    }
    let own = nodes.len();
    nodes.push(KdNode { least, most, run: start as u32..(start + items.len()) as u32, skip: 0 });
    if items.len() > LEAF && least != most {
        let axis = (0..3).max_by_key(|&axis| (most[axis] - least[axis]).to_bits()).unwrap_or(0);
        let middle = (items.len() / 2).next_multiple_of(ALIGNMENT);
        items.select_nth_unstable_by(middle, |one, other| one.0[axis].total_cmp(&other.0[axis]));
        let (low, high) = items.split_at_mut(middle);
        split(low, start, nodes);
        split(high, start + middle, nodes);
    }
    nodes[own].skip = nodes.len() as u32;
}

impl KdTree {
    /// Each point comes with a label. Also returns those in the order of the tree, by which it numbers its points.
    pub fn new(points: impl Iterator<Item = (Position, u32)>) -> (Self, Vec<u32>) {
        let mut items: Vec<_> = points.collect();
        let mut nodes = Vec::new();
        if !items.is_empty() {
            split(&mut items, 0, &mut nodes);
        }
        let (points, labels) = items.into_iter().unzip();
        (Self { points, nodes }, labels)
    }

    /// Gives `found` the runs that meet a ball, and whether each lies wholly within it. Returns the work done.
    #[inline(always)]
    fn visit(
        &self,
        centre: Position,
        limit: f64,
        mut found: impl FnMut(Range<usize>, bool),
    ) -> u64 {
        let mut work = 0;
        let mut index = 0;
        while let Some(KdNode { least, most, run, skip }) = self.nodes.get(index) {
            let below: Position = std::array::from_fn(|axis| least[axis] - centre[axis]);
            let above: Position = std::array::from_fn(|axis| centre[axis] - most[axis]);
            let nearest = std::array::from_fn(|axis| larger(larger(below[axis], above[axis]), 0.0));
            let farthest = std::array::from_fn(|axis| larger(-below[axis], -above[axis]));
            let run = run.start as usize..run.end as usize;
            let is_leaf = *skip as usize == index + 1;
            work += WORK_PER_NODE;
            if squared(nearest, [0.0; 3]) <= limit {
                if squared(farthest, [0.0; 3]) <= limit {
                    found(run, true);
                } else if is_leaf {
                    work += run.len() as u64;
                    found(run, false);
                } else {
                    index += 1;
                    continue;
                }
            }
            index = *skip as usize;
        }
        work
    }

    /// Appends the points of a ball to `found`, in ascending order. Returns the work done.
    pub fn within(&self, centre: Position, limit: f64, found: &mut Vec<u32>) -> u64 {
        self.visit(centre, limit, |run, is_inside| {
            let mut end = found.len();
            found.extend(run.start as u32..run.end as u32);
            if !is_inside {
                // Without a branch, which would be hard to predict.
                for (number, &point) in (run.start as u32..).zip(&self.points[run]) {
                    found[end] = number;
                    end += usize::from(squared(centre, point) <= limit);
                }
                found.truncate(end);
            }
        })
    }

    /// Given a value for each point, the largest of each node.
    pub fn largest_in_nodes(&self, values: &[f64]) -> Vec<f64> {
        let mut largest = vec![0.0; self.nodes.len()];
        for (index, KdNode { run, skip, .. }) in self.nodes.iter().enumerate().rev() {
            largest[index] = if *skip as usize == index + 1 {
                values[run.start as usize..run.end as usize].iter().copied().fold(-1.0, f64::max)
            } else {
                f64::max(largest[index + 1], largest[self.nodes[index + 1].skip as usize])
            };
        }
        largest
    }

    /// Appends the points that have `centre` within their own `limits` to `found`, with their keys. `largest` has the
    /// [largest limit](Self::largest_in_nodes) of each node. Returns the work done.
    pub fn within_own_limits(
        &self,
        centre: Position,
        limits: &[f64],
        largest: &[f64],
        found: &mut Vec<(u32, f64)>,
    ) -> u64 {
        let mut work = 0;
        let mut index = 0;
        while let Some(KdNode { least, most, run, skip }) = self.nodes.get(index) {
            let nearest =
                std::array::from_fn(|axis| larger(least[axis], centre[axis]).min(most[axis]));
            work += WORK_PER_NODE;
            if squared(centre, nearest) > largest[index] {
                index = *skip as usize;
                continue;
            }
            index += 1;
            if *skip as usize == index {
                let mut end = found.len();
                found.resize(end + run.len(), (0, 0.0));
                for number in run.clone() {
                    let key = squared(centre, self.points[number as usize]);
                    found[end] = (number, key);
                    end += usize::from(key <= limits[number as usize]);
                }
                found.truncate(end);
                work += 2 * run.len() as u64;
            }
        }
        work
    }

    /// Adds up a value over a ball, given its sum over the points before each. Also returns the work done.
    pub fn sum(
        &self,
        centre: Position,
        limit: f64,
        before: impl Fn(usize) -> usize,
    ) -> (usize, u64) {
        let mut sum = 0;
        let work = self.visit(centre, limit, |run, is_inside| {
            if is_inside {
                return sum += before(run.end) - before(run.start);
            }
            for (number, &point) in run.clone().zip(&self.points[run]) {
                let is_near = squared(centre, point) <= limit;
                sum += usize::from(is_near) * (before(number + 1) - before(number));
            }
        });
        (sum, work)
    }

    /// Gives `found` up to `count` nearest points within the limit of each of `centres`, as keys and numbers in ascending
    /// order. It is quick if each centre is near the last. Returns the work done.
    pub fn nearest(
        &self,
        centres: impl Iterator<Item = Position>,
        count: usize,
        limit: f64,
        mut found: impl FnMut(&[(f64, u32)]),
    ) -> u64 {
        let mut best: Vec<(f64, u32)> = Vec::new();
        let mut ball = Vec::new();
        let mut work = 0;
        for centre in centres {
            let key = |number: u32| squared(centre, self.points[number as usize]);
            let mut reach = limit;
            if best.len() == count {
                reach = best.iter().map(|&(_, number)| key(number)).fold(0.0, f64::max).min(limit);
            }
            ball.clear();
            work += 20 + self.within(centre, reach, &mut ball) + 5 * ball.len() as u64;
            best.clear();
            best.extend(ball.iter().map(|&number| (key(number), number)));
            let rank = |&(key, number): &(f64, u32)| (key.to_bits(), number);
            if best.len() > count {
                best.select_nth_unstable_by_key(count, rank);
                best.truncate(count);
            }
            best.sort_unstable_by_key(rank);
            found(&best);
        }
        work
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;

    #[test]
    fn balls_sums_and_nearest_points_are_those_of_a_scan() {
        for seed in 0..200 {
            let rng = &mut Rng::new(seed);
            let side = 1 + rng.below(20);
            let mut draw = |number| ([0; 3].map(|_| rng.below(side) as f64 / 10.0), number);
            let (tree, _) = KdTree::new((0..3 * seed as u32).map(&mut draw));
            let centres: Vec<Position> = (0..20).map(|number| draw(number).0).collect();
            let limit = squared(centres[0], centres[1]);
            let mut nearest = Vec::new();
            tree.nearest(centres.iter().copied(), 3, limit, |found| nearest.push(found.to_vec()));
            for (&centre, nearest) in centres.iter().zip(nearest) {
                let keys = tree.points.iter().map(|&point| squared(centre, point));
                let mut near: Vec<(f64, u32)> =
                    keys.zip(0..).filter(|own| own.0 <= limit).collect();
                let mut ball = Vec::new();
                tree.within(centre, limit, &mut ball);
                assert!(near.iter().map(|own| own.1).eq(ball));
                assert_eq!(tree.sum(centre, limit, |number| number).0, near.len());
                near.sort_by(|one, other| one.0.total_cmp(&other.0));
                assert_eq!(nearest, near[..near.len().min(3)]);
            }
        }
    }
}
