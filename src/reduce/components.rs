//! Splits what the rules have left into components, each renumbered in breadth-first order so
//! that neighbours lie close in memory.

use super::{Kernel, Working};
use crate::base::memory::prefetch;
use crate::base::meter::Meter;
use crate::cover::Id;
use crate::cover::retyped;
use crate::cover::{Csr, Element, Instance, NONE, Set, members};

/// One component of a kernel.
pub(crate) struct KernelPart {
    pub instance: Instance,
    /// The input's number of each set.
    pub sets: Vec<Set>,
    /// The input's number of each element. Elements that a rule made have numbers beyond those.
    pub elements: Vec<Element>,
}

impl KernelPart {
    /// The input's numbers of a selection of this part.
    pub fn input_sets(&self, selection: &[bool]) -> impl Iterator<Item = Set> {
        members(selection).map(|set| self.sets[set])
    }

    /// This part's share of a selection of the input.
    pub fn restrict(&self, selection: &[bool]) -> Vec<bool> {
        self.sets.iter().map(|&set| selection[set]).collect()
    }
}

pub(super) fn split(working: Working, meter: &mut Meter) -> Option<Kernel> {
    let Working {
        sets: by_set, elements: by_element, trail, costs, demands, exempting, input, ..
    } = working;
    let mut number = vec![NONE; by_set.count()];
    let mut waiting = by_element.alive.clone();
    let mut found = Vec::new();
    for root in 0..waiting.len() {
        if !std::mem::take(&mut waiting[root]) {
            continue;
        }
        let mut sets = Vec::new();
        let mut elements = vec![Element::at(root)];
        let mut table = Csr::with_capacity(0, 0);
        while let Some(&element) = elements.get(table.rows()) {
            // In a graph, the set that an element brings in is mostly that of the same vertex.
            by_element.prefetch_ahead(&elements, table.rows());
            by_set.prefetch_ahead(retyped(&elements), table.rows());
            if let Some(&soon) = elements.get(table.rows() + 16) {
                prefetch(&number, soon.index());
                prefetch(&by_set.alive, soon.index());
            }
            let mut entries = by_element.degree(element);
            table.push_row(by_element.living(element, &by_set).map(|set| {
                if number[set] == NONE {
                    number[set] = sets.len() as u32;
                    sets.push(set);
                    entries += by_set.degree(set);
                    let new = |&&near: &&Element| std::mem::take(&mut waiting[near]);
                    elements.extend(by_set.items(set).iter().filter(new));
                    // A rival belongs to the same component, and any one of its elements leads to it.
                    for &rival in input.rivals_of(set) {
                        if number[rival] == NONE && by_set.alive[rival] {
                            let first = by_set.living(rival, &by_element).next();
                            elements
                                .extend(first.filter(|&near| std::mem::take(&mut waiting[near])));
                        }
                    }
                }
                number[set]
            }));
            if !meter.spend(12 * entries as u64) {
                return None;
            }
        }
        found.push((table, sets, elements));
    }
    drop((by_set, by_element));
    let mut parts = Vec::with_capacity(found.len());
    for (table, sets, elements) in found {
        meter.afford(8 * table.entries() as u64)?;
        let own_costs = sets.iter().map_while(|&set| costs.get(set.index()).copied());
        let own_demands =
            elements.iter().map_while(|&element| demands.get(element.index()).copied());
        let own_number = |&set: &Set| if set == Set::NONE { set } else { Set(number[set]) };
        let own_exempting = elements.iter().map_while(|element| exempting.get(element.index()));
        let mut conflicts = Csr::default();
        for &set in sets.iter().take_while(|_| input.has_conflicts()) {
            let rivals = input.rivals_of(set).iter().map(own_number);
            conflicts.push_row(rivals.filter(|&rival| rival != Set::NONE));
        }
        let instance = Instance::from_elements(table, sets.len())
            .with_costs(own_costs)
            .with_demands(own_demands)
            .with_exemptions(&own_exempting.map(own_number).collect::<Vec<_>>())
            .with_conflicts(conflicts);
        parts.push(KernelPart { instance, sets, elements });
    }
    meter.spend(0).then_some(Kernel { trail, parts })
}
