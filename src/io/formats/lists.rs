//! Rows of any length: a vertex and its neighbours (adjacency lists, and SIF with a relation between them), a set and its
//! elements (`sets`, and GMT with a description between them), or all the sets of one element (`hyperedges`).

use std::borrow::Cow;

use super::set_cover::{self, Side};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::{Argument, Setting};
use crate::base::words::{natural, shown};
use crate::io::amounts::Amounts;
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::parsed::Parsed;
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::table::cells::Row;
use crate::io::table::names::{self, Flaw};
use crate::io::table::numbers::{is_number, is_text};
use crate::io::table::{Table, list_cell, titles};
use crate::model::cost::Quantity;
use crate::model::edges::{Edges, check_size};
use crate::model::labels::Labels;
use crate::model::names::Names;

/// The third number in the header of an hMETIS file with weights.
const HMETIS_WEIGHTS: [u64; 3] = [1, 10, 11];

struct Lists {
    format: Format,
    /// The column that starts each list, unless the rows are numbered.
    head: Option<usize>,
    cost: Option<usize>,
    /// The columns that hold no items.
    others: Vec<usize>,
    /// In a graph the heads are among the items.
    heads: Labels,
    items: Labels,
    /// Of an item and a head.
    pairs: Edges,
    costs: Option<Amounts>,
    rows: u32,
}

pub(crate) fn read(
    mut table: Table,
    format: Format,
    context: &mut Context,
) -> Result<Parsed, Error> {
    table.hold_all(context)?;
    let counts =
        if format == Format::Hyperedges { take_counts(&mut table, context)? } else { None };
    let mut others = table.find_all(&context.settings.table.skipped_columns)?;
    let has_counter = table.has_index()
        && (format == Format::Hyperedges || titles::is_one_of(titles::NAMES, table.title(1)));
    others.extend(has_counter.then_some(0));
    let head =
        (0..).find(|column| !others.contains(column)).filter(|_| format != Format::Hyperedges);
    let description =
        head.filter(|_| matches!(format, Format::Sif | Format::Gmt)).map(|head| head + 1);
    let titled: Vec<usize> = (0..table.titles.len())
        .filter(|column| !others.contains(column) && Some(*column) != head)
        .collect();
    let cost = if format == Format::Sets {
        set_cover::cost_column(&table, &titled, context)?
    } else {
        None
    };
    others.extend([head, description, cost].into_iter().flatten());
    let costs = cost.map(|_| Amounts::new(Quantity::Cost, table.numbers()));
    let mut lists = Lists {
        format,
        head,
        cost,
        others,
        heads: Labels::default(),
        items: Labels::default(),
        pairs: Edges::default(),
        costs,
        rows: 0,
    };
    lists.check_columns(&table, context)?;
    for row in table.rows() {
        lists.add(row, context).map_err(|error| error.at(row.line))?;
    }
    lists.check_names(&table, context)?;
    lists.account(&table, description, context);
    let Lists { heads, items, mut pairs, costs, rows, .. } = lists;
    if matches!(format, Format::Sets | Format::Gmt) {
        return set_cover::finish(pairs, Side::named(items), Side::named(heads), costs, context);
    }
    pairs.reverse_each();
    if format == Format::Hyperedges {
        let sets = match counts {
            Some((vertices, line)) => {
                counted_side(vertices, items, &mut pairs).map_err(|error| error.at(line))?
            }
            None => Side::named(items),
        };
        return set_cover::finish(pairs, Side::numbered(rows as usize), sets, None, context);
    }
    context.attributes.are_one_way = true;
    context.network(pairs, items.count(), Names::Labels(items))
}

impl Lists {
    fn is_graph(&self) -> bool {
        matches!(self.format, Format::AdjacencyList | Format::Sif)
    }

