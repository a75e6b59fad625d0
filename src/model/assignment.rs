//! Which chosen set serves each element.

use super::check::Checker;
use super::graph::Graph;
use super::question::Question;
use crate::base::meter::Meter;
use crate::geometry::Incidence;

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
    /// Where a search from each site along a network would take long, the counts stop at this. It is at least 2, and as
    /// many as the question asks for.
    pub count_limit: Option<u32>,
    /// The same as `set`, but at any distance or score.
    pub nearest_set: Option<u32>,
    /// How far that is, or its score.
    pub nearest_distance: Option<f64>,
}

impl Question {
    /// How these distinct vertices and the existing sites cover each element of `graph`. For the least radius, that is at their own.
    ///
    /// # Panics
    /// It may if a vertex is out of range, or [`check`](Self::check) fails.
    pub fn assign(&self, graph: &Graph, vertices: &[u32]) -> Vec<Assignment> {
        let incidence = self.incidence_at(graph, vertices);
        let mut all =
            self.assign_within(incidence.reach, self.largest_demand().max(2), graph, vertices);
        if let Some(counts) = incidence.counts(&self.open_sites(vertices)) {
            for (own, count) in all.iter_mut().zip(counts) {
                // Below its limit the count is the checker's, which decides at the very radius.
                if own.count_limit.take() == Some(own.count) {
                    own.count = own.count.max(count);
                }
            }
        }
        all
    }

    /// The same, always with this [limit](Assignment::count_limit) on the counts. It takes two passes over the input.
    pub(crate) fn assign_up_to(
        &self,
        limit: u32,
        graph: &Graph,
        vertices: &[u32],
    ) -> Vec<Assignment> {
        self.assign_within(self.reach_at(graph, vertices), limit, graph, vertices)
    }

    fn reach_at(&self, graph: &Graph, vertices: &[u32]) -> f64 {
        let open = if self.least_mean { f64::INFINITY } else { graph.reach(self.distance) };
        self.radius(graph, vertices).map_or(open, |radius| graph.reach_of(radius))
    }

    fn incidence_at(&self, graph: &Graph, vertices: &[u32]) -> Incidence {
        Incidence { is_total: self.total, ..graph.incidence(self.reach_at(graph, vertices)) }
    }

    fn assign_within(
        &self,
        reach: f64,
        limit: u32,
        graph: &Graph,
        vertices: &[u32],
    ) -> Vec<Assignment> {
        let counts = Checker::new(graph, self).within(reach).up_to(limit).counts(vertices);
        let has_steps = !graph.is_hypergraph() && self.distance != 1;
        let nearest = match graph.has_lengths() || has_steps {
            true => self.nearest_sites(graph, vertices),
            false => self.best_sets(graph, vertices),
        };
        let assignment = |(count, nearest): (u32, Option<Server>)| Assignment {
            set: nearest.filter(|_| count > 0).map(|own| own.set),
            distance: nearest.filter(|_| count > 0).and_then(|own| own.value),
            count,
            count_limit: Some(limit),
            nearest_set: nearest.map(|own| own.set),
            nearest_distance: nearest.and_then(|own| own.value),
        };
        counts.into_iter().zip(nearest).map(assignment).collect()
    }

    fn nearest_sites(&self, graph: &Graph, vertices: &[u32]) -> Vec<Option<Server>> {
        let arrivals = Checker::new(graph, self).within(f64::INFINITY).up_to(1).nearest(vertices);
        let choices = arrivals.into_iter().map(|arrival| {
            arrival.map(|own| Server { set: own.vertex, value: Some(own.distance) })
        });
        self.with_own_vertices(choices.collect(), Some(0.0), graph, vertices)
    }

    /// Where there are no distances: the set with the highest score, or else the first that holds the element.
    fn best_sets(&self, graph: &Graph, vertices: &[u32]) -> Vec<Option<Server>> {
        let mut best: Vec<Option<Server>> = vec![None; graph.element_count()];
        let incidence = self.incidence(graph);
        let mut balls = incidence.balls();
        for &set in self.open_sites(vertices).iter() {
            let held =
                balls.of(set, &mut Meter::unlimited()).iter().map(|&element| (element, None));
            let scores = graph.scores.iter().flat_map(|scores| scores.of(set));
            let scored = scores.map(|(element, score)| (element, Some(score)));
            for (element, value) in held.chain(scored) {
                let own = &mut best[element as usize];
                if (element != set || graph.is_hypergraph())
                    && own.is_none_or(|own| value > own.value)
                {
                    *own = Some(Server { set, value });
                }
            }
        }
        self.with_own_vertices(best, None, graph, vertices)
    }

    /// A chosen vertex of a graph serves itself, at this value.
    fn with_own_vertices(
        &self,
        mut all: Vec<Option<Server>>,
        value: Option<f64>,
        graph: &Graph,
        vertices: &[u32],
    ) -> Vec<Option<Server>> {
        if !graph.is_hypergraph() && !self.total {
            for &set in self.open_sites(vertices).iter() {
                all[set as usize] = Some(Server { set, value });
            }
        }
        all
    }
}

/// The set that an element goes to, with its distance or score.
#[derive(Clone, Copy)]
struct Server {
    set: u32,
    value: Option<f64>,
}
