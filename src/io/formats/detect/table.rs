//! A table that declares nothing goes to the reader of the [`shape`](super::shape) that it shows.

use super::shape::{self, Shape};
use crate::base::error::{Error, ErrorKind};
use crate::io::context::Context;
use crate::io::formats::{adjacency, edge_list, konect, matrix, places};
use crate::io::kind::{Column, Format, Reading};
use crate::io::stream::scanner::Scanner;
use crate::io::table::sample::Sample;
use crate::model::graph::Graph;

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    if let Some(declaration) = scanner.look_ahead(konect::declaration)? {
        if context.table.columns.as_ref().is_some_and(|ends| *ends != [1, 2].map(Column::Number)) {
            return Err(Error::new(
                ErrorKind::Malformed,
                "a KONECT file has its ends in columns 1 and 2",
            ));
        }
        context.check_settings(Format::Pace, "a KONECT file")?;
        (context.on_reading)(&Reading { columns: Some([1, 2]), ..Reading::of(Format::EdgeList) });
        return konect::read(scanner, declaration, context);
    }
    let sample = Sample::take(scanner, context)?;
    let shape = if context.format.is_none()
        && context.table.columns.is_none()
        && places::fits(&sample, context)
    {
        Shape::Places
    } else if context.is_insistent() {
        Shape::Pairs
    } else {
        shape::of(&sample, context)?
    };
    let (format, read): (_, fn(&mut Scanner, &mut Context) -> _) = match shape {
        Shape::Pairs => {
            context.check_settings(Format::EdgeList, "'edge-list'")?;
            return edge_list::read(scanner, &sample, context);
        }
        Shape::Places => (Format::Places, places::read_graph),
        Shape::Matrix => (Format::AdjacencyMatrix, matrix::read_adjacency),
        Shape::Lists => (Format::AdjacencyList, adjacency::read_lists),
        Shape::Relations => (Format::Sif, adjacency::read_relations),
    };
    context.check_settings(format, &format!("'{}'", format.name()))?;
    (context.on_reading)(&Reading::of(format));
    read(scanner, context)
}
