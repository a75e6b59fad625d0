//! The set cover of just some places, its *rows*. A bound for it holds for the whole.
//!
//! Sites that cover the same rows are of one kind. The cheapest stands for them, and among equals the most central,
//! which is the likeliest to cover the places between the rows too.

use super::choice::SiteChoice;
use super::kinds::Kinds;
use super::query::Query;
use crate::base::meter::Meter;
use crate::cover::{Csr, Element, Id, Instance, Set};

pub(crate) struct Sample {
    pub rows: Vec<Element>,
    is_row: Vec<bool>,
    kinds: Kinds,
    /// For each site, the key of its farthest row.
    spreads: Vec<f32>,
    /// In a network, the sites of the first rows, and how many entries those are.
    balls: Vec<Vec<Set>>,
    entries: usize,
}

impl Sample {
    pub fn new(query: &Query) -> Self {
        let sites = query.reach.space.sites.len();
        Self {
            rows: Vec::new(),
            is_row: vec![false; query.reach.demands.len()],
            kinds: Kinds::new(sites),
            spreads: vec![0.0; sites],
            balls: Vec::new(),
            entries: 0,
        }
    }

    /// Passes over a place that is a row already, or asks for nothing.
    pub fn add(&mut self, place: Element, query: &mut Query) {
        if query.reach.demands[place] == 0 || std::mem::replace(&mut self.is_row[place], true) {
            return;
        }
        self.rows.push(place);
        self.kinds.begin_ball();
        let mut ball = Vec::new();
        let space = &query.reach.space;
        let is_kept = space.is_network() && self.entries < space.crossovers.kept_entries;
        for (site, key) in query.keyed::<_, Set>(place, 1.0) {
            ball.extend(is_kept.then_some(site));
            self.kinds.add(site.index());
            self.spreads[site] = self.spreads[site].max(key as f32);
        }
        self.entries += ball.len();
        self.balls.extend(is_kept.then_some(ball));
        if self.kinds.count() > 4 * self.spreads.len() {
            self.kinds.compact();
        }
    }

    /// As many of each kind as a place can ask for.
    pub fn representatives(&mut self, query: &mut Query) -> Vec<bool> {
        let space = &query.reach.space;
        self.kinds.compact();
        let mut is_kept = vec![false; self.spreads.len()];
        for _ in 0..space.largest_demand {
            let mut best = vec![(usize::MAX, 0, Set::NONE); self.kinds.count()];
            for (site, &kind) in Set::number(&self.kinds.of).filter(|&(site, _)| !is_kept[site]) {
                let own = (space.cost(site), self.spreads[site].to_bits(), site);
                best[kind as usize] = best[kind as usize].min(own);
            }
            query.work += 5 * is_kept.len() as u64;
            let found: Vec<Set> =
                best[1..].iter().map(|own| own.2).filter(|&site| site != Set::NONE).collect();
            if found.is_empty() {
                break;
            }
            found.into_iter().for_each(|site| is_kept[site] = true);
        }
        is_kept
    }

    /// Its set cover by these sites. `None` if that has more than `most` entries, or the run ends first.
    pub fn instance(
        &self,
        sites: &mut SiteChoice,
        most: usize,
        query: &mut Query,
        meter: &mut Meter,
    ) -> Option<Instance> {
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        order.sort_unstable_by_key(|&row| self.rows[row]);
        let mut table = Csr::default();
        for &row in &order {
            let ball = self.balls.get(row).map(Vec::as_slice);
            table.push_row(sites.sets_of(self.rows[row], ball, query).iter().copied());
            if !(query.charge(meter) && table.entries() <= most) {
                return None;
            }
        }
        meter.spend(8 * table.entries() as u64);
        let instance = Instance::from_elements(table, sites.sites.len())
            .with_costs(sites.sites.iter().map(|&site| query.reach.space.cost(site)))
            .with_demands(order.iter().map(|&row| query.reach.demands[self.rows[row]]));
        Some(instance)
    }
}
