//! Weighting search in all its forms. Each holds a selection that is cheaper than the incumbent and
//! swaps sets to cover everything again. Elements that stay uncovered grow heavier, which lifts the
//! search out of local optima.

pub(crate) mod epochs;
pub(crate) mod flips;
pub(crate) mod overlaps;
pub(crate) mod polish;
pub(crate) mod ratios;
pub(crate) mod scores;
pub(crate) mod swaps;
pub(crate) mod tabu;
