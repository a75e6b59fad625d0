//! Whether a table has places, and the roles of its columns.

use fxhash::FxHashSet;

use super::location::Location;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::base::words::{is_number, natural};
use crate::io::context::Context;
use crate::io::kind::Column;
use crate::io::settings::Settings;
use crate::io::shapes;
use crate::io::table::amounts::number;
use crate::io::table::axes::{self, Axes, Evidence};
use crate::io::table::body::{Body, MOST_CAPTIONS, captions, position};
use crate::io::table::evidence::{Cell, are_distinct, counts_rows, is_text};
use crate::io::table::sample::{Kept, Sample};
use crate::io::table::titles::Meaning;
use crate::io::table::{degrees, titles};
use crate::model::geography::Surface;
use crate::model::radius::Measure;

/// The columns that are kept in case they are the names.
const MOST_CANDIDATES: usize = 4;

/// The table below its titles.
pub(super) fn body<'a>(sample: &'a Sample, settings: &Settings) -> Body<'a> {
    let cells = sample.cells();
    let given: Vec<_> = settings.table.columns.iter().flatten().filter_map(Column::title).collect();
    let is_titles = |row: &Vec<&[u8]>| {
        if given.is_empty() {
            axes::are_among(row)
        } else {
            given.iter().all(|title| position(row, title).is_some())
        }
    };
    let is_title = |cell: &&[u8]| {
        cell.is_empty()
            || Cell::of(cell).is_word()
                && coordinate(cell).is_none()
                && shapes::split_wkt(cell).is_none()
                && shapes::of_pair(cell).is_none()
    };
    // A bare list of names starts with a title only if that is a familiar one.
    let is_list =
        settings.needs_no_positions() && cells[0].len() == 1 && cells[cells.len() - 1].len() == 1;
    let has_titles = settings.table.header_row.unwrap_or_else(|| match is_list {
        true => Meaning::Name.fits(cells[0][0]) && !cells[0][0].iter().any(u8::is_ascii_digit),
        false => cells[0].iter().all(is_title),
    });
    // No title gives away a column of shapes or pairs, so the row of titles is the one below the captions.
    let below_captions = Some(captions(&cells)).filter(|&row| {
        let has_position =
            |cell: &&[u8]| shapes::split_wkt(cell).is_some() || shapes::of_pair(cell).is_some();
        cells[row].iter().all(|cell| !cell.is_empty() && is_title(cell))
            && cells.get(row + 1).is_some_and(|first| first.iter().any(has_position))
    });
    let first_titles = has_titles.then(|| below_captions.unwrap_or(0));
    let title_row = cells.iter().take(MOST_CAPTIONS).position(is_titles).or(first_titles);
    let mut body = Body::new(sample, cells, title_row);
    body.take_commented_titles(axes::are_among);
    if body.has_titles()
        && body.rows.iter().all(|row| row.len() == body.titles.len() + 1)
        && counts_rows(&body.column(0))
    {
        body.add_corner();
    }
    body
}

fn coordinate(cell: &[u8]) -> Option<f64> {
    match Cell::of(cell) {
        Cell::Number(number) => Some(number),
        _ => number(cell, None)
            .ok()
            .flatten()
            .filter(|value| value.is_finite())
            .or_else(|| Some(degrees::parse(cell)?.0)),
    }
}

fn evidence<'a>(body: &'a Body) -> Vec<Evidence<'a>> {
    let width = body.rows.iter().map(Vec::len).fold(body.width(), usize::max);
    let of_column = |at: usize| {
        let mut cells = body.column(at);
        cells.retain(|cell| Cell::of(cell) != Cell::Missing);
        let numbers: Vec<f64> = cells.iter().filter_map(|cell| coordinate(cell)).collect();
        Evidence {
            title: body.title(at),
            is_numeric: 2 * numbers.len() >= cells.len(),
            is_whole: numbers.iter().all(|number| number.fract() == 0.0),
            largest: numbers.iter().fold(0.0, |most, number| number.abs().max(most)),
        }
    };
    (0..width).map(of_column).collect()
}

