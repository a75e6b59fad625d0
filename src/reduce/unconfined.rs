//! Unconfined sets: the rule of Xiao and Nagamochi for vertex cover, carried over to set cover.
//!
//! Suppose that a set is in *no* smallest cover, or in *every* one, and follow what that implies.
//! Call an element open if no set known to be in every one holds it.
//!
//! - An element with one set left needs that set in every smallest cover.
//! - A set that is in every one can be neither dropped nor traded for a neighbour. So it has an
//!   element of its own outside that neighbour. If just one qualifies, its other sets are in none.
//! - A set whose open elements all lie in a set that is in none is in none either, or a trade
//!   would bring that set in.
//!
//! A contradiction shows that some smallest cover holds the set, or lacks it.

use super::Working;
use crate::cover::{Element, Set};

/// Longer rows are not reasoned about. A set's elements must fit the bits of one word.
const LONGEST_ROW: usize = 32;
/// The entries that one supposition may visit: reach against time.
const REACH: usize = 600;
/// Marks, among the counts of holders, the elements of the absent set under study.
const IN_ABSENT: u32 = 1 << 31;

#[derive(Clone, Copy, PartialEq)]
enum Supposed {
    Unknown,
    InEvery,
    InNone,
}

struct Contradiction;

pub(super) struct Prober {
    status: Vec<Supposed>,
    /// How many sets known to be in every smallest cover hold each element.
    holders: Vec<u32>,
    known: Vec<Set>,
    /// For each neighbour of the set under study, which of its own elements it holds.
    overlap: Vec<u64>,
    neighbours: Vec<Set>,
    own: Vec<Element>,
}

impl Prober {
    pub fn new() -> Self {
        Self {
            status: Vec::new(),
            holders: Vec::new(),
            known: Vec::new(),
            overlap: Vec::new(),
            neighbours: Vec::new(),
            own: Vec::new(),
        }
    }

    pub fn apply(&mut self, working: &mut Working, set: Set) -> bool {
        if working.sets.degree(set) > LONGEST_ROW {
            return false;
        }
        self.status.resize(working.sets.count(), Supposed::Unknown);
        self.overlap.resize(working.sets.count(), 0);
        self.holders.resize(working.elements.count(), 0);
        if self.refutes(working, set, Supposed::InNone) {
            working.take(set);
        } else if self.refutes(working, set, Supposed::InEvery) {
            working.drop_set(set);
        } else {
            return false;
        }
        true
    }

    fn refutes(&mut self, working: &mut Working, set: Set, status: Supposed) -> bool {
        let refuted = self.follow(working, set, status).is_err();
        for set in self.known.drain(..) {
            if std::mem::replace(&mut self.status[set], Supposed::Unknown) == Supposed::InEvery {
                working.sets.items(set).iter().for_each(|&e| self.holders[e] = 0);
            }
        }
        refuted
    }

    fn follow(
        &mut self,
        work: &mut Working,
        set: Set,
        status: Supposed,
    ) -> Result<(), Contradiction> {
        let end = work.visited + REACH;
        self.learn(work, set, status)?;
        // What is learned late can sharpen an earlier step, so all steps repeat until nothing is new.
        let mut settled = 0;
        while settled < self.known.len() {
            settled = self.known.len();
            let mut index = 0;
            while let Some(&set) = self.known.get(index) {
                if work.visited > end {
                    return Ok(());
                }
                index += 1;
                if work.sets.degree(set) > LONGEST_ROW {
                    continue;
                }
                if self.status[set] == Supposed::InEvery {
                    self.require_own_element(work, set)?;
                } else {
                    self.cover_without(work, set)?;
                }
            }
        }
        Ok(())
    }

    fn learn(
        &mut self,
        work: &mut Working,
        set: Set,
        status: Supposed,
    ) -> Result<(), Contradiction> {
        match self.status[set] {
            Supposed::Unknown if work.is_frozen(set) => return Ok(()),
            Supposed::Unknown => {}
            known if known == status => return Ok(()),
            _ => return Err(Contradiction),
        }
        self.status[set] = status;
        self.known.push(set);
        if status == Supposed::InEvery {
            work.elements_of(set).iter().for_each(|&element| self.holders[element] += 1);
        }
        Ok(())
    }

    /// Draws the consequences of `absent` being in no smallest cover.
    fn cover_without(&mut self, work: &mut Working, absent: Set) -> Result<(), Contradiction> {
        work.elements_of(absent).iter().for_each(|&e| self.holders[e] |= IN_ABSENT);
        let outcome = self.cover_marked(work, absent);
        work.sets.items(absent).iter().for_each(|&e| self.holders[e] &= !IN_ABSENT);
        outcome
    }

    fn cover_marked(&mut self, work: &mut Working, absent: Set) -> Result<(), Contradiction> {
        for index in 0..work.sets.degree(absent) {
            let element = work.sets.items(absent)[index];
            let is_held = self.holders[element] > IN_ABSENT;
            if is_held || work.elements.degree(element) > LONGEST_ROW {
                continue;
            }
            let mut left = 0;
            let mut last = absent;
            for index in 0..work.sets_of(element).len() {
                let set = work.elements.items(element)[index];
                if self.status[set] == Supposed::InNone {
                    continue;
                }
                if !work.is_frozen(set) && self.is_outdone(work, set) {
                    self.learn(work, set, Supposed::InNone)?;
                } else {
                    left += 1;
                    last = set;
                }
            }
            // With no set left, `last` is `absent`, which makes the contradiction.
            if left <= 1 {
                self.learn(work, last, Supposed::InEvery)?;
            }
        }
        Ok(())
    }

    /// Whether the absent set holds all open elements of `set`.
    fn is_outdone(&self, work: &mut Working, set: Set) -> bool {
        work.visited += 3;
        work.sets.degree(set) <= LONGEST_ROW
            && (work.sets.clean(set, &work.elements).iter())
                .fold(true, |all, &element| all & (self.holders[element] > 0))
    }

    /// Draws the consequences of `present` being in every smallest cover.
    fn require_own_element(
        &mut self,
        work: &mut Working,
        present: Set,
    ) -> Result<(), Contradiction> {
        self.own.clear();
        self.own.extend(work.elements_of(present).iter().filter(|&&e| self.holders[e] == 1));
        if self.own.iter().any(|&element| work.elements.degree(element) > LONGEST_ROW) {
            return Ok(());
        }
        for (bit, &element) in self.own.iter().enumerate() {
            for &set in work.sets_of(element).iter().filter(|&&set| set != present) {
                if self.overlap[set] == 0 {
                    self.neighbours.push(set);
                }
                self.overlap[set] |= 1 << bit;
            }
        }
        let all = (1u64 << self.own.len()) - 1;
        let overlaps = self
            .neighbours
            .drain(..)
            .map(|set| std::mem::take(&mut self.overlap[set]) * u64::from(!work.is_frozen(set)));
        let mut needed = 0;
        let mut dispensable = false;
        for outside in overlaps.chain([0]).map(|overlap| all & !overlap) {
            dispensable |= outside == 0;
            needed |= if outside.is_power_of_two() { outside } else { 0 };
        }
        if dispensable {
            return Err(Contradiction);
        }
        for bit in (0..self.own.len()).filter(|bit| needed >> bit & 1 == 1) {
            for index in 0..work.elements.degree(self.own[bit]) {
                let set = work.elements.items(self.own[bit])[index];
                if set != present {
                    self.learn(work, set, Supposed::InNone)?;
                }
            }
        }
        Ok(())
    }
}
