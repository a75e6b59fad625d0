//! The conflicts of an independent cover, in the forms that other methods take: as rows of a program, and as a plain cover.

use super::program::SideRow;
use super::{Csr, Id, Instance, Set};

/// Cliques are sought while a set has no more conflicts than this on average, and all have no more than that.
const FEW_PER_SET: usize = 64;
const FEW_IN_ALL: usize = 4_000_000;

/// Whether its [`rows`] are those of cliques, whose relaxation is far stronger than that of the others.
pub(crate) fn has_clique_rows(instance: &Instance) -> bool {
    instance.conflict_count() <= FEW_IN_ALL.min(FEW_PER_SET * instance.set_count())
}

/// Rows that a selection meets exactly if it has no conflict.
pub(super) fn rows(instance: &Instance) -> Vec<SideRow> {
    let Some(conflicts) = instance.conflicts() else { return Vec::new() };
    if has_clique_rows(instance) {
        return clique_rows(conflicts);
    }
    // A chosen set leaves no room for its rivals.
    let row = |set: Set| {
        let rivals = conflicts.row(set);
        let least = -(rivals.len() as i64);
        let terms = rivals.iter().map(|&rival| (rival, -1)).chain([(set, least)]);
        SideRow { terms: terms.collect(), least }
    };
    instance.sets().filter(|&set| !conflicts.row(set).is_empty()).map(row).collect()
}

/// At most one set of each clique is chosen. A greedy clique is grown from each conflict that is in none yet.
fn clique_rows(conflicts: &Csr) -> Vec<SideRow> {
    let mut is_held: Vec<Vec<bool>> = conflicts.iter().map(|row| vec![false; row.len()]).collect();
    let place = |set: Set, rival: Set| conflicts.row(set).binary_search(&rival).ok();
    let mut rows = Vec::new();
    // The candidates come from the first set, so that should have few.
    let mut order: Vec<Set> = Set::below(conflicts.rows()).collect();
    order.sort_by_key(|&set| conflicts.row(set).len());
    for set in order {
        while let Some(first) = is_held[set].iter().position(|&is_held| !is_held) {
            let rivals = conflicts.row(set);
            let mut candidates: Vec<usize> = (0..rivals.len()).rev().collect();
            // The first is taken from the end, and those that are in no clique with the set follow it.
            candidates.sort_by_key(|&at| (at == first, !is_held[set][at]));
            let mut clique = vec![set];
            while let Some(next) = candidates.pop() {
                clique.push(rivals[next]);
                candidates.retain(|&at| place(rivals[next], rivals[at]).is_some());
            }
            for &one in &clique {
                for at in clique.iter().filter_map(|&other| place(one, other)) {
                    is_held[one][at] = true;
                }
            }
            clique.sort_unstable();
            rows.push(SideRow {
                terms: clique.into_iter().map(|own| (own, -1)).collect(),
                least: -1,
            });
        }
    }
    rows
}

/// A cover without conflicts whose optima are those of an independent one. Each set that has conflicts gets a *complement*, which
/// stands for leaving it out. One of the two is needed, and so is a complement for each conflict. Both cost so much more that no
/// optimum has both.
pub(crate) struct Complemented {
    /// The complements follow the sets.
    pub instance: Instance,
    /// The set of each.
    originals: Vec<Set>,
    /// What every optimum costs more.
    pub surcharge: usize,
}

impl Complemented {
    /// Some cover costs `most`. `None` if the costs would be too large.
    pub fn new(instance: &Instance, most: usize) -> Option<Self> {
        let has_rivals = |&set: &Set| !instance.rivals_of(set).is_empty();
        let originals: Vec<Set> = instance.sets().filter(has_rivals).collect();
        if originals.is_empty() {
            return Some(Self { instance: instance.without_conflicts(), originals, surcharge: 0 });
        }
        let extra = most + 1;
        let room = (1 << 60) - instance.sets().map(|set| instance.cost(set)).sum::<usize>();
        let surcharge = extra.checked_mul(originals.len()).filter(|&sum| sum < room / 2)?;
        let count = instance.set_count();
        let mut complements = vec![Set::NONE; count];
        for (number, &set) in (count..).zip(&originals) {
            complements[set] = Set::at(number);
        }
        let mut rows = instance.by_element().bare.clone();
        for &set in &originals {
            rows.push_row([set, complements[set]]);
            for &rival in instance.rivals_of(set).iter().filter(|&&rival| rival > set) {
                rows.push_row([complements[set], complements[rival]]);
            }
        }
        let own = instance
            .sets()
            .map(|set| instance.cost(set) + if has_rivals(&set) { extra } else { 0 });
        let costs = own.chain(originals.iter().map(|_| extra));
        let demands = instance.elements().map(|element| instance.demand(element));
        let demands: Vec<u32> = demands.chain(std::iter::repeat(1)).take(rows.rows()).collect();
        let instance = Instance::from_elements(rows, count + originals.len())
            .with_costs(costs)
            .with_demands(demands);
        Some(Self { instance, originals, surcharge })
    }

    /// A selection with the complements of the sets that it lacks.
    pub fn completed(&self, selection: &[bool]) -> Vec<bool> {
        let complements = self.originals.iter().map(|&set| !selection[set]);
        selection.iter().copied().chain(complements).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::program::BinaryProgram;
    use crate::testing::{all_selections, for_constrained_instances, optimum};

    #[test]
    fn the_rows_and_the_complements_allow_just_the_independent_covers() {
        for_constrained_instances(500, |instance, _| {
            let program = BinaryProgram::of_cover(instance);
            let least = optimum(instance);
            let plain = Complemented::new(instance, least);
            for selection in all_selections(instance.set_count()) {
                let is_cover = instance.is_covered_by(&selection);
                assert_eq!(program.value(&selection).is_some(), is_cover);
                let Some(plain) = &plain else { continue };
                assert_eq!(plain.instance.is_covered_by(&plain.completed(&selection)), is_cover);
            }
            assert!(plain.is_none_or(|plain| optimum(&plain.instance) == least + plain.surcharge));
        });
    }

    #[test]
    fn many_conflicts_get_one_row_for_each_set() {
        let edges: Vec<_> = (0..100).flat_map(|u| (0..u).map(move |v| [u, v])).collect();
        let clique = crate::testing::graph(100, &edges);
        let program = BinaryProgram::of_cover(&crate::testing::independent(&clique));
        let value = |sets: &[u32]| program.value(&crate::cover::selection_of(sets, 100));
        assert_eq!((program.side_rows.len(), value(&[7]), value(&[7, 8])), (100, Some(1), None));
    }
}
