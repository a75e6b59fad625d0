//! Whether two columns hold the ends of edges, where no title says so.
//!
//! The ends of a graph's edges draw on one pool of names. Two columns that do not are still the
//! ends, of a graph with two kinds of vertices, if no other column could be one.

use std::ops::Range;

use fxhash::{FxHashMap, FxHashSet};

use super::layout::Layout;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::message::{Message, Name, message};
use crate::base::setting::{Argument, Setting};
use crate::base::words::{natural, shown, value};
use crate::io::context::Context;
use crate::io::formats::detect::shape::LARGEST_ID;
use crate::io::table::fields::{Separator, is_decimal};
use crate::io::table::sample::{Cells, Sample};
use crate::io::table::titles::{self, Meaning};

/// The columns that are looked at. They fit the bits of one word.
const COLUMNS: usize = 64;
/// Fewer rows are no evidence that a column never repeats, or against the caller's word.
const MANY_ROWS: usize = 8;
/// In a part of a large sparse graph, names rarely repeat in fewer rows than this.
const SURE_ROWS: usize = 10_000;
/// Two columns with this share of their names in common draw on one pool.
const POOLED: f64 = 0.3;

/// What stands in a cell that has no value.
const BLANKS: [&[u8]; 6] = [b"", b"-", b"NA", b"nan", b"null", b"\\N"];

fn ask_for_ends() -> Message {
    message!(
        "if two columns hold the ends, name them with {}, and add {} if they are a set and an element",
        Setting::Columns,
        Setting::Format.to("set-element")
    )
}

fn is_time(cell: &[u8]) -> bool {
    cell.len() > 7 && cell.iter().all(|byte| b"0123456789-:/.TZ+ ".contains(byte))
}

struct Pools<'a> {
    rows: Cells<'a>,
    /// For each set of columns, as bits, how many names are in just those.
    names: FxHashMap<u64, usize>,
}

impl<'a> Pools<'a> {
    fn new(rows: Cells<'a>) -> Self {
        let mut homes: FxHashMap<&[u8], u64> = FxHashMap::default();
        for (column, cell) in rows.iter().flat_map(|row| row.iter().take(COLUMNS).enumerate()) {
            *homes.entry(cell).or_default() |= 1 << column;
        }
        let mut names = FxHashMap::default();
        homes
            .into_iter()
            .filter(|(name, _)| !BLANKS.contains(name))
            .for_each(|(_, bits)| *names.entry(bits).or_default() += 1);
        Self { rows, names }
    }

    fn column(&self, column: usize) -> impl Iterator<Item = &'a [u8]> {
        self.rows
            .iter()
            .filter_map(move |row| row.get(column).copied())
            .filter(|cell| !BLANKS.contains(cell))
    }

    fn shared(&self, [a, b]: [usize; 2]) -> usize {
        self.names
            .iter()
            .filter(|&(bits, _)| bits >> a & bits >> b & 1 == 1)
            .map(|(_, count)| count)
            .sum()
    }

    fn distinct(&self, column: usize) -> usize {
        self.shared([column; 2])
    }

    fn overlap(&self, pair @ [a, b]: [usize; 2]) -> f64 {
        self.shared(pair) as f64
            / (self.distinct(a) + self.distinct(b) - self.shared(pair)).max(1) as f64
    }

    fn is_text(&self, column: usize) -> bool {
        let is_word = |cell: &&[u8]| !is_decimal(cell) && !is_time(cell) && cell[0] != b'{';
        2 * self.column(column).filter(is_word).count() > self.column(column).count()
    }

    fn is_fractional(&self, column: usize) -> bool {
        let is_fraction = |cell: &&[u8]| value(cell).map_or(is_decimal(cell), |x| x.fract() != 0.0);
        2 * self.column(column).filter(is_fraction).count() > self.rows.len()
    }

    fn is_whole(&self, column: usize) -> bool {
        self.column(column).all(|cell| natural(cell).is_some_and(|number| number < LARGEST_ID))
    }

    /// Whether the rows join one hub to ever new vertices.
    fn is_star(&self, [hub, leaf]: [usize; 2]) -> bool {
        self.distinct(hub) == 1
            && self.distinct(leaf) == self.rows.len()
            && self.is_text(hub) == self.is_text(leaf)
    }

    fn is_handful(&self, column: usize) -> bool {
        self.rows.len() > 2 && self.distinct(column).pow(2) <= self.rows.len()
    }

    fn counts_rows(&self, column: usize) -> bool {
        self.counts_rows_from(column, 0..2)
    }

    fn counts_rows_from(&self, column: usize, mut firsts: Range<u64>) -> bool {
        let counts = |first: u64| {
            self.column(column).map(natural).eq((first..).take(self.rows.len()).map(Some))
        };
        self.rows.len() > 2 && firsts.any(counts)
    }

    /// Whether one column follows from the other, as a column that never repeats makes it.
    fn is_dependent(&self, [a, b]: [usize; 2]) -> bool {
        let pairs: FxHashSet<_> = self.rows.iter().map(|row| (row.get(a), row.get(b))).collect();
        self.rows.len() >= MANY_ROWS && pairs.len() <= self.distinct(a).max(self.distinct(b))
    }

    /// Whether `pair` draws on one pool far more clearly than `ends` does.
    fn outdoes(&self, pair @ [a, b]: [usize; 2], ends: [usize; 2]) -> bool {
        let (shared, theirs) = (self.shared(pair), self.shared(ends));
        let is_odd = |&end: &usize| {
            !pair.contains(&end) && (self.is_handful(end) || self.is_fractional(end))
        };
        // The few values of an odd column may all be names by chance.
        let lead = if ends.iter().any(is_odd) { 1 } else { 2 };
        if shared <= lead * theirs || self.overlap(pair) <= lead as f64 * self.overlap(ends) {
            return false;
        }
        let loops = self.rows.iter().filter(|row| row.get(a) == row.get(b)).count();
        let has_odd_end = ends.iter().any(is_odd) || self.is_dependent(ends);
        let is_near = ends.contains(&a) || ends.contains(&b);
        2 * loops <= self.rows.len()
            && if self.is_text(a) {
                is_near
                    || (self.overlap(ends) < POOLED
                        && shared > 2
                        && (has_odd_end || !self.is_handful(a)))
            } else {
                // Weights and times share values by chance.
                if self.is_star(ends) && self.overlap(pair) < 2.0 * POOLED {
                    return false;
                }
                let is_pooled = self.overlap(pair) >= POOLED
                    && (is_near || has_odd_end || (theirs == 0 && !self.is_handful(a)));
                let least =
                    if has_odd_end || theirs > 0 || ends.iter().any(|&end| !self.is_whole(end)) {
                        3
                    } else {
                        10
                    };
                self.rows.len() >= MANY_ROWS
                    && shared >= lead * theirs + least
                    && !self.is_fractional(a)
                    && (is_pooled || (has_odd_end && shared > 20))
            }
    }
}

