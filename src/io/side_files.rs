//! The files beside a graph, which name its vertices: costs, lists and further vertices.

use std::io::Read;

use super::formats::answer::{find, find_with};
use super::formats::{costs, lists};
use super::own_costs;
use super::reader::Reader;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::model::cost::Quantity;
use crate::model::graph::{Graph, Kind};

impl Reader<'_> {
    /// Takes the costs of `graph` from rows of a name and a cost. A vertex that is not listed costs 1,
    /// and a warning counts those. If every vertex is listed, further names are a warning too.
    ///
    /// # Errors
    /// For an unknown name, a cost that is negative or no number, or a sum that would overflow.
    pub fn read_costs(self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        self.scan(source, |mut scanner, context| {
            let list = costs::read(&mut scanner, graph, Quantity::Cost, context)?;
            own_costs::price(graph, list, &mut context.on_warning)
                .map_err(|error| error.at(scanner.line()))
        })
    }

    /// Takes what the elements of `graph` are worth from rows of a name and a weight, in the same way.
    /// [`weight_attribute`](Self::weight_attribute) names their column.
    ///
    /// # Errors
    /// As [`read_costs`](Self::read_costs).
    pub fn read_weights(self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        self.scan(source, |mut scanner, context| {
            let list = costs::read(
                &mut scanner,
                &graph.elements_as_vertices(),
                Quantity::Weight,
                context,
            )?;
            own_costs::weigh(graph, list, &mut context.on_warning)
                .map_err(|error| error.at(scanner.line()))
        })
    }

    /// Reads names of vertices of `graph`, one a line.
    ///
    /// # Errors
    /// For an unknown name, or if the input is unreadable.
    pub fn read_vertices(self, graph: &Graph, source: impl Read) -> Result<Vec<u32>, Error> {
        self.scan(source, |mut scanner, context| {
            lists::read(&mut scanner, "vertex", |name| find(graph, name), context)
        })
    }

    /// Reads names of what is to be dominated, one a line: vertices, or a hypergraph's edges.
    ///
    /// # Errors
    /// As [`read_vertices`](Self::read_vertices).
    pub fn read_targets(self, graph: &Graph, source: impl Read) -> Result<Vec<u32>, Error> {
        let what = if graph.kind == Kind::Hyper { "hyperedge or element" } else { "vertex" };
        let resolve = |name: &[u8]| match graph.kind {
            Kind::Hyper => find_with(name, |name| graph.find_element(name)),
            _ => find(graph, name),
        };
        self.scan(source, |mut scanner, context| {
            let targets = lists::read(&mut scanner, what, resolve, context)?;
            if targets.is_empty() {
                context
                    .warn(Diagnostic::assumed("the list is empty, so nothing has to be covered"));
            }
            Ok(targets)
        })
    }

    /// Adds to `graph` the vertices of a list or a node table that it lacks, without edges.
    ///
    /// # Errors
    /// For a hypergraph, or if the input is unreadable or ambiguous.
    pub fn add_vertices(self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        if graph.has_places() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                message!("{} needs a graph, not places", Setting::AddVertices),
            ));
        }
        if graph.kind == Kind::Hyper {
            return Err(Error::new(
                ErrorKind::Unsupported,
                message!("{} needs a graph, not a hitting set or set cover", Setting::AddVertices),
            ));
        }
        self.scan(source, |mut scanner, context| {
            let (names, count) =
                (lists::read_further(&mut scanner, graph, context)?, graph.vertex_count());
            if graph.has_costs() && !names.is_empty() {
                context.warn(Diagnostic::assumed(format!(
                    "{} further vertices are not given a cost, and cost 1 each",
                    names.len()
                )));
            }
            graph.add_isolated(&names)?;
            super::table::spelling::check_added(graph, count, context);
            Ok(())
        })
    }
}

impl Graph {
    /// [`Reader::read_costs`] with the defaults of [`Reader`].
    ///
    /// # Errors
    /// As there.
    pub fn read_costs(
        &mut self,
        source: impl Read,
        on_warning: impl FnMut(&str),
    ) -> Result<(), Error> {
        Reader::new().on_warning(on_warning).read_costs(self, source)
    }

    /// [`Reader::read_vertices`] with the defaults of [`Reader`], ignoring warnings.
    ///
    /// # Errors
    /// As there.
    pub fn read_vertices(&self, source: impl Read) -> Result<Vec<u32>, Error> {
        Reader::new().read_vertices(self, source)
    }

    /// [`Reader::read_targets`] with the defaults of [`Reader`], ignoring warnings.
    ///
    /// # Errors
    /// As there.
    pub fn read_targets(&self, source: impl Read) -> Result<Vec<u32>, Error> {
        Reader::new().read_targets(self, source)
    }
}
