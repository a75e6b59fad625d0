//! The ending of a file's name promises a format. An output keeps that promise, or is refused.

use std::path::Path;

use domset::TableFormat;

use crate::cli::Failure;

/// The endings of formats. Any other promises nothing.
const FORMATS: &str = "csv tsv json geojson svg lp mps \
    xlsx xlsm xlsb xls ods numbers parquet feather arrow sqlite db pkl pickle npy npz h5 rds mat \
    shp dbf gpkg gdb kml kmz gpx fgb topojson gml graphml gexf jsonl ndjson xml yaml yml toml \
    html htm pdf doc docx odt png jpg jpeg gif tif tiff gz tgz xz bz2 zst lz4 zip 7z tar";

/// Those that each kind of output is written in.
pub const ROWS: &[&str] = &["csv", "tsv"];
pub const LAYER: &[&str] = &["csv", "tsv", "geojson"];
pub const REPORT: &[&str] = &["json"];
pub const PICTURE: &[&str] = &["svg"];
pub const MODEL: &[&str] = &["lp", "mps"];

fn ending(path: &Path) -> String {
    let name = path.to_string_lossy().to_ascii_lowercase().replace(".geo.json", ".geojson");
    Path::new(&name).extension().unwrap_or_default().to_string_lossy().into()
}

/// Fails if `path` promises another format than those that are `written`.
pub fn check(path: &Path, written: &[&str]) -> Result<(), Failure> {
    let ending = ending(path);
    if written.contains(&&*ending) || !FORMATS.split(' ').any(|own| own == ending) {
        return Ok(());
    }
    let cause = format!(
        "this output is not written as .{ending}; end its name in .{}",
        written.join(" or .")
    );
    Err(Failure::in_file(path.display(), cause))
}

pub fn table_format(path: &Path) -> Option<TableFormat> {
    match &*ending(path) {
        "csv" => Some(TableFormat::Csv),
        "tsv" => Some(TableFormat::Tsv),
        "geojson" => Some(TableFormat::GeoJson),
        _ => None,
    }
}
