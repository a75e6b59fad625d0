//! The tables beside the main input that name its vertices: costs, weights, lists and further vertices. Titles declare
//! their columns first. Where they do not, the known names do, if they fit in just one way.

use fxhash::FxHashSet;

use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::message::{Name, message};
use crate::base::setting::{Advice, Setting};
use crate::base::words::natural;
use crate::io::amounts::Amounts;
use crate::io::context::Context;
use crate::io::kind::Column;
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::table::numbers::is_text;
use crate::io::table::{Data, Dialect, Table, first_lines, titles};
use crate::model::cost::{Quantity, Units};
use crate::model::labels::check_name;
use crate::model::names::Side;

/// The index of a name.
fn find(side: &Side, cell: &[u8], context: &Context) -> Option<u32> {
    let find = |name: &[u8]| side.names.find_typed(name, side.count);
    // A workbook may show as `00501` what it stores as 501.
    find(cell).or_else(|| find(context.spellings.get(cell)?))
}

/// Holds all its rows. A line that is a known name as a whole is not split, and is no comment.
fn open<'a>(
    mut data: Data<'a>,
    dialect: Dialect,
    side: &Side,
    context: &mut Context<'a>,
) -> Result<Table<'a>, Error> {
    let mut dialect = dialect;
    if let Data::Text(scanner) = &mut data {
        let lines = first_lines(scanner)?;
        if lines.first().is_some_and(|line| {
            line.starts_with(b"{") && !line.starts_with(b"{'")
                || line.starts_with(b"[") && find(side, line, context).is_none()
        }) {
            return Err(Error::malformed(
                1,
                "this looks like JSON, which cannot be read; save it as CSV",
            ));
        }
        if dialect == Dialect::Names && lines.iter().any(|line| find(side, line, context).is_some())
        {
            dialect = Dialect::Lines;
        }
    }
    let mut table = Table::open(data, dialect, context)?;
    table.hold_all(context)?;
    Ok(table)
}

/// The one of `candidates` that holds the names. `advice` would declare one.
fn name_column(
    table: &Table,
    candidates: &[usize],
    side: &Side,
    advice: impl Fn(usize) -> Option<Advice>,
    context: &Context,
) -> Result<usize, Error> {
    let known = |column: usize| {
        table
            .column(column)
            .filter(|cell| find(side, cell, context).is_some())
            .collect::<FxHashSet<_>>()
            .len()
    };
    let most = candidates.iter().map(|&column| known(column)).max().unwrap_or(0);
    let mut fitting: Vec<usize> = candidates
        .iter()
        .copied()
        .filter(|&column| 2 * known(column) > most || most == 0)
        .collect();
    let is_titled = |column: &usize| titles::is_one_of(titles::NAMES, table.title(*column));
    // A counter may be titled `id`, and fit by chance.
    let is_declared = |column: &usize| {
        is_titled(column)
            && !(table.counts_up(*column) && titles::plain(table.title(*column)) == "id")
    };
    if fitting.iter().any(is_declared) || most == 0 && fitting.iter().any(is_titled) {
        fitting.retain(is_titled);
    } else if fitting.len() > 1 && table.has_index() {
        fitting.retain(|&column| column > 0);
    }
    fitting.dedup_by(|one, other| table.rows().all(|row| row.get(*one) == row.get(*other)));
    match fitting[..] {
        [] => Err(Error::malformed(table.line, "no column holds names")),
        [only] => Ok(only),
        [first, ..] if most == 0 => Ok(first),
        _ => {
            let error = table.ask("several columns could hold the names");
            let skip_others = |column| {
                Setting::SkipColumns.to_all(
                    fitting
                        .iter()
                        .filter(|&&other| other != column)
                        .map(|&other| table.spelled(other)),
                )
            };
            let offer = |error: Error, &column: &usize| {
                error.offer(
                    [advice(column).unwrap_or_else(|| skip_others(column))],
                    message!("the names are in {}", table.described(column)),
                )
            };
            Err(fitting.iter().fold(error, offer))
        }
    }
}

/// Those that can hold names or amounts, an index included.
fn all_columns(table: &Table) -> Result<Vec<usize>, Error> {
    Ok(table.has_index().then_some(0).into_iter().chain(table.data_columns()?).collect())
}

