//! The symmetry of a set cover: its automorphisms, and its quotients by groups of them.
//!
//! The sets and the elements of an instance are its *points*, the sets first. An *automorphism* permutes each kind, and
//! keeps incidence, costs and demands. In the instances of this floor a set may hold an element several times.
//!
//! May use: `cover`, `base`.

mod automorphisms;
mod group;
mod partition;
mod quotient;
mod subgroup;
#[cfg(test)]
mod tests;

pub(crate) use group::Group;
pub(crate) use quotient::Quotient;
