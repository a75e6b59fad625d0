//! Which columns of a table of pairs hold what, and the vetoes that its first rows can raise.

use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::{Advice, Setting};
use crate::base::words::natural;
use crate::io::context::Context;
use crate::io::formats::header::announced;
use crate::io::formats::matrix::offer_set_cover;
use crate::io::formats::set_cover;
use crate::io::kind::Format;
use crate::io::roles::ColumnRole;
use crate::io::stream::scanner::Line;
use crate::io::table::cells::Row;
use crate::io::table::numbers::{bit, is_missing, is_number, is_text};
use crate::io::table::{Table, list_cell, titles};
use crate::model::cost::Quantity;
use crate::model::radius::ValueKind;

/// The columns among which a refusal looks for the ends, and the most pairs of them that it offers.
const SEARCHED_COLUMNS: usize = 16;
const MOST_OFFERED: usize = 6;

/// What declares the two columns of names.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ends {
    Named,
    Titled,
    /// Nothing: they are the first two.
    First,
}

#[derive(Clone, Copy)]
pub(super) enum ValuePlace {
    Column(usize),
    /// A dictionary, as NetworkX writes it.
    Dictionary(usize),
    /// Where it is 0, false or empty, the row does not count.
    Presence(usize),
}

pub(super) struct PairLayout {
    pub format: Format,
    /// The ends of an edge, or the set and the element.
    pub pair: [usize; 2],
    pub ends: Ends,
    /// Further parts of the element.
    pub parts: Vec<usize>,
    pub value: Option<ValuePlace>,
    pub cost: Option<usize>,
    /// The columns of the weights and the demands.
    pub amounts: Vec<(Quantity, usize)>,
    /// The other columns that hold anything.
    pub rest: Vec<usize>,
    /// Whether it has titles that are more than the numbers of its columns, or counts.
    pub is_titled: bool,
}

impl PairLayout {
    pub fn of(table: &Table, format: Format, context: &mut Context) -> Result<Self, Error> {
        let settings = &context.settings.table;
        let mut rest = table.data_columns()?;
        let cost = if format == Format::SetElement {
            set_cover::cost_column(table, &rest, context)?
        } else {
            None
        };
        let amounts = table.element_columns(context.settings)?;
        let has_dictionary = |column: &usize| {
            table
                .column(*column)
                .next()
                .is_some_and(|cell| cell.starts_with(b"{'") || cell == b"{}")
        };
        let dictionary =
            rest.iter().skip(2).copied().find(has_dictionary).filter(|_| !table.has_titles());
        let given = settings
            .value
            .as_ref()
            .filter(|_| dictionary.is_none())
            .map(|column| table.find(column))
            .transpose()?;
        let parts = table.find_all(&settings.further_columns)?;
        rest.retain(|&column| {
            ![cost, given].contains(&Some(column))
                && amounts.iter().all(|own| own.1 != column)
                && dictionary.is_none_or(|first| column < first)
        });
        let (pair, ends) = pair_of(table, &rest, context)?;
        if let Some(column) = given.filter(|column| pair.contains(column)) {
            let cause = message!(
                "{} holds names, so it cannot be that of {}",
                table.described(column),
                Setting::Value
            );
            return Err(Error::malformed(table.line, cause));
        }
        rest.retain(|column| !pair.contains(column) && !parts.contains(column));
        let is_titled = table.titles.iter().any(|title| is_text(title));
        let mut layout =
            Self { format, pair, ends, parts, value: None, cost, amounts, rest, is_titled };
        layout.check_shape(table, context)?;
        layout.value = match dictionary {
            Some(column) => context.settings.measure.map(|_| ValuePlace::Dictionary(column)),
            None => layout.value_column(table, given, context)?,
        };
        if let Some(ValuePlace::Column(column) | ValuePlace::Presence(column)) = layout.value {
            layout.rest.retain(|&other| other != column);
        }
        if format == Format::SetElement {
            layout.check_cover(table, context)
        } else {
            layout.check_graph(table, context)
        }?;
        Ok(layout)
    }

