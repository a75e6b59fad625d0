//! The one way in. The command, Python and Rust give their inputs to the [`builder`], which makes a
//! [`Problem`] of them:
//!
//! 1. The main input is parsed ([`reader`]), and becomes a graph that has names but perhaps no pairs yet
//!    ([`assembly`]).
//! 2. The other inputs are looked up among those names ([`side_files`]).
//! 3. The [`existing`] sites join, and a table or a street [`network`] takes the place of the straight lines ([`travel`]).
//! 4. The threshold gives the pairs.
//!
//! Guessing from titles is never complete, so three nets stand behind it: the [`description`] says what was
//! understood, [`trips`] settles a doubt by computing, and [`signs`] looks at the finished problem.
//!
//! May use: `io`, `model`, `geometry`, `cover`, `base`.

use crate::base::diagnostic::{Diagnostic, DiagnosticKind, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::io::kind::Reading;
use crate::io::roles::Roles;
use crate::model::graph::Graph;

use crate::model::question::Question;
use crate::model::radius::{Radius, Threshold};

mod assembly;
mod asymmetry;
pub(crate) mod builder;
mod description;
mod existing;
mod network;
pub(crate) mod reader;
mod side_files;
mod side_inputs;
mod signs;
pub(crate) mod travel;
mod trips;

use asymmetry::Asymmetry;
use trips::Doubt;

/// A graph and a question, with the account of how they were read. A [`ProblemBuilder`](crate::ProblemBuilder)
/// makes one.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) graph: Graph,
    pub(crate) question: Question,
    reading: Option<Reading>,
    tables: Vec<(Input, Roles)>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// How many of those are about the inputs, and so hold under any threshold.
    lasting_diagnostics: usize,
    asymmetry: Option<Asymmetry>,
    doubt: Option<Doubt>,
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
            reading: None,
            tables: Vec::new(),
            diagnostics: Vec::new(),
            lasting_diagnostics: 0,
            asymmetry: None,
            doubt: None,
            is_layout_given: false,
            allows_gaps: false,
            is_towards_sites: false,
        }
    }

    /// The sets, the elements, and their pairs.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// What is asked about the graph.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// How the main input was read, if it is a file.
    pub fn reading(&self) -> Option<&Reading> {
        self.reading.as_ref()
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
            return Err(Error::new(ErrorKind::Unsupported, cause));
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
            if let Some(asymmetry) = &self.asymmetry {
                self.diagnostics.extend(asymmetry.check(threshold)?);
            }
            self.graph.link(threshold)?;
            if self.question.connected && !self.graph.has_pairs() {
                self.graph = self.graph.stored()?.into_owned();
            }
        }
        let other_reading = match self.reading {
            Some(_) => message!(
                "pass {}, and else {}",
                Setting::Format.to("set-element"),
                Setting::Format.to("edge-list")
            ),
            None => "give the table as a set cover".into(),
        };
        self.diagnostics
            .extend(self.doubt.and_then(|doubt| doubt.settle(&self.graph, other_reading)));
        let is_table = self.tables.iter().any(|(input, _)| *input == Input::Main);
        self.diagnostics.extend(signs::of(&self.graph, is_table));
        Ok(self)
    }

    pub(crate) fn check_reach(&self) -> Result<(), Error> {
        if self.allows_gaps { Ok(()) } else { self.graph.check_reach() }
    }

    /// Warnings about the elements that are left out.
    pub(crate) fn gaps(&self) -> Vec<Diagnostic> {
        let unheld = self.graph.unreachable();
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
        let are_used = self.question.is_partial() || self.question.then_distance;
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
