//! The one table under every reader of rows and columns, whether it comes from text, a workbook, GeoJSON or a
//! DataFrame.
//!
//! An option, a self-describing format, a file's ending or a conventional [title](titles) declares a reading. The cells
//! never choose one: they can only veto it. What is not declared, and is not the plain default, is a refusal with choices.

pub(crate) mod cells;
mod columns;
pub(crate) mod degrees;
mod heading;
pub(crate) mod list_cell;
pub(crate) mod names;
pub(crate) mod numbers;
mod text;
pub(crate) mod titles;

use cells::{Cells, Row};
use numbers::{Numbers, is_formula_error, is_number, is_text};
pub(crate) use text::Separator;
use text::Text;

use super::context::Context;
use super::roles::RowRole;
use super::settings::TableSettings;
use super::stream::scanner::Scanner;
use crate::base::error::Error;
use crate::base::setting::Setting;

/// The rows that the rules and vetoes look at first, unless they have more than so many bytes.
const HEAD_ROWS: usize = 1000;
const HEAD_BYTES: usize = 1 << 22;
/// The lines that show the separator.
const SEPARATOR_LINES: usize = 200;
/// The rows that are split at a time after the head: few enough to stay in the cache.
const CHUNK_ROWS: usize = 32;
/// The comments above the first row that are kept.
const MOST_COMMENTS: usize = 100;

/// An input once it is unpacked.
pub(crate) enum Data<'a> {
    Text(Scanner<'a>),
    /// Those of a workbook.
    Sheet(Cells),
    /// The first row has the titles, whatever it looks like, and no row is a comment.
    Frame(Cells),
}

/// What a reader expects of its rows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Columns,
    /// Rows of any length.
    Lists,
    /// The same, between tabs if there are any, and else between blanks.
    Tabs,
    /// Names, perhaps with further columns. Blanks separate only where numbers follow.
    Names,
    /// A name on each line.
    Lines,
}

/// It holds some of its rows: at first the head, and then one chunk after another.
pub(crate) struct Table<'a> {
    /// Empty if it has none.
    pub titles: Vec<Vec<u8>>,
    /// That of the titles, or else of the first row.
    pub line: u64,
    /// The columns, without empty ones at the end.
    pub width: usize,
    pub is_frame: bool,
    /// Whether an empty cell may stand for a missing value.
    pub wants_values: bool,
    /// The comments above the first row, each with its line.
    pub preamble: Vec<(u64, Vec<u8>)>,
    rows: Cells,
    text: Option<Text<'a>>,
    has_ended: bool,
    /// Lines such as `#a,b`, which are comments unless they fit as rows.
    marked: Cells,
    /// For each cell of the first row, whether it is a number.
    first_row: Vec<bool>,
    dialect: Dialect,
    settings: &'a TableSettings,
}

/// Whether a line starts like a comment, and whether a blank after the mark makes that sure.
#[inline]
fn comment_mark(line: &[u8]) -> Option<bool> {
    match line.trim_ascii_start() {
        [b'#' | b'%'] | [b'#' | b'%', b' ' | b'\t' | b'#' | b'%', ..] | [b'/', b'/', b' ', ..] => {
            Some(true)
        }
        text @ [b'#' | b'%', ..] => {
            let first = text.split(|byte| b",;\t |".contains(byte)).next()?;
            (!is_formula_error(first)).then_some(false)
        }
        _ => None,
    }
}

/// The first lines that are neither empty nor comments.
pub(crate) fn first_lines(scanner: &mut Scanner) -> Result<Vec<Vec<u8>>, Error> {
    scanner.look_ahead(|scanner| {
        let mut lines = Vec::new();
        let mut bytes = 0;
        let mut is_in_quotes = false;
        while lines.len() < SEPARATOR_LINES
            && bytes < HEAD_BYTES
            && !scanner.has_looked_far()
            && let Some(line) = scanner.next_line()?
        {
            if line.first().is_none() || !is_in_quotes && comment_mark(line.text) == Some(true) {
                continue;
            }
            match lines.last_mut().filter(|_| is_in_quotes) {
                Some(last) => Vec::extend(last, line.text),
                None => lines.push(line.text.to_vec()),
            }
            bytes += line.text.len();
            is_in_quotes ^= memchr::memchr_iter(b'"', line.text).count() % 2 == 1;
        }
        Ok(lines)
    })
}