    /// The only further column of numbers, or the only one with a title for them.
    fn value_column(
        &self,
        table: &Table,
        given: Option<usize>,
        context: &Context,
    ) -> Result<Option<ValuePlace>, Error> {
        let Some(values) = &context.attributes.values else {
            let says_so = |column: &usize| {
                titles::is_one_of(&["value", "covered"], table.title(*column))
                    && holds_bits(table, *column)
            };
            let titled = self
                .rest
                .iter()
                .copied()
                .find(says_so)
                .filter(|_| self.format == Format::SetElement);
            return Ok(given.or(titled).map(ValuePlace::Presence));
        };
        let columns = |fits: &dyn Fn(usize) -> bool| -> Vec<usize> {
            self.rest.iter().copied().filter(|&column| fits(column)).collect()
        };
        // A column of dates may be titled `time`.
        let is_date = |cell: &[u8]| cell.iter().filter(|byte| b"-/".contains(byte)).count() > 1;
        let titled = columns(&|column| {
            values.is_titled(table.title(column)) && !table.column(column).any(is_date)
        });
        let numeric = columns(&|column| table.is_numeric(column) || table.head().next().is_none());
        let candidates =
            given.map_or(if titled.is_empty() { numeric } else { titled }, |column| vec![column]);
        if candidates.is_empty() && values.is_optional && self.format != Format::SetElement {
            return Ok(None);
        }
        let outcome =
            values.check_only(candidates.iter().map(|&column| table.spelled(column)).collect());
        outcome.map_err(|error| match self.ends {
            _ if context.settings.format.is_some() => table.with_preview(error),
            Ends::Named
                if candidates.is_empty()
                    && self.pair.iter().all(|&column| table.is_numeric(column)) =>
            {
                table
                    .with_preview(error)
                    .offer([Setting::Format.to("places")], "the two columns hold coordinates")
            }
            Ends::First if has_entries(table) => offer_set_cover(table.with_preview(error)),
            _ => table.with_preview(error),
        })?;
        Ok(Some(ValuePlace::Column(candidates[0])))
    }

    /// The columns of bits, in which a zero may mean that its row does not count.
    pub fn bit_columns(&self, table: &Table) -> Vec<usize> {
        let is_open = self.value.is_none() && self.ends != Ends::Named;
        let is_weight =
            |column: usize| titles::is_one_of(&["weight", "value", "count"], table.title(column));
        self.rest
            .iter()
            .copied()
            .filter(|&column| is_open && (holds_bits(table, column) || is_weight(column)))
            .collect()
    }

    /// The vetoes of the first two columns, where nothing declares them and the table has the shape of something else.
    fn check_shape(&self, table: &Table, context: &Context) -> Result<(), Error> {
        let is_declared = context.settings.format.is_some();
        if self.ends != Ends::First || self.format != Format::EdgeList {
            return Ok(());
        }
        if !is_declared && let Some(row) = table.head().find(|&row| self.is_uneven(table, row)) {
            return Err(uneven(table, row, self.is_titled));
        }
        let is_bits = |column: usize| holds_bits(table, column);
        if !is_declared
            && self.pair.into_iter().chain(self.rest.first().copied()).all(is_bits)
            && !self.rest.is_empty()
        {
            return Err(offer_matrix(
                table,
                table.ask("the rows hold zeros and ones, as those of a matrix do"),
            ));
        }

        let has_fractions = || {
            self.pair.iter().any(|&column| table.column(column).any(|cell| cell.contains(&b'.')))
        };
        if self.is_titled
            && !is_declared
            && has_entries(table)
            && table.has_index()
            && (!table.is_numeric(0) || has_fractions())
        {
            let error = offer_set_cover(
                table.ask("the table has names above and before numbers, as a matrix has"),
            );
            return Err(error.offer(
                [Setting::Format.to("edge-list")],
                "the first two numbers are the ends of an edge",
            ));
        }
        if self.is_titled {
            return Ok(());
        }
        // Between numbers, the second column may be that of a relation.
        let middle = self
            .rest
            .first()
            .filter(|&&third| {
                table.shared([self.pair[0], third]).next().is_some()
                    && table.is_numeric(self.pair[0])
            })
            .map(|_| &self.pair[1]);
        if let Some(&column) = self
            .rest
            .iter()
            .chain(middle)
            .find(|&&column| table.column(column).any(is_text) && !table.is_numeric(column))
        {
            let cause = message!(
                "{} holds text, and no titles say which columns are the ends of the edges",
                table.described(column)
            );
            let error = self.offer_columns(table, table.ask(cause));
            let error = if table.width == 3 && table.has_repeats(1) {
                error.offer([Setting::Format.to("sif")], "a vertex, a relation and a neighbour")
            } else {
                error
            };
            return Err(offer_lists(error));
        }
        if self.rest.is_empty() || is_declared {
            return Ok(());
        }
        let starts_a_row = |cell: &[u8]| table.column(0).any(|first| first == cell);
        if !table.has_repeats(0) && table.head().all(|row| row.cells().all(starts_a_row)) {
            return Err(table
                .ask("each name starts one row, as in an adjacency list")
                .offer([Setting::Format.to("adjacency")], "a vertex and its neighbours")
                .offer(
                    [Setting::Format.to("edge-list")],
                    "two ends, and numbers that describe the edge",
                ));
        }
        let is_whole = table.column(2).all(|cell| natural(cell).is_some());
        if table.counts_up(0)
            && (!table.counts_up(1) || table.column(0).eq(table.column(1)))
            && is_whole
            && table.shared([1, 2]).next().is_some()
        {
            let error = table.ask("column 1 counts the rows, so it may be an index");
            return Err(error
                .offer([columns(table, [1, 2])], "it is an index")
                .offer([columns(table, [0, 1])], "it holds ends of edges"));
        }
        Ok(())
    }

