//! The coordinates of the nodes of a graph, as OSMnx and others save them. A node whose coordinates cannot be read has no
//! position, which is an error only for a street network.

use crate::base::words::value;
use crate::model::geography::{NOWHERE, Point, Surface, could_be_degrees};
use crate::model::places::{Places, check_point};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Axis {
    X,
    Y,
    Longitude,
    Latitude,
}

impl Axis {
    pub fn of_title(title: &[u8]) -> Option<Self> {
        let titles: [(&[u8], Self); 8] = [
            (b"x", Self::X),
            (b"y", Self::Y),
            (b"lon", Self::Longitude),
            (b"lng", Self::Longitude),
            (b"long", Self::Longitude),
            (b"longitude", Self::Longitude),
            (b"lat", Self::Latitude),
            (b"latitude", Self::Latitude),
        ];
        titles.into_iter().find(|(own, _)| title.eq_ignore_ascii_case(own)).map(|(_, axis)| axis)
    }
}

#[derive(Default)]
pub(crate) struct Positions {
    /// For each axis, the coordinate of each node.
    axes: [Vec<f64>; 4],
    /// What the file says that x and y mean.
    pub surface: Option<Surface>,
}

impl Positions {
    pub fn note(&mut self, axis: Axis, node: u32, text: &[u8]) {
        let values = &mut self.axes[axis as usize];
        values.resize(values.len().max(node as usize + 1), f64::NAN);
        values[node as usize] = value(text.trim_ascii()).unwrap_or(f64::NAN);
    }

    /// Those of so many nodes, if any has one. Latitude and longitude count before x and y.
    pub fn finish(self, count: usize) -> Option<Places> {
        let has = |axis: Axis| !self.axes[axis as usize].is_empty();
        let ([east, north], surface) = match has(Axis::Longitude) && has(Axis::Latitude) {
            true => ([Axis::Longitude, Axis::Latitude], Surface::Sphere),
            false => ([Axis::X, Axis::Y], self.surface.unwrap_or(Surface::Plane(None))),
        };
        (has(east) && has(north)).then_some(())?;
        let coordinate = |axis: Axis, node: usize| {
            self.axes[axis as usize].get(node).copied().unwrap_or(f64::NAN)
        };
        let mut points: Vec<Point> =
            (0..count).map(|node| [east, north].map(|axis| coordinate(axis, node))).collect();
        let is_misnamed =
            east == Axis::X && surface.is_sphere() && !points.iter().all(could_be_degrees);
        let surface = if is_misnamed { Surface::Plane(None) } else { surface };
        for point in &mut points {
            let own = surface.swapped(*point);
            *point = if check_point(own, surface.is_sphere()).is_ok() { own } else { NOWHERE };
        }
        Some(Places::at(points, surface)).filter(Places::has_positions)
    }
}
