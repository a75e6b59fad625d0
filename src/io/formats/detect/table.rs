//! A table that declares nothing goes to the reader of the [`shape`](super::shape) that it shows.

use super::shape::{self, Shape};
use crate::base::error::{Error, ErrorKind};
use crate::base::setting::Setting;
use crate::io::context::Context;
use crate::io::formats::{edge_list, konect, places};
use crate::io::kind::{Column, Format, Reading};
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::Scanner;
use crate::io::table::sample::Sample;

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
    let shape = if context.settings.format.is_none()
        && context.settings.table.columns.is_none()
        && places::fits(&sample, context)
    {
        Shape::Places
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
