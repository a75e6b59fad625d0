//! The roles of the columns of a set-element table.

use fxhash::FxHashMap;
use fxhash::FxHashSet;

use crate::base::error::Error;
use crate::base::message::{Message, Part, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::{is_number, natural};
use crate::io::context::Context;
use crate::io::kind::Column;
use crate::io::roles::ColumnRole;
use crate::io::table::body::{Body, MOST_CAPTIONS, captions, position};
use crate::io::table::evidence::{Cell, are_distinct, counts_rows, is_text, stands_apart};
use crate::io::table::fields::Separator;
use crate::io::table::list_cell::likely_separator;
use crate::io::table::sample::{Cells, Sample};
use crate::io::table::titles::{self, Meaning};

/// The further columns whose values are kept, in case they say which pairs count.
const MOST_CANDIDATES: usize = 8;

pub(super) struct Columns {
    pub roles: Vec<ColumnRole>,
    /// Of the set and of the element, and which of the two may hold lists.
    pub pair: [usize; 2],
    pub listed: usize,
    /// Further columns that are a part of the name in one of the two, and which one that is.
    pub parts: Vec<usize>,
    pub compound: usize,
    /// The columns that may say whether a pair counts.
    pub candidates: Vec<usize>,
}

/// The row that has the titles.
fn title_row(
    sample: &Sample,
    cells: &Cells,
    context: &mut Context,
) -> Result<Option<usize>, Error> {
    let (settings, start) = (&context.settings.table, captions(cells));
    let named: Vec<_> = settings.columns.iter().flatten().filter_map(Column::title).collect();
    if settings.header_row == Some(false) {
        return Ok(None);
    }
    let is_titled = |row: &Vec<&[u8]>| match named.is_empty() {
        true => !titles::sides(row).contains(&None),
        false => named.iter().all(|title| position(row, title).is_some()),
    };
    let reach = if named.is_empty() && sample.separator != Separator::Blanks {
        start + 1
    } else {
        MOST_CAPTIONS
    };
    let is_lone = |row: usize| {
        cells[row].iter().enumerate().all(|(at, cell)| {
            (at > 1 && *cell == b"0")
                || cells[row + 1..]
                    .iter()
                    .all(|other| other.get(at) != Some(cell) || other == &cells[row])
        })
    };
    if let Some(row) = (0..reach.min(cells.len()))
        .find(|&row| is_titled(&cells[row]) && (row <= start || is_lone(row)))
    {
        return Ok(Some(row));
    }
    // pandas titles a column of values `0` if it has no name.
    let top = cells[start]
        .strip_suffix(&[&b"0"[..]])
        .filter(|top| top.len() > 1 && !top.iter().any(|cell| is_number(cell)))
        .unwrap_or(&cells[start]);
    let (below, line) = (&cells[start + 1..], sample.rows[start].line);
    let column =
        |at: usize| -> Vec<&[u8]> { below.iter().filter_map(|row| row.get(at).copied()).collect() };
    let heads_values = |at: usize| {
        Cell::of(top[at]) == Cell::Text
            && !below.is_empty()
            && column(at).iter().all(|cell| Cell::of(cell) != Cell::Text)
            && column(at).iter().any(|cell| !Cell::of(cell).is_word() && !cell.is_empty())
    };
    // pandas titles columns 0, 1, ..., and leaves the index without a title.
    let is_made_up = (0..).zip(top).all(|(number, cell)| natural(cell) == Some(number))
        && (0..top.len())
            .any(|at| !below.is_empty() && !column(at).iter().any(|cell| is_number(cell)));
    let is_familiar = |cell: &&[u8]| cell.len() > 1 && Meaning::Name.fits(cell);
    if settings.header_row.is_some()
        || !named.is_empty()
        || top[0].is_empty()
        || is_made_up
        || (below.len() > 1
            && below.iter().all(|row| row.len() == top.len() + 1)
            && counts_rows(&column(0)))
        || (0..top.len()).any(heads_values)
        || (is_lone(start)
            && top.iter().any(is_familiar)
            && !top.iter().any(|cell| is_number(cell)))
    {
        return Ok(Some(start));
    }
    let is_counted =
        top.len() == 2 && top[..] == [b"0", b"1"] && sample.separator == Separator::Byte(b',');
    if is_counted || is_lone(start) && !top.iter().any(|cell| is_number(cell)) {
        if (0..top.len()).any(|at| stands_apart(top[at], &column(at))) {
            let cause = message!(
                "this is either a row of titles, or a set and an element; pass {} or {}",
                Setting::HeaderRow.to(true),
                Setting::HeaderRow.to(false)
            );
            return Err(Error::ambiguous(line, cause));
        }
        context.findings.doubt = Some(message!(
            "{} is read as a set and an element; if it holds titles, pass {}",
            Part::Line(line),
            Setting::HeaderRow.to(true)
        ));
    }
    Ok(None)
}

impl Columns {
    pub fn of<'a>(sample: &'a Sample, context: &mut Context) -> Result<(Body<'a>, Self), Error> {
        let cells = sample.cells();
        let titles = title_row(sample, &cells, context)?;
        let mut body = Body::new(sample, cells, titles);
        if context.settings.table.header_row.is_none() {
            let named: Vec<_> =
                context.settings.table.columns.iter().flatten().filter_map(Column::title).collect();
            body.take_commented_titles(|row| {
                !titles::sides(row).contains(&None) || !named.is_empty()
            });
        }
        let is_indexed = body.rows.iter().all(|row| row.len() == body.titles.len() + 1)
            && counts_rows(&body.column(0));
        if body.has_titles()
            && is_indexed
            && (sample.separator == Separator::Blanks
                || sample.rows[sample.rows.len() - 1].text.starts_with(b"\""))
        {
            body.add_corner();
        }
        let settings = &context.settings.table;
        let (skipped, kept) =
            (body.find_all(&settings.skipped_columns)?, body.find_all(&settings.kept_columns)?);
        let weight = context
            .settings
            .weight_attribute
            .as_ref()
            .map(|title| body.find(&Column::Title(title.clone())))
            .transpose()?;
        let mut value = settings.value.as_ref().map(|column| body.find(column)).transpose()?;
        let mut width = body.width().max(2);
        while width > 2
            && body.title(width - 1).is_empty()
            && body.column(width - 1).iter().all(|cell| cell.is_empty())
        {
            width -= 1;
        }
        let costs = (0..width)
            .filter(|at| !skipped.contains(at))
            .filter_map(|at| Some((context.settings.cost_rank(body.title(at))?, at)));
        let cost = costs.min().map(|(_, at)| at);
        let parts = body.find_all(&settings.further_columns)?;
        let free: Vec<usize> = (0..width)
            .filter(|&at| {
                !skipped.contains(&at)
                    && !parts.contains(&at)
                    && ![value, cost, weight].contains(&Some(at))
            })
            .collect();
        let mut pair = match &settings.columns {
            Some([set, element]) => [body.find(set)?, body.find(element)?],
            None => find_pair(&body, &free)?,
        };
        if pair[0] == pair[1] || pair.iter().any(|at| parts.contains(at)) {
            return Err(Error::malformed(
                body.line(),
                message!("{} names one column twice", Setting::Columns),
            ));
        }
        if settings.columns.is_none() {
            free.iter()
                .filter(|at| !pair.contains(at))
                .try_for_each(|&at| check_part(&body, pair, at))?;
        }
        let compound = usize::from(!context.settings.is_transposed);
        let mut listed = find_lists(&body, pair, &kept, settings.split.as_deref())?;
        if context.settings.is_transposed {
            (pair, listed) = ([pair[1], pair[0]], 1 - listed);
        }
        if let (Some(values), None) = (&context.attributes.values, value) {
            let could_be = |&&at: &&usize| {
                !pair.contains(&at)
                    && (!is_text(&body.column(at))
                        || values.is_titled(body.title(at), &body.column(at)))
                    && (!is_counter(&body, at) || at > 0 && !Meaning::Index.fits(body.title(at)))
            };
            let left: Vec<usize> = free.iter().filter(could_be).copied().collect();
            let titles: Vec<_> =
                left.iter().map(|&at| (body.title(at), body.spelled(at))).collect();
            value = Some(left[values.pick(&titles).map_err(|error| error.at(body.line()))?]);
        }
        let role = |at: usize| match Some(at) {
            _ if at == pair[0] => ColumnRole::Sets,
            _ if at == pair[1] => ColumnRole::Elements,
            _ if parts.contains(&at) => [ColumnRole::Sets, ColumnRole::Elements][compound],
            at if at == value => ColumnRole::Value,
            at if at == cost => ColumnRole::Cost,
            at if at == weight => ColumnRole::Weight,
            _ if is_counter(&body, at) => ColumnRole::Counter,
            _ => ColumnRole::Unused,
        };
        let roles: Vec<_> = (0..width.max(pair[0].max(pair[1]) + 1)).map(role).collect();
        let could_be_value = |at: &usize| {
            let kinds: fxhash::FxHashSet<_> = body.column(*at).into_iter().collect();
            roles[*at] == ColumnRole::Unused && (!is_text(&body.column(*at)) || kinds.len() == 2)
        };
        let candidates = match value {
            Some(column) => vec![column],
            None => free.into_iter().filter(could_be_value).take(MOST_CANDIDATES).collect(),
        };
        Ok((body, Self { roles, pair, listed, parts, compound, candidates }))
    }

    /// Which candidate says whether a pair counts, given its value for each pair. Only a zero makes
    /// that matter. `is_complete` says that every pair has a row.
    pub fn choose_value(
        &mut self,
        body: &Body,
        values: &[Vec<f64>],
        is_complete: bool,
    ) -> Result<Option<usize>, Error> {
        let has_text = |index: usize| values[index].iter().any(|value| value.is_nan());
        let stop = |index: usize, what: Message| {
            let cause = message!("{} {}", body.described(self.candidates[index]), what);
            Err(Error::ambiguous(body.line(), cause))
        };
        let spelled = |index: usize| body.spelled(self.candidates[index]);
        if self.roles.contains(&ColumnRole::Value) {
            return if has_text(0) {
                stop(0, "holds text; a value is a number, or true or false".into())
            } else {
                Ok(Some(0))
            };
        }
        let (mut settled, mut doubtful) = (Vec::new(), None);
        for (index, &column) in self.candidates.iter().enumerate() {
            let (title, own) = (body.title(column), &values[index]);
            let are_bits = own.iter().all(|&value| value == 0.0 || value == 1.0);
            let is_measure =
                [Meaning::Distance, Meaning::Cost].iter().any(|meaning| meaning.fits(title));
            if has_text(index) && is_complete && is_text(&body.column(column)) {
                return stop(
                    index,
                    message!(
                        "may say which of all the pairs count; write it as 0 and 1, or if they all do, pass {}",
                        Setting::SkipColumns.to(spelled(index))
                    ),
                );
            }
            if !own.contains(&0.0) || (is_measure && !are_bits) {
                continue;
            }
            let is_familiar =
                Meaning::Presence.fits(title) || Meaning::Weight.fits(title) && is_complete;
            if !has_text(index)
                && (is_familiar && (are_bits || is_complete) || is_complete && are_bits)
            {
                settled.push(index);
            } else if !has_text(index) && (are_bits || is_complete) || is_familiar {
                doubtful = doubtful.or(Some(index));
            }
        }
        match (&settled[..], doubtful) {
            ([], None) => Ok(None),
            (&[index], _) => {
                self.roles[self.candidates[index]] = ColumnRole::Value;
                Ok(Some(index))
            }
            (&[index, ..], _) | ([], Some(index)) => stop(
                index,
                message!(
                    "may say which pairs count; pass {} if a row with 0 or false covers nothing, or else {}",
                    Setting::Value.to(spelled(index)),
                    Setting::SkipColumns.to(spelled(index))
                ),
            ),
        }
    }
}

