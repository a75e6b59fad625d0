//! Geometries as GeoJSON, WKT or `(lat, lon)` give them, and the point that stands for each: its centroid.

use std::f64::consts::FRAC_PI_2;
use std::str::FromStr;

use geojson::GeometryValue;
use wkt::Wkt;

use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::words::value;
use crate::model::geography::{Point, Surface, could_be_degrees};

/// WKT is parsed by recursion, so its brackets may nest only so deep.
const DEEPEST: usize = 32;
/// The longitude from which a shape may wrap around.
const NEAR_MERIDIAN: f64 = 90.0;
const KINDS: [&str; 7] = [
    "POINT",
    "POLYGON",
    "MULTIPOINT",
    "MULTIPOLYGON",
    "LINESTRING",
    "MULTILINESTRING",
    "GEOMETRYCOLLECTION",
];

/// The codes of Web Mercator, and the radius of its sphere.
const WEB_MERCATOR: [u32; 4] = [3857, 3785, 102_100, 900_913];
const WEB_MERCATOR_RADIUS: f64 = 6_378_137.0;

/// A reference system that an input names, with its EPSG code if it has one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct System(pub Option<u32>);

impl System {
    /// From a name such as `EPSG:4326`. Of a compound system the first part counts, which is the horizontal one.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let Some((_, rest)) = name.split_once("epsg") else {
            return (name.contains("crs84") || name.contains("longlat")).then_some(Self(None));
        };
        let code = rest.split([',', '+']).next()?.trim().rsplit([':', '/']).next()?;
        code.parse().ok().map(|code| Self(Some(code)))
    }

    /// What `points` mean, with x first. Projected coordinates do not stay within the range of degrees. Web Mercator
    /// stretches distances, so its metres are turned back into degrees.
    pub fn settle(self, points: &mut [Point]) -> Surface {
        if self.0.is_some_and(|code| WEB_MERCATOR.contains(&code)) {
            for point in points {
                let [x, y] = point.map(|metres| metres / WEB_MERCATOR_RADIUS);
                *point = [x, 2.0 * y.exp().atan() - FRAC_PI_2].map(f64::to_degrees);
            }
            return Surface::Sphere;
        }
        // A single place out of range is a fault of that place.
        let in_range = points.iter().filter(|point| could_be_degrees(point)).count();
        if 2 * in_range > points.len() || points.is_empty() {
            Surface::Sphere
        } else {
            Surface::Plane(self.0)
        }
    }
}

/// x comes first.
#[derive(Clone, Copy)]
pub(crate) struct Centroid {
    pub point: Point,
    pub is_point: bool,
}

/// A weight, and the sums of coordinates times weights.
#[derive(Clone, Copy, Default)]
struct Moment {
    weight: f64,
    sums: Point,
}

impl Moment {
    fn add(&mut self, weight: f64, point: Point) {
        self.weight += weight;
        (0..2).for_each(|axis| self.sums[axis] += weight * point[axis]);
    }
}

/// Areas count before lines, and those before points.
#[derive(Default)]
struct Moments {
    /// The first vertex. All others count from there, which keeps their digits.
    origin: Option<Point>,
    /// Whether it has a vertex on each side of the 180th meridian, if those are degrees.
    wraps: bool,
    vertices: Moment,
    lengths: Moment,
    areas: Moment,
}

impl Moments {
    /// A shape whose vertices are near both ends of the range of longitudes lies across the 180th meridian.
    fn offset(&mut self, point: Point) -> Point {
        let origin = *self.origin.get_or_insert(point);
        let east = point[0] - origin[0];
        let is_near_meridian =
            |own: Point| (NEAR_MERIDIAN..=180.0).contains(&own[0].abs()) && could_be_degrees(&own);
        let turns = if is_near_meridian(origin) && is_near_meridian(point) {
            (east / 360.0).round()
        } else {
            0.0
        };
        self.wraps |= turns != 0.0;
        [east - 360.0 * turns, point[1] - origin[1]]
    }

    /// Returns the moment of its area, as a ring.
    fn add_path(&mut self, points: impl Iterator<Item = Point>) -> Moment {
        let points: Vec<Point> = points.map(|point| self.offset(point)).collect();
        let mut area = Moment::default();
        points.iter().for_each(|&point| self.vertices.add(1.0, point));
        for (index, &[x, y]) in points.iter().enumerate() {
            let [next_x, next_y] = points[(index + 1) % points.len()];
            area.add(x * next_y - next_x * y, [(x + next_x) / 3.0, (y + next_y) / 3.0]);
            if index + 1 < points.len() {
                self.lengths
                    .add((next_x - x).hypot(next_y - y), [(x + next_x) / 2.0, (y + next_y) / 2.0]);
            }
        }
        area
    }

