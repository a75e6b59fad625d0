//! Greedy changes to a partial cover: sets are added by gain for cost, and dropped by loss for cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{FrontPoint, Limit, Partial, Price, ratio};
use crate::base::meter::Meter;
use crate::cover::Id;
use crate::cover::repair::widest;
use crate::cover::{Element, Set, members};

/// A selection under greedy changes.
pub(super) struct Selection<'a> {
    partial: &'a Partial,
    pub chosen: Vec<bool>,
    counts: Vec<u32>,
    pub cost: usize,
    pub missed: usize,
    /// What it has yet to be charged.
    pub work: u64,
    /// The sets that greedy has added, each with its gain.
    added: Vec<(Set, usize)>,
    /// That of the last set before the first that greedy could not afford.
    margin: Price,
}

impl<'a> Selection<'a> {
    pub fn new(partial: &'a Partial, sets: &[Set]) -> Self {
        let mut draft = Self {
            partial,
            chosen: vec![false; partial.instance.set_count()],
            counts: vec![0; partial.weights.len()],
            cost: 0,
            missed: partial.total,
            work: partial.weights.len() as u64,
            added: Vec::new(),
            margin: Price { weight: 1, cost: 1 },
        };
        sets.iter().for_each(|&set| draft.flip(set));
        draft
    }

    /// The weight of the elements of `set` that so many members hold.
    fn weigh(&mut self, set: Set, count: u32) -> usize {
        let elements = self.partial.instance.elements_of(set);
        self.work += 40 + 2 * elements.len() as u64;
        let weight = |&element: &Element| {
            usize::from(self.counts[element] == count) * self.partial.weights[element]
        };
        elements.iter().map(weight).sum()
    }

    pub fn flip(&mut self, set: Set) {
        let instance = &self.partial.instance;
        let elements = instance.elements_of(set).iter();
        if self.chosen[set] {
            self.missed += self.weigh(set, 1);
            self.cost -= instance.cost(set);
            elements.for_each(|&element| self.counts[element] -= 1);
        } else {
            self.missed -= self.weigh(set, 0);
            self.cost += instance.cost(set);
            elements.for_each(|&element| self.counts[element] += 1);
        }
        self.chosen[set] ^= true;
    }

    fn add(&mut self, set: Set) {
        let missed = self.missed;
        self.flip(set);
        self.added.push((set, missed - self.missed));
    }

    /// Whether the limit asks for, or allows, one more set of this cost.
    fn wants(&self, limit: Limit, cost: usize) -> bool {
        match limit {
            Limit::Cost(most) => self.cost + cost <= most,
            Limit::Missed(most) => self.missed > most,
        }
    }

    /// Adds sets up to the limit. One on the missed weight is met however early the run ends.
    fn fill(&mut self, limit: Limit, meter: &mut Meter) {
        let instance = &self.partial.instance;
        let mut ranked = Vec::new();
        for set in instance.sets() {
            if self.wants(limit, instance.cost(set)) {
                ranked.push((ratio(self.weigh(set, 0), instance.cost(set)), set));
            }
        }
        let mut heap = BinaryHeap::from(ranked);
        let mut has_refused = false;
        while let Some((known @ 1.., set)) = heap.pop()
            && meter.spend(std::mem::take(&mut self.work))
        {
            let cost = instance.cost(set);
            if !self.wants(limit, cost) {
                has_refused = true;
                continue;
            }
            let gain = self.weigh(set, 0);
            if ratio(gain, cost) < known {
                heap.push((ratio(gain, cost), set));
                continue;
            }
            if !has_refused && cost > 0 {
                self.margin = Price { weight: gain, cost };
            }
            self.add(set);
        }
        let Limit::Missed(most) = limit else { return };
        for element in Element::below(self.counts.len()) {
            if self.missed > most && self.counts[element] == 0 {
                let set = widest(instance, instance.sets_of(element).iter().copied());
                self.add(set.expect("every element is in some set"));
            }
        }
    }

    /// Drops members, as far as the limit asks or allows. Those without a loss always go.
    fn trim(&mut self, limit: Limit) {
        let instance = &self.partial.instance;
        let mut heap: BinaryHeap<_> = members(&self.chosen)
            .map(|set| (Reverse(0), instance.cost(set), Reverse(set)))
            .collect();
        while let Some((Reverse(known), cost, Reverse(set))) = heap.pop() {
            let loss = self.weigh(set, 1);
            let may_go = match limit {
                Limit::Cost(most) => loss == 0 || self.cost > most,
                Limit::Missed(most) => self.missed + loss <= most,
            };
            if may_go && ratio(loss, cost) > known {
                heap.push((Reverse(ratio(loss, cost)), cost, Reverse(set)));
            } else if may_go {
                self.flip(set);
            }
        }
    }

    fn point(&mut self, meter: &mut Meter) -> FrontPoint {
        meter.spend(std::mem::take(&mut self.work));
        FrontPoint { sets: members(&self.chosen).collect(), cost: self.cost, missed: self.missed }
    }
}

impl Partial {
    pub fn point(&self, sets: &[Set], meter: &mut Meter) -> FrontPoint {
        Selection::new(self, sets).point(meter)
    }

    /// Greedily brings distinct `sets` to the limit.
    pub fn fitted(&self, sets: &[Set], limit: Limit, meter: &mut Meter) -> FrontPoint {
        self.fitted_with_margin(sets, limit, meter).0
    }

    /// The same, with the price of a set at the margin.
    pub(super) fn fitted_with_margin(
        &self,
        sets: &[Set],
        limit: Limit,
        meter: &mut Meter,
    ) -> (FrontPoint, Price) {
        let mut draft = Selection::new(self, sets);
        if let Limit::Cost(_) = limit {
            draft.trim(limit);
        }
        draft.fill(limit, meter);
        draft.trim(limit);
        (draft.point(meter), draft.margin)
    }

    /// The sets of a greedy cover of everything, in their order, each with its gain.
    pub fn greedy_order(&self, meter: &mut Meter) -> Vec<(Set, usize)> {
        let mut draft = Selection::new(self, &[]);
        draft.fill(Limit::Missed(0), meter);
        draft.added
    }

    /// What is left of `sets` at each of these ever tighter limits on the cost, until the run ends.
    pub(super) fn trimmed(
        &self,
        sets: &[Set],
        limits: impl Iterator<Item = Limit>,
        meter: &mut Meter,
    ) -> Vec<FrontPoint> {
        let mut draft = Selection::new(self, sets);
        let trim = |limit| {
            meter.afford(0)?;
            draft.trim(limit);
            Some(draft.point(meter))
        };
        limits.map_while(trim).collect()
    }
}
