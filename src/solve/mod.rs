//! The ways in: a question is checked, lowered to a model, and handed to the portfolio.
//!
//! May use: `portfolio`, `bounds`, `reduce`, `output`, `model`, `cover`, `base`.

mod answer;
pub(crate) mod classify;
mod connected;
pub(crate) mod curve;
mod encoding;
pub(crate) mod enumerate;
mod feasibility;
mod partial;
mod restricted;

use crate::base::callback::Callbacks;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::StopReason;
use crate::base::setting::Setting;
use crate::cover::Set;
use crate::cover::flagged;
use crate::cover::repair;
use crate::model::graph::Graph;
use crate::model::options::{Algorithm, Options};
use crate::model::outcome::{Progress, Solution, Stage};
use crate::model::question::Question;
use crate::portfolio::pipeline;
use crate::portfolio::run::Run;
use answer::CheckedAnswer;
use encoding::{Goal, Keep, Model};

/// Finds a small dominating set (or hitting set) of `graph`, or a cheap one if it has costs.
///
/// The set is always valid, however early a limit or a stop request comes.
pub fn solve(graph: &Graph, options: &Options) -> Solution {
    solve_with_progress(graph, options, |_| {})
}

/// Like [`solve`], and calls `on_progress` on the same thread as the run goes on.
pub fn solve_with_progress(
    graph: &Graph,
    options: &Options,
    on_progress: impl FnMut(&Progress),
) -> Solution {
    let solution = Question::default().solve_with_progress(graph, options, on_progress);
    solution.expect("the plain question can always be answered")
}

fn search(
    graph: &Graph,
    question: &Question,
    options: &Options,
    run: &mut Run,
) -> Result<StopReason, Error> {
    if let Some(stopgap) = &graph.stopgap {
        return Ok(offer_stopgap(graph, question, stopgap, run));
    }
    offer_nearer_set(graph, question, run)?;
    let question = encoding::without_strays(graph, question);
    let Some(model) = encoding::lower(graph, &question, Keep::OneOptimum, &mut run.meter)? else {
        return Ok(StopReason::Finished);
    };
    Ok(match (model.goal, &model.connection) {
        (Goal::LeastCost, None) => pipeline::cover(&model.instance, options, run),
        (Goal::LeastCost, Some(graph)) => connected::solve(graph, &model, options, run),
        (Goal::MostWeight { .. } | Goal::LeastCostFor { .. }, _) => {
            partial::solve(&model, options, run)
        }
    })
}

/// The required vertices are the first of `stopgap`, so what a budget pays for is a valid part of it.
fn offer_stopgap(graph: &Graph, question: &Question, stopgap: &[u32], run: &mut Run) -> StopReason {
    let mut left = question.budget.map_or(usize::MAX, |budget| graph.affordable(budget));
    let is_paid = |&set: &u32| {
        left.checked_sub(graph.instance.cost(Set(set))).map(|rest| left = rest).is_some()
    };
    let mut answer: Vec<u32> = stopgap.iter().copied().filter(is_paid).collect();
    answer.sort_unstable();
    run.offer(Stage::Start, answer);
    run.meter.poll_now();
    StopReason::TimeLimit
}

/// Balls take long to build. A set that dominates at distance 1 is valid too, and comes at once.
fn offer_nearer_set(graph: &Graph, question: &Question, run: &mut Run) -> Result<(), Error> {
    if question.distance > 1
        && !question.skip_unreachable
        && question.extensions().next().is_none()
        && let nearer = (Question { distance: 1, ..question.clone() })
        && feasibility::check(graph, &nearer).is_ok()
        && let Some(Model { instance, .. }) =
            encoding::lower(graph, &nearer, Keep::OneOptimum, &mut run.meter)?
    {
        let cover = repair(&instance, &vec![false; instance.set_count()], &mut run.meter);
        run.offer(Stage::Greedy, flagged(&cover).collect());
    }
    Ok(())
}

impl Question {
    /// Like [`solve`], under this question.
    ///
    /// # Errors
    /// If [`check`](Self::check) fails, there is no solution, or the distance is too large for the graph.
    pub fn solve(&self, graph: &Graph, options: &Options) -> Result<Solution, Error> {
        self.solve_with_progress(graph, options, |_| {})
    }

    /// Like [`solve_with_progress`], under this question.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_with_progress(
        &self,
        graph: &Graph,
        options: &Options,
        mut on_progress: impl FnMut(&Progress),
    ) -> Result<Solution, Error> {
        Callbacks::scope(|callbacks| {
            self.answer(graph, options, &mut |progress| callbacks.call(|| on_progress(progress)))
        })
    }

    /// The elements that `vertex` dominates under this question, in ascending order.
    ///
    /// # Panics
    /// If the vertex is out of range. It may if [`check`](Self::check) fails.
    pub fn covered_by(&self, graph: &Graph, vertex: u32) -> Vec<u32> {
        encoding::covered_by(graph, self, vertex)
    }

    fn answer(
        &self,
        graph: &Graph,
        options: &Options,
        on_progress: &mut dyn FnMut(&Progress),
    ) -> Result<Solution, Error> {
        if options.starts.is_empty() { self.check_fields(graph) } else { self.check(graph) }?;
        if options.algorithm != Algorithm::Auto
            && let Some(name) = self.extensions().next()
        {
            return Err(Error::new(
                ErrorKind::Unsupported,
                message!("{} works only with {}", name, Setting::Algorithm.to("auto")),
            ));
        }
        feasibility::check(graph, self)?;
        let mut answer = CheckedAnswer::new(graph, self, on_progress);
        let mut run = answer::start(options, &mut answer);
        let reason = run.guard(|run| {
            // The model may lack vertices that a start relies on.
            answer::keep_valid_starts(graph, self, options, run);
            search(graph, self, options, run)
        });
        let end = run.finish();
        Ok(answer.into_solution(end, reason.unwrap_or(Ok(StopReason::Fault))?))
    }
}
