//! The weights that a graph file gives its vertices, taken as their costs.

use super::settings::CostChoice;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::model::cost::{CostList, Decimal, Quantity, Units};

pub(crate) struct OwnCosts {
    pub choice: CostChoice,
    /// One for each attribute. A fault counts only in the one that is used.
    lists: [Result<CostList, Error>; 2],
    last_line: u64,
}

impl OwnCosts {
    pub fn new(choice: CostChoice) -> Self {
        Self { choice, lists: [0; 2].map(|_| Ok(CostList::default())), last_line: 1 }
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

    pub fn into_units(
        self,
        count: usize,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Units, Error> {
        let is_used =
            |list: &Result<CostList, Error>| !list.as_ref().is_ok_and(|list| list.listed() == 0);
        let list = match self.lists.into_iter().find(is_used) {
            Some(list) => list?,
            None if count == 0 => CostList::default(),
            None => {
                let cause = match self.choice.attribute {
                    Some(name) => message!("no node has the attribute {}", Name::quoted(name)),
                    None => message!(
                        "the file gives its vertices no weights; {} takes them from a table",
                        Setting::ReadCosts
                    ),
                };
                return Err(Error::new(ErrorKind::Malformed, cause));
            }
        };
        in_units(list, count, diagnostics).map_err(|error| error.at(self.last_line))
    }
}

/// The amounts of so many vertices or elements, with a warning that counts those without one.
pub(crate) fn in_units(
    list: CostList,
    count: usize,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Units, Error> {
    let quantity = list.quantity();
    let (noun, verb, owners) = (quantity.noun(), quantity.verb(), quantity.owners());
    let advice = (quantity == Quantity::Weight)
        .then(|| message!("; {} makes that 0", Setting::DefaultWeight.to(Argument::number(0))));
    match count - list.listed() {
        _ if list.default.is_some() => {}
        0 => {}
        1 => diagnostics.push(Diagnostic::assumed(message!(
            "1 of {} {} is not given a {}, and {}s 1{}",
            count,
            owners,
            noun,
            verb,
            advice
        ))),
        lacking => diagnostics.push(Diagnostic::assumed(message!(
            "{} of {} {} are not given a {}, and {} 1 each{}",
            lacking,
            count,
            owners,
            noun,
            verb,
            advice
        ))),
    }
    let units = list.in_units(count)?;
    diagnostics.extend(units.rounding(quantity));
    Ok(units)
}
