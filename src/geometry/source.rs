//! What an input says of which sites reach which places. It is plain data, and all that the search and the checker share.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::kd_tree::{Position, squared};
use super::network::Arcs;
use crate::cover::Instance;

/// An allowance for rounding of this share of the radius changes no problem.
const NEGLIGIBLE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) enum Source {
    /// The pairs themselves, each one step long. It has no costs.
    Listed(Instance),
    Map(Map),
    Network(Arc<Network>),
    /// A distance for each pair that has one.
    Entries(Arc<Links>),
}

/// On the sphere its points are unit vectors, so poles and meridians are nothing special.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub places: Arc<[Position]>,
    /// `None` if they are the places.
    pub sites: Option<Arc<[Position]>>,
    /// The radius of the sphere, in the unit of the distances.
    pub sphere: Option<f64>,
    rounding: f64,
}

/// How far the rounding of these coordinates may move a distance.
fn rounding(coordinates: &[f64]) -> f64 {
    4.0 * f64::EPSILON * coordinates.iter().fold(0.0, |most: f64, part| most.max(part.abs()))
}

impl Map {
    pub fn new(
        places: Arc<[Position]>,
        sites: Option<Arc<[Position]>>,
        sphere: Option<f64>,
    ) -> Self {
        Self { rounding: rounding(places.as_flattened()), places, sites, sphere }
    }

    pub fn sites(&self) -> &[Position] {
        self.sites.as_ref().unwrap_or(&self.places)
    }

    pub fn between(&self, one: Position, other: Position) -> f64 {
        let chord = squared(one, other).sqrt();
        self.sphere.map_or(chord, |sphere| {
            2.0 * sphere * chord.atan2(squared(one, other.map(|part| -part)).sqrt())
        })
    }

    /// The straight line that a distance comes to.
    pub fn chord(&self, distance: f64) -> f64 {
        self.sphere.map_or(distance, |sphere| 2.0 * (distance / sphere / 2.0).min(FRAC_PI_2).sin())
    }

    /// The largest squared straight line within `chord`. Coordinates are rounded, the more the larger they are, so it has
    /// an allowance. `None` if one allowance for all points would matter.
    pub fn limit(&self, chord: f64) -> Option<f64> {
        (self.rounding <= NEGLIGIBLE * chord).then(|| self.widest_limit(chord))
    }

    /// With the allowance of the largest coordinates.
    pub fn widest_limit(&self, chord: f64) -> f64 {
        (chord + self.rounding).powi(2)
    }

    /// The same for the lines from one point.
    pub fn limit_at(&self, chord: f64, point: Position) -> f64 {
        self.limit(chord).unwrap_or_else(|| (chord + rounding(&point)).powi(2))
    }
}

/// Lengths that add up along paths. Site v is vertex v, and the places are a run of the vertices.
#[derive(Debug)]
pub(crate) struct Network {
    pub arcs: Arcs,
    first_place: u32,
    places: u32,
}

impl Network {
    /// Each vertex is a site and a place.
    pub fn of_graph(arcs: Arcs) -> Self {
        Self { first_place: 0, places: arcs.vertices() as u32, arcs }
    }

    /// Each of a graph's listed pairs is one step long.
    pub fn of_steps(pairs: &Instance) -> Self {
        let steps = |vertex: u32| pairs.neighbours(vertex).iter().map(|&to| (to, 1.0));
        Self::of_graph(Arcs::new(pairs.set_count(), steps))
    }

    /// Its vertices are the sites, then the places, and then any further nodes.
    pub fn with_places_apart(arcs: Arcs, sites: usize, places: usize) -> Self {
        Self { arcs, first_place: sites as u32, places: places as u32 }
    }

    pub fn has_places_apart(&self) -> bool {
        self.arcs.vertices() > self.places as usize
    }

    /// Whether a vertex is a site or a place that hangs on one node of the streets, so that no path leads through it.
    pub fn is_joined(&self, vertex: u32) -> bool {
        self.has_places_apart() && vertex < self.first_place + self.places
    }

    pub fn place_at(&self, vertex: u32) -> Option<u32> {
        vertex.checked_sub(self.first_place).filter(|&place| place < self.places)
    }
}

/// For each vertex or set, other vertices or elements, each with a value. A row has them in the reverse order of the input.
#[derive(Debug)]
pub(crate) struct Links {
    starts: Vec<usize>,
    links: Vec<(u32, f64)>,
}

impl Links {
    /// NaN stands for no link.
    pub fn new(count: usize, all: impl Iterator<Item = ([u32; 2], f64)> + Clone) -> Self {
        let all = all.filter(|(_, value)| !value.is_nan());
        let mut starts = vec![0; count + 1];
        for ([from, _], _) in all.clone() {
            starts[from as usize] += 1;
        }
        for row in 0..count {
            starts[row + 1] += starts[row];
        }
        let mut links = vec![(0, 0.0); starts[count]];
        for ([from, to], value) in all {
            starts[from as usize] -= 1;
            links[starts[from as usize]] = (to, value);
        }
        Self { starts, links }
    }

    /// A row beyond the last is empty.
    pub fn of(&self, from: u32) -> impl ExactSizeIterator<Item = (u32, f64)> + Clone {
        let ends = self.starts.get(from as usize..from as usize + 2).unwrap_or(&[0, 0]);
        self.links[ends[0]..ends[1]].iter().copied()
    }

    pub fn all(&self) -> impl Iterator<Item = ([u32; 2], f64)> + Clone {
        let row = |from| self.of(from).map(move |(to, value)| ([from, to], value));
        (0..self.rows() as u32).flat_map(row)
    }

    pub fn count(&self) -> usize {
        self.links.len()
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }
}
