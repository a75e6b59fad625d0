//! The targets that one set after another covers under a question, each with its distance.

use super::reach::Reach;
use crate::base::meter::Meter;
use crate::model::balls::Balls;
use crate::model::distances::Distances;
use crate::model::graph::Graph;
use crate::model::question::Question;

/// The work of finding one.
const WORK_PER_TRIP: u64 = 80;

enum Finder<'a> {
    Distances(Balls<'a>),
    /// In a graph the distance is the number of steps, and else it is 1.
    Steps(Reach<'a>),
}

pub(crate) struct Trips<'a> {
    graph: &'a Graph,
    is_total: bool,
    is_target: Vec<bool>,
    finder: Finder<'a>,
}

impl<'a> Trips<'a> {
    /// `distances` are those of the graph under some radius. Without them, the question's steps count.
    pub fn new(graph: &'a Graph, question: &'a Question, distances: Option<&'a Distances>) -> Self {
        let finder = match distances {
            Some(distances) => Finder::Distances(distances.balls(graph)),
            None => Finder::Steps(Reach::new(&graph.instance, question)),
        };
        Self { graph, is_total: question.total, is_target: question.target_flags(graph), finder }
    }

    /// In ascending order of the targets. It may be incomplete if the run ends.
    pub fn of(&mut self, set: u32, meter: &mut Meter) -> Vec<(u32, f64)> {
        let mut trips = match &mut self.finder {
            Finder::Distances(balls) => balls.with_values(set),
            Finder::Steps(reach) => reach.with_steps(set, meter),
        };
        let is_graph = !self.graph.is_hypergraph();
        trips.extend(is_graph.then_some((set, 0.0)));
        let visits = match &self.finder {
            Finder::Distances(balls) => balls.last_visits(),
            Finder::Steps(_) => 0,
        };
        meter.spend(WORK_PER_TRIP * (1 + trips.len() + visits) as u64);
        trips.retain(|&(element, _)| {
            self.is_target[element as usize] && !(self.is_total && element == set)
        });
        trips.sort_unstable_by_key(|&(element, distance)| (element, distance.to_bits()));
        trips.dedup_by_key(|&mut (element, _)| element);
        trips
    }
}
