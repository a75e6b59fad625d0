//! The input: a graph or hypergraph, and the names of its vertices.

use std::borrow::Cow;
use std::sync::Arc;

use fxhash::FxHashMap;

use super::cost::{Cost, CostList, Decimal, Quantity, Units};
use super::distances::entries;
use super::edges::{Edges, MAX_EDGES, MAX_VERTICES, check_size};
use super::geography::{Geography, Titles};
use super::labels::Labels;
use super::names::{Names, Side};
use super::radius::{Radius, Threshold};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::Name;
use crate::cover::{Csr, Instance};
use crate::geometry::Arcs;
use crate::geometry::source::{Links, Network, Source};

/// So many elements without a set take no memory to speak of.
const SURELY_REAL: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Undirected,
    Directed,
    Hyper,
}

/// A graph without loops or repeated edges, or a hypergraph whose edges are to be hit. It is
/// undirected and each vertex costs 1, unless it was built or read otherwise.
///
/// Vertices are numbered from 0 everywhere in the library; [`name`](Self::name) gives what the
/// input called them.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) source: Source,
    /// What makes pairs of the distances, or has made them of the scores.
    pub(crate) threshold: Option<Threshold>,
    pub(crate) scores: Option<Arc<Links>>,
    /// The elements that no set holds, ascending.
    pub(crate) unreachable: Vec<u32>,
    pub(super) set_count: usize,
    pub(super) element_count: usize,
    pub(crate) kind: Kind,
    pub(crate) names: Names,
    /// The names of a hypergraph's edges.
    pub(crate) edge_names: Names,
    /// Whether a violation calls them elements. That of a plain file says hyperedge, as scripts expect.
    pub(crate) calls_edges_elements: bool,
    pub(super) costs: Option<Arc<Units>>,
    /// Further spellings that an answer may use: those with entities or encodings unresolved.
    pub(crate) aliases: FxHashMap<Vec<u8>, u32>,
    pub(crate) geography: Option<Geography>,
    pub(crate) titles: Titles,
    /// What each element is worth, if not 1.
    pub(crate) weights: Option<Arc<Units>>,
    /// Those that have been read. The builder moves them to the question.
    pub(crate) demands: Option<Arc<Units>>,
}

impl Graph {
    /// The most vertices that a graph may have.
    pub const MAX_VERTICES: u64 = MAX_VERTICES;
    /// The most edges that an input may list, so that all table offsets fit 32 bits. For a
    /// hypergraph this bounds the sum of the edges' sizes.
    pub const MAX_EDGES: u64 = MAX_EDGES;

    pub(crate) fn new(instance: Instance, names: Names) -> Self {
        let sets = Side { count: instance.set_count(), names };
        if instance.is_graph() {
            return Self::of_source(Kind::Undirected, sets, None, Source::Listed(instance));
        }
        let unheld = instance.elements().filter(|&own| instance.sets_of(own).is_empty());
        let unreachable = unheld.map(Into::into).collect();
        let elements = Some(Side::numbered(instance.element_count()));
        Self {
            unreachable,
            ..Self::of_source(Kind::Hyper, sets, elements, Source::Listed(instance))
        }
    }

    /// Only a hypergraph has `elements`.
    pub(super) fn of_source(
        kind: Kind,
        sets: Side,
        elements: Option<Side>,
        source: Source,
    ) -> Self {
        let elements = elements.unwrap_or(Side::numbered(sets.count));
        Self {
            source,
            threshold: None,
            scores: None,
            unreachable: Vec::new(),
            set_count: sets.count,
            element_count: elements.count,
            kind,
            names: sets.names,
            edge_names: elements.names,
            calls_edges_elements: false,
            costs: None,
            aliases: FxHashMap::default(),
            geography: None,
            titles: Titles::default(),
            weights: None,
            demands: None,
        }
    }