fn account(table: &Table, used: &[(usize, ColumnRole)], context: &mut Context) {
    let role = |column: usize| match used.iter().find(|(own, _)| *own == column) {
        Some(&(_, role)) => role,
        None if column == 0 && table.has_index() => ColumnRole::Counter,
        None => ColumnRole::Unused,
    };
    context.findings.roles.set_columns(&table.titles, (0..table.width).map(role));
}

/// The columns of the names and of the amounts.
fn amount_columns(
    table: &Table,
    owners: &Side,
    quantity: Quantity,
    context: &Context,
) -> Result<[usize; 2], Error> {
    if let Some(named) = &context.settings.table.cost_columns {
        return table.find_pair(named);
    }
    let all = all_columns(table)?;
    let having = |fits: &dyn Fn(usize) -> bool| -> Vec<usize> {
        all.iter().copied().filter(|&column| fits(column)).collect()
    };
    let (words, named) = match quantity {
        Quantity::Cost => (titles::COSTS, &None),
        Quantity::Weight => (titles::WEIGHTS, &context.settings.weight_attribute),
        Quantity::Demand => (&["demand"][..], &context.settings.demand_attribute),
    };
    let is_name = |column: usize| {
        table.has_titles()
            && (table.title(column).is_empty()
                || titles::is_one_of(titles::NAMES, table.title(column))
                || titles::ends_like_a_name(table.title(column)))
    };
    let candidates = match named {
        Some(title) => {
            vec![table.find(&title.parse().map_or(Column::Title(title.clone()), Column::Number))?]
        }
        None => [
            having(&|column| titles::is_one_of(&[quantity.noun()], table.title(column))),
            having(&|column| titles::has_word(words, table.title(column)) && !is_name(column)),
            having(&|column| titles::is_one_of(&["weight", "value"], table.title(column))),
            // Without titles, a name comes before its amount.
            having(&|column| {
                table.is_numeric(column)
                    && !is_name(column)
                    && (column > all[0] || all.len() == 2 && !table.is_numeric(all[1]))
            }),
            having(&|column| all.len() == 2 && column == all[1]),
        ]
        .into_iter()
        .find(|found| !found.is_empty())
        .unwrap_or_default(),
    };
    let both = |name: usize, amount: usize| {
        Setting::CostColumns.to_all([name, amount].map(|column| table.spelled(column)))
    };
    let names_beside = |amount: usize| {
        let others = having(&|column| {
            column != amount
                && (table.has_titles() || column <= amount || !table.is_numeric(column))
        });
        name_column(
            table,
            &others,
            owners,
            |name| (quantity == Quantity::Cost).then(|| both(name, amount)),
            context,
        )
    };
    match candidates[..] {
        [] => Err(Error::malformed(
            table.line,
            message!("expected rows of a name and a {}", quantity.noun()),
        )),
        // A further column without a title may be the decimals after a comma.
        [amount]
            if table.has_titles()
                || all.len() == 2
                || !table.is_numeric(all[0])
                || amount + 1 == all.len() =>
        {
            Ok([names_beside(amount)?, amount])
        }
        _ => {
            let mut error =
                table.ask(message!("several columns could hold the {}s", quantity.noun()));
            for amount in candidates {
                let advice = match quantity {
                    Quantity::Cost => both(names_beside(amount).unwrap_or(all[0]), amount),
                    Quantity::Weight => Setting::WeightAttribute.to(table.spelled(amount)),
                    Quantity::Demand => Setting::DemandAttribute.to(table.spelled(amount)),
                };
                error = error.offer([advice], "");
            }
            Err(error)
        }
    }
}

/// Rows of a name and its cost, weight or demand. An unknown name is an error, unless every owner has its amount.
pub(crate) fn read_amounts<'a>(
    data: Data<'a>,
    owners: &Side,
    quantity: Quantity,
    context: &mut Context<'a>,
) -> Result<Units, Error> {
    let table = open(data, Dialect::Columns, owners, context)?;
    if table.rows().next().is_none() && owners.count > 0 {
        return Err(Error::malformed(
            table.line,
            format!("the file holds no {}s", quantity.noun()),
        ));
    }
    table.check_even()?;
    let [name, amount] = amount_columns(&table, owners, quantity, context)?;
    let mut amounts = Amounts::new(quantity, table.numbers());
    let mut unknown = Vec::new();
    for row in table.rows() {
        match find(owners, row.get(name), context) {
            Some(owner) => amounts.note(owner, row.get(amount), row.line)?,
            None => try_push(&mut unknown, (row.line, row.get(name)))?,
        }
    }
    if let Some(&(line, name)) = unknown.first() {
        let words =
            message!("{} has no {} {}", quantity.whole(), quantity.owner(), Name::quoted(name));
        if amounts.list.listed() < owners.count {
            return Err(Error::malformed(line, words));
        }
        context.warn(Diagnostic::ignored(message!(
            "{}; rows with unknown names are left out, and there are {}",
            words,
            unknown.len()
        )));
        for (line, _) in unknown {
            context.findings.roles.pass_over(line, RowRole::Unused);
        }
    }
    account(&table, &[(name, ColumnRole::Names), (amount, ColumnRole::of(quantity))], context);
    amounts.into_units(owners, context)
}

