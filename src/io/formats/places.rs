//! A table of places: titles, and then a row for each place with its two coordinates.

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::base::words::{natural, shown};
use crate::io::context::Context;
use crate::io::kind::Column;
use crate::io::own_costs;
use crate::io::parsed::{Content, Parsed};
use crate::io::roles::{ColumnRole, RowRole};
use crate::io::stream::scanner::Scanner;
use crate::io::table::amounts::{Amounts, Points, number};
use crate::io::table::body::{Body, MOST_CAPTIONS, position};
use crate::io::table::evidence::{Cell, counts_rows, is_text};
use crate::io::table::fields::Field;
use crate::io::table::sample::Sample;
use crate::io::table::titles::{self, Meaning};
use crate::model::cost::Quantity;
use crate::model::labels::Labels;
use crate::model::names::Names;
use crate::model::places::{Places, check_point};
use crate::model::radius::Measure;

/// The columns that are kept in case they are the names.
const MOST_CANDIDATES: usize = 3;
/// The titles of the two coordinates on the sphere, and in the plane.
const AXES: [[Meaning; 2]; 2] = [[Meaning::Latitude, Meaning::Longitude], [Meaning::X, Meaning::Y]];

fn titled(row: &[impl AsRef<[u8]>], meaning: Meaning) -> Vec<usize> {
    (0..row.len()).filter(|&at| meaning.fits(row[at].as_ref())).collect()
}

fn has_axes(row: &[&[u8]]) -> bool {
    AXES.iter().any(|axes| axes.iter().all(|&axis| !titled(row, axis).is_empty()))
}

/// Whether a table that declares nothing is one of places. With two points in a row, or with titles for
/// the ends of edges, it is not.
pub(crate) fn fits(sample: &Sample, context: &mut Context) -> bool {
    let cells = sample.cells();
    let Some(row) = cells.iter().take(MOST_CAPTIONS).position(|row| has_axes(row)) else {
        return false;
    };
    let found = AXES.map(|axes| axes.map(|axis| titled(&cells[row], axis)));
    let Some(pair) = found.iter().find(|pair| pair.iter().all(|columns| columns.len() == 1)) else {
        return false;
    };
    let (pair, below) = ([pair[0][0], pair[1][0]], &cells[row + 1..]);
    let are = |test: &dyn Fn(&[u8]) -> bool| {
        below
            .iter()
            .filter(|row| pair.iter().all(|&at| row.get(at).is_some_and(|cell| test(cell))))
            .count()
    };
    let names_rows = |at: usize| below.iter().any(|other| other.first() == Some(&cells[row][at]));
    if titles::ends(&titles::of(&cells[row])).is_some()
        || pair.into_iter().all(names_rows)
        || 2 * are(&|cell| matches!(Cell::of(cell), Cell::Number(_))) < below.len()
    {
        return false;
    }
    let could_be_edges = pair == [0, 1]
        && found[0][0].is_empty()
        && are(&|cell| natural(cell).is_some()) == below.len();
    if could_be_edges && context.settings.measure.is_none() {
        context.warn(Diagnostic::suspicious(message!(
            "x and y are read as the ends of edges; if they are coordinates, pass {}",
            Setting::Radius
        )));
        return false;
    }
    true
}

pub(crate) fn read_main(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    if context.settings.measure != Some(Measure::Distance) {
        let cause = message!(
            "this is a table of places; pass {} to say how far a site reaches, such as {} for latitude and longitude",
            Setting::Radius,
            Setting::Radius.to("25km")
        );
        return Err(Error::ambiguous(1, cause));
    }
    read(scanner, context).map(|places| Parsed::of(Content::Places(places)))
}

