//! What an input holds becomes a graph. Under a threshold, that has its distances but no pairs yet.

use super::Problem;
use super::asymmetry::Asymmetry;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::cover::Instance;
use crate::io::parsed::{Content, Network, PairValues, Pairs, Parsed, ValueLayout};
use crate::model::distances::{Links, Source};
use crate::model::graph::{Graph, Kind};
use crate::model::names::Names;
use crate::model::places::Places;
use crate::model::radius::{Measure, Threshold};

/// What the builder knows when it assembles the graph.
pub(super) struct Assembly {
    pub threshold: Option<Threshold>,
    pub sites: Option<Places>,
    /// Whether an element in no set is sure to be an error.
    pub needs_all: bool,
    pub diagnostics: Vec<Diagnostic>,
    pub asymmetry: Option<Asymmetry>,
}

impl Assembly {
    pub fn problem(mut self, parsed: Parsed) -> Result<Problem, Error> {
        let Parsed { content, costs, weights, aliases, line } = parsed;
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
        Ok(Problem {
            diagnostics: self.diagnostics,
            asymmetry: self.asymmetry,
            ..Problem::of(graph)
        })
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

    fn network(&mut self, network: Network) -> Result<Graph, Error> {
        let Network { vertices, mut edges, is_one_way, values } = network;
        let kind = if is_one_way.is_some() { Kind::Directed } else { Kind::Undirected };
        let is_one_way = is_one_way.unwrap_or_default();
        let Some((PairValues { numbers, layout }, threshold)) = self.with_threshold(values)? else {
            for edge in (0..is_one_way.len()).filter(|&edge| !is_one_way[edge]) {
                let [from, to] = edges.as_slice()[edge];
                edges.push(to, from)?;
            }
            return edges.into_kind(kind, vertices.count, vertices.names);
        };
        let all = edges.as_slice().iter().copied().zip(numbers.iter().copied());
        if let Some((ends, _)) =
            all.clone().find(|([from, to], value)| from != to && value.is_nan())
        {
            let [from, to] = ends.map(|end| Name::quoted(vertices.names.get(end)).of_set(end));
            let cause = message!(
                "the edge between {} and {} has no {}",
                from,
                to,
                threshold.measure().noun()
            );
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        if let ValueLayout::Matrix(line) = layout {
            self.check_zeros(&numbers, vertices.count);
            // Without a line, the caller has decided on the directions.
            if let (Kind::Undirected, Some(line)) = (kind, line) {
                self.asymmetry = Asymmetry::of(edges.as_slice(), &numbers, line);
            }
        }
        let back = all.clone().enumerate().filter(|&(edge, _)| is_one_way.get(edge) != Some(&true));
        let back = back.map(|(_, ([from, to], value))| ([to, from], value));
        let links = Links::new(vertices.count, all.chain(back)).into();
        let adds_up = layout == ValueLayout::Edges && threshold.measure() == Measure::Distance;
        let source = if adds_up { Source::Lengths(links) } else { Source::Entries(links) };
        Graph::unlinked(kind, vertices, None, source, threshold)
    }

    fn pairs(&mut self, Pairs { sets, elements, pairs, values }: Pairs) -> Result<Graph, Error> {
        let Some((PairValues { numbers, layout }, threshold)) = self.with_threshold(values)? else {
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
            self.diagnostics.push(Diagnostic::suspicious(message!(
                "{} entries are zero, which is within any radius; if zero means no link, make those \
                 entries empty or NaN, or list the edges so that lengths add up along paths", zeros)));
        }
    }
}
