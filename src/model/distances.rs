//! A graph that is made of distances or scores. Under a radius its pairs are not stored, so another radius costs nothing.

use super::check::Checker;
use super::edges::Edges;
use super::geography::EARTH;
use super::graph::{Graph, Kind};
use super::names::Side;
use super::question::Question;
use super::radius::{Radius, Threshold};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, message};
use crate::base::meter::{Meter, Stop};
use crate::base::setting::{Argument, Setting};
use crate::geometry::source::{Links, Network, Source};
use crate::geometry::{Incidence, MOST_PAIRS, Purpose};

/// Distances that do not add up. In a graph, each vertex is also at no distance from itself.
pub(crate) fn entries(
    kind: Kind,
    sets: usize,
    all: impl Iterator<Item = ([u32; 2], f64)> + Clone,
) -> Source {
    let vertices = if kind == Kind::Hyper { 0 } else { sets as u32 };
    let own = (0..vertices).map(|vertex| ([vertex; 2], 0.0));
    // The sum turns a negative zero into zero.
    let finite =
        all.filter(|(_, value)| value.is_finite()).map(|(ends, value)| (ends, value + 0.0));
    Source::Entries(Links::new(sets, own.chain(finite)).into())
}

impl Graph {
    /// Only a hypergraph has `elements`. It knows those out of reach once it is [linked](Self::link).
    pub(crate) fn of_distances(
        kind: Kind,
        sets: Side,
        elements: Option<Side>,
        source: Source,
        threshold: Threshold,
    ) -> Result<Self, Error> {
        let mut graph = Self::of_source(kind, sets, elements, source);
        graph.calls_edges_elements = true;
        graph.set_threshold(threshold)?;
        Ok(graph)
    }

    /// Its pairs are those with a score of at least `least`.
    pub(crate) fn of_scores(
        kind: Kind,
        sets: Side,
        elements: Option<Side>,
        scores: Links,
        least: f64,
    ) -> Result<Self, Error> {
        let mut edges = Edges::default();
        for ([from, to], _) in scores.all().filter(|&(_, score)| score >= least) {
            edges.push(from, to)?;
        }
        let graph = match elements {
            Some(elements) => {
                edges.reverse_each();
                edges.with_all_elements(elements, sets)?
            }
            None => edges.into_kind(kind, sets.count, sets.names)?,
        };
        let threshold = Some(Threshold::AtLeast(least));
        Ok(Self { threshold, scores: Some(scores.into()), calls_edges_elements: true, ..graph })
    }

    /// Takes other distances, and leaves the radius open. `sets` are its present ones and perhaps more, which cost nothing
    /// where costs differ.
    pub(crate) fn replace_source(&mut self, kind: Kind, sets: Side, source: Source) {
        if let Some(costs) = &mut self.costs {
            let further = usize::from(costs.multiples.iter().all(|&cost| cost == 1));
            std::sync::Arc::make_mut(costs).multiples.resize(sets.count, further);
        }
        if kind == Kind::Hyper {
            self.edge_names = self.element_side().names;
        }
        self.kind = kind;
        self.set_count = sets.count;
        self.names = sets.names;
        self.source = source;
        self.threshold = Some(Threshold::Open);
    }

    /// Fails unless a radius has a unit just on the sphere.
    fn set_threshold(&mut self, threshold: Threshold) -> Result<(), Error> {
        self.threshold = Some(threshold);
        let Threshold::Radius(radius) = threshold else { return Ok(()) };
        let whose = match (&mut self.source, radius.unit) {
            (Source::Map(map), Some((_, metres))) if map.sphere.is_some() => {
                map.sphere = Some(EARTH / metres);
                return Ok(());
            }
            (Source::Map(map), None) if map.sphere.is_some() => {
                let cause = "with latitude and longitude the radius needs a unit";
                let offer = |error: Error, unit| {
                    error.offer([Setting::Radius.to(format!("{radius}{unit}"))], "")
                };
                return Err(["km", "m", "mi"].into_iter().fold(Error::unsupported(cause), offer));
            }
            (_, None) => return Ok(()),
            (Source::Map(_), Some(_)) => "x and y",
            (_, Some(_)) => "the distances of this input",
        };
        Err(Error::unsupported(message!(
            "{} have no known unit, so give {} as a bare number in theirs",
            whose,
            Setting::Radius
        )))
    }

    /// Applies `threshold` to a graph of distances.
    pub(crate) fn link(&mut self, threshold: Threshold) -> Result<(), Error> {
        if !self.has_distances() {
            return Ok(());
        }
        self.set_threshold(threshold)?;
        if self.is_hypergraph() {
            let all: Vec<u32> = (0..self.vertex_count() as u32).collect();
            let counts = Checker::new(self, &Question::default()).counts(&all);
            let elements = 0..counts.len() as u32;
            self.unreachable = elements.filter(|&own| counts[own as usize] == 0).collect();
        }
        Ok(())
    }

    /// Whether its pairs have distances, or it is a graph whose steps count as such.
    pub(crate) fn has_lengths(&self) -> bool {
        self.has_distances() || !self.is_hypergraph() && self.threshold.is_none()
    }

    /// The weight of all elements, in whole units.
    pub(crate) fn total_units_of_weight(&self) -> usize {
        (0..self.element_count() as u32).map(|element| self.weight(element)).sum()
    }

