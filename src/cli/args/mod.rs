//! Every option, declared once. Help, completions and the man page come from here.

mod help;
mod problem;
mod reading;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint};
use clap_complete::Shell;
use domset::{Algorithm, Cost, Options};
pub use help::{EXAMPLES, EXIT_STATUS};
pub use problem::ProblemArgs;

pub use reading::{ReadingArgs, given};

const SEARCH: &str = "Search and records";

/// Commands that were once free as names of files. Where such a file exists, it is still solved.
const LATER_COMMANDS: [&str; 5] = ["inspect", "curve", "enumerate", "each", "export"];

/// Find a small dominating set or set cover, and say how far from optimal it is.
///
/// The answer goes to stdout: its size, then one vertex a line. SIGTERM or Ctrl-C prints the best
/// set so far and exits with status 0.
#[derive(Parser)]
#[command(
    name = "domset",
    version,
    after_help = help::closing_help(),
    max_term_width = 100,
    args_conflicts_with_subcommands = true,
    disable_help_subcommand = true
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub solve: SolveArgs,
}

impl Args {
    /// Ends the process if the arguments are wrong. Options may come before a command.
    pub fn from_command_line(words: Vec<OsString>) -> Self {
        let typed = words.iter().skip(1).map(|word| word.to_string_lossy().into()).collect();
        let mut args = Self::from_words(words);
        args.solve.words = typed;
        args
    }

    fn from_words(mut words: Vec<OsString>) -> Self {
        if let Some(args) = Self::with_file_named_like_a_command(&words) {
            return args;
        }
        if words.iter().any(|word| word == "-h")
            && let Err(help) = help::shortened(Self::command()).try_get_matches_from(&words)
        {
            help.exit();
        }
        let args = Self::parse_from(&words);
        let (Some(first), [second, ..]) = (&args.solve.file, &args.solve.surplus[..]) else {
            return args;
        };
        let is_command = |word: &PathBuf| Self::command().find_subcommand(word).is_some();
        if is_command(first)
            && let Some(at) = words.iter().position(|word| word == first)
        {
            words[1..=at].rotate_right(1);
            return Self::parse_from(words);
        }
        let graph = first.display();
        let other = second.display();
        let meant = if is_command(second) {
            format!("the command comes first, as in 'domset {other} {graph} ...'")
        } else if !first.exists() && first != Path::new("-") {
            format!(
                "there is no command or file '{graph}'; to solve '{other}', type 'domset {other}'"
            )
        } else if second.symlink_metadata().is_ok() {
            // It may well be another graph, so no hint writes to it.
            format!(
                "domset takes one graph, but '{other}' follows it\n\n  to solve both, run domset once for each\n  \
                 to check it as an answer: domset verify {graph} {other}"
            )
        } else {
            format!(
                "domset takes one graph, but '{other}' follows it\n\n  to write the answer there: domset {graph} -o {other}"
            )
        };
        Self::command().error(ErrorKind::TooManyValues, meant).exit()
    }

    fn with_file_named_like_a_command(words: &[OsString]) -> Option<Self> {
        let is_file = |name: &&str| {
            words.iter().any(|word| word == name)
                && Path::new(name).metadata().is_ok_and(|found| !found.is_dir())
        };
        let name = LATER_COMMANDS.into_iter().find(is_file)?;
        let command = <SolveArgs as clap::Args>::augment_args(clap::Command::new("domset"));
        let solve = SolveArgs::from_arg_matches(&command.try_get_matches_from(words).ok()?).ok()?;
        (solve.file.as_deref() == Some(Path::new(name)) && solve.surplus.is_empty())
            .then_some(Self { command: None, solve })
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Check that an answer dominates a graph
    Verify(VerifyArgs),
    /// Say for each vertex whether it is in every smallest set, in some, or in none
    Classify(TableArgs),
    /// List all smallest sets, one a line
    Enumerate(EnumerateArgs),
    /// Give the most weight that each budget covers, as CSV
    Curve(CurveArgs),
    /// Give the domination number of each graph of a graph6, sparse6 or digraph6 stream
    Each(EachArgs),
    /// Show what would be solved: how each file is read, the counts, and the first sets
    Inspect(InspectArgs),
    /// Write the question as an LP or MPS model, for any solver of integer programs
    Export(ExportArgs),
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: Shell,
    },
    /// Print the man page
    Man,
}

