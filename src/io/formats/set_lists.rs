//! Set cover as rows of any length: a set and its elements (`sets`, and GMT, which has a description
//! between the two), or all the sets of one element (`hyperedges`).

use std::borrow::Cow;

use super::set_cover::{self, Side};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, Part, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::{is_number, natural, shown};
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::parsed::Parsed;
use crate::io::roles::ColumnRole;
use crate::io::stream::scanner::Scanner;
use crate::io::table::amounts::Amounts;
use crate::io::table::body::{Body, captions, doubtful_column, doubtful_row, filled};
use crate::io::table::evidence::{counts_rows, stands_apart, style};
use crate::io::table::fields::{Field, Separator};
use crate::io::table::sample::Sample;
use crate::io::table::titles::{self, Meaning};
use crate::io::table::{list_cell, spelling};
use crate::model::edges::{Edges, check_size};
use crate::model::labels::Labels;

/// The roles of the first columns. All later ones have the last of them.
type Leading = Vec<ColumnRole>;

pub(crate) fn read(
    scanner: &mut Scanner,
    format: Format,
    context: &mut Context,
) -> Result<Parsed, Error> {
    let mut sample = Sample::take(scanner, context)?;
    let has_colons = format == Format::Sets && sample.has_colons();
    sample.separator = match format {
        Format::Gmt if !context.is_workbook => Separator::Byte(b'\t'),
        _ if has_colons => Separator::Blanks,
        _ => sample.list_separator(),
    };
    let counts =
        if format == Format::Hyperedges { counts(scanner, &sample, context)? } else { None };
    let mut body = body(&sample, format, counts.is_some(), context)?;
    body.titles.retain(|_| counts.is_none());
    let roles = roles(&body, format, context)?;
    let (mut heads, mut items, mut pairs) =
        (Labels::default(), Labels::default(), Edges::default());
    let (mut rows, mut costs, mut width) = (0, Amounts::default(), roles.len());
    let fits = |fields: &[Field]| {
        let indent = fields.iter().take_while(|field| field.text.is_empty()).count();
        let fields = &fields[indent..];
        fields.len() > 1
            && !matches!(fields[0].text, [_] | [_, b' ' | b'#' | b'%', ..] | b"//")
            && !fields[1].text.is_empty()
    };
    let marked = body.walk(scanner, context, fits, |fields, line, context| {
        let mut head = rows;
        width = width.max(fields.len());
        for (column, field) in fields.iter().enumerate() {
            let text = field
                .text
                .strip_suffix(if column == 0 { b":" } else { b"," })
                .filter(|_| has_colons);
            let name = Field { text: text.unwrap_or(field.text), ..*field }.name()?;
            match roles[column.min(roles.len() - 1)] {
                ColumnRole::Names => {
                    if Meaning::Total.fits(&name)
                        && fields[column + 1..]
                            .iter()
                            .all(|field| field.text.is_empty() || is_number(field.text))
                        && !context.settings.table.keeps_row(line, &name)
                        && !name.eq_ignore_ascii_case(b"all")
                    {
                        return Err(doubtful_row(line, "totals"));
                    }
                    head = heads.intern(&name)?;
                }
                ColumnRole::Cost => costs.push(head, &name, line)?,
                ColumnRole::Entries if !name.is_empty() => {
                    let names = context
                        .settings
                        .table
                        .split
                        .as_ref()
                        .map_or(Ok(vec![Cow::from(&*name)]), |separator| {
                            list_cell::items(&name, separator)
                        })?;
                    names.iter().try_for_each(|name| {
                        pairs.push(head, items.intern(without_zero_decimal(name))?)
                    })?;
                }
                _ => {}
            }
        }
        rows += 1;
        check_size(rows.into(), 0)
    })?;
    body.check_marked(&marked, |name| heads.find(name).is_some())?;
    for labels in [&heads, &items] {
        spelling::check(labels, body.first_line, context)?;
    }
    let (of_heads, of_items) =
        match (format == Format::Hyperedges) == context.settings.is_transposed {
            true => (ColumnRole::Sets, ColumnRole::Elements),
            false => (ColumnRole::Elements, ColumnRole::Sets),
        };
    let shown_role = |column: usize| match roles[column.min(roles.len() - 1)] {
        ColumnRole::Names => of_heads,
        ColumnRole::Entries => of_items,
        role => role,
    };
    context.findings.roles.set_columns(&body.titles, (0..width).map(shown_role));
    let costs = roles.contains(&ColumnRole::Cost).then_some((costs, sample.separator));
    if format != Format::Hyperedges {
        pairs.reverse_each();
        return set_cover::finish(pairs, Side::named(items), Side::named(heads), costs, context);
    }
    let sets = match counts {
        Some(counts) => {
            context.findings.roles.take_titles_as_counts();
            counted_side(counts, rows.into(), items, &mut pairs)
                .map_err(|error| error.at(body.line()))?
        }
        None => Side::named(items),
    };
    set_cover::finish(pairs, Side::numbered(rows as usize), sets, costs, context)
}

