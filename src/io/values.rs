//! The distances or scores of edges and pairs, where the caller wants them.

use super::kind::Column;
use super::parsed::{PairValues, ValueLayout};
use super::settings::Settings;
use super::table::numbers::{Numbers, is_text, truth};
use super::table::titles;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::value;
use crate::model::radius::ValueKind;

/// The attributes of edges whose values are kept, in case they are the ones.
const MOST_ATTRIBUTES: usize = 8;
/// What pandana writes for a pair without a route.
const PANDANA_NO_ROUTE: f64 = 4_294_967.295;

pub(crate) struct Values {
    pub measure: ValueKind,
    /// The caller's choice of a column or an attribute.
    chosen: Option<Column>,
    pub layout: ValueLayout,
    /// Whether a graph may have none.
    pub is_optional: bool,
    pub numbers: Numbers,
    /// Each title with its value for each edge, or NaN. A fault counts only in the one that is used.
    attributes: Vec<Attribute>,
}

type Attribute = (Vec<u8>, Result<Vec<f64>, Error>);

impl Values {
    pub fn new(measure: ValueKind, settings: &Settings) -> Self {
        Self {
            measure,
            chosen: settings.table.value.clone(),
            layout: ValueLayout::Edges,
            is_optional: settings.are_values_optional && settings.table.value.is_none(),
            numbers: Numbers::new(settings.table.decimal_mark),
            attributes: Vec::new(),
        }
    }

    /// NaN for a cell that has no value, or an infinite one.
    #[inline]
    pub fn parse(&mut self, cell: &[u8], line: u64) -> Result<f64, Error> {
        let cell = cell.trim_ascii();
        let why = match value(&self.numbers.plain(cell, line)) {
            Some(PANDANA_NO_ROUTE) => return Ok(f64::NAN),
            Some(value) if value < 0.0 && self.measure == ValueKind::Distance => {
                "is negative; if the pair is out of reach, leave its cell empty"
            }
            // This also turns a negative zero into zero.
            Some(value) if value.is_finite() => return Ok(value + 0.0),
            _ if !is_text(cell) => return Ok(truth(cell).map_or(f64::NAN, f64::from)),
            _ if cell.contains(&b':') && cell.last().is_some_and(u8::is_ascii_digit) => {
                "is a duration or a time of day; write it as a number, such as of minutes or seconds"
            }
            _ => "is not a number",
        };
        Err(Error::malformed(
            line,
            message!("the {} {} {}", self.measure.noun(), Name::quoted(cell), why),
        ))
    }

    /// Whether a title is that of distances or scores.
    pub fn is_titled(&self, title: &[u8]) -> bool {
        titles::has_word(
            if self.measure == ValueKind::Distance { titles::DISTANCES } else { titles::SCORES },
            title,
        )
    }

    /// Whether an attribute of edges may be the one.
    pub fn wants(&self, title: &[u8]) -> bool {
        match self.chosen.as_ref().and_then(Column::title) {
            Some(chosen) => title.eq_ignore_ascii_case(chosen.as_bytes()),
            None => self.is_titled(title) || title.eq_ignore_ascii_case(b"value"),
        }
    }

    /// The refusal, unless there is just one candidate for the values.
    pub fn check_only(&self, candidates: Vec<Argument>) -> Result<(), Error> {
        let noun = self.measure.noun();
        let cause = match (candidates.len(), self.chosen.as_ref().and_then(Column::title)) {
            (1, _) => return Ok(()),
            (0, Some(title)) => message!("no edge has the attribute {}", Name::quoted(title)),
            (0, None) => message!(
                "{} needs a {} for each edge or pair, and the input has none; if a column or an attribute has them, name it with {}",
                if self.is_optional {
                    "the question".into()
                } else {
                    message!("{}", self.measure.setting())
                },
                noun,
                Setting::Value
            ),
            _ => {
                let error = Error::new(
                    ErrorKind::Ambiguous,
                    message!("several columns could hold the {}s", noun),
                );
                let offer = |error: Error, column| error.offer([Setting::Value.to(column)], "");
                return Err(candidates.into_iter().take(MOST_ATTRIBUTES).fold(error, offer));
            }
        };
        Err(Error::unsupported(cause))
    }

    /// Edge number `edge` has this text for an attribute. The title is empty where the format has just one.
    pub fn note(&mut self, edge: u64, title: &[u8], text: &[u8], line: u64) {
        let place = self
            .attributes
            .iter()
            .position(|(own, _)| own == title)
            .unwrap_or(self.attributes.len());
        if place == self.attributes.len() && place < MOST_ATTRIBUTES {
            self.attributes.push((title.to_vec(), Ok(Vec::new())));
        }
        let value = self.parse(text, line);
        if let Some((_, slot)) = self.attributes.get_mut(place)
            && let Ok(values) = slot
        {
            values.resize(edge as usize, f64::NAN);
            if let Err(error) = value.and_then(|value| try_push(values, value)) {
                *slot = Err(error);
            }
        }
    }

    /// Whether the edges have no lengths, and need none.
    pub fn are_absent(&self) -> bool {
        self.is_optional && self.attributes.is_empty()
    }

    /// For a reader that has parsed them all itself.
    pub fn set(&mut self, title: &[u8], values: Vec<f64>, layout: ValueLayout) {
        self.attributes = vec![(title.into(), Ok(values))];
        self.layout = layout;
    }

    /// The value of each of so many edges, or NaN.
    pub fn finish(mut self, edges: usize) -> Result<PairValues, Error> {
        self.numbers.check()?;
        if edges > 0 {
            let title = |(title, _): &Attribute| Argument::from(&*String::from_utf8_lossy(title));
            self.check_only(self.attributes.iter().map(title).collect())?;
        }
        let (title, numbers) = self.attributes.pop().unwrap_or((Vec::new(), Ok(Vec::new())));
        let mut numbers = numbers?;
        numbers.resize(edges, f64::NAN);
        if edges > 0 && numbers.iter().all(|value| value.is_nan()) {
            return Err(Error::new(
                ErrorKind::Malformed,
                message!("no pair has a {}", self.measure.noun()),
            ));
        }
        let title = (!title.is_empty()).then(|| String::from_utf8_lossy(&title).into_owned());
        Ok(PairValues { numbers, layout: self.layout, title })
    }
}
