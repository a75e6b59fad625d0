//! Reads and writes that wait for another process, but not beyond a signal or the time limit.
//!
//! On Unix no call here blocks: each first asks the system whether the stream is ready. Windows cannot be asked, so there
//! a wait for a pipe lasts until its other end goes on or closes.

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use domset::{Stop, StopReason};

/// How long a stream may stall once the run should have ended.
pub const STALL: Duration = Duration::from_millis(600);
/// The same for stdout and its like, where giving up costs a slow reader the answer.
pub const ANSWER_STALL: Duration = Duration::from_secs(5);
/// How long reading may go on after a signal, while data keeps coming.
const GRACE: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// A pipe that is ready takes this much without blocking.
pub const PIPE_BYTES: usize = 4096;

pub struct Limits {
    pub stop: Stop,
    pub deadline: Option<Instant>,
    /// Whether the deadline also holds for the reader of stdout. A person's pager may take its time.
    pub binds_stdout: bool,
}

static LIMITS: OnceLock<Limits> = OnceLock::new();

/// Until this is called, waits do not end.
pub fn limit(limits: Limits) {
    let _ = LIMITS.set(limits);
}

/// Why the run should have ended, if it should.
pub fn overdue() -> Option<StopReason> {
    let limits = LIMITS.get()?;
    let is_late = limits.deadline.is_some_and(|deadline| Instant::now() >= deadline);
    if limits.stop.is_requested() {
        Some(StopReason::Requested)
    } else {
        is_late.then_some(StopReason::TimeLimit)
    }
}

pub fn cause(reason: StopReason) -> &'static str {
    if reason == StopReason::TimeLimit { "the time limit" } else { "a signal" }
}

/// A file, pipe, socket or terminal.
pub struct TimedStream {
    file: File,
    is_regular: bool,
    patience: Patience,
}

struct Patience {
    stall: Duration,
    /// When this stream first saw that the run should have ended.
    overdue_since: Option<Instant>,
}

impl Patience {
    /// Repeats `attempt`, which takes a moment to fail, until it gives something.
    fn wait<T>(&mut self, mut attempt: impl FnMut() -> io::Result<Option<T>>) -> io::Result<T> {
        let start = Instant::now();
        loop {
            if let Some(outcome) = attempt()? {
                return Ok(outcome);
            }
            self.check(start, self.stall, "the wait for the other end")?;
        }
    }

    /// Ends `what` with an error if `allowed` has passed both since `start` and since the run should have ended.
    fn check(&mut self, start: Instant, allowed: Duration, what: &str) -> io::Result<()> {
        let is_bound =
            self.stall < ANSWER_STALL || LIMITS.get().is_some_and(|limits| limits.binds_stdout);
        let Some(reason) = overdue().filter(|&reason| is_bound || reason != StopReason::TimeLimit)
        else {
            return Ok(());
        };
        let now = Instant::now();
        let cause = cause(reason);
        if now - start.max(*self.overdue_since.get_or_insert(now)) < allowed {
            return Ok(());
        }
        Err(io::Error::new(io::ErrorKind::TimedOut, format!("{cause} ended {what}")))
    }
}

impl TimedStream {
    pub fn new(file: File, stall: Duration) -> Self {
        let is_regular = file.metadata().is_ok_and(|found| found.is_file());
        Self { file, is_regular, patience: Patience { stall, overdue_since: None } }
    }

    /// Opening a named pipe waits for its other end.
    pub fn open(path: &Path, options: &mut OpenOptions) -> io::Result<Self> {
        system::without_blocking(options);
        let file =
            Patience { stall: STALL, overdue_since: None }.wait(|| match options.open(path) {
                Err(error) if system::lacks_reader(path, &error) => {
                    std::thread::sleep(POLL_INTERVAL);
                    Ok(None)
                }
                opened => opened.map(Some),
            })?;
        Ok(Self::new(file, STALL))
    }

    fn when_ready(
        &mut self,
        writing: bool,
        mut transfer: impl FnMut(&mut File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        self.patience.wait(|| {
            if !self.is_regular && !system::is_ready(&self.file, writing) {
                return Ok(None);
            }
            match transfer(&mut self.file) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
                outcome => outcome.map(Some),
            }
        })
    }

    /// Fails once reading has gone on for too long after the run should have ended. The time limit
    /// covers reading the graph, so that has only a moment; other files have the grace of a signal.
    pub fn check_grace(&mut self, start: Instant, is_graph: bool) -> io::Result<()> {
        let is_late = || {
            LIMITS
                .get()
                .and_then(|limits| limits.deadline)
                .is_some_and(|deadline| Instant::now() >= deadline)
        };
        self.patience.check(start, if is_graph && is_late() { STALL } else { GRACE }, "reading")
    }

    /// For a pipe whose reader has come, and may be slow.
    pub fn patient(mut self) -> Self {
        self.patience.stall = ANSWER_STALL;
        self
    }
}

impl Read for TimedStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.when_ready(false, |file| file.read(buffer))
    }
}

/// The console of Windows would show bytes in its own code page. The standard streams hand it text.
fn write_to_console(bytes: &[u8]) -> io::Result<()> {
    let console: &mut dyn Write =
        if io::stdout().is_terminal() { &mut io::stdout() } else { &mut io::stderr() };
    console.write_all(String::from_utf8_lossy(bytes).as_bytes())?;
    console.flush()
}

impl Write for TimedStream {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        if cfg!(windows) && self.file.is_terminal() {
            return write_to_console(buffer).map(|()| buffer.len());
        }
        let count = if self.is_regular { buffer.len() } else { buffer.len().min(PIPE_BYTES) };
        self.when_ready(true, |file| file.write(&buffer[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(unix)]
mod system {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};

    use super::{File, OpenOptions, POLL_INTERVAL, Path, io};

    pub fn without_blocking(options: &mut OpenOptions) {
        options.custom_flags(libc::O_NONBLOCK);
    }

    pub fn lacks_reader(path: &Path, error: &io::Error) -> bool {
        error.raw_os_error() == Some(libc::ENXIO)
            && path.metadata().is_ok_and(|found| found.file_type().is_fifo())
    }

    /// Also true at an end or an error, which the transfer then tells.
    pub fn is_ready(file: &File, writing: bool) -> bool {
        let events = if writing { libc::POLLOUT } else { libc::POLLIN };
        let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
        // SAFETY: the pointer is to one live request.
        unsafe { libc::poll(&mut request, 1, POLL_INTERVAL.as_millis() as i32) > 0 }
    }
}

#[cfg(not(unix))]
mod system {
    use super::{File, OpenOptions, Path, io};

    pub fn without_blocking(_: &mut OpenOptions) {}

    pub fn lacks_reader(_: &Path, _: &io::Error) -> bool {
        false
    }

    pub fn is_ready(_: &File, _: bool) -> bool {
        true
    }
}
