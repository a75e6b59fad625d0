//! The table of formats. A new format is a file beside this one, a variant of [`Format`], and a row here.

use std::str::FromStr;

use super::{
    declared, dimacs, gml, graph6, graphml, hitting_set, konect, lists, matrix, matrix_market,
    metis, or_library, pace, pairs, pajek, places,
};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting::{
    self, Columns, CostAttribute, Directed, Names, OwnCosts, RowNames, Sites, Split, Transpose,
    Value, WeightAttribute,
};
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::parsed::Parsed;
use crate::io::settings::Expected;
use crate::io::stream::scanner::Scanner;
use crate::io::table::{Data, Dialect, Table};

type ReadText = fn(&mut Scanner, &mut Context) -> Result<Parsed, Error>;

enum Read {
    Text(ReadText),
    Table(Dialect, fn(Table, Format, &mut Context) -> Result<Parsed, Error>),
}

struct FormatRow {
    format: Format,
    name: &'static str,
    aliases: &'static [&'static str],
    /// Of the names of files, in lower case.
    extensions: &'static [&'static str],
    summary: &'static str,
    /// Those that mean something to it. A set cover takes `Transpose`.
    settings: &'static [Setting],
    read: Read,
}

const FORMATS: &[FormatRow] = &[
    FormatRow {
        format: Format::Pace,
        name: "pace",
        aliases: &["ds", "gr"],
        extensions: &["gr", "ds"],
        summary: "PACE graph: p ds N M",
        settings: &[Directed],
        read: Read::Text(pace::read),
    },
    FormatRow {
        format: Format::HittingSet,
        name: "hs",
        aliases: &["hgr", "hitting-set"],
        extensions: &["hgr", "hs"],
        summary: "PACE hitting set: p hs N M",
        settings: &[Transpose],
        read: Read::Text(hitting_set::read),
    },
    FormatRow {
        format: Format::Dimacs,
        name: "dimacs",
        aliases: &["col"],
        extensions: &["col", "clq", "dimacs"],
        summary: "DIMACS: p edge N M",
        settings: &[Directed, OwnCosts],
        read: Read::Text(dimacs::read),
    },
    FormatRow {
        format: Format::EdgeList,
        name: "edge-list",
        aliases: &["edgelist", "edges", "csv", "tsv", "snap", "konect"],
        extensions: &["edges", "edgelist", "el", "csv", "tsv"],
        summary: "Two names a row: SNAP, KONECT, NetworkX, CSV",
        settings: &[Directed, Columns, Value],
        read: Read::Table(Dialect::Columns, pairs::read),
    },
    FormatRow {
        format: Format::Trips,
        name: "trips",
        aliases: &[],
        extensions: &[],
        summary: "Two names and a distance a row; only a listed pair is in reach",
        settings: &[Directed, Columns, Value],
        read: Read::Table(Dialect::Columns, pairs::read),
    },
    FormatRow {
        format: Format::Metis,
        name: "metis",
        aliases: &[],
        extensions: &["graph", "metis"],
        summary: "METIS: the neighbours of one vertex a line",
        settings: &[Directed, OwnCosts],
        read: Read::Text(metis::read),
    },
    FormatRow {
        format: Format::MatrixMarket,
        name: "mtx",
        aliases: &["matrix-market"],
        extensions: &["mtx", "mm"],
        summary: "Matrix Market",
        settings: &[Directed],
        read: Read::Text(matrix_market::read),
    },
    FormatRow {
        format: Format::Gml,
        name: "gml",
        aliases: &[],
        extensions: &["gml"],
        summary: "Graph Modelling Language",
        settings: &[Directed, Names, OwnCosts, CostAttribute, Value, WeightAttribute],
        read: Read::Text(gml::read),
    },
    FormatRow {
        format: Format::GraphMl,
        name: "graphml",
        aliases: &[],
        extensions: &["graphml"],
        summary: "GraphML",
        settings: &[Directed, Names, OwnCosts, CostAttribute, Value, WeightAttribute],
        read: Read::Text(graphml::read),
    },
    FormatRow {
        format: Format::Sif,
        name: "sif",
        aliases: &[],
        extensions: &["sif"],
        summary: "Cytoscape's SIF: a vertex, a relation, and neighbours",
        settings: &[Directed],
        read: Read::Table(Dialect::Tabs, lists::read),
    },
    FormatRow {
        format: Format::AdjacencyList,
        name: "adjacency",
        aliases: &["adjlist", "adjacency-list"],
        extensions: &["adjlist"],
        summary: "A vertex and its neighbours on each line",
        settings: &[Directed],
        read: Read::Table(Dialect::Lists, lists::read),
    },
    FormatRow {
        format: Format::AdjacencyMatrix,
        name: "matrix",
        aliases: &["adjacency-matrix"],
        extensions: &[],
        summary: "An adjacency matrix, with or without names",
        settings: &[Directed, RowNames],
        read: Read::Table(Dialect::Columns, matrix::read),
    },
    FormatRow {
        format: Format::Pajek,
        name: "pajek",
        aliases: &["net"],
        extensions: &[],
        summary: "Pajek: *Vertices N",
        settings: &[Directed],
        read: Read::Text(pajek::read),
    },
    FormatRow {
        format: Format::Graph6,
        name: "graph6",
        aliases: &["g6", "sparse6", "s6", "digraph6"],
        extensions: &["g6", "s6", "d6"],
        summary: "graph6, sparse6 or digraph6",
        settings: &[Directed],
        read: Read::Text(graph6::read),
    },
    FormatRow {
        format: Format::Scp,
        name: "scp",
        aliases: &[],
        extensions: &[],
        summary: "OR-Library set cover: the costs, then the sets of each element",
        settings: &[Transpose, OwnCosts],
        read: Read::Text(|scanner, context| or_library::read(scanner, Format::Scp, context)),
    },
    FormatRow {
        format: Format::Rail,
        name: "rail",
        aliases: &[],
        extensions: &[],
        summary: "OR-Library set cover: the cost and the elements of each set",
        settings: &[Transpose, OwnCosts],
        read: Read::Text(|scanner, context| or_library::read(scanner, Format::Rail, context)),
    },
    FormatRow {
        format: Format::SetElement,
        name: "set-element",
        aliases: &[],
        extensions: &[],
        summary: "Set cover: a set and one of its elements on each row",
        settings: &[Transpose, Columns, OwnCosts, CostAttribute, Split, Value, WeightAttribute],
        read: Read::Table(Dialect::Columns, pairs::read),
    },
    FormatRow {
        format: Format::Incidence,
        name: "incidence",
        aliases: &[],
        extensions: &[],
        summary: "Set cover: a dense or Matrix Market matrix; rows are elements, columns are sets",
        settings: &[Transpose, OwnCosts, CostAttribute, RowNames],
        read: Read::Table(Dialect::Columns, matrix::read),
    },
    FormatRow {
        format: Format::Sets,
        name: "sets",
        aliases: &[],
        extensions: &[],
        summary: "Set cover: a set and all its elements on each row",
        settings: &[Transpose, OwnCosts, CostAttribute, Split],
        read: Read::Table(Dialect::Lists, lists::read),
    },
    FormatRow {
        format: Format::Gmt,
        name: "gmt",
        aliases: &[],
        extensions: &["gmt"],
        summary: "Gene sets: a name, a description, and the members",
        settings: &[Transpose, Split],
        read: Read::Table(Dialect::Tabs, lists::read),
    },
    FormatRow {
        format: Format::Hyperedges,
        name: "hyperedges",
        aliases: &[],
        extensions: &[],
        summary: "One hyperedge a line, perhaps under two counts: Steiner and FIMI files",
        settings: &[Transpose, Split],
        read: Read::Table(Dialect::Lists, lists::read),
    },
    FormatRow {
        format: Format::Places,
        name: "places",
        aliases: &[],
        extensions: &[],
        summary: "A place on each row, with latitude and longitude or with x and y",
        settings: &[Columns, Names, Sites, OwnCosts, CostAttribute, RowNames, WeightAttribute],
        read: Read::Table(Dialect::Columns, places::read_main),
    },
    FormatRow {
        format: Format::GeoJson,
        name: "geojson",
        aliases: &[],
        extensions: &["geojson", "geojsonl"],
        summary: "Places as GeoJSON features",
        settings: &[Names, Sites, OwnCosts, CostAttribute, RowNames, WeightAttribute],
        read: Read::Text(places::read_geojson),
    },
];

