//! How far the elements are from a set.

use super::{Checker, Wanted};

/// The trips from the targets to the vertices that count for them.
pub(crate) struct TripSums {
    pub counts: Vec<u32>,
    pub farthest: f64,
    /// It is weighted, unless the trips weigh nothing. Only the least mean counts more than the nearest site.
    pub mean: Option<f64>,
}

impl Checker<'_> {
    pub fn trips(&self, vertices: &[u32]) -> TripSums {
        let is_target = self.targets();
        let depth = if self.question.least_mean { self.most } else { 1 };
        let mut farthest = 0.0;
        // For the weights and for weights of 1: their sum, and that of their products with the distances.
        let mut sums = [[0.0; 2]; 2];
        let counts = self.cover(vertices, Wanted::Distances, |arrival| {
            if is_target[arrival.element as usize] {
                farthest = arrival.distance.max(farthest);
                let weights = [self.graph.weight(arrival.element) as f64, 1.0];
                for (sum, weight) in sums.iter_mut().zip(weights).filter(|_| arrival.rank < depth) {
                    sum[0] += weight;
                    sum[1] += weight * arrival.distance;
                }
            }
        });
        let mean = sums.iter().find(|[weight, _]| *weight > 0.0).map(|[weight, sum]| sum / weight);
        TripSums { counts, farthest, mean }
    }
}