    fn add_point(&mut self, point: Point) {
        self.add_path([point].into_iter());
    }

    /// The first ring is the outline, and the others are holes, whichever way they run.
    fn add_polygon<R: Iterator<Item = Point>>(&mut self, rings: impl Iterator<Item = R>) {
        for (index, ring) in rings.enumerate() {
            let Moment { weight, sums } = self.add_path(ring);
            if weight != 0.0 {
                self.areas.add(
                    if index == 0 { weight.abs() } else { -weight.abs() },
                    sums.map(|sum| sum / weight),
                );
            }
        }
    }

    fn add_wkt(&mut self, geometry: &Wkt<f64>) {
        fn path(line: &wkt::types::LineString<f64>) -> impl Iterator<Item = Point> {
            line.coords().iter().map(|own| [own.x, own.y])
        }
        let mut add_point = |point: &wkt::types::Point<f64>| {
            point.coord().into_iter().for_each(|own| self.add_point([own.x, own.y]))
        };
        match geometry {
            Wkt::Point(point) => add_point(point),
            Wkt::MultiPoint(all) => all.points().iter().for_each(add_point),
            Wkt::LineString(line) => _ = self.add_path(path(line)),
            Wkt::MultiLineString(all) => {
                all.line_strings().iter().for_each(|line| _ = self.add_path(path(line)))
            }
            Wkt::Polygon(polygon) => self.add_polygon(polygon.rings().iter().map(path)),
            Wkt::MultiPolygon(all) => {
                all.polygons().iter().for_each(|own| self.add_polygon(own.rings().iter().map(path)))
            }
            Wkt::GeometryCollection(all) => {
                all.geometries().iter().for_each(|own| self.add_wkt(own))
            }
        }
    }

    fn add_geojson(&mut self, geometry: &GeometryValue) {
        fn path(line: &[geojson::Position]) -> impl Iterator<Item = Point> {
            line.iter().filter_map(|own| own.as_slice().first_chunk().copied())
        }
        match geometry {
            GeometryValue::Point { coordinates } => {
                _ = self.add_path(path(std::slice::from_ref(coordinates)))
            }
            GeometryValue::MultiPoint { coordinates } => {
                path(coordinates).for_each(|point| self.add_point(point))
            }
            GeometryValue::LineString { coordinates } => _ = self.add_path(path(coordinates)),
            GeometryValue::MultiLineString { coordinates } => {
                coordinates.iter().for_each(|line| _ = self.add_path(path(line)))
            }
            GeometryValue::Polygon { coordinates } => {
                self.add_polygon(coordinates.iter().map(|ring| path(ring)))
            }
            GeometryValue::MultiPolygon { coordinates } => coordinates
                .iter()
                .for_each(|own| self.add_polygon(own.iter().map(|ring| path(ring)))),
            GeometryValue::GeometryCollection { geometries } => {
                geometries.iter().for_each(|own| self.add_geojson(&own.value))
            }
        }
    }

    /// `None` for an empty geometry.
    fn centroid(self) -> Option<Centroid> {
        let origin = self.origin?;
        let all = [self.areas, self.lengths, self.vertices];
        let Moment { weight, sums } = all.into_iter().find(|own| own.weight > 0.0)?;
        let [x, y] = [0, 1].map(|axis| origin[axis] + sums[axis] / weight);
        let x = if self.wraps && x < -180.0 { x + 360.0 } else { x };
        Some(Centroid { point: [x, y], is_point: self.vertices.weight == 1.0 })
    }
}

pub(crate) fn of_geojson(geometry: &GeometryValue) -> Option<Centroid> {
    let mut sums = Moments::default();
    sums.add_geojson(geometry);
    sums.centroid()
}

/// The reference system that PostGIS writes in front, and the rest. `None` unless the cell starts as WKT does.
pub(crate) fn split_wkt(cell: &[u8]) -> Option<(Option<&str>, &str)> {
    let text = str::from_utf8(cell).ok()?.trim();
    let (code, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
        Some((code, rest)) => (Some(code), rest),
        None => (None, text),
    };
    let (kind, rest) = text.split_at(text.find(['(', ' '])?);
    let is_kind =
        KINDS.iter().any(|own| kind.trim_end_matches(['Z', 'M']).eq_ignore_ascii_case(own));
    (is_kind && (rest.contains('(') || rest.ends_with("EMPTY"))).then_some((code, text))
}

