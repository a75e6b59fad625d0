//! A graph and a question become a set cover instance.
//!
//! Set v is still vertex v, with its cost. It holds the targets that v dominates, and nothing if v is
//! forbidden. A required vertex holds just one element of its own, and what it dominates is left out.

mod reach;
mod thinning;

use reach::Reach;

use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::{Meter, Stop};
use crate::base::setting::{Argument, Setting};
use crate::cover::{Instance, NONE, Table, members, selection_of};
use crate::model::distances::MOST_PAIRS;
use crate::model::graph::Graph;
use crate::model::question::Question;
use crate::model::violation::Violation;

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
    let is_open_to_all =
        question.forbidden.is_empty() && !question.total && question.targets.is_none();
    if is_open_to_all && question.times == 1 && !question.is_partial() {
        return Ok(());
    }
    let surest = question.surest(graph);
    let Err(violation) = question.verify(graph, &surest) else { return Ok(()) };
    let name = |vertex| graph.named_set(vertex).without_quotes();
    let cause = match violation {
        Violation::OverBudget(cost) => {
            message!("the required sets cost {}, which is more than the budget", cost)
        }
        Violation::BelowShare(weight) => message!(
            "even all that is allowed covers only a weight of {} of {}; {} takes the share of what can be covered",
            weight,
            question.weigh(graph, &[])[1],
            Setting::SkipUnreachable
        ),
        Violation::Missing(vertex) | Violation::Forbidden(vertex) => {
            message!("vertex {} is both required and forbidden", name(vertex))
        }
        Violation::Undominated(vertex) => {
            message!("nothing that is allowed can dominate vertex {}", name(vertex))
        }
        Violation::Disconnected(one, other) => message!(
            "nothing that is allowed can connect vertex {} to vertex {}",
            name(one),
            name(other)
        ),
        _ => message!("even with all that is allowed, {}", violation.message(graph)),
    };
    let is_short = matches!(
        violation,
        Violation::Undominated(_) | Violation::NotHit(_) | Violation::CoveredTooRarely(_)
    );
    if is_short && !question.connected {
        let mut short: Vec<u32> =
            question.short(graph, &surest).into_iter().map(|(element, _)| element).collect();
        short.sort_unstable();
        short.dedup();
        let has_remedy = question.times == 1 && question.distance == 1 && !question.total;
        return Err(graph.no_solution(cause, &short, has_remedy.then_some(&surest)));
    }
    Err(Error::new(ErrorKind::NoSolution, message!("there is no solution: {}", cause)))
}

/// The instance of a question that has passed [`check`], without regard to connection. `None` if the
/// run ends first.
pub(crate) fn instance(
    graph: &Graph,
    question: &Question,
    keep: Keep,
    meter: &mut Meter,
) -> Result<Option<Instance>, Error> {
    let input = &graph.instance;
    let (connected, skip_unreachable) = (question.connected, question.skip_unreachable);
    if *question == (Question { connected, skip_unreachable, ..Question::default() })
        && graph.unreachable().is_empty()
    {
        return Ok(Some(input.clone()));
    }
    let is_required = selection_of(&question.required, input.set_count());
    let mut is_free = selection_of(&question.allowed(graph), input.set_count());
    let mut is_open = question.target_flags(graph);
    if skip_unreachable {
        is_open
            .iter_mut()
            .zip(question.counts(graph, &question.allowed(graph)))
            .for_each(|(is_open, count)| *is_open &= count > 0);
    }
    graph.unreachable().into_iter().for_each(|element| is_open[element as usize] = false);
    let mut reach = Reach::new(input, question);
    for vertex in members(&is_required) {
        is_free[vertex as usize] = false;
        reach.of(vertex, meter).iter().for_each(|&target| is_open[target as usize] = false);
        if !meter.spend(0) {
            return Ok(None);
        }
    }
    if question.distance > 1 {
        if !question.total {
            thinning::drop_targets(input, &mut is_open, meter);
        }
        if !question.total && keep == Keep::OneOptimum {
            thinning::drop_candidates(input, &mut is_free, meter);
            thinning::drop_all_but_a_centre(input, &mut is_free, &is_open, &mut reach, meter);
        }
    }
    restricted(graph, question, [&is_free, &is_required], &is_open, meter)
}

/// The sets that are free and those that are required, on the elements that are open, in their order.
pub(crate) fn restricted(
    graph: &Graph,
    question: &Question,
    [is_free, is_required]: [&[bool]; 2],
    is_open: &[bool],
    meter: &mut Meter,
) -> Result<Option<Instance>, Error> {
    let (input, mut reach) = (&graph.instance, Reach::new(&graph.instance, question));
    if question.distance > 1 {
        let candidates: Vec<u32> = members(is_free).collect();
        let (step, mut estimate) = (candidates.len().div_ceil(SAMPLES).max(1), 0);
        for &vertex in candidates.iter().skip(step / 2).step_by(step) {
            let reached =
                reach.of(vertex, meter).iter().filter(|&&target| is_open[target as usize]);
            estimate += reached.count() * step;
            check_entries(estimate / 2, question)?;
        }
    }
    let (mut number, mut count) = (vec![NONE; is_open.len()], 0);
    for target in members(is_open) {
        (number[target as usize], count) = (count, count + 1);
    }
    let mut table = Table::with_capacity(input.set_count(), 0);
    for (vertex, (&is_free, &is_required)) in (0..).zip(is_free.iter().zip(is_required)) {
        let reached = if is_free { reach.of(vertex, meter) } else { &[] };
        let numbers =
            reached.iter().map(|&target| number[target as usize]).filter(|&number| number != NONE);
        table.push_row(numbers.chain(is_required.then_some(count)));
        count += u32::from(is_required);
        check_entries(table.entries(), question)?;
        if !meter.spend(10) {
            return Ok(None);
        }
    }
    let Some(instance) = Instance::from_sets_in_time(table, count as usize, meter) else {
        return Ok(None);
    };
    Ok(Some(instance.priced_as(input, 0..input.set_count() as u32)))
}

pub(crate) fn covered_by(graph: &Graph, question: &Question, vertex: u32) -> Vec<u32> {
    let meter = &mut Meter::new(None, None, Stop::new());
    let mut reached = Reach::new(&graph.instance, question).of(vertex, meter).to_vec();
    if let Some(targets) = &question.targets {
        let is_target = selection_of(targets, graph.element_count());
        reached.retain(|&element| is_target[element as usize]);
    }
    reached.sort_unstable();
    reached
}

fn check_entries(entries: usize, Question { distance, .. }: &Question) -> Result<(), Error> {
    if entries > MOST_PAIRS && *distance > 1 {
        let cause = message!(
            "{} is too large for this graph: the limit is {} pairs of vertices \
             within that distance; lower it, or narrow the problem with {} or {}",
            Setting::Distance.to(Argument::number(distance)),
            MOST_PAIRS,
            Setting::Targets,
            Setting::Forbidden
        );
        return Err(Error::new(ErrorKind::TooLarge, cause));
    }
    Ok(())
}
