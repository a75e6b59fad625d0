//! The options that say which problem is solved.

use std::path::PathBuf;

use clap::ValueHint;

#[derive(Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Costs and constraints")]
pub struct ProblemArgs {
    /// Rows of a name and a cost; a vertex that is not listed costs 1
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["own_costs", "cost_attribute", "unit_costs"])]
    pub costs: Option<PathBuf>,

    /// Take the vertex weights in the graph file as costs
    #[arg(long)]
    pub own_costs: bool,

    /// Take the costs from this attribute of GML or GraphML [default: cost, or else weight]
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
}
