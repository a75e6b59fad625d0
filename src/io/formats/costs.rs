//! Tables of a name and a cost. The graph's names are known, so the reading under which the most
//! rows make sense is the right one.

use super::answer::find;
use crate::base::error::{Error, ErrorKind};
use crate::base::words::shown;
use crate::io::stream::scanner::Scanner;
use crate::io::table::fields::{Field, Separator, is_decimal};
use crate::io::table::rows;
use crate::io::table::rows::Row;
use crate::io::table::sample::Sample;
use crate::io::table::separator::SEPARATORS;
use crate::io::table::titles;
use crate::model::cost::{Cost, CostList};
use crate::model::graph::Graph;

/// The titles of the column of costs, the preferred one first.
const COST_TITLES: [&str; 6] = ["cost", "costs", "weight", "weights", "price", "value"];
const NAME_TITLES: [&str; 8] =
    ["name", "vertex", "node", "set", "label", "id", "nodeid", "vertexid"];

#[derive(Clone, Copy)]
struct Layout {
    separator: Separator,
    /// Of the name and the cost, and how many there are.
    columns: [usize; 2],
    width: usize,
    has_titles: bool,
    /// The one of point and comma that is not known to mark decimals.
    doubtful_mark: u8,
}

/// Without an empty tail or a remark.
fn fields(separator: Separator, row: &[u8]) -> Vec<Field<'_>> {
    let is_data = |&(column, field): &(usize, Field)| column == 0 || !field.starts_remark();
    let mut fields: Vec<_> =
        separator.split(row).enumerate().take_while(is_data).map(|(_, field)| field).collect();
    fields.truncate(
        fields.iter().rposition(|field| !field.text.is_empty()).map_or(0, |last| last + 1),
    );
    fields
}

impl Layout {
    /// `None` if there are more than two columns, and no title says which has the costs.
    fn with(separator: Separator, sample: &Sample, graph: &Graph) -> Option<Self> {
        let rows: Vec<_> = sample.rows.iter().map(|row| fields(separator, &row.text)).collect();
        let mut titles: Vec<_> = rows[0].iter().map(|field| titles::plain(field.text)).collect();
        let is_vertex = |field: &Field| field.name().is_ok_and(|name| find(graph, &name).is_some());
        let has_titles = match &rows[0][..] {
            [first, .., last] if first.text.is_empty() => !is_vertex(last) || rows[0].len() == 2,
            fields => !fields.iter().any(|field| is_vertex(field) || is_decimal(field.text)),
        };
        let body = &rows[usize::from(has_titles)..];
        let width = body
            .iter()
            .map(Vec::len)
            .min()
            .unwrap_or(2)
            .max(if has_titles && separator != Separator::Blanks { titles.len() } else { 2 });
        // R gives the column of row names no title.
        titles.splice(..0, vec![String::new(); width.saturating_sub(titles.len())]);
        let titled = |known: &[&str]| {
            known
                .iter()
                .find_map(|known| titles.iter().position(|title| has_titles && title == known))
        };
        let is_index = |column: usize| has_titles && column == 0 && titles[0].is_empty();
        let is_plain = width == 2 || (width == 3 && is_index(0));
        let cost = titled(&COST_TITLES)
            .filter(|&column| column < width)
            .or(is_plain.then_some(width - 1))?;
        let found = |column: usize| {
            body.iter().filter(|row| row.get(column).is_some_and(is_vertex)).count()
        };
        let rank = |&column: &usize| {
            (found(column), titled(&NAME_TITLES) == Some(column), !is_index(column), !column)
        };
        let name = (0..width).filter(|&column| column != cost).max_by_key(rank)?;
        let marks_decimals = |mark: u8| {
            let mut costs = body.iter().filter_map(|row| Some(row.get(cost)?.text));
            costs.any(|text| {
                text.iter()
                    .rposition(|&byte| byte == mark)
                    .is_some_and(|at| text.len() != at + 4 || text[0] == b'0')
            })
        };
        let uses_commas =
            marks_decimals(b',') || (separator == Separator::Byte(b';') && !marks_decimals(b'.'));
        let doubtful_mark = if uses_commas { b'.' } else { b',' };
        Some(Self { separator, columns: [name, cost], width, has_titles, doubtful_mark })
    }

