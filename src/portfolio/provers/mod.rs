//! The provers. Each file below says when its method is worth trying, and what it expects.

pub(super) mod bitset;
pub(super) mod branching;
pub(super) mod elimination;
pub(super) mod lagrangian;
pub(super) mod lp;
pub(super) mod oll;
pub(super) mod plain_cover;
pub(super) mod separators;
pub(super) mod simplex;
pub(super) mod vertex_cover;

use super::features::Features;
use super::policy::Prospect;
use crate::cover::{Incumbent, Instance};
use crate::heuristics::engine::{SharedContext, TimeSlice};

/// Up to this many sets a component is solved sooner than searched out, and these get much work.
const SMALL: usize = 400;

/// How a component stands.
pub(super) struct Status<'a, B = Incumbent> {
    pub instance: &'a Instance,
    pub features: &'a Features,
    pub best: &'a B,
    pub cost: usize,
    pub bound: usize,
    /// Only a proof counts.
    pub is_exact: bool,
    /// The engines have long been without a gain.
    pub has_stalled: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Outlook {
    pub prospect: Prospect,
    /// The work of its next step, if that cannot be split. It has to earn that in advance.
    pub work: u64,
}

/// A search for lower bounds. Its hooks are those of an [`Engine`](crate::heuristics::engine::Engine).
pub(super) trait Prover<B = Incumbent>: Send {
    /// `None` if it has nothing to offer.
    fn outlook(&self, status: Status<B>) -> Option<Outlook>;

    fn prepare(&mut self, _: &mut SharedContext) {}

    /// Returns a lower bound, given the best one so far. It may also improve the incumbent.
    fn advance(&mut self, slice: &mut TimeSlice<B>, bound: usize) -> usize;

    /// Returns a lower bound that its copies have shown together.
    fn collect(&mut self, _: &mut SharedContext) -> usize {
        0
    }

    fn holds_shared_work(&self) -> bool {
        false
    }
}
