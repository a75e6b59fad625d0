//! The vetoes that depend on the threshold. Two readings that give the same problem are no doubt, so a [`Doubt`] waits
//! until there is a threshold, and is held against each new one.

use std::sync::Arc;

use fxhash::FxHashSet;

use crate::base::diagnostic::Input;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, Name, message};
use crate::base::meter::Meter;
use crate::base::setting::Setting;
use crate::geometry::source::{Links, Source};
use crate::io::roles::{ColumnRole, Roles};
use crate::model::graph::Graph;
use crate::model::radius::{Threshold, ValueKind};

/// A repeated largest distance stands for no route if it is so many times the next.
const SENTINEL_RATIO: f64 = 1000.0;
/// Two ways that differ by less than this share are the same but for rounding.
const ROUNDING: f64 = 1e-9;
/// The vertices at which the triangles are counted, and the rows of each.
const SAMPLES: usize = 100;

/// A pair with two values. One that is missing is infinitely bad.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clash {
    ends: [u32; 2],
    values: [f64; 2],
}

#[derive(Clone, Debug)]
pub(super) enum Doubt {
    /// Pairs that differ by direction. The better value is that from the first end to the second.
    Directions {
        clashes: Arc<[Clash]>,
        is_matrix: bool,
    },
    /// Pairs with several distances in this input.
    Repeats {
        clashes: Arc<[Clash]>,
        input: Input,
    },
    Sentinel {
        distance: f64,
        input: Input,
    },
    /// Rows that are read as roads are as dense as trips are.
    Trips,
    /// Only the unit of the radius says that x and y are degrees.
    Degrees,
}

/// What the pairs of an input show when they are held against each other.
#[derive(Default)]
pub(super) struct Clashes {
    pub repeats: Vec<Clash>,
    /// Those that are listed both ways, and those that lack their reverse.
    pub differing: Vec<Clash>,
    pub one_way: Vec<Clash>,
    pub has_both_ways: bool,
}

impl Clashes {
    /// `is_graph` says that both ends are among the same `count` vertices. Else the first ends are.
    pub fn of(
        count: usize,
        all: impl Iterator<Item = ([u32; 2], f64)> + Clone,
        is_graph: bool,
        measure: ValueKind,
    ) -> Self {
        let sign = if measure == ValueKind::Distance { 1.0 } else { -1.0 };
        // A pair stands at its lower end. The lowest bit of the other says that it runs backwards, and a low rank is good.
        let keyed =
            all.filter(|([from, to], _)| !is_graph || from != to).map(|([from, to], value)| {
                let key = if is_graph && to < from { [to, 2 * from + 1] } else { [from, 2 * to] };
                (key, if value.is_nan() { f64::INFINITY } else { sign * value })
            });
        let links = Links::new(count, keyed);
        let mut found = Self::default();
        let mut row = Vec::new();
        for lower in 0..count as u32 {
            row.clear();
            row.extend(links.of(lower));
            row.sort_unstable_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
            for pair in row.chunk_by(|one, other| one.0 / 2 == other.0 / 2) {
                let clash = |(key, rank): (u32, f64), other: f64| {
                    let ends = if key % 2 == 1 { [key / 2, lower] } else { [lower, key / 2] };
                    Clash { ends, values: [sign * rank, sign * other] }
                };
                let (there, back) = pair.split_at(pair.partition_point(|(key, _)| key % 2 == 0));
                for way in [there, back] {
                    if let [best, .., worst] = *way
                        && best.1 != worst.1
                    {
                        found.repeats.push(clash(best, worst.1));
                    }
                }
                found.has_both_ways |= !there.is_empty() && !back.is_empty();
                match (there.first(), back.first()) {
                    (Some(one), Some(other))
                        if (one.1 - other.1).abs() < ROUNDING * one.1.abs() => {}
                    (Some(&one), Some(&other)) if one.1 < other.1 => {
                        found.differing.push(clash(one, other.1))
                    }
                    (Some(&one), Some(&other)) if other.1 < one.1 => {
                        found.differing.push(clash(other, one.1))
                    }
                    (Some(&only), None) | (None, Some(&only)) if is_graph => {
                        found.one_way.push(clash(only, f64::INFINITY))
                    }
                    _ => {}
                }
            }
        }
        found
    }
}

impl Doubt {
    /// For a largest distance that is repeated, and far above all others.
    pub fn of_sentinel(distances: impl Iterator<Item = f64> + Clone, input: Input) -> Option<Self> {
        let distance = distances.clone().filter(|own| own.is_finite()).fold(0.0, f64::max);
        let next = distances.clone().filter(|&own| own < distance).fold(0.0, f64::max);
        let is_repeated = distances.filter(|&own| own == distance).nth(1).is_some();
        (is_repeated && next > 0.0 && distance >= SENTINEL_RATIO * next)
            .then_some(Self::Sentinel { distance, input })
    }

