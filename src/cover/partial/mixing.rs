//! Mixes two partial covers. The sets in which they differ fall into *pieces* that share no element but those which a
//! common set covers, so each piece can be switched on its own.

use std::cmp::Reverse;
use std::ops::{Add, Neg};

use super::greedy::Selection;
use super::{FrontPoint, Limit, Partial, ratio};
use crate::base::meter::Meter;
use crate::cover::{NONE, Set, members, selection_of};

/// Up to this many pieces, every way of mixing two selections is tried.
const FEW_PIECES: usize = 12;

/// The two measures of a selection under a limit, or a change in them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Measures {
    limited: isize,
    objective: isize,
}

impl Measures {
    fn new(limit: Limit, cost: usize, missed: usize) -> Self {
        let rank = limit.rank(cost, missed);
        Self { limited: rank.limited as isize, objective: rank.objective as isize }
    }

    /// In the order of a [`Rank`](super::Rank).
    fn rank(self, limit: Limit) -> impl Ord {
        let (Limit::Cost(most) | Limit::Missed(most)) = limit;
        (self.limited.max(most as isize), self.objective, self.limited)
    }
}

impl Add for Measures {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { limited: self.limited + other.limited, objective: self.objective + other.objective }
    }
}

impl Neg for Measures {
    type Output = Self;

    fn neg(self) -> Self {
        Self { limited: -self.limited, objective: -self.objective }
    }
}

struct Piece {
    sets: Vec<Set>,
    /// What switching it adds.
    change: Measures,
}

impl Partial {
    fn pieces(
        &self,
        base: &FrontPoint,
        other: &FrontPoint,
        limit: Limit,
        meter: &mut Meter,
    ) -> Vec<Piece> {
        let instance = &self.instance;
        let mut draft = Selection::new(self, &base.sets);
        let is_other = selection_of(&other.sets, instance.set_count());
        let differing = crate::cover::difference(&draft.chosen, &is_other);
        let mut is_waiting = selection_of(&differing, instance.set_count());
        let mut is_closed = vec![false; instance.element_count()];
        for &set in base.sets.iter().filter(|&&set| is_other[set]) {
            instance.elements_of(set).iter().for_each(|&element| is_closed[element] = true);
        }
        // The differing sets of each element, as linked lists.
        let mut heads = vec![NONE; is_closed.len()];
        let mut links = Vec::new();
        for &set in &differing {
            for &element in instance.elements_of(set).iter().filter(|&&element| !is_closed[element])
            {
                let next = std::mem::replace(&mut heads[element], links.len() as u32);
                links.push((set, next));
            }
        }
        let mut pieces = Vec::new();
        for root in differing {
            if !std::mem::take(&mut is_waiting[root]) {
                continue;
            }
            let before = Measures::new(limit, draft.cost, draft.missed);
            let mut sets = vec![root];
            let mut done = 0;
            while let Some(&set) = sets.get(done) {
                done += 1;
                draft.flip(set);
                for &element in instance.elements_of(set) {
                    let mut link = std::mem::replace(&mut heads[element], NONE);
                    while let Some(&(near, next)) = links.get(link as usize) {
                        if std::mem::take(&mut is_waiting[near]) {
                            sets.push(near);
                        }
                        link = next;
                    }
                }
            }
            pieces.push(Piece {
                sets,
                change: Measures::new(limit, draft.cost, draft.missed) + -before,
            });
        }
        meter.spend(3 * draft.work);
        pieces
    }

    /// Takes each piece from one of two points, as suits the limit best, and fits the result to it.
    pub fn mixed(
        &self,
        base: &FrontPoint,
        other: &FrontPoint,
        limit: Limit,
        meter: &mut Meter,
    ) -> FrontPoint {
        let mut chosen = selection_of(&base.sets, self.instance.set_count());
        let mut switch = |piece: &Piece| piece.sets.iter().for_each(|&set| chosen[set] ^= true);
        let mut now = Measures::new(limit, base.cost, base.missed);
        // First each piece goes the way that suits the limit, so that those left all trade it for the objective.
        let mut trades = Vec::new();
        for mut piece in self.pieces(base, other, limit, meter) {
            if piece.change <= (Measures { limited: 0, objective: 0 }) {
                switch(&piece);
                now = now + piece.change;
                piece.change = -piece.change;
            }
            if piece.change.objective < 0 {
                trades.push(piece);
            }
        }
        trades.sort_by_key(|Piece { sets, change }| {
            Reverse((
                ratio(change.objective.unsigned_abs(), change.limited.unsigned_abs()),
                sets.len(),
            ))
        });
        if trades.len() <= FEW_PIECES {
            let taken = |mask: usize| {
                (0..)
                    .zip(&trades)
                    .filter(move |(bit, _)| mask >> bit & 1 == 1)
                    .map(|(_, piece)| piece)
            };
            let rank =
                |&mask: &usize| taken(mask).fold(now, |sum, piece| sum + piece.change).rank(limit);
            taken((0..1 << trades.len()).min_by_key(rank).unwrap_or(0)).for_each(switch);
            meter.spend(20 << trades.len());
        } else {
            for piece in &trades {
                if (now + piece.change).rank(limit) < now.rank(limit) {
                    switch(piece);
                    now = now + piece.change;
                }
            }
        }
        self.fitted(&members(&chosen).collect::<Vec<_>>(), limit, meter)
    }
}
