//! The partial cover by just some sites, its *columns*. Places that have the same columns are merged, so it is small,
//! and yet it has the true weight of each selection.

use super::kinds::Kinds;
use super::query::Query;
use crate::base::meter::Meter;
use crate::cover::partial::Partial;
use crate::cover::{Csr, Element, Id, Instance, Set};

pub(crate) struct Columns {
    /// The site of each set, ascending.
    pub sites: Vec<Set>,
    pub partial: Partial,
    kinds: Kinds,
}

impl Columns {
    /// Places without weight are left out. `None` if the run ends first.
    pub fn new(
        mut sites: Vec<Set>,
        weight: impl Fn(Element) -> usize,
        query: &mut Query,
        meter: &mut Meter,
    ) -> Option<Self> {
        sites.sort_unstable();
        sites.dedup();
        let mut kinds = Kinds::new(query.reach.demands.len());
        for &site in &sites {
            kinds.begin_ball();
            let places = query.places_of(site).iter().filter(|&&place| weight(place) > 0);
            places.for_each(|place| kinds.add(place.index()));
            if !query.charge(meter) {
                return None;
            }
        }
        kinds.compact();
        let mut weights = vec![0; kinds.count() - 1];
        // For the first place of each kind, its element.
        let mut elements = vec![Element::NONE; kinds.of.len()];
        for (place, &kind) in Element::number(&kinds.of).filter(|&(_, &kind)| kind > 0) {
            let element = Element(kind - 1);
            if weights[element] == 0 {
                elements[place] = element;
            }
            weights[element] += weight(place);
        }
        let mut table = Csr::default();
        for &site in &sites {
            let own = query.places_of(site).iter().map(|&place| elements[place]);
            table.push_row(own.filter(|&element| element != Element::NONE));
            if !query.charge(meter) {
                return None;
            }
        }
        meter.spend((3 * elements.len() + 10 * table.entries()) as u64);
        let costs = sites.iter().map(|&site| query.reach.space.cost(site));
        let instance = Instance::from_sets(table, weights.len()).with_costs(costs);
        Some(Self { sites, partial: Partial::new(instance, weights), kinds })
    }

    /// The element that a place is a part of, if a column covers it.
    pub fn element_of(&self, place: Element) -> Option<Element> {
        self.kinds.of[place].checked_sub(1).map(Element)
    }

    /// The sets of those sites that are columns.
    pub fn sets_of(&self, sites: &[Set]) -> Vec<Set> {
        sites.iter().filter_map(|site| self.sites.binary_search(site).ok()).map(Set::at).collect()
    }
}
