//! What an input holds becomes a graph. Under a threshold, that has its distances but no pairs yet.

use super::Problem;
use super::doubts::{Clashes, Doubt};
use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::cover::Instance;
use crate::geometry::Arcs;
use crate::geometry::source::{self, Links, Source};
use crate::io::parsed::{Content, Directions, EdgeList, PairValues, Pairs, Parsed, ValueLayout};
use crate::model::distances::entries;
use crate::model::edges::Edges;
use crate::model::geography::Geography;
use crate::model::graph::{Graph, Kind};
use crate::model::names::{Names, Side};
use crate::model::places::Places;
use crate::model::radius::{Threshold, ValueKind};

/// A matrix counts as full if at most one cell in so many is empty, and it has so many cells at all.
const RARELY_EMPTY: usize = 10;
const FEWEST_CELLS: usize = 6;

/// What the builder knows when it assembles the graph.
pub(super) struct Assembly {
    pub threshold: Option<Threshold>,
    pub sites: Option<Places>,
    /// Whether an element in no set is sure to be an error.
    pub needs_all: bool,
    pub keeps_zeros: bool,
    /// What comes to light on the way.
    pub diagnostics: Vec<Diagnostic>,
    pub doubts: Vec<Doubt>,
}

impl Assembly {
    pub fn problem(mut self, parsed: Parsed) -> Result<Problem, Error> {
        let Parsed { content, costs, of_elements, nodes, aliases, line } = parsed;
        let geography = match (&content, nodes) {
            (Content::Network(network), Some(nodes)) => {
                Some(Geography::of_graph(nodes, network.edges.as_slice().to_vec()))
            }
            _ => None,
        };
        let distance_title = match &content {
            Content::Network(EdgeList { values: Some(values), .. }) => values.title.clone(),
            _ => None,
        };
        if self.sites.is_some() && !matches!(content, Content::Places(_)) {
            return Err(Error::unsupported(message!("{} is for places", Setting::Sites)));
        }
        let line = line.filter(|_| self.threshold.is_none());
        let mut graph =
            self.graph(content).map_err(|error| line.into_iter().fold(error, Error::at))?;
        if let Some(costs) = costs {
            graph.set_units(costs);
        }
        for (quantity, units) in of_elements {
            graph.set_amounts(quantity, units);
        }
        graph.aliases = aliases;
        graph.geography = graph.geography.or(geography);
        graph.titles.distance = distance_title;
        Ok(Problem { diagnostics: self.diagnostics, doubts: self.doubts, ..Problem::of(graph) })
    }

    fn graph(&mut self, content: Content) -> Result<Graph, Error> {
        match (content, self.threshold) {
            (Content::Network(network), _) => self.network(network),
            (Content::Pairs(pairs), _) => self.pairs(pairs),
            (Content::Hyperedges(table, count), _) => {
                // Transposing cannot fail softly, so its memory is asked for first.
                Vec::<u32>::new().try_reserve_exact(count + table.entries())?;
                Ok(Graph::new(Instance::from_elements(table, count), Names::Numbered))
            }
            (
                Content::Places(located),
                Some(threshold @ (Threshold::Radius(_) | Threshold::Open)),
            ) => Graph::unlinked_map(located.places, self.sites.take(), threshold),
            (Content::Places(_), _) => {
                Err(Error::unsupported(message!("places need {}", Setting::Radius)))
            }
        }
    }

    /// The values go with the threshold, or neither is there. A matrix has so many rows and columns.
    fn with_threshold(
        &mut self,
        values: Option<PairValues>,
        counts: [usize; 2],
    ) -> Result<Option<(PairValues, Threshold)>, Error> {
        let Some(values) = values else { return Ok(None) };
        let Some(threshold) = self.threshold else {
            if values.layout == ValueLayout::Matrix {
                return check_not_full(&values.numbers, counts).map(|()| None);
            }
            let cause = message!(
                "distances need {}, and scores need {}",
                Setting::Radius,
                Setting::AtLeast
            );
            return Err(Error::unsupported(cause));
        };
        if threshold.value_kind() == ValueKind::Distance {
            if let Some(least) = values.numbers.iter().find(|&&value| value < 0.0) {
                return Err(Error::new(
                    ErrorKind::Malformed,
                    format!("the distance {least} is negative"),
                ));
            }
            if matches!(values.layout, ValueLayout::Trips | ValueLayout::Matrix) {
                self.doubts.extend(Doubt::of_sentinel(values.numbers.iter().copied(), Input::Main));
            }
        }
        Ok(Some((values, threshold)))
    }

