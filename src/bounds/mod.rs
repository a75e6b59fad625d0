//! Lower bounds that need no search: packings from a matching and cliques, the linear relaxation, and the lines
//! of a Lagrangian one.
//!
//! May use: `geometry`, `cover`, `base`.

pub(crate) mod certificate;
pub(crate) mod cliques;
pub(crate) mod coverage;
mod iterate;
pub(crate) mod lagrangian;
pub(crate) mod lp;
mod matching;
pub(crate) mod median;
pub(crate) mod packing;
pub(crate) mod pricing;
mod row_sums;
pub(crate) mod simplex;
pub(crate) mod wide;
