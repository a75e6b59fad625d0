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

mod base;
mod bounds;
mod cover;
mod exact;
mod heuristics;
mod io;
mod model;
mod portfolio;
mod reduce;
mod sat;
mod solve;
#[cfg(test)]
mod testing;

pub use base::budget::{Stop, StopReason};
pub use base::error::{Error, ErrorKind};
pub use io::formats::answer::{Answer, read_answer, write_answer};
pub use io::kind::{Column, Format, Reading};
pub use io::reader::Reader;
pub use io::roles::{ColumnRole, Roles, RowRole, TableColumn};
pub use model::cost::Cost;
pub use model::graph::Graph;
pub use model::options::{Algorithm, Options};
pub use model::outcome::{KernelSize, Progress, Solution, Stage, StageCost};
pub use model::question::Question;
pub use model::verify::{Violation, verify};
pub use solve::classify::{Class, Classification};
pub use solve::{solve, solve_with_progress};
