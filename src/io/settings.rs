//! What the caller has said about an input. It stays the same while the input is read.

use super::kind::{Column, Coordinates, Format};
use super::table::cells::Row;
use super::table::titles;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::model::cost::{Cost, Quantity};
use crate::model::radius::ValueKind;

/// The attributes that hold costs unless the caller names one, the preferred one first.
const COST_ATTRIBUTES: [&str; 2] = ["cost", "weight"];

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub format: Option<Format>,
    pub file_name: String,
    pub sheet: Option<String>,
    pub table: TableSettings,
    pub expected: Expected,
    pub is_transposed: bool,
    /// Whether the directions of edges are kept, if the caller has said so.
    pub is_directed: Option<bool>,
    pub coordinates: Option<Coordinates>,
    pub name_attribute: Option<String>,
    pub weight_attribute: Option<String>,
    pub demand_attribute: Option<String>,
    /// Present if the costs in the file are wanted.
    pub own_costs: Option<CostChoice>,
    pub has_unit_costs: bool,
    pub defaults: Defaults,
    /// Present if a value is wanted for each pair.
    pub measure: Option<ValueKind>,
    /// Whether a graph may lack those values.
    pub are_values_optional: bool,
    /// Whether a zero in a matrix is a distance, wherever it stands.
    pub keeps_zeros: bool,
    /// Whether the names are held against those of another input, and so need no vetoes.
    pub vouches_for_cells: bool,
    /// Whether another input has the sites, and with them the costs.
    pub has_sites: bool,
    /// Whether a place without a position is left out, and no error.
    pub skips_unplaced: bool,
    /// Vertices or elements that come before those in a table of pairs.
    pub first_names: Vec<Vec<u8>>,
}

/// What the caller needs a table to be, if no format is given.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Expected {
    #[default]
    Anything,
    Places,
    /// Places that need no positions, as their distances go by their names.
    NamedPlaces,
    #[cfg_attr(not(feature = "python"), expect(dead_code))]
    Cover,
}

/// What stands in for a cost, a weight or a demand that the input lacks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Defaults {
    pub cost: Option<Cost>,
    pub weight: Option<Cost>,
    pub demand: Option<Cost>,
}

impl Defaults {
    pub fn of(self, quantity: Quantity) -> Option<Cost> {
        match quantity {
            Quantity::Cost => self.cost,
            Quantity::Weight => self.weight,
            Quantity::Demand => self.demand,
        }
    }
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

    /// Whether a title in a table, which may also be `price` or `fixed_cost`, is that of costs.
    pub fn fits(&self, title: &[u8]) -> bool {
        self.rank(title).is_some()
            || self.attribute.is_none() && titles::has_word(titles::COSTS, title)
    }
}

/// What the caller has decided about the rows and columns of a table.
#[derive(Clone, Default)]
pub(crate) struct TableSettings {
    pub header_row: Option<bool>,
    pub has_row_names: Option<bool>,
    pub has_comments: Option<bool>,
    pub columns: Option<[Column; 2]>,
    /// Those that are a part of the element too.
    pub further_columns: Vec<Column>,
    pub cost_columns: Option<[Column; 2]>,
    pub vertex_column: Option<Column>,
    pub value: Option<Column>,
    pub skipped_columns: Vec<Column>,
    pub kept_columns: Vec<Column>,
    pub skipped_rows: Vec<Column>,
    pub kept_rows: Vec<Column>,
    pub split: Option<Vec<u8>>,
    pub decimal_mark: Option<u8>,
}

impl TableSettings {
    /// Whether the caller says that the row with this line or name is data.
    pub fn keeps(&self, line: u64, name: &[u8]) -> bool {
        self.kept_rows.iter().any(|row| match row {
            Column::Number(number) => *number as u64 == line,
            Column::Title(title) => title.as_bytes() == name,
        })
    }

    #[inline]
    pub fn skips(&self, row: Row) -> bool {
        self.skipped_rows.iter().any(|own| match own {
            Column::Number(number) => *number as u64 == row.line,
            Column::Title(title) => row.cells().any(|cell| cell == title.as_bytes()),
        })
    }
}

impl Settings {
    /// The titles of the columns that the caller has named.
    pub fn named_titles(&self) -> Vec<&str> {
        let TableSettings { columns, cost_columns, vertex_column, value, .. } = &self.table;
        let all = columns
            .iter()
            .chain(cost_columns)
            .flatten()
            .chain(vertex_column)
            .chain(value)
            .chain(&self.table.skipped_columns);
        all.filter_map(Column::title).collect()
    }

    /// Whether the caller has said what the input is, and which columns count.
    pub fn is_layout_given(&self) -> bool {
        let has_value = self.measure.is_none() || self.table.value.is_some();
        self.format.is_some_and(|format| format != Format::Places)
            && self.table.columns.is_some()
            && has_value
    }

    /// The amounts of elements that the caller wants, each with its title.
    pub fn element_attributes(&self) -> impl Iterator<Item = (Quantity, &String)> {
        let all = [
            (Quantity::Weight, &self.weight_attribute),
            (Quantity::Demand, &self.demand_attribute),
        ];
        all.into_iter().filter_map(|(quantity, title)| Some((quantity, title.as_ref()?)))
    }

    /// Those of them that have this title.
    pub fn quantities_of(&self, title: &[u8]) -> Vec<Quantity> {
        let fitting =
            self.element_attributes().filter(|(_, own)| title.eq_ignore_ascii_case(own.as_bytes()));
        fitting.map(|(quantity, _)| quantity).collect()
    }

    /// Fails for a setting that is not among those `accepted` by `format`.
    pub fn check(&self, accepted: &[Setting], format: Format) -> Result<(), Error> {
        let table = &self.table;
        let has_cost_attribute = self.own_costs.as_ref().map(|choice| choice.attribute.is_some());
        let all = [
            (
                table.columns.is_some(),
                Setting::Columns,
                "edge lists, set-element tables and places",
            ),
            (self.name_attribute.is_some(), Setting::Names, "GML, GraphML and places"),
            (self.has_sites, Setting::Sites, "places"),
            (self.is_directed == Some(true), Setting::Directed, "graphs"),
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
            (table.value.is_some(), Setting::Value, "tables of pairs, GML and GraphML"),
            (
                self.weight_attribute.is_some(),
                Setting::WeightAttribute,
                "places, GML, GraphML, set-element tables and a table of weights",
            ),
            (
                self.demand_attribute.is_some(),
                Setting::DemandAttribute,
                "places, GML, GraphML, set-element tables and a table of demands",
            ),
            (!table.skipped_columns.is_empty(), Setting::SkipColumns, "tables"),
            (!table.skipped_rows.is_empty(), Setting::SkipRows, "tables"),
        ];
        // Each table can leave rows and columns out.
        let fits = |setting| {
            accepted.contains(&setting)
                || setting == Setting::DemandAttribute
                    && accepted.contains(&Setting::WeightAttribute)
                || format.is_table() && matches!(setting, Setting::SkipColumns | Setting::SkipRows)
        };
        let cause = match all.into_iter().find(|&(is_set, setting, _)| is_set && !fits(setting)) {
            Some((_, setting, what)) => {
                message!("{} is for {}, but the format here is '{}'", setting, what, format.name())
            }
            None if !table.further_columns.is_empty() && format != Format::SetElement => message!(
                "more than two {} are a set and the parts of its element, and need {}; a column of distances is named with {}",
                Setting::Columns,
                Setting::Format.to("set-element"),
                Setting::Value
            ),
            None => return Ok(()),
        };
        Err(Error::new(ErrorKind::Malformed, cause))
    }
}
