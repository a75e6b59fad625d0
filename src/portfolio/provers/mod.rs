//! The table of provers. Each file below says when its method is tried, and with which budget.

mod bitset;
mod branching;
mod elimination;
mod lp;
mod oll;

pub(crate) use elimination::first_elimination;

use crate::cover::Instance;
use crate::heuristics::engine::Prover;
use crate::model::outcome::Stage;

/// The share of the relaxation, and of attempts that are unlikely to finish.
const MINOR_SHARE: f64 = 0.04;
/// Up to this many sets a component is solved sooner than searched out, and these get much work.
const SMALL: usize = 400;

pub(crate) struct Row {
    pub stage: Stage,
    /// How many copies of it may work side by side, given the threads on its component.
    pub copies: fn(usize) -> usize,
    /// It must be cheap: what takes work waits for the first turn.
    pub new: fn(&Instance) -> Box<dyn Prover>,
}

pub(crate) const PROVERS: [Row; 5] = [
    Row { stage: Stage::Bound, copies: |_| 1, new: |_| Box::new(lp::Bound::new()) },
    Row {
        stage: Stage::Elimination,
        copies: |_| 1,
        new: |instance| Box::new(elimination::Elimination::new(instance)),
    },
    Row { stage: Stage::Branching, copies: |_| 1, new: |_| Box::new(branching::Branching::new()) },
    Row {
        stage: Stage::Cores,
        copies: |threads| (1 + threads / 4).min(4),
        new: |_| Box::<oll::CoreSearch>::default(),
    },
    Row {
        stage: Stage::Dense,
        copies: |threads| threads,
        new: |_| Box::<bitset::DenseSearch>::default(),
    },
];
