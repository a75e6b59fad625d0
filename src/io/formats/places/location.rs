//! Where a row of places has its position: in two columns, or in one cell.

use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::io::settings::Settings;
use crate::io::shapes::{self, Centroid, Shape};
use crate::io::table::amounts::number;
use crate::io::table::axes::Axes;
use crate::io::table::body::Body;
use crate::io::table::evidence::Cell;
use crate::io::table::fields::Field;
use crate::io::table::{degrees, titles};
use crate::model::geography::{Point, Surface, could_be_degrees};

#[derive(Clone, Copy)]
pub(super) enum Location {
    Axes(Axes),
    Wkt {
        column: usize,
        surface: Surface,
    },
    /// A cell that ends in `(lat, lon)`.
    Pair {
        column: usize,
    },
    /// The table has none.
    Elsewhere(Surface),
}

fn is_fractional(point: &Point) -> bool {
    point.iter().any(|part| part.fract() != 0.0)
}

impl Location {
    /// The one in a single cell, if the table has that.
    pub fn in_cell(body: &Body, settings: &Settings) -> Result<Option<Self>, Error> {
        let skipped = body.find_all(&settings.table.skipped_columns)?;
        let columns = (0..body.width()).filter(|column| !skipped.contains(column));
        let mut found: Vec<Self> =
            columns.filter_map(|column| Self::in_column(body, column, settings)).collect();
        let is_titled = |own: &Self| {
            titles::is_among(
                "geometry geom thegeom wkt",
                &titles::plain(body.title(own.columns()[0])),
            )
        };
        if found.iter().any(is_titled) {
            found.retain(is_titled);
        }
        match found[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            [one, other, ..] => {
                let [one, other] = [one, other].map(|own| body.described(own.columns()[0]));
                let cause = message!(
                    "both {} and {} hold positions; leave one out with {}",
                    one,
                    other,
                    Setting::SkipColumns
                );
                Err(Error::ambiguous(body.line(), cause))
            }
        }
    }

    fn in_column(body: &Body, column: usize, settings: &Settings) -> Option<Self> {
        let mut cells = body.column(column);
        cells.retain(|cell| Cell::of(cell) != Cell::Missing);
        let is_most = |count: usize| count > 0 && 2 * count >= cells.len();
        let geometries: Vec<_> = cells.iter().filter_map(|cell| shapes::split_wkt(cell)).collect();
        if is_most(geometries.len()) {
            let points: Vec<Point> = cells
                .iter()
                .filter_map(|cell| Some(shapes::of_wkt(cell, false).ok()??.point))
                .collect();
            // A bare radius is in the unit of the coordinates, as it is for x and y.
            let are_degrees = points.iter().all(could_be_degrees)
                && (settings.prefers_sphere
                    || settings.is_radius_open && points.iter().any(is_fractional));
            let declared =
                geometries[0].0.and_then(|code| Surface::of_crs(&format!("epsg:{code}")));
            let surface = declared.unwrap_or(if are_degrees {
                Surface::Sphere
            } else {
                Surface::Plane(None)
            });
            return Some(Self::Wkt { column, surface });
        }
        let pairs: Vec<Point> = cells.iter().filter_map(|cell| shapes::of_pair(cell)).collect();
        (is_most(pairs.len()) && pairs.iter().any(is_fractional)).then_some(Self::Pair { column })
    }

    /// Whether its cells are lines, as those of a table of streets are.
    pub fn has_lines(self, body: &Body) -> bool {
        let is_line = |cell: &&[u8]| {
            shapes::of_wkt(cell, false)
                .is_ok_and(|own| own.is_some_and(|own| own.shape == Shape::Line))
        };
        matches!(self, Self::Wkt { column, .. } if body.column(column).iter().any(is_line))
    }

    pub fn columns(&self) -> &[usize] {
        match self {
            Self::Axes(axes) => &axes.columns,
            Self::Wkt { column, .. } | Self::Pair { column } => std::slice::from_ref(column),
            Self::Elsewhere(_) => &[],
        }
    }

    pub fn surface(self) -> Surface {
        match self {
            Self::Axes(Axes { is_sphere: false, .. }) => Surface::Plane(None),
            Self::Axes(_) | Self::Pair { .. } => Surface::Sphere,
            Self::Wkt { surface, .. } | Self::Elsewhere(surface) => surface,
        }
    }

    /// The position of a row, in the order of a [`Point`]. `None` if it has none.
    pub fn position(
        self,
        fields: &[Field],
        decimal_mark: Option<u8>,
    ) -> Result<Option<Centroid>, Error> {
        let text = |at: usize| fields.get(at).map_or(&[][..], |field| field.text);
        let at_point = |point| Centroid { point, shape: Shape::Point };
        let found = match self {
            Self::Axes(axes) => {
                point(axes, axes.columns.map(text), decimal_mark).map(at_point).map(Some)
            }
            Self::Wkt { column, surface } => {
                shapes::of_wkt(text(column), surface.is_sphere()).map(|found| {
                    found.map(|own| Centroid { point: surface.swapped(own.point), ..own })
                })
            }
            // A portal writes just the address where it has found no position.
            Self::Pair { column } => Ok(shapes::of_pair(text(column)).map(at_point)),
            Self::Elsewhere(_) => Ok(None),
        };
        match found {
            Err(_) if self.columns().iter().any(|&at| Cell::of(text(at)) == Cell::Missing) => {
                Ok(None)
            }
            found => found,
        }
    }
}

fn point(
    Axes { is_sphere, .. }: Axes,
    texts: [&[u8]; 2],
    decimal_mark: Option<u8>,
) -> Result<Point, Error> {
    let [first, second] = [0, 1].map(|axis| {
        let text = texts[axis];
        // No degree is a thousand.
        let mark =
            decimal_mark.or(is_sphere.then_some(if text.contains(&b',') { b',' } else { b'.' }));
        let angle = || {
            degrees::parse(text).filter(|(_, own)| is_sphere && own.is_none_or(|own| own == axis))
        };
        number(text, mark)?
            .filter(|value| value.is_finite())
            .or_else(|| Some(angle()?.0))
            .ok_or_else(|| {
                let form = [
                    "a latitude in degrees, or degrees and minutes",
                    "a longitude in degrees, or degrees and minutes",
                ];
                let form = if is_sphere { form[axis] } else { "a decimal number" };
                Error::new(
                    ErrorKind::Malformed,
                    message!("expected a coordinate as {}, found {}", form, Name::quoted(text)),
                )
            })
    });
    Ok([first?, second?])
}