pub(crate) fn of_wkt(cell: &[u8]) -> Result<Option<Centroid>, Error> {
    let fault = |why: &str| {
        Error::new(
            ErrorKind::Malformed,
            message!("expected a geometry as WKT, found {}{}", Name::quoted(cell), why),
        )
    };
    let (_, text) = split_wkt(cell).ok_or_else(|| fault(""))?;
    let step = |depth: &mut isize, byte: u8| {
        *depth += isize::from(byte == b'(') - isize::from(byte == b')');
        Some(*depth)
    };
    let depths = text.bytes().scan(0, step);
    if depths.clone().any(|depth| depth > DEEPEST as isize) || depths.last() != Some(0) {
        return Err(fault(": its brackets do not match; a cell with commas needs double quotes"));
    }
    // SpatiaLite and PostGIS write a third coordinate without the Z that the crate asks for.
    let first_vertex = text
        .trim_start_matches(|sign: char| sign.is_ascii_alphabetic() || " (".contains(sign))
        .split([',', ')'])
        .next();
    let (kind, rest) = text.split_at(text.find(['(', ' ']).unwrap_or(0));
    let lacks_z = first_vertex.is_some_and(|own| own.split_whitespace().count() == 3)
        && rest.trim_start().starts_with('(')
        && !kind.ends_with(['Z', 'M']);
    let text = if lacks_z { &format!("{kind} Z {rest}") } else { text };
    let geometry =
        Wkt::<f64>::from_str(text).map_err(|why| fault(&format!(": {}", why.to_lowercase())))?;
    let mut sums = Moments::default();
    sums.add_wkt(&geometry);
    Ok(sums.centroid())
}

/// The latitude and the longitude of a cell that ends in `(52.5, 13.4)`, or is just that without the brackets.
pub(crate) fn of_pair(cell: &[u8]) -> Option<Point> {
    let cell = cell.trim_ascii();
    let pair = match cell.strip_suffix(b")") {
        Some(open) => &open[open.iter().rposition(|&byte| byte == b'(')? + 1..],
        None => cell,
    };
    let (first, second) = pair.split_at(pair.iter().position(|&byte| byte == b',')?);
    let is_plain = pair.len() < cell.len() || first.contains(&b'.') && second.contains(&b'.');
    let number = |text: &[u8]| value(text.trim_ascii()).filter(|own| own.is_finite() && is_plain);
    Some([number(first)?, number(&second[1..])?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shape_stands_at_its_centroid() {
        for (text, point) in [
            ("SRID=4326;point z(1 2 3)", [1.0, 2.0]),
            ("POINT(1 2 3)", [1.0, 2.0]),
            ("MULTIPOINT ((0 0), (4 2))", [2.0, 1.0]),
            ("LINESTRING (0 0, 1 0, 4 0)", [2.0, 0.0]),
            ("POLYGON ((0 0, 6 0, 6 0, 0 3, 0 0))", [2.0, 1.0]),
            ("POLYGON ((0 0, 4 0, 4 2, 0 2, 0 0), (2 0, 4 0, 4 2, 2 2, 2 0))", [1.0, 1.0]),
            ("GEOMETRYCOLLECTION (POINT (9 9), POLYGON ((0 0, 0 2, 2 2, 2 0, 0 0)))", [1.0, 1.0]),
            (
                "MULTIPOLYGON (((-180 0, -179 0, -179 2, -180 2)), ((177 0, 180 0, 180 2, 177 2)))",
                [179.0, 1.0],
            ),
        ] {
            let found = of_wkt(text.as_bytes()).unwrap().unwrap();
            let error = (found.point[0] - point[0]).hypot(found.point[1] - point[1]);
            assert!(error < 1e-9, "{text}: {:?}", found.point);
        }
        assert!(of_wkt(b"POINT EMPTY").unwrap().is_none());
        assert!(of_wkt("GEOMETRYCOLLECTION(".repeat(100_000).as_bytes()).is_err());
    }

    #[test]
    fn a_pair_needs_brackets_or_decimal_points() {
        assert_eq!(of_pair(b"3 Mill Way (rear)\n(58.2, -14)"), Some([58.2, -14.0]));
        assert_eq!(of_pair(b"58.2,14.1"), Some([58.2, 14.1]));
        assert!(
            [&b"58,2"[..], b"1,200.5", b"(1, 2, 3)", b"(a, 2)"]
                .iter()
                .all(|cell| of_pair(cell).is_none())
        );
    }
}
