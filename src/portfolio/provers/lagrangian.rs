//! The Lagrangian relaxation of a partial cover. Each step gives the set cover of one price to the pipeline, and mixes
//! the two points around a limit.

use fxhash::FxHashMap;

use super::{Outlook, Prospect, Prover, Status};
use crate::bounds::lagrangian::{Lagrangian, PriceBound};
use crate::cover::partial::{Front, Limit, Price, Turns};
use crate::cover::{Set, members};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::features::Structure;
use crate::portfolio::policy::SearchWork;
use crate::portfolio::sub_solve::{self, Effort};

/// Under a budget, a proof is near once the bound is within so many units of weight.
const NEAR_GAP: usize = 3;

#[derive(Default)]
pub(crate) struct LagrangianProver {
    relaxation: Option<Lagrangian>,
    turns: Turns,
    /// The last price of each row that has had a turn.
    prices: FxHashMap<usize, Price>,
    /// Whether the last solve has found nothing below the hull, so that the next should seek a proof.
    has_stalled: bool,
    /// Its gains are those of the incumbent.
    work: SearchWork,
}

impl LagrangianProver {
    /// `None` if nothing is left to learn there.
    fn next_price(&self, front: &Front, row: usize) -> Option<Price> {
        let relaxation = self.relaxation.as_ref()?;
        let price = match self.prices.get(&row) {
            Some(&last) => relaxation.next_price(front.rows()[row].limit, last),
            None => Lagrangian::first_price(front.rows()[row].margin),
        };
        relaxation.is_worth_solving(price).then_some(price)
    }

    fn next_row(&self, front: &Front) -> Option<usize> {
        self.turns.next(front, |row| {
            !self.prices.contains_key(&row) || self.next_price(front, row).is_some()
        })
    }

    fn solve(&mut self, row: usize, price: Price, slice: &mut TimeSlice<Front>) {
        let TimeSlice { best: front, rng, meter, .. } = slice;
        let Some(relaxation) = &mut self.relaxation else { return };
        let instance = front.partial.penalised(price);
        let (cheaper, dearer) = relaxation.bracket(front.rows()[row].limit);
        let starts: Vec<_> = [cheaper]
            .into_iter()
            .chain(dearer)
            .map(|point| front.partial.as_cover(point))
            .collect();
        let effort = Effort {
            work: self.turns.step_work(front, row),
            pool: slice.pool,
            is_exact: slice.is_exact || self.has_stalled,
        };
        let solved = sub_solve::solve(&instance, &starts, effort, rng, meter);
        self.has_stalled = starts.iter().any(|start| instance.cost_of(start) <= solved.cost);
        let sets: Vec<Set> = members(&solved.cover[..slice.instance.set_count()]).collect();
        let point = front.partial.point(&sets, meter);
        let line = PriceBound { price, least: solved.bound, is_tight: solved.is_optimal() };
        let limits: Vec<Limit> = front.rows().iter().map(|row| row.limit).collect();
        limits.into_iter().for_each(|limit| front.raise(limit, line.bound(limit)));
        front.offer_mixed(row, &point, meter);
        relaxation.add(line, point);
    }
}

impl Prover<Front> for LagrangianProver {
    fn outlook(&self, Status { features, best, .. }: Status<Front>) -> Option<Outlook> {
        let row = &best.rows()[self.next_row(best)?];
        let is_near =
            matches!(row.limit, Limit::Cost(_)) && row.objective() <= row.bound + NEAR_GAP;
        let prospect = match features.structure {
            Structure::Local if !self.work.has_stalled() => Prospect::Leading,
            Structure::Local => Prospect::Quick,
            _ if is_near => Prospect::Quick,
            _ => Prospect::Distant,
        };
        Some(Outlook { prospect, work: 0 })
    }

    fn advance(&mut self, slice: &mut TimeSlice<Front>, bound: usize) -> usize {
        let began = slice.meter.work();
        let value = slice.best.value();
        self.relaxation.get_or_insert_with(|| Lagrangian::new(&slice.best.partial));
        let Some(row) = self.next_row(slice.best) else { return bound };
        let price = self.next_price(slice.best, row);
        self.prices.insert(row, price.unwrap_or(slice.best.rows()[row].margin));
        if let Some(price) = price {
            self.solve(row, price, slice);
        }
        if let Some(relaxation) = &self.relaxation {
            let limit = slice.best.rows()[row].limit;
            let (cheaper, dearer) = relaxation.bracket(limit);
            let mixed =
                slice.best.partial.mixed(cheaper, dearer.unwrap_or(cheaper), limit, slice.meter);
            slice.best.offer(&mixed);
        }
        self.turns.charge(row, slice.meter.work() - began);
        self.work.total += (slice.meter.work() - began) as f64;
        if slice.best.value() < value {
            self.work.at_last_gain = self.work.total;
        }
        bound
    }
}
