//! An engine for a cover whose pairs are not stored. A *visit* frees the members of a large region, and runs the pipeline
//! on them, on likely successors, and on the sites that the relaxation favours. It suits networks.

use std::cmp::Reverse;

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Set, selection_of};
use crate::geometry::{Columns, Query, Tally, WideCover};
use crate::heuristics::engine::{Engine, TimeSlice};
use crate::portfolio::sub_solve::Resumable;

/// The members of a region: as many as have so many pairs together, and at least so many.
const MOVING_PAIRS: usize = 500_000;
const LEAST_MOVING: usize = 20;
/// For each member, the sites that are drawn around it, and the most that are favoured.
const AROUND: usize = 1;
const MOST_FAVOURED: usize = 16;
/// Of the places that depend on a member, so many are drawn from this share that is farthest.
const DRAWN: usize = 10;
const FAR_SHARE: f64 = 0.3;
/// A visit lasts this many times the work of its set-up.
const SETUP_FACTOR: f64 = 1.5;

struct PricedVisit {
    search: Resumable,
    /// The site of each set.
    sites: Vec<Set>,
    work: f64,
}

#[derive(Default)]
pub(crate) struct PricedSearch {
    visit: Option<PricedVisit>,
}

/// Draws some of the places that depend on each member, and for each the site that covers most of all those for its cost.
/// `None` if the run ends first.
fn successors(
    query: &mut Query,
    moving: &[Set],
    counts: &[u32],
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<Vec<Set>> {
    let reach = query.reach.clone();
    let mut loads = vec![0.0; reach.space.sites.len()];
    let mut drawn = Vec::new();
    for &member in moving {
        let depends = |&(place, _): &(Element, f64)| counts[place] == reach.demands[place];
        let mut own: Vec<(Element, f64)> = query.keyed(member, 1.0).filter(depends).collect();
        let far = (FAR_SHARE * own.len() as f64).ceil() as usize;
        if far < own.len() {
            own.select_nth_unstable_by_key(far, |&(place, key)| (Reverse(key.to_bits()), place));
            own.truncate(far);
        }
        rng.shuffle(&mut own);
        own.truncate(DRAWN);
        let share = reach.space.cost(member) as f32 / own.len() as f32;
        for (place, _) in own {
            query.sites_of(place).iter().for_each(|&site| loads[site] += share);
            drawn.push(place);
        }
        if !query.charge(meter) {
            return None;
        }
    }
    let mut found = Vec::new();
    for place in drawn {
        let ratio =
            |&site: &Set| (loads[site] / (reach.space.cost(site) as f32).max(0.5)).to_bits();
        let mut ratio = |site: &Set| (ratio(site), rng.bits());
        let best = query.sites_of(place).iter().copied().max_by_key(&mut ratio)?;
        loads[best] = 0.0;
        found.push(best);
        if !query.charge(meter) {
            return None;
        }
    }
    Some(found)
}

/// `None` if the run ends first.
fn begin_visit(slice: &mut TimeSlice<WideCover>) -> Option<PricedVisit> {
    let began = slice.meter.work();
    let reach = slice.best.reach().clone();
    let WideCover { tally, favoured, .. } = &mut *slice.best;
    let moving = tally.region(slice.rng.unit(), (MOVING_PAIRS / reach.mean_ball).max(LEAST_MOVING));
    let is_favoured = selection_of(favoured, tally.chosen.len());
    let Tally { query, chosen, counts, .. } = tally;
    let mut sites = Vec::new();
    let mut others = counts.clone();
    for &member in &moving {
        query.places_of(member).iter().for_each(|&place| others[place] -= 1);
        let mut near: Vec<Set> =
            query.ball(member).iter().copied().filter(|&site| is_favoured[site]).collect();
        slice.rng.shuffle(&mut near);
        sites.extend(near.into_iter().take(MOST_FAVOURED));
        sites.extend(query.sites_around(member, AROUND, slice.rng));
        if !query.charge(slice.meter) {
            return None;
        }
    }
    sites.extend(successors(query, &moving, counts, slice.rng, slice.meter)?);
    sites.retain(|&site| !chosen[site]);
    sites.extend(&moving);

    let lack = |place: Element| reach.demands[place].saturating_sub(others[place]);
    let columns = Columns::new(sites, |place| lack(place) as usize, query, slice.meter)?;
    let mut demands = vec![1; columns.partial.weights.len()];
    for &place in reach.open.iter().filter(|&&place| lack(place) > 1) {
        let demand = &mut demands[columns.element_of(place)?];
        *demand = lack(place).max(*demand);
    }
    let chosen = selection_of(&columns.sets_of(&moving), columns.sites.len());
    let search =
        Resumable::new(&columns.partial.instance.with_demands(demands), vec![chosen], slice)?;
    let work = SETUP_FACTOR * (slice.meter.work() - began) as f64;

    Some(PricedVisit { search, sites: columns.sites, work })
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
