//! The `domset` binary: arguments, signals, messages and exit statuses around the library.

#[cfg_attr(feature = "python", allow(dead_code, unused_imports))]
mod cli;

use std::process::ExitCode;

// With this feature, the library has the allocator.
#[cfg(not(feature = "python"))]
#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    ExitCode::from(cli::main(std::env::args_os().collect()))
}