#[derive(clap::Args)]
pub struct SolveArgs {
    /// The graph; stdin if absent or "-"
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,

    /// Further words, only so that they get a helpful message
    #[arg(hide = true)]
    surplus: Vec<PathBuf>,

    /// All words after the name of the program, for the report
    #[arg(skip)]
    pub words: Vec<String>,

    #[arg(short, long, value_name = "SECONDS", value_parser = seconds, help = format!(
        "Time for the whole run [default: {}, or until stale]",
        Options::DEFAULT_TIME_LIMIT.as_secs()
    ))]
    pub time_limit: Option<Duration>,

    /// Answer only with a proof; no default time limit
    #[arg(long, conflicts_with = "algorithm")]
    pub exact: bool,

    /// Save the answer to FILE as it improves
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,

    #[command(flatten)]
    pub common: CommonArgs,

    /// The method
    #[arg(short, long, value_parser = algorithm(), default_value = Algorithm::default().name(), help_heading = SEARCH)]
    pub algorithm: Algorithm,

    /// End as soon as the size, cost, covered weight, radius or mean is this good, and not as stale
    #[arg(long, value_name = "VALUE", value_parser = target, allow_negative_numbers = true, conflicts_with = "exact", help_heading = SEARCH)]
    pub target: Option<Cost>,

    /// Continue from an earlier answer; several are spliced into one
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = SEARCH)]
    pub start: Vec<PathBuf>,

    /// Write size, bound, stage times and trace to FILE as JSON
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = SEARCH)]
    pub report: Option<PathBuf>,

    #[command(flatten)]
    pub results: ResultArgs,

    #[command(flatten)]
    pub problem: ProblemArgs,

    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(clap::Args)]
pub struct CommonArgs {
    /// Threads to use; 0 for all cores
    #[arg(short = 'j', long, value_name = "N", default_value_t = Options::default().threads)]
    pub threads: usize,

    /// Print only errors on stderr
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,

    /// Print progress even if stderr is no terminal
    #[arg(short, long)]
    pub verbose: bool,

    /// Seed of all random choices
    #[arg(short, long, default_value_t = Options::default().seed, help_heading = SEARCH)]
    pub seed: u64,

    /// Stop after N units of work (about 10^9 a second); with the same seed and threads, the same answer
    #[arg(long, value_name = "N", help_heading = SEARCH)]
    pub work_limit: Option<u64>,
}

impl CommonArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default().with_threads(self.threads).with_seed(self.seed);
        options.work_limit = self.work_limit;
        options
    }

    pub fn shows_progress(&self) -> bool {
        self.verbose || (!self.quiet && io::stderr().is_terminal())
    }
}

/// Of the commands that search, and write rows.
#[derive(clap::Args)]
pub struct TableArgs {
    /// The graph; stdin if absent or "-"
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,

    #[arg(short, long, value_name = "SECONDS", value_parser = seconds, help = format!(
        "Time for the whole run, reading included [default: {}]",
        Options::DEFAULT_TIME_LIMIT.as_secs()
    ))]
    pub time_limit: Option<Duration>,

    /// Write the rows to FILE, atomically
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    pub problem: ProblemArgs,

    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(clap::Args)]
pub struct EnumerateArgs {
    /// The most sets to list; 0 for all
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub limit: u64,

    #[command(flatten)]
    pub table: TableArgs,
}

#[derive(clap::Args)]
pub struct CurveArgs {
    /// Draw the curve to FILE as SVG
    #[arg(long, value_name = "FILE", value_parser = picture, value_hint = ValueHint::FilePath)]
    pub plot: Option<PathBuf>,

    #[command(flatten)]
    pub table: TableArgs,
}

#[derive(clap::Args)]
pub struct EachArgs {
    /// The graphs, one a line; stdin if absent or "-"
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,

    /// Add a column with the best set, its vertices numbered from 1
    #[arg(long)]
    pub sets: bool,

    /// A vertex does not dominate itself
    #[arg(long)]
    pub total: bool,

    /// The set must be connected, within each component
    #[arg(long)]
    pub connected: bool,

