//! The ways in: a question is checked, lowered to a model, and handed to the portfolio.
//!
//! May use: `portfolio`, `heuristics`, `exact`, `bounds`, `reduce`, `output`, `io`, `model`, `geometry`, `cover`, `base`.

mod answer;
mod centres;
pub(crate) mod classify;
mod connected;
pub(crate) mod curve;
pub(crate) mod each;
mod encoding;
pub(crate) mod enumerate;
mod existing;
mod export;
mod feasibility;
mod median;
mod partial;
mod restricted;
mod tiny;
mod wide;

use std::borrow::Cow;

use crate::base::callback::Callbacks;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::meter::StopReason;
use crate::base::setting::Setting;
use crate::model::graph::Graph;
use crate::model::options::{Algorithm, Options};
use crate::model::outcome::{Progress, Solution};
use crate::model::question::Question;
use crate::portfolio::pipeline;
use crate::portfolio::run::Run;
use answer::CheckedAnswer;
use encoding::{Goal, Keep};
use existing::Existing;

/// Finds a small dominating set (or hitting set) of `graph`, or a cheap one if it has costs.
///
/// The set is always valid, however early a limit or a stop request comes. Where a radius gives a baseline more pairs
/// than can be stored, the default algorithm takes its place.
pub fn solve(graph: &Graph, options: &Options) -> Solution {
    solve_with_progress(graph, options, |_| {})
}

/// Like [`solve`], and calls `on_progress` on the same thread as the run goes on.
pub fn solve_with_progress(
    graph: &Graph,
    options: &Options,
    mut on_progress: impl FnMut(&Progress),
) -> Solution {
    let mut answer = |options: &Options| {
        Question::default().solve_with_progress(graph, options, &mut on_progress)
    };
    let solution =
        answer(options).or_else(|_| answer(&options.clone().with_algorithm(Algorithm::Auto)));
    solution.expect("the plain question can always be answered")
}

fn search(
    graph: &Graph,
    question: &Question,
    options: &Options,
    run: &mut Run,
) -> Result<StopReason, Error> {
    if question.least_radius {
        return Ok(centres::solve(graph, question, options, run));
    }
    let has_balls = !graph.has_pairs() || question.distance > 1;
    let estimate = encoding::estimate_pairs(graph, question, None, &mut run.meter);
    let has_many_pairs = options.algorithm == Algorithm::Auto && estimate.is_many();
    if has_many_pairs {
        let start = wide::Start::new(graph, question, options, run);
        if !run.meter.poll_now() || wide::suits(graph, question, estimate, options, run) {
            return Ok(start.search(graph, question, options, run));
        }
    }
    let question = encoding::without_strays(graph, question);
    let Some(model) = encoding::lower(graph, &question, Keep::OneOptimum, &mut run.meter)? else {
        if has_balls && !has_many_pairs {
            wide::Start::new(graph, &question, options, run);
        }
        return Ok(StopReason::Finished);
    };
    let may_be_tiny = options.algorithm == Algorithm::Auto && matches!(model.goal, Goal::LeastCost);
    if may_be_tiny && tiny::solve(graph, &question, &model, run) {
        return Ok(StopReason::Finished);
    }
    Ok(match (model.goal, &model.connection) {
        (Goal::LeastCost, None) => pipeline::cover(&model.instance, options, run),
        (Goal::LeastCost, Some(graph)) => connected::solve(graph, &model, options, run),
        (Goal::MostWeight { .. } | Goal::LeastCostFor { .. }, _) => {
            partial::solve(&model, options, run)
        }
    })
}

impl Question {
    /// Like [`solve`], under this question.
    ///
    /// # Errors
    /// If [`check`](Self::check) fails, there is no solution, or what is asked needs more pairs than can be stored.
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
        self.check(graph)?;
        if let Some(existing) = Existing::of(self, graph)? {
            let tell = &mut |progress: &Progress| existing.tell(progress, on_progress);
            let solution = existing.question.answer(graph, &existing.options(options), tell)?;
            return Ok(existing.solution(solution));
        }
        let graph = &*if self.connected { graph.stored()? } else { Cow::Borrowed(graph) };
        if options.algorithm != Algorithm::Auto
            && let Some(name) = self.extensions().next()
        {
            return Err(Error::unsupported(message!(
                "{} works only with {}",
                name,
                Setting::Algorithm.to("auto")
            )));
        }
        feasibility::check(graph, self)?;
        let mut answer = CheckedAnswer::new(graph, self, on_progress);
        let first = &Self { then_distance: false, ..self.clone() };
        let mut run = answer::start(&median::first_options(self, options), &mut answer);
        let reason = run.guard(|run| {
            // The model may lack vertices that a start relies on.
            answer::keep_valid_starts(graph, self, options, run);
            search(graph, first, options, run)
        });
        let (mut record, mut meter) = run.finish();
        let reason = reason.unwrap_or(Ok(StopReason::Fault))?;
        answer.check_found(&record)?;
        if self.then_distance && record.fault.is_none() {
            median::improve(&mut answer, options, &mut record, &mut meter);
        }
        Ok(answer.into_solution((record, meter), reason))
    }
}
