//! The table of provers. Each file below says when its exact method is worth trying, and what it expects.

mod bitset;
mod branching;
mod elimination;
mod lp;
mod oll;
mod vertex_cover;

pub(crate) use elimination::first_elimination;

use super::features::Features;
use super::policy::Prospect;
use crate::cover::Instance;
use crate::heuristics::engine::{SharedContext, TimeSlice};
use crate::model::outcome::Stage;

/// Up to this many sets a component is solved sooner than searched out, and these get much work.
const SMALL: usize = 400;

/// How a component stands.
#[derive(Clone, Copy)]
pub(super) struct Status<'a> {
    pub instance: &'a Instance,
    pub features: &'a Features,
    pub cost: usize,
    pub bound: usize,
    /// Only a proof counts.
    pub is_exact: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Outlook {
    pub prospect: Prospect,
    /// The work of its next step, if that cannot be split. It has to earn that in advance.
    pub work: u64,
}

/// A search for lower bounds. Its hooks are those of an [`Engine`](crate::heuristics::engine::Engine).
pub(super) trait Prover: Send {
    /// `None` if it has nothing to offer.
    fn outlook(&self, status: Status) -> Option<Outlook>;

    fn prepare(&mut self, _: &mut SharedContext) {}

    /// Returns a lower bound, given the best one so far. It may also splice an optimum in.
    fn advance(&mut self, slice: &mut TimeSlice, bound: usize) -> usize;

    /// Returns a lower bound that its copies have shown together.
    fn collect(&mut self, _: &mut SharedContext) -> usize {
        0
    }

    fn holds_shared_work(&self) -> bool {
        false
    }
}

pub(super) struct ProverEntry {
    pub stage: Stage,
    /// How many copies of it may work side by side, given the threads on its component.
    pub copies: fn(usize) -> usize,
    /// It must be cheap: what takes work waits for the first time slice.
    pub new: fn(&Instance, &Features) -> Box<dyn Prover>,
}

pub(super) const PROVERS: [ProverEntry; 6] = [
    ProverEntry {
        stage: Stage::Bound,
        copies: |_| 1,
        new: |instance, features| Box::new(lp::Bound::new(instance, features)),
    },
    ProverEntry {
        stage: Stage::Elimination,
        copies: |_| 1,
        new: |instance, _| Box::new(elimination::Elimination::new(instance)),
    },
    ProverEntry {
        stage: Stage::Branching,
        copies: |_| 1,
        new: |_, _| Box::new(branching::Branching::new()),
    },
    ProverEntry {
        stage: Stage::Cores,
        copies: |threads| (1 + threads / 4).min(4),
        new: |_, _| Box::<oll::OllProver>::default(),
    },
    ProverEntry {
        stage: Stage::Dense,
        copies: |threads| threads,
        new: |_, _| Box::<bitset::BitsetProver>::default(),
    },
    ProverEntry {
        stage: Stage::VertexCover,
        copies: |threads| threads,
        new: |instance, _| Box::new(vertex_cover::VertexCoverProver::new(instance)),
    },
];
