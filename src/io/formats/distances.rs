//! The distance from each site to each place, as a long table or a matrix. The names of both are known, so they show
//! where the table has them.

use fxhash::FxHashSet;

use super::costs::vertex;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::io::context::Context;
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::stream::scanner::Scanner;
use crate::io::table::body::{Body, captions};
use crate::io::table::evidence::{Cell, are_distinct};
use crate::io::table::fields::Field;
use crate::io::table::sample::Sample;
use crate::io::table::titles::{self, Meaning};
use crate::io::values::Values;
use crate::model::graph::Graph;
use crate::model::radius::Measure;

/// A pair of a site and a place, and its distance.
pub(crate) type Trip = ([u32; 2], f64);

/// Names are sought in so many columns, and the separator is judged by so many rows.
const MOST_COLUMNS: usize = 16;
const JUDGED_ROWS: usize = 30;

/// The two kinds of names. Each is a graph whose vertices have them.
#[derive(Clone, Copy)]
pub(crate) struct Sides<'a> {
    pub sites: &'a Graph,
    pub places: &'a Graph,
    /// Whether every place is a site, and no other.
    pub are_same: bool,
    /// Whether the sites are the destinations, in a table that could be read both ways.
    pub is_towards_sites: bool,
}

/// Where a table has its two names: the origin, and the destination.
#[derive(Clone, Copy)]
enum Layout {
    Long {
        columns: [usize; 2],
        value: usize,
    },
    /// The destinations are the titles.
    Matrix {
        names: usize,
    },
}

/// The trips of one way to read the table.
struct Reading<'a> {
    /// The graphs with the names of the origins and of the destinations.
    sides: [&'a Graph; 2],
    is_reversed: bool,
    /// In a matrix, the destination of each column.
    destinations: Vec<Option<u32>>,
    trips: Vec<Trip>,
    /// The lines that have an unknown name, and the first such name.
    unknown_lines: Vec<u64>,
    unknown_name: Option<Vec<u8>>,
}

impl Sides<'_> {
    fn is_known(&self, cell: &[u8]) -> bool {
        vertex(self.sites, cell).or_else(|| vertex(self.places, cell)).is_some()
    }
}

/// The number of each known name in a column.
fn look_up(graph: &Graph, cells: &[&[u8]]) -> Vec<Option<u32>> {
    cells.iter().map(|cell| vertex(graph, cell)).collect()
}

/// The table as a matrix, if its titles are names and one column has other names, each once.
fn as_matrix<'a>(sample: &'a Sample, sides: Sides) -> Option<(Body<'a>, Layout)> {
    let cells = sample.cells();
    let start = captions(&cells);
    let mut body = Body::new(sample, cells, Some(start));
    if body.rows.first().is_some_and(|row| row.len() == body.titles.len() + 1) {
        body.add_corner();
    }
    let known = |at: usize| body.column(at).iter().filter(|cell| sides.is_known(cell)).count();
    let first_entry = body.titles.iter().position(|title| sides.is_known(title))?;
    let columns = (0..first_entry.min(MOST_COLUMNS)).filter(|&at| are_distinct(&body.column(at)));
    let names = columns.max_by_key(|&at| (known(at), at)).filter(|&at| known(at) > 0)?;
    Some((body, Layout::Matrix { names }))
}

fn as_long_table<'a>(
    sample: &'a Sample,
    sides: Sides,
    values: &Values,
) -> Result<(Body<'a>, Layout), Error> {
    let cells = sample.cells();
    let start = captions(&cells);
    let has_titles = cells[start]
        .iter()
        .all(|cell| !sides.is_known(cell) && !matches!(Cell::of(cell), Cell::Number(_)));
    let mut body = Body::new(sample, cells, has_titles.then_some(start));
    if has_titles
        && !body.rows.is_empty()
        && body.rows.iter().all(|row| row.len() == body.titles.len() + 1)
    {
        body.add_corner();
    }
    let given = values.chosen.as_ref().map(|column| body.find(column)).transpose()?;
    let columns = name_columns(&body, sides, given)?;
    let value = given.map_or_else(|| value_column(&body, columns, values), Ok)?;
    Ok((body, Layout::Long { columns, value }))
}

