//! Rows with positions, as CSV, TSV or GeoJSON.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use super::as_text;
use crate::base::words::{looks_like_a_formula, significant};
use crate::model::cost::Cost;
use crate::model::geography::{Point, Surface};

/// So many digits leave out the rounding errors of sums and of the sphere.
const DIGITS: usize = 12;

/// How a table of results is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// A name that a spreadsheet would take for a formula gets an apostrophe in front.
    Csv,
    /// The same with tabs.
    Tsv,
    /// A point for each row, with the cells as its properties. Without a position, its geometry is `null`.
    GeoJson,
}

pub(super) enum Cell<'a> {
    Empty,
    Name(Cow<'a, [u8]>),
    Count(usize),
    Amount(Cost),
    Length(f64),
    /// It keeps all its digits.
    Coordinate(f64),
}

pub(super) struct OutputRow<'a> {
    pub position: Option<Point>,
    pub cells: Vec<Cell<'a>>,
}

impl TableFormat {
    fn separator(self) -> &'static str {
        if self == Self::Tsv { "\t" } else { "," }
    }

    /// One line of CSV, or for [`Tsv`](Self::Tsv) of that. A spreadsheet takes no cell of it for a formula.
    pub fn row<C: AsRef<[u8]>>(self, cells: impl IntoIterator<Item = C>) -> Vec<u8> {
        let cells = cells.into_iter().map(|cell| self.cell(cell.as_ref()).into_owned());
        let mut row = cells.collect::<Vec<_>>().join(self.separator().as_bytes());
        row.push(b'\n');
        row
    }

    fn cell(self, name: &[u8]) -> Cow<'_, [u8]> {
        let is_formula = looks_like_a_formula(name);
        // A spreadsheet may split at other separators than ours, and would then start a cell there.
        let mut later_parts = name.split(|byte| b",;".contains(byte)).skip(1);
        let may_split = later_parts.any(|part| self != Self::Tsv || looks_like_a_formula(part));
        if !is_formula && !may_split && !name.iter().any(|byte| b"\"\t\r\n".contains(byte)) {
            return name.into();
        }
        let parts: Vec<&[u8]> = name.split(|&byte| byte == b'"').collect();
        let start: &[u8] = if is_formula { b"\"'" } else { b"\"" };
        [start, &parts.join(&b"\"\""[..]), b"\""].concat().into()
    }
}

impl Cell<'_> {
    fn write(&self, format: TableFormat, out: &mut impl Write) -> io::Result<()> {
        match (self, format) {
            (Self::Empty, TableFormat::GeoJson) => out.write_all(b"null"),
            (Self::Empty, _) => Ok(()),
            (Self::Name(name), TableFormat::GeoJson) => {
                Ok(serde_json::to_writer(out, &as_text(name))?)
            }
            (Self::Name(name), _) => out.write_all(&format.cell(name)),
            (Self::Count(count), _) => write!(out, "{count}"),
            (Self::Amount(amount), _) => write!(out, "{amount}"),
            (Self::Length(length), _) => write!(out, "{}", significant(*length, DIGITS)),
            (Self::Coordinate(value), _) => write!(out, "{value}"),
        }
    }
}

pub(super) fn write<'a>(
    format: TableFormat,
    surface: Option<Surface>,
    titles: &[&str],
    rows: impl Iterator<Item = OutputRow<'a>>,
    out: impl Write,
) -> io::Result<()> {
    let out = &mut BufWriter::with_capacity(1 << 16, out);
    match format {
        TableFormat::Csv | TableFormat::Tsv => write_rows(format, titles, rows, out)?,
        TableFormat::GeoJson => write_geojson(surface, titles, rows, out)?,
    }
    out.flush()
}

fn write_rows<'a>(
    format: TableFormat,
    titles: &[&str],
    rows: impl Iterator<Item = OutputRow<'a>>,
    out: &mut impl Write,
) -> io::Result<()> {
    out.write_all(&format.row(titles))?;
    for row in rows {
        for (column, cell) in row.cells.iter().enumerate() {
            out.write_all(if column > 0 { format.separator().as_bytes() } else { b"" })?;
            cell.write(format, out)?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

fn write_geojson<'a>(
    surface: Option<Surface>,
    titles: &[&str],
    rows: impl Iterator<Item = OutputRow<'a>>,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","#)?;
    // The first standard had this member, and GDAL still follows it.
    if let Some(Surface::Plane(Some(code))) = surface {
        write!(
            out,
            r#""crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{code}"}}}},"#
        )?;
    }
    write!(out, r#""features":["#)?;
    for (number, row) in rows.enumerate() {
        writeln!(out, "{}", if number > 0 { "," } else { "" })?;
        out.write_all(br#"{"type":"Feature","geometry":"#)?;
        match row.position.zip(surface) {
            Some((point, surface)) => {
                let [x, y] = surface.swapped(point);
                let x = if surface.is_sphere() && x > 180.0 { x - 360.0 } else { x };
                write!(out, r#"{{"type":"Point","coordinates":[{x},{y}]}}"#)?;
            }
            None => write!(out, "null")?,
        }
        write!(out, r#","properties":{{"#)?;
        for (column, (title, cell)) in titles.iter().zip(&row.cells).enumerate() {
            write!(out, r#"{}"{title}":"#, if column > 0 { "," } else { "" })?;
            cell.write(TableFormat::GeoJson, out)?;
        }
        write!(out, "}}}}")?;
    }
    writeln!(out, "\n]}}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_becomes_a_formula_or_two_cells() {
        for (name, cell) in [
            ("Köln", "Köln"),
            ("-12.5", "-12.5"),
            ("=1+1", "\"'=1+1\""),
            (" @x", "\"' @x\""),
            ("-inf", "\"'-inf\""),
            ("a;=b \"c\"", "\"a;=b \"\"c\"\"\""),
        ] {
            assert_eq!(TableFormat::Csv.cell(name.as_bytes()), cell.as_bytes());
        }
        let row = TableFormat::Tsv.row(["a, b", "a,=b", "@x"]);
        assert_eq!(row, b"a, b\t\"a,=b\"\t\"'@x\"\n");
    }
}
