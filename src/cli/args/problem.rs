//! The options that say which problem is solved.

use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};
use domset::{Column, Cost, Input, Question, Radius};

use super::reading::{column, columns};

const PLACES: &str = "Places and distances";
const BUDGETS: &str = "Budgets, shares and backups";

#[derive(Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Costs and constraints")]
pub struct ProblemArgs {
    /// Rows of a name and a cost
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

    /// The cost of a vertex that is given none
    #[arg(long, value_name = "C", value_parser = budget, allow_negative_numbers = true, conflicts_with = "unit_costs")]
    pub default_cost: Option<Cost>,

    /// Each costs 1, whatever costs the file has
    #[arg(long, conflicts_with_all = ["own_costs", "cost_attribute"])]
    pub unit_costs: bool,

    /// A vertex dominates itself and those it points to
    #[arg(long)]
    pub directed: bool,

    /// Each edge counts both ways, also where the file gives it a direction
    #[arg(long, conflicts_with = "directed")]
    pub undirected: bool,

    /// A vertex dominates everything within K steps [default: 1]
    #[arg(long, value_name = "K")]
    pub distance: Option<u32>,

    /// A vertex does not dominate itself
    #[arg(long)]
    pub total: bool,

    /// The set must be connected, within each component
    #[arg(long)]
    pub connected: bool,

    /// No chosen vertex may dominate another
    #[arg(long)]
    pub independent: bool,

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

    /// The column of that table with the vertices
    #[arg(long, value_name = "COLUMN", value_parser = column, requires = "vertices")]
    pub vertex_column: Option<Column>,

    /// Reach this far, such as 12.5, 800m, 25km or 10mi
    #[arg(long, value_name = "R", value_parser = radius, allow_hyphen_values = true, overrides_with = "radius", help_heading = PLACES)]
    pub radius: Option<Radius>,

    /// Find the least radius at which the budget covers everything
    #[arg(long, requires = "budget", conflicts_with_all = ["radius", "at_least"], help_heading = PLACES)]
    pub least_radius: bool,

    /// Find the sites within the budget that have the least mean distance
    #[arg(long, requires = "budget", conflicts_with_all = ["radius", "at_least", "least_radius"], help_heading = PLACES)]
    pub least_mean: bool,

    /// Keep only the edges or entries with a score of at least X
    #[arg(long, value_name = "X", value_parser = score, allow_negative_numbers = true, conflicts_with = "radius", help_heading = PLACES)]
    pub at_least: Option<f64>,

    /// The candidates: a table of places, or names, one a line [default: all]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = PLACES)]
    pub sites: Option<PathBuf>,

    /// The two columns of coordinates in that table
    #[arg(long, value_name = "A,B", value_parser = columns, requires = "sites", help_heading = PLACES)]
    pub site_columns: Option<[Column; 2]>,

    /// Its column of names
    #[arg(long, value_name = "COLUMN", requires = "sites", help_heading = PLACES)]
    pub site_names: Option<String>,