/// The two columns that make the most pairs of a site and a place, the origin first.
fn name_columns(body: &Body, sides: Sides, value: Option<usize>) -> Result<[usize; 2], Error> {
    let width = body.width().min(MOST_COLUMNS);
    let [sites, places] = [sides.sites, sides.places]
        .map(|graph| (0..width).map(|at| look_up(graph, &body.column(at))).collect::<Vec<_>>());
    // Numbers of any kind can pass for names that are numbers.
    let is_number = |at: usize| {
        let title = body.title(at);
        body.has_titles()
            && (Meaning::Index.fits(title)
                || Meaning::Distance.fits(title) && !Meaning::Name.fits(title))
    };
    let rank = |&[site, place]: &[usize; 2]| {
        let pairs: FxHashSet<_> = sites[site]
            .iter()
            .zip(&places[place])
            .filter_map(|(&site, &place)| site.zip(place))
            .collect();
        let doubts = [site, place].into_iter().filter(|&at| is_number(at)).count();
        (!pairs.is_empty(), 2 - doubts, pairs.len(), std::cmp::Reverse(site + place))
    };
    let all = (0..width).flat_map(|site| (0..width).map(move |place| [site, place]));
    let best = all
        .filter(|pair| pair[0] != pair[1] && !value.is_some_and(|at| pair.contains(&at)))
        .max_by_key(rank);
    let Some(mut columns) = best.filter(|pair| rank(pair).0) else {
        let has_places = places.iter().flatten().any(Option::is_some);
        let (graph, noun, advice) = match has_places {
            true => (
                sides.sites,
                "site",
                message!(
                    "{} gives the sites, and {} says which column names them",
                    Setting::Sites,
                    Setting::SiteNames
                ),
            ),
            false => (
                sides.places,
                "place",
                message!("{} says which column of their table names them", Setting::Names),
            ),
        };
        let example = (graph.vertex_count() > 0)
            .then(|| message!(", such as {}", Name::quoted(graph.name(0))));
        let cause = message!(
            "no row pairs a site with a place: no column has the names of the {}s{}; {}",
            noun,
            example,
            advice
        );
        return Err(Error::malformed(body.line(), cause));
    };
    columns.sort_unstable();
    let plain: Vec<String> = body.titles.iter().map(|title| titles::plain(title)).collect();
    let reversed = [columns[1], columns[0]];
    let is_reversed =
        titles::ends(&plain) == Some(reversed) || titles::sides(&body.titles) == reversed.map(Some);
    Ok(if is_reversed { reversed } else { columns })
}

fn value_column(body: &Body, names: [usize; 2], values: &Values) -> Result<usize, Error> {
    let could_be = |&at: &usize| {
        let cells = body.column(at);
        let is_counter = body.has_titles() && Meaning::Index.fits(body.title(at));
        let has_numbers = cells.iter().any(|cell| matches!(Cell::of(cell), Cell::Number(_)));
        !names.contains(&at)
            && !is_counter
            && (has_numbers || values.is_titled(body.title(at), &cells))
    };
    let columns: Vec<usize> = (0..body.width()).filter(could_be).collect();
    let titles: Vec<_> = columns.iter().map(|&at| (body.title(at), body.spelled(at))).collect();
    values.pick(&titles).map(|place| columns[place]).map_err(|error| error.at(body.line()))
}

impl<'a> Reading<'a> {
    fn new(sides: Sides<'a>, is_reversed: bool, body: &Body) -> Self {
        let sides =
            if is_reversed { [sides.places, sides.sites] } else { [sides.sites, sides.places] };
        let destinations = body.titles.iter().map(|title| vertex(sides[1], title)).collect();
        Self {
            sides,
            is_reversed,
            destinations,
            trips: Vec::new(),
            unknown_lines: Vec::new(),
            unknown_name: None,
        }
    }

    /// How many of the sample's pairs it knows.
    fn known_pairs(&self, body: &Body, layout: Layout) -> usize {
        let known = |side: usize, at: usize| look_up(self.sides[side], &body.column(at));
        match layout {
            Layout::Long { columns: [from, to], .. } => known(0, from)
                .into_iter()
                .zip(known(1, to))
                .filter_map(|(from, to)| from.and(to))
                .count(),
            Layout::Matrix { names } => {
                known(0, names).iter().flatten().count()
                    * self.destinations.iter().flatten().count()
            }
        }
    }

    fn find(&mut self, side: usize, name: &[u8], line: u64) -> Result<Option<u32>, Error> {
        let found = vertex(self.sides[side], name);
        if found.is_none() && self.unknown_lines.last() != Some(&line) {
            self.unknown_name.get_or_insert_with(|| name.into());
            try_push(&mut self.unknown_lines, line)?;
        }
        Ok(found)
    }

