//! The format that a table declares by its titles, where no option has.

use super::{matrix, places};
use crate::base::error::Error;
use crate::base::setting::Setting;
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::settings::Expected;
use crate::io::table::Table;
use crate::io::table::numbers::{bit, is_missing, is_text};
use crate::io::table::titles::{self, Relation};

pub(super) fn format(table: &mut Table, context: &mut Context) -> Result<Format, Error> {
    let settings = context.settings;
    let columns = settings.table.columns.as_ref().map(|pair| table.find_pair(pair)).transpose()?;
    let pair = titles::pair(&table.titles).filter(|(own, _)| {
        columns.is_none_or(|columns| columns.iter().all(|column| own.contains(column)))
    });
    let of_pair = match pair {
        Some((_, Relation::Cover)) => Format::SetElement,
        Some((_, Relation::Trips)) if settings.measure.is_some() => Format::Trips,
        _ => Format::EdgeList,
    };
    match settings.expected {
        Expected::Places | Expected::NamedPlaces => return Ok(Format::Places),
        Expected::Cover
            if columns.is_some() || pair.is_some() && !is_matrix_of_sets(table, context)? =>
        {
            return Ok(Format::SetElement);
        }
        Expected::Cover => return cover(table, context),
        Expected::Anything => {}
    }
    if let Some(columns) = columns {
        let are_axes = columns.iter().all(|&column| titles::axis(table.title(column)).is_some());
        return Ok(
            if are_axes && !titles::axes(&columns.map(|column| table.title(column))).is_empty() {
                Format::Places
            } else {
                of_pair
            },
        );
    }
    if matrix::is_adjacency(table, context)? {
        return Ok(Format::AdjacencyMatrix);
    }
    let has_axes = !titles::axes(&table.titles).is_empty();
    let has_geometry = (0..table.width).any(|column| places::holds_wkt(table, column));
    let has_stems = !titles::stem_pairs(&table.titles).is_empty();
    // A table of edges often has their shapes.
    if has_axes && pair.is_some() || (has_axes || has_geometry) && has_stems && pair.is_none() {
        let mut error = table.ask("the titles name both positions and pairs");
        if settings.measure.is_some() {
            error = error.offer([Setting::Format.to("places")], "each row is a place");
        }
        return Err(error.offer([Setting::Format.to(of_pair.name())], "each row is a pair"));
    }
    Ok(if pair.is_none() && (has_axes || has_geometry) { Format::Places } else { of_pair })
}

/// Whether all its columns are entries: bits, or with names before them any numbers.
fn is_matrix_of_sets(table: &Table, context: &Context) -> Result<bool, Error> {
    let cells = |column| table.column(column).filter(|cell| !is_missing(cell));
    let columns: Vec<usize> =
        table.data_columns()?.into_iter().filter(|&column| column > 0).collect();
    let has_names = table.column(0).any(is_text) && (table.has_index() || !table.has_repeats(0));
    let is_entry = |cell: &[u8]| {
        if has_names && context.settings.table.value.is_none() {
            !is_text(cell)
        } else {
            bit(cell).is_some()
        }
    };
    Ok(columns.iter().all(|&column| cells(column).all(is_entry)))
}

/// For a set cover whose titles say nothing.
fn cover(table: &Table, context: &Context) -> Result<Format, Error> {
    if is_matrix_of_sets(table, context)? {
        return Ok(Format::Incidence);
    }
    if table.data_columns()?.into_iter().any(|column| !table.is_numeric(column)) {
        return Ok(Format::SetElement);
    }
    Err(table
        .ask("the table holds more than zeros and ones, and no titles such as 'set' and 'element'")
        .offer([Setting::Format.to("set-element")], "each row has a set and an element")
        .offer([Setting::Format.to("incidence")], "a matrix, with a column for each set"))
}
