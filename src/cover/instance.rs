//! A set cover instance: two tables, each the transpose of the other.
//!
//! Every element is in at least as many sets as it demands, and a cover always exists, also where sets are in conflict.

use std::ops::Range;
use std::sync::Arc;

use super::{Csr, Element, Id, NONE, Set, TypedCsr, members, size};
use crate::base::meter::Meter;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    by_set: Arc<Csr>,
    by_element: Arc<Csr>,
    /// `None` if every set costs 1. Their sum is below 2^60.
    costs: Option<Arc<[usize]>>,
    /// How many chosen sets each element needs. `None` if that is 1 for all, and else none is 0.
    demands: Option<Arc<[u32]>>,
    /// Whether some set holds an element several times. It then does so as often as that demands, and is the only such set there.
    has_exemptions: bool,
    /// The rivals of each set. `None` if there are none.
    conflicts: Option<Arc<Csr>>,
}

fn repeated<I: Id>(row: &[I]) -> Option<I> {
    row.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}

impl Instance {
    fn of_tables(by_set: Arc<Csr>, by_element: Arc<Csr>) -> Self {
        Self {
            by_set,
            by_element,
            costs: None,
            demands: None,
            has_exemptions: false,
            conflicts: None,
        }
    }

    /// From the closed neighbourhoods of a graph, which serve as both tables.
    pub fn from_neighbourhoods(table: Csr) -> Self {
        let by_set = Arc::new(table);
        Self::of_tables(Arc::clone(&by_set), by_set)
    }

    /// From the sets of each element.
    pub fn from_elements(by_element: Csr, set_count: usize) -> Self {
        Self::of_tables(Arc::new(by_element.transposed(set_count)), Arc::new(by_element))
    }

    /// From the elements of each set.
    pub fn from_sets(by_set: Csr, element_count: usize) -> Self {
        let by_element = by_set.transposed(element_count);
        Self::of_tables(Arc::new(by_set), Arc::new(by_element))
    }

    /// The same, or `None` if the run ends first.
    pub fn from_sets_in_time(by_set: Csr, element_count: usize, meter: &mut Meter) -> Option<Self> {
        let by_element =
            by_set.transposed_while(element_count, |entries| meter.spend(4 * entries as u64))?;
        Some(Self::of_tables(Arc::new(by_set), Arc::new(by_element)))
    }

    pub fn with_costs(self, costs: impl IntoIterator<Item = usize>) -> Self {
        let costs: Arc<[usize]> = costs.into_iter().collect();
        Self { costs: costs.iter().any(|&cost| cost != 1).then_some(costs), ..self }
    }

    pub fn with_demands(self, demands: impl IntoIterator<Item = u32>) -> Self {
        let demands: Arc<[u32]> = demands.into_iter().collect();
        let demands = demands.iter().any(|&demand| demand != 1).then_some(demands);
        let has_exemptions =
            demands.is_some() && self.by_element.iter().any(|sets| repeated(sets).is_some());
        Self { demands, has_exemptions, ..self }
    }

    /// Each element's set in `exempting`, unless that is `NONE`, meets its demand alone.
    pub fn with_exemptions(self, exempting: &[Set]) -> Self {
        if self.has_demands() && exempting.iter().any(|&set| set != Set::NONE) {
            self.with_entries_of(exempting, |element| self.demand(element) as usize)
        } else {
            self
        }
    }

    /// The reverse of that. Some element may then have fewer sets than it demands.
    pub fn without_exemptions(&self) -> (Self, Vec<Set>) {
        if !self.has_exemptions {
            return (self.clone(), Vec::new());
        }
        let exempting: Vec<Set> =
            self.elements().map(|element| self.exempting(element).unwrap_or(Set::NONE)).collect();
        (self.with_entries_of(&exempting, |_| 1), exempting)
    }

    /// Each element is so many times in its set of `sets`.
    fn with_entries_of(&self, sets: &[Set], times: impl Fn(Element) -> usize) -> Self {
        let mut rows = Csr::with_capacity(self.element_count(), self.entries());
        for (element, &own) in Element::number(sets) {
            let others = self.sets_of(element).iter().copied().filter(|&set| set != own);
            let times = if own == Set::NONE { 0 } else { times(element) };
            rows.push_row(others.chain(std::iter::repeat_n(own, times)));
        }
        let tables = Self::from_elements(rows, self.set_count());
        Self { conflicts: self.conflicts.clone(), ..tables }
            .with_costs_of(self)
            .demanding_as(self, self.elements())
    }

    /// The table has the rivals of each set, and so is symmetric.
    pub fn with_conflicts(self, conflicts: Csr) -> Self {
        Self { conflicts: (conflicts.entries() > 0).then(|| conflicts.into()), ..self }
    }

    pub fn without_conflicts(&self) -> Self {
        Self { conflicts: None, ..self.clone() }
    }

