//! The instance while the rules work on it: both sides, their work lists and the trail.
//!
//! The two sides always mirror each other, and every change queues the rows it may affect.

use super::rows::{Queue, Rows};
use super::subsumed::LongSearches;
use super::trail::{Step, Trail};
use crate::base::meter::Meter;
use crate::cover::Id;
use crate::cover::retyped;
use crate::cover::{Element, Instance, Set};

/// Rows above this length are not walked just to queue their items: fixed point against hubs.
const REQUEUE_LIMIT: usize = 64;
/// The work of visiting one entry.
const ENTRY_WORK: u64 = 10;

pub(super) struct Working {
    pub sets: Rows<Set, Element>,
    pub elements: Rows<Element, Set>,
    pub trail: Trail,
    /// Empty if every set costs 1.
    pub costs: Vec<usize>,
    /// What each element still lacks. Empty if that is one set for all.
    pub demands: Vec<u32>,
    /// For each element, the set that meets its demand alone, or `NONE`. That holds it just once here. Empty if there are none.
    pub exempting: Vec<Set>,
    /// It has the conflicts.
    pub input: Instance,
    /// Empty if no set is frozen.
    pub frozen: Vec<bool>,
    /// The sets that the later rules should look at again. Each queue passes its sets to the next.
    waiting: [Queue<Set>; 3],
    /// The entries visited since the last [`Self::drain_work`].
    pub visited: usize,
    pub long_searches: LongSearches,
    scratch: Vec<u32>,
}

impl Working {
    pub fn new(instance: &Instance, meter: &mut Meter) -> Option<Self> {
        let (instance, exempting) = instance.without_exemptions();
        let work = 2 * instance.entries() as u64;
        Some(Self {
            sets: meter.spend(work).then(|| Rows::new(instance.by_set()))?,
            elements: meter.spend(work).then(|| Rows::new(instance.by_element()))?,
            trail: Trail::new(instance.set_count()),
            costs: instance.costs().unwrap_or_default().to_vec(),
            demands: instance.demands().unwrap_or_default().to_vec(),
            frozen: Vec::new(),
            waiting: [0; 3].map(|_| Queue::full(instance.set_count())),
            visited: 0,
            long_searches: LongSearches::new(),
            scratch: Vec::new(),
            exempting,
            input: instance,
        })
    }

    /// Whether one set can be traded for another.
    pub fn is_plain(&self) -> bool {
        self.costs.is_empty() && self.demands.is_empty() && !self.input.has_conflicts()
    }

    /// The living set that meets a demand above 1 alone, if the element has one.
    pub fn exempting(&self, element: Element) -> Option<Set> {
        let set = self.exempting.get(element.index()).copied();
        set.filter(|&set| set != Set::NONE && self.sets.alive[set] && self.demand(element) > 1)
    }

    pub fn demand(&self, element: Element) -> usize {
        self.demands.get(element.index()).map_or(1, |&demand| demand as usize)
    }

    pub fn is_frozen(&self, set: Set) -> bool {
        self.frozen.get(set.index()) == Some(&true)
    }

    /// Whether some set of `element` could be traded in for `set`.
    pub fn has_stand_in(&self, element: Element, set: Set) -> bool {
        self.elements
            .living(element, &self.sets)
            .any(|other| other != set && !self.is_frozen(other))
    }

    pub fn cost(&self, set: Set) -> usize {
        self.costs.get(set.index()).copied().unwrap_or(1)
    }

    pub fn discount(&mut self, set: Set, amount: usize) {
        self.costs[set] -= amount;
        self.visited += queue_around(&mut self.sets, &mut self.elements, set);
    }

    pub fn drain_work(&mut self) -> u64 {
        ENTRY_WORK * (2 + std::mem::take(&mut self.visited) as u64)
    }

    pub fn next_element(&mut self) -> Option<Element> {
        let element = self.elements.queue.pop(&self.elements.alive)?;
        if self.elements.degree(element) <= REQUEUE_LIMIT {
            self.elements
                .clean(element, &self.sets)
                .iter()
                .for_each(|&set| self.waiting[0].push(set));
        }
        Some(element)
    }

    pub fn next_set(&mut self) -> Option<Set> {
        self.sets.queue.pop(&self.sets.alive).inspect(|&set| self.waiting[0].push(set))
    }

    pub fn next_waiting(&mut self, queue: usize) -> Option<Set> {
        let set = self.waiting[queue].pop(&self.sets.alive)?;
        self.waiting.iter_mut().skip(queue + 1).take(1).for_each(|next| next.push(set));
        Some(set)
    }

