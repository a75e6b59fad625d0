//! Tables of a name and a cost. The graph's names are known, so they are evidence for the
//! separator, the titles and the column of names.

use std::borrow::Cow;

use fxhash::FxHashMap;

use super::answer::find;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::{natural, shown};
use crate::io::context::Context;
use crate::io::kind::Column;
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::stream::scanner::Scanner;
use crate::io::table::amounts::Amounts;
use crate::io::table::body::{Body, MOST_CAPTIONS, filled, position};
use crate::io::table::evidence::{Cell, counts_rows};
use crate::io::table::fields::{Field, Separator, is_decimal};
use crate::io::table::sample::{Cells, Sample};
use crate::io::table::titles::{Meaning, plain};
use crate::model::cost::{CostList, Quantity};
use crate::model::graph::Graph;

/// Also with a mark for thousands.
fn is_amount(cell: &[u8]) -> bool {
    is_decimal(cell)
        || cell.first().is_some_and(u8::is_ascii_digit)
            && cell.iter().all(|byte| b"0123456789.,".contains(byte))
}

/// Whether it could be what follows a mark for thousands.
fn is_thousands(cell: &[u8]) -> bool {
    cell.split(|&byte| byte == b'.').next().is_some_and(|whole| whole.len() == 3)
        && is_decimal(cell)
}

/// The vertex that a cell of the sample names. pandas may have written `7` as `7.0`.
pub(crate) fn vertex(graph: &Graph, cell: &[u8]) -> Option<u32> {
    let quoted = Field { text: cell, quotes: crate::io::table::fields::Quotes::Closed };
    find(graph, cell)
        .or_else(|| find(graph, &quoted.name().ok()?))
        .or_else(|| find(graph, cell.strip_suffix(b".0").filter(|whole| natural(whole).is_some())?))
}

/// Between blanks, a name may be several words that nobody has quoted.
fn joined(graph: &Graph, row: &[&[u8]]) -> Option<u32> {
    find(graph, &row[..row.len().checked_sub(1)?].join(&b' '))
}

