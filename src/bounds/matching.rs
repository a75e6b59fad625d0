//! A maximum matching of the sets, where two are joined by an element that has just those two.
//!
//! Karp and Sipser's rule matches nearly all, and Edmonds' search for augmenting paths the rest.
//! What comes out is a matching however early the run ends.

use crate::base::meter::Meter;
use crate::cover::{Instance, NONE, Set, Table};

/// The work that the searches may take for each entry: a few more pairs against time.
const SEARCH_WORK_PER_ENTRY: u64 = 400;

/// Row s lists the sets that share an element of two with s. `None` if the run ends first.
pub(crate) fn partners(instance: &Instance, meter: &mut Meter) -> Option<Table> {
    let mut partners = Table::with_capacity(instance.set_count(), 0);
    let has_pairs = instance.by_element().iter().any(|sets| sets.len() == 2);
    for (set, elements) in (0..).zip(instance.by_set().iter()) {
        let elements = if has_pairs { elements } else { &[] };
        let pairs = elements.iter().map(|&e| instance.sets_of(e)).filter(|sets| sets.len() == 2);
        partners.push_row(pairs.map(|sets| sets[0] ^ sets[1] ^ set));
        meter.spend(20 + 6 * elements.len() as u64).then_some(())?;
    }
    Some(partners)
}

/// The mate of each set, or `NONE`. Sets that are `barred` stay unmatched.
pub(crate) fn maximum(partners: &Table, barred: &[bool], meter: &mut Meter) -> Vec<Set> {
    let mates = karp_sipser(partners, barred);
    let end = meter.work() + SEARCH_WORK_PER_ENTRY * partners.entries() as u64;
    let label = |&barred: &bool| if barred { Label::Out } else { Label::Free };
    let count = mates.len();
    let mut forest = Forest {
        mates,
        labels: barred.iter().map(label).collect(),
        links: vec![NONE; count],
        bases: (0..count as Set).collect(),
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
        if forest.mates[root] == NONE && forest.labels[root] == Label::Free {
            forest.augment_from(root as Set, partners);
        }
    }
    forest.mates
}

/// Matches a set with one free partner if there is one, and else any.
fn karp_sipser(partners: &Table, barred: &[bool]) -> Vec<Set> {
    let (mut mates, mut taken) = (vec![NONE; barred.len()], barred.to_vec());
    let free = |row: &[Set]| row.iter().filter(|&&other| !barred[other as usize]).count() as u32;
    let mut degrees: Vec<u32> = partners.iter().map(free).collect();
    let mut leaves: Vec<Set> =
        (0..mates.len() as Set).filter(|&set| degrees[set as usize] == 1).collect();
    let mut others = 0..mates.len() as Set;
    while let Some(set) = leaves.pop().or_else(|| others.next()) {
        let free = partners
            .row(set)
            .iter()
            .filter(|&&other| !taken[set as usize] && !taken[other as usize]);
        let Some(&mate) = free.min_by_key(|&&other| degrees[other as usize]) else { continue };
        for (end, other) in [(set, mate), (mate, set)] {
            (mates[end as usize], taken[end as usize]) = (other, true);
            for &near in partners.row(end) {
                degrees[near as usize] -= 1;
                if degrees[near as usize] == 1 {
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
    fn augment_from(&mut self, root: Set, partners: &Table) {
        self.queue.clear();
        self.reach(root, Label::Even);
        let (mut next, mut end) = (0, NONE);
        'tree: while let Some(&set) = self.queue.get(next) {
            next += 1;
            self.work += 30 + 10 * partners.row(set).len() as u64;
            for &other in partners.row(set) {
                match self.labels[other as usize] {
                    Label::Free => {
                        self.links[other as usize] = set;
                        self.reach(other, Label::Odd);
                        if self.mates[other as usize] == NONE {
                            end = other;
                            break 'tree;
                        }
                        self.reach(self.mates[other as usize], Label::Even);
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
            self.labels[set as usize] = if end == NONE { Label::Out } else { Label::Free };
            self.bases[set as usize] = set;
        }
        while end != NONE {
            let before = self.links[end as usize];
            self.mates[end as usize] = before;
            end = std::mem::replace(&mut self.mates[before as usize], end);
        }
    }

    fn reach(&mut self, set: Set, label: Label) {
        self.labels[set as usize] = label;
        self.reached.push(set);
        self.queue.extend((label == Label::Even).then_some(set));
    }

    fn base(&mut self, mut set: Set) -> Set {
        while self.bases[set as usize] != set {
            self.bases[set as usize] = self.bases[self.bases[set as usize] as usize];
            set = self.bases[set as usize];
        }
        set
    }

    /// Walks up from both sets in turn, until one walk meets the other.
    fn common_base(&mut self, mut set: Set, mut other: Set) -> Set {
        self.stamp += 1;
        loop {
            self.work += 10;
            if set != NONE {
                set = self.base(set);
                if std::mem::replace(&mut self.stamps[set as usize], self.stamp) == self.stamp {
                    return set;
                }
                set = self.links.get(self.mates[set as usize] as usize).copied().unwrap_or(NONE);
            }
            (set, other) = (other, set);
        }
    }

    /// Takes the path from `set` up to `base` into the blossom that the edge to `across` closes.
    fn shrink(&mut self, mut set: Set, mut across: Set, base: Set) {
        let mut members = Vec::new();
        while self.base(set) != base {
            self.links[set as usize] = across;
            across = self.mates[set as usize];
            if self.labels[across as usize] == Label::Odd {
                self.reach(across, Label::Even);
            }
            members.extend([set, across]);
            set = self.links[across as usize];
        }
        self.work += 10 * members.len() as u64;
        for member in members {
            let root = self.base(member);
            self.bases[root as usize] = base;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;
    use crate::testing::{hypergraph, unlimited};

    fn largest(partners: &Table, free: u32) -> usize {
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
                .map(|_| vec![rng.below(sets) as Set, rng.below(sets) as Set])
                .collect();
            let partners = partners(&hypergraph(sets, &rows), &mut unlimited()).unwrap();
            let barred: Vec<_> = (0..sets).map(|_| rng.below(20) == 0).collect();
            let mates = maximum(&partners, &barred, &mut unlimited());
            for (set, &mate) in (0..).zip(&mates).filter(|&(_, &mate)| mate != NONE) {
                assert!(
                    mates[mate as usize] == set
                        && partners.row(set).contains(&mate)
                        && !barred[set as usize]
                );
            }
            let size = |mates: &[Set]| mates.iter().filter(|&&mate| mate != NONE).count() / 2;
            let free = (0..sets).filter(|&set| !barred[set]).map(|set| 1 << set).sum();
            assert_eq!(size(&mates), largest(&partners, free), "seed {seed}");
            augmented += usize::from(size(&karp_sipser(&partners, &barred)) < size(&mates));
        }
        assert!(augmented > 50, "{augmented}");
    }
}
