//! Where a row of places has its position: in two columns, or in one cell.

use crate::base::error::Error;
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::base::words::value;
use crate::io::context::Context;
use crate::io::kind::Coordinates;
use crate::io::parsed::OpenAxes;
use crate::io::settings::Expected;
use crate::io::shapes::{self, Centroid, System};
use crate::io::table::cells::Row;
use crate::io::table::numbers::{Numbers, is_missing};
use crate::io::table::titles::{self, AxisKind};
use crate::io::table::{Table, degrees};
use crate::model::geography::{NOWHERE, Point, Surface, could_be_degrees};

/// What the coordinates are declared to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Declared {
    Degrees,
    Plane,
    System(System),
    Nothing(OpenAxes),
}

#[derive(Clone, Copy)]
pub(super) enum Location {
    /// The column that runs east, and the one that runs north.
    Axes([usize; 2], Declared),
    Wkt(usize),
    /// A cell that ends in `(lat, lon)`.
    Pair(usize),
    /// The table has none, and needs none.
    Nowhere,
}

pub(super) struct RowPositions {
    /// For each row, with x first.
    pub centroids: Vec<Option<Centroid>>,
    pub declared: Declared,
    /// Those that they come from, with x first.
    pub columns: Vec<usize>,
}

impl RowPositions {
    /// The points in the order of their surface, and whether that is still open.
    pub fn settled(&self) -> (Vec<Point>, Surface, Option<OpenAxes>) {
        let mut known: Vec<Point> = self.centroids.iter().flatten().map(|own| own.point).collect();
        let (surface, open) = match self.declared {
            Declared::Degrees => (Surface::Sphere, None),
            Declared::Plane => (Surface::Plane(None), None),
            Declared::System(system) => (system.settle(&mut known), None),
            Declared::Nothing(open) => (Surface::Plane(None), Some(open)),
        };
        let mut known = known.into_iter().map(|point| surface.swapped(point));
        let points =
            self.centroids.iter().map(|own| own.and_then(|_| known.next()).unwrap_or(NOWHERE));
        (points.collect(), surface, open)
    }
}

fn holds_mostly(table: &Table, column: usize, fits: impl Fn(&[u8]) -> bool) -> bool {
    let cells = table.column(column).filter(|cell| !is_missing(cell));
    cells.clone().take(20).any(&fits)
        && 2 * cells.clone().filter(|cell| fits(cell)).count() >= cells.count()
}

pub(in crate::io::formats) fn holds_wkt(table: &Table, column: usize) -> bool {
    holds_mostly(table, column, |cell| shapes::split_wkt(cell).is_some())
}

/// The refusal of a table without positions.
pub(super) fn missing(table: &Table) -> Error {
    table.ask(message!(
        "no columns have titles like lat and lon, or x and y, as a radius with a unit needs; name the two with {}, the latitude before the longitude; distances in a table take a bare number",
        Setting::Columns
    ))
}

impl Location {
    pub fn of(table: &mut Table, context: &Context) -> Result<Option<Self>, Error> {
        let settings = context.settings;
        let declared = |kind: AxisKind, open: OpenAxes| match kind {
            AxisKind::Degrees => Declared::Degrees,
            AxisKind::Plane => Declared::Plane,
            AxisKind::Open => Declared::Nothing(open),
        };
        if let Some(named) = &settings.table.columns {
            let [first, second] = table.find_pair(named)?;
            let axes = [first, second].map(|column| titles::axis(table.title(column)));
            return Ok(Some(match axes {
                [Some((true, _)), Some((true, _))]
                | [Some((false, _)), Some((false, _))]
                | [None, None] => Self::Axes([first, second], Declared::Nothing(OpenAxes::InOrder)),
                [Some((true, kind)), _] | [None, Some((false, kind))] => {
                    Self::Axes([first, second], declared(kind, OpenAxes::Named))
                }
                [Some((false, kind)), _] | [None, Some((true, kind))] => {
                    Self::Axes([second, first], declared(kind, OpenAxes::Named))
                }
            }));
        }
        let free = table.data_columns()?;
        let having = |fits: &dyn Fn(usize) -> bool| -> Vec<usize> {
            free.iter().copied().filter(|&column| fits(column)).collect()
        };
        let mut geometries = having(&|column| holds_wkt(table, column));
        let is_titled = |column: &usize| {
            titles::is_one_of(&["geometry", "geom", "thegeom", "wkt"], table.title(*column))
        };
        if geometries.iter().any(is_titled) {
            geometries.retain(is_titled);
        }
        let mut axes = titles::axes(&table.titles);
        axes.retain(|(pair, _)| pair.iter().all(|column| free.contains(column)));
        // Latitude and longitude come first, unless the caller wants the plane.
        if settings.coordinates == Some(Coordinates::Plane)
            && axes.iter().any(|(_, kind)| *kind != AxisKind::Degrees)
        {
            axes.retain(|(_, kind)| *kind != AxisKind::Degrees);
        }
        let best = axes.first().map(|&(_, kind)| kind);
        axes.retain(|&(_, kind)| Some(kind) == best);
        // A geometry that names its system is kept up to date, which columns beside it need not be.
        let has_system = |&column: &usize| {
            table.column(column).next().is_some_and(|cell| cell.starts_with(b"SRID="))
        };
        if geometries.iter().any(has_system) {
            axes.clear();
        }
        match axes[..] {
            [] => {}
            [(pair, kind)] => return Ok(Some(Self::Axes(pair, declared(kind, OpenAxes::Found)))),
            _ => {
                let offer = |error: Error, (pair, _): ([usize; 2], _)| {
                    error.offer(
                        [Setting::Columns.to_all(pair.map(|column| table.spelled(column)))],
                        "",
                    )
                };
                return Err(axes
                    .into_iter()
                    .fold(table.ask("several columns could hold the coordinates"), offer));
            }
        }
        let is_pair = |cell: &[u8]| {
            shapes::of_pair(cell).is_some_and(|point| point.iter().any(|part| part.fract() != 0.0))
        };
        let (cells, kind): (_, fn(usize) -> Self) = match geometries[..] {
            [] => (having(&|column| holds_mostly(table, column, is_pair)), Self::Pair),
            _ => (geometries, Self::Wkt),
        };
        match cells[..] {
            [] => Ok((settings.expected == Expected::NamedPlaces).then_some(Self::Nowhere)),
            [only] => Ok(Some(kind(only))),
            _ => {
                let offer = |error: Error, column| {
                    error.offer([Setting::SkipColumns.to(table.spelled(column))], "it is not meant")
                };
                Err(cells.into_iter().fold(table.ask("several columns hold positions"), offer))
            }
        }
    }

