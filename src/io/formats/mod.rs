//! One file or folder for each format. Each reader gets a scanner and a context, and has a
//! row in the [`registry`].

pub(crate) mod adjacency;
pub(crate) mod answer;
pub(crate) mod costs;
pub(crate) mod detect;
pub(crate) mod dimacs;
pub(crate) mod distances;
pub(crate) mod edge_list;
pub(crate) mod gml;
pub(crate) mod graph6;
pub(crate) mod graphml;
pub(crate) mod header;
pub(crate) mod hitting_set;
pub(crate) mod konect;
pub(crate) mod lists;
pub(crate) mod matrix;
pub(crate) mod matrix_market;
pub(crate) mod metis;
pub(crate) mod nodes;
pub(crate) mod or_library;
pub(crate) mod pace;
pub(crate) mod pajek;
pub(crate) mod places;
mod registry;
pub(crate) mod set_cover;
pub(crate) mod set_element;
pub(crate) mod set_lists;