/// The columns of the coordinates, and whether they are on the sphere.
fn coordinates(body: &Body, context: &Context) -> Result<([usize; 2], bool), Error> {
    let has_unit = context.settings.prefers_sphere;
    if let Some([first, second]) = &context.settings.table.columns {
        let pair = [body.find(first)?, body.find(second)?];
        let is = |side: usize, meaning: Meaning| meaning.fits(body.title(pair[side]));
        let is_reversed = is(0, Meaning::Longitude) && is(1, Meaning::Latitude);
        return match pair[0] == pair[1] {
            true => Err(Error::malformed(
                body.line(),
                message!("{} names one column twice", Setting::Columns),
            )),
            false if is_reversed => Ok(([pair[1], pair[0]], true)),
            false => Ok((pair, has_unit || is(0, Meaning::Latitude))),
        };
    }
    let found = [has_unit, !has_unit].map(|is_sphere| {
        (AXES[usize::from(!is_sphere)].map(|axis| titled(&body.titles, axis)), is_sphere)
    });
    match found.iter().find(|(pair, _)| pair.iter().all(|columns| !columns.is_empty())) {
        Some(([first, second], is_sphere)) if first.len() + second.len() == 2 => {
            Ok(([first[0], second[0]], *is_sphere))
        }
        Some(_) => Err(Error::ambiguous(
            body.line(),
            message!(
                "several columns could hold the coordinates; name the latitude and the longitude, or x and y, with {}",
                Setting::Columns
            ),
        )),
        None => Err(Error::malformed(
            body.line(),
            message!(
                "no columns have titles like lat and lon, or x and y; name the two with {}",
                Setting::Columns
            ),
        )
        .of_kind(ErrorKind::Unsupported)),
    }
}

