//! One sheet of an `.xlsx` workbook, through `calamine`, as rows in which each cell is what the sheet shows.
//! The line of a row is its number in the sheet.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use calamine::{DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use fxhash::FxHashMap;

use super::compression::damaged;
use super::number_format::{self, NumberFormat};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::setting::Setting;
use crate::base::words::shown;
use crate::io::table::cells::Cells;

/// The most that the parts of a workbook may unpack to, and the longest text of a sheet. Both are
/// held in memory.
const MOST_BYTES: usize = 1 << 30;
/// A sheet has no more rows than this.
const MOST_ROWS: u32 = 1 << 20;

/// A number with decimals is taken for a name only below this length.
const LONGEST_NUMERIC_NAME: usize = 12;

/// The sheets that a message names.
const MOST_LISTED: usize = 20;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The cells that are not empty: the row, the column and the place in `text` of each.
#[derive(Default)]
struct Sheet {
    places: Vec<(u32, u32, Range<usize>)>,
    text: Vec<u8>,
    notes: Notes,
    /// The row of the first formula, and whether any has another value than 0.
    first_formula: Option<u32>,
    has_results: bool,
}

/// What the text of a sheet does not tell.
#[derive(Debug, Default)]
pub(crate) struct Notes {
    pub name: String,
    /// The hidden sheets that have data too.
    pub hidden: Vec<String>,
    /// For each number that is shown otherwise than it is stored, both spellings.
    pub spellings: FxHashMap<Vec<u8>, Vec<u8>>,
    /// Whether some cell has text that looks like a number with a point or a comma. In all others, a point marks decimals.
    pub has_typed_numbers: bool,
}

fn broken(error: XlsxError) -> Error {
    damaged("workbook", io::Error::other(error)).into()
}

fn too_large() -> Error {
    Error::too_long("the unpacked workbook", MOST_BYTES)
}

/// The notes and the text of the sheet that is `wanted`, or else of the only one with data.
pub(crate) fn sheet(bytes: &[u8], wanted: Option<&str>) -> Result<(Notes, Cells), Error> {
    check_size(bytes, MOST_BYTES as u64)?;
    // A damaged workbook must not end the program, whatever the parser makes of it.
    let parse = || {
        let mut book = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;
        let (name, hidden) = choose(&mut book, wanted)?;
        let merged = book.merge_cells_by_sheet_name(&name).map_err(broken)?;
        let mut cells = cells(&mut book, &name, usize::MAX)?;
        if let Some(row) =
            cells.first_formula.filter(|_| !cells.has_results && awaits_calculation(bytes))
        {
            return Err(uncalculated(row));
        }
        let notes = Notes { name, hidden, ..std::mem::take(&mut cells.notes) };
        Ok((notes, cells.filled_down(&merged)?.into_rows()?))
    };
    std::panic::catch_unwind(parse)
        .unwrap_or_else(|_| Err(Error::new(ErrorKind::Io, "the workbook data is damaged")))
}

/// The sizes that a zip archive declares need not be true, so its members are unpacked to see.
fn check_size(bytes: &[u8], mut left: u64) -> Result<(), Error> {
    let broken = |error| Error::from(damaged("workbook", io::Error::other(error)));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).map_err(broken)?.take(left + 1);
        let size =
            io::copy(&mut member, &mut io::sink()).map_err(|error| damaged("workbook", error))?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn uncalculated(row: u32) -> Error {
    let cause =
        "a formula has no saved value; open the workbook in a spreadsheet program and save it";
    Error::malformed(u64::from(row) + 1, cause)
}

/// Programs that cannot calculate save 0 for each formula, and ask the spreadsheet to calculate when it opens them.
fn awaits_calculation(bytes: &[u8]) -> bool {
    let mut text = String::new();
    if let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes))
        && let Ok(mut member) = archive.by_name("xl/workbook.xml")
    {
        _ = member.read_to_string(&mut text);
    }
    ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""].iter().any(|mark| text.contains(mark))
}