pub(crate) fn read(
    scanner: &mut Scanner,
    graph: &Graph,
    quantity: Quantity,
    context: &mut Context,
) -> Result<CostList, Error> {
    let noun = quantity.noun();
    let empty = format!("the file holds no {noun}s");
    let mut sample = Sample::take_or(scanner, context, &empty)?;
    if sample.rows[0].text.trim_ascii_start().starts_with(b"{\"")
        || matches!(sample.rows[0].text.trim_ascii(), b"{" | b"[" | [b'[', b'{' | b'[', ..])
    {
        return Err(Error::malformed(
            sample.rows[0].line,
            format!("this looks like JSON; save the {noun}s as rows of a name and a {noun}"),
        ));
    }
    sample.choose_separator(|cells| {
        let is_sound = |row: &&Vec<&[u8]>| {
            let names = |at: usize| {
                vertex(graph, row[at]).is_some()
                    && (0..row.len()).any(|other| other != at && is_amount(row[other]))
            };
            (0..row.len()).any(names)
                || row.last().is_some_and(|last| is_amount(last)) && joined(graph, row).is_some()
        };
        cells.iter().filter(is_sound).count()
    });
    let body = body(&sample, graph, context);
    let ([name, cost], width) = columns(&body, graph, quantity, context)?;
    let is_loose = sample.separator == Separator::Blanks && width == 2 && [name, cost] == [0, 1];
    let (mut amounts, mut further) = (Amounts::default(), Vec::new());
    let entry = |fields: &[Field]| -> Result<(Vec<u8>, Vec<u8>), Error> {
        let texts: Vec<_> = fields.iter().map(|field| field.text).collect();
        let length = texts.iter().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1);
        match fields.get(name).map(|field| field.name()).transpose()? {
            _ if is_loose && length > 2 => {
                Ok((texts[..length - 1].join(&b' '), texts[length - 1].to_vec()))
            }
            Some(name) if length <= width => {
                Ok((Cow::into_owned(name), texts.get(cost).copied().unwrap_or_default().to_vec()))
            }
            _ => {
                let advice = comma_advice(sample.separator, quantity);
                Err(Error::new(
                    ErrorKind::Malformed,
                    format!("expected a name and a {noun}, found {length} cells{advice}"),
                ))
            }
        }
    };
    let quantity_setting =
        if quantity == Quantity::Cost { Setting::CostColumns } else { Setting::WeightAttribute };
    let is_guessed = context.settings.table.cost_columns.is_none()
        && context.settings.weight_attribute.is_none();
    let has_commas =
        sample.separator == Separator::Byte(b',') && !context.is_workbook && name != cost + 1;
    let is_column_of_numbers =
        body.column(cost + 1).iter().filter(|cell| is_amount(cell)).any(|cell| !is_thousands(cell))
            || Meaning::Attribute.fits(body.title(cost + 1))
            || body.column(cost + 1).iter().all(|cell| is_amount(cell));
    let may_spill = |fields: &[Field]| {
        let [Some(own), Some(next)] = [cost, cost + 1].map(|at| fields.get(at)) else {
            return false;
        };
        let is_overlong = fields.len() > width && body.rows.iter().any(|row| row.len() == width);
        has_commas
            && width > cost + 1
            && own.text.len() <= 3
            && natural(own.text).is_some()
            && is_thousands(next.text)
            && (is_overlong || is_guessed && !is_column_of_numbers)
    };
    // A name may start like a comment.
    let is_data = |fields: &[Field]| {
        entry(fields).is_ok_and(|(name, cost)| vertex(graph, &name).is_some() && is_amount(&cost))
    };
    body.walk_reading(scanner, context, is_data, |fields, line, context| {
        if may_spill(fields) {
let cause = message!("this {} may go on in the next cell; a number with a comma needs double quotes, and if it has none, name the columns with {}", noun, quantity_setting);
return Err(Error::ambiguous(line, cause));
}
let (name, cost) = entry(fields)?;
        match vertex(graph, &name) {
            Some(_) if cost.is_empty() => {
                return Err(Error::malformed(
                    line,
                    format!("expected a name and a {noun}, found only {}", shown(&name)),
                ));
            }
            Some(vertex) => return amounts.push(vertex, &cost, line),
            None if Meaning::Total.fits(&name) || Meaning::Total.fits(fields[0].text) => {
                context.findings.roles.pass_over(line, RowRole::Sums)
            }
            None => {
                context.findings.roles.pass_over(line, RowRole::Unused);
                further.extend((further.len() < 5).then(|| (line, shown(&name))));
            }
        }
        Ok(())
    })?;
    let list = amounts.into_list(
        quantity,
        sample.separator,
        context.settings.table.decimal_mark,
        |vertex| format!("{} {}", quantity.owner(), shown(&graph.name(vertex))),
    )?;
    match further.first() {
        Some((line, name)) if list.listed() < graph.vertex_count() => {
            let cause = format!("{} has no {} {name}", quantity.whole(), quantity.owner());
            return Err(Error::malformed(*line, cause));
        }
        Some(_) => {
            let names: Vec<_> = further.iter().map(|(_, name)| name.as_str()).collect();
            context.findings.remark = message!("the problem has no {}", names.join(" or "));
        }
        None if list.listed() == 0 && graph.vertex_count() > 0 => {
            return Err(Error::malformed(body.line(), empty));
        }
        None => {}
    }
    let role = |at: usize| match at {
        _ if at == name => ColumnRole::Names,
        _ if at == cost && quantity == Quantity::Weight => ColumnRole::Weight,
        _ if at == cost => ColumnRole::Cost,
        _ if is_index(&body, at) => ColumnRole::Counter,
        _ => ColumnRole::Unused,
    };
    context.findings.roles.set_columns(&body.titles, (0..width).map(role));
    Ok(list)
}

fn comma_advice(separator: Separator, quantity: Quantity) -> String {
    match separator {
        Separator::Byte(b',') => {
            format!("; a {} with a comma needs double quotes", quantity.noun())
        }
        _ => String::new(),
    }
}

fn is_index(body: &Body, column: usize) -> bool {
    body.has_titles()
        && Meaning::Index.fits(body.title(column))
        && (column == 0 || counts_rows(&body.column(column)))
}

