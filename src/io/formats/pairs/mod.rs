//! Tables with two names on each row: edges, trips, or a set and an element.

mod layout;
mod vetoes;

use std::borrow::Cow;

use layout::{Ends, PairLayout, ValuePlace, uneven};

use super::set_cover::{self, Side};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::io::amounts::Amounts;
use crate::io::attributes::ArcMeaning;
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::parsed::{Parsed, ValueLayout};
use crate::io::table::cells::Row;
use crate::io::table::numbers::{bit, is_missing, is_text};
use crate::io::table::{Table, list_cell};
use crate::model::cost::Quantity;
use crate::model::edges::Edges;
use crate::model::labels::{EdgeBatch, Labels};
use crate::model::names::Names;

/// The line of each pair, kept only where it does not follow that of the last.
#[derive(Default)]
struct PairLines {
    jumps: Vec<(u64, u64)>,
    pairs: u64,
    last: u64,
}

impl PairLines {
    #[inline(always)]
    fn push(&mut self, line: u64) -> Result<(), Error> {
        if line != self.last + 1 || self.pairs == 0 {
            try_push(&mut self.jumps, (self.pairs, line))?;
        }
        self.pairs += 1;
        self.last = line;
        Ok(())
    }

    fn of(&self, pair: usize) -> u64 {
        let before = &self.jumps[..self.jumps.partition_point(|&(first, _)| first <= pair as u64)];
        before.last().map_or(1, |&(first, line)| line + (pair as u64 - first))
    }
}

/// What the rows have beside their names.
struct RowValues<'a> {
    layout: &'a PairLayout,
    /// Whether rows of uneven length are a veto.
    must_be_even: bool,
    bit_columns: Vec<usize>,
    lines: PairLines,
    values: Vec<f64>,
}

pub(crate) fn read(
    mut table: Table,
    format: Format,
    context: &mut Context,
) -> Result<Parsed, Error> {
    let layout = PairLayout::of(&table, format, context)?;
    layout.account(&table, context);
    let is_declared = layout.ends == Ends::Named
        || format == Format::EdgeList && context.settings.format.is_some();
    let mut rows = RowValues {
        layout: &layout,
        must_be_even: !is_declared || layout.value.is_some() || layout.is_titled,
        bit_columns: layout.bit_columns(&table),
        lines: PairLines::default(),
        values: Vec::new(),
    };
    if let Some(values) = &mut context.attributes.values {
        values.numbers = table.numbers();
    }
    if table.head().next().is_none() && !table.is_frame {
        context.warn(Diagnostic::suspicious("the file has a header row but no rows below it"));
    }
    if format == Format::SetElement {
        rows.read_cover(&mut table, context)
    } else {
        rows.read_graph(&mut table, context)
    }
}

