//! A goal as a 0/1 program. The relaxation, the dive, the branching and the export all read this one description.
//!
//! Each set is a variable, and each row asks that the sum of its terms is at least some number. The objective is made small.
//! It counts the costs of the chosen sets, and the penalties of the rows that are missed.

use fxhash::FxHashMap;

use super::{Csr, Element, Id, Instance, NONE, Set, conflicts, members};
use crate::base::meter::Meter;

#[derive(Clone)]
pub(crate) struct BinaryProgram {
    /// Its costs are those of the objective. Its elements are the first rows, in which a set counts as often as it holds them.
    pub cover: Instance,
    /// For each element, what it adds to the objective if it has no set. It is empty if none may be missed.
    pub penalties: Vec<usize>,
    /// They follow the elements, and none may be missed.
    pub side_rows: Vec<SideRow>,
    /// The part of the objective that no selection changes.
    pub offset: usize,
}

/// A row with any coefficients. Their magnitudes add up to less than 2^60.
#[derive(Clone)]
pub(crate) struct SideRow {
    pub terms: Vec<(Set, i64)>,
    pub least: i64,
}

impl SideRow {
    /// The sets cost no more than `most` together.
    fn budget(instance: &Instance, most: usize) -> Self {
        let terms = instance.sets().map(|set| (set, -(instance.cost(set) as i64)));
        Self { terms: terms.collect(), least: -(most as i64) }
    }

    /// By how much its sum can pass `least`, if the free sets are chosen to suit it.
    fn room(&self, fixed: &[Option<bool>]) -> i64 {
        let counted = self.terms.iter().filter(|&&(set, factor)| fixed[set].unwrap_or(factor > 0));
        counted.map(|&(_, factor)| factor).sum::<i64>() - self.least
    }
}

/// What is left of a program once some sets are fixed.
#[derive(Clone)]
pub(crate) struct Subprogram {
    pub program: BinaryProgram,
    /// In the numbers of the whole: each set that is left, and those that are taken.
    pub sets: Vec<Set>,
    pub taken: Vec<Set>,
}

/// For each row of a program, the row that stands for it in a subprogram, or [`NONE`].
pub(crate) type RowNumbers = Vec<u32>;

impl BinaryProgram {
    /// The cheapest selection that meets all demands. Conflicts become side rows.
    pub fn of_cover(instance: &Instance) -> Self {
        let side_rows = conflicts::rows(instance);
        Self { cover: instance.without_conflicts(), penalties: Vec::new(), side_rows, offset: 0 }
    }

    /// The least weight that a selection within the budget misses. The budget is the only side row. A share asks the same of
    /// one budget after another.
    pub fn of_budget(instance: &Instance, weights: &[usize], budget: usize) -> Self {
        Self {
            cover: instance.clone().with_costs(instance.sets().map(|_| 0)),
            penalties: weights.to_vec(),
            side_rows: vec![SideRow::budget(instance, budget)],
            offset: 0,
        }
    }

    /// Whether each element asks for one set, and nothing else is asked.
    pub fn is_plain_cover(&self) -> bool {
        !self.cover.has_demands() && self.penalties.is_empty() && self.side_rows.is_empty()
    }

    pub fn set_count(&self) -> usize {
        self.cover.set_count()
    }

    pub fn row_count(&self) -> usize {
        self.cover.element_count() + self.side_rows.len()
    }

    pub fn entries(&self) -> usize {
        self.cover.entries() + self.side_rows.iter().map(|row| row.terms.len()).sum::<usize>()
    }

    fn side_row(&self, row: usize) -> Option<&SideRow> {
        self.side_rows.get(row.checked_sub(self.cover.element_count())?)
    }

    /// The sets of any row, each with its coefficient.
    pub fn terms(&self, row: usize) -> impl Iterator<Item = (Set, i64)> {
        let (sets, terms) = match self.side_row(row) {
            Some(side_row) => (&[][..], &side_row.terms[..]),
            None => (self.cover.sets_of(Element::at(row)), &[][..]),
        };
        sets.chunk_by(Set::eq).map(|run| (run[0], run.len() as i64)).chain(terms.iter().copied())
    }

    pub fn least(&self, row: usize) -> i64 {
        match self.side_row(row) {
            Some(side_row) => side_row.least,
            None => self.cover.demand(Element::at(row)).into(),
        }
    }

