//! The settings for reading one input, and the short way from a stream to a graph.

use std::io::Read;
use std::path::Path;

use super::builder::ProblemBuilder;
use super::coordinates::{self, Clue};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::io::context::{Context, Event, Findings};
use crate::io::formats::places;
use crate::io::kind::{Column, Coordinates, Format, Reading};
use crate::io::parse::{self, Stream};
use crate::io::parsed::Located;
use crate::io::roles::Roles;
use crate::io::settings::{CostChoice, Expected, Settings};
use crate::io::table::Data;
use crate::model::cost::Cost;
use crate::model::graph::Graph;
use crate::model::places::Places;
use crate::model::radius::{Radius, Threshold};

/// Reads one graph from a stream.
///
/// ```
/// let csv = "from,to\nAda,Bo\nBo,Cy\n";
/// let graph = domset::Reader::new().on_warning(|text| eprintln!("{text}")).read(csv.as_bytes())?;
/// let solution = domset::solve(&graph, &domset::Options::default());
/// assert_eq!(*graph.name(solution.vertices[0]), *b"Bo");
/// # Ok::<(), domset::Error>(())
/// ```
#[derive(Default)]
pub struct Reader<'a> {
    pub(crate) settings: Settings,
    /// These three are for the [`ProblemBuilder`].
    pub(super) threshold: Option<Threshold>,
    pub(super) sites: Option<Places>,
    pub(super) skips_unreachable: bool,
    pub(super) callbacks: Callbacks<'a>,
    /// Those of the input that was read last.
    pub(super) findings: Findings,
}

pub(super) struct Callbacks<'a> {
    on_reading: Box<dyn FnMut(&Reading) + 'a>,
    on_header: Box<dyn FnMut(usize) + 'a>,
    on_roles: Box<dyn FnMut(&Roles) + 'a>,
    pub on_diagnostic: Box<dyn FnMut(&Diagnostic) + 'a>,
}

impl Default for Callbacks<'_> {
    fn default() -> Self {
        Self {
            on_reading: Box::new(|_| {}),
            on_header: Box::new(|_| {}),
            on_roles: Box::new(|_| {}),
            on_diagnostic: Box::new(|_| {}),
        }
    }
}

