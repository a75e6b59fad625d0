//! The part of a table that holds its data: where it starts, its titles, and the walk over its rows.

use super::evidence::formula_error;
use super::fields::{Field, Separator};
use super::rows::{Row, unmarked};
use super::sample::{Cells, Sample};
use crate::base::error::Error;
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::{is_number, shown};
use crate::io::context::Context;
use crate::io::kind::Column;
use crate::io::roles::RowRole;
use crate::io::stream::scanner::Scanner;

/// How many rows of a heading or notes may come before the titles.
pub(crate) const MOST_CAPTIONS: usize = 10;
/// The lines that are kept of those which may be comments or data.
const MOST_MARKED: usize = 1000;

pub(crate) struct Body<'a> {
    pub sample: &'a Sample,
    /// One for each column, or none at all.
    pub titles: Vec<Vec<u8>>,
    title_line: Option<u64>,
    /// The rows of the sample that hold data, and the line of the first.
    pub rows: Cells<'a>,
    pub first_line: u64,
}

/// A line that starts like a comment and fits the table.
pub(crate) struct Marked {
    line: u64,
    /// The field that starts with the mark. Between tabs, empty fields may stand before it.
    name: Vec<u8>,
}

pub(crate) fn filled(row: &[&[u8]]) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

/// How many of the first rows may be a heading: each has one cell of text, or is much narrower or
/// wider than the table. They are one only if titles follow.
pub(crate) fn captions(cells: &Cells) -> usize {
    let mut widths: Vec<usize> = cells.iter().map(Vec::len).collect();
    widths.sort_unstable();
    let width = widths[widths.len() / 2];
    let is_caption = |row: &&Vec<&[u8]>| {
        let is_lone = filled(row) == 1 && width > 1 && (width > 2 || !row[0].is_empty());
        (is_lone || !(width.saturating_sub(1)..=width + 1).contains(&row.len()))
            && 2 * row.iter().filter(|cell| is_number(cell)).count() < filled(row)
    };
    cells[..cells.len() - 1].iter().take(MOST_CAPTIONS).take_while(is_caption).count()
}

impl<'a> Body<'a> {
    /// `titles` is the row of `cells` that has them. The rows before it are captions.
    pub fn new(sample: &'a Sample, mut cells: Cells<'a>, titles: Option<usize>) -> Self {
        let Some(index) = titles else {
            let first_line = sample.rows[0].line;
            return Self { sample, titles: Vec::new(), title_line: None, rows: cells, first_line };
        };
        let (row, top) = (&sample.rows[index], cells[index].clone());
        let name = |field: Field| field.name().map_or(field.text.to_vec(), Vec::from);
        let titles = sample.separator.split(&row.text).take(top.len()).map(name).collect();
        cells.drain(..=index);
        Self { sample, titles, title_line: Some(row.line), rows: cells, first_line: row.line + 1 }
    }

    /// Takes the titles from the comment right above the first row, if `are_titles` agrees.
    pub fn take_commented_titles(&mut self, are_titles: impl Fn(&[&[u8]]) -> bool) {
        let above = self.sample.comments.iter().rfind(|comment| comment.line < self.first_line);
        let Some(comment) = above.filter(|_| self.titles.is_empty()) else { return };
        let fields = self.sample.separator.split(unmarked(&comment.text));
        let titles: Vec<_> = fields.map(|field| field.text).collect();
        if titles.len() == self.width() && are_titles(&titles) {
            self.titles = titles.into_iter().map(Vec::from).collect();
            self.title_line = Some(comment.line);
        }
    }

    pub fn has_titles(&self) -> bool {
        self.title_line.is_some()
    }

    /// The line to blame for a doubt about the columns.
    pub fn line(&self) -> u64 {
        self.title_line.unwrap_or(self.first_line)
    }

    pub fn width(&self) -> usize {
        self.titles.len().max(self.rows.first().map_or(0, Vec::len))
    }

    pub fn title(&self, column: usize) -> &[u8] {
        self.titles.get(column).map_or(&[], Vec::as_slice)
    }

