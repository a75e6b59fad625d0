//! The distances or scores of edges and pairs, where the caller wants them.

use super::kind::Column;
use super::parsed::{PairValues, ValueLayout};
use super::settings::Settings;
use super::table::amounts::{Points, number};
use super::table::evidence::Cell;
use super::table::titles::Meaning;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::message;
use crate::base::setting::{Argument, Setting};
use crate::base::words::shown;
use crate::model::radius::Measure;

/// The attributes of edges whose values are kept, in case they are the ones.
const MOST_ATTRIBUTES: usize = 8;

pub(crate) struct Values {
    pub measure: Measure,
    /// The caller's choice of a column or an attribute.
    pub chosen: Option<Column>,
    pub decimal_mark: Option<u8>,
    pub layout: ValueLayout,
    /// Whether a graph may have none.
    pub is_optional: bool,
    /// Each title with its value for each edge, or NaN. A fault counts only in the one that is used.
    attributes: Vec<Attribute>,
    points: Points,
    /// The title of the attribute that was taken.
    title: Option<String>,
}

type Attribute = (Vec<u8>, Result<Vec<f64>, Error>);

impl Values {
    pub fn new(measure: Measure, settings: &Settings) -> Self {
        Self {
            measure,
            chosen: settings.table.value.clone(),
            decimal_mark: settings.table.decimal_mark,
            is_optional: settings.is_radius_open && settings.table.value.is_none(),
            layout: ValueLayout::Edges,
            attributes: Vec::new(),
            points: Points::default(),
            title: None,
        }
    }

    /// NaN for a cell that is empty or infinite.
    pub fn parse(&self, text: &[u8]) -> Result<f64, Error> {
        let (text, what) = (text.trim_ascii(), self.measure.noun());
        let fail = |why: &str| {
            Err(Error::new(ErrorKind::Malformed, format!("the {what} {} {why}", shown(text))))
        };
        self.points.note(text);
        match number(text, self.decimal_mark)? {
            Some(value) if value < 0.0 && self.measure == Measure::Distance => fail("is negative"),
            // This also turns a negative zero into zero.
            Some(value) if value.is_finite() => Ok(value + 0.0),
            _ if Cell::of(text) == Cell::Missing => Ok(f64::NAN),
            _ if text.contains(&b':')
                && text.iter().all(|byte| b"0123456789:.- ".contains(byte)) =>
            {
                fail("is a duration or a time of day; write it as a number, such as of minutes")
            }
            _ => fail("is not a number"),
        }
    }

    /// Whether a column is meant to have the values, although it may hold text such as `12 km`. Its fault is then
    /// told, and no other column takes its place.
    pub fn is_titled(&self, title: &[u8], cells: &[&[u8]]) -> bool {
        let is_dated = |cell: &&[u8]| cell.iter().filter(|byte| b"-/".contains(byte)).count() > 1;
        self.is_familiar(title)
            && cells
                .iter()
                .any(|cell| cell.first().is_some_and(u8::is_ascii_digit) && !is_dated(cell))
    }

    fn is_familiar(&self, title: &[u8]) -> bool {
        if self.measure == Measure::Distance {
            Meaning::Distance.fits(title)
        } else {
            Meaning::Score.fits(title)
        }
    }

    /// Whether an attribute of edges may be the one.
    pub fn wants(&self, title: &[u8]) -> bool {
        match &self.chosen {
            Some(column) => {
                column.title().is_some_and(|own| title.eq_ignore_ascii_case(own.as_bytes()))
            }
            None => self.is_familiar(title) || Meaning::Weight.fits(title),
        }
    }

    /// Which of these titles has the values. Each comes with its spelling as a setting.
    pub fn pick(&self, titles: &[(&[u8], Argument)]) -> Result<usize, Error> {
        let setting = if self.is_optional { Setting::LeastRadius } else { self.measure.setting() };
        let what = self.measure.noun();
        let mut left: Vec<usize> = (0..titles.len()).collect();
        let familiar: Vec<usize> =
            left.iter().copied().filter(|&at| self.is_familiar(titles[at].0)).collect();
        // A weight may be the length as well as a time is, so only other numbers give way.
        if !familiar.is_empty() {
            left.retain(|at| familiar.contains(at) || Meaning::Weight.fits(titles[*at].0));
        }
        let advice =
            left.iter().take(MOST_ATTRIBUTES).map(|&at| Setting::Value.to(titles[at].1.clone()));
        match (&left[..], self.chosen.as_ref().and_then(Column::title)) {
            (&[only], _) => Ok(only),
            ([], Some(title)) => Err(Error::new(
                ErrorKind::Malformed,
                format!("no edge has the attribute {}", shown(title.as_bytes())),
            )),
            ([], None) => Err(Error::new(
                ErrorKind::Unsupported,
                message!(
                    "{} needs a {} for each edge or pair, and the input has none; if a column or an attribute has them, name it with {}",
                    setting,
                    what,
                    Setting::Value
                ),
            )),
            _ => Err(Error::new(
                ErrorKind::Ambiguous,
                message!(
                    "several columns could hold the {}s; pass {}",
                    what,
                    Message::joined(advice, " or ")
                ),
            )),
        }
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
        let value = self.parse(text);
        if let Some((_, slot)) = self.attributes.get_mut(place)
            && let Ok(values) = slot
        {
            values.resize(edge as usize, f64::NAN);
            if let Err(error) = value.and_then(|value| try_push(values, value)) {
                *slot = Err(error.at(line));
            }
        }
    }

    /// Fails if the points in what it has parsed may have marked thousands.
    pub fn check_marks(&self) -> Result<(), Error> {
        self.points.check(self.decimal_mark)
    }

    /// Whether the edges have no lengths, and need none.
    pub fn are_absent(&self) -> bool {
        self.is_optional && self.attributes.is_empty()
    }

    pub fn set_entries(&mut self, entries: Vec<f64>, layout: ValueLayout) {
        self.attributes = vec![(Vec::new(), Ok(entries))];
        self.layout = layout;
    }

    pub fn finish(mut self, edges: usize) -> Result<PairValues, Error> {
        Ok(PairValues {
            numbers: self.take_numbers(edges)?,
            layout: self.layout,
            title: self.title,
        })
    }

    /// The value of each of so many edges, or NaN.
    pub fn take_numbers(&mut self, edges: usize) -> Result<Vec<f64>, Error> {
        self.check_marks()?;
        if edges == 0 {
            return Ok(Vec::new());
        }
        let titles: Vec<_> = self
            .attributes
            .iter()
            .map(|(title, _)| (&title[..], Argument::from(&*String::from_utf8_lossy(title))))
            .collect();
        let place = self.pick(&titles)?;
        let (title, values) = self.attributes.swap_remove(place);
        self.title = (!title.is_empty()).then(|| String::from_utf8_lossy(&title).into_owned());
        let mut values = values?;
        values.resize(edges, f64::NAN);
        Ok(values)
    }
}