    pub fn sets_of(&mut self, element: Element) -> &[Set] {
        self.visited += self.elements.items(element).len();
        self.elements.clean(element, &self.sets)
    }

    pub fn elements_of(&mut self, set: Set) -> &[Element] {
        self.visited += self.sets.items(set).len();
        self.sets.clean(set, &self.elements)
    }

    /// The sets of an element that has just two.
    pub fn only_sets(&mut self, element: Element) -> Option<[Set; 2]> {
        (self.elements.degree(element) == 2).then(|| self.sets_of(element).try_into().ok())?
    }

    /// The elements of a set that has just two.
    pub fn only_elements(&mut self, set: Set) -> Option<[Element; 2]> {
        (self.sets.degree(set) == 2).then(|| self.elements_of(set).try_into().ok())?
    }

    pub fn contains(&self, set: Set, element: Element) -> bool {
        self.sets.holds(set, element, &self.elements)
    }

    pub fn has_room(&self) -> bool {
        self.sets.has_room() && self.elements.has_room()
    }

    pub fn drop_set(&mut self, set: Set) {
        self.visited += self.sets.items(set).len();
        self.sets.kill(set, &mut self.elements);
    }

    pub fn drop_element(&mut self, element: Element) {
        self.visited += self.elements.items(element).len();
        self.elements.kill(element, &mut self.sets);
    }

    /// Drops a set and the elements that it covers.
    pub fn drop_with_elements(&mut self, set: Set) {
        for index in 0..self.elements_of(set).len() {
            self.drop_element(self.sets.items(set)[index]);
        }
        self.drop_set(set);
    }

    pub fn take(&mut self, set: Set) {
        self.trail.push(Step::Take(set), self.cost(set));
        for index in 0..self.elements_of(set).len() {
            let element = self.sets.items(set)[index];
            if self.demand(element) == 1 || self.exempting(element) == Some(set) {
                self.drop_element(element);
            } else {
                self.demands[element] -= 1;
                // Fewer stand-ins now subsume one of its sets.
                self.visited += self.elements.items(element).len();
                self.elements
                    .clean(element, &self.sets)
                    .iter()
                    .for_each(|&near| self.sets.queue.push(near));
            }
        }
        self.drop_set(set);
        for index in 0..self.input.rivals_of(set).len() {
            let rival = self.input.rivals_of(set)[index];
            if self.sets.alive[rival] {
                self.drop_set(rival);
            }
        }
    }

    /// Moves the elements of `from` into `into`, and drops `from`.
    pub fn merge_sets(&mut self, into: Set, from: Set) {
        self.visited += merge(&mut self.sets, &mut self.elements, into, from, &mut self.scratch);
    }

    /// Moves the sets of `from` into `into`, and drops `from`.
    pub fn merge_elements(&mut self, into: Element, from: Element) {
        self.visited += merge(&mut self.elements, &mut self.sets, into, from, &mut self.scratch);
    }

    pub fn add_element(&mut self, sets: impl Iterator<Item = Set>) {
        let element = self.elements.open();
        for set in sets {
            self.elements.join(element, set, &mut self.sets);
            self.visited += 4;
        }
        self.visited += queue_around(&mut self.elements, &mut self.sets, element);
    }
}

/// Returns the entries visited.
fn merge<R: Id, I: Id>(
    side: &mut Rows<R, I>,
    other: &mut Rows<I, R>,
    into: R,
    from: R,
    moved: &mut Vec<u32>,
) -> usize {
    moved.clear();
    moved.extend(side.living(from, other).map(Into::<u32>::into));
    side.kill(from, other);
    let mut visited = 0;
    for &item in retyped::<u32, I>(moved) {
        side.join(into, item, other);
        visited += 4 + (side.items(into).len() + other.items(item).len()) / 32;
    }
    visited + queue_around(side, other, into)
}

/// Queues a row that has grown, its items, and the rows that it may now subsume or be subsumed by.
fn queue_around<R: Id, I: Id>(side: &mut Rows<R, I>, other: &mut Rows<I, R>, row: R) -> usize {
    side.queue.push(row);
    if side.degree(row) > REQUEUE_LIMIT {
        return 0;
    }
    let mut visited = 0;
    for index in 0..side.clean(row, other).len() {
        let item = side.items(row)[index];
        other.queue.push(item);
        if other.degree(item) <= REQUEUE_LIMIT {
            other.clean(item, side).iter().for_each(|&near| side.queue.push(near));
            visited += other.degree(item);
        }
    }
    visited
}
