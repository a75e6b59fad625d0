//! What every floor needs: counted work, threads, random numbers, allocation, errors and warnings with
//! their messages, and the words and numbers of a line of text.
//!
//! May use: nothing else in this crate.

pub(crate) mod callback;
pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod memory;
pub(crate) mod message;
pub(crate) mod meter;
pub(crate) mod radix_heap;
pub(crate) mod rng;
pub(crate) mod setting;
pub(crate) mod threads;
pub(crate) mod words;
