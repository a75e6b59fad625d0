//! The engine of a partial cover whose pairs are not stored. A *visit* frees the members of one region, and lets the
//! methods of a stored partial cover choose among them, sites around them, and sites near what is missed.
//!
//! Under a share it works at a budget just below the incumbent's cost.

use std::sync::Arc;

use crate::cover::partial::{Front, Limit};
use crate::cover::{Element, Set};
use crate::geometry::{Columns, Tally, WidePartial};
use crate::heuristics::engine::{Engine, TimeSlice};
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::sub_solve;

/// The members of a region, and those from anywhere that move with them.
const MOVING: usize = 80;
const STRAYS: usize = 8;
/// The columns for each member: as many as have so many pairs together, within this range. One in so many is drawn
/// near what is missed.
const PAIRS: usize = 1_000_000;
const COLUMNS_PER_MEMBER: [usize; 2] = [16, 100];
const FAR_DIVISOR: usize = 3;

/// The work of a visit for each entry.
const WORK_PER_ENTRY: u64 = 150;

struct ColumnVisit {
    driver: Driver<Front>,
    /// The site of each set.
    sites: Vec<Set>,
    fixed: Vec<Set>,
    work: u64,
}

pub(crate) struct ColumnSearch {
    tally: Tally,
    /// The incumbent's objective when the selection was last taken from it.
    objective: usize,
    visit: Option<ColumnVisit>,
}

impl ColumnSearch {
    pub fn new(best: &WidePartial) -> Self {
        Self { tally: Tally::new(&best.reach), objective: usize::MAX, visit: None }
    }

    /// `None` if the run ends first.
    fn begin_visit(
        &mut self,
        TimeSlice { best, rng, meter, .. }: &mut TimeSlice<WidePartial>,
    ) -> Option<ColumnVisit> {
        if best.objective() < self.objective {
            self.objective = best.objective();
            self.tally.go_to(&best.best.sets);
        }
        let mut moving = self.tally.region(rng.unit(), MOVING);
        if !moving.is_empty() {
            moving.extend((0..STRAYS).map(|_| rng.pick(self.tally.members())));
        }
        moving.sort_unstable();
        moving.dedup();
        let members = moving.len().max(1);
        let each = (PAIRS / (members * best.reach.mean_ball))
            .clamp(COLUMNS_PER_MEMBER[0], COLUMNS_PER_MEMBER[1]);

        let Tally { query, counts, .. } = &mut self.tally;
        let missed = |place: Element| best.weights[place] * usize::from(counts[place] == 0);
        let mut sites = query.draw_sites(
            missed,
            members * each / FAR_DIVISOR,
            best.most_cost(),
            rng,
            |query| query.charge(meter),
        );
        for &member in &moving {
            meter.afford(std::mem::take(&mut self.tally.query.work))?;
            sites.extend(self.tally.query.sites_around(member, each - each / FAR_DIVISOR, rng));
        }
        moving.iter().for_each(|&member| self.tally.flip(member));
        sites.extend(&moving);
        sites.retain(|&site| !self.tally.chosen[site]);

        let fixed = self.tally.members().to_vec();
        let limit = Limit::Cost(best.most_cost().saturating_sub(self.tally.cost));
        let Tally { query, counts, .. } = &mut self.tally;
        let columns = Columns::new(
            sites,
            |place| best.weights[place] * usize::from(counts[place] == 0),
            query,
            meter,
        )?;
        let start = columns.sets_of(&moving);
        let Columns { sites, partial, .. } = columns;
        let work = WORK_PER_ENTRY * partial.instance.entries() as u64;
        let mut front = Front::new(Arc::new(partial), limit, meter);
        front.offer_fitted(0, &start, meter);
        Some(ColumnVisit {
            driver: Driver::new(vec![Component::of_partial(front, rng, meter)], 0),
            sites,
            fixed,
            work,
        })
    }
}

impl Engine<WidePartial> for ColumnSearch {
    fn advance(&mut self, slice: &mut TimeSlice<WidePartial>) -> u64 {
        let Some(mut visit) = self.visit.take().or_else(|| self.begin_visit(slice)) else {
            return 0;
        };
        let began = slice.meter.work();
        sub_solve::drive(&mut visit.driver, slice.work.min(visit.work), slice);
        visit.work = visit.work.saturating_sub(slice.meter.work() - began);
        if visit.work > 0 && visit.driver.value() > visit.driver.bound() && slice.meter.spend(0) {
            self.visit = Some(visit);
            return 0;
        }
        let ColumnVisit { driver, sites, mut fixed, .. } = visit;
        fixed.extend(driver.best(0).rows()[0].best.sets.iter().map(|&set| sites[set]));
        self.tally.go_to(&fixed);
        let point = slice.best.point_of(&mut self.tally);
        self.tally.query.charge(slice.meter);
        slice.best.offer(point);
        0
    }
}
