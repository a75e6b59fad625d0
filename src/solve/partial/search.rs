//! The search for one limit of a partial cover. Its methods take turns by their shares of the work: the
//! [`Lagrangian`] relaxation with a mix of the two points around the limit, two local searches at the limit
//! itself, and branch and bound.

use super::lagrangian::Lagrangian;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Set;
use crate::cover::partial::{Limit, Partial, Point};
use crate::exact;
use crate::heuristics::heat_bath;

use crate::heuristics::slides::{self, budgeted::Budgeted};
use crate::model::outcome::Stage;
use crate::portfolio::features::has_near_twins;
use crate::portfolio::policy::most_copies;
use crate::portfolio::run::Run;

const METHODS: [Stage; 4] = [Stage::Lagrangian, Stage::Slides, Stage::HeatBath, Stage::Branching];
/// Their shares on a map, on few and wide sets without geometry, and elsewhere.
const MAP_SHARES: [f64; 4] = [0.25, 1.0, 0.0, 0.01];
const COMPACT_SHARES: [f64; 4] = [0.1, 0.02, 1.0, 0.05];
const SPARSE_SHARES: [f64; 4] = [1.0, 0.05, 0.02, 0.02];
/// The mean set of a compact instance has at least so many elements.
const COMPACT_SET: usize = 16;
/// Where only a proof counts, branch and bound has at least this share.
const EXACT_SHARE: f64 = 1.0;
/// Under a budget, the relaxation has this share once its bound is within so many units of weight.
const NEAR_SHARE: f64 = 2.0;
const NEAR_GAP: usize = 3;
/// The first work of a step for each entry, and at least. A later one takes as much again as this
/// fraction of its method's work so far.
const STEP_PER_ENTRY: u64 = 300;
const LEAST_STEP: u64 = 200_000;
const STEP_DIVISOR: u64 = 2;
/// A step of a local search ends after this much at the latest, so that its gains are told.
const LONGEST_STEP: u64 = 100_000_000;
/// The sweeps of a cooling are the square root of the slides' work so far over this, and at least so many.
const WORK_PER_SQUARED_SWEEP: u64 = 10_000;
const LEAST_SWEEPS: u64 = 20;
/// A cooling that ends worse by this share of what a member covers is followed with a chance of 1 / e.
const TOLERANCE: f64 = 0.02;

/// One limit, and how it stands.
pub(super) struct Goal {
    limit: Limit,
    pub best: Point,
    /// On the objective.
    pub bound: usize,
    price: [usize; 2],
    /// The work of each method.
    spent: [u64; METHODS.len()],
}

impl Goal {
    pub fn offer(&mut self, point: Point) {
        if self.limit.rank_of(&point) <= self.limit.rank_of(&self.best) {
            self.best = point;
        }
    }

    pub fn is_solved(&self) -> bool {
        self.limit.rank_of(&self.best)[..2] == [0, self.bound]
    }

    /// The cost and the missed weight that a better point has to stay within, and below.
    fn to_beat(&self) -> [usize; 2] {
        match self.limit {
            Limit::Cost(most) => [most, self.best.missed],
            Limit::Missed(most) => [self.best.cost.saturating_sub(1), most + 1],
        }
    }
}

/// What one thread keeps between the steps of the local searches.
#[derive(Default)]
struct Worker {
    slides: Option<Budgeted>,
    /// Where it stands, and under which budget.
    current: Option<(usize, Point)>,
}

pub(super) struct Search<'a> {
    partial: &'a Partial,
    pub lagrangian: Lagrangian,
    shares: [f64; METHODS.len()],
    workers: Vec<Worker>,
}

impl<'a> Search<'a> {
    pub fn new(partial: &'a Partial, run: &mut Run) -> Self {
        let instance = &partial.instance;
        let (is_wide, has_few_sets) = (
            instance.entries() >= COMPACT_SET * instance.set_count(),
            instance.set_count() <= heat_bath::MOST_SETS,
        );
        let mut shares = match has_near_twins(instance, &mut run.rng, &mut run.meter) {
            true => MAP_SHARES,
            false if is_wide && has_few_sets => COMPACT_SHARES,
            false => SPARSE_SHARES,
        };
        shares[2] = if has_few_sets { shares[2] } else { 0.0 };
        shares[1] = if instance.set_count() <= slides::MOST_SETS { shares[1] } else { 0.0 };

        shares[3] = if run.is_exact && has_few_sets { EXACT_SHARE } else { shares[3] };
        let workers = (0..run.pool.size.min(most_copies(instance.entries().max(1))))
            .map(|_| Worker::default())
            .collect();
        Self { partial, lagrangian: Lagrangian::new(partial), shares, workers }
    }

    /// With the greedy answer from `start`.
    pub fn goal(&mut self, start: &[Set], limit: Limit, run: &mut Run) -> Goal {
        let (best, price) = self.partial.fitted(start, limit, &mut run.meter);
        Goal { limit, best, bound: 0, price, spent: [0; METHODS.len()] }
    }

