//! Reading graphs and answers: bytes are unpacked, decoded, recognised, and given to one file a
//! format.

use std::io::Read;
use std::path::Path;

use super::context::Context;
use super::own_costs::OwnCosts;

use super::formats::{
    detect, dimacs, gml, graph6, graphml, hitting_set, matrix_market, metis, or_library, pace,
    pajek, table,
};
use super::kind::{Column, Format, Reading};
use super::stream::scanner::Scanner;
use super::stream::unpack;
use crate::base::error::{Error, ErrorKind};
use crate::model::graph::Graph;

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
pub struct Reader<'a>(Context<'a>);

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

    /// Says whether the first row of an edge list names its columns, instead of detecting it.
    #[must_use]
    pub fn header_row(mut self, present: bool) -> Self {
        self.0.header_row = Some(present);
        self
    }

    /// Reads the input as an edge list with its ends in these columns, whatever the others hold.
    #[must_use]
    pub fn columns(mut self, first: Column, second: Column) -> Self {
        self.0.columns = Some([first, second]);
        self
    }

    /// Names the vertices of GML and GraphML by this attribute of the nodes.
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
    /// the attribute `cost` or else `weight` of GML and GraphML.
    #[must_use]
    pub fn own_costs(mut self) -> Self {
        self.0.own_costs.get_or_insert_with(|| OwnCosts::new(None));
        self
    }

    /// Takes the costs of the vertices of GML and GraphML from this attribute.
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

    /// Receives each warning once, as a line of text.
    #[must_use]
    pub fn on_warning(mut self, callback: impl FnMut(&str) + 'a) -> Self {
        self.0.on_warning = Box::new(callback);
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
    pub fn read(mut self, source: impl Read) -> Result<Graph, Error> {
        let name = self.0.file_name.clone();
        unpack::with_text(Box::new(source), &name, &mut |text, name| {
            self.0.file_name = name.into();
            read_text(Scanner::new(text), &mut self.0)
        })
    }
}

fn read_text(mut scanner: Scanner, context: &mut Context) -> Result<Graph, Error> {
    let format = match context.format {
        Some(format) => format,
        None => detect::format(&mut scanner, context)?,
    };
    let misfit = |option: &str, kind: &str| {
        let cause = format!("{option} is for {kind}, but the format here is '{}'", format.name());
        Err(Error::new(ErrorKind::Malformed, cause))
    };
    if context.columns.is_some() && !matches!(format, Format::EdgeList | Format::SetElement) {
        return misfit("'--columns'", "edge lists");
    }
    let has_attributes = matches!(format, Format::Gml | Format::GraphMl);
    if context.name_attribute.is_some() && !has_attributes {
        return misfit("'--names'", "GML and GraphML");
    }
    if context.is_directed && format.is_set_cover() {
        return misfit("'--directed'", "graphs");
    }
    match &context.own_costs {
        Some(_) if has_attributes => {}
        Some(OwnCosts { attribute: Some(_), .. }) => {
            return misfit("'--cost-attribute'", "GML and GraphML");
        }
        Some(_)
            if !matches!(format, Format::Dimacs | Format::Metis | Format::Scp | Format::Rail) =>
        {
            return misfit("'--own-costs'", "DIMACS, METIS, GML and GraphML");
        }
        _ => {}
    }
    // A table tells how it is read once it knows its shape.
    if format != Format::EdgeList {
        (context.on_reading)(&Reading::of(format));
    }
    let read = match format {
        Format::Pace => pace::read,
        Format::HittingSet => hitting_set::read,
        Format::Dimacs => dimacs::read,
        Format::EdgeList => table::read,
        Format::Sif => table::read_sif,
        Format::AdjacencyList => table::read_adjacency_list,
        Format::AdjacencyMatrix => table::read_matrix,
        Format::Metis => metis::read,
        Format::MatrixMarket => matrix_market::read,
        Format::Pajek => pajek::read,
        Format::Graph6 => graph6::read,
        Format::Gml => gml::read,
        Format::Scp => |scanner: &mut Scanner, context: &mut Context| {
            or_library::read(scanner, Format::Scp, context)
        },
        Format::Rail => |scanner: &mut Scanner, context: &mut Context| {
            or_library::read(scanner, Format::Rail, context)
        },
        Format::SetElement => table::read_set_elements,
        Format::Incidence if scanner.look_ahead(matrix_market::has_banner)? => {
            matrix_market::read_incidence
        }
        Format::Incidence => table::read_incidence,
        Format::GraphMl => return graphml::read(scanner, context),
    };
    read(&mut scanner, context).map_err(|error| error.at(scanner.line()))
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