    /// The longest path, entry or straight line within a radius.
    pub(crate) fn reach_of(&self, radius: Radius) -> f64 {
        let length = match &self.source {
            Source::Map(map) => map.chord(radius.value),
            _ => radius.value,
        };
        Radius::with_rounding(length)
    }

    /// The same under its own radius, or else so many steps.
    pub(crate) fn reach(&self, steps: u32) -> f64 {
        match self.threshold {
            Some(Threshold::Radius(radius)) => self.reach_of(radius),
            Some(Threshold::Open) => f64::INFINITY,
            Some(Threshold::AtLeast(_)) | None => steps.into(),
        }
    }

    /// Where the pairs are listed, any reach but one step makes a network of them.
    pub(crate) fn incidence(&self, reach: f64) -> Incidence {
        let source = match &self.source {
            Source::Listed(pairs) if reach != 1.0 => {
                Source::Network(Network::of_steps(pairs).into())
            }
            source => source.clone(),
        };
        Incidence {
            source,
            reach,
            sites: self.vertex_count(),
            places: self.element_count(),
            is_symmetric: self.kind == Kind::Undirected,
            is_total: false,
        }
    }

    /// About how many pairs a search stores. One that stores none takes the memory of many.
    #[cfg(feature = "python")]
    pub(crate) fn entries_in_memory(&self) -> usize {
        if let Source::Listed(instance) = &self.source {
            return instance.entries();
        }
        let pairs = self.incidence(self.reach(1)).estimate_all(Purpose::Method).pairs;
        pairs.min(crate::geometry::Crossovers::TUNED.many_pairs)
    }

    /// `None` if there are more than `most`, or `stop` is requested.
    pub(crate) fn count_pairs(&self, most: usize, stop: &Stop) -> Option<usize> {
        if let Source::Listed(instance) = &self.source {
            return Some(instance.entries());
        }
        let incidence = self.incidence(self.reach(1));
        if incidence.estimate_all(Purpose::Method).least / 2 > most {
            return None;
        }
        incidence.count_pairs(most, &mut Meter::new(None, None, stop.clone()))
    }

    /// As [`edge_count`](Self::edge_count), which can take long where the graph does not [have its pairs](Self::has_pairs).
    /// `None` beyond 200 million pairs, where the radius is open, and if `stop` is requested first.
    pub fn count_edges(&self, stop: &Stop) -> Option<usize> {
        match self.kind {
            Kind::Hyper => Some(self.element_count()),
            _ if self.has_open_radius() => None,
            _ => self.count_pairs(MOST_PAIRS, stop).map(|pairs| self.edges_among(pairs)),
        }
    }

    /// The number of distinct edges (or arcs) between different vertices, or the number of hyperedges. Under a radius,
    /// each pair within it is an edge.
    pub fn edge_count(&self) -> usize {
        if self.is_hypergraph() {
            return self.element_count();
        }
        self.edges_among(self.count_pairs(usize::MAX, &Stop::new()).expect("nothing stops it"))
    }

    fn edges_among(&self, pairs: usize) -> usize {
        (pairs - self.vertex_count()) / if self.kind == Kind::Undirected { 2 } else { 1 }
    }

    /// Fails if some element is in no set.
    pub(crate) fn check_reach(&self) -> Result<(), Error> {
        let Some(&first) = self.unreachable.first() else { return Ok(()) };
        let cause = message!("no set holds element {}", self.named_element(first));
        let all: Vec<u32> = (0..self.vertex_count() as u32).collect();
        Err(self.no_solution(cause, &self.unreachable, Some(&all)))
    }

    /// The threshold at which `sets` would reach all `elements`, if there is one.
    fn advice(&self, elements: &[u32], sets: &[u32]) -> Option<Message> {
        if let Some(scores) = &self.scores {
            let mut best = vec![f64::NEG_INFINITY; self.element_count()];
            for (element, score) in sets.iter().flat_map(|&set| scores.of(set)) {
                best[element as usize] = score.max(best[element as usize]);
            }
            let worst = elements.iter().map(|&own| best[own as usize]).fold(f64::MAX, f64::min);
            let enough = Setting::AtLeast.to(Argument::number(worst));
            return worst
                .is_finite()
                .then(|| message!("the highest threshold that would do is {}", enough));
        }
        let radius = self.radius()?;
        let question = Question::default().with_least_radius(true).with_targets(elements.to_vec());
        let checker = Checker::new(self, &question);
        let enough = Setting::Radius.to(radius.enough_for(checker.trips(sets).farthest));
        let is_any_enough = checker.short(sets).is_empty();
        is_any_enough.then(|| message!("the least radius that would do is {}", enough))
    }

    /// `cause` is about the first of `elements`. With `sets`, a larger radius for them is a remedy.
    pub(crate) fn no_solution(
        &self,
        cause: Message,
        elements: &[u32],
        sets: Option<&[u32]>,
    ) -> Error {
        let count = match elements.len() {
            1 => "1 element is".into(),
            count => format!("{count} elements are"),
        };
        let advice = sets.and_then(|sets| self.advice(elements, sets));
        let cause = message!(
            "there is no solution: {}; {} out of reach; {}{} asks only for what can be covered",
            cause,
            count,
            advice.map(|advice| message!("{}, and ", advice)),
            Setting::SkipUnreachable
        );
        Error::new(ErrorKind::NoSolution, cause)
    }
}
