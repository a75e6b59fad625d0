//! Dense matrices: the adjacency matrix of a graph, and the incidence matrix of a set cover.

mod margins;

use fxhash::{FxHashMap, FxHashSet};
use margins::{COLUMNS, ROWS};

use super::set_cover::{self, Side};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::message::{Message, Name, message};
use crate::base::setting::Setting;
use crate::io::amounts::Amounts;
use crate::io::attributes::ArcMeaning;
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::parsed::{Content, EdgeList, PairValues, Pairs, Parsed, ValueLayout};
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::table::cells::Row;
use crate::io::table::numbers::{bit, is_among, is_missing, is_number, is_text, number};
use crate::io::table::{Table, titles};
use crate::io::values::Values;
use crate::model::cost::Quantity;
use crate::model::edges::Edges;
use crate::model::labels::Labels;
use crate::model::names::Names;
use crate::model::radius::ValueKind;

/// Entries as people type them.
const TICKS: [&str; 5] = ["x", "yes", "y", "\u{2713}", "\u{2714}"];
const CROSSES: [&str; 2] = ["no", "n"];

/// The readings of a matrix whose rows and columns are different things.
pub(super) fn offer_set_cover(error: Error) -> Error {
    let incidence = || Setting::Format.to("incidence");
    error.offer([incidence()], "a matrix: choose columns to cover the rows").offer(
        [incidence(), Setting::Transpose.alone()],
        "a matrix: choose rows to cover the columns",
    )
}

fn is_entry(cell: &[u8]) -> bool {
    !is_text(cell) || is_among(&TICKS, cell) || is_among(&CROSSES, cell)
}

/// Whether most names in the first column are among these titles, and those among the first column.
fn repeats_titles<'a>(
    titles: impl Iterator<Item = &'a [u8]>,
    mut rows: impl Iterator<Item = Row<'a>> + Clone,
) -> bool {
    let titles: FxHashSet<Vec<u8>> = titles.map(titles::loose).collect();
    let is_title = |name: &[u8]| titles.contains(&titles::loose(name));
    let repeated: FxHashSet<&[u8]> =
        rows.clone().map(|row| row.get(0)).filter(|name| is_title(name)).collect();
    repeated.len() > 1
        && 2 * repeated.len() > rows.clone().count()
        && rows.any(|row| is_entry(row.get(1)))
}

/// Whether its titles repeat its first column, or it is a bare square of numbers with an empty diagonal.
pub(super) fn is_adjacency(table: &mut Table, context: &mut Context) -> Result<bool, Error> {
    let first = table.head().next().unwrap_or_default();
    let may_be_titles =
        !table.has_titles() && context.settings.table.header_row.is_none() && is_text(first.get(0));
    let first_length = first.len();
    if may_be_titles
        && first_length == table.head().count()
        && repeats_titles(first.cells().skip(1), table.head().skip(1))
    {
        table.take_titles(0, context);
    }
    if table.has_titles() {
        let is_matrix = repeats_titles(table.titles[1..].iter().map(Vec::as_slice), table.head());
        if is_matrix
            && table.width == 3
            && is_number(table.title(1))
            && table.head().any(|row| row.cells().skip(1).any(|cell| bit(cell).is_none()))
        {
            return Err(table
                .ask("a table of 2 by 2 numbers could be two pairs or a matrix")
                .offer([Setting::Format.to("edge-list")], "two pairs")
                .offer([Setting::Format.to("matrix")], "a matrix"));
        }
        return Ok(is_matrix);
    }
    let rows = table.head().count();
    let is_square = if table.has_ended() {
        rows == first_length || rows == table.width
    } else {
        rows <= table.width
    };
    let has_empty_diagonal = table
        .head()
        .enumerate()
        .all(|(at, row)| is_missing(row.get(at)) || bit(row.get(at)) == Some(false));
    Ok(rows > 2
        && is_square
        && has_empty_diagonal
        && table.head().all(|row| !is_text(row.get(0)) && row.len() >= rows))
}

/// A row or a column.
struct MatrixLine {
    name: Vec<u8>,
    /// Its line in the file, or its column in the table.
    place: u64,
    is_kept: bool,
}

/// It has no zeros, unless values are wanted, and none that are missing.
struct Matrix {
    lines: [Vec<MatrixLine>; 2],
    /// The row and column of each entry, and its value.
    entries: Vec<[u32; 2]>,
    values: Vec<f64>,
}