    /// Builds a graph on the vertices `0..vertices`. Loops and repeated edges are dropped.
    ///
    /// # Errors
    /// If an end is out of range, a limit is passed or memory runs out.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, Error> {
        Edges::checked(vertices, edges)?.into_graph(vertices, Names::Numbered)
    }

    /// Builds a directed graph, in which a vertex dominates itself and those it points to.
    ///
    /// # Errors
    /// As [`from_edges`](Self::from_edges).
    pub fn from_arcs(
        vertices: usize,
        arcs: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, Error> {
        Edges::checked(vertices, arcs)?.into_digraph(vertices, Names::Numbered)
    }

    /// Gives the vertices these costs, in their order. The best set is then the cheapest. Where
    /// exact sums would not fit, they are [rounded](Self::rounded_decimals) as little as possible.
    ///
    /// # Errors
    /// If there is not one for each vertex, or their sum would overflow.
    pub fn set_costs(&mut self, costs: impl IntoIterator<Item = Cost>) -> Result<(), Error> {
        self.set_decimal_costs(costs.into_iter().map(|cost| Ok(cost.into())))
    }

    pub(crate) fn set_decimal_costs(
        &mut self,
        costs: impl IntoIterator<Item = Result<Decimal, Error>>,
    ) -> Result<(), Error> {
        Units::of(costs, self.vertex_count(), Quantity::Cost).map(|units| self.set_units(units))
    }

    /// [`set_costs`](Self::set_costs) from whole numbers.
    ///
    /// # Errors
    /// As there.
    pub fn set_integer_costs(&mut self, costs: impl IntoIterator<Item = u64>) -> Result<(), Error> {
        self.set_costs(costs.into_iter().map(Cost::from))
    }

    /// [`set_costs`](Self::set_costs) from floating-point numbers, each taken as the shortest decimal that
    /// stands for it.
    ///
    /// # Errors
    /// As there, and for a number that is negative or not finite.
    pub fn set_float_costs(&mut self, costs: impl IntoIterator<Item = f64>) -> Result<(), Error> {
        self.set_decimal_costs(costs.into_iter().map(Decimal::from_float))
    }

    pub(crate) fn set_amounts(&mut self, quantity: Quantity, units: Units) {
        match quantity {
            Quantity::Cost => self.set_units(units),
            Quantity::Weight => self.weights = Some(units.into()),
            Quantity::Demand => self.demands = Some(units.into()),
        }
    }

    pub(crate) fn set_units(&mut self, costs: Units) {
        self.costs = Some(costs.into());
    }

    /// In whole units. `None` if all are 1.
    pub(crate) fn unequal_costs(&self) -> Option<&[usize]> {
        let multiples = &self.costs.as_ref()?.multiples;
        multiples.iter().any(|&cost| cost != 1).then_some(multiples)
    }

    /// An instance on its sets, with their costs.
    pub(crate) fn priced(&self, instance: Instance) -> Instance {
        instance.with_costs(self.unequal_costs().unwrap_or_default().iter().copied())
    }

    /// Says what each element is worth under a [budget](crate::Question::budget) or a
    /// [share](crate::Question::cover), in their order. Each is worth 1 unless this is called.
    ///
    /// # Errors
    /// If there is not one for each element, or their sum would overflow.
    pub fn set_weights(&mut self, weights: impl IntoIterator<Item = Cost>) -> Result<(), Error> {
        self.set_decimal_weights(weights.into_iter().map(|weight| Ok(weight.into())))
    }

    pub(crate) fn set_decimal_weights(
        &mut self,
        weights: impl IntoIterator<Item = Result<Decimal, Error>>,
    ) -> Result<(), Error> {
        self.weights = Some(Units::of(weights, self.element_count(), Quantity::Weight)?.into());
        Ok(())
    }

    /// What an element is worth, in whole units.
    pub(crate) fn weight(&self, element: u32) -> usize {
        self.weights.as_ref().map_or(1, |weights| weights.multiples[element as usize])
    }

    pub(crate) fn as_weight(&self, units: usize) -> Cost {
        self.weights.as_ref().map_or(Cost::from(1), |weights| weights.unit).times(units)
    }

    /// The whole units of cost that `budget` pays for.
    pub(crate) fn affordable(&self, budget: Cost) -> usize {
        budget.whole_units(self.as_cost(1))
    }

    /// The radius that the graph was made with.
    pub fn radius(&self) -> Option<Radius> {
        match self.threshold? {
            Threshold::Radius(radius) => Some(radius),
            Threshold::Open | Threshold::AtLeast(_) => None,
        }
    }

    /// Whether it has distances, and leaves the radius to the question of the least one.
    pub(crate) fn has_open_radius(&self) -> bool {
        self.threshold.is_some_and(Threshold::is_open)
    }

    /// Whether its pairs are stored. Under a radius they are not, and the search finds those that it needs.
    pub fn has_pairs(&self) -> bool {
        !self.has_distances()
    }

    pub(crate) fn has_distances(&self) -> bool {
        !matches!(self.source, Source::Listed(_))
    }

    /// That of the least radius.
    pub(crate) fn length_unit(&self) -> &'static str {
        match &self.source {
            Source::Map(map) if map.sphere.is_some() => "m",
            _ => "",
        }
    }

    /// That of an assignment.
    pub(crate) fn distance_unit(&self) -> &'static str {
        self.radius().and_then(|radius| radius.unit).map_or(self.length_unit(), |(name, _)| name)
    }

    /// Whether its distances are those between its positions.
    pub(crate) fn is_on_map(&self) -> bool {
        matches!(self.source, Source::Map(_))
    }

    /// Whether the vertices were given costs.
    pub fn has_costs(&self) -> bool {
        self.costs.is_some()
    }

    /// The decimals to which the costs were rounded, if their exact sum would have had more than 18
    /// digits. Optimum and bound are then those of the rounded costs.
    pub fn rounded_decimals(&self) -> Option<u32> {
        self.costs.as_ref()?.rounded_decimals
    }

    /// What these distinct vertices cost together.
    ///
    /// # Panics
    /// It may if a vertex is out of range.
    pub fn cost(&self, vertices: &[u32]) -> Cost {
        self.as_cost(self.units(vertices))
    }

    pub(crate) fn units(&self, vertices: &[u32]) -> usize {
        let Some(costs) = &self.costs else { return vertices.len() };
        vertices.iter().map(|&vertex| costs.multiples[vertex as usize]).sum()
    }

    pub(crate) fn as_cost(&self, units: usize) -> Cost {
        self.costs.as_ref().map_or(Cost::from(1), |costs| costs.unit).times(units)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.set_count
    }

    /// The name of a vertex in the input. Where the input has no names, it is `vertex + 1`.
    ///
    /// # Panics
    /// If the vertex is out of range.
    pub fn name(&self, vertex: u32) -> Cow<'_, [u8]> {
        assert!((vertex as usize) < self.vertex_count(), "vertex {vertex} is out of range");
        self.names.get(vertex)
    }

    /// The vertex, or set, of this name.
    pub fn find(&self, name: impl AsRef<[u8]>) -> Option<u32> {
        self.names.find(name.as_ref(), self.vertex_count() as u32)
    }

    /// Whether it is a hitting set or a set cover, whose elements are not its vertices.
    pub fn is_hypergraph(&self) -> bool {
        self.kind == Kind::Hyper
    }

    /// How many things are to be covered: the vertices of a graph, or the edges of a hypergraph.
    pub fn element_count(&self) -> usize {
        self.element_count
    }

    fn element_names(&self) -> &Names {
        if self.is_hypergraph() { &self.edge_names } else { &self.names }
    }

    /// The name of one of those. Where the input has no names, it is `element + 1`.
    ///
    /// # Panics
    /// If the element is out of range.
    pub fn element_name(&self, element: u32) -> Cow<'_, [u8]> {
        assert!((element as usize) < self.element_count(), "element {element} is out of range");
        self.element_names().get(element)
    }

    /// A vertex or a set in a message.
    pub(crate) fn named_set(&self, set: u32) -> Name {
        Name::quoted(self.name(set)).of_set(set)
    }

    /// The same for an element.
    pub(crate) fn named_element(&self, element: u32) -> Name {
        Name::quoted(self.element_name(element)).of_element(element)
    }

    /// The element of this name.
    pub fn find_element(&self, name: impl AsRef<[u8]>) -> Option<u32> {
        self.element_names().find(name.as_ref(), self.element_count() as u32)
    }

    /// The names of its vertices or sets, and their count.
    pub(crate) fn set_side(&self) -> Side {
        Side { count: self.vertex_count(), names: self.names.clone() }
    }

    pub(crate) fn element_side(&self) -> Side {
        Side { count: self.element_count(), names: self.element_names().clone() }
    }

    /// Adds vertices of these new and distinct names to a graph. They have no edges. If the others have costs
    /// or weights, these need a default.
    pub(crate) fn add_isolated(
        &mut self,
        names: &[Vec<u8>],
        default: impl Fn(Quantity) -> Option<Cost>,
    ) -> Result<(), Error> {
        if names.is_empty() {
            return Ok(());
        }
        let count = self.vertex_count() as u32;
        let mut labels = Labels::default();
        let mut costs = CostList::default();
        for vertex in 0..count {
            labels.intern(&self.name(vertex))?;
            if self.has_costs() {
                costs.set(vertex, self.cost(&[vertex]).into())?;
            }
        }
        if let Names::Labels(earlier) = &self.names {
            labels.spellings.clone_from(&earlier.spellings);
        }
        for name in names {
            labels.intern(name)?;
        }
        self.source = self.source_with(labels.count());
        self.set_count = labels.count();
        self.element_count = labels.count();
        self.names = Names::Labels(labels);
        let of_elements =
            [(Quantity::Weight, self.weights.take()), (Quantity::Demand, self.demands.take())];
        for (quantity, amounts) in of_elements {
            let Some(amounts) = amounts else { continue };
            let mut list = CostList::new(quantity);
            for (element, &units) in (0..).zip(&amounts.multiples) {
                list.set(element, amounts.unit.times(units).into())?;
            }
            self.set_amounts(quantity, list.completed(&self.set_side(), default(quantity))?);
        }
        if self.has_costs() {
            self.set_units(costs.completed(&self.set_side(), default(Quantity::Cost))?);
        }
        Ok(())
    }

    /// Its source with so many vertices, of which the further ones are isolated.
    fn source_with(&self, count: usize) -> Source {
        match &self.source {
            Source::Listed(instance) => {
                let mut table = instance.by_set().bare.clone();
                for vertex in self.set_count..count {
                    table.push_row([vertex as u32]);
                }
                Source::Listed(match self.kind {
                    Kind::Undirected => Instance::from_neighbourhoods(table),
                    _ => Instance::from_sets(table, count),
                })
            }
            Source::Network(network) => {
                let known =
                    |vertex: u32| Some(vertex).filter(|&own| (own as usize) < self.set_count);
                let row = |vertex| known(vertex).into_iter().flat_map(|own| network.arcs.of(own));
                Source::Network(Network::of_graph(Arcs::new(count, row)).into())
            }
            Source::Entries(links) => entries(self.kind, count, links.all()),
            Source::Map(_) => unreachable!("places take no list of vertices"),
        }
    }
}

