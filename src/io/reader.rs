//! The way in: bytes are unpacked, decoded, recognised, and given to the reader of their format.

use std::io::Read;
use std::path::Path;

use super::context::{Context, Unreachable, misfit};
use super::own_costs::OwnCosts;
use super::roles::Roles;
use crate::base::diagnostic::Diagnostic;
use crate::base::setting::Setting;
use crate::model::cost::Quantity;

use super::formats::{
    adjacency, detect, dimacs, gml, graph6, graphml, hitting_set, matrix, matrix_market, metis,
    or_library, pace, pajek, places, set_element, set_lists,
};
use super::kind::{Column, Format, Reading};
use super::own_costs;
use super::stream::scanner::Scanner;
use super::stream::unpack;
use super::table::amounts::Amounts;
use super::table::fields::Separator;
use super::values::Values;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::words::shown;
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
pub struct Reader<'a>(pub(super) Context<'a>);

impl<'a> Reader<'a> {
    /// A reader that detects the format and ignores warnings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the input as `format`, also where it could be something else.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.0.format = Some(format);
        self
    }

    /// The name of the file. Its extension decides where the content leaves the format open.
    #[must_use]
    pub fn file_name(mut self, name: impl AsRef<Path>) -> Self {
        self.0.file_name = name.as_ref().to_string_lossy().into_owned();
        self
    }

    /// Says whether the first row of a table names its columns, instead of detecting it.
    #[must_use]
    pub fn header_row(mut self, present: bool) -> Self {
        self.0.table.header_row = Some(present);
        self
    }

    /// Reads the input as an edge list with its ends in these columns, whatever the others hold.
    /// In a set-element table they are those of the set and the element.
    #[must_use]
    pub fn columns(mut self, first: Column, second: Column) -> Self {
        self.0.table.columns = Some([first, second]);
        self
    }

    /// Says whether each row of a matrix starts with its name, instead of detecting it.
    #[must_use]
    pub fn row_names(mut self, present: bool) -> Self {
        self.0.table.has_row_names = Some(present);
        self
    }

    /// Leaves these columns out of a matrix or a table of sets.
    #[must_use]
    pub fn skip_columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.0.table.skipped_columns.extend(columns);
        self
    }

    /// Reads these columns as data, even if they look like sums, attributes or lists.
    #[must_use]
    pub fn keep_columns(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.0.table.kept_columns.extend(columns);
        self
    }

    /// Leaves these rows out of a table, each given by its line or by a name in it.
    #[must_use]
    pub fn skip_rows(mut self, rows: impl IntoIterator<Item = Column>) -> Self {
        self.0.table.rows.skipped.extend(rows);
        self
    }

    /// Reads these rows as data, even if they look like sums or attributes.
    #[must_use]
    pub fn keep_rows(mut self, rows: impl IntoIterator<Item = Column>) -> Self {
        self.0.table.rows.kept.extend(rows);
        self
    }

    /// Says whether the lines of a table that start with `#` or `%` are comments. With a blank after the
    /// mark they always are.
    #[must_use]
    pub fn comments(mut self, present: bool) -> Self {
        self.0.table.rows.has_comments = Some(present);
        self
    }

    /// Exchanges sets and elements, in any layout of a set cover.
    #[must_use]
    pub fn transpose(mut self) -> Self {
        self.0.is_transposed = true;
        self
    }

    /// Reads the cell of elements as a list with this separator, or as Python prints one.
    #[must_use]
    pub fn split(mut self, separator: &str) -> Self {
        self.0.table.split = (!separator.is_empty()).then(|| separator.into());
        self
    }

    /// A set covers what is at most `radius` away: among places, along edges with lengths, or by the
    /// entries of a matrix or a set-element table.
    #[must_use]
    pub fn radius(mut self, radius: Radius) -> Self {
        self.0.threshold = Some(Threshold::Radius(radius));
        self
    }

    /// Keeps only the edges or entries with a score of at least this. It takes the place of a radius.
    #[must_use]
    pub fn at_least(mut self, score: f64) -> Self {
        self.0.threshold = Some(Threshold::AtLeast(score));
        self
    }

    /// The candidates for a table of places, which also have the costs.
    #[must_use]
    pub fn sites(mut self, sites: Places) -> Self {
        self.0.sites = Some(sites);
        self
    }

    /// An element that no set holds is a warning instead of an error. It stays in the graph, and need not be
    /// covered unless it is named as a target.
    #[must_use]
    pub fn skip_unreachable(mut self) -> Self {
        self.0.unreachable = Unreachable::Warn;
        self
    }

    /// The same without a warning, for a graph whose question is not known yet.
    #[cfg(feature = "python")]
    pub(crate) fn caller_checks_reach(mut self) -> Self {
        self.0.unreachable = Unreachable::Keep;
        self
    }

    /// Takes what the elements are worth from this column or attribute.
    #[must_use]
    pub fn weight_attribute(mut self, title: impl Into<String>) -> Self {
        self.0.weights = Some((title.into(), Amounts::default()));
        self
    }

    /// Names the column or attribute with the distances or scores. Without a threshold, it is the column of
    /// a set-element table that says whether a row's pair counts.
    #[must_use]
    pub fn value(mut self, column: Column) -> Self {
        self.0.table.value = Some(column);
        self
    }

    /// Names the columns that [`read_costs`](Self::read_costs) uses.
    #[must_use]
    pub fn cost_columns(mut self, name: Column, cost: Column) -> Self {
        self.0.table.cost_columns = Some([name, cost]);
        self
    }

    /// Names the column that [`add_vertices`](Self::add_vertices) uses.
    #[must_use]
    pub fn vertex_column(mut self, column: Column) -> Self {
        self.0.table.vertex_column = Some(column);
        self
    }

    /// Says that a comma marks the decimals of costs if `mark` is one, and else that a point does. The
    /// other of the two then marks thousands.
    #[must_use]
    pub fn decimal_mark(mut self, mark: char) -> Self {
        self.0.table.decimal_mark = Some(if mark == ',' { b',' } else { b'.' });
        self
    }

    /// Chooses the sheet, if the input is a workbook.
    #[must_use]
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.0.sheet = Some(name.into());
        self
    }

    /// Names the vertices of GML and GraphML by this attribute of the nodes, or places by this column.
    #[must_use]
    pub fn names(mut self, attribute: impl Into<String>) -> Self {
        self.0.name_attribute = Some(attribute.into());
        self
    }

    /// Keeps the directions of edges. Those that the file declares undirected point both ways.
    #[must_use]
    pub fn directed(mut self) -> Self {
        self.0.is_directed = true;
        self
    }

    /// Takes the weights of the vertices as their costs: DIMACS `n` and `v` lines, those of METIS, or
    /// the attribute `cost` or else `weight` of GML, GraphML and tables of sets.
    #[must_use]
    pub fn own_costs(mut self) -> Self {
        self.0.own_costs.get_or_insert_with(|| OwnCosts::new(None));
        self
    }

    /// Takes the costs from this attribute of GML or GraphML, or this title in a table of sets.
    #[must_use]
    pub fn cost_attribute(mut self, attribute: impl Into<String>) -> Self {
        self.0.own_costs = Some(OwnCosts::new(Some(attribute.into())));
        self
    }

    /// Leaves out the costs of an OR-Library file, which are otherwise read.
    #[must_use]
    pub fn unit_costs(mut self) -> Self {
        self.0.has_unit_costs = true;
        self
    }

    /// Receives the format, and the columns of a table, as soon as they are settled.
    #[must_use]
    pub fn on_reading(mut self, callback: impl FnMut(&Reading) + 'a) -> Self {
        self.0.on_reading = Box::new(callback);
        self
    }

    /// Receives the role of each row and column, once a table has been read.
    #[must_use]
    pub fn on_roles(mut self, callback: impl FnMut(&Roles) + 'a) -> Self {
        self.0.on_roles = Box::new(callback);
        self
    }

    /// Receives each warning once, as a line of text.
    #[must_use]
    pub fn on_warning(self, mut callback: impl FnMut(&str) + 'a) -> Self {
        self.on_diagnostic(move |diagnostic| callback(&diagnostic.to_string()))
    }

    /// The same as a value. It takes the place of [`on_warning`](Self::on_warning).
    #[must_use]
    pub fn on_diagnostic(mut self, mut callback: impl FnMut(&Diagnostic) + 'a) -> Self {
        self.0.on_warning = Box::new(move |diagnostic| callback(&diagnostic));
        self
    }

    /// Receives N as soon as a header shows that the vertices are named 1 to N.
    #[must_use]
    pub fn on_header(mut self, callback: impl FnMut(usize) + 'a) -> Self {
        self.0.on_header = Box::new(callback);
        self
    }

    /// Reads `source` to its end. It needs no buffering.
    ///
    /// # Errors
    /// If `source` fails, is malformed or ambiguous, passes a limit or does not fit in memory.
    pub fn read(self, source: impl Read) -> Result<Graph, Error> {
        self.scan(source, |scanner, context| {
            let table = &context.table;
            context.values = context
                .threshold
                .map(|threshold| Values::new(threshold, table.value.clone(), table.decimal_mark));
            let mut graph = read_text(scanner, context)?;
            complete(&mut graph, context).map(|()| graph)
        })
    }

    /// Reads a table of places, such as the [`sites`](Self::sites). Where it has both kinds of coordinates,
    /// the [`radius`](Self::radius) decides.
    ///
    /// # Errors
    /// As [`read`](Self::read). The kind is [`ErrorKind::Unsupported`] if no titles name coordinates.
    pub fn read_places(self, source: impl Read) -> Result<Places, Error> {
        self.scan(source, |mut scanner, context| {
            places::read(&mut scanner, context).map_err(|error| error.at(scanner.line()))
        })
    }

    /// Gives `read` the text in `source`, and accounts for the table that it has read.
    pub(super) fn scan<T>(
        mut self,
        source: impl Read,
        mut read: impl FnMut(Scanner, &mut Context) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (name, sheet, context) = (self.0.file_name.clone(), self.0.sheet.clone(), &mut self.0);
        let result = unpack::with_text(Box::new(source), &name, sheet.as_deref(), &mut |text| {
            (context.file_name, context.is_workbook) = (text.name.into(), text.sheet.is_some());
            context.roles.sheet = text.sheet;
            read(Scanner::new(text.source), context)
        })?;
        context.close_table();
        Ok(result)
    }
}

