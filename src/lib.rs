//! A fast anytime solver for minimum dominating set and hitting set.
//!
//! Build a [`Graph`] or read one with a [`ProblemBuilder`], [`solve`] it, and get a set that is always valid, with a lower
//! bound that says how good it is. A set cover is a [`Graph`] too, whose vertices are the sets:
//!
//! ```
//! use std::time::Duration;
//!
//! use domset::{Graph, Options};
//!
//! let mut depots = Graph::from_named_sets([
//!     ("north", vec!["Ash", "Birch", "Cedar"]),
//!     ("east", vec!["Ash"]),
//!     ("west", vec!["Birch", "Cedar"]),
//! ])?;
//! depots.set_float_costs([9.5, 2.0, 3.25])?;
//!
//! let solution = domset::solve(&depots, &Options::default().with_time_limit(Duration::from_secs(10)));
//! assert_eq!(solution.vertices, ["east", "west"].map(|name| depots.find(name).unwrap()));
//! assert!(solution.is_optimal() && solution.cost.to_f64() == 5.25);
//!
//! // A path on six vertices.
//! let path = Graph::from_edges(6, (0..5).map(|v| (v, v + 1)))?;
//! assert_eq!(domset::solve(&path, &Options::default()).vertices, [1, 4]);
//! # Ok::<(), domset::Error>(())
//! ```
//!
//! [`solve_with_progress`] reports each gain, and a [`Stop`] handle ends a run from another
//! thread. A graph may have costs and directions, and a [`Question`] adds constraints and variants.
//! The library never prints, reads the environment, installs a handler or exits. With
//! `default-features = false`, nothing of the command line is compiled.

#![warn(missing_docs)]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("domset needs a 64-bit target, as it keeps sums of costs and weights in a usize");

mod base;
mod bounds;
mod cover;
mod exact;
mod geometry;
mod heuristics;
mod io;
mod model;
mod output;
mod portfolio;
mod problem;
#[cfg(feature = "python")]
mod python;
mod reduce;
mod sat;
mod solve;
mod symmetry;
#[cfg(test)]
mod testing;

// The extension module holds the command line, which finds itself and the library under these names.
#[cfg(feature = "python")]
extern crate self as domset;
#[cfg(feature = "python")]
use python::cli;

pub use base::diagnostic::{Diagnostic, DiagnosticKind, Input};
pub use base::error::{Choice, Error, ErrorKind};
pub use base::message::{Message, Name, Part};
pub use base::meter::{Stop, StopReason};
pub use base::setting::{Advice, Argument, Setting};
pub use base::words::looks_like_a_formula;
pub use io::formats::answer::{Answer, read_answer, read_names};
pub use io::kind::{Column, Coordinates, Format};

pub use io::roles::{ColumnRole, Roles, RowRole, TableColumn};
pub use model::assignment::Assignment;
pub use model::check::verify;
pub use model::cost::Cost;
pub use model::graph::Graph;
pub use model::objective::{Measure, Objective};
pub use model::options::{Algorithm, Options};
pub use model::outcome::{Coverage, KernelSize, Progress, Solution, Stage, StageCost};
pub use model::places::Places;
pub use model::question::Question;
pub use model::radius::Radius;
pub use model::summary::SiteSummary;
pub use model::violation::Violation;
pub use output::answer::{write_answer, write_names};
pub use output::chart::draw_chart;
pub use output::program::Program;
pub use output::table::TableFormat;
pub use problem::Problem;
pub use problem::builder::ProblemBuilder;
pub use problem::reader::Reader;
pub use solve::classify::{Class, Classification};
pub use solve::curve::{Curve, CurvePoint, CurveProgress};
pub use solve::each::GraphRow;
pub use solve::enumerate::Enumeration;
pub use solve::{solve, solve_with_progress};
