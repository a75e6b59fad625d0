//! The ways in: a question is checked, encoded as a set cover, and goes to the pipeline that
//! answers it.
//!
//! May use: `portfolio`, `heuristics`, `exact`, `bounds`, `reduce`, `output`, `model`, `cover`, `base`.

mod answer;
pub(crate) mod classify;
mod connected;
mod encoding;
pub(crate) mod enumerate;
mod multicover;
pub(crate) mod partial;
mod pipeline;
mod restricted;
mod sub_solve;

use crate::base::message::message;
use crate::base::meter::StopReason;
use crate::base::setting::Setting;

use crate::base::error::{Error, ErrorKind};
use crate::cover::{members, repair};
use crate::model::graph::Graph;

use crate::base::callback::Callbacks;
use crate::model::options::{Algorithm, Options};
use crate::model::outcome::{Progress, Solution, Stage};
use crate::model::question::Question;
use crate::portfolio::run::Run;
use answer::CheckedAnswer;
use encoding::Keep;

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

fn keep_valid_starts(graph: &Graph, question: &Question, options: &Options, run: &mut Run) {
    for start in options.starts.iter().filter(|start| question.verify(graph, start).is_ok()) {
        let mut start = start.clone();
        start.sort_unstable();
        run.keep(start);
    }
}

/// The required vertices are the first of `stopgap`, so what a budget pays for is a valid part of it.
fn offer_stopgap(graph: &Graph, question: &Question, stopgap: &[u32], run: &mut Run) -> StopReason {
    let mut left = question.budget.map_or(usize::MAX, |budget| graph.affordable(budget));
    let is_paid =
        |&set: &u32| left.checked_sub(graph.instance.cost(set)).map(|rest| left = rest).is_some();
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
        && let nearer = (Question { distance: 1, ..question.clone() })
        && encoding::check(graph, &nearer).is_ok()
        && let Some(instance) =
            encoding::instance(graph, &nearer, Keep::OneOptimum, &mut run.meter)?
    {
        let cover = repair(&instance, &vec![false; instance.set_count()], &mut run.meter);
        run.offer(Stage::Greedy, members(&cover).collect());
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
            && let Some(name) = self.extension()
        {
            return Err(Error::new(
                ErrorKind::Unsupported,
                message!("{} works only with {}", name, Setting::Algorithm.to("auto")),
            ));
        }
        let mut answer = CheckedAnswer::new(graph, self, on_progress);
        let mut run = answer::start(options, &mut answer);
        encoding::check(graph, self)?;
        let reason = run.guard(|run| -> Result<_, Error> {
            if let Some(stopgap) = &graph.stopgap {
                return Ok(offer_stopgap(graph, self, stopgap, run));
            }
            if self.is_partial() {
                return partial::solve(graph, self, options, run);
            }
            // The instance may lack vertices that a start relies on.
            keep_valid_starts(graph, self, options, run);
            if self.times > 1 {
                return multicover::solve(graph, self, options, run);
            }
            offer_nearer_set(graph, self, run)?;
            Ok(match encoding::instance(graph, self, Keep::OneOptimum, &mut run.meter)? {
                None => StopReason::Finished,
                Some(plain) if self.connected => {
                    connected::solve(&graph.instance, &plain, self, options, run)
                }
                Some(instance) => pipeline::cover(&instance, options, run),
            })
        });
        let end = run.finish();
        Ok(answer.into_solution(end, reason.unwrap_or(Ok(StopReason::Fault))?))
    }
}
