//! What the Lagrangian relaxation of a partial cover has shown so far. At one price the relaxation is a plain set
//! cover. Its cover is a point of the curve of missed weight against cost, and its bound is a line under all of that.

use fxhash::FxHashSet;

use crate::cover::partial::{FrontPoint, Limit, Partial, Price};

/// The most by which one step changes the price. The chord to a far point is a poor guess.
const PRICE_STEP: f64 = 1.3;
/// Prices are fractions with terms of up to this, where that is near enough.
const LARGEST_TERM: usize = 1 << 12;

/// At its price, no selection costs less than `least`.
#[derive(Clone, Copy)]
pub(crate) struct PriceBound {
    pub price: Price,
    pub least: usize,
    /// Whether one costs just that.
    pub is_tight: bool,
}

impl PriceBound {
    /// On the objective.
    pub fn bound(self, limit: Limit) -> usize {
        let price = self.price;
        let (paid, factor) = match limit {
            Limit::Cost(most) => (price.weight.saturating_mul(most), price.cost),
            Limit::Missed(most) => (price.cost.saturating_mul(most), price.weight),
        };
        self.least.saturating_sub(paid).div_ceil(factor)
    }
}

pub(crate) struct Lagrangian {
    /// The lower convex hull of the points, by ascending cost.
    hull: Vec<FrontPoint>,
    /// The prices whose relaxation is solved.
    solved: FxHashSet<Price>,
    /// The cost of all sets, and the weight of all elements.
    all_costs: usize,
    all_weights: usize,
}

/// The first convergent of the continued fraction that is all but equal, or has large terms.
fn as_fraction(wanted: f64) -> Price {
    let mut rest = wanted.clamp(1e-15, 1e15);
    let mut earlier = Price { weight: 0, cost: 1 };
    let mut now = Price { weight: 1, cost: 0 };
    loop {
        let whole = (rest + 1e-9).floor();
        let term = |now: usize, earlier: usize| {
            (whole as usize).saturating_mul(now).saturating_add(earlier)
        };
        let next =
            Price { weight: term(now.weight, earlier.weight), cost: term(now.cost, earlier.cost) };
        earlier = std::mem::replace(&mut now, next);
        let is_near = (now.ratio() / wanted - 1.0).abs() < 1e-6;
        if now.weight > 0 && (is_near || now.weight.max(now.cost) > LARGEST_TERM) {
            return now;
        }
        rest = 1.0 / (rest - whole).max(1e-15);
    }
}

impl Lagrangian {
    pub fn new(Partial { instance, total, .. }: &Partial) -> Self {
        Self {
            hull: vec![FrontPoint { sets: [].into(), cost: 0, missed: *total }],
            solved: FxHashSet::default(),
            all_costs: instance.sets().map(|set| instance.cost(set)).sum(),
            all_weights: *total,
        }
    }

    /// Takes in what a solve has found.
    pub fn add(&mut self, line: PriceBound, point: FrontPoint) {
        if line.is_tight {
            self.solved.insert(line.price);
        }
        let mut all = std::mem::take(&mut self.hull);
        all.push(point);
        all.sort_by_key(|point| (point.cost, point.missed));
        for next in all {
            if self.hull.last().is_some_and(|last| last.missed <= next.missed) {
                continue;
            }
            let is_above = |left: &FrontPoint, middle: &FrontPoint| {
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
    pub fn bracket(&self, limit: Limit) -> (&FrontPoint, Option<&FrontPoint>) {
        let cheaper = self.hull.partition_point(|point| match limit {
            Limit::Cost(most) => point.cost <= most,
            Limit::Missed(most) => point.missed > most,
        });
        (&self.hull[cheaper.max(1) - 1], self.hull.get(cheaper.max(1)))
    }

    /// The price to try after `last`: that of the chord across the limit, or a step towards it.
    pub fn next_price(&self, limit: Limit, last: Price) -> Price {
        let chord = match self.bracket(limit) {
            (cheaper, Some(dearer)) => {
                Price { weight: cheaper.missed - dearer.missed, cost: dearer.cost - cheaper.cost }
                    .ratio()
            }
            (_, None) => 0.0,
        };
        as_fraction(chord.clamp(last.ratio() / PRICE_STEP, last.ratio() * PRICE_STEP))
    }

    pub fn first_price(margin: Price) -> Price {
        as_fraction(margin.ratio())
    }

    /// Whether a solve at this price may tell anything new, and its costs do not overflow.
    pub fn is_worth_solving(&self, price: Price) -> bool {
        let sum = price.weight as u128 * self.all_costs as u128
            + price.cost as u128 * self.all_weights as u128;
        sum < 1 << 60 && !self.solved.contains(&price)
    }
}
