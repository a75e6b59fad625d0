//! One file for each command, and what the commands that search have in common.

pub mod classify;
pub mod curve;
pub mod each;
pub mod enumerate;
pub mod export;
pub mod inspect;
pub mod job;
pub mod manual;
mod setup;
pub mod solve;
pub mod verify;
