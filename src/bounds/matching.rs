//! A maximum matching of the sets, where two are joined by an element that has just those two.
//!
//! Karp and Sipser's rule matches nearly all, and Edmonds' search for augmenting paths the rest.
//! What comes out is a matching however early the run ends.

use crate::base::meter::Meter;
use crate::cover::Id;
use crate::cover::retyped;
use crate::cover::{Csr, Instance, Set};

/// The work that the searches may take for each entry: a few more pairs against time.
const SEARCH_WORK_PER_ENTRY: u64 = 400;

/// Row s lists the sets that share an element of two with s. `None` if the run ends first.
pub(crate) fn partners(instance: &Instance, meter: &mut Meter) -> Option<Csr> {
    let mut partners = Csr::with_capacity(instance.set_count(), 0);
    let has_pairs = instance.by_element().iter().any(|sets| sets.len() == 2);
    for (set, elements) in Set::number(instance.by_set().iter()) {
        let elements = if has_pairs { elements } else { &[] };
        let pairs = elements.iter().map(|&e| instance.sets_of(e)).filter(|sets| sets.len() == 2);
        partners.push_row(pairs.map(|sets| sets[0] ^ sets[1] ^ set));
        meter.afford(20 + 6 * elements.len() as u64)?;
    }
    Some(partners)
}

/// The mate of each set, or `NONE`. Sets that are `barred` stay unmatched.
pub(crate) fn maximum(partners: &Csr, barred: &[bool], meter: &mut Meter) -> Vec<Set> {
    let mates = karp_sipser(partners, barred);
    let end = meter.work() + SEARCH_WORK_PER_ENTRY * partners.entries() as u64;
    let label = |&barred: &bool| if barred { Label::Out } else { Label::Free };
    let count = mates.len();
    let mut forest = Forest {
        mates,
        labels: barred.iter().map(label).collect(),
        links: vec![Set::NONE; count],
        bases: Set::below(count).collect(),
        stamps: vec![0; count],
        stamp: 0,
        reached: Vec::new(),
        queue: Vec::new(),
        work: 20 * partners.entries() as u64,
    };
    for root in 0..count {
        if !meter.spend(std::mem::take(&mut forest.work)) || meter.work() > end {
            break;
        }
        if forest.mates[root] == Set::NONE && forest.labels[root] == Label::Free {
            forest.augment_from(Set::at(root), partners);
        }
    }
    forest.mates
}

/// Matches a set with one free partner if there is one, and else any.
fn karp_sipser(partners: &Csr, barred: &[bool]) -> Vec<Set> {
    let (mut mates, mut taken) = (vec![Set::NONE; barred.len()], barred.to_vec());
    let free = |row: &[Set]| row.iter().filter(|&&other| !barred[other]).count() as u32;
    let mut degrees: Vec<u32> = partners.iter().map(retyped).map(free).collect();
    let mut leaves: Vec<Set> = Set::below(mates.len()).filter(|&set| degrees[set] == 1).collect();
    let mut others = Set::below(mates.len());
    while let Some(set) = leaves.pop().or_else(|| others.next()) {
        let free = partners.row(set).iter().filter(|&&other| !taken[set] && !taken[other]);
        let Some(&mate) = free.min_by_key(|&&other| degrees[other]) else { continue };
        for (end, other) in [(set, mate), (mate, set)] {
            mates[end] = other;
            taken[end] = true;
            for &near in partners.row(end) {
                degrees[near] -= 1;
                if degrees[near] == 1 {
                    leaves.push(near);
                }
            }
        }
    }
    mates
}

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Free,
    Even,
    Odd,
    /// Barred, or in a tree without an augmenting path, which will never have one.
    Out,
}

struct Forest {
    mates: Vec<Set>,
    labels: Vec<Label>,
    /// The way to the root that starts with an unmatched edge.
    links: Vec<Set>,
    /// Union-find: the base of each set's blossom.
    bases: Vec<Set>,
    stamps: Vec<u64>,
    stamp: u64,
    reached: Vec<Set>,
    queue: Vec<Set>,
    work: u64,
}

