//! The one source of balls by the input's own numbers, whatever its kind of distance.

use super::kd_tree::{KdTree, squared};
use super::paths::Paths;
use super::source::{Map, Source};
use crate::base::meter::Meter;
use crate::cover::{Csr, Instance};

/// So many balls of a map are found by a scan, which is quicker than building a tree.
const SCANS: u32 = 32;
/// The balls of sites along a network are counted if that takes about this work at most, as so many of them tell.
const COUNTING_WORK: u64 = 150_000_000;
const SAMPLED_SITES: usize = 8;
const WORK_PER_LISTED_PAIR: u64 = 4;
const WORK_PER_FOUND_PAIR: u64 = 20;

/// Which sites cover which places.
#[derive(Clone)]
pub(crate) struct Incidence {
    pub source: Source,
    /// The longest path, entry or straight line that covers. It is infinite while the least radius is sought.
    pub reach: f64,
    pub sites: usize,
    pub places: usize,
    /// Whether the sites are the places, and each distance is the same both ways.
    pub is_symmetric: bool,
    /// Whether a site does not cover the place with its own number.
    pub is_total: bool,
}

/// Finds the places of one site after another.
pub(crate) struct Balls<'a> {
    incidence: &'a Incidence,
    paths: Paths,
    /// That of a map's places, with their numbers.
    tree: Option<(KdTree, Vec<u32>)>,
    scans: u32,
    found: Vec<u32>,
}

impl Incidence {
    pub fn balls(&self) -> Balls<'_> {
        Balls { incidence: self, paths: Paths::default(), tree: None, scans: 0, found: Vec::new() }
    }

    /// All pairs, those of a site with itself included. `None` if they are more than `most`, or the run ends first.
    pub fn pairs(&self, most: usize, meter: &mut Meter) -> Option<Instance> {
        let with_own = Self { is_total: false, ..self.clone() };
        let mut balls = with_own.balls();
        let most = if self.is_symmetric { (most + self.sites) / 2 } else { most };
        // Each pair is decided from its first end, as rounding may differ from the other.
        let mut later = Csr::with_capacity(self.sites, 0);
        for site in 0..self.sites as u32 {
            let first = if self.is_symmetric { site } else { 0 };
            later.push_row(balls.of(site, meter).iter().copied().filter(|&place| place >= first));
            if later.entries() > most || meter.ended().is_some() {
                return None;
            }
        }
        if !self.is_symmetric {
            return Instance::from_sets_in_time(later, self.places, meter);
        }
        let earlier = later.transposed_while(self.sites, |pairs| meter.spend(4 * pairs as u64))?;
        let mut table = Csr::with_capacity(self.sites, 2 * later.entries());
        for site in 0..self.sites as u32 {
            // Both rows hold the site itself.
            table.push_row(earlier.row(site).iter().chain(&later.row(site)[1..]).copied());
        }
        Some(Instance::from_neighbourhoods(table))
    }

    /// How many of these sites cover each place. `None` if a network would make that take long.
    pub fn counts(&self, sites: &[u32]) -> Option<Vec<u32>> {
        if let Source::Map(map) = &self.source {
            let (tree, _) =
                KdTree::new(sites.iter().map(|&site| (map.sites()[site as usize], site)));
            let count =
                |&point| tree.sum(point, map.limit_at(self.reach, point), |own| own).0 as u32;
            let mut counts: Vec<u32> = map.places.iter().map(count).collect();
            for &site in sites.iter().filter(|_| self.is_total) {
                counts[site as usize] -= 1;
            }
            return Some(counts);
        }
        let meter = &mut Meter::unlimited();
        let mut balls = self.balls();
        let mut counts = vec![0; self.places];
        for (done, &site) in sites.iter().enumerate() {
            let expected = meter.work() / done.max(SAMPLED_SITES) as u64 * sites.len() as u64;
            if expected > COUNTING_WORK && matches!(self.source, Source::Network(_)) {
                return None;
            }
            for &place in balls.of(site, meter) {
                counts[place as usize] += 1;
            }
        }
        Some(counts)
    }

    /// How many pairs there are. `None` if they are more than `most`, or the run ends first.
    pub fn count_pairs(&self, most: usize, meter: &mut Meter) -> Option<usize> {
        let mut balls = self.balls();
        let mut sum = 0;
        for site in 0..self.sites as u32 {
            sum += match &self.source {
                Source::Map(map) => {
                    let point = map.sites()[site as usize];
                    let tree = &balls.tree.get_or_insert_with(|| tree_of(map)).0;
                    let (size, work) = tree.sum(point, map.limit_at(self.reach, point), |own| own);
                    meter.spend(work);
                    size
                }
                _ => balls.of(site, meter).len(),
            };
            if sum > most || meter.ended().is_some() {
                return None;
            }
        }
        Some(sum)
    }
}

