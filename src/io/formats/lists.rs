//! Lists of names, one a line, as typed or as saved from a table; and tables of vertices, which may
//! have names that the graph lacks.

use fxhash::FxHashSet;

use super::answer::find;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::message::{Part, message};
use crate::base::setting::Setting;
use crate::base::words::{is_number, natural, shown};
use crate::io::context::Context;
use crate::io::kind::Column;
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::stream::scanner::Scanner;
use crate::io::table::body::{Body, captions, filled};
use crate::io::table::evidence::{counts_rows, stands_apart};
use crate::io::table::fields::{Field, Separator};
use crate::io::table::sample::Sample;
use crate::io::table::titles::Meaning;
use crate::model::graph::Graph;

/// A list has no separator, unless one makes more of its rows known.
fn sample(
    scanner: &mut Scanner,
    context: &Context,
    is_known: &dyn Fn(&[u8]) -> bool,
) -> Result<Option<Sample>, Error> {
    let Some(mut sample) = Sample::take_any(scanner, context)? else { return Ok(None) };
    let detected = std::mem::replace(&mut sample.separator, Separator::NONE);
    if !sample.rows.iter().any(|row| is_known(&row.text)) && detected != Separator::Blanks {
        sample.separator = detected;
    }
    sample.choose_separator(|cells| {
        cells.iter().filter(|row| row.iter().any(|cell| is_known(cell))).count()
    });
    Ok(Some(sample))
}

fn is_title(cell: &[u8]) -> bool {
    Meaning::Name.fits(cell) || matches!(cell, b"x" | b"0" | b"V1")
}

/// `resolve` finds a name, and `what` says what the names stand for.
pub(crate) fn read(
    scanner: &mut Scanner,
    what: &str,
    resolve: impl Fn(&[u8]) -> Option<u32>,
    context: &mut Context,
) -> Result<Vec<u32>, Error> {
    let is_known = |name: &[u8]| resolve(name).is_some();
    let mut found = Vec::new();
    let Some(sample) = sample(scanner, context, &is_known)? else {
        // Names may start like comments.
        while let Some(line) = scanner.next_line()? {
            resolve(line.text).map_or(Ok(()), |index| try_push(&mut found, index))?;
        }
        return Ok(found);
    };
    let cells = sample.cells();
    let (top, rest) = (&cells[0], cells.len() as u64 - 1);
    let has_corner =
        top.len() > 1 && top[0].is_empty() && cells[1..].iter().all(|row| filled(row) == 2);
    let is_size = filled(top) == 1 && natural(top[0]) == Some(rest) && sample.is_whole;
    let is_unknown = !top.iter().any(|cell| is_known(cell));
    let has_titles =
        has_corner && rest > 0 || is_unknown && (is_size || top.iter().any(|cell| is_title(cell)));
    let line = sample.rows[0].line;
    if is_size && !has_titles && rest > 0 {
        context.warn(Diagnostic::assumed(message!(
            "{} is read as a name; if this is an answer file, that is its size and has to go",
            Part::Line(line)
        )));
    }
    let mut body = Body::new(&sample, cells, has_titles.then_some(0));
    if has_titles
        && body.titles.len() == 1
        && body.rows.iter().all(|row| filled(row) == 2)
        && counts_rows(&body.column(0))
    {
        body.add_corner();
    }
    let has_counter = body.width() > 1 && has_titles && Meaning::Index.fits(body.title(0));
    let column = usize::from(has_counter);
    let name = |fields: &[Field]| {
        let mut filled = fields.iter().skip(column).filter(|field| !field.text.is_empty());
        let name = filled.next()?.name().ok()?;
        filled.next().is_none().then(|| resolve(&name))?
    };
    body.walk_reading(
        scanner,
        context,
        |fields| name(fields).is_some(),
        |fields, number, _| {
            let texts: Vec<_> = fields.iter().map(|field| field.text).collect();
            let advice =
                if number == line { "; if this is a title, start it with '#'" } else { "" };
            let unknown = || {
                Error::malformed(
                    number,
                    format!(
                        "the graph has no {what} {}{advice}",
                        shown(texts.join(&b' ').trim_ascii())
                    ),
                )
            };
            try_push(&mut found, name(fields).ok_or_else(unknown)?)
        },
    )?;
    if is_size && has_titles {
        context.findings.roles.take_titles_as_counts();
        body.titles.clear();
    }
    context.findings.roles.set_columns(
        &body.titles,
        [ColumnRole::Counter, ColumnRole::Names][1 - column..].iter().copied(),
    );
    Ok(found)
}