/// pandas writes whole numbers as `7.0` in the columns that short rows leave empty.
fn without_zero_decimal(name: &[u8]) -> &[u8] {
    name.strip_suffix(b".0").filter(|whole| natural(whole).is_some()).unwrap_or(name)
}

/// The two numbers of the first row, if they count the vertices and the rows below.
fn counts(
    scanner: &mut Scanner,
    sample: &Sample,
    context: &mut Context,
) -> Result<Option<[u64; 2]>, Error> {
    let cells = sample.cells();
    let numbers: Option<Vec<u64>> =
        cells[0].iter().filter(|cell| !cell.is_empty()).map(|cell| natural(cell)).collect();
    let Some(&[first, second]) = numbers.as_deref() else { return Ok(None) };
    if let Some(is_there) = context.settings.table.header_row {
        return Ok(is_there.then_some([first, second]));
    }
    let (mut rows, line) = (0, sample.rows[0].line);
    scanner.look_ahead(|scanner| {
        sample.each_row(scanner, |row| {
            rows += u64::from(matches!(row, crate::io::table::rows::Row::Fields(_)));
            Ok(rows <= first.max(second).saturating_add(1))
        })
    })?;
    let largest = cells[1..]
        .iter()
        .flatten()
        .map(|cell| natural(cell).or(cell.is_empty().then_some(0)))
        .try_fold(0, |most, number| Some(number?.max(most)));
    let Some(largest) = largest.filter(|_| cells.len() > 1) else { return Ok(None) };
    let fits = |[vertices, edges]: [u64; 2]| edges == rows - 1 && largest <= vertices;
    let stands_out = cells[1..].iter().all(|row| filled(row) != 2);
    if fits([first, second]) || fits([second, first]) {
        if !stands_out {
            context.findings.doubt = Some(message!(
                "{} is taken as the counts of vertices and hyperedges; {} makes it a hyperedge",
                Part::Line(line),
                Setting::HeaderRow.to(false)
            ));
        }
        return Ok(Some([first, second]));
    }
    if cells.len() > 3 && stands_out && (largest == first || largest == second) {
        let cause = message!(
            "this is either a hyperedge, or counts that the {} rows below do not match, as if the file was cut off; \
             if it is a hyperedge, pass {}",
            rows - 1,
            Setting::HeaderRow.to(false)
        );
        return Err(Error::ambiguous(line, cause));
    }
    Ok(None)
}

