//! Edge lists.

pub(crate) mod counts;
pub(crate) mod edges;
pub(crate) mod ends;
pub(crate) mod header;
pub(crate) mod layout;
