//! A lower bound at once, from groups of sets that share no set.
//!
//! A cover holds one of a matched pair, all but one of a clique of pairs, and one of the sets of
//! any element. Under costs, each element in turn instead takes what its sets have left of their cost.

use super::matching;
use crate::base::meter::Meter;
use crate::cover::Id;
use crate::cover::{Csr, Element, Instance, Set};

#[derive(Default)]
pub(crate) struct Packing {
    /// A maximum matching: the mate of each set, or `NONE`.
    pub mates: Vec<Set>,
    pub pairs: usize,
    /// Disjoint cliques, pairs included.
    pub cliques: Csr,
    pub bound: usize,
}

impl Packing {
    pub fn new(instance: &Instance, meter: &mut Meter) -> Self {
        let count = instance.set_count();
        let Some(partners) = (instance.is_unit() && !instance.has_demands())
            .then(|| matching::partners(instance, meter))
            .flatten()
        else {
            return Self {
                mates: vec![Set::NONE; count],
                pairs: 0,
                cliques: Csr::with_capacity(0, 0),
                bound: match instance.costs() {
                    _ if instance.has_demands() => disjoint_demands(instance, meter),
                    Some(_) => shared_costs(instance, meter),
                    None => 0,
                },
            };
        };
        let mates = matching::maximum(&partners, &vec![false; count], meter);
        let mut cliques = with_pairs(Csr::with_capacity(0, 0), &mates);
        let pairs = cliques.rows();
        let (larger, used) = super::cliques::disjoint(&partners, meter);
        if larger.rows() > 0 && meter.spend(0) {
            let larger = with_pairs(larger, &matching::maximum(&partners, &used, meter));
            cliques = std::cmp::max_by_key(larger, cliques, demand);
        }
        let mut used = vec![false; count];
        cliques.items().iter().for_each(|&set| used[set as usize] = true);
        let mut bound = demand(&cliques);
        for sets in instance.by_element().iter() {
            if sets.iter().all(|&set| !used[set]) {
                sets.iter().for_each(|&set| used[set] = true);
                bound += 1;
            }
        }
        meter.spend(5 * instance.element_count() as u64);
        Self { mates, pairs, cliques, bound }
    }
}

fn shared_costs(instance: &Instance, meter: &mut Meter) -> usize {
    let mut left = instance.costs().unwrap_or_default().to_vec();
    let mut rows: Vec<&[Set]> = instance.by_element().iter().collect();
    rows.sort_by_key(|sets| sets.len());
    meter.spend(5 * instance.entries() as u64);
    let share = |sets: &[Set]| {
        let least = sets.iter().map(|&set| left[set]).min().unwrap_or(0);
        sets.iter().for_each(|&set| left[set] -= least);
        least
    };
    rows.into_iter().map(share).sum()
}

/// Elements that share no set each need their cheapest sets, or the one that exempts them.
fn disjoint_demands(instance: &Instance, meter: &mut Meter) -> usize {
    let mut rows: Vec<(Element, &[Set])> = Element::number(instance.by_element().iter()).collect();
    rows.sort_by_key(|&(element, sets)| sets.len() / instance.demand(element) as usize);
    meter.spend(5 * instance.entries() as u64);
    let mut used = vec![false; instance.set_count()];
    let mut bound = 0;
    for (element, sets) in rows {
        if sets.iter().all(|&set| !used[set]) {
            sets.iter().for_each(|&set| used[set] = true);
            let exempting = instance.exempting(element);
            let others = sets.iter().filter(|&&set| Some(set) != exempting);
            let mut costs: Vec<usize> = others.map(|&set| instance.cost(set)).collect();
            costs.sort_unstable();
            let by_others =
                costs.get(..instance.demand(element) as usize).map(|own| own.iter().sum());
            bound += by_others
                .into_iter()
                .chain(exempting.map(|set| instance.cost(set)))
                .min()
                .unwrap_or(0);
        }
    }
    bound
}

fn demand(cliques: &Csr) -> usize {
    cliques.entries() - cliques.rows()
}

fn with_pairs(mut cliques: Csr, mates: &[Set]) -> Csr {
    let pairs = Set::number(mates).filter(|&(set, &mate)| mate < set);
    pairs.for_each(|(set, &mate)| cliques.push_row([mate, set]));
    cliques
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_priced_instances, limited, optimum, with_random_demands};

    #[test]
    fn no_packing_is_above_the_optimum_under_any_limit() {
        let mut tight = 0;
        for_priced_instances(3000, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            let [cut, whole] = [rng.below(3000) as u64, u64::MAX]
                .map(|work| Packing::new(instance, &mut limited(work)).bound);
            assert!(cut.max(whole) <= optimum(instance));
            tight += usize::from(whole == optimum(instance));
        });
        assert!(tight > 1000, "{tight}");
    }
}