pub(crate) fn read(
    mut table: Table,
    format: Format,
    context: &mut Context,
) -> Result<Parsed, Error> {
    let settings = context.settings;
    let has_row_names = frame(&mut table, format, context)?;
    let mut columns = table.matrix_columns()?;
    columns.retain(|&column| column > 0 || !has_row_names);
    let cost_column = match settings.is_transposed {
        true => set_cover::cost_column(&table, &columns, context)?,
        false => None,
    };
    columns.retain(|&column| Some(column) != cost_column);
    let kept = table.find_all(&settings.table.kept_columns)?;
    let line_of = |&column: &usize| MatrixLine {
        name: table.title(column).into(),
        place: column as u64,
        is_kept: kept.contains(&column),
    };
    let mut matrix = Matrix {
        lines: [Vec::new(), columns.iter().map(line_of).collect()],
        entries: Vec::new(),
        values: Vec::new(),
    };
    let mut values =
        context.attributes.values.take().unwrap_or_else(|| Values::new(ValueKind::Score, settings));
    values.numbers = table.numbers();
    // The cells of the costs, each with the place of its set and its line.
    let mut cost_cells: Vec<(usize, Vec<u8>, u64)> = Vec::new();
    let head = table.first_rows()?;
    loop {
        for row in table.rows() {
            let name = if has_row_names { row.get(0) } else { &[] };
            if table.is_uneven(row) {
                return Err(table.uneven(row));
            } else if settings
                .own_costs
                .as_ref()
                .is_some_and(|choice| !settings.is_transposed && choice.fits(name))
            {
                cost_cells.extend(
                    columns
                        .iter()
                        .enumerate()
                        .map(|(at, &column)| (at, row.get(column).into(), row.line)),
                );
                context.findings.roles.pass_over(row.line, RowRole::Cost);
                continue;
            }
            cost_cells.extend(
                cost_column
                    .map(|column| (matrix.lines[ROWS].len(), row.get(column).into(), row.line)),
            );
            matrix.add_row(&table, row, &mut values, settings.measure.is_some())?;
            let is_kept = settings.table.keeps(row.line, name);
            try_push(
                &mut matrix.lines[ROWS],
                MatrixLine { name: name.into(), place: row.line, is_kept },
            )?;
        }
        if !table.advance(context)? {
            break;
        }
    }
    table.restore(head);
    values.numbers.check()?;
    let is_sum = margins::sums(&matrix, &table, format, context)?;
    account(&table, &matrix, &is_sum, cost_column, has_row_names, context);
    let numbers = matrix.drop(&is_sum);
    let [rows, columns] = [ROWS, COLUMNS].map(|side| matrix.side(side, &table));
    let rows = rows?;
    let columns = columns?;
    let values = PairValues {
        numbers: std::mem::take(&mut matrix.values),
        layout: ValueLayout::Matrix,
        title: None,
    };
    let mut parsed = if format == Format::AdjacencyMatrix {
        graph(matrix.entries, rows, columns, table.line, context)?
    } else {
        let mut costs =
            settings.own_costs.as_ref().map(|_| Amounts::new(Quantity::Cost, table.numbers()));
        if let Some(choice) = settings.own_costs.as_ref().filter(|_| cost_cells.is_empty()) {
            return Err(set_cover::no_costs(choice, table.line));
        }
        let sets = &numbers[if settings.is_transposed { ROWS } else { COLUMNS }];
        for (set, cell, line) in cost_cells {
            costs
                .as_mut()
                .zip(sets[set])
                .map_or(Ok(()), |(costs, set)| costs.note(set, &cell, line))?;
        }
        set_cover::finish(matrix.entries.into(), rows, columns, costs, context)?
    };
    if let Content::Network(EdgeList { values: own, .. })
    | Content::Pairs(Pairs { values: own, .. }) = &mut parsed.content
    {
        *own = Some(values);
    }
    Ok(parsed)
}

