//! Proofs for one component: exact methods and lower bounds.

pub(crate) mod branching;
mod cliques;
mod cores;
mod counters;
mod dense;
pub(crate) mod elimination;
mod matching;
mod order;
mod packing;
mod relaxation;

pub(crate) use cores::Cores;
pub(crate) use dense::Dense;
pub(crate) use packing::Packing;
pub(crate) use relaxation::Relaxation;

#[cfg(test)]
mod tests;
