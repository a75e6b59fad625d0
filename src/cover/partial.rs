//! Partial cover: elements have weights, and a selection trades its cost against the weight that it misses.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Element, Instance, NONE, Set, members, selection_of};
use crate::base::meter::Meter;

/// Up to this many pieces, every way of mixing two selections is tried.
const FEW_PIECES: usize = 12;

pub(crate) struct Partial {
    pub instance: Instance,
    /// None is zero, and their sum is below 2^60.
    pub weights: Vec<usize>,
}

/// A selection, as a point of the curve of missed weight against cost.
#[derive(Clone)]
pub(crate) struct Point {
    pub sets: Vec<Set>,
    pub cost: usize,
    pub missed: usize,
}

/// One of the two is limited, and the other is made small.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Cost(usize),
    Missed(usize),
}

impl Limit {
    /// How far a cost and a missed weight pass the limit, then the objective, and then the other of the two.
    pub fn rank(self, cost: usize, missed: usize) -> [usize; 3] {
        match self {
            Self::Cost(most) => [cost.saturating_sub(most), missed, cost],
            Self::Missed(most) => [missed.saturating_sub(most), cost, missed],
        }
    }

    pub fn rank_of(self, point: &Point) -> [usize; 3] {
        self.rank(point.cost, point.missed)
    }
}

/// A selection under greedy changes.
struct Draft<'a> {
    partial: &'a Partial,
    chosen: Vec<bool>,
    counts: Vec<u32>,
    cost: usize,
    missed: usize,
    work: u64,
}

/// Its bits are in the order of its value.
fn ratio(weight: usize, cost: usize) -> u64 {
    (if weight == 0 { 0.0 } else { weight as f64 / cost as f64 }).to_bits()
}

impl<'a> Draft<'a> {
    fn new(partial: &'a Partial, sets: &[Set]) -> Self {
        let (chosen, counts) =
            (vec![false; partial.instance.set_count()], vec![0; partial.weights.len()]);
        let mut draft = Self {
            partial,
            chosen,
            counts,
            cost: 0,
            missed: partial.weights.iter().sum(),
            work: partial.weights.len() as u64,
        };
        sets.iter().for_each(|&set| draft.flip(set));
        draft
    }

    /// The weight of the elements of `set` that so many members hold.
    fn weigh(&mut self, set: Set, count: u32) -> usize {
        let elements = self.partial.instance.elements_of(set);
        self.work += 40 + 2 * elements.len() as u64;
        elements
            .iter()
            .map(|&element| {
                usize::from(self.counts[element as usize] == count)
                    * self.partial.weights[element as usize]
            })
            .sum()
    }

    fn flip(&mut self, set: Set) {
        let (instance, was) = (&self.partial.instance, self.chosen[set as usize]);
        let (weight, cost) = (self.weigh(set, was.into()), instance.cost(set));
        (self.cost, self.missed) = if was {
            (self.cost - cost, self.missed + weight)
        } else {
            (self.cost + cost, self.missed - weight)
        };
        for &element in instance.elements_of(set) {
            self.counts[element as usize] = self.counts[element as usize] + 1 - 2 * u32::from(was);
        }
        self.chosen[set as usize] = !was;
    }

    /// Adds sets by gain for cost, while `wants` one of that cost. Returns the gain and cost of the last
    /// before the first that it did not want.
    fn fill(&mut self, wants: impl Fn(&Self, usize) -> bool, meter: &mut Meter) -> [usize; 2] {
        let (instance, mut last, mut has_refused) = (&self.partial.instance, [1; 2], false);
        let wanted: Vec<_> = (0..instance.set_count() as Set)
            .filter(|&set| wants(self, instance.cost(set)))
            .collect();
        let mut heap: BinaryHeap<_> = wanted
            .into_iter()
            .map(|set| (ratio(self.weigh(set, 0), instance.cost(set)), set))
            .collect();
        while let Some((known, set)) = heap
            .pop()
            .filter(|&(known, _)| known > 0 && meter.spend(std::mem::take(&mut self.work)))
        {
            let cost = instance.cost(set);
            if !wants(self, cost) {
                has_refused = true;
                continue;
            }
            let gain = self.weigh(set, 0);
            if ratio(gain, cost) < known {
                heap.push((ratio(gain, cost), set));
            } else {
                last = if has_refused || cost == 0 { last } else { [gain, cost] };
                self.flip(set);
            }
        }
        last
    }

