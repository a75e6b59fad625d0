//! The inputs that are files or DataFrames, and the keywords for reading them.

use std::io::{Cursor, Write};

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use super::to_vec;
use crate::base::error::Error;
use crate::io::kind::{Column, Coordinates};
use crate::io::parse::Stream;
use crate::io::settings::Expected;
use crate::io::table::cells::Cells;
use crate::problem::reader::Reader;

/// The value of a setting. Each becomes a list, so one title and several look alike.
#[derive(FromPyObject)]
pub enum SettingValue {
    Switch(bool),
    Number(usize),
    Text(String),
}

fn with_setting(mut reader: Reader, name: &str, items: &[SettingValue]) -> PyResult<Reader> {
    let column = |item: &SettingValue| match item {
        SettingValue::Number(number @ 1..) => Some(Column::Number(*number)),
        SettingValue::Text(title) => Some(Column::Title(title.clone())),
        _ => None,
    };
    let columns: Option<Vec<Column>> = items.iter().map(column).collect();
    Ok(match (name, items, columns.as_deref()) {
        ("format", [SettingValue::Text(text)], _) => reader.format(text.parse()?),
        ("header", &[SettingValue::Switch(present)], _) => reader.header_row(present),
        ("row_names", &[SettingValue::Switch(present)], _) => reader.row_names(present),
        ("comments", &[SettingValue::Switch(present)], _) => reader.comments(present),
        ("transpose" | "own_costs" | "unit_costs", [SettingValue::Switch(false)], _) => reader,
        ("directed", &[SettingValue::Switch(is_on)], _) => {
            reader.settings.is_directed = Some(is_on);
            reader
        }
        ("coordinates", [SettingValue::Text(text)], _) if text == "degrees" => {
            reader.coordinates(Coordinates::Degrees)
        }
        ("coordinates", [SettingValue::Text(text)], _) if text == "plane" => {
            reader.coordinates(Coordinates::Plane)
        }
        ("expects", [SettingValue::Text(text)], _) => {
            reader.settings.expected =
                if text == "places" { Expected::Places } else { Expected::Cover };
            reader
        }
        ("first_names", _, Some(all)) => {
            reader.settings.first_names =
                all.iter().filter_map(Column::title).map(Vec::from).collect();
            reader
        }
        ("default_cost", [SettingValue::Text(text)], _) => reader.default_cost(text.parse()?),
        ("transpose", [SettingValue::Switch(_)], _) => reader.transpose(),

        ("skip_unreachable", &[SettingValue::Switch(is_on)], _) => {
            reader.settings.skips_unplaced = is_on;
            reader
        }
        ("own_costs", [SettingValue::Switch(_)], _) => reader.own_costs(),
        ("unit_costs", [SettingValue::Switch(_)], _) => reader.unit_costs(),
        ("columns", _, Some([first, second, further @ ..])) => {
            reader.columns(first.clone(), second.clone()).element_columns(further.to_vec())
        }
        ("value", _, Some([column])) => reader.value(column.clone()),
        ("skip_columns", _, Some(all)) => reader.skip_columns(all.to_vec()),
        ("keep_columns", _, Some(all)) => reader.keep_columns(all.to_vec()),
        ("skip_rows", _, Some(all)) => reader.skip_rows(all.to_vec()),
        ("keep_rows", _, Some(all)) => reader.keep_rows(all.to_vec()),
        ("split", [SettingValue::Text(text)], _) => reader.split(text),
        ("sheet", [SettingValue::Text(text)], _) => reader.sheet(text),
        ("names", [SettingValue::Text(text)], _) => reader.names(text),
        ("costs", [SettingValue::Text(text)], _) => reader.cost_attribute(text),
        ("weights", [SettingValue::Text(text)], _) => reader.weight_attribute(text),
        ("demands", [SettingValue::Text(text)], _) => reader.demand_attribute(text),
        ("default_demand", [SettingValue::Text(text)], _) => reader.default_demand(text.parse()?),
        ("decimal_mark", [SettingValue::Text(text)], _) if text == "," || text == "." => {
            reader.decimal_mark(text.as_bytes()[0].into())
        }
        ("default_weight", [SettingValue::Text(text)], _) => reader.default_weight(text.parse()?),
        ("cost_columns", _, Some([name, cost])) => reader.cost_columns(name.clone(), cost.clone()),
        ("vertex_column", _, Some([column])) => reader.vertex_column(column.clone()),
        _ => {
            return Err(PyTypeError::new_err(format!("{name} cannot have this value")));
        }
    })
}

/// The cells of a column.
enum Series {
    Whole(Vec<i64>),
    Floats(Vec<f64>),
    Texts(Vec<PyBackedStr>),
}

impl FromPyObject<'_, '_> for Series {
    type Error = PyErr;

    fn extract(cells: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(all) = cells.extract::<PyBuffer<i64>>() {
            return to_vec(cells.py(), &all).map(Self::Whole);
        }
        match cells.extract::<PyBuffer<f64>>() {
            Ok(all) => to_vec(cells.py(), &all).map(Self::Floats),
            Err(_) => cells.extract().map(Self::Texts),
        }
    }
}

impl Series {
    fn len(&self) -> usize {
        match self {
            Self::Whole(all) => all.len(),
            Self::Floats(all) => all.len(),
            Self::Texts(all) => all.len(),
        }
    }

    /// A float gets the fewest digits that stand for it.
    fn write(&self, row: usize, cell: &mut Vec<u8>) -> std::io::Result<()> {
        match self {
            Self::Whole(all) => write!(cell, "{}", all[row]),
            Self::Floats(all) if all[row].is_nan() => Ok(()),
            Self::Floats(all) => write!(cell, "{}", all[row]),
            Self::Texts(all) => cell.write_all(all[row].as_bytes()),
        }
    }
}

#[derive(FromPyObject)]
enum FileContent {
    Bytes(PyBackedBytes),
    Columns(Vec<(String, Series)>),
}

#[derive(FromPyObject)]
pub struct File {
    content: FileContent,
    name: String,
    settings: Vec<(String, Vec<SettingValue>)>,
}

impl File {
    /// A file may be packed, so its length says nothing.
    pub fn size(&self) -> usize {
        match &self.content {
            FileContent::Bytes(_) => usize::MAX,
            FileContent::Columns(all) => all.iter().map(|(_, series)| series.len()).sum(),
        }
    }

    pub fn open(self) -> PyResult<(Reader, Stream<'static>)> {
        let mut reader = Reader::new().file_name(&self.name);
        for (name, items) in &self.settings {
            reader = with_setting(reader, name, items)?;
        }
        let columns = match self.content {
            FileContent::Bytes(bytes) => return Ok((reader, Stream::of(Cursor::new(bytes)))),
            FileContent::Columns(columns) => columns,
        };
        let rows = columns.first().map_or(0, |(_, index)| index.len());
        if columns.iter().any(|(_, series)| series.len() != rows) {
            return Err(PyValueError::new_err("the columns differ in length"));
        }
        Ok((reader, Stream::Frame(cells_of(&columns, rows)?)))
    }
}

/// The titles are on line 1.
fn cells_of(columns: &[(String, Series)], rows: usize) -> Result<Cells, Error> {
    let mut cells = Cells::default();
    cells.push_row(columns.iter().map(|(title, _)| title.as_bytes()), 1)?;
    let mut cell = Vec::new();
    for row in 0..rows {
        for (_, series) in columns {
            cell.clear();
            series.write(row, &mut cell)?;
            cells.push(&cell)?;
        }
        cells.end_row(row as u64 + 2)?;
    }
    Ok(cells)
}
