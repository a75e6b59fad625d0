//! An engine for a cover whose pairs are not stored. A *visit* frees the members of a large region, and runs the pipeline
//! on them, on sites around them, and on those that the relaxation favours. It suits networks, where the relaxation is
//! nearly whole.

use crate::base::knob;
use crate::cover::{Element, Set, selection_of};
use crate::geometry::{Columns, Tally, WideCover};
use crate::heuristics::engine::{Engine, TimeSlice};
use crate::portfolio::sub_solve::Resumable;

/// The members of a region: as many as have so many pairs together, and at least so many.
const MOVING_PAIRS: usize = 500_000;
const LEAST_MOVING: usize = 20;
/// For each member, the sites that are drawn around it, and the most that are favoured.
const AROUND: usize = 2;
const MOST_FAVOURED: usize = 16;
/// A visit lasts this many times the work of its set-up.
const SETUP_FACTOR: f64 = 2.0;

struct Visit {
    search: Resumable,
    /// The site of each set.
    sites: Vec<Set>,
    work: f64,
}

#[derive(Default)]
pub(crate) struct PricedSearch {
    visit: Option<Visit>,
}

/// `None` if the run ends first.
fn begin_visit(slice: &mut TimeSlice<WideCover>) -> Option<Visit> {
    let began = slice.meter.work();
    let reach = slice.best.reach().clone();
    let WideCover { tally, favoured, .. } = &mut *slice.best;
    let moving = tally.region(
        slice.rng.unit(),
        (knob("PM", MOVING_PAIRS as f64) as usize / reach.mean_ball).max(LEAST_MOVING),
    );
    let is_favoured = selection_of(favoured, tally.chosen.len());
    let Tally { query, chosen, counts, .. } = tally;
    let mut sites = Vec::new();
    let mut others = counts.clone();
    for &member in &moving {
        query.places_of(member).iter().for_each(|&place| others[place] -= 1);
        let mut near: Vec<Set> =
            query.ball(member).iter().copied().filter(|&site| is_favoured[site]).collect();
        slice.rng.shuffle(&mut near);
        sites.extend(near.into_iter().take(knob("MF", MOST_FAVOURED as f64) as usize));
        sites.extend(query.sites_around(member, knob("AR", AROUND as f64) as usize, slice.rng));
        query.charge(slice.meter).then_some(())?;
    }
    sites.retain(|&site| !chosen[site]);
    sites.extend(&moving);

    let lack = |place: Element| reach.demands[place].saturating_sub(others[place]);
    let columns = Columns::new(sites, |place| lack(place) as usize, query);
    query.charge(slice.meter).then_some(())?;
    let mut demands = vec![1; columns.partial.weights.len()];
    for &place in reach.open.iter().filter(|&&place| lack(place) > 1) {
        let demand = &mut demands[columns.element_of(place)?];
        *demand = lack(place).max(*demand);
    }
    let chosen = selection_of(&columns.sets_of(&moving), columns.sites.len());
    let search =
        Resumable::new(&columns.partial.instance.with_demands(demands), vec![chosen], slice)?;
    let work = knob("PS", SETUP_FACTOR) * (slice.meter.work() - began) as f64;
    if knob("VP", 0.0) > 0.0 {
        eprintln!(
            "{:.2} moving {} sites {} kinds {} entries {} setup {} cost {} bound {}",
            slice.meter.start().elapsed().as_secs_f64(),
            moving.len(),
            columns.sites.len(),
            columns.partial.weights.len(),
            0,
            (slice.meter.work() - began) / 1000000,
            search.cost(),
            search.bound()
        );
    }
    Some(Visit { search, sites: columns.sites, work })
}

impl Engine<WideCover> for PricedSearch {
    fn advance(&mut self, slice: &mut TimeSlice<WideCover>) -> u64 {
        let Some(mut visit) = self.visit.take().or_else(|| begin_visit(slice)) else { return 0 };
        let began = slice.meter.work();
        slice.is_exact = false;
        let gained = visit.search.advance(slice);
        visit.work -= (slice.meter.work() - began) as f64;
        let goes_on = visit.work > 0.0 && visit.search.cost() > visit.search.bound();
        // The last cover is taken even without a gain, which moves the incumbent along plateaus.
        if let Some(cover) = gained.or_else(|| (!goes_on).then(|| visit.search.cover())) {
            let chosen = &slice.best.tally.chosen;
            let sites = visit.sites.iter().zip(cover);
            let differing: Vec<Set> = sites
                .filter_map(|(&site, is_in)| (is_in != chosen[site]).then_some(site))
                .collect();
            slice.best.splice_difference(&differing, slice.meter);
        }
        self.visit = goes_on.then_some(visit);
        0
    }
}
