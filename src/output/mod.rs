//! The writers: the answer, the table of who serves whom, the map, and charts. Names from the input stay
//! text in all of them.
//!
//! May use: `model`, `base`.

pub(crate) mod answer;
mod assignment;
pub(crate) mod chart;
mod map;
mod svg;
