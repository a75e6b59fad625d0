//! GeoJSON: a collection of features, or features one after another. Their properties become the columns of a table.

use std::io::Read;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Deserializer, Map, Value};

use super::location::{Declared, RowPositions};
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::io::shapes::{self, System};
use crate::io::stream::scanner::Scanner;
use crate::io::table::cells::Cells;

/// How much of the start is searched for the words of GeoJSON.
const OPENING_BYTES: usize = 1 << 12;
/// So many features show what their properties hold, and so many properties are told apart.
const SAMPLED_FEATURES: usize = 1000;
const MOST_PROPERTIES: usize = 1000;
/// It starts each record of a GeoJSON text sequence.
const RECORD_SEPARATOR: char = '\u{1e}';

#[derive(Deserialize)]
struct Collection<'a> {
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

pub(crate) fn is_geojson(scanner: &mut Scanner) -> Result<bool, Error> {
    // No more is waited for than the start of any input has.
    if !matches!(scanner.peek(1)?, [b'{' | 0x1e | b'\n' | b'\r' | b' ']) || !scanner.has_ready(b'{')
    {
        return Ok(false);
    }
    let opening = String::from_utf8_lossy(scanner.peek(OPENING_BYTES)?);
    let is_object = opening.trim_start().trim_start_matches(RECORD_SEPARATOR).starts_with('{');
    // With sorted keys, the type comes after the features or the geometry.
    Ok(is_object
        && ["\"FeatureCollection\"", "\"Feature\"", "\"coordinates\""]
            .iter()
            .any(|word| opening.contains(word)))
}

/// The text of a file, and the lines of its parts in ascending order.
struct LineIndex<'a> {
    text: &'a str,
    counted: usize,
    line: u64,
}

impl<'a> LineIndex<'a> {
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
fn features(text: &str) -> Result<(Vec<RawFeature<'_>>, Option<System>), Error> {
    let mut lines = LineIndex::new(text);
    let mut features = Vec::new();
    let mut system = None;
    for part in Deserializer::from_str(text).into_iter::<&RawValue>() {
        let part = part.map_err(|error| fault(&error, 1))?;
        let line = lines.of(part);
        let Collection { crs, features: listed } =
            serde_json::from_str(part.get()).map_err(|error| fault(&error, line))?;
        system = system.or(crs.and_then(|crs| System::named(crs["properties"]["name"].as_str()?)));
        for feature in listed.unwrap_or(vec![part]) {
            try_push(&mut features, (lines.of(feature), feature))?;
        }
    }
    Ok((features, system))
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
}

/// The properties below their titles, and the position of each feature.
pub(super) fn read(scanner: &mut Scanner) -> Result<(Cells, RowPositions), Error> {
    let mut text = String::new();
    scanner.rest().read_to_string(&mut text)?;
    let text = text.replace(RECORD_SEPARATOR, " ");
    let (features, system) = features(&text)?;
    if features.is_empty() {
        return Err(Error::malformed(1, "the file holds no places"));
    }
    let mut titles: Vec<String> = Vec::new();
    for &feature in features.iter().take(SAMPLED_FEATURES) {
        for (title, _) in Feature::parse(feature)?.properties.into_iter().flatten() {
            if titles.len() < MOST_PROPERTIES && !title.is_empty() && !titles.contains(&title) {
                titles.push(title);
            }
        }
    }
    let mut cells = Cells::default();
    titles.iter().try_for_each(|title| cells.push(title.as_bytes()))?;
    cells.end_row(1)?;
    let mut centroids = Vec::new();
    for (line, text) in features {
        let Feature { properties, geometry, .. } = Feature::parse((line, text))?;
        try_push(&mut centroids, geometry.and_then(|own| shapes::of_geojson(&own.value)))?;
        for title in &titles {
            match properties.as_ref().and_then(|all| all.get(title)) {
                None | Some(Value::Null) => cells.push(b""),
                Some(Value::String(text)) => cells.push(text.trim().as_bytes()),
                Some(other) => cells.push(other.to_string().as_bytes()),
            }?;
        }
        cells.end_row(line)?;
    }
    let declared = Declared::System(system.unwrap_or(System(None)));
    Ok((cells, RowPositions { centroids, declared, columns: Vec::new() }))
}