/// Whether a table that declares nothing is one of places. With titles for the ends of edges it is not.
pub(crate) fn fits(sample: &Sample, context: &mut Context) -> bool {
    let settings = context.settings;
    let has_radius = settings.measure == Some(Measure::Distance);
    let is_candidate = match settings.table.columns {
        Some(_) => has_radius,
        None => sample.cells().iter().take(MOST_CAPTIONS).any(|row| axes::are_among(row)),
    };
    if !is_candidate && has_positions_in_a_cell(sample, settings) {
        return true;
    }
    if !is_candidate {
        // A radius with a unit needs coordinates, so the reader of places asks for them, unless these are plainly edges.
        let top = &sample.cells()[0];
        let has_edges = titles::ends(&titles::of(top)).is_some()
            || top
                .iter()
                .any(|title| Meaning::Distance.fits(title) || is_number(title) || title.is_empty());
        return settings.prefers_sphere && !has_edges;
    }
    let body = body(sample, settings);
    let columns = evidence(&body);
    let are_whole = |pair: [usize; 2]| pair.iter().all(|&at| columns[at].is_whole);
    if let Some([first, second]) = &settings.table.columns {
        let (Ok(first), Ok(second)) = (body.find(first), body.find(second)) else { return false };
        let pair = [first, second];
        let has_lengths = settings.table.value.is_some()
            || body
                .titles
                .iter()
                .any(|title| Meaning::Distance.fits(title) || Meaning::Weight.fits(title));
        let are_numeric = pair.iter().all(|&at| columns[at].is_numeric);
        // The ends of edges draw on one pool of names.
        let firsts: FxHashSet<_> = body.column(first).into_iter().collect();
        let shared = body.column(second).iter().filter(|cell| firsts.contains(*cell)).count();
        let are_no_ends = settings.prefers_sphere || !has_lengths && 4 * shared < body.rows.len();
        return axes::are_titled(&columns, pair)
            && !(are_whole(pair) && has_lengths && !settings.prefers_sphere)
            || are_no_ends && are_numeric && !are_whole(pair);
    }
    let titles: Vec<&[u8]> = body.titles.iter().map(Vec::as_slice).collect();
    if titles::ends(&titles::of(&titles)).is_some() {
        return false;
    }
    let Axes { columns: pair, is_sphere, .. } = match axes::find(&columns, settings.prefers_sphere)
    {
        Ok(axes) => axes,
        // Two points in a row may be the ends of an edge, but an edge's length has no unit.
        Err(error) => return settings.prefers_sphere && error.kind() == ErrorKind::Ambiguous,
    };
    let names_rows = |at: usize| body.rows.iter().any(|row| row.first() == Some(&titles[at]));
    let is_plain = is_sphere || pair.iter().all(|&at| axes::is_plain(titles[at]));
    if pair.into_iter().all(names_rows) || !is_plain && !has_radius {
        return false;
    }
    let could_be_edges = pair == [0, 1]
        && !is_sphere
        && body.rows.iter().all(|row| row.iter().take(2).all(|cell| natural(cell).is_some()));
    if could_be_edges && settings.measure.is_none() {
        let warning = message!(
            "x and y are read as the ends of edges; if they are coordinates, pass {}",
            Setting::Radius
        );
        context.warn(Diagnostic::suspicious(warning));
        return false;
    }
    true
}

/// An edge list may have the shape of each edge, or the position of one of its ends.
fn has_positions_in_a_cell(sample: &Sample, settings: &Settings) -> bool {
    let could_have = |row: &Kept| {
        row.text.contains(&b'(') || row.text.contains(&b'"') && row.text.contains(&b'.')
    };
    if settings.table.columns.is_some() || !sample.rows.iter().take(MOST_CAPTIONS).any(could_have) {
        return false;
    }
    let body = body(sample, settings);
    let titles: Vec<&[u8]> = body.titles.iter().map(Vec::as_slice).collect();
    let Ok(Some(location)) = Location::in_cell(&body, settings) else { return false };
    let has_lengths = titles.iter().any(|title| Meaning::Distance.fits(title));
    let has_reach =
        settings.measure == Some(Measure::Distance) && (settings.prefers_sphere || !has_lengths);
    let has_a_row_each =
        matches!(location, Location::Wkt { .. }) && !has_lengths && are_distinct(&body.column(0));
    titles::ends(&titles::of(&titles)).is_none()
        && (has_reach || has_a_row_each)
        && (settings.prefers_sphere || !location.has_lines(&body))
}

