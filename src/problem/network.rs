//! Moves places and sites to the nearest nodes of a street network. One that is far from all nodes is a refusal.

use std::sync::Arc;

use super::travel::StreetNetwork;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::base::words::significant;
use crate::cover::{Csr, NONE};
use crate::geometry::source::{Links, Map, Network};
use crate::geometry::{Arcs, KdTree};
use crate::model::geography::{Geography, MapLines, Point, Surface, could_be_degrees, is_known};
use crate::model::graph::Graph;
use crate::model::places::Places;
use crate::model::question::Question;
use crate::model::radius::Radius;

/// A move is far beyond so many metres, and in a plane of unknown unit beyond so many times the mean street.
const FAR_METRES: f64 = 500.0;
const FAR_STREETS: f64 = 4.0;

/// The streets of a graph's places and sites, and its geography with them.
pub(super) fn snap(
    graph: &Graph,
    geography: &Geography,
    network: StreetNetwork,
    limit: Option<Radius>,
    question: &mut Question,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Network, Geography), Error> {
    let StreetNetwork { mut nodes, arcs } = network;
    let mut geography = geography.clone();
    if nodes.points.is_empty() || !nodes.points.iter().all(is_known) {
        let lacking = nodes.points.iter().position(|point| !is_known(point));
        let which = lacking.map_or("the network has no nodes".into(), |node| {
            message!("node {} has no position", Name::quoted(nodes.names.get(node as u32)))
        });
        return Err(Error::new(
            ErrorKind::Malformed,
            message!("{}; {} needs x and y, or lat and lon, for each", which, Setting::Network),
        ));
    }
    agree(&mut geography, &mut nodes)?;
    let points: Arc<[Point]> = nodes.points.into();
    let edges: Vec<[u32; 2]> = arcs.iter().map(|&(ends, _)| ends).collect();
    let mut snapper = Snapper::new(&points, &edges, geography.surface, limit)?;
    snapper.skips_far = question.skip_unreachable;
    let place_nodes = snapper.nodes_of(
        &geography.places,
        "places",
        |own| graph.named_element(own),
        diagnostics,
    )?;
    let site_nodes = match graph.is_hypergraph() {
        true => {
            snapper.nodes_of(&geography.sites, "sites", |own| graph.named_set(own), diagnostics)?
        }
        false => {
            // A place off the streets would reach itself.
            let far = (0..).zip(&place_nodes).filter(|&(_, &node)| node as usize >= points.len());
            question.forbidden.extend(far.map(|(place, _)| place));
            place_nodes.clone()
        }
    };
    // Sites and places are vertices of their own, each joined to its node at no length.
    let first_node = (site_nodes.len() + place_nodes.len()) as u32;
    let streets = arcs.iter().map(|&(ends, length)| (ends.map(|node| first_node + node), length));
    let joints = (0..).zip(site_nodes.iter().chain(&place_nodes)).flat_map(|(own, &node)| {
        [([own, first_node + node], 0.0), ([first_node + node, own], 0.0)]
    });
    let links = Links::new(first_node as usize + snapper.node_count, streets.chain(joints));
    let arcs = Arcs::new(links.rows(), |vertex| links.of(vertex));
    let streets = Network::with_places_apart(arcs, site_nodes.len(), place_nodes.len());
    geography.lines = Some(Arc::new(MapLines { nodes: points, edges }));
    Ok((streets, geography))
}

/// Where one has latitudes and the other has x and y that could be degrees, they are.
fn agree(geography: &mut Geography, nodes: &mut Places) -> Result<(), Error> {
    match (geography.surface, nodes.surface) {
        (Surface::Sphere, Surface::Plane(None)) if nodes.points.iter().all(could_be_degrees) => {
            nodes.take_as_degrees()
        }
        (Surface::Plane(None), Surface::Sphere)
            if geography.places.iter().chain(&*geography.sites).all(could_be_degrees) =>
        {
            let swapped = |points: &[Point]| points.iter().map(|&[x, y]| [y, x]).collect();
            *geography = Geography {
                surface: Surface::Sphere,
                places: swapped(&geography.places),
                sites: swapped(&geography.sites),
                lines: None,
            };
        }
        _ => {}
    }
    let advice = message!(
        "; project one of them, or if the places have both kinds, name the right ones with {}",
        Setting::Columns
    );
    geography.surface = nodes
        .surface_with(geography.surface, "network")
        .map_err(|error| error.with_more(advice))?;
    Ok(())
}

struct Snapper {
    surface: Surface,
    /// Its places are the nodes. On the sphere its distances are in metres.
    map: Map,
    /// That of the nodes, with their numbers.
    tree: (KdTree, Vec<u32>),
    far: f64,
    /// Whether a point that is far from all nodes gets one of its own, without streets.
    skips_far: bool,
    node_count: usize,
    is_in_main_component: Vec<bool>,
}

