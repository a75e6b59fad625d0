//! What the set cover formats share. A set becomes a vertex, and an element a hyperedge.

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::base::words::shown;
use crate::io::context::{Context, Unreachable};
use crate::io::own_costs;
use crate::io::table::amounts::Amounts;
use crate::io::table::fields::Separator;
use crate::model::cost::Quantity;
use crate::model::distances::Links;
use crate::model::edges::Edges;
use crate::model::graph::Graph;
pub(crate) use crate::model::names::Side;

/// From pairs of an element and a set, which change places if the caller says so. `costs` are those
/// in a table with that separator, for the sets after any such exchange.
pub(crate) fn graph(
    mut pairs: Edges,
    mut elements: Side,
    mut sets: Side,
    costs: Option<(Amounts, Separator)>,
    context: &mut Context,
) -> Result<Graph, Error> {
    if context.is_transposed {
        pairs.as_mut_slice().iter_mut().for_each(|pair| pair.reverse());
        std::mem::swap(&mut elements, &mut sets);
    }
    if elements.count == 0 && !context.roles.columns.is_empty() {
        context.warn(Diagnostic::suspicious("the file has a header row but no elements"));
    }
    let mut graph = match context.values.take() {
        Some(mut values) => {
            let numbers = values.finish(pairs.as_slice().len())?;
            let all = pairs
                .as_slice()
                .iter()
                .zip(&numbers)
                .map(|(&[element, set], &value)| ([set, element], value));
            Graph::from_entries(Links::new(sets.count, all), [sets, elements], values.threshold)
        }
        None if context.unreachable != Unreachable::Refuse => {
            pairs.with_all_elements(elements, sets)
        }
        None => pairs.into_hypergraph(elements, sets),
    }?;
    if let Some((amounts, separator)) = costs {
        let name = |set| format!("set {}", shown(&graph.name(set)));
        let list =
            amounts.into_list(Quantity::Cost, separator, context.table.decimal_mark, name)?;
        own_costs::price(&mut graph, list, &mut context.on_warning)?;
    } else if let Some(own) =
        context.own_costs.as_ref().filter(|_| !context.roles.columns.is_empty())
    {
        let cause = match &own.attribute {
            Some(title) => message!("the table gives its sets no {}", Name::quoted(title)),
            None => message!(
                "the table gives its sets no 'cost'; name the title of the costs with {}",
                Setting::CostAttribute
            ),
        };
        return Err(Error::malformed(1, cause).of_kind(ErrorKind::Unsupported));
    }
    Ok(graph)
}
