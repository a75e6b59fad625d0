//! A DataFrame is taken apart by the package, but its columns get their roles by the rules for a file.

use pyo3::prelude::*;

use crate::io::roles::{ColumnRole, Roles};

/// What has become of its columns.
#[derive(FromPyObject)]
pub struct Frame {
    titles: Vec<String>,
    /// Each as [`ColumnRole::name`] has it.
    roles: Vec<String>,
    pair: Option<[usize; 2]>,
    are_rows_sets: bool,
}

impl From<Frame> for Roles {
    fn from(Frame { titles, roles: names, pair, are_rows_sets }: Frame) -> Self {
        use ColumnRole::{
            Coordinate, Cost, Elements, Ends, Entries, Names, Sets, Unused, Value, Weight,
        };
        let known = [Coordinate, Cost, Elements, Ends, Entries, Names, Sets, Value, Weight];
        let role =
            |name: &String| known.into_iter().find(|role| role.name() == name).unwrap_or(Unused);
        let mut roles = Self { pair, are_rows_sets, ..Self::default() };
        roles.set_columns(&titles, names.iter().map(role));
        roles
    }
}