    /// Without titles, a further cell that is empty may be the padding of a shorter list.
    #[inline]
    pub fn is_uneven(&self, table: &Table, row: Row) -> bool {
        let is_padded =
            !self.is_titled && table.width > 2 && self.value.is_none() && row.width() < table.width;
        table.is_uneven(row) || is_padded && !table.wants_values
    }

    /// The vetoes of titles that declare nothing, and of ends that seem to stand in other columns.
    fn check_graph(&self, table: &Table, context: &Context) -> Result<(), Error> {
        let is_declared = context.settings.format.is_some();
        let has_distances =
            self.value.is_some() && context.settings.measure == Some(ValueKind::Distance);
        let is_conventional = self.ends == Ends::Titled
            || titled_pairs(table)
                .iter()
                .any(|own| own.iter().all(|column| self.pair.contains(column)));
        let shares_text = |pair: [usize; 2]| table.shared(pair).any(is_text);
        let has_other_titles = self.is_titled && !is_conventional && !is_declared;
        if has_other_titles
            && (has_distances || self.ends == Ends::First && !shares_text(self.pair))
        {
            let mut error = table.ask("the titles do not say what the rows are");
            if self.ends == Ends::First {
                error = self.sharing(table).into_iter().fold(error, |error, pair| {
                    error.offer([columns(table, pair)], "these hold the ends of edges")
                });
            }
            return Err(self.offer_relations(table, error, has_distances, context));
        }
        if self.ends != Ends::Named
            && table.shared(self.pair).next().is_none()
            && !self.sharing(table).is_empty()
        {
            let [first, second] = self.pair.map(|column| table.described(column));
            let cause =
                message!("{} and {} have no name in common, but other columns have", first, second);
            return Err(self.offer_columns(table, table.ask(cause)));
        }
        Ok(())
    }

    /// The other pairs of columns that have text in common, and are not the same in each row.
    fn sharing(&self, table: &Table) -> Vec<[usize; 2]> {
        let mut all: Vec<usize> =
            self.pair.iter().chain(&self.rest).copied().take(SEARCHED_COLUMNS).collect();
        all.sort_unstable();
        let pairs = all.iter().flat_map(|&left| {
            all.iter().filter(move |&&right| left < right).map(move |&right| [left, right])
        });

        // Numbers often meet by chance, so they count only where the first two columns are of different kinds.
        let is_mixed = self.ends == Ends::First
            && table.is_numeric(self.pair[0]) != table.is_numeric(self.pair[1]);
        let differ =
            |[left, right]: [usize; 2]| table.head().any(|row| row.get(left) != row.get(right));
        pairs
            .filter(|&pair| {
                pair != self.pair
                    && table.shared(pair).any(|cell| is_mixed || is_text(cell))
                    && differ(pair)
            })
            .take(MOST_OFFERED)
            .collect()
    }

    fn offer_columns(&self, table: &Table, error: Error) -> Error {
        let pairs = self.sharing(table).into_iter().chain([self.pair]);
        pairs.fold(error, |error, pair| {
            error.offer([columns(table, pair)], "these hold the ends of edges")
        })
    }

