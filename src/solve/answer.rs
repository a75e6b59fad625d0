//! The caller's side of a run: the last good answer, which has passed [`Question::verify`], the
//! progress callback, and the [`Solution`].

use super::curve::CurvePoint;
use super::trimming::trimmed;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::{Meter, StopReason};
use crate::base::setting::Setting;
use crate::base::threads::ThreadPool;
use crate::geometry::Length;
use crate::model::check::{Checker, Weight};
use crate::model::cost::Cost;
use crate::model::graph::Graph;
use crate::model::lowering::{Goal, Model};
use crate::model::objective::{Measure, Objective};
use crate::model::options::Options;
use crate::model::outcome::{Coverage, Progress, Solution, Stage};
use crate::model::question::Question;
use crate::model::standing::Standing;
use crate::portfolio::run::{Answers, Lift, Record, Run};

pub(super) struct CheckedAnswer<'a> {
    pub model: &'a Model<'a>,
    question: &'a Question,
    checker: Checker<'a>,
    on_progress: &'a mut dyn FnMut(&Progress),
    measure: Measure,
    is_unit: bool,
    /// What the existing sites cost. The run's values and bounds have that, and the standing has not.
    sunk: usize,
    vertices: Vec<u32>,
    standing: Standing,
    /// Under a budget or a share, what all allowed vertices cover.
    reachable: Option<Weight>,
    /// An objective that is good enough.
    pub target: Option<Cost>,
}

/// A run under the caller's limits.
pub(super) fn start<'a>(options: &Options, answers: &'a mut dyn Answers) -> Run<'a> {
    let meter = Meter::new(options.work_limit, options.time_limit, options.stop.clone());
    let pool = ThreadPool::new(options.threads, options.work_limit.is_some());
    Run::new(meter, options.seed, pool, options.exact, answers)
}

/// Panics unless `set` is valid and has this cost.
pub(super) fn assert_optimum(graph: &Graph, question: &Question, set: &[u32], cost: Cost) {
    let is_valid = question.verify(graph, set).is_ok();
    assert!(is_valid && graph.cost(set) == cost, "a listed set is no optimum");
}

/// What all allowed vertices cover.
pub(super) fn reachable_weight(graph: &Graph, question: &Question) -> Weight {
    Checker::new(graph, question).reachable_weight()
}

/// Panics unless its set is within its cost, and covers just its weight.
pub(super) fn assert_point(graph: &Graph, question: &Question, point: &CurvePoint) {
    let [covered, _] = question.weigh(graph, &point.vertices);
    let is_paid = graph.cost(&point.vertices) <= point.cost;
    assert!(covered == point.covered && is_paid, "a point of the curve is wrong");
    assert!(covered <= point.covered_bound, "a bound of the curve is wrong");
}

impl<'a> CheckedAnswer<'a> {
    /// It starts with the model's fallback.
    pub fn new(
        model: &'a Model,
        question: &'a Question,
        on_progress: &'a mut dyn FnMut(&Progress),
    ) -> Self {
        let measure = match model.goal {
            Goal::LeastRadius { .. } => Measure::Radius,
            Goal::LeastMean { .. } => Measure::MeanDistance,
            Goal::MostWeight { .. } => Measure::CoveredWeight,
            _ if model.graph.has_costs() => Measure::Cost,
            _ => Measure::Size,
        };
        let checker = Checker::new(model.graph, question);
        let reachable = model.goal.is_partial().then(|| checker.reachable_weight());
        let vertices = model.answer(model.fallback());
        let cost = model.graph.units(&vertices);
        let covered = reachable.map_or(0, |own| own.covered);
        let unchecked = Standing {
            value: cost,
            mean: None,
            serves_all: false,
            cost,
            size: vertices.len(),
            covered,
        };
        let standing = match model.goal.budget() {
            // The required sites alone may not reach all elements.
            Some(_) => checker
                .standing(&vertices)
                .unwrap_or(Standing { value: Length::INFINITE.0, ..unchecked }),
            None if model.has_second_aim => checker.standing(&vertices).unwrap_or(unchecked),
            None => unchecked,
        };
        Self {
            model,
            question,
            checker,
            on_progress,
            measure,
            is_unit: model.graph.unequal_costs().is_none(),
            sunk: model.sunk(),
            vertices,
            standing,
            reachable,
            target: None,
        }
    }