/// Also returns the hidden sheets with data that were passed over.
fn choose(book: &mut Book, wanted: Option<&str>) -> Result<(String, Vec<String>), Error> {
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    let listed = |names: &[String]| {
        names
            .iter()
            .take(MOST_LISTED)
            .map(|name| shown(name.as_bytes()))
            .collect::<Vec<_>>()
            .join(", ")
    };
    if let Some(wanted) = wanted {
        let found = names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
        let cause = || {
            format!(
                "the workbook has no sheet {}, only {}",
                shown(wanted.as_bytes()),
                listed(&names)
            )
        };
        return found
            .map(|name| (name.clone(), Vec::new()))
            .ok_or_else(|| Error::new(ErrorKind::Malformed, cause()));
    }
    for name in std::mem::take(&mut names) {
        if !cells(book, &name, 1)?.places.is_empty() {
            names.push(name);
        }
    }
    let is_visible = |name: &String| {
        book.sheets_metadata()
            .iter()
            .any(|sheet| sheet.name == *name && sheet.visible == SheetVisible::Visible)
    };
    let (mut names, mut hidden): (Vec<_>, Vec<_>) = names.into_iter().partition(is_visible);
    if names.is_empty() {
        std::mem::swap(&mut names, &mut hidden);
    }
    match names.len() {
        0 => Err(Error::new(ErrorKind::Malformed, "the workbook is empty")),
        1 => Ok((names.remove(0), hidden)),
        _ => {
            let error = Error::new(
                ErrorKind::Ambiguous,
                format!("the sheets {} all have data", listed(&names)),
            );
            Err(names
                .iter()
                .take(MOST_LISTED)
                .fold(error, |error, name| error.offer([Setting::Sheet.to(&**name)], "")))
        }
    }
}

/// The cells whose number format matters.
fn formats(book: &mut Book, name: &str) -> Result<FxHashMap<(u32, u32), NumberFormat>, Error> {
    let mut reader = book.worksheet_cells_reader(name).map_err(broken)?;
    let styles = reader
        .styles()
        .iter()
        .map(|style| NumberFormat::of(&style.number_format.as_ref()?.format_code));
    let styles: Vec<_> = styles.collect();
    let mut formats = FxHashMap::default();
    if styles.iter().any(Option::is_some) {
        while let Some((row, column, style)) = reader.next_style_id().map_err(broken)? {
            formats.extend(styles[style].clone().map(|format| ((row, column), format)));
        }
    }
    Ok(formats)
}

/// The first `most` cells of a sheet.
fn cells(book: &mut Book, name: &str, most: usize) -> Result<Sheet, Error> {
    let formats = if most > 1 { formats(book, name)? } else { FxHashMap::default() };
    let mut reader = book.worksheet_cells_reader(name).map_err(broken)?;
    let mut cells = Sheet::default();
    while cells.places.len() < most
        && let Some(cell) = reader.next_cell_with_formula().map_err(broken)?
    {
        let (row, column) = cell.pos;
        let format = formats.get(&cell.pos);
        if cell.formula.is_some() {
            cells.first_formula.get_or_insert(row);
            let is_zero = matches!(cell.value, DataRef::Int(0) | DataRef::Float(0.0))
                || matches!(&cell.value, DataRef::DateTime(time) if time.as_f64() == 0.0);
            cells.has_results |= !is_zero;
        }
        let text = match cell.value {
            DataRef::Empty if cell.formula.is_some() && most > 1 => return Err(uncalculated(row)),
            DataRef::Empty => continue,
            DataRef::Int(number) if format.is_none() => number.to_string(),
            DataRef::Int(number) => cells.notes.number(number as f64, format),
            DataRef::Float(number) => cells.notes.number(number, format),
            DataRef::Bool(truth) => if truth { "TRUE" } else { "FALSE" }.into(),
            DataRef::Error(error) => error.to_string(),
            DataRef::DateTime(time) if format.is_some() => {
                cells.notes.number(time.as_f64(), format)
            }
            DataRef::DateTime(time)
                if time.is_duration() || (0.0..1.0).contains(&time.as_f64()) =>
            {
                cells.notes.respelled(time.as_f64(), number_format::as_clock(time.as_f64()))
            }
            DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
                (year, month, day, 0, 0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
                (year, month, day, hour, minute, second, _) => {
                    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                }
            },
            DataRef::SharedString(text) => cells.notes.text(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                cells.notes.text(&text)
            }
        };
        if row >= MOST_ROWS || cells.places.last().is_some_and(|&(r, c, _)| (r, c) >= (row, column))
        {
            return Err(Error::new(
                ErrorKind::Io,
                "the workbook data is damaged: a cell is out of place",
            ));
        }
        if cells.text.len() + text.len() > MOST_BYTES {
            return Err(too_large());
        }
        if !text.is_empty() {
            cells.text.try_reserve(text.len())?;
            cells.text.extend_from_slice(text.as_bytes());
            try_push(
                &mut cells.places,
                (row, column, cells.text.len() - text.len()..cells.text.len()),
            )?;
        }
    }
    Ok(cells)
}

