//! Whether a question has a solution. The checker decides that, on the one set that is valid if any is.

use super::encoding::without_strays;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::cover::{flagged, selection_of};
use crate::model::graph::Graph;
use crate::model::question::Question;
use crate::model::verify::Checker;
use crate::model::violation::Violation;

/// If any set is valid, this one is: the required vertices under a budget, and else all that are of use.
pub(super) fn fallback(graph: &Graph, question: &Question) -> Vec<u32> {
    match question.budget {
        Some(_) => flagged(&selection_of(&question.required, graph.vertex_count())).collect(),
        None => without_strays(graph, question).allowed(graph),
    }
}

/// Fails unless a question that can be asked has a solution.
pub(super) fn check(graph: &Graph, question: &Question) -> Result<(), Error> {
    let is_paid =
        question.budget.is_none_or(|budget| graph.cost(&fallback(graph, question)) <= budget);
    if question.least_radius && question.budget.is_some() && is_paid {
        // Whether the budget is enough for some radius is up to the search.
        return check(graph, &Question { budget: None, ..question.clone() });
    }
    // With all vertices, each dominates itself and each component is connected.
    let is_open_to_all =
        question.forbidden.is_empty() && !question.total && question.targets.is_none();
    if is_open_to_all && question.times == 1 && question.budget.or(question.cover).is_none() {
        return Ok(());
    }
    let Err(mut violation) = question.verify(graph, &fallback(graph, question)) else {
        return Ok(());
    };
    let allowed = question.allowed(graph);
    if question.connected {
        // The fallback may lack vertices that would dominate, but cannot be connected.
        violation = question.verify(graph, &allowed).err().unwrap_or(violation);
    }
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
        let mut short: Vec<u32> = Checker::new(graph, question)
            .short(&allowed)
            .iter()
            .map(|short| short.element)
            .collect();
        short.sort_unstable();
        short.dedup();
        let has_remedy = question.times == 1 && question.distance == 1 && !question.total;
        return Err(graph.no_solution(cause, &short, has_remedy.then_some(&allowed)));
    }
    Err(Error::new(ErrorKind::NoSolution, message!("there is no solution: {}", cause)))
}