    pub fn selection(&self) -> Vec<u32> {
        self.model.selection_of(&self.vertices)
    }

    /// That of the covered targets, if the question is about distances.
    pub fn mean(&self) -> Option<f64> {
        self.standing.mean
    }

    /// The weight that a share asks for.
    pub fn needed_weight(&self) -> Option<usize> {
        let Goal::LeastCostFor { percent } = self.model.goal else { return None };
        Some(self.model.weight_for(percent, self.reachable?.covered))
    }

    /// The mean distance that the caller hears of.
    fn told_mean(&self) -> Option<f64> {
        match self.measure {
            Measure::MeanDistance => Some(Length(self.standing.value).distance()),
            _ => self.standing.mean.filter(|_| self.model.has_second_aim),
        }
    }

    /// That of a selection, less what the existing sites cost.
    fn as_cost(&self, units: usize) -> Cost {
        self.model.graph.as_cost(units.saturating_sub(self.sunk))
    }

    fn cost_bound(&self, record: &Record) -> usize {
        if self.model.goal.budget().is_some() { 0 } else { record.bound }
    }

    fn has_answer(&self) -> bool {
        !self.measure.is_length() || self.standing.value < Length::INFINITE.0
    }

    /// Under the least radius or mean, the budget may not pay for sites that reach all elements at any distance.
    pub fn check_found(&self, record: &Record) -> Result<(), Error> {
        if self.has_answer() {
            return Ok(());
        }
        let sites =
            message!("sites within {} that reach everything at some distance", Setting::Budget);
        let radius = (self.measure == Measure::Radius).then_some("no radius would do, as ");
        Err(match record.bound == Length::INFINITE.0 {
            true => Error::new(
                ErrorKind::NoSolution,
                message!("there is no solution: {}there are no {}", radius, sites),
            ),
            false => Error::new(
                ErrorKind::Interrupted,
                message!("the run had to end before it found any {}", sites),
            ),
        })
    }

    /// A lower bound on the size. With unequal costs, that on the cost says little about it.
    fn size_bound(&self, record: &Record) -> usize {
        let bound = if self.is_unit { self.cost_bound(record) } else { record.fewest_sets };
        bound.saturating_sub(self.model.existing.len())
    }

    fn coverage(&self, record: &Record) -> Option<Coverage> {
        let Weight { covered: most, total } = self.reachable?;
        let is_objective = self.measure == Measure::CoveredWeight;
        let least_missed = if is_objective { record.bound } else { 0 };
        let graph = self.model.graph;
        Some(Coverage {
            covered: graph.as_weight(self.standing.covered),
            covered_bound: graph.as_weight(most.saturating_sub(least_missed)),
            total_weight: graph.as_weight(total),
            is_objective,
        })
    }

    /// That of the best set, if the search has one of this value.
    fn best_cost(&self, value: usize) -> usize {
        let kept = self.standing.cost + self.sunk;
        if self.model.goal.budget().is_some() { kept } else { value.min(kept) }
    }

    /// For a best set of this cost.
    fn objective(&self, cost: usize, record: &Record) -> Objective {
        let measure = self.measure;
        match self.coverage(record) {
            Some(Coverage { covered, covered_bound, is_objective: true, .. }) => {
                Objective { measure, value: covered, bound: covered_bound }
            }
            _ if measure.is_length() => {
                let [value, bound] =
                    [self.standing.value, record.bound].map(|rank| Cost::of_length(Length(rank)));
                Objective { measure, value, bound }
            }
            _ => {
                Objective { measure, value: self.as_cost(cost), bound: self.as_cost(record.bound) }
            }
        }
    }

