//! What the commands that search set up: signals, limits on reading, and quiet panics.

use std::io::{self, IsTerminal};
use std::time::Instant;

use domset::{Graph, Options, Question, Reading, Stop, StopReason};

use crate::cli::Failure;
use crate::cli::args::TableArgs;
use crate::cli::input::Input;
use crate::cli::output::destination::Output;
use crate::cli::output::overwriting;
use crate::cli::output::progress::tell_of_reading;
use crate::cli::problem::Problem;
use crate::cli::process::waiting::{self, Limits};
use crate::cli::process::{out_of_memory, signals};

/// Comes first, so that a signal finds its handler.
pub fn begin(stop: &Stop) -> Result<(), Failure> {
    let stop = stop.clone();
    signals::catch(move || stop.request())?;
    out_of_memory::prepare();
    Ok(())
}

/// The graph, or how far reading had come when the run had to end.
pub enum Outcome {
    Read(Box<Graph>),
    /// With the vertices that a header has declared.
    GivenUp(StopReason, Option<usize>),
}

/// Limits all waiting from here on, and reads the graph. `is_given` says that the user has set the deadline.
pub fn read(
    problem: &Problem,
    stop: &Stop,
    deadline: Option<Instant>,
    is_given: bool,
) -> Result<(Outcome, Option<Reading>), Failure> {
    let binds_stdout = is_given && !io::stderr().is_terminal();
    waiting::limit(Limits { stop: stop.clone(), deadline, binds_stdout });
    let (mut reading, mut vertices, mut source) = (None, None, problem.graph.source());
    let reader = problem
        .reader()?
        .on_reading(|found| reading = Some(found.clone()))
        .on_header(|count| vertices = Some(count));
    match (reader.read(&mut source), waiting::overdue().filter(|_| source.has_timed_out)) {
        (_, Some(reason)) => Ok((Outcome::GivenUp(reason, vertices), reading)),
        (Ok(graph), None) => Ok((Outcome::Read(Box::new(graph)), reading)),
        (Err(error), None) => Err(problem.graph.failure(&error)),
    }
}

/// What a command that writes rows has before it searches.
pub struct Prepared {
    pub problem: Problem,
    pub graph: Graph,
    pub question: Question,
    pub options: Options,
    pub output: Output,
}

/// `is_curve` says that some elements may stay uncovered.
pub fn prepare(
    args: &TableArgs,
    is_curve: bool,
    plot: Option<&Output>,
    start: Instant,
) -> Result<Prepared, Failure> {
    let mut options = args.common.options();
    begin(&options.stop)?;
    let mut problem = Problem::new(
        Input::graph(args.file.as_deref())?,
        &args.problem,
        &args.reading,
        args.common.quiet,
    );
    problem.is_partial |= is_curve;
    let output = Output::new(args.output.as_deref())?;
    overwriting::check(problem.inputs(), &[], &output, &[("--plot", plot)])?;
    let deadline = start.checked_add(args.time_limit.unwrap_or(Options::DEFAULT_TIME_LIMIT));
    let (mut graph, reading) =
        match read(&problem, &options.stop, deadline, args.time_limit.is_some())? {
            (Outcome::Read(graph), reading) => (*graph, reading),
            (Outcome::GivenUp(reason, _), _) => {
                let cause = waiting::cause(reason);
                return Err(Failure::in_file(
                    &problem.graph,
                    format_args!("{cause} ended reading; nothing was written"),
                ));
            }
        };
    let question = problem.question(&mut graph)?;
    if args.common.shows_progress() {
        tell_of_reading(&graph, reading.as_ref(), &problem.tables(), start.elapsed().as_secs_f64());
    }
    options.time_limit = deadline.map(|end| end.saturating_duration_since(Instant::now()));
    Ok(Prepared { problem, graph, question, options, output })
}

/// A panic in a stage comes back as a fault, and is told there.
pub fn without_panic_messages<T>(search: impl FnOnce() -> T) -> T {
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = search();
    drop(std::panic::take_hook());
    outcome
}
