//! Reading graphs and answers: bytes are unpacked, decoded, recognised, and given to one file a
//! format.

mod answer;
mod context;
mod detect;
mod dimacs;
mod edge_list;
mod gml;
mod graphml;
mod header;
mod hitting_set;
mod kind;
mod konect;
mod matrix_market;
mod metis;
mod nodes;
mod pace;

use std::io::Read;
use std::path::Path;

pub use answer::{Answer, read_answer, write_answer};
use context::Context;
pub use kind::Format;

use crate::error::Error;
use crate::graph::Graph;
use crate::input::scanner::Scanner;
use crate::input::unpack;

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
        let mut scanner = Scanner::new(unpack::text(Box::new(source), &mut self.0.file_name)?);
        let format = match self.0.format {
            Some(format) => format,
            None => detect::format(&mut scanner, &self.0.file_name)?,
        };
        let read = match format {
            Format::Pace => pace::read,
            Format::HittingSet => hitting_set::read,
            Format::Dimacs => dimacs::read,
            Format::EdgeList => edge_list::read,
            Format::Metis => metis::read,
            Format::MatrixMarket => matrix_market::read,
            Format::Gml => gml::read,
            Format::GraphMl => return graphml::read(scanner.into_rest(), &mut self.0),
        };
        read(&mut scanner, &mut self.0).map_err(|error| error.at(scanner.line()))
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
