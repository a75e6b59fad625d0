//! Set cover as rows of a set and one of its elements, or a list of them. Further columns may hold
//! the set's cost, and a value that says whether the row's pair counts.

mod columns;

use columns::Columns;

use super::set_cover::{self, Side};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::natural;
use crate::io::context::Context;
use crate::io::kind::{Format, Reading};
use crate::io::parsed::{Parsed, ValueLayout};
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::stream::scanner::Scanner;
use crate::io::table::amounts::Amounts;
use crate::io::table::body::{Body, doubtful_row, failed_formula};
use crate::io::table::evidence::{Cell, formula_error};
use crate::io::table::fields::{Field, Separator};
use crate::io::table::sample::Sample;
use crate::io::table::titles::Meaning;
use crate::io::table::{list_cell, spelling};
use crate::model::edges::Edges;
use crate::model::labels::Labels;

/// What the rows have given so far.
#[derive(Default)]
struct Pairs {
    sets: Labels,
    elements: Labels,
    /// Of an element and a set.
    pairs: Edges,
    costs: Amounts,
    /// For each column that may hold values, that of each pair. Text is NaN.
    values: Vec<Vec<f64>>,
    /// The first line of each set and of each element that is called like a total.
    totals: [Vec<(u32, u64)>; 2],
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let sample = Sample::take(scanner, context)?;
    let (body, mut columns) = Columns::of(&sample, context)?;
    let titles =
        columns.pair.map(|column| String::from_utf8_lossy(body.title(column)).into_owned());
    context.settle(Reading {
        format: Format::SetElement,
        columns: Some(columns.pair.map(|column| column + 1)),
        titles: body.has_titles().then_some(titles),
    });
    let mut found =
        Pairs { values: vec![Vec::new(); columns.candidates.len()], ..Pairs::default() };
    let width = body.width();
    let fits = |fields: &[Field]| {
        fields.len() == width
            && columns.pair.iter().all(|&at| fields.get(at).is_some_and(|own| !own.text.is_empty()))
            && (sample.separator != Separator::Blanks || fields[0].text.len() > 1)
    };
    let marked = body.walk(scanner, context, fits, |fields, line, context| {
        found.row(fields, line, (&body, &columns), context)
    })?;
    // A row that is commented out names a set that the table has.
    let is_known = |name: &[u8]| {
        [&found.sets, &found.elements].iter().any(|labels| labels.find(name).is_some())
    };
    body.check_marked(&marked, |name| name.starts_with(b" ") || is_known(name))?;
    found.check_totals()?;
    for labels in [&found.sets, &found.elements] {
        spelling::check(labels, body.first_line, context)?;
    }
    if let Some(values) = &mut context.attributes.values {
        values.set_entries(found.values.swap_remove(0), ValueLayout::Entries);
    } else if let Some(index) = columns.choose_value(&body, &found.values, found.is_complete())? {
        let mut values = found.values[index].iter();
        found.pairs.retain(|_| values.next() != Some(&0.0));
    }
    context.findings.roles.set_columns(&body.titles, columns.roles.iter().copied());
    let costs =
        columns.roles.contains(&ColumnRole::Cost).then_some((found.costs, sample.separator));
    set_cover::finish_as_given(
        found.pairs,
        Side::named(found.elements),
        Side::named(found.sets),
        costs,
        context,
    )
}

/// A name of several parts. A colon within a later part gets a backslash, so that it parts nothing.
fn joined(earlier: &[u8], part: &[u8]) -> Vec<u8> {
    let pieces: Vec<_> = part.split(|&byte| byte == b':').collect();
    [earlier, &pieces.join(&b"\\:"[..])].join(&b':')
}