impl Snapper {
    fn new(
        points: &Arc<[Point]>,
        edges: &[[u32; 2]],
        surface: Surface,
        limit: Option<Radius>,
    ) -> Result<Self, Error> {
        let map =
            Geography { surface, places: points.clone(), sites: points.clone(), lines: None }.map();
        let length = |ends: &[u32; 2]| {
            map.between(map.places[ends[0] as usize], map.places[ends[1] as usize])
        };
        let far = match (limit, surface) {
            (Some(limit), _) => limit.in_metres().value,
            (None, Surface::Sphere | Surface::Plane(Some(_))) => FAR_METRES,
            (None, Surface::Plane(None)) => {
                FAR_STREETS * edges.iter().map(length).sum::<f64>() / edges.len().max(1) as f64
            }
        };
        let is_in_main_component =
            largest_strong_component(&Csr::from_pairs(points.len(), edges.iter().copied())?);
        Ok(Self {
            surface,
            tree: KdTree::new(map.places.iter().copied().zip(0..)),
            map,
            far,
            skips_far: false,
            node_count: points.len(),
            is_in_main_component,
        })
    }

    /// The nearest node of each point. Its warnings call them `noun`.
    fn nodes_of(
        &mut self,
        points: &[Point],
        noun: &str,
        name: impl Fn(u32) -> Name,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Vec<u32>, Error> {
        let mut far_moves = Vec::new();
        let mut nodes = vec![0; points.len()];
        // In the order of a tree, each point is near the last.
        let (own, order) =
            KdTree::new(points.iter().map(|&point| self.surface.in_space(point)).zip(0..));
        let mut in_order = order.into_iter().zip(&own.points);
        let (tree, numbers) = &self.tree;
        tree.nearest(own.points.iter().copied(), 1, f64::INFINITY, |nearest| {
            let (index, &point) = in_order.next().expect("each point has its turn");
            let node = numbers[nearest[0].1 as usize];
            let distance = self.map.between(point, self.map.places[node as usize]);
            far_moves.extend((distance > self.far).then_some((index, distance)));
            nodes[index as usize] = node;
        });
        let unit = if self.surface.is_sphere() { "m" } else { "" };
        if let Some(&(index, distance)) =
            far_moves.iter().max_by(|one, other| one.1.total_cmp(&other.1))
        {
            let [limit, farthest] =
                [self.far, distance].map(|length| format!("{}{unit}", significant(length, 3)));
            let words = message!(
                "{} of the {} are more than {} from the streets; the farthest is {}, at {}",
                far_moves.len(),
                noun,
                limit,
                name(index),
                farthest
            );
            if !self.skips_far {
                let hint = (far_moves.len() == points.len())
                    .then_some("; if they are in another reference system, project one of the two");
                let enough = Radius {
                    value: distance,
                    unit: Radius::METRES.filter(|_| self.surface.is_sphere()),
                }
                .enough_for(distance);
                return Err(Error::new(ErrorKind::Ambiguous, message!("{}{}", words, hint))
                    .offer(
                        [Setting::Snap.to(enough)],
                        "they are moved to their nearest node, at no cost",
                    )
                    .offer([Setting::SkipUnreachable.alone()], "they are out of reach"));
            }
            diagnostics.push(Diagnostic::ignored(message!("{}; they are out of reach", words)));
        }
        for (index, _) in far_moves {
            nodes[index as usize] = self.node_count as u32;
            self.node_count += 1;
        }
        let mut outside = (0..)
            .zip(&nodes)
            .filter(|&(_, &node)| self.is_in_main_component.get(node as usize) == Some(&false));
        if let Some((index, _)) = outside.next() {
            diagnostics.push(Diagnostic::suspicious(message!(
                "{} of the {} lie outside the main strong component of the streets, so most trips to or from them are impossible; one is {}",
                1 + outside.count(),
                noun,
                name(index)
            )));
        }
        Ok(nodes)
    }
}

/// By Kosaraju's two searches. Row v has the heads of the arcs from v.
fn largest_strong_component(arcs: &Csr) -> Vec<bool> {
    let count = arcs.rows();
    let mut is_seen = vec![false; count];
    let mut finished = Vec::with_capacity(count);
    let mut path = Vec::new();
    for root in 0..count as u32 {
        path.extend(
            (!std::mem::replace(&mut is_seen[root as usize], true))
                .then(|| (root, arcs.row(root).iter())),
        );
        while let Some((node, heads)) = path.last_mut() {
            match heads.find(|&&head| !std::mem::replace(&mut is_seen[head as usize], true)) {
                Some(&head) => path.push((head, arcs.row(head).iter())),
                None => {
                    finished.push(*node);
                    path.pop();
                }
            }
        }
    }
    let back = arcs.transposed(count);
    let mut roots = vec![NONE; count];
    let mut largest = (0, NONE);
    let mut unvisited = Vec::new();
    for &root in finished.iter().rev() {
        let mut size = 0;
        unvisited.push(root);
        while let Some(node) = unvisited.pop() {
            if roots[node as usize] == NONE {
                roots[node as usize] = root;
                size += 1;
                unvisited.extend(back.row(node));
            }
        }
        largest = largest.max((size, root));
    }
    roots.into_iter().map(|root| root == largest.1).collect()
}
