//! The watch over reading. A blocked read returns for no signal, so a second thread decides when
//! to stop waiting for the input.
//!
//! Exactly one thread answers: the watch gives up only while it holds the lock on a state that
//! says the input has not ended, and it never releases that lock.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use domset::{Stop, StopReason};

use super::waiting::{GRACE, STALL};
use crate::cli::{Failure, exit_status};

/// How long reading may go on after the time limit, which promises to cover reading.
const GRACE_AFTER_TIME_LIMIT: Duration = Duration::from_millis(600);
const POLL_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Default)]
struct State {
    vertices: Option<usize>,
    blocked_since: Option<Instant>,
    ended: bool,
}

#[derive(Clone, Default)]
pub struct Watch(Arc<Mutex<State>>);

impl Watch {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the thread. If it gives up, it calls `answer` with the header's number of vertices,
    /// if known, and then ends the process.
    pub fn start(
        &self,
        stop: Stop,
        deadline: Option<Instant>,
        answer: impl FnOnce(Option<usize>, StopReason) -> Result<(), Failure> + Send + 'static,
    ) -> Result<(), Failure> {
        let watch = self.clone();
        let mut signalled = None;
        let body = move || loop {
            thread::sleep(POLL_INTERVAL);
            let (state, now) = (watch.state(), Instant::now());
            if state.ended {
                return;
            }
            if stop.is_requested() {
                signalled.get_or_insert(now);
            }
            let past =
                |since: Option<Instant>, wait| since.is_some_and(|since| now - since >= wait);
            let reason = if past(signalled, GRACE)
                || (signalled.is_some() && past(state.blocked_since, STALL))
            {
                StopReason::Requested
            } else if past(deadline, GRACE_AFTER_TIME_LIMIT) {
                StopReason::TimeLimit
            } else {
                continue;
            };
            std::process::exit(exit_status(answer(state.vertices, reason)).into());
        };
        match thread::Builder::new().spawn(body) {
            Ok(_) => Ok(()),
            Err(error) => Err(Failure::new(format!("cannot start a thread: {error}"))),
        }
    }

    pub fn header_declares(&self, vertices: usize) {
        self.state().vertices = Some(vertices);
    }

    /// From here on the caller answers. Never returns if the watch has given up already.
    pub fn end(&self) {
        self.state().ended = true;
    }

    pub fn over<R: Read>(&self, source: R) -> impl Read + use<R> {
        Watched { source, watch: self.clone() }
    }
}

struct Watched<R> {
    source: R,
    watch: Watch,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.watch.state().blocked_since = Some(Instant::now());
        let outcome = self.source.read(buffer);
        let mut state = self.watch.state();
        state.blocked_since = None;
        state.ended |= matches!(outcome, Ok(0)) && !buffer.is_empty();
        outcome
    }
}