fn separator_of(lines: &[Vec<u8>], dialect: Dialect, settings: &TableSettings) -> Separator {
    let has_number = |line: &Vec<u8>| line.split(u8::is_ascii_whitespace).any(is_number);
    let found = Separator::of(lines, settings.split.as_deref());
    match (lines.first().map(Vec::as_slice), dialect) {
        // Excel's way to name it.
        (Some(&[b's', b'e', b'p', b'=', byte]), _) => Separator::Byte(byte),
        (_, Dialect::Lines) => Separator::NONE,
        (_, Dialect::Tabs) if lines.iter().any(|line| line.trim_ascii().contains(&b'\t')) => {
            Separator::Byte(b'\t')
        }
        (_, Dialect::Names) if found == Separator::Blanks => {
            let width = |line: &Vec<u8>| found.count_cells(line);
            let is_row = |line: &Vec<u8>| has_number(line) && width(line) == width(&lines[0]);
            let has_columns =
                lines.len() > 1 && !has_number(&lines[0]) && lines[1..].iter().all(is_row);
            if has_columns { found } else { Separator::NONE }
        }
        _ => found,
    }
}

impl<'a> Table<'a> {
    /// Reads the head, and finds the titles.
    pub fn open<'s: 'a>(
        data: Data<'a>,
        dialect: Dialect,
        context: &mut Context<'s>,
    ) -> Result<Self, Error> {
        let settings = &context.settings.table;
        let mut table = Self {
            titles: Vec::new(),
            line: 1,
            width: 0,
            is_frame: matches!(data, Data::Frame(_)),
            wants_values: context.settings.measure.is_some(),
            preamble: Vec::new(),
            rows: Cells::default(),
            text: None,
            has_ended: true,
            marked: Cells::default(),
            first_row: Vec::new(),
            dialect,
            settings,
        };
        let mut are_quoted = false;
        match data {
            Data::Text(mut scanner) => {
                let lines = first_lines(&mut scanner)?;
                if lines.first().is_some_and(|line| line.contains(&0)) {
                    return Err(Error::malformed(
                        1,
                        "this is binary data; text must be UTF-8, or UTF-16 with its mark",
                    ));
                }
                are_quoted = lines.last().is_some_and(|line| line.starts_with(b"\""));
                table.text = Some(Text::new(scanner, separator_of(&lines, dialect, settings)));
                table.has_ended = false;
                table.read_rows(HEAD_ROWS, context)?;
            }
            Data::Sheet(cells) => table.rows = cells,
            Data::Frame(cells) => {
                table.rows = cells;
                table.take_titles(0, context);
            }
        }
        table.sift(context);
        if !table.is_frame {
            table.find_titles(are_quoted, context)?;
        }
        table.measure();
        Ok(table)
    }

    fn find_titles(&mut self, are_quoted: bool, context: &mut Context) -> Result<(), Error> {
        let head: Vec<Row> = self.head().collect();
        let is_from_r = are_quoted && self.settings.header_row.is_none() && head.len() > 1 && {
            let first: Vec<Vec<u8>> = head[0].cells().map(Vec::from).collect();
            self.dialect == Dialect::Columns
                && heading::lacks_corner(&first, &head[1..], true, false)
        };
        match heading::find(&head, self.dialect, context.settings).or(is_from_r.then_some(0)) {
            Some(at) => self.take_titles(at, context),
            None if self.settings.header_row != Some(false) => {
                self.take_commented_titles(context)?
            }
            None => {}
        }
        let head: Vec<Row> = self.head().collect();
        let has_commas =
            self.text.as_ref().is_some_and(|text| text.separator == Separator::Byte(b','));
        let has_columns = !matches!(self.dialect, Dialect::Lists | Dialect::Tabs);
        if self.has_titles()
            && has_columns
            && heading::lacks_corner(&self.titles, &head, are_quoted, has_commas)
        {
            self.titles.insert(0, Vec::new());
        }
        Ok(())
    }

    /// The row at this place has the titles, and those above it are captions.
    pub fn take_titles(&mut self, at: usize, context: &mut Context) {
        let Some(row) = self.rows.rows().nth(at) else { return };
        self.titles = row.cells().map(Vec::from).collect();
        self.line = row.line;
        let mut place = 0;
        self.rows.retain(|row| {
            place += 1;
            if place <= at + 1 {
                let role = if place > at { RowRole::Titles } else { RowRole::Caption };
                context.findings.roles.pass_over(row.line, role);
            }
            place > at + 1
        });
        self.sift(context);
        self.measure();
    }

