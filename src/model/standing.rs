//! How good a valid set is, by one pass of the checker.

use std::cmp::Reverse;

use super::check::{Checker, TripSums};
use super::graph::Graph;
use super::question::Question;
use super::violation::Violation;
use crate::geometry::Length;

/// What a set achieves, in whole units. The existing sites add nothing to its cost and size.
#[derive(Clone, Copy)]
pub(crate) struct Standing {
    /// What the question makes small: the cost, the rank of a [`Length`], or under a budget the weight that is missed.
    pub value: usize,
    /// That of the covered targets, if the question is about distances and some are covered.
    pub mean: Option<f64>,
    /// Whether those are all targets.
    pub serves_all: bool,
    pub cost: usize,
    pub size: usize,
    /// The weight that it covers. It is 0 unless some may stay uncovered.
    pub covered: usize,
}

impl Standing {
    /// The smaller is the better. A site that lowers the mean is worth what it costs, if the first aim has room for it.
    pub fn merit(&self) -> (usize, Length, usize) {
        (self.value, Length::of(self.mean.unwrap_or(0.0)), self.cost)
    }

    /// The same, with ties broken.
    pub fn rank(&self) -> impl Ord + use<> {
        (self.merit(), self.size, Reverse(self.covered))
    }
}

impl Checker<'_> {
    /// Fails unless the set is valid.
    pub fn standing(&self, vertices: &[u32]) -> Result<Standing, Violation> {
        let Self { graph, question, .. } = *self;
        let is_listed = self.check_lists(vertices)?;
        let TripSums { counts, farthest, mean } = match question.is_about_distances() {
            true => self.trips(vertices),
            false => TripSums { counts: self.counts(vertices), farthest: 0.0, mean: None },
        };
        self.check_counts(vertices, &is_listed, &counts)?;
        let cost = graph.units(vertices);
        let covered = if question.is_partial() { self.weight_of(&counts) } else { 0 };
        let value = if question.least_radius {
            Length::of(farthest).0
        } else if question.least_mean {
            Length::of(mean.unwrap_or(0.0)).0
        } else if question.budget.is_some() {
            graph.total_units_of_weight() - covered
        } else {
            cost
        };
        let serves_all = mean.is_some()
            && self
                .targets()
                .into_iter()
                .zip(counts)
                .all(|(is_target, count)| !is_target || count > 0);
        Ok(Standing { value, mean, serves_all, cost, size: vertices.len(), covered })
    }
}

impl Question {
    /// Whether `one` is a valid set, and `other` is none or is worse: by what is optimised, then by the mean distance if the
    /// question is about distances, and then by its cost.
    ///
    /// # Panics
    /// It may if [`check`](Self::check) fails.
    pub fn is_better(&self, graph: &Graph, one: &[u32], other: &[u32]) -> bool {
        let checker = Checker::new(graph, self);
        let merit = |vertices| checker.standing(vertices).ok().map(|standing| standing.merit());
        merit(one).is_some_and(|own| merit(other).is_none_or(|theirs| own < theirs))
    }

    /// The weighted mean distance from each target to its nearest site, whether that covers it or not. Unlike
    /// [that of the covered ones](Self::mean_distance), it never rises when a site is added. It leaves out those that no
    /// allowed site reaches at any distance. `None` if these sites fail to reach another, or the input has no distances.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn mean_distance_of_all(&self, graph: &Graph, vertices: &[u32]) -> Option<f64> {
        let checker = Checker::new(graph, self).within(f64::INFINITY);
        let checker = if self.least_mean { checker } else { checker.up_to(1) };
        let TripSums { counts, mean, .. } = graph.has_lengths().then(|| checker.trips(vertices))?;
        let is_target = checker.targets();
        let is_left_out =
            |own: usize| is_target[own] && counts[own] == 0 && checker.most_counts()[own] > 0;
        mean.filter(|_| !(0..counts.len()).any(is_left_out))
    }
}
