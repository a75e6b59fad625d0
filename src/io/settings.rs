//! What the caller has said about an input. It stays the same while the input is read.

use super::kind::{Column, Format};
use super::table::titles::Meaning;
use crate::base::diagnostic::Input;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::model::cost::Cost;
use crate::model::radius::Measure;

/// The attributes that hold costs unless the caller names one, the preferred one first.
const COST_ATTRIBUTES: [&str; 2] = ["cost", "weight"];

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub format: Option<Format>,
    pub file_name: String,
    pub sheet: Option<String>,
    pub table: TableSettings,
    pub is_transposed: bool,
    /// Whether the directions of edges are kept.
    pub is_directed: bool,
    pub name_attribute: Option<String>,
    pub weight_attribute: Option<String>,
    /// Present if the costs in the file are wanted.
    pub own_costs: Option<CostChoice>,
    pub has_unit_costs: bool,
    /// Present if a value is wanted for each pair.
    pub measure: Option<Measure>,
    /// Whether the least radius is sought. A graph then needs no lengths, as its steps count.
    pub is_radius_open: bool,
    /// Which coordinates count, in a table that has both kinds.
    pub prefers_sphere: bool,
    /// Whether another input has the sites, and with them the costs.
    pub has_sites: bool,
    /// The input that has the distances, if this one has only the places.
    pub travel: Option<Input>,
    /// Whether it is a street network, whose edges may have directions or not.
    pub is_network: bool,
    /// That of an element which is not given one.
    pub default_weight: Option<Cost>,
    /// Whether a place without a position is left out, and no error.
    pub skips_unplaced: bool,
}

/// Which attribute or column has the costs.
#[derive(Clone, Default)]
pub(crate) struct CostChoice {
    pub attribute: Option<String>,
}

impl CostChoice {
    /// The rank of an attribute that holds costs. The lowest is preferred.
    pub fn rank(&self, attribute: &[u8]) -> Option<usize> {
        let is_it = |name: &str| attribute.eq_ignore_ascii_case(name.as_bytes());
        match &self.attribute {
            Some(name) => is_it(name).then_some(0),
            None => COST_ATTRIBUTES.into_iter().position(is_it),
        }
    }
}

/// What the caller has decided about the rows of a table.
#[derive(Clone, Default)]
pub(crate) struct RowSettings {
    pub has_comments: Option<bool>,
    pub skipped: Vec<Column>,
    pub kept: Vec<Column>,
}

/// The same for all of it.
#[derive(Clone, Default)]
pub(crate) struct TableSettings {
    pub rows: RowSettings,
    pub header_row: Option<bool>,
    pub has_row_names: Option<bool>,
    pub columns: Option<[Column; 2]>,
    /// Those that are a part of the element too.
    pub further_columns: Vec<Column>,
    pub cost_columns: Option<[Column; 2]>,
    pub vertex_column: Option<Column>,
    pub value: Option<Column>,
    pub skipped_columns: Vec<Column>,
    pub kept_columns: Vec<Column>,
    pub split: Option<Vec<u8>>,
    pub decimal_mark: Option<u8>,
}

impl TableSettings {
    /// Whether the caller says that the row with this line and name is data.
    pub fn keeps_row(&self, line: u64, name: &[u8]) -> bool {
        self.rows.kept.iter().any(|row| {
            *row == Column::Number(line as usize)
                || row.title().is_some_and(|title| title.as_bytes() == name)
        })
    }
}

impl Settings {
    /// Whether a place needs no position, as its distances go by its name.
    pub fn needs_no_positions(&self) -> bool {
        self.travel == Some(Input::Distances)
    }

    /// Whether the caller has said what the input is, which rules out other shapes.
    pub fn is_shape_given(&self) -> bool {
        self.format.is_some() || self.table.columns.is_some()
    }

    /// Whether the caller has said what the input is, and which columns count.
    pub fn is_layout_given(&self) -> bool {
        let has_value = self.measure.is_none() || self.table.value.is_some();
        self.format.is_some_and(|format| format != Format::Places)
            && self.table.columns.is_some()
            && has_value
    }

    /// The rank of a title that holds the costs which the caller wants. The lowest is preferred.
    pub fn cost_rank(&self, title: &[u8]) -> Option<usize> {
        let choice = self.own_costs.as_ref()?;
        match choice.rank(title) {
            Some(rank) => Some(2 * rank),
            None => (choice.attribute.is_none() && Meaning::Cost.fits(title)).then_some(1),
        }
    }

    /// Whether a title is that of the weights which the caller wants.
    pub fn is_weight(&self, title: &[u8]) -> bool {
        self.weight_attribute.as_ref().is_some_and(|own| title.eq_ignore_ascii_case(own.as_bytes()))
    }

    /// Fails for a setting that is not among those `accepted` by a format, which the message calls `here`.
    pub fn check(&self, accepted: &[Setting], here: &str) -> Result<(), Error> {
        let table = &self.table;
        if !table.further_columns.is_empty() && self.format != Some(Format::SetElement) {
            let cause = message!(
                "more than two {} are a set and the parts of its element, and need {}; a column of distances is named with {}",
                Setting::Columns,
                Setting::Format.to("set-element"),
                Setting::Value
            );
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        let has_cost_attribute = self.own_costs.as_ref().map(|choice| choice.attribute.is_some());
        let all = [
            (
                table.columns.is_some(),
                Setting::Columns,
                "edge lists, set-element tables and places",
            ),
            (self.name_attribute.is_some(), Setting::Names, "GML, GraphML and places"),
            (self.has_sites, Setting::Sites, "places"),
            (self.is_directed, Setting::Directed, "graphs"),
            (self.is_transposed, Setting::Transpose, "set cover"),
            (
                has_cost_attribute == Some(true),
                Setting::CostAttribute,
                "GML, GraphML and tables of sets",
            ),
            (
                has_cost_attribute == Some(false),
                Setting::OwnCosts,
                "DIMACS, METIS, GML, GraphML and tables of sets",
            ),
            (table.has_row_names.is_some(), Setting::RowNames, "matrices and places"),
            (table.split.is_some(), Setting::Split, "tables of sets and elements"),
            (
                table.value.is_some(),
                Setting::Value,
                "set-element tables, and edges under a threshold",
            ),
            (
                self.weight_attribute.is_some(),
                Setting::WeightAttribute,
                "places, GML, GraphML, set-element tables and a table of weights",
            ),
            (
                !table.skipped_columns.is_empty(),
                Setting::SkipColumns,
                "matrices and tables of sets",
            ),
            (!table.rows.skipped.is_empty(), Setting::SkipRows, "tables"),
        ];
        // An edge has a value only for a threshold.
        let has_idle_value = self.measure.is_none() && accepted.contains(&Setting::Directed);
        let fits =
            |setting| accepted.contains(&setting) && !(setting == Setting::Value && has_idle_value);
        match all.into_iter().find(|&(is_set, setting, _)| is_set && !fits(setting)) {
            Some((_, setting, what)) => {
                let cause =
                    message!("{} is for {}, but the format here is {}", setting, what, here);
                Err(Error::new(ErrorKind::Malformed, cause))
            }
            None => Ok(()),
        }
    }
}