/// The titles are the last of the first rows that have no number.
fn body<'a>(sample: &'a Sample, graph: &Graph, context: &Context) -> Body<'a> {
    let cells: Cells = sample.cells();
    let mut named: Vec<_> =
        context.settings.table.cost_columns.iter().flatten().filter_map(Column::title).collect();
    named.extend(context.settings.weight_attribute.as_deref());
    let is_given = |row: &Vec<&[u8]>| {
        !named.is_empty() && named.iter().all(|title| position(row, title).is_some())
    };
    let is_heading = |row: &&Vec<&[u8]>| match &row[..] {
        [[], .., last] => vertex(graph, last).is_none() || row.len() == 2 || counts_rows(&row[1..]),
        [b"0", b"1"] if cells.len() > 1 => !is_amount(cells[1][0]),
        _ if row.iter().any(|cell| Meaning::Cost.fits(cell))
            && !row.iter().any(|cell| is_amount(cell)) =>
        {
            true
        }
        _ => !row.iter().any(|cell| {
            vertex(graph, cell).is_some()
                || (is_amount(cell)
                    && filled(row) < 3 + usize::from(sample.separator != Separator::Blanks) * 60)
                || Cell::of(cell) == Cell::Missing && cell.len() > 1
        }),
    };
    let headings = cells.iter().take(MOST_CAPTIONS).take_while(is_heading).count();
    let titles = cells.iter().take(MOST_CAPTIONS).position(is_given).or(headings.checked_sub(1));
    let mut body = Body::new(sample, cells, titles);
    body.take_commented_titles(|row| {
        row.iter().any(|cell| Meaning::Cost.fits(cell))
            && row.iter().any(|cell| Meaning::Name.fits(cell))
            || !named.is_empty()
    });
    let is_from_r = sample.separator != Separator::Byte(b',')
        || sample.rows[sample.rows.len() - 1].text.starts_with(b"\"")
        || body.titles.len() == 1;
    let is_wider = |row: &Vec<&[u8]>| {
        filled(row) == body.titles.len() + 1
            && (body.titles.len() == 1 || joined(graph, row).is_none())
    };
    if body.has_titles() && is_from_r && !body.rows.is_empty() && body.rows.iter().all(is_wider) {
        body.add_corner();
    }
    body
}

/// The columns of the names and of the costs, and how many there are in all.
fn columns(
    body: &Body,
    graph: &Graph,
    quantity: Quantity,
    context: &Context,
) -> Result<([usize; 2], usize), Error> {
    let is_blanks = body.sample.separator == Separator::Blanks;
    let length =
        |row: &Vec<&[u8]>| row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let is_loose =
        is_blanks && body.rows.iter().any(|row| row.len() > 2 && joined(graph, row).is_some());
    let narrowest = body.rows.iter().map(length).filter(|&length| length > 1).min().unwrap_or(2);
    let width = match body.has_titles() && !is_blanks {
        _ if is_loose => 2,
        true => body
            .titles
            .iter()
            .rposition(|title| !title.is_empty())
            .map_or(2, |last| (last + 1).max(2)),
        false => narrowest,
    };
    if let Some([name, cost]) = &context.settings.table.cost_columns {
        let pair = [body.find(name)?, body.find(cost)?];
        if pair[0] == pair[1] {
            return Err(Error::malformed(
                body.line(),
                message!("{} names one column twice", Setting::CostColumns),
            ));
        }
        let widest = body.rows.iter().map(length).max().filter(|_| !body.has_titles() && !is_loose);
        return Ok((pair, widest.unwrap_or(width).max(pair[0].max(pair[1]) + 1)));
    }
    let costs = match &context.settings.weight_attribute {
        Some(title) => {
            vec![body.find(&title.parse().map_or(Column::Title(title.clone()), Column::Number))?]
        }
        None if quantity == Quantity::Weight => weight_columns(body, width)
            .map_or_else(|| cost_columns(body, graph, width, quantity), Ok)?,
        None => cost_columns(body, graph, width, quantity)?,
    };
    let readings = costs.iter().flat_map(|&cost| {
        name_columns(body, graph, width, cost).into_iter().map(move |name| [name, cost])
    });
    match &readings.take(4).collect::<Vec<_>>()[..] {
        &[only] => Ok((only, width)),
        several => {
            let advice = |pair: &[usize; 2]| match quantity {
                Quantity::Cost => Setting::CostColumns.to_all(pair.map(|at| body.spelled(at))),
                Quantity::Weight => Setting::WeightAttribute.to(body.spelled(pair[1])),
            };
            let advice = Message::joined(several.iter().map(advice), " or ");
            let what = if costs.len() > 1 { quantity.noun() } else { "name" };
            Err(Error::ambiguous(
                body.line(),
                message!("several columns could hold the {}s; pass {}", what, advice),
            ))
        }
    }
}

fn found(body: &Body, graph: &Graph, column: usize) -> usize {
    body.column(column).iter().filter(|cell| vertex(graph, cell).is_some()).count()
}

