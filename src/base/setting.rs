//! The settings that a message can advise. Each front end has its own word for them: a method, a flag
//! or a keyword.

macro_rules! settings {
    ($($variant:ident = $name:literal,)*) => {
        /// A setting of a [`Reader`](crate::Reader), a [`Question`](crate::Question) or a run.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Setting {
            /// The name of its method or field in this library.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

settings! {
    Algorithm = "algorithm",
    AtLeast = "at_least",
    Budget = "budget",
    Columns = "columns",
    Comments = "comments",
    Connected = "connected",
    Coordinates = "coordinates",
    CostAttribute = "cost_attribute",
    CostColumns = "cost_columns",
    Costs = "costs",
    Cover = "cover",
    DecimalMark = "decimal_mark",
    DefaultCost = "default_cost",
    DefaultWeight = "default_weight",
    DemandAttribute = "demand_attribute",
    Demands = "demands",
    Directed = "directed",
    Distance = "distance",
    Distances = "distances",
    ExemptChosen = "exempt_chosen",
    Existing = "existing",
    Forbidden = "forbidden",
    Format = "format",
    FromSites = "from_sites",
    HeaderRow = "header_row",
    Independent = "independent",
    KeepColumns = "keep_columns",
    KeepRows = "keep_rows",
    KeepZeros = "keep_zeros",
    LeastMean = "least_mean",
    LeastRadius = "least_radius",
    Names = "names",
    NamesOnly = "names_only",
    Network = "network",
    OwnCosts = "own_costs",
    Radius = "radius",
    RowNames = "row_names",
    Sheet = "sheet",
    SiteNames = "site_names",
    Sites = "sites",
    SkipColumns = "skip_columns",
    SkipRows = "skip_rows",
    SkipUnreachable = "skip_unreachable",
    Snap = "snap",
    SolveEach = "solve_each",
    Split = "split",
    Targets = "targets",
    ThenDistance = "then_distance",
    Times = "times",
    Total = "total",
    TowardsSites = "towards_sites",
    Transpose = "transpose",
    Undirected = "undirected",
    UnitCosts = "unit_costs",
    Value = "value",
    VertexColumn = "vertex_column",
    Vertices = "vertices",
    WeightAttribute = "weight_attribute",
}

/// What a message advises to set a [`Setting`] to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument {
    /// Yes or no.
    Switch(bool),
    /// A number, in decimal digits.
    Number(String),
    /// A word, or text from the input.
    Text(String),
    /// The column with this number from 1, and its title if no other has that.
    Column(usize, Option<String>),
    /// The rows that hold this name.
    Name(String),
    /// The row on this line.
    Line(u64),
    /// It stands for what the user has to fill in, such as `NAME`.
    Placeholder(&'static str),
}

impl Argument {
    pub(crate) fn number(number: impl ToString) -> Self {
        Self::Number(number.to_string())
    }

    /// An unnamed column, by its index from 0.
    pub(crate) fn column(index: usize) -> Self {
        Self::Column(index + 1, None)
    }
}

impl From<bool> for Argument {
    fn from(is_on: bool) -> Self {
        Self::Switch(is_on)
    }
}

impl From<String> for Argument {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Argument {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// A setting with its arguments. Without any, it is a switch, or the message only mentions it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Advice {
    /// The setting.
    pub setting: Setting,
    /// Its arguments.
    pub arguments: Vec<Argument>,
}

impl Setting {
    pub(crate) fn to(self, argument: impl Into<Argument>) -> Advice {
        self.to_all([argument.into()])
    }

    pub(crate) fn to_all(self, arguments: impl IntoIterator<Item = Argument>) -> Advice {
        Advice { setting: self, arguments: arguments.into_iter().collect() }
    }

    pub(crate) fn alone(self) -> Advice {
        self.to_all([])
    }
}
