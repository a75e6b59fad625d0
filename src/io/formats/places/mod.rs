//! Places: a table with a row for each, or GeoJSON, whose properties are such a table.

mod geojson;
mod location;

pub(crate) use geojson::is_geojson;
pub(super) use location::holds_wkt;
use location::{Location, RowPositions};

use super::{named, set_cover};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::message::{Message, Name, Part, message};
use crate::base::setting::Setting;
use crate::base::words::natural;
use crate::io::amounts::Amounts;
use crate::io::context::Context;
use crate::io::kind::{Column, Format};
use crate::io::parsed::{Content, Located, Parsed};
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::settings::Expected;
use crate::io::stream::scanner::Scanner;
use crate::io::table::cells::Row;
use crate::io::table::numbers::{is_formula_error, is_text};
use crate::io::table::{Data, Dialect, Table, titles};
use crate::model::cost::Quantity;
use crate::model::geography::{NOWHERE, is_known};
use crate::model::labels::Labels;
use crate::model::names::Side;
use crate::model::places::{Places, check_point};

pub(super) fn read_main(
    mut table: Table,
    _: Format,
    context: &mut Context,
) -> Result<Parsed, Error> {
    if context.settings.measure.is_none() {
        let error = table.ask(needs_radius("a table of places"));
        let are_whole =
            table.head().all(|row| natural(row.get(0)).and(natural(row.get(1))).is_some());
        let could_be_edges = context.settings.format.is_none() && are_whole;
        return Err(if could_be_edges {
            error.offer(
                [Setting::Format.to("edge-list")],
                "the first two columns are the ends of edges",
            )
        } else {
            error
        });
    }
    let location = Location::of(&mut table, context)?.ok_or_else(|| location::missing(&table))?;
    let positions = location.positions(&mut table, context)?;
    finish(&table, positions, context).map(|located| Parsed::of(Content::Places(located)))
}

fn needs_radius(what: &str) -> Message {
    let example = Setting::Radius.to("25km");
    message!(
        "this is {}; pass {} to say how far a site reaches, such as {} for latitude and longitude",
        what,
        Setting::Radius,
        example
    )
}

pub(super) fn read_geojson(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    if context.settings.measure.is_none() {
        return Err(Error::ambiguous(1, needs_radius("GeoJSON with places")));
    }
    from_geojson(scanner, context).map(|located| Parsed::of(Content::Places(located)))
}

fn from_geojson(scanner: &mut Scanner, context: &mut Context) -> Result<Located, Error> {
    let (cells, positions) = geojson::read(scanner)?;
    let count = positions.centroids.len();
    let table = Table::open(Data::Frame(cells), Dialect::Columns, context)?;
    if table.rows().count() != count {
        return Err(Error::unsupported(message!(
            "{} is for tables, but the format here is 'geojson'",
            Setting::SkipRows
        )));
    }
    finish(&table, positions, context)
}

/// Sites, or `None` if the data has no positions and needs some.
pub(crate) fn read<'a>(
    mut data: Data<'a>,
    context: &mut Context<'a>,
) -> Result<Option<Located>, Error> {
    if let Data::Text(scanner) = &mut data
        && is_geojson(scanner)?
    {
        return from_geojson(scanner, context).map(Some);
    }
    let dialect = if context.settings.expected == Expected::NamedPlaces {
        Dialect::Names
    } else {
        Dialect::Columns
    };
    let mut table = Table::open(data, dialect, context)?;
    let is_empty = table.head().next().is_none() && !table.has_titles();
    let Some(location) = Location::of(&mut table, context)?.filter(|_| !is_empty) else {
        return Ok(None);
    };
    let positions = location.positions(&mut table, context)?;
    finish(&table, positions, context).map(Some)
}

