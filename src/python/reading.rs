//! Graphs from the bytes of a file.

use clap::ValueEnum;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::model::Model;
use super::waiting;
use crate::cli::FormatName;
use crate::io::kind::Column;
use crate::io::reader::Reader;

/// The value of a setting. Each becomes a list, so one title and several look alike.
#[derive(FromPyObject)]
pub enum Item {
    Switch(bool),
    Number(usize),
    Text(String),
}

fn with_setting<'a>(reader: Reader<'a>, name: &str, items: &[Item]) -> PyResult<Reader<'a>> {
    let column = |item: &Item| match item {
        Item::Number(number @ 1..) => Some(Column::Number(*number)),
        Item::Text(title) => Some(Column::Title(title.clone())),
        _ => None,
    };
    let columns: Option<Vec<Column>> = items.iter().map(column).collect();
    Ok(match (name, items, columns.as_deref()) {
        ("format", [Item::Text(text)], _) => reader.format(
            FormatName::from_str(text, true)
                .map_err(|_| PyValueError::new_err(format!("there is no format '{text}'")))?
                .into(),
        ),
        ("header", &[Item::Switch(present)], _) => reader.header_row(present),
        ("row_names", &[Item::Switch(present)], _) => reader.row_names(present),
        ("comments", &[Item::Switch(present)], _) => reader.comments(present),
        ("transpose" | "directed" | "own_costs" | "unit_costs", [Item::Switch(false)], _) => reader,
        ("transpose", [Item::Switch(_)], _) => reader.transpose(),
        ("directed", [Item::Switch(_)], _) => reader.directed(),
        ("own_costs", [Item::Switch(_)], _) => reader.own_costs(),
        ("unit_costs", [Item::Switch(_)], _) => reader.unit_costs(),
        ("columns", _, Some([first, second])) => reader.columns(first.clone(), second.clone()),
        ("value", _, Some([column])) => reader.value(column.clone()),
        ("skip_columns", _, Some(all)) => reader.skip_columns(all.to_vec()),
        ("keep_columns", _, Some(all)) => reader.keep_columns(all.to_vec()),
        ("skip_rows", _, Some(all)) => reader.skip_rows(all.to_vec()),
        ("keep_rows", _, Some(all)) => reader.keep_rows(all.to_vec()),
        ("split", [Item::Text(text)], _) => reader.split(text),
        ("sheet", [Item::Text(text)], _) => reader.sheet(text),
        ("names", [Item::Text(text)], _) => reader.names(text),
        ("costs", [Item::Text(text)], _) => reader.cost_attribute(text),
        ("weights", [Item::Text(text)], _) => reader.weight_attribute(text),
        ("decimal_mark", [Item::Text(text)], _) if text == "," || text == "." => {
            reader.decimal_mark(text.as_bytes()[0].into())
        }
        ("radius", [Item::Text(text)], _) => reader.radius(text.parse()?),
        ("at_least", [Item::Text(text)], _) => reader.at_least(text.parse()?),
        _ => {
            return Err(PyTypeError::new_err(format!("for a file, {name} cannot have this value")));
        }
    })
}

/// Also returns the warnings.
#[pyfunction]
pub fn read(
    py: Python,
    content: PyBackedBytes,
    name: String,
    settings: Vec<(String, Vec<Item>)>,
) -> PyResult<(Model, Vec<String>)> {
    waiting::for_graph(py, move || {
        let mut warnings = Vec::new();
        let mut reader = Reader::new()
            .caller_checks_reach()
            .file_name(&name)
            .on_warning(|text| warnings.push(text.to_owned()));
        for (name, items) in &settings {
            reader = with_setting(reader, name, items)?;
        }
        let graph = reader.read(&content[..])?;
        Ok((graph.into(), warnings))
    })
}
