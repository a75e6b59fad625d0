//! Dense matrices: the adjacency matrix of a graph, and the incidence matrix of a set cover.

use super::set_cover::{self, Side};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::message::{Message, message};
use crate::base::setting::Setting;
use crate::base::words::shown;
use crate::io::context::{Context, Ignored};
use crate::io::stream::scanner::Scanner;
use crate::io::table::frame::Sides;
use crate::io::table::grid::{Entry, Grid};
use crate::io::table::sample::Sample;
use crate::model::edges::Edges;
use crate::model::graph::Graph;
use crate::model::radius::Threshold;

/// The readings of a matrix whose rows and columns are different things.
pub(crate) fn as_set_cover() -> Message {
    message!(
        "as a set cover, {} chooses columns to cover the rows, and with {} rows to cover the columns",
        Setting::Format.to("incidence"),
        Setting::Transpose
    )
}

/// The row and column of each entry.
fn pairs(grid: &Grid, context: &mut Context) -> Result<Edges, Error> {
    let mut pairs = Edges::default();
    for entry in &grid.entries {
        if entry.value != 1.0 && context.values.is_none() {
            context.ignore(Ignored::Weights);
        }
        pairs.push(entry.at[0], entry.at[1])?;
    }
    // Each place is at no distance from itself. More zeros may well stand for missing links.
    if matches!(context.threshold, Some(Threshold::Radius(_))) {
        let zeros = grid.entries.iter().filter(|entry| entry.value == 0.0).count();
        if zeros > grid.counts[0].max(grid.counts[1]) {
            context.warn(Diagnostic::suspicious(format!(
                "{zeros} entries are zero, which is within any radius; if zero means no link, leave \
                 those cells empty, or list the edges so that lengths add up along paths"
            )));
        }
    }
    if let Some(values) = &mut context.values {
        values.set_entries(grid.entries.iter().map(|entry| entry.value).collect());
    }
    Ok(pairs)
}

pub(crate) fn read_adjacency(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    let sample = Sample::take(scanner, context)?;
    let grid = Grid::read(scanner, &sample, Sides::Same, context)?;
    let ([rows, columns], mut edges) = (grid.counts, pairs(&grid, context)?);
    let stop = |why: String| {
        Error::ambiguous(
            sample.rows[0].line,
            message!("{}, so it is no adjacency matrix; {}", why, as_set_cover()),
        )
    };
    if rows != columns {
        return Err(stop(format!("the matrix is {rows} by {columns}, not square")));
    }
    let [names, titles] = grid.names;
    if names.count() > 0 && titles.count() > 0 {
        let find = |name| {
            titles.find(name).ok_or_else(|| {
                stop(format!("the matrix has a row {} but no such column", shown(name)))
            })
        };
        let vertices = names.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        edges.as_mut_slice().iter_mut().for_each(|edge| edge[0] = vertices[edge[0] as usize]);
    }
    context.are_one_way = true;
    let counts = |(_, entry): &(_, &Entry)| {
        context.threshold.is_none_or(|threshold| threshold.admits(entry.value))
    };
    let mut listed: Vec<[u32; 2]> =
        edges.as_slice().iter().zip(&grid.entries).filter(counts).map(|(&edge, _)| edge).collect();
    listed.sort_unstable();
    if listed.iter().any(|&[u, v]| listed.binary_search(&[v, u]).is_err()) {
        let [is_upper, is_lower] =
            [0, 1].map(|end| edges.as_slice().iter().all(|edge| edge[end] <= edge[1 - end]));
        if context.threshold.is_some() && !(context.is_directed || is_upper || is_lower) {
            let cause = message!(
                "the matrix is not symmetric; pass {} if a row covers the columns, or {} if a column covers the rows",
                Setting::Directed,
                Setting::Format.to("incidence")
            );
            return Err(Error::ambiguous(sample.rows[0].line, cause));
        }
        context.ignore(Ignored::Directions);
    }
    let side = Side::of(rows, if titles.count() > 0 { titles } else { names });
    context.graph(edges, side.count, side.names)
}

/// A row for each element, and a column for each set.
pub(crate) fn read_incidence(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    let sample = Sample::take(scanner, context)?;
    let grid = Grid::read(scanner, &sample, Sides::Different, context)?;
    let pairs = pairs(&grid, context)?;
    let Grid { counts, names: [elements, sets], costs, .. } = grid;
    let costs = costs.map(|costs| (costs, sample.separator));
    set_cover::graph(
        pairs,
        Side::of(counts[0], elements),
        Side::of(counts[1], sets),
        costs,
        context,
    )
}
