//! A graph and a question are lowered to a [`Model`], once. Every command and method reads that, and only the checker goes
//! back to the question.
//!
//! A model takes one of two forms for a search: a [`Stored`] set cover, or [`spaces`] whose balls are found on demand.
//! [`storage`] chooses between them.

mod connection;
mod independence;
mod spaces;
mod storage;
mod stored;
mod thinning;

pub(crate) use spaces::{Division, Need};
pub(crate) use stored::{Keep, Stored};

use super::cost::Cost;
use super::graph::Graph;
use super::options::Options;
use super::question::Question;
use crate::base::error::Error;
use crate::base::meter::Meter;
use crate::cover::connected::Role;
use crate::cover::partial::Limit;
use crate::cover::{Instance, flagged, selection_of};
use crate::geometry::{Crossovers, Incidence};

/// No sum of costs reaches this.
const AMPLE_BUDGET: usize = 1 << 60;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The cheapest selection that meets all demands.
    LeastCost,
    MostWeight {
        budget: Cost,
    },
    LeastCostFor {
        percent: Cost,
    },
    LeastRadius {
        budget: Cost,
    },
    LeastMean {
        budget: Cost,
    },
}

impl Goal {
    /// That of the sets which do not exist already.
    pub fn budget(self) -> Option<Cost> {
        match self {
            Self::MostWeight { budget }
            | Self::LeastRadius { budget }
            | Self::LeastMean { budget } => Some(budget),
            Self::LeastCost | Self::LeastCostFor { .. } => None,
        }
    }

    /// Whether it counts the weight that is covered.
    pub fn is_partial(self) -> bool {
        matches!(self, Self::MostWeight { .. } | Self::LeastCostFor { .. })
    }

    /// Whether an answer may leave out some weight that could be covered.
    fn may_miss(self) -> bool {
        self.is_partial() && self != Self::LeastCostFor { percent: 100.into() }
    }
}

pub(crate) struct Model<'a> {
    /// It has the names, the costs and the weights.
    pub graph: &'a Graph,
    pub incidence: Incidence,
    pub goal: Goal,
    /// How many chosen sets each element asks for. One that has fewer gets all of them.
    pub demands: Vec<u32>,
    pub roles: Vec<Role>,
    /// The required sets that exist already, ascending. They are in each selection of a search, and in no answer.
    pub existing: Vec<u32>,
    /// Whether an element may have fewer sets than it asks for. One that has none then does not count for a share.
    pub skips_unreachable: bool,
    /// The graph in which a selection has to be connected, if any.
    pub connection: Option<Instance>,
    /// Whether no chosen set may reach another, and whether a chosen one meets its own demand.
    pub is_independent: bool,
    pub exempts_chosen: bool,
    /// Under either of those, a valid selection if one is known.
    pub first: Option<Vec<u32>>,
    /// Whether the least mean distance is a second aim.
    pub has_second_aim: bool,
    pub crossovers: Crossovers,
}

impl Question {
    pub(crate) fn incidence(&self, graph: &Graph) -> Incidence {
        let reach =
            if self.open_radius().is_some() { f64::INFINITY } else { graph.reach(self.distance) };
        Incidence { is_total: self.total, ..graph.incidence(reach) }
    }

    /// The elements that `vertex` dominates under this question, in ascending order.
    ///
    /// # Panics
    /// If the vertex is out of range. It may if [`check`](Self::check) fails.
    pub fn covered_by(&self, graph: &Graph, vertex: u32) -> Vec<u32> {
        let is_target = self.target_flags(graph);
        let mut ball = self.incidence(graph).balls().of(vertex, &mut Meter::unlimited()).to_vec();
        ball.retain(|&element| is_target[element as usize]);
        ball.sort_unstable();
        ball
    }
}

impl<'a> Model<'a> {
    /// The question must have been checked. It may have no solution.
    pub fn new(graph: &'a Graph, question: &Question, options: &Options) -> Result<Self, Error> {
        let mut roles = vec![Role::Free; graph.vertex_count()];
        for &vertex in &question.forbidden {
            roles[vertex as usize] = Role::Forbidden;
        }
        for &vertex in question.required.iter().chain(&question.existing) {
            roles[vertex as usize] = Role::Required;
        }
        let goal = match (question.budget, question.cover) {
            (Some(budget), _) if question.least_radius => Goal::LeastRadius { budget },
            (Some(budget), _) if question.least_mean => Goal::LeastMean { budget },
            (Some(budget), _) => Goal::MostWeight { budget },
            (None, Some(percent)) => Goal::LeastCostFor { percent },
            (None, None) => Goal::LeastCost,
        };
        let demand = |(element, is_target)| if is_target { question.demand(element) } else { 0 };
        let mut existing = question.existing.clone();
        existing.sort_unstable();
        existing.dedup();
        let mut model = Self {
            graph,
            incidence: question.incidence(graph),
            goal,
            demands: (0..).zip(question.target_flags(graph)).map(demand).collect(),
            roles,
            existing,
            skips_unreachable: question.skip_unreachable,
            connection: None,
            is_independent: question.independent,
            exempts_chosen: question.exempt_chosen && question.largest_demand() > 1,
            first: None,
            has_second_aim: question.then_distance && !question.least_mean,
            crossovers: options.crossovers,
        };
        if question.connected {
            model.connection = model.all_pairs(&mut Meter::unlimited())?;
            model.forbid_strays();
        }
        Ok(model)
    }