fn is_counter(body: &Body, column: usize) -> bool {
    let (cells, title) = (body.column(column), body.title(column));
    let is_index = body.has_titles()
        && (title.is_empty() || Meaning::Index.fits(title) && are_distinct(&cells));
    (column == 0 && is_index && cells.iter().all(|cell| natural(cell).is_some()))
        || (cells.len() > 2 && counts_rows(&cells) && !Meaning::Presence.fits(title))
}

/// The columns of the set and the element, among those that are `free`.
fn find_pair(body: &Body, free: &[usize]) -> Result<[usize; 2], Error> {
    let stop = |cause: Message| Err(Error::ambiguous(body.line(), cause));
    let titles: Vec<_> = (0..body.width())
        .map(|at| if free.contains(&at) { body.title(at) } else { b"?" })
        .collect();
    let sides = titles::sides(&titles);
    let holds_no_names = |&at: &usize| {
        let title = body.title(at);
        let is_measure = Meaning::Attribute.fits(title)
            || Meaning::Score.fits(title)
            || Meaning::Presence.fits(title);
        let are_truths = at > 1 && body.column(at).iter().all(|cell| Cell::of(cell).is_bit());
        body.has_titles()
            && (are_truths
                || is_measure && !is_text(&body.column(at))
                || is_counter(body, at) && Meaning::Index.fits(title))
    };
    let left: Vec<usize> = if free.len() > 2 {
        free.iter().copied().filter(|at| !holds_no_names(at)).collect()
    } else {
        free.to_vec()
    };
    match (sides, &left[..]) {
        ([Some(set), Some(element)], _)
            if left.len() != 2 || left.contains(&set) && left.contains(&element) =>
        {
            Ok([set, element])
        }
        (_, &[first, second]) if sides[0] == Some(second) || sides[1] == Some(first) => {
            stop(message!(
                "the titles suggest that {} holds the sets; pass {} if it does, or {} if it holds the elements",
                body.described(second),
                Setting::Columns.to_all([second, first].map(Argument::column)),
                Setting::Columns.to_all([first, second].map(Argument::column))
            ))
        }
        (_, &[first, second]) => Ok([first, second]),
        _ if free.len() < 2 => stop("a set and an element need two columns".into()),
        _ => stop(message!(
            "there are more than two columns; name those of the set and the element with {}; or pass \
             {} if each row is a set and its elements, or {} for a matrix",
            Setting::Columns,
            Setting::Format.to("sets"),
            Setting::Format.to("incidence")
        )),
    }
}

