//! The two kinds of distance behind one interface: between points, and along a network.

use std::f64::consts::PI;
use std::sync::Arc;

use super::kd_tree::{KdTree, Position, squared};
use super::network::Arcs;
use super::paths::Paths;
use crate::base::meter::Meter;
use crate::cover::{Element, Id, NONE, Set};

/// Sums of lengths are rounded differently from the two ends of a path. A guide allows for that by this factor.
const ROUNDING: f64 = 1.0 + 1e-9;

/// A site or a place. Paths lead from sites to places.
pub(crate) trait End: Id {
    const SIDE: usize;
}

impl End for Set {
    const SIDE: usize = 0;
}

impl End for Element {
    const SIDE: usize = 1;
}

/// The sites or the places of a network.
pub(super) struct Marked {
    vertices: Vec<u32>,
    /// For each vertex, its number among those, or `NONE`.
    numbers: Vec<u32>,
}

/// Each array has an entry for the sites, and one for the places.
pub(super) enum Metric {
    Points { trees: [Arc<KdTree>; 2], sphere: Option<f64> },
    Network { arcs: [Arc<Arcs>; 2], marked: [Marked; 2] },
}

/// A metric, with the caller's label for each of its sites and places.
pub(crate) struct Layout {
    pub(super) metric: Metric,
    pub(super) sites: Vec<u32>,
    pub(super) places: Vec<u32>,
}

impl Layout {
    /// Each point comes with its label. Without `sites`, they are the places.
    pub fn of_points<P: Iterator<Item = (Position, u32)>>(
        sites: Option<P>,
        places: P,
        sphere: Option<f64>,
    ) -> Self {
        let shared = |(tree, labels)| (Arc::new(tree), labels);
        let (place_tree, places) = shared(KdTree::new(places));
        let (site_tree, sites) = match sites {
            Some(sites) => shared(KdTree::new(sites)),
            None => (Arc::clone(&place_tree), places.clone()),
        };
        Self { metric: Metric::Points { trees: [site_tree, place_tree], sphere }, sites, places }
    }

    /// Divides a network into parts that no arc joins. All but the last have at least `least` vertices. `site` and
    /// `place` give the label of the one at a vertex, if there is one. `None` if the run ends first.
    pub fn of_network(
        arcs: &Arcs,
        is_symmetric: bool,
        least: usize,
        site: impl Fn(u32) -> Option<u32>,
        place: impl Fn(u32) -> Option<u32>,
        meter: &mut Meter,
    ) -> Option<Vec<Self>> {
        let back =
            if is_symmetric || arcs.is_symmetric() { None } else { Some(arcs.reversed(meter)?) };
        let mut parts = vec![Vec::new()];
        let mut numbers = vec![NONE; arcs.vertices()];
        // The first part that is not full collects the small components.
        let mut open = 0;
        arcs.components(back.as_ref(), meter, |component| {
            if component.len() >= least || parts[open].len() >= least {
                open = if component.len() >= least { open } else { parts.len() };
                parts.push(Vec::new());
            }
            let own = if component.len() >= least { parts.len() - 1 } else { open };
            for &vertex in component {
                numbers[vertex as usize] = parts[own].len() as u32;
                parts[own].push(vertex);
            }
        })?;
        let layout = |vertices: &Vec<u32>| {
            let mut renumbered = |arcs: &Arcs| {
                let row = |own: u32| arcs.of(vertices[own as usize]);
                let row = |own| row(own).map(|(head, length)| (numbers[head as usize], length));
                Arcs::in_time(vertices.len(), row, meter).map(Arc::new)
            };
            let forward = renumbered(arcs)?;
            let backward = back.as_ref().map_or_else(|| Some(Arc::clone(&forward)), renumbered)?;
            let (marked_sites, sites) = Marked::new(vertices.iter().map(|&vertex| site(vertex)));
            let (marked_places, places) = Marked::new(vertices.iter().map(|&vertex| place(vertex)));
            let metric = Metric::Network {
                arcs: [forward, backward],
                marked: [marked_sites, marked_places],
            };
            Some(Self { metric, sites, places })
        };
        parts.iter().map(layout).collect()
    }
}

