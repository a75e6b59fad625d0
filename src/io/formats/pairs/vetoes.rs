//! The vetoes of a table of pairs that need all its rows. The table holds its first rows again.

use super::layout::{PairLayout, ValuePlace};
use super::{Cover, RowValues};
use crate::base::error::Error;
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::base::words::{Words, natural};
use crate::io::context::Context;
use crate::io::formats::header::Header;
use crate::io::kind::Format;
use crate::io::roles::RowRole;
use crate::io::table::Table;
use crate::io::table::names::{self, Flaw};
use crate::io::table::numbers::is_text;
use crate::model::labels::Labels;
use crate::model::radius::ValueKind;

pub(super) fn of_graph(
    table: &Table,
    rows: &RowValues,
    labels: &Labels,
    edges: &[[u32; 2]],
    context: &mut Context,
) -> Result<(), Error> {
    let layout = rows.layout;
    check_snap_counts(table, [labels.count() as u64, edges.len() as u64], context)?;
    let may_have_header = context.settings.table.header_row.is_none() && !table.is_frame;
    if may_have_header && !edges.is_empty() {
        check_lgl(table, context)?;
        check_counts(table, labels, edges)?;
        check_titles(table, layout, [labels, labels])?;
    }
    if let Some((&[last, _], before)) = edges.split_last()
        && let Err(error) =
            names::check_total(labels.name(last), rows.lines.last, &context.settings.table)
        && !before.as_flattened().contains(&last)
    {
        return Err(error);
    }
    let line_of = |vertex: u32| {
        rows.lines.of(edges.iter().position(|edge| edge.contains(&vertex)).unwrap_or(0))
    };
    check_names(table, &layout.pair, labels, line_of, context).map_err(|(error, flaw)| {
        let is_open = context.settings.format.is_none()
            && context.settings.measure == Some(ValueKind::Distance);
        if is_open && matches!(flaw, Some(Flaw::Fraction)) && layout.ends == super::Ends::Named {
            error.offer([Setting::Format.to("places")], "they are coordinates")
        } else {
            error
        }
    })?;
    if may_have_header && edges.len() > 1 && !are_plain_numbers(labels, edges[0]) {
        check_first_row(
            table,
            !edges[1..].as_flattened().iter().any(|end| edges[0].contains(end)),
        )?;
    }
    let has_distances = matches!(layout.value, Some(ValuePlace::Column(_)))
        && context.settings.measure == Some(ValueKind::Distance);
    if has_distances
        && context.settings.format.is_none()
        && edges.len() > 1
        && let Some(cause) = two_kinds(rows, labels, edges)
    {
        return Err(layout.offer_relations(table, table.ask(cause), true, context));
    }
    Ok(())
}

pub(super) fn of_cover(
    table: &Table,
    layout: &PairLayout,
    cover: &Cover,
    context: &Context,
) -> Result<(), Error> {
    if context.settings.vouches_for_cells {
        return Ok(());
    }
    let Cover { names: [sets, elements], lines, pairs, .. } = cover;
    if context.settings.table.header_row.is_none() && !table.is_frame && sets.count() > 1 {
        let mut below = pairs
            .as_slice()
            .iter()
            .skip_while(|pair| pair[1] == 0 && lines[1][pair[0] as usize] == lines[0][0]);
        check_first_row(
            table,
            !below.any(|&[element, set]| set == 0 || lines[1][element as usize] == lines[0][0]),
        )?;
        check_titles(table, layout, [sets, elements])?;
    }
    if let Some(last) = (sets.count() as u32).checked_sub(1)
        && let Err(error) =
            names::check_total(sets.name(last), lines[0][last as usize], &context.settings.table)
        && pairs.as_slice().iter().filter(|pair| pair[1] == last).count() < 2
    {
        return Err(error);
    }
    for (side, labels) in [sets, elements].into_iter().enumerate() {
        let outcome = check_names(
            table,
            &layout.pair[side..=side],
            labels,
            |name| lines[side][name as usize],
            context,
        );
        outcome.map_err(|(error, flaw)| match flaw {
            Some(Flaw::List(sign)) if side == 1 => error
                .offer([Setting::Split.to(char::from(sign).to_string())], "each cell is a list"),
            _ => error,
        })?;
    }
    Ok(())
}

/// SNAP's `# Nodes: N Edges: M`.
fn check_snap_counts(
    table: &Table,
    [vertices, edges]: [u64; 2],
    context: &mut Context,
) -> Result<(), Error> {
    for (line, comment) in
        table.preamble.iter().filter(|_| context.settings.table.has_comments != Some(true))
    {
        if let [b"#", b"Nodes:", nodes, b"Edges:", count] =
            Words::new(comment, 0).take(6).collect::<Vec<_>>()[..]
            && let Some((nodes, count)) = natural(nodes).zip(natural(count))
        {
            Header { vertices: nodes, edges: count, line: *line }.compare(edges, context)?;
            if nodes > vertices {
                let cause = message!(
                    "this line declares {} vertices, but the edges name only {}",
                    nodes,
                    vertices
                );
                return Err(Error::ambiguous(*line, cause)
                    .offer([Setting::Comments.to(true)], "it is only a comment"));
            }
        }
    }
    Ok(())
}

/// A comment of one word above the rows, and further ones between them.
fn check_lgl(table: &Table, context: &Context) -> Result<(), Error> {
    let comments = context.findings.roles.rows.iter().filter(|(_, role)| *role == RowRole::Comment);
    let is_open = comments.count() > 1
        && !table.has_titles()
        && context.settings.table.has_comments.is_none();
    match table.preamble.last() {
        Some((line, comment))
            if is_open && comment.starts_with(b"# ") && Words::new(comment, 0).count() == 2 =>
        {
            Err(Error::ambiguous(
                *line,
                "this may be LGL, in which such a line names a vertex; save that as an edge list",
            )
            .offer([Setting::Comments.to(true)], "it is a comment"))
        }
        _ => Ok(()),
    }
}

