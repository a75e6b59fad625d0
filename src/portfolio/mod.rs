//! Who works next on a kernel: the features of a component, the scheduler, the tables of engines and
//! provers, and the tasks that go to other threads.
//!
//! May use: `heuristics`, `exact`, `bounds`, `reduce`, `model`, `cover`, `base`.

mod component;
mod engines;
pub(crate) mod features;
pub(crate) mod policy;
pub(crate) mod provers;
mod queue;
pub(crate) mod run;
mod scheduler;
pub(crate) mod search;
mod task;
