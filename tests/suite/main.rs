//! Tests of the library's public surface and of the real binary.

mod brute_force;
mod budgets;
mod builder;
mod cases;
mod codes;
mod command;
mod each;
mod edge_lists;
mod engines;
mod exact;
mod floors;
mod formats;
mod formulas;
#[path = "../fuzz/target.rs"]
mod fuzz_target;
mod gis;
mod layouts;
mod least_mean;
mod least_radius;
mod library;
mod long_runs;
mod meanings;
mod mutation;
mod names;
mod outputs;
mod packing;
mod places;
mod planning;
#[cfg(unix)]
mod plumbing;
mod problem_files;
mod proofs;
mod questions;
mod readings;
mod report;
mod results;
mod roles;
#[cfg(unix)]
mod signals;
mod support;
mod symmetry;
mod tables;
mod threads;
mod variants;
mod wide;
mod writers;
