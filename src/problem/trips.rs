//! Rows of two names and a distance may be the roads of a network, along which distances add up. They may as well
//! be whole trips, or the distances from sites to places. The pattern of the pairs tells: a network is sparse, and
//! joins no vertex to itself.
//!
//! Strong evidence decides. Weak evidence leaves a [`Doubt`], which is settled once there is a radius.

use fxhash::FxHashSet;

use super::asymmetry::differing;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::message::{Message, message};
use crate::cover::NONE;
use crate::io::parsed::{Network, PairValues, Pairs, ValueLayout};
use crate::io::roles::{ColumnRole, Roles};
use crate::io::table::titles;
use crate::model::distances::{Links, Paths, Source};
use crate::model::graph::Graph;
use crate::model::labels::Labels;
use crate::model::names::Side;
use crate::model::radius::Threshold;

/// From so many vertices on, no network has a road between each two: it would not be planar.
const NOT_PLANAR: usize = 5;
/// A network has at most so many roads for each vertex.
const ROADS_PER_VERTEX: usize = 4;
/// The vertices at which the triangles are counted.
const SAMPLES: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pattern {
    Roads(Option<Doubt>),
    /// Each row stands for its pair alone.
    Trips,
    /// The two columns name different things, and have so many of them.
    TwoSides([usize; 2]),
}

/// What rows that are read as roads may be instead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Doubt {
    Trips,
    TwoSides,
}

/// What the rows show in one pass.
#[derive(Default)]
struct Counts {
    rows: usize,
    /// The names in each column, and those in both.
    sides: [usize; 2],
    shared: usize,
    /// The rows that have one name twice and a distance, and those of them that have the least distance of that name.
    loops: usize,
    shortest_loops: usize,
}

impl Counts {
    fn of(edges: &[[u32; 2]], numbers: &[f64], vertices: usize) -> Self {
        let mut is_in = vec![[false; 2]; vertices];
        let mut least = vec![f64::INFINITY; vertices];
        let mut loops = Vec::new();
        for (&[from, to], &value) in edges.iter().zip(numbers) {
            is_in[from as usize][0] = true;
            is_in[to as usize][1] = true;
            least[from as usize] = least[from as usize].min(value);
            if from == to && !value.is_nan() {
                loops.push((from, value));
            }
        }
        Self {
            rows: edges.len(),
            sides: [0, 1].map(|side| is_in.iter().filter(|own| own[side]).count()),
            shared: is_in.iter().filter(|own| own[0] && own[1]).count(),
            loops: loops.len(),
            shortest_loops: loops
                .iter()
                .filter(|&&(vertex, value)| value <= least[vertex as usize])
                .count(),
        }
    }
}

fn distinct(pairs: impl Iterator<Item = [u32; 2]>) -> usize {
    let mut pairs: Vec<_> = pairs.collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs.len()
}

/// Whether the titles are those that routing programs write. That decides for a table that is complete but tiny.
pub(super) fn are_titled_as_trips(roles: &Roles) -> bool {
    let titles = roles
        .columns
        .iter()
        .filter(|column| column.role != ColumnRole::Unused)
        .filter_map(|column| column.title.as_ref());
    let mut words = titles.flat_map(|title| titles::words(title.as_bytes()));
    words.any(|word| titles::is_among("origin destination travel trip", &word))
}

pub(super) fn pattern(
    edges: &[[u32; 2]],
    numbers: &[f64],
    vertices: usize,
    has_trip_titles: bool,
) -> Pattern {
    let Counts { rows, sides, shared, loops, shortest_loops } =
        Counts::of(edges, numbers, vertices);
    let rectangle = sides[0] * sides[1];
    // Counting the distinct pairs takes a sort, which a sparse network is spared.
    let is_dense = 2 * rows >= rectangle.min(vertices * vertices.saturating_sub(1) / 2);
    let ordered = if is_dense { distinct(edges.iter().copied()) } else { 0 };
    let unordered = edges
        .iter()
        .filter(|[from, to]| from != to)
        .map(|&[from, to]| [from.min(to), from.max(to)]);
    let unordered = if is_dense { distinct(unordered) } else { 0 };

    // Where a name is not nearest to itself, it stands for two things, as when both sides are numbered from 1.
    let has_namesakes = 2 * shortest_loops < loops && 2 * loops >= shared;
    let have_other_names = shared < sides[0].max(sides[1]);
    let is_full =
        ordered == rectangle && sides[0].min(sides[1]) > 1 && (rectangle > 4 || has_trip_titles);
    let is_crowded = 2 * ordered >= rectangle && unordered > ROADS_PER_VERTEX * vertices;
    if is_full && (have_other_names || has_namesakes)
        || is_crowded && (shared == 0 || has_namesakes)
    {
        return Pattern::TwoSides(sides);
    }

    let all_pairs = vertices * vertices.saturating_sub(1) / 2;
    let has_both_ways = ordered >= 2 * unordered;
    let is_complete =
        unordered == all_pairs && vertices + usize::from(has_both_ways) >= NOT_PLANAR - 1;
    let has_all_pairs =
        is_complete && (vertices + usize::from(has_both_ways) >= NOT_PLANAR || has_trip_titles);
    let has_most_pairs = 2 * unordered >= all_pairs && unordered > ROADS_PER_VERTEX * vertices;
    let has_diagonal = shortest_loops > 1 && 10 * shortest_loops >= 9 * sides[0];
    if has_all_pairs || has_most_pairs || has_diagonal {
        return Pattern::Trips;
    }

    let both_repeat = sides.iter().all(|&names| (2..rows).contains(&names));
    let is_two_sided = both_repeat && (shared == 0 || has_namesakes && loops > 1);
    let may_be_trips = is_complete || rows > 3 * vertices;
    Pattern::Roads(is_two_sided.then_some(Doubt::TwoSides).or(may_be_trips.then_some(Doubt::Trips)))
}