/// Stops if the titles say that the table holds another problem, or its ends elsewhere.
pub(crate) fn check_titles(
    sample: &Sample,
    layout: &Layout,
    context: &mut Context,
) -> Result<(), Error> {
    let Some(header) = &layout.header else { return Ok(()) };
    let rows = sample
        .cells()
        .into_iter()
        .zip(&sample.rows)
        .filter(|(_, row)| layout.is_edge(&row.text, row.line));
    let (pools, ends) = (Pools::new(rows.map(|(cells, _)| cells).collect()), layout.columns);
    let stop = |cause: Message| Err(Error::ambiguous(header.line, cause));
    let plain: Vec<_> = header.all.iter().take(COLUMNS).map(|title| titles::plain(title)).collect();
    let has = |words: &[&str]| plain.iter().any(|title| words.contains(&title.as_str()));
    if has(&["set", "subset"])
        && has(&["element", "elements", "item", "member"])
        && titles::ends(&plain).is_none()
    {
        return stop(message!(
            "the titles are those of a set cover; pass {} to choose sets that cover the elements, or {} to dominate the graph of both",
            Setting::Format.to("set-element"),
            Setting::Format.to("edge-list")
        ));
    }
    if ends.iter().any(|&end| end >= COLUMNS) || layout.is_named && titles::ends(&plain).is_some() {
        return Ok(());
    }
    if Meaning::Set.fits(&header.titles[0])
        && Meaning::Element.fits(&header.titles[1])
        && pools.shared(ends) == 0
    {
        context.warn(Diagnostic::assumed(message!(
            "this is read as a graph in which both columns are vertices; for a set cover, pass {}",
            Setting::Format.to("set-element")
        )));
    }
    let is_rival = |&pair @ [a, b]: &[usize; 2]| {
        pair != ends
            && titles::stem(&plain[a], &plain[b]).is_some_and(|stem| !stem.is_empty())
            && !layout.is_named
            && pools.distinct(ends[0]) == pools.rows.len()
            && pools.overlap(pair) >= POOLED
            && !pools.is_fractional(a)
    };
    match (1..plain.len()).map(|b| [b - 1, b]).find(is_rival) {
        Some([a, b]) => stop(message!(
            "the titles {} and {} look like the ends of edges; if they are, pass {}, and else {}",
            Name::quoted(&header.all[a]),
            Name::quoted(&header.all[b]),
            Setting::Columns.to_all([a, b].map(Argument::column)),
            Setting::Columns.to_all(ends.map(Argument::column))
        )),
        None => Ok(()),
    }
}

