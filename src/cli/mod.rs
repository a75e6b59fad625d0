//! The binary: arguments, commands, output and the process. Only this floor prints, installs
//! handlers, exits or names a flag. Here a failure becomes a message and an exit status.
//!
//! May use: the public items of the library.

mod args;
mod commands;
mod input_file;
mod output;
mod process;
mod request;
mod words;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use args::{Args, Command};
use commands::{classify, curve, each, enumerate, export, inspect, manual, solve, verify};
pub use process::allocator::Allocator;
use process::{files, waiting};

/// The exit status of `verify` for a set that is not valid.
const INVALID: u8 = 1;
/// The exit status of `--exact` without a proof.
const UNPROVED: u8 = 1;
/// The exit status where no set meets the constraints.
const UNSOLVABLE: u8 = 1;
/// The exit status for bad arguments, bad input and failed output.
const TROUBLE: u8 = 2;

struct Failure {
    status: u8,
    message: String,
    /// What follows the message: the choices of a refusal, and the first rows of its table.
    rest: String,
}

impl Failure {
    fn new(message: impl Into<String>) -> Self {
        Self { status: TROUBLE, message: message.into(), rest: String::new() }
    }

    fn in_file(file: impl Display, cause: impl Display) -> Self {
        Self::new(format!("{file}: {cause}"))
    }

    fn reading(file: impl Display, error: &domset::Error) -> Self {
        let status = match error.kind() {
            domset::ErrorKind::NoSolution | domset::ErrorKind::Interrupted => UNSOLVABLE,
            _ => TROUBLE,
        };
        let line = error.line().map(|line| format!(":{line}")).unwrap_or_default();
        Self {
            status,
            message: format!("{file}{line}: {}", words::render(error.message(), error.input())),
            rest: words::choices(error),
        }
    }
}

/// Writes a line on stderr. Unlike `eprintln!`, it neither panics when stderr is closed nor
/// hangs when nobody reads it.
fn line(text: impl Display) {
    static HAS_STALLED: AtomicBool = AtomicBool::new(false);
    if !HAS_STALLED.load(Ordering::Relaxed)
        && let Ok(stderr) = files::duplicate(files::STDERR)
        && let Err(error) = waiting::TimedStream::new(stderr, waiting::STALL)
            .write_all(format!("{text}\n").as_bytes())
    {
        HAS_STALLED.store(error.kind() == io::ErrorKind::TimedOut, Ordering::Relaxed);
    }
}

fn say(message: impl Display) {
    line(format_args!("domset: {message}"));
}

fn exit_status(outcome: Result<(), Failure>) -> u8 {
    outcome.map_or_else(
        |failure| {
            say(failure.message + &failure.rest);
            output::destination::unchanged_outputs().into_iter().for_each(say);
            failure.status
        },
        |()| 0,
    )
}

/// Takes the process over, and returns its exit status.
pub fn main(words: Vec<OsString>) -> u8 {
    process::out_of_memory::enable();
    let start = Instant::now();
    let args = Args::from_command_line(words);
    exit_status(match &args.command {
        None => solve::run(&args.solve, start),
        Some(Command::Verify(args)) => verify::run(args),
        Some(Command::Classify(args)) => classify::run(args, start),
        Some(Command::Enumerate(args)) => enumerate::run(args, start),
        Some(Command::Curve(args)) => curve::run(args, start),
        Some(Command::Each(args)) => each::run(args, start),
        Some(Command::Completions { shell }) => manual::completions(*shell),
        Some(Command::Inspect(args)) => inspect::run(args),
        Some(Command::Export(args)) => export::run(args),
        Some(Command::Man) => manual::man_page(),
    })
}
