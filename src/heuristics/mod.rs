//! The searches for small covers. None of them proves anything. Apart from [`hedom5`], which gives
//! the first answer, each is an [`engine::Engine`] that works in time slices.
//!
//! May use: `bounds`, `sat`, `symmetry`, `geometry`, `cover`, `base`.

pub(crate) mod belief;
pub(crate) mod core;
pub(crate) mod dive;
pub(crate) mod engine;
pub(crate) mod heat_bath;
pub(crate) mod hedom5;
pub(crate) mod independent;
pub(crate) mod median;
pub(crate) mod orbits;
pub(crate) mod pairs;
pub(crate) mod partial;
pub(crate) mod penalty;
pub(crate) mod regions;
pub(crate) mod slides;
pub(crate) mod tree;
pub(crate) mod weighting;
