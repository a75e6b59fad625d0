//! The settings for reading one input.

use std::path::Path;

use crate::io::kind::{Column, Coordinates, Format};
use crate::io::settings::{CostChoice, Settings};
use crate::model::cost::Cost;

/// How one input of a [`ProblemBuilder`](crate::ProblemBuilder) is read.
///
/// ```
/// use domset::{Options, ProblemBuilder, Reader};
///
/// let csv = "who,whom\nAda,Bo\nBo,Cy\n";
/// let problem = ProblemBuilder::from_file(Reader::new().header_row(true), csv.as_bytes()).build()?;
/// let solution = domset::solve(problem.graph(), &Options::default());
/// assert_eq!(*problem.graph().name(solution.vertices[0]), *b"Bo");
/// # Ok::<(), domset::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Reader {
    pub(crate) settings: Settings,
}

impl Reader {
    /// A reader that leaves everything to the input.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the input as `format`, also where it could be something else.
    pub fn format(mut self, format: Format) -> Self {
        self.settings.format = Some(format);
        self
    }

    /// The name of the file. Its extension decides where the content leaves the format open.
    pub fn file_name(mut self, name: impl AsRef<Path>) -> Self {
        self.settings.file_name = name.as_ref().to_string_lossy().into_owned();
        self
    }

    /// Says whether the first row of a table names its columns.
    pub fn header_row(mut self, present: bool) -> Self {
        self.settings.table.header_row = Some(present);
        self
    }

    /// Reads the input as an edge list with its ends in these columns, whatever the others hold.
    /// In a set-element table they are those of the set and the element.
    pub fn columns(mut self, first: Column, second: Column) -> Self {
        self.settings.table.columns = Some([first, second]);
        self
    }

    /// In a set-element table, the element is its own [column](Self::columns) and these together, such as a file and
    /// a line in it. Its name has a colon between the parts.
    pub fn element_columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.further_columns.extend(columns);
        self
    }

    /// Says whether each row of a matrix starts with its name.
    pub fn row_names(mut self, present: bool) -> Self {
        self.settings.table.has_row_names = Some(present);
        self
    }

    /// Leaves these columns out of a matrix or a table of sets.
    pub fn skip_columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.skipped_columns.extend(columns);
        self
    }

    /// Reads these columns as data, even if they look like sums, attributes or lists.
    pub fn keep_columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.kept_columns.extend(columns);
        self
    }

    /// Leaves these rows out of a table, each given by its line or by a name in it.
    pub fn skip_rows(mut self, rows: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.skipped_rows.extend(rows);
        self
    }

    /// Reads these rows as data, even if they look like sums or attributes.
    pub fn keep_rows(mut self, rows: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.kept_rows.extend(rows);
        self
    }

    /// Says whether the lines of a table that start with `#` or `%` are comments. With a blank after the
    /// mark they always are.
    pub fn comments(mut self, present: bool) -> Self {
        self.settings.table.has_comments = Some(present);
        self
    }

    /// Exchanges sets and elements, in any layout of a set cover.
    pub fn transpose(mut self) -> Self {
        self.settings.is_transposed = true;
        self
    }

    /// Reads the cell of elements as a list with this separator, or as Python prints one.
    pub fn split(mut self, separator: &str) -> Self {
        self.settings.table.split = (!separator.is_empty()).then(|| separator.into());
        self
    }

    /// Takes what the elements are worth from this column or attribute.
    pub fn weight_attribute(mut self, title: impl Into<String>) -> Self {
        self.settings.weight_attribute = Some(title.into());
        self
    }

    /// Takes the [demands](crate::Question::demands) of the elements from this column or attribute.
    pub fn demand_attribute(mut self, title: impl Into<String>) -> Self {
        self.settings.demand_attribute = Some(title.into());
        self
    }

    /// Where demands are read, that of an element which is given none. Without this, that is an error.
    pub fn default_demand(mut self, demand: u32) -> Self {
        self.settings.defaults.demand = Some(u64::from(demand).into());
        self
    }

    /// What a vertex or set costs if it is not given a cost. Without this, that is an error.
    pub fn default_cost(mut self, cost: Cost) -> Self {
        self.settings.defaults.cost = Some(cost);
        self
    }

    /// The same for what an element is worth.
    pub fn default_weight(mut self, weight: Cost) -> Self {
        self.settings.defaults.weight = Some(weight);
        self
    }

    /// Names the column or attribute with the distances or scores. Without a threshold, it is the column of
    /// a set-element table that says whether a row's pair counts.
    pub fn value(mut self, column: Column) -> Self {
        self.settings.table.value = Some(column);
        self
    }

    /// Names the columns of a table of costs.
    pub fn cost_columns(mut self, name: Column, cost: Column) -> Self {
        self.settings.table.cost_columns = Some([name, cost]);
        self
    }

    /// Names the column of a table of further vertices.
    pub fn vertex_column(mut self, column: Column) -> Self {
        self.settings.table.vertex_column = Some(column);
        self
    }

    /// Says that a comma marks the decimals of costs if `mark` is one, and else that a point does. The
    /// other of the two then marks thousands.
    pub fn decimal_mark(mut self, mark: char) -> Self {
        self.settings.table.decimal_mark = Some(if mark == ',' { b',' } else { b'.' });
        self
    }

    /// Chooses the sheet, if the input is a workbook.
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.settings.sheet = Some(name.into());
        self
    }

    /// Names the vertices of GML and GraphML by this attribute of the nodes, or places by this column.
    pub fn names(mut self, attribute: impl Into<String>) -> Self {
        self.settings.name_attribute = Some(attribute.into());
        self
    }

    /// Says whether columns such as `x` and `y` hold degrees.
    pub fn coordinates(mut self, coordinates: Coordinates) -> Self {
        self.settings.coordinates = Some(coordinates);
        self
    }

    /// Says that each zero in a matrix is a distance, also off its diagonal.
    pub fn keep_zeros(mut self) -> Self {
        self.settings.keeps_zeros = true;
        self
    }

    /// Takes the weights of the vertices as their costs: DIMACS `n` and `v` lines, those of METIS, or
    /// the attribute `cost` or else `weight` of GML, GraphML and tables of sets.
    pub fn own_costs(mut self) -> Self {
        self.settings.own_costs.get_or_insert_default();
        self
    }

    /// Takes the costs from this attribute of GML or GraphML, or this title in a table of sets.
    pub fn cost_attribute(mut self, attribute: impl Into<String>) -> Self {
        self.settings.own_costs = Some(CostChoice { attribute: Some(attribute.into()) });
        self
    }

    /// Leaves out the costs of an OR-Library file, which are otherwise read, and those in a column beside a budget.
    pub fn unit_costs(mut self) -> Self {
        self.settings.has_unit_costs = true;
        self
    }
}
