//! The table of formats. A new format is a file beside this one, a variant of [`Format`], and a row here.

use std::str::FromStr;

use super::{
    adjacency, detect, dimacs, gml, graph6, graphml, hitting_set, matrix, matrix_market, metis,
    or_library, pace, pajek, places, set_element, set_lists,
};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting::{
    self, Columns, CostAttribute, Directed, Names, OwnCosts, RowNames, Sites, SkipColumns,
    SkipRows, Split, Transpose, Value, WeightAttribute,
};
use crate::io::context::Context;
use crate::io::kind::{Format, Reading};
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::Scanner;

struct Row {
    format: Format,
    name: &'static str,
    aliases: &'static [&'static str],
    /// Of the names of files, in lower case.
    extensions: &'static [&'static str],
    summary: &'static str,
    /// Those that mean something to it. A set cover takes `Transpose`, and a table `SkipRows`.
    settings: &'static [Setting],
    read: fn(&mut Scanner, &mut Context) -> Result<Parsed, Error>,
}

const FORMATS: &[Row] = &[
    Row {
        format: Format::Pace,
        name: "pace",
        aliases: &["ds", "gr"],
        extensions: &["gr", "ds"],
        summary: "PACE graph: p ds N M",
        settings: &[Directed],
        read: pace::read,
    },
    Row {
        format: Format::HittingSet,
        name: "hs",
        aliases: &["hgr", "hitting-set"],
        extensions: &["hgr", "hs"],
        summary: "PACE hitting set: p hs N M",
        settings: &[Transpose],
        read: hitting_set::read,
    },
    Row {
        format: Format::Dimacs,
        name: "dimacs",
        aliases: &["col"],
        extensions: &["col", "clq", "dimacs"],
        summary: "DIMACS: p edge N M",
        settings: &[Directed, OwnCosts],
        read: dimacs::read,
    },
    Row {
        format: Format::EdgeList,
        name: "edge-list",
        aliases: &["edgelist", "edges", "csv", "tsv", "snap", "konect"],
        extensions: &["edges", "edgelist", "el", "csv", "tsv"],
        summary: "Two names a row: SNAP, KONECT, NetworkX, CSV",
        settings: &[Directed, Columns, Value, SkipRows],
        read: detect::table::read,
    },
    Row {
        format: Format::Metis,
        name: "metis",
        aliases: &[],
        extensions: &["graph", "metis"],
        summary: "METIS: the neighbours of one vertex a line",
        settings: &[Directed, OwnCosts],
        read: metis::read,
    },
    Row {
        format: Format::MatrixMarket,
        name: "mtx",
        aliases: &["matrix-market"],
        extensions: &["mtx", "mm"],
        summary: "Matrix Market",
        settings: &[Directed],
        read: matrix_market::read,
    },
    Row {
        format: Format::Gml,
        name: "gml",
        aliases: &[],
        extensions: &["gml"],
        summary: "Graph Modelling Language",
        settings: &[Directed, Names, OwnCosts, CostAttribute, Value, WeightAttribute],
        read: gml::read,
    },
    Row {
        format: Format::GraphMl,
        name: "graphml",
        aliases: &[],
        extensions: &["graphml"],
        summary: "GraphML",
        settings: &[Directed, Names, OwnCosts, CostAttribute, Value, WeightAttribute],
        read: graphml::read,
    },
    Row {
        format: Format::Sif,
        name: "sif",
        aliases: &[],
        extensions: &["sif"],
        summary: "Cytoscape's SIF: a vertex, a relation, and neighbours",
        settings: &[Directed, SkipRows],
        read: adjacency::read_relations,
    },
    Row {
        format: Format::AdjacencyList,
        name: "adjacency",
        aliases: &["adjlist", "adjacency-list"],
        extensions: &["adjlist"],
        summary: "A vertex and its neighbours on each line",
        settings: &[Directed, SkipRows],
        read: adjacency::read_lists,
    },
    Row {
        format: Format::AdjacencyMatrix,
        name: "matrix",
        aliases: &["adjacency-matrix"],
        extensions: &[],
        summary: "An adjacency matrix, with or without names",
        settings: &[Directed, RowNames, SkipColumns, SkipRows],
        read: matrix::read_adjacency,
    },
    Row {
        format: Format::Pajek,
        name: "pajek",
        aliases: &["net"],
        extensions: &[],
        summary: "Pajek: *Vertices N",
        settings: &[Directed],
        read: pajek::read,
    },
    Row {
        format: Format::Graph6,
        name: "graph6",
        aliases: &["g6", "sparse6", "s6", "digraph6"],
        extensions: &["g6", "s6", "d6"],
        summary: "graph6, sparse6 or digraph6",
        settings: &[Directed],
        read: graph6::read,
    },
    Row {
        format: Format::Scp,
        name: "scp",
        aliases: &[],
        extensions: &[],
        summary: "OR-Library set cover: the costs, then the sets of each element",
        settings: &[Transpose, OwnCosts],
        read: |scanner, context| or_library::read(scanner, Format::Scp, context),
    },
    Row {
        format: Format::Rail,
        name: "rail",
        aliases: &[],
        extensions: &[],
        summary: "OR-Library set cover: the cost and the elements of each set",
        settings: &[Transpose, OwnCosts],
        read: |scanner, context| or_library::read(scanner, Format::Rail, context),
    },
    Row {
        format: Format::SetElement,
        name: "set-element",
        aliases: &[],
        extensions: &[],
        summary: "Set cover: a set and one of its elements on each row",
        settings: &[
            Transpose,
            Columns,
            OwnCosts,
            CostAttribute,
            Split,
            Value,
            WeightAttribute,
            SkipColumns,
            SkipRows,
        ],
        read: set_element::read,
    },
    Row {
        format: Format::Incidence,
        name: "incidence",
        aliases: &[],
        extensions: &[],
        summary: "Set cover: a dense or Matrix Market matrix; rows are elements, columns are sets",
        settings: &[Transpose, OwnCosts, CostAttribute, RowNames, SkipColumns, SkipRows],
        read: matrix::read_incidence,
    },
    Row {
        format: Format::Sets,
        name: "sets",
        aliases: &[],
        extensions: &[],
        summary: "Set cover: a set and all its elements on each row",
        settings: &[Transpose, OwnCosts, CostAttribute, Split, SkipColumns, SkipRows],
        read: |scanner, context| set_lists::read(scanner, Format::Sets, context),
    },
    Row {
        format: Format::Gmt,
        name: "gmt",
        aliases: &[],
        extensions: &["gmt"],
        summary: "Gene sets: a name, a description, and the members",
        settings: &[Transpose, Split, SkipColumns, SkipRows],
        read: |scanner, context| set_lists::read(scanner, Format::Gmt, context),
    },
    Row {
        format: Format::Hyperedges,
        name: "hyperedges",
        aliases: &[],
        extensions: &[],
        summary: "One hyperedge a line, perhaps under two counts: Steiner and FIMI files",
        settings: &[Transpose, Split, SkipColumns, SkipRows],
        read: |scanner, context| set_lists::read(scanner, Format::Hyperedges, context),
    },
    Row {
        format: Format::Places,
        name: "places",
        aliases: &[],
        extensions: &[],
        summary: "A place on each row, with latitude and longitude or with x and y",
        settings: &[
            Columns,
            Names,
            Sites,
            OwnCosts,
            CostAttribute,
            RowNames,
            WeightAttribute,
            SkipColumns,
            SkipRows,
        ],
        read: places::read_main,
    },
    Row {
        format: Format::GeoJson,
        name: "geojson",
        aliases: &[],
        extensions: &["geojson", "geojsonl"],
        summary: "Places as GeoJSON features",
        settings: &[Names, Sites, OwnCosts, CostAttribute, RowNames, WeightAttribute, SkipColumns],
        read: places::read_main,
    },
];

