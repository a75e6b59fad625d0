//! Reading. [`stream`] turns bytes into lines, [`table`] splits lines into cells and
//! gives rows and columns their roles, [`formats`] has a reader for each format, and [`reader`] is the
//! way in.
//!
//! May use: `model`, `cover`, `base`.

mod assembly;
mod context;
pub(crate) mod formats;
pub(crate) mod kind;
mod own_costs;
pub(crate) mod reader;

pub(crate) mod roles;
mod side_files;
pub(crate) mod stream;
pub(crate) mod table;
mod values;
