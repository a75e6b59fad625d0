//! What the check of an answer can find, and the words for it.

use std::fmt;

use super::cost::Cost;
use super::graph::Graph;
use crate::base::message::{Message, message};

/// Why a list of vertices is not a dominating (or hitting) set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// The graph has no such vertex.
    OutOfRange(u32),
    /// The vertex is listed twice.
    Repeated(u32),
    /// No listed vertex dominates this one.
    Undominated(u32),
    /// No vertex of this hyperedge, counted from 0, is listed.
    NotHit(u32),
    /// The vertex is listed, and forbidden.
    Forbidden(u32),
    /// The vertex is required, and not listed.
    Missing(u32),
    /// No path of listed vertices joins these two, although the graph does.
    Disconnected(u32, u32),
    /// Some listed vertices cover this element, but fewer than it needs.
    CoveredTooRarely(u32),
    /// The set costs this much, which is more than the budget.
    OverBudget(Cost),
    /// The set covers this weight, which is less than the share.
    BelowShare(Cost),
    /// The vertex is listed, and exists already.
    Existing(u32),
    /// The first of these listed vertices, or existing sites, dominates the second.
    NotIndependent(u32, u32),
}

impl Violation {
    /// The violation in the input's own vertex names.
    pub fn describe(&self, graph: &Graph) -> String {
        self.message(graph).to_string()
    }

    pub(crate) fn message(&self, graph: &Graph) -> Message {
        let element = |element: u32| match element as usize {
            index if index < graph.element_count() => {
                graph.named_element(element).without_quotes().into()
            }
            index => Message::from(index + 1),
        };
        match *self {
            Self::NotHit(missed) if graph.calls_edges_elements => {
                message!("element {} is not covered", element(missed))
            }
            Self::OutOfRange(vertex) => {
                message!("vertex {} is out of range", u64::from(vertex) + 1)
            }
            _ => self.words(|vertex| graph.named_set(vertex).without_quotes().into(), element),
        }
    }

    fn words(&self, name: impl Fn(u32) -> Message, element: impl Fn(u32) -> Message) -> Message {
        match *self {
            Self::OutOfRange(vertex) => message!("vertex {} is out of range", vertex),
            Self::Repeated(vertex) => message!("vertex {} is repeated", name(vertex)),
            Self::Undominated(vertex) => message!("vertex {} is not dominated", name(vertex)),
            Self::NotHit(edge) => message!("hyperedge {} is not hit", element(edge)),
            Self::CoveredTooRarely(short) => {
                message!("element {} is covered too few times", element(short))
            }
            Self::OverBudget(cost) => {
                message!("the set costs {}, which is more than the budget", cost)
            }
            Self::BelowShare(weight) => {
                message!("the set covers a weight of {}, which is less than the share", weight)
            }
            Self::Forbidden(vertex) => message!("vertex {} is forbidden", name(vertex)),
            Self::Existing(vertex) => {
                message!("site {} exists already, and is no part of an answer", name(vertex))
            }
            Self::Missing(vertex) => message!("vertex {} is required, but missing", name(vertex)),
            Self::NotIndependent(one, other) => {
                message!("the set is not independent: {} dominates {}", name(one), name(other))
            }
            Self::Disconnected(one, other) => message!(
                "the set is not connected: it has no path from {} to {}",
                name(one),
                name(other)
            ),
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.words(Message::from, Message::from).fmt(out)
    }
}

impl std::error::Error for Violation {}