/// The columns that could name the places, the likeliest first.
fn name_columns(body: &Body, taken: &[usize], context: &Context) -> Result<Vec<usize>, Error> {
    if let Some(title) = &context.settings.name_attribute {
        return Ok(vec![
            body.find(&title.parse().map_or(Column::Title(title.clone()), Column::Number))?,
        ]);
    }
    let rank = |at: usize| {
        let (title, cells) = (body.title(at), body.column(at));
        let is_named = Meaning::Name.fits(title)
            && !Meaning::Index.fits(title)
            && !Meaning::Attribute.fits(title);
        let is_first = at == 0 && (Meaning::Index.fits(title) || counts_rows(&cells));
        let ranks = [
            titles::plain(title) == "name",
            is_named && is_text(&cells),
            is_named,
            is_text(&cells),
            is_first,
        ];
        ranks.iter().position(|&applies| applies).map(|rank| (rank, at))
    };
    let is_free =
        |at: &usize| !taken.contains(at) && context.settings.table.has_row_names != Some(false);
    let mut ranked: Vec<_> = (0..body.width()).filter(is_free).filter_map(rank).collect();
    ranked.sort_unstable();
    Ok(ranked.into_iter().take(MOST_CANDIDATES).map(|(_, at)| at).collect())
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Places, Error> {
    let sample = Sample::take_or(scanner, context, "the file holds no places")?;
    let cells = sample.cells();
    let given: Vec<_> =
        context.settings.table.columns.iter().flatten().filter_map(Column::title).collect();
    let is_titles = |row: &Vec<&[u8]>| {
        if given.is_empty() {
            has_axes(row)
        } else {
            given.iter().all(|title| position(row, title).is_some())
        }
    };
    let has_titles =
        context.settings.table.header_row.unwrap_or_else(|| {
            cells[0].iter().all(|cell| Cell::of(cell).is_word() || cell.is_empty())
        });
    let title_row =
        cells.iter().take(MOST_CAPTIONS).position(is_titles).or(has_titles.then_some(0));
    let mut body = Body::new(&sample, cells, title_row);
    body.take_commented_titles(has_axes);
    if body.has_titles()
        && body.rows.iter().all(|row| row.len() == body.titles.len() + 1)
        && counts_rows(&body.column(0))
    {
        body.add_corner();
    }
    let (pair, is_sphere) = coordinates(&body, context)?;
    let settings = context.settings;
    let cost_choice = settings.own_costs.as_ref().filter(|_| !settings.has_sites);
    let cost = (0..body.width())
        .filter(|_| cost_choice.is_some())
        .filter_map(|at| Some((context.settings.cost_rank(body.title(at))?, at)))
        .min()
        .map(|(_, at)| at);
    if let (Some(own), None) = (cost_choice, cost) {
        let title = shown(own.attribute.as_deref().unwrap_or("cost").as_bytes());
        return Err(Error::malformed(body.line(), format!("no column has the title {title}")));
    }
    context.attributes.weights = None;
    let weight = settings
        .weight_attribute
        .clone()
        .map(|title| body.find(&Column::Title(title)))
        .transpose()?;
    let taken = [
        &pair[..],
        cost.as_slice(),
        weight.as_slice(),
        &body.find_all(&context.settings.table.skipped_columns)?,
    ]
    .concat();
    let mut names: Vec<_> = name_columns(&body, &taken, context)?
        .into_iter()
        .map(|at| (at, Ok(Labels::default())))
        .collect();
    let (mut points, mut amounts) =
        (Vec::new(), [cost, weight].map(|at| at.map(|at| (at, Amounts::default()))));
    let coordinate = |text: &[u8], mark: Option<u8>| {
        // No degree is a thousand.
        let mark = mark.or(is_sphere.then_some(if text.contains(&b',') { b',' } else { b'.' }));
        number(text, mark)?.filter(|value| value.is_finite()).ok_or_else(|| {
            Error::new(
                ErrorKind::Malformed,
                format!("expected a coordinate as a decimal number, found {}", shown(text)),
            )
        })
    };
    let fits = |fields: &[Field]| {
        fields.len() == body.width()
            && pair.iter().all(|&at| coordinate(fields[at].text, None).is_ok())
    };
    let marks = Points::default();
    let marked = body.walk(scanner, context, fits, |fields, line, context| {
        let field = |at: usize| fields.get(at).copied().unwrap_or_default();
        if Meaning::Total.fits(fields[0].text) && pair.iter().all(|&at| field(at).text.is_empty()) {
            context.findings.roles.pass_over(line, RowRole::Sums);
            return Ok(());
        }
        if fields.iter().skip(body.width()).any(|field| !field.text.is_empty()) {
            return Err(Error::malformed(line, "the row has more cells than there are columns; put a name or a number that holds the separator in double quotes"));
        }
        let [first, second] = pair.map(|at| coordinate(field(at).text, context.settings.table.decimal_mark));
        let (point, place) = ([first?, second?], points.len() as u32);
        check_point(point, is_sphere)?;
        pair.iter().filter(|_| !is_sphere).for_each(|&at| marks.note(field(at).text));
        for (at, column) in &mut names {
            if let Ok(labels) = column && let Err(error) = add_name(labels, field(*at)) {
                *column = Err(error.at(line));
            }
        }
        amounts.iter_mut().flatten().try_for_each(|(at, amounts)| amounts.push(place, field(*at).text, line))?;
        try_push(&mut points, point)
    })?;
    body.check_marked(&marked, |_| false)?;
    marks.check(context.settings.table.decimal_mark)?;
    let best = names.iter().position(|(_, column)| column.is_ok()).unwrap_or(0);
    let named = names
        .into_iter()
        .nth(best)
        .map(|(at, column)| column.map(|labels| (at, labels)))
        .transpose()?;
    let role = |at: usize| match Some(at) {
        _ if pair.contains(&at) => ColumnRole::Coordinate,
        at if at == cost => ColumnRole::Cost,
        at if at == weight => ColumnRole::Weight,
        at if at == named.as_ref().map(|(at, _)| *at) => ColumnRole::Names,
        _ if at == 0 && counts_rows(&body.column(at)) => ColumnRole::Counter,
        _ => ColumnRole::Unused,
    };
    context.findings.roles.set_columns(&body.titles, (0..body.width()).map(role));
    context.findings.roles.pair = Some(pair);
    if points.is_empty() {
        context.warn(Diagnostic::suspicious("the file has a header row but no places"));
    }
    let mut units = |side: usize, quantity: Quantity| {
        let Some((_, amounts)) = amounts[side].take() else { return Ok(None) };
        let list = amounts.into_list(
            quantity,
            sample.separator,
            context.settings.table.decimal_mark,
            |_| String::new(),
        );
        list.and_then(|list| {
            own_costs::in_units(list, points.len(), &mut context.findings.diagnostics)
        })
        .map(Some)
    };
    let (costs, weights) = (units(0, Quantity::Cost)?, units(1, Quantity::Weight)?);
    Ok(Places {
        points,
        is_sphere,
        names: named.map_or(Names::Numbered, |(_, labels)| Names::Labels(labels)),
        costs,
        weights,
    })
}

fn add_name(labels: &mut Labels, field: Field) -> Result<(), Error> {
    let (count, name) = (labels.count(), field.name()?);
    if name.is_empty() || labels.intern(&name)? as usize != count {
        let flaw = if name.is_empty() {
            "this place has no name".into()
        } else {
            format!("an earlier place has the name {} too", shown(&name))
        };
        let cause = message!(
            "{}; choose another column with {}, or pass {} to number the places",
            flaw,
            Setting::Names,
            Setting::RowNames.to(false)
        );
        return Err(Error::new(ErrorKind::Malformed, cause));
    }
    Ok(())
}