    /// For roads of which over half of all pairs are listed, or in which two rows in a row mostly have a third that closes
    /// the triangle. Among trips up to some length over half do, and among roads few.
    pub fn of_trips(links: &Links) -> Option<Self> {
        let count = links.rows();
        let mut closed = 0;
        let mut paths = 0;
        let mut neighbours = 0;
        let sample = (0..count as u32).step_by(count.div_ceil(SAMPLES).max(1));
        for vertex in sample.clone() {
            let others = |of: u32| {
                links
                    .of(of)
                    .map(|(other, _)| other)
                    .filter(move |&other| other != of && other != vertex)
            };
            let near: FxHashSet<u32> = others(vertex).collect();
            neighbours += near.len();
            for end in others(vertex).take(SAMPLES).flat_map(|middle| others(middle).take(SAMPLES))
            {
                closed += usize::from(near.contains(&end));
                paths += 1;
            }
        }
        // A tree has few rows, however small it is.
        let is_dense = 2 * neighbours > sample.clone().count() * count.saturating_sub(1)
            && neighbours >= 2 * sample.count();
        (is_dense || 2 * closed > paths).then_some(Self::Trips)
    }

    /// The refusal, if it makes a difference to `graph`, which has been linked.
    pub fn check(&self, graph: &Graph, tables: &[(Input, Roles)]) -> Result<(), Error> {
        let threshold = graph.threshold;
        let adds_up = matches!(&graph.source, Source::Network(roads) if !roads.has_places_apart());
        let admits =
            |value: f64| threshold.map_or(value.is_finite(), |threshold| threshold.admits(value));
        let is_open = threshold.is_some_and(Threshold::is_open);
        let first = |clashes: &[Clash], is_any_change: bool| {
            clashes.iter().copied().find(|Clash { values: [best, other], .. }| {
                admits(*best) && (is_any_change || is_open || !admits(*other))
            })
        };
        let names =
            |clash: Clash| (graph.named_set(clash.ends[0]), graph.named_element(clash.ends[1]));
        let ask = |cause: Message| Error::new(ErrorKind::Ambiguous, cause);
        let error = match self {
            Self::Directions { clashes, is_matrix } => first(clashes, adds_up).map(|clash| {
                let (from, to) = names(clash);
                let what = if *is_matrix { "the matrix is not symmetric" } else { "the edges have directions" };
                let how = match clash.values {
                    [there, back] if back.is_finite() => message!("{} to {} is {}, but the way back is {}", from, to, there.to_string(), back.to_string()),
                    _ => message!("{} leads to {}, but not back", from, to),
                };
                ask(message!("{}: {}", what, how))
                    .offer([Setting::Directed.alone()], "a vertex dominates those it points to")
                    .offer([Setting::Undirected.alone()], "each edge counts both ways")
            }),
            Self::Repeats { clashes, input } => first(clashes, false).map(|clash| {
                let (from, to) = names(clash);
                let [least, most] = clash.values.map(|value| if value.is_finite() { value.to_string() } else { "none".into() });
                let columns = tables.iter().filter(|(own, _)| own == input).flat_map(|(_, roles)| &roles.columns);
                let title = columns.filter(|column| column.role == ColumnRole::Unused).find_map(|column| column.title.as_ref());
                let hint = title.map(|title| message!("; if {} tells them apart, {} leaves rows out by a name in them", Name::quoted(title), Setting::SkipRows));
                let error = ask(message!("{} to {} has several distances, from {} to {}; keep one for each pair{}", from, to, least, most, hint));
                let error = if adds_up { error.offer([Setting::Format.to("edge-list")], "parallel roads, of which the shortest counts") } else { error };
                error.in_input(*input)
            }),
            Self::Sentinel { distance, input } => admits(*distance).then(|| {
                let cause = message!("the distance {} is repeated and far above all others; if it means out of reach, leave its cells empty", distance.to_string());
                ask(cause).in_input(*input)
            }),
            Self::Trips => (is_open || has_detours(graph)).then(|| {
                ask("the rows could be roads or whole trips, and the answers differ".into())
                    .offer([Setting::Format.to("edge-list")], "roads: lengths add up along a path")
                    .offer([Setting::Format.to("trips")], "trips: only a listed pair is in reach")
            }),
            Self::Degrees => are_all_apart(graph).then(|| {
                ask("if x and y are longitude and latitude, no two places are within reach of each other".into())
                    .offer([Setting::Coordinates.to("plane")], "they are metres in a plane")
                    .offer([Setting::Coordinates.to("degrees")], "they are longitude and latitude")
            }),
        };
        error.map_or(Ok(()), Err)
    }
}

/// Whether there are several places, and no site reaches any but its own.
fn are_all_apart(graph: &Graph) -> bool {
    let own_pairs = if graph.is_hypergraph() { 0 } else { graph.vertex_count() };
    let incidence = graph.incidence(graph.reach(1));
    graph.element_count() > 1 && incidence.count_pairs(own_pairs, &mut Meter::unlimited()).is_some()
}

/// Whether some vertex reaches more along paths than by its own rows.
fn has_detours(graph: &Graph) -> bool {
    let Source::Network(roads) = &graph.source else { return false };
    let incidence = graph.incidence(graph.reach(1));
    let mut balls = incidence.balls();
    (0..graph.vertex_count() as u32).any(|vertex| {
        let near = roads.arcs.of(vertex).filter(|&(_, length)| length <= incidence.reach);
        let direct: FxHashSet<u32> = near.map(|(other, _)| other).chain([vertex]).collect();
        balls.of(vertex, &mut Meter::unlimited()).len() > direct.len()
    })
}
