//! The caller's side of a run: the last good answer, which has passed [`Question::verify`], the
//! progress callback, and the [`Solution`].

use super::feasibility::fallback;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::{Meter, StopReason};
use crate::base::setting::Setting;
use crate::base::threads::ThreadPool;
use crate::geometry::Length;
use crate::model::cost::Cost;
use crate::model::graph::Graph;
use crate::model::objective::{Measure, Objective};
use crate::model::options::Options;
use crate::model::outcome::{Coverage, Progress, Solution, Stage};
use crate::model::question::Question;
use crate::model::radius::Radius;
use crate::model::verify::{Checker, Weight};
use crate::portfolio::run::{Answers, Lift, Record, Run};

/// What a set achieves, in whole units. The smaller is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Standing {
    /// What the run makes small: `cost`, under a budget `missed`, or the rank of its radius.
    value: usize,
    cost: usize,
    size: usize,
    /// Of the weight that can be covered. It is 0 without a budget or a share.
    missed: usize,
}

pub(super) struct CheckedAnswer<'a> {
    pub graph: &'a Graph,
    pub question: &'a Question,
    on_progress: &'a mut dyn FnMut(&Progress),
    measure: Measure,
    /// `None` stands for the fallback.
    vertices: Option<Vec<u32>>,
    standing: Standing,
    /// Under a budget or a share, what all allowed vertices cover.
    reachable: Option<Weight>,
}

/// A run under the caller's limits.
pub(super) fn start<'a>(options: &Options, answers: &'a mut dyn Answers) -> Run<'a> {
    let meter = Meter::new(options.work_limit, options.time_limit, options.stop.clone());
    let pool = ThreadPool::new(options.threads, options.work_limit.is_some());
    Run::new(meter, options.seed, pool, options.exact, answers)
}

pub(super) fn keep_valid_starts(
    graph: &Graph,
    question: &Question,
    options: &Options,
    run: &mut Run,
) {
    for start in options.starts.iter().filter(|start| question.verify(graph, start).is_ok()) {
        let mut start = start.clone();
        start.sort_unstable();
        run.keep(start);
    }
}

/// Panics unless `set` is valid and costs so many units.
pub(super) fn assert_optimum(graph: &Graph, question: &Question, set: &[u32], cost: usize) {
    assert!(
        question.verify(graph, set).is_ok() && graph.units(set) == cost,
        "a listed set is no optimum"
    );
}

/// What all allowed vertices cover.
pub(super) fn reachable_weight(graph: &Graph, question: &Question) -> Weight {
    let checker = Checker::new(graph, question);
    checker.weight(&checker.not_forbidden())
}

/// Panics unless `set` costs at most `budget` and covers just `covered`, both in whole units.
pub(super) fn assert_point(
    graph: &Graph,
    question: &Question,
    set: &[u32],
    budget: usize,
    covered: usize,
) {
    let weight = Checker::new(graph, question).weight(set);
    assert!(
        weight.covered == covered && graph.units(set) <= budget,
        "a point of the curve is wrong"
    );
}

impl<'a> CheckedAnswer<'a> {
    pub fn new(
        graph: &'a Graph,
        question: &'a Question,
        on_progress: &'a mut dyn FnMut(&Progress),
    ) -> Self {
        let measure = match question.budget {
            _ if question.least_radius => Measure::Radius,
            Some(_) => Measure::CoveredWeight,
            None if graph.has_costs() => Measure::Cost,
            None => Measure::Size,
        };
        let reachable = question.is_partial().then(|| reachable_weight(graph, question));
        let standing = Standing { value: 0, cost: 0, size: 0, missed: 0 };
        let mut answer =
            Self { graph, question, on_progress, measure, vertices: None, standing, reachable };
        answer.standing = answer.standing_of(&fallback(graph, question));
        answer
    }