impl Forest {
    fn augment_from(&mut self, root: Set, partners: &Csr) {
        self.queue.clear();
        self.reach(root, Label::Even);
        let mut next = 0;
        let mut end = Set::NONE;
        'tree: while let Some(&set) = self.queue.get(next) {
            next += 1;
            self.work += 30 + 10 * partners.row(set).len() as u64;
            for &other in partners.row(set) {
                match self.labels[other] {
                    Label::Free => {
                        self.links[other] = set;
                        self.reach(other, Label::Odd);
                        if self.mates[other] == Set::NONE {
                            end = other;
                            break 'tree;
                        }
                        self.reach(self.mates[other], Label::Even);
                    }
                    Label::Even => {
                        if self.base(set) == self.base(other) {
                            continue;
                        }
                        let base = self.common_base(set, other);
                        self.shrink(set, other, base);
                        self.shrink(other, set, base);
                    }
                    _ => {}
                }
            }
        }
        for set in self.reached.drain(..) {
            self.labels[set] = if end == Set::NONE { Label::Out } else { Label::Free };
            self.bases[set] = set;
        }
        while end != Set::NONE {
            let before = self.links[end];
            self.mates[end] = before;
            end = std::mem::replace(&mut self.mates[before], end);
        }
    }

    fn reach(&mut self, set: Set, label: Label) {
        self.labels[set] = label;
        self.reached.push(set);
        self.queue.extend((label == Label::Even).then_some(set));
    }

    fn base(&mut self, mut set: Set) -> Set {
        while self.bases[set] != set {
            self.bases[set] = self.bases[self.bases[set]];
            set = self.bases[set];
        }
        set
    }

    /// Walks up from both sets in turn, until one walk meets the other.
    fn common_base(&mut self, mut set: Set, mut other: Set) -> Set {
        self.stamp += 1;
        loop {
            self.work += 10;
            if set != Set::NONE {
                set = self.base(set);
                if std::mem::replace(&mut self.stamps[set], self.stamp) == self.stamp {
                    return set;
                }
                set = self.links.get(self.mates[set].index()).copied().unwrap_or(Set::NONE);
            }
            (set, other) = (other, set);
        }
    }

    /// Takes the path from `set` up to `base` into the blossom that the edge to `across` closes.
    fn shrink(&mut self, mut set: Set, mut across: Set, base: Set) {
        let mut members = Vec::new();
        while self.base(set) != base {
            self.links[set] = across;
            across = self.mates[set];
            if self.labels[across] == Label::Odd {
                self.reach(across, Label::Even);
            }
            members.extend([set, across]);
            set = self.links[across];
        }
        self.work += 10 * members.len() as u64;
        for member in members {
            let root = self.base(member);
            self.bases[root] = base;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;
    use crate::testing::{hypergraph, unlimited};

    fn largest(partners: &Csr, free: u32) -> usize {
        let set = free.trailing_zeros();
        let rest = free & free.wrapping_sub(1);
        if free == 0 {
            return 0;
        }
        let open = partners.row(set).iter().filter(|&&other| rest >> other & 1 == 1);
        open.map(|other| 1 + largest(partners, rest ^ 1 << other))
            .fold(largest(partners, rest), usize::max)
    }

    #[test]
    fn the_matching_is_as_large_as_brute_force_finds() {
        let mut augmented = 0;
        for seed in 0..20_000 {
            let rng = &mut Rng::new(seed);
            let sets = 6 + rng.below(11);
            let rows: Vec<_> = (0..sets + rng.below(sets))
                .map(|_| vec![rng.below(sets) as u32, rng.below(sets) as u32])
                .collect();
            let partners = partners(&hypergraph(sets, &rows), &mut unlimited()).unwrap();
            let barred: Vec<_> = (0..sets).map(|_| rng.below(20) == 0).collect();
            let mates = maximum(&partners, &barred, &mut unlimited());
            for (set, &mate) in Set::number(&mates).filter(|&(_, &mate)| mate != Set::NONE) {
                assert!(mates[mate] == set && partners.row(set).contains(&mate) && !barred[set]);
            }
            let size = |mates: &[Set]| mates.iter().filter(|&&mate| mate != Set::NONE).count() / 2;
            let free = (0..sets).filter(|&set| !barred[set]).map(|set| 1 << set).sum();
            assert_eq!(size(&mates), largest(&partners, free), "seed {seed}");
            augmented += usize::from(size(&karp_sipser(&partners, &barred)) < size(&mates));
        }
        assert!(augmented > 50, "{augmented}");
    }
}
