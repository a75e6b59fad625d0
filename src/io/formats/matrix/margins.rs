//! The vetoes of the rows and columns of a matrix that may be no part of it: sums, counters and attributes.

use fxhash::FxHashSet;

use super::{Matrix, MatrixLine};
use crate::base::error::Error;
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::table::{Table, titles};

pub(super) const ROWS: usize = 0;
pub(super) const COLUMNS: usize = 1;
/// Titles of numbers that describe a row or a column.
const ATTRIBUTES: &[&str] = &[
    "cost",
    "price",
    "weight",
    "population",
    "demand",
    "lat",
    "lon",
    "latitude",
    "longitude",
    "id",
];
/// Fewer entries in a line show nothing.
const FEWEST: usize = 3;

/// What the entries of one line show.
#[derive(Clone, Default)]
struct LineSummary {
    count: usize,
    ones: usize,
    /// How many are neither 0 nor 1.
    others: usize,
    /// How many are one above the entry before them.
    steps: usize,
    last: f64,
}

fn tallies(matrix: &Matrix, side: usize) -> Vec<LineSummary> {
    let mut tallies = vec![LineSummary::default(); matrix.lines[side].len()];
    for (entry, &value) in matrix.entries.iter().zip(&matrix.values) {
        let tally = &mut tallies[entry[side] as usize];
        tally.ones += usize::from(value == 1.0);
        tally.others += usize::from(value != 0.0 && value != 1.0);
        tally.steps += usize::from(tally.count > 0 && value == tally.last + 1.0);
        tally.count += 1;
        tally.last = value;
    }
    tallies
}

/// Whether line `at` equals the sums of the others, leaving aside the lines that `is_total` marks.
fn holds_sums(matrix: &Matrix, side: usize, at: usize, is_total: &[Vec<bool>; 2]) -> bool {
    let mut differences = vec![0.0; matrix.lines[1 - side].len()];
    let mut sizes = vec![0.0; differences.len()];
    for (entry, &value) in matrix.entries.iter().zip(&matrix.values) {
        let [own, across] = [entry[side] as usize, entry[1 - side] as usize];
        if own == at || !is_total[side][own] {
            differences[across] += if own == at { -value } else { value };
            sizes[across] += value.abs();
        }
    }
    // Spreadsheets show sums to fewer digits than they have.
    differences.iter().zip(&sizes).all(|(difference, size)| difference.abs() <= 1e-9 * size)
        && sizes.iter().any(|&size| size > 0.0)
}

/// For each row and column, whether it is titled as sums and holds them. Fails for a line that is in doubt.
pub(super) fn sums(
    matrix: &Matrix,
    table: &Table,
    format: Format,
    context: &Context,
) -> Result<[Vec<bool>; 2], Error> {
    let is_total = matrix.lines.each_ref().map(|lines| {
        lines
            .iter()
            .map(|line| {
                !line.is_kept
                    && line.name.len() < 16
                    && titles::is_one_of(titles::TOTALS, &line.name)
            })
            .collect::<Vec<bool>>()
    });
    let sets = if context.settings.is_transposed { ROWS } else { COLUMNS };
    let has_values = context.settings.measure.is_some();
    for side in [COLUMNS, ROWS] {
        let lines = &matrix.lines[side];
        let across: FxHashSet<&[u8]> =
            matrix.lines[1 - side].iter().map(|line| &line.name[..]).collect();
        let length = is_total[1 - side].iter().filter(|&&is_total| !is_total).count();
        let tallies = tallies(matrix, side);
        // A row of sums adds one such entry to each column.
        let allowed = matrix.lines[1 - side].len() - length;
        let is_bits = |tally: &LineSummary| tally.others <= allowed;
        let are_bits =
            !has_values && 2 * tallies.iter().filter(|tally| is_bits(tally)).count() > lines.len();
        for (at, (line, tally)) in lines.iter().zip(&tallies).enumerate() {
            let is_vertex = format == Format::AdjacencyMatrix
                && (across.contains(&line.name[..])
                    || matrix.lines[ROWS].len() == matrix.lines[COLUMNS].len());
            let is_at_edge =
                (at == 0 || at + 1 == lines.len()) && lines.len() >= FEWEST && length >= FEWEST;
            let what = if is_total[side][at] {
                (!holds_sums(matrix, side, at, &is_total))
                    .then_some("is titled as sums, but holds other numbers")
            } else if line.is_kept || is_vertex || context.settings.vouches_for_cells {
                None
            } else if line.name.len() < 16 && titles::is_one_of(ATTRIBUTES, &line.name) {
                Some("is titled as an attribute")
            } else if are_bits && !is_bits(tally) {
                Some("holds other numbers among zeros and ones")
            } else if length >= FEWEST + usize::from(side == ROWS) * 2
                && tally.steps + 1 >= length
                && (side == COLUMNS || is_at_edge)
            {
                Some("counts up")
            } else if is_at_edge && side == sets && !has_values && tally.ones >= length {
                Some("holds only ones")
            } else if is_at_edge
                && (side == sets || tally.others > 0)
                && holds_sums(matrix, side, at, &is_total)
            {
                Some("holds the sums of the others")
            } else {
                None
            };
            if let Some(what) = what {
                return Err(refusal(table, side, at, line, what));
            }
        }
    }
    Ok(is_total)
}

fn refusal(table: &Table, side: usize, at: usize, line: &MatrixLine, what: &str) -> Error {
    if side == COLUMNS {
        let column = table.spelled(line.place as usize);
        return table
            .ask(message!("{} {}", table.described(line.place as usize), what))
            .offer([Setting::SkipColumns.to(column.clone())], "it is no part of the matrix")
            .offer([Setting::KeepColumns.to(column)], "it is");
    }
    let name = (!line.name.is_empty()).then(|| message!(" {}", Name::quoted(&line.name)));
    let mut error = Error::ambiguous(line.place, message!("the row{} {}", name, what));
    if !table.has_titles() && table.head().take(at).all(|row| row.filled() == 1) {
        error = error.offer([Setting::HeaderRow.to(true)], "it has the titles");
    }
    error
        .offer([Setting::SkipRows.to(Argument::Line(line.place))], "it is no part of the matrix")
        .offer([Setting::KeepRows.to(Argument::Line(line.place))], "it is")
}
