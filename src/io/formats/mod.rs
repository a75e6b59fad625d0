//! One file or folder for each format. Each reader gets a scanner or a table, and has a row in the [`registry`].

pub(crate) mod answer;
mod declared;
pub(crate) mod detect;
mod dimacs;
pub(crate) mod distances;
mod gml;
pub(crate) mod graph6;
mod graphml;
mod header;
mod hitting_set;
mod konect;
mod lists;
mod matrix;
mod matrix_market;
mod metis;
pub(crate) mod named;
mod nodes;
mod or_library;
mod pace;
mod pairs;
mod pajek;
pub(crate) mod places;
mod registry;
mod set_cover;
