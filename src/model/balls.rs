//! The elements of single sets under a threshold, whether or not the pairs are stored.

use super::distances::{Distances, Paths, Source};
use super::graph::Graph;
use super::map::{Finder, Map};
use crate::geometry::squared;

/// Finds the elements of one set after another.
pub(crate) struct Balls<'a> {
    graph: &'a Graph,
    distances: &'a Distances,
    paths: Paths,
    /// The first sites of a map are answered by a scan, which is quicker than building this.
    finder: Option<Finder>,
    scans_left: u32,
}

impl Balls<'_> {
    /// The elements of `set`, each at least once with a value. A vertex may lack itself.
    pub fn with_values(&mut self, set: u32) -> Vec<(u32, f64)> {
        let admits = |value| self.distances.threshold.admits(value);
        match &self.distances.source {
            Source::Map(map) => {
                let site = map.sites()[set as usize];
                let measure = |place: u32| (place, map.between(site, map.places[place as usize]));
                self.on_map(map, set).into_iter().map(measure).collect()
            }
            Source::Lengths(links) => self.paths.search(links, &[set], admits).to_vec(),
            Source::Streets(streets) => streets.search(&mut self.paths, &[set], admits).0,
            Source::Entries(links) => {
                links.of(set).iter().copied().filter(|&(_, value)| admits(value)).collect()
            }
        }
    }

    /// The vertices that the last search along paths has visited.
    pub fn last_visits(&self) -> usize {
        self.paths.last_visits()
    }

    /// Each once, in ascending order.
    pub fn elements_of(&mut self, set: u32) -> Vec<u32> {
        let mut elements: Vec<u32> =
            self.with_values(set).into_iter().map(|(element, _)| element).collect();
        elements.extend((!self.graph.is_hypergraph()).then_some(set));
        elements.sort_unstable();
        elements.dedup();
        elements
    }

    fn on_map(&mut self, map: &Map, set: u32) -> Vec<u32> {
        let site = map.sites()[set as usize];
        if self.graph.has_pairs() {
            return self.graph.elements_of(set).to_vec();
        }
        if self.scans_left > 0
            && let Some(limit) = map.limit()
        {
            self.scans_left -= 1;
            let is_near = |&place: &u32| squared(site, map.places[place as usize]) <= limit;
            return (0..map.places.len() as u32).filter(is_near).collect();
        }
        self.finder.get_or_insert_with(|| map.finder(&map.places)).near(site).collect()
    }
}

impl Distances {
    pub fn balls<'a>(&'a self, graph: &'a Graph) -> Balls<'a> {
        Balls {
            graph,
            distances: self,
            paths: Paths::new(graph.element_count()),
            finder: None,
            scans_left: 32,
        }
    }
}
