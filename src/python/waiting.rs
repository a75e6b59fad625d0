//! Long work runs on a thread of its own without the GIL, while the caller's thread attends to signals
//! and callbacks.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::call::PyCallArgs;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::base::error::Error;
use crate::base::meter::Stop;

/// Signals are looked for this often.
const PAUSE: Duration = Duration::from_millis(20);
/// Up to this size, an input is built in less time than a thread takes to start.
const SMALL_INPUT: usize = 1000;
/// That of a main thread on Linux.
const STACK_BYTES: usize = 8 << 20;

/// A result, and the exception that has ended its search early, such as a `KeyboardInterrupt`.
pub type Ended<T> = PyResult<(T, Option<Py<PyAny>>)>;

fn named(name: &str) -> thread::Builder {
    thread::Builder::new().name(name.into()).stack_size(STACK_BYTES)
}

fn receive<T: Send>(py: Python, receiver: &Mutex<Receiver<T>>) -> Result<T, RecvTimeoutError> {
    py.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(PAUSE))
}

fn panicked() -> PyErr {
    PyRuntimeError::new_err("internal error: a thread has panicked")
}

/// Before there is a graph there is no answer to keep, so an exception goes on at once. The thread then
/// finishes alone, and its result is dropped. `size` counts the numbers or bytes of the input.
pub fn for_graph<T: Send + 'static>(
    py: Python,
    size: usize,
    build: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    if size <= SMALL_INPUT {
        return build();
    }
    let (sender, receiver) = mpsc::channel();
    let receiver = Mutex::new(receiver);
    named("domset-build").spawn(move || drop(sender.send(build())))?;
    loop {
        match receive(py, &receiver) {
            Ok(built) => return built,
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => return Err(panicked()),
        }
    }
}

/// An exception stops the search. What the search sends are the arguments of `on_state`.
pub fn for_search<'py, T: Send, State: PyCallArgs<'py> + Send>(
    py: Python<'py>,
    stop: &Stop,
    on_state: Option<&Bound<'py, PyAny>>,
    search: impl FnOnce(Sender<State>) -> Result<T, Error> + Send,
) -> Ended<T> {
    let (sender, receiver) = mpsc::channel();
    let receiver = Mutex::new(receiver);
    let mut raised = None;
    thread::scope(|scope| {
        // The channel closes when the search ends.
        let keeps_open = move || search(sender.clone());
        let worker = named("domset-search").spawn_scoped(scope, keeps_open)?;
        loop {
            let outcome = match receive(py, &receiver) {
                Err(RecvTimeoutError::Disconnected) => break,
                Ok(state) if raised.is_none() => {
                    on_state.map_or(Ok(()), |callback| callback.call1(state).map(drop))
                }
                _ => Ok(()),
            };
            if let Err(error) = outcome.and_then(|()| py.check_signals()) {
                stop.request();
                raised.get_or_insert(error);
            }
        }
        let found = worker.join().map_err(|_| panicked())??;
        Ok((found, raised.map(|error| error.into_value(py).into_any())))
    })
}
