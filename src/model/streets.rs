//! Distances along streets. Sites and places are vertices of their own, each joined to its node at no length.

use super::distances::{Links, Paths};

#[derive(Debug)]
pub(crate) struct Streets {
    /// Among the sites, then the places, and then the nodes. They lead from the sites to the places.
    pub links: Links,
    sites: u32,
    places: u32,
}

impl Streets {
    /// `arcs` are between so many nodes, and the two lists have the node of each site and of each place.
    pub fn new(
        nodes: usize,
        arcs: &[([u32; 2], f64)],
        site_nodes: &[u32],
        place_nodes: &[u32],
    ) -> Self {
        let sites = site_nodes.len() as u32;
        let places = place_nodes.len() as u32;
        let first_node = sites + places;
        let streets =
            arcs.iter().map(|&(ends, length)| (ends.map(|node| first_node + node), length));
        let stands = (0..).zip(site_nodes.iter().chain(place_nodes));
        let joints = stands.flat_map(|(own, &node)| {
            [([own, first_node + node], 0.0), ([first_node + node, own], 0.0)]
        });
        Self {
            links: Links::of_lengths(first_node as usize + nodes, streets.chain(joints)),
            sites,
            places,
        }
    }

    pub fn place_at(&self, vertex: u32) -> Option<u32> {
        vertex.checked_sub(self.sites).filter(|&place| place < self.places)
    }

    /// The places whose distance from the nearest of `sites` is one that `admits` takes, and the vertices visited.
    pub fn search(
        &self,
        paths: &mut Paths,
        sites: &[u32],
        admits: impl Fn(f64) -> bool,
    ) -> (Vec<(u32, f64)>, usize) {
        let found = paths.search(&self.links, sites, admits);
        let places =
            found.iter().filter_map(|&(vertex, length)| Some((self.place_at(vertex)?, length)));
        (places.collect(), found.len())
    }
}