impl Pairs {
    fn row(
        &mut self,
        fields: &[Field],
        line: u64,
        (body, columns): (&Body, &Columns),
        context: &mut Context,
    ) -> Result<(), Error> {
        let field = |column: usize| fields.get(column).copied().unwrap_or_default();
        let is_overfull = (context.settings.table.columns.is_none()
            || body.has_titles() && body.sample.separator != Separator::Blanks)
            && fields.iter().skip(body.width()).any(|field| !field.text.is_empty());
        let [set, element] = columns.pair.map(field);
        let is_total = |name: &[u8]| {
            Meaning::Total.fits(name) && !context.settings.table.keeps_row(line, name)
        };
        // A sum at the foot of the table is a count of the rows above it, or stands alone.
        if is_total(fields[0].text)
            && self.sets.find(fields[0].text).or(self.elements.find(fields[0].text)).is_none()
        {
            let counts =
                [self.pairs.count(), self.sets.count() as u64, self.elements.count() as u64];
            let rest = [set, element]
                .into_iter()
                .find(|field| field.text != fields[0].text)
                .unwrap_or_default();
            let are_words = [&self.sets, &self.elements]
                .iter()
                .all(|labels| labels.iter().take(20).all(|name| natural(name).is_none()));
            if counts[0] > 0
                && (rest.text.is_empty()
                    || are_words
                        && natural(rest.text).is_some_and(|number| counts.contains(&number)))
            {
                context.findings.roles.pass_over(line, RowRole::Sums);
                return Ok(());
            }
        }
        if is_overfull
            || fields.len() <= columns.pair[0].max(columns.pair[1])
            || set.text.is_empty()
        {
            let texts: Vec<_> = fields.iter().map(|field| field.text).collect();
            let advice = match is_overfull {
                true => message!(
                    "if each row is a set and all its elements, pass {}",
                    Setting::Format.to("sets")
                ),
                false => message!(
                    "to leave the row out, pass {}",
                    Setting::SkipRows.to(Argument::Line(line))
                ),
            };
            let cause = message!(
                "expected a set and an element, found {}; {}",
                Name::quoted(texts.join(&b' ')),
                advice
            );
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        if let Some(cell) = formula_error(set.text).or(formula_error(element.text)) {
            return Err(failed_formula(cell));
        }
        let mut cells = [set.name()?, element.name()?];
        for &column in &columns.parts {
            cells[columns.compound] =
                joined(&cells[columns.compound], &field(column).name()?).into();
        }
        let [sets, elements] = [0, 1].map(|side| match &context.settings.table.split {
            Some(separator) if side == columns.listed => list_cell::items(&cells[side], separator),
            _ => Ok(Vec::from_iter((!cells[side].is_empty()).then(|| cells[side][..].into()))),
        });
        let (sets, elements) = (sets?, elements?);
        if elements.is_empty() && context.settings.table.split.is_none() {
            context
                .warn_once("a row without an element is read as a set that covers nothing", line);
        }
        let mut numbers = [Vec::new(), Vec::new()];
        for (side, (labels, names)) in
            [(&mut self.sets, sets), (&mut self.elements, elements)].into_iter().enumerate()
        {
            for name in names {
                let (count, index) = (labels.count(), labels.intern(&name)?);
                numbers[side].push(index);
                if labels.count() > count
                    && Meaning::Total.fits(&name)
                    && !context.settings.table.keeps_row(line, &name)
                {
                    self.totals[side].push((index, line));
                }
            }
        }
        if let Some(column) = columns.roles.iter().position(|&role| role == ColumnRole::Weight) {
            numbers[1].iter().try_for_each(|&element| {
                context.note_element_weight(element, field(column).text, line)
            })?;
        }
        let cost = columns.roles.iter().position(|&role| role == ColumnRole::Cost);
        for &set in &numbers[0] {
            cost.map_or(Ok(()), |column| self.costs.push(set, field(column).text, line))?;
            for &element in &numbers[1] {
                self.pairs.push(element, set)?;
                for (values, &column) in self.values.iter_mut().zip(&columns.candidates) {
                    let text = field(column).text;
                    let value = context
                        .attributes
                        .values
                        .as_ref()
                        .map(|values| values.parse(text))
                        .transpose()?;
                    try_push(
                        values,
                        value.unwrap_or_else(|| Cell::of(text).entry().unwrap_or(f64::NAN)),
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Whether there is a row for every pair, as in a matrix that was melted.
    fn is_complete(&self) -> bool {
        let sides = [self.sets.count() as u64, self.elements.count() as u64];
        self.pairs.count() == sides[0] * sides[1] && sides.iter().all(|&count| count > 1)
    }

    /// Stops at a name such as `Total` that pairs with everything, or just with a number.
    fn check_totals(&self) -> Result<(), Error> {
        let (pairs, labels) = (self.pairs.as_slice(), [&self.sets, &self.elements]);
        for (side, &(index, line)) in
            (0..2).flat_map(|side| self.totals[side].iter().map(move |total| (side, total)))
        {
            let partners: Vec<u32> = pairs
                .iter()
                .filter(|pair| pair[1 - side] == index)
                .map(|pair| pair[side])
                .collect();
            if partners.len() + self.totals[1 - side].len() >= labels[1 - side].count().max(2)
                && labels[side].count() > 2
            {
                let name = String::from_utf8_lossy(labels[side].name(index));
                let cause = message!(
                    "the rows with {} look like totals; pass {} to leave them \
                     out, or {} if they are data",
                    Name::quoted(&*name),
                    Setting::SkipRows.to(&*name),
                    Setting::KeepRows.to(&*name)
                );
                return Err(Error::ambiguous(line, cause));
            }
            if let [only] = partners[..]
                && matches!(Cell::of(labels[1 - side].name(only)), Cell::Number(_))
                && pairs.last().is_some_and(|pair| pair[1 - side] == index)
            {
                return Err(doubtful_row(line, "totals"));
            }
        }
        Ok(())
    }
}
