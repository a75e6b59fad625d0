//! What a reader collects beside the ends of edges: directions, values, costs, weights and demands.

use super::amounts::{Amounts, OwnCosts};
use super::context::Context;
use super::parsed::{Content, Directions, EdgeList, Parsed};
use super::positions::Positions;
use super::settings::Settings;
use super::table::numbers::Numbers;
use super::values::Values;
use crate::base::error::Error;
use crate::model::cost::Quantity;
use crate::model::edges::Edges;
use crate::model::names::{Names, Side};

/// What it means that edges point one way, if the caller has not said whether to follow them.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum ArcMeaning {
    /// Nothing, as in the literature on SNAP, KONECT and Matrix Market.
    #[default]
    Ignored,
    /// The caller is asked, if that makes a difference.
    Open,
    Followed,
}

/// Each list is there only if the caller wants it.
pub(crate) struct Attributes {
    /// Whether the file's edges have directions.
    pub are_one_way: bool,
    pub arcs: ArcMeaning,
    /// The edges, by their number, that say themselves whether they have one.
    pointed: Vec<(u32, bool)>,
    pub values: Option<Values>,
    pub costs: Option<OwnCosts>,
    /// The weights and the demands.
    pub of_elements: Vec<Amounts>,
    pub positions: Positions,
}

impl Attributes {
    pub fn new(settings: &Settings) -> Self {
        let amounts =
            |(quantity, _)| Amounts::new(quantity, Numbers::new(settings.table.decimal_mark));
        Self {
            are_one_way: false,
            arcs: ArcMeaning::Ignored,
            pointed: Vec::new(),
            values: settings.measure.map(|measure| Values::new(measure, settings)),
            costs: settings.own_costs.clone().map(OwnCosts::new),
            of_elements: settings.element_attributes().map(amounts).collect(),
            positions: Positions::default(),
        }
    }

    /// Edge number `edge` says whether it points one way.
    #[inline]
    pub fn point(&mut self, edge: u64, is_one_way: bool) {
        self.pointed.push((edge as u32, is_one_way));
    }

    /// The number after the ends of an edge, in a format that has just one.
    pub fn note_value(&mut self, edge: u64, text: &[u8], line: u64) {
        if let Some(values) = &mut self.values {
            values.note(edge, b"", text, line);
        }
    }

    pub fn note_amount(
        &mut self,
        quantity: Quantity,
        element: u32,
        text: &[u8],
        line: u64,
    ) -> Result<(), Error> {
        let amounts = self.of_elements.iter_mut().find(|own| own.list.quantity() == quantity);
        amounts.map_or(Ok(()), |amounts| amounts.note(element, text.trim_ascii(), line))
    }

    fn directions(&self, edges: usize, is_directed: Option<bool>) -> Directions {
        let each = || {
            let mut is_one_way = vec![self.are_one_way; edges];
            for &(edge, way) in &self.pointed {
                is_one_way[edge as usize] = way;
            }
            is_one_way
        };
        let has_arcs = self.are_one_way || self.pointed.iter().any(|&(_, is_one_way)| is_one_way);
        match (is_directed, self.arcs) {
            (Some(true), _) | (None, ArcMeaning::Followed) => Directions::Followed(each()),
            (None, ArcMeaning::Open) if has_arcs => Directions::Open(each()),
            _ => Directions::Ignored,
        }
    }
}

impl Context<'_> {
    /// Ends the reading of a graph: the edges get their attributes.
    pub fn network(&mut self, edges: Edges, count: usize, names: Names) -> Result<Parsed, Error> {
        let Self { attributes, settings, .. } = self;
        let vertices = Side { count, names };
        let edge_count = edges.as_slice().len();
        let directions = attributes.directions(edge_count, settings.is_directed);
        let values = attributes.values.take().filter(|values| !values.are_absent());
        let values = values.map(|values| values.finish(edge_count)).transpose()?;
        let nodes = std::mem::take(&mut attributes.positions).finish(count);
        let costs = attributes.costs.take().map(|costs| costs.into_amounts(count)).transpose()?;
        let costs = costs.map(|costs| costs.into_units(&vertices, self)).transpose()?;
        let network = EdgeList { vertices, edges, directions, values };
        Ok(Parsed { costs, nodes, ..Parsed::of(Content::Network(network)) })
    }
}
