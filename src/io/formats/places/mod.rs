//! Places: a table with titles and a row for each, or GeoJSON.

mod columns;
mod geojson;
mod location;
mod rows;

use columns::Columns;
pub(crate) use columns::fits;
pub(crate) use geojson::is_geojson;
use location::Location;
use rows::Rows;

use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::io::context::Context;
use crate::io::parsed::{Content, Parsed};
use crate::io::roles::RowRole;
use crate::io::stream::scanner::Scanner;
use crate::io::table::amounts::Points;
use crate::io::table::axes;
use crate::io::table::fields::{Field, Separator};
use crate::io::table::sample::Sample;
use crate::io::table::titles::Meaning;
use crate::model::places::Places;
use crate::model::radius::Measure;

const EMPTY: &str = "the file holds no places";

pub(crate) fn read_main(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    if context.settings.measure != Some(Measure::Distance) {
        let what =
            if is_geojson(scanner, context)? { "GeoJSON with places" } else { "a table of places" };
        let cause = message!(
            "this is {}; pass {} to say how far a site reaches, such as {} for latitude and longitude",
            what,
            Setting::Radius,
            Setting::Radius.to("25km")
        );
        return Err(Error::ambiguous(1, cause));
    }
    read(scanner, context).map(|places| Parsed::of(Content::Places(places)))
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Places, Error> {
    // The weights are a part of the places.
    context.attributes.weights = None;
    if is_geojson(scanner, context)? {
        return geojson::read(scanner, context);
    }
    let settings = context.settings;
    let mut sample = Sample::take_or(scanner, context, EMPTY)?;
    let has_columns = settings.table.columns.is_some()
        || settings.weight_attribute.is_some()
        || axes::are_among(&sample.cells()[0]);
    // The names of a bare list may hold blanks.
    if settings.needs_no_positions() && sample.separator == Separator::Blanks && !has_columns {
        sample.separator = Separator::NONE;
    }
    let body = columns::body(&sample, settings);
    let columns = Columns::of(&body, context)?;
    let location = columns.location;
    let mut rows = Rows::new(&columns);
    let marks = Points::default();
    let fits = |fields: &[Field]| {
        fields.len() == body.width()
            && location.position(fields, None).is_ok_and(|own| own.is_some())
    };
    let marked = body.walk(scanner, context, fits, |fields, line, context| {
        let text = |&at: &usize| fields.get(at).map_or(&[][..], |field| field.text);
        if Meaning::Total.fits(fields[0].text) && location.columns().iter().map(text).all(<[u8]>::is_empty) {
            context.findings.roles.pass_over(line, RowRole::Sums);
            return Ok(());
        }
        if fields.iter().skip(body.width()).any(|field| !field.text.is_empty()) {
            let cause = "the row has more cells than there are columns; put a name or a number that holds the separator in double quotes";
            return Err(Error::malformed(line, cause));
        }
        let position = location.position(fields, settings.table.decimal_mark)?;
        if matches!(location, Location::Axes(axes) if !axes.is_sphere) && position.is_some() {
            location.columns().iter().map(text).for_each(|text| marks.note(text));
        }
        rows.add(position, fields, line, settings)
    })?;
    body.check_marked(&marked, |_| false)?;
    marks.check(settings.table.decimal_mark)?;
    rows.finish(&body, settings.table.decimal_mark, context)
}
