//! What the reader of one format gets beside its input: the settings, and a place for warnings.

use super::kind::{Column, Format, Reading};
use super::own_costs::OwnCosts;
use super::roles::Roles;
use super::table::amounts::Amounts;
use super::table::titles::Meaning;
use super::values::Values;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, Part, message};
use crate::base::setting::Setting;
use crate::model::places::Places;
use crate::model::radius::Threshold;

/// What a file may hold that means nothing to a dominating set.
#[derive(Clone, Copy)]
pub(crate) enum Ignored {
    Directions,
    Weights,
}

/// What to do about an element that no set holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unreachable {
    Refuse,
    Warn,
    /// The caller tells of it.
    #[cfg(feature = "python")]
    Keep,
}

/// What the caller has decided about the rows of a table.
#[derive(Clone, Default)]
pub(crate) struct RowSettings {
    pub has_comments: Option<bool>,
    pub skipped: Vec<Column>,
    pub kept: Vec<Column>,
}

/// The same for all of it.
#[derive(Default)]
pub(crate) struct TableSettings {
    pub rows: RowSettings,
    pub header_row: Option<bool>,
    pub has_row_names: Option<bool>,
    pub columns: Option<[Column; 2]>,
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

pub(crate) struct Context<'a> {
    pub format: Option<Format>,
    pub file_name: String,
    pub sheet: Option<String>,
    pub is_workbook: bool,
    pub table: TableSettings,
    /// How the table's rows and columns were used, and a remark on those that were not.
    pub roles: Roles,
    pub remark: String,
    /// A warning that is of use only if the table can be read.
    pub doubt: Option<Message>,
    /// Whether sets and elements are yet to change places.
    pub is_transposed: bool,
    pub name_attribute: Option<String>,
    /// Whether the caller wants directions kept, and whether the file's edges have them.
    pub is_directed: bool,
    pub are_one_way: bool,
    /// The edges, by their number, that say themselves whether they have one.
    pub pointed: Vec<(u32, bool)>,
    /// The caller's threshold, and the values for it until they have been used.
    pub threshold: Option<Threshold>,
    pub values: Option<Values>,
    pub sites: Option<Places>,
    pub unreachable: Unreachable,
    /// The title of the weights that the caller wants, and those found so far.
    pub weights: Option<(String, Amounts)>,
    /// Present if the caller wants the weights of the vertices.
    pub own_costs: Option<OwnCosts>,
    pub has_unit_costs: bool,
    pub on_reading: Box<dyn FnMut(&Reading) + 'a>,
    pub on_roles: Box<dyn FnMut(&Roles) + 'a>,
    pub on_warning: Box<dyn FnMut(Diagnostic) + 'a>,
    pub on_header: Box<dyn FnMut(usize) + 'a>,
    /// Which of the [`Ignored`] things have had their warning.
    told: [bool; 2],
    warned: Vec<&'static str>,
}

impl Default for Context<'_> {
    fn default() -> Self {
        Self {
            format: None,
            file_name: String::new(),
            sheet: None,
            is_workbook: false,
            table: TableSettings::default(),
            roles: Roles::default(),
            remark: String::new(),
            doubt: None,
            is_transposed: false,
            on_roles: Box::new(|_| {}),
            warned: Vec::new(),
            name_attribute: None,
            is_directed: false,
            are_one_way: false,
            pointed: Vec::new(),
            threshold: None,
            values: None,
            sites: None,
            unreachable: Unreachable::Refuse,
            weights: None,
            own_costs: None,
            has_unit_costs: false,
            on_reading: Box::new(|_| {}),
            on_warning: Box::new(|_| {}),
            on_header: Box::new(|_| {}),
            told: [false; 2],
        }
    }
}