    fn standing_of(&self, vertices: &[u32]) -> Standing {
        let cost = self.graph.units(vertices);
        let covered = || Checker::new(self.graph, self.question).weight(vertices).covered;
        let missed = self.reachable.map_or(0, |most| most.covered.saturating_sub(covered()));
        let value = match self.measure {
            Measure::CoveredWeight => missed,
            Measure::Radius if self.question.verify(self.graph, vertices).is_err() => {
                Length::INFINITE.0
            }
            Measure::Radius => {
                Length::of(Checker::new(self.graph, self.question).farthest(vertices)).0
            }
            _ => cost,
        };
        Standing { value, cost, size: vertices.len(), missed }
    }

    pub fn vertices(&self) -> Vec<u32> {
        self.vertices.clone().unwrap_or_else(|| fallback(self.graph, self.question))
    }

    /// Under a budget or a share, the weight that an equally good set has to cover.
    pub fn weight_to_keep(&self) -> Option<usize> {
        let Weight { covered, total } = self.reachable?;
        Some(
            self.question
                .cover
                .map_or(covered - self.standing.missed, |percent| percent.percent_of(total)),
        )
    }

    /// Under the least radius, that of its set.
    pub fn radius(&self) -> Option<Radius> {
        self.question.radius(self.graph, &self.vertices())
    }

    /// Takes a set that is meant to be as good, if it is. Rounding at the very radius can speak against one.
    pub fn replace(&mut self, vertices: Vec<u32>) {
        let standing = self.standing_of(&vertices);
        if standing.value <= self.standing.value
            && self.question.verify(self.graph, &vertices).is_ok()
        {
            self.standing = standing;
            self.vertices = Some(vertices);
        }
    }

    fn cost_bound(&self, record: &Record) -> usize {
        if self.question.budget.is_some() { 0 } else { record.bound }
    }

    fn has_answer(&self) -> bool {
        self.measure != Measure::Radius || self.standing.value < Length::INFINITE.0
    }

    /// Under the least radius, the budget may not pay for sites that reach all elements at any distance.
    pub fn check_found(&self, record: &Record) -> Result<(), Error> {
        if self.has_answer() {
            return Ok(());
        }
        let sites =
            message!("sites within {} that reach everything at some distance", Setting::Budget);
        Err(match record.bound == Length::INFINITE.0 {
            true => Error::new(
                ErrorKind::NoSolution,
                message!("there is no solution: no radius would do, as there are no {}", sites),
            ),
            false => Error::new(
                ErrorKind::Interrupted,
                message!("the run had to end before it found any {}", sites),
            ),
        })
    }

    /// A lower bound on the size. With unequal costs, that on the cost says little about it.
    fn size_bound(&self, record: &Record) -> usize {
        if self.graph.instance.is_unit() { self.cost_bound(record) } else { record.fewest_sets }
    }

    fn coverage(&self, record: &Record) -> Option<Coverage> {
        let Weight { covered: most, total } = self.reachable?;
        let is_objective = self.measure == Measure::CoveredWeight;
        let least_missed = if is_objective { record.bound } else { 0 };
        Some(Coverage {
            covered: self.graph.as_weight(most - self.standing.missed),
            covered_bound: self.graph.as_weight(most.saturating_sub(least_missed)),
            total_weight: self.graph.as_weight(total),
            is_objective,
        })
    }

    /// For a best set of this cost.
    fn objective(&self, cost: usize, record: &Record) -> Objective {
        let measure = self.measure;
        match self.coverage(record) {
            Some(Coverage { covered, covered_bound, is_objective: true, .. }) => {
                Objective { measure, value: covered, bound: covered_bound }
            }
            _ if measure == Measure::Radius => {
                let [value, bound] =
                    [self.standing.value, record.bound].map(|rank| Cost::of_length(Length(rank)));
                Objective { measure, value, bound }
            }
            _ => Objective {
                measure,
                value: self.graph.as_cost(cost),
                bound: self.graph.as_cost(record.bound),
            },
        }
    }

