//! The columns of a table: finding them, looking at their first cells, and naming them in a refusal.

use fxhash::FxHashSet;

use super::cells::Row;
use super::numbers::{is_missing, is_text};
use super::{Table, titles};
use crate::base::error::Error;
use crate::base::message::{Message, Name, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::natural;
use crate::io::kind::Column;
use crate::io::settings::Settings;
use crate::model::cost::Quantity;

/// The rows and the columns that a refusal shows, and the letters of each cell.
const SHOWN_ROWS: usize = 3;
const SHOWN_COLUMNS: usize = 12;
const SHOWN_LETTERS: usize = 16;

impl Table<'_> {
    pub fn title(&self, column: usize) -> &[u8] {
        self.titles.get(column).map_or(&[], Vec::as_slice)
    }

    /// The cells of the head that are not empty.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &[u8]> + Clone {
        self.head().map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
    }

    /// Whether its first column has the names of the rows, as pandas and R write them.
    pub fn has_index(&self) -> bool {
        self.has_titles() && self.titles[0].is_empty()
    }

    /// The columns that hold anything, without an index and those that the caller has left out.
    pub fn data_columns(&self) -> Result<Vec<usize>, Error> {
        let skipped = self.find_all(&self.settings.skipped_columns)?;
        let is_there =
            |column: usize| !self.title(column).is_empty() || self.column(column).next().is_some();
        let all = usize::from(self.has_index())..self.width;
        Ok(all.filter(|column| !skipped.contains(column) && is_there(*column)).collect())
    }

    /// The same for a matrix, in which an empty column counts too unless it lacks the title that others have.
    pub fn matrix_columns(&self) -> Result<Vec<usize>, Error> {
        if self.has_titles() {
            return self.data_columns();
        }
        let skipped = self.find_all(&self.settings.skipped_columns)?;
        Ok((0..self.width).filter(|column| !skipped.contains(column)).collect())
    }

    /// Whether the head has a value there, and more numbers or truth values than text.
    pub fn is_numeric(&self, column: usize) -> bool {
        let cells = self.column(column).filter(|cell| !is_missing(cell));
        2 * cells.clone().filter(|cell| !is_text(cell)).count() > cells.count()
    }

    /// Whether the head has three whole numbers or more there, each one above the last.
    pub fn counts_up(&self, column: usize) -> bool {
        let numbers: Vec<Option<u64>> = self.head().map(|row| natural(row.get(column))).collect();
        numbers.len() > 2
            && numbers.windows(2).all(|pair| {
                pair[0].is_some() && pair[0].map(|own| own.saturating_add(1)) == pair[1]
            })
    }

    pub fn has_repeats(&self, column: usize) -> bool {
        self.column(column).collect::<FxHashSet<_>>().len() < self.column(column).count()
    }

    /// The cells of the head that stand in both columns.
    pub fn shared(&self, [first, second]: [usize; 2]) -> impl Iterator<Item = &[u8]> {
        let firsts: FxHashSet<&[u8]> = self.column(first).collect();
        self.column(second).filter(move |cell| firsts.contains(cell))
    }

    /// A title counts as it is spelled, and else in any case.
    pub fn find(&self, column: &Column) -> Result<usize, Error> {
        let width = self.width.max(self.first_row.len());
        let cause = match column {
            Column::Number(number) if (1..=width).contains(number) => return Ok(number - 1),
            Column::Number(number) => {
                message!("there is no column {}; the columns are 1 to {}", *number, width)
            }
            Column::Title(title) => {
                let exact = self.titles.iter().position(|own| own == title.as_bytes());
                let alike = || {
                    self.titles.iter().position(|own| own.eq_ignore_ascii_case(title.as_bytes()))
                };
                match exact.or_else(alike) {
                    Some(at) => return Ok(at),
                    None => message!("no column has the title {}", Name::quoted(title)),
                }
            }
        };
        Err(Error::malformed(self.line, cause).showing(self.preview()))
    }

    pub fn find_all<'c>(
        &self,
        columns: impl IntoIterator<Item = &'c Column>,
    ) -> Result<Vec<usize>, Error> {
        columns.into_iter().map(|column| self.find(column)).collect()
    }

    /// Those of the weights and the demands that the caller wants.
    pub fn element_columns(&self, settings: &Settings) -> Result<Vec<(Quantity, usize)>, Error> {
        let column = |(quantity, title): (Quantity, &String)| {
            Ok((quantity, self.find(&Column::Title(title.clone()))?))
        };
        settings.element_attributes().map(column).collect()
    }

    /// The two columns that a setting names.
    pub fn find_pair(&self, [first, second]: &[Column; 2]) -> Result<[usize; 2], Error> {
        let pair = [self.find(first)?, self.find(second)?];
        if pair[0] == pair[1] {
            return Err(Error::malformed(
                self.line,
                message!("{} is named twice", self.described(pair[0])),
            ));
        }
        Ok(pair)
    }

    /// As the argument of a setting: by its title if that is plain and its own.
    pub fn spelled(&self, column: usize) -> Argument {
        let title = str::from_utf8(self.title(column)).unwrap_or_default();
        let is_plain = !title.is_empty()
            && !title.contains("  ")
            && !title.contains(|sign: char| sign == '"' || sign.is_control());
        let is_own = self.titles.iter().filter(|own| *own == title.as_bytes()).count() == 1;
        Argument::Column(column + 1, (is_plain && is_own).then(|| title.into()))
    }

    pub fn described(&self, column: usize) -> Message {
        match self.title(column) {
            [] => message!("column {}", column + 1),
            title => message!("the column {}", Name::quoted(title)),
        }
    }

    /// A refusal that shows the first rows.
    pub fn ask(&self, cause: impl Into<Message>) -> Error {
        Error::ambiguous(self.line, cause).showing(self.preview())
    }

    pub fn with_preview(&self, error: Error) -> Error {
        error.at(self.line).showing(self.preview())
    }

    /// The refusal of a first row that may hold titles or not.
    pub fn titles_or_data(&self, cause: impl Into<Message>) -> Error {
        Error::ambiguous(self.line, cause)
            .offer([Setting::HeaderRow.to(true)], "it is a header")
            .offer([Setting::HeaderRow.to(false)], "it is a row like the others")
    }

    /// The numbers of the columns, the titles and the first rows, lined up.
    fn preview(&self) -> Vec<String> {
        let width = self.width.min(SHOWN_COLUMNS);
        let shown = |cell: &[u8]| -> String {
            let text = String::from_utf8_lossy(cell).replace(char::is_control, " ");
            text.chars().take(SHOWN_LETTERS).collect()
        };
        let mut rows: Vec<Vec<String>> =
            vec![(1..=width).map(|number| format!("({number})")).collect()];
        if self.has_titles() {
            rows.push((0..width).map(|column| shown(self.title(column))).collect());
        }
        rows.extend(
            self.head()
                .take(SHOWN_ROWS)
                .map(|row| (0..width).map(|column| shown(row.get(column))).collect()),
        );
        let letters =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let padded = |(column, cell): (usize, &String)| format!("{cell:0$}  ", letters(column));
        rows.iter()
            .map(|row| row.iter().enumerate().map(padded).collect::<String>().trim_end().into())
            .collect()
    }

    /// Whether a row is shorter than the table, or longer by more than a separator at its end. Below a last column that
    /// is not always filled, even that may show that a comma in a number has shifted the cells.
    #[inline]
    pub fn is_uneven(&self, row: Row) -> bool {
        let length = self.first_row.len();
        row.len() != self.width
            && (row.len() < self.width
                || row.width() > self.width
                || row.len() > length && self.rows().any(|own| own.width() < self.width))
    }

    /// The veto of such a row.
    pub fn uneven(&self, row: Row) -> Error {
        let skip = |line: u64| [Setting::SkipRows.to(Argument::Line(line))];
        if self.width == 1 && !self.has_titles() {
            return Error::ambiguous(
                self.line,
                "this row has one cell, and rows below it have more",
            )
            .offer([Setting::HeaderRow.to(true)], "it is a caption above a header")
            .offer(skip(self.line), "it is a caption above the rows");
        }
        let cause = message!(
            "this row has {} cells, where the table has {} columns; a name or a number that holds the separator needs double quotes",
            row.len(),
            self.width
        );
        let error = Error::ambiguous(row.line, cause);
        if row.filled() > 1 && !titles::is_one_of(titles::TOTALS, row.get(0)) {
            return error;
        }
        error.offer(skip(row.line), "it is no data")
    }

    /// The same for all rows that it holds.
    pub fn check_even(&self) -> Result<(), Error> {
        self.rows().find(|&row| self.is_uneven(row)).map_or(Ok(()), |row| Err(self.uneven(row)))
    }
}
