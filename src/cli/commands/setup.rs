//! What the commands that search set up: signals, limits on reading, and quiet panics.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::Instant;

use domset::{ErrorKind, Format, Options, Problem, Stop, StopReason};

use crate::cli::args::TableArgs;
use crate::cli::input_file::InputFile;
use crate::cli::output::destination::{Output, exit_cleanly};
use crate::cli::output::progress::tell_of_reading;
use crate::cli::output::{endings, overwriting};
use crate::cli::process::waiting::{self, Limits};
use crate::cli::process::{out_of_memory, signals};
use crate::cli::request::Request;
use crate::cli::{Failure, exit_status};

/// Comes first, so that a signal finds its handler.
pub fn begin(stop: &Stop) -> Result<(), Failure> {
    let stop = stop.clone();
    signals::catch(move || stop.request())?;
    out_of_memory::prepare();
    Ok(())
}

/// The same for a command that writes files without a search. It has nothing to give on a signal.
pub fn begin_writing() -> Result<(), Failure> {
    signals::catch(|| exit_cleanly(exit_status(Err(Failure::new("a signal ended the run")))))
}

/// The problem, or how far reading had come when the run had to end.
pub enum ReadOutcome {
    Read(Box<Problem>),
    GivenUp(Unread),
}

pub struct Unread {
    pub reason: StopReason,
    /// The format, and the vertices that a header has declared.
    pub header: Option<(Format, usize)>,
}

/// Limits all waiting from here on, and reads the problem. `is_given` says that the user has set the deadline.
pub fn read(
    request: &Request,
    stop: &Stop,
    deadline: Option<Instant>,
    is_given: bool,
) -> Result<ReadOutcome, Failure> {
    let binds_stdout = is_given && !io::stderr().is_terminal();
    waiting::limit(Limits { stop: stop.clone(), deadline, binds_stdout });
    let mut header = None;
    let mut source = request.graph.source();
    let outcome = request
        .builder(&mut source)?
        .on_header(|format, count| header = Some((format, count)))
        .build();
    // A signal may end the writer of a pipe too.
    let is_cut_off = stop.is_requested()
        && outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::CutOff);
    let reason = if is_cut_off {
        Some(StopReason::Requested)
    } else {
        waiting::overdue().filter(|_| source.has_timed_out)
    };
    match reason {
        Some(reason) => Ok(ReadOutcome::GivenUp(Unread { reason, header })),
        None => Ok(ReadOutcome::Read(request.checked(outcome)?.into())),
    }
}

/// What a command that writes rows has before it searches.
pub struct Prepared {
    pub request: Request,
    pub problem: Problem,
    pub options: Options,
    pub output: Output,
    pub plot: Option<Output>,
}

/// `is_curve` says that some elements may stay uncovered.
pub fn prepare(
    args: &TableArgs,
    is_curve: bool,
    plot: Option<&Path>,
    start: Instant,
) -> Result<Prepared, Failure> {
    let mut options = args.common.options();
    begin(&options.stop)?;
    let graph = InputFile::graph(args.file.as_deref())?;
    let mut request = Request::new(graph, &args.problem, &args.reading, args.common.quiet);
    request.is_for_curve = is_curve;
    let output = Output::new(args.output.as_deref(), endings::ROWS)?;
    let plot = Output::optional(plot, endings::PICTURE)?;
    overwriting::check(request.inputs(), &[], &output, &[("--plot", plot.as_ref())])?;
    let deadline = start.checked_add(args.time_limit.unwrap_or(Options::DEFAULT_TIME_LIMIT));
    let problem = match read(&request, &options.stop, deadline, args.time_limit.is_some())? {
        ReadOutcome::Read(problem) => *problem,
        ReadOutcome::GivenUp(Unread { reason, .. }) => {
            let cause = waiting::cause(reason);
            return Err(Failure::in_file(
                &request.graph,
                format_args!("{cause} ended reading; nothing was written"),
            ));
        }
    };
    if args.common.shows_progress() {
        tell_of_reading(&problem, &request.tables(&problem), start.elapsed().as_secs_f64());
        request.tell_understanding();
    }
    options.time_limit = deadline.map(|end| end.saturating_duration_since(Instant::now()));
    Ok(Prepared { request, problem, options, output, plot })
}

/// A panic in a stage comes back as a fault, and is told there.
pub fn without_panic_messages<T>(search: impl FnOnce() -> T) -> T {
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = search();
    drop(std::panic::take_hook());
    outcome
}
