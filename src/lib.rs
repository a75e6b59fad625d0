//! A fast anytime solver for minimum dominating set and hitting set.
//!
//! Build or read a [`Graph`], [`solve`] it, and get a set that is always valid, with a lower
//! bound that says how good it is.
//!
//! ```
//! use std::time::Duration;
//!
//! // A path on six vertices.
//! let graph = domset::Graph::from_edges(6, (0..5).map(|v| (v, v + 1)))?;
//! let mut options = domset::Options::default();
//! options.time_limit = Some(Duration::from_secs(10));
//!
//! let solution = domset::solve(&graph, &options);
//! assert_eq!(solution.vertices, [1, 4]);
//! assert!(solution.is_optimal());
//! assert_eq!(domset::verify(&graph, &solution.vertices), Ok(()));
//! # Ok::<(), domset::Error>(())
//! ```
//!
//! [`solve_with_progress`] reports each gain, and a [`Stop`] handle ends a run from another
//! thread. A graph may have costs and directions, and a [`Question`] adds constraints and variants.
//! The library never prints, reads the environment, installs a handler or exits.

#![warn(missing_docs)]

mod budget;
mod classify;
mod connected;
mod cost;
mod cover;
mod crew;
mod edges;
mod error;
mod exact;
mod format;
mod graph;
mod hedom5;
mod inner;
mod input;
mod memory;
mod names;
mod pipeline;
mod problem;
mod question;
mod reduce;
mod rng;
mod run;
mod sat;
mod search;
mod solve;
#[cfg(test)]
mod testing;
mod verify;

pub use budget::{Stop, StopReason};
pub use classify::{Class, Classification};
pub use cost::Cost;
pub use error::{Error, ErrorKind};
pub use format::{Answer, Column, Format, Reader, Reading, read_answer, write_answer};
pub use graph::Graph;
pub use question::Question;
pub use run::{Algorithm, KernelSize, Options, Progress, Solution, Stage, StageCost};
pub use solve::{solve, solve_with_progress};
pub use verify::{Violation, verify};