    /// Drops members by loss for cost, where `allows` one of that loss. Those without a loss always go.
    fn trim(&mut self, allows: impl Fn(&Self, usize) -> bool) {
        let instance = &self.partial.instance;
        let mut heap: BinaryHeap<_> =
            members(&self.chosen).map(|set| Reverse((0, !instance.cost(set), set))).collect();
        while let Some(Reverse((known, order, set))) = heap.pop() {
            let loss = self.weigh(set, 1);
            if loss > 0 && !allows(self, loss) {
                continue;
            }
            match ratio(loss, instance.cost(set)) {
                fresh if fresh > known => heap.push(Reverse((fresh, order, set))),
                _ => self.flip(set),
            }
        }
    }

    fn into_point(self, meter: &mut Meter) -> Point {
        meter.spend(self.work);
        Point { sets: members(&self.chosen).collect(), cost: self.cost, missed: self.missed }
    }
}

/// The sets in which two selections differ and that depend on each other, with what switching them adds
/// to the cost and to the missed weight.
#[derive(Default)]
struct Piece {
    sets: Vec<Set>,
    change: [isize; 2],
}

impl Partial {
    pub fn point(&self, sets: &[Set], meter: &mut Meter) -> Point {
        Draft::new(self, sets).into_point(meter)
    }

    /// Greedily brings distinct `sets` to the limit. A limit on the missed weight may not be met if the
    /// run ends. Also returns the gain and the cost of a set at the margin.
    pub fn fitted(&self, sets: &[Set], limit: Limit, meter: &mut Meter) -> (Point, [usize; 2]) {
        let mut draft = Draft::new(self, sets);
        let margin = match limit {
            Limit::Cost(most) => {
                draft.trim(|draft, _| draft.cost > most);
                let margin = draft.fill(|draft, cost| draft.cost + cost <= most, meter);
                draft.trim(|_, _| false);
                margin
            }
            Limit::Missed(most) => {
                let margin = draft.fill(|draft, _| draft.missed > most, meter);
                draft.trim(|draft, loss| draft.missed + loss <= most);
                margin
            }
        };
        (draft.into_point(meter), margin)
    }

    fn pieces(&self, base: &Point, other: &Point, meter: &mut Meter) -> Vec<Piece> {
        let (instance, mut draft) = (&self.instance, Draft::new(self, &base.sets));
        let is_other = selection_of(&other.sets, instance.set_count());
        let mut is_waiting: Vec<bool> =
            draft.chosen.iter().zip(&is_other).map(|(ours, theirs)| ours != theirs).collect();
        let mut is_closed = vec![false; instance.element_count()];
        for &set in base.sets.iter().filter(|&&set| is_other[set as usize]) {
            instance
                .elements_of(set)
                .iter()
                .for_each(|&element| is_closed[element as usize] = true);
        }
        // The differing sets of each element, as linked lists.
        let (mut heads, mut links) = (vec![NONE; is_closed.len()], Vec::new());
        let differing: Vec<Set> = members(&is_waiting).collect();
        for &set in &differing {
            for &element in
                instance.elements_of(set).iter().filter(|&&element| !is_closed[element as usize])
            {
                links.push((
                    set,
                    std::mem::replace(&mut heads[element as usize], links.len() as u32),
                ));
            }
        }
        let mut pieces = Vec::new();
        for root in differing {
            let (mut sets, mut done) =
                (Vec::from_iter(std::mem::take(&mut is_waiting[root as usize]).then_some(root)), 0);
            let before = [draft.cost, draft.missed];
            while let Some(&set) = sets.get(done) {
                done += 1;
                draft.flip(set);
                for &element in instance.elements_of(set) {
                    let mut link = std::mem::replace(&mut heads[element as usize], NONE);
                    while let Some(&(near, next)) = links.get(link as usize) {
                        sets.extend(std::mem::take(&mut is_waiting[near as usize]).then_some(near));
                        link = next;
                    }
                }
            }
            let change = [
                draft.cost as isize - before[0] as isize,
                draft.missed as isize - before[1] as isize,
            ];
            pieces.extend((done > 0).then_some(Piece { sets, change }));
        }
        meter.spend(3 * draft.work);
        pieces
    }

