//! Places on the sphere or in the plane, as a caller gives them.

use std::sync::Arc;

use super::cost::{Quantity, Units};
use super::edges::check_size;
use super::geography::{Geography, Point, Surface, is_known};
use super::graph::{Graph, Kind};
use super::names::{Names, Side};
use super::radius::{Radius, Threshold};
use crate::base::error::{Error, ErrorKind};
use crate::geometry::source::Source;

/// Larger coordinates would overflow when squared.
const LARGEST_COORDINATE: f64 = 1e100;

/// Points with names, and perhaps with costs and weights.
///
/// ```
/// let towns = domset::Places::on_sphere([(52.52, 13.40), (52.39, 13.06), (48.14, 11.58)])?;
/// let graph = domset::Graph::from_places(towns, None, "30km".parse()?)?;
/// assert_eq!(domset::solve(&graph, &domset::Options::default()).vertices.len(), 2);
/// # Ok::<(), domset::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Places {
    /// Where another input has the distances, some or all may be unknown.
    pub(crate) points: Vec<Point>,
    pub(crate) surface: Surface,
    pub(crate) names: Names,
    pub(crate) costs: Option<Units>,
    /// The weights and the demands.
    pub(crate) of_elements: Vec<(Quantity, Units)>,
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
        Ok(Self::at(points, if is_sphere { Surface::Sphere } else { Surface::Plane(None) }))
    }

    pub(crate) fn at(points: Vec<Point>, surface: Surface) -> Self {
        Self { points, surface, names: Names::Numbered, costs: None, of_elements: Vec::new() }
    }

    /// Its x and y are a longitude and a latitude.
    pub(crate) fn take_as_degrees(&mut self) {
        self.surface = Surface::Sphere;
        self.points.iter_mut().for_each(|point| point.reverse());
    }

    pub(crate) fn has_positions(&self) -> bool {
        self.points.iter().any(is_known)
    }

    /// The surface that these and `others` have in common. The message calls those `what`.
    pub(crate) fn surface_with(&self, others: Surface, what: &str) -> Result<Surface, Error> {
        let cause = match (self.surface, others) {
            _ if !self.has_positions() => return Ok(others),
            (Surface::Plane(Some(one)), Surface::Plane(Some(other))) if one != other => {
                format!(
                    "the places are in EPSG:{other}, and the {what} in EPSG:{one}; convert one of them"
                )
            }
            (Surface::Plane(one), Surface::Plane(other)) => {
                return Ok(Surface::Plane(one.or(other)));
            }
            (Surface::Sphere, Surface::Sphere) => return Ok(Surface::Sphere),
            _ => format!(
                "of the places and the {what}, one has latitude and longitude, and the other x and y"
            ),
        };
        Err(Error::unsupported(cause))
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
        let mut graph = Self::unlinked_map(places, sites, Threshold::Radius(radius))?;
        graph.link(Threshold::Radius(radius))?;
        graph.check_reach().map(|()| graph)
    }

    pub(crate) fn unlinked_map(
        places: Places,
        sites: Option<Places>,
        threshold: Threshold,
    ) -> Result<Self, Error> {
        let surface = match &sites {
            Some(sites) if places.has_positions() => sites.surface_with(places.surface, "sites")?,
            Some(sites) => sites.surface,
            None => places.surface,
        };
        check_size(
            places.points.len().max(sites.as_ref().map_or(0, |own| own.points.len())) as u64,
            0,
        )?;
        let points: Arc<[Point]> = places.points[..].into();
        let site_points =
            sites.as_ref().map_or_else(|| Arc::clone(&points), |own| own.points[..].into());
        let geography = Geography { surface, places: points, sites: site_points, lines: None };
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
        let source = Source::Map(geography.map());
        let mut graph = Self::of_distances(kind, sets, elements, source, threshold)?;
        graph.costs = costs.map(Into::into);
        graph.geography = Some(geography);
        for (quantity, units) in places.of_elements {
            graph.set_amounts(quantity, units);
        }
        Ok(graph)
    }
}