/// Those that could hold the weights, among more than two. Costs are none.
fn weight_columns(body: &Body, width: usize) -> Option<Vec<usize>> {
    let is_titled =
        |&at: &usize| Meaning::Weight.fits(body.title(at)) || Meaning::Demand.fits(body.title(at));
    let is_number = |&at: &usize| {
        !Meaning::Name.fits(body.title(at))
            && !is_index(body, at)
            && body.column(at).iter().all(|cell| is_amount(cell))
    };
    let all: [Vec<usize>; 2] =
        [(0..width).filter(is_titled).collect(), (0..width).filter(is_number).collect()];
    all.into_iter().find(|found| !found.is_empty()).filter(|_| width > 2 && body.has_titles())
}

/// Those that could hold the costs.
fn cost_columns(
    body: &Body,
    graph: &Graph,
    width: usize,
    quantity: Quantity,
) -> Result<Vec<usize>, Error> {
    let titled = |fits: &dyn Fn(&[u8]) -> bool| -> Vec<usize> {
        (0..width).filter(|&at| fits(body.title(at))).collect()
    };
    let is_numeric = |at: usize| body.column(at).iter().any(|cell| is_amount(cell));
    let exact = titled(&|title| matches!(&*plain(title), "cost" | "costs"));
    let mut likely = titled(&|title| Meaning::Cost.fits(title) || Meaning::Weight.fits(title));
    likely.retain(|&at| is_numeric(at) || width == 2);
    if let Some(found) = [exact, likely].into_iter().find(|found| !found.is_empty()) {
        return Ok(found);
    }
    if width == 2 {
        let is_named = |at: usize| Meaning::Name.fits(body.title(at));
        let is_reversed = is_numeric(0)
            && found(body, graph, 1) > 0
            && (!is_numeric(1) || is_named(1) && !is_named(0) && !body.title(0).is_empty());
        return Ok(vec![usize::from(!is_reversed)]);
    }
    if width == 3 && is_index(body, 0) && body.title(0).is_empty() {
        return Ok(vec![
            1 + usize::from(is_numeric(2) && !(Meaning::Name.fits(body.title(2)) && is_numeric(1))),
        ]);
    }
    let comma = (!body.has_titles()).then(|| comma_advice(body.sample.separator, quantity));
    let advice = match quantity {
        Quantity::Cost => {
            let both = Setting::CostColumns.to_all(["NAME", "COST"].map(Argument::Placeholder));
            message!("name those of the names and the costs with {}", both)
        }
        Quantity::Weight => message!("name that of the weights with {}", Setting::WeightAttribute),
    };
    Err(Error::ambiguous(
        body.line(),
        message!("there are more than two columns; {}{}", advice, comma),
    ))
}

/// The columns that name the most vertices without giving one of them two costs.
fn name_columns(body: &Body, graph: &Graph, width: usize, cost: usize) -> Vec<usize> {
    let is_consistent = |at: usize| {
        let mut costs = FxHashMap::default();
        body.rows
            .iter()
            .all(|row| *costs.entry(row.get(at)).or_insert(row.get(cost)) == row.get(cost))
    };
    let is_named = |at: usize| Meaning::Name.fits(body.title(at)) && !is_index(body, at);
    let is_number = |at: usize| Meaning::Attribute.fits(body.title(at));
    // A counter has a name in every row by chance, so one stray name must not hand it the role.
    let has_names = (0..width).any(|at| at != cost && is_named(at) && found(body, graph, at) > 0);
    let rank = |at: usize| {
        (
            !(is_number(at) || has_names && is_index(body, at)) && found(body, graph, at) > 0,
            found(body, graph, at),
            is_consistent(at),
        )
    };
    let mut left: Vec<usize> = (0..width).filter(|&at| at != cost).collect();
    let best = left.iter().map(|&at| rank(at)).max();
    left.retain(|&at| Some(rank(at)) == best);
    let is_counter = |at: usize| plain(body.title(at)) == "id" && counts_rows(&body.column(at));
    if left.iter().any(|&at| is_named(at) && !is_counter(at)) {
        left.retain(|&at| is_named(at));
    }
    let first = *left.iter().find(|&&at| !is_index(body, at)).unwrap_or(&left[0]);
    let differs = |&&at: &&usize| {
        found(body, graph, at) > 0
            && body.column(at) != body.column(first)
            && !(body.title(at).is_empty() && at == 0 && width == 3)
    };
    [&first].into_iter().chain(left.iter().filter(differs)).copied().collect()
}
