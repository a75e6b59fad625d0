//! Rows with positions, as CSV or as GeoJSON.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use super::as_text;
use crate::base::words::significant;
use crate::model::cost::Cost;
use crate::model::geography::{Point, Surface};

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_SIGNS: &[u8] = b"=+-@";
/// So many digits leave out the rounding errors of sums and of the sphere.
const DIGITS: usize = 12;

/// How a table of results is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// A name that a spreadsheet would take for a formula gets an apostrophe in front.
    Csv,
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

/// Whether a spreadsheet would run a cell with this text as a formula.
pub fn looks_like_a_formula(name: &[u8]) -> bool {
    let is_number =
        str::from_utf8(name).is_ok_and(|text| text.parse::<f64>().is_ok_and(f64::is_finite));
    !is_number && name.trim_ascii_start().first().is_some_and(|sign| FORMULA_SIGNS.contains(sign))
}

fn write_name(name: &[u8], out: &mut impl Write) -> io::Result<()> {
    let is_formula = looks_like_a_formula(name);
    // A spreadsheet may split at other separators than the comma, and would then start a cell there.
    if !is_formula && !name.iter().any(|byte| b",;\"\t\r\n".contains(byte)) {
        return out.write_all(name);
    }
    let parts: Vec<&[u8]> = name.split(|&byte| byte == b'"').collect();
    out.write_all(
        &[if is_formula { &b"\"'"[..] } else { b"\"" }, &parts.join(&b"\"\""[..]), b"\""].concat(),
    )
}

impl Cell<'_> {
    fn write(&self, format: TableFormat, out: &mut impl Write) -> io::Result<()> {
        match (self, format) {
            (Self::Empty, TableFormat::Csv) => Ok(()),
            (Self::Empty, TableFormat::GeoJson) => out.write_all(b"null"),
            (Self::Name(name), TableFormat::Csv) => write_name(name, out),
            (Self::Name(name), TableFormat::GeoJson) => {
                Ok(serde_json::to_writer(out, &as_text(name))?)
            }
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
        TableFormat::Csv => write_csv(titles, rows, out)?,
        TableFormat::GeoJson => write_geojson(surface, titles, rows, out)?,
    }
    out.flush()
}

fn write_csv<'a>(
    titles: &[&str],
    rows: impl Iterator<Item = OutputRow<'a>>,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "{}", titles.join(","))?;
    for row in rows {
        for (column, cell) in row.cells.iter().enumerate() {
            out.write_all(if column > 0 { b"," } else { b"" })?;
            cell.write(TableFormat::Csv, out)?;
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
            let mut out = Vec::new();
            write_name(name.as_bytes(), &mut out).unwrap();
            assert_eq!(out, cell.as_bytes());
        }
    }
}
