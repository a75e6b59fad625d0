//! The incumbent, which is the best cover so far, and splice, the only way to change it.
//!
//! Take the sets in which another selection differs from the cover. Join two of them when they
//! share an element that the common sets leave short. No element then depends on two pieces, so each
//! piece can be switched on its own. Splice switches every piece that leaves nothing uncovered
//! and costs no more. The cover therefore stays a cover and never grows, and a gain in one place
//! is kept even while the other selection is behind, or invalid, elsewhere. For a plain cover at unit cost, it also finds the
//! gains within a piece: see [`Exchange`].

use fxhash::FxHashMap;

use super::Id;
use super::exchange::Exchange;
use super::{Csr, Element, Instance, NONE, Set};

#[derive(Clone)]
pub(crate) struct Incumbent {
    chosen: Vec<bool>,
    /// How many chosen sets hold each element.
    counts: Vec<u32>,
    cost: usize,
    /// During a splice, a differing set of each exposed element. `NONE` between splices.
    coverer: Vec<u32>,
    pieces: Pieces,
}

/// Union-find over the differing sets. A root holds the cost of switching its piece.
#[derive(Clone, Default)]
struct Pieces {
    parent: Vec<u32>,
    cost: Vec<i64>,
}

/// The cost of a piece that leaves an element uncovered: above any saving.
const FORBIDDEN: i64 = i64::MAX;

impl Pieces {
    fn root(&mut self, mut node: u32) -> usize {
        while self.parent[node as usize] != node {
            let above = self.parent[self.parent[node as usize] as usize];
            self.parent[node as usize] = above;
            node = above;
        }
        node as usize
    }

    fn forbid(&mut self, node: u32) {
        let root = self.root(node);
        self.cost[root] = FORBIDDEN;
    }

    fn join(&mut self, first: u32, second: u32) {
        let first = self.root(first);
        let second = self.root(second);
        if first != second {
            self.parent[first] = second as u32;
            self.cost[second] = self.cost[second].saturating_add(self.cost[first]);
        }
    }
}

impl Incumbent {
    pub fn new(instance: &Instance, cover: Vec<bool>) -> Self {
        let mut counts = vec![0; instance.element_count()];
        for set in super::members(&cover) {
            for &element in instance.elements_of(set) {
                counts[element] += 1;
            }
        }
        let is_met = |(element, &count): (Element, &u32)| count >= instance.demand(element);
        assert!(Element::number(&counts).all(is_met), "the first selection is not a cover");
        Self {
            cost: instance.cost_of(&cover),
            chosen: cover,
            coverer: vec![NONE; counts.len()],
            counts,
            pieces: Pieces::default(),
        }
    }