/// What is the same for all formats.
fn complete(graph: &mut Graph, context: &mut Context) -> Result<(), Error> {
    if let (Some(threshold), None) = (context.threshold, &graph.distances) {
        let (setting, what) = (threshold.setting(), threshold.noun());
        return Err(Error::new(
            ErrorKind::Unsupported,
            message!("{} needs a {} for each pair, and this format has none", setting, what),
        ));
    }
    if let Some((title, amounts)) = context.weights.take() {
        let name = |element| format!("element {}", shown(&graph.element_name(element)));
        let list = amounts.into_list(
            Quantity::Weight,
            Separator::Blanks,
            context.table.decimal_mark,
            name,
        )?;
        if list.listed() == 0 && graph.element_count() > 0 {
            return Err(Error::new(
                ErrorKind::Malformed,
                format!("no element has the attribute {}", shown(title.as_bytes())),
            ));
        }
        own_costs::weigh(graph, list, &mut context.on_warning)?;
    }
    if context.unreachable == Unreachable::Refuse {
        return graph.check_reach();
    }
    if context.unreachable == Unreachable::Warn
        && let unreachable @ [first, ..] = &graph.unreachable()[..]
    {
        let (count, all, name) =
            (unreachable.len(), graph.element_count(), shown(&graph.element_name(*first)));
        context.warn(Diagnostic::ignored(format!(
            "no set reaches {count} of {all} elements, such as {name}"
        )));
    }
    Ok(())
}

