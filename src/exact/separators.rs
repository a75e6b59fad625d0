//! Bounds and proofs for a connected set, as a hitting set of separators.
//!
//! A connected dominating set holds a vertex of every separator: otherwise it lies on one side, and
//! leaves another undominated. The first separators are the open neighbourhoods, so the bound is at
//! least that of the plain problem. While a cheapest hitting set falls into parts, the separators
//! around those are added.

use fxhash::FxHashSet;

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::connected::{ConstrainedGraph, Role, components};
use crate::cover::{Csr, Instance};

/// The parts that get separators in one time slice: fewer time slices against a pass over the graph for each.
const MOST_PARTS: usize = 100;
/// The memory limit: no separators are added beyond so many entries.
const MOST_ENTRIES: usize = 1 << 24;

#[derive(Default)]
pub(crate) struct Separators {
    /// Those beyond the first, without forbidden vertices.
    rows: FxHashSet<Vec<u32>>,
    entries: usize,
}

impl Separators {
    /// The hitting set of all separators so far. `None` if the run ends first.
    pub fn instance(
        &self,
        ConstrainedGraph { graph, roles }: &ConstrainedGraph,
        meter: &mut Meter,
    ) -> Option<Instance> {
        let mut table = Csr::with_capacity(roles.len(), graph.entries());
        for (vertex, near) in (0..).zip(graph.by_set().bare.iter()) {
            // A vertex that is next to all others may be the whole set.
            let may_help = |&next: &u32| {
                roles[next as usize] != Role::Forbidden
                    && (next != vertex || near.len() == roles.len())
            };
            table.push_row(near.iter().copied().filter(may_help));
            if roles[vertex as usize] == Role::Required {
                table.push_row([vertex]);
            }
            meter.afford(10 * near.len() as u64)?;
        }
        self.rows.iter().for_each(|row| table.push_row(row.iter().copied()));
        meter.spend(10 * self.entries as u64);
        Some(Instance::from_elements(table, roles.len()).with_costs_of(graph))
    }

    /// For a part of `set`, takes the neighbours of each component of what that part does not dominate.
    pub fn separate(
        &mut self,
        ConstrainedGraph { graph, roles }: &ConstrainedGraph,
        set: &[bool],
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        let mut parts = components(graph, set);
        rng.shuffle(&mut parts);
        for part in parts.iter().take(MOST_PARTS) {
            if self.entries > MOST_ENTRIES || !meter.spend(6 * graph.entries() as u64) {
                return;
            }
            let mut is_far = vec![true; roles.len()];
            part.iter()
                .flat_map(|&vertex| graph.neighbours(vertex))
                .for_each(|&next| is_far[next as usize] = false);
            for side in components(graph, &is_far) {
                let around = side.iter().flat_map(|&vertex| graph.neighbours(vertex)).copied();
                let mut row: Vec<u32> = around
                    .filter(|&next| {
                        !is_far[next as usize] && roles[next as usize] != Role::Forbidden
                    })
                    .collect();
                row.sort_unstable();
                row.dedup();
                self.entries += row.len() * usize::from(self.rows.insert(row.clone()));
            }
        }
    }
}
