//! The files beside a graph, which name its vertices: costs, lists and further vertices.

use std::io::Read;

use super::reader::Reader;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::io::formats::named;
use crate::io::parse::Stream;
use crate::model::cost::Quantity;
use crate::model::graph::Graph;

impl Reader<'_> {
    /// Takes the costs of `graph` from rows of a name and a cost. A vertex that is not listed needs a
    /// [default](Self::default_cost). If every vertex is listed, further names are a warning.
    ///
    /// # Errors
    /// For an unknown name, a cost that is negative or no number, or a sum that would overflow.
    pub fn read_costs(mut self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        self.price(graph, Stream::of(source))
    }

    /// Takes what the elements of `graph` are worth from rows of a name and a weight, in the same way.
    /// [`weight_attribute`](Self::weight_attribute) names their column.
    ///
    /// # Errors
    /// As [`read_costs`](Self::read_costs).
    pub fn read_weights(mut self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        self.weigh(graph, Stream::of(source))
    }

    /// Reads names of vertices of `graph`, one a line.
    ///
    /// # Errors
    /// For an unknown name, or if the input is unreadable.
    pub fn read_vertices(mut self, graph: &Graph, source: impl Read) -> Result<Vec<u32>, Error> {
        self.vertices(graph, Stream::of(source))
    }

    /// Reads names of what is to be dominated, one a line: vertices, or a hypergraph's edges.
    ///
    /// # Errors
    /// As [`read_vertices`](Self::read_vertices).
    pub fn read_targets(mut self, graph: &Graph, source: impl Read) -> Result<Vec<u32>, Error> {
        self.targets(graph, Stream::of(source))
    }

    /// Adds to `graph` the vertices of a list or a node table that it lacks, without edges.
    ///
    /// # Errors
    /// For a hypergraph, or if the input is unreadable or ambiguous.
    pub fn add_vertices(mut self, graph: &mut Graph, source: impl Read) -> Result<(), Error> {
        self.extend(graph, Stream::of(source))
    }

    pub(super) fn price(&mut self, graph: &mut Graph, stream: Stream) -> Result<(), Error> {
        let sets = graph.set_side();
        graph.set_units(self.scan(stream, |data, context| {
            named::read_amounts(data, &sets, Quantity::Cost, context)
        })?);
        Ok(())
    }

    pub(super) fn weigh(&mut self, graph: &mut Graph, stream: Stream) -> Result<(), Error> {
        let elements = graph.element_side();
        let units = self.scan(stream, |data, context| {
            named::read_amounts(data, &elements, Quantity::Weight, context)
        })?;
        graph.weights = Some(units.into());
        Ok(())
    }

    pub(super) fn vertices(&mut self, graph: &Graph, stream: Stream) -> Result<Vec<u32>, Error> {
        self.scan(stream, |data, context| {
            named::read_list(data, &graph.set_side(), "vertex", context)
        })
    }

    pub(super) fn targets(&mut self, graph: &Graph, stream: Stream) -> Result<Vec<u32>, Error> {
        let what = if graph.is_hypergraph() { "hyperedge or element" } else { "vertex" };
        self.scan(stream, |data, context| {
            let targets = named::read_list(data, &graph.element_side(), what, context)?;
            if targets.is_empty() {
                context.warn(Diagnostic::suspicious(
                    "the list is empty, so nothing has to be covered",
                ));
            }
            Ok(targets)
        })
    }

    pub(super) fn extend(&mut self, graph: &mut Graph, stream: Stream) -> Result<(), Error> {
        if graph.is_on_map() || graph.is_hypergraph() {
            let other = if graph.is_on_map() { "places" } else { "a hitting set or set cover" };
            let cause = message!("{} needs a graph, not {}", Setting::AddVertices, other);
            return Err(Error::unsupported(cause));
        }
        let names = self
            .scan(stream, |data, context| named::read_further(data, &graph.set_side(), context))?;
        graph.add_isolated(&names, |quantity| self.settings.defaults.of(quantity))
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
