//! The writers: the answer, the tables of who serves whom, the map, charts, and models for other solvers. Names from the
//! input stay text in all of them.
//!
//! May use: `io`, `model`, `cover`, `base`.

pub(crate) mod answer;
pub(crate) mod chart;
mod map;
pub(crate) mod program;
mod service;
mod svg;
pub(crate) mod table;

use std::borrow::Cow;

/// A name as text. One that is not UTF-8 is taken as Windows-1252.
fn as_text(name: &[u8]) -> Cow<'_, str> {
    str::from_utf8(name).map_or_else(
        |_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(name).0,
        Cow::Borrowed,
    )
}