    /// No chosen vertex may dominate another
    #[arg(long)]
    pub independent: bool,

    /// A vertex dominates everything within K steps
    #[arg(long, value_name = "K", default_value_t = 1)]
    pub distance: u32,

    /// Each vertex is dominated by R different ones
    #[arg(long, value_name = "R", default_value_t = 1)]
    pub times: u32,

    /// A chosen vertex needs no others; with --times K, that is k-domination
    #[arg(long)]
    pub exempt_chosen: bool,

    /// In digraph6, a vertex dominates itself and those it points to, as it does by default
    #[arg(long)]
    pub directed: bool,

    /// In digraph6, each arc counts both ways
    #[arg(long, conflicts_with = "directed")]
    pub undirected: bool,

    #[arg(short, long, value_name = "SECONDS", value_parser = seconds, help = format!(
        "Time for each graph [default: {}, or until stale]",
        Options::DEFAULT_TIME_LIMIT.as_secs()
    ))]
    pub time_limit: Option<Duration>,

    #[command(flatten)]
    pub common: CommonArgs,
}

#[derive(clap::Args)]
pub struct ResultArgs {
    /// An answer has only its names, and no count before them
    #[arg(long, help_heading = SEARCH)]
    pub names_only: bool,

    /// Write a row for each chosen or existing site: what it serves, how far, and what it alone covers; CSV, .tsv or .geojson
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = SEARCH)]
    pub summary: Option<PathBuf>,

    /// Write a row for each element: its nearest chosen set, the distance, and how many cover it; CSV, .tsv or .geojson
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = SEARCH)]
    pub assign: Option<PathBuf>,

    /// Draw the map of places to FILE as SVG; for other inputs, cost and bound over time
    #[arg(long, value_name = "FILE", value_parser = picture, value_hint = ValueHint::FilePath, help_heading = SEARCH)]
    pub plot: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct InspectArgs {
    /// The graph or table; stdin if absent or "-"
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,

    #[command(flatten)]
    pub problem: ProblemArgs,

    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(clap::Args)]
pub struct ExportArgs {
    /// Write the model to FILE, whose name ends in .lp or .mps
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,

    /// The format of the model [default: by that name, or lp]
    #[arg(long, value_name = "FORMAT", value_enum, ignore_case = true)]
    pub to: Option<ModelFormat>,

    /// Print only errors on stderr
    #[arg(short, long)]
    pub quiet: bool,

    #[command(flatten)]
    pub input: InspectArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ModelFormat {
    /// The LP format of CPLEX
    Lp,
    /// Free MPS
    Mps,
}

#[derive(clap::Args)]
pub struct VerifyArgs {
    /// The graph, or "-" for stdin
    #[arg(value_hint = ValueHint::FilePath)]
    pub graph: PathBuf,

    /// The answer, or "-" for stdin
    #[arg(value_hint = ValueHint::FilePath)]
    pub solution: PathBuf,

    /// Print only errors on stderr
    #[arg(short, long)]
    pub quiet: bool,

    #[command(flatten)]
    pub results: ResultArgs,

    #[command(flatten)]
    pub problem: ProblemArgs,

    #[command(flatten)]
    pub reading: ReadingArgs,
}

fn algorithm() -> impl TypedValueParser<Value = Algorithm> {
    let described =
        |algorithm: Algorithm| PossibleValue::new(algorithm.name()).help(algorithm.summary());
    let named = |name: String| {
        Algorithm::all().find(|algorithm| algorithm.name() == name).unwrap_or_default()
    };
    PossibleValuesParser::new(Algorithm::all().map(described)).map(named)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(value) if value >= 0.0 => {
            Ok(Duration::try_from_secs_f64(value).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds, such as 10 or 0.5"),
    }
}

fn target(text: &str) -> Result<Cost, &'static str> {
    text.parse().map_err(|_| "expected a number that is not negative, in metres for a length on the sphere; '--targets' takes a file")
}

fn picture(text: &str) -> Result<PathBuf, &'static str> {
    match Path::new(text).extension() {
        Some(ending) if !ending.eq_ignore_ascii_case("svg") => {
            Err("the plot is SVG, so end its name in .svg")
        }
        _ => Ok(text.into()),
    }
}