fn tree_of(map: &Map) -> (KdTree, Vec<u32>) {
    KdTree::new(map.places.iter().copied().zip(0..))
}

impl Balls<'_> {
    /// Each place once, in any order.
    pub fn of(&mut self, site: u32, meter: &mut Meter) -> &[u32] {
        let Incidence { source, reach, is_total, .. } = self.incidence;
        self.found.clear();
        match source {
            Source::Listed(instance) => {
                let row = instance.neighbours(site);
                meter.spend(WORK_PER_LISTED_PAIR * row.len() as u64);
                if !is_total {
                    return row;
                }
                self.found.extend(row);
            }
            Source::Map(map) => {
                self.find_on_map(map, site);
                meter.spend(WORK_PER_FOUND_PAIR * self.found.len() as u64);
            }
            Source::Network(network) => {
                meter.spend(self.paths.search::<false>(&network.arcs, &[site], *reach));
                let vertices = self.paths.found().iter();
                self.found.extend(vertices.filter_map(|&vertex| network.place_at(vertex)));
            }
            Source::Entries(links) => {
                let near = links.of(site).filter(|(_, distance)| distance <= reach);
                self.found.extend(near.map(|(place, _)| place));
                self.found.sort_unstable();
                self.found.dedup();
                meter.spend(WORK_PER_FOUND_PAIR * self.found.len() as u64);
            }
        }
        if *is_total {
            self.found.retain(|&place| place != site);
        }
        &self.found
    }

    fn find_on_map(&mut self, map: &Map, site: u32) {
        let point = map.sites()[site as usize];
        let limit = map.limit_at(self.incidence.reach, point);
        if self.scans < SCANS {
            self.scans += 1;
            let is_near = |&place: &u32| squared(point, map.places[place as usize]) <= limit;
            return self.found.extend((0..map.places.len() as u32).filter(is_near));
        }
        let (tree, places) = self.tree.get_or_insert_with(|| tree_of(map));
        tree.within(point, limit, &mut self.found);
        for own in &mut self.found {
            *own = places[*own as usize];
        }
    }

    /// The same in ascending order, each with its distance.
    pub fn with_distances(&mut self, site: u32, meter: &mut Meter) -> Vec<(u32, f64)> {
        let Incidence { source, reach, is_total, .. } = self.incidence;
        let places = self.of(site, meter).iter().copied();
        let mut trips: Vec<(u32, f64)> = match source {
            Source::Listed(_) => places.map(|place| (place, f64::from(place != site))).collect(),
            Source::Map(map) => {
                let point = map.sites()[site as usize];
                places.map(|own| (own, map.between(point, map.places[own as usize]))).collect()
            }
            Source::Network(network) => {
                let trip = |&vertex| Some((network.place_at(vertex)?, self.paths.key(vertex)));
                self.paths.found().iter().filter_map(trip).collect()
            }
            Source::Entries(links) => links.of(site).filter(|trip| trip.1 <= *reach).collect(),
        };
        trips.retain(|&(place, _)| !is_total || place != site);
        trips.sort_unstable_by_key(|&(place, distance)| (place, distance.to_bits()));
        trips.dedup_by_key(|&mut (place, _)| place);
        trips
    }

    /// For each place of a network, whether some of these distinct sites is within reach.
    pub fn reached_by(&mut self, sites: &[u32]) -> Vec<bool> {
        let mut is_reached = vec![false; self.incidence.places];
        if let Source::Network(network) = &self.incidence.source {
            self.paths.search::<false>(&network.arcs, sites, self.incidence.reach);
            for place in self.paths.found().iter().filter_map(|&own| network.place_at(own)) {
                is_reached[place as usize] = true;
            }
        }
        is_reached
    }

    /// The vertices that the last search of a network has visited.
    pub fn last_visits(&self) -> usize {
        self.paths.found().len()
    }
}
