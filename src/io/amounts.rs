//! Costs and weights, as an input gives them one by one. None is made up: one that is missing is a refusal.

use super::context::Context;
use super::settings::CostChoice;
use super::table::numbers::{Numbers, is_missing};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::model::cost::{CostList, Decimal, Quantity, Units};
use crate::model::names::Side;

pub(crate) struct Amounts {
    pub list: CostList,
    numbers: Numbers,
}

impl Amounts {
    pub fn new(quantity: Quantity, numbers: Numbers) -> Self {
        Self { list: CostList::new(quantity), numbers }
    }

    /// A cell without a value gives no amount. An owner may be given the same one again.
    pub fn note(&mut self, owner: u32, cell: &[u8], line: u64) -> Result<(), Error> {
        if is_missing(cell) {
            return Ok(());
        }
        let quantity = self.list.quantity();
        let amount = Decimal::parse_as(&self.numbers.plain(cell, line), cell, quantity);
        if amount.and_then(|amount| self.list.set(owner, amount)).map_err(|error| error.at(line))? {
            return Ok(());
        }
        Err(Error::malformed(
            line,
            format!("this {} has another {} already", quantity.owner(), quantity.noun()),
        ))
    }

    /// Those of all `owners`, with a warning if they had to be rounded.
    pub fn into_units(self, owners: &Side, context: &mut Context) -> Result<Units, Error> {
        self.numbers.check()?;
        let quantity = self.list.quantity();
        let units = self.list.completed(owners, context.settings.defaults.of(quantity))?;
        context.findings.diagnostics.extend(units.rounding(quantity));
        Ok(units)
    }
}

/// The weights that a graph file gives its vertices, taken as their costs.
pub(crate) struct OwnCosts {
    pub choice: CostChoice,
    /// One for each attribute. A fault counts only in the one that is used.
    lists: [Result<Amounts, Error>; 2],
}

impl OwnCosts {
    pub fn new(choice: CostChoice) -> Self {
        let list = || Ok(Amounts::new(Quantity::Cost, Numbers::new(Some(b'.'))));
        Self { choice, lists: [list(), list()] }
    }

    pub fn note(&mut self, rank: usize, vertex: u32, text: &[u8], line: u64) {
        if let Ok(list) = &mut self.lists[rank]
            && let Err(error) = list.note(vertex, text.trim_ascii(), line)
        {
            self.lists[rank] = Err(error);
        }
    }

    pub fn into_amounts(self, vertices: usize) -> Result<Amounts, Error> {
        let is_used = |list: &Result<Amounts, Error>| {
            vertices == 0 || !list.as_ref().is_ok_and(|own| own.list.listed() == 0)
        };
        self.lists.into_iter().find(is_used).unwrap_or_else(|| {
            let cause = match self.choice.attribute {
                Some(name) => message!("no node has the attribute {}", Name::quoted(name)),
                None => message!(
                    "the file gives its vertices no weights; {} takes them from a table",
                    Setting::Costs
                ),
            };
            Err(Error::new(ErrorKind::Malformed, cause))
        })
    }
}