/// Settles the titles, and says whether the rows start with their names.
fn frame(table: &mut Table, format: Format, context: &mut Context) -> Result<bool, Error> {
    let settings = &context.settings.table;
    let at = table.head().position(|row| row.filled() > 1).unwrap_or(0);
    let first = table.head().nth(at).unwrap_or_default();
    let is_open = settings.header_row.is_none() && !table.is_frame;
    // Text can be no entry, so above entries it is a title.
    let is_title = |column: usize| {
        !is_entry(first.get(column))
            && table.head().skip(at + 1).take(3).all(|row| is_entry(row.get(column)))
    };
    if is_open
        && !table.has_titles()
        && (titles::is_one_of(&["id", "name"], first.get(0)) || (1..first.len()).any(is_title))
    {
        table.take_titles(at, context);
    } else if format == Format::AdjacencyMatrix && !table.is_frame && !table.has_titles() {
        is_adjacency(table, context)?;
    }
    if table.head().next().is_none() {
        if !table.has_titles() {
            return Err(Error::malformed(table.line, "the file holds no matrix"));
        }
        context.warn(Diagnostic::suspicious("the file has a header row but no rows below it"));
    }
    let is_blank_diagonal = || table.head().enumerate().all(|(at, row)| row.get(at + 1).is_empty());
    if is_open
        && table.has_index()
        && table.titles[1..].iter().all(|title| is_entry(title))
        && is_blank_diagonal()
    {
        return Err(table.titles_or_data(
            "this row has either the titles, or entries beside an empty diagonal",
        ));
    }
    // Ticks repeat, so `x` above `y` are names.
    let is_distinct = table.column(0).count() == table.head().count() && !table.has_repeats(0);
    let has_text = table
        .column(0)
        .any(|cell| !is_entry(cell) || is_distinct && is_text(cell) && table.head().count() > 1);
    let is_titled = table.has_index() || titles::ends_like_a_name(table.title(0)) || table.is_frame;
    let has_spare_column = format == Format::AdjacencyMatrix
        && table.has_titles()
        && repeats_titles(table.titles[1..].iter().map(Vec::as_slice), table.head());
    if let Some(known) =
        settings.has_row_names.or((has_text || is_titled || has_spare_column).then_some(true))
    {
        return Ok(known);
    }
    let is_whole = |cell: &[u8]| number(cell).is_some_and(|value| value.fract() == 0.0);
    let are_bits =
        |column: usize| table.column(column).all(|cell| bit(cell).is_some() || !is_number(cell));
    let could_be_names =
        !table.has_repeats(0) && !are_bits(0) && (table.column(0).all(is_whole) || are_bits(1));
    if format == Format::Incidence
        && could_be_names
        && (table.has_titles() || table.counts_up(0) || are_bits(1))
    {
        return Err(table
            .ask(message!("{} could hold the names of the rows, or entries", table.described(0)))
            .offer([Setting::RowNames.to(true)], "names")
            .offer([Setting::RowNames.to(false)], "entries"));
    }
    Ok(false)
}

impl Matrix {
    fn add_row(
        &mut self,
        table: &Table,
        row: Row,
        values: &mut Values,
        keeps_zeros: bool,
    ) -> Result<(), Error> {
        for (at, line) in self.lines[COLUMNS].iter().enumerate() {
            let column = line.place as usize;
            let value = match row.get(column) {
                b"0" => 0.0,
                b"1" => 1.0,
                cell => match values.parse(cell, row.line) {
                    Ok(value) => value,
                    Err(_) if is_among(&TICKS, cell) => 1.0,
                    Err(_) if is_among(&CROSSES, cell) => 0.0,
                    Err(error) if is_number(cell) || cell.contains(&b':') => return Err(error),
                    Err(_) => {
                        let cause = message!(
                            "expected a number in {}, found {}",
                            table.described(column),
                            Name::quoted(cell)
                        );
                        let mut error = Error::malformed(row.line, cause);
                        let is_first = table
                            .head()
                            .find(|own| own.filled() > 1)
                            .is_some_and(|own| own.line == row.line);
                        if is_first
                            && !table.has_titles()
                            && row.cells().collect::<FxHashSet<_>>().len() == row.len()
                        {
                            error = error
                                .offer([Setting::HeaderRow.to(true)], "this row has the titles");
                        }
                        if !table.is_numeric(column) {
                            error = error.offer(
                                [Setting::SkipColumns.to(table.spelled(column))],
                                "that column is no part of the matrix",
                            );
                        }
                        return Err(error);
                    }
                },
            };
            if !value.is_nan() && (keeps_zeros || value != 0.0) {
                try_push(&mut self.entries, [self.lines[ROWS].len() as u32, at as u32])?;
                try_push(&mut self.values, value)?;
            }
        }
        Ok(())
    }

    /// Leaves out the lines that `is_dropped` marks. Returns the new number of each line.
    fn drop(&mut self, is_dropped: &[Vec<bool>; 2]) -> [Vec<Option<u32>>; 2] {
        let numbers = is_dropped.each_ref().map(|marks| {
            let mut next = 0..;
            marks
                .iter()
                .map(|&is_dropped| if is_dropped { None } else { next.next() })
                .collect::<Vec<Option<u32>>>()
        });
        let renumbered = |(&[row, column], &value): (&[u32; 2], &f64)| {
            Some(([numbers[ROWS][row as usize]?, numbers[COLUMNS][column as usize]?], value))
        };
        if is_dropped.iter().flatten().any(|&is_dropped| is_dropped) {
            (self.entries, self.values) =
                self.entries.iter().zip(&self.values).filter_map(renumbered).unzip();
        }
        for (lines, marks) in self.lines.iter_mut().zip(is_dropped) {
            let mut marks = marks.iter();
            lines.retain(|_| marks.next() == Some(&false));
        }
        numbers
    }

