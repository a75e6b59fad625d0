//! Where the edges of a list start, and in which columns.

use super::header::{Cells, split};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, Part, message};
use crate::base::setting::Setting;
use crate::base::words::is_number;
use crate::io::context::Context;
use crate::io::kind::{Column, Format, Reading};
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::stream::scanner::Line;
use crate::io::table::body::{MOST_CAPTIONS, position};
use crate::io::table::evidence::{counts_rows, style};
use crate::io::table::fields::Separator;
use crate::io::table::rows::unmarked;
use crate::io::table::sample::{Kept, Sample};
use crate::io::table::titles::{self, Meaning};
use crate::model::labels::Labels;

/// The names that a doubtful first row is compared with.
const STYLE_NAMES: usize = 1000;

pub(crate) struct HeaderRow {
    pub line: u64,
    pub text: Vec<u8>,
    /// The titles of the two columns of vertices.
    pub titles: [Vec<u8>; 2],
    pub width: usize,
    /// Those of all columns.
    pub all: Vec<Vec<u8>>,
}

impl HeaderRow {
    /// Such titles, as pandas makes them up, may well be vertices too.
    fn is_numbers(&self) -> bool {
        self.titles.iter().all(|title| is_number(title))
    }
}

pub(crate) struct Layout {
    pub separator: Separator,
    pub columns: [usize; 2],
    /// The line of the first edge, or one before it.
    pub first_line: u64,
    pub header: Option<HeaderRow>,
    /// The caller or the titles say that these columns are the ends.
    pub is_named: bool,
    /// No name in the sample has a space.
    pub has_single_words: bool,
    /// Where the distances or scores are, if the caller has a threshold.
    pub values: Option<super::values::Place>,
}

impl Layout {
    pub fn of(sample: &Sample, context: &mut Context) -> Result<Self, Error> {
        let separator = sample.separator;
        let mut cells = Cells::of(sample);
        let has_single_words = !cells.names_below(0, [0, 1]).any(|name| name.contains(&b' '));
        let mut layout = Self {
            separator,
            columns: [0, 1],
            first_line: sample.rows[0].line,
            header: None,
            is_named: context.settings.table.columns.is_some(),
            has_single_words,
            values: None,
        };
        let chosen = match &context.settings.table.columns {
            Some([Column::Number(first), Column::Number(second)]) => {
                Some(numbered([*first, *second], &cells)?)
            }
            Some(columns) => return layout.under_titles(columns, sample, &cells),
            None => None,
        };
        layout.columns = chosen.unwrap_or(layout.columns);
        let index = match context.settings.table.header_row {
            Some(present) => present.then_some(0),
            None => cells.header(chosen),
        };
        let Some(index) = index else { return Ok(layout) };
        cells.add_corner(index, sample);
        let (row, plain) = (&sample.rows[index], cells.titles(index));
        let columns = chosen.unwrap_or_else(|| titles::columns(&plain));
        if context.settings.table.header_row.is_none() {
            if cells.is_text_above_numbers(index + 1, columns) {
                let cause = message!(
                    "this is either a second header row or an edge; start it with '#', or \
                             pass {} to keep it as an edge",
                    Setting::HeaderRow.to(true)
                );
                return Err(Error::ambiguous(sample.rows[index + 1].line, cause));
            }
            let heads_values = |at: usize| {
                let title = cells.0[index][at];
                [Meaning::Distance, Meaning::Score].iter().any(|meaning| meaning.fits(title))
                    && cells.are_numbers(index + 1, [at; 2])
            };
            let is_plain = titles::ends(&plain).is_some()
                || (0..plain.len()).any(heads_values)
                || (cells.are_numbers(index + 1, columns) && plain[0].len() > 1);
            let line = row.line;
            if index == 0 && !is_plain {
                context.warn(Diagnostic::assumed(message!(
                    "{} is taken as a header; {} makes it an edge",
                    Part::Line(line),
                    Setting::HeaderRow.to(false)
                )));
            }
        }
        layout.is_named |= titles::name_ends(&plain, columns);
        Ok(layout.below(row, &cells.0[index], columns))
    }

    fn below(self, row: &Kept, cells: &[&[u8]], columns: [usize; 2]) -> Self {
        let titles = columns.map(|column| cells.get(column).copied().unwrap_or_default().to_vec());
        let header = HeaderRow {
            line: row.line,
            text: row.text.clone(),
            titles,
            width: cells.len(),
            all: cells.iter().map(|cell| cell.to_vec()).collect(),
        };
        Self { columns, first_line: row.line + 1, header: Some(header), ..self }
    }

    /// The header is the first row, or else the comment above all rows, that has these titles.
    fn under_titles(
        self,
        wanted: &[Column; 2],
        sample: &Sample,
        cells: &Cells,
    ) -> Result<Self, Error> {
        let rows = (0..cells.0.len().min(MOST_CAPTIONS)).map(|index| {
            let mut cells = Cells(cells.0.clone());
            cells.add_corner(index, sample);
            (&sample.rows[index], cells.0.swap_remove(index))
        });
        let comments =
            sample.comments.iter().filter(|comment| comment.line < sample.rows[0].line).rev();
        let comments =
            comments.map(|comment| (comment, split(self.separator, unmarked(&comment.text))));
        for (row, titles) in rows.chain(comments) {
            let find = |column: &Column| match column {
                Column::Number(number) => {
                    number.checked_sub(1).filter(|&index| index < titles.len())
                }
                Column::Title(title) => {
                    let bare: Vec<_> = titles.iter().map(|cell| unmarked(cell)).collect();
                    position(&bare, &String::from_utf8_lossy(unmarked(title.as_bytes())))
                }
            };
            if let [Some(first), Some(second)] = wanted.each_ref().map(find) {
                return Ok(self.below(row, &titles, distinct([first, second])?));
            }
        }
        let cause = message!(
            "no header has both titles of {}; the first row is {}",
            Setting::Columns,
            Name::quoted(&sample.rows[0].text)
        );
        Err(Error::malformed(sample.rows[0].line, cause))
    }