/// The vertices that the counts declare, also those in no hyperedge. They are numbered from 1, or from 0.
fn counted_side(
    counts: [u64; 2],
    rows: u64,
    mut items: Labels,
    pairs: &mut Edges,
) -> Result<Side, Error> {
    let fail = |cause: String| Err(Error::new(ErrorKind::Malformed, cause));
    let Some(side) = [1, 0].into_iter().find(|&side| counts[side] == rows) else {
        return fail(format!(
            "neither count is that of the {rows} rows below; the file may have been cut off"
        ));
    };
    let (vertices, first) = (counts[1 - side], u64::from(items.find(b"0").is_none()));
    check_size(vertices, 0)?;
    let index = |name| {
        natural(name).and_then(|number| number.checked_sub(first)).filter(|&index| index < vertices)
    };
    if let Some(name) = items.iter().find(|name| index(name).is_none()) {
        return fail(format!(
            "vertex {} is out of range; the header declares {vertices} vertices",
            shown(name)
        ));
    }
    if first == 0 {
        (0..vertices)
            .try_for_each(|number| items.intern(number.to_string().as_bytes()).map(drop))?;
        return Ok(Side::named(items));
    }
    let numbers: Vec<u64> = items.iter().filter_map(index).collect();
    pairs.as_mut_slice().iter_mut().for_each(|pair| pair[1] = numbers[pair[1] as usize] as u32);
    Ok(Side::numbered(vertices as usize))
}

fn titles_or_data() -> Message {
    message!(
        "this is either a row of titles, or data; pass {} or {}",
        Setting::HeaderRow.to(true),
        Setting::HeaderRow.to(false)
    )
}

/// Whether a first row that starts like titles goes on so. A set may be called `name` too. `None` if it could be either.
fn are_titles(cells: &[Vec<&[u8]>]) -> Option<bool> {
    let others: Vec<&[u8]> =
        cells[0][1..].iter().copied().filter(|cell| !cell.is_empty()).collect();
    let below: Vec<&[u8]> = cells[1..]
        .iter()
        .flat_map(|row| row.iter().skip(1).copied())
        .filter(|cell| !cell.is_empty())
        .collect();
    // As in `member1` and `item_2`.
    let is_familiar = |cell: &&[u8]| {
        let word = titles::words(cell).into_iter().next().unwrap_or_default();
        [Meaning::Name, Meaning::Attribute]
            .iter()
            .any(|meaning| meaning.fits(cell) || meaning.fits(word.as_bytes()))
    };
    if counts_rows(&others) {
        return Some(true);
    }
    if others.iter().any(|cell| below.contains(cell)) {
        return Some(false);
    }
    let is_title = |cell: &&[u8]| {
        is_familiar(cell)
            || stands_apart(cell, &below)
            || style(cell)[..3] == style(cells[0][0])[..3]
    };
    let are_numbered = others.len() > 1
        && others.iter().all(|cell| style(cell)[2])
        && !below.iter().any(|cell| style(cell)[2]);
    (are_numbered || others.iter().all(is_title)).then_some(true)
}

fn body<'a>(
    sample: &'a Sample,
    format: Format,
    has_counts: bool,
    context: &Context,
) -> Result<Body<'a>, Error> {
    let cells = sample.cells();
    let is_familiar = |row: &[&[u8]]| {
        let is_title = |cell: &&[u8]| cell.len() > 1 && Meaning::Name.fits(cell);
        let is_made_up =
            row.len() > 1 && row[0].is_empty() && (counts_rows(&row[1..]) || is_title(&row[1]));
        is_made_up
            || format != Format::Hyperedges
                && row.len() > 1
                && is_title(&row[0])
                && !row[0].eq_ignore_ascii_case(b"all")
    };
    let start = (0..=captions(&cells))
        .find(|&row| is_familiar(&cells[row]) && cells[..row].iter().all(|row| filled(row) == 1));
    let start = match start {
        Some(row) if context.settings.table.header_row.is_none() && !cells[row][0].is_empty() => {
            let either = || Error::ambiguous(sample.rows[row].line, titles_or_data());
            are_titles(&cells[row..]).ok_or_else(either)?.then_some(row)
        }
        start => start,
    };
    let titles = match context.settings.table.header_row {
        _ if has_counts => Some(0),
        Some(is_there) => is_there.then(|| start.unwrap_or(0)),
        None => start,
    };
    let column = |at: usize| -> Vec<&[u8]> {
        cells[1..]
            .iter()
            .filter_map(|row| row.get(at).copied())
            .filter(|cell| !cell.is_empty())
            .collect()
    };
    let is_apart = |at: usize| cells[0].get(at).is_some_and(|cell| stands_apart(cell, &column(at)));
    let is_counted = cells[0].len() > 1
        && cells[0][0] == b"0"
        && counts_rows(&cells[0])
        && cells.len() > 1
        && !column(0).iter().any(|cell| is_number(cell));
    if titles.is_none()
        && context.settings.table.header_row.is_none()
        && format != Format::Gmt
        && (is_counted || is_apart(0) && is_apart(1))
    {
        return Err(Error::ambiguous(sample.rows[0].line, titles_or_data()));
    }
    Ok(Body::new(sample, cells, titles))
}