    /// `None` if the row may not be missed.
    pub fn penalty(&self, row: usize) -> Option<usize> {
        self.penalties.get(row).copied()
    }

    /// The largest cost or penalty, and at least 1.
    pub fn largest_coefficient(&self) -> usize {
        self.penalties.iter().copied().fold(self.cover.largest_cost().max(1), usize::max)
    }

    /// The objective of a selection, if it is valid.
    pub fn value(&self, selection: &[bool]) -> Option<usize> {
        let mut value = self.offset + self.cover.cost_of(selection);
        for row in 0..self.row_count() {
            let chosen = self.terms(row).filter(|&(set, _)| selection[set]);
            if chosen.map(|(_, factor)| factor).sum::<i64>() < self.least(row) {
                value += self.penalty(row)?;
            }
        }
        Some(value)
    }

    /// Fixes each set without which a side row cannot be met, or with which. False if one cannot be met at all.
    pub fn propagate(&self, fixed: &mut [Option<bool>]) -> bool {
        for row in &self.side_rows {
            let room = row.room(fixed);
            if room < 0 {
                return false;
            }
            for &(set, factor) in row.terms.iter().filter(|(_, factor)| factor.abs() > room) {
                fixed[set].get_or_insert(factor > 0);
            }
        }
        true
    }

    /// Drops the fixed sets, the rows that they settle, and the sets that are then of no use. Elements that may be missed are
    /// merged if they have the same sets. `None` if no selection is valid.
    pub fn restricted(
        &self,
        fixed: &[Option<bool>],
        meter: &mut Meter,
    ) -> Option<(Subprogram, RowNumbers)> {
        meter.spend((8 * self.entries() + 30 * (self.set_count() + self.row_count())) as u64);
        let taken: Vec<Set> = self.cover.sets().filter(|&set| fixed[set] == Some(true)).collect();
        let mut lacks: Vec<u32> = self.cover.elements().map(|own| self.cover.demand(own)).collect();
        for &element in taken.iter().flat_map(|&set| self.cover.elements_of(set)) {
            lacks[element] = lacks[element].saturating_sub(1);
        }
        let sets = self.useful_sets(fixed, &lacks);
        let mut numbers = vec![Set::NONE; self.set_count()];
        for (number, &set) in Set::number(&sets) {
            numbers[set] = number;
        }
        let mut rows = LeftRows::new(self.row_count());
        rows.offset = self.offset + taken.iter().map(|&set| self.cover.cost(set)).sum::<usize>();
        let mut left = Vec::new();
        for element in self.cover.elements().filter(|&element| lacks[element] > 0) {
            left.clear();
            left.extend(self.cover.sets_of(element).iter().map(|&set| numbers[set]));
            left.retain(|&number| number != Set::NONE);
            if let Some(own) = self.cover.exempting(element).map(|set| numbers[set])
                && let Some(first) = left.iter().position(|&number| number == own)
            {
                // It counts for no more than the element still lacks, which tightens the relaxation.
                left.drain(first..first + (self.cover.demand(element) - lacks[element]) as usize);
            }
            match self.penalty(element.index()) {
                Some(penalty) => rows.add_soft(element, &left, penalty),
                None if left.len() < lacks[element] as usize => return None,
                None => rows.add(element, &left, lacks[element]),
            }
        }
        let all_free = vec![None; sets.len()];
        let mut side_rows = Vec::new();
        for (index, row) in (self.cover.element_count()..).zip(&self.side_rows) {
            let settled = row.terms.iter().filter(|&&(set, _)| fixed[set] == Some(true));
            let terms = row.terms.iter().map(|&(set, factor)| (numbers[set], factor));
            let rest = SideRow {
                terms: terms.filter(|&(set, factor)| set != Set::NONE && factor != 0).collect(),
                least: row.least - settled.map(|&(_, factor)| factor).sum::<i64>(),
            };
            if rest.room(&all_free) < 0 {
                return None;
            }
            if rest.terms.iter().map(|&(_, factor)| factor.min(0)).sum::<i64>() < rest.least {
                rows.numbers[index] = (rows.table.rows() + side_rows.len()) as u32;
                side_rows.push(rest);
            }
        }
        let cover = Instance::from_elements(rows.table, sets.len())
            .priced_as(&self.cover, sets.iter().copied())
            .with_demands(rows.demands);
        let program = Self { cover, penalties: rows.penalties, side_rows, offset: rows.offset };
        Some((Subprogram { program, sets, taken }, rows.numbers))
    }

