//! The layer under every reader of tables: it splits a file into rows and cells.

pub(crate) mod fields;
pub(crate) mod rows;
pub(crate) mod sample;
pub(crate) mod separator;
pub(crate) mod spelling;
pub(crate) mod titles;
