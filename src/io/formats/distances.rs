//! The distances between sites and places, as a long table or a matrix. This reads the names as the table has them.

use super::{matrix, pairs};
use crate::base::error::Error;
use crate::base::message::message;
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::parsed::{Content, Pairs};
use crate::io::table::titles::{self, Relation};
use crate::io::table::{Data, Dialect, Table};
use crate::model::names::Side;

/// The origins stand as the sets, and the destinations as the elements.
pub(crate) struct Trips {
    pub pairs: Pairs,
    /// What the titles say, if anything: that those are origins and destinations, or sites and places.
    pub relation: Option<Relation>,
}

/// `known` are the names of the sites and of the places.
pub(crate) fn read<'a>(
    data: Data<'a>,
    known: [&Side; 2],
    context: &mut Context<'a>,
) -> Result<Trips, Error> {
    let mut table = Table::open(data, Dialect::Columns, context)?;
    let is_known =
        |cell: &[u8]| known.iter().any(|side| side.names.find_typed(cell, side.count).is_some());
    let first = table.head().next().unwrap_or_default();
    let is_open = !table.has_titles() && context.settings.table.header_row.is_none();
    if is_open && !is_known(first.get(0)) && first.len() > 1 && first.cells().skip(1).all(is_known)
    {
        table.take_titles(0, context);
    }
    let titled = titles::pair(&table.titles);
    let is_matrix = titled.is_none()
        && context.settings.table.value.is_none()
        && table.titles.iter().skip(1).any(|title| is_known(title));
    let mut settings = context.settings.clone();
    let parsed = if is_matrix {
        settings.is_transposed = true;
        settings.table.has_row_names = Some(true);
        // A line with a known name is a site or a place, whatever it looks like, and one with another is left out.
        settings.vouches_for_cells = true;
        context.with(&settings, |context| matrix::read(table, Format::Incidence, context))?
    } else {
        let columns =
            titled.map_or_else(|| name_columns(&table, is_known, context), |(pair, _)| Ok(pair))?;
        settings.table.columns =
            Some(columns.map(|column| crate::io::kind::Column::Number(column + 1)));
        settings.vouches_for_cells = true;
        context.with(&settings, |context| pairs::read(table, Format::SetElement, context))?
    };
    let Content::Pairs(mut pairs) = parsed.content else { unreachable!("both readers give pairs") };
    for side in [&mut pairs.sets, &mut pairs.elements] {
        side.names.add_spellings(context.spellings.iter());
    }
    Ok(Trips { pairs, relation: titled.map(|(_, relation)| relation) })
}

/// The only two columns that hold known names. A column of values holds none, even if its numbers are names too.
fn name_columns(
    table: &Table,
    is_known: impl Fn(&[u8]) -> bool,
    context: &Context,
) -> Result<[usize; 2], Error> {
    let given =
        context.settings.table.value.as_ref().map(|column| table.find(column)).transpose()?;
    let is_value = |column: usize| {
        given.map_or_else(
            || titles::has_word(titles::DISTANCES, table.title(column)),
            |own| own == column,
        )
    };
    let mut columns = table.data_columns()?;
    columns.retain(|&column| !is_value(column));
    // Without titles, the value comes last.
    if !table.has_titles() && given.is_none() && columns.len() == 3 && table.is_numeric(columns[2])
    {
        columns.pop();
    }
    if columns.len() > 2 {
        columns.retain(|&column| table.column(column).any(&is_known));
    }
    if columns.len() > 2 {
        columns.retain(|&column| {
            2 * table.column(column).filter(|cell| is_known(cell)).count() > table.head().count()
        });
    }
    match columns[..] {
        [first, second] => Ok([first, second]),
        _ => Err(table.ask(message!("the names do not show which two columns hold the sites and the places; title them 'site' and 'place', or title each column of a matrix by its site or place"))),
    }
}
