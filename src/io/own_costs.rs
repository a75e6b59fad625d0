//! The weights that a graph file gives its vertices, taken as their costs.

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::model::cost::{CostList, Decimal, Units};
use crate::model::graph::Graph;

/// The attributes that hold costs unless the caller names one, the preferred one first.
const ATTRIBUTES: [&str; 2] = ["cost", "weight"];

pub(crate) struct OwnCosts {
    pub attribute: Option<String>,
    /// One for each attribute. A fault counts only in the one that is used.
    lists: [Result<CostList, Error>; 2],
    last_line: u64,
}

impl OwnCosts {
    pub fn new(attribute: Option<String>) -> Self {
        Self { attribute, lists: [0; 2].map(|_| Ok(CostList::default())), last_line: 1 }
    }

    /// The rank of an attribute that holds costs.
    pub fn rank(&self, attribute: &[u8]) -> Option<usize> {
        let is_it = |name: &str| attribute.eq_ignore_ascii_case(name.as_bytes());
        match &self.attribute {
            Some(name) => is_it(name).then_some(0),
            None => ATTRIBUTES.into_iter().position(is_it),
        }
    }

    pub fn note(&mut self, rank: usize, vertex: u32, text: &[u8], line: u64) {
        let Ok(list) = &mut self.lists[rank] else { return };
        self.last_line = line;
        match Decimal::parse(text.trim_ascii()).and_then(|cost| list.set(vertex, cost)) {
            Ok(true) => {}
            Ok(false) => {
                self.lists[rank] =
                    Err(Error::malformed(line, "this vertex has another cost already"))
            }
            Err(error) => self.lists[rank] = Err(error.at(line)),
        }
    }

    pub fn apply(self, graph: &mut Graph, warn: &mut dyn FnMut(Diagnostic)) -> Result<(), Error> {
        let is_used =
            |list: &Result<CostList, Error>| !list.as_ref().is_ok_and(|list| list.listed() == 0);
        let list = match self.lists.into_iter().find(is_used) {
            Some(list) => list?,
            None if graph.vertex_count() == 0 => CostList::default(),
            None => {
                let cause = match self.attribute {
                    Some(name) => message!("no node has the attribute {}", Name::quoted(name)),
                    None => message!(
                        "the file gives its vertices no weights; {} takes them from a table",
                        Setting::ReadCosts
                    ),
                };
                return Err(Error::new(ErrorKind::Malformed, cause));
            }
        };
        price(graph, list, warn).map_err(|error| error.at(self.last_line))
    }
}

/// The amounts of so many vertices or elements, with a warning that counts those without one.
pub(crate) fn in_units(
    list: CostList,
    count: usize,
    warn: &mut dyn FnMut(Diagnostic),
) -> Result<Units, Error> {
    let quantity = list.quantity();
    let (noun, verb, owners) = (quantity.noun(), quantity.verb(), quantity.owners());
    match count - list.listed() {
        0 => {}
        1 => warn(Diagnostic::assumed(format!(
            "1 of {count} {owners} is not given a {noun}, and {verb}s 1"
        ))),
        lacking => warn(Diagnostic::assumed(format!(
            "{lacking} of {count} {owners} are not given a {noun}, and {verb} 1 each"
        ))),
    }
    let units = list.in_units(count)?;
    if let Some(decimals) = units.rounded_decimals {
        warn(Diagnostic::assumed(format!(
            "exact sums of these {noun}s would not fit, so they are rounded to {decimals} decimals; \
             the optimum and the bound are those of the rounded {noun}s"
        )));
    }
    Ok(units)
}

pub(crate) fn price(
    graph: &mut Graph,
    list: CostList,
    warn: &mut dyn FnMut(Diagnostic),
) -> Result<(), Error> {
    in_units(list, graph.vertex_count(), warn).map(|units| graph.set_units(units))
}

pub(crate) fn weigh(
    graph: &mut Graph,
    list: CostList,
    warn: &mut dyn FnMut(Diagnostic),
) -> Result<(), Error> {
    in_units(list, graph.element_count(), warn).map(|units| graph.weights = Some(units.into()))
}
