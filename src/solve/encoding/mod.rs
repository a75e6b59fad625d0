//! A graph and a question become a set cover instance.
//!
//! Set v is still vertex v, with its cost. It holds the targets that v dominates, and nothing if v is
//! forbidden. A required vertex holds just one element of its own, and what it dominates is left out.

mod reach;
mod thinning;

use reach::Reach;

use crate::base::budget::{Budget, Stop};
use crate::base::error::{Error, ErrorKind};
use crate::cover::{Instance, NONE, Table, members, selection_of};
use crate::model::graph::Graph;
use crate::model::question::Question;
use crate::model::verify::Violation;

/// The most pairs of a vertex and a target within its reach. Each takes about 40 bytes in the search.
const MOST_ENTRIES: usize = 200_000_000;
/// The vertices from which that number is estimated, so that a refusal comes soon.
const SAMPLES: usize = 200;

/// What the instance has to keep of the question.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    OneOptimum,
    AllOptima,
}

/// Fails unless a question that can be asked has a solution.
pub(crate) fn check(graph: &Graph, question: &Question) -> Result<(), Error> {
    // With all vertices, each dominates itself and each component is connected.
    if question.forbidden.is_empty() && !question.total {
        return Ok(());
    }
    let Err(violation) = question.verify(graph, &question.allowed(graph)) else { return Ok(()) };
    let name = |vertex| String::from_utf8_lossy(&graph.name(vertex)).into_owned();
    let cause = match violation {
        Violation::Missing(vertex) => {
            format!("vertex {} is both required and forbidden", name(vertex))
        }
        Violation::Undominated(vertex) => {
            format!("nothing that is allowed can dominate vertex {}", name(vertex))
        }
        Violation::Disconnected(one, other) => format!(
            "nothing that is allowed can connect vertex {} to vertex {}",
            name(one),
            name(other)
        ),
        _ => format!("even with all that is allowed, {}", violation.describe(graph)),
    };
    Err(Error::new(ErrorKind::NoSolution, format!("there is no solution: {cause}")))
}

/// The instance of a question that has passed [`check`], without regard to connection. `None` if the
/// budget ends first.
pub(crate) fn instance(
    graph: &Graph,
    question: &Question,
    keep: Keep,
    budget: &mut Budget,
) -> Result<Option<Instance>, Error> {
    let input = &graph.instance;
    if *question == (Question { connected: question.connected, ..Question::default() }) {
        return Ok(Some(input.clone()));
    }
    let is_required = selection_of(&question.required, input.set_count());
    let mut is_free = selection_of(&question.allowed(graph), input.set_count());
    let mut is_open = match &question.targets {
        Some(targets) => selection_of(targets, input.element_count()),
        None => vec![true; input.element_count()],
    };
    let mut reach = Reach::new(input, question);
    for vertex in members(&is_required) {
        is_free[vertex as usize] = false;
        reach.of(vertex, budget).iter().for_each(|&target| is_open[target as usize] = false);
        if !budget.spend(0) {
            return Ok(None);
        }
    }
    if question.distance > 1 {
        if !question.total {
            thinning::drop_targets(input, &mut is_open, budget);
        }
        if !question.total && keep == Keep::OneOptimum {
            thinning::drop_candidates(input, &mut is_free, budget);
            thinning::drop_all_but_a_centre(input, &mut is_free, &is_open, &mut reach, budget);
        }
        let candidates: Vec<u32> = members(&is_free).collect();
        let (step, mut estimate) = (candidates.len().div_ceil(SAMPLES).max(1), 0);
        for &vertex in candidates.iter().skip(step / 2).step_by(step) {
            let reached =
                reach.of(vertex, budget).iter().filter(|&&target| is_open[target as usize]);
            estimate += reached.count() * step;
            check_entries(estimate / 2, question)?;
        }
    }
    let (mut number, mut count) = (vec![NONE; is_open.len()], 0);
    for target in members(&is_open) {
        (number[target as usize], count) = (count, count + 1);
    }
    let mut table = Table::with_capacity(input.set_count(), 0);
    for (vertex, (&is_free, &is_required)) in (0..).zip(is_free.iter().zip(&is_required)) {
        let reached = if is_free { reach.of(vertex, budget) } else { &[] };
        let numbers =
            reached.iter().map(|&target| number[target as usize]).filter(|&number| number != NONE);
        table.push_row(numbers.chain(is_required.then_some(count)));
        count += u32::from(is_required);
        check_entries(table.entries(), question)?;
        if !budget.spend(10) {
            return Ok(None);
        }
    }
    let Some(instance) = Instance::from_sets_in_time(table, count as usize, budget) else {
        return Ok(None);
    };
    Ok(Some(instance.priced_as(input, 0..input.set_count() as u32)))
}

pub(crate) fn covered_by(graph: &Graph, question: &Question, vertex: u32) -> Vec<u32> {
    let budget = &mut Budget::new(None, None, Stop::new());
    let mut reached = Reach::new(&graph.instance, question).of(vertex, budget).to_vec();
    if let Some(targets) = &question.targets {
        let is_target = selection_of(targets, graph.element_count());
        reached.retain(|&element| is_target[element as usize]);
    }
    reached.sort_unstable();
    reached
}

fn check_entries(entries: usize, Question { distance, .. }: &Question) -> Result<(), Error> {
    if entries > MOST_ENTRIES && *distance > 1 {
        let cause = format!(
            "`distance({distance})` is too large for this graph: the limit is {MOST_ENTRIES} pairs of vertices \
             within that distance; lower it, or narrow the problem with `targets` or `forbidden`"
        );
        return Err(Error::new(ErrorKind::TooLarge, cause));
    }
    Ok(())
}
