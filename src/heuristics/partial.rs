//! The engines of a partial cover. In each time slice, one of them takes a step on one row of the front.

use super::engine::{Engine, TimeSlice};
use super::heat_bath;
use super::slides::budgeted::{Budgeted, Cooling};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::partial::{Front, FrontPoint, FrontRow, Limit, Partial, Turns};

/// A step ends after this much work at the latest, so that its gains are told.
const LONGEST_STEP: u64 = 100_000_000;
/// On a curve, steps are up to this many times shorter, so that all rows have a turn soon.
const MOST_SHORTENING: usize = 50;
/// The sweeps of a cooling are the square root of the work so far over this, and at least so many.
const WORK_PER_SQUARED_SWEEP: u64 = 10_000;
const LEAST_SWEEPS: u64 = 20;
/// A cooling that ends worse by this share of what a member covers is followed with a chance of 1 / e.
const TOLERANCE: f64 = 0.02;

/// What a local search gets for one step. Under a share it works at a budget just below the row's cost.
pub(crate) struct RowStep<'a> {
    partial: &'a Partial,
    row: &'a FrontRow,
    /// The row's point, fitted to that budget.
    start: FrontPoint,
    work: u64,
    /// Its work on this row so far.
    earlier_work: u64,
    rng: &'a mut Rng,
    meter: &'a mut Meter,
}

pub(crate) trait RowSearch: Send {
    /// Returns the best point that it has met.
    fn step(&mut self, step: RowStep) -> FrontPoint;
}

pub(crate) struct OnRows<S> {
    search: S,
    turns: Turns,
    /// The last row, and whether the next one is dearer.
    row: Option<usize>,
    is_rising: bool,
}

impl<S: RowSearch> OnRows<S> {
    pub fn new(search: S) -> Self {
        Self { search, turns: Turns::default(), row: None, is_rising: false }
    }

    /// The open rows, down and up again. Each starts from the last, so the search goes on along the curve.
    fn next_row(&mut self, front: &Front) -> Option<usize> {
        let open = || (0..front.rows().len()).filter(|&row| front.rows()[row].is_open());
        let last = self.row.unwrap_or(usize::MAX);
        let above = open().find(|&row| row > last);
        let below = open().rfind(|&row| row < last);
        self.row = if self.is_rising { above.or(below) } else { below.or(above) }.or(open().next());
        self.is_rising = self.row > Some(last);
        self.row
    }
}

impl<S: RowSearch> Engine<Front> for OnRows<S> {
    fn advance(&mut self, TimeSlice { best: front, rng, meter, .. }: &mut TimeSlice<Front>) -> u64 {
        let Some(index) = self.next_row(front) else { return 0 };
        let began = meter.work();
        front.offer_neighbours(index, meter);
        let shortening = front.rows().len().min(MOST_SHORTENING) as u64;
        let row = &front.rows()[index];
        let point = self.search.step(RowStep {
            partial: &front.partial,
            row,
            start: front.partial.fitted(&row.best.sets, Limit::Cost(row.most_cost()), meter),
            work: (self.turns.step_work(front, index) / shortening).min(LONGEST_STEP),
            earlier_work: self.turns.work(index),
            rng,
            meter,
        });
        front.offer_mixed(index, &point, meter);
        self.turns.charge(index, meter.work() - began);
        0
    }
}

pub(crate) struct HeatBath;

impl RowSearch for HeatBath {
    fn step(
        &mut self,
        RowStep { partial, row, start, work, rng, meter, .. }: RowStep,
    ) -> FrontPoint {
        let found = heat_bath::search(partial, &start, row, work, rng, meter);
        found.map_or(start, |sets| partial.point(&sets, meter))
    }
}

/// A chain of coolings, each from the result of the last.
pub(crate) struct Coolings {
    slides: Budgeted,
    /// Where the chain stands, and under which budget.
    current: Option<(Limit, FrontPoint)>,
}

impl Coolings {
    pub fn new(partial: &Partial) -> Self {
        Self { slides: Budgeted::new(partial), current: None }
    }
}

impl RowSearch for Coolings {
    fn step(
        &mut self,
        RowStep { partial, row, start, work, earlier_work, rng, meter }: RowStep,
    ) -> FrontPoint {
        let end = meter.work() + work;
        let limit = Limit::Cost(row.most_cost());
        let mut current = match self.current.take() {
            Some((own, point)) if own == limit => point,
            _ => start.clone(),
        };
        let sweeps = (earlier_work / WORK_PER_SQUARED_SWEEP).isqrt().max(LEAST_SWEEPS) as usize;
        let cooling = Cooling { most: row.most_cost(), sweeps };
        let tolerance =
            TOLERANCE * (partial.total - start.missed) as f64 / start.sets.len().max(1) as f64;
        let is_enough =
            |point: &FrontPoint| matches!(row.limit, Limit::Missed(most) if point.missed <= most);
        let mut best = start;
        while meter.spend(1000) && meter.work() < end && !is_enough(&best) {
            let sets = self.slides.cool(partial, &current, cooling, rng, meter);
            let cooled = partial.point(&sets, meter);
            // A worse result is followed now and then, so that the search leaves the best one's basin.
            let threshold = current.missed as f64 - tolerance * (1.0 - rng.unit()).ln();
            if (cooled.missed as f64) < threshold {
                best = limit.better(partial.mixed(&best, &cooled, limit, meter), best);
                current = cooled;
            } else {
                current = limit.better(partial.mixed(&current, &cooled, limit, meter), current);
            }
        }
        self.current = Some((limit, current));
        best
    }
}