/// The veto of a list whose first line counts the others, as that of an answer does.
pub(super) fn check_no_answer(table: &Table, context: &Context) -> Result<(), Error> {
    let rest = table.rows().count().saturating_sub(1) as u64;
    let is_open =
        table.width == 1 && !table.has_titles() && context.settings.table.header_row.is_none();
    if !is_open
        || rest == 0
        || table.rows().next().and_then(|row| natural(row.get(0))) != Some(rest)
    {
        return Ok(());
    }
    let cause = message!(
        "this line counts the others, so the file may be an answer; {} writes one without its count",
        Setting::NamesOnly
    );
    Err(Error::ambiguous(table.line, cause)
        .offer([Setting::HeaderRow.to(true)], "it is the count of an answer")
        .offer([Setting::HeaderRow.to(false)], "it is a name"))
}

/// Opens a list or a table of names, and finds their column.
fn open_names<'a>(
    data: Data<'a>,
    side: &Side,
    context: &mut Context<'a>,
) -> Result<(Table<'a>, usize), Error> {
    let mut table = open(data, Dialect::Names, side, context)?;
    check_no_answer(&table, context)?;
    table.check_even()?;
    // A known name is no title, whatever it is.
    if table.width == 1
        && context.settings.table.header_row.is_none()
        && find(side, table.title(0), context).is_some()
    {
        table.give_back_titles(context)?;
    }
    let given = context
        .settings
        .table
        .vertex_column
        .as_ref()
        .map(|column| table.find(column))
        .transpose()?;
    let column = match given {
        Some(column) => column,
        None if table.rows().next().is_none() => 0,
        None => name_column(&table, &all_columns(&table)?, side, |_| None, context)?,
    };
    account(&table, &[(column, ColumnRole::Names)], context);
    Ok((table, column))
}

/// `what` says what the names stand for.
pub(crate) fn read_list<'a>(
    data: Data<'a>,
    side: &Side,
    what: &str,
    context: &mut Context<'a>,
) -> Result<Vec<u32>, Error> {
    let (table, column) = open_names(data, side, context)?;
    let mut found = Vec::new();
    for row in table.rows() {
        let Some(index) = find(side, row.get(column), context) else {
            let error = Error::malformed(
                row.line,
                message!("the graph has no {} {}", what, Name::quoted(row.get(column))),
            );
            let may_be_title = row.line == table.line && is_text(row.get(column));
            return Err(if may_be_title {
                error.offer([Setting::HeaderRow.to(true)], "it is a title")
            } else {
                error
            });
        };
        try_push(&mut found, index)?;
    }
    Ok(found)
}

/// The names in a list or a table of vertices that are not among `known`, each once.
pub(crate) fn read_further<'a>(
    data: Data<'a>,
    known: &Side,
    context: &mut Context<'a>,
) -> Result<Vec<Vec<u8>>, Error> {
    let (table, column) = open_names(data, known, context)?;
    let mut names = Vec::new();
    let mut seen = FxHashSet::default();
    for row in table.rows().filter(|row| find(known, row.get(column), context).is_none()) {
        let name = row.get(column);
        if row.line == table.line && is_text(name) && context.settings.table.header_row.is_none() {
            return Err(table.titles_or_data(message!(
                "{} is either a title or a further vertex",
                Name::quoted(name)
            )));
        }
        check_name(name).map_err(|error| error.at(row.line))?;
        crate::io::table::names::check_total(name, row.line, &context.settings.table)?;
        if seen.insert(name) {
            try_push(&mut names, name.to_vec())?;
        }
    }
    Ok(names)
}
