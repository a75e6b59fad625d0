//! Where the places and the sites lie, by their coordinates.

use std::sync::Arc;

use super::graph::Graph;
use super::places::Places;
use crate::geometry::source::Map;

/// The mean radius of the Earth, in metres.
pub(crate) const EARTH: f64 = 6_371_008.8;

/// Latitude and longitude in degrees, or x and y.
pub(crate) type Point = [f64; 2];

/// Stands for a position that is not known.
pub(crate) const NOWHERE: Point = [f64::NAN; 2];

pub(crate) fn is_known(point: &Point) -> bool {
    !point[0].is_nan()
}

/// What coordinates mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Surface {
    Sphere,
    /// With the EPSG code of its projection, if the input has named one.
    Plane(Option<u32>),
}

impl Surface {
    pub fn is_sphere(self) -> bool {
        self == Self::Sphere
    }

    /// From the order of GIS files, in which the longitude comes first, and back.
    pub fn swapped(self, [first, second]: Point) -> Point {
        if self.is_sphere() { [second, first] } else { [first, second] }
    }

    /// On the sphere that is a unit vector.
    pub fn in_space(self, [first, second]: Point) -> [f64; 3] {
        if !self.is_sphere() {
            return [first, second, 0.0];
        }
        let (up, out) = first.to_radians().sin_cos();
        let (east, front) = second.to_radians().sin_cos();
        [out * front, out * east, up]
    }
}

/// Whether x and y could be a longitude and a latitude.
pub(crate) fn could_be_degrees(&[x, y]: &Point) -> bool {
    !(x.abs() > 360.0 || y.abs() > 90.0)
}

/// The streets or edges that a map shows.
#[derive(Debug)]
pub(crate) struct MapLines {
    pub nodes: Arc<[Point]>,
    pub edges: Vec<[u32; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Geography {
    pub surface: Surface,
    pub places: Arc<[Point]>,
    /// Without separate sites, these are the places.
    pub sites: Arc<[Point]>,
    pub lines: Option<Arc<MapLines>>,
}

impl Geography {
    /// For a graph whose vertices lie at `nodes`.
    pub fn of_graph(nodes: Places, edges: Vec<[u32; 2]>) -> Self {
        let points: Arc<[Point]> = nodes.points.into();
        let lines = Some(Arc::new(MapLines { nodes: Arc::clone(&points), edges }));
        Self { surface: nodes.surface, places: Arc::clone(&points), sites: points, lines }
    }

    /// On the sphere its distances are in metres.
    pub fn map(&self) -> Map {
        let Self { surface, places, sites, .. } = self;
        let in_space = |points: &[Point]| points.iter().map(|&own| surface.in_space(own)).collect();
        let sites = (!Arc::ptr_eq(places, sites)).then(|| in_space(sites));
        Map::new(in_space(places), sites, surface.is_sphere().then_some(EARTH))
    }

    pub fn place(&self, place: u32) -> Option<Point> {
        self.places.get(place as usize).copied().filter(is_known)
    }

    pub fn site(&self, site: u32) -> Option<Point> {
        self.sites.get(site as usize).copied().filter(is_known)
    }
}

/// What the input calls its numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Titles {
    pub weight: Option<String>,
    pub distance: Option<String>,
}

impl Graph {
    /// Whether it has positions, and so has a [map](crate::Question::draw_map): it was made from places, or its vertices
    /// have coordinates.
    pub fn has_places(&self) -> bool {
        self.geography.as_ref().is_some_and(|own| own.places.iter().any(is_known))
    }

    /// Whether its positions are a latitude and a longitude, or name their projection. GeoJSON needs that.
    pub fn has_reference_system(&self) -> bool {
        self.has_places()
            && self.geography.as_ref().is_some_and(|own| own.surface != Surface::Plane(None))
    }
}
