//! GeoJSON: a collection of features, or features one after another. Their properties get their roles as the columns of a
//! table do.

use std::f64::consts::FRAC_PI_2;
use std::io::Read;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Deserializer, Map, Value};

use super::EMPTY;
use super::columns::Columns;
use super::location::Location;
use super::rows::Rows;
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::message::message;
use crate::base::words::BYTE_ORDER_MARK;
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::shapes::{self, Centroid};
use crate::io::stream::encoding::as_utf8;
use crate::io::stream::scanner::Scanner;
use crate::io::table::body::Body;
use crate::io::table::fields::{Field, Quotes};
use crate::io::table::sample::{Kept, Sample};
use crate::model::geography::{Point, Surface, could_be_degrees};
use crate::model::places::Places;

/// How much of the start is searched for the words of GeoJSON.
const OPENING_BYTES: usize = 1 << 12;
/// So many features show what their properties hold, and so many properties are told apart.
const SAMPLED_FEATURES: usize = 1000;
const MOST_PROPERTIES: usize = 1000;
/// It starts each record of a GeoJSON text sequence.
const RECORD_SEPARATOR: char = '\u{1e}';
/// Web Mercator stretches distances, so its metres are turned back into degrees.
const WEB_MERCATOR: Surface = Surface::Plane(Some(3857));
const WEB_MERCATOR_RADIUS: f64 = 6_378_137.0;

#[derive(Deserialize)]
struct Document<'a> {
    crs: Option<Value>,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
}

#[derive(Deserialize)]
struct Feature {
    #[serde(rename = "type")]
    kind: String,
    id: Option<Value>,
    properties: Option<Map<String, Value>>,
    geometry: Option<geojson::Geometry>,
}

pub(crate) fn is_geojson(scanner: &mut Scanner, context: &Context) -> Result<bool, Error> {
    if let Some(format) = context.settings.format.filter(|&format| format != Format::Places) {
        return Ok(format == Format::GeoJson);
    }
    // No more is waited for than the start of any input has.
    if !matches!(scanner.peek(1)?, [b'{' | 0x1e | 0xef | b'\n' | b'\r' | b' '])
        || !scanner.has_ready(b'{')
    {
        return Ok(false);
    }
    let opening = scanner.peek(OPENING_BYTES)?;
    let opening = String::from_utf8_lossy(opening.strip_prefix(BYTE_ORDER_MARK).unwrap_or(opening));
    let is_object = opening.trim_start().trim_start_matches(RECORD_SEPARATOR).starts_with('{');
    Ok(is_object
        && ["\"FeatureCollection\"", "\"Feature\""].iter().any(|word| opening.contains(word)))
}

/// The text of a file, and the lines of its parts in ascending order.
struct Lines<'a> {
    text: &'a str,
    counted: usize,
    line: u64,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, counted: 0, line: 1 }
    }

    fn of(&mut self, part: &RawValue) -> u64 {
        let start = part.get().as_ptr().addr() - self.text.as_ptr().addr();
        self.line +=
            memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.counted..start]).count() as u64;
        self.counted = start;
        self.line
    }
}

/// For a part that starts on `line`.
fn fault(error: &serde_json::Error, line: u64) -> Error {
    let words = error.to_string();
    let cause: String =
        words.split(" at line ").next().unwrap_or_default().chars().take(200).collect();
    Error::malformed(
        line + (error.line() as u64).saturating_sub(1),
        format!("bad GeoJSON: {}", cause.replace(char::is_control, " ")),
    )
}

/// The line on which a feature starts, and its text.
type RawFeature<'a> = (u64, &'a RawValue);

/// Each with its line, and the reference system that the file names.
fn features(text: &str) -> Result<(Vec<RawFeature<'_>>, Option<Surface>), Error> {
    let mut lines = Lines::new(text);
    let mut features = Vec::new();
    let mut surface = None;
    for part in Deserializer::from_str(text).into_iter::<&RawValue>() {
        let part = part.map_err(|error| fault(&error, 1))?;
        let line = lines.of(part);
        let Document { crs, features: listed } =
            serde_json::from_str(part.get()).map_err(|error| fault(&error, line))?;
        surface =
            surface.or(crs.and_then(|crs| Surface::of_crs(crs["properties"]["name"].as_str()?)));
        for feature in listed.unwrap_or(vec![part]) {
            try_push(&mut features, (lines.of(feature), feature))?;
        }
    }
    Ok((features, surface))
}