    /// `reason` applies unless a fault, a proof or a limit ended the run.
    pub fn into_solution(self, (record, meter): (Record, Meter), reason: StopReason) -> Solution {
        let mean_distance = self
            .question
            .then_distance
            .then(|| self.question.mean_distance(self.graph, &self.vertices()));
        Solution {
            mean_distance: mean_distance.flatten(),
            lower_bound: self.size_bound(&record),
            cost: self.graph.as_cost(self.standing.cost),
            cost_bound: self.graph.as_cost(self.cost_bound(&record)),
            coverage: self.coverage(&record),
            objective: self.objective(self.standing.cost, &record),
            stop_reason: match record.fault {
                Some(_) => StopReason::Fault,
                None if record.bound == self.standing.value => StopReason::Optimal,
                None => meter.ended().unwrap_or(reason),
            },
            vertices: self.vertices.unwrap_or_else(|| fallback(self.graph, self.question)),
            work: meter.work(),
            kernel: record.kernel,
            stages: record.stages,
            fault: record.fault,
        }
    }
}

impl Answers for CheckedAnswer<'_> {
    fn value(&self) -> usize {
        self.standing.value
    }

    fn keep(&mut self, vertices: Vec<u32>) -> Result<(), String> {
        let standing = self.standing_of(&vertices);
        if standing < self.standing {
            self.question
                .verify(self.graph, &vertices)
                .map_err(|violation| violation.describe(self.graph))?;
            self.standing = standing;
            self.vertices = Some(vertices);
        }
        Ok(())
    }

    fn report(&mut self, stage: Stage, value: usize, record: &Record, meter: &Meter, lift: Lift) {
        let Self { graph, question, standing: kept, .. } = *self;
        if !self.has_answer() {
            return;
        }
        let cost = if question.budget.is_some() { kept.cost } else { value.min(kept.cost) };
        let answer = &self.vertices;
        let vertices = || {
            let lifted = lift()
                .filter(|set| graph.units(set) <= kept.cost && question.verify(graph, set).is_ok());
            lifted.or_else(|| answer.clone()).unwrap_or_else(|| fallback(graph, question))
        };
        let progress = Progress {
            elapsed: meter.start().elapsed(),
            stage,
            size: if graph.instance.is_unit() { cost } else { kept.size },
            lower_bound: self.size_bound(record),
            cost: graph.as_cost(cost),
            cost_bound: graph.as_cost(self.cost_bound(record)),
            coverage: self.coverage(record),
            objective: self.objective(cost, record),
            work: meter.work(),
            can_prove: !record.lacks_prover,
            vertices: &vertices,
        };
        (self.on_progress)(&progress);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_a_good_answer(fail: impl FnOnce(&mut Run)) -> Solution {
        let path = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)]).unwrap();
        let (question, mut ignore) = (Question::default(), |_: &Progress| {});
        let mut answer = CheckedAnswer::new(&path, &question, &mut ignore);
        let mut run = start(&Options::default(), &mut answer);
        run.count(&path.instance);
        run.offer(Stage::Greedy, vec![0, 1, 3]);
        run.guard(fail);
        let end = run.finish();
        let solution = answer.into_solution(end, StopReason::Finished);
        assert_eq!(solution.vertices, [0, 1, 3]);
        assert_eq!((solution.stop_reason, solution.lower_bound), (StopReason::Fault, 2));
        solution
    }

    #[test]
    fn a_panic_leaves_the_last_good_answer() {
        let solution = after_a_good_answer(|_| panic!("broken"));
        assert_eq!(solution.fault.unwrap(), "a stage panicked: broken");
    }

    #[test]
    fn an_invalid_set_leaves_the_last_good_answer() {
        let solution = after_a_good_answer(|run| run.offer(Stage::Swap, vec![0]));
        assert!(solution.fault.unwrap().contains("vertex 3 is not dominated"));
    }

    #[test]
    fn a_bound_above_a_valid_set_is_withdrawn() {
        let solution = after_a_good_answer(|run| run.report(Stage::Bound, 3, 4, &|| None));
        assert!(!solution.is_optimal());
    }
}
