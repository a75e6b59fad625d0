//! The caller's side of a run: the last good answer, which has passed [`Question::verify`], the
//! progress callback, and the [`Solution`].

use crate::base::budget::{Budget, StopReason};
use crate::base::threads::ThreadPool;
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::outcome::{Progress, Solution, Stage};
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
}

/// A run under the caller's limits.
pub(super) fn start<'a>(options: &Options, answers: &'a mut dyn Answers) -> Run<'a> {
    let budget = Budget::new(options.work_limit, options.time_limit, options.stop.clone());
    let pool = ThreadPool::new(options.threads, options.work_limit.is_some());
    Run::new(budget, options.seed, pool, options.exact, answers)
}

impl<'a> CheckedAnswer<'a> {
    pub fn new(
        graph: &'a Graph,
        question: &'a Question,
        on_progress: &'a mut dyn FnMut(&Progress),
    ) -> Self {
        let (size, cost) = question.allowed_totals(graph);
        Self { graph, question, on_progress, vertices: None, size, cost }
    }

    /// A lower bound on the size. With unequal costs, that on the cost says little about it.
    fn size_bound(&self, record: &Record) -> usize {
        if self.graph.instance.is_unit() { record.bound } else { record.counted[0] }
    }

    /// `reason` applies unless a fault, a proof or the budget ended the run.
    pub fn into_solution(self, (record, budget): (Record, Budget), reason: StopReason) -> Solution {
        Solution {
            lower_bound: self.size_bound(&record),
            cost: self.graph.as_cost(self.cost),
            cost_bound: self.graph.as_cost(record.bound),
            vertices: self.vertices.unwrap_or_else(|| self.question.allowed(self.graph)),
            stop_reason: match record.fault {
                Some(_) => StopReason::Fault,
                None if record.bound == self.cost => StopReason::Optimal,
                None => budget.ended().unwrap_or(reason),
            },
            work: budget.work(),
            kernel: record.kernel,
            stages: record.stages,
            fault: record.fault,
        }
    }
}

impl Answers for CheckedAnswer<'_> {
    fn cost(&self) -> usize {
        self.cost
    }

    fn keep(&mut self, vertices: Vec<u32>) -> Result<(), String> {
        let rank = (self.graph.units(&vertices), vertices.len());
        if rank < (self.cost, self.size) {
            self.question
                .verify(self.graph, &vertices)
                .map_err(|violation| violation.describe(self.graph))?;
            (self.vertices, (self.cost, self.size)) = (Some(vertices), rank);
        }
        Ok(())
    }

    fn report(&mut self, stage: Stage, cost: usize, record: &Record, budget: &Budget, lift: Lift) {
        let (graph, question, answer, kept) =
            (self.graph, self.question, &self.vertices, self.cost);
        let lower_bound = self.size_bound(record);
        let vertices = || {
            let lifted = lift()
                .filter(|set| graph.units(set) <= kept && question.verify(graph, set).is_ok());
            lifted.or_else(|| answer.clone()).unwrap_or_else(|| question.allowed(graph))
        };
        (self.on_progress)(&Progress {
            elapsed: budget.start().elapsed(),
            stage,
            size: if graph.instance.is_unit() { cost.min(kept) } else { self.size },
            lower_bound,
            cost: graph.as_cost(cost.min(kept)),
            cost_bound: graph.as_cost(record.bound),
            work: budget.work(),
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
