//! What a reader collects beside the ends of edges: directions, values, costs and weights.

use super::context::{Context, Ignored};
use super::own_costs::{OwnCosts, in_units};
use super::parsed::{Content, Network, Parsed};
use super::positions::Positions;
use super::settings::Settings;
use super::table::amounts::Amounts;
use super::values::Values;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::model::cost::{CostList, Quantity, Units};
use crate::model::edges::Edges;
use crate::model::names::{Names, Side};

/// Each list is there only if the caller wants it.
pub(crate) struct Attributes {
    /// Whether the file's edges have directions.
    pub are_one_way: bool,
    /// The edges, by their number, that say themselves whether they have one.
    pointed: Vec<(u32, bool)>,
    pub values: Option<Values>,
    pub costs: Option<OwnCosts>,
    pub weights: Option<Amounts>,
    pub positions: Positions,
}

impl Attributes {
    pub fn new(settings: &Settings) -> Self {
        Self {
            are_one_way: false,
            pointed: Vec::new(),
            values: settings.measure.map(|measure| Values::new(measure, settings)),
            costs: settings.own_costs.clone().map(OwnCosts::new),
            weights: settings.weight_attribute.as_ref().map(|_| Amounts::default()),
            positions: Positions::default(),
        }
    }
}

impl Context<'_> {
    /// The file says that its edges point one way.
    pub fn declare_directed(&mut self) {
        self.attributes.are_one_way = true;
        self.ignore(Ignored::Directions);
    }

    /// Edge number `edge` says whether it points one way.
    #[inline]
    pub fn point(&mut self, edge: u64, is_one_way: bool) {
        if self.settings.is_directed {
            self.attributes.pointed.push((edge as u32, is_one_way));
        } else if is_one_way {
            self.ignore(Ignored::Directions);
        }
    }

    /// The number after the ends of an edge, in a format that has just one.
    pub fn note_weight(&mut self, edge: u64, text: &[u8], line: u64) {
        match &mut self.attributes.values {
            Some(values) => values.note(edge, b"", text, line),
            None => self.ignore(Ignored::Weights),
        }
    }

    pub fn note_element_weight(
        &mut self,
        element: u32,
        text: &[u8],
        line: u64,
    ) -> Result<(), Error> {
        let weights = self.attributes.weights.as_mut();
        weights.map_or(Ok(()), |amounts| amounts.push(element, text.trim_ascii(), line))
    }

    /// The costs or weights of so many owners.
    pub fn in_units(&mut self, mut list: CostList, count: usize) -> Result<Units, Error> {
        list.default = self.settings.default_weight.filter(|_| list.quantity() == Quantity::Weight);
        in_units(list, count, &mut self.findings.diagnostics)
    }

    /// Ends the reading of a graph: the edges get their attributes.
    pub fn network(&mut self, edges: Edges, count: usize, names: Names) -> Result<Parsed, Error> {
        let edge_count = edges.as_slice().len();
        let is_one_way = self.settings.is_directed.then(|| self.directions(edge_count));
        let values = self.attributes.values.take().filter(|values| !values.are_absent());
        let values = values.map(|values| values.finish(edge_count)).transpose()?;
        let costs = self.attributes.costs.take();
        let costs = costs
            .map(|costs| costs.into_units(count, &mut self.findings.diagnostics))
            .transpose()?;
        let network = Network { vertices: Side { count, names }, edges, is_one_way, values };
        let nodes = std::mem::take(&mut self.attributes.positions).finish(count);
        Ok(Parsed { costs, nodes, ..Parsed::of(Content::Network(network)) })
    }

    fn directions(&mut self, edge_count: usize) -> Vec<bool> {
        let mut is_one_way = vec![self.attributes.are_one_way; edge_count];
        self.attributes.pointed.iter().for_each(|&(edge, way)| is_one_way[edge as usize] = way);
        if edge_count > 0 && !self.settings.is_network && !is_one_way.contains(&true) {
            self.warn(Diagnostic::assumed(
                "the file declares all its edges undirected, so they point both ways",
            ));
        }
        is_one_way
    }
}