/// The table holds all its rows.
fn finish(table: &Table, positions: RowPositions, context: &mut Context) -> Result<Located, Error> {
    let settings = context.settings;
    // The weights and the demands are a part of the places.
    context.attributes.of_elements.clear();
    if positions.columns.is_empty() {
        named::check_no_answer(table, context)?;
    }
    let mut free = table.data_columns()?;
    free.retain(|column| !positions.columns.contains(column));
    let cost = set_cover::cost_column(table, &free, context)?;
    let amounts = table.element_columns(settings)?;
    let quantity_in = |column: usize| amounts.iter().find(|own| own.1 == column).map(|own| own.0);
    free.retain(|&column| Some(column) != cost && quantity_in(column).is_none());
    let (mut points, surface, open) = positions.settled();
    let is_total = |row: Row| titles::is_one_of(titles::TOTALS, row.get(0));
    let rows: Vec<(usize, Row)> = table.rows().enumerate().collect();
    let (mut rows, mut unplaced): (Vec<_>, Vec<_>) = rows.into_iter().partition(|&(at, row)| {
        is_known(&points[at])
            || settings.expected == Expected::NamedPlaces
                && (positions.columns.is_empty() || !is_total(row))
    });
    for (_, row) in unplaced.extract_if(.., |&mut (_, row)| is_total(row)) {
        context.findings.roles.pass_over(row.line, RowRole::Sums);
    }
    let (name, labels) = names(table, &free, &rows, context)?;
    if let Some(&(_, row)) = unplaced.first() {
        let called = name
            .map(|column| row.get(column))
            .filter(|name| !name.is_empty())
            .map(|name| message!(" {}", Name::quoted(name)));
        if !settings.skips_unplaced {
            let cause = message!("expected a coordinate, but the place{} has no position", called);
            return Err(Error::malformed(row.line, cause)
                .offer([Setting::SkipUnreachable.alone()], "such places are left out"));
        }
        let first = called.unwrap_or_else(|| message!(" that on {}", Part::Line(row.line)));
        context.warn(Diagnostic::ignored(message!(
            "{} of the places have no position and are left out, such as{}",
            unplaced.len(),
            first
        )));
    } else if rows.is_empty() && !table.is_frame {
        context.warn(Diagnostic::suspicious("the file has a header row but no places"));
    }
    points = rows.iter().map(|&(at, _)| points[at]).collect();
    for (point, (_, row)) in points.iter_mut().zip(&rows) {
        match check_point(*point, surface.is_sphere()) {
            _ if !is_known(point) => *point = NOWHERE,
            outcome => outcome.map_err(|error| error.at(row.line))?,
        }
    }
    let shapes = positions.centroids.iter().flatten().filter(|centroid| !centroid.is_point).count();
    if shapes > 0 {
        let warning = message!(
            "{} of the places are polygons or other shapes, and each counts as its centroid",
            shapes
        );
        context.warn(Diagnostic::assumed(warning));
    }
    let side = Side::of(rows.len(), labels);
    let mut units = |column: usize, quantity: Quantity| {
        let mut amounts = Amounts::new(quantity, table.numbers());
        for (place, (_, row)) in (0..).zip(&rows) {
            amounts.note(place, row.get(column), row.line)?;
        }
        amounts.into_units(&side, context)
    };
    let costs = cost.map(|column| units(column, Quantity::Cost)).transpose()?;
    let mut of_elements = Vec::new();
    for &(quantity, column) in &amounts {
        of_elements.push((quantity, units(column, quantity)?));
    }
    let role = |column: usize| match Some(column) {
        _ if positions.columns.contains(&column) => ColumnRole::Coordinate,
        own if own == cost => ColumnRole::Cost,
        own if own == name => ColumnRole::Names,
        Some(0) if table.has_index() => ColumnRole::Counter,
        _ => quantity_in(column).map_or(ColumnRole::Unused, ColumnRole::of),
    };
    let roles = &mut context.findings.roles;
    roles.set_columns(&table.titles, (0..table.width).map(role));
    roles.has_places = true;
    roles.pair = positions.columns[..].try_into().ok();
    let mut places = Places { points, surface, names: side.names, costs, of_elements };
    places.names.add_spellings(context.spellings.iter());
    Ok(Located { places, lines: rows.drain(..).map(|(_, row)| row.line).collect(), open })
}

/// The first of the `free` columns without repeats, one called `name` or `id` before the rest, and its names. Numbers name
/// places only in the first column, or under a title such as `stop_id`. Without such a column the rows are numbered.
fn names(
    table: &Table,
    free: &[usize],
    rows: &[(usize, Row)],
    context: &Context,
) -> Result<(Option<usize>, Labels), Error> {
    let settings = context.settings;
    let is_called = |column: usize, word: &str| titles::is_one_of(&[word], table.title(column));
    let has_text = |column: usize| table.column(column).any(is_text) && !holds_wkt(table, column);
    let could_name = |&column: &usize| {
        let is_first = column == 0
            && table
                .column(0)
                .all(|cell| natural(cell).is_some() || settings.expected == Expected::NamedPlaces);
        has_text(column)
            || titles::ends_like_a_name(table.title(column))
            || is_first && !titles::has_word(titles::WEIGHTS, table.title(0))
    };
    let mut candidates: Vec<usize> = free.iter().copied().filter(could_name).collect();
    // An index that only counts the rows comes last.
    let index = table.has_index().then_some(0);
    candidates.splice(..0, index.filter(|&column| has_text(column)));
    candidates.sort_by_key(|&column| (!is_called(column, "name"), !is_called(column, "id")));
    candidates.extend(index);
    if let Some(title) = &settings.name_attribute {
        candidates =
            vec![table.find(&title.parse().map_or(Column::Title(title.clone()), Column::Number))?];
    } else if settings.table.has_row_names == Some(false) {
        candidates.clear();
    }
    let mut first_fault = None;
    for &column in &candidates {
        match distinct(rows, column) {
            Ok(labels) => return Ok((Some(column), labels)),
            Err(error)
                if settings.name_attribute.is_some()
                    || settings.expected == Expected::NamedPlaces && free.len() == 1 =>
            {
                return Err(error);
            }
            Err(error) if titles::ends_like_a_name(table.title(column)) => {
                _ = first_fault.get_or_insert(error)
            }
            Err(_) => {}
        }
    }
    if let Some(error) = first_fault {
        return Err(error.offer([Setting::RowNames.to(false)], "the places are numbered"));
    }
    let mut labels = Labels::default();
    // Where rows are left out, the others keep their numbers.
    if rows.last().is_some_and(|&(at, _)| at >= rows.len()) {
        for (at, _) in rows {
            labels.intern((at + 1).to_string().as_bytes())?;
        }
    }
    Ok((None, labels))
}

fn distinct(rows: &[(usize, Row)], column: usize) -> Result<Labels, Error> {
    let mut labels = Labels::default();
    for (place, (_, row)) in (0..).zip(rows) {
        let name = row.get(column);
        if name.is_empty() || is_formula_error(name) {
            return Err(Error::malformed(row.line, "this place has no name"));
        }
        if labels.intern(name).map_err(|error| error.at(row.line))? != place {
            return Err(Error::malformed(
                row.line,
                message!("an earlier place has the name {} too", Name::quoted(name)),
            ));
        }
    }
    Ok(labels)
}
