//! A part of the check of an answer: the nearest listed vertices of each element, from the input's distances alone. It
//! shares no search with [`geometry`](crate::geometry).

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fxhash::{FxHashMap, FxHashSet};

use super::distances::Source;
use super::graph::Graph;
use super::map::Map;
use super::question::Question;
use crate::geometry::{arc, squared};

/// How many listed vertices cover an element, up to as many as the question asks for.
#[derive(Clone, Copy, Default)]
pub(super) struct Covering {
    pub count: u32,
    /// That of the last of those. On a map it is known only if the radius is open.
    pub distance: f64,
}

pub(super) fn coverings(graph: &Graph, question: &Question, vertices: &[u32]) -> Vec<Covering> {
    let mut found = vec![Covering::default(); graph.element_count()];
    let mut note = |element: u32, vertex: u32, distance: f64| {
        let own = &mut found[element as usize];
        if own.count < question.times && !(question.total && element == vertex) {
            *own = Covering { count: own.count + 1, distance };
        }
    };
    let most = question.times.saturating_add(question.total.into());
    let Some(distances) = &graph.distances.as_deref().filter(|_| !graph.has_pairs()) else {
        let steps = if question.least_radius { u32::MAX } else { question.distance };
        let links = |vertex: u32| graph.elements_of(vertex).iter().map(|&next| (next, 1.0));
        along_paths(
            graph.vertex_count(),
            vertices,
            most,
            links,
            |length| length <= steps.into(),
            note,
        );
        return found;
    };
    let admits = |length: f64| distances.threshold.admits(length);
    match &distances.source {
        Source::Map(map) => on_map(map, vertices, most, note),
        Source::Lengths(links) => {
            along_paths(
                graph.vertex_count(),
                vertices,
                most,
                |vertex| links.of(vertex).iter().copied(),
                admits,
                note,
            );
        }
        Source::Streets(streets) => {
            let at_place = |vertex, site, length| {
                streets.place_at(vertex).into_iter().for_each(|place| note(place, site, length));
            };
            let links = |vertex| streets.links.of(vertex).iter().copied();
            along_paths(streets.links.rows(), vertices, most, links, admits, at_place);
        }
        Source::Entries(links) => {
            let mut all = Vec::new();
            for &set in vertices {
                let own = (!graph.is_hypergraph()).then_some((set, 0.0));
                let entries =
                    links.of(set).iter().copied().chain(own).filter(|&(_, value)| admits(value));
                all.extend(entries.map(|(element, value)| (element, set, value.to_bits())));
            }
            all.sort_unstable();
            all.dedup_by_key(|&mut (element, set, _)| (element, set));
            all.sort_unstable_by_key(|&(.., bits)| bits);
            all.into_iter()
                .for_each(|(element, set, bits)| note(element, set, f64::from_bits(bits)));
        }
    }
    found
}

/// Each cell lists the sites that may reach a point in it. That is quicker than a tree, for sites that are spread out.
struct Grid {
    limit: f64,
    side: f64,
    cells: FxHashMap<[i32; 3], Vec<u32>>,
}

impl Grid {
    /// `None` if some cell is crowded.
    fn new(sites: &[[f64; 3]], limit: f64) -> Option<Self> {
        const CROWDED: usize = 100;
        // Each is a little more than the radius, as coordinates are rounded.
        const MARGINS: [f64; 2] = [1.001, 1.002];
        let mut grid =
            Self { limit, side: 2.0 * MARGINS[1] * limit.sqrt(), cells: FxHashMap::default() };
        let reach = MARGINS[0] * limit.sqrt();
        for (index, site) in (0..).zip(sites) {
            let [low, high] = [-reach, reach].map(|shift| grid.cell(site.map(|part| part + shift)));
            for x in low[0]..=high[0] {
                for (y, z) in
                    (low[1]..=high[1]).flat_map(|y| (low[2]..=high[2]).map(move |z| (y, z)))
                {
                    let cell = grid.cells.entry([x, y, z]).or_default();
                    cell.push(index);
                    (cell.len() < CROWDED).then_some(())?;
                }
            }
        }
        Some(grid)
    }

    fn cell(&self, point: [f64; 3]) -> [i32; 3] {
        point.map(|part| (part / self.side + 0.5).floor() as i32)
    }
}

fn on_map(map: &Map, vertices: &[u32], most: u32, mut note: impl FnMut(u32, u32, f64)) {
    let sites: Vec<_> = vertices.iter().map(|&vertex| map.sites()[vertex as usize]).collect();
    let finder = LazyCell::new(|| map.finder(&sites));
    let grid = LazyCell::new(|| Grid::new(&sites, map.limit()?));
    let mut is_own_site = vec![false; map.places.len()];
    if map.sites.is_none() && most == 1 {
        vertices.iter().for_each(|&vertex| is_own_site[vertex as usize] = true);
    }
    for (element, &place) in (0..).zip(&*map.places) {
        if is_own_site[element as usize] {
            note(element, element, 0.0);
        } else if map.radius.is_open() {
            for index in finder.nearest(place).take(most as usize) {
                let distance = arc(squared(sites[index as usize], place), map.sphere);
                note(element, vertices[index as usize], distance);
            }
        } else if let Some(grid) = &*grid {
            let is_near = |&&index: &&u32| squared(sites[index as usize], place) <= grid.limit;
            let near = grid.cells.get(&grid.cell(place)).into_iter().flatten().filter(is_near);
            near.take(most as usize)
                .for_each(|&index| note(element, vertices[index as usize], 0.0));
        } else {
            finder
                .near(place)
                .take(most as usize)
                .for_each(|index| note(element, vertices[index as usize], 0.0));
        }
    }
}

/// All listed vertices spread at once. Each vertex passes on the first `most` that reach it.
fn along_paths<L: Iterator<Item = (u32, f64)>>(
    count: usize,
    vertices: &[u32],
    most: u32,
    links: impl Fn(u32) -> L,
    admits: impl Fn(f64) -> bool,
    mut note: impl FnMut(u32, u32, f64),
) {
    let mut passed = vec![0; count];
    let mut met = FxHashSet::default();
    let mut front =
        BinaryHeap::from_iter(vertices.iter().map(|&vertex| (Reverse(0), vertex, vertex)));
    while let Some((Reverse(bits), vertex, source)) = front.pop() {
        if passed[vertex as usize] == most || most > 1 && !met.insert((vertex, source)) {
            continue;
        }
        passed[vertex as usize] += 1;
        let length = f64::from_bits(bits);
        note(vertex, source, length);
        for (next, step) in links(vertex) {
            if passed[next as usize] < most && admits(length + step) {
                front.push((Reverse((length + step).to_bits()), next, source));
            }
        }
    }
}
