//! Places on the sphere or in the plane, as a caller gives them.

use std::sync::Arc;

use super::cost::Units;
use super::distances::Source;
use super::edges::check_size;
use super::graph::{Graph, Kind};

use super::map::{EARTH, Map};
use super::names::{Names, Side};
use super::radius::{Radius, Threshold};
use crate::base::error::{Error, ErrorKind};

/// Larger coordinates would overflow when squared.
const LARGEST_COORDINATE: f64 = 1e100;

/// Points with names, and perhaps with costs and weights. [`Reader::read_places`](crate::Reader::read_places)
/// takes them from a table.
///
/// ```
/// let towns = domset::Places::on_sphere([(52.52, 13.40), (52.39, 13.06), (48.14, 11.58)])?;
/// let graph = domset::Graph::from_places(towns, None, "30km".parse()?)?;
/// assert_eq!(domset::solve(&graph, &domset::Options::default()).vertices.len(), 2);
/// # Ok::<(), domset::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Places {
    /// Latitude and longitude in degrees, or x and y.
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) is_sphere: bool,
    pub(crate) names: Names,
    pub(crate) costs: Option<Units>,
    pub(crate) weights: Option<Units>,
}

pub(crate) fn check_point([first, second]: [f64; 2], is_sphere: bool) -> Result<(), Error> {
    let fail = |cause: String| Err(Error::new(ErrorKind::Malformed, cause));
    match is_sphere {
        true if !(-90.0..=90.0).contains(&first) => {
            fail(format!("the latitude {first} is out of range; it must be between -90 and 90"))
        }
        true if !(-180.0..=360.0).contains(&second) => fail(format!(
            "the longitude {second} is out of range; it must be between -180 and 180, or 0 and 360"
        )),
        _ if first.abs() <= LARGEST_COORDINATE && second.abs() <= LARGEST_COORDINATE => Ok(()),
        _ => fail(format!("the point ({first:e}, {second:e}) is out of range")),
    }
}

impl Places {
    /// From latitudes and longitudes in degrees. The places are named 1 to N.
    ///
    /// # Errors
    /// If a coordinate is out of range.
    pub fn on_sphere(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        Self::numbered(points, true)
    }

    /// From x and y.
    ///
    /// # Errors
    /// As [`on_sphere`](Self::on_sphere).
    pub fn in_plane(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        Self::numbered(points, false)
    }

    fn numbered(
        points: impl IntoIterator<Item = (f64, f64)>,
        is_sphere: bool,
    ) -> Result<Self, Error> {
        let points: Vec<[f64; 2]> = points.into_iter().map(Into::into).collect();
        points.iter().try_for_each(|&point| check_point(point, is_sphere))?;
        Ok(Self { points, is_sphere, names: Names::Numbered, costs: None, weights: None })
    }

    fn in_space(&self) -> Result<Arc<[[f64; 3]]>, Error> {
        check_size(self.points.len() as u64, 0)?;
        let on_sphere = |&[latitude, longitude]: &[f64; 2]| {
            let (up, out) = latitude.to_radians().sin_cos();
            let (east, front) = longitude.to_radians().sin_cos();
            [out * front, out * east, up]
        };
        let in_plane = |&[x, y]: &[f64; 2]| [x, y, 0.0];
        Ok(self.points.iter().map(if self.is_sphere { on_sphere } else { in_plane }).collect())
    }
}

impl Graph {
    /// Each site covers the places that are at most `radius` away. Without `sites`, every place is one.
    ///
    /// # Errors
    /// If the radius has no unit on the sphere or one in the plane, or no site reaches some place.
    pub fn from_places(
        places: Places,
        sites: Option<Places>,
        radius: Radius,
    ) -> Result<Self, Error> {
        let mut graph = Self::unlinked_map(places, sites, radius)?;
        graph.link(Threshold::Radius(radius))?;
        graph.check_reach().map(|()| graph)
    }

    pub(crate) fn unlinked_map(
        places: Places,
        sites: Option<Places>,
        radius: Radius,
    ) -> Result<Self, Error> {
        if sites.as_ref().is_some_and(|sites| sites.is_sphere != places.is_sphere) {
            let cause = "of the places and the sites, one has latitude and longitude, and the other x and y";
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        let map = Map {
            places: places.in_space()?,
            sites: sites.as_ref().map(Places::in_space).transpose()?,
            sphere: places.is_sphere.then_some(EARTH),
            radius,
        };
        let own = Side { count: places.points.len(), names: places.names };
        let (kind, sets, elements, costs) = match sites {
            None => (Kind::Undirected, own, None, places.costs),
            Some(sites) => (
                Kind::Hyper,
                Side { count: sites.points.len(), names: sites.names },
                Some(own),
                sites.costs,
            ),
        };
        let mut graph =
            Self::unlinked(kind, sets, elements, Source::Map(map), Threshold::Radius(radius))?;
        costs.into_iter().for_each(|costs| graph.set_units(costs));
        graph.weights = places.weights.map(Into::into);
        Ok(graph)
    }
}
