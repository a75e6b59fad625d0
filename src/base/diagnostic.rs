//! What is worth a word about an input, short of an error.

use std::fmt;

use super::message::{Message, Part};

/// One of the inputs of a problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The graph, the sets or the places.
    #[default]
    Main,
    /// Further vertices, without edges.
    Vertices,
    /// The candidates: a table of places, or a list of names.
    Sites,
    /// The costs of the vertices or sets.
    Costs,
    /// What the elements are worth.
    Weights,
    /// The names of what must be chosen.
    Required,
    /// The names of what must not.
    Forbidden,
    /// The names of the only elements that need to be covered.
    Targets,
    /// The sites that are there already: a table of places, or a list of names.
    Existing,
    /// The distance from each site to each place.
    Distances,
    /// The streets that lead from the sites to the places.
    Network,
    /// How many sets each element needs.
    Demands,
}

impl Input {
    /// All that stand beside the main one, in the order in which they are read.
    pub const FURTHER: &[Self] = &[
        Self::Vertices,
        Self::Costs,
        Self::Weights,
        Self::Demands,
        Self::Required,
        Self::Forbidden,
        Self::Sites,
        Self::Targets,
        Self::Existing,
        Self::Distances,
        Self::Network,
    ];

    /// The name that the command and Python know it by. The main input has none.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Main => None,
            Self::Vertices => Some("vertices"),
            Self::Sites => Some("sites"),
            Self::Costs => Some("costs"),
            Self::Weights => Some("weights"),
            Self::Demands => Some("demands"),
            Self::Required => Some("require"),
            Self::Forbidden => Some("forbid"),
            Self::Targets => Some("targets"),
            Self::Existing => Some("existing"),
            Self::Distances => Some("distances"),
            Self::Network => Some("network"),
        }
    }
}

/// Why there is a [`Diagnostic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// Something in the input plays no part in the problem.
    Ignored,

    /// The weights play no part in the search. A [summary](crate::Question::summarise) and a map still show them.
    IdleWeights,
    /// A documented rule has changed what the input says, as rounding and centroids do.
    Assumed,
    /// The input is odd, though it has only one reading.
    Suspicious,
}

/// A warning: its kind, its place and its words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Why there is one.
    pub kind: DiagnosticKind,
    /// The input that it is about.
    pub input: Input,
    /// Its words.
    pub message: Message,
}

impl Diagnostic {
    pub(crate) fn ignored(message: impl Into<Message>) -> Self {
        Self::new(DiagnosticKind::Ignored, message.into())
    }

    pub(crate) fn assumed(message: impl Into<Message>) -> Self {
        Self::new(DiagnosticKind::Assumed, message.into())
    }

    pub(crate) fn suspicious(message: impl Into<Message>) -> Self {
        Self::new(DiagnosticKind::Suspicious, message.into())
    }

    fn new(kind: DiagnosticKind, message: Message) -> Self {
        Self { kind, input: Input::Main, message }
    }

    /// The first line of the input that it names.
    pub fn line(&self) -> Option<u64> {
        self.message.parts().iter().find_map(|part| match part {
            Part::Line(line) => Some(*line),
            _ => None,
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(out)
    }
}
