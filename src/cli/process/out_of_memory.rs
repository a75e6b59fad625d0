//! What happens when memory runs out: the last checked answer and its report if there is one, else
//! a message.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::cli::output::destination::{Output, exit_cleanly};
use crate::cli::output::report::Report;
use crate::cli::{TROUBLE, exit_status, say};

/// Held back for the handler, which needs a little memory itself.
const RESERVE_BYTES: usize = 1 << 22;

static LAST: Mutex<Option<Kept>> = Mutex::new(None);
static RESERVE: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static IS_ENABLED: AtomicBool = AtomicBool::new(false);
static UNDER_WAY: AtomicBool = AtomicBool::new(false);
thread_local! {
    static IS_HANDLING: Cell<bool> = const { Cell::new(false) };
}

/// What is still to be written, each with its place.
pub struct Kept {
    pub start: Instant,
    pub answer: Option<(Output, Vec<u8>)>,
    pub report: Option<(Output, Report)>,
}

/// Until then the process may be a Python interpreter, and is not ours to end.
pub fn enable() {
    IS_ENABLED.store(true, Ordering::Relaxed);
}

pub fn prepare() {
    let reserve = Vec::with_capacity(RESERVE_BYTES);
    if let Ok(mut held) = RESERVE.lock() {
        *held = reserve;
    }
}

pub fn keep(kept: Kept) {
    if let Ok(mut last) = LAST.lock() {
        *last = Some(kept);
    }
}

/// Ends the process. Once enabled, it returns only if memory runs out again on the way.
#[cold]
pub fn out_of_memory(wanted: usize) {
    if !IS_ENABLED.load(Ordering::Relaxed) || IS_HANDLING.replace(true) {
        return;
    }
    // Another thread is about to end the process.
    while UNDER_WAY.swap(true, Ordering::SeqCst) {
        std::thread::sleep(Duration::MAX);
    }
    // An allocator must not unwind.
    let status = std::panic::catch_unwind(|| write_last(wanted));
    exit_cleanly(status.unwrap_or(TROUBLE));
}

/// Returns the exit status.
fn write_last(wanted: usize) -> u8 {
    drop(RESERVE.try_lock().map(|mut reserve| std::mem::take(&mut *reserve)));
    let megabytes = wanted.div_ceil(1 << 20);
    let Some(Kept { start, answer, report }) =
        LAST.try_lock().ok().and_then(|mut last| last.take())
    else {
        say(format_args!("not enough memory for this graph: {megabytes} MB more were refused"));
        return TROUBLE;
    };
    say(format_args!(
        "not enough memory to go on ({megabytes} MB more were refused); giving the last good answer"
    ));
    let answered = answer.map_or(Ok(()), |(output, text)| output.write(&text));
    let seconds = start.elapsed().as_secs_f64();
    let reported =
        report.map_or(Ok(()), |(output, report)| report.write_out_of_memory(seconds, &output));
    exit_status(answered.and(reported))
}