/// Stops if the evidence is against the layout's ends. Otherwise says whether it is clearly for them.
pub(crate) fn confirm(sample: &Sample, layout: &Layout, context: &Context) -> Result<bool, Error> {
    let rows = sample.cells().into_iter().zip(&sample.rows);
    let mut rows: Cells = rows
        .filter(|(_, row)| layout.is_edge(&row.text, row.line))
        .map(|(cells, _)| cells)
        .collect();
    let (ends @ [first, second], width) =
        (layout.columns, rows.iter().map(Vec::len).max().unwrap_or(0).min(COLUMNS));
    let is_uneven = rows.iter().any(|row| row.len() != rows[0].len());
    if width <= 2
        || second.max(first) >= width
        || (context.settings.format.is_some() && (is_uneven || rows.len() < MANY_ROWS))
    {
        return Ok(true);
    }
    // The titles have ruled out the columns that they passed over.
    for row in &mut rows {
        (0..second.min(row.len()))
            .filter(|&column| column != first)
            .for_each(|column| row[column] = b"");
    }
    let pools = Pools::new(rows);
    let stop = |cause: Message| Err(Error::ambiguous(layout.first_line, cause));
    let doubt =
        format!("columns {} and {} do not look like the ends of edges", first + 1, second + 1);
    let pairs = (0..width).flat_map(|b| (0..b).map(move |a| [a, b]));
    let has_index = |pair: [usize; 2]| pair.iter().any(|&column| pools.counts_rows(column));
    let rival = pairs.filter(|&pair| pools.outdoes(pair, ends)).max_by_key(|&pair| {
        (!has_index(pair), pools.is_text(pair[0]), pools.shared(pair), width - pair[1])
    });
    match rival {
        Some([0, 2]) if is_uneven && pools.is_handful(1) => {
            return stop(message!(
                "{}; if the second word of a row is a relation, pass {}",
                doubt,
                Setting::Format.to("sif")
            ));
        }
        Some(pair) if has_index(pair) => return stop(message!("{}; {}", doubt, ask_for_ends())),
        // Uneven rows are for the reader to judge: a name may hold the separator.
        Some([a, b]) if !is_uneven || sample.separator != Separator::Blanks => {
            let [x, y] =
                [a, b].map(|column| shown(pools.column(column).next().unwrap_or_default()));
            let advice = Setting::Columns.to_all([a, b].map(Argument::column));
            return stop(message!(
                "{}, but {} and {} do, as in {} and {}; if they are, pass {}",
                doubt,
                a + 1,
                b + 1,
                x,
                y,
                advice
            ));
        }
        _ => {}
    }
    let stop = |why: Message| stop(message!("{}: {}; {}", &*doubt, why, ask_for_ends()));
    let others =
        || (0..width).filter(|column| !ends.contains(column) && pools.distinct(*column) > 0);
    for [index, end] in [[first, second], [second, first]] {
        let is_like_an_end = |other: usize| {
            let best = pools.overlap([index, other]).max(pools.overlap([end, other]));
            10 * pools.distinct(other) >= 7 * pools.distinct(end)
                && !pools.is_fractional(other)
                && if best > 0.0 {
                    best >= 0.7 * pools.overlap(ends) || !sample.is_whole
                } else {
                    pools.is_text(other) && pools.overlap(ends) == 0.0 && !pools.is_handful(other)
                }
        };
        // A short path counts its rows twice over, and a star counts its leaves.
        let is_plain = pools.is_star(ends)
            || (pools.rows.len() < MANY_ROWS
                && (index == second || pools.counts_rows_from(end, 1..3))
                && !others().any(|other| pools.counts_rows_from(other, 1..4)));
        if context.settings.format.is_none()
            && !is_plain
            && pools.counts_rows(index)
            && others().any(is_like_an_end)
        {
            return stop(message!(
                "one counts the rows, as an index or in an adjacency list ({})",
                Setting::Format.to("adjacency")
            ));
        }
    }
    if pools.rows.len() > 1
        && pools.rows.iter().all(|row| row.get(first) == row.get(second))
        && others().next().is_some()
    {
        return stop("every row would be a loop".into());
    }
    let shared = pools.shared(ends);
    if pools.overlap(ends) >= POOLED / 3.0 || (shared > 2 && pools.is_text(first)) {
        return Ok(true);
    }
    let could_replace = |end: usize| {
        others().any(|other| {
            pools.is_text(other)
                && pools.distinct(other) > 2 * pools.distinct(end)
                && !(pools.is_star(ends)
                    && (pools.rows.len() < MANY_ROWS
                        || 2 * pools.distinct(other) <= pools.rows.len()))
        })
    };
    if shared == 0 && ends.iter().any(|&end| pools.is_fractional(end)) {
        stop("one holds fractions".into())
    } else if ends.iter().any(|&end| pools.is_handful(end) && could_replace(end)) && shared == 0 {
        stop("one has only a handful of values".into())
    } else if shared == 0
        && (sample.is_whole || pools.rows.len() > SURE_ROWS)
        && pools.is_dependent(ends)
        && !pools.is_star(ends)
        && others().any(|other| pools.is_text(other))
    {
        stop("one never repeats, or follows from the other".into())
    } else {
        Ok(others().all(|other| pools.is_fractional(other))
            && !ends.iter().any(|&end| pools.is_text(end)))
    }
}
