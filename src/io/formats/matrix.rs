//! Adjacency matrices: a square of numbers, with names above it, before it, on both sides or on none.

use std::borrow::Cow;

use fxhash::FxHashSet;

use crate::base::error::{Error, ErrorKind};
use crate::base::words::{is_edge, natural, shown, value};
use crate::io::context::{Context, Ignored};
use crate::io::stream::scanner::Scanner;
use crate::io::table::fields::{Fields, Separator};
use crate::io::table::rows;
use crate::io::table::rows::Row;
use crate::io::table::sample::Cells;
use crate::model::edges::Edges;
use crate::model::graph::Graph;
use crate::model::labels::Labels;
use crate::model::names::Names;

/// From this many columns on, a table of numbers with many zeros is a matrix.
pub(crate) const WIDE: usize = 5;

/// The value in a cell. What stands for a missing one is 0.
pub(crate) fn entry(cell: &[u8]) -> Option<f64> {
    let is = |word: &str| cell.eq_ignore_ascii_case(word.as_bytes());
    let number = match cell {
        [digit @ b'0'..=b'9'] => f64::from(digit - b'0'),
        _ if cell.is_empty() || is("NA") || is("false") => 0.0,
        _ if is("true") => 1.0,
        _ => {
            value(cell).or_else(|| str::from_utf8(cell).ok()?.replacen(',', ".", 1).parse().ok())?
        }
    };
    Some(if is_edge(number) { number } else { 0.0 })
}

/// What stands around the numbers.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub has_titles: bool,
    /// Each row starts with a name.
    pub has_names: bool,
}

impl Frame {
    pub fn of(cells: &Cells, header_row: Option<bool>) -> Self {
        let (top, below) = (&cells[0], &cells[1..]);
        let is_name = |cell: &[u8]| entry(cell).is_none();
        // pandas numbers the columns from 0, and R leaves out the corner.
        let counts = top.len() > 2
            && below.len() == top.len()
            && top.iter().map(|cell| natural(cell)).eq((0..top.len() as u64).map(Some));
        let lacks_corner = below.first().is_some_and(|row| row.len() == top.len() + 1);
        let has_names_below = below.iter().any(|row| is_name(row[0]));
        let is_indexed = top.len() > 4
            && top.len() == cells.len() + 1
            && (0..).zip(cells).all(|(number, row)| natural(row[0]) == Some(number));
        let has_corner = top[0].is_empty()
            || (is_name(top[0]) && !has_names_below && below.len() + 1 == top.len());
        let has_titles = header_row.unwrap_or(
            !below.is_empty()
                && (counts
                    || lacks_corner
                    || has_corner
                    || top[1..].iter().any(|cell| is_name(cell))),
        );
        let has_names = has_names_below
            || if has_titles { lacks_corner || has_corner } else { is_name(top[0]) || is_indexed };
        Self { has_titles, has_names }
    }

    /// The entries, if the rows are equally long and hold numbers. A wide matrix may have a few
    /// flaws, which count as 0 here and which [`read`] then names.
    pub fn body(self, cells: &Cells) -> Option<Vec<Vec<f64>>> {
        let (rows, skipped) = (&cells[usize::from(self.has_titles)..], usize::from(self.has_names));
        let width = rows.iter().map(Vec::len).max().filter(|&width| width > skipped + 1)?;
        let mut flaws = if width >= WIDE { rows.len() * width / (2 * WIDE) } else { 0 };
        let mut entry = |cell: Option<&&[u8]>| {
            cell.and_then(|cell| entry(cell))
                .or_else(|| flaws.checked_sub(1).map(|left| flaws = left).map(|()| 0.0))
        };
        rows.iter()
            .map(|row| (skipped..width).map(|column| entry(row.get(column))).collect())
            .collect()
    }

    /// Whether the names before the rows are the titles above the columns.
    pub fn repeats_names(self, cells: &Cells) -> bool {
        let mut titles: FxHashSet<_> = cells[0].iter().collect();
        self.has_titles && self.has_names && cells[1..].iter().all(|row| titles.remove(&row[0]))
    }
}

/// A row of a matrix, without its name.
pub(crate) struct Entries<'a> {
    pub name: Option<Cow<'a, [u8]>>,
    pub width: usize,
    fields: Fields<'a>,
}