    /// Its titles are its first row after all. It has to hold all its rows.
    pub fn give_back_titles(&mut self, context: &mut Context) -> Result<(), Error> {
        let mut cells = Cells::default();
        cells.push_row(self.titles.iter().map(Vec::as_slice), self.line)?;
        self.rows().try_for_each(|row| cells.push_row(row.cells(), row.line))?;
        self.rows = cells;
        self.titles.clear();
        context.findings.roles.rows.retain(|(_, role)| *role != RowRole::Titles);
        Ok(())
    }

    /// A copy of its head, which it can be given back to hold once it has been read.
    pub fn first_rows(&self) -> Result<Cells, Error> {
        let mut cells = Cells::default();
        self.head().try_for_each(|row| cells.push_row(row.cells(), row.line))?;
        Ok(cells)
    }

    pub fn restore(&mut self, head: Cells) {
        self.rows = head;
    }

    /// NumPy, SNAP and BioGRID write their titles as the last comment above the rows.
    fn take_commented_titles(&mut self, context: &mut Context) -> Result<(), Error> {
        let (Some((line, comment)), Some(text)) = (self.preamble.last(), &self.text) else {
            return Ok(());
        };
        let start = comment.iter().position(|byte| !b"#% ".contains(byte)).unwrap_or(comment.len());
        let mut cells = Cells::default();
        text.separator.split(&comment[start..], &mut cells)?;
        cells.end_row(*line)?;
        let fits = |row: &Row| {
            self.rows.rows().next().is_some_and(|first| first.len() == row.len())
                && heading::is_conventional(*row, self.dialect, context.settings)
        };
        if let Some(row) = cells.rows().find(fits) {
            self.titles = row.cells().map(Vec::from).collect();
            self.line = row.line;
            self.marked.retain(|marked| marked.line != row.line);
        }
        Ok(())
    }

    fn measure(&mut self) {
        let first = self.rows.rows().next().unwrap_or_default();
        self.first_row = first.cells().map(is_number).collect();
        if self.has_titles() {
            let titled =
                self.titles.iter().rposition(|title| !title.is_empty()).map_or(0, |last| last + 1);
            let filled = self.head().map(Row::width).max().unwrap_or(0);
            self.width = filled.clamp(titled, self.titles.len());
        } else {
            self.line = first.line.max(1);
            self.width = self.head().map(Row::width).max().unwrap_or(0).min(first.len());
        }
    }

    /// Splits up to `count` further rows.
    #[inline(always)]
    fn read_rows(&mut self, count: usize, context: &mut Context) -> Result<(), Error> {
        let Some(text) = &mut self.text else { return Ok(()) };
        let wanted = self.rows.count().saturating_add(count);
        let most_bytes = self.rows.bytes() + HEAD_BYTES;
        while self.rows.count() < wanted && self.rows.bytes() < most_bytes {
            let Some(line) = text.scanner.next_line()? else {
                self.has_ended = true;
                break;
            };
            let number = line.number;
            let mark = comment_mark(line.text);
            let is_data = || {
                self.settings.keeps(number, b"")
                    || mark == Some(false) && self.settings.has_comments == Some(false)
            };
            if mark.is_some() && !is_data()
                || number == 1 && matches!(line.text, [b's', b'e', b'p', b'=', _])
            {
                context.findings.roles.pass_over(number, RowRole::Comment);
                if self.width == 0 && self.rows.count() == 0 && self.preamble.len() < MOST_COMMENTS
                {
                    self.preamble.push((number, line.text.into()));
                }
                if mark == Some(false) && self.settings.has_comments.is_none() {
                    // Its quotes need not match, so the cells from the first one on are only counted.
                    if let Some(rest) = text.separator.split(line.text, &mut self.marked)? {
                        (0..text.separator.count_cells(rest))
                            .try_for_each(|_| self.marked.push(b"0"))?;
                    }
                    self.marked.end_row(number)?;
                }
                continue;
            }
            if let Some(rest) =
                text.separator.for_line(line.text).split(line.text, &mut self.rows)?
            {
                text.rest.clear();
                text.rest.extend_from_slice(rest);
                text.finish_row(&mut self.rows, number)?;
            }
            self.rows.end_row(number)?;
        }
        Ok(())
    }