/// A first row of which one number counts the rows below, and another their vertices.
fn check_counts(table: &Table, labels: &Labels, edges: &[[u32; 2]]) -> Result<(), Error> {
    let first = table
        .head()
        .next()
        .filter(|_| !table.titles.iter().any(|title| is_text(title)) && table.width < 4);
    let Some(numbers) = first
        .and_then(|row| row.cells().take(table.width).map(natural).collect::<Option<Vec<u64>>>())
    else {
        return Ok(());
    };
    let below = edges.len() as u64 - 1;
    let Some(place) = numbers
        .iter()
        .rposition(|&number| number == below || number.saturating_mul(2) == below)
        .filter(|_| below > 1)
    else {
        return Ok(());
    };
    let vertices = numbers[usize::from(place == 0)];
    let only_above = |end: &&u32| !edges[1..].as_flattened().contains(end);
    let named = (labels.count()
        - edges[0][usize::from(edges[0][0] == edges[0][1])..].iter().filter(only_above).count())
        as u64;
    let is_in_range =
        |&end: &u32| natural(labels.name(end)).is_some_and(|number| number <= vertices);
    if vertices != named && !edges[1..].as_flattened().iter().all(is_in_range) {
        return Ok(());
    }
    let mut error = Error::ambiguous(
        table.head().next().map_or(1, |row| row.line),
        "this row either counts the vertices and edges below, or is an edge",
    );
    if vertices == named {
        error = error.offer([Setting::HeaderRow.to(true)], "it counts them");
    } else {
        error = error.with_more("; if it counts them, write 'p ds' before the two counts");
    }
    Err(error.offer([Setting::HeaderRow.to(false)], "it is an edge"))
}

/// Whether these ends are numbers that are neither the titles of pandas nor large enough to be counts.
fn are_plain_numbers(labels: &Labels, ends: [u32; 2]) -> bool {
    let [Some(first), Some(second)] = ends.map(|end| natural(labels.name(end))) else {
        return false;
    };
    [first, second] != [0, 1] && labels.iter().any(|name| natural(name) > Some(first.max(second)))
}

/// A first row whose names occur nowhere else.
fn check_first_row(table: &Table, is_lone: bool) -> Result<(), Error> {
    if !is_lone || table.has_titles() {
        return Ok(());
    }
    Err(table.titles_or_data("the names of this row occur nowhere else, so it may hold titles"))
}

/// Titles that are also names, or that differ from names only in their last letter or number.
fn check_titles(table: &Table, layout: &PairLayout, names: [&Labels; 2]) -> Result<(), Error> {
    let is_like_a_name = |column: usize, labels: &Labels| {
        let title = table.title(column);
        let stem = &title[..title.len().saturating_sub(1)];
        let is_mark = |rest: &[u8]| rest.len() == 1 || natural(rest).is_some();
        let has_sibling = || labels.iter().any(|name| name.strip_prefix(stem).is_some_and(is_mark));
        is_text(title) && (labels.find(title).is_some() || stem.len() > 1 && has_sibling())
    };
    // A row of titles that are all names is told by no other column.
    let heads_numbers = |column: usize| is_text(table.title(column)) && table.is_numeric(column);
    if layout.ends != super::Ends::First && (0..table.width).any(heads_numbers) {
        return Ok(());
    }
    match layout
        .pair
        .into_iter()
        .zip(names)
        .find(|&(column, labels)| is_like_a_name(column, labels))
    {
        Some((column, _)) => Err(table.titles_or_data(message!(
            "{} is either a title, or a name like those below",
            Name::quoted(table.title(column))
        ))),
        None => Ok(()),
    }
}

fn check_names(
    table: &Table,
    columns: &[usize],
    labels: &Labels,
    line_of: impl Fn(u32) -> u64,
    context: &Context,
) -> Result<(), (Error, Option<Flaw>)> {
    let kept =
        table.find_all(&context.settings.table.kept_columns).map_err(|error| (error, None))?;
    let Some((name, flaw)) = names::first_flaw(labels, &context.settings.table)
        .filter(|_| !columns.iter().all(|column| kept.contains(column)))
    else {
        return Ok(());
    };
    let columns = columns.iter().map(|&column| table.spelled(column)).collect();
    Err((flaw.refusal(labels.name(name), line_of(name), columns), Some(flaw)))
}

/// Why the two columns may name two kinds of things, such as sites and places.
fn two_kinds(rows: &RowValues, labels: &Labels, edges: &[[u32; 2]]) -> Option<&'static str> {
    let mut is_in = vec![[false; 2]; labels.count()];
    for &[from, to] in edges {
        is_in[from as usize][0] = true;
        is_in[to as usize][1] = true;
    }
    if !is_in.contains(&[true; 2]) {
        return Some("no name stands in both columns, so they may hold sites and places");
    }
    if rows.layout.format != Format::Trips || labels.iter().any(|name| natural(name).is_none()) {
        return None;
    }
    // Where both columns number the same places, each is nearest to itself.
    let mut least = vec![f64::INFINITY; labels.count()];
    let mut own = vec![f64::NAN; labels.count()];
    for (&[from, to], &value) in edges.iter().zip(&rows.values) {
        least[from as usize] = least[from as usize].min(value);
        if from == to {
            own[from as usize] = value;
        }
    }
    let is_other = |name: usize| is_in[name] == [true; 2] && own[name] != least[name];
    (0..labels.count()).any(is_other).then_some("the numbers in the two columns may count two kinds of things, as some number is not nearest to itself")
}
