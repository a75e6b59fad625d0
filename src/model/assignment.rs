//! Which chosen set serves each element.

use super::distances::Distances;
use super::graph::Graph;
use super::question::Question;
use super::radius::Threshold;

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
        let vertices = &*self.open_sites(vertices);
        let Some(radius) = self.radius(graph, vertices) else {
            return self.assign_by(
                graph,
                vertices,
                graph.distances.as_deref().filter(|_| self.distance == 1),
            );
        };
        match &graph.distances {
            Some(open) => {
                let distances = open.source.clone().under(Threshold::Radius(radius));
                self.assign_by(graph, vertices, Some(&distances.expect("it has their unit")))
            }
            None => {
                self.clone().with_distance(radius.value as u32).assign_by(graph, vertices, None)
            }
        }
    }

    pub(super) fn assign_by(
        &self,
        graph: &Graph,
        vertices: &[u32],
        distances: Option<&Distances>,
    ) -> Vec<Assignment> {
        let (count, is_graph) = (graph.element_count(), !graph.is_hypergraph());
        let (mut found, mut ranks) =
            (vec![Assignment::default(); count], vec![f64::INFINITY; count]);
        let mut balls = distances.map(|all| all.balls(graph));
        let mut latest = vec![None; count];
        let stored_steps = if graph.has_pairs() { self.distance } else { 0 };
        for &set in vertices {
            let mut offer = |element: u32, distance: Option<f64>, rank: f64| {
                let (own, least) = (&mut found[element as usize], &mut ranks[element as usize]);
                if rank < *least && !(self.total && element == set) {
                    (own.set, own.distance, *least) = (Some(set), distance, rank);
                }
            };
            let (mut reached, mut done) = (vec![set], 0);
            if is_graph {
                latest[set as usize] = Some(set);
                let has_scores =
                    distances.is_some_and(|all| matches!(all.threshold, Threshold::AtLeast(_)));
                offer(set, (!has_scores).then_some(0.0), f64::MIN);
            }
            if let (Some(all), Some(balls)) = (distances, &mut balls) {
                for (element, value) in balls.with_values(set) {
                    offer(element, Some(value), all.threshold.rank(value));
                    if !graph.has_pairs() && latest[element as usize].replace(set) != Some(set) {
                        reached.push(element);
                    }
                }
            }
            for steps in 1..=stored_steps {
                for place in std::mem::replace(&mut done, reached.len())..reached.len() {
                    for &element in graph.elements_of(reached[place]) {
                        if latest[element as usize].replace(set) != Some(set) {
                            reached.push(element);
                            let has_steps = is_graph && distances.is_none();
                            offer(
                                element,
                                has_steps.then_some(steps.into()),
                                if has_steps { steps.into() } else { f64::MAX },
                            );
                        }
                    }
                }
                if done == reached.len() {
                    break;
                }
            }
            reached[usize::from(!is_graph || self.total)..]
                .iter()
                .for_each(|&element| found[element as usize].count += 1);
        }
        found
    }
}