    fn network(&mut self, network: EdgeList) -> Result<Graph, Error> {
        let EdgeList { vertices, mut edges, directions, mut values } = network;
        let layout = values.as_ref().map(|values| values.layout);
        let (is_one_way, is_followed) = match directions {
            Directions::Ignored => (Vec::new(), false),
            Directions::Followed(is_one_way) => (is_one_way, true),
            Directions::Open(is_one_way) => (is_one_way, false),
        };
        if self.threshold.is_some_and(Threshold::is_open) && is_one_way.iter().all(|&own| own) {
            values = values.filter(|values| !keep_ones_of_bits(&mut edges, values));
        }
        let valued = self.with_threshold(values, [vertices.count; 2])?;
        let measure = valued.as_ref().map(|(_, threshold)| threshold.value_kind());
        let value = |edge: usize| valued.as_ref().map_or(1.0, |(values, _)| values.numbers[edge]);
        let all = edges.as_slice().iter().enumerate().map(|(edge, &ends)| (ends, value(edge)));
        let back = |is_wanted: fn(Option<&bool>) -> bool| {
            let is_one_way = &is_one_way;
            let wanted =
                all.clone().enumerate().filter(move |&(edge, _)| is_wanted(is_one_way.get(edge)));
            wanted.map(|(_, ([from, to], value))| ([to, from], value))
        };
        let arcs = all.clone().chain(back(|is_one_way| is_one_way == Some(&false)));
        let is_open = !is_followed && !is_one_way.is_empty();
        let may_repeat = measure == Some(ValueKind::Distance)
            && matches!(
                layout,
                Some(ValueLayout::Trips | ValueLayout::Roads { are_declared: false })
            );
        if is_open || may_repeat {
            let clashes = Clashes::of(
                vertices.count,
                arcs.clone(),
                true,
                measure.unwrap_or(ValueKind::Score),
            );
            self.note_clashes(clashes, layout, is_open, may_repeat);
        }
        let kind = if is_followed { Kind::Directed } else { Kind::Undirected };
        let Some((PairValues { layout, .. }, threshold)) = valued else {
            for edge in (0..is_one_way.len()).filter(|&edge| is_followed && !is_one_way[edge]) {
                let [from, to] = edges.as_slice()[edge];
                edges.push(to, from)?;
            }
            return edges.into_kind(kind, vertices.count, vertices.names);
        };
        let adds_up = matches!(layout, ValueLayout::Edges | ValueLayout::Roads { .. });
        let mut missing =
            all.clone().filter(|([from, to], value)| adds_up && from != to && value.is_nan());
        if let Some((ends, _)) = missing.next() {
            let [from, to] = ends.map(|end| Name::quoted(vertices.names.get(end)).of_set(end));
            let cause = message!(
                "the edge between {} and {} has no {}",
                from,
                to,
                threshold.value_kind().noun()
            );
            if layout == ValueLayout::Edges {
                return Err(Error::new(ErrorKind::Malformed, cause));
            }
            let warning = message!(
                "{}; such rows are out of reach, and there are {}",
                cause,
                1 + missing.count()
            );
            self.diagnostics.push(Diagnostic::ignored(warning));
        }
        if layout == ValueLayout::Matrix {
            self.check_zeros(
                all.clone().filter(|&([from, to], value)| from != to && value == 0.0).count(),
            )?;
        }
        let links = all.clone().chain(back(if is_followed {
            |is_one_way| is_one_way == Some(&false)
        } else {
            |_| true
        }));
        if !adds_up || threshold.value_kind() == ValueKind::Score {
            return of_entries(kind, vertices, None, links, threshold);
        }
        let links = Links::new(vertices.count, links);
        if layout == (ValueLayout::Roads { are_declared: false }) {
            self.doubts.extend(Doubt::of_trips(&links));
        }
        let roads = source::Network::of_graph(Arcs::new(vertices.count, |own| links.of(own)));
        Graph::of_distances(kind, vertices, None, Source::Network(roads.into()), threshold)
    }

