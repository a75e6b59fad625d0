//! A matrix, read whole: the rows and columns that hold its entries, with their names. Adjacency
//! and incidence matrices are both made from this.

use super::amounts::Amounts;
use super::body::{doubtful_column, doubtful_row};
use super::evidence::{Cell, is_text};
use super::fields::Field;
use super::frame::{Frame, Sides};
use super::margins::{self, Line, Verdict};
use super::sample::Sample;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::{Message, Name, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::shown;
use crate::cover::NONE;
use crate::io::context::Context;
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::stream::scanner::Scanner;
use crate::model::edges::check_size;
use crate::model::labels::Labels;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// Its row and its column.
    pub at: [u32; 2],
    pub value: f64,
}

pub(crate) struct Grid {
    /// Of the rows, and of the columns. Where they have no names, there are no labels.
    pub counts: [usize; 2],
    pub names: [Labels; 2],
    /// Those that are not zero. Under a threshold, those that are not empty.
    pub entries: Vec<Entry>,
    /// The costs of the sets, if the caller wants the table's own.
    pub costs: Option<Amounts>,
}

struct Reading<'a> {
    frame: &'a Frame<'a>,
    /// `None` for a column that has neither a title nor content.
    roles: Vec<Option<ColumnRole>>,
    lines: [Vec<Line>; 2],
    entries: Vec<Entry>,
    costs: Amounts,
    /// The side of the sets, and whether a row has given their costs.
    sets: usize,
    has_costs: bool,
    /// That of the name which is likeliest to stand before the costs.
    cost_rank: Option<usize>,
}

impl Grid {
    pub fn read(
        scanner: &mut Scanner,
        sample: &Sample,
        sides: Sides,
        context: &mut Context,
    ) -> Result<Self, Error> {
        let frame = Frame::of(sample, sides, &context.settings.table)?;
        let (mut reading, body) = (Reading::new(&frame, context)?, &frame.body);
        let (roles, has_names) = (reading.roles.clone(), reading.frame.names.is_some());
        let fits = |fields: &[Field]| {
            let is_entry = |(field, role): (&Field, &Option<ColumnRole>)| {
                *role != Some(ColumnRole::Entries) || Cell::of(field.text) != Cell::Text
            };
            let first = usize::from(!has_names);
            (roles.len()..=roles.len() + 1).contains(&fields.len())
                && fields[1..].iter().any(|field| !field.text.is_empty())
                && fields.iter().zip(&roles).skip(first).all(is_entry)
        };
        let marked = body.walk(scanner, context, fits, |fields, line, context| {
            reading.row(fields, line, context)
        })?;
        body.check_marked(&marked, |_| !has_names)?;

        reading.finish(sides, context)
    }
}

impl<'a> Reading<'a> {
    fn new(frame: &'a Frame<'a>, context: &Context) -> Result<Self, Error> {
        let (body, sets) = (&frame.body, usize::from(!context.settings.is_transposed));
        let kept = body.find_all(&context.settings.table.kept_columns)?;
        let cost = (0..body.width())
            .filter_map(|at| Some((context.settings.cost_rank(body.title(at))?, at)))
            .min();
        let cost = cost.map(|(_, at)| at).filter(|_| sets == 0);
        let role = |column: usize| {
            let cells = body.column(column);
            Some(match Some(column) {
                at if at == frame.names => ColumnRole::Names,
                at if at == frame.counter => ColumnRole::Counter,
                at if at == cost => ColumnRole::Cost,
                _ if frame.skipped.contains(&column) || is_text(&cells) => ColumnRole::Unused,
                _ if body.has_titles() && body.title(column).is_empty() => return None,
                _ => ColumnRole::Entries,
            })
        };
        let roles: Vec<_> = (0..body.width()).map(role).collect();
        let columns = (0..roles.len()).filter(|&column| roles[column] == Some(ColumnRole::Entries));
        let line = |column: usize| Line {
            name: body.title(column).to_vec(),
            place: column as u64,
            is_kept: kept.contains(&column),
            ..Line::default()
        };
        let lines = [Vec::new(), columns.map(line).collect()];
        let (entries, costs, has_costs) = (Vec::new(), Amounts::default(), cost.is_some());
        let names = frame.names.map(|at| body.column(at)).unwrap_or_default();
        let cost_rank = names.iter().filter_map(|name| context.settings.cost_rank(name)).min();
        Ok(Self { frame, roles, lines, entries, costs, sets, has_costs, cost_rank })
    }

