//! The options that say how to read the graph.

use clap::ValueEnum;
use domset::{Column, Format};

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadingArgs {
    /// The format of the graph [default: detected from content and name]
    #[arg(long, value_enum, ignore_case = true)]
    pub format: Option<FormatName>,

    /// Whether the first row of an edge list names its columns [default: detected]
    #[arg(long, value_enum)]
    pub header: Option<Choice>,

    /// The two columns of an edge list that hold the ends, by title or by number from 1
    #[arg(long, value_name = "A,B", value_parser = columns)]
    pub columns: Option<[Column; 2]>,

    /// Name the vertices of GML or GraphML by this attribute
    #[arg(long, value_name = "ATTRIBUTE")]
    pub names: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Choice {
    Yes,
    No,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatName {
    /// PACE graph: p ds N M
    #[value(aliases = ["ds", "gr"])]
    Pace,
    /// PACE hitting set: p hs N M
    #[value(aliases = ["hgr", "hitting-set"])]
    Hs,
    /// DIMACS: p edge N M
    #[value(alias = "col")]
    Dimacs,
    /// Two names a row: SNAP, KONECT, NetworkX, CSV
    #[value(aliases = ["edgelist", "edges", "csv", "tsv", "snap", "konect"])]
    EdgeList,
    /// METIS: the neighbours of one vertex a line
    Metis,
    /// Matrix Market
    #[value(alias = "matrix-market")]
    Mtx,
    /// Graph Modelling Language
    Gml,
    /// GraphML
    Graphml,
    /// Cytoscape's SIF: a vertex, a relation, and neighbours
    Sif,
    /// A vertex and its neighbours on each line
    #[value(aliases = ["adjlist", "adjacency-list"])]
    Adjacency,
    /// An adjacency matrix, with or without names
    #[value(alias = "adjacency-matrix")]
    Matrix,
    /// Pajek: *Vertices N
    #[value(alias = "net")]
    Pajek,
    /// graph6, sparse6 or digraph6
    #[value(aliases = ["g6", "sparse6", "s6", "digraph6"])]
    Graph6,
    /// OR-Library set cover: the costs, then the sets of each element
    Scp,
    /// OR-Library set cover: the cost and the elements of each set
    Rail,
    /// Set cover: a set and one of its elements on each row
    SetElement,
    /// Set cover: a dense or Matrix Market matrix; rows are elements, columns are sets
    Incidence,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Pace => Self::Pace,
            FormatName::Hs => Self::HittingSet,
            FormatName::Dimacs => Self::Dimacs,
            FormatName::EdgeList => Self::EdgeList,
            FormatName::Metis => Self::Metis,
            FormatName::Mtx => Self::MatrixMarket,
            FormatName::Gml => Self::Gml,
            FormatName::Graphml => Self::GraphMl,
            FormatName::Sif => Self::Sif,
            FormatName::Adjacency => Self::AdjacencyList,
            FormatName::Matrix => Self::AdjacencyMatrix,
            FormatName::Pajek => Self::Pajek,
            FormatName::Graph6 => Self::Graph6,
            FormatName::Scp => Self::Scp,
            FormatName::Rail => Self::Rail,
            FormatName::SetElement => Self::SetElement,
            FormatName::Incidence => Self::Incidence,
        }
    }
}

fn columns(text: &str) -> Result<[Column; 2], &'static str> {
    let column = |text: &str| match text.parse() {
        _ if text.is_empty() => Err("a column is missing"),
        Ok(0) => Err("columns are numbered from 1"),
        Ok(number) if text.bytes().all(|byte| byte.is_ascii_digit()) => Ok(Column::Number(number)),
        _ => Ok(Column::Title(
            text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text).into(),
        )),
    };
    let mut is_quoted = false;
    let parts = text.split(|letter| {
        is_quoted ^= letter == '"';
        letter == ',' && !is_quoted
    });
    match parts.map(str::trim).collect::<Vec<_>>()[..] {
        [first, second] => Ok([column(first)?, column(second)?]),
        _ => Err("expected two columns, such as 3,5 or source,target"),
    }
}