    pub fn step(&mut self, goal: &mut Goal, run: &mut Run) -> Stage {
        let (partial, limit, start) = (self.partial, goal.limit, run.meter.work());
        let price = self.lagrangian.next_price(limit, goal.price, goal.spent[0] == 0);
        let least = LEAST_STEP
            .max(STEP_PER_ENTRY * (partial.instance.entries() + 4 * partial.weights.len()) as u64);
        let mut shares = self.shares;
        if matches!(limit, Limit::Cost(_)) && goal.best.missed <= goal.bound + NEAR_GAP {
            shares[0] = NEAR_SHARE;
        }
        let clock = |&method: &usize| {
            ((goal.spent[method] + least.min(LONGEST_STEP)) as f64 / shares[method]) as u64
        };

        let method = (usize::from(price.is_none() && goal.spent[0] > 0)..METHODS.len())
            .min_by_key(clock)
            .expect("there are methods");
        let work = least + goal.spent[method] / STEP_DIVISOR;
        match METHODS[method] {
            Stage::Lagrangian => {
                if let Some(price) = price {
                    let point = self.lagrangian.solve(partial, price, limit, work, run);
                    goal.price = price;
                    goal.offer(partial.mixed(&goal.best, &point, limit, &mut run.meter));
                }
                let (cheaper, dearer) = self.lagrangian.bracket(limit);
                goal.offer(partial.mixed(
                    cheaper,
                    dearer.unwrap_or(cheaper),
                    limit,
                    &mut run.meter,
                ));
            }
            Stage::Branching => {
                let [most, to_beat] = goal.to_beat();
                let (found, has_ended) =
                    exact::partial::solve(partial, most, to_beat, work, &mut run.meter);
                let is_proved = has_ended && (found.is_none() || matches!(limit, Limit::Cost(_)));
                found.into_iter().for_each(|point| {
                    goal.offer(partial.fitted(&point.sets, limit, &mut run.meter).0)
                });
                goal.bound = if is_proved { limit.rank_of(&goal.best)[1] } else { goal.bound };
            }
            stage => {
                let search = |worker: &mut Worker, rng: &mut Rng, meter: &mut Meter| {
                    worker.search(partial, goal, stage, work.min(LONGEST_STEP), rng, meter)
                };
                for point in run.pool.map(
                    self.workers.iter_mut().collect(),
                    &mut run.rng,
                    &mut run.meter,
                    search,
                ) {
                    goal.offer(partial.mixed(&goal.best, &point, limit, &mut run.meter));
                }
            }
        }
        run.meter.spend(1000);
        goal.spent[method] += run.meter.work() - start;
        goal.bound = goal.bound.max(self.lagrangian.bound(limit));
        METHODS[method]
    }
}

impl Worker {
    fn search(
        &mut self,
        partial: &Partial,
        goal: &Goal,
        stage: Stage,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Point {
        let ([most, to_beat], end) = (goal.to_beat(), meter.work() + work);
        let (limit, own) = (Limit::Cost(most), self.current.take().filter(|&(own, _)| own == most));
        let best = partial.fitted(&goal.best.sets, limit, meter).0;
        let mut current = own.map_or(best.clone(), |(_, own)| own);
        if stage == Stage::HeatBath {
            let found = heat_bath::search(
                partial,
                &best,
                [most, best.missed.max(to_beat)],
                work,
                rng,
                meter,
            );
            return found.map_or(best, |sets| partial.point(&sets, meter));
        }
        let (slides, mut best) = (self.slides.get_or_insert_with(|| Budgeted::new(partial)), best);
        let sweeps = (goal.spent[1] / WORK_PER_SQUARED_SWEEP).isqrt().max(LEAST_SWEEPS) as usize;
        let tolerance = TOLERANCE * (partial.weights.iter().sum::<usize>() - best.missed) as f64
            / best.sets.len().max(1) as f64;
        while meter.spend(1000)
            && meter.work() < end
            && (best.missed >= to_beat || matches!(goal.limit, Limit::Cost(_)))
        {
            let sets = slides.cool(partial, &current, [most, sweeps], rng, meter);
            let cooled = partial.point(&sets, meter);
            // A worse result is followed now and then, so that the search leaves the best one's basin.
            if (cooled.missed as f64) < current.missed as f64 - tolerance * (1.0 - rng.unit()).ln()
            {
                best = std::cmp::min_by_key(
                    partial.mixed(&best, &cooled, limit, meter),
                    best,
                    |point| limit.rank_of(point),
                );
                current = cooled;
            } else {
                current = std::cmp::min_by_key(
                    partial.mixed(&current, &cooled, limit, meter),
                    current,
                    |point| limit.rank_of(point),
                );
            }
        }
        self.current = Some((most, current));
        best
    }
}
