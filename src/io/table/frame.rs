//! What stands around the entries of a matrix: a heading, titles, and the names of the rows.

use super::body::{Body, captions, filled};
use super::evidence::{Cell, are_distinct, counts_rows, counts_up, is_ascending, is_text};
use super::sample::{Cells, Sample};
use super::titles::Meaning;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::base::words::is_number;
use crate::io::settings::TableSettings;

/// Whether the rows and columns are the same vertices. Their counts are then evidence too.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sides {
    Same,
    Different,
}

pub(crate) struct Frame<'a> {
    pub body: Body<'a>,
    /// The column that names the rows, and one before it that only counts them.
    pub names: Option<usize>,
    pub counter: Option<usize>,
    /// The columns that the caller has left out.
    pub skipped: Vec<usize>,
}

impl<'a> Frame<'a> {
    pub fn of(sample: &'a Sample, sides: Sides, settings: &TableSettings) -> Result<Self, Error> {
        let cells = without_closing_separators(sample.cells());
        // pandas repeats the name of the values above the titles of a pivot table.
        let is_banner = |row: &Vec<&[u8]>| {
            row.len() > 2 && is_text(&row[1..]) && row[2..].iter().all(|cell| *cell == row[1])
        };
        let has_banner = cells.len() > 2
            && (is_banner(&cells[0])
                || filled(&cells[0]) == 1 && cells[0][0].is_empty() && cells[0].len() > 2);
        let start = captions(&cells).max(usize::from(cells.len() > 2 && is_banner(&cells[0])));
        let line = sample.rows[start].line;
        let has_titles = match settings.header_row {
            Some(present) => present,
            None => has_titles(&cells[start..], sides).ok_or_else(|| {
                let cause = message!(
                    "this row has either numbers as titles, or entries; pass \
                             {} or {}",
                    Setting::HeaderRow.to(true),
                    Setting::HeaderRow.to(false)
                );
                Error::ambiguous(line, cause)
            })?,
        };
        let lacks_corner = lacks_corner(&cells[start..]);
        let mut body = Body::new(sample, cells, has_titles.then_some(start));
        if settings.header_row.is_none() {
            // A column of row numbers may have the title `#`.
            body.take_commented_titles(|titles| titles[0].is_empty() && filled(titles) > 0);
        }
        if has_titles && lacks_corner {
            body.add_corner();
        }
        // Below such titles it gives the name of the index a row of its own.
        if has_titles
            && body.rows.len() > 1
            && filled(&body.rows[0]) == 1
            && (body.rows[0].len() == 1 && body.width() > 1
                || start > 0 && (has_banner || Meaning::Name.fits(body.rows[0][0])))
        {
            body.rows.remove(0);
            body.first_line = sample.rows[start + 1].line + 1;
        }
        body.rows.retain(|row| row.len() > 1 || body.titles.len() < 2);
        let skipped = body.find_all(&settings.skipped_columns)?;
        let mut frame = Self { body, names: None, counter: None, skipped };
        frame.find_names(sides, settings)?;
        Ok(frame)
    }

