//! Bounds and proofs for a connected set, as a hitting set of separators.
//!
//! A connected dominating set holds a vertex of every separator: otherwise it lies on one side, and
//! leaves another undominated. The first separators are the open neighbourhoods, so the bound is at
//! least that of the plain problem. While a cheapest hitting set falls into parts, the separators
//! around those are added.

use fxhash::FxHashSet;

use super::graph::{ConstrainedGraph, Role};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::bounds::lp::Relaxation;
use crate::cover::{Instance, Table, members};
use crate::solve::sub_solve;
use crate::solve::sub_solve::Solved;

/// The work of the first attempt on a hitting set, for each entry and at least. It doubles when one fails.
const FIRST_WORK_PER_ENTRY: u64 = 600;
const FIRST_WORK: u64 = 20_000_000;
/// An attempt gives no sign of life, so it is no longer than this unless only a proof counts.
const MOST_WORK: u64 = 20_000_000_000;
/// The iterations of the relaxation, which is the better bound where no proof is in reach.
const ITERATIONS: usize = 400;
/// The parts that get separators in one time slice: fewer time slices against a pass over the graph for each.
const MOST_PARTS: usize = 100;
/// The memory limit: no separators are added beyond so many entries.
const MOST_ENTRIES: usize = 1 << 24;

#[derive(Default)]
pub(super) struct Separators {
    /// Those beyond the first, without forbidden vertices.
    rows: FxHashSet<Vec<u32>>,
    entries: usize,
    last: Option<Solved>,
    work: u64,
    /// Whether the relaxation of this hitting set is done.
    is_relaxed: bool,
}

impl Separators {
    /// Whether the last hitting set was solved.
    pub fn is_gaining(&self) -> bool {
        self.last.as_ref().is_none_or(Solved::is_optimal)
    }

    /// Returns a dominating set, and a bound for connected ones. `None` if the run ends first.
    pub fn advance(
        &mut self,
        input: &ConstrainedGraph,
        best: &[bool],
        is_exact: bool,
        pool: ThreadPool,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Solved> {
        let instance = self.instance(input, meter)?;
        self.work = self.work.max(FIRST_WORK).max(FIRST_WORK_PER_ENTRY * instance.entries() as u64);
        let work = if is_exact { self.work } else { self.work.min(MOST_WORK) };
        let starts: Vec<&[bool]> =
            self.last.iter().map(|last| &last.cover[..]).chain([best]).collect();
        let mut solved = sub_solve::solve(&instance, &starts, work, pool, rng, meter);
        if solved.is_optimal() {
            self.separate(input, &solved.cover, rng, meter);
            self.is_relaxed = false;
        } else {
            self.work = self.work.saturating_mul(2);
            if !std::mem::replace(&mut self.is_relaxed, true) {
                let mut relaxation = Relaxation::new(&instance, meter);
                (0..ITERATIONS).all(|_| relaxation.iterate(meter));
                solved.bound = solved.bound.max(relaxation.bound(meter));
            }
        }
        meter.spend(0).then(|| self.last.insert(solved).clone())
    }

    fn instance(
        &self,
        ConstrainedGraph { graph, roles }: &ConstrainedGraph,
        meter: &mut Meter,
    ) -> Option<Instance> {
        let mut table = Table::with_capacity(roles.len(), graph.entries());
        for (vertex, near) in (0..).zip(graph.by_set().iter()) {
            // A vertex that is next to all others may be the whole set.
            let may_help = |&next: &u32| {
                roles[next as usize] != Role::Forbidden
                    && (next != vertex || near.len() == roles.len())
            };
            table.push_row(near.iter().copied().filter(may_help));
            if roles[vertex as usize] == Role::Required {
                table.push_row([vertex]);
            }
            meter.spend(10 * near.len() as u64).then_some(())?;
        }
        self.rows.iter().for_each(|row| table.push_row(row.iter().copied()));
        meter.spend(10 * self.entries as u64);
        Some(Instance::from_elements(table, roles.len()).priced_as(graph, 0..roles.len() as u32))
    }

    /// For a part of `set`, takes the neighbours of each component of what that part does not dominate.
    fn separate(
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
                .flat_map(|&vertex| graph.elements_of(vertex))
                .for_each(|&next| is_far[next as usize] = false);
            for side in components(graph, &is_far) {
                let around = side.iter().flat_map(|&vertex| graph.elements_of(vertex)).copied();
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

/// Those of the subgraph on a selection.
fn components(graph: &Instance, selection: &[bool]) -> Vec<Vec<u32>> {
    let (mut waiting, mut found) = (selection.to_vec(), Vec::new());
    for root in members(selection) {
        if std::mem::take(&mut waiting[root as usize]) {
            let (mut component, mut done) = (vec![root], 0);
            while let Some(&vertex) = component.get(done) {
                component.extend(
                    graph
                        .elements_of(vertex)
                        .iter()
                        .filter(|&&next| std::mem::take(&mut waiting[next as usize])),
                );
                done += 1;
            }
            found.push(component);
        }
    }
    found
}
