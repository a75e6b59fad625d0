//! Whether a question has a solution. The checker decides that, on the one set that is valid if any is. Only
//! independence has no such set, and may need a search.

use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::model::check::Checker;
use crate::model::graph::Graph;
use crate::model::lowering::Model;
use crate::model::options::Options;
use crate::model::question::Question;
use crate::model::violation::Violation;

impl Question {
    /// Every command starts here. Fails unless the question can be asked, and has a solution.
    pub(crate) fn lower<'a>(
        &self,
        graph: &'a Graph,
        options: &Options,
    ) -> Result<Model<'a>, Error> {
        let mut model = self.lower_without_search(graph, options)?;
        if model.needs_stored_pairs() {
            let first = model.self_serving_selection();
            let is_valid = self.verify(graph, &model.answer(first.clone())).is_ok();
            model.first = is_valid.then_some(first);
        }
        if model.is_independent && model.first.is_none() {
            model.first = Some(super::independent::find_any(&model, options)?);
        }
        Ok(model)
    }

    /// The same, but an independent model may have no solution.
    pub(crate) fn lower_without_search<'a>(
        &self,
        graph: &'a Graph,
        options: &Options,
    ) -> Result<Model<'a>, Error> {
        self.check(graph)?;
        let model = Model::new(graph, self, options)?;
        if self.independent {
            let dependent = self.clone().with_independent(false);
            dependent.check_solution(graph, || model.answer(model.allowed()))?;
            self.check_required(graph, &model.answer(model.required()))?;
        } else {
            self.check_solution(graph, || model.answer(model.fallback()))?;
        }
        if self.open_radius().is_some() {
            // Whether the budget is enough for some radius is up to the search.
            let unlimited = Self { budget: None, ..self.clone() };
            unlimited.check_solution(graph, || model.answer(model.allowed()))?;
        }
        Ok(model)
    }

    fn check_required(&self, graph: &Graph, required: &[u32]) -> Result<(), Error> {
        let Err(Violation::NotIndependent(one, other)) =
            Checker::new(graph, self).check_independent(required)
        else {
            return Ok(());
        };
        let [one, other] = [one, other].map(|vertex| graph.named_set(vertex).without_quotes());
        let cause = message!(
            "there is no solution: {} dominates {}, and both are required or exist",
            one,
            other
        );
        Err(Error::new(ErrorKind::NoSolution, cause))
    }

    /// `fallback` gives the set that is valid if any is.
    fn check_solution(
        &self,
        graph: &Graph,
        fallback: impl FnOnce() -> Vec<u32>,
    ) -> Result<(), Error> {
        // With all vertices, each dominates itself and each component is connected.
        let is_open_to_all = self.forbidden.is_empty() && !self.total && self.targets.is_none();
        if is_open_to_all
            && (self.times == 1 && self.demands.is_none() || self.exempt_chosen)
            && self.budget.or(self.cover).is_none()
        {
            return Ok(());
        }
        let checker = Checker::new(graph, self);
        // All that is allowed covers what can be covered, and a budget asks for nothing, which needs no search to tell.
        let needs_search = self.connected || !self.skip_unreachable && self.budget.is_none();
        let fallback = fallback();
        let verdict = if needs_search {
            checker.verify(&fallback)
        } else {
            checker.check_lists(&fallback).map(drop)
        };
        let Err(mut violation) = verdict else { return Ok(()) };
        let allowed = checker.allowed();
        if self.connected {
            // The fallback may lack vertices that would dominate, but cannot be connected.
            violation = self.verify(graph, &allowed).err().unwrap_or(violation);
        }
        let is_short = matches!(
            violation,
            Violation::Undominated(_) | Violation::NotHit(_) | Violation::CoveredTooRarely(_)
        );
        let name = |vertex| graph.named_set(vertex).without_quotes();
        let cause = match violation {
            Violation::OverBudget(cost) => {
                message!("the required sets cost {}, which is more than the budget", cost)
            }
            Violation::BelowShare(weight) => message!(
                "even all that is allowed covers only a weight of {} of {}; {} takes the share of what can be covered",
                weight,
                self.weigh(graph, &[])[1],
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
        if !is_short || self.connected {
            return Err(Error::new(
                ErrorKind::NoSolution,
                message!("there is no solution: {}", cause),
            ));
        }
        let short: Vec<u32> = checker.short(&allowed).iter().map(|own| own.element).collect();
        let has_remedy = self.largest_demand() == 1 && self.distance == 1 && !self.total;
        Err(graph.no_solution(cause, &short, has_remedy.then_some(&self.open_sites(&allowed))))
    }
}
