//! Lowers a question to sites and places in their geometry, where the pairs are not stored.

use std::sync::Arc;

use crate::base::meter::Meter;
use crate::cover::{flagged, selection_of};
use crate::geometry::{Arcs, Layout, Space, Terms};
use crate::model::distances::Source;
use crate::model::graph::{Graph, Kind};
use crate::model::map::Map;
use crate::model::question::Question;

/// Smaller components of a network are searched together.
const LEAST_PART: usize = if cfg!(test) { 3 } else { 4096 };

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parts {
    One,
    /// As far as nothing joins them.
    Several,
}

/// Also returns the limit that the radius or the distance comes to.
pub(crate) fn spaces(
    graph: &Graph,
    question: &Question,
    parts: Parts,
    meter: &mut Meter,
) -> (Vec<Arc<Space>>, f64) {
    let is_site = selection_of(&question.allowed(graph), graph.vertex_count());
    let mut is_place = question.target_flags(graph);
    if question.is_partial() {
        (0..).zip(&mut is_place).for_each(|(place, flag)| *flag &= graph.weight(place) > 0);
    }
    let label = |flags: &[bool], vertex: u32| {
        flags.get(vertex as usize).and_then(|own| own.then_some(vertex))
    };
    let least = if parts == Parts::One { usize::MAX } else { LEAST_PART };
    let of_graph = |arcs: Arcs| {
        let is_symmetric = graph.kind == Kind::Undirected;
        Layout::of_network(
            &arcs,
            is_symmetric,
            least,
            |own| label(&is_site, own),
            |own| label(&is_place, own),
        )
    };
    let sets = graph.vertex_count();
    let (layouts, limit) = match graph.distances.as_deref().filter(|_| !graph.has_pairs()) {
        None => {
            let arcs =
                Arcs::new(sets, |vertex| graph.elements_of(vertex).iter().map(|&next| (next, 1.0)));
            (
                of_graph(arcs),
                if question.least_radius { f64::MAX } else { question.distance.into() },
            )
        }
        Some(distances) => {
            let limit = distances.threshold.largest_distance();
            let is_near = move |&(_, length): &(u32, f64)| length <= limit;
            match &distances.source {
                Source::Map(map) => (
                    vec![on_map(map, &is_site, &is_place)],
                    map.limit().unwrap_or(f64::MAX).min(f64::MAX),
                ),
                Source::Lengths(links) => (
                    of_graph(Arcs::new(sets, |vertex| {
                        links.of(vertex).iter().copied().filter(is_near)
                    })),
                    limit,
                ),
                Source::Streets(streets) => {
                    let row = |vertex| streets.links.of(vertex).iter().copied().filter(is_near);
                    let arcs = Arcs::new(streets.links.rows(), row);
                    let place = |vertex: u32| label(&is_place, streets.place_at(vertex)?);
                    let is_symmetric = graph.kind == Kind::Undirected;
                    (
                        Layout::of_network(
                            &arcs,
                            is_symmetric,
                            least,
                            |own| label(&is_site, own),
                            place,
                        ),
                        limit,
                    )
                }
                // The elements are further vertices, from which no arc leads on.
                Source::Entries(links) => {
                    let arcs = Arcs::new(sets + graph.element_count(), |set| {
                        let own =
                            (!graph.is_hypergraph() && (set as usize) < sets).then_some((set, 0.0));
                        let entries = links.of(set).iter().copied().filter(is_near).chain(own);
                        entries.map(|(element, length)| (sets as u32 + element, length))
                    });
                    let place = |vertex: u32| label(&is_place, vertex.checked_sub(sets as u32)?);
                    (
                        Layout::of_network(&arcs, false, least, |own| label(&is_site, own), place),
                        limit,
                    )
                }
            }
        }
    };
    let may_lack_sites =
        question.skip_unreachable || question.is_partial() || graph.is_hypergraph();
    let terms = Terms {
        input: &graph.instance,
        is_required: &selection_of(&question.required, sets),
        times: question.times,
        limit,
        has_enough_sites: !may_lack_sites || question.is_each_place_its_site(graph),
        is_total: question.total,
    };
    (layouts.into_iter().map(|layout| Arc::new(Space::new(layout, &terms, meter))).collect(), limit)
}

fn on_map(map: &Map, is_site: &[bool], is_place: &[bool]) -> Layout {
    let points = |all: &[[f64; 3]], flags: &[bool]| {
        Vec::from_iter(flagged(flags).map(|own: u32| (all[own as usize], own))).into_iter()
    };
    let sites = (map.sites.is_some() || is_site != is_place).then(|| points(map.sites(), is_site));
    Layout::of_points(sites, points(&map.places, is_place), map.sphere)
}
