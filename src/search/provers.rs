//! The table of provers. Each file below says when its method is tried, and with which budget.

mod bound;
mod branching;
mod cores;
mod dense;
mod elimination;

pub(super) use elimination::first_elimination;

use super::turn::Prover;
use crate::cover::Instance;
use crate::run::Stage;

/// The share of the relaxation, and of attempts that are unlikely to finish.
const MINOR_SHARE: f64 = 0.04;
/// Up to this many sets a component is solved sooner than searched out, and these get much work.
const SMALL: usize = 400;

pub(super) struct Row {
    pub stage: Stage,
    /// It must be cheap: what takes work waits for the first turn.
    pub new: fn(&Instance) -> Box<dyn Prover>,
}

pub(super) const PROVERS: [Row; 5] = [
    Row { stage: Stage::Bound, new: |_| Box::new(bound::Bound::new()) },
    Row {
        stage: Stage::Elimination,
        new: |instance| Box::new(elimination::Elimination::new(instance)),
    },
    Row { stage: Stage::Branching, new: |_| Box::new(branching::Branching::new()) },
    Row { stage: Stage::Cores, new: |_| Box::<cores::CoreSearch>::default() },
    Row { stage: Stage::Dense, new: |_| Box::<dense::DenseSearch>::default() },
];