/// Stops at a column of text that may be a part of the element, as a file is of a line in it.
fn check_part(body: &Body, [set, element]: [usize; 2], column: usize) -> Result<(), Error> {
    let cells = body.column(column);
    let follows_from = |other: usize| {
        let mut known = FxHashMap::default();
        body.column(other)
            .into_iter()
            .zip(&cells)
            .all(|(key, cell)| *known.entry(key).or_insert(cell) == cell)
    };
    if !is_text(&cells) || column > element + 1 || follows_from(element) {
        return Ok(());
    }
    let are_numbers = body.column(element).iter().all(|cell| natural(cell).is_some());
    let is_path = |cell: &&[u8]| {
        cell.first().is_some_and(|byte| !byte.is_ascii_digit())
            && cell.iter().any(|byte| b"./\\".contains(byte))
            && !cell.contains(&b' ')
    };
    let are_groups =
        column < element && 2 * cells.iter().collect::<FxHashSet<_>>().len() <= cells.len();
    let is_part = if cells.iter().all(is_path) {
        are_numbers || !follows_from(set)
    } else {
        are_numbers
            && (are_groups && !follows_from(set)
                || titles::words(body.title(element)).contains(&"line".into()))
    };
    if !is_part {
        return Ok(());
    }
    let advice =
        |columns: &[usize]| Setting::Columns.to_all(columns.iter().map(|&at| body.spelled(at)));
    let cause = message!(
        "{} may be a part of the element, as one name in {} goes with several of its values; pass {} if it is, or else {}",
        body.described(column),
        body.described(element),
        advice(&[set, column, element]),
        advice(&[set, element])
    );
    Err(Error::ambiguous(body.line(), cause))
}