    pub fn selection(&self) -> &[bool] {
        &self.chosen
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// The sets in which another selection differs.
    pub fn difference(&self, other: &[bool]) -> Vec<Set> {
        super::difference(&self.chosen, other)
    }

    /// Makes this a copy of another thread's best cover. Returns the work done.
    pub fn mirror(&mut self, instance: &Instance, cover: &[bool]) -> u64 {
        let mut entries = 0;
        for set in self.difference(cover) {
            let change = if cover[set] { 1 } else { -1 };
            self.cost =
                self.cost.wrapping_add_signed(change as isize * instance.cost(set) as isize);
            for &element in instance.elements_of(set) {
                let count = &mut self.counts[element];
                *count = count.wrapping_add_signed(change);
                entries += 1;
            }
            self.chosen[set] = cover[set];
        }
        cover.len() as u64 / 16 + 2 * entries
    }

    /// Splices any selection, valid or not. Returns the work done.
    pub fn splice(&mut self, instance: &Instance, other: &[bool]) -> u64 {
        other.len() as u64 / 4 + self.splice_difference(instance, &self.difference(other))
    }

    /// Splices the selection that differs in just these distinct sets, in time linear in their
    /// sizes. Returns the work done.
    pub fn splice_difference(&mut self, instance: &Instance, differing: &[Set]) -> u64 {
        if differing.is_empty() {
            0
        } else if instance.is_unit() && !instance.has_demands() && !instance.has_conflicts() {
            self.exchange(instance, differing)
        } else {
            self.switch_pieces(instance, differing)
        }
    }

    /// An outgoing set needs an incoming one for each element that it is the last to leave. It stays if there is none.
    fn exchange(&mut self, instance: &Instance, differing: &[Set]) -> u64 {
        let Self { chosen, counts, coverer, cost, .. } = self;
        let (mut outgoing, incoming): (Vec<Set>, Vec<Set>) =
            differing.iter().partition(|&&set| chosen[set]);
        for (node, &set) in (0..).zip(&incoming) {
            instance.elements_of(set).iter().for_each(|&element| coverer[element] = node);
        }
        let mut needs = Csr::with_capacity(outgoing.len(), 4 * outgoing.len());
        let mut row = Vec::new();
        outgoing.retain(|&set| {
            let elements = instance.elements_of(set);
            row.clear();
            row.extend(elements.iter().filter(|&&own| counts[own] == 1).map(|&own| coverer[own]));
            let may_leave = !row.contains(&NONE);
            if may_leave {
                elements.iter().for_each(|&element| counts[element] -= 1);
                row.dedup();
                needs.push_unsorted_row(row.iter().copied());
            }
            may_leave
        });
        let Exchange { leaves, enters, work } = Exchange::best(&needs, incoming.len());
        let stays = leaves.into_iter().map(|leaves| !leaves);
        *cost -= outgoing.len();
        for (set, is_in) in outgoing.into_iter().zip(stays).chain(incoming.into_iter().zip(enters))
        {
            chosen[set] = is_in;
            *cost += usize::from(is_in);
            for &element in instance.elements_of(set) {
                counts[element] += u32::from(is_in);
                coverer[element] = NONE;
            }
        }
        work + differing
            .iter()
            .map(|&set| 20 + 4 * instance.elements_of(set).len() as u64)
            .sum::<u64>()
    }

    fn switch_pieces(&mut self, instance: &Instance, differing: &[Set]) -> u64 {
        let Self { chosen, counts, pieces, .. } = self;
        pieces.parent.clear();
        pieces.parent.extend(0..differing.len() as u32);
        pieces.cost.clear();
        pieces.cost.extend(
            differing
                .iter()
                .map(|&set| instance.cost(set) as i64 * if chosen[set] { -1 } else { 1 }),
        );
        let elements = |set: Set| instance.elements_of(set).iter().map(|&element| element.index());

        // Without the outgoing sets, a count below the demand marks an exposed element.
        for &set in differing.iter().filter(|&&set| chosen[set]) {
            elements(set).for_each(|element| counts[element] -= 1);
        }
        if instance.has_demands() {
            self.join_under_demands(instance, differing);
        } else {
            self.join_by_one_coverer(instance, differing);
        }
        if instance.has_conflicts() {
            self.join_rivals(instance, differing);
        }
        let Self { chosen, counts, coverer, pieces, cost } = self;
        let mut entries = 0;
        for (node, &set) in (0..).zip(differing) {
            let root = pieces.root(node);
            let was = chosen[set];
            let is = was != (pieces.cost[root] <= 0);
            chosen[set] = is;
            *cost = *cost + usize::from(is) * instance.cost(set)
                - usize::from(was) * instance.cost(set);
            for element in elements(set) {
                counts[element] += u32::from(is);
                coverer[element] = NONE;
                entries += 1;
            }
        }
        let entry_work = if instance.has_conflicts() { 12 } else { 5 };
        entry_work * entries + 20 * differing.len() as u64
    }

    /// One coverer is enough for an exposed element, so its other incoming sets need not be joined.
    fn join_by_one_coverer(&mut self, instance: &Instance, differing: &[Set]) {
        let Self { chosen, counts, coverer, pieces, .. } = self;
        let elements = |set: Set| instance.elements_of(set).iter().map(|&element| element.index());
        for (node, &set) in (0..).zip(differing).filter(|&(_, &set)| !chosen[set]) {
            elements(set).for_each(|element| coverer[element] = node);
        }
        for (node, &set) in (0..).zip(differing).filter(|&(_, &set)| chosen[set]) {
            for element in elements(set).filter(|&element| counts[element] == 0) {
                if coverer[element] == NONE {
                    pieces.forbid(node);
                } else {
                    pieces.join(node, coverer[element]);
                }
            }
        }
    }

    /// An incoming set needs each of its chosen rivals to go out with it. It may not come in beside another incoming one.
    fn join_rivals(&mut self, instance: &Instance, differing: &[Set]) {
        let nodes: FxHashMap<Set, u32> = differing.iter().copied().zip(0..).collect();
        let Self { chosen, pieces, .. } = self;
        for (node, &set) in (0..).zip(differing).filter(|&(_, &set)| !chosen[set]) {
            for rival in instance.rivals_of(set) {
                match (chosen[*rival], nodes.get(rival)) {
                    (true, Some(&other)) => pieces.join(node, other),
                    (false, None) => {}
                    (true, None) | (false, Some(_)) => pieces.forbid(node),
                }
            }
        }
    }

    /// All differing sets of an exposed element are joined.
    fn join_under_demands(&mut self, instance: &Instance, differing: &[Set]) {
        let Self { chosen, counts, coverer, pieces, .. } = self;
        let mut arrivals = Vec::new();
        for (node, &set) in (0..).zip(differing) {
            for &element in instance.elements_of(set) {
                if counts[element] < instance.demand(element) {
                    let other = std::mem::replace(&mut coverer[element], node);
                    pieces.join(node, other.min(node));
                    if !chosen[set] {
                        arrivals.push(element);
                    }
                }
            }
        }
        arrivals.iter().for_each(|&element| counts[element] += 1);
        let is_short = |&element: &Element| counts[element] < instance.demand(element);
        for (node, &set) in (0..).zip(differing) {
            if instance.elements_of(set).iter().any(is_short) {
                pieces.forbid(node);
            }
        }
        arrivals.iter().for_each(|&element| counts[element] -= 1);
    }

    #[cfg(test)]
    pub fn check_invariants(&self, instance: &Instance) {
        let fresh = Incumbent::new(instance, self.chosen.clone());
        assert_eq!((&self.counts, self.cost), (&fresh.counts, fresh.cost));
        assert_eq!(self.coverer, fresh.coverer);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_priced_instances, graph, random_cover, with_random_demands};

    #[test]
    fn splice_never_yields_an_invalid_or_larger_cover() {
        for_priced_instances(4000, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            let mut best = Incumbent::new(instance, random_cover(instance, rng));
            for _ in 0..10 {
                let before = best.cost();
                let other: Vec<bool> = best.chosen.iter().map(|_| rng.below(2) == 0).collect();
                best.splice(instance, &other);
                best.check_invariants(instance);
                assert!(best.cost() <= before);
                assert!(!instance.is_covered_by(&other) || best.cost() <= instance.cost_of(&other));
            }
        });
    }

    #[test]
    fn splice_heeds_conflicts_and_exemptions() {
        crate::testing::for_constrained_instances(2000, |instance, rng| {
            let mut best = Incumbent::new(instance, random_cover(instance, rng));
            let noise: Vec<bool> = best.chosen.iter().map(|_| rng.below(3) == 0).collect();
            let other = random_cover(instance, rng);
            for selection in [&noise, &other] {
                best.splice(instance, selection);
                assert!(instance.is_covered_by(best.selection()));
            }
            assert!(best.cost() <= instance.cost_of(&other));
        });
    }

    #[test]
    fn splice_beats_both_covers_when_each_is_ahead_somewhere() {
        let two_paths = graph(6, &[[0, 1], [1, 2], [3, 4], [4, 5]]);
        let mut best = Incumbent::new(&two_paths, vec![false, true, false, true, false, true]);
        best.splice(&two_paths, &[true, false, true, false, true, false]);
        assert_eq!(best.selection(), [false, true, false, false, true, false]);
    }
}