/// The names in a list or a table of vertices that `graph` does not have, each once.
pub(crate) fn read_further(
    scanner: &mut Scanner,
    graph: &Graph,
    context: &mut Context,
) -> Result<Vec<Vec<u8>>, Error> {
    let is_known = |name: &[u8]| find(graph, name).is_some();
    let Some(sample) = sample(scanner, context, &is_known)? else { return Ok(Vec::new()) };
    let (cells, given) = (sample.cells(), context.settings.table.vertex_column.clone());
    let start = captions(&cells);
    let (top, below) = (&cells[start], &cells[start + 1..]);
    let column =
        |at: usize| -> Vec<&[u8]> { below.iter().filter_map(|row| row.get(at).copied()).collect() };
    let heads_numbers = |at: usize| {
        !is_number(top[at]) && !below.is_empty() && column(at).iter().all(|cell| is_number(cell))
    };
    let is_unknown = !top.iter().any(|cell| is_known(cell));
    let is_familiar = |cell: &&[u8]| {
        is_title(cell) && (*cell != b"0" || !column(0).iter().any(|cell| is_number(cell)))
    };
    let has_titles = given.as_ref().and_then(Column::title).is_some()
        || top[0].is_empty()
        || is_unknown && (top.iter().any(is_familiar) || (0..top.len()).any(heads_numbers));
    if !has_titles
        && is_unknown
        && given.is_none()
        && (0..top.len()).any(|at| stands_apart(top[at], &column(at)))
    {
        let cause = message!(
            "this is either a title or a vertex; pass {} with the title if it is one, or else with the column's number",
            Setting::VertexColumn
        );
        return Err(Error::ambiguous(sample.rows[start].line, cause));
    }
    let mut body = Body::new(&sample, cells, has_titles.then_some(start));
    if has_titles
        && !body.rows.is_empty()
        && body.rows.iter().all(|row| row.len() == body.titles.len() + 1)
    {
        body.add_corner();
    }
    let column =
        given.map_or_else(|| column_of_vertices(&body, graph), |column| body.find(&column))?;
    let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
    let is_data = |fields: &[Field]| fields.get(column).is_some_and(|field| is_known(field.text));
    body.walk_reading(scanner, context, is_data, |fields, line, context| {
        let name = fields.get(column).copied().unwrap_or_default().name()?;
        if super::costs::vertex(graph, &name).is_some() {
        } else if Meaning::Total.fits(fields[0].text) && fields.len() > 1 {
            context.findings.roles.pass_over(line, RowRole::Sums);
        } else if seen.insert(name.to_vec()) {
            crate::model::labels::check_name(&name)?;
            try_push(&mut names, name.into_owned())?;
        }
        Ok(())
    })?;
    let role = |at: usize| match at {
        _ if at == column => ColumnRole::Names,
        _ if counts_rows(&body.column(at)) => ColumnRole::Counter,
        _ => ColumnRole::Unused,
    };
    context.findings.roles.set_columns(&body.titles, (0..body.width()).map(role));
    Ok(names)
}

/// The column that names the most vertices.
fn column_of_vertices(body: &Body, graph: &Graph) -> Result<usize, Error> {
    let found = |at: usize| {
        body.column(at)
            .iter()
            .filter_map(|cell| super::costs::vertex(graph, cell))
            .collect::<FxHashSet<_>>()
            .len()
    };
    let is_index = |at: usize| body.has_titles() && Meaning::Index.fits(body.title(at));
    let is_named = |at: usize| Meaning::Name.fits(body.title(at)) && !is_index(at);
    let mut left: Vec<usize> = (0..body.width())
        .filter(|&at| body.column(at).iter().any(|cell| !cell.is_empty()))
        .collect();
    if left.iter().any(|&at| is_named(at) && found(at) > 0)
        || left.iter().all(|&at| found(at) == 0) && left.iter().any(|&at| is_named(at))
    {
        left.retain(|&at| is_named(at));
    }
    let most = left.iter().map(|&at| found(at)).max();
    left.retain(|&at| Some(found(at)) == most);
    let first = left.first().copied().unwrap_or(0);
    match left.iter().find(|&&at| body.column(at) != body.column(first)) {
        Some(&other) => Err(Error::ambiguous(
            body.line(),
            message!(
                "both {} and {} could hold the vertices; pass {} or {}",
                body.described(first),
                body.described(other),
                Setting::VertexColumn.to(body.spelled(first)),
                Setting::VertexColumn.to(body.spelled(other))
            ),
        )),
        None => Ok(first),
    }
}