impl<'a> Reader<'a> {
    /// A reader that detects the format and ignores warnings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the input as `format`, also where it could be something else.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.settings.format = Some(format);
        self
    }

    /// The name of the file. Its extension decides where the content leaves the format open.
    #[must_use]
    pub fn file_name(mut self, name: impl AsRef<Path>) -> Self {
        self.settings.file_name = name.as_ref().to_string_lossy().into_owned();
        self
    }

    /// Says whether the first row of a table names its columns, instead of detecting it.
    #[must_use]
    pub fn header_row(mut self, present: bool) -> Self {
        self.settings.table.header_row = Some(present);
        self
    }

    /// Reads the input as an edge list with its ends in these columns, whatever the others hold.
    /// In a set-element table they are those of the set and the element.
    #[must_use]
    pub fn columns(mut self, first: Column, second: Column) -> Self {
        self.settings.table.columns = Some([first, second]);
        self
    }

    /// In a set-element table, the element is its own [column](Self::columns) and these together, such as a file and
    /// a line in it. Its name has a colon between the parts.
    #[must_use]
    pub fn element_columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.further_columns.extend(columns);
        self
    }

    /// Says whether each row of a matrix starts with its name, instead of detecting it.
    #[must_use]
    pub fn row_names(mut self, present: bool) -> Self {
        self.settings.table.has_row_names = Some(present);
        self
    }

    /// Leaves these columns out of a matrix or a table of sets.
    #[must_use]
    pub fn skip_columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.skipped_columns.extend(columns);
        self
    }

    /// Reads these columns as data, even if they look like sums, attributes or lists.
    #[must_use]
    pub fn keep_columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.kept_columns.extend(columns);
        self
    }

    /// Leaves these rows out of a table, each given by its line or by a name in it.
    #[must_use]
    pub fn skip_rows(mut self, rows: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.skipped_rows.extend(rows);
        self
    }

    /// Reads these rows as data, even if they look like sums or attributes.
    #[must_use]
    pub fn keep_rows(mut self, rows: impl IntoIterator<Item = Column>) -> Self {
        self.settings.table.kept_rows.extend(rows);
        self
    }

    /// Says whether the lines of a table that start with `#` or `%` are comments. With a blank after the
    /// mark they always are.
    #[must_use]
    pub fn comments(mut self, present: bool) -> Self {
        self.settings.table.has_comments = Some(present);
        self
    }

    /// Exchanges sets and elements, in any layout of a set cover.
    #[must_use]
    pub fn transpose(mut self) -> Self {
        self.settings.is_transposed = true;
        self
    }

    /// Reads the cell of elements as a list with this separator, or as Python prints one.
    #[must_use]
    pub fn split(mut self, separator: &str) -> Self {
        self.settings.table.split = (!separator.is_empty()).then(|| separator.into());
        self
    }

    /// A set covers what is at most `radius` away: among places, along edges with lengths, or by the
    /// entries of a matrix or a set-element table.
    #[must_use]
    pub fn radius(self, radius: Radius) -> Self {
        self.with_threshold(Threshold::Radius(radius))
    }

    /// Keeps only the edges or entries with a score of at least this. It takes the place of a radius.
    #[must_use]
    pub fn at_least(self, score: f64) -> Self {
        self.with_threshold(Threshold::AtLeast(score))
    }

    /// The candidates for a table of places, which also have the costs.
    #[must_use]
    pub fn sites(mut self, sites: Places) -> Self {
        self.sites = Some(sites);
        self
    }

    /// An element that no set holds is a warning instead of an error. It stays in the graph, and need not be
    /// covered unless it is named as a target. A place without a position is left out, with a warning.
    #[must_use]
    pub fn skip_unreachable(mut self) -> Self {
        self.skips_unreachable = true;
        self.settings.skips_unplaced = true;
        self
    }

    /// Takes what the elements are worth from this column or attribute.
    #[must_use]
    pub fn weight_attribute(mut self, title: impl Into<String>) -> Self {
        self.settings.weight_attribute = Some(title.into());
        self
    }

    /// What a vertex or set costs if it is not given a cost. Without this, that is an error.
    #[must_use]
    pub fn default_cost(mut self, cost: Cost) -> Self {
        self.settings.defaults.cost = Some(cost);
        self
    }

    /// The same for what an element is worth.
    #[must_use]
    pub fn default_weight(mut self, weight: Cost) -> Self {
        self.settings.defaults.weight = Some(weight);
        self
    }

    /// Names the column or attribute with the distances or scores. Without a threshold, it is the column of
    /// a set-element table that says whether a row's pair counts.
    #[must_use]
    pub fn value(mut self, column: Column) -> Self {
        self.settings.table.value = Some(column);
        self
    }

    /// Names the columns that [`read_costs`](Self::read_costs) uses.
    #[must_use]
    pub fn cost_columns(mut self, name: Column, cost: Column) -> Self {
        self.settings.table.cost_columns = Some([name, cost]);
        self
    }

    /// Names the column that [`add_vertices`](Self::add_vertices) uses.
    #[must_use]
    pub fn vertex_column(mut self, column: Column) -> Self {
        self.settings.table.vertex_column = Some(column);
        self
    }

    /// Says that a comma marks the decimals of costs if `mark` is one, and else that a point does. The
    /// other of the two then marks thousands.
    #[must_use]
    pub fn decimal_mark(mut self, mark: char) -> Self {
        self.settings.table.decimal_mark = Some(if mark == ',' { b',' } else { b'.' });
        self
    }

    /// Chooses the sheet, if the input is a workbook.
    #[must_use]
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.settings.sheet = Some(name.into());
        self
    }

    /// Names the vertices of GML and GraphML by this attribute of the nodes, or places by this column.
    #[must_use]
    pub fn names(mut self, attribute: impl Into<String>) -> Self {
        self.settings.name_attribute = Some(attribute.into());
        self
    }

    /// Keeps the directions of edges. Those that the file declares undirected point both ways.
    #[must_use]
    pub fn directed(mut self) -> Self {
        self.settings.is_directed = Some(true);
        self
    }

    /// Lets each edge count both ways, also where the input gives it a direction.
    #[must_use]
    pub fn undirected(mut self) -> Self {
        self.settings.is_directed = Some(false);
        self
    }

    /// Says whether columns such as `x` and `y` hold degrees.
    #[must_use]
    pub fn coordinates(mut self, coordinates: Coordinates) -> Self {
        self.settings.coordinates = Some(coordinates);
        self
    }

    /// Says that each zero in a matrix is a distance, also off its diagonal.
    #[must_use]
    pub fn keep_zeros(mut self) -> Self {
        self.settings.keeps_zeros = true;
        self
    }

    /// Takes the weights of the vertices as their costs: DIMACS `n` and `v` lines, those of METIS, or
    /// the attribute `cost` or else `weight` of GML, GraphML and tables of sets.
    #[must_use]
    pub fn own_costs(mut self) -> Self {
        self.settings.own_costs.get_or_insert_default();
        self
    }

    /// Takes the costs from this attribute of GML or GraphML, or this title in a table of sets.
    #[must_use]
    pub fn cost_attribute(mut self, attribute: impl Into<String>) -> Self {
        self.settings.own_costs = Some(CostChoice { attribute: Some(attribute.into()) });
        self
    }

    /// Leaves out the costs of an OR-Library file, which are otherwise read, and those in a column beside a budget.
    #[must_use]
    pub fn unit_costs(mut self) -> Self {
        self.settings.has_unit_costs = true;
        self
    }

    /// Receives the format, and the columns of a table, as soon as they are settled.
    #[must_use]
    pub fn on_reading(mut self, callback: impl FnMut(&Reading) + 'a) -> Self {
        self.callbacks.on_reading = Box::new(callback);
        self
    }

    /// Receives the role of each row and column, once a table has been read.
    #[must_use]
    pub fn on_roles(mut self, callback: impl FnMut(&Roles) + 'a) -> Self {
        self.callbacks.on_roles = Box::new(callback);
        self
    }

    /// Receives each warning once, as a line of text.
    #[must_use]
    pub fn on_warning(self, mut callback: impl FnMut(&str) + 'a) -> Self {
        self.on_diagnostic(move |diagnostic| callback(&diagnostic.to_string()))
    }

    /// The same as a value. It takes the place of [`on_warning`](Self::on_warning).
    #[must_use]
    pub fn on_diagnostic(mut self, callback: impl FnMut(&Diagnostic) + 'a) -> Self {
        self.callbacks.on_diagnostic = Box::new(callback);
        self
    }

    /// Receives N as soon as a header shows that the vertices are named 1 to N.
    #[must_use]
    pub fn on_header(mut self, callback: impl FnMut(usize) + 'a) -> Self {
        self.callbacks.on_header = Box::new(callback);
        self
    }

    /// Reads `source` to its end. It needs no buffering. A [`ProblemBuilder`] takes further inputs too.
    ///
    /// # Errors
    /// If `source` fails, is malformed or ambiguous, passes a limit or does not fit in memory.
    pub fn read(self, source: impl Read) -> Result<Graph, Error> {
        ProblemBuilder::from_file(self, source).build().map(|problem| problem.graph)
    }

    /// Reads a table of places, such as the [`sites`](Self::sites). The [`radius`](Self::radius) helps to
    /// tell whether x and y are degrees.
    ///
    /// # Errors
    /// As [`read`](Self::read). The kind is [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported) if no
    /// titles name coordinates.
    pub fn read_places(mut self, source: impl Read) -> Result<Places, Error> {
        let located = self.places(Stream::of(source))?;
        let located = located.ok_or_else(|| {
            Error::unsupported("no columns have titles like lat and lon, or x and y")
        })?;
        coordinates::settle(located, self.clue(), &self.settings).map(|(places, _)| places)
    }

    pub(super) fn places(&mut self, stream: Stream) -> Result<Option<Located>, Error> {
        self.scan(stream, places::read)
    }

    /// What its threshold says about x and y.
    pub(super) fn clue(&self) -> Clue {
        match self.threshold {
            Some(Threshold::Radius(radius)) => Clue::Radius(radius),
            _ => Clue::None,
        }
    }

    pub(super) fn with_threshold(mut self, threshold: Threshold) -> Self {
        self.settings.measure = Some(threshold.measure());
        // Only places have distances in a known unit.
        if threshold.has_unit() {
            self.settings.expected = Expected::Places;
        }
        self.settings.are_values_optional = threshold.is_open();
        self.threshold = Some(threshold);
        self
    }

    /// Asks for the distances of the input, if it has any, unless there is a threshold.
    pub(super) fn leave_radius_open(&mut self) {
        let threshold = self.threshold.unwrap_or(Threshold::Radius(Radius::OPEN));
        *self = std::mem::take(self).with_threshold(threshold);
    }

    /// Gives `read` the data in `stream`, and tells the callbacks what it has found.
    pub(super) fn scan<T>(
        &mut self,
        stream: Stream,
        read: impl for<'b> FnMut(Data<'b>, &mut Context<'b>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Self { settings, callbacks, findings, .. } = self;
        let mut on_event = |event: Event| match event {
            Event::Reading(reading) => (callbacks.on_reading)(reading),
            Event::Header(count) => (callbacks.on_header)(count),
        };
        *findings = Findings::default();
        let outcome = parse::scan(stream, settings, findings, &mut on_event, read);
        findings.diagnostics.iter().for_each(&mut callbacks.on_diagnostic);
        if outcome.is_ok() && !findings.roles.columns.is_empty() {
            (callbacks.on_roles)(&findings.roles);
        }
        outcome
    }
}

impl Graph {
    /// Reads a graph with the defaults of [`Reader`], ignoring warnings.
    ///
    /// # Errors
    /// As [`Reader::read`].
    pub fn read(source: impl Read) -> Result<Self, Error> {
        Reader::new().read(source)
    }
}