    /// Drops the rows that are empty, are comments in a cell, repeat the titles, or are left out by the caller.
    #[inline]
    fn sift(&mut self, context: &mut Context) {
        let Self { rows, titles, settings, is_frame, .. } = self;
        rows.retain(|row| {
            let first = row.get(0);
            let role = if first.is_empty() && row.width() == 0 && !*is_frame {
                RowRole::Empty
            } else if first.starts_with(b"# ") && row.width() == 1 && !*is_frame {
                RowRole::Comment
            } else if titles.first().is_some_and(|title| title == first)
                && row.cells().eq(&*titles)
                && !*is_frame
                && !is_number(row.get(1))
                && row.len() > 1
            {
                RowRole::Titles
            } else if settings.skips(row) {
                RowRole::Unused
            } else {
                return true;
            };
            context.findings.roles.pass_over(row.line, role);
            false
        });
    }

    pub fn has_titles(&self) -> bool {
        !self.titles.is_empty()
    }

    /// Those that it holds.
    #[inline]
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        self.rows.rows()
    }

    /// Its first rows, until it [advances](Self::advance).
    pub fn head(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.rows().take(HEAD_ROWS)
    }

    /// Whether no rows follow those that it holds.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Takes the next rows in place of those that it holds. False at the end.
    #[inline(always)]
    pub fn advance(&mut self, context: &mut Context) -> Result<bool, Error> {
        self.check_marked()?;
        if self.has_ended {
            return Ok(false);
        }
        self.rows.clear();
        self.read_rows(CHUNK_ROWS, context)?;
        self.sift(context);
        Ok(true)
    }

    /// Reads to the end, and holds all rows.
    pub fn hold_all(&mut self, context: &mut Context) -> Result<(), Error> {
        while !self.has_ended {
            self.read_rows(usize::MAX, context)?;
        }
        self.sift(context);
        self.check_marked()
    }

    /// The fast path: gives `accept` the next lines, as long as they are just two short and plain names.
    #[inline(always)]
    pub fn take_plain_pairs(
        &mut self,
        mut accept: impl FnMut([&[u8]; 2], u64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(text) = self.text.as_mut().filter(|_| self.settings.skipped_rows.is_empty())
        else {
            return Ok(());
        };
        let separators = match text.separator {
            Separator::Blanks => *b" \t",
            Separator::Byte(byte @ (b',' | b';' | b'|' | b'\t')) => [byte; 2],
            Separator::Byte(_) => return Ok(()),
        };
        let title = self.titles.first().map_or(&[][..], Vec::as_slice);
        text.scanner.take_name_pairs(separators, |ends, line| {
            if !title.is_empty() && ends[0] == title {
                Ok(false)
            } else {
                accept(ends, line).map(|()| true)
            }
        })
    }

    /// The veto of a line that starts like a comment, but has as many cells as a row and numbers where a row has them.
    fn check_marked(&mut self) -> Result<(), Error> {
        let has_numbers =
            |row: &Row| {
                self.first_row.iter().zip(row.cells()).skip(1).all(|(&is_numeric, cell)| {
                    !is_numeric || !is_text(cell) || row.get(0).is_empty()
                })
            };
        let fits = |row: &Row| match self.dialect {
            Dialect::Lists | Dialect::Tabs => row.filled() > 1 && has_numbers(row),
            _ => {
                (row.width() == self.width || row.len() == self.width || self.width == 0)
                    && has_numbers(row)
            }
        };
        if let Some(row) = self.marked.rows().find(fits) {
            return Err(Error::ambiguous(
                row.line,
                "this line is either a comment, or a row that starts with '#' or '%'",
            )
            .offer([Setting::Comments.to(false)], "such lines are rows")
            .offer([Setting::Comments.to(true)], "they are comments"));
        }
        self.marked.clear();
        Ok(())
    }

    pub fn separator(&self) -> Option<Separator> {
        self.text.as_ref().map(|text| text.separator)
    }

    /// A reader for the numbers of some of its cells.
    pub fn numbers(&self) -> Numbers {
        match self.separator() {
            Some(Separator::Byte(b';')) => Numbers::beside_semicolons(self.settings.decimal_mark),
            _ if self.is_frame => Numbers::new(self.settings.decimal_mark.or(Some(b'.'))),
            _ => Numbers::new(self.settings.decimal_mark),
        }
    }
}
