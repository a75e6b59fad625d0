//! A DataFrame is taken apart by the package, but its columns get their roles by the rules for a file.

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::building::radius_of;
use super::files::File;
use super::messages::Remark;
use super::to_vec;
use crate::base::diagnostic::DiagnosticKind;
use crate::base::memory::try_push;
use crate::base::words::natural;
use crate::io::roles::{ColumnRole, Roles};
use crate::io::table::axes::{self, Evidence};
use crate::io::table::grid::Entry;
use crate::io::table::margins::{self, Line, Verdict};
use crate::io::table::titles::{self, Meaning};
use crate::model::geography::Point;
use crate::model::radius::Measure;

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

/// The places of the titles that have a meaning. For "ends" and "sides" there are two or none.
#[pyfunction]
pub fn titled(row: Vec<String>, meaning: &str) -> PyResult<Vec<usize>> {
    let row: Vec<&[u8]> = row.iter().map(String::as_bytes).collect();
    let meaning = match meaning {
        "ends" => return Ok(titles::ends(&titles::of(&row)).map_or(Vec::new(), Vec::from)),
        "sides" => {
            return Ok(titles::sides(&row).into_iter().collect::<Option<_>>().unwrap_or_default());
        }
        "set" => Meaning::Set,
        "element" => Meaning::Element,
        "distance" => Meaning::Distance,
        "score" => Meaning::Score,
        _ => return Err(PyValueError::new_err("no such meaning")),
    };
    Ok((0..row.len()).filter(|&place| meaning.fits(row[place])).collect())
}

#[derive(FromPyObject)]
pub struct TypedColumn {
    title: String,
    is_numeric: bool,
    is_whole: bool,
    largest: f64,
}

/// The places of latitude and longitude or of x and y, whether they are the former, and perhaps a warning.
#[pyfunction]
pub fn coordinates(
    columns: Vec<TypedColumn>,
    given: Option<[usize; 2]>,
    has_unit: bool,
) -> PyResult<([usize; 2], bool, Option<Remark>)> {
    let columns: Vec<_> = columns
        .iter()
        .map(|own| Evidence {
            title: own.title.as_bytes(),
            is_numeric: own.is_numeric,
            is_whole: own.is_whole,
            largest: own.largest,
        })
        .collect();
    let axes = match given {
        Some(pair) => axes::given(&columns, pair, has_unit),
        None => axes::find(&columns, has_unit)?,
    };
    Ok((axes.columns, axes.is_sphere, axes.assumption(&columns).as_ref().map(Remark::from)))
}

/// The rows that have a position, each with that; whether those are a latitude and a longitude; the column that has them; and
/// the warnings.
type Located = (Vec<(usize, Point)>, bool, Option<usize>, Vec<Remark>);

/// For the text columns of a DataFrame, one of which has a position in each cell. The names of the table are the numbers of its rows.
#[pyfunction]
pub fn locate(table: File, radius: &str) -> PyResult<Located> {
    let mut warnings = Vec::new();
    let mut column = None;
    let reader = table.reader()?.radius(radius_of(radius)?).skip_unreachable();
    let reader = reader.on_roles(|roles| {
        column = roles.columns.iter().position(|own| own.role == ColumnRole::Coordinate)
    });
    let reader = reader.on_diagnostic(|own| {
        warnings.extend((own.kind == DiagnosticKind::Assumed).then(|| own.into()))
    });
    let places = reader.read_places(&table.content[..])?;
    let row = |place: u32| natural(&places.names.get(place)).unwrap_or_default() as usize;
    Ok((
        (0..).map(row).zip(places.points.iter().copied()).collect(),
        places.surface.is_sphere(),
        column,
        warnings,
    ))
}

/// A line that is not data: 0 for a row or 1 for a column, its place, what it looks like, and whether that is sure.
type Margin = (usize, usize, &'static str, bool);

/// `matrix` is dense, with NaN where an entry is missing. `sets` is the side of those, or `None` for a graph. `measure`
/// is "distance", "score" or empty.
#[pyfunction]
pub fn judge_margins(
    py: Python,
    names: [Vec<String>; 2],
    kept: [Vec<usize>; 2],
    matrix: PyBuffer<f64>,
    sets: Option<usize>,
    measure: &str,
) -> PyResult<Vec<Margin>> {
    let measure = [Measure::Distance, Measure::Score].into_iter().find(|own| own.noun() == measure);
    let (values, width) = (to_vec(py, &matrix)?, names[1].len());
    if values.len() != names[0].len() * width {
        return Err(PyValueError::new_err("the names do not fit the matrix"));
    }
    let mut entries = Vec::new();
    for (place, value) in
        values.into_iter().enumerate().filter(|(_, value)| value.is_finite() && *value != 0.0)
    {
        try_push(
            &mut entries,
            Entry { at: [place / width, place % width].map(|index| index as u32), value },
        )?;
    }
    let mut lines = [0, 1].map(|side| {
        let line = |(at, name): (usize, &String)| Line {
            name: name.as_bytes().into(),
            is_kept: kept[side].contains(&at),
            ..Line::default()
        };
        names[side].iter().enumerate().map(line).collect::<Vec<_>>()
    });
    if sets.is_none() {
        margins::keep_vertices(&mut lines);
    }
    margins::judge(&mut lines, &entries, sets.unwrap_or(1).min(1), measure);
    let all = (0..2).flat_map(|side| {
        lines[side].iter().enumerate().map(move |(at, line)| (side, at, line.verdict))
    });
    Ok(all
        .filter_map(|(side, at, verdict)| match verdict {
            Verdict::Data => None,
            Verdict::Sums => Some((side, at, "sums", true)),
            Verdict::Unused => Some((side, at, "an attribute or a counter", true)),
            Verdict::Doubtful(what) => Some((side, at, what, false)),
        })
        .collect())
}
