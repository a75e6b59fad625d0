//! The process and its system: signals, memory, files and blocked I/O.

pub mod allocator;
pub mod clock;
pub mod files;
pub mod out_of_memory;
pub mod signals;
pub mod waiting;
