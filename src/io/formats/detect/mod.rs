//! Which format an input has: by its content first, and by its name where that leaves a choice.
//!
//! Nothing after a PACE or DIMACS header is looked at, so a pipe may stall there.

mod foreign;
mod numbers;

use super::header::announced;
use super::{graph6, konect, matrix_market, or_library, pajek, places};
use crate::base::error::Error;
use crate::base::words::{natural, shown, trim};
use crate::io::context::Context;
use crate::io::kind::Format;
use crate::io::settings::Expected;
use crate::io::stream::scanner::Scanner;

/// So many lines like `cat dog` are edges, and not comments before a PACE header.
const MAX_DOUBTFUL_COMMENTS: usize = 10_000;
/// How much of the start is searched for a mark of the format.
const OPENING_BYTES: usize = 1 << 12;

/// `None` for a table, whose titles have to say what it holds.
pub(crate) fn format(scanner: &mut Scanner, context: &Context) -> Result<Option<Format>, Error> {
    if places::is_geojson(scanner)? {
        return Ok(Some(Format::GeoJson));
    }
    if context.settings.expected == Expected::NamedPlaces {
        return scanner
            .look_ahead(|scanner| by_opening(scanner, None))
            .map(|format| format.filter(|&own| own != Format::Graph6));
    }
    let by_name = context.extension().and_then(|extension| Format::of_extension(&extension));
    let by_name = by_name.filter(|_| context.settings.table.columns.is_none());
    // Any words can be the rows of these, so only a header counts before the name.
    if let Some(format @ (Format::Sif | Format::AdjacencyList | Format::Gmt)) = by_name {
        let is_announced = |scanner: &mut Scanner| by_problem_line(scanner, Some(Format::EdgeList));
        return Ok(scanner.look_ahead(is_announced)?.or(Some(format)));
    }
    if let Some(format) = scanner.look_ahead(|scanner| by_problem_line(scanner, by_name))? {
        return Ok(Some(format));
    }
    if let Some(format) = scanner.look_ahead(|scanner| by_opening(scanner, by_name))? {
        return Ok(Some(format));
    }
    if context.settings.table.columns.is_some() {
        return Ok(None);
    }
    if scanner.look_ahead(konect::declaration)?.is_some() {
        return Ok(Some(Format::EdgeList));
    }
    for format in [Format::Scp, Format::Rail] {
        if by_name.is_none()
            && scanner.look_ahead(|scanner| or_library::fits(scanner, format))?
            && !scanner.look_ahead(numbers::is_whole_metis)?
        {
            return Ok(Some(format));
        }
    }
    let by_numbers = scanner.look_ahead(|scanner| numbers::format(scanner, by_name))?;
    // These have lost their header, and with it the vertices without edges. Their readers say so.
    let has_header = |format: &Format| {
        matches!(format, Format::Pace | Format::HittingSet | Format::Dimacs | Format::Graph6)
    };
    Ok(by_numbers.or(by_name.filter(has_header)))
}

/// PACE and DIMACS, also where the header is broken or missing: their readers say what is wrong.
fn by_problem_line(
    scanner: &mut Scanner,
    by_name: Option<Format>,
) -> Result<Option<Format>, Error> {
    // Comments that start with the word `c`, those of them that cannot be edges, and the others.
    let mut comments = 0;
    let mut prose = 0;
    let mut doubtful = 0;
    let mut others = 0;
    let mut all_are_pairs = true;
    while let Some(line) = scanner.next_line()? {
        let words: Vec<_> = line.words().take(5).collect();
        let are_numbers = |words: &[&[u8]]| words.iter().all(|word| natural(word).is_some());
        match words[..] {
            [] => {}
            [[b'#' | b'%', ..], ..] => others += 1,
            [b"c" | b"C", ..] => {
                comments += 1;
                all_are_pairs &= words.len() == 2;
                prose += usize::from(words.len() != 2 || natural(words[1]).is_none());
            }
            [[b'c' | b'C', ..], ..] if doubtful < MAX_DOUBTFUL_COMMENTS => doubtful += 1,
            _ if announced(&line).is_some() => return Ok(announced(&line)),
            [b"p" | b"P"] => return Ok(Some(Format::Pace)),
            [b"p" | b"P", kind, _, _, ..]
                if are_numbers(&words[2..]) && natural(kind).is_none() =>
            {
                let cause = format!(
                    "{} is either a PACE header for another problem than 'p ds', or an edge; for \
                     an edge, put its first name in double quotes",
                    shown(line.text)
                );
                return Err(Error::ambiguous(line.number, cause));
            }
            [b"e", _, _] if are_numbers(&words[1..]) => return Ok(Some(Format::Dimacs)),
            _ => {
                let has_lost_header = prose > 0 && are_numbers(&words);
                return Ok(has_lost_header.then_some(Format::Pace));
            }
        }
        if scanner.has_looked_far() {
            return Ok((doubtful + others == 0).then_some(Format::Pace));
        }
    }
    if comments + doubtful + others == 0 {
        let cause =
            "the input is empty; expected a graph, such as 'p ds <vertices> <edges>' and its edges";
        return Err(Error::malformed(1, cause));
    }
    let is_edge_list = doubtful + others > 0
        || (comments > 1 && all_are_pairs)
        || by_name == Some(Format::EdgeList);
    Ok((!is_edge_list).then_some(Format::Pace))
}

/// Formats with a mark near their start.
fn by_opening(scanner: &mut Scanner, by_name: Option<Format>) -> Result<Option<Format>, Error> {
    let mut opening = String::new();
    let mut first_line = None;
    while opening.len() < OPENING_BYTES
        && !scanner.has_looked_far()
        && let Some(line) = scanner.next_line()?
    {
        if matrix_market::banner(&line).is_some() && opening.is_empty() {
            return Ok(Some(Format::MatrixMarket));
        }
        if opening.is_empty() && graph6::is_graph(line.text) {
            return Ok(Some(Format::Graph6));
        }
        if opening.is_empty() && pajek::is_opening(&line) {
            return Ok(Some(Format::Pajek));
        }
        if !matches!(line.first(), None | Some(b'#' | b'%')) {
            first_line.get_or_insert(line.number);
            let text = trim(line.text);
            opening += &String::from_utf8_lossy(&text[..text.len().min(OPENING_BYTES)]);
            opening.push(' ');
        }
    }
    opening.make_ascii_lowercase();
    let tag = opening.strip_prefix('<').and_then(|rest| rest.split([' ', '\t', '>']).next());
    if tag.is_some_and(|tag| {
        tag.starts_with(['?', '!'])
            || ["graphml", "gexf", "html", "table", "svg", "stata_dta"]
                .iter()
                .any(|root| tag.ends_with(root))
    }) {
        return Ok(Some(Format::GraphMl));
    }
    let after_graph = |bracket: char| {
        opening.match_indices("graph").any(|(start, word)| {
            (start == 0 || opening[..start].ends_with([' ', '\t', '"']))
                && opening[start + word.len()..].trim_start().starts_with(bracket)
        })
    };
    if let Some(cause) = foreign::refusal(&opening) {
        return Err(Error::ambiguous(first_line.unwrap_or(1), cause));
    }
    let may_be_markup = matches!(by_name, Some(Format::Gml | Format::GraphMl))
        && !opening.starts_with(|letter: char| letter.is_ascii_digit());
    Ok(after_graph('[').then_some(Format::Gml).or(by_name.filter(|_| may_be_markup)))
}