    /// Reads the table to its end.
    pub fn positions(
        self,
        table: &mut Table,
        context: &mut Context,
    ) -> Result<RowPositions, Error> {
        table.hold_all(context)?;
        table.check_even()?;
        let (columns, mut declared) = match self {
            Self::Axes(pair, declared) => (pair.into(), declared),
            Self::Wkt(column) => (vec![column], Declared::Nothing(OpenAxes::Found)),
            Self::Pair(column) => (vec![column], Declared::Degrees),
            Self::Nowhere => (Vec::new(), Declared::Plane),
        };
        let mut numbers = table.numbers();
        let mut system = None;
        let mut centroids = Vec::new();
        centroids.try_reserve(table.rows().count())?;
        for row in table.rows() {
            let at_point = |point| Centroid { point, is_point: true };
            centroids.push(match self {
                _ if columns.iter().any(|&column| is_missing(row.get(column))) => None,
                Self::Axes(pair, _) => Some(at_point(point(row, pair, declared, &mut numbers)?)),
                Self::Wkt(column) => {
                    let code =
                        shapes::split_wkt(row.get(column)).and_then(|(code, _)| code?.parse().ok());
                    if *system.get_or_insert(code) != code {
                        return Err(Error::malformed(
                            row.line,
                            "this geometry is in another reference system than the first",
                        ));
                    }
                    shapes::of_wkt(row.get(column)).map_err(|error| error.at(row.line))?
                }
                // A portal writes just the address where it has found no position.
                Self::Pair(column) => shapes::of_pair(row.get(column))
                    .map(|[latitude, longitude]| at_point([longitude, latitude])),
                Self::Nowhere => None,
            });
        }
        // No degree is a thousand, and those below the 180th need no mark for thousands.
        let are_small =
            centroids.iter().flatten().all(|own: &Centroid| could_be_degrees(&own.point));
        if declared != Declared::Degrees
            && !(are_small && context.settings.expected != Expected::Anything)
        {
            numbers.check()?;
        }
        if let Some(code @ Some(_)) = system {
            declared =
                if code == Some(0) { Declared::Plane } else { Declared::System(System(code)) };
        }
        Ok(RowPositions { centroids, declared, columns })
    }
}

fn point(
    row: Row,
    columns: [usize; 2],
    declared: Declared,
    numbers: &mut Numbers,
) -> Result<Point, Error> {
    let mut point = NOWHERE;
    for (at, column) in columns.into_iter().enumerate() {
        let cell = row.get(column);
        // `degrees` counts the latitude first.
        let angle = || {
            degrees::parse(cell)
                .filter(|&(_, axis)| declared == Declared::Degrees && axis != Some(at))
        };
        let number = value(&numbers.plain(cell, row.line)).filter(|number| number.is_finite());
        point[at] = number.or_else(|| Some(angle()?.0)).ok_or_else(|| {
            let form = [
                "a longitude in degrees, or degrees and minutes",
                "a latitude in degrees, or degrees and minutes",
            ][at];
            let form = if declared == Declared::Degrees { form } else { "a decimal number" };
            Error::malformed(
                row.line,
                message!("expected a coordinate as {}, found {}", form, Name::quoted(cell)),
            )
        })?;
    }
    Ok(point)
}
