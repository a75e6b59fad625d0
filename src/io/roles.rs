//! The role of each row and column of a table: the account of what was read, and what was not.

use std::ops::RangeInclusive;

use crate::model::cost::Quantity;

/// Beyond so many runs of rows, those that follow are only counted.
const MOST_RUNS: usize = 1000;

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
    /// How many sets the elements need.
    Demand,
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
    pub(crate) fn of(quantity: Quantity) -> Self {
        match quantity {
            Quantity::Cost => Self::Cost,
            Quantity::Weight => Self::Weight,
            Quantity::Demand => Self::Demand,
        }
    }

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
            Self::Demand => "demand",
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
    /// The indices of the two columns that go together: the ends, the set and the element, or longitude and latitude.
    pub pair: Option<[usize; 2]>,
    /// Whether its rows are places.
    pub(crate) has_places: bool,
    /// In a matrix, whether the rows are the sets.
    pub(crate) are_rows_sets: bool,
    pub(crate) unused_costs: Option<UnusedCosts>,
}

/// A column of costs that is not used. Its amounts are rounded down.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct UnusedCosts {
    pub title: String,
    /// It is 0 unless all rows were seen.
    pub least: u64,
    pub mean: u64,
}

impl Roles {
    pub(crate) fn rename(&mut self, old: RowRole, new: RowRole) {
        for (_, role) in self.rows.iter_mut().filter(|(_, role)| *role == old) {
            *role = new;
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
        let is_full = self.rows.len() >= MOST_RUNS;
        match self.rows.last_mut() {
            Some((run, last)) if *last == role && run.end() + 1 == line => {
                *run = *run.start()..=line
            }
            _ if is_full => self.more_rows += 1,
            _ => self.rows.push((line..=line, role)),
        }
    }
}
