//! What the set cover formats share. A set becomes a vertex, and an element a hyperedge.

use crate::base::error::{Error, ErrorKind};
use crate::base::words::shown;
use crate::cover::{Instance, Table};
use crate::model::edges::Edges;
use crate::model::graph::Graph;
use crate::model::names::Names;

/// From pairs of an element and a set, and the count and names of each side.
pub(crate) fn graph(
    pairs: &Edges,
    (elements, element_names): (usize, Names),
    (sets, names): (usize, Names),
) -> Result<Graph, Error> {
    // Some element is in no set if there are too few pairs, whatever count a header declares.
    let rows = elements.min(pairs.as_slice().len() + 1);
    let table = Table::from_pairs(
        rows,
        pairs.as_slice().iter().copied().filter(|pair| (pair[0] as usize) < rows),
    )?;
    if let Some(element) = table.iter().position(<[u32]>::is_empty) {
        let cause = format!(
            "there is no solution: no set holds element {}",
            shown(&element_names.get(element as u32))
        );
        return Err(Error::new(ErrorKind::NoSolution, cause));
    }
    // Transposing cannot fail softly, so its memory is asked for first.
    Vec::<u32>::new().try_reserve_exact(sets + table.entries())?;
    let mut graph = Graph::new(Instance::from_elements(table, sets), names);
    graph.edge_names = element_names;
    Ok(graph)
}
