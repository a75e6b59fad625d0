//! The extension module `domset._native`. It knows arrays of numbers, and leaves Python's objects to the
//! package in `python/domset/`. Its signatures are repeated in `_native.pyi` there.
//!
//! May use: `cli`, `solve`, `portfolio`, `exact`, `output`, `problem`, `io`, `model`, `geometry`, `cover`, `base`.

mod arrays;
mod building;
#[path = "../cli/mod.rs"]
#[allow(unreachable_patterns)]
pub(crate) mod cli;
mod files;

mod messages;
mod model;
mod run;
mod waiting;

use std::ffi::OsString;

use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

/// What a run takes at most, with one thread: for each set or element, for each entry, and at all.
const BYTES_PER_ROW: usize = 80;
const BYTES_PER_ENTRY: usize = 48;
const LEAST_BYTES: usize = 200 << 20;

/// A run that takes less needs next to none of that least, and asking would take longer than it does.
const SURELY_FREE_BYTES: usize = 20_000;

/// An allocation that fails would abort the interpreter, so the memory of a run is asked for first.
#[pyfunction]
fn check_memory(rows: usize, entries: usize, threads: usize) -> PyResult<()> {
    let alone =
        rows.saturating_mul(BYTES_PER_ROW).saturating_add(entries.saturating_mul(BYTES_PER_ENTRY));
    if alone < SURELY_FREE_BYTES && threads == 1 {
        return Ok(());
    }
    let bytes = (alone.saturating_add(LEAST_BYTES) / 3).saturating_mul(threads.saturating_add(2));
    let mut block = Vec::<u8>::new();
    let outcome = block.try_reserve_exact(bytes);
    std::hint::black_box(&block);
    outcome.map_err(|_| {
        PyMemoryError::new_err(format!(
            "not enough memory: this problem needs about {} MB",
            bytes >> 20
        ))
    })
}

fn to_vec<T: Element + Default>(py: Python, buffer: &PyBuffer<T>) -> PyResult<Vec<T>> {
    let mut items = crate::base::memory::try_filled(T::default(), buffer.item_count())?;
    buffer.copy_to_slice(py, &mut items).map(|()| items)
}

#[pyfunction]
fn draw_chart(title: &str, axes: [String; 2], rows: Vec<[f64; 3]>) -> String {
    crate::output::chart::draw_chart(title, [&axes[0], &axes[1]], &rows)
}

/// The `domset` command.
#[pyfunction]
fn main(words: Vec<OsString>) -> u8 {
    cli::main(words)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::building::{Draft, draft};

    #[pymodule_export]
    use super::messages::Refusal;
    #[pymodule_export]
    use super::model::PyProblem;
    #[pymodule_export]
    use super::run::{classify, curve, enumerate, solve};
    #[pymodule_export]
    use super::{check_memory, draw_chart, main};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
