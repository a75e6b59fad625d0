//! A run inside a run: the whole pipeline on a set cover instance that a larger method has made.

use super::pipeline;
use crate::base::budget::{Budget, StopReason};
use crate::base::rng::Rng;
use crate::base::threads::Crew;
use crate::cover::{Instance, members, selection_of};
use crate::model::graph::Graph;
use crate::model::names::Names;
use crate::model::options::Options;
use crate::model::outcome::Progress;
use crate::model::question::Question;
use crate::portfolio::provers::first_elimination;
use crate::portfolio::run::Run;

#[derive(Clone)]
pub(crate) struct Solved {
    pub cover: Vec<bool>,
    pub cost: usize,
    pub bound: usize,
}

impl Solved {
    pub fn is_optimal(&self) -> bool {
        self.cost == self.bound
    }
}

/// Seeks a proof for up to `work`, from the selections in `starts`. A fault goes on as a panic.
pub(crate) fn solve(
    instance: &Instance,
    starts: &[&[bool]],
    work: u64,
    crew: Crew,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Solved {
    let (graph, question) = (Graph::new(instance.clone(), Names::Numbered), Question::default());
    let starts = starts.iter().map(|start| members(start).collect()).collect();
    let (options, mut ignore) =
        (Options { starts, seed: rng.bits(), ..Options::exact() }, |_: &Progress| {});
    let mut run = Run::new(&graph, &question, &options, &mut ignore);
    (run.budget, run.crew) = (budget.part(work), crew);
    pipeline::cover(instance, &options, &mut run);
    let (cost, bound) = (run.cost(), run.bound());
    let solution = run.finish(StopReason::Finished);
    assert_eq!(solution.fault, None);
    budget.spend(5000 + solution.work);
    budget.look();
    Solved { cover: selection_of(&solution.vertices, instance.set_count()), cost, bound }
}

/// The same for a component of a kernel, which is mostly narrow.
pub(crate) fn solve_part(
    instance: &Instance,
    start: &[bool],
    work: u64,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Solved {
    match first_elimination(instance, rng, budget) {
        Some(cover) => {
            Solved { cost: instance.cost_of(&cover), bound: instance.cost_of(&cover), cover }
        }
        None => solve(instance, &[start], work, Crew::ALONE, rng, budget),
    }
}