    /// What the rows could be.
    pub fn offer_relations(
        &self,
        table: &Table,
        mut error: Error,
        has_distances: bool,
        context: &Context,
    ) -> Error {
        if has_distances {
            error = error
                .offer([Setting::Format.to("edge-list")], "roads: lengths add up along a path")
                .offer([Setting::Format.to("trips")], "trips: only a listed pair is in reach");
        } else {
            error = error
                .offer([Setting::Format.to("edge-list")], "edges between vertices of one kind");
        }
        if context.settings.is_directed == Some(true) {
            return error;
        }
        error = self.offer_sides(table, error, &[Setting::Format.to("set-element")]);

        if has_entries(table)
            && !table.is_frame
            && self.ends == Ends::First
            && context.settings.table.value.is_none()
        {
            offer_set_cover(error)
        } else {
            error
        }
    }

    /// Either column could hold the sets.
    fn offer_sides(&self, table: &Table, mut error: Error, format: &[Advice]) -> Error {
        for [set, element] in [self.pair, [self.pair[1], self.pair[0]]] {
            let meaning = message!(
                "choose from {} to cover {}",
                table.described(set),
                table.described(element)
            );
            error = error.offer([format, &[columns(table, [set, element])]].concat(), meaning);
        }
        error
    }

    /// The vetoes of further columns that may be the element or a part of it, and of cells that may be lists.
    fn check_cover(&self, table: &Table, context: &Context) -> Result<(), Error> {
        let [set, element] = self.pair;
        let is_reversed = titles::has_word(titles::ELEMENTS, table.title(set))
            || titles::has_word(titles::SETS, table.title(element));
        if is_reversed
            && self.ends == Ends::First
            && !titles::has_word(titles::SETS, table.title(set))
            && !context.settings.is_transposed
        {
            return Err(self.offer_sides(
                table,
                table.ask("the titles suggest that the elements come before the sets"),
                &[],
            ));
        }
        // Their veto comes first, as naming the columns would silence it.
        let has_zeros = self
            .bit_columns(table)
            .into_iter()
            .any(|column| table.column(column).any(|cell| bit(cell) == Some(false)));
        let could_be_part = |&&column: &&usize| {
            self.ends == Ends::First && !holds_bits(table, column)
                || table.is_numeric(element) && !table.is_numeric(column)
        };
        if let Some(&other) =
            self.rest.iter().find(could_be_part).filter(|_| self.ends != Ends::Named && !has_zeros)
        {
            let all = [set, element.min(other), element.max(other)];
            return Err(table
                .ask(message!(
                    "{} could hold the elements too, or a part of them",
                    table.described(other)
                ))
                .offer([columns(table, self.pair)], "a set and its element")
                .offer([columns(table, [set, other])], "a set and its element")
                .offer(
                    [Setting::Columns.to_all(all.map(|column| table.spelled(column)))],
                    "a set, and two parts of its element",
                ));
        }
        let kept = table.find_all(&context.settings.table.kept_columns)?;
        // A column without repeats would give each of its names just one partner.
        for [own, other] in [[element, set], [set, element]] {
            let separator = |cell: &[u8]| {
                let listed = list_cell::inside(cell)
                    .map(|_| b',')
                    .filter(|_| !cell.starts_with(b"(") || !table.has_repeats(other));
                let signs: &[u8] = if own == element { b",;| " } else { b",;|" };
                listed.or_else(|| {
                    signs
                        .iter()
                        .copied()
                        .find(|sign| cell.contains(sign) && !is_number(cell))
                        .filter(|_| !table.has_repeats(other))
                })
            };
            let is_open = context.settings.table.split.is_none()
                && !kept.contains(&own)
                && self.value.is_none();
            let first =
                table.column(own).find(|cell| cell.iter().any(|byte| b",;| [{(".contains(byte)));
            if let Some(sign) = first.filter(|_| is_open).and_then(separator) {
                let split = Setting::Split.to(char::from(sign).to_string());
                let error = table.ask(message!("{} looks like lists", table.described(own)));
                let error = match own == element {
                    true => error.offer([split], "each cell is a list"),
                    false => error.offer(
                        [columns(table, [element, set]), Setting::Transpose.alone(), split],
                        "each cell is a list",
                    ),
                };
                return Err(error.offer(
                    [Setting::KeepColumns.to(table.spelled(own))],
                    "each cell is one name",
                ));
            }
        }
        Ok(())
    }

