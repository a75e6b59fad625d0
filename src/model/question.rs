//! What is asked about a graph, beyond the plain problem.

use super::graph::{Graph, Kind};
use crate::base::error::{Error, ErrorKind};

/// Constraints and variants. Start from [`Question::default`], the plain problem, and change fields
/// or chain the `with_` methods. Costs and directions belong to the [`Graph`].
///
/// ```
/// let path = domset::Graph::from_edges(7, (0..6).map(|v| (v, v + 1)))?;
/// let question = domset::Question::default().with_distance(3);
/// assert_eq!(question.solve(&path, &domset::Options::default())?.vertices, [3]);
/// # Ok::<(), domset::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// A vertex dominates everything within this many steps; 1 unless changed.
    pub distance: u32,
    /// Whether a vertex does not dominate itself.
    pub total: bool,
    /// Whether the set must induce a connected subgraph within each component.
    pub connected: bool,
    /// The vertices that must be in the set.
    pub required: Vec<u32>,
    /// The vertices that must not.
    pub forbidden: Vec<u32>,
    /// The only vertices, or hyperedges, that need to be dominated. `None` for all.
    pub targets: Option<Vec<u32>>,
}

impl Default for Question {
    fn default() -> Self {
        Self {
            distance: 1,
            total: false,
            connected: false,
            required: Vec::new(),
            forbidden: Vec::new(),
            targets: None,
        }
    }
}

impl Question {
    /// Sets [`distance`](Self::distance).
    #[must_use]
    pub fn with_distance(mut self, distance: u32) -> Self {
        self.distance = distance;
        self
    }

    /// Sets [`total`](Self::total).
    #[must_use]
    pub fn with_total(mut self, total: bool) -> Self {
        self.total = total;
        self
    }

    /// Sets [`connected`](Self::connected).
    #[must_use]
    pub fn with_connected(mut self, connected: bool) -> Self {
        self.connected = connected;
        self
    }

    /// Adds to [`required`](Self::required).
    #[must_use]
    pub fn with_required(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.required.extend(vertices);
        self
    }

    /// Adds to [`forbidden`](Self::forbidden).
    #[must_use]
    pub fn with_forbidden(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.forbidden.extend(vertices);
        self
    }

    /// Sets [`targets`](Self::targets).
    #[must_use]
    pub fn with_targets(mut self, targets: impl IntoIterator<Item = u32>) -> Self {
        self.targets = Some(targets.into_iter().collect());
        self
    }

    /// Checks that the question can be asked about `graph`. It may still have no solution.
    ///
    /// # Errors
    /// If a vertex is out of range, or the fields do not go with each other or with the graph.
    pub fn check(&self, graph: &Graph) -> Result<(), Error> {
        let is_beyond = |list: &[u32], count| list.iter().any(|&index| index as usize >= count);
        if is_beyond(&self.required, graph.vertex_count())
            || is_beyond(&self.forbidden, graph.vertex_count())
            || is_beyond(
                self.targets.as_deref().unwrap_or_default(),
                graph.instance.element_count(),
            )
        {
            return Err(Error::new(
                ErrorKind::Malformed,
                "the question names a vertex that is out of range",
            ));
        }
        let (is_hyper, has_distance) = (graph.kind == Kind::Hyper, self.distance != 1);
        let clashes = [
            (is_hyper && has_distance, "`distance` needs a graph, not a hitting set or set cover"),
            (is_hyper && self.total, "`total` needs a graph, not a hitting set or set cover"),
            (
                is_hyper && self.connected,
                "`connected` needs a graph, not a hitting set or set cover",
            ),
            (
                self.connected && graph.kind == Kind::Directed,
                "`connected` does not work with `directed`",
            ),
            (self.connected && has_distance, "`connected` does not work with `distance`"),
            (self.connected && self.total, "`connected` does not work with `total`"),
            (self.connected && self.targets.is_some(), "`connected` does not work with `targets`"),
        ];
        match clashes.iter().find(|(applies, _)| *applies) {
            Some((_, cause)) => Err(Error::new(ErrorKind::Unsupported, *cause)),
            None => Ok(()),
        }
    }

    /// The size and the cost of [`Self::allowed`].
    pub(crate) fn allowed_totals(&self, graph: &Graph) -> (usize, usize) {
        let mut forbidden = self.forbidden.clone();
        forbidden.sort_unstable();
        forbidden.dedup();
        let count = graph.vertex_count();
        let cost = graph.instance.costs().map_or(count, |costs| costs.iter().sum());
        (count - forbidden.len(), cost - graph.units(&forbidden))
    }

    /// The vertices that are not forbidden. If any set is valid, this one is.
    pub(crate) fn allowed(&self, graph: &Graph) -> Vec<u32> {
        let is_forbidden = crate::cover::selection_of(&self.forbidden, graph.vertex_count());
        (0..graph.vertex_count() as u32).filter(|&vertex| !is_forbidden[vertex as usize]).collect()
    }
}
