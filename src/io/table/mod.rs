//! The layer under every reader of tables. It splits a file into rows and cells, and gives each row
//! and column a [role](super::roles).
//!
//! 1. Evidence settles a role: a [title](titles), or what the cells hold ([`evidence`]).
//! 2. Two readings that give different problems are a refusal, which names the setting that
//!    decides. Where the bytes give no sign of a second reading, the plain one counts.
//! 3. What is left unused is named, in one warning for each file.

pub(crate) mod amounts;
pub(crate) mod axes;
pub(crate) mod body;
pub(crate) mod degrees;
pub(crate) mod evidence;
pub(crate) mod fields;
pub(crate) mod frame;
pub(crate) mod grid;
pub(crate) mod list_cell;
pub(crate) mod margins;
pub(crate) mod rows;
pub(crate) mod sample;
mod separator;
pub(crate) mod spelling;
pub(crate) mod titles;