    fn entry(self, row: &[u8], graph: &Graph) -> Result<(u32, Cost), Error> {
        let fail = |kind, cause: String| Err(Error::new(kind, cause));
        let fields = fields(self.separator, row);
        let (name, cost) = match (self.columns.map(|column| fields.get(column)), row.trim_ascii()) {
            ([Some(name), Some(cost)], _) if fields.len() <= self.width => {
                (name.name()?, cost.text)
            }
            // A name may hold blanks that nobody has quoted.
            (_, row)
                if self.separator == Separator::Blanks
                    && self.columns == [0, 1]
                    && fields.len() > 2
                    && row.ends_with(fields[fields.len() - 1].text) =>
            {
                let (name, cost) = row.split_at(row.len() - fields[fields.len() - 1].text.len());
                (name.trim_ascii().into(), cost)
            }
            _ => {
                return fail(
                    ErrorKind::Malformed,
                    format!("expected a name and a cost, found {}", shown(row)),
                );
            }
        };
        let Some(vertex) = find(graph, &name) else {
            return fail(ErrorKind::Malformed, format!("the graph has no vertex {}", shown(&name)));
        };
        let mark = cost.iter().position(|&byte| byte == self.doubtful_mark);
        if mark.is_some_and(|at| {
            cost.len() == at + 4 && (1..=3).contains(&at) && cost[0] != b'0' && is_decimal(cost)
        }) {
            let mark = if self.doubtful_mark == b',' { "comma" } else { "point" };
            return fail(
                ErrorKind::Ambiguous,
                format!(
                    "the {mark} in {} may mark decimals or thousands; write the cost without it, or with a fourth decimal",
                    shown(cost)
                ),
            );
        }
        let pointed = |&byte: &u8| if byte == b',' && is_decimal(cost) { b'.' } else { byte };
        Ok((vertex, Cost::parse(&cost.iter().map(pointed).collect::<Vec<_>>())?))
    }
}

pub(crate) fn read(
    scanner: &mut Scanner,
    sample: &Sample,
    graph: &Graph,
) -> Result<CostList, Error> {
    let separators =
        [sample.separator, Separator::Blanks].into_iter().chain(SEPARATORS.map(Separator::Byte));
    let layouts = separators.filter_map(|separator| Layout::with(separator, sample, graph));
    let sense = |layout: &Layout| {
        sample.rows.iter().filter(|row| layout.entry(&row.text, graph).is_ok()).count()
    };
    let plain = Layout {
        separator: Separator::Blanks,
        columns: [0, 1],
        width: 2,
        has_titles: false,
        doubtful_mark: b',',
    };
    let layout = layouts.chain([plain]).min_by_key(|layout| !sense(layout)).unwrap_or(plain);
    if sense(&layout) == 0 && Layout::with(sample.separator, sample, graph).is_none() {
        let cause = "there are more than two columns; give that of the costs the title 'cost'";
        return Err(Error::ambiguous(sample.rows[0].line, cause));
    }
    let (mut list, mut is_header) = (CostList::default(), layout.has_titles);
    rows::each(scanner, &[layout.separator], |row| {
        let (vertex, cost) = match row {
            Row::Fields(_) if std::mem::take(&mut is_header) => return Ok(true),
            Row::Fields(line) => layout.entry(line.text, graph)?,
            // A name may start like a comment.
            Row::Comment(line) => match layout.entry(line.text, graph) {
                Ok(entry) => entry,
                Err(_) => return Ok(true),
            },
        };
        let twice = || {
            Error::new(
                ErrorKind::Malformed,
                format!("vertex {} has another cost already", shown(&graph.name(vertex))),
            )
        };
        list.set(vertex, cost)?.then_some(true).ok_or_else(twice)
    })?;
    Ok(list)
}
