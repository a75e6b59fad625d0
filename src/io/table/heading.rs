//! Which of the first rows of a table has the titles. The rows above it are captions.

use fxhash::FxHashSet;

use super::cells::Row;
use super::numbers::{is_missing, is_number, is_text};
use super::{Dialect, titles};
use crate::io::settings::Settings;
use crate::io::shapes;

/// The titles are among so many rows.
const MOST_CAPTIONS: usize = 20;

/// The place of the titles among `rows`.
pub(super) fn find(rows: &[Row], dialect: Dialect, settings: &Settings) -> Option<usize> {
    if settings.table.header_row == Some(false) || rows.is_empty() {
        return None;
    }
    let candidates = || 0..rows.len().min(MOST_CAPTIONS);
    let recurs = |row: &Row, from: usize| {
        rows[from..].iter().any(|below| {
            below.cells().any(|cell| !cell.is_empty() && row.cells().any(|own| own == cell))
        })
    };
    let is_caption =
        |above: &Row, at: usize| above.filled() != rows[at].filled() && above.cells().any(is_text);
    let is_declared = |&at: &usize| {
        // Single letters may as well be names.
        let are_letters = rows[at].cells().all(|cell| cell.len() < 2 || is_number(cell));
        let may_be_data =
            || are_letters || rows[at].cells().any(is_number) || recurs(&rows[at], at + 1);
        let is_free =
            |above: &Row| is_caption(above, at) || !may_be_data() && !recurs(above, at + 1);
        is_conventional(rows[at], dialect, settings)
            && !((are_letters || dialect == Dialect::Lists) && recurs(&rows[at], at + 1))
            && rows[..at]
                .iter()
                .all(|above| is_free(above) && (dialect != Dialect::Lists || above.filled() == 1))
    };
    let is_plain = |&at: &usize| {
        let row = rows[at];
        let has_corner = row.len() > 1 && row.get(0).is_empty();
        // A row of a sparse matrix has gaps and repeats, which titles do not.
        let distinct: FxHashSet<&[u8]> = row.cells().filter(|cell| !cell.is_empty()).collect();
        let is_full = at == 0 && row.filled() > 1
            || rows[at..].iter().all(|below| below.width() <= distinct.len() + 1);
        let is_narrower = |above: &Row| is_caption(above, at) && above.filled() == 1;
        has_corner && rows[..at].iter().all(is_narrower)
            || dialect != Dialect::Lists
                && is_full
                && is_text_above_numbers(row, &rows[at + 1..])
                && rows[..at].iter().all(|above| is_caption(above, at))
    };
    let found = candidates().find(is_declared).or_else(|| candidates().rev().find(is_plain));
    let below_captions = || candidates().find(|&at| rows[at].filled() > 1).unwrap_or(0);
    found.or_else(|| settings.table.header_row.map(|_| below_captions()))
}

/// Whether it has the titles that the caller names, or a conventional pair.
pub(super) fn is_conventional(row: Row, dialect: Dialect, settings: &Settings) -> bool {
    let cells: Vec<&[u8]> = row.cells().collect();
    let is_there =
        |title: &&str| cells.iter().any(|cell| cell.eq_ignore_ascii_case(title.as_bytes()));
    let named = settings.named_titles();
    if !named.is_empty() && named.iter().all(is_there) {
        return true;
    }
    let starts_with_name = row.get(0).len() > 1 && titles::is_one_of(titles::NAMES, row.get(0));
    match dialect {
        Dialect::Lists | Dialect::Tabs => {
            let is_known = |cell: &&[u8]| {
                let word = cell.strip_suffix(b"s").unwrap_or(cell);
                [titles::NAMES, titles::ELEMENTS, titles::COSTS]
                    .iter()
                    .any(|list| titles::has_word(list, word))
            };
            starts_with_name
                && cells[1..].iter().any(is_known)
                && !cells.iter().any(|cell| is_number(cell))
        }
        Dialect::Names | Dialect::Lines if starts_with_name => true,
        _ => {
            let is_pair = titles::pair(&cells).is_some() || !titles::stem_pairs(&cells).is_empty();
            is_pair || !titles::axes(&cells).is_empty()
        }
    }
}

/// Whether it has no number, and some text in it stands above a column that is mostly numbers or positions.
fn is_text_above_numbers(row: Row, below: &[Row]) -> bool {
    let is_position =
        |cell: &[u8]| shapes::split_wkt(cell).is_some() || shapes::of_pair(cell).is_some();
    let is_value = |cell: &[u8]| !is_text(cell) || is_position(cell);
    let heads_values = |column: usize| {
        let cells = below
            .iter()
            .take(MOST_CAPTIONS)
            .map(|row| row.get(column))
            .filter(|cell| !is_missing(cell));
        !is_value(row.get(column))
            && 2 * cells.clone().filter(|cell| is_value(cell)).count() > cells.count()
    };
    !row.cells().any(is_number) && (0..row.len()).any(heads_values)
}

/// Whether the rows have their names in front, for which `titles` has no cell. R writes that, and quotes those names.
pub(super) fn lacks_corner(
    titles: &[Vec<u8>],
    rows: &[Row],
    are_quoted: bool,
    has_commas: bool,
) -> bool {
    // Between commas, a further cell may be the decimals of a number.
    let repeats_title = |row: &Row| titles.iter().any(|title| title == row.get(0));
    let has_name_before_numbers =
        |row: &Row| is_text(row.get(0)) && !row.cells().skip(1).any(is_text);
    rows.iter().all(|row| row.len() == titles.len() + 1 && row.width() > 1)
        && rows.iter().any(|row| row.width() == row.len())
        && (are_quoted
            || rows.iter().all(has_name_before_numbers)
                && (!has_commas || rows.iter().all(repeats_title)))
}