impl Notes {
    fn number(&mut self, number: f64, format: Option<&NumberFormat>) -> String {
        self.respelled(number, number_format::shown(number, format))
    }

    fn respelled(&mut self, stored: f64, shown: String) -> String {
        // Only a short number is a name, and a sheet of distances has many long ones.
        let stored = stored.to_string();
        if stored != shown && (shown.len() < LONGEST_NUMERIC_NAME || !shown.contains('.')) {
            self.spellings.insert(shown.clone().into(), stored.into());
        }
        shown
    }

    fn text(&mut self, text: &str) -> String {
        let is_numeric = text.trim().bytes().all(|byte| b"0123456789.,-".contains(&byte));
        self.has_typed_numbers |= is_numeric && text.contains(['.', ',']) && text.len() > 2;
        // A line break in a cell becomes a blank, as a name is one line.
        text.trim().replace("\r\n", " ").replace(['\r', '\n'], " ")
    }
}

impl Sheet {
    /// A cell that is merged with those below it stands in each of their rows, as pandas means it.
    fn filled_down(mut self, merged: &[Dimensions]) -> Result<Self, Error> {
        let count = self.places.len();
        for Dimensions { start, end } in merged.iter().filter(|area| area.start.1 == area.end.1) {
            let Ok(at) =
                self.places[..count].binary_search_by_key(start, |place| (place.0, place.1))
            else {
                continue;
            };
            for row in start.0 + 1..=end.0.min(self.places[count - 1].0) {
                let text = self.places[at].2.clone();
                try_push(&mut self.places, (row, start.1, text))?;
            }
            if self.places.len() > MOST_BYTES / size_of::<Range<usize>>() {
                return Err(too_large());
            }
        }
        self.places.sort_by_key(|place| (place.0, place.1));
        self.places.dedup_by_key(|place| (place.0, place.1));
        Ok(self)
    }

    /// Without the empty columns to the left of the table. All rows are equally long.
    fn into_rows(self) -> Result<Cells, Error> {
        let columns = || self.places.iter().map(|&(_, column, _)| column);
        let first = columns().min().unwrap_or(0);
        let last = columns().max().unwrap_or(0);
        let rows = || self.places.chunk_by(|one, other| one.0 == other.0);
        if rows().count() * (last - first) as usize * size_of::<[u32; 2]>() > MOST_BYTES {
            return Err(too_large());
        }
        let mut cells = Cells::default();
        for row in rows() {
            let mut filled = row.iter().peekable();
            for column in first..=last {
                let text =
                    filled.next_if(|place| place.1 == column).map_or(0..0, |place| place.2.clone());
                cells.push(&self.text[text])?;
            }
            cells.end_row(u64::from(row[0].0) + 1)?;
        }
        Ok(cells)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn the_limit_holds_for_what_a_workbook_unpacks_to_and_for_far_cells() {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        archive
            .start_file("xl/sharedStrings.xml", zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(&vec![b' '; 1001]).unwrap();
        let bytes = archive.finish().unwrap().into_inner();
        assert_eq!(check_size(&bytes, 1000).unwrap_err().kind(), ErrorKind::TooLarge);
        assert!(check_size(&bytes, 1001).is_ok());
        let places = (0..10_000).map(|row| (row, row % 2 * 16_000, 0..0)).collect();
        assert_eq!(
            Sheet { places, ..Sheet::default() }.into_rows().err().unwrap().kind(),
            ErrorKind::TooLarge
        );
    }
}