    fn row(&mut self, fields: &[Field], line: u64, context: &mut Context) -> Result<(), Error> {
        let Self { roles, lines: [rows, columns], entries, costs, .. } = self;
        let fail = |cause: Message| Err(Error::new(ErrorKind::Malformed, cause));
        let is_stray = |(at, field): &(usize, &Field)| {
            roles.get(*at).is_none_or(Option::is_none) && !field.text.is_empty()
        };
        let (strays, last) = (fields.iter().enumerate().filter(is_stray).count(), columns.last());
        let lacking = last.map_or(0, |last| (last.place as usize + 1).saturating_sub(fields.len()));
        if strays + lacking > 0 {
            let (found, width) = ((columns.len() + strays).saturating_sub(lacking), columns.len());
            return fail(message!(
                "the row has {} entries, for {} columns; if it is no part of the matrix, pass {}",
                found,
                width,
                Setting::SkipRows.to(Argument::Line(line))
            ));
        }
        let name = self.frame.names.map(|at| fields.get(at).copied().unwrap_or_default().name());
        let (name, row) = (name.transpose()?.unwrap_or_default().into_owned(), rows.len() as u32);
        if self.sets == 1
            && !self.has_costs
            && context
                .settings
                .cost_rank(&name)
                .is_some_and(|rank| self.cost_rank.is_none_or(|best| rank <= best))
        {
            self.has_costs = true;
            context.findings.roles.pass_over(line, RowRole::Cost);
            return (0..).zip(&*columns).try_for_each(|(set, column)| {
                costs.push(set, fields[column.place as usize].text, line)
            });
        }
        if let Some(at) = roles.iter().position(|&role| role == Some(ColumnRole::Cost)) {
            costs.push(row, fields.get(at).map_or(&[], |field| field.text), line)?;
        }
        let is_kept = context.settings.table.keeps_row(line, &name);
        let mut own = Line { name, place: line, is_kept, ..Line::default() };
        for (index, column) in (0..).zip(columns.iter_mut()) {
            let text = fields[column.place as usize].text;
            if let Some(values) = &context.attributes.values {
                let value = values.parse(text)?;
                if !value.is_nan() {
                    try_push(entries, Entry { at: [row, index], value })?;
                }
                continue;
            }
            let cell = Cell::of(text);
            let Some(value) = cell.entry() else {
                let column = Argument::column(column.place as usize);
                return fail(message!(
                    "expected a number, found {}; if that is no entry, pass {} or {}",
                    Name::quoted(text),
                    Setting::SkipRows.to(Argument::Line(line)),
                    Setting::SkipColumns.to(column)
                ));
            };
            let is_word = usize::from(matches!(cell, Cell::Truth(_) | Cell::Mark(_)));
            (own.words, column.words) = (own.words + is_word, column.words + is_word);
            if value != 0.0 {
                try_push(entries, Entry { at: [row, index], value })?;
            }
        }
        check_size(rows.len() as u64 + 1, entries.len() as u64)?;
        try_push(rows, own)
    }

    fn finish(mut self, sides: Sides, context: &mut Context) -> Result<Grid, Error> {
        let body = &self.frame.body;
        let has_names = [self.frame.names.is_some(), body.has_titles()];
        if sides == Sides::Same {
            margins::keep_vertices(&mut self.lines);
        }
        margins::judge(&mut self.lines, &self.entries, self.sets, context.settings.measure);
        let (mut counts, mut names) = ([0; 2], [Labels::default(), Labels::default()]);
        let mut numbers = [Vec::new(), Vec::new()];
        for (side, line) in [1, 0]
            .into_iter()
            .flat_map(|side| self.lines[side].iter().map(move |line| (side, line)))
        {
            let (place, at) = (line.place, line.place as usize);
            numbers[side].push(if line.verdict == Verdict::Data {
                counts[side] as u32
            } else {
                NONE
            });
            match (line.verdict, side) {
                (Verdict::Doubtful(what), 0) => return Err(doubtful_row(place, what)),
                (Verdict::Doubtful(what), _) => return Err(doubtful_column(body, at, what)),
                (Verdict::Sums, 0) => context.findings.roles.pass_over(place, RowRole::Sums),
                (Verdict::Unused, 0) => {
                    context.findings.roles.pass_over(place, RowRole::Unused);
                    let advice = Setting::KeepRows.to(Argument::Line(place));
                    context.findings.remark = message!(
                        "if the row {} is data, pass {}",
                        Name::quoted(&line.name),
                        advice
                    );
                }
                (Verdict::Sums, _) => self.roles[at] = Some(ColumnRole::Sums),
                (Verdict::Unused, _) => self.roles[at] = Some(ColumnRole::Unused),
                (Verdict::Data, _) => {
                    let place = if side == 0 { place } else { body.line() };
                    counts[side] += 1;
                    if has_names[side]
                        && names[side].intern(&line.name).map_err(|error| error.at(place))? as usize
                            + 1
                            != counts[side]
                    {
                        let what = ["row", "column"][side];
                        let cause =
                            format!("an earlier {what} has the name {} too", shown(&line.name));
                        return Err(Error::malformed(place, cause));
                    }
                }
            }
        }
        while self.roles.pop_if(|role| role.is_none()).is_some() {}
        context.findings.roles.set_columns(
            &body.titles,
            self.roles.iter().map(|role| role.unwrap_or(ColumnRole::Unused)),
        );
        self.entries.retain_mut(|entry| {
            entry.at = [0, 1].map(|side| numbers[side][entry.at[side] as usize]);
            !entry.at.contains(&NONE)
        });
        context.findings.roles.are_rows_sets = self.sets == 0;
        self.costs.renumber(&numbers[self.sets]);
        Ok(Grid {
            counts,
            names,
            entries: self.entries,
            costs: self.has_costs.then_some(self.costs),
        })
    }
}