impl Context<'_> {
    /// Whether the caller has said what the input is, which rules out other shapes.
    pub fn is_insistent(&self) -> bool {
        self.format.is_some() || self.table.columns.is_some()
    }

    /// The file's extension in lower case, before those of any packing.
    pub fn extension(&self) -> Option<String> {
        let name = self.file_name.rsplit(['/', '\\']).next()?.to_ascii_lowercase();
        let is_packing =
            |extension: &&str| matches!(*extension, "gz" | "xz" | "bz2" | "zst" | "tar");
        name.split_once('.')?
            .1
            .rsplit('.')
            .find(|extension| !is_packing(extension))
            .map(String::from)
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        (self.on_warning)(warning);
    }

    /// Gives `warning` only for the first line that calls for it.
    pub fn warn_once(&mut self, warning: &'static str, line: u64) {
        if !self.warned.contains(&warning) {
            self.warned.push(warning);
            self.warn(Diagnostic::assumed(message!("{}: {}", Part::Line(line), warning)));
        }
    }

    /// The rank of a title that holds the costs which the caller wants. The lowest is preferred.
    pub fn cost_rank(&self, title: &[u8]) -> Option<usize> {
        let own = self.own_costs.as_ref()?;
        match own.rank(title) {
            Some(rank) => Some(2 * rank),
            None => (own.attribute.is_none() && Meaning::Cost.fits(title)).then_some(1),
        }
    }

    /// Fails for a setting that means nothing to `format`, which the message calls `here`.
    pub fn check_settings(&self, format: Format, here: &str) -> Result<(), Error> {
        use Format::{
            AdjacencyMatrix, Dimacs, EdgeList, Gml, Gmt, GraphMl, Hyperedges, Incidence, Metis,
            Places, Rail, Scp, SetElement, Sets,
        };
        let (table, attribute) =
            (&self.table, self.own_costs.as_ref().map(|own| own.attribute.is_some()));
        let has_attributes = matches!(format, Gml | GraphMl);
        let has_cost_column = matches!(format, SetElement | Incidence | Sets | Places);
        let has_free_columns =
            has_cost_column || matches!(format, AdjacencyMatrix | Gmt | Hyperedges);
        let settings = [
            (
                self.name_attribute.is_some(),
                Setting::Names,
                has_attributes || format == Places,
                "GML, GraphML and places",
            ),
            (self.sites.is_some(), Setting::Sites, format == Places, "places"),
            (
                self.is_directed,
                Setting::Directed,
                !format.is_set_cover() && format != Places,
                "graphs",
            ),
            (self.is_transposed, Setting::Transpose, format.is_set_cover(), "set cover"),
            (
                attribute == Some(true),
                Setting::CostAttribute,
                has_attributes || has_cost_column,
                "GML, GraphML and tables of sets",
            ),
            (
                attribute == Some(false),
                Setting::OwnCosts,
                has_attributes || has_cost_column || matches!(format, Dimacs | Metis | Scp | Rail),
                "DIMACS, METIS, GML, GraphML and tables of sets",
            ),
            (
                table.has_row_names.is_some(),
                Setting::RowNames,
                matches!(format, AdjacencyMatrix | Incidence | Places),
                "matrices and places",
            ),
            (
                table.split.is_some(),
                Setting::Split,
                matches!(format, SetElement | Sets | Gmt | Hyperedges),
                "tables of sets and elements",
            ),
            (
                table.value.is_some(),
                Setting::Value,
                format == SetElement
                    || self.threshold.is_some() && matches!(format, EdgeList | Gml | GraphMl),
                "set-element tables, and edges under a threshold",
            ),
            (
                self.weights.is_some(),
                Setting::WeightAttribute,
                has_attributes || matches!(format, Places | SetElement),
                "places, GML, GraphML, set-element tables and a table of weights",
            ),
            (
                !table.skipped_columns.is_empty(),
                Setting::SkipColumns,
                has_free_columns,
                "matrices and tables of sets",
            ),
            (!table.rows.skipped.is_empty(), Setting::SkipRows, format.is_table(), "tables"),
        ];
        match settings.into_iter().find(|&(is_set, _, fits, _)| is_set && !fits) {
            Some((_, setting, _, what)) => Err(misfit(setting, what, here)),
            None => Ok(()),
        }
    }

    /// Whether a title is that of the weights which the caller wants.
    pub fn is_weight(&self, title: &[u8]) -> bool {
        self.weights.as_ref().is_some_and(|(own, _)| title.eq_ignore_ascii_case(own.as_bytes()))
    }

    pub fn note_element_weight(
        &mut self,
        element: u32,
        text: &[u8],
        line: u64,
    ) -> Result<(), Error> {
        self.weights
            .as_mut()
            .map_or(Ok(()), |(_, amounts)| amounts.push(element, text.trim_ascii(), line))
    }

    /// Tells the caller how the table was used.
    pub fn close_table(&mut self) {
        if let Some(doubt) = self.doubt.take() {
            self.warn(Diagnostic::assumed(doubt));
        }
        self.roles.rows.sort_by_key(|(run, _)| *run.start());
        if let Some(warning) = self.roles.warning() {
            let joint = if self.remark.is_empty() { "" } else { "; " };
            self.warn(Diagnostic::ignored(format!("{warning}{joint}{}", self.remark)));
        }
        if !self.roles.columns.is_empty() {
            (self.on_roles)(&self.roles);
        }
    }

    /// The file says that its edges point one way.
    pub fn declare_directed(&mut self) {
        self.are_one_way = true;
        self.ignore(Ignored::Directions);
    }

    /// Edge number `edge` says whether it points one way.
    #[inline]
    pub fn point(&mut self, edge: u64, is_one_way: bool) {
        if self.is_directed {
            self.pointed.push((edge as u32, is_one_way));
        } else if is_one_way {
            self.ignore(Ignored::Directions);
        }
    }

    pub fn ignore(&mut self, what: Ignored) {
        if !std::mem::replace(&mut self.told[what as usize], true) {
            self.warn(Diagnostic::ignored(match what {
                Ignored::Directions if self.is_directed => return,
                Ignored::Directions => "edge directions are ignored",
                Ignored::Weights if self.own_costs.is_some() => "edge weights are ignored",
                Ignored::Weights => "weights are ignored",
            }));
        }
    }
}

pub(crate) fn misfit(setting: Setting, what: impl Into<Message>, here: &str) -> Error {
    Error::new(
        ErrorKind::Malformed,
        message!("{} is for {}, but the format here is {}", setting, what.into(), here),
    )
}
