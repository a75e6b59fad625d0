//! A look at the finished problem, for the signs that most misread inputs show. It knows no format.

use crate::base::diagnostic::Diagnostic;
use crate::base::message::{Message, message};
use crate::base::setting::Setting;
use crate::base::words::significant;
use crate::geometry::squared;
use crate::io::table::evidence::{Cell, is_formula_error};
use crate::model::distances::Source;
use crate::model::graph::{Graph, Kind};
use crate::model::map::Map;

/// A radius is far too wide at so many times the extent of the input.
const FAR_WIDER: f64 = 10.0;
/// A place is far away at so many times the extent of all others, if those are at least so many.
const FAR_AWAY: f64 = 3.0;
const MANY_PLACES: usize = 5;
/// Fewer elements show no sign.
const FEWEST: usize = 3;

/// `is_table` says that the roles of the input's rows and columns were guessed.
pub(super) fn of(graph: &Graph, is_table: bool) -> Vec<Diagnostic> {
    if graph.element_count() < FEWEST {
        return Vec::new();
    }
    let map = graph.distances.as_ref().and_then(|distances| match &distances.source {
        Source::Map(map) => Some(map),
        _ => None,
    });
    let of_names = (is_table && graph.geography.is_none() && graph.has_pairs())
        .then(|| set_that_covers_all(graph).or_else(|| blank_hub(graph)));
    let of_radius = wide_radius(graph).or_else(|| narrow_radius(graph));
    let of_map = map.and_then(|map| stray_place(graph, map));
    [of_names.flatten(), of_radius, of_map]
        .into_iter()
        .flatten()
        .map(Diagnostic::suspicious)
        .collect()
}

fn sizes(graph: &Graph) -> impl Iterator<Item = (u32, usize)> {
    (0..).zip(graph.instance.by_set().bare.iter().map(<[u32]>::len))
}

/// With costs, such a set is a dear last resort.
fn set_that_covers_all(graph: &Graph) -> Option<Message> {
    let elements = graph.element_count();
    let (set, _) = sizes(graph).find(|&(_, size)| size == elements)?;
    let stands_out = sizes(graph).all(|(other, size)| other == set || 2 * size <= elements);
    (stands_out && graph.is_hypergraph() && !graph.has_costs() && graph.vertex_count() >= FEWEST).then(|| {
        message!("{} covers everything, and no other set more than half; if it is a sum, a counter or an attribute, leave it out", graph.named_set(set))
    })
}

/// The vertex with the most edges, if its name is what programs write for a missing value.
fn blank_hub(graph: &Graph) -> Option<Message> {
    let (hub, size) = sizes(graph).max_by_key(|&(_, size)| size)?;
    let name = graph.name(hub);
    let is_blank = Cell::of(&name) == Cell::Missing || is_formula_error(&name);
    (is_blank && size > FEWEST).then(|| {
        message!("{} covers more than any other name; if it stands for a missing value, leave its rows out", graph.named_set(hub))
    })
}

/// The least and the greatest of each coordinate.
fn corners(points: impl Iterator<Item = [f64; 3]>) -> [[f64; 3]; 2] {
    points.fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], |[least, most], point| {
        [
            [0, 1, 2].map(|axis| least[axis].min(point[axis])),
            [0, 1, 2].map(|axis| most[axis].max(point[axis])),
        ]
    })
}

/// No two of the points are much farther apart than this.
fn extent(map: &Map, points: impl Iterator<Item = [f64; 3]>) -> f64 {
    let [least, most] = corners(points);
    let diagonal = (0..3).map(|axis| (most[axis] - least[axis]).powi(2)).sum::<f64>().sqrt();
    diagonal * map.sphere.unwrap_or(1.0)
}

fn rounded(value: f64) -> String {
    significant(value, 3).to_string()
}

fn wide_radius(graph: &Graph) -> Option<Message> {
    let radius = graph.radius()?;
    let (extent, what, cause) = match &graph.distances.as_ref()?.source {
        Source::Map(map) => {
            let points = || map.places.iter().chain(map.sites()).copied();
            let are_degrees = map.sphere.is_none()
                && points().all(|[x, y, _]| x.abs() <= 360.0 && y.abs() <= 90.0);
            let cause = if are_degrees {
                message!(
                    "if x and y are longitude and latitude, give the radius a unit, as in {}",
                    Setting::Radius.to(format!("{radius}m"))
                )
            } else {
                "check the unit".into()
            };
            (extent(map, points()), "the whole map, which spans about", cause)
        }
        Source::Streets(streets) => (
            streets.links.values().sum(),
            "all streets together, which come to",
            "check the unit of their lengths".into(),
        ),
        Source::Lengths(links) => {
            let ways = if graph.kind == Kind::Directed { 1.0 } else { 2.0 };
            (
                links.values().sum::<f64>() / ways,
                "all edges together, which come to",
                "check the unit of their lengths".into(),
            )
        }
        Source::Entries(links) => (
            links.values().fold(0.0, f64::max),
            "the largest distance, which is",
            "check the unit of the distances".into(),
        ),
    };
    let unit = radius.unit.map_or("", |(name, _)| name);
    (radius.value > FAR_WIDER * extent).then(|| {
        message!(
            "the radius {} is far wider than {} {}{}; {}",
            radius.to_string(),
            what,
            rounded(extent),
            unit,
            cause
        )
    })
}

fn narrow_radius(graph: &Graph) -> Option<Message> {
    let radius = graph.radius().filter(|radius| radius.value > 0.0)?;
    (!graph.is_hypergraph() && graph.has_pairs() && graph.edge_count() == 0).then(|| {
        message!("no two places are within {} of each other, so each needs a site of its own; check the unit", radius.to_string())
    })
}

/// A place that is out of the others' reach, and lies at 0, 0 on the sphere or far from them all.
fn stray_place(graph: &Graph, map: &Map) -> Option<Message> {
    const ZERO_ON_SPHERE: [f64; 3] = [1.0, 0.0, 0.0];
    let places = &map.places[..];
    let radius = graph.radius().map_or(0.0, |radius| radius.value);
    let find = |point: [f64; 3]| {
        places
            .iter()
            .position(|&place| place == point)
            .map(|place| graph.named_element(place as u32))
    };
    let others = |point: [f64; 3]| places.iter().copied().filter(move |&place| place != point);
    let gap = |point: [f64; 3]| {
        let nearest = others(point)
            .min_by(|&one, &other| squared(point, one).total_cmp(&squared(point, other)));
        nearest.map_or(0.0, |nearest| map.between(point, nearest))
    };
    if let Some(name) = map.sphere.and_then(|_| find(ZERO_ON_SPHERE))
        && gap(ZERO_ON_SPHERE) > radius
    {
        return Some(message!(
            "the place {} lies alone at 0, 0; if it has no position, leave it out",
            name
        ));
    }
    let middle = [0, 1, 2]
        .map(|axis| places.iter().map(|place| place[axis]).sum::<f64>() / places.len() as f64);
    let farthest = *places
        .iter()
        .max_by(|&&one, &&other| squared(middle, one).total_cmp(&squared(middle, other)))?;
    let is_stray = others(farthest).count() >= MANY_PLACES.max(places.len() / 2)
        && gap(farthest) > radius.max(FAR_AWAY * extent(map, others(farthest)));
    is_stray.then(|| {
        message!("the place {} lies far from all others; check its coordinates", find(farthest))
    })
}
