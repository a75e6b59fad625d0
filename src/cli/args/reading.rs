//! The options that say how to read the graph.

use clap::ValueEnum;
use clap::builder::{
    NonEmptyStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser,
};
use domset::{Column, Format};

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadingArgs {
    /// The format of the graph [default: detected from content and name]
    #[arg(long, value_parser = format(), ignore_case = true)]
    pub format: Option<Format>,

    /// Whether the first row of a table names its columns [default: detected]
    #[arg(long, value_enum)]
    pub header: Option<Choice>,

    /// The two columns with the ends of edges, a set and an element, or the coordinates, by title or by number from 1; further ones are a part of the element
    #[arg(long, value_name = "A,B", value_parser = two_or_more)]
    pub columns: Option<ColumnList>,

    /// Whether each row of a matrix starts with its name [default: detected]
    #[arg(long, value_enum)]
    pub row_names: Option<Choice>,

    /// Leave these columns out of a matrix or a table of sets
    #[arg(long, value_name = "A,B", value_parser = column_list)]
    pub skip_columns: Vec<ColumnList>,

    /// Read these columns as data, whatever they look like
    #[arg(long, value_name = "A,B", value_parser = column_list)]
    pub keep_columns: Vec<ColumnList>,

    /// Leave these rows out of a table, by line number or by a name in them
    #[arg(long, value_name = "A,B", value_parser = column_list)]
    pub skip_rows: Vec<ColumnList>,

    /// Read these rows as data, whatever they look like
    #[arg(long, value_name = "A,B", value_parser = column_list)]
    pub keep_rows: Vec<ColumnList>,

    /// Whether the lines of a table that start with # or % are comments [default: detected]
    #[arg(long, value_enum)]
    pub comments: Option<Choice>,

    /// Exchange sets and elements
    #[arg(long)]
    pub transpose: bool,

    /// The cell of elements is a list with this separator, or as Python prints one
    #[arg(long, value_name = "SEPARATOR", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    pub split: Option<String>,

    /// The column or attribute of distances or scores; without a threshold, that in which 0 means that a row covers nothing
    #[arg(long, value_name = "COLUMN", value_parser = column)]
    pub value: Option<Column>,

    /// The mark before the decimals of costs, "." or ","; the other one marks thousands
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    pub decimal_mark: Option<char>,

    /// The sheet of a workbook; for the file of another option, such as costs=NAME
    #[arg(long = "sheet", value_name = "NAME")]
    pub sheets: Vec<String>,

    /// Name the vertices of GML or GraphML by this attribute, or places by this column
    #[arg(long, value_name = "ATTRIBUTE")]
    pub names: Option<String>,
}

/// The value of one option, which may itself be repeated.
type ColumnList = Vec<Column>;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Choice {
    Yes,
    No,
}

impl From<Choice> for bool {
    fn from(choice: Choice) -> Self {
        choice == Choice::Yes
    }
}

fn format() -> impl TypedValueParser<Value = Format> {
    let described = |format: Format| {
        PossibleValue::new(format.name())
            .aliases(format.aliases().iter().copied())
            .help(format.summary())
    };
    PossibleValuesParser::new(Format::all().map(described)).try_map(|name| name.parse::<Format>())
}

pub fn column(text: &str) -> Result<Column, &'static str> {
    match text.parse() {
        _ if text.is_empty() => Err("a column is missing"),
        Ok(0) => Err("columns are numbered from 1"),
        Ok(number) if text.bytes().all(|byte| byte.is_ascii_digit()) => Ok(Column::Number(number)),
        _ => Ok(Column::Title(
            text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text).into(),
        )),
    }
}

fn column_list(text: &str) -> Result<ColumnList, &'static str> {
    let mut is_quoted = false;
    let parts = text.split(|letter| {
        is_quoted ^= letter == '"';
        letter == ',' && !is_quoted
    });
    parts.map(|part| column(part.trim())).collect()
}

pub fn columns(text: &str) -> Result<[Column; 2], &'static str> {
    column_list(text)?.try_into().map_err(|_| "expected two columns, such as 3,5 or source,target")
}

fn two_or_more(text: &str) -> Result<ColumnList, &'static str> {
    let all = column_list(text)?;
    if all.len() > 1 { Ok(all) } else { Err("expected two columns, such as 3,5 or source,target") }
}

fn decimal_mark(text: &str) -> Result<char, &'static str> {
    match text {
        "." | "point" => Ok('.'),
        "," | "comma" => Ok(','),
        _ => Err("expected a point or a comma"),
    }
}
