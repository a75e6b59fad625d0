//! The coordinates of the nodes of a graph, as OSMnx and others save them. A node whose coordinates cannot be read has no
//! position, which is an error only for a street network.

use super::shapes::System;
use crate::base::words::value;
use crate::model::geography::{NOWHERE, Point, Surface};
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
    pub system: Option<System>,
}

impl Positions {
    pub fn note(&mut self, axis: Axis, node: u32, text: &[u8]) {
        self.set(axis, node, value(text.trim_ascii()).unwrap_or(f64::NAN));
    }

    pub fn set(&mut self, axis: Axis, node: u32, coordinate: f64) {
        let values = &mut self.axes[axis as usize];
        values.resize(values.len().max(node as usize + 1), f64::NAN);
        values[node as usize] = coordinate;
    }

    /// Those of so many nodes, if any has one. Latitude and longitude count before x and y, unless fewer nodes have them.
    pub fn finish(self, count: usize) -> Option<Places> {
        let known =
            |axis: Axis| self.axes[axis as usize].iter().filter(|value| !value.is_nan()).count();
        let has_degrees =
            known(Axis::Longitude).min(known(Axis::Latitude)) >= known(Axis::X).min(known(Axis::Y));
        let [east, north] =
            if has_degrees { [Axis::Longitude, Axis::Latitude] } else { [Axis::X, Axis::Y] };
        if known(east).min(known(north)) == 0 {
            return None;
        }
        let coordinate = |axis: Axis, node: usize| {
            self.axes[axis as usize].get(node).copied().unwrap_or(f64::NAN)
        };
        let mut points: Vec<Point> =
            (0..count).map(|node| [east, north].map(|axis| coordinate(axis, node))).collect();
        let surface = match self.system {
            _ if has_degrees => Surface::Sphere,
            Some(system) => system.settle(&mut points),
            None => Surface::Plane(None),
        };
        for point in &mut points {
            let own = surface.swapped(*point);
            *point = if check_point(own, surface.is_sphere()).is_ok() { own } else { NOWHERE };
        }
        Some(Places::at(points, surface)).filter(Places::has_positions)
    }
}
