//! The formats that can be read.

/// A file format. Each may be packed with gzip, xz or tar.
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
}