impl Edges {
    pub fn checked(
        vertices: usize,
        edges: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, Error> {
        check_size(vertices as u64, 0)?;
        let mut list = Self::default();
        for (u, v) in edges {
            if u.max(v) as usize >= vertices {
                let cause = format!("edge ({u}, {v}) is out of range for {vertices} vertices");
                return Err(Error::new(ErrorKind::Malformed, cause));
            }
            list.push(u, v)?;
        }
        Ok(list)
    }

    /// From pairs of an element and a set. A set becomes a vertex, and an element a hyperedge.
    pub fn into_hypergraph(self, elements: Side, sets: Side) -> Result<Graph, Error> {
        // Some element is in no set if there are too few pairs, whatever count a header declares.
        if elements.count > self.as_slice().len() + SURELY_REAL {
            let cause = format!(
                "there is no solution: no set holds most of the {} elements",
                elements.count
            );
            return Err(Error::new(ErrorKind::NoSolution, cause));
        }
        let graph = self.with_all_elements(elements, sets)?;
        graph.check_reach().map(|()| graph)
    }

    /// The same, where elements may be in no set.
    pub fn with_all_elements(self, elements: Side, sets: Side) -> Result<Graph, Error> {
        let table = Csr::from_pairs(elements.count, self.as_slice().iter().copied())?;
        drop(self);
        // Transposing cannot fail softly, so its memory is asked for first.
        Vec::<u32>::new().try_reserve_exact(sets.count + table.entries())?;
        Ok(Graph {
            edge_names: elements.names,
            ..Graph::new(Instance::from_elements(table, sets.count), sets.names)
        })
    }

    pub fn into_kind(self, kind: Kind, vertices: usize, names: Names) -> Result<Graph, Error> {
        if kind == Kind::Directed {
            self.into_digraph(vertices, names)
        } else {
            self.into_graph(vertices, names)
        }
    }

    pub fn into_digraph(self, vertices: usize, names: Names) -> Result<Graph, Error> {
        let loops = (0..vertices as u32).map(|vertex| [vertex; 2]);
        let table = Csr::from_pairs(vertices, self.as_slice().iter().copied().chain(loops))?;
        drop(self);
        Ok(Graph {
            kind: Kind::Directed,
            ..Graph::new(Instance::from_sets(table, vertices), names)
        })
    }

    pub fn into_graph(self, vertices: usize, names: Names) -> Result<Graph, Error> {
        let table = Csr::closed_neighbourhoods(vertices, self.into_list())?;
        Ok(Graph::new(Instance::from_neighbourhoods(table), names))
    }
}