    /// With the demands that its elements have in `whole`, where they have these numbers.
    fn demanding_as(self, whole: &Self, elements: impl IntoIterator<Item = Element>) -> Self {
        if !whole.has_demands() {
            return self;
        }
        self.with_demands(elements.into_iter().map(|element| whole.demand(element)))
    }

    /// With the costs of `whole`, which has the same sets.
    pub fn with_costs_of(self, whole: &Self) -> Self {
        Self { costs: whole.costs.clone(), ..self }
    }

    /// With the costs that its sets have in `whole`, where they have these numbers.
    pub fn priced_as(self, whole: &Self, sets: impl IntoIterator<Item = Set>) -> Self {
        if whole.is_unit() {
            self
        } else {
            self.with_costs(sets.into_iter().map(|set| whole.cost(set)))
        }
    }

    /// Just these sets, on the elements that are `wanted`, each of which must be in enough of them. It has no conflicts.
    pub fn restricted(&self, sets: &[Set], wanted: &[Element]) -> Self {
        let mut number = vec![NONE; self.element_count()];
        (0..).zip(wanted).for_each(|(new, &element)| number[element] = new);
        let mut table = Csr::with_capacity(sets.len(), 0);
        for &set in sets {
            table.push_row(
                self.elements_of(set)
                    .iter()
                    .map(|&element| number[element])
                    .filter(|&new| new != NONE),
            );
        }
        Self::from_sets(table, wanted.len())
            .priced_as(self, sets.iter().copied())
            .demanding_as(self, wanted.iter().copied())
    }

    /// The same with all sets.
    pub fn on_elements(&self, wanted: &[Element]) -> Self {
        self.restricted(&self.sets().collect::<Vec<_>>(), wanted)
    }

    /// The same in breadth-first order, so that neighbours have near numbers, and without empty sets. Also
    /// returns the old number of each set and of each element.
    pub fn in_breadth_first_order(&self) -> (Self, Vec<Set>, Vec<Element>) {
        let mut sets = Vec::new();
        let mut elements = Vec::new();
        let mut done = 0;
        let (mut has_set, mut has_element) =
            (vec![false; self.set_count()], vec![false; self.element_count()]);
        for root in self.elements() {
            elements.extend((!std::mem::replace(&mut has_element[root], true)).then_some(root));
            while let Some(&element) = elements.get(done) {
                done += 1;
                for &set in self
                    .sets_of(element)
                    .iter()
                    .filter(|&&set| !std::mem::replace(&mut has_set[set], true))
                {
                    sets.push(set);
                    elements.extend(
                        self.elements_of(set)
                            .iter()
                            .filter(|&&near| !std::mem::replace(&mut has_element[near], true)),
                    );
                }
            }
        }
        (self.restricted(&sets, &elements), sets, elements)
    }

    /// Whether every set costs 1.
    pub fn is_unit(&self) -> bool {
        self.costs.is_none()
    }

    pub fn costs(&self) -> Option<&[usize]> {
        self.costs.as_deref()
    }

    #[inline(always)]
    pub fn cost(&self, set: Set) -> usize {
        self.costs.as_ref().map_or(1, |costs| costs[set])
    }

    pub fn cost_of(&self, selection: &[bool]) -> usize {
        if self.is_unit() {
            size(selection)
        } else {
            members(selection).map(|set| self.cost(set)).sum()
        }
    }

    /// Whether some element needs more than one set.
    pub fn has_demands(&self) -> bool {
        self.demands.is_some()
    }

    pub fn demands(&self) -> Option<&[u32]> {
        self.demands.as_deref()
    }

    #[inline(always)]
    pub fn demand(&self, element: Element) -> u32 {
        self.demands.as_ref().map_or(1, |demands| demands[element])
    }

    pub fn has_exemptions(&self) -> bool {
        self.has_exemptions
    }

    /// The set that meets a demand above 1 alone, if the element has one.
    pub fn exempting(&self, element: Element) -> Option<Set> {
        self.has_exemptions.then(|| repeated(self.sets_of(element)))?
    }

    pub fn has_conflicts(&self) -> bool {
        self.conflicts.is_some()
    }

    pub fn conflicts(&self) -> Option<&Csr> {
        self.conflicts.as_deref()
    }

    /// Each counts twice.
    pub fn conflict_count(&self) -> usize {
        self.conflicts().map_or(0, Csr::entries)
    }

    #[inline(always)]
    pub fn rivals_of(&self, set: Set) -> &[Set] {
        self.conflicts.as_ref().map_or(&[], |conflicts| conflicts.row(set))
    }

    /// Whether a selection meets all demands, and has no conflict.
    pub fn is_covered_by(&self, selection: &[bool]) -> bool {
        let has_rival = |set| self.rivals_of(set).iter().any(|&rival| selection[rival]);
        if self.has_conflicts() && members(selection).any(has_rival) {
            return false;
        }
        Element::number(self.by_element().iter()).all(|(element, sets)| {
            let mut chosen = sets.iter().filter(|&&set| selection[set]);
            chosen.nth(self.demand(element) as usize - 1).is_some()
        })
    }