fn roles(body: &Body, format: Format, context: &Context) -> Result<Leading, Error> {
    let (skipped, kept) = (
        body.find_all(&context.settings.table.skipped_columns)?,
        body.find_all(&context.settings.table.kept_columns)?,
    );
    let count = skipped.iter().map(|at| at + 1).fold(body.titles.len().max(3), usize::max) + 1;
    let (mut roles, mut lacks_names) = (Leading::new(), format != Format::Hyperedges);
    for at in 0..count {
        let (title, cells) = (body.title(at), body.column(at));
        let are_numbers = cells.iter().all(|cell| is_number(cell)) && !cells.is_empty();
        let is_index = at == 0
            && body.has_titles()
            && Meaning::Index.fits(title)
            && counts_rows(&cells)
            && (!lacks_names || Meaning::Name.fits(body.title(1)));
        let is_free = !kept.contains(&at) && at + 1 < count;
        roles.push(match at {
            _ if skipped.contains(&at) => ColumnRole::Unused,
            0 if is_index && is_free => ColumnRole::Counter,
            _ if std::mem::take(&mut lacks_names) => ColumnRole::Names,
            1 if format == Format::Gmt => ColumnRole::Description,
            _ if format == Format::Sets
                && !context.settings.is_transposed
                && context.settings.cost_rank(title).is_some()
                && !roles.contains(&ColumnRole::Cost) =>
            {
                ColumnRole::Cost
            }
            _ if is_free
                && are_numbers
                && (Meaning::Attribute.fits(title) || Meaning::Total.fits(title)) =>
            {
                ColumnRole::Unused
            }
            _ => ColumnRole::Entries,
        });
        if roles[at] != ColumnRole::Entries
            || roles[..at].contains(&ColumnRole::Entries)
            || !is_free
            || body.rows.len() < 2
        {
            continue;
        }
        // The first of the entries may be their count, or a cost.
        let rest = || {
            body.rows.iter().flat_map(|row| row.iter().skip(at + 1)).filter(|cell| !cell.is_empty())
        };
        let counts_rest = |row: &Vec<&[u8]>| {
            row.len() > at && natural(row[at]) == Some(filled(&row[at + 1..]) as u64)
        };
        if body.rows.len() > 2 && body.rows.iter().all(counts_rest) {
            return Err(doubtful_column(body, at, "a count of the rest of each row"));
        }
        if are_numbers && rest().next().is_some() && !rest().any(|cell| is_number(cell)) {
            return Err(doubtful_column(
                body,
                at,
                "a cost or a counter, unlike the names beside it",
            ));
        }
        if format == Format::Hyperedges && body.rows.len() > 5 && counts_rows(&cells) {
            return Err(doubtful_column(body, at, "a counter"));
        }
        if context.settings.table.split.is_none()
            && rest().next().is_none()
            && let Some(separator) = list_cell::likely_separator(&cells, &body.column(0))
        {
            let cause = message!(
                "{} looks like lists; pass {} to read them, or {} if each cell is one name",
                body.described(at),
                Setting::Split.to(separator.to_string()),
                Setting::KeepColumns.to(Argument::column(at))
            );
            return Err(Error::ambiguous(body.line(), cause));
        }
    }
    Ok(roles)
}