    /// A road that is listed once leads both ways, and so does a trip in a table that lists none twice.
    fn note_clashes(
        &mut self,
        found: Clashes,
        layout: Option<ValueLayout>,
        is_open: bool,
        may_repeat: bool,
    ) {
        let Clashes { repeats, mut differing, one_way, has_both_ways } = found;
        match layout {
            Some(ValueLayout::Roads { .. }) => {}
            Some(ValueLayout::Trips) if !has_both_ways => {}
            _ => differing.extend(one_way),
        }
        if may_repeat && !repeats.is_empty() {
            self.doubts.push(Doubt::Repeats { clashes: repeats.into(), input: Input::Main });
        }
        if is_open && !differing.is_empty() {
            self.doubts.push(Doubt::Directions {
                clashes: differing.into(),
                is_matrix: layout == Some(ValueLayout::Matrix),
            });
        }
    }

    fn pairs(&mut self, Pairs { sets, elements, pairs, values }: Pairs) -> Result<Graph, Error> {
        let Some((PairValues { numbers, layout, .. }, threshold)) =
            self.with_threshold(values, [sets.count, elements.count])?
        else {
            return if self.needs_all {
                pairs.into_hypergraph(elements, sets)
            } else {
                pairs.with_all_elements(elements, sets)
            };
        };
        let all = pairs
            .as_slice()
            .iter()
            .zip(&numbers)
            .map(|(&[element, set], &value)| ([set, element], value));
        let zeros = numbers.iter().filter(|&&value| value == 0.0).count();
        // A site may stand at a place.
        if layout == ValueLayout::Matrix && zeros > sets.count.max(elements.count) {
            self.check_zeros(zeros)?;
        }
        if layout == ValueLayout::Trips && threshold.value_kind() == ValueKind::Distance {
            self.note_clashes(
                Clashes::of(sets.count, all.clone(), false, ValueKind::Distance),
                Some(layout),
                false,
                true,
            );
        }
        of_entries(Kind::Hyper, sets, Some(elements), all, threshold)
    }

    /// The veto of so many zeros in a matrix of distances, beside those between a place and itself.
    fn check_zeros(&self, zeros: usize) -> Result<(), Error> {
        if zeros == 0
            || self.keeps_zeros
            || matches!(self.threshold, None | Some(Threshold::AtLeast(_)))
        {
            return Ok(());
        }
        let cause = message!(
            "{} entries are zero, which is within any radius; if zero means no link, make those entries empty or NaN, or list the edges so that lengths add up along paths",
            zeros
        );
        Err(Error::new(ErrorKind::Ambiguous, cause)
            .offer([Setting::KeepZeros.alone()], "zero is a distance"))
    }
}

/// Only a pair that has an entry can be in reach.
fn of_entries(
    kind: Kind,
    sets: Side,
    elements: Option<Side>,
    all: impl Iterator<Item = ([u32; 2], f64)> + Clone,
    threshold: Threshold,
) -> Result<Graph, Error> {
    let count = sets.count;
    match threshold {
        Threshold::AtLeast(least) => {
            Graph::of_scores(kind, sets, elements, Links::new(count, all), least)
        }
        _ => Graph::of_distances(kind, sets, elements, entries(kind, count, all), threshold),
    }
}

/// The veto of a matrix that has different numbers in nearly all its cells, and no threshold.
pub(crate) fn check_not_full(entries: &[f64], [rows, columns]: [usize; 2]) -> Result<(), Error> {
    let cells = rows * columns - if rows == columns { rows } else { 0 };
    let least = entries.iter().copied().fold(f64::INFINITY, f64::min);
    if cells < FEWEST_CELLS
        || entries.len() < cells - cells / RARELY_EMPTY
        || entries.iter().all(|&entry| entry == least)
    {
        return Ok(());
    }
    let cause = message!(
        "nearly every cell of the matrix has a number; distances need {}, and scores need {}",
        Setting::Radius,
        Setting::AtLeast
    );
    let error = Error::new(ErrorKind::Ambiguous, cause);
    Err(if least > 0.0 {
        error.offer(
            [Setting::AtLeast.to(Argument::number(least))],
            "each entry that is not zero counts",
        )
    } else {
        error
    })
}

/// A matrix of zeros and ones holds no distances, but the edges of a graph. Says whether it is one, and then drops the zeros.
fn keep_ones_of_bits(edges: &mut Edges, values: &PairValues) -> bool {
    let is_matrix = matches!(values.layout, ValueLayout::Matrix | ValueLayout::Entries);
    let are_bits = is_matrix && values.numbers.iter().all(|&value| value == 0.0 || value == 1.0);
    let mut numbers = values.numbers.iter();
    edges.retain(|_| !are_bits || numbers.next() == Some(&1.0));
    are_bits
}
