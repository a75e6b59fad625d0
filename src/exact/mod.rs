//! The exact methods. Each finds an optimum of one component, or shows that there is no cheaper cover.
//!
//! May use: `bounds`, `reduce`, `sat`, `geometry`, `cover`, `base`.

mod bits;
mod bitset;
pub(crate) mod branch_and_bound;
pub(crate) mod branching;
mod disjoint;
pub(crate) mod elimination;
pub(crate) mod median;
mod oll;
mod order;
mod pseudocosts;
pub(crate) mod separators;
pub(crate) mod tiny;
mod totalizer;
pub(crate) mod vertex_cover;

pub(crate) use bitset::BitsetSearch;
pub(crate) use oll::Oll;

#[cfg(test)]
mod tests;
