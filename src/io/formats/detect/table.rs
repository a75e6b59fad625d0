//! A table that declares nothing goes to the reader of the [`shape`](super::shape) that it shows.

use super::shape::{self, Shape};
use crate::base::error::{Error, ErrorKind};
use crate::base::setting::Setting;
use crate::io::context::Context;
use crate::io::formats::{edge_list, konect, places};
use crate::io::kind::{Column, Format, Reading};
use crate::io::parsed::Parsed;
use crate::io::settings::Settings;
use crate::io::stream::scanner::Scanner;
use crate::io::table::body::captions;
use crate::io::table::evidence::are_distinct;
use crate::io::table::sample::Sample;
use crate::io::table::titles;
use crate::io::table::titles::Meaning;
use crate::model::radius::Measure;

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    if let Some(declaration) = scanner.look_ahead(konect::declaration)? {
        if context
            .settings
            .table
            .columns
            .as_ref()
            .is_some_and(|ends| *ends != [1, 2].map(Column::Number))
        {
            return Err(Error::new(
                ErrorKind::Malformed,
                "a KONECT file has its ends in columns 1 and 2",
            ));
        }
        let accepted = [Setting::Directed, Setting::Columns];
        context.settings.check(&accepted, "a KONECT file")?;
        context.settle(Reading { columns: Some([1, 2]), ..Reading::of(Format::EdgeList) });
        return konect::read(scanner, declaration, context);
    }
    let sample = Sample::take(scanner, context)?;
    let shape = if context.settings.format.is_none() && places::fits(&sample, context) {
        Shape::Places
    } else if has_sites_and_places(&sample, context.settings) {
        return Format::SetElement.read(scanner, context);
    } else if context.settings.is_shape_given() {
        Shape::Pairs
    } else {
        shape::of(&sample, context)?
    };
    let format = match shape {
        Shape::Pairs => {
            Format::EdgeList.check_settings(context, "'edge-list'")?;
            return edge_list::read(scanner, &sample, context);
        }
        Shape::Places => Format::Places,
        Shape::Matrix => Format::AdjacencyMatrix,
        Shape::Lists => Format::AdjacencyList,
        Shape::Relations => Format::Sif,
    };
    format.read(scanner, context)
}

/// Whether the titles name two kinds of things, such as facilities and customers. Distances between those are no roads.
fn has_sites_and_places(sample: &Sample, settings: &Settings) -> bool {
    if settings.is_shape_given()
        || settings.is_directed
        || settings.measure != Some(Measure::Distance)
        || settings.table.header_row == Some(false)
    {
        return false;
    }
    let cells = sample.cells();
    let start = captions(&cells);
    let (top, below) = (&cells[start], &cells[start + 1..]);
    let [Some(sets), Some(elements)] = titles::sides(top) else { return false };
    let is_title = |at: usize| below.iter().all(|row| !row.contains(&top[at]));
    let repeats = |at: usize| {
        !are_distinct(&below.iter().filter_map(|row| row.get(at).copied()).collect::<Vec<_>>())
    };
    // A matrix has a name for each row, and no column that repeats one.
    let has_names = [sets, elements].into_iter().any(repeats)
        && top.iter().any(|title| Meaning::Distance.fits(title));
    titles::ends(&titles::of(top)).is_none() && is_title(sets) && is_title(elements) && has_names
}
