//! SIGTERM, SIGINT and SIGHUP, through `ctrlc`.

use crate::cli::Failure;

/// Calls `on_signal` on a thread of its own for each signal. No signal interrupts anything else.
pub fn catch(on_signal: impl FnMut() + Send + 'static) -> Result<(), Failure> {
    // `try_set_handler` would fail in a background job, where SIGINT is ignored.
    keeping_hangup_ignored(|| ctrlc::set_handler(on_signal))
        .map_err(|error| Failure::new(format!("cannot catch signals: {error}")))
}

/// `ctrlc` takes SIGHUP over even under `nohup`, which would end a long run at logout.
#[cfg(unix)]
fn keeping_hangup_ignored<T>(install: impl FnOnce() -> T) -> T {
    use std::{mem, ptr};
    // SAFETY: all pointers are null or point to live values, and all zeros is valid for both types.
    unsafe {
        // A file size limit is then an error of `write`, like a full disk.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        let mut before: libc::sigaction = mem::zeroed();
        libc::sigaction(libc::SIGHUP, ptr::null(), &mut before);
        if before.sa_sigaction != libc::SIG_IGN {
            return install();
        }
        // Blocked first, so that none slips through between the two changes.
        let mut hangup: libc::sigset_t = mem::zeroed();
        libc::sigemptyset(&mut hangup);
        libc::sigaddset(&mut hangup, libc::SIGHUP);
        libc::pthread_sigmask(libc::SIG_BLOCK, &hangup, ptr::null_mut());
        let installed = install();
        libc::sigaction(libc::SIGHUP, &before, ptr::null_mut());
        installed
    }
}

#[cfg(not(unix))]
fn keeping_hangup_ignored<T>(install: impl FnOnce() -> T) -> T {
    install()
}
