//! Hitting sets and set covers from memory. Both are a [`Graph`] whose vertices are the sets.

use super::edges::{Edges, check_size};
use super::graph::Graph;
use super::labels::Labels;
use super::names::{Names, Side};
use crate::base::error::{Error, ErrorKind};
use crate::base::words::shown;

/// The pairs of each row's number and its items, which must be below `count`, and the number of rows.
fn pairs<R: IntoIterator<Item = u32>>(
    count: usize,
    rows: impl IntoIterator<Item = R>,
) -> Result<(Edges, usize), Error> {
    let mut pairs = Edges::default();
    let mut length = 0;
    check_size(count as u64, 0)?;
    for row in rows {
        check_size(length as u64 + 1, 0)?;
        for item in row {
            if item as usize >= count {
                return Err(Error::new(
                    ErrorKind::Malformed,
                    format!("the index {item} is out of range for {count} items"),
                ));
            }
            pairs.push(length as u32, item)?;
        }
        length += 1;
    }
    Ok((pairs, length))
}

fn reversed(mut pairs: Edges) -> Edges {
    pairs.reverse_each();
    pairs
}

pub(crate) fn labels(
    names: impl IntoIterator<Item = impl AsRef<[u8]>>,
    count: usize,
) -> Result<Names, Error> {
    let mut labels = Labels::default();
    for (index, name) in (0..).zip(names) {
        if labels.intern(name.as_ref())? != index {
            return Err(Error::new(
                ErrorKind::Malformed,
                format!("the name {} is given twice", shown(name.as_ref())),
            ));
        }
    }
    if labels.count() != count {
        return Err(Error::new(
            ErrorKind::Malformed,
            format!("expected {count} names, found {}", labels.count()),
        ));
    }
    Ok(Names::Labels(labels))
}

impl Graph {
    /// Builds a hitting set: choose among the vertices `0..vertices`, so that each hyperedge has one.
    ///
    /// # Errors
    /// If a hyperedge is empty, a vertex is out of range, a limit is passed or memory runs out.
    pub fn from_hyperedges<R: IntoIterator<Item = u32>>(
        vertices: usize,
        hyperedges: impl IntoIterator<Item = R>,
    ) -> Result<Self, Error> {
        let (pairs, count) = pairs(vertices, hyperedges)?;
        pairs.into_hypergraph(Side::numbered(count), Side::numbered(vertices))
    }

    /// Builds a set cover: choose among the `sets`, so that each of the elements `0..elements` is in one.
    ///
    /// # Errors
    /// If no set holds some element, an element is out of range, a limit is passed or memory runs out.
    pub fn from_sets<R: IntoIterator<Item = u32>>(
        elements: usize,
        sets: impl IntoIterator<Item = R>,
    ) -> Result<Self, Error> {
        let (pairs, count) = pairs(elements, sets)?;
        reversed(pairs).into_hypergraph(Side::numbered(elements), Side::numbered(count))
    }

    /// The same from names: each item is a set and its elements. Both are numbered as they first
    /// appear, and a set that appears again gets more elements.
    ///
    /// # Errors
    /// If a name is empty or has a line break, a limit is passed or memory runs out.
    pub fn from_named_sets<R: IntoIterator<Item: AsRef<[u8]>>>(
        sets: impl IntoIterator<Item = (impl AsRef<[u8]>, R)>,
    ) -> Result<Self, Error> {
        let mut names = Labels::default();
        let mut elements = Labels::default();
        let mut pairs = Edges::default();
        for (name, held) in sets {
            let set = names.intern(name.as_ref())?;
            held.into_iter()
                .try_for_each(|element| pairs.push(elements.intern(element.as_ref())?, set))?;
        }
        pairs.into_hypergraph(Side::named(elements), Side::named(names))
    }

    /// Builds a set cover, or a hitting set, from a sparse matrix of elements by sets in compressed rows:
    /// the sets of element `e` are `indices[offsets[e]..offsets[e + 1]]`.
    ///
    /// # Errors
    /// If the offsets do not rise within `indices`, and as [`from_hyperedges`](Self::from_hyperedges).
    pub fn from_csr(sets: usize, offsets: &[usize], indices: &[u32]) -> Result<Self, Error> {
        Self::from_hyperedges(sets, compressed(offsets, indices)?)
    }

    /// The same from compressed columns: the elements of set `s` are `indices[offsets[s]..offsets[s + 1]]`.
    ///
    /// # Errors
    /// If the offsets do not rise within `indices`, and as [`from_sets`](Self::from_sets).
    pub fn from_csc(elements: usize, offsets: &[usize], indices: &[u32]) -> Result<Self, Error> {
        Self::from_sets(elements, compressed(offsets, indices)?)
    }

    /// Gives the vertices, or sets, these names in their order.
    ///
    /// # Errors
    /// Unless there is one distinct name for each, which is not empty and has no line break.
    pub fn set_names(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<(), Error> {
        self.names = labels(names, self.vertex_count())?;
        self.aliases.clear();
        Ok(())
    }

    /// The same for the elements of a set cover, or the edges of a hypergraph.
    ///
    /// # Errors
    /// As [`set_names`](Self::set_names), and for a graph, whose elements are its vertices.
    pub fn set_element_names(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<(), Error> {
        if !self.is_hypergraph() {
            return Err(Error::unsupported(
                "the elements of a graph are its vertices, and have their names",
            ));
        }
        self.edge_names = labels(names, self.element_count())?;
        Ok(())
    }
}

fn compressed(
    offsets: &[usize],
    indices: &[u32],
) -> Result<impl Iterator<Item = impl Iterator<Item = u32>>, Error> {
    if !offsets.is_sorted() || offsets.last().is_some_and(|&last| last > indices.len()) {
        return Err(Error::new(
            ErrorKind::Malformed,
            "the offsets must not fall, or pass the end of the indices",
        ));
    }
    Ok(offsets.windows(2).map(|bounds| indices[bounds[0]..bounds[1]].iter().copied()))
}
