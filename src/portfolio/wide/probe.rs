//! A *probe* asks whether some cover at one radius is within the budget.

use std::sync::Arc;

use crate::cover::{Set, members, repair};
use crate::geometry::{Centres, Length, Query, Sample, SiteChoice, WideCover};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::sub_solve::{self, Resumable};

/// Where balls are small, the search for a cover is better off with up to so many pairs stored.
const FEW_PAIRS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ProbeAim {
    Cover,
    /// Of a radius that is likely to be too small by far.
    Refutation,
    /// Of the radius just below the best.
    Proof,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Open,
    Covered,
    Refuted,
}

enum ProbeSearch {
    /// With the site of each set.
    Stored(Box<Resumable>, Vec<Set>),
    Wide(Driver<WideCover>),
}

pub(super) struct Probe {
    pub radius: Length,
    aim: ProbeAim,
    search: ProbeSearch,
    /// That of its set-up, that since, and that since its cover has last become cheaper.
    pub setup: u64,
    pub work: u64,
    pub idle_work: u64,
    cost: usize,
}

impl Probe {
    /// It starts from the incumbent's sites. `None` if the run ends first.
    pub fn new(radius: Length, aim: ProbeAim, slice: &mut TimeSlice<Centres>) -> Option<Self> {
        let began = slice.meter.work();
        let reach = slice.best.reach(radius, slice.meter);
        let is_small =
            reach.mean_ball <= reach.space.crossovers.stored_ball && reach.pairs() <= FEW_PAIRS;
        let search = if is_small && aim != ProbeAim::Refutation {
            let mut query = Query::new(&reach);
            let mut choice = SiteChoice::new(reach.space.free_sites().collect(), &mut query);
            let mut sample = Sample::new(&query);
            reach.open.iter().for_each(|&place| sample.add(place, &mut query));
            let instance = sample.instance(&mut choice, usize::MAX, &mut query, slice.meter)?;
            let start = repair(&instance, &choice.selection_of(&slice.best.sites), slice.meter);
            ProbeSearch::Stored(Resumable::new(&instance, vec![start], slice)?.into(), choice.sites)
        } else {
            let mut cover = WideCover::new(&reach, &slice.best.sites, slice.rng, slice.meter);
            cover.target = Some(slice.best.budget);
            cover.rows = Arc::clone(&slice.best.rows);
            ProbeSearch::Wide(Driver::new(vec![Component::of_wide_cover(cover)], 0))
        };
        Some(Self {
            radius,
            aim,
            search,
            setup: slice.meter.work() - began,
            work: 0,
            idle_work: 0,
            cost: usize::MAX,
        })
    }

    /// Whether its verdict would still be news.
    pub fn is_of_use(&self, best: &Centres) -> bool {
        (best.bound..best.radius).contains(&self.radius)
    }

    /// On the cost of a cover.
    pub fn bound(&self) -> usize {
        match &self.search {
            ProbeSearch::Stored(search, _) => search.bound(),
            ProbeSearch::Wide(driver) => driver.bound(),
        }
    }

    /// The incumbent gets what follows from the verdict.
    pub fn advance(&mut self, slice: &mut TimeSlice<Centres>) -> Verdict {
        let began = slice.meter.work();
        slice.work = slice.work.min(self.setup + self.work);
        slice.is_exact = self.aim != ProbeAim::Cover;
        let cover = match &mut self.search {
            ProbeSearch::Stored(search, sites) => search
                .advance(slice)
                .map(|cover| members(&cover).map(|set| sites[set]).collect::<Vec<_>>()),
            ProbeSearch::Wide(driver) => {
                sub_solve::drive(driver, slice.work, slice);
                slice.best.rows = Arc::clone(&driver.best(0).rows);
                Some(driver.best(0).sites().to_vec())
            }
        };
        self.work += slice.meter.work() - began;
        self.idle_work += slice.meter.work() - began;
        let cost = cover.as_ref().map_or(self.cost, |sites| slice.best.space.cost_of(sites));
        if cost < std::mem::replace(&mut self.cost, cost) && cost > slice.best.budget {
            self.idle_work = 0;
        }
        let TimeSlice { best, meter, .. } = slice;
        if let Some(sites) = cover.filter(|sites| best.space.cost_of(sites) <= best.budget) {
            best.offer(&sites, meter);
            Verdict::Covered
        } else if self.bound() > best.budget {
            best.refute(self.radius);
            Verdict::Refuted
        } else {
            Verdict::Open
        }
    }
}
