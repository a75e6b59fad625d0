//! The methods for pairs that are not stored, as far as they run a pipeline or a driver of their own, or state a prospect.

mod bounds;
mod columns;
mod descent;
mod median;
mod priced;
mod probe;
mod refutation;
mod rows;
mod whole_cover;

pub(super) use bounds::{CoverBound, CoverageBound};
pub(super) use columns::ColumnSearch;
pub(super) use descent::Descent;
pub(super) use median::MedianProver;
pub(super) use priced::PricedSearch;
pub(super) use refutation::{Bisection, Proof};
pub(super) use rows::RowGeneration;
pub(super) use whole_cover::WideWholeCover;