    /// A column without the row of totals, whose name says nothing about the others.
    fn names_in(&self, column: usize) -> Vec<&'a [u8]> {
        let mut cells = self.body.column(column);
        cells.retain(|cell| !Meaning::Total.fits(cell) && !Meaning::Cost.fits(cell));
        if cells.is_empty() { self.body.column(column) } else { cells }
    }

    fn find_names(&mut self, sides: Sides, settings: &TableSettings) -> Result<(), Error> {
        let free: Vec<usize> =
            (0..self.body.width()).filter(|column| !self.skipped.contains(column)).collect();
        let (Some(&first), false) = (free.first(), settings.has_row_names == Some(false)) else {
            return Ok(());
        };
        let is_kept = self.body.find_all(&settings.kept_columns)?.contains(&first);
        let is_first =
            settings.has_row_names.is_some() || !is_kept && self.has_names(first, sides)?;
        let cells = self.names_in(first);
        let is_index = counts_rows(&cells) && Meaning::Index.fits(self.body.title(first));
        self.names = is_first.then_some(first);
        if is_first && !is_index && are_distinct(&cells) || !self.body.has_titles() && !is_index {
            return Ok(());
        }
        // An index, a group or a number may come before the names.
        let could_name = |&column: &usize| {
            let (cells, title) = (self.names_in(column), self.body.title(column));
            let has_ids = column == first + 1
                && (Meaning::Name.fits(title) || is_index && counts_up(&cells))
                && !cells.iter().all(|cell| Cell::of(cell).is_bit());
            (is_text(&cells) || has_ids) && are_distinct(&cells)
        };
        if let Some(column) = free[1..].iter().copied().find(could_name) {
            (self.names, self.counter) = (Some(column), is_index.then_some(first));
        }
        Ok(())
    }

    fn has_names(&self, first: usize, sides: Sides) -> Result<bool, Error> {
        let (body, cells) = (&self.body, self.names_in(first));
        let rest = || {
            body.rows.iter().flat_map(|row| row.iter().skip(first + 1)).map(|cell| Cell::of(cell))
        };
        let has_marks = rest().any(|cell| matches!(cell, Cell::Mark(_)));
        let is_name = |cell: &&[u8]| is_name(cell, has_marks);
        let title = body.title(first);
        let is_corner = body.has_titles() && title.is_empty();
        if is_corner
            || (!cells.is_empty()
                && 2 * cells.iter().filter(|cell| is_name(cell)).count() >= cells.len())
        {
            return Ok(true);
        }
        if sides == Sides::Same {
            let is_indexed = body.width() > 4 && counts_rows(&cells) && cells[0] == b"0";
            let repeats_titles = cells
                .iter()
                .all(|cell| body.titles.iter().skip(first + 1).any(|title| title == cell));
            return Ok(cells.iter().any(is_name)
                || (repeats_titles && are_distinct(&cells) && !cells.is_empty())
                || (body.width() == body.rows.len() + 1 && (body.has_titles() || is_indexed)));
        }
        let is_number = |cell: &&[u8]| matches!(Cell::of(cell), Cell::Number(_)) || is_name(cell);
        if cells.is_empty() || !are_distinct(&cells) || !cells.iter().all(is_number) {
            return Ok(false);
        }
        let are_bits = cells.iter().all(|cell| Cell::of(cell).is_bit());
        if counts_up(&cells)
            || (Meaning::Name.fits(title) && (!are_bits || cells.len() > 1 && counts_rows(&cells)))
        {
            return Ok(true);
        }
        if are_bits
            || body.width() == 1
            || Meaning::Attribute.fits(title)
            || Meaning::Total.fits(title)
        {
            return Ok(false);
        }
        if rest().any(|cell| matches!(cell, Cell::Truth(_) | Cell::Mark(_))) {
            return Ok(true);
        }
        let others_are_bits = 4 * rest().filter(|cell| !cell.is_bit()).count() <= rest().count();
        let lacks_zero = !cells.iter().any(|cell| Cell::of(cell) == Cell::Number(0.0));
        if (rest().all(Cell::is_bit) && (lacks_zero || cells.len() > 2))
            || (cells.len() > 2 && lacks_zero && (others_are_bits || is_ascending(&cells)))
        {
            let cause = message!(
                "{} has either the names of the rows, or entries; pass {} or \
                 {}",
                body.described(first),
                Setting::RowNames.to(true),
                Setting::RowNames.to(false)
            );
            return Err(Error::ambiguous(body.line(), cause));
        }
        Ok(false)
    }
}

/// Where the entries are marks, such as `x`, those are no names.
fn is_name(cell: &[u8], has_marks: bool) -> bool {
    match Cell::of(cell) {
        Cell::Mark(_) => !has_marks,
        cell => cell == Cell::Text,
    }
}