impl Marked {
    /// Also returns the labels that there are.
    fn new(labels: impl Iterator<Item = Option<u32>>) -> (Self, Vec<u32>) {
        let mut marked = Self { vertices: Vec::new(), numbers: Vec::new() };
        let mut found = Vec::new();
        for (vertex, label) in (0..).zip(labels) {
            marked.numbers.push(label.map_or(NONE, |_| found.len() as u32));
            marked.vertices.extend(label.map(|_| vertex));
            found.extend(label);
        }
        (marked, found)
    }

    fn of<I: Id>(&self, ends: &[I]) -> Vec<u32> {
        ends.iter().map(|end| self.vertices[end.index()]).collect()
    }
}

/// The nearest of some sites: its index among them, and its key.
pub(super) type Nearest = Option<(u32, f64)>;

fn tree_of(tree: &KdTree, sites: &[Set]) -> (KdTree, Vec<u32>) {
    KdTree::new(sites.iter().map(|&site| tree.points[site]).zip(0..))
}

impl Metric {
    #[inline]
    pub fn distance(&self, key: f64) -> f64 {
        match self {
            Self::Points { sphere: None, .. } => key.sqrt(),
            Self::Points { sphere: Some(sphere), .. } => {
                2.0 * sphere * (key.sqrt() / 2.0).min(1.0).asin()
            }
            Self::Network { .. } => key,
        }
    }

    pub fn key_of(&self, distance: f64) -> f64 {
        match self {
            Self::Points { sphere: None, .. } => distance * distance,
            Self::Points { sphere: Some(sphere), .. } if distance >= PI * sphere => f64::INFINITY,
            Self::Points { sphere: Some(sphere), .. } => {
                (2.0 * (distance / sphere / 2.0).sin()).powi(2)
            }
            Self::Network { .. } => distance,
        }
    }

    /// The limit of a radius that is `factor` times as large.
    pub fn scaled(&self, limit: f64, factor: f64) -> f64 {
        if matches!(self, Self::Points { .. }) { limit * factor * factor } else { limit * factor }
    }

    pub fn has_whole_distances(&self) -> bool {
        matches!(self, Self::Network { arcs, .. } if arcs[0].are_whole())
    }

    /// Appends the sites or places within `limit` of `centre` to `found`. Returns the work done.
    #[inline]
    pub fn ball<A: End, B: End>(
        &self,
        centre: A,
        limit: f64,
        paths: &mut Paths,
        found: &mut Vec<u32>,
    ) -> u64 {
        match self {
            Self::Points { trees, .. } => {
                trees[B::SIDE].within(trees[A::SIDE].points[centre.index()], limit, found)
            }
            Self::Network { arcs, marked } => {
                let source = marked[A::SIDE].vertices[centre.index()];
                let work = paths.search::<false>(&arcs[A::SIDE], &[source], limit);
                let Marked { vertices, numbers } = &marked[B::SIDE];
                if vertices.len() == numbers.len() {
                    found.extend(paths.found());
                } else {
                    let own = paths.found().iter().map(|&vertex| numbers[vertex as usize]);
                    found.extend(own.filter(|&number| number != NONE));
                }
                work
            }
        }
    }

    /// The key of a member of the last ball.
    #[inline]
    pub fn key<A: End, B: End>(&self, centre: A, member: B, paths: &Paths) -> f64 {
        match self {
            Self::Points { trees, .. } => squared(
                trees[A::SIDE].points[centre.index()],
                trees[B::SIDE].points[member.index()],
            ),
            Self::Network { marked, .. } => paths.key(marked[B::SIDE].vertices[member.index()]),
        }
    }

    /// Given a limit for each place, the largest key at which a node of their tree, or a vertex, still leads to a place
    /// within its limit. Also returns the work done.
    pub fn guide(&self, limits: &[f64]) -> (Vec<f64>, u64) {
        match self {
            Self::Points { trees, .. } => {
                (trees[Element::SIDE].largest_in_nodes(limits), 2 * limits.len() as u64)
            }
            Self::Network { arcs, marked } => {
                let limits = limits.iter().map(|limit| ROUNDING * limit);
                arcs[Element::SIDE]
                    .leftovers(marked[Element::SIDE].vertices.iter().copied().zip(limits))
            }
        }
    }

