//! The options that say how to read the graph.

use clap::builder::{
    NonEmptyStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser,
};
use domset::{Column, Coordinates, Format, Input};

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadingArgs {
    /// The format of the graph [default: by its content, ending or titles]
    #[arg(long, value_parser = format(), ignore_case = true, overrides_with = "format")]
    pub format: Option<Format>,

    /// Whether the first row of a table has titles; for the file of another option, such as costs=yes
    #[arg(long, value_name = "yes|no", value_parser = for_file(yes_or_no))]
    pub header: Vec<ForFile<bool>>,

    /// The two columns with the ends of edges, a set and an element, or the coordinates, by title or by number from 1; further ones are a part of the element
    #[arg(long, value_name = "A,B", value_parser = two_or_more, overrides_with = "columns")]
    pub columns: Option<ColumnList>,

    /// Whether x and y are longitude and latitude, or lie in a plane
    #[arg(long, value_name = "KIND", value_parser = coordinates(), ignore_case = true)]
    pub coordinates: Option<Coordinates>,

    /// Whether each row of a matrix or of places starts with its name
    #[arg(long, value_name = "yes|no", value_parser = for_file(yes_or_no))]
    pub row_names: Vec<ForFile<bool>>,

    /// Leave these columns out of a table
    #[arg(long, value_name = "A,B", value_parser = for_file(column_list))]
    pub skip_columns: Vec<ForFile<ColumnList>>,

    /// Read these columns as data, whatever they look like
    #[arg(long, value_name = "A,B", value_parser = for_file(column_list))]
    pub keep_columns: Vec<ForFile<ColumnList>>,

    /// Leave these rows out of a table, by line number or by a name in them
    #[arg(long, value_name = "A,B", value_parser = for_file(column_list))]
    pub skip_rows: Vec<ForFile<ColumnList>>,

    /// Read these rows or names as data, whatever they look like
    #[arg(long, value_name = "A,B", value_parser = for_file(column_list))]
    pub keep_rows: Vec<ForFile<ColumnList>>,

    /// Each zero in a matrix is a distance, also off the diagonal
    #[arg(long)]
    pub keep_zeros: bool,

    /// Whether the lines of a table that start with # or % are comments
    #[arg(long, value_name = "yes|no", value_parser = for_file(yes_or_no))]
    pub comments: Vec<ForFile<bool>>,

    /// Exchange sets and elements
    #[arg(long)]
    pub transpose: bool,

    /// The cell of elements is a list with this separator, or as Python prints one
    #[arg(long, value_name = "SEPARATOR", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    pub split: Option<String>,

    /// The column or attribute of distances or scores; without a threshold, that in which 0 means that a row covers nothing
    #[arg(long, value_name = "COLUMN", value_parser = column)]
    pub value: Option<Column>,

    /// The mark before decimals,  "." or ","; the other one marks thousands
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    pub decimal_mark: Option<char>,

    /// The sheet of a workbook; for the file of another option, such as costs=NAME
    #[arg(long = "sheet", value_name = "NAME", value_parser = for_file(|name| Ok(name.to_owned())))]
    pub sheets: Vec<ForFile<String>>,

    /// Name the vertices of GML or GraphML by this attribute, or places by this column
    #[arg(long, value_name = "ATTRIBUTE")]
    pub names: Option<String>,
}

/// The value of one option, which may itself be repeated.
type ColumnList = Vec<Column>;

/// `VALUE` is for the graph, and `OPTION=VALUE` for the file of that option.
#[derive(Clone)]
pub struct ForFile<T> {
    input: Input,
    value: T,
}

/// The values that are meant for `input`.
pub fn given<T: Clone>(all: &[ForFile<T>], input: Input) -> impl Iterator<Item = T> {
    all.iter().filter(move |own| own.input == input).map(|own| own.value.clone())
}

fn for_file<T>(
    parse: fn(&str) -> Result<T, &'static str>,
) -> impl Fn(&str) -> Result<ForFile<T>, &'static str> + Clone {
    move |text| {
        let split =
            |&input: &Input| Some((input, text.strip_prefix(input.name()?)?.strip_prefix('=')?));
        let (input, rest) = Input::FURTHER.iter().find_map(split).unwrap_or((Input::Main, text));
        Ok(ForFile { input, value: parse(rest)? })
    }
}

fn yes_or_no(text: &str) -> Result<bool, &'static str> {
    match text {
        "yes" => Ok(true),
        "no" => Ok(false),
        _ => Err("expected yes or no"),
    }
}

fn coordinates() -> impl TypedValueParser<Value = Coordinates> {
    let named = |name: String| {
        if name.eq_ignore_ascii_case("plane") { Coordinates::Plane } else { Coordinates::Degrees }
    };
    PossibleValuesParser::new(["degrees", "plane"]).map(named)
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
