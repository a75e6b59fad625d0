//! Branch and bound for a partial cover. A set gains no more later than it does now, so the best gains
//! for their cost that fill the budget are a bound.

use crate::base::meter::Meter;
use crate::cover::Set;
use crate::cover::partial::{FrontPoint, FrontRow, Partial};

/// Beyond this depth no tree is finished.
const DEEPEST: usize = 300;

struct PartialTree<'a> {
    partial: &'a Partial,
    counts: Vec<u32>,
    /// The sets on the path from the root, their cost, and the weight that they miss.
    taken: Vec<Set>,
    cost: usize,
    missed: usize,
    /// Only what misses less is of interest.
    to_beat: usize,
    found: Option<FrontPoint>,
    meter: Meter,
}

pub(crate) struct PartialOutcome {
    /// The point that misses least, of those that it has met.
    pub found: Option<FrontPoint>,
    /// Whether it has met all that matter.
    pub is_complete: bool,
}

/// Seeks a better point than that of `row`, for up to `work`.
pub(crate) fn solve(
    partial: &Partial,
    row: &FrontRow,
    work: u64,
    meter: &mut Meter,
) -> PartialOutcome {
    let mut tree = PartialTree {
        partial,
        counts: vec![0; partial.weights.len()],
        taken: Vec::new(),
        cost: 0,
        missed: partial.total,
        to_beat: row.missed_to_beat(),
        found: None,
        meter: meter.part(work),
    };
    let sets: Vec<Set> = partial.instance.sets().collect();
    let is_complete = tree.search(&sets, row.most_cost()).is_some();
    meter.spend(tree.meter.work());
    PartialOutcome { found: tree.found, is_complete }
}

impl PartialTree<'_> {
    /// `None` if it is cut short.
    fn search(&mut self, candidates: &[Set], left: usize) -> Option<()> {
        let Partial { instance, weights, .. } = self.partial;
        if self.missed < self.to_beat {
            self.to_beat = self.missed;
            self.found = Some(FrontPoint {
                sets: self.taken.as_slice().into(),
                cost: self.cost,
                missed: self.missed,
            });
        }
        let mut ranked = Vec::new();
        for &set in candidates.iter().filter(|&&set| instance.cost(set) <= left) {
            let open =
                instance.elements_of(set).iter().filter(|&&element| self.counts[element] == 0);
            let gain: usize = open.map(|&element| weights[element]).sum();
            ranked.extend((gain > 0).then_some((gain as u128, instance.cost(set) as u128, set)));
            self.meter.afford(40 + 2 * instance.elements_of(set).len() as u64)?;
        }
        if !(self.meter.spend(100) && self.taken.len() < DEEPEST) {
            return None;
        }
        ranked.sort_by(|one, other| (other.0 * one.1).cmp(&(one.0 * other.1)));
        let sets: Vec<Set> = ranked.iter().map(|&(.., set)| set).collect();
        for (place, &(gain, cost, set)) in ranked.iter().enumerate() {
            let mut room = left as u128;
            let mut most = 0;
            for &(gain, cost, _) in &ranked[place..] {
                if cost > room {
                    most += gain * room / cost;
                    break;
                }
                room -= cost;
                most += gain;
            }
            if (self.missed as u128).saturating_sub(most) >= self.to_beat as u128 {
                break;
            }
            let gain = gain as usize;
            let cost = cost as usize;
            instance.elements_of(set).iter().for_each(|&element| self.counts[element] += 1);
            self.taken.push(set);
            self.cost += cost;
            self.missed -= gain;
            self.search(&sets[place + 1..], left - cost)?;
            self.cost -= cost;
            self.missed += gain;
            self.taken.pop();
            instance.elements_of(set).iter().for_each(|&element| self.counts[element] -= 1);
        }
        Some(())
    }
}
