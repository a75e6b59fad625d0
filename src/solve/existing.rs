//! Sites that exist already. The search takes them for required ones, with their cost added to the budget. They and that
//! cost are taken out of all that it tells.

use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::StopReason;
use crate::cover::{flagged, selection_of};
use crate::model::cost::Cost;
use crate::model::graph::Graph;
use crate::model::objective::{Measure, Objective};
use crate::model::options::Options;
use crate::model::outcome::{Progress, Solution};
use crate::model::question::Question;

pub(super) struct Existing {
    /// The question that the search gets. It has no existing sites.
    pub question: Question,
    sites: Vec<u32>,
    cost: Cost,
}

impl Existing {
    /// `None` if the question, which must have been checked, has no such sites.
    pub fn of(asked: &Question, graph: &Graph) -> Result<Option<Self>, Error> {
        if asked.existing.is_empty() {
            return Ok(None);
        }
        let is_existing = selection_of(&asked.existing, graph.vertex_count());
        let sites: Vec<u32> = flagged(&is_existing).collect();
        let is_new = |&site: &u32| !is_existing[site as usize];
        let required: Vec<u32> =
            flagged(&selection_of(&asked.required, graph.vertex_count())).filter(is_new).collect();
        if asked.budget.is_some_and(|budget| graph.cost(&required) > budget) {
            let cause = message!(
                "there is no solution: the required sets cost {}, which is more than the budget",
                graph.cost(&required)
            );
            return Err(Error::new(ErrorKind::NoSolution, cause));
        }
        let all_new: Vec<u32> = (0..graph.vertex_count() as u32).filter(is_new).collect();
        let raised = |budget| {
            graph.as_cost(graph.affordable(budget).min(graph.units(&all_new)) + graph.units(&sites))
        };
        let question = Question {
            existing: Vec::new(),
            required: [&required[..], &sites].concat(),
            forbidden: asked.forbidden.iter().copied().filter(is_new).collect(),
            budget: asked.budget.map(raised),
            ..asked.clone()
        };
        Ok(Some(Self { question, cost: graph.cost(&sites), sites }))
    }

    pub fn options(&self, options: &Options) -> Options {
        let start = |start: &Vec<u32>| [&self.new_sites(start)[..], &self.sites].concat();
        Options { starts: options.starts.iter().map(start).collect(), ..options.clone() }
    }

    pub fn new_sites(&self, vertices: &[u32]) -> Vec<u32> {
        vertices.iter().copied().filter(|site| self.sites.binary_search(site).is_err()).collect()
    }

    pub fn new_cost(&self, cost: Cost) -> Cost {
        cost.saturating_sub(self.cost)
    }

    fn objective(&self, objective: Objective) -> Objective {
        match objective.measure {
            Measure::Size | Measure::Cost => Objective {
                value: self.new_cost(objective.value),
                bound: self.new_cost(objective.bound),
                ..objective
            },
            _ => objective,
        }
    }

    pub fn tell(&self, progress: &Progress, on_progress: &mut dyn FnMut(&Progress)) {
        on_progress(&Progress {
            size: progress.size.saturating_sub(self.sites.len()),
            lower_bound: progress.lower_bound.saturating_sub(self.sites.len()),
            cost: self.new_cost(progress.cost),
            cost_bound: self.new_cost(progress.cost_bound),
            objective: self.objective(progress.objective),
            vertices: &|| self.new_sites(&progress.vertices()),
            ..*progress
        });
    }

    pub fn solution(&self, solution: Solution) -> Solution {
        let objective = self.objective(solution.objective);
        let is_proved = objective.is_optimal() && solution.fault.is_none();
        Solution {
            vertices: self.new_sites(&solution.vertices),
            lower_bound: solution.lower_bound.saturating_sub(self.sites.len()),
            cost: self.new_cost(solution.cost),
            cost_bound: self.new_cost(solution.cost_bound),
            stop_reason: if is_proved { StopReason::Optimal } else { solution.stop_reason },
            objective,
            ..solution
        }
    }
}
