//! The incumbent of a partial cover: the best point and a bound for each of its limits. A budget or a share has one
//! limit, and a curve has many budgets.

use std::sync::Arc;

use super::gains::SingleGains;
use super::{FrontPoint, Limit, Partial, Price};
use crate::base::meter::Meter;
use crate::cover::Set;

/// The work of a method's first step on a row, for each entry and at least. A later one takes as much again as this
/// fraction of its work so far.
const STEP_PER_ENTRY: u64 = 300;
const LEAST_STEP: u64 = 200_000;
const STEP_DIVISOR: u64 = 2;

/// One limit, and how it stands.
#[derive(Clone)]
pub(crate) struct FrontRow {
    pub limit: Limit,
    /// It is within the limit.
    pub best: FrontPoint,
    /// On the objective.
    pub bound: usize,
    /// What greedy paid at the limit.
    pub margin: Price,
}

impl FrontRow {
    pub fn objective(&self) -> usize {
        self.limit.rank_of(&self.best).objective
    }

    pub fn is_open(&self) -> bool {
        self.objective() > self.bound
    }

    /// The most that a better point may cost.
    pub fn most_cost(&self) -> usize {
        match self.limit {
            Limit::Cost(most) => most,
            Limit::Missed(_) => self.best.cost.saturating_sub(1),
        }
    }

    /// A better point misses less than this.
    pub fn missed_to_beat(&self) -> usize {
        match self.limit {
            Limit::Cost(_) => self.best.missed,
            Limit::Missed(most) => most + 1,
        }
    }
}

/// Its limits grow looser from row to row. So no row's point or bound is worse than a neighbour's implies.
#[derive(Clone)]
pub(crate) struct Front {
    pub partial: Arc<Partial>,
    rows: Vec<FrontRow>,
}

impl Front {
    /// With the greedy answer for one limit.
    pub fn new(partial: Arc<Partial>, limit: Limit, meter: &mut Meter) -> Self {
        let (best, margin) = partial.fitted_with_margin(&[], limit, meter);
        let bound = SingleGains::new(&partial, meter).bound(limit);
        Self { partial, rows: vec![FrontRow { limit, best, bound, margin }] }
    }

    /// Each of the ascending `budgets` gets as much of a [greedy order](Partial::greedy_order) as it pays for.
    pub fn of_budgets(
        partial: Arc<Partial>,
        budgets: &[usize],
        order: &[(Set, usize)],
        meter: &mut Meter,
    ) -> Self {
        let gains = SingleGains::new(&partial, meter);
        let mut rest = order.iter().peekable();
        let mut sets = Vec::new();
        let mut cost = 0;
        let mut missed = partial.total;
        let mut margin = Price { weight: 1, cost: 1 };
        let mut rows = Vec::new();
        for &budget in budgets {
            while let Some(&(set, gain)) =
                rest.next_if(|(set, _)| cost + partial.instance.cost(*set) <= budget)
            {
                sets.push(set);
                cost += partial.instance.cost(set);
                missed -= gain;
                margin = Price { weight: gain, cost: partial.instance.cost(set).max(1) };
            }
            let limit = Limit::Cost(budget);
            let best = FrontPoint { sets: sets.as_slice().into(), cost, missed };
            rows.push(FrontRow { limit, best, bound: gains.bound(limit), margin });
        }
        Self { partial, rows }
    }

    pub fn rows(&self) -> &[FrontRow] {
        &self.rows
    }

    /// Each row takes the point if it is no worse than its own.
    pub fn offer(&mut self, point: &FrontPoint) {
        for row in &mut self.rows {
            if row.limit.rank_of(point) <= row.limit.rank_of(&row.best) {
                row.best = point.clone();
            }
        }
    }

    /// Offers any distinct sets, once they are brought to the limit of a row.
    pub fn offer_fitted(&mut self, row: usize, sets: &[Set], meter: &mut Meter) {
        self.offer(&self.partial.fitted(sets, self.rows[row].limit, meter));
    }

