//! Places and sites in space, and which of them are within a radius of each other.

use super::geography::{Geography, Point};
use super::radius::Radius;
use crate::base::error::Error;
use crate::base::message::{Message, message};
use crate::base::setting::Setting;
use crate::geometry::squared;

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::GeomWithData;

/// The mean radius of the Earth, in metres.
pub(crate) const EARTH: f64 = 6_371_008.8;
/// An allowance for rounding of this share of the radius changes no problem.
const NEGLIGIBLE: f64 = 1e-9;

/// On the sphere its points are unit vectors, so poles and meridians are nothing special.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub places: Arc<[[f64; 3]]>,
    /// `None` if they are the places.
    pub sites: Option<Arc<[[f64; 3]]>>,
    /// The radius of the sphere, in the unit of the distances.
    pub sphere: Option<f64>,
    pub radius: Radius,
}

type Index = RTree<GeomWithData<[f64; 3], u32>>;

fn index(points: impl Iterator<Item = (u32, [f64; 3])>) -> Index {
    RTree::bulk_load(points.map(|(number, point)| GeomWithData::new(point, number)).collect())
}

/// How far the rounding of these coordinates may move a distance.
fn rounding(coordinates: &[f64]) -> f64 {
    4.0 * f64::EPSILON * coordinates.iter().fold(0.0, |most: f64, part| most.max(part.abs()))
}

impl Map {
    pub fn of(geography: &Geography, radius: Radius) -> Self {
        let Geography { surface, places, sites, .. } = geography;
        let in_space =
            |points: &[Point]| points.iter().map(|&point| surface.in_space(point)).collect();
        Self {
            places: in_space(places),
            sites: (!Arc::ptr_eq(places, sites)).then(|| in_space(sites)),
            sphere: surface.is_sphere().then_some(EARTH),
            radius,
        }
    }

    /// Fails unless the radius has a unit just on the sphere.
    pub fn with_radius(self, radius: Radius) -> Result<Self, Error> {
        let fail = |cause: Message| Err(Error::unsupported(cause));
        match (self.sphere, radius.unit) {
            (Some(_), None) if radius.is_open() => {
                self.with_radius(Radius { unit: Radius::METRES, ..radius })
            }
            (Some(_), None) => {
                let error =
                    Error::unsupported("with latitude and longitude the radius needs a unit");
                let offer = |error: Error, unit| {
                    error.offer([Setting::Radius.to(format!("{radius}{unit}"))], "")
                };
                Err(["km", "m", "mi"].into_iter().fold(error, offer))
            }
            (None, Some(_)) => fail(message!(
                "x and y have no known unit, so give {} as a bare number in theirs",
                Setting::Radius
            )),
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

    /// Coordinates are rounded, the more the larger they are. One allowance serves all pairs, unless it would matter.
    fn allowance(&self) -> Option<f64> {
        Some(rounding(self.places.as_flattened()))
            .filter(|&common| common <= NEGLIGIBLE * self.chord())
    }

    /// The largest squared straight line within the radius, if that is the same for all pairs.
    pub fn limit(&self) -> Option<f64> {
        self.allowance().map(|allowance| (self.chord() + allowance).powi(2))
    }

    /// Makes `points` searchable.
    pub fn finder(&self, points: &[[f64; 3]]) -> Finder {
        Finder {
            index: index((0..).zip(points.iter().copied())),
            chord: self.chord(),
            allowance: self.allowance(),
        }
    }
}

/// Finds the points that are within the radius of another.
pub(crate) struct Finder {
    index: Index,
    chord: f64,
    allowance: Option<f64>,
}

impl Finder {
    pub fn near(&self, point: [f64; 3]) -> impl Iterator<Item = u32> {
        let allowance =
            self.allowance.unwrap_or_else(|| 2.0 * (rounding(&point) + rounding(&[self.chord])));
        let is_near = move |other: [f64; 3]| {
            self.allowance.is_some()
                || squared(point, other).sqrt()
                    <= self.chord + rounding(&point).max(rounding(&other))
        };
        let found = self.index.locate_within_distance(point, (self.chord + allowance).powi(2));
        found.filter(move |found| is_near(*found.geom())).map(|found| found.data)
    }

    /// All points, the nearest first.
    pub fn nearest(&self, point: [f64; 3]) -> impl Iterator<Item = u32> {
        let first = self.index.nearest_neighbor(point).map(|found| found.data);
        let all = std::iter::once(()).flat_map(move |()| self.index.nearest_neighbor_iter(point));
        first.into_iter().chain(all.map(|found| found.data).filter(move |&own| Some(own) != first))
    }

    /// In this order, each search finds the last one's nodes in the cache.
    pub fn in_order(&self) -> impl Iterator<Item = u32> {
        self.index.iter().map(|found| found.data)
    }
}
