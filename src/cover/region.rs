//! Regions: a breadth-first ball of sets as a small instance of its own, with the cover outside
//! held fixed. Any cover of the region completes the outside to a cover of the whole.

use fxhash::FxHashMap;

use super::{Csr, Element, Incumbent, Instance, Set};

/// A ball takes in no more entries than this per set asked for, however large its hubs are.
const ENTRIES_PER_SET: usize = 64;

pub(crate) struct Region {
    pub instance: Instance,
    /// The best cover's share.
    pub cover: Vec<bool>,
    /// The number of each element in the whole instance.
    pub elements: Vec<Element>,
}

/// Grows balls in one instance, with scratch space that is clean between calls.
pub(crate) struct BallGrower {
    /// The sets of the last ball, nearest first.
    pub sets: Vec<Set>,
    /// The work that the last ball took.
    pub work: u64,
    inside: Vec<bool>,
    touched: Vec<Element>,
    /// Per element: first whether it was reached, then its count inside, then its number.
    marks: Vec<u32>,
}

impl BallGrower {
    pub fn new(instance: &Instance) -> Self {
        Self {
            sets: Vec::new(),
            work: 0,
            inside: vec![false; instance.set_count()],
            touched: Vec::new(),
            marks: vec![0; instance.element_count()],
        }
    }

    /// Grows a ball of up to `size` sets. Returns the share of them that are on its boundary.
    pub fn grow(&mut self, instance: &Instance, centre: Set, size: usize) -> f64 {
        self.sets.clear();
        self.sets.push(centre);
        self.inside[centre] = true;
        let mut expanded = 0;
        let mut entries = instance.elements_of(centre).len();
        'ball: while let Some(&set) = self.sets.get(expanded) {
            for &element in instance.elements_of(set) {
                if std::mem::replace(&mut self.marks[element], 1) == 1 {
                    continue;
                }
                self.touched.push(element);
                for &near in instance.sets_of(element) {
                    if self.sets.len() >= size || entries >= ENTRIES_PER_SET * size {
                        break 'ball;
                    }
                    if !std::mem::replace(&mut self.inside[near], true) {
                        self.sets.push(near);
                        entries += instance.elements_of(near).len();
                    }
                }
            }
            expanded += 1;
        }
        self.sets.iter().for_each(|&set| self.inside[set] = false);
        self.touched.drain(..).for_each(|element| self.marks[element] = 0);
        self.work = 30 * entries as u64;
        1.0 - expanded as f64 / self.sets.len() as f64
    }

    /// The last ball, with just the elements that no chosen set outside covers. A set with a chosen rival outside holds none. The
    /// instance must have no demands.
    pub fn region(&mut self, instance: &Instance, best: &Incumbent) -> Region {
        const NUMBERED: u32 = 1 << 31;
        let cover: Vec<bool> = self.sets.iter().map(|&set| best.selection()[set]).collect();
        for (&set, _) in self.sets.iter().zip(&cover).filter(|&(_, &chosen)| chosen) {
            for &element in instance.elements_of(set) {
                if self.marks[element] == 0 {
                    self.touched.push(element);
                }
                self.marks[element] += 1;
            }
        }
        let mut elements = Vec::new();
        for &element in &self.touched {
            if self.marks[element] == best.counts()[element] {
                self.marks[element] = NUMBERED | elements.len() as u32;
                elements.push(element);
            }
        }
        let mut table = Csr::with_capacity(self.sets.len(), 4 * self.sets.len());
        let (conflicts, is_blocked) = self.conflicts(instance, best);
        for (place, &set) in self.sets.iter().enumerate() {
            let own =
                if is_blocked.get(place) == Some(&true) { &[] } else { instance.elements_of(set) };
            let marks = own.iter().map(|&element| self.marks[element]);
            table.push_unsorted_row(
                marks.filter(|&mark| mark >= NUMBERED).map(|mark| mark - NUMBERED),
            );
        }
        self.touched.drain(..).for_each(|element| self.marks[element] = 0);
        Region {
            instance: Instance::from_sets(table, elements.len())
                .priced_as(instance, self.sets.iter().copied())
                .with_conflicts(conflicts),
            cover,
            elements,
        }
    }

    /// Those among the sets of the last ball, and for each whether it has a chosen rival outside. Both are empty without conflicts.
    fn conflicts(&self, instance: &Instance, best: &Incumbent) -> (Csr, Vec<bool>) {
        let mut conflicts = Csr::default();
        if !instance.has_conflicts() {
            return (conflicts, Vec::new());
        }
        let numbers: FxHashMap<Set, u32> = self.sets.iter().copied().zip(0..).collect();
        let is_chosen_outside =
            |rival: &Set| best.selection()[*rival] && !numbers.contains_key(rival);
        let is_blocked: Vec<bool> = self
            .sets
            .iter()
            .map(|&set| instance.rivals_of(set).iter().any(is_chosen_outside))
            .collect();
        for (&set, &is_out) in self.sets.iter().zip(&is_blocked) {
            let inside =
                instance.rivals_of(set).iter().filter_map(|rival| numbers.get(rival).copied());
            conflicts.push_row(inside.filter(|&rival| !is_out && !is_blocked[rival as usize]));
        }
        (conflicts, is_blocked)
    }

    /// Splices a cover of the last ball's region. Returns the work done.
    pub fn splice_into(&self, instance: &Instance, best: &mut Incumbent, cover: &[bool]) -> u64 {
        let pairs = self.sets.iter().zip(cover);
        let differs = pairs.filter(|&(&set, &chosen)| best.selection()[set] != chosen);
        let differing: Vec<Set> = differs.map(|(&set, _)| set).collect();
        best.splice_difference(instance, &differing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_random_instances, random_cover};

    #[test]
    fn any_cover_of_a_region_completes_the_outside() {
        for_random_instances(1000, |instance, rng| {
            let best = Incumbent::new(instance, random_cover(instance, rng));
            let mut balls = BallGrower::new(instance);
            for _ in 0..5 {
                balls.grow(
                    instance,
                    Set(rng.below(instance.set_count()) as u32),
                    1 + rng.below(12),
                );
                let region = balls.region(instance, &best);
                assert!(region.instance.is_covered_by(&region.cover));
                let mut whole = best.selection().to_vec();
                for (&set, chosen) in balls.sets.iter().zip(random_cover(&region.instance, rng)) {
                    whole[set] = chosen;
                }
                assert!(instance.is_covered_by(&whole));
            }
        });
    }
}
