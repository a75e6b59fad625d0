//! Dense matrices: the adjacency matrix of a graph, and the incidence matrix of a set cover.

use super::matrix_market;
use super::set_cover::{self, Side};
use crate::base::error::Error;
use crate::base::message::{Message, message};
use crate::base::setting::Setting;
use crate::base::words::shown;
use crate::io::context::{Context, Ignored};
use crate::io::parsed::{Parsed, ValueLayout};
use crate::io::stream::scanner::Scanner;
use crate::io::table::frame::Sides;
use crate::io::table::grid::Grid;
use crate::io::table::sample::Sample;
use crate::io::table::titles::as_in_r;
use crate::model::edges::Edges;
use crate::model::labels::Labels;

/// The readings of a matrix whose rows and columns are different things.
pub(crate) fn as_set_cover() -> Message {
    message!(
        "as a set cover, {} chooses columns to cover the rows, and with {} rows to cover the columns",
        Setting::Format.to("incidence"),
        Setting::Transpose
    )
}

/// The row and column of each entry.
fn pairs(grid: &Grid, line: u64, context: &mut Context) -> Result<Edges, Error> {
    let mut pairs = Edges::default();
    for entry in &grid.entries {
        if entry.value != 1.0 && context.attributes.values.is_none() {
            context.ignore(Ignored::Weights);
        }
        pairs.push(entry.at[0], entry.at[1])?;
    }
    if let Some(values) = &mut context.attributes.values {
        values.set_entries(
            grid.entries.iter().map(|entry| entry.value).collect(),
            ValueLayout::Matrix(Some(line)),
        );
    }
    Ok(pairs)
}

pub(crate) fn read_adjacency(
    scanner: &mut Scanner,
    context: &mut Context,
) -> Result<Parsed, Error> {
    let sample = Sample::take(scanner, context)?;
    let grid = Grid::read(scanner, &sample, Sides::Same, context)?;
    let ([rows, columns], mut edges) = (grid.counts, pairs(&grid, sample.rows[0].line, context)?);
    let stop = |why: String| {
        Error::ambiguous(
            sample.rows[0].line,
            message!("{}, so it is no adjacency matrix; {}", why, as_set_cover()),
        )
    };
    if rows != columns {
        return Err(stop(format!("the matrix is {rows} by {columns}, not square")));
    }
    let [names, mut titles] = grid.names;
    if names.count() > 0 && titles.count() > 0 {
        let find = |name| {
            titles.find(name).or_else(|| titles.find(&as_in_r(name))).ok_or_else(|| {
                let spare = titles.iter().find(|title| names.find(title).is_none());
                let spare =
                    spare.map(|title| format!(", and a column {} but no such row", shown(title)));
                stop(format!(
                    "the matrix has a row {} but no such column{}",
                    shown(name),
                    spare.unwrap_or_default()
                ))
            })
        };
        let vertices = names.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        edges.as_mut_slice().iter_mut().for_each(|edge| edge[0] = vertices[edge[0] as usize]);
        // The vertices are in the order of the columns, and spelled as in the rows.
        let mut order: Vec<_> = vertices.iter().zip(names.iter()).collect();
        order.sort_unstable();
        if order.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(stop("the matrix has two rows for one column".into()));
        }
        titles = Labels::default();
        order.into_iter().try_for_each(|(_, name)| titles.intern(name).map(drop))?;
    }
    context.attributes.are_one_way = true;
    if context.settings.measure.is_none() {
        let mut listed = edges.as_slice().to_vec();
        listed.sort_unstable();
        if listed.iter().any(|&[u, v]| listed.binary_search(&[v, u]).is_err()) {
            context.ignore(Ignored::Directions);
        }
    }
    let side = Side::of(rows, if titles.count() > 0 { titles } else { names });
    context.network(edges, side.count, side.names)
}

/// A row for each element, and a column for each set.
pub(crate) fn read_incidence(
    scanner: &mut Scanner,
    context: &mut Context,
) -> Result<Parsed, Error> {
    if scanner.look_ahead(matrix_market::has_banner)? {
        return matrix_market::read_incidence(scanner, context);
    }
    let sample = Sample::take(scanner, context)?;
    let grid = Grid::read(scanner, &sample, Sides::Different, context)?;
    let pairs = pairs(&grid, sample.rows[0].line, context)?;
    let Grid { counts, names: [elements, sets], costs, .. } = grid;
    let costs = costs.map(|costs| (costs, sample.separator));
    set_cover::finish(
        pairs,
        Side::of(counts[0], elements),
        Side::of(counts[1], sets),
        costs,
        context,
    )
}
