//! The role of each row and column of a table: the account of what was read, and what was not.

use std::ops::RangeInclusive;

use crate::base::words::shown;

/// Beyond so many runs of rows, those that follow are only counted.
const MOST_RUNS: usize = 1000;
/// The rows or columns that a warning names one by one.
const MOST_NAMED: usize = 8;

/// What a column of a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnRole {
    /// One end of each edge.
    Ends,
    /// The names of sets.
    Sets,
    /// The names of elements.
    Elements,
    /// The names of the rows.
    Names,
    /// Entries of a matrix.
    Entries,
    /// Costs.
    Cost,
    /// What the elements are worth.
    Weight,
    /// Latitude, longitude, x or y.
    Coordinate,
    /// The distance or score of an edge or a pair, or what says whether it counts.
    Value,
    /// What the format has room for and the problem does not need: a description or a relation.
    Description,
    /// It numbers the rows.
    Counter,
    /// Sums of the other columns.
    Sums,
    /// Something that the problem does not use.
    Unused,
}

/// Why a row of a table is not data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowRole {
    /// It has the titles of the columns.
    Titles,
    /// It counts what follows.
    Counts,
    /// It has the costs of the columns.
    Cost,
    /// A comment.
    Comment,
    /// A heading or a footnote.
    Caption,
    /// Sums of the other rows.
    Sums,
    /// It has no content.
    Empty,
    /// It has the shape of data, but the problem does not use it.
    Unused,
}

impl ColumnRole {
    /// The word in messages and the report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ends => "ends",
            Self::Sets => "sets",
            Self::Elements => "elements",
            Self::Names => "names",
            Self::Entries => "entries",
            Self::Cost => "cost",
            Self::Weight => "weight",
            Self::Coordinate => "coordinate",
            Self::Value => "value",
            Self::Description => "description",
            Self::Counter => "counter",
            Self::Sums => "sums",
            Self::Unused => "unused",
        }
    }
}

impl RowRole {
    /// The word in messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Titles => "titles",
            Self::Counts => "counts",
            Self::Cost => "cost",
            Self::Comment => "comment",
            Self::Caption => "caption",
            Self::Sums => "sums",
            Self::Empty => "empty",
            Self::Unused => "unused",
        }
    }
}

/// One column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableColumn {
    /// Its number, from 1.
    pub number: usize,
    /// Its title, if it has one.
    pub title: Option<String>,
    /// What it holds.
    pub role: ColumnRole,
}

/// How the rows and columns of a table were used.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Roles {
    /// The sheet, if the table is part of a workbook.
    pub sheet: Option<String>,
    /// The columns, in their order.
    pub columns: Vec<TableColumn>,
    /// The rows that are not data, as runs of lines.
    pub rows: Vec<(RangeInclusive<u64>, RowRole)>,
    /// How many such rows `rows` has no room for.
    pub more_rows: u64,
    /// The indices of the two columns that go together: the ends, latitude and longitude, or x and y.
    pub(crate) pair: Option<[usize; 2]>,
    /// Whether its rows are places.
    pub(crate) has_places: bool,
    /// In a matrix, whether the rows are the sets.
    pub(crate) are_rows_sets: bool,
}

impl Roles {
    /// The row that looked like titles has turned out to be a line of counts.
    pub(crate) fn take_titles_as_counts(&mut self) {
        for (_, role) in self.rows.iter_mut().filter(|(_, role)| *role == RowRole::Titles) {
            *role = RowRole::Counts;
        }
    }

    pub(crate) fn set_columns(
        &mut self,
        titles: &[impl AsRef<[u8]>],
        roles: impl IntoIterator<Item = ColumnRole>,
    ) {
        let column = |(index, role): (usize, ColumnRole)| {
            let title = titles.get(index).map(AsRef::as_ref).filter(|title| !title.is_empty());
            let title = title.map(|title| String::from_utf8_lossy(title).into_owned());
            TableColumn { number: index + 1, title, role }
        };
        self.columns = roles.into_iter().enumerate().map(column).collect();
    }

    pub(crate) fn pass_over(&mut self, line: u64, role: RowRole) {
        // Room stays for the rows that the warning names.
        let is_full = self.rows.len() >= MOST_RUNS * (1 + usize::from(is_left_out(role)));
        match self.rows.last_mut() {
            Some((run, last)) if *last == role && run.end() + 1 == line => {
                *run = *run.start()..=line
            }
            _ if is_full => self.more_rows += 1,
            _ => self.rows.push((line..=line, role)),
        }
    }

    /// Whether it has places, and all its rows are used. Further columns are usual in such a table.
    pub(crate) fn is_whole_map(&self) -> bool {
        (self.has_places || self.columns.iter().any(|column| column.role == ColumnRole::Coordinate))
            && !self.rows.iter().any(|(_, role)| is_left_out(*role))
    }

    /// Names the rows and columns that hold something which the problem does not use.
    pub(crate) fn warning(&self) -> Option<String> {
        let noted =
            |role: &str| if role == "unused" { String::new() } else { format!(" ({role})") };
        let is_unused =
            |column: &&TableColumn| matches!(column.role, ColumnRole::Sums | ColumnRole::Unused);
        let columns = self.columns.iter().filter(is_unused).map(|column| {
            let title = column.title.as_ref().map(|title| format!(" {}", shown(title.as_bytes())));
            let (title, role) = (title.unwrap_or_default(), noted(column.role.name()));
            format!("column {}{title}{role}", column.number)
        });
        let rows =
            self.rows.iter().filter(|(_, role)| is_left_out(*role)).map(|(run, role)| {
                match (run.start(), run.end(), noted(role.name())) {
                    (first, last, role) if first == last => format!("line {first}{role}"),
                    (first, last, role) => format!("lines {first} to {last}{role}"),
                }
            });
        let lists = [listed(columns.collect(), "columns"), listed(rows.collect(), "rows")];
        let all = lists.concat();
        (!all.is_empty()).then(|| format!("ignored: {}", all.join(", ")))
    }
}

fn is_left_out(role: RowRole) -> bool {
    matches!(role, RowRole::Caption | RowRole::Sums | RowRole::Unused)
}

fn listed(mut items: Vec<String>, what: &str) -> Vec<String> {
    if items.len() > MOST_NAMED {
        items.truncate(MOST_NAMED);
        items.push(format!("further {what}"));
    }
    items
}
