//! The inputs that are files, and the keywords for reading them.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::io::kind::Column;
use crate::problem::reader::Reader;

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
        ("format", [Item::Text(text)], _) => reader.format(text.parse()?),
        ("header", &[Item::Switch(present)], _) => reader.header_row(present),
        ("row_names", &[Item::Switch(present)], _) => reader.row_names(present),
        ("comments", &[Item::Switch(present)], _) => reader.comments(present),
        ("transpose" | "directed" | "own_costs" | "unit_costs", [Item::Switch(false)], _) => reader,
        ("transpose", [Item::Switch(_)], _) => reader.transpose(),
        ("directed", [Item::Switch(_)], _) => reader.directed(),
        ("skip_unreachable", [Item::Switch(true)], _) => reader.skip_unreachable(),
        ("own_costs", [Item::Switch(_)], _) => reader.own_costs(),
        ("unit_costs", [Item::Switch(_)], _) => reader.unit_costs(),
        ("columns", _, Some([first, second, further @ ..])) => {
            reader.columns(first.clone(), second.clone()).element_columns(further.to_vec())
        }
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
        ("default_weight", [Item::Text(text)], _) => reader.default_weight(text.parse()?),
        ("cost_columns", _, Some([name, cost])) => reader.cost_columns(name.clone(), cost.clone()),
        ("vertex_column", _, Some([column])) => reader.vertex_column(column.clone()),
        _ => {
            return Err(PyTypeError::new_err(format!("for a file, {name} cannot have this value")));
        }
    })
}

#[derive(FromPyObject)]
pub struct File {
    pub content: PyBackedBytes,
    name: String,
    settings: Vec<(String, Vec<Item>)>,
}

impl File {
    pub fn reader<'a>(&self) -> PyResult<Reader<'a>> {
        let reader = Reader::new().file_name(&self.name);
        self.settings
            .iter()
            .try_fold(reader, |reader, (name, items)| with_setting(reader, name, items))
    }
}
