//! Places on the sphere or in the plane, and which of them are within a radius of each other.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::cost::Units;
use super::distances::{Source, check_pairs, check_room};
use super::edges::check_size;
use super::graph::{Graph, Kind};
use super::names::{Names, Side};
use super::radius::{Radius, Threshold};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, message};
use crate::base::setting::{Argument, Setting};
use crate::cover::Table;

/// The mean radius of the Earth, in metres.
const EARTH: f64 = 6_371_008.8;
/// The sites from which the number of pairs is estimated, so that a refusal comes soon.
const SAMPLES: usize = 100;
/// An allowance for rounding of this share of the radius changes no problem.
const NEGLIGIBLE: f64 = 1e-9;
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

/// Places and sites in space. On the sphere they are unit vectors, so poles and meridians are nothing special.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub places: Arc<[[f64; 3]]>,
    /// `None` if they are the places.
    sites: Option<Arc<[[f64; 3]]>>,
    /// The radius of the sphere, in the unit of the distances.
    pub sphere: Option<f64>,
    pub radius: Radius,
}

type Index = RTree<GeomWithData<[f64; 3], u32>>;

fn index(points: impl Iterator<Item = (u32, [f64; 3])>) -> Index {
    RTree::bulk_load(points.map(|(number, point)| GeomWithData::new(point, number)).collect())
}

pub(crate) fn squared(one: [f64; 3], other: [f64; 3]) -> f64 {
    (one[0] - other[0]).powi(2) + (one[1] - other[1]).powi(2) + (one[2] - other[2]).powi(2)
}

/// How far the rounding of these coordinates may move a distance.
fn rounding(coordinates: &[f64]) -> f64 {
    4.0 * f64::EPSILON * coordinates.iter().fold(0.0, |most: f64, part| most.max(part.abs()))
}

impl Map {
    /// Fails unless the radius has a unit just on the sphere.
    pub fn with_radius(self, radius: Radius) -> Result<Self, Error> {
        let fail = |cause: Message| Err(Error::new(ErrorKind::Unsupported, cause));
        match (self.sphere, radius.unit) {
            (Some(_), None) => {
                let [km, m, mi] =
                    ["km", "m", "mi"].map(|unit| Setting::Radius.to(format!("{radius}{unit}")));
                fail(message!(
                    "with latitude and longitude the radius needs a unit; pass {}, {} or {}",
                    km,
                    m,
                    mi
                ))
            }
            (None, Some(_)) => {
                let as_degrees = [
                    Setting::Format.to("places"),
                    Setting::Columns.to_all(["y", "x"].map(Argument::from)),
                ];
                fail(message!(
                    "x and y have no known unit, so give {} as a bare number in theirs; \
                     if they are longitude and latitude, pass {}",
                    Setting::Radius,
                    as_degrees
                ))
            }
            (_, unit) => {
                Ok(Self { sphere: unit.map(|(_, metres)| EARTH / metres), radius, ..self })
            }
        }
    }

    pub fn sites(&self) -> &[[f64; 3]] {
        self.sites.as_ref().unwrap_or(&self.places)
    }

    pub fn between(&self, one: [f64; 3], other: [f64; 3]) -> f64 {
        let chord = squared(one, other).sqrt();
        self.sphere.map_or(chord, |sphere| {
            2.0 * sphere * chord.atan2(squared(one, other.map(|part| -part)).sqrt())
        })
    }

    /// How far the farthest of `places` is from its nearest among `sites`.
    pub fn farthest(&self, places: &[u32], sites: &[u32]) -> Option<f64> {
        let index = index(sites.iter().map(|&site| (site, self.sites()[site as usize])));
        places.iter().map(|&place| self.places[place as usize]).try_fold(0.0, |most: f64, place| {
            Some(most.max(self.between(place, *index.nearest_neighbor(place)?.geom())))
        })
    }

    /// The straight line that the radius comes to.
    fn chord(&self) -> f64 {
        let on_sphere = |sphere: f64| 2.0 * (self.radius.value / sphere / 2.0).min(FRAC_PI_2).sin();
        self.sphere.map_or(self.radius.value, on_sphere) * (1.0 + 1e-12)
    }

    /// For each site, the places that it reaches.
    pub fn neighbours(&self) -> Result<Table, Error> {
        let index = index((0..).zip(self.places.iter().copied()));
        let (sites, chord) = (self.sites(), self.chord());
        // Coordinates are rounded, the more the larger they are. One allowance serves all pairs, unless it would matter.
        let common = rounding(self.places.as_flattened());
        let is_common = common <= NEGLIGIBLE * chord;
        let near = |site: u32| {
            let site = sites[site as usize];
            let allowance =
                if is_common { common } else { 2.0 * (rounding(&site) + rounding(&[chord])) };
            let is_near = move |place: [f64; 3]| {
                is_common
                    || squared(site, place).sqrt() <= chord + rounding(&site).max(rounding(&place))
            };
            let found = index.locate_within_distance(site, (chord + allowance).powi(2));
            found.filter(move |found| is_near(*found.geom())).map(|found| found.data)
        };
        let (step, mut estimate) = (sites.len().div_ceil(SAMPLES).max(1), 0);
        for site in (0..sites.len() as u32).step_by(step) {
            estimate += near(site).count() * step;
            check_pairs(estimate / 2, self.radius)?;
        }
        check_room(estimate)?;
        // In the order of the index, each search finds the last one's nodes in the cache.
        let order: Vec<u32> = match self.sites {
            None => index.iter().map(|found| found.data).collect(),
            Some(_) => (0..sites.len() as u32).collect(),
        };
        let (mut found, mut rows) = (Table::with_capacity(sites.len(), 0), vec![0; sites.len()]);
        for (row, &site) in (0..).zip(&order) {
            found.push_row(near(site));
            rows[site as usize] = row;
            check_pairs(found.entries(), self.radius)?;
        }
        let mut table = Table::with_capacity(sites.len(), found.entries());
        for place in 0..rows.len() {
            found.prefetch_ahead(&rows, place);
            table.push_row(found.row(rows[place]).iter().copied());
        }
        Ok(table)
    }
}

impl Graph {
    /// Each site covers the places that are at most `radius` away. Without `sites`, every place is one.
    ///
    /// # Errors
    /// If the radius has no unit on the sphere or one in the plane, no site reaches some place, or there
    /// are too many pairs.
    pub fn from_places(
        places: Places,
        sites: Option<Places>,
        radius: Radius,
    ) -> Result<Self, Error> {
        let graph = Self::unlinked_map(places, sites, radius)?.linked(Threshold::Radius(radius))?;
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
