//! Whether x and y are degrees, and the vetoes of single places whose position cannot be meant.

use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::io::kind::Coordinates;
use crate::io::parsed::{Located, OpenAxes};
use crate::io::settings::Settings;
use crate::model::geography::{Point, Surface, could_be_degrees, is_known};
use crate::model::places::{Places, check_point};
use crate::model::radius::Radius;

/// Among fewer places none is astray.
const FEWEST: usize = 5;
/// The box around the places leaves out one in so many at each side.
const TRIMMED: usize = 10;
/// A place is astray at so many times the size of that box from it.
const FAR: f64 = 3.0;

/// What the rest of the problem says about x and y.
#[derive(Clone, Copy)]
pub(super) enum Clue {
    /// That of the other places or sites.
    Surface(Surface),
    /// `None` where the least one is sought.
    Radius(Option<Radius>),
    /// The distances are not taken from the positions.
    None,
}

/// Also says whether only the unit of the radius has made degrees of them.
pub(super) fn settle(
    located: Located,
    clue: Clue,
    settings: &Settings,
) -> Result<(Places, bool), Error> {
    let Located { mut places, lines, open } = located;
    let mut is_assumed = false;
    if let Some(open) = open {
        let as_degrees = |&[first, second]: &Point| {
            if open == OpenAxes::InOrder { [first, second] } else { [second, first] }
        };
        let known = || places.points.iter().filter(|point| is_known(point));
        let are_in_range =
            known().map(as_degrees).all(|[north, east]| could_be_degrees(&[east, north]));
        // Degrees have decimals. In columns that the caller names for a bare radius, one decimal is too coarse as well.
        let has_decimals = |scale: f64| {
            known().flatten().any(|part| ((part * scale).round() - part * scale).abs() > 1e-9)
        };
        let are_degrees = match (settings.coordinates, clue) {
            (Some(coordinates), _) => coordinates == Coordinates::Degrees,
            (None, Clue::Surface(surface)) => surface.is_sphere() && are_in_range,
            (None, Clue::Radius(Some(radius))) if are_in_range && radius.unit.is_some() => {
                is_assumed = true;
                has_decimals(1.0)
                    || return Err(no_unit().offer(
                        [Setting::Coordinates.to("degrees")],
                        "they are longitude and latitude",
                    ))
            }
            (None, Clue::Radius(radius))
                if are_in_range
                    && has_decimals(if open == OpenAxes::Found { 1.0 } else { 10.0 }) =>
            {
                return Err(either(radius));
            }
            _ => false,
        };
        if are_degrees {
            places.surface = Surface::Sphere;
            for (point, &line) in
                places.points.iter_mut().zip(&lines).filter(|(point, _)| is_known(point))
            {
                *point = as_degrees(point);
                check_point(*point, true).map_err(|error| error.at(line))?;
            }
        }
    }
    let has_unit = matches!(clue, Clue::Radius(Some(radius)) if radius.unit.is_some());
    if has_unit && !places.surface.is_sphere() && settings.coordinates != Some(Coordinates::Plane) {
        return Err(no_unit());
    }
    if places.surface.is_sphere() && lines.len() == places.points.len() {
        check_strays(&places, &lines, settings)?;
    }
    Ok((places, is_assumed))
}

fn no_unit() -> Error {
    let cause = message!(
        "x and y have no known unit, so give {} as a bare number in theirs",
        Setting::Radius
    );
    Error::unsupported(cause)
        .offer([Setting::Coordinates.to("plane")], "they are metres in a plane")
}

fn either(radius: Option<Radius>) -> Error {
    let cause = message!(
        "x and y fit both a plane, and longitude and latitude; {} says which",
        Setting::Coordinates
    );
    let error = Error::new(ErrorKind::Ambiguous, cause).offer(
        [Setting::Coordinates.to("plane")],
        "a plane, with distances in the unit of x and y",
    );
    let degrees = Setting::Coordinates.to("degrees");
    let Some(radius) = radius else { return error.offer([degrees], "longitude and latitude") };
    let offer = |error: Error, unit| {
        error.offer(
            [degrees.clone(), Setting::Radius.to(format!("{radius}{unit}"))],
            "longitude and latitude",
        )
    };
    ["km", "m"].into_iter().fold(error, offer)
}

/// The vetoes of a lone place at 0, 0, and of one that a swap or a sign would bring home.
fn check_strays(places: &Places, lines: &[u64], settings: &Settings) -> Result<(), Error> {
    let known = || places.points.iter().copied().filter(is_known);
    // A grid has further places on the equator or on the meridian.
    let is_zero_lone = known().any(|point| point != [0.0; 2])
        && known().all(|[north, east]| (north == 0.0) == (east == 0.0));
    let ranges = (known().count() >= FEWEST)
        .then(|| [0, 1].map(|axis| middle_range(known().map(|point| point[axis]).collect())));
    let is_within = |point: Point, margin: f64| {
        ranges.is_some_and(|ranges| {
            let size = ranges.iter().map(|[least, most]| most - least).fold(0.0, f64::max);
            ranges.iter().zip(point).all(|([least, most], part)| {
                (least - margin * size..=most + margin * size).contains(&part)
            })
        })
    };
    for (place, (&point @ [north, east], &line)) in (0..).zip(places.points.iter().zip(lines)) {
        let what = if point == [0.0; 2] && is_zero_lone {
            "lies at 0, 0, as a failed geocode does"
        } else if is_within(point, FAR) {
            continue;
        } else if is_within([east, north], 1.0) {
            "lies far from the others, and would be among them with latitude and longitude exchanged"
        } else if is_within([-north, east], 1.0) || is_within([north, -east], 1.0) {
            "lies far from the others, and would be among them with another sign"
        } else {
            continue;
        };
        let name = places.names.get(place);
        if !settings.table.keeps(line, &name) {
            return Err(Error::ambiguous(
                line,
                message!("the place {} {}", Name::quoted(name), what),
            )
            .offer([Setting::SkipRows.to(Argument::Line(line))], "leave it out")
            .offer([Setting::KeepRows.to(Argument::Line(line))], "it lies there"));
        }
    }
    Ok(())
}

/// The least and the greatest, without the outermost.
fn middle_range(mut values: Vec<f64>) -> [f64; 2] {
    let outer = values.len().div_ceil(TRIMMED);
    [outer, values.len() - 1 - outer]
        .map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1)
}
