//! The caller's side of a run: the last good answer, which has passed [`Question::verify`], the
//! progress callback, and the [`Solution`].

use crate::base::meter::{Meter, StopReason};
use crate::base::threads::ThreadPool;
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::outcome::{Coverage, Progress, Solution, Stage};
use crate::model::question::Question;
use crate::portfolio::run::{Answers, Lift, Record, Run};

pub(super) struct CheckedAnswer<'a> {
    graph: &'a Graph,
    question: &'a Question,
    on_progress: &'a mut dyn FnMut(&Progress),
    /// `None` stands for all vertices that are allowed.
    vertices: Option<Vec<u32>>,
    size: usize,
    /// In the units of the graph's instance.
    cost: usize,
    /// Under a budget or a share, in whole units: the weight that it covers, the most that any set does, and
    /// the total.
    weights: Option<[usize; 3]>,
}

/// A run under the caller's limits.
pub(super) fn start<'a>(options: &Options, answers: &'a mut dyn Answers) -> Run<'a> {
    let meter = Meter::new(options.work_limit, options.time_limit, options.stop.clone());
    let pool = ThreadPool::new(options.threads, options.work_limit.is_some());
    Run::new(meter, options.seed, pool, options.exact, answers)
}

impl<'a> CheckedAnswer<'a> {
    pub fn new(
        graph: &'a Graph,
        question: &'a Question,
        on_progress: &'a mut dyn FnMut(&Progress),
    ) -> Self {
        let (size, cost) = question.allowed_totals(graph);
        let weights =
            question.is_partial().then(|| question.weight_units(graph, &question.allowed(graph)));
        let weights = weights.map(|[most, total]| [most, most, total]);
        let mut answer = Self { graph, question, on_progress, vertices: None, size, cost, weights };
        if question.budget.is_some() {
            let required = question.surest(graph);
            answer.take(question.weight_units(graph, &required)[0], required);
        }
        answer
    }

    fn take(&mut self, covered: usize, vertices: Vec<u32>) {
        (self.cost, self.size) = (self.graph.units(&vertices), vertices.len());
        self.weights.iter_mut().for_each(|weights| weights[0] = covered);
        self.vertices = Some(vertices);
    }

    /// What a run makes small. Under a budget that is the weight missed, of the most that can be covered.
    fn objective(&self, cost: usize, covered: usize) -> usize {
        match (self.question.budget, self.weights) {
            (Some(_), Some([_, most, _])) => most - covered,
            _ => cost,
        }
    }

    fn cost_bound(&self, record: &Record) -> usize {
        if self.question.budget.is_some() { 0 } else { record.bound }
    }

    fn coverage(&self, record: &Record) -> Option<Coverage> {
        let ([covered, most, total], is_objective) =
            (self.weights?, self.question.budget.is_some());
        let bound = if is_objective { most.saturating_sub(record.bound) } else { most };
        let [covered, covered_bound, total_weight] =
            [covered, bound, total].map(|units| self.graph.as_weight(units));
        Some(Coverage { covered, covered_bound, total_weight, is_objective })
    }

    /// A lower bound on the size. With unequal costs, that on the cost says little about it.
    fn size_bound(&self, record: &Record) -> usize {
        if self.graph.instance.is_unit() { self.cost_bound(record) } else { record.counted[0] }
    }

    /// `reason` applies unless a fault, a proof or a limit ended the run.
    pub fn into_solution(self, (record, meter): (Record, Meter), reason: StopReason) -> Solution {
        Solution {
            lower_bound: self.size_bound(&record),
            cost: self.graph.as_cost(self.cost),
            cost_bound: self.graph.as_cost(self.cost_bound(&record)),
            coverage: self.coverage(&record),
            stop_reason: match record.fault {
                Some(_) => StopReason::Fault,
                None if record.bound == self.cost() => StopReason::Optimal,
                None => meter.ended().unwrap_or(reason),
            },
            vertices: self.vertices.unwrap_or_else(|| self.question.allowed(self.graph)),
            work: meter.work(),
            kernel: record.kernel,
            stages: record.stages,
            fault: record.fault,
        }
    }
}

impl Answers for CheckedAnswer<'_> {
    fn cost(&self) -> usize {
        self.objective(self.cost, self.weights.map_or(0, |weights| weights[0]))
    }

    fn keep(&mut self, vertices: Vec<u32>) -> Result<(), String> {
        let covered =
            self.weights.map_or(0, |_| self.question.weight_units(self.graph, &vertices)[0]);
        let (cost, kept) =
            (self.graph.units(&vertices), self.weights.map_or(0, |weights| weights[0]));
        if (self.objective(cost, covered), cost, vertices.len(), !covered)
            < (self.cost(), self.cost, self.size, !kept)
        {
            self.question
                .verify(self.graph, &vertices)
                .map_err(|violation| violation.describe(self.graph))?;
            self.take(covered, vertices);
        }
        Ok(())
    }

    fn report(&mut self, stage: Stage, cost: usize, record: &Record, meter: &Meter, lift: Lift) {
        let (graph, question, answer, kept) =
            (self.graph, self.question, &self.vertices, self.cost);
        let (lower_bound, cost_bound, coverage) =
            (self.size_bound(record), self.cost_bound(record), self.coverage(record));
        let cost = if coverage.is_some() { kept } else { cost };
        let vertices = || {
            let lifted = lift()
                .filter(|set| graph.units(set) <= kept && question.verify(graph, set).is_ok());
            lifted.or_else(|| answer.clone()).unwrap_or_else(|| question.allowed(graph))
        };
        (self.on_progress)(&Progress {
            elapsed: meter.start().elapsed(),
            stage,
            size: if graph.instance.is_unit() { cost.min(kept) } else { self.size },
            lower_bound,
            cost: graph.as_cost(cost.min(kept)),
            cost_bound: graph.as_cost(cost_bound),
            coverage,
            work: meter.work(),
            can_prove: !record.lacks_prover,
            vertices: &vertices,
        });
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
