//! A table of places: titles, and then a row for each place with its two coordinates.

mod columns;

use columns::Columns;
pub(crate) use columns::fits;

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::{Message, Name, Part, message};
use crate::base::setting::Setting;
use crate::io::context::Context;
use crate::io::own_costs::in_units;
use crate::io::parsed::{Content, Parsed};
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::settings::Settings;
use crate::io::stream::scanner::Scanner;
use crate::io::table::amounts::{Amounts, Points, number};
use crate::io::table::body::Body;
use crate::io::table::degrees;
use crate::io::table::evidence::{Cell, counts_rows};
use crate::io::table::fields::Field;
use crate::io::table::sample::Sample;
use crate::io::table::titles::Meaning;
use crate::model::cost::Quantity;
use crate::model::labels::Labels;
use crate::model::names::Names;
use crate::model::places::{Places, check_point};
use crate::model::radius::Measure;

pub(crate) fn read_main(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    if context.settings.measure != Some(Measure::Distance) {
        let cause = message!(
            "this is a table of places; pass {} to say how far a site reaches, such as {} for latitude and longitude",
            Setting::Radius,
            Setting::Radius.to("25km")
        );
        return Err(Error::ambiguous(1, cause));
    }
    read(scanner, context).map(|places| Parsed::of(Content::Places(places)))
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Places, Error> {
    let sample = Sample::take_or(scanner, context, "the file holds no places")?;
    let body = columns::body(&sample, context.settings);
    let columns = Columns::of(&body, context)?;
    // The weights are a part of the places.
    context.attributes.weights = None;
    let mut rows = Rows::new(&columns, body.width());
    let fits =
        |fields: &[Field]| fields.len() == body.width() && columns.point(fields, None).is_ok();
    let marked =
        body.walk(scanner, context, fits, |fields, line, context| rows.add(fields, line, context))?;
    body.check_marked(&marked, |_| false)?;
    rows.marks.check(context.settings.table.decimal_mark)?;
    rows.finish(&body, context)
}

impl Columns {
    fn point(&self, fields: &[Field], decimal_mark: Option<u8>) -> Result<[f64; 2], Error> {
        let is_sphere = self.axes.is_sphere;
        let [first, second] = [0, 1].map(|axis| {
            let text = fields.get(self.axes.columns[axis]).map_or(&[][..], |field| field.text);
            // No degree is a thousand.
            let mark = decimal_mark.or(is_sphere.then_some(if text.contains(&b',') {
                b','
            } else {
                b'.'
            }));
            let angle = || {
                degrees::parse(text)
                    .filter(|(_, own)| is_sphere && own.is_none_or(|own| own == axis))
            };
            number(text, mark)?
                .filter(|value| value.is_finite())
                .or_else(|| Some(angle()?.0))
                .ok_or_else(|| {
                    let form = [
                        "a latitude in degrees, or degrees and minutes",
                        "a longitude in degrees, or degrees and minutes",
                    ];
                    let form = if is_sphere { form[axis] } else { "a decimal number" };
                    Error::new(
                        ErrorKind::Malformed,
                        message!("expected a coordinate as {}, found {}", form, Name::quoted(text)),
                    )
                })
        });
        Ok([first?, second?])
    }
}

/// What the rows have given so far.
struct Rows<'a> {
    columns: &'a Columns,
    width: usize,
    points: Vec<[f64; 2]>,
    marks: Points,
    /// For each column that could have the names, those or its first fault.
    names: Vec<Result<Labels, Error>>,
    costs: Amounts,
    weights: Amounts,
    /// The number from 0 of each row without a position, and the words for the first of them.
    unplaced: Vec<usize>,
    first_unplaced: Option<Message>,
}

impl<'a> Rows<'a> {
    fn new(columns: &'a Columns, width: usize) -> Self {
        let names = columns.names.iter().map(|_| Ok(Labels::default())).collect();
        Self {
            columns,
            width,
            points: Vec::new(),
            marks: Points::default(),
            names,
            costs: Amounts::default(),
            weights: Amounts::default(),
            unplaced: Vec::new(),
            first_unplaced: None,
        }
    }

