//! The bookkeeping of one run: the last good answer, the bound, stage costs and faults.
//!
//! `answer` only ever holds a set that passed [`Question::verify`], and never gets dearer. Costs here
//! are whole numbers, in the units of the graph's instance.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use crate::model::options::Options;
use crate::model::outcome::{KernelSize, Progress, Solution, Stage, StageCost};

use crate::base::budget::{Budget, StopReason};
use crate::base::rng::Rng;
use crate::base::threads::Crew;
use crate::cover::Instance;
use crate::model::graph::Graph;
use crate::model::question::Question;

pub(crate) struct Run<'a> {
    pub budget: Budget,
    pub rng: Rng,
    pub crew: Crew,
    pub kernel: Option<KernelSize>,
    pub is_exact: bool,
    pub can_prove: bool,
    graph: &'a Graph,
    question: &'a Question,
    on_progress: &'a mut dyn FnMut(&Progress),
    /// `None` stands for all vertices that are allowed.
    answer: Option<Vec<u32>>,
    size: usize,
    cost: usize,
    bound: usize,
    /// What counting alone shows of the size and of the cost.
    counted: [usize; 2],
    stages: Vec<StageCost>,
    /// The time and work up to which stages have been charged.
    charged: (Instant, u64),
    fault: Option<String>,
}

impl<'a> Run<'a> {
    pub fn new(
        graph: &'a Graph,
        question: &'a Question,
        options: &Options,
        on_progress: &'a mut dyn FnMut(&Progress),
    ) -> Self {
        let budget = Budget::new(options.work_limit, options.time_limit, options.stop.clone());
        let (size, cost) = question.allowed_totals(graph);
        Self {
            charged: (budget.start(), 0),
            budget,
            rng: Rng::new(options.seed),
            crew: Crew::new(options.threads, options.work_limit.is_some()),
            kernel: None,
            is_exact: options.exact,
            can_prove: true,
            graph,
            question,
            on_progress,
            answer: None,
            size,
            cost,
            bound: 0,
            counted: [0; 2],
            stages: Vec::new(),
            fault: None,
        }
    }

    /// Takes the bounds that counting gives for the instance of the question.
    pub fn count(&mut self, instance: &Instance) {
        self.counted = [instance.fewest_sets(), instance.counting_bound()];
        self.bound = self.bound.max(self.counted[1]);
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    /// A lower bound on the size. With unequal costs, that on the cost says little about it.
    fn size_bound(&self) -> usize {
        if self.graph.instance.is_unit() { self.bound } else { self.counted[0] }
    }

    /// Whether another stage is worth starting.
    pub fn goes_on(&mut self) -> bool {
        self.fault.is_none() && self.cost > self.bound && self.budget.spend(0)
    }

    /// Books the time and work since the last call to `stage`.
    pub fn charge(&mut self, stage: Stage, steps: u64) {
        let now = (Instant::now(), self.budget.work());
        let (time, work) = (now.0 - self.charged.0, now.1 - self.charged.1);
        self.book(StageCost { stage, time, work, steps });
        self.charged = now;
    }

    /// Books and spends what another thread has done. The wait for it goes to no stage.
    pub fn charge_for_thread(&mut self, cost: StageCost) {
        self.book(cost);
        self.budget.spend(cost.work);
        self.budget.look();
        self.charged = (Instant::now(), self.charged.1 + cost.work);
    }

    fn book(&mut self, more: StageCost) {
        match self.stages.iter_mut().find(|cost| cost.stage == more.stage) {
            Some(cost) => {
                cost.time += more.time;
                cost.work += more.work;
                cost.steps += more.steps;
            }
            None => self.stages.push(more),
        }
    }

    /// Ends a stage with its result, which becomes the answer if it is valid and cheaper.
    pub fn offer(&mut self, stage: Stage, vertices: Vec<u32>) {
        self.keep(vertices);
        self.charge(stage, 0);
        self.report(stage, self.cost, self.bound, &|| None);
    }

    pub fn keep(&mut self, vertices: Vec<u32>) {
        let rank = (self.graph.units(&vertices), vertices.len());
        if rank >= (self.cost, self.size) {
            return;
        }
        match self.question.verify(self.graph, &vertices) {
            Ok(()) => (self.answer, (self.cost, self.size)) = (Some(vertices), rank),
            Err(violation) => {
                let violation = violation.describe(self.graph);
                self.fault.get_or_insert(format!("a stage gave an invalid set: {violation}"));
            }
        }
    }

    /// Tells the caller of a cost and bound. `lift` builds the set if the caller asks for it.
    pub fn report(
        &mut self,
        stage: Stage,
        cost: usize,
        bound: usize,
        lift: &dyn Fn() -> Option<Vec<u32>>,
    ) {
        self.bound = self.bound.max(bound);
        let (graph, question, answer, kept) = (self.graph, self.question, &self.answer, self.cost);
        let lower_bound = self.size_bound();
        let vertices = || {
            let lifted = lift()
                .filter(|set| graph.units(set) <= kept && question.verify(graph, set).is_ok());
            lifted.or_else(|| answer.clone()).unwrap_or_else(|| question.allowed(graph))
        };
        (self.on_progress)(&Progress {
            elapsed: self.budget.start().elapsed(),
            stage,
            size: if graph.instance.is_unit() { cost.min(kept) } else { self.size },
            lower_bound,
            cost: graph.as_cost(cost.min(kept)),
            cost_bound: graph.as_cost(self.bound),
            work: self.budget.work(),
            can_prove: self.can_prove,
            vertices: &vertices,
        });
    }

    /// Runs `stages`, and turns a panic in them into a fault.
    pub fn guard<T>(&mut self, stages: impl FnOnce(&mut Self) -> T) -> Option<T> {
        catch_unwind(AssertUnwindSafe(|| stages(self)))
            .map_err(|panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
                self.fault.get_or_insert(format!("a stage panicked: {text}"));
            })
            .ok()
    }

    /// `reason` applies unless a fault, a proof or the budget ended the run.
    pub fn finish(mut self, reason: StopReason) -> Solution {
        if self.bound > self.cost {
            self.fault.get_or_insert("a lower bound was above a valid set".into());
        }
        let stop_reason = if self.fault.is_some() {
            // After a fault no stage is trusted with a claim of optimality.
            self.bound = self.counted[1];
            StopReason::Fault
        } else if self.bound == self.cost {
            StopReason::Optimal
        } else {
            self.budget.ended().unwrap_or(reason)
        };
        Solution {
            lower_bound: self.size_bound(),
            cost: self.graph.as_cost(self.cost),
            cost_bound: self.graph.as_cost(self.bound),
            vertices: self.answer.unwrap_or_else(|| self.question.allowed(self.graph)),
            stop_reason,
            work: self.budget.work(),
            kernel: self.kernel,
            stages: self.stages,
            fault: self.fault,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_a_good_answer(fail: impl FnOnce(&mut Run)) -> Solution {
        let path = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)]).unwrap();
        let (question, mut ignore) = (Question::default(), |_: &Progress| {});
        let mut run = Run::new(&path, &question, &Options::default(), &mut ignore);
        run.count(&path.instance);
        run.offer(Stage::Greedy, vec![0, 1, 3]);
        run.guard(fail);
        let solution = run.finish(StopReason::Finished);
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
