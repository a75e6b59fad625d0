//! Tables: rows of fields that declare nothing, and so could be many things.
//!
//! A sample is split into rows and fields by one rule ([`sample`]). The evidence in it then gives
//! the table's shape ([`shape`]) and, for an edge list, its ends ([`layout`], [`ends`]). Where the
//! evidence supports no reading, reading stops.

use super::detect::shape::Shape;
use super::edge_list::layout::Layout;
use crate::io::table::sample::Sample;

use super::detect::shape;
use super::edge_list::{edges as edge_list, ends};
use super::konect;
use super::{adjacency, costs, covers, matrix};
use crate::base::error::{Error, ErrorKind};
use crate::io::context::Context;
use crate::io::kind::{Column, Format, Reading};
use crate::io::stream::scanner::Scanner;
use crate::io::table::sample;
use crate::model::cost::CostList;
use crate::model::graph::Graph;

/// The rows of the sample, and of a second one where the first leaves the ends open: sparse graphs
/// repeat few names in few rows.
const SAMPLE_ROWS: [usize; 2] = [1000, 30_000];

/// An edge list, or whatever else the evidence shows.
pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    if let Some(declaration) = scanner.look_ahead(konect::declaration)? {
        if context.columns.as_ref().is_some_and(|ends| *ends != [1, 2].map(Column::Number)) {
            return Err(Error::new(
                ErrorKind::Malformed,
                "a KONECT file has its ends in columns 1 and 2",
            ));
        }
        (context.on_reading)(&Reading { columns: Some([1, 2]), ..Reading::of(Format::EdgeList) });
        return konect::read(scanner, declaration, context);
    }
    let sample = Sample::take(scanner, SAMPLE_ROWS[0], context)?;
    let shape = if context.is_insistent() { Shape::Pairs } else { shape::of(&sample, context)? };
    let format = match shape {
        Shape::Pairs => Format::EdgeList,
        Shape::Matrix(_) => Format::AdjacencyMatrix,
        Shape::Lists => Format::AdjacencyList,
        Shape::Relations => Format::Sif,
    };
    if format != Format::EdgeList {
        (context.on_reading)(&Reading::of(format));
    }
    match shape {
        Shape::Pairs => {}
        Shape::Matrix(frame) => return matrix::read(scanner, sample.separator, frame, context),
        Shape::Lists => return adjacency::read_lists(scanner, &sample, context),
        Shape::Relations => return adjacency::read_relations(scanner, &sample, context),
    }
    let layout = Layout::of(&sample, context)?;
    if !layout.is_named && !ends::confirm(&sample, &layout, context)? && !sample.is_whole {
        ends::confirm(&Sample::take(scanner, SAMPLE_ROWS[1], context)?, &layout, context)?;
    }
    (context.on_reading)(&layout.reading());
    edge_list::read(scanner, &sample, &layout, context)
}

pub(crate) fn read_sif(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    let sample = Sample::take(scanner, SAMPLE_ROWS[0], context)?;
    adjacency::read_relations(scanner, &sample, context)
}

pub(crate) fn read_adjacency_list(
    scanner: &mut Scanner,
    context: &mut Context,
) -> Result<Graph, Error> {
    let sample = Sample::take(scanner, SAMPLE_ROWS[0], context)?;
    adjacency::read_lists(scanner, &sample, context)
}

pub(crate) fn read_matrix(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    let sample = Sample::take(scanner, SAMPLE_ROWS[0], context)?;
    let frame = matrix::Frame::of(&sample.cells(), context.header_row);
    matrix::read(scanner, sample.separator, frame, context)
}

pub(crate) fn read_set_elements(
    scanner: &mut Scanner,
    context: &mut Context,
) -> Result<Graph, Error> {
    let sample = Sample::take(scanner, SAMPLE_ROWS[0], context)?;
    covers::read_pairs(scanner, &sample, context)
}

pub(crate) fn read_incidence(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    let sample = Sample::take(scanner, SAMPLE_ROWS[0], context)?;
    covers::read_matrix(scanner, &sample, context)
}

pub(crate) fn read_costs(scanner: &mut Scanner, graph: &Graph) -> Result<CostList, Error> {
    let sample = Sample::take(scanner, SAMPLE_ROWS[0], &Context::default());
    let sample = sample.map_err(|error| match error.cause() {
        sample::EMPTY => Error::malformed(1, "the file holds no costs"),
        _ => error,
    })?;
    costs::read(scanner, &sample, graph)
}