    /// `reason` applies unless a fault, a proof or a limit ended the run.
    pub fn into_solution(self, record: Record, meter: &Meter, reason: StopReason) -> Solution {
        let graph = self.model.graph;
        let cost = self.standing.cost + self.sunk;
        let objective = self.objective(cost, &record);
        let mean_distance = self.told_mean();
        let leaves_some = self.model.has_second_aim && !self.standing.serves_all;
        let of_all = || self.question.mean_distance_of_all(graph, &self.vertices);
        Solution {
            mean_distance,
            mean_distance_of_all: if leaves_some { of_all() } else { mean_distance },
            then_stop_reason: None,
            budget_left: self
                .question
                .budget
                .map(|budget| budget.saturating_sub(self.as_cost(cost))),
            lower_bound: self.size_bound(&record),
            cost: self.as_cost(cost),
            cost_bound: self.as_cost(self.cost_bound(&record)),
            coverage: self.coverage(&record),
            objective,
            stop_reason: match record.fault {
                Some(_) => StopReason::Fault,
                None if objective.is_optimal() => StopReason::Optimal,
                None => meter.ended().unwrap_or(reason),
            },
            vertices: self.vertices,
            work: meter.work(),
            kernel: record.kernel,
            stages: record.stages,
            fault: record.fault,
        }
    }
}

impl Answers for CheckedAnswer<'_> {
    fn value(&self) -> usize {
        match (self.measure, self.reachable) {
            (Measure::CoveredWeight, Some(most)) => most.covered - self.standing.covered,
            (Measure::Size | Measure::Cost, _) => self.standing.cost + self.sunk,
            _ => self.standing.value,
        }
    }

    fn keep(&mut self, selection: Vec<u32>) -> Result<(), String> {
        let graph = self.model.graph;
        let mut vertices = self.model.answer(selection);
        let is_only_cost = self.model.goal == Goal::LeastCost && !self.model.has_second_aim;
        if is_only_cost
            && (graph.units(&vertices), vertices.len()) >= (self.standing.cost, self.standing.size)
        {
            return Ok(());
        }
        if let Some(needed) = self.needed_weight() {
            vertices = trimmed(self.model, &vertices, needed, |fixed| self.checker.counts(fixed));
        } else if vertices == self.vertices {
            return Ok(());
        }
        match self.checker.standing(&vertices) {
            Ok(standing) if standing.rank() < self.standing.rank() => {
                self.standing = standing;
                self.vertices = vertices;
                Ok(())
            }
            // The search for sites that reach all elements at all may have found none.
            Err(violation) if !self.measure.is_length() => Err(violation.describe(graph)),
            _ => Ok(()),
        }
    }

    fn is_good_enough(&self, value: usize, record: &Record) -> bool {
        self.target.filter(|_| self.has_answer()).is_some_and(|target| {
            let Objective { measure, value, .. } = self.objective(self.best_cost(value), record);
            if measure.is_maximised() { value >= target } else { value <= target }
        })
    }

    fn report(&mut self, stage: Stage, value: usize, record: &Record, meter: &Meter, lift: Lift) {
        let Self { model, question, .. } = *self;
        if !self.has_answer() {
            return;
        }
        let kept_cost = self.standing.cost + self.sunk;
        let cost = self.best_cost(value);
        let size = if self.is_unit { cost - model.existing.len() } else { self.standing.size };
        let answer = &self.vertices;
        let vertices = || {
            let lifted = lift().filter(|selection| model.graph.units(selection) < kept_cost);
            let lifted = lifted.map(|selection| model.answer(selection));
            let valid = lifted.filter(|set| question.verify(model.graph, set).is_ok());
            valid.unwrap_or_else(|| answer.clone())
        };
        let progress = Progress {
            elapsed: meter.start().elapsed(),
            stage,
            size,
            lower_bound: self.size_bound(record),
            cost: self.as_cost(cost),
            cost_bound: self.as_cost(self.cost_bound(record)),
            coverage: self.coverage(record),
            objective: self.objective(cost, record),
            mean_distance: self.told_mean().filter(|_| cost == kept_cost),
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
        let question = Question::default();
        let model = question.lower(&path, &Options::default()).unwrap();
        let mut ignore = |_: &Progress| {};
        let mut answer = CheckedAnswer::new(&model, &question, &mut ignore);
        let mut run = start(&Options::default(), &mut answer);
        run.count(&crate::testing::graph(4, &[[0, 1], [1, 2], [2, 3]]));
        run.offer(Stage::Greedy, vec![0, 1, 3]);
        run.guard(fail);
        let (record, meter) = run.finish();
        let solution = answer.into_solution(record, &meter, StopReason::Finished);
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
