//! The files beside a graph, which name its vertices: costs, lists and further vertices.

use std::borrow::Cow;
use std::io::Read;

use super::reader::Reader;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::io::context::Context;
use crate::io::formats::answer::{find, find_with};
use crate::io::formats::{costs, lists};

use crate::io::table::spelling;
use crate::model::cost::{Quantity, Units};
use crate::model::graph::Graph;

impl Reader<'_> {
    /// Takes the costs of `graph` from rows of a name and a cost. A vertex that is not listed costs 1,
    /// and a warning counts those. If every vertex is listed, further names are a warning too.
    ///
    /// # Errors
    /// For an unknown name, a cost that is negative or no number, or a sum that would overflow.
    pub fn read_costs(mut self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        self.price(graph, source)
    }

    /// Takes what the elements of `graph` are worth from rows of a name and a weight, in the same way.
    /// [`weight_attribute`](Self::weight_attribute) names their column.
    ///
    /// # Errors
    /// As [`read_costs`](Self::read_costs).
    pub fn read_weights(mut self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        self.weigh(graph, source)
    }

    /// Reads names of vertices of `graph`, one a line.
    ///
    /// # Errors
    /// For an unknown name, or if the input is unreadable.
    pub fn read_vertices(mut self, graph: &Graph, source: impl Read) -> Result<Vec<u32>, Error> {
        self.vertices(graph, source)
    }

    /// Reads names of what is to be dominated, one a line: vertices, or a hypergraph's edges.
    ///
    /// # Errors
    /// As [`read_vertices`](Self::read_vertices).
    pub fn read_targets(mut self, graph: &Graph, source: impl Read) -> Result<Vec<u32>, Error> {
        self.targets(graph, source)
    }

    /// Adds to `graph` the vertices of a list or a node table that it lacks, without edges.
    ///
    /// # Errors
    /// For a hypergraph, or if the input is unreadable or ambiguous.
    pub fn add_vertices(mut self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        self.extend(graph, source)
    }

    pub(super) fn price(&mut self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        self.amounts(graph, Quantity::Cost, source).map(|units| graph.set_units(units))
    }

    pub(super) fn weigh(&mut self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        let units = self.amounts(&graph.elements_as_vertices(), Quantity::Weight, source)?;
        graph.weights = Some(units.into());
        Ok(())
    }

    fn amounts(
        &mut self,
        owners: &Graph,
        quantity: Quantity,
        source: impl Read,
    ) -> Result<Units, Error> {
        self.scan(source, |scanner, context| {
            let list = costs::read(scanner, &as_spelled(owners, context), quantity, context)?;
            context.in_units(list, owners.vertex_count()).map_err(|error| error.at(scanner.line()))
        })
    }

    pub(super) fn vertices(&mut self, graph: &Graph, source: impl Read) -> Result<Vec<u32>, Error> {
        self.scan(source, |scanner, context| {
            let graph = as_spelled(graph, context);
            lists::read(scanner, "vertex", |name| find(&graph, name), context)
        })
    }

    pub(super) fn targets(&mut self, graph: &Graph, source: impl Read) -> Result<Vec<u32>, Error> {
        let what = if graph.is_hypergraph() { "hyperedge or element" } else { "vertex" };
        self.scan(source, |scanner, context| {
            let graph = as_spelled(graph, context);
            let resolve = |name: &[u8]| {
                if graph.is_hypergraph() {
                    find_with(name, |name| graph.find_element(name))
                } else {
                    find(&graph, name)
                }
            };
            let targets = lists::read(scanner, what, resolve, context)?;
            if targets.is_empty() {
                context.warn(Diagnostic::suspicious(
                    "the list is empty, so nothing has to be covered",
                ));
            }
            Ok(targets)
        })
    }

    pub(super) fn extend(&mut self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        if graph.is_on_map() || graph.is_hypergraph() {
            let other = if graph.is_on_map() { "places" } else { "a hitting set or set cover" };
            let cause = message!("{} needs a graph, not {}", Setting::AddVertices, other);
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        self.scan(source, |scanner, context| {
            let names = lists::read_further(scanner, &as_spelled(graph, context), context)?;
            let count = graph.vertex_count();
            if graph.has_costs() && !names.is_empty() {
                let warning = message!(
                    "{} further vertices are not given a cost, and cost 1 each",
                    names.len()
                );
                context.warn(Diagnostic::assumed(warning));
            }
            graph.add_isolated(&names)?;
            spelling::check_added(graph, count, context);
            Ok(())
        })
    }
}

/// A workbook may show as `00501` what it stores as 501, and what the graph calls so.
fn as_spelled<'a>(graph: &'a Graph, context: &Context) -> Cow<'a, Graph> {
    let mut graph = Cow::Borrowed(graph);
    if !context.spellings.is_empty() {
        let Graph { names, edge_names, .. } = graph.to_mut();
        for names in [names, edge_names] {
            names.add_spellings(context.spellings.iter().map(|(shown, stored)| (stored, shown)));
        }
    }
    graph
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
