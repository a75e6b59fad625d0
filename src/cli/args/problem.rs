//! The options that say which problem is solved.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use domset::Column;

use super::reading::{column, columns};

#[derive(Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Costs and constraints")]
pub struct ProblemArgs {
    /// Rows of a name and a cost; a vertex that is not listed costs 1
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["own_costs", "cost_attribute", "unit_costs"])]
    pub costs: Option<PathBuf>,

    /// The columns of that file, by title or by number from 1
    #[arg(long, value_name = "NAME,COST", value_parser = columns, requires = "costs")]
    pub cost_columns: Option<[Column; 2]>,

    /// Take the vertex weights in the graph file, or a table's column of costs, as costs
    #[arg(long)]
    pub own_costs: bool,

    /// Take the costs from this attribute of GML or GraphML, or this column [default: cost, or else weight]
    #[arg(long, value_name = "NAME")]
    pub cost_attribute: Option<String>,

    /// Leave out the costs of an OR-Library file
    #[arg(long, conflicts_with_all = ["own_costs", "cost_attribute"])]
    pub unit_costs: bool,

    /// A vertex dominates itself and those it points to
    #[arg(long)]
    pub directed: bool,

    /// A vertex dominates everything within K steps [default: 1]
    #[arg(long, value_name = "K")]
    pub distance: Option<u32>,

    /// A vertex does not dominate itself
    #[arg(long)]
    pub total: bool,

    /// The set must be connected, within each component
    #[arg(long)]
    pub connected: bool,

    /// Names, one a line, that must be in the set
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub require: Option<PathBuf>,

    /// Names, one a line, that must not be in the set
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub forbid: Option<PathBuf>,

    /// Names, one a line, of the only vertices that need to be dominated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub targets: Option<PathBuf>,

    /// A list or node table that adds vertices without edges
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub vertices: Option<PathBuf>,

    /// The column of that table with the vertices [default: detected]
    #[arg(long, value_name = "COLUMN", value_parser = column, requires = "vertices")]
    pub vertex_column: Option<Column>,
}

impl ProblemArgs {
    /// The options that name a file.
    pub fn files(&self) -> [(&'static str, Option<&Path>); 5] {
        [
            ("vertices", &self.vertices),
            ("costs", &self.costs),
            ("require", &self.require),
            ("forbid", &self.forbid),
            ("targets", &self.targets),
        ]
        .map(|(option, path)| (option, path.as_deref()))
    }
}
