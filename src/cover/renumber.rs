//! An instance renumbered in breadth-first order.
//!
//! Files often shuffle their ids, so that each step to a neighbour misses the cache. One pass
//! of such misses here spares them in every later stage.

use super::{Csr, Id, Instance, NONE, Set, retyped};
use crate::base::meter::Meter;

/// Below this many entries the graph fits the cache in any order.
const FITS_CACHE: usize = 100_000;
/// When the mean neighbour has a larger degree, no order is local and the pass does not pay.
const HUB_DEGREE: u64 = 200;

pub(crate) struct Renumbered {
    pub instance: Instance,
    pub numbering: Numbering,
}

/// Translates selections between a renumbered instance and its input.
#[derive(Default)]
pub(crate) struct Numbering {
    /// The input's number of each set; empty if the order is the input's.
    original: Vec<Set>,
}

impl Renumbered {
    pub fn new(input: &Instance, meter: &mut Meter) -> Self {
        let squares = || input.by_set().iter().map(|row| (row.len() as u64).pow(2)).sum::<u64>();
        let pays = input.entries() > FITS_CACHE
            && !input.has_demands()
            && !input.has_conflicts()
            && squares() < HUB_DEGREE * input.entries() as u64;
        let renumbered = if pays { Self::in_order(input, meter) } else { None };
        renumbered
            .unwrap_or_else(|| Self { instance: input.clone(), numbering: Numbering::default() })
    }

    /// `None` if the run ends first.
    fn in_order(input: &Instance, meter: &mut Meter) -> Option<Self> {
        let Self { instance, numbering } = match input.is_graph() {
            true => breadth_first(input.by_set().bare, meter)?,
            false => both_sides(input, meter)?,
        };
        let instance = instance.priced_as(input, numbering.original.iter().copied());
        Some(Self { instance, numbering })
    }
}

impl Numbering {
    /// The input's sets of a selection, ascending.
    pub fn to_input(&self, selection: &[bool]) -> Vec<u32> {
        if self.original.is_empty() {
            return super::flagged(selection).collect();
        }
        let mut input = vec![false; selection.len()];
        for set in super::members(selection) {
            input[self.original[set]] = true;
        }
        super::flagged(&input).collect()
    }

    pub fn selection_from_input(&self, input: Vec<bool>) -> Vec<bool> {
        if self.original.is_empty() {
            return input;
        }
        self.original.iter().map(|&set| input[set]).collect()
    }
}

fn breadth_first(graph: &Csr, meter: &mut Meter) -> Option<Renumbered> {
    let mut number = vec![NONE; graph.rows()];
    let mut original: Vec<u32> = Vec::with_capacity(graph.rows());
    let mut table = Csr::with_capacity(graph.rows(), graph.entries());
    for root in 0..graph.rows() {
        if number[root] != NONE {
            continue;
        }
        number[root] = original.len() as u32;
        original.push(root as u32);
        while let Some(&vertex) = original.get(table.rows()) {
            graph.prefetch_ahead(&original, table.rows());
            if let Some(&soon) = original.get(table.rows() + 3) {
                for &neighbour in graph.row(soon) {
                    crate::base::memory::prefetch(&number, neighbour as usize);
                }
            }
            let row = graph.row(vertex);
            table.push_row(row.iter().map(|&neighbour| {
                if number[neighbour as usize] == NONE {
                    number[neighbour as usize] = original.len() as u32;
                    original.push(neighbour);
                }
                number[neighbour as usize]
            }));
            if !meter.spend(15 * row.len() as u64) {
                return None;
            }
        }
    }
    Some(Renumbered {
        instance: Instance::from_neighbourhoods(table),
        numbering: Numbering { original: retyped(&original).to_vec() },
    })
}

/// Numbers sets as they are reached, and elements in the order in which those sets hold them.
fn both_sides(input: &Instance, meter: &mut Meter) -> Option<Renumbered> {
    let mut is_reached = vec![false; input.set_count()];
    let mut original = Vec::with_capacity(input.set_count());
    let mut number = vec![NONE; input.element_count()];
    let mut elements = 0;
    let mut table = Csr::with_capacity(input.set_count(), input.entries());
    for root in 0..input.set_count() {
        if !std::mem::replace(&mut is_reached[root], true) {
            original.push(Set::at(root));
        }
        while let Some(&set) = original.get(table.rows()) {
            input.by_set().prefetch_ahead(&original, table.rows());
            if let Some(&soon) = original.get(table.rows() + 3) {
                for &element in input.elements_of(soon) {
                    crate::base::memory::prefetch(&number, element.index());
                    crate::base::memory::prefetch(input.sets_of(element), 0);
                }
            }
            let row = input.elements_of(set);
            table.push_row(row.iter().map(|&element| {
                if number[element] == NONE {
                    number[element] = elements;
                    elements += 1;
                    let is_new = |&&near: &&Set| !std::mem::replace(&mut is_reached[near], true);
                    original.extend(input.sets_of(element).iter().filter(is_new));
                }
                number[element]
            }));
            if !meter.spend(25 * row.len() as u64) {
                return None;
            }
        }
    }
    Some(Renumbered {
        instance: Instance::from_sets(table, elements as usize),
        numbering: Numbering { original },
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::selection_of;
    use crate::testing::{for_priced_instances, unlimited};

    #[test]
    fn a_selection_keeps_its_cost_and_its_validity() {
        for_priced_instances(600, |input, rng| {
            let new = Renumbered::in_order(input, &mut unlimited()).unwrap();
            let before: Vec<bool> = input.sets().map(|_| rng.below(4) > 0).collect();
            let after = new.numbering.selection_from_input(before.clone());
            assert_eq!(new.instance.is_covered_by(&after), input.is_covered_by(&before));
            assert_eq!(new.instance.cost_of(&after), input.cost_of(&before));
            assert_eq!(selection_of(&new.numbering.to_input(&after), before.len()), before);
        });
    }
}
