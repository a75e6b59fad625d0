//! Which two columns hold the coordinates. Two titles are a pair if they differ just in the word for their axis, as
//! `lat_wgs84` and `lon_wgs84` do, and if their columns hold numbers.

use super::titles::{self, Meaning};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;

/// The words for each axis, and the titles that have one without a break.
const WORDS: [(Axis, &str, &str); 4] = [
    (Axis::Latitude, "lat latitude latitud breitengrad", "intptlat"),
    (Axis::Longitude, "lon lng long longitude longitud l\u{e4}ngengrad", "intptlon intptlong"),
    (Axis::X, "x easting", "xcoord xcoordinate coordx pointx posx xpos"),
    (Axis::Y, "y northing", "ycoord ycoordinate coordy pointy posy ypos"),
];

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Latitude,
    Longitude,
    X,
    Y,
}

/// A column, and what its cells show.
#[derive(Clone, Copy)]
pub(crate) struct Evidence<'a> {
    pub title: &'a [u8],
    /// Of the cells that are filled, at least half.
    pub is_numeric: bool,
    /// All its numbers.
    pub is_whole: bool,
    /// Without its sign.
    pub largest: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Axes {
    /// Latitude and longitude, or x and y.
    pub columns: [usize; 2],
    pub is_sphere: bool,
    /// Whether only the values say that x and y are degrees.
    pub is_assumed: bool,
}

/// The axis that a title names, and its other words.
fn axis(title: &[u8]) -> Option<(Axis, String)> {
    let whole = titles::plain(title);
    let mut words = titles::words(title);
    WORDS.into_iter().find_map(|(axis, own, joined)| {
        if titles::is_among(joined, &whole) || titles::is_among(own, &whole) {
            return Some((axis, String::new()));
        }
        words.remove(words.iter().position(|word| titles::is_among(own, word))?);
        Some((axis, words.concat()))
    })
}

/// Whether a row could have the titles of coordinates.
pub(crate) fn are_among(titles: &[&[u8]]) -> bool {
    let columns: Vec<_> = titles
        .iter()
        .map(|title| Evidence { title, is_numeric: true, is_whole: false, largest: 0.0 })
        .collect();
    [true, false].into_iter().any(|is_sphere| !pairs(&columns, is_sphere).is_empty())
}

/// All pairs of one kind.
fn pairs(columns: &[Evidence], is_sphere: bool) -> Vec<[usize; 2]> {
    let named = |wanted: Axis| -> Vec<(usize, String)> {
        let numeric = columns.iter().enumerate().filter(|(_, column)| column.is_numeric);
        numeric
            .filter_map(|(at, column)| {
                axis(column.title).filter(|(axis, _)| *axis == wanted).map(|(_, rest)| (at, rest))
            })
            .collect()
    };
    let [firsts, seconds] =
        if is_sphere { [Axis::Latitude, Axis::Longitude] } else { [Axis::X, Axis::Y] }.map(named);
    let all = || firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)));
    // pandas calls the two ends of a join `id_x` and `id_y`.
    let are_ends = |at: usize, rest: &str| {
        !is_sphere
            && !rest.is_empty()
            && columns[at].is_whole
            && (Meaning::Name.fits(rest.as_bytes()) || titles::is_role(rest))
            && rest != "point"
    };
    let mut alike: Vec<_> = all()
        .filter(|(first, second)| first.1 == second.1 && !are_ends(first.0, &first.1))
        .collect();
    if !is_sphere && alike.iter().any(|(first, _)| first.1.is_empty()) {
        alike.retain(|(first, _)| first.1.is_empty());
    }
    if alike.is_empty() && is_sphere {
        alike = all().collect();
    }
    alike.into_iter().map(|(first, second)| [first.0, second.0]).collect()
}

/// Whether the titles of these two columns are those of coordinates, in either order.
pub(crate) fn are_titled(columns: &[Evidence], [first, second]: [usize; 2]) -> bool {
    [true, false]
        .into_iter()
        .any(|is_sphere| !pairs(&[columns[first], columns[second]], is_sphere).is_empty())
}

/// Whether a title is just a word for its axis, and so can mean nothing else.
pub(crate) fn is_plain(title: &[u8]) -> bool {
    axis(title)
        .is_some_and(|(_, rest)| ["", "coord", "coordinate", "point", "pos"].contains(&&*rest))
}

/// The coordinates by their titles. With both kinds, the caller's preference decides.
pub(crate) fn find(columns: &[Evidence], prefers_sphere: bool) -> Result<Axes, Error> {
    let kinds =
        [prefers_sphere, !prefers_sphere].map(|is_sphere| (pairs(columns, is_sphere), is_sphere));
    // A longer title with an x in it does not outweigh a latitude.
    let has_degrees = !pairs(columns, true).is_empty();
    let counts = |(all, is_sphere): &(Vec<[usize; 2]>, bool)| {
        all.first().is_some_and(|pair| {
            *is_sphere || !has_degrees || all.len() == 1 || is_plain(columns[pair[0]].title)
        })
    };
    let Some((all, is_sphere)) = kinds.into_iter().find(counts) else {
        let cause = message!(
            "no columns have titles like lat and lon, or x and y; name the two with {}",
            Setting::Columns
        );
        return Err(Error::new(ErrorKind::Unsupported, cause));
    };
    let [pair @ [x, y]] = all[..] else {
        let cause = message!(
            "several columns could hold the coordinates; name the latitude and the longitude, or x and y, with {}",
            Setting::Columns
        );
        return Err(Error::new(ErrorKind::Ambiguous, cause));
    };
    let are_degrees = columns[x].largest <= 360.0
        && columns[y].largest <= 90.0
        && !(columns[x].is_whole && columns[y].is_whole);
    Ok(if !is_sphere && prefers_sphere && are_degrees {
        Axes { columns: [y, x], is_sphere: true, is_assumed: true }
    } else {
        Axes { columns: pair, is_sphere, is_assumed: false }
    })
}

/// The coordinates that the caller has named. Their titles say which is which, and else their order does.
pub(crate) fn given(columns: &[Evidence], pair: [usize; 2], prefers_sphere: bool) -> Axes {
    let axes = pair.map(|at| axis(columns[at].title).map(|(axis, _)| axis));
    let is_sphere = prefers_sphere
        || axes.iter().any(|axis| matches!(axis, Some(Axis::Latitude | Axis::Longitude)));
    let is_eastward = axes.map(|axis| axis.map(|axis| matches!(axis, Axis::Longitude | Axis::X)));
    let is_reversed = match is_eastward {
        [first, second] if first == second => false,
        [Some(first), _] => first == is_sphere,
        [None, second] => second != Some(is_sphere),
    };
    Axes {
        columns: if is_reversed { [pair[1], pair[0]] } else { pair },
        is_sphere,
        is_assumed: false,
    }
}

impl Axes {
    pub fn assumption(self, columns: &[Evidence]) -> Option<Diagnostic> {
        let [latitude, longitude] = self.columns.map(|at| Name::quoted(columns[at].title));
        self.is_assumed.then(|| {
            Diagnostic::assumed(message!(
                "the radius has a unit, so {} is taken as the longitude and {} as the latitude",
                longitude,
                latitude
            ))
        })
    }
}
