//! What a planner takes from an answer: the table of who serves whom, the map, and charts. Names from the
//! input stay text in all of them.

mod assignment;
pub(crate) mod chart;
mod map;
mod svg;