    fn item_cells<'a>(&self, row: Row<'a>) -> impl Iterator<Item = &'a [u8]> {
        row.cells()
            .enumerate()
            .filter(|(column, cell)| !self.others.contains(column) && !cell.is_empty())
            .map(|(_, cell)| cell)
    }

    fn add(&mut self, row: Row, context: &Context) -> Result<(), Error> {
        let split = context.settings.table.split.as_deref();
        if self.format == Format::Sif && row.width() == 2 {
            return Err(Error::malformed(
                row.line,
                "a SIF row has a vertex alone, or a vertex, a relation and its neighbours",
            ));
        }
        let mut cells: Vec<&[u8]> = self.item_cells(row).collect();
        let mut head = self.rows;
        if let Some(mut name) = self.head.map(|column| row.get(column)) {
            // As in `A: p, q` and `A:p q`. Commas may have made the first item a part of the name.
            let colon = name
                .iter()
                .rposition(|&byte| byte == b':')
                .filter(|_| !matches!(self.format, Format::Sif | Format::Gmt));
            if let Some(at) =
                colon.filter(|&at| matches!(name[at + 1..], [] | [b' ', ..]) || split == Some(b":"))
            {
                cells.splice(
                    ..0,
                    name[at + 1..].split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()),
                );
                cells.iter_mut().for_each(|cell| *cell = cell.strip_suffix(b",").unwrap_or(cell));
                name = name[..at].trim_ascii_end();
            }
            head = if self.is_graph() { self.items.intern(name) } else { self.heads.intern(name) }?;
        }
        if let Some((costs, column)) = self.costs.as_mut().zip(self.cost) {
            costs.note(head, row.get(column), row.line)?;
        }
        for cell in cells {
            for name in split
                .map_or(Ok(vec![Cow::from(cell)]), |separator| list_cell::items(cell, separator))?
            {
                // pandas writes whole numbers as `7.0` in the columns that short rows leave empty.
                let name = name
                    .strip_suffix(b".0")
                    .filter(|whole| natural(whole).is_some())
                    .unwrap_or(&name);
                self.pairs.push(self.items.intern(name)?, head)?;
            }
        }
        self.rows += 1;
        check_size(self.rows.into(), 0)
    }

    /// The vetoes of a first column of items that may hold something else, and of a colon within the heads.
    fn check_columns(&self, table: &Table, context: &Context) -> Result<(), Error> {
        let settings = &context.settings.table;
        let kept = table.find_all(&settings.kept_columns)?;
        let keep = |column: usize| [Setting::KeepColumns.to(table.spelled(column))];
        if table.rows().next().is_none() && !table.has_titles() {
            return Err(Error::malformed(table.line, "the file holds no rows"));
        }
        let has_item = |cell: &[u8]| matches!(cell.split(|&byte| byte == b':').collect::<Vec<_>>()[..], [_, [first, ..]] if *first != b' ');
        if let Some(head) = self.head.filter(|head| {
            self.format == Format::Sets && settings.split.is_none() && !kept.contains(head)
        }) && table.head().next().is_some()
            && table.column(head).all(has_item)
        {
            return Err(table
                .ask("each row starts with two names, with a colon between them")
                .offer([Setting::Split.to(":")], "the first element follows the colon")
                .offer(keep(head), "the colon is a part of the name"));
        }
        let first =
            (0..).find(|column| !self.others.contains(column)).expect("there are few others");
        if self.is_graph() || kept.contains(&first) {
            return Ok(());
        }
        let rest = || table.head().flat_map(|row| self.item_cells(row).skip(1));
        let counts_rest = |row: Row| {
            natural(row.get(first)).map(|count| count.saturating_add(1))
                == Some(self.item_cells(row).count() as u64)
        };
        let are_numbers =
            table.column(first).next().is_some() && table.column(first).all(is_number);
        let what = if table.head().count() > 2 && table.head().all(counts_rest) {
            "a count of the rest of each row"
        } else if are_numbers
            && (rest().next().is_some() && rest().all(is_text)
                || titles::has_word(titles::COSTS, table.title(first)))
        {
            "a cost or a counter, unlike the names beside it"
        } else if self.head.is_none() && table.head().count() > 5 && table.counts_up(first) {
            "a counter"
        } else if let Some(sign) = separator_within(table, first)
            .filter(|_| settings.split.is_none() && rest().next().is_none())
        {
            let error = table.ask(message!("{} looks like lists", table.described(first)));
            return Err(error
                .offer([Setting::Split.to(sign.to_string())], "each cell is a list")
                .offer(keep(first), "each cell is one name"));
        } else {
            return Ok(());
        };
        Err(table
            .ask(message!("{} looks like {}", table.described(first), what))
            .offer([Setting::SkipColumns.to(table.spelled(first))], "it holds no names")
            .offer(keep(first), "it holds names"))
    }

    /// The vetoes of a first row whose names occur nowhere else, of a last row of totals, and of single names.
    fn check_names(&self, table: &Table, context: &Context) -> Result<(), Error> {
        let settings = &context.settings.table;
        if let Some(first) =
            table.rows().next().filter(|_| !table.has_titles() && settings.header_row.is_none())
        {
            let is_in_first =
                |cell: &[u8]| !cell.is_empty() && first.cells().take(64).any(|own| own == cell);
            let is_lone = || !table.rows().skip(1).any(|row| row.cells().any(is_in_first));
            let is_plain = settings.split.is_none()
                && !first.get(0).contains(&b':')
                && !matches!(self.format, Format::Sif | Format::Gmt);
            if is_plain
                && first.cells().any(is_text)
                && first.filled() > 1
                && self.rows > 1
                && is_lone()
            {
                return Err(table.titles_or_data(
                    "the names of this row occur nowhere else, so it may hold titles",
                ));
            }
        }
        if let Some((head, last)) = self
            .head
            .zip(table.rows().next_back())
            .filter(|&(_, last)| self.item_cells(last).all(is_number))
        {
            names::check_total(last.get(head), last.line, settings)?;
        }
        if !settings.kept_columns.is_empty() {
            return Ok(());
        }
        for labels in [&self.heads, &self.items] {
            if let Some((name, flaw)) = names::first_flaw(labels, settings).filter(|(_, flaw)| {
                !matches!(flaw, Flaw::Word) || self.format == Format::Hyperedges
            }) {
                let name = labels.name(name);
                let line = table
                    .rows()
                    .find(|row| row.cells().any(|cell| cell == name))
                    .map_or(table.line, |row| row.line);
                return Err(flaw.refusal(name, line, vec![Argument::column(0)]));
            }
        }
        Ok(())
    }

    fn account(&self, table: &Table, description: Option<usize>, context: &mut Context) {
        let [of_heads, of_items] = match self.format {
            _ if self.is_graph() => [ColumnRole::Ends; 2],
            _ if self.head.is_none() == context.settings.is_transposed => {
                [ColumnRole::Sets, ColumnRole::Elements]
            }
            _ => [ColumnRole::Elements, ColumnRole::Sets],
        };
        let role = |column: usize| match Some(column) {
            own if own == self.head => of_heads,
            own if own == self.cost => ColumnRole::Cost,
            own if own == description => ColumnRole::Description,
            _ if self.others.contains(&column) => ColumnRole::Unused,
            _ => of_items,
        };
        let width = table.rows().map(Row::width).max().unwrap_or(0);
        context.findings.roles.set_columns(&table.titles, (0..width).map(role));
    }
}

