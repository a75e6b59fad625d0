//! What each site does for the places, and how far those have to go.

use fxhash::FxHashMap;

use super::assignment::Assignment;
use super::check::Checker;
use super::cost::Cost;
use super::graph::Graph;
use super::question::Question;

/// The elements that one chosen or existing site serves, as [`Question::assign`] divides them. Only targets count.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SiteSummary {
    /// Its vertex.
    pub site: u32,
    /// Whether it is there already.
    pub is_existing: bool,
    /// How many it serves.
    pub places: usize,
    /// What they weigh.
    pub weight: Cost,
    /// Their weighted mean distance. If they weigh nothing, they count alike.
    pub mean_distance: Option<f64>,
    /// The largest of their distances.
    pub largest_distance: Option<f64>,
    /// The weight of those that no other site covers.
    pub lost_weight: Cost,
    /// What it costs. That is 0 if it is there already.
    pub cost: Cost,
}

/// Sums over some elements.
#[derive(Clone, Copy, Default)]
struct Load {
    places: usize,
    weight: usize,
    lost_weight: usize,
    distance: f64,
    weighted_distance: f64,
    largest_distance: Option<f64>,
}

impl Load {
    fn add(&mut self, assignment: Assignment, weight: usize) {
        self.places += 1;
        self.weight += weight;
        self.lost_weight += if assignment.count == 1 { weight } else { 0 };
        if let Some(distance) = assignment.distance {
            self.distance += distance;
            self.weighted_distance += distance * weight as f64;
            self.largest_distance =
                Some(self.largest_distance.map_or(distance, |own| own.max(distance)));
        }
    }

    fn mean_distance(&self) -> Option<f64> {
        self.largest_distance.map(|_| match self.weight {
            0 => self.distance / self.places as f64,
            weight => self.weighted_distance / weight as f64,
        })
    }
}

impl Question {
    /// A row for each of these distinct vertices, and then for each existing site.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn summarise(&self, graph: &Graph, vertices: &[u32]) -> Vec<SiteSummary> {
        let mut loads: FxHashMap<u32, Load> = FxHashMap::default();
        for (site, assignment, weight) in self.served(graph, vertices) {
            loads.entry(site).or_default().add(assignment, weight);
        }
        let is_existing = crate::cover::selection_of(&self.existing, graph.vertex_count());
        let row = |&site: &u32| {
            let load = loads.get(&site).copied().unwrap_or_default();
            SiteSummary {
                site,
                is_existing: is_existing[site as usize],
                places: load.places,
                weight: graph.as_weight(load.weight),
                mean_distance: load.mean_distance(),
                largest_distance: load.largest_distance,
                lost_weight: graph.as_weight(load.lost_weight),
                cost: if is_existing[site as usize] {
                    Cost::default()
                } else {
                    graph.cost(&[site])
                },
            }
        };
        self.open_sites(vertices).iter().map(row).collect()
    }

    /// The weighted mean distance from each covered target to its nearest site, in the unit of
    /// [`Assignment::distance`]. Under [`least_mean`](Self::least_mean), each of its [`times`](Self::times) nearest counts.
    /// `None` if nothing is covered, or the input has no distances.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn mean_distance(&self, graph: &Graph, vertices: &[u32]) -> Option<f64> {
        if graph.has_lengths() {
            return Checker::new(graph, self).trips(vertices).mean;
        }
        let mut load = Load::default();
        self.served(graph, vertices)
            .for_each(|(_, assignment, weight)| load.add(assignment, weight));
        load.mean_distance()
    }

    /// Each covered target's site, assignment and weight.
    fn served(
        &self,
        graph: &Graph,
        vertices: &[u32],
    ) -> impl Iterator<Item = (u32, Assignment, usize)> {
        let all = (0..).zip(self.assign_up_to(2, graph, vertices)).zip(self.target_flags(graph));
        all.filter(|(_, is_target)| *is_target)
            .filter_map(|((element, own), _)| Some((own.set?, own, graph.weight(element))))
    }
}