    /// The sample's cells in a column.
    pub fn column(&self, column: usize) -> Vec<&'a [u8]> {
        self.rows.iter().map(|row| row.get(column).copied().unwrap_or_default()).collect()
    }

    /// R, and pandas in plain text, write no title above the names of the rows.
    pub fn add_corner(&mut self) {
        self.titles.insert(0, Vec::new());
    }

    pub fn find(&self, column: &Column) -> Result<usize, Error> {
        let width = self.rows.iter().map(Vec::len).fold(self.titles.len(), usize::max);
        let found = match column {
            Column::Number(number) => number.checked_sub(1).filter(|&index| index < width),
            Column::Title(title) => position(&self.titles, title),
        };
        found.ok_or_else(|| {
            let cause = match column {
                Column::Number(number) => {
                    format!("there is no column {number}; the columns are 1 to {width}")
                }
                Column::Title(title) => {
                    format!("no column has the title {}", shown(title.as_bytes()))
                }
            };
            Error::malformed(self.line(), cause)
        })
    }

    pub fn find_all(&self, columns: &[Column]) -> Result<Vec<usize>, Error> {
        columns.iter().map(|column| self.find(column)).collect()
    }

    /// A column in a message.
    pub fn described(&self, column: usize) -> String {
        match self.title(column) {
            [] => format!("column {}", column + 1),
            title => format!("column {} {}", column + 1, shown(title)),
        }
    }

    /// A column as the value of a setting, in a form that needs no quotes.
    pub fn spelled(&self, column: usize) -> Argument {
        let title = String::from_utf8_lossy(self.title(column));
        let is_plain = title.starts_with(|letter: char| letter.is_ascii_alphabetic())
            && title.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && position(&self.titles, &title) == Some(column);
        Argument::Column(column + 1, is_plain.then(|| title.into_owned()))
    }

    /// Gives `visit` the fields and the line of each row of data, and notes the role of every other
    /// row. Returns the comments that `fits` takes for rows of the table.
    pub fn walk(
        &self,
        scanner: &mut Scanner,
        context: &mut Context,
        fits: impl Fn(&[Field]) -> bool,
        visit: impl FnMut(&[Field], u64, &mut Context) -> Result<(), Error>,
    ) -> Result<Vec<Marked>, Error> {
        self.walk_with(scanner, context, |fields| fits(fields).then_some(false), visit)
    }

    /// The same, where `is_data` can tell a row that only starts like a comment.
    pub fn walk_reading(
        &self,
        scanner: &mut Scanner,
        context: &mut Context,
        is_data: impl Fn(&[Field]) -> bool,
        visit: impl FnMut(&[Field], u64, &mut Context) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.walk_with(scanner, context, |fields| is_data(fields).then_some(true), visit).map(drop)
    }

    /// `judge` says of a comment that fits the table whether it is surely data.
    fn walk_with(
        &self,
        scanner: &mut Scanner,
        context: &mut Context,
        judge: impl Fn(&[Field]) -> Option<bool>,
        mut visit: impl FnMut(&[Field], u64, &mut Context) -> Result<(), Error>,
    ) -> Result<Vec<Marked>, Error> {
        let separator = self.sample.separator;
        let title_row = self.sample.rows.iter().find(|row| Some(row.line) == self.title_line);
        // Titles that are numbers may be data too.
        let repeated = title_row
            .filter(|_| self.titles.iter().any(|title| title.iter().any(u8::is_ascii_alphabetic)));
        let (mut marked, mut has_data, mut is_below) = (Vec::new(), false, false);
        self.sample.each_row(scanner, |row| {
            let (line, role) = match row {
                Row::Fields(line) | Row::Other(line, _) if Some(line.number) == self.title_line => {
                    (line, RowRole::Titles)
                }
                Row::Fields(line) if line.number < self.first_line => (line, RowRole::Caption),
                // Joined files repeat their titles.
                Row::Fields(line) if repeated.is_some_and(|row| row.text == line.text) => {
                    (line, RowRole::Titles)
                }
                Row::Fields(line) => {
                    let fields = fields(separator, line.text);
                    if !(is_below && self.is_footnote(&fields)) {
                        if let Some(cell) =
                            fields.first().and_then(|field| formula_error(field.text))
                        {
                            return Err(failed_formula(cell));
                        }
                        (has_data, is_below) = (true, false);
                        return visit(&fields, line.number, context).map(|()| true);
                    }
                    (line, RowRole::Caption)
                }
                Row::Other(line, RowRole::Comment)
                    if self.title_line.is_none_or(|titles| titles < line.number)
                        && judge(&fields(separator, line.text)).is_some() =>
                {
                    if judge(&fields(separator, line.text)) == Some(true) {
                        return visit(&fields(separator, line.text), line.number, context)
                            .map(|()| true);
                    }
                    let first = separator.split(line.text).find(|field| !field.text.is_empty());
                    if let Some(field) = first.filter(|_| marked.len() < MOST_MARKED) {
                        marked.push(Marked { line: line.number, name: field.text.to_vec() });
                    }
                    (line, RowRole::Unused)
                }
                Row::Other(line, role) => (line, role),
            };
            is_below |= has_data && role == RowRole::Empty;
            context.findings.roles.pass_over(line.number, role);
            Ok(true)
        })?;
        Ok(if context.settings.table.rows.has_comments.is_none() { marked } else { Vec::new() })
    }

    /// After an empty row, one cell of several words stands below the table, not in it.
    fn is_footnote(&self, fields: &[Field]) -> bool {
        let is_prose = |text: &[u8]| text.contains(&b' ') || text.ends_with(b":");
        self.width() > 1
            && is_prose(fields[0].text)
            && fields[1..].iter().all(|field| field.text.is_empty())
    }

    /// Stops at a line that may be a comment or data. It is a comment if `is_comment` says so of the
    /// text after its mark, or if it is the only one and stands above the table, as titles do.
    pub fn check_marked(
        &self,
        marked: &[Marked],
        is_comment: impl Fn(&[u8]) -> bool,
    ) -> Result<(), Error> {
        let is_heading = |row: &Marked| {
            marked.len() == 1
                && row.line < self.first_line
                && !row.name.iter().any(u8::is_ascii_digit)
        };
        match marked.iter().find(|row| !is_heading(row) && !is_comment(&row.name[1..])) {
            Some(Marked { line, name }) if matches!(name[..], [_] | [_, b' ', ..]) => {
                Err(doubtful_row(*line, "a comment"))
            }
            Some(Marked { line, name }) => Err(Error::ambiguous(
                *line,
                message!(
                    "this is either a comment, or a row for {}; pass {} to skip lines \
                     that start with '#' or '%', or {} to read them",
                    Name::quoted(name),
                    Setting::Comments.to(true),
                    Setting::Comments.to(false)
                ),
            )),
            None => Ok(()),
        }
    }
}

