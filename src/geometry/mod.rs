//! Balls, and the set covers whose pairs are not stored. A *site* covers the *places* in its *ball*, and a ball is found
//! when it is needed: among points, or along the arcs of a network. An [`Incidence`] does that by the input's numbers, and a
//! [`Space`] in both directions, with the same tree and the same search of paths.
//!
//! Distances are compared by their *key*: between points that is the squared straight line, and in a network the length
//! of the path. A *limit* is the largest key within a radius. In a space, sites and places are numbered so that neighbours have near
//! numbers.
//!
//! May use: `cover`, `base`.

mod balls;
mod catchments;
mod centres;
mod choice;
mod columns;
mod cover;
mod crossovers;
mod draws;
mod estimate;
mod kd_tree;
mod kinds;
mod length;
mod medians;
mod metric;
mod network;
mod partial;
mod paths;
mod query;
mod sample;
pub(crate) mod source;
mod space;
mod spending;
mod survey;
mod tally;

pub(crate) use balls::{Balls, Incidence};
pub(crate) use catchments::{Catchments, PlaceDistance};
pub(crate) use centres::Centres;
pub(crate) use choice::SiteChoice;
pub(crate) use columns::Columns;
pub(crate) use cover::WideCover;
pub(crate) use crossovers::Crossovers;
pub(crate) use estimate::{Estimate, MOST_PAIRS, Purpose};
pub(crate) use kd_tree::{KdTree, Position, squared};
pub(crate) use length::Length;
pub(crate) use medians::{Covering, MedianTerms, Medians, Service};
pub(crate) use metric::{End, Layout};
pub(crate) use network::Arcs;
pub(crate) use partial::WidePartial;
pub(crate) use paths::Paths;
pub(crate) use query::Query;
pub(crate) use sample::Sample;
pub(crate) use space::{Reach, Space, SpaceRules};
pub(crate) use survey::Survey;
pub(crate) use tally::Tally;
