//! A cover of everything answers every share, and every budget that pays for it.

use crate::cover::partial::{FrontPoint, Limit};
use crate::geometry::{WideCover, WidePartial};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::policy::Prospect;
use crate::portfolio::policy::{self, SearchWork};
use crate::portfolio::provers::{Outlook, Prover, Status};
use crate::portfolio::sub_solve;

#[derive(Default)]
pub(crate) struct WideWholeCover {
    driver: Option<Driver<WideCover>>,
    work: SearchWork,
}

impl Prover<WidePartial> for WideWholeCover {
    fn outlook(&self, Status { best, features, .. }: Status<WidePartial>) -> Option<Outlook> {
        let prospect = match &self.driver {
            Some(driver) => policy::whole_cover_prospect(
                driver.value(),
                driver.bound(),
                best.most_cost(),
                policy::missed_share(best.limit, best.best.missed, best.total),
                self.work,
                features,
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
        self.work.total += (slice.meter.work() - began) as f64;
        if driver.value() < before {
            self.work.at_last_gain = self.work.total;
            slice.best.offer(FrontPoint {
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
