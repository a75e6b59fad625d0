//! What the set cover formats share.

use crate::base::error::Error;
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::io::amounts::Amounts;
use crate::io::context::Context;
use crate::io::parsed::{Content, Pairs, Parsed};
use crate::io::roles::UnusedCosts;
use crate::io::settings::CostChoice;
use crate::io::table::numbers::number;
use crate::io::table::{Table, titles};
use crate::model::edges::Edges;
pub(crate) use crate::model::names::Side;

/// From pairs of an element and a set, which change places if the caller says so. `costs` are for the sets after that.
pub(crate) fn finish(
    mut pairs: Edges,
    mut elements: Side,
    mut sets: Side,
    costs: Option<Amounts>,
    context: &mut Context,
) -> Result<Parsed, Error> {
    if context.settings.is_transposed {
        pairs.reverse_each();
        std::mem::swap(&mut elements, &mut sets);
    }
    let values = context.attributes.values.take();
    let values = values.map(|values| values.finish(pairs.as_slice().len())).transpose()?;
    let costs = costs.map(|costs| costs.into_units(&sets, context)).transpose()?;
    Ok(Parsed { costs, ..Parsed::of(Content::Pairs(Pairs { sets, elements, pairs, values })) })
}

pub(super) fn no_costs(choice: &CostChoice, line: u64) -> Error {
    let title = Name::quoted(choice.attribute.as_deref().unwrap_or("cost"));
    Error::malformed(
        line,
        message!(
            "the table gives its sets no {}; name the title of the costs with {}",
            title,
            Setting::CostAttribute
        ),
    )
}

/// The one of `columns` that has the costs, if the caller wants them. `cost` outranks longer titles, and those `weight`.
pub(super) fn cost_column(
    table: &Table,
    columns: &[usize],
    context: &mut Context,
) -> Result<Option<usize>, Error> {
    let Some(choice) = context.settings.own_costs.as_ref().filter(|_| !context.settings.has_sites)
    else {
        note_unused_costs(table, columns, context);
        return Ok(None);
    };
    let rank = |&column: &usize| choice.rank(table.title(column)).map_or(1, |rank| 2 * rank);
    let mut fitting: Vec<usize> =
        columns.iter().copied().filter(|&column| choice.fits(table.title(column))).collect();
    let best = fitting.iter().map(rank).min();
    fitting.retain(|column| Some(rank(column)) == best);
    match fitting[..] {
        [] => Err(no_costs(choice, table.line)),
        [only] => Ok(Some(only)),
        _ => {
            let offer = |error: Error, column| {
                error.offer(
                    [Setting::CostAttribute.to(&*String::from_utf8_lossy(table.title(column)))],
                    "",
                )
            };
            Err(fitting.into_iter().fold(table.ask("several columns could hold the costs"), offer))
        }
    }
}

/// A budget beside such a column may be money.
fn note_unused_costs(table: &Table, columns: &[usize], context: &mut Context) {
    let holds_costs = |&&column: &&usize| {
        titles::has_word(titles::COSTS, table.title(column)) && table.is_numeric(column)
    };
    if let Some(&column) = columns
        .iter()
        .find(holds_costs)
        .filter(|_| !context.settings.has_sites && !context.settings.has_unit_costs)
    {
        let costs: Vec<f64> = table.rows().filter_map(|row| number(row.get(column))).collect();
        let least = costs.iter().copied().fold(f64::MAX, f64::min);
        context.findings.roles.unused_costs = Some(UnusedCosts {
            title: String::from_utf8_lossy(table.title(column)).into(),
            least: if table.has_ended() { least as u64 } else { 0 },
            mean: (costs.iter().sum::<f64>() / costs.len() as f64) as u64,
        });
    }
}