    pub fn vertices(&self, counts: impl Fn(Role) -> bool) -> Vec<u32> {
        (0..self.roles.len() as u32).filter(|&own| counts(self.roles[own as usize])).collect()
    }

    pub fn required(&self) -> Vec<u32> {
        self.vertices(|role| role == Role::Required)
    }

    pub fn allowed(&self) -> Vec<u32> {
        self.vertices(|role| role != Role::Forbidden)
    }

    /// What the required sets cost, in whole units.
    pub fn paid(&self) -> usize {
        self.graph.units(&self.required())
    }

    /// The same for those that exist already.
    pub fn sunk(&self) -> usize {
        self.graph.units(&self.existing)
    }

    /// What the required sets add to the value of a search.
    pub fn settled(&self) -> usize {
        if self.goal.budget().is_some() { 0 } else { self.paid() }
    }

    /// What is left of a budget beside the required sets.
    pub fn left_of(&self, budget: Cost) -> usize {
        self.graph.affordable(budget).min(AMPLE_BUDGET) + self.sunk() - self.paid()
    }

    /// Whether a budget would pay for some free set beside this selection.
    pub fn is_left_over(&self, budget: Cost, selection: &[u32]) -> bool {
        let left = self.left_of(budget) + self.paid() - self.graph.units(selection);
        let is_chosen = selection_of(selection, self.roles.len());
        let free = self.vertices(|role| role == Role::Free);
        free.into_iter().any(|own| !is_chosen[own as usize] && self.graph.units(&[own]) <= left)
    }

    pub fn largest_demand(&self) -> u32 {
        self.demands.iter().copied().fold(1, u32::max)
    }

    /// Whether each element alone can cover itself as it asks.
    pub fn is_each_place_its_site(&self) -> bool {
        !self.graph.is_hypergraph()
            && !self.roles.contains(&Role::Forbidden)
            && !self.incidence.is_total
            && self.largest_demand() == 1
    }

    /// For each element, whether covering it serves the goal.
    fn wanted(&self) -> Vec<bool> {
        let has_worth = |element| !self.goal.is_partial() || self.graph.weight(element) > 0;
        (0..).zip(&self.demands).map(|(own, &demand)| demand > 0 && has_worth(own)).collect()
    }

    /// The weight that a share asks for, if so much can be covered at all.
    pub fn weight_for(&self, percent: Cost, reachable: usize) -> usize {
        let all = flagged(&self.wanted()).map(|element| self.graph.weight(element)).sum();
        percent.percent_of(if self.skips_unreachable { reachable } else { all })
    }

    /// The limit of a partial cover of elements with these weights, beside those that the required sets have `covered`.
    /// `None` if all have to be covered.
    pub fn limit(&self, weights: &[usize], covered: usize) -> Option<Limit> {
        match self.goal {
            Goal::MostWeight { budget } => Some(Limit::Cost(self.left_of(budget))),
            Goal::LeastCostFor { percent } if self.goal.may_miss() => {
                let open: usize = weights.iter().sum();
                let spare = covered + open - self.weight_for(percent, covered + open);
                let can_spare_one = weights.iter().any(|weight| (1..=spare).contains(weight));
                can_spare_one.then_some(Limit::Missed(spare.min(open)))
            }
            _ => None,
        }
    }

    /// If any selection is valid, this one is: the first, or else the required sets under a budget, or else all that are allowed.
    pub fn fallback(&self) -> Vec<u32> {
        if let Some(first) = &self.first {
            return first.clone();
        }
        if self.goal.budget().is_some() { self.required() } else { self.allowed() }
    }

    /// The selection of a caller's start, ascending: its vertices that are in range, and the existing ones.
    pub fn selection_of(&self, start: &[u32]) -> Vec<u32> {
        let mut is_chosen = selection_of(&self.existing, self.roles.len());
        for &vertex in start.iter().filter(|&&vertex| (vertex as usize) < self.roles.len()) {
            is_chosen[vertex as usize] = true;
        }
        flagged(&is_chosen).collect()
    }

    /// The answer that a selection stands for, ascending.
    pub fn answer(&self, mut selection: Vec<u32>) -> Vec<u32> {
        selection.sort_unstable();
        selection.retain(|vertex| self.existing.binary_search(vertex).is_err());
        selection
    }
}
