//! Partial cover under a budget, on few sets without geometry. A step drops a random member, and draws
//! the newcomer among all sets by gain less price times cost, with Gumbel noise. The price follows the
//! budget, so the cost stays near it from both sides.

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::partial::{FrontPoint, FrontRow, Partial};
use crate::cover::{Id, Set, SparseSet};

/// A step reads every set, which is too slow for more than this.
pub(crate) const MOST_SETS: usize = 5000;
/// The range of the temperature, as a share of what a member covers on average.
const TEMPERATURES: [f64; 2] = [0.01, 0.03];
/// The factor on the price after each step over the budget.
const PRICE_STEP: f32 = 1.001;
/// One in so many steps drops nothing.
const ADDING: usize = 8;
/// The noise of a step is read from a random place in a table with so many more values than sets.
const NOISE: usize = 1 << 12;

struct Bath<'a> {
    partial: &'a Partial,
    members: SparseSet,
    counts: Vec<u32>,
    /// The weight that each set would add. That of a member is 0.
    gains: Vec<isize>,
    cost: usize,
    missed: usize,
    work: u64,
}

impl Bath<'_> {
    fn flip(&mut self, set: Set, is_added: bool) {
        let Partial { instance, weights, .. } = self.partial;
        let sign = if is_added { 1 } else { -1 };
        for &element in instance.elements_of(set) {
            let count = &mut self.counts[element];
            *count = count.wrapping_add_signed(sign as i32);
            if *count == u32::from(is_added) {
                let change = -sign * weights[element] as isize;
                instance.sets_of(element).iter().for_each(|&near| self.gains[near] += change);
                self.missed = self.missed.wrapping_add_signed(change);
                self.work += instance.sets_of(element).len() as u64 / 2;
            }
            self.work += 8;
        }
        self.cost = self.cost.wrapping_add_signed(sign * instance.cost(set) as isize);
        if is_added { self.members.add(set) } else { self.members.remove(set) }
    }
}

/// The best selection that it meets in `work` and that `row` can afford, if that misses less than `start` or is a gain
/// for the row.
pub(super) fn search(
    partial: &Partial,
    start: &FrontPoint,
    row: &FrontRow,
    work: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<Vec<Set>> {
    let &Partial { ref instance, ref weights, total } = partial;
    let count = instance.set_count();
    let most = row.most_cost();
    let mut to_beat = start.missed.max(row.missed_to_beat());
    let gains = Set::below(count).map(|set| partial.weight_of(set) as isize).collect();
    let members = SparseSet::new(&vec![false; count]);
    let mut bath = Bath {
        partial,
        members,
        counts: vec![0; weights.len()],
        gains,
        cost: 0,
        missed: total,
        work: (instance.entries() + 30 * NOISE) as u64,
    };
    start.sets.iter().for_each(|&set| bath.flip(set, true));
    let covered = (total - start.missed).max(1) as f64;
    let temperature = covered / start.sets.len().max(1) as f64
        * (TEMPERATURES[0] + (TEMPERATURES[1] - TEMPERATURES[0]) * rng.unit());
    let noise: Vec<f32> = (0..count + NOISE)
        .map(|_| (-temperature * (-rng.unit().max(1e-18).ln()).ln()) as f32)
        .collect();
    let costs: Vec<usize> = Set::below(count).map(|set| instance.cost(set)).collect();
    let mut price = (covered / most.max(1) as f64 / 2.0) as f32;
    let end = meter.work() + work;
    let mut best = None;
    while meter.spend(2 * count as u64 + std::mem::take(&mut bath.work)) && meter.work() < end {
        if !bath.members.is_empty() && rng.below(ADDING) > 0 {
            bath.flip(rng.pick(&bath.members), false);
        }
        let noise = &noise[rng.below(NOISE)..];
        let room = most.checked_sub(bath.cost);
        let mut drawn = (noise[count], None);
        let mut enough = bath.missed.saturating_sub(to_beat) as isize;
        for (set, ((&gain, &cost), &noise)) in Set::number(bath.gains.iter().zip(&costs).zip(noise))
        {
            let score = gain as f32 - price * cost as isize as f32 + noise;
            if score > drawn.0 && gain > 0 {
                drawn = (score, Some(set));
            }
            if gain > enough && Some(cost) <= room {
                enough = gain;
                to_beat = bath.missed - gain as usize;
                best = Some([&bath.members[..], &[set]].concat());
            }
        }
        if let Some(set) = drawn.1 {
            bath.flip(set, true);
        }
        price = (if bath.cost > most { price * PRICE_STEP } else { price / PRICE_STEP })
            .clamp(1e-20, 1e20);
    }
    best
}