    fn add(&mut self, fields: &[Field], line: u64, context: &mut Context) -> Result<(), Error> {
        let Columns { axes, cost, weight, names } = self.columns;
        let field = |at: usize| fields.get(at).copied().unwrap_or_default();
        if Meaning::Total.fits(fields[0].text)
            && axes.columns.iter().all(|&at| field(at).text.is_empty())
        {
            context.findings.roles.pass_over(line, RowRole::Sums);
            return Ok(());
        }
        if fields.iter().skip(self.width).any(|field| !field.text.is_empty()) {
            let cause = "the row has more cells than there are columns; put a name or a number that holds the separator in double quotes";
            return Err(Error::malformed(line, cause));
        }
        let point = match self.columns.point(fields, context.settings.table.decimal_mark) {
            Err(_) if axes.columns.iter().any(|&at| Cell::of(field(at).text) == Cell::Missing) => {
                let name = names.iter().map(|&at| field(at).text).find(|text| !text.is_empty());
                return self.leave_out(name, line, context.settings);
            }
            outcome => outcome?,
        };
        check_point(point, axes.is_sphere)?;
        axes.columns
            .iter()
            .filter(|_| !axes.is_sphere)
            .for_each(|&at| self.marks.note(field(at).text));
        for (&at, column) in names.iter().zip(&mut self.names) {
            if let Ok(labels) = column
                && let Err(error) = add_name(labels, field(at))
            {
                *column = Err(error.at(line));
            }
        }
        for (column, amounts) in [(cost, &mut self.costs), (weight, &mut self.weights)] {
            column.map_or(Ok(()), |at| {
                amounts.push(self.points.len() as u32, field(at).text, line)
            })?;
        }
        try_push(&mut self.points, point)
    }

    fn leave_out(
        &mut self,
        name: Option<&[u8]>,
        line: u64,
        settings: &Settings,
    ) -> Result<(), Error> {
        let name = name.map(|name| message!(" {}", Name::quoted(name)));
        if !settings.skips_unplaced {
            let cause = message!(
                "expected a coordinate, but the place{} has no position; {} leaves such places out",
                name,
                Setting::SkipUnreachable
            );
            return Err(Error::malformed(line, cause));
        }
        self.first_unplaced
            .get_or_insert_with(|| message!("the place{} on {}", name, Part::Line(line)));
        let row = self.points.len() + self.unplaced.len();
        try_push(&mut self.unplaced, row)
    }

    /// Places without names keep the numbers of their rows.
    fn row_numbers(&self) -> Result<Names, Error> {
        if self.unplaced.is_empty() {
            return Ok(Names::Numbered);
        }
        let mut labels = Labels::default();
        for row in (0..self.points.len() + self.unplaced.len())
            .filter(|row| self.unplaced.binary_search(row).is_err())
        {
            labels.intern((row + 1).to_string().as_bytes())?;
        }
        Ok(Names::Labels(labels))
    }

    fn finish(mut self, body: &Body, context: &mut Context) -> Result<Places, Error> {
        let Columns { axes, cost, weight, .. } = *self.columns;
        let best = self.names.iter().position(Result::is_ok).unwrap_or(0);
        let name_column = self.columns.names.get(best).copied();
        let names = match name_column {
            Some(_) => Names::Labels(self.names.swap_remove(best)?),
            None => self.row_numbers()?,
        };
        let role = |at: usize| match Some(at) {
            _ if axes.columns.contains(&at) => ColumnRole::Coordinate,
            at if at == cost => ColumnRole::Cost,
            at if at == weight => ColumnRole::Weight,
            at if at == name_column => ColumnRole::Names,
            _ if at == 0 && counts_rows(&body.column(at)) => ColumnRole::Counter,
            _ => ColumnRole::Unused,
        };
        context.findings.roles.set_columns(&body.titles, (0..body.width()).map(role));
        context.findings.roles.pair = Some(axes.columns);
        if let Some(first) = self.first_unplaced {
            let warning = message!(
                "{} of the places have no position and are left out, such as {}",
                self.unplaced.len(),
                first
            );
            context.warn(Diagnostic::ignored(warning));
        } else if self.points.is_empty() {
            context.warn(Diagnostic::suspicious("the file has a header row but no places"));
        }
        let mut units = |amounts: Amounts, quantity: Quantity| {
            let list = amounts.into_list(
                quantity,
                body.sample.separator,
                context.settings.table.decimal_mark,
                |_| String::new(),
            )?;
            in_units(list, self.points.len(), &mut context.findings.diagnostics)
        };
        let costs = cost.map(|_| units(self.costs, Quantity::Cost)).transpose()?;
        let weights = weight.map(|_| units(self.weights, Quantity::Weight)).transpose()?;
        Ok(Places { points: self.points, is_sphere: axes.is_sphere, names, costs, weights })
    }
}

fn add_name(labels: &mut Labels, field: Field) -> Result<(), Error> {
    let (count, name) = (labels.count(), field.name()?);
    let flaw = match &*name {
        [] => "this place has no name".into(),
        name if labels.intern(name)? as usize != count => {
            message!("an earlier place has the name {} too", Name::quoted(name))
        }
        _ => return Ok(()),
    };
    let cause = message!(
        "{}; choose another column with {}, or pass {} to number the places",
        flaw,
        Setting::Names,
        Setting::RowNames.to(false)
    );
    Err(Error::new(ErrorKind::Malformed, cause))
}