impl RowValues<'_> {
    /// Checks a row, and says whether its pair counts.
    #[inline(always)]
    fn counts(&self, table: &Table, row: Row) -> Result<bool, Error> {
        let PairLayout { pair, is_titled, value, .. } = *self.layout;
        if row.len() <= pair[0].max(pair[1])
            || self.must_be_even && self.layout.is_uneven(table, row)
        {
            return Err(uneven(table, row, is_titled || self.layout.format != Format::EdgeList));
        }
        let is_zero =
            |column: usize| row.get(column) != b"1" && bit(row.get(column)) == Some(false);
        if let Some(&column) = self.bit_columns.iter().find(|&&column| is_zero(column)) {
            let cause = message!(
                "{} is 0 or false here, which may mean that the row does not count",
                table.described(column)
            );
            let values = [
                Setting::Value.to(table.spelled(column)),
                Setting::AtLeast.to(Argument::number(1)),
            ];
            let error =
                Error::ambiguous(row.line, cause).offer(&values[..1], "such rows do not count");
            let error = if self.layout.format == Format::SetElement {
                error
            } else {
                error.offer(values, "only rows with 1 or more count")
            };
            return Err(error.offer(
                [Setting::SkipColumns
                    .to_all(self.bit_columns.iter().map(|&own| table.spelled(own)))],
                "every row counts",
            ));
        }
        let Some(ValuePlace::Presence(column)) = value else { return Ok(true) };
        match row.get(column) {
            cell if is_text(cell) => Err(Error::malformed(
                row.line,
                message!("expected a number or a truth value, found {}", Name::quoted(cell)),
            )),
            cell => Ok(!is_missing(cell) && !is_zero(column)),
        }
    }

    /// Notes the line and the value of the next pair.
    #[inline(always)]
    fn note(&mut self, row: Row, context: &mut Context) -> Result<(), Error> {
        match (self.layout.value, &mut context.attributes.values) {
            (Some(ValuePlace::Column(column)), Some(values)) => {
                try_push(&mut self.values, values.parse(row.get(column), row.line)?)?
            }
            (Some(ValuePlace::Dictionary(column)), Some(values)) => {
                for item in row.get(column).split(|byte| b"{,}".contains(byte)) {
                    if let [_, title, value] =
                        item.splitn(3, |&byte| byte == b'\'').collect::<Vec<_>>()[..]
                        && values.wants(title)
                    {
                        values.note(
                            self.lines.pairs,
                            title,
                            value.strip_prefix(b":").unwrap_or(value),
                            row.line,
                        );
                    }
                }
            }
            _ => {}
        }
        self.lines.push(row.line)
    }

    fn hand_over(&mut self, table: &Table, layout: ValueLayout, context: &mut Context) {
        match (self.layout.value, &mut context.attributes.values) {
            (Some(ValuePlace::Column(column)), Some(values)) => {
                values.set(table.title(column), std::mem::take(&mut self.values), layout)
            }
            (_, Some(values)) => values.layout = layout,
            _ => {}
        }
    }

    fn read_graph(&mut self, table: &mut Table, context: &mut Context) -> Result<Parsed, Error> {
        let head = table.first_rows()?;
        let mut batch = EdgeBatch::after(first_names(context)?);
        let outcome = self.read_edges(table, &mut batch, context);
        // A name that still waits in the batch may have an earlier error.
        let (labels, edges) = batch.finish()?;
        outcome?;
        table.restore(head);
        vetoes::of_graph(table, self, &labels, edges.as_slice(), context)?;
        let is_undirected =
            table.preamble.iter().any(|(_, comment)| comment.starts_with(b"# Undirected"));
        context.attributes.are_one_way = !is_undirected;
        if !matches!(self.layout.value, None | Some(ValuePlace::Presence(_))) {
            context.attributes.arcs = ArcMeaning::Open;
        }
        let are_declared = context.settings.format.is_some();
        let layout = if self.layout.format == Format::Trips {
            ValueLayout::Trips
        } else {
            ValueLayout::Roads { are_declared }
        };
        self.hand_over(table, layout, context);
        context.network(edges, labels.count(), Names::Labels(labels))
    }

    fn read_edges(
        &mut self,
        table: &mut Table,
        batch: &mut EdgeBatch,
        context: &mut Context,
    ) -> Result<(), Error> {
        let PairLayout { pair, value, .. } = *self.layout;
        let is_plain = pair == [0, 1] && table.width == 2 && value.is_none();
        // Gephi says of each edge whether it has a direction.
        let is_kind = |cell: &[u8]| {
            cell.eq_ignore_ascii_case(b"undirected") || cell.eq_ignore_ascii_case(b"directed")
        };
        let kinds =
            self.layout.rest.iter().copied().find(|&column| table.column(column).any(is_kind));
        loop {
            for row in table.rows() {
                let counts = self.counts(table, row)?;
                let [from, to] = pair.map(|column| row.get(column));
                // A loop gives a vertex without that edge.
                if !counts && !to.is_empty() {
                    self.note(row, context)?;
                    batch.push([to, to], row.line)?;
                }
                if kinds.is_some_and(|column| row.get(column).eq_ignore_ascii_case(b"undirected")) {
                    context.attributes.point(self.lines.pairs, false);
                }
                self.note(row, context)?;
                batch
                    .push([from, if to.is_empty() || !counts { from } else { to }], row.line)
                    .map_err(|error| error.at(row.line))?;
            }
            if is_plain {
                table.take_plain_pairs(|ends, line| {
                    self.lines.push(line)?;
                    batch.push(ends, line)
                })?;
            }
            if !table.advance(context)? {
                return Ok(());
            }
        }
    }

    fn read_cover(&mut self, table: &mut Table, context: &mut Context) -> Result<Parsed, Error> {
        let head = table.first_rows()?;
        let mut cover = Cover {
            names: Default::default(),
            lines: Default::default(),
            pairs: Edges::default(),
            costs: self.layout.cost.map(|_| Amounts::new(Quantity::Cost, table.numbers())),
        };
        let side = usize::from(!context.settings.is_transposed);
        cover.names[side] = first_names(context)?;
        cover.lines[side] = vec![table.line; cover.names[side].count()];
        loop {
            for row in table.rows() {
                self.add_to(&mut cover, table, row, context).map_err(|error| error.at(row.line))?;
            }
            if !table.advance(context)? {
                break;
            }
        }
        table.restore(head);
        vetoes::of_cover(table, self.layout, &cover, context)?;
        self.hand_over(table, ValueLayout::Trips, context);
        let [sets, elements] = cover.names.map(Side::named);
        set_cover::finish(cover.pairs, elements, sets, cover.costs, context)
    }

    fn add_to(
        &mut self,
        cover: &mut Cover,
        table: &Table,
        row: Row,
        context: &mut Context,
    ) -> Result<(), Error> {
        let PairLayout { pair, cost, amounts: ref columns, ref parts, .. } = *self.layout;
        let counts = self.counts(table, row)?;
        let set = cover.intern(0, row.get(pair[0]), row.line)?;
        let mut cell = Cow::from(row.get(pair[1]));
        for &part in parts {
            cell = [&cell, row.get(part)].join(&b':').into();
        }
        let listed = context
            .settings
            .table
            .split
            .as_ref()
            .map(|separator| list_cell::items(&cell, separator))
            .transpose()?;
        let single = (listed.is_none() && !cell.is_empty()).then_some(Cow::from(&*cell));
        let amounts = |[set, element]: [Option<u32>; 2],
                       costs: &mut Option<Amounts>,
                       context: &mut Context| {
            let (priced, weighed) =
                if context.settings.is_transposed { (element, set) } else { (set, element) };
            if let (Some(owner), Some(column), Some(costs)) = (priced, cost, costs) {
                costs.note(owner, row.get(column), row.line)?;
            }
            let Some(owner) = weighed else { return Ok(()) };
            columns.iter().try_for_each(|&(quantity, column)| {
                context.attributes.note_amount(quantity, owner, row.get(column), row.line)
            })
        };
        amounts([Some(set), None], &mut cover.costs, context)?;
        for name in listed.into_iter().flatten().chain(single) {
            let element = cover.intern(1, &name, row.line)?;
            amounts([None, Some(element)], &mut cover.costs, context)?;
            if counts {
                self.note(row, context)?;
                cover.pairs.push(element, set)?;
            }
        }
        Ok(())
    }
}

fn first_names(context: &Context) -> Result<Labels, Error> {
    let mut labels = Labels::default();
    for name in &context.settings.first_names {
        labels.intern(name)?;
    }
    Ok(labels)
}

/// What the rows of a set cover have given.
struct Cover {
    /// Those of the sets and of the elements, and the line on which each first stands.
    names: [Labels; 2],
    lines: [Vec<u64>; 2],
    /// Of an element and a set.
    pairs: Edges,
    costs: Option<Amounts>,
}

impl Cover {
    fn intern(&mut self, side: usize, name: &[u8], line: u64) -> Result<u32, Error> {
        let index = self.names[side].intern(name)?;
        if index as usize == self.lines[side].len() {
            try_push(&mut self.lines[side], line)?;
        }
        Ok(index)
    }
}