    /// The free sets that can help some row.
    fn useful_sets(&self, fixed: &[Option<bool>], lacks: &[u32]) -> Vec<Set> {
        let mut helps = vec![false; self.set_count()];
        for &(set, factor) in self.side_rows.iter().flat_map(|row| &row.terms) {
            helps[set] |= factor > 0;
        }
        let covers = |set| self.cover.elements_of(set).iter().any(|&element| lacks[element] > 0);
        let free = self.cover.sets().filter(|&set| fixed[set].is_none());
        free.filter(|&set| helps[set] || covers(set)).collect()
    }
}

/// The elements of a subprogram, while it is built.
#[derive(Default)]
struct LeftRows {
    table: Csr,
    demands: Vec<u32>,
    penalties: Vec<usize>,
    offset: usize,
    numbers: RowNumbers,
    /// For the hash of the sets of an element that may be missed, its number.
    twins: FxHashMap<u64, u32>,
}

impl LeftRows {
    fn new(count: usize) -> Self {
        Self { numbers: vec![NONE; count], ..Self::default() }
    }

    fn add(&mut self, element: Element, sets: &[Set], demand: u32) {
        self.numbers[element] = self.table.rows() as u32;
        self.table.push_row(sets.iter().copied());
        self.demands.push(demand);
    }

    fn add_soft(&mut self, element: Element, sets: &[Set], penalty: usize) {
        if sets.is_empty() {
            self.offset += penalty;
            return;
        }
        let next = self.table.rows() as u32;
        let twin = *self.twins.entry(fxhash::hash64(sets)).or_insert(next);
        if twin != next && self.table.row(Set(twin)) == sets {
            self.numbers[element] = twin;
            self.penalties[twin as usize] += penalty;
        } else {
            self.add(element, sets, 1);
            self.penalties.push(penalty);
        }
    }
}

impl Subprogram {
    pub fn whole(program: BinaryProgram) -> Self {
        Self { sets: program.cover.sets().collect(), taken: Vec::new(), program }
    }

    /// A subprogram of this one, as one of the whole.
    pub fn nested(&self, inner: Self) -> Self {
        let outer = |sets: &[Set]| sets.iter().map(|&set| self.sets[set]).collect::<Vec<_>>();
        Self {
            sets: outer(&inner.sets),
            taken: [self.taken.clone(), outer(&inner.taken)].concat(),
            program: inner.program,
        }
    }

    /// The sets of the whole that a selection stands for.
    pub fn lift(&self, selection: &[bool]) -> Vec<Set> {
        let chosen = members(selection).map(|set| self.sets[set]);
        self.taken.iter().copied().chain(chosen).collect()
    }

    /// The part of a selection of the whole that is left.
    pub fn project(&self, whole: &[bool]) -> Vec<bool> {
        self.sets.iter().map(|&set| whole[set]).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::cover::selection_of;
    use crate::testing::{all_selections, for_random_programs, least_value, unlimited};

    #[test]
    fn a_subprogram_has_the_values_and_the_optimum_of_the_selections_that_agree() {
        for_random_programs(1500, |program, rng| {
            let sets = program.set_count();
            let choices = [None, None, None, Some(false), Some(true)];
            let mut fixed: Vec<_> = (0..sets).map(|_| rng.pick(&choices)).collect();
            let agrees = |selection: &Vec<bool>| {
                fixed.iter().zip(selection).all(|(fixed, &own)| fixed.is_none_or(|it| it == own))
            };
            let values = all_selections(sets).filter(agrees).filter_map(|own| program.value(&own));
            let optimum = values.min();
            let is_open = program.propagate(&mut fixed);
            let left = program.restricted(&fixed, &mut unlimited()).filter(|_| is_open);
            assert_eq!(left.as_ref().and_then(|(left, _)| least_value(&left.program)), optimum);
            let Some((left, _)) = left else { return };
            for selection in all_selections(left.sets.len()) {
                let whole = selection_of(&left.lift(&selection), sets);
                assert_eq!(left.program.value(&selection), program.value(&whole));
            }
        });
    }
}
