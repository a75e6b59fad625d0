//! What an input holds, before a threshold or a question is applied to it.

use std::borrow::Cow;

use fxhash::FxHashMap;

use crate::cover::Csr;
use crate::model::cost::{Quantity, Units};
use crate::model::edges::Edges;
use crate::model::names::{Names, Side};
use crate::model::places::Places;

pub(crate) struct Parsed {
    pub content: Content,
    pub costs: Option<Units>,
    /// The weights and the demands.
    pub of_elements: Vec<(Quantity, Units)>,
    /// Where the vertices of a graph lie, if the input says so.
    pub nodes: Option<Places>,
    /// Further spellings of the vertices' names, which an answer may use.
    pub aliases: FxHashMap<Vec<u8>, u32>,
    /// The line to blame for a fault of the whole.
    pub line: Option<u64>,
}

pub(crate) enum Content {
    Network(EdgeList),
    Pairs(Pairs),
    /// The vertices of each hyperedge, and how many vertices there are.
    Hyperedges(Csr, usize),
    Places(Located),
}

/// Places as an input has them.
pub(crate) struct Located {
    pub places: Places,
    /// The line of each, if they come from a table.
    pub lines: Vec<u64>,
    /// Present if nothing declares whether they are degrees. They are then in the plane.
    pub open: Option<OpenAxes>,
}

/// Where coordinates come from that may be degrees or not.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OpenAxes {
    /// Titles or a geometry. As degrees, x is the longitude.
    Found,
    /// The same, in columns that the caller has named.
    Named,
    /// Named columns whose titles say nothing. As degrees, the first is the latitude.
    InOrder,
}

impl From<Places> for Located {
    fn from(places: Places) -> Self {
        Self { places, lines: Vec::new(), open: None }
    }
}

/// Vertices, each of which is both a set and an element.
pub(crate) struct EdgeList {
    pub vertices: Side,
    pub edges: Edges,
    pub directions: Directions,
    pub values: Option<PairValues>,
}

/// Unless they are ignored, they say of each edge whether it points one way.
pub(crate) enum Directions {
    Ignored,
    Followed(Vec<bool>),
    /// The caller has not said whether to follow them.
    Open(Vec<bool>),
}

/// Sets, and elements that are other things.
pub(crate) struct Pairs {
    pub sets: Side,
    pub elements: Side,
    /// Of an element and a set.
    pub pairs: Edges,
    pub values: Option<PairValues>,
}

/// A distance or a score for each edge or pair. One that is missing is NaN.
pub(crate) struct PairValues {
    pub numbers: Vec<f64>,
    pub layout: ValueLayout,
    /// That of their attribute, if they have one.
    pub title: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ValueLayout {
    /// On the edges of a graph, where lengths add up along paths.
    Edges,
    /// The same in the rows of a table, where one may be missing. Unless the caller has declared them, they may be trips.
    Roads { are_declared: bool },
    /// In the rows of a table, where each stands for its pair alone.
    Trips,
    /// The same, as a program gives them.
    Entries,
    /// The same, in a dense matrix. These are there also if no values are wanted, and then none is zero.
    Matrix,
}

impl Parsed {
    pub fn of(content: Content) -> Self {
        Self {
            content,
            costs: None,
            of_elements: Vec::new(),
            nodes: None,
            aliases: FxHashMap::default(),
            line: None,
        }
    }
}

impl Content {
    /// Those that the input spells out.
    pub fn names_mut(&mut self) -> Vec<&mut Names> {
        match self {
            Self::Network(network) => vec![&mut network.vertices.names],
            Self::Pairs(pairs) => vec![&mut pairs.sets.names, &mut pairs.elements.names],
            Self::Hyperedges(..) => Vec::new(),
            Self::Places(located) => vec![&mut located.places.names],
        }
    }

    /// What is to be covered.
    pub fn elements(&self) -> Cow<'_, Side> {
        match self {
            Self::Network(EdgeList { vertices: side, .. })
            | Self::Pairs(Pairs { elements: side, .. }) => Cow::Borrowed(side),
            Self::Hyperedges(table, _) => Cow::Owned(Side::numbered(table.rows())),
            Self::Places(Located { places, .. }) => {
                Cow::Owned(Side { count: places.points.len(), names: places.names.clone() })
            }
        }
    }
}
