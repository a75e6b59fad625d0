//! The one way in. The command, Python and Rust give their inputs to the [`builder`], which makes a
//! [`Problem`] of them in these [`steps`]:
//!
//! 1. The main input is parsed ([`reader`]), and becomes a graph that has names, and pairs or distances
//!    ([`assembly`]).
//! 2. The other inputs are looked up among those names ([`side_inputs`]).
//! 3. The [`existing`] sites join, and a table or a street [`network`] takes the place of the straight lines ([`travel`]).
//! 4. The threshold says which elements are out of reach.
//!
//! What depends on the threshold is no matter for a reader. So [`coordinates`] settles whether x and y are degrees, and
//! [`doubts`] refuses the readings that differ under it. The [`description`] says how the inputs were read.
//!
//! May use: `io`, `model`, `geometry`, `cover`, `base`.

use crate::base::diagnostic::{Diagnostic, DiagnosticKind, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::io::kind::Format;
use crate::io::roles::{Roles, UnusedCosts};
use crate::model::graph::Graph;
use crate::model::question::Question;
use crate::model::radius::{Radius, Threshold};

mod assembly;

pub(crate) mod builder;
mod coordinates;
mod description;
mod distances;
mod doubts;
mod existing;
mod network;
pub(crate) mod reader;

mod side_inputs;
mod steps;

pub(crate) mod travel;

#[cfg(feature = "python")]
pub(crate) use assembly::check_not_full;
use doubts::Doubt;

/// Among so many sets, a budget is no money if it is below what all cost, divided by the second.
const MANY_SETS: u64 = 10_000;
const NEXT_TO_NOTHING: u64 = 100;

/// A graph and a question, with the account of how they were read. A [`ProblemBuilder`](crate::ProblemBuilder)
/// makes one.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) graph: Graph,
    pub(crate) question: Question,
    format: Option<Format>,
    tables: Vec<(Input, Roles)>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// How many of those are about the inputs, and so hold under any threshold.
    lasting_diagnostics: usize,
    doubts: Vec<Doubt>,
    /// Whether its plane is in metres, so that a radius may have a unit.
    is_in_metres: bool,
    /// Whether the caller has said all that there is to say about the main input's columns.
    is_layout_given: bool,
    /// Whether an element that no set holds is no error.
    allows_gaps: bool,
    /// Along streets, whether the trips run from the places.
    is_towards_sites: bool,
}

impl Problem {
    fn of(graph: Graph) -> Self {
        Self {
            graph,
            question: Question::default(),
            format: None,
            tables: Vec::new(),
            diagnostics: Vec::new(),
            lasting_diagnostics: 0,
            doubts: Vec::new(),
            is_in_metres: false,
            is_layout_given: false,
            allows_gaps: false,
            is_towards_sites: false,
        }
    }

    /// The sets, the elements, and their pairs.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The graph alone.
    pub fn into_graph(self) -> Graph {
        self.graph
    }

    /// What is asked about the graph.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// That of the main input, if it is a file.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The roles of the rows and columns, for each input that is a table.
    pub fn tables(&self) -> &[(Input, Roles)] {
        &self.tables
    }

    /// The warnings about it.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The same problem under another radius. Nothing is read again.
    ///
    /// # Errors
    /// If the problem has no radius, and as [`ProblemBuilder::build`](crate::ProblemBuilder::build).
    pub fn with_radius(&self, radius: Radius) -> Result<Self, Error> {
        if self.graph.radius().is_none() {
            let cause = message!(
                "this problem was built without {}, so it has no distances",
                Setting::Radius
            );
            return Err(Error::unsupported(cause));
        }
        let mut problem = self.clone();
        problem.diagnostics.truncate(self.lasting_diagnostics);
        let mut problem = problem.linked(Some(Threshold::Radius(radius)))?;
        problem.check_reach()?;
        problem.diagnostics.extend(problem.gaps());
        Ok(problem)
    }

    fn linked(mut self, threshold: Option<Threshold>) -> Result<Self, Error> {
        self.lasting_diagnostics = self.diagnostics.len();
        if let Some(threshold) = threshold {
            self.graph.link(in_unit(threshold, self.is_in_metres))?;
        }
        self.doubts.iter().try_for_each(|doubt| doubt.check(&self.graph, &self.tables))?;
        Ok(self)
    }

    /// The veto of a budget beside a column of costs that is not used. One that would pay for next to nothing is no money.
    fn check_budget(&self) -> Result<(), Error> {
        let Some(budget) = self.question.budget.filter(|_| !self.graph.has_costs()) else {
            return Ok(());
        };
        let sets = self.graph.vertex_count() as u64;
        let may_be_money = |costs: &UnusedCosts| {
            let is_little =
                budget < (costs.mean.saturating_mul(sets) / NEXT_TO_NOTHING).min(sets).into();
            budget >= costs.least.into() && !(sets >= MANY_SETS && is_little)
        };
        for (input, roles) in
            self.tables.iter().filter(|(input, _)| matches!(input, Input::Main | Input::Sites))
        {
            if let Some(UnusedCosts { title, .. }) =
                roles.unused_costs.as_ref().filter(|own| may_be_money(own))
            {
                let cause = message!(
                    "the column {} has costs, so the budget of {} may be money or a count",
                    Name::quoted(title),
                    budget
                );
                return Err(Error::new(ErrorKind::Ambiguous, cause)
                    .offer([Setting::OwnCosts.alone()], "money, to be spent at those costs")
                    .offer([Setting::UnitCosts.alone()], "how many may be chosen")
                    .in_input(*input));
            }
        }
        Ok(())
    }

    pub(crate) fn check_reach(&self) -> Result<(), Error> {
        if self.allows_gaps { Ok(()) } else { self.graph.check_reach() }
    }

    /// Warnings about the elements that are left out.
    pub(crate) fn gaps(&self) -> Vec<Diagnostic> {
        let unheld = &self.graph.unreachable;
        let of_graph = unheld.first().map(|&first| {
            message!(
                "no set reaches {} of the elements, such as {}",
                unheld.len(),
                self.graph.named_element(first)
            )
        });
        of_graph
            .into_iter()
            .chain(self.question.left_out(&self.graph))
            .map(Diagnostic::ignored)
            .collect()
    }

    /// The warning for a search in which the weights play no part.
    pub(crate) fn idle_weights(&self) -> Option<Diagnostic> {
        let are_used = self.question.is_partial() || self.question.is_about_distances();
        (self.graph.weights.is_some() && !are_used).then(|| {
            let warning = message!(
                "the weights are not used, as all has to be covered; they count with {} or {}",
                Setting::Budget,
                Setting::Cover
            );
            Diagnostic { kind: DiagnosticKind::IdleWeights, ..Diagnostic::ignored(warning) }
        })
    }
}

fn in_unit(threshold: Threshold, is_in_metres: bool) -> Threshold {
    match threshold {
        Threshold::Radius(radius) if is_in_metres => Threshold::Radius(radius.in_metres()),
        _ => threshold,
    }
}
