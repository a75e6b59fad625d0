//! What attends a command that searches: signals, limits, the watch over reading, and panics.

use std::io::{self, IsTerminal};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use domset::{Graph, Reading, Stop, StopReason};

use crate::cli::Failure;
use crate::cli::problem::Problem;
use crate::cli::process::waiting;
use crate::cli::process::waiting::Limits;
use crate::cli::process::watchdog::Watch;
use crate::cli::process::{out_of_memory, signals};

/// Comes first, so that a signal finds its handler.
pub fn begin(stop: &Stop) -> Result<(), Failure> {
    let stop = stop.clone();
    signals::catch(move || stop.request())?;
    out_of_memory::prepare();
    Ok(())
}

/// When a run has to end.
pub struct Ending {
    pub stop: Stop,
    pub deadline: Option<Instant>,
    /// Whether the user has set the deadline.
    pub is_given: bool,
}

/// How far reading had come when it was given up.
pub struct Unread<'a> {
    pub reading: Option<&'a Reading>,
    /// As a header has declared them.
    pub vertices: Option<usize>,
    pub reason: StopReason,
}

impl Unread<'_> {
    pub fn cause(&self) -> &'static str {
        if self.reason == StopReason::TimeLimit { "the time limit" } else { "a signal" }
    }
}

/// Limits all waiting from here on, and reads the graph. If the run ends first, another thread calls
/// `give_up` and ends the process.
pub fn read(
    problem: &Problem,
    Ending { stop, deadline, is_given }: Ending,
    give_up: impl FnOnce(Unread) -> Result<(), Failure> + Send + 'static,
) -> Result<(Graph, Option<Reading>), Failure> {
    let binds_stdout = is_given && !io::stderr().is_terminal();
    waiting::limit(Limits { stop: stop.clone(), deadline, binds_stdout });
    let (watch, reading) = (Watch::default(), Arc::new(OnceLock::new()));
    let own_reading = Arc::clone(&reading);
    watch.start(stop, deadline, move |vertices, reason| {
        give_up(Unread { reading: own_reading.get(), vertices, reason })
    })?;
    let reader = problem
        .reader()
        .on_reading(|found| drop(reading.set(found.clone())))
        .on_header(|count| watch.header_declares(count));
    let graph = reader.read(watch.over(problem.graph.source()));
    watch.end();
    Ok((graph.map_err(|error| problem.graph.failure(&error))?, reading.get().cloned()))
}

/// A panic in a stage comes back as a fault, and is told there.
pub fn without_panic_messages<T>(search: impl FnOnce() -> T) -> T {
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = search();
    drop(std::panic::take_hook());
    outcome
}
