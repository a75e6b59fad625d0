//! Collects the places of a table, row by row.

use super::columns::Columns;
use super::location::Location;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::{Message, Name, Part, message};
use crate::base::setting::Setting;
use crate::io::context::Context;
use crate::io::roles::ColumnRole;
use crate::io::settings::Settings;
use crate::io::shapes::{Centroid, Shape};
use crate::io::table::amounts::Amounts;
use crate::io::table::body::Body;
use crate::io::table::evidence::counts_rows;
use crate::io::table::fields::Field;
use crate::model::cost::Quantity;
use crate::model::geography::{NOWHERE, Point};
use crate::model::labels::Labels;
use crate::model::names::Names;
use crate::model::places::{Places, check_point};

/// What the rows have given so far.
pub(super) struct Rows<'a> {
    columns: &'a Columns,
    points: Vec<Point>,
    /// How many places are no points, and the shape of the first.
    centroids: usize,
    first_shape: Option<Shape>,
    /// For each column that could have the names, those or its first fault.
    names: Vec<Result<Labels, Error>>,
    costs: Amounts,
    weights: Amounts,
    /// The number from 0 of each row without a position, and the words for the first of them.
    unplaced: Vec<usize>,
    first_unplaced: Option<Message>,
}

impl<'a> Rows<'a> {
    pub fn new(columns: &'a Columns) -> Self {
        let names = columns.names.iter().map(|_| Ok(Labels::default())).collect();
        Self {
            columns,
            points: Vec::new(),
            centroids: 0,
            first_shape: None,
            names,
            costs: Amounts::default(),
            weights: Amounts::default(),
            unplaced: Vec::new(),
            first_unplaced: None,
        }
    }

    pub fn add(
        &mut self,
        position: Option<Centroid>,
        fields: &[Field],
        line: u64,
        settings: &Settings,
    ) -> Result<(), Error> {
        let Columns { location, cost, weight, names } = self.columns;
        let field = |at: usize| fields.get(at).copied().unwrap_or_default();
        let point = match position {
            Some(Centroid { point, shape }) => {
                check_point(point, location.surface().is_sphere())?;
                self.centroids += usize::from(shape != Shape::Point);
                self.first_shape =
                    self.first_shape.or(Some(shape).filter(|&own| own != Shape::Point));
                point
            }
            None if settings.needs_no_positions() => NOWHERE,
            None => {
                let name = names.iter().map(|&at| field(at).text).find(|text| !text.is_empty());
                return self.leave_out(name, line, settings);
            }
        };
        for (&at, column) in names.iter().zip(&mut self.names) {
            if let Ok(labels) = column
                && let Err(error) = add_name(labels, field(at))
            {
                *column = Err(error.at(line));
            }
        }
        for (column, amounts) in [(cost, &mut self.costs), (weight, &mut self.weights)] {
            column.map_or(Ok(()), |at| {
                amounts.push(self.points.len() as u32, field(at).text, line)
            })?;
        }
        try_push(&mut self.points, point)
    }

    fn leave_out(
        &mut self,
        name: Option<&[u8]>,
        line: u64,
        settings: &Settings,
    ) -> Result<(), Error> {
        let name = name.map(|name| message!(" {}", Name::quoted(name)));
        if !settings.skips_unplaced {
            let cause = message!(
                "expected a coordinate, but the place{} has no position; {} leaves such places out",
                name,
                Setting::SkipUnreachable
            );
            return Err(Error::malformed(line, cause));
        }
        self.first_unplaced
            .get_or_insert_with(|| message!("the place{} on {}", name, Part::Line(line)));
        let row = self.points.len() + self.unplaced.len();
        try_push(&mut self.unplaced, row)
    }

    /// Places without names keep the numbers of their rows.
    fn row_numbers(&self) -> Result<Names, Error> {
        if self.unplaced.is_empty() {
            return Ok(Names::Numbered);
        }
        let mut labels = Labels::default();
        for row in (0..self.points.len() + self.unplaced.len())
            .filter(|row| self.unplaced.binary_search(row).is_err())
        {
            labels.intern((row + 1).to_string().as_bytes())?;
        }
        Ok(Names::Labels(labels))
    }

    pub fn finish(
        mut self,
        body: &Body,
        decimal_mark: Option<u8>,
        context: &mut Context,
    ) -> Result<Places, Error> {
        let Columns { location, cost, weight, .. } = *self.columns;
        let best = self.names.iter().position(Result::is_ok).unwrap_or(0);
        let name_column = self.columns.names.get(best).copied();
        let names = match name_column {
            Some(_) => Names::Labels(self.names.swap_remove(best)?),
            None => self.row_numbers()?,
        };
        let role = |at: usize| match Some(at) {
            _ if location.columns().contains(&at) => ColumnRole::Coordinate,
            at if at == cost => ColumnRole::Cost,
            at if at == weight => ColumnRole::Weight,
            at if at == name_column => ColumnRole::Names,
            _ if at == 0 && counts_rows(&body.column(at)) => ColumnRole::Counter,
            _ => ColumnRole::Unused,
        };
        context.findings.roles.set_columns(&body.titles, (0..body.width()).map(role));
        context.findings.roles.has_places = true;
        if let Location::Axes(axes) = location {
            context.findings.roles.pair = Some(axes.columns);
        }
        if let Some(shape) = self.first_shape {
            let shapes = match shape {
                Shape::Polygon => "polygons",
                Shape::Line => "lines",
                _ => "groups of points",
            };
            context.warn(Diagnostic::assumed(message!(
                "{} of the places are {} or other shapes, and each counts as its centroid",
                self.centroids,
                shapes
            )));
        }
        if let Some(first) = self.first_unplaced {
            let warning = message!(
                "{} of the places have no position and are left out, such as {}",
                self.unplaced.len(),
                first
            );
            context.warn(Diagnostic::ignored(warning));
        } else if self.points.is_empty() {
            context.warn(Diagnostic::suspicious("the file has a header row but no places"));
        }
        let mut units = |amounts: Amounts, quantity: Quantity| {
            let list = amounts
                .into_list(quantity, body.sample.separator, decimal_mark, |_| String::new())?;
            context.in_units(list, self.points.len())
        };
        let costs = cost.map(|_| units(self.costs, Quantity::Cost)).transpose()?;
        let weights = weight.map(|_| units(self.weights, Quantity::Weight)).transpose()?;
        Ok(Places { points: self.points, surface: location.surface(), names, costs, weights })
    }
}

fn add_name(labels: &mut Labels, field: Field) -> Result<(), Error> {
    let (count, name) = (labels.count(), field.name()?);
    let flaw = match &*name {
        [] => "this place has no name".into(),
        name if labels.intern(name)? as usize != count => {
            message!("an earlier place has the name {} too", Name::quoted(name))
        }
        _ => return Ok(()),
    };
    let cause = message!(
        "{}; choose another column with {}, or pass {} to number the places",
        flaw,
        Setting::Names,
        Setting::RowNames.to(false)
    );
    Err(Error::new(ErrorKind::Malformed, cause))
}