    /// Whether a row is an edge. One that repeats the header comes from joined files.
    #[inline]
    pub fn is_edge(&self, text: &[u8], line: u64) -> bool {
        line >= self.first_line
            && self.header.as_ref().is_none_or(|header| header.text != text || header.is_numbers())
    }

    pub fn reading(&self) -> Reading {
        let text = |title: &Vec<u8>| String::from_utf8_lossy(title).into_owned();
        Reading {
            format: Format::EdgeList,
            columns: Some(self.columns.map(|column| column + 1)),
            titles: self.header.as_ref().map(|header| header.titles.each_ref().map(text)),
        }
    }

    /// Holds the guess about the header against the whole list.
    pub fn check_header(
        &self,
        labels: &Labels,
        edges: &[[u32; 2]],
        context: &mut Context,
    ) -> Result<(), Error> {
        let either = |line| {
            let cause = message!(
                "this is either a header row or an edge; pass {} or {}",
                Setting::HeaderRow.to(true),
                Setting::HeaderRow.to(false)
            );
            Err(Error::ambiguous(line, cause))
        };
        if let Some(header) = &self.header {
            let is_given = context
                .settings
                .table
                .columns
                .iter()
                .flatten()
                .any(|column| matches!(column, Column::Title(_)));
            let is_vertex = header.titles.iter().any(|title| labels.find(title).is_some());
            return if is_vertex && !is_given && !header.is_numbers() {
                either(header.line)
            } else {
                Ok(())
            };
        }
        if self.separator == Separator::Byte(b',')
            && edges.first() == Some(&[0, 1])
            && labels.iter().take(2).eq([b"0", b"1"])
        {
            let line = self.first_line;
            context.warn(Diagnostic::assumed(message!(
                "{} is taken as an edge; if pandas wrote it as titles, pass {}",
                Part::Line(line),
                Setting::HeaderRow.to(true)
            )));
        }
        // The first row is suspect if it is a lone edge between two words, among connected ones.
        let is_word = |vertex| {
            labels.name(vertex)[0].is_ascii_alphabetic()
                && !edges[1..].as_flattened().contains(&vertex)
        };
        if labels.count() == 2 * edges.len()
            || edges.first() != Some(&[0, 1])
            || !is_word(0)
            || !is_word(1)
        {
            return Ok(());
        }
        let own = [0, 1].map(|vertex| style(labels.name(vertex)));
        if !labels.iter().skip(2).take(STYLE_NAMES).any(|name| own.contains(&style(name))) {
            return either(self.first_line);
        }
        if self.separator != Separator::Blanks {
            let line = self.first_line;
            context.warn(Diagnostic::assumed(message!(
                "{} is taken as an edge; {} makes it a header",
                Part::Line(line),
                Setting::HeaderRow.to(true)
            )));
        }
        Ok(())
    }

    /// Of a row that is no edge.
    pub fn role_of(&self, line: &Line) -> RowRole {
        if self.header.as_ref().is_some_and(|header| header.text == line.text) {
            RowRole::Titles
        } else {
            RowRole::Caption
        }
    }

    /// Gives each of so many columns its role.
    pub fn set_roles(&self, sample: &Sample, width: usize, context: &mut Context) {
        let rows = sample
            .rows
            .iter()
            .zip(sample.cells())
            .filter(|(row, _)| self.is_edge(&row.text, row.line));
        let rows: Vec<_> = rows.map(|(_, cells)| cells).collect();
        let role = |column: usize| {
            let cells: Vec<_> =
                rows.iter().map(|row| row.get(column).copied().unwrap_or_default()).collect();
            match self.columns.contains(&column) {
                true => ColumnRole::Ends,
                false if self.values.is_some_and(|place| place.holds(column)) => ColumnRole::Value,
                false if column == 0 && counts_rows(&cells) => ColumnRole::Counter,
                false => ColumnRole::Unused,
            }
        };
        let titles = self.header.as_ref().map_or(&[][..], |header| &header.all);
        context.findings.roles.set_columns(titles, (0..width.max(2)).map(role));
        context.findings.roles.pair = Some(self.columns);
    }
}

fn numbered(numbers: [usize; 2], cells: &Cells) -> Result<[usize; 2], Error> {
    let width = cells.0.iter().map(Vec::len).max().unwrap_or(0);
    match numbers.iter().find(|number| !(1..=width).contains(number)) {
        Some(number) => Err(Error::malformed(
            1,
            format!("there is no column {number}; the columns are 1 to {width}"),
        )),
        None => distinct(numbers.map(|number| number - 1)),
    }
}

fn distinct(columns: [usize; 2]) -> Result<[usize; 2], Error> {
    let twice = || {
        Error::new(ErrorKind::Malformed, message!("{} names one column twice", Setting::Columns))
    };
    (columns[0] != columns[1]).then_some(columns).ok_or_else(twice)
}