    /// Tells the caller how the table is read.
    pub fn account(&self, table: &Table, context: &mut Context) {
        let is_cover = self.format == Format::SetElement;
        let mut pair = self.pair;
        if context.settings.is_transposed {
            pair.reverse();
        }
        let role = |column: usize| match self.value {
            _ if pair.contains(&column) && !is_cover => ColumnRole::Ends,
            _ if column == pair[0] || self.parts.contains(&column) && pair != self.pair => {
                ColumnRole::Sets
            }
            _ if column == pair[1] || self.parts.contains(&column) => ColumnRole::Elements,
            Some(
                ValuePlace::Column(own) | ValuePlace::Presence(own) | ValuePlace::Dictionary(own),
            ) if own == column => ColumnRole::Value,
            _ if self.cost == Some(column) => ColumnRole::Cost,
            _ if column == 0 && table.has_index() => ColumnRole::Counter,
            _ => self
                .amounts
                .iter()
                .find(|own| own.1 == column)
                .map_or(ColumnRole::Unused, |own| ColumnRole::of(own.0)),
        };
        context.findings.roles.set_columns(&table.titles, (0..table.width.max(2)).map(role));
        context.findings.roles.pair = Some(pair);
    }
}

fn titled_pairs(table: &Table) -> Vec<[usize; 2]> {
    titles::pair(&table.titles)
        .map_or_else(|| titles::stem_pairs(&table.titles), |(pair, _)| vec![pair])
}

/// The two columns of names, among those that are `free`.
fn pair_of(table: &Table, free: &[usize], context: &Context) -> Result<([usize; 2], Ends), Error> {
    if let Some(named) = &context.settings.table.columns {
        return Ok((table.find_pair(named)?, Ends::Named));
    }
    let mut titled = titled_pairs(table);
    titled.retain(|pair| pair.iter().all(|column| free.contains(column)));
    match (&titled[..], free) {
        (&[only], _) => Ok((only, Ends::Titled)),
        ([], &[first, second, ..]) => Ok(([first, second], Ends::First)),
        // An index holds names if nothing else can.
        ([], &[only]) if table.has_index() => Ok(([0, only], Ends::First)),
        ([], _) => match table.head().find(|row| row.len() > 1) {
            Some(row) => Err(uneven(table, row, false)),
            None if table.head().next().is_none() && !table.has_titles() => {
                Err(Error::malformed(table.line, "the file holds no edges or pairs"))
            }
            None => Err(Error::malformed(
                table.line,
                "a row needs two names, with a separator between them",
            )),
        },
        _ => {
            let offer = |error: Error, pair| error.offer([columns(table, pair)], "");
            Err(titled.into_iter().take(MOST_OFFERED).fold(
                table.ask("several pairs of columns could hold the ends of the edges"),
                offer,
            ))
        }
    }
}

/// Whether it could be a matrix with the names of its rows in front.
fn has_entries(table: &Table) -> bool {
    (1..table.width).all(|column| table.is_numeric(column)) && !table.has_repeats(0)
}

fn holds_bits(table: &Table, column: usize) -> bool {
    let mut cells = table.column(column).filter(|cell| !is_missing(cell)).peekable();
    cells.peek().is_some() && cells.all(|cell| bit(cell).is_some())
}

fn columns(table: &Table, pair: [usize; 2]) -> Advice {
    Setting::Columns.to_all(pair.map(|column| table.spelled(column)))
}

fn offer_lists(error: Error) -> Error {
    error
        .offer([Setting::Format.to("adjacency")], "a vertex and its neighbours")
        .offer([Setting::Format.to("sets")], "a set cover: a set and its elements")
        .offer(
            [Setting::Format.to("hyperedges")],
            "a set cover: the sets of which one has to be chosen",
        )
}

fn offer_matrix(table: &Table, error: Error) -> Error {
    let is_square = table.head().count() == table.width;
    offer_set_cover(if is_square {
        error.offer([Setting::Format.to("matrix")], "the adjacency matrix of a graph")
    } else {
        error
    })
}

/// The veto of a row of another length. Without titles, the rows may be lists.
#[cold]
pub(super) fn uneven(table: &Table, row: Row, is_titled: bool) -> Error {
    let text = row.cells().collect::<Vec<_>>().join(&b' ');
    if announced(&Line { text: &text, number: row.line }).is_some() {
        return Error::malformed(row.line, "a PACE or DIMACS header must come before all edges");
    }
    let error = table.uneven(row);
    if is_titled {
        return error;
    }
    let error = offer_lists(error);
    if table.head().any(|row| row.len() < 2) {
        error
    } else {
        error.offer(
            [Setting::Format.to("edge-list")],
            "two ends, and further cells that do not count",
        )
    }
}