    /// The names along one side, which are numbers if it has none.
    fn side(&self, side: usize, table: &Table) -> Result<Side, Error> {
        let lines = &self.lines[side];
        let mut labels = Labels::default();
        let has_names = lines.iter().any(|line| !line.name.is_empty());
        for line in lines.iter().filter(|_| has_names) {
            let count = labels.count();
            let place = if side == ROWS { line.place } else { table.line };
            if line.name.is_empty()
                || labels.intern(&line.name).map_err(|error| error.at(place))? as usize != count
            {
                let noun = ["row", "column"][side];
                let cause = match &line.name[..] {
                    [] => message!("a {} of the matrix has no name", noun),
                    name => message!("more than one {} has the name {}", noun, Name::quoted(name)),
                };
                let error = Error::malformed(place, cause);
                let are_entries = side == COLUMNS
                    && !table.is_frame
                    && table.titles.iter().all(|title| is_entry(title));
                return Err(if are_entries {
                    error.offer([Setting::HeaderRow.to(false)], "the first row has entries")
                } else {
                    error
                });
            }
        }
        Ok(Side::of(lines.len(), labels))
    }
}

fn account(
    table: &Table,
    matrix: &Matrix,
    is_sum: &[Vec<bool>; 2],
    cost: Option<usize>,
    has_row_names: bool,
    context: &mut Context,
) {
    let mut roles = vec![ColumnRole::Unused; table.width.max(table.titles.len().min(1))];
    for (line, &is_sum) in matrix.lines[COLUMNS].iter().zip(&is_sum[COLUMNS]) {
        roles[line.place as usize] = if is_sum { ColumnRole::Sums } else { ColumnRole::Entries };
    }
    for (column, role) in
        [(cost, ColumnRole::Cost), (has_row_names.then_some(0), ColumnRole::Names)]
    {
        if let Some(own) = column.and_then(|column| roles.get_mut(column)) {
            *own = role;
        }
    }
    context.findings.roles.set_columns(&table.titles, roles);
    context.findings.roles.are_rows_sets = context.settings.is_transposed;
    for side in [ROWS, COLUMNS] {
        for (line, _) in matrix.lines[side].iter().zip(&is_sum[side]).filter(|(_, is_sum)| **is_sum)
        {
            let noun = ["row", "column"][side];
            context.warn(Diagnostic::ignored(message!(
                "the {} {} holds the sums of the others, and is left out",
                noun,
                Name::quoted(&line.name)
            )));
            if side == ROWS {
                context.findings.roles.pass_over(line.place, RowRole::Sums);
            }
        }
    }
}

/// The vertices are in the order of the rows, and spelled as there.
fn graph(
    mut entries: Vec<[u32; 2]>,
    rows: Side,
    columns: Side,
    line: u64,
    context: &mut Context,
) -> Result<Parsed, Error> {
    let refusal = |why: Message| {
        offer_set_cover(Error::ambiguous(line, message!("{}, so it is no adjacency matrix", why)))
    };
    if rows.count != columns.count {
        return Err(refusal(message!(
            "the matrix is {} by {}, not square",
            rows.count,
            columns.count
        )));
    }
    let vertices = match (&rows.names, &columns.names) {
        (Names::Labels(names), Names::Labels(titles)) => {
            let mut vertex_of = vec![None; rows.count];
            let loose: FxHashMap<Vec<u8>, u32> =
                titles.iter().map(titles::loose).zip(0..).collect();
            for (vertex, name) in (0..).zip(names.iter()) {
                let column = titles.find(name).or_else(|| loose.get(&titles::loose(name)).copied());
                match column.map(|column| &mut vertex_of[column as usize]) {
                    Some(slot @ None) => *slot = Some(vertex),
                    _ => {
                        return Err(refusal(message!(
                            "the matrix has a row {} but no such column",
                            Name::quoted(name)
                        )));
                    }
                }
            }
            for entry in &mut entries {
                entry[COLUMNS] =
                    vertex_of[entry[COLUMNS] as usize].expect("each row has taken a column");
            }
            rows
        }
        (Names::Labels(_), _) => rows,
        _ => columns,
    };
    context.attributes.are_one_way = true;
    context.attributes.arcs = ArcMeaning::Open;
    context.network(Edges::from(entries), vertices.count, vertices.names)
}