    fn add_row(
        &mut self,
        fields: &[Field],
        line: u64,
        layout: Layout,
        values: &Values,
    ) -> Result<(), Error> {
        let text = |at: usize| fields.get(at).map_or(&[][..], |field| field.text);
        match layout {
            Layout::Long { columns: [from, to], value } => {
                if let Some(pair) =
                    self.find(0, text(from), line)?.zip(self.find(1, text(to), line)?)
                {
                    self.add(pair, values.parse(text(value))?)?;
                }
            }
            Layout::Matrix { names } => {
                let Some(origin) = self.find(0, text(names), line)? else { return Ok(()) };
                for at in names + 1..self.destinations.len() {
                    if let Some(destination) = self.destinations[at] {
                        self.add((origin, destination), values.parse(text(at))?)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, (from, to): (u32, u32), distance: f64) -> Result<(), Error> {
        let pair = if self.is_reversed { [to, from] } else { [from, to] };
        if distance.is_nan() { Ok(()) } else { try_push(&mut self.trips, (pair, distance)) }
    }

    fn role(&self, layout: Layout, at: usize, body: &Body) -> ColumnRole {
        let ends = if self.is_reversed {
            [ColumnRole::Elements, ColumnRole::Sets]
        } else {
            [ColumnRole::Sets, ColumnRole::Elements]
        };
        match layout {
            Layout::Long { columns, .. } if columns.contains(&at) => {
                ends[usize::from(at == columns[1])]
            }
            Layout::Long { value, .. } if at == value => ColumnRole::Value,
            Layout::Matrix { names } if at == names => ColumnRole::Names,
            Layout::Matrix { names }
                if at > names && self.destinations.get(at).is_some_and(Option::is_some) =>
            {
                ColumnRole::Entries
            }
            _ if body.has_titles() && Meaning::Index.fits(body.title(at)) => ColumnRole::Counter,
            _ => ColumnRole::Unused,
        }
    }
}

/// Also returns the title of the distances. A pair may be listed several times.
pub(crate) fn read(
    scanner: &mut Scanner,
    sides: Sides,
    context: &mut Context,
) -> Result<(Vec<Trip>, Option<String>), Error> {
    let mut sample = Sample::take_or(scanner, context, "the file holds no distances")?;
    sample.choose_separator(|cells| {
        let first = cells.iter().take(JUDGED_ROWS).filter(|row| row.len() > 1);
        first
            .flat_map(|row| row.iter().take(MOST_COLUMNS))
            .filter(|cell| sides.is_known(cell))
            .count()
    });
    let values = Values::new(Measure::Distance, context.settings);
    let matrix = as_matrix(&sample, sides).filter(|_| values.chosen.is_none());
    let (body, layout) = matrix.map_or_else(|| as_long_table(&sample, sides, &values), Ok)?;

    // Where sites and places have like names, such as numbers, only the whole table may show which are which.
    let ways: &[bool] = if sides.are_same { &[false] } else { &[true, false] };
    let mut readings: Vec<Reading> =
        ways.iter().map(|way| Reading::new(sides, way ^ sides.is_towards_sites, &body)).collect();
    let most = readings.iter().map(|own| own.known_pairs(&body, layout)).max();
    readings.retain(|own| Some(own.known_pairs(&body, layout)) == most);
    let is_data = |fields: &[Field]| fields.len() == body.width() && sides.is_known(fields[0].text);
    body.walk_reading(scanner, context, is_data, |fields, line, _| {
        let length = fields.iter().rposition(|field| !field.text.is_empty()).map_or(0, |last| last + 1);
        if length > body.width() || fields.len() < body.width() && matches!(layout, Layout::Matrix { .. }) && body.rows.iter().any(|row| row.len() == body.width()) {
            let cause = message!("expected {} cells, found {}; a name or a number that holds the separator needs double quotes", body.width(), fields.len());
            return Err(Error::malformed(line, cause));
        }
        readings.iter_mut().try_for_each(|own| own.add_row(fields, line, layout, &values))
    })?;
    values.check_marks()?;
    let is_open = readings.len() > 1 && readings[0].trips.len() == readings[1].trips.len();
    let reading = readings.into_iter().max_by_key(|own| own.trips.len()).expect("one has the most");
    if reading.trips.is_empty() {
        return Err(Error::malformed(body.line(), "no pair of a site and a place has a distance"));
    }
    account(&reading, &body, layout, context);
    if is_open && !sides.is_towards_sites {
        context.warn(Diagnostic::assumed(message!("the names fit both ways, so the sites are taken to be where the trips start; {} turns that round", Setting::TowardsSites)));
    } else if sides.is_towards_sites && !reading.is_reversed {
        context.warn(Diagnostic::ignored(message!(
            "{} changes nothing, as the names show which are the sites",
            Setting::TowardsSites
        )));
    }
    let title = match layout {
        Layout::Long { value, .. } if body.has_titles() => {
            Some(String::from_utf8_lossy(body.title(value)).into_owned())
        }
        _ => None,
    };
    Ok((reading.trips, title))
}

/// Notes the role of each column, and the rows that were not used.
fn account(reading: &Reading, body: &Body, layout: Layout, context: &mut Context) {
    let findings = &mut *context.findings;
    findings
        .roles
        .set_columns(&body.titles, (0..body.width()).map(|at| reading.role(layout, at, body)));
    findings.roles.are_rows_sets = !reading.is_reversed;
    reading.unknown_lines.iter().for_each(|&line| findings.roles.pass_over(line, RowRole::Unused));
    if let Some(name) = &reading.unknown_name {
        findings.remark = message!(
            "a name that is no site or no place, such as {}, stands in {} of the rows",
            Name::quoted(name),
            reading.unknown_lines.len()
        );
    }
}
