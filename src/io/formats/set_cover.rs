//! What the set cover formats share.

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::base::words::shown;
use crate::io::context::Context;
use crate::io::own_costs::in_units;
use crate::io::parsed::{Content, Pairs, Parsed};
use crate::io::table::amounts::Amounts;
use crate::io::table::fields::Separator;
use crate::model::cost::Quantity;
use crate::model::edges::Edges;
pub(crate) use crate::model::names::Side;

/// From pairs of an element and a set, which change places if the caller says so. `costs` are those
/// in a table with that separator, for the sets after any such exchange.
pub(crate) fn finish(
    mut pairs: Edges,
    mut elements: Side,
    mut sets: Side,
    costs: Option<(Amounts, Separator)>,
    context: &mut Context,
) -> Result<Parsed, Error> {
    if context.settings.is_transposed {
        pairs.reverse_each();
        std::mem::swap(&mut elements, &mut sets);
    }
    finish_as_given(pairs, elements, sets, costs, context)
}

/// The same for a reader that has made the exchange itself.
pub(crate) fn finish_as_given(
    pairs: Edges,
    elements: Side,
    sets: Side,
    costs: Option<(Amounts, Separator)>,
    context: &mut Context,
) -> Result<Parsed, Error> {
    let is_table = !context.findings.roles.columns.is_empty();
    if elements.count == 0 && is_table {
        context.warn(Diagnostic::suspicious("the file has a header row but no elements"));
    }
    let values = context.attributes.values.take();
    let values = values.map(|values| values.finish(pairs.as_slice().len())).transpose()?;
    let costs = match (costs, &context.settings.own_costs) {
        (Some((amounts, separator)), _) => {
            let name = |set| format!("set {}", shown(&sets.names.get(set)));
            let mark = context.settings.table.decimal_mark;
            let list = amounts.into_list(Quantity::Cost, separator, mark, name)?;
            Some(in_units(list, sets.count, &mut context.findings.diagnostics)?)
        }
        (None, Some(choice)) if is_table => {
            let cause = match &choice.attribute {
                Some(title) => message!("the table gives its sets no {}", Name::quoted(title)),
                None => message!(
                    "the table gives its sets no 'cost'; name the title of the costs with {}",
                    Setting::CostAttribute
                ),
            };
            return Err(Error::malformed(1, cause).of_kind(ErrorKind::Unsupported));
        }
        (None, _) => None,
    };
    Ok(Parsed { costs, ..Parsed::of(Content::Pairs(Pairs { sets, elements, pairs, values })) })
}
