//! Set cover as a table: rows of a set and an element, or a dense incidence matrix.

use super::matrix;
use super::matrix::{Frame, entry};
use super::set_cover;
use crate::base::error::{Error, ErrorKind};
use crate::base::words::{is_number, shown};
use crate::io::context::Context;
use crate::io::kind::Column;
use crate::io::stream::scanner::Scanner;
use crate::io::table::fields::Field;
use crate::io::table::rows;
use crate::io::table::rows::Row;
use crate::io::table::sample::Sample;
use crate::io::table::{spelling, titles};
use crate::model::edges::Edges;
use crate::model::graph::Graph;
use crate::model::labels::Labels;
use crate::model::names::Names;

/// Titles of the column of sets, and of that of elements.
const TITLES: [&str; 2] = [
    "set subset column candidate test sensor site facility source from",
    "element item row line requirement customer target to",
];

fn side_of(title: &[u8]) -> Option<usize> {
    let title = titles::plain(title);
    let stem = ["id", "name", "s"]
        .iter()
        .fold(&*title, |stem, end| stem.strip_suffix(end).unwrap_or(stem));
    TITLES.iter().position(|titles| titles.split(' ').any(|known| known == stem))
}

/// The columns of the set and the element, and whether the first row holds titles.
fn columns(sample: &Sample, context: &mut Context) -> Result<([usize; 2], bool), Error> {
    let (cells, line) = (sample.cells(), sample.rows[0].line);
    let top = &cells[0];
    let titled = [0, 1].map(|side| top.iter().position(|title| side_of(title) == Some(side)));
    let find = |column: &Column| match column {
        Column::Number(number) => Ok(number.saturating_sub(1)),
        Column::Title(title) => top
            .iter()
            .position(|cell| cell.eq_ignore_ascii_case(title.as_bytes()))
            .ok_or_else(|| {
                Error::malformed(
                    line,
                    format!("no column has the title {}", shown(title.as_bytes())),
                )
            }),
    };
    let columns = match (&context.columns, titled) {
        (Some([set, element]), _) => [find(set)?, find(element)?],
        (None, [Some(set), Some(element)]) if context.header_row != Some(false) => [set, element],
        _ if top.len() > 2 => {
            return Err(Error::ambiguous(
                line,
                "there are more than two columns; name those of the set and the element with '--columns'",
            ));
        }
        _ => [0, 1],
    };
    let is_title = |column: &usize| {
        let is_numeric = |row: &Vec<&[u8]>| row.get(*column).is_some_and(|cell| is_number(cell));
        cells.len() > 1 && !is_numeric(top) && cells[1..].iter().all(is_numeric)
    };
    let is_named =
        context.columns.iter().flatten().any(|column| matches!(column, Column::Title(_)));
    let has_titles = is_named || !titled.contains(&None) || columns.iter().any(is_title);
    let is_lone = |&column: &usize| cells[1..].iter().all(|row| row.get(column) != top.get(column));
    if context.header_row.is_none()
        && !has_titles
        && columns.iter().all(is_lone)
        && !top.iter().any(|cell| is_number(cell))
    {
        context.warn(&format!(
            "line {line} is read as a set and an element; if it holds titles, pass '--header yes'"
        ));
    }
    Ok((columns, context.header_row.unwrap_or(has_titles)))
}

pub(crate) fn read_pairs(
    scanner: &mut Scanner,
    sample: &Sample,
    context: &mut Context,
) -> Result<Graph, Error> {
    let (columns, mut is_header) = columns(sample, context)?;
    let (mut sets, mut elements, mut pairs) =
        (Labels::default(), Labels::default(), Edges::default());
    let width = sample.cells()[0].len();
    rows::each(scanner, &[sample.separator], |row| {
        let Row::Fields(line) = row else { return Ok(true) };
        let fields: Vec<Field> =
            sample.separator.split(line.text).take_while(|field| !field.starts_remark()).collect();
        let is_overfull = context.columns.is_none()
            && fields.iter().skip(width).any(|field| !field.text.is_empty());
        match columns.map(|column| fields.get(column).filter(|field| !field.text.is_empty())) {
            _ if std::mem::take(&mut is_header) => {}
            [Some(set), Some(element)] if !is_overfull => {
                pairs.push(elements.intern(&element.name()?)?, sets.intern(&set.name()?)?)?
            }
            _ => {
                return Err(line
                    .error(format!("expected a set and an element, found {}", shown(line.text))));
            }
        }
        Ok(true)
    })?;
    for labels in [&sets, &elements] {
        spelling::check(labels, sample.rows[0].line, context)?;
    }
    graph(&pairs, side(elements.count(), elements), side(sets.count(), sets), context)
}

fn graph(
    pairs: &Edges,
    elements: (usize, Names),
    sets: (usize, Names),
    context: &mut Context,
) -> Result<Graph, Error> {
    if elements.0 == 0 {
        context.warn("the file has a header row but no elements");
    }
    set_cover::graph(pairs, elements, sets)
}

fn side(count: usize, labels: Labels) -> (usize, Names) {
    (count, if labels.count() == 0 { Names::Numbered } else { Names::Labels(labels) })
}

/// What stands around a matrix that need not be square. Numbers that count up are titles or names.
fn frame(sample: &Sample, context: &Context) -> Frame {
    let cells = sample.cells();
    let is_name = |cell: &&[u8]| entry(cell).is_none();
    let counts_up = |cells: &mut dyn Iterator<Item = &[u8]>| {
        let values: Vec<_> = cells.map(entry).collect();
        values.len() > 2
            && values.windows(2).all(|pair| pair[0].map(|value| value + 1.0) == pair[1])
    };
    let (top, below) = (&cells[0], &cells[1..]);
    let has_corner =
        top[0].is_empty() && !below.is_empty() && below.iter().all(|row| !row[0].is_empty());
    let lacks_corner = below.first().is_some_and(|row| row.len() == top.len() + 1);
    let is_titled = has_corner
        || lacks_corner
        || top[1..].iter().any(is_name)
        || counts_up(&mut top.iter().copied());
    let has_titles = context.header_row.unwrap_or(
        is_titled
            || (is_name(&top[0]) && !below.is_empty() && !below.iter().any(|row| is_name(&row[0]))),
    );
    let mut firsts = cells[usize::from(has_titles)..].iter().map(|row| row[0]);
    let has_names = (has_titles && (has_corner || lacks_corner))
        || firsts.clone().all(|cell| is_name(&cell))
        || counts_up(&mut firsts);
    Frame { has_titles, has_names }
}

pub(crate) fn read_matrix(
    scanner: &mut Scanner,
    sample: &Sample,
    context: &mut Context,
) -> Result<Graph, Error> {
    let frame = frame(sample, context);
    let (mut elements, mut pairs, mut size, mut rows) =
        (Labels::default(), Edges::default(), None, 0);
    let sets = matrix::walk(scanner, sample.separator, frame, |row, _| {
        let fail = |cause: &str| Err(Error::new(ErrorKind::Malformed, cause));
        if let Some(name) = &row.name
            && elements.intern(name)? != rows
        {
            return fail("an earlier row has the same name");
        }
        let (width, expected) = (row.width, *size.get_or_insert(row.width));
        if width != expected {
            return fail(&format!("the row has {width} entries, for {expected} sets"));
        }
        rows += 1;
        row.each(context, |set| pairs.push(rows - 1, set))
    })?;
    graph(&pairs, side(rows as usize, elements), side(size.unwrap_or(0), sets), context)
}
