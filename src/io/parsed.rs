//! What an input holds, before a threshold or a question is applied to it.

use fxhash::FxHashMap;

use crate::cover::Table;
use crate::model::cost::Units;
use crate::model::edges::Edges;
use crate::model::names::{Names, Side};
use crate::model::places::Places;

pub(crate) struct Parsed {
    pub content: Content,
    pub costs: Option<Units>,
    pub weights: Option<Units>,
    /// Where the vertices of a graph lie, if the input says so.
    pub nodes: Option<Places>,
    /// Further spellings of the vertices' names, which an answer may use.
    pub aliases: FxHashMap<Vec<u8>, u32>,
    /// The line to blame for a fault of the whole.
    pub line: Option<u64>,
}

pub(crate) enum Content {
    Network(Network),
    Pairs(Pairs),
    /// The vertices of each hyperedge, and how many vertices there are.
    Hyperedges(Table, usize),
    Places(Places),
}

/// Vertices, each of which is both a set and an element.
pub(crate) struct Network {
    pub vertices: Side,
    pub edges: Edges,
    /// If directions are kept, whether each edge has one.
    pub is_one_way: Option<Vec<bool>>,
    pub values: Option<PairValues>,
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
    /// In the rows of a table, where one may be missing. Unless the caller says that they are such edges, that is open.
    Rows { are_edges: bool },
    /// Each stands for its pair alone.
    Entries,
    /// The same, in a dense matrix. That of a file starts on this line.
    Matrix(Option<u64>),
}

impl Parsed {
    pub fn of(content: Content) -> Self {
        Self {
            content,
            costs: None,
            weights: None,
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
            Self::Places(places) => vec![&mut places.names],
        }
    }

    /// The names of what is to be covered, and their count.
    pub fn elements(&self) -> (&Names, usize) {
        match self {
            Self::Network(Network { vertices: side, .. })
            | Self::Pairs(Pairs { elements: side, .. }) => (&side.names, side.count),
            Self::Hyperedges(table, _) => (&Names::Numbered, table.rows()),
            Self::Places(places) => (&places.names, places.points.len()),
        }
    }
}
