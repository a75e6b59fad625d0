//! Edge lists. The sample gives the titles ([`header`]) and the columns of the ends ([`layout`]), which
//! are then held against the evidence ([`ends`]). Where that supports no reading, reading stops.

mod counts;
mod edges;
mod ends;
mod header;
mod layout;
mod values;

use layout::Layout;

use crate::base::error::Error;
use crate::io::context::Context;
use crate::io::parsed::{Parsed, ValueLayout};
use crate::io::stream::scanner::Scanner;
use crate::io::table::sample::Sample;

/// The rows of a second sample, where the first leaves the ends open: sparse graphs repeat few names
/// in few rows.
const LARGE_SAMPLE: usize = 30_000;

pub(crate) fn read(
    scanner: &mut Scanner,
    sample: &Sample,
    context: &mut Context,
) -> Result<Parsed, Error> {
    let mut layout = Layout::of(sample, context)?;
    if !context.settings.is_shape_given() {
        ends::check_titles(sample, &layout, context)?;
    }
    if !layout.is_named
        && !ends::confirm(sample, &layout, context)?
        && !sample.is_whole
        && let Some(larger) = Sample::take_up_to(LARGE_SAMPLE, scanner, context)?
    {
        ends::confirm(&larger, &layout, context)?;
    }
    if let Some(values) = &context.attributes.values {
        layout.values = values::Place::find(values, sample, &layout)?;
    }
    if let Some(values) = &mut context.attributes.values {
        values.layout = ValueLayout::Rows { are_edges: context.settings.format.is_some() };
    }
    context.settle(layout.reading());
    edges::read(scanner, sample, &layout, context)
}