impl Entries<'_> {
    /// Calls `join` with each column that holds an entry.
    pub fn each(
        self,
        context: &mut Context,
        mut join: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for (column, field) in (0..).zip(self.fields) {
            let Some(entry) = entry(field.text) else {
                return fail(format!("expected a number, found {}", shown(field.text)));
            };
            if entry != 0.0 {
                join(column)?;
            }
            if entry != 0.0 && entry != 1.0 {
                context.ignore(Ignored::Weights);
            }
        }
        Ok(())
    }
}

fn fail<T>(cause: String) -> Result<T, Error> {
    Err(Error::new(ErrorKind::Malformed, cause))
}

/// Gives `visit` each row below the titles, and the titles of the columns. Returns those.
pub(crate) fn walk(
    scanner: &mut Scanner,
    separator: Separator,
    frame: Frame,
    mut visit: impl FnMut(Entries, &mut Labels) -> Result<(), Error>,
) -> Result<Labels, Error> {
    let (mut awaits_titles, mut titles, mut labels) = (frame.has_titles, None, Labels::default());
    // The empty columns without a title that a spreadsheet has left at the end.
    let mut padding = 0;
    rows::each(scanner, &[separator], |row| {
        let Row::Fields(line) = row else { return Ok(true) };
        let mut fields = separator.split(line.text);
        if std::mem::take(&mut awaits_titles) {
            let names = fields.map(|field| Ok(field.name()?.into_owned()));
            let mut names = names.collect::<Result<Vec<_>, Error>>()?;
            while names.len() > 1 && names.pop_if(|name| name.is_empty()).is_some() {
                padding += 1;
            }
            titles = Some(names);
            return Ok(true);
        }
        let name =
            if frame.has_names { Some(fields.next().unwrap_or_default().name()?) } else { None };
        let mut width = fields.clone().count();
        if padding > 0
            && fields.clone().skip(width.saturating_sub(padding)).all(|field| field.text.is_empty())
        {
            width = width.saturating_sub(padding);
        }
        if let Some(titles) = titles.take() {
            let corner = usize::from(frame.has_names && titles.len() > width);
            titles[corner..].iter().try_for_each(|title| labels.intern(title).map(drop))?;
            if labels.count() != width || titles.len() != width + corner {
                let count = labels.count();
                return fail(format!("the row has {width} entries, under {count} distinct titles"));
            }
        }
        visit(Entries { name, width, fields }, &mut labels).map(|()| true)
    })?;
    Ok(labels)
}

pub(crate) fn read(
    scanner: &mut Scanner,
    separator: Separator,
    frame: Frame,
    context: &mut Context,
) -> Result<Graph, Error> {
    let (mut edges, mut size, mut seen) = (Edges::default(), None, FxHashSet::default());
    let labels = walk(scanner, separator, frame, |row, labels| {
        let width = row.width;
        if *size.get_or_insert(width) != width || seen.len() == width {
            return fail(format!(
                "the matrix is not square: row {} has {width} entries",
                seen.len() + 1
            ));
        }
        let vertex = match &row.name {
            Some(name) if frame.has_titles => labels.find(name),
            Some(name) => Some(labels.intern(name)?),
            None => Some(seen.len() as u32),
        };
        let Some(vertex) = vertex.filter(|&vertex| seen.insert(vertex)) else {
            return fail(format!(
                "the row {} is repeated, or has no column",
                shown(&row.name.unwrap_or_default())
            ));
        };
        row.each(context, |column| edges.push(vertex, column))
    })?;
    let (rows, columns) = (seen.len(), size.unwrap_or(1));
    if rows != columns {
        let cause =
            format!("the matrix is {rows} by {columns}, not square, so it is no adjacency matrix");
        return Err(Error::malformed(scanner.line(), cause));
    }
    context.are_one_way = true;
    let listed = edges.as_mut_slice();
    listed.sort_unstable();
    if listed.iter().any(|&[u, v]| listed.binary_search(&[v, u]).is_err()) {
        context.ignore(Ignored::Directions);
    }
    context.graph(
        edges,
        rows,
        if labels.count() == 0 { Names::Numbered } else { Names::Labels(labels) },
    )
}
