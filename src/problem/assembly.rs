//! What an input holds becomes a graph. Under a threshold, that has its distances but no pairs yet.

use super::Problem;
use super::asymmetry::Asymmetry;
use super::trips::{self, Doubt, Pattern};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::{Argument, Setting};
use crate::cover::Instance;
use crate::io::kind::{Format, Reading};
use crate::io::parsed::{Content, Network, PairValues, Pairs, Parsed, ValueLayout};
use crate::io::roles::{ColumnRole, Roles};
use crate::model::distances::{Links, Source};
use crate::model::edges::Edges;
use crate::model::geography::Geography;
use crate::model::graph::{Graph, Kind};
use crate::model::names::Names;
use crate::model::places::Places;
use crate::model::radius::{Measure, Threshold};

/// What the builder knows when it assembles the graph.
pub(super) struct Assembly<'a> {
    pub threshold: Option<Threshold>,
    pub sites: Option<Places>,
    /// Whether an element in no set is sure to be an error.
    pub needs_all: bool,
    /// How a file was read. Both change if its rows turn out to join sites to places.
    pub reading: Option<Reading>,
    pub roles: Option<&'a mut Roles>,
    pub found: Found,
}

/// What comes to light on the way.
#[derive(Default)]
pub(super) struct Found {
    diagnostics: Vec<Diagnostic>,
    asymmetry: Option<Asymmetry>,
    doubt: Option<Doubt>,
}

