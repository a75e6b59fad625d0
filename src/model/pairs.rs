//! How many pairs of a set and an element a radius or a distance gives, found without storing them.

use super::distances::{Paths, Source};
use super::graph::{Graph, Kind};
use super::map::Map;
use super::radius::Threshold;
use super::streets::Streets;
use crate::base::meter::Stop;
use crate::geometry::{KdTree, squared};

/// Up to so many pairs are stored at once, which takes a moment.
const FEW_PAIRS: usize = if cfg!(test) { 1 } else { 4_000_000 };
/// Along streets, that also goes for so many visits to nodes.
const FEW_VISITS: usize = 3 * FEW_PAIRS;
/// The most that are ever stored. Each takes about 40 bytes in the search.
pub(crate) const MOST_PAIRS: usize = 200_000_000;

/// An estimate looks at so many sets: the least, and the most.
const SAMPLES: [usize; 2] = [6, 600];
/// It ends sooner once it has visited so many vertices, or so many while it is open whether the pairs are too many.
const MOST_VISITS: [usize; 2] = [150_000, 15_000_000];
/// On a map, it looks at no more than so many places for each.
const SAMPLED_PLACES: usize = 8192;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    pub pairs: usize,
    /// There are hardly fewer than this.
    pub least: usize,
    pub mean_ball: usize,
    /// Along streets, the visits to nodes that it takes to find them all. Elsewhere it is 0.
    pub visits: usize,
}

/// What depends on an estimate.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Method,
    Refusal,
}

/// The elements of one set, and the vertices that were visited to find them.
pub(crate) struct Ball {
    pub size: usize,
    pub visits: usize,
}

impl Estimate {
    /// For so many sets.
    pub fn of(sets: usize, purpose: Purpose, mut ball: impl FnMut(usize) -> Ball) -> Self {
        const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
        let mut sizes = Vec::new();
        let mut visits = 0;
        while sizes.len() < sets.min(SAMPLES[1]) {
            if sizes.len() >= SAMPLES[0] && visits > MOST_VISITS[0] {
                let Self { pairs, least, .. } = Self::from_sizes(sets, sizes.clone());
                let is_open = (least..2 * pairs - least).contains(&MOST_PAIRS);
                if !(purpose == Purpose::Refusal && is_open && visits < MOST_VISITS[1]) {
                    break;
                }
            }
            let position = (GOLDEN_RATIO * (1 + sizes.len()) as f64).fract();
            let own = ball((position * sets as f64) as usize);
            sizes.push(own.size as f64);
            visits += own.visits;
        }
        Self::from_sizes(sets, sizes)
    }

    /// Whether storing them takes more than a moment.
    pub fn is_many(self) -> bool {
        self.pairs > FEW_PAIRS || self.visits > FEW_VISITS
    }

    fn from_sizes(sets: usize, mut sizes: Vec<f64>) -> Self {
        // The largest may be that of a lone hub, and so stands only for itself.
        sizes.sort_by(f64::total_cmp);
        let largest = sizes.pop().unwrap_or(0.0);
        let count = sizes.len().max(1) as f64;
        let mean = sizes.iter().sum::<f64>() / count;
        let error = sizes.iter().map(|size| (size - mean).powi(2)).sum::<f64>().sqrt() / count;
        let others = sets.saturating_sub(1) as f64;
        Self {
            pairs: (mean * others + largest) as usize,
            least: ((mean - 3.0 * error) * others) as usize,
            mean_ball: mean as usize,
            visits: 0,
        }
    }
}

fn on_map(map: &Map, limit: f64) -> Estimate {
    let step = map.places.len().div_ceil(SAMPLED_PLACES).max(1);
    Estimate::of(map.sites().len(), Purpose::Method, |site| {
        let is_near = |&&place: &&[f64; 3]| squared(map.sites()[site], place) <= limit;
        let places = map.places.iter().skip(site % step).step_by(step);
        Ball { size: step * places.filter(is_near).count(), visits: 0 }
    })
}

impl Graph {
    /// Whether its pairs are stored. Under a wide radius they are not, and the search finds those that it needs.
    pub fn has_pairs(&self) -> bool {
        self.unstored.is_none()
    }

    /// An estimate of the pairs under its threshold, if there are too many to store at once.
    pub(super) fn estimate_if_many(&self, purpose: Purpose) -> Option<Estimate> {
        let distances = self.distances.as_ref()?;
        let most = self.vertex_count().saturating_mul(self.element_count());
        let estimate = match &distances.source {
            _ if distances.threshold.is_open() => {
                return Some(Estimate {
                    pairs: most,
                    least: 0,
                    mean_ball: self.element_count(),
                    visits: 0,
                });
            }
            Source::Streets(streets) => self.on_streets(streets, distances.threshold, purpose),
            _ if most <= FEW_PAIRS => return None,
            Source::Entries(_) => return None,
            Source::Map(map) => on_map(map, map.limit()?),
            Source::Lengths(links) => {
                let mut paths = Paths::new(self.vertex_count());
                let admits = |length| distances.threshold.admits(length);
                Estimate::of(self.vertex_count(), purpose, |vertex| {
                    let size = paths.search(links, &[vertex as u32], admits).len();
                    Ball { size, visits: size }
                })
            }
        };
        estimate.is_many().then_some(estimate)
    }

    fn on_streets(&self, streets: &Streets, threshold: Threshold, purpose: Purpose) -> Estimate {
        let mut paths = Paths::new(0);
        let mut samples = 0;
        let mut all_visits = 0;
        let estimate = Estimate::of(self.vertex_count(), purpose, |site| {
            let (places, visits) =
                streets.search(&mut paths, &[site as u32], |length| threshold.admits(length));
            samples += 1;
            all_visits += visits;
            Ball { size: places.len(), visits }
        });
        Estimate { visits: all_visits / samples.max(1) * self.vertex_count(), ..estimate }
    }

    /// `None` if there are more than `most`, or `stop` is requested.
    pub(crate) fn count_pairs(&self, most: usize, stop: &Stop) -> Option<usize> {
        let (Some(estimate), Some(distances)) = (self.unstored, &self.distances) else {
            return Some(self.instance.entries());
        };
        if estimate.least / 2 > most {
            return None;
        }
        let add = |sum: usize, size: usize| {
            Some(sum + size).filter(|&sum| sum <= most && !stop.is_requested())
        };
        if let Source::Map(map) = &distances.source
            && let Some(limit) = map.limit()
        {
            let (tree, _) = KdTree::new(map.places.iter().map(|&place| (place, 0)));
            let sites = map.sites.as_deref().unwrap_or(&tree.points);
            return sites
                .iter()
                .map(|&site| tree.sum(site, limit, |place| place).0)
                .try_fold(0, add);
        }
        let mut balls = distances.balls(self);
        (0..self.vertex_count() as u32).map(|set| balls.elements_of(set).len()).try_fold(0, add)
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
        match self.kind {
            Kind::Hyper => self.element_count(),
            _ => self
                .edges_among(self.count_pairs(usize::MAX, &Stop::new()).expect("nothing stops it")),
        }
    }

    fn edges_among(&self, pairs: usize) -> usize {
        (pairs - self.vertex_count()) / if self.kind == Kind::Undirected { 2 } else { 1 }
    }
}