/// Drops the empty cells that end every row, unless empty cells are the matrix's zeros.
fn without_closing_separators(mut cells: Cells) -> Cells {
    let length =
        |row: &Vec<&[u8]>| row.iter().rposition(|cell| !cell.is_empty()).map_or(1, |last| last + 1);
    let width = cells.iter().map(length).max().unwrap_or(0);
    let has_gaps = cells[1..].iter().any(|row| filled(row) < width && filled(row) > 1);
    if !has_gaps || cells[0].iter().skip(1).any(|cell| Cell::of(cell) == Cell::Text) {
        cells.iter_mut().for_each(|row| row.truncate(width));
    }
    cells
}

fn lacks_corner(cells: &[Vec<&[u8]>]) -> bool {
    let next = cells[1..].iter().find(|row| row.len() > 1);
    next.is_some_and(|row| row.len() == cells[0].len() + 1)
}

/// Whether the first row has titles. `None` if it could be either.
fn has_titles(cells: &[Vec<&[u8]>], sides: Sides) -> Option<bool> {
    let (top, below) = (&cells[0], &cells[1..]);
    let entries = || below.iter().flat_map(|row| &row[1..]).map(|cell| Cell::of(cell));
    let has_marks = entries().any(|cell| matches!(cell, Cell::Mark(_)));
    let is_name = |cell: &&[u8]| is_name(cell, has_marks);
    if below.is_empty() {
        return Some(sides == Sides::Different && (top[1..].iter().any(is_name) || counts_up(top)));
    }
    let firsts: Vec<&[u8]> = below.iter().map(|row| row[0]).collect();
    let has_corner = top[0].is_empty() && filled(&firsts) == firsts.len();
    // A column of text beside the entries has text in its first row too.
    let is_title = |column: usize| {
        let cells: Vec<_> = below.iter().filter_map(|row| row.get(column).copied()).collect();
        // Among numbers, a word that recurs below is an entry too.
        let is_entry = 2 * top.iter().filter(|cell| is_number(cell)).count() > top.len()
            && is_number(top[0])
            && below.iter().any(|row| row.contains(&top[column]));
        is_name(&top[column]) && !is_text(&cells) && !is_entry
    };
    if has_corner || lacks_corner(cells) || (1..top.len()).any(is_title) {
        return Some(true);
    }
    let is_above_numbers = is_name(&top[0])
        && !firsts
            .iter()
            .any(|cell| is_name(cell) && !Meaning::Total.fits(cell) && !Meaning::Cost.fits(cell));
    if sides == Sides::Same {
        return Some(match is_above_numbers {
            true => below.len() + 1 == top.len() || top[1..] == firsts,
            false => {
                below.len() == top.len()
                    && (counts_up(top)
                        || are_distinct(top) && top.len() > 2 && entries().all(Cell::is_bit))
            }
        });
    }
    if is_above_numbers || counts_up(top) {
        return Some(true);
    }
    let is_named = is_name(&top[0]);
    let titles = &top.iter().copied().filter(|cell| !is_name(cell)).collect::<Vec<_>>()[..];
    let others = titles.iter().filter(|cell| !Cell::of(cell).is_bit()).count();
    if !are_distinct(titles) || (is_named && Meaning::Attribute.fits(top[0])) {
        return Some(false);
    }
    let is_familiar = is_named
        && Meaning::Name.fits(top[0])
        && (others > 0 || titles.len() > 1 && is_ascending(titles));
    if is_familiar
        || entries().any(|cell| matches!(cell, Cell::Truth(_) | Cell::Mark(_)))
            && titles.iter().all(|cell| matches!(Cell::of(cell), Cell::Number(_)))
    {
        return Some(true);
    }
    // The first cell of each row may be its number.
    let is_odd = others > usize::from(!is_named) && entries().all(Cell::is_bit)
        || titles.len() > 2 && others + 2 >= titles.len() && is_ascending(titles);
    (!is_odd).then_some(false)
}
