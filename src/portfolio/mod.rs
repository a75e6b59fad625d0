//! Who works next. One [`driver`] runs the [`methods`] that accept a component, by the shares of the [`policy`]. The
//! [`pipeline`] leads a set cover to it.
//!
//! May use: `heuristics`, `exact`, `bounds`, `reduce`, `model`, `geometry`, `cover`, `base`.

mod ablation;
pub(crate) mod best;
pub(crate) mod component;
pub(crate) mod driver;
mod features;
mod methods;
pub(crate) mod pipeline;
pub(crate) mod policy;
mod priced;
mod priors;
mod programmed;
mod provers;
mod queue;
pub(crate) mod run;
mod scheduler;
mod search;
pub(crate) mod sub_solve;
mod task;
mod wide;
