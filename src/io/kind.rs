//! The formats that can be read.

/// A file format. Each may be packed with gzip, xz, bzip2, zstd, tar or zip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// PACE graphs: `p ds N M`, then one edge a line.
    Pace,
    /// PACE hypergraphs: `p hs N M`, then one hyperedge a line.
    HittingSet,
    /// DIMACS: `p edge N M`, then `e U V`.
    Dimacs,
    /// One edge a line, as SNAP, KONECT, NetworkX and spreadsheets write it.
    EdgeList,
    /// METIS: `N M`, then the neighbours of one vertex a line.
    Metis,
    /// Matrix Market coordinate files.
    MatrixMarket,
    /// The Graph Modelling Language.
    Gml,
    /// GraphML.
    GraphMl,
    /// Cytoscape's simple interactions: a vertex, a relation, and the vertex's neighbours.
    Sif,
    /// A vertex and its neighbours on each line.
    AdjacencyList,
    /// A square table of numbers, with or without names along its sides.
    AdjacencyMatrix,
    /// Pajek: `*Vertices N`, then `*Edges` or `*Arcs`.
    Pajek,
    /// nauty's graph6, sparse6 and digraph6.
    Graph6,
    /// OR-Library set cover by rows: the costs, then the sets of each element.
    Scp,
    /// OR-Library set cover by columns: the cost and the elements of each set.
    Rail,
    /// Set cover as rows of a set and one of its elements.
    SetElement,
    /// Set cover as a dense or Matrix Market matrix, with a row for each element and a column for each set.
    Incidence,
    /// Set cover as rows of a set and all its elements.
    Sets,
    /// Gene sets: a name, a description and the members, between tabs.
    Gmt,
    /// One hyperedge a line, perhaps under two counts, as in Steiner and FIMI files.
    Hyperedges,
    /// A table with latitude and longitude, or x and y. It needs a [radius](crate::ProblemBuilder::radius).
    Places,
    /// Places as GeoJSON features. One that is no point counts as its centroid.
    GeoJson,
    /// Rows of two names and a distance, each a whole trip: only a listed pair is in reach.
    Trips,
}

/// What columns titled `x` and `y` hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// Longitude and latitude.
    Degrees,
    /// Positions in the plane. Under a radius with a unit, they are in metres.
    Plane,
}

/// A column of a table. Where it picks rows, its number is a line, and its title a name in them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// By its number, from 1.
    Number(usize),
    /// By its title in the header row.
    Title(String),
}

impl Column {
    pub(crate) fn title(&self) -> Option<&str> {
        if let Self::Title(title) = self { Some(title) } else { None }
    }
}
