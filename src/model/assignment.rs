//! Which chosen set serves each element.

use super::graph::Graph;
use super::question::Question;
use crate::base::meter::Meter;

/// How one element is covered.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Assignment {
    /// The nearest chosen set that covers it, or that with the highest score. Among equals it is the first.
    pub set: Option<u32>,
    /// How far that is: in the unit of the radius, or else in steps of a graph. Under
    /// [`at_least`](crate::ProblemBuilder::at_least) it is the score.
    pub distance: Option<f64>,
    /// How many chosen sets cover it.
    pub count: u32,
}

impl Question {
    /// How these distinct vertices and the existing sites cover each element of `graph`. For the least radius, that is at their own.
    ///
    /// # Panics
    /// It may if a vertex is out of range, or [`check`](Self::check) fails.
    pub fn assign(&self, graph: &Graph, vertices: &[u32]) -> Vec<Assignment> {
        let mut incidence = self.incidence(graph);
        if let Some(radius) = self.radius(graph, vertices) {
            incidence.reach = graph.reach_of(radius);
        }
        let scores = graph.scores.as_ref().filter(|_| self.distance == 1);
        let has_distances = graph.has_distances() || !graph.is_hypergraph() && scores.is_none();
        let mut balls = incidence.balls();
        let mut found = vec![Assignment::default(); graph.element_count()];
        // The least rank serves an element: that of its own vertex, the least distance, or the highest score.
        let mut ranks = vec![f64::INFINITY; found.len()];
        for &set in self.open_sites(vertices).iter() {
            let is_own = |element: u32| element == set && !graph.is_hypergraph();
            let mut offers = Vec::new();
            for (element, distance) in balls.with_distances(set, &mut Meter::unlimited()) {
                found[element as usize].count += 1;
                let value = has_distances.then_some(distance);
                let rank = if is_own(element) { f64::MIN } else { value.unwrap_or(f64::MAX) };
                offers.push((element, value, rank));
            }
            for (element, score) in scores.iter().flat_map(|scores| scores.of(set)) {
                if !is_own(element) && graph.threshold.is_some_and(|least| least.admits(score)) {
                    offers.push((element, Some(score), -score));
                }
            }
            for (element, value, rank) in offers {
                if rank < ranks[element as usize] {
                    ranks[element as usize] = rank;
                    found[element as usize].set = Some(set);
                    found[element as usize].distance = value;
                }
            }
        }
        found
    }
}