/// What would separate the items, if the only cell of each row were a list.
fn separator_within(table: &Table, column: usize) -> Option<char> {
    let of_cell = |cell: &[u8]| {
        list_cell::inside(cell)
            .map(|_| b',')
            .or(b",;| ".iter().copied().find(|sign| cell.contains(sign)))
    };
    table.column(column).find_map(of_cell).map(char::from)
}

/// Takes a first row of two numbers, of which one counts the rows below. Returns the other, and its line.
fn take_counts(table: &mut Table, context: &mut Context) -> Result<Option<(u64, u64)>, Error> {
    let header_row = context.settings.table.header_row;
    let first: Vec<&[u8]> = match table.rows().next() {
        _ if table.has_titles() => table.titles.iter().map(Vec::as_slice).collect(),
        Some(row) if header_row.is_none() => row.cells().collect(),
        _ => return Ok(None),
    };
    let Some(numbers) = first
        .into_iter()
        .filter(|cell| !cell.is_empty())
        .map(natural)
        .collect::<Option<Vec<u64>>>()
    else {
        return Ok(None);
    };
    let skipped = usize::from(!table.has_titles());
    let below = || table.rows().skip(skipped);
    let rows = below().count() as u64;
    let largest = below().flat_map(Row::cells).filter_map(natural).max().unwrap_or(0);
    let line = table.line;
    let stands_out = below().all(|row| row.filled() != 2);
    let vertices = match numbers[..] {
        [edges, _, code]
            if edges <= rows
                && edges > 0
                && HMETIS_WEIGHTS.contains(&code)
                && (edges == rows || code > 1 && edges + numbers[1] == rows) =>
        {
            let cause = "this is the header of an hMETIS file with weights; save it without them, and give those of the vertices as costs";
            return Err(Error::ambiguous(line, cause)
                .offer([Setting::HeaderRow.to(false)], "it is a hyperedge"));
        }
        [vertices, edges] | [edges, vertices]
            if edges == rows && largest <= vertices && rows > 0 =>
        {
            vertices
        }
        [one, other]
            if header_row.is_some()
                || rows > 2 && stands_out && (largest == one || largest == other) =>
        {
            let cause = message!(
                "this is either a hyperedge, or counts that the {} rows below do not match, as if the file was cut off",
                rows
            );
            return Err(Error::ambiguous(line, cause)
                .offer([Setting::HeaderRow.to(false)], "it is a hyperedge"));
        }
        _ => return Ok(None),
    };
    if header_row.is_none() && !stands_out && largest < vertices {
        return Err(table.titles_or_data(
            "this row either counts the vertices and hyperedges below, or is a hyperedge",
        ));
    }
    if !table.has_titles() {
        table.take_titles(0, context);
    }
    table.titles.clear();
    context.findings.roles.rename(RowRole::Titles, RowRole::Counts);
    Ok(Some((vertices, line)))
}

/// The vertices that the counts declare, also those in no hyperedge. They are numbered from 1, or from 0.
fn counted_side(vertices: u64, mut items: Labels, pairs: &mut Edges) -> Result<Side, Error> {
    check_size(vertices, 0)?;
    let first = u64::from(items.find(b"0").is_none());
    let index = |name| {
        natural(name).and_then(|number| number.checked_sub(first)).filter(|&index| index < vertices)
    };
    if let Some(name) = items.iter().find(|name| index(name).is_none()) {
        let cause = format!(
            "vertex {} is out of range; the header declares {vertices} vertices",
            shown(name)
        );
        return Err(Error::new(ErrorKind::Malformed, cause));
    }
    if first == 0 {
        for number in 0..vertices {
            items.intern(number.to_string().as_bytes())?;
        }
        return Ok(Side::named(items));
    }
    let numbers: Vec<u64> = items.iter().filter_map(index).collect();
    for pair in pairs.as_mut_slice() {
        pair[1] = numbers[pair[1] as usize] as u32;
    }
    Ok(Side::numbered(vertices as usize))
}