/// Trips have directions if some pair has a row for each, and the two differ.
pub(super) fn have_directions(edges: &[[u32; 2]], numbers: &[f64]) -> bool {
    let between = || edges.iter().copied().filter(|[from, to]| from != to);
    let unordered = between().map(|[from, to]| [from.min(to), from.max(to)]);
    distinct(between()) > distinct(unordered) && !differing(edges, numbers).is_empty()
}

/// The rows as pairs of a set and an element.
pub(super) fn into_pairs(network: Network) -> Result<Pairs, Error> {
    let Network { vertices, mut edges, values, .. } = network;
    let mut labels = [Labels::default(), Labels::default()];
    let mut numbers = [vec![NONE; vertices.count], vec![NONE; vertices.count]];
    for edge in edges.as_mut_slice() {
        let ends = [edge[1], edge[0]];
        for (side, end) in ends.into_iter().enumerate() {
            let number = &mut numbers[side][end as usize];
            if *number == NONE {
                *number = labels[side].intern(&vertices.names.get(end))?;
            }
            edge[side] = *number;
        }
    }
    let [elements, sets] = labels.map(Side::named);
    let values = values.map(|values| PairValues { layout: ValueLayout::Entries, ..values });
    Ok(Pairs { sets, elements, pairs: edges, values })
}

impl Doubt {
    /// The warning, unless both readings give the same problem. `other_reading` says how to ask for that one.
    pub fn settle(self, graph: &Graph, other_reading: Message) -> Option<Diagnostic> {
        let distances = graph.distances.as_ref()?;
        let Source::Lengths(links) = &distances.source else { return None };
        let evidence = match self {
            Self::TwoSides => {
                "the two columns seem to name different things; if those are sites and places"
            }
            Self::Trips
                if has_detours(graph, links, distances.threshold)
                    && are_triangles_closed(links, graph) =>
            {
                "many pairs have both a row and a path of two rows; if each row is a whole trip"
            }
            Self::Trips => return None,
        };
        Some(Diagnostic::suspicious(message!(
            "the rows are read as roads, whose lengths add up, but {}, {}",
            evidence,
            other_reading
        )))
    }
}

fn sample(graph: &Graph) -> impl Iterator<Item = u32> {
    (0..graph.vertex_count() as u32).step_by(graph.vertex_count().div_ceil(SAMPLES).max(1))
}

/// Whether some vertex reaches more along paths than by its own rows.
fn has_detours(graph: &Graph, links: &Links, threshold: Threshold) -> bool {
    let mut paths = Paths::new(graph.vertex_count());
    (0..graph.vertex_count() as u32).any(|vertex| {
        let admitted = links.of(vertex).iter().filter(|(_, length)| threshold.admits(*length));
        let direct: FxHashSet<u32> = admitted.map(|&(other, _)| other).chain([vertex]).collect();
        let reached = match graph.has_pairs() {
            true => graph.elements_of(vertex).len(),
            false => paths.search(links, &[vertex], |length| threshold.admits(length)).len(),
        };
        reached > direct.len()
    })
}

/// Whether the ends of two rows in a row often have a row of their own. Among trips up to some length more than half
/// do, and among roads few.
fn are_triangles_closed(links: &Links, graph: &Graph) -> bool {
    let (mut closed, mut all) = (0, 0);
    for vertex in sample(graph) {
        let near: FxHashSet<u32> = links.of(vertex).iter().map(|&(other, _)| other).collect();
        for &(middle, _) in links.of(vertex).iter().take(SAMPLES) {
            for (end, _) in links.of(middle).iter().filter(|(end, _)| *end != vertex).take(SAMPLES)
            {
                closed += usize::from(near.contains(end));
                all += 1;
            }
        }
    }
    2 * closed > all
}