impl Feature {
    /// Its `id` counts as a property.
    fn parse((line, text): (u64, &RawValue)) -> Result<Self, Error> {
        let mut feature: Self =
            serde_json::from_str(text.get()).map_err(|error| fault(&error, line))?;
        if feature.kind != "Feature" {
            return Err(Error::malformed(
                line,
                "bad GeoJSON: expected a Feature, or a FeatureCollection with its features",
            ));
        }
        if let Some(id) = feature.id.take() {
            feature.properties.get_or_insert_default().entry("id").or_insert(id);
        }
        Ok(feature)
    }

    fn cells(&self, titles: &[String]) -> Vec<String> {
        let cell = |title: &String| match self.properties.as_ref().and_then(|all| all.get(title)) {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => text.trim().into(),
            Some(other) => other.to_string(),
        };
        titles.iter().map(cell).collect()
    }

    fn centroid(&self, is_sphere: bool) -> Option<Centroid> {
        shapes::of_geojson(&self.geometry.as_ref()?.value, is_sphere)
    }
}

fn as_row(cells: &[String], line: u64) -> Kept {
    let quoted: Vec<String> =
        cells.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\""))).collect();
    Kept { line, text: quoted.join(",").into() }
}

fn from_web_mercator([x, y]: Point) -> Point {
    [x / WEB_MERCATOR_RADIUS, 2.0 * (y / WEB_MERCATOR_RADIUS).exp().atan() - FRAC_PI_2]
        .map(f64::to_degrees)
}

pub(super) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Places, Error> {
    let mut text = String::new();
    as_utf8(scanner.rest(), None).read_to_string(&mut text)?;
    if text.contains(RECORD_SEPARATOR) {
        text = text.replace(RECORD_SEPARATOR, " ");
    }
    let (features, declared) = features(text.trim_start_matches('\u{feff}'))?;
    let first: Vec<Feature> = features
        .iter()
        .take(SAMPLED_FEATURES)
        .copied()
        .map(Feature::parse)
        .collect::<Result<_, _>>()?;
    if first.is_empty() {
        return Err(Error::malformed(1, EMPTY));
    }
    let mut titles = Vec::new();
    for title in first.iter().flat_map(|feature| feature.properties.iter().flat_map(Map::keys)) {
        if titles.len() < MOST_PROPERTIES && !titles.contains(title) {
            titles.push(title.clone());
        }
    }
    let rows = first.iter().map(|feature| as_row(&feature.cells(&titles), 1));
    let sample = Sample::of_rows([as_row(&titles, 1)].into_iter().chain(rows).collect());
    let mut body = Body::new(&sample, sample.cells(), Some(0));
    if titles.is_empty() {
        body.titles.clear();
        body.rows.clear();
    }

    let are_degrees = first
        .iter()
        .filter_map(|feature| feature.centroid(false))
        .all(|own| could_be_degrees(&own.point));
    let given =
        declared.unwrap_or(if are_degrees { Surface::Sphere } else { Surface::Plane(None) });
    let surface = if given == WEB_MERCATOR { Surface::Sphere } else { given };
    let columns = Columns::beside(Location::Elsewhere(surface), &body, context.settings)?;
    let mut rows = Rows::new(&columns);
    for (number, &(line, text)) in (1usize..).zip(&features) {
        let mut add = || {
            let feature = Feature::parse((line, text))?;
            let position = feature.centroid(given.is_sphere()).map(|Centroid { point, shape }| {
                let point = if given == WEB_MERCATOR { from_web_mercator(point) } else { point };
                Centroid { point: surface.swapped(point), shape }
            });
            let cells = feature.cells(&titles);
            let fields: Vec<Field> = cells
                .iter()
                .map(|cell| Field { text: cell.as_bytes(), quotes: Quotes::None })
                .collect();
            rows.add(position, &fields, line, context.settings)
        };
        add().map_err(|error| error.at(line).with_more(message!(" (feature {})", number)))?;
    }
    rows.finish(&body, Some(b'.'), context)
}