    /// The distance from each site to each place, as a long table or a matrix; a missing pair is out of reach
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "network", help_heading = PLACES)]
    pub distances: Option<PathBuf>,

    /// Measure along the streets of this GraphML or GML file, as OSMnx saves it; --value picks the attribute
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = PLACES)]
    pub network: Option<PathBuf>,

    /// How far a place or a site may be from the streets [default: 500m]
    #[arg(long, value_name = "LENGTH", value_parser = radius, allow_hyphen_values = true, requires = "network", help_heading = PLACES)]
    pub snap: Option<Radius>,

    /// Trips run from the sites to the places; say so if the names in the table of distances fit both ways
    #[arg(long, conflicts_with = "towards_sites", help_heading = PLACES)]
    pub from_sites: bool,

    /// Trips run from the places to the sites
    #[arg(long, help_heading = PLACES)]
    pub towards_sites: bool,

    /// Sites that are there already, as places or names; they cost nothing and are not in the answer
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = PLACES)]
    pub existing: Option<PathBuf>,

    /// The two columns of coordinates in that table
    #[arg(long, value_name = "A,B", value_parser = columns, requires = "existing", help_heading = PLACES)]
    pub existing_columns: Option<[Column; 2]>,

    /// Its column of names
    #[arg(long, value_name = "COLUMN", requires = "existing", help_heading = PLACES)]
    pub existing_names: Option<String>,

    /// A second aim, among equally good answers and with what is left of a budget
    #[arg(long, value_name = "AIM", value_enum, help_heading = PLACES)]
    pub then: Option<Aim>,

    /// Ask only for what can be covered, with a warning
    #[arg(long, help_heading = PLACES)]
    pub skip_unreachable: bool,

    /// Cover the most at a cost of B, or with B sets
    #[arg(long, value_name = "B", value_parser = budget, allow_negative_numbers = true, help_heading = BUDGETS)]
    pub budget: Option<Cost>,

    /// Cover at least this share of the weight, such as 95%
    #[arg(long, value_name = "SHARE", value_parser = percent, help_heading = BUDGETS)]
    pub cover: Option<Cost>,

    /// Rows of an element and its weight
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = BUDGETS)]
    pub weights: Option<PathBuf>,

    /// Take the weights from this column or attribute, of that file or else of the input
    #[arg(long, value_name = "NAME", help_heading = BUDGETS)]
    pub weight_attribute: Option<String>,

    /// The weight of an element that is given none
    #[arg(long, value_name = "W", value_parser = budget, allow_negative_numbers = true, help_heading = BUDGETS)]
    pub default_weight: Option<Cost>,

    /// Cover each element by R different sets; beside demands, those that are given none [default: 1]
    #[arg(long, value_name = "R", help_heading = BUDGETS)]
    pub times: Option<u32>,

    /// Rows of an element and how many sets it needs
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = BUDGETS)]
    pub demands: Option<PathBuf>,

    /// Take the demands from this column or attribute, of that file or else of the input
    #[arg(long, value_name = "NAME", help_heading = BUDGETS)]
    pub demand_attribute: Option<String>,

    /// A chosen vertex needs no others; with --times K, that is k-domination
    #[arg(long, help_heading = BUDGETS)]
    pub exempt_chosen: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Aim {
    /// The least weighted mean distance of the covered places
    Distance,
}

fn radius(text: &str) -> Result<Radius, &'static str> {
    text.parse().map_err(|_| "expected a distance, such as 12.5, 800m, 25km or 10mi")
}

fn score(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|score: &f64| score.is_finite()).ok_or("expected a number")
}

fn budget(text: &str) -> Result<Cost, &'static str> {
    text.parse().map_err(|_| "expected a number that is not negative, of at most 18 digits")
}

fn percent(text: &str) -> Result<Cost, &'static str> {
    let number = text.strip_suffix('%').and_then(|number| number.trim().parse().ok());
    number.ok_or("expected a share with its percent sign, such as 95%")
}

impl ProblemArgs {
    /// The files beside the graph.
    pub fn files(&self) -> impl Iterator<Item = (Input, &Path)> {
        let all = [
            (Input::Vertices, &self.vertices),
            (Input::Sites, &self.sites),
            (Input::Costs, &self.costs),
            (Input::Weights, &self.weights),
            (Input::Demands, &self.demands),
            (Input::Required, &self.require),
            (Input::Forbidden, &self.forbid),
            (Input::Targets, &self.targets),
            (Input::Existing, &self.existing),
            (Input::Distances, &self.distances),
            (Input::Network, &self.network),
        ];
        all.into_iter().filter_map(|(input, path)| Some((input, path.as_deref()?)))
    }

    /// The question, without the lists that the files have.
    pub fn question(&self) -> Question {
        let mut question = Question::default()
            .with_total(self.total)
            .with_connected(self.connected)
            .with_independent(self.independent)
            .with_exempt_chosen(self.exempt_chosen)
            .with_least_radius(self.least_radius)
            .with_least_mean(self.least_mean)
            .with_then_distance(self.then == Some(Aim::Distance))
            .with_skip_unreachable(self.skip_unreachable);
        question.distance = self.distance.unwrap_or(question.distance);
        if self.demands.is_none() && self.demand_attribute.is_none() {
            question.times = self.times.unwrap_or(question.times);
        }
        question.budget = self.budget;
        question.cover = self.cover;
        question
    }
}
