//! The ways in: a question is checked and lowered to a model, and a form of that goes to the portfolio.
//!
//! May use: `portfolio`, `heuristics`, `exact`, `bounds`, `reduce`, `output`, `io`, `model`, `geometry`, `cover`, `base`.

mod answer;
pub(crate) mod classify;
mod connected;
pub(crate) mod curve;
mod driving;
pub(crate) mod each;
pub(crate) mod enumerate;
pub(crate) mod export;
mod feasibility;
mod guess;
mod independent;
mod median;
mod partial;
mod restricted;
mod second_aim;
mod spread;
mod tiny;
mod trimming;
mod wide;

use std::time::Instant;

use crate::base::callback::Callbacks;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::meter::StopReason;
use crate::base::setting::Setting;
use crate::model::graph::Graph;
use crate::model::lowering::{Goal, Keep, Model};
use crate::model::options::{Algorithm, Options};
use crate::model::outcome::{Progress, Solution};
use crate::model::question::Question;
use crate::portfolio::pipeline;
use crate::portfolio::run::{Answers, Run};
use answer::CheckedAnswer;
use wide::FirstAnswer;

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

/// The starts of `options` are selections of the model.
fn search(model: &Model, options: &Options, run: &mut Run) -> Result<StopReason, Error> {
    if let Goal::LeastRadius { budget } = model.goal {
        wide::least_radius(model, budget, options, run);
        return Ok(StopReason::Stale);
    }
    if let Goal::LeastMean { budget } = model.goal {
        median::least_mean(model, budget, options, run);
        return Ok(StopReason::Stale);
    }
    let is_auto = options.algorithm == Algorithm::Auto;
    let many_pairs =
        model.many_pairs(&mut run.meter).filter(|_| is_auto && !model.needs_stored_pairs());
    if let Some(estimate) = many_pairs {
        let first = FirstAnswer::new(model, options, run);
        if !run.meter.poll_now() || !model.pays_to_store(estimate, options.exact, &mut run.meter) {
            first.improve(model, options, run);
            return Ok(StopReason::Stale);
        }
    }
    let Some(stored) = model.stored(Keep::OneOptimum, &mut run.meter)? else {
        if model.has_geometry() && many_pairs.is_none() && !model.needs_stored_pairs() {
            FirstAnswer::new(model, options, run);
        }
        return Ok(StopReason::Finished);
    };
    if let Some(limit) = stored.limit {
        partial::solve(model, &stored, limit, options, run);
        return Ok(StopReason::Stale);
    }
    if is_auto && tiny::solve(model, &stored.instance, run) {
        return Ok(StopReason::Finished);
    }
    Ok(match model.constrained_graph() {
        Some(graph) => connected::solve(&graph, &stored.instance, options, run),
        None => pipeline::cover(&stored.instance, options, run),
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

    fn answer(
        &self,
        graph: &Graph,
        options: &Options,
        on_progress: &mut dyn FnMut(&Progress),
    ) -> Result<Solution, Error> {
        if options.algorithm != Algorithm::Auto
            && let Some(name) = self.extensions().next()
        {
            return Err(Error::unsupported(message!(
                "{} works only with {}",
                name,
                Setting::Algorithm.to("auto")
            )));
        }
        let began = Instant::now();
        let model = &self.lower(graph, options)?;
        let starts = options.starts.iter().map(|start| model.selection_of(start));
        let starts = starts.chain(model.first.clone()).collect();
        let options = &Options { starts, ..options.since(began) };
        let mut answer = CheckedAnswer::new(model, self, on_progress);
        answer.target = options.target;
        for start in &options.starts {
            // An invalid start is left to the search, which repairs it.
            _ = answer.keep(start.clone());
        }
        let mut run = answer::start(&second_aim::first_options(model, options), &mut answer);
        let reason = run.guard(|run| search(model, options, run));
        let (mut record, mut meter) = run.finish();
        let reason = reason.unwrap_or(Ok(StopReason::Fault))?;
        answer.check_found(&record)?;
        let then_stop_reason = (model.has_second_aim && record.fault.is_none())
            .then(|| second_aim::improve(&mut answer, options, &mut record, &mut meter));
        Ok(Solution { then_stop_reason, ..answer.into_solution(record, &meter, reason) })
    }
}