/// Which of the two columns holds lists. Without the caller's word for it, lists are a refusal.
fn find_lists(
    body: &Body,
    pair: [usize; 2],
    kept: &[usize],
    split: Option<&[u8]>,
) -> Result<usize, Error> {
    let cells = pair.map(|column| body.column(column));
    let lists = [0, 1].map(|side| {
        likely_separator(&cells[side], &cells[1 - side]).filter(|_| !kept.contains(&pair[side]))
    });
    let Some(separator) = split else {
        // A set's name is often several words.
        let of_sets = lists[0]
            .filter(|&separator| b",;|".contains(&(separator as u8)) && are_distinct(&cells[1]));
        let Some((side, separator)) =
            lists[1].map(|found| (1, found)).or(of_sets.map(|found| (0, found)))
        else {
            return Ok(1);
        };
        let cause = message!(
            "{} looks like lists; pass {} to read them, or {} if each cell is one name",
            body.described(pair[side]),
            Setting::Split.to(separator.to_string()),
            Setting::KeepColumns.to(body.spelled(pair[side]))
        );
        return Err(Error::ambiguous(body.line(), cause));
    };
    let has_it = |side: usize| {
        cells[side]
            .iter()
            .any(|cell| cell.starts_with(b"[") || memchr::memmem::find(cell, separator).is_some())
    };
    Ok(usize::from(has_it(1) || lists[1].is_some() || !has_it(0)))
}