fn location(body: &Body, context: &mut Context) -> Result<Location, Error> {
    let settings = context.settings;
    let columns = evidence(body);
    let axes = match &settings.table.columns {
        Some([first, second]) => {
            axes::given(&columns, [body.find(first)?, body.find(second)?], settings.prefers_sphere)
        }
        None => {
            // A column that is titled as a coordinate and holds text has its fault named in its row.
            let by_titles: Vec<_> =
                columns.iter().map(|&column| Evidence { is_numeric: true, ..column }).collect();
            match axes::find(&columns, settings.prefers_sphere)
                .or_else(|_| axes::find(&by_titles, settings.prefers_sphere))
            {
                Ok(axes) => axes,
                Err(error) if error.kind() == ErrorKind::Unsupported => {
                    let nowhere = settings
                        .needs_no_positions()
                        .then_some(Location::Elsewhere(Surface::Plane(None)));
                    return Location::in_cell(body, settings)?
                        .or(nowhere)
                        .ok_or(error.at(body.line()));
                }
                Err(error) => return Err(error.at(body.line())),
            }
        }
    };
    if axes.columns[0] == axes.columns[1] {
        return Err(Error::malformed(
            body.line(),
            message!("{} names one column twice", Setting::Columns),
        ));
    }
    context.findings.diagnostics.extend(axes.assumption(&columns));
    Ok(Location::Axes(axes))
}

pub(super) struct Columns {
    pub location: Location,
    pub cost: Option<usize>,
    pub weight: Option<usize>,
    /// Those that could name the places, the likeliest first.
    pub names: Vec<usize>,
}

impl Columns {
    pub fn of(body: &Body, context: &mut Context) -> Result<Self, Error> {
        Self::beside(location(body, context)?, body, context.settings)
    }

    pub fn beside(location: Location, body: &Body, settings: &Settings) -> Result<Self, Error> {
        let cost = cost_column(body, settings)?;
        let weight = settings
            .weight_attribute
            .clone()
            .map(|title| body.find(&Column::Title(title)))
            .transpose()?;
        let skipped = body.find_all(&settings.table.skipped_columns)?;
        let taken = [location.columns(), cost.as_slice(), weight.as_slice(), &skipped].concat();
        Ok(Self { location, cost, weight, names: name_columns(body, &taken, settings)? })
    }
}

fn cost_column(body: &Body, settings: &Settings) -> Result<Option<usize>, Error> {
    let Some(choice) = settings.own_costs.as_ref().filter(|_| !settings.has_sites) else {
        return Ok(None);
    };
    match (0..body.width()).filter_map(|at| Some((settings.cost_rank(body.title(at))?, at))).min() {
        Some((_, at)) => Ok(Some(at)),
        None => {
            let title = Name::quoted(choice.attribute.as_deref().unwrap_or("cost"));
            Err(Error::malformed(body.line(), message!("no column has the title {}", title)))
        }
    }
}

fn name_columns(body: &Body, taken: &[usize], settings: &Settings) -> Result<Vec<usize>, Error> {
    if let Some(title) = &settings.name_attribute {
        return Ok(vec![
            body.find(&title.parse().map_or(Column::Title(title.clone()), Column::Number))?,
        ]);
    }
    let rank = |at: usize| {
        let (title, cells) = (body.title(at), body.column(at));
        let is_named = Meaning::Name.fits(title)
            && !Meaning::Index.fits(title)
            && !Meaning::Attribute.fits(title);
        let is_first = at == 0
            && (Meaning::Index.fits(title) || counts_rows(&cells) || settings.needs_no_positions());
        let ranks = [
            titles::plain(title) == "name",
            is_named && is_text(&cells),
            is_named,
            is_text(&cells),
            is_first,
        ];
        ranks.iter().position(|&applies| applies).map(|rank| (rank, at))
    };
    let is_free = |at: &usize| !taken.contains(at) && settings.table.has_row_names != Some(false);
    let mut ranked: Vec<_> = (0..body.width()).filter(is_free).filter_map(rank).collect();
    ranked.sort_unstable();
    // The likeliest stays in any case, as its fault is the one to tell if all have one.
    let is_hopeful = |&(place, at): &(usize, usize)| {
        let mut cells = body.column(at);
        cells.retain(|cell| !cell.is_empty());
        place == 0 || are_distinct(&cells)
    };
    let columns = ranked.into_iter().map(|(_, at)| at).enumerate();
    Ok(columns.filter(is_hopeful).map(|(_, at)| at).take(MOST_CANDIDATES).collect())
}