    /// Offers the mix of any point with the best of a row.
    pub fn offer_mixed(&mut self, row: usize, point: &FrontPoint, meter: &mut Meter) {
        let FrontRow { limit, best, .. } = &self.rows[row];
        self.offer(&self.partial.mixed(best, point, *limit, meter));
    }

    /// Offers each budget what is left of a selection without its least useful sets.
    pub fn offer_trimmed(&mut self, sets: &[Set], meter: &mut Meter) {
        let limits = self.rows.iter().rev().map(|row| row.limit);
        self.partial.trimmed(sets, limits, meter).iter().for_each(|point| self.offer(point));
    }

    /// Offers a row the points of its neighbours.
    pub fn offer_neighbours(&mut self, row: usize, meter: &mut Meter) {
        for near in [row.wrapping_sub(1), row + 1] {
            if let Some(sets) = self.rows.get(near).map(|near| Arc::clone(&near.best.sets)) {
                self.offer_fitted(row, &sets, meter);
            }
        }
    }

    /// A bound for one limit holds for all that are tighter.
    pub fn raise(&mut self, limit: Limit, bound: usize) {
        let amount = |(Limit::Cost(most) | Limit::Missed(most))| most;
        for row in self.rows.iter_mut().filter(|row| amount(row.limit) <= amount(limit)) {
            row.bound = row.bound.max(bound);
        }
    }

    /// Takes in the points and bounds of another front.
    pub fn merge(&mut self, other: &Self) {
        for row in &other.rows {
            self.offer(&row.best);
            self.raise(row.limit, row.bound);
        }
    }

    /// The same for a front that was like `earlier`. Where both have gained since, their points are mixed.
    pub fn merge_changes(&mut self, other: &Self, earlier: &Self, meter: &mut Meter) {
        let both_gained = |&row: &usize| {
            let before = earlier.rows[row].objective();
            self.rows[row].objective() < before && other.rows[row].objective() < before
        };
        if let Some(row) = (0..self.rows.len()).find(both_gained) {
            self.offer_mixed(row, &other.rows[row].best, meter);
        }
        self.merge(other);
    }

    /// The objectives of all rows added up. It equals [`Self::bound`] just if no row is open.
    pub fn value(&self) -> usize {
        let unit = self.unit();
        self.rows
            .iter()
            .map(|row| row.objective() / unit + usize::from(unit > 1 && row.is_open()))
            .sum()
    }

    pub fn bound(&self) -> usize {
        self.rows.iter().map(|row| row.bound / self.unit()).sum()
    }

    pub fn first_step_work(&self) -> u64 {
        let size = self.partial.instance.entries() + 4 * self.partial.weights.len();
        LEAST_STEP.max(STEP_PER_ENTRY * size as u64)
    }

    /// It is 1 unless those sums could overflow.
    fn unit(&self) -> usize {
        1 + ((self.partial.total as u128 * self.rows.len() as u128) >> 62) as usize
    }
}

/// The work that one method has done on each row of a front.
#[derive(Default)]
pub(crate) struct Turns {
    work: Vec<u64>,
}

impl Turns {
    /// Of the open rows that `accepts` takes, that with the least work. The first turns spread over the whole curve.
    pub fn next(&self, front: &Front, accepts: impl Fn(usize) -> bool) -> Option<usize> {
        let mut open: Vec<usize> =
            (0..front.rows.len()).filter(|&row| front.rows[row].is_open()).collect();
        open.sort_by_key(|&row| (self.work(row), row.reverse_bits()));
        open.into_iter().find(|&row| accepts(row))
    }

    pub fn work(&self, row: usize) -> u64 {
        self.work.get(row).copied().unwrap_or(0)
    }

    pub fn charge(&mut self, row: usize, work: u64) {
        self.work.resize(self.work.len().max(row + 1), 0);
        self.work[row] += work.max(1);
    }

    /// The work of a step on a row. It grows with the work that the row has had.
    pub fn step_work(&self, front: &Front, row: usize) -> u64 {
        front.first_step_work() + self.work(row) / STEP_DIVISOR
    }
}
