//! The weights that a graph file gives its vertices, taken as their costs.

use crate::base::error::{Error, ErrorKind};
use crate::base::words::shown;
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

    pub fn apply(self, graph: &mut Graph, warn: &mut dyn FnMut(&str)) -> Result<(), Error> {
        let is_used =
            |list: &Result<CostList, Error>| !list.as_ref().is_ok_and(|list| list.listed() == 0);
        let list = match self.lists.into_iter().find(is_used) {
            Some(list) => list?,
            None if graph.vertex_count() == 0 => CostList::default(),
            None => {
                let cause = match self.attribute {
                    Some(name) => format!("no node has the attribute {}", shown(name.as_bytes())),
                    None => "the file gives its vertices no weights; `read_costs` takes them from a table".into(),
                };
                return Err(Error::new(ErrorKind::Malformed, cause));
            }
        };
        price(graph, list, warn).map_err(|error| error.at(self.last_line))
    }
}

/// Weights are read as costs are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    Cost,
    Weight,
}

impl Quantity {
    /// Puts a message about costs into its own words.
    fn in_words(self, text: &str) -> String {
        const WORDS: [(&str, &str); 8] = [
            ("costs 1", "weighs 1"),
            ("cost 1", "weigh 1"),
            (" cost", " weight"),
            ("vertices", "elements"),
            ("vertex", "element"),
            ("a element", "an element"),
            (
                "name those of the names and the weights with `cost_columns(NAME,COST)`",
                "name that of the weights with `weight_attribute`",
            ),
            ("the graph", "the problem"),
        ];
        let reworded = |part: &str| {
            WORDS.iter().fold(part.to_string(), |text, (old, new)| text.replace(old, new))
        };
        // What stands in quotes is the file's own.
        let parts = text.split('\'').enumerate().map(|(place, part)| {
            if place % 2 == 0 && self == Self::Weight { reworded(part) } else { part.into() }
        });
        parts.collect::<Vec<_>>().join("'")
    }

    pub fn reworded(self, error: Error) -> Error {
        let new = Error::new(error.kind(), self.in_words(error.cause()));
        error.line().into_iter().fold(new, Error::at)
    }
}

/// The amounts of so many vertices or elements, with a warning that counts those without one.
pub(crate) fn in_units(
    list: CostList,
    count: usize,
    quantity: Quantity,
    warn: &mut dyn FnMut(&str),
) -> Result<Units, Error> {
    let mut warn = |text: String| warn(&quantity.in_words(&text));
    match count - list.listed() {
        0 => {}
        1 => warn(format!("1 of {count} vertices is not given a cost, and costs 1")),
        lacking => {
            warn(format!("{lacking} of {count} vertices are not given a cost, and cost 1 each"))
        }
    }
    let units = list.in_units(count)?;
    if let Some(decimals) = units.rounded_decimals {
        warn(format!(
            "exact sums of these costs would not fit, so they are rounded to {decimals} decimals; the optimum and the bound are those of the rounded costs"
        ));
    }
    Ok(units)
}

pub(crate) fn price(
    graph: &mut Graph,
    list: CostList,
    warn: &mut dyn FnMut(&str),
) -> Result<(), Error> {
    in_units(list, graph.vertex_count(), Quantity::Cost, warn).map(|units| graph.set_units(units))
}

pub(crate) fn weigh(
    graph: &mut Graph,
    list: CostList,
    warn: &mut dyn FnMut(&str),
) -> Result<(), Error> {
    in_units(list, graph.element_count(), Quantity::Weight, warn)
        .map(|units| graph.weights = Some(units.into()))
}
