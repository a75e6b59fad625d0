//! Branch and bound for a partial cover. A set gains no more later than it does now, so the best gains
//! for their cost that fill the budget are a bound.

use crate::base::meter::Meter;
use crate::cover::Set;
use crate::cover::partial::{Partial, Point};

/// Beyond this depth no tree is finished.
const DEEPEST: usize = 300;

struct Tree<'a> {
    partial: &'a Partial,
    counts: Vec<u32>,
    now: Point,
    /// Only what misses less is of interest.
    to_beat: usize,
    found: Option<Point>,
    meter: Meter,
}

/// Seeks, for up to `work`, the point of a cost of at most `most` that misses least, if that is below
/// `to_beat`. Also says whether the search has come to its end.
pub(crate) fn solve(
    partial: &Partial,
    most: usize,
    to_beat: usize,
    work: u64,
    meter: &mut Meter,
) -> (Option<Point>, bool) {
    let now = Point { sets: Vec::new(), cost: 0, missed: partial.weights.iter().sum() };
    let mut tree = Tree {
        partial,
        counts: vec![0; partial.weights.len()],
        now,
        to_beat,
        found: None,
        meter: meter.part(work),
    };
    let has_ended =
        tree.search(&(0..partial.instance.set_count() as Set).collect::<Vec<_>>(), most).is_some();
    meter.spend(tree.meter.work());
    (tree.found, has_ended)
}

impl Tree<'_> {
    /// `None` if it is cut short.
    fn search(&mut self, candidates: &[Set], left: usize) -> Option<()> {
        let Partial { instance, weights } = self.partial;
        if self.now.missed < self.to_beat {
            (self.to_beat, self.found) = (self.now.missed, Some(self.now.clone()));
        }
        let mut ranked = Vec::new();
        for &set in candidates.iter().filter(|&&set| instance.cost(set) <= left) {
            let open = instance
                .elements_of(set)
                .iter()
                .filter(|&&element| self.counts[element as usize] == 0);
            let gain: usize = open.map(|&element| weights[element as usize]).sum();
            ranked.extend((gain > 0).then_some((gain as u128, instance.cost(set) as u128, set)));
            self.meter.spend(40 + 2 * instance.elements_of(set).len() as u64).then_some(())?;
        }
        (self.meter.spend(100) && self.now.sets.len() < DEEPEST).then_some(())?;
        ranked.sort_by(|one, other| (other.0 * one.1).cmp(&(one.0 * other.1)));
        let sets: Vec<Set> = ranked.iter().map(|&(.., set)| set).collect();
        for (place, &(gain, cost, set)) in ranked.iter().enumerate() {
            let (mut room, mut most) = (left as u128, 0);
            for &(gain, cost, _) in &ranked[place..] {
                if cost > room {
                    most += gain * room / cost;
                    break;
                }
                (room, most) = (room - cost, most + gain);
            }
            if (self.now.missed as u128).saturating_sub(most) >= self.to_beat as u128 {
                break;
            }
            let (gain, cost) = (gain as usize, cost as usize);
            instance
                .elements_of(set)
                .iter()
                .for_each(|&element| self.counts[element as usize] += 1);
            self.now.sets.push(set);
            (self.now.cost, self.now.missed) = (self.now.cost + cost, self.now.missed - gain);
            self.search(&sets[place + 1..], left - cost)?;
            (self.now.cost, self.now.missed) = (self.now.cost - cost, self.now.missed + gain);
            self.now.sets.pop();
            instance
                .elements_of(set)
                .iter()
                .for_each(|&element| self.counts[element as usize] -= 1);
        }
        Some(())
    }
}
