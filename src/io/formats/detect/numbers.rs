//! Files of bare numbers: METIS, a matrix without its banner, or an edge list.
//!
//! The rows of an edge list are equally wide, or nearly so. METIS has as many rows as its header
//! says, and lists each edge from both ends. Only a regular graph can fit both.

use crate::base::error::Error;
use crate::base::setting::Setting;
use crate::base::words::{is_number, natural};
use crate::io::formats::metis::{Balance, Shape, is_comment};
use crate::io::kind::Format;
use crate::io::stream::scanner::Scanner;

/// The rows that are looked at, unless they still fit both METIS and an edge list.
const SAMPLE_ROWS: u64 = 1000;

#[derive(PartialEq)]
enum Fit {
    /// A row breaks the rules of METIS.
    No,
    /// No row does, but edges are missing or not yet seen.
    SoFar,
    Whole,
}

struct RowFits {
    metis: Fit,
    /// The fewest and the most numbers on a line after the first.
    narrowest: usize,
    widest: usize,
}

/// `None` for an edge list, or anything else.
pub(crate) fn format(
    scanner: &mut Scanner,
    by_name: Option<Format>,
) -> Result<Option<Format>, Error> {
    let (shape, first, line) = loop {
        let Some(line) = scanner.next_line()? else { return Ok(None) };
        if line.first().is_some() && !is_comment(&line) {
            let numbers: Option<Vec<u64>> = line.words().take(5).map(natural).collect();
            break (Shape::parse(&line), numbers.unwrap_or_default(), line.number);
        }
    };
    if by_name == Some(Format::MatrixMarket) && first.len() == 3 {
        return Ok(by_name);
    }
    if first.len() < 2
        || matches!(by_name, Some(Format::Pace | Format::HittingSet | Format::Dimacs))
    {
        return Ok(None);
    }
    let Some(RowFits { metis, narrowest, widest }) = survey(scanner, shape, first.len())? else {
        return Ok(None);
    };
    let is_even = widest == 0 || (narrowest == first.len() && widest == first.len());
    let is_named_metis = by_name == Some(Format::Metis);
    Ok(match metis {
        Fit::Whole if is_even && by_name == Some(Format::EdgeList) => None,
        Fit::Whole
            if is_even
                && !is_named_metis
                && (widest > 0 || first[0] == 0 || scanner.line() - line >= first[0]) =>
        {
            return Err(Error::ambiguous(
                line,
                "this file is valid both as METIS and as an edge list",
            )
            .offer(
                [Setting::Format.to("metis")],
                "the first line counts, and each other has the neighbours of a vertex",
            )
            .offer(
                [Setting::Format.to("edge-list"), Setting::HeaderRow.to(false)],
                "each line is an edge",
            ));
        }
        Fit::Whole if !is_even => Some(Format::Metis),
        _ if first.len() == 3
            && first[0] == first[1]
            && (narrowest, widest) == (2, 2)
            && !is_named_metis =>
        {
            Some(Format::MatrixMarket)
        }
        Fit::Whole | Fit::SoFar if is_named_metis => Some(Format::Metis),
        _ if is_even || by_name == Some(Format::EdgeList) => None,
        Fit::SoFar if narrowest < widest || narrowest == 1 => Some(Format::Metis),
        _ if is_named_metis => Some(Format::Metis),
        _ => None,
    })
}

/// Whether all of the input is valid as METIS.
pub(crate) fn is_whole_metis(scanner: &mut Scanner) -> Result<bool, Error> {
    let shape = scanner.next_line()?.and_then(|line| Shape::parse(&line));
    Ok(survey(scanner, shape, 2)?.is_some_and(|rows| rows.metis == Fit::Whole))
}

/// `None` if a row holds anything but numbers.
fn survey(
    scanner: &mut Scanner,
    shape: Option<Shape>,
    first_width: usize,
) -> Result<Option<RowFits>, Error> {
    let mut narrowest = usize::MAX;
    let mut widest = 0;
    let mut rows = 0;
    let mut entries = 0u64;
    let mut balance = Balance::default();
    let mut fitting = shape;
    while let Some(line) = scanner.next_line()? {
        if is_comment(&line) {
            continue;
        }
        if !line.words().all(is_number) {
            return Ok(None);
        }
        let width = line.words().count();
        if width > 0 {
            narrowest = narrowest.min(width);
            widest = widest.max(width);
        }
        fitting = fitting.filter(|shape| {
            let count = |neighbour| {
                balance.add(rows as u32, neighbour);
                entries += 1;
                Ok(())
            };
            if rows < shape.vertices { shape.neighbours(&line, count).is_ok() } else { width == 0 }
        });
        rows += 1;
        let fits_both = fitting.is_some() && (narrowest == widest || widest == 0);
        if scanner.has_looked_far() || (rows >= SAMPLE_ROWS && !fits_both) {
            let is_regular_metis = fits_both && widest != first_width;
            let metis = match fitting {
                Some(_) if is_regular_metis => Fit::Whole,
                Some(_) => Fit::SoFar,
                None => Fit::No,
            };
            return Ok(Some(RowFits { metis, narrowest, widest }));
        }
    }
    let metis = match fitting {
        Some(shape)
            if balance.is_even()
                && (entries / 2 == shape.edges || (rows >= shape.vertices && entries > 0)) =>
        {
            Fit::Whole
        }
        Some(_) => Fit::SoFar,
        None => Fit::No,
    };
    Ok(Some(RowFits { metis, narrowest, widest }))
}