impl Format {
    /// All formats, in the order of the manual.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.iter().map(|row| row.format)
    }

    fn row(self) -> &'static FormatRow {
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

    pub(crate) fn is_table(self) -> bool {
        matches!(self.row().read, Read::Table(..))
    }

    /// Without a `format`, the data is a table that has to declare one.
    pub(crate) fn read(
        format: Option<Self>,
        mut data: Data,
        context: &mut Context,
    ) -> Result<Parsed, Error> {
        if let (Some(format), Data::Text(scanner)) = (format, &mut data)
            && let Some(read) = format.reader_of_text(scanner)?
        {
            format.begin(context)?;
            let mut parsed = read(scanner, context).map_err(|error| match error.kind() {
                // These are the fault of no line.
                ErrorKind::Unsupported | ErrorKind::Ambiguous => error,
                _ if format == Self::GraphMl => error,
                _ => error.at(scanner.line()),
            })?;
            parsed.line.get_or_insert(scanner.line());
            return Ok(parsed);
        }
        let dialect = match format.map(|format| &format.row().read) {
            _ if context.settings.expected == Expected::NamedPlaces => Dialect::Names,
            Some(&Read::Table(dialect, _)) => dialect,
            _ => Dialect::Columns,
        };
        let mut table = Table::open(data, dialect, context)?;
        let format = format.map_or_else(|| declared::format(&mut table, context), Ok)?;
        let Read::Table(_, read) = format.row().read else {
            let cause = format!("this is a table, but the format here is '{}'", format.name());
            return Err(Error::new(ErrorKind::Malformed, cause));
        };
        format.begin(context)?;
        read(table, format, context)
    }

    /// Places may be GeoJSON, an edge list may have KONECT's header, and an incidence matrix that of Matrix Market.
    fn reader_of_text(self, scanner: &mut Scanner) -> Result<Option<ReadText>, Error> {
        Ok(match self.row().read {
            Read::Text(read) => Some(read),
            _ if self == Self::Places && places::is_geojson(scanner)? => Some(places::read_geojson),
            _ if self == Self::EdgeList && scanner.look_ahead(konect::declaration)?.is_some() => {
                Some(konect::read)
            }
            _ if self == Self::Incidence && scanner.look_ahead(matrix_market::has_banner)? => {
                Some(matrix_market::read_incidence)
            }
            Read::Table(..) => None,
        })
    }

    fn begin(self, context: &mut Context) -> Result<(), Error> {
        context.settings.check(self.row().settings, self)?;
        context.findings.format = Some(self);
        Ok(())
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Reads a [name](Format::name) or an [alias](Format::aliases), in any case.
    fn from_str(text: &str) -> Result<Self, Error> {
        let is_it = |name: &&str| name.eq_ignore_ascii_case(text);
        let row = FORMATS.iter().find(|row| is_it(&row.name) || row.aliases.iter().any(is_it));
        let unknown = || Error::unsupported(message!("there is no format {}", Name::quoted(text)));
        row.map(|row| row.format).ok_or_else(unknown)
    }
}
