//! The best exchange between two selections at unit cost, as in the optimised crossover of Aggarwal, Orlin and Tai.
//!
//! Each outgoing set *needs* some incoming ones. The most that can be saved is the number of outgoing sets that a maximum matching
//! of those needs leaves over (Hall's theorem). The largest exchange that saves as much has all sets that no alternating path
//! from an unmatched incoming set reaches.

use super::{Csr, NONE};

/// Which sets take part. The incoming ones are at most as many as the outgoing ones, and include all that those need.
pub(super) struct Exchange {
    pub leaves: Vec<bool>,
    pub enters: Vec<bool>,
    pub work: u64,
}

struct Matching {
    of_outgoing: Vec<u32>,
    of_incoming: Vec<u32>,
    work: u64,
}

impl Matching {
    /// Grows alternating trees from all unmatched outgoing sets at once, and augments along one path in each. Tells whether it has.
    fn augment(&mut self, needs: &Csr) -> bool {
        let unmatched = (0..).zip(&self.of_outgoing).filter(|&(_, &mate)| mate == NONE);
        let mut queue: Vec<(u32, u32)> = unmatched.map(|(root, _)| (root, root)).collect();
        let mut parents = vec![NONE; self.of_incoming.len()];
        let mut has_grown = false;
        let mut done = 0;
        while let Some(&(outgoing, root)) = queue.get(done) {
            done += 1;
            for &incoming in needs.row(outgoing) {
                if self.of_outgoing[root as usize] != NONE {
                    break;
                }
                self.work += 3;
                if parents[incoming as usize] != NONE {
                    continue;
                }
                parents[incoming as usize] = outgoing;
                match self.of_incoming[incoming as usize] {
                    NONE => {
                        self.flip_path(incoming, &parents);
                        has_grown = true;
                    }
                    mate => queue.push((mate, root)),
                }
            }
        }
        self.work += 50 + parents.len() as u64;
        has_grown
    }

    fn flip_path(&mut self, mut incoming: u32, parents: &[u32]) {
        while incoming != NONE {
            let outgoing = parents[incoming as usize];
            self.of_incoming[incoming as usize] = outgoing;
            incoming = std::mem::replace(&mut self.of_outgoing[outgoing as usize], incoming);
        }
    }
}

impl Exchange {
    /// `needs` has a row for each outgoing set, of numbers below `incoming_count`.
    pub fn best(needs: &Csr, incoming_count: usize) -> Self {
        let mut matching = Matching {
            of_outgoing: vec![NONE; needs.rows()],
            of_incoming: vec![NONE; incoming_count],
            work: 4 * needs.entries() as u64,
        };
        while matching.augment(needs) {}

        let needed_by = needs.transposed(incoming_count);
        let mut enters: Vec<bool> = matching.of_incoming.iter().map(|&mate| mate != NONE).collect();
        let mut leaves = vec![true; needs.rows()];
        let mut refused: Vec<u32> =
            (0..).zip(&enters).filter(|&(_, &is_in)| !is_in).map(|(own, _)| own).collect();
        while let Some(incoming) = refused.pop() {
            for &outgoing in needed_by.row(incoming) {
                if std::mem::take(&mut leaves[outgoing as usize]) {
                    let mate = matching.of_outgoing[outgoing as usize];
                    enters[mate as usize] = false;
                    refused.push(mate);
                }
            }
        }
        Self { leaves, enters, work: matching.work }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;
    use crate::cover::size;

    #[test]
    fn it_saves_the_most_and_is_the_largest_that_does() {
        let rng = &mut Rng::new(0);
        for _ in 0..2000 {
            let masks: Vec<u64> =
                (0..rng.below(9)).map(|_| rng.bits() & rng.bits() & 255).collect();
            let mut needs = Csr::default();
            for mask in &masks {
                needs.push_row((0..8u32).filter(|bit| mask >> bit & 1 == 1));
            }
            let needed = |leaving: u32| {
                (0..masks.len())
                    .filter(|row| leaving >> row & 1 == 1)
                    .fold(0, |all, row| all | masks[row])
            };
            let rating = |leaving: u32| {
                (
                    leaving.count_ones() as i32 - needed(leaving).count_ones() as i32,
                    leaving.count_ones(),
                )
            };
            let best = (0..1 << masks.len()).max_by_key(|&leaving| rating(leaving)).unwrap();
            let Exchange { leaves, enters, .. } = Exchange::best(&needs, 8);
            assert!((0..masks.len()).all(|row| leaves[row] == (best >> row & 1 == 1)));
            assert!((0..8).all(|bit| enters[bit] == (needed(best) >> bit & 1 == 1)));
            assert!(size(&enters) <= size(&leaves));
        }
    }
}
