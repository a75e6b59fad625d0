//! Reading. [`stream`] turns bytes into lines, [`table`] has rows of cells under their titles,
//! [`formats`] has a reader for each format, and [`parse`] runs them. A reader only parses: what
//! it gives is [`parsed::Parsed`], to which no radius and no question has been applied.
//!
//! May use: `model`, `cover`, `base`.

pub(crate) mod amounts;
mod attributes;
pub(crate) mod context;
pub(crate) mod formats;
pub(crate) mod kind;

pub(crate) mod parse;
pub(crate) mod parsed;
pub(crate) mod positions;
pub(crate) mod roles;
pub(crate) mod settings;
pub(crate) mod shapes;
pub(crate) mod stream;
pub(crate) mod table;
pub(crate) mod values;