    /// Takes each piece from one of two points, as suits the limit best, and fits the result to it.
    pub fn mixed(&self, base: &Point, other: &Point, limit: Limit, meter: &mut Meter) -> Point {
        let (mut chosen, mut now) =
            (selection_of(&base.sets, self.instance.set_count()), [base.cost, base.missed]);
        let after = |now: [usize; 2], piece: &Piece| {
            [0, 1].map(|side| now[side].wrapping_add_signed(piece.change[side]))
        };
        let mut switch =
            |piece: &Piece| piece.sets.iter().for_each(|&set| chosen[set as usize] ^= true);
        // First each piece goes the way that suits the limit, so that those left all trade it for the objective.
        let (limited, mut trades) = (usize::from(matches!(limit, Limit::Missed(_))), Vec::new());
        for mut piece in self.pieces(base, other, meter) {
            if [piece.change[limited], piece.change[1 - limited]] <= [0, 0] {
                switch(&piece);
                (now, piece.change) = (after(now, &piece), piece.change.map(|change| -change));
            }
            trades.extend((piece.change[1 - limited] < 0).then_some(piece));
        }
        let rank = |[cost, missed]: [usize; 2]| limit.rank(cost, missed);
        trades.sort_by_key(|piece| {
            Reverse((
                ratio(
                    piece.change[1 - limited].unsigned_abs(),
                    piece.change[limited].unsigned_abs(),
                ),
                piece.sets.len(),
            ))
        });
        if trades.len() <= FEW_PIECES {
            let taken = |mask: usize| {
                trades
                    .iter()
                    .enumerate()
                    .filter(move |(bit, _)| mask >> bit & 1 == 1)
                    .map(|(_, piece)| piece)
            };
            let best =
                (0..1 << trades.len()).min_by_key(|&mask| rank(taken(mask).fold(now, after)));
            taken(best.unwrap_or(0)).for_each(&mut switch);
            meter.spend(20 << trades.len());
        } else {
            for piece in &trades {
                if rank(after(now, piece)) < rank(now) {
                    switch(piece);
                    now = after(now, piece);
                }
            }
        }
        self.fitted(&members(&chosen).collect::<Vec<_>>(), limit, meter).0
    }

    /// The set cover in which each element has one more set, which stands for missing it. Costs count
    /// `factors[0]` times and weights `factors[1]` times.
    pub fn penalised(&self, factors: [usize; 2]) -> Instance {
        let (instance, mut table) = (&self.instance, self.instance.by_set().clone());
        (0..self.weights.len() as Element).for_each(|element| table.push_row([element]));
        let costs = (0..instance.set_count() as Set).map(|set| factors[0] * instance.cost(set));
        Instance::from_sets(table, self.weights.len())
            .with_costs(costs.chain(self.weights.iter().map(|weight| factors[1] * weight)))
    }

    /// A point as a cover of that.
    pub fn as_cover(&self, point: &Point) -> Vec<bool> {
        let Draft { mut chosen, counts, .. } = Draft::new(self, &point.sets);
        chosen.extend(counts.iter().map(|&count| count == 0));
        chosen
    }
}