pub(crate) fn failed_formula(cell: &str) -> Error {
    let cause = format!("a spreadsheet has left '{cell}' in place of a name");
    Error::new(crate::base::error::ErrorKind::Malformed, cause)
}

/// The place of a title, in the same case if possible.
pub(crate) fn position(titles: &[impl AsRef<[u8]>], title: &str) -> Option<usize> {
    let place = |is_same: fn(&[u8], &[u8]) -> bool| {
        titles.iter().position(|cell| is_same(cell.as_ref(), title.as_bytes()))
    };
    place(<[u8]>::eq).or_else(|| place(<[u8]>::eq_ignore_ascii_case))
}

/// The fields of a row, up to a comment at its end.
fn fields(separator: Separator, row: &[u8]) -> Vec<Field<'_>> {
    let is_data = |&(column, field): &(usize, Field)| column == 0 || !field.starts_remark();
    separator.split(row).enumerate().take_while(is_data).map(|(_, field)| field).collect()
}

/// The refusal of a row that may be data or not.
pub(crate) fn doubtful_row(line: u64, what: &str) -> Error {
    let cause = message!(
        "this row looks like {}; pass {} to leave it out, or \
         {} if it is data",
        what,
        Setting::SkipRows.to(Argument::Line(line)),
        Setting::KeepRows.to(Argument::Line(line))
    );
    Error::ambiguous(line, cause)
}

/// The same for a column.
pub(crate) fn doubtful_column(body: &Body, column: usize, what: &str) -> Error {
    let (described, spelled) = (body.described(column), body.spelled(column));
    let cause = message!(
        "{} looks like {}; pass {} to leave it out, or \
         {} if it is data",
        described,
        what,
        Setting::SkipColumns.to(spelled.clone()),
        Setting::KeepColumns.to(spelled)
    );
    Error::ambiguous(body.line(), cause)
}