impl Assembly<'_> {
    pub fn problem(mut self, parsed: Parsed) -> Result<Problem, Error> {
        let Parsed { content, costs, weights, nodes, aliases, line } = parsed;
        let geography = match (&content, nodes) {
            (Content::Network(network), Some(nodes)) => {
                Some(Geography::of_graph(nodes, network.edges.as_slice().to_vec()))
            }
            _ => None,
        };
        let distance_title = match &content {
            Content::Network(Network { values: Some(values), .. }) => values.title.clone(),
            _ => None,
        };
        if self.sites.is_some() && !matches!(content, Content::Places(_)) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                message!("{} is for places", Setting::Sites),
            ));
        }
        let line = line.filter(|_| self.threshold.is_none());
        let mut graph =
            self.graph(content).map_err(|error| line.into_iter().fold(error, Error::at))?;
        costs.into_iter().for_each(|costs| graph.set_units(costs));
        graph.weights = weights.map(Into::into).or(graph.weights);
        graph.aliases = aliases;
        graph.geography = graph.geography.or(geography);
        graph.titles.distance = distance_title;
        let Found { diagnostics, asymmetry, doubt } = self.found;
        Ok(Problem { reading: self.reading, diagnostics, asymmetry, doubt, ..Problem::of(graph) })
    }

    fn graph(&mut self, content: Content) -> Result<Graph, Error> {
        match (content, self.threshold) {
            (Content::Network(network), _) => self.rows(network),
            (Content::Pairs(pairs), _) => self.pairs(pairs),
            (Content::Hyperedges(table, count), _) => {
                // Transposing cannot fail softly, so its memory is asked for first.
                Vec::<u32>::new().try_reserve_exact(count + table.entries())?;
                Ok(Graph::new(Instance::from_elements(table, count), Names::Numbered))
            }
            (Content::Places(places), Some(Threshold::Radius(radius))) => {
                Graph::unlinked_map(places, self.sites.take(), radius)
            }
            (Content::Places(_), _) => {
                Err(Error::new(ErrorKind::Unsupported, message!("places need {}", Setting::Radius)))
            }
        }
    }

    /// The values go with the threshold, or neither is there.
    fn with_threshold(
        &self,
        values: Option<PairValues>,
    ) -> Result<Option<(PairValues, Threshold)>, Error> {
        if values.is_some() && self.threshold.is_none() {
            let cause = message!(
                "distances need {}, and scores need {}",
                Setting::Radius,
                Setting::AtLeast
            );
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        let is_distance = matches!(self.threshold, Some(Threshold::Radius(_)));
        if let Some(values) = values.as_ref().filter(|_| is_distance)
            && let Some(least) = values.numbers.iter().find(|&&value| value < 0.0)
        {
            return Err(Error::new(
                ErrorKind::Malformed,
                format!("the distance {least} is negative"),
            ));
        }
        Ok(values.zip(self.threshold))
    }

    /// Decides what the rows of a table of distances are, if that is open.
    fn rows(&mut self, mut network: Network) -> Result<Graph, Error> {
        let is_open = |values: &&mut PairValues| {
            values.layout == (ValueLayout::Rows { are_edges: false })
                && matches!(self.threshold, Some(Threshold::Radius(_)))
        };
        let Some(values) = network.values.as_mut().filter(is_open) else {
            return self.network(network);
        };
        let edges = network.edges.as_slice();
        let has_trip_titles = self.roles.as_deref().is_some_and(trips::are_titled_as_trips);
        match trips::pattern(edges, &values.numbers, network.vertices.count, has_trip_titles) {
            Pattern::Roads(doubt) => self.found.doubt = doubt,
            Pattern::Trips => {
                values.layout = ValueLayout::Entries;
                if network.is_one_way.is_none() && trips::have_directions(edges, &values.numbers) {
                    network.is_one_way = Some(vec![true; edges.len()]);
                }
            }
            // The caller has asked for a graph.
            Pattern::TwoSides(_) if self.reading.is_none() || network.is_one_way.is_some() => {
                self.found.doubt = Some(Doubt::TwoSides)
            }
            Pattern::TwoSides(counts) => {
                self.take_as_sites_and_places(counts)?;
                return self.pairs(trips::into_pairs(network)?);
            }
        }
        self.network(network)
    }

    /// The first of two columns with so many names has the sites. It fails if those outnumber the places.
    fn take_as_sites_and_places(&mut self, counts: [usize; 2]) -> Result<(), Error> {
        let (Some(reading), Some(roles)) = (&mut self.reading, &mut self.roles) else {
            return Ok(());
        };
        let [first, second] = roles.pair.unwrap_or([0, 1]);
        if counts[0] > counts[1] {
            let advice = |pair: [usize; 2]| {
                [
                    Setting::Format.to("set-element"),
                    Setting::Columns.to_all(pair.map(Argument::column)),
                ]
            };
            let cause = message!(
                "the rows join {} names to {} others, so they are no roads; pass {} to choose among the {}, or {} to choose among the {}",
                counts[0],
                counts[1],
                advice([second, first]),
                counts[1],
                advice([first, second]),
                counts[0]
            );
            return Err(Error::new(ErrorKind::Ambiguous, cause));
        }
        reading.format = Format::SetElement;
        roles.columns[first].role = ColumnRole::Sets;
        roles.columns[second].role = ColumnRole::Elements;
        Ok(())
    }

    fn network(&mut self, network: Network) -> Result<Graph, Error> {
        let Network { vertices, mut edges, is_one_way, mut values } = network;
        if self.threshold.is_some_and(Threshold::is_open)
            && is_one_way.iter().flatten().all(|&own| own)
        {
            values = values.filter(|values| !keep_ones_of_bits(&mut edges, values));
        }
        let is_one_way = is_one_way.map(|mut flags| {
            flags.truncate(edges.as_slice().len());
            flags
        });
        let kind = if is_one_way.is_some() { Kind::Directed } else { Kind::Undirected };
        let is_one_way = is_one_way.unwrap_or_default();
        let Some((PairValues { numbers, layout, .. }, threshold)) = self.with_threshold(values)?
        else {
            for edge in (0..is_one_way.len()).filter(|&edge| !is_one_way[edge]) {
                let [from, to] = edges.as_slice()[edge];
                edges.push(to, from)?;
            }
            return edges.into_kind(kind, vertices.count, vertices.names);
        };
        let all = edges.as_slice().iter().copied().zip(numbers.iter().copied());
        let mut missing = all.clone().filter(|([from, to], value)| from != to && value.is_nan());
        if let Some((ends, _)) = missing.next() {
            let [from, to] = ends.map(|end| Name::quoted(vertices.names.get(end)).of_set(end));
            let cause = message!(
                "the edge between {} and {} has no {}",
                from,
                to,
                threshold.measure().noun()
            );
            match layout {
                ValueLayout::Edges => return Err(Error::new(ErrorKind::Malformed, cause)),
                ValueLayout::Rows { .. } => {
                    self.found.diagnostics.push(Diagnostic::ignored(message!(
                        "{}; such rows are out of reach, and there are {}",
                        cause,
                        1 + missing.count()
                    )))
                }
                _ => {}
            }
        }
        if let ValueLayout::Matrix(line) = layout {
            self.check_zeros(&numbers, vertices.count);
            // Without a line, the caller has decided on the directions.
            if let (Kind::Undirected, Some(line)) = (kind, line) {
                self.found.asymmetry = Asymmetry::of(edges.as_slice(), &numbers, line);
            }
        }
        let back = all.clone().enumerate().filter(|&(edge, _)| is_one_way.get(edge) != Some(&true));
        let back = back.map(|(_, ([from, to], value))| ([to, from], value));

        let adds_up = matches!(layout, ValueLayout::Edges | ValueLayout::Rows { .. })
            && threshold.measure() == Measure::Distance;
        let source = if adds_up {
            Source::Lengths(Links::of_lengths(vertices.count, all.chain(back)).into())
        } else {
            Source::Entries(Links::new(vertices.count, all.chain(back)).into())
        };
        Graph::unlinked(kind, vertices, None, source, threshold)
    }

    fn pairs(&mut self, Pairs { sets, elements, pairs, values }: Pairs) -> Result<Graph, Error> {
        let Some((PairValues { numbers, layout, .. }, threshold)) = self.with_threshold(values)?
        else {
            return if self.needs_all {
                pairs.into_hypergraph(elements, sets)
            } else {
                pairs.with_all_elements(elements, sets)
            };
        };
        if let ValueLayout::Matrix(_) = layout {
            self.check_zeros(&numbers, sets.count.max(elements.count));
        }
        let all = pairs
            .as_slice()
            .iter()
            .zip(&numbers)
            .map(|(&[element, set], &value)| ([set, element], value));
        let source = Source::Entries(Links::new(sets.count, all).into());
        Graph::unlinked(Kind::Hyper, sets, Some(elements), source, threshold)
    }

    /// Each of `places` is at no distance from itself. More zeros may well stand for missing links.
    fn check_zeros(&mut self, entries: &[f64], places: usize) {
        let zeros = entries.iter().filter(|&&entry| entry == 0.0).count();
        if zeros > places && matches!(self.threshold, Some(Threshold::Radius(_))) {
            self.found.diagnostics.push(Diagnostic::suspicious(message!(
                "{} entries are zero, which is within any radius; if zero means no link, make those \
                 entries empty or NaN, or list the edges so that lengths add up along paths", zeros)));
        }
    }
}

/// A matrix of zeros and ones holds no distances, but the edges of a graph. Says whether it is one, and then drops the zeros.
fn keep_ones_of_bits(edges: &mut Edges, values: &PairValues) -> bool {
    let is_matrix = matches!(values.layout, ValueLayout::Matrix(_) | ValueLayout::Entries);
    let are_bits = is_matrix && values.numbers.iter().all(|&value| value == 0.0 || value == 1.0);
    let mut numbers = values.numbers.iter();
    edges.retain(|_| !are_bits || numbers.next() == Some(&1.0));
    are_bits
}