impl Format {
    /// All formats, in the order of the manual.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.iter().map(|row| row.format)
    }

    fn row(self) -> &'static Row {
        FORMATS.iter().find(|row| row.format == self).expect("each format has a row")
    }

    /// The name in messages and the report.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The other names that it is parsed from.
    pub fn aliases(self) -> &'static [&'static str] {
        self.row().aliases
    }

    /// What it holds, in one line.
    pub fn summary(self) -> &'static str {
        self.row().summary
    }

    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        FORMATS.iter().find(|row| row.extensions.contains(&extension)).map(|row| row.format)
    }

    pub(crate) fn is_set_cover(self) -> bool {
        self.row().settings.contains(&Transpose)
    }

    pub(crate) fn is_table(self) -> bool {
        self.row().settings.contains(&SkipRows)
    }

    /// Fails for a setting that means nothing to it. The message calls the input `here`.
    pub(crate) fn check_settings(self, context: &Context, here: &str) -> Result<(), Error> {
        context.settings.check(self.row().settings, here)
    }

    pub(crate) fn read(
        self,
        scanner: &mut Scanner,
        context: &mut Context,
    ) -> Result<Parsed, Error> {
        // An edge list may turn out to be another kind of table, and is checked once its shape is known.
        if self != Self::EdgeList {
            self.check_settings(context, &format!("'{}'", self.name()))?;
        }
        // These two tell their columns too.
        if !matches!(self, Self::EdgeList | Self::SetElement) {
            context.settle(Reading::of(self));
        }
        (self.row().read)(scanner, context)
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Reads a [name](Format::name) or an [alias](Format::aliases), in any case.
    fn from_str(text: &str) -> Result<Self, Error> {
        let is_it = |name: &&str| name.eq_ignore_ascii_case(text);
        let row = FORMATS.iter().find(|row| is_it(&row.name) || row.aliases.iter().any(is_it));
        let unknown = || {
            Error::new(
                ErrorKind::Unsupported,
                message!("there is no format {}", Name::quoted(text)),
            )
        };
        row.map(|row| row.format).ok_or_else(unknown)
    }
}
