//! A cover of everything answers every share, and every budget that pays for it.

use crate::cover::partial::{Limit, Point};
use crate::geometry::{WideCover, WidePartial};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::policy::Prospect;
use crate::portfolio::provers::{Outlook, Prover, Status};
use crate::portfolio::{policy, sub_solve};

#[derive(Default)]
pub(crate) struct WholeCover {
    driver: Option<Driver<WideCover>>,
    work: u64,
    work_at_last_gain: u64,
}

impl Prover<WidePartial> for WholeCover {
    fn outlook(&self, Status { best, .. }: Status<WidePartial>) -> Option<Outlook> {
        let has_stalled = policy::has_stalled(self.work as f64, self.work_at_last_gain as f64);
        let prospect = match &self.driver {
            Some(driver) => policy::whole_cover_prospect(
                driver.value(),
                driver.bound(),
                best.most_cost(),
                has_stalled,
            ),
            None => policy::misses_little(best.best.missed, best.total).then_some(Prospect::Quick),
        };
        prospect.map(|prospect| Outlook { prospect, work: 0 })
    }

    fn advance(&mut self, slice: &mut TimeSlice<WidePartial>, bound: usize) -> usize {
        let began = slice.meter.work();
        let before = self.driver.as_ref().map_or(usize::MAX, Driver::value);
        let driver = self.driver.get_or_insert_with(|| {
            let cover =
                WideCover::new(&slice.best.reach, &slice.best.best.sets, slice.rng, slice.meter);
            Driver::new(vec![Component::of_wide_cover(cover)], 0)
        });
        sub_solve::drive(driver, policy::nested_slice_work(slice.work, 0, slice.pool.size), slice);
        self.work += slice.meter.work() - began;
        if driver.value() < before {
            self.work_at_last_gain = self.work;
            slice.best.offer(Point {
                sets: driver.best(0).sites().into(),
                cost: driver.value(),
                missed: 0,
            });
        }
        match slice.best.limit {
            Limit::Cost(budget) if driver.bound() > budget => {
                let lightest = slice.best.weights.iter().filter(|&&weight| weight > 0).min();
                bound.max(lightest.copied().unwrap_or(0))
            }
            _ => bound,
        }
    }
}