    /// Appends the places that have `site` within their own limits to `found`, with their keys. Returns the work done.
    pub fn catchment(
        &self,
        site: Set,
        limits: &[f64],
        guide: &[f64],
        paths: &mut Paths,
        found: &mut Vec<(u32, f64)>,
    ) -> u64 {
        match self {
            Self::Points { trees, .. } => {
                let centre = trees[Set::SIDE].points[site];
                trees[Element::SIDE].within_own_limits(centre, limits, guide, found)
            }
            Self::Network { arcs, marked } => {
                let source = marked[Set::SIDE].vertices[site];
                let work = paths.search_within(&arcs[Set::SIDE], source, guide);
                for &vertex in paths.found() {
                    let place = marked[Element::SIDE].numbers[vertex as usize];
                    if place != NONE && paths.key(vertex) <= limits[place as usize] {
                        found.push((place, paths.key(vertex)));
                    }
                }
                work
            }
        }
    }

    /// For each of the ascending `places`, the nearest of `sites` within `limit`. Also returns the work done.
    pub fn nearest(
        &self,
        sites: &[Set],
        places: &[Element],
        limit: f64,
        paths: &mut Paths,
    ) -> (Vec<Nearest>, u64) {
        let mut found = Vec::with_capacity(places.len());
        let work = match self {
            Self::Points { trees, .. } => {
                let (tree, indices) = tree_of(&trees[Set::SIDE], sites);
                let centres = places.iter().map(|&place| trees[Element::SIDE].points[place]);
                let note = |near: &[(f64, u32)]| {
                    found.push(near.first().map(|&(key, own)| (indices[own as usize], key)));
                };
                100 * sites.len() as u64 + tree.nearest(centres, 1, limit, note)
            }
            Self::Network { arcs, marked } => {
                let work =
                    paths.search::<true>(&arcs[Set::SIDE], &marked[Set::SIDE].of(sites), limit);
                for vertex in places.iter().map(|&place| marked[Element::SIDE].vertices[place]) {
                    let key = paths.key(vertex);
                    found.push(key.is_finite().then(|| (paths.origins[vertex as usize], key)));
                }
                work + 2 * places.len() as u64
            }
        };
        (found, work)
    }

    /// Tells `reach` of up to `count` nearest of `sites` within `limit` of each place, the nearer ones first, with their
    /// keys. It may give up if the run ends.
    pub fn spread(
        &self,
        sites: &[Set],
        count: usize,
        limit: f64,
        meter: &mut Meter,
        mut reach: impl FnMut(Element, Set, f64),
    ) {
        match self {
            _ if count == 0 => {}
            Self::Points { trees, .. } => {
                let (tree, indices) = tree_of(&trees[Set::SIDE], sites);
                let mut place = Element(0);
                let note = |near: &[(f64, u32)]| {
                    for &(key, own) in near {
                        reach(place, sites[indices[own as usize] as usize], key);
                    }
                    place.0 += 1;
                };
                let centres = trees[Element::SIDE].points.iter().copied();
                meter.spend(100 * sites.len() as u64 + tree.nearest(centres, count, limit, note));
            }
            Self::Network { marked, .. } if count == 1 => {
                let places: Vec<Element> =
                    Element::below(marked[Element::SIDE].vertices.len()).collect();
                let (nearest, work) = self.nearest(sites, &places, limit, &mut Paths::default());
                for (place, nearest) in Element::number(nearest) {
                    nearest.inspect(|&(index, key)| reach(place, sites[index as usize], key));
                }
                meter.spend(work);
            }
            Self::Network { arcs, marked: [of_sites, of_places] } => {
                arcs[Set::SIDE].spread(
                    &of_sites.of(sites),
                    count,
                    limit,
                    meter,
                    |vertex, source, key| {
                        let place = Element(of_places.numbers[vertex as usize]);
                        if place != Element::NONE {
                            reach(place, Set(of_sites.numbers[source as usize]), key);
                        }
                    },
                );
            }
        }
    }
}