fn read_text(mut scanner: Scanner, context: &mut Context) -> Result<Graph, Error> {
    let format = match context.format {
        Some(format) => format,
        None => detect::format(&mut scanner, context)?,
    };
    let here = format!("'{}'", format.name());
    if context.table.columns.is_some()
        && !matches!(format, Format::EdgeList | Format::SetElement | Format::Places)
    {
        return Err(misfit(Setting::Columns, "edge lists, set-element tables and places", &here));
    }
    if context.is_workbook && !format.is_table() {
        return Err(Error::new(
            ErrorKind::Malformed,
            format!("a workbook holds tables, but the format here is {here}"),
        ));
    }
    let is_sparse = format == Format::Incidence && scanner.look_ahead(matrix_market::has_banner)?;
    // What has no format of its own is checked once its shape is known.
    if format != Format::EdgeList {
        context.check_settings(if is_sparse { Format::HittingSet } else { format }, &here)?;
    }
    if !matches!(format, Format::EdgeList | Format::SetElement) {
        (context.on_reading)(&Reading::of(format));
    }
    let lines = &mut scanner;
    let graph = match format {
        Format::Pace => pace::read(lines, context),
        Format::HittingSet => hitting_set::read(lines, context),
        Format::Dimacs => dimacs::read(lines, context),
        Format::EdgeList => detect::table::read(lines, context),
        Format::Sif => adjacency::read_relations(lines, context),
        Format::AdjacencyList => adjacency::read_lists(lines, context),
        Format::AdjacencyMatrix => matrix::read_adjacency(lines, context),
        Format::Metis => metis::read(lines, context),
        Format::MatrixMarket => matrix_market::read(lines, context),
        Format::Pajek => pajek::read(lines, context),
        Format::Graph6 => graph6::read(lines, context),
        Format::Gml => gml::read(lines, context),
        Format::Scp | Format::Rail => or_library::read(lines, format, context),
        Format::SetElement => set_element::read(lines, context),
        Format::Incidence if is_sparse => matrix_market::read_incidence(lines, context),
        Format::Incidence => matrix::read_incidence(lines, context),
        Format::Sets | Format::Gmt | Format::Hyperedges => set_lists::read(lines, format, context),
        Format::Places => places::read_graph(lines, context),
        Format::GraphMl => return graphml::read(scanner, context),
    };
    // What is wrong with a threshold is wrong with no line.
    let has_no_line = |error: &Error| {
        context.threshold.is_some()
            && (context.values.is_none()
                || matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::TooLarge))
    };
    graph.map_err(|error| if has_no_line(&error) { error } else { error.at(scanner.line()) })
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