    pub fn largest_cost(&self) -> usize {
        self.costs().and_then(|costs| costs.iter().copied().max()).unwrap_or(1)
    }

    /// Whether set v and element v are the same vertex.
    pub fn is_graph(&self) -> bool {
        Arc::ptr_eq(&self.by_set, &self.by_element)
    }

    pub fn set_count(&self) -> usize {
        self.by_set.rows()
    }

    pub fn element_count(&self) -> usize {
        self.by_element.rows()
    }

    /// The number of (set, element) pairs.
    pub fn entries(&self) -> usize {
        self.by_set.entries()
    }

    #[inline(always)]
    pub fn elements_of(&self, set: Set) -> &[Element] {
        self.by_set().row(set)
    }

    #[inline(always)]
    pub fn sets_of(&self, element: Element) -> &[Set] {
        self.by_element().row(element)
    }

    #[inline(always)]
    pub fn by_set(&self) -> TypedCsr<'_, Set, Element> {
        TypedCsr::new(&self.by_set)
    }

    #[inline(always)]
    pub fn by_element(&self) -> TypedCsr<'_, Element, Set> {
        TypedCsr::new(&self.by_element)
    }

    /// In a graph, the closed neighbourhood of a vertex.
    #[inline(always)]
    pub fn neighbours<I: Id>(&self, vertex: I) -> &[I] {
        self.by_set.row(vertex)
    }

    pub fn sets(&self) -> impl DoubleEndedIterator<Item = Set> + ExactSizeIterator + Clone + use<> {
        (0..self.set_count() as u32).map(Set)
    }

    pub fn elements(
        &self,
    ) -> impl DoubleEndedIterator<Item = Element> + ExactSizeIterator + Clone + use<> {
        (0..self.element_count() as u32).map(Element)
    }

    /// How many elements have just two sets.
    pub fn pair_elements(&self) -> usize {
        self.by_element.iter().filter(|sets| sets.len() == 2).count()
    }

    pub fn largest_set(&self) -> usize {
        self.by_set.iter().map(<[_]>::len).max().unwrap_or(0)
    }

    /// No cover is smaller than this, since no set covers more than the largest does.
    pub fn fewest_sets(&self) -> usize {
        let sum = |demands: &[u32]| demands.iter().map(|&demand| demand as usize).sum();
        self.demands().map_or(self.element_count(), sum).div_ceil(self.largest_set().max(1))
    }

    /// No cover is cheaper than this.
    pub fn counting_bound(&self) -> usize {
        self.fewest_sets() * self.costs().and_then(|costs| costs.iter().copied().min()).unwrap_or(1)
    }

    /// The work of visiting an entry in no useful order. It rises as the elements outgrow the caches.
    pub fn visit_work(&self) -> u64 {
        match self.element_count() {
            0..10_000 => 4,
            10_000..300_000 => 7,
            _ => 20,
        }
    }

    /// Runs of sets and of elements that have nothing to do with the rest. All but the last have at
    /// least `entries`. After renumbering, each component is such a run.
    pub fn blocks(&self, entries: usize) -> Vec<[Range<u32>; 2]> {
        if self.has_conflicts() {
            return vec![[0..self.set_count() as u32, 0..self.element_count() as u32]];
        }
        let mut blocks = Vec::new();
        let mut start = [0, 0];
        let mut elements = 0;
        let mut size = 0;
        // The elements before `checked` are in no set from `needed` on.
        let mut checked = 0;
        let mut needed = 0;
        for (end, row) in (1..).zip(self.by_set.iter()) {
            elements = row.last().map_or(elements, |&last| elements.max(last + 1));
            size += row.len();
            while size >= entries && needed <= end && checked < elements {
                needed = self
                    .by_element
                    .row(checked)
                    .last()
                    .map_or(needed, |&last| needed.max(last + 1));
                checked += 1;
            }
            if (size >= entries && needed <= end) || end as usize == self.set_count() {
                blocks.push([start[0]..end, start[1]..elements]);
                start = [end, elements];
                size = 0;
            }
        }
        blocks
    }

    /// One of its [`blocks`](Self::blocks), numbered from 0.
    pub fn block(&self, [sets, elements]: &[Range<u32>; 2]) -> Self {
        let by_set = Arc::new(self.by_set.cut(sets.clone(), elements.start));
        let by_element = match self.is_graph() {
            true => Arc::clone(&by_set),
            false => Arc::new(self.by_element.cut(elements.clone(), sets.start)),
        };
        Self::of_tables(by_set, by_element)
            .priced_as(self, sets.clone().map(Set))
            .demanding_as(self, elements.clone().map(Element))
    }

    /// It needs sorted rows, which regions and quotients lack.
    pub fn contains(&self, set: Set, element: Element) -> bool {
        let elements = self.elements_of(set);
        let sets = self.sets_of(element);
        debug_assert!(elements.is_sorted() && sets.is_sorted());
        if elements.len() < sets.len() {
            elements.binary_search(&element).is_ok()
        } else {
            sets.binary_search(&set).is_ok()
        }
    }
}
