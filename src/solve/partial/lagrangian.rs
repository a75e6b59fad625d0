//! The Lagrangian relaxation of a partial cover. At a *price* for each unit of cost it is a plain set
//! cover, which the pipeline solves. Its cover is a point of the curve, and its bound a line under all of it.

use crate::cover::partial::{Limit, Partial, Point};
use crate::cover::{Set, members};
use crate::portfolio::run::Run;
use crate::solve::sub_solve;

/// The most by which one step changes the price. The chord to a far point is a poor guess.
const PRICE_STEP: f64 = 1.3;
/// Prices are fractions with terms of up to this, where that is near enough.
const LARGEST_TERM: usize = 1 << 12;

/// For every selection, `price[0]` · cost + `price[1]` · missed is at least `least`.
struct Line {
    price: [usize; 2],
    least: usize,
    is_tight: bool,
}

pub(super) struct Lagrangian {
    /// The lower convex hull of the points, by ascending cost.
    hull: Vec<Point>,
    lines: Vec<Line>,
    /// The cost of all sets, and the weight of all elements.
    sums: [usize; 2],
    /// Whether the last solve has found nothing below the hull, so that the next should seek a proof.
    has_stalled: bool,
}

fn value(price: [usize; 2]) -> f64 {
    price[0] as f64 / price[1] as f64
}

/// The first convergent of the continued fraction that is all but equal, or has large terms.
fn as_fraction(wanted: f64) -> [usize; 2] {
    let (mut rest, mut earlier, mut now) = (wanted.clamp(1e-15, 1e15), [0, 1], [1, 0]);
    loop {
        let whole = (rest + 1e-9).floor();
        (earlier, now) = (
            now,
            [0, 1].map(|side| {
                (whole as usize).saturating_mul(now[side]).saturating_add(earlier[side])
            }),
        );
        if now[0] > 0
            && ((value(now) / wanted - 1.0).abs() < 1e-6 || now[0].max(now[1]) > LARGEST_TERM)
        {
            return now;
        }
        rest = 1.0 / (rest - whole).max(1e-15);
    }
}

impl Lagrangian {
    pub fn new(Partial { instance, weights }: &Partial) -> Self {
        let sums = [
            (0..instance.set_count() as Set).map(|set| instance.cost(set)).sum(),
            weights.iter().sum(),
        ];
        Self {
            hull: vec![Point { sets: Vec::new(), cost: 0, missed: sums[1] }],
            lines: Vec::new(),
            sums,
            has_stalled: false,
        }
    }

    pub fn add(&mut self, point: Point) {
        let mut all = std::mem::take(&mut self.hull);
        all.push(point);
        all.sort_by_key(|point| (point.cost, point.missed));
        for next in all {
            if self.hull.last().is_some_and(|last| last.missed <= next.missed) {
                continue;
            }
            let is_above = |left: &Point, middle: &Point| {
                (left.missed - middle.missed) as u128 * ((next.cost - left.cost) as u128)
                    < (left.missed - next.missed) as u128 * (middle.cost - left.cost) as u128
            };
            while let [.., left, middle] = &self.hull[..]
                && is_above(left, middle)
            {
                self.hull.pop();
            }
            self.hull.push(next);
        }
    }

    /// The points of the hull on both sides of the limit: the cheaper, and the dearer if there is one.
    pub fn bracket(&self, limit: Limit) -> (&Point, Option<&Point>) {
        let cheaper = self.hull.partition_point(|point| match limit {
            Limit::Cost(most) => point.cost <= most,
            Limit::Missed(most) => point.missed > most,
        });
        (&self.hull[cheaper.max(1) - 1], self.hull.get(cheaper.max(1)))
    }

    /// On the objective.
    pub fn bound(&self, limit: Limit) -> usize {
        let bound = |Line { price, least, .. }: &Line| match limit {
            Limit::Cost(most) => {
                least.saturating_sub(price[0].saturating_mul(most)).div_ceil(price[1])
            }
            Limit::Missed(most) => {
                least.saturating_sub(price[1].saturating_mul(most)).div_ceil(price[0])
            }
        };
        self.lines.iter().map(bound).max().unwrap_or(0)
    }

    /// The price to try after `last`. `None` if that is solved already, or its costs would overflow.
    pub fn next_price(&self, limit: Limit, last: [usize; 2], is_first: bool) -> Option<[usize; 2]> {
        let chord = match self.bracket(limit) {
            _ if is_first => value(last),
            (cheaper, Some(dearer)) => {
                value([cheaper.missed - dearer.missed, dearer.cost - cheaper.cost])
            }
            _ => 0.0,
        };
        let price = as_fraction(chord.clamp(value(last) / PRICE_STEP, value(last) * PRICE_STEP));
        let sum: u128 = (0..2).map(|side| price[side] as u128 * self.sums[side] as u128).sum();
        (sum < 1 << 60 && !self.lines.iter().any(|line| line.is_tight && line.price == price))
            .then_some(price)
    }

    /// Returns the point that it has found.
    pub fn solve(
        &mut self,
        partial: &Partial,
        price: [usize; 2],
        limit: Limit,
        work: u64,
        run: &mut Run,
    ) -> Point {
        let (instance, (cheaper, dearer)) = (partial.penalised(price), self.bracket(limit));
        let starts: Vec<_> =
            [cheaper].into_iter().chain(dearer).map(|point| partial.as_cover(point)).collect();
        let starts: Vec<_> = starts.iter().map(Vec::as_slice).collect();
        let solved = sub_solve::solve_as(
            run.is_exact || self.has_stalled,
            &instance,
            &starts,
            (work, run.pool),
            &mut run.rng,
            &mut run.meter,
        );
        self.has_stalled = starts.iter().any(|start| instance.cost_of(start) <= solved.cost);
        self.lines.push(Line { price, least: solved.bound, is_tight: solved.is_optimal() });
        let point = partial.point(
            &members(&solved.cover[..partial.instance.set_count()]).collect::<Vec<_>>(),
            &mut run.meter,
        );
        self.add(point.clone());
        point
    }
}
