//! Slides for a cover whose pairs are not stored. A *visit* builds the pairs of one [`WideRegion`], and cools it several
//! times. Whenever the selection covers the region's rows, and now and then besides, the places that it misses by most
//! become rows too.
//!
//! Members that slide freely open new gaps between the rows as fast as the old ones are closed. So a selection that would be
//! a gain is *mended*: until it is a cover of all places, only the members near its gaps move.

use super::annealer::{Annealer, MOVING, SAMPLED, WHOLE, first_weight, heaviest};
use super::region::WideRegion;
use super::state::{RegionPairs, SlideState};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Element, Id, Set, selection_of};
use crate::geometry::{Query, Survey, WideCover};
use crate::heuristics::engine::{Engine, TimeSlice};

/// From a first cover, small regions and short, capped coolings gain most for their work. Both grow with each pass over
/// all members.
const MOVING_GROWTH: f64 = 0.5;
const FIRST_LENGTH: f64 = 0.3;
/// A visit lasts once as long as its set-up for each pass so far, and at most so many times. It also ends at so many entries.
const SETUP_FACTOR: f64 = 20.0;
const MOST_ENTRIES: usize = 7_000_000;
/// It gives up mending after so many sweeps without a cover of its rows.
const MENDING_SWEEPS: u32 = 100;
/// The rows that a set may gain in a visit.
const SPARE_ROWS: usize = 1000;
/// The work of the surveys and splices that can wait, against that of the sweeps.
const CHECKING_SHARE: f64 = 0.25;
/// Steps of this share of all members spread the visits evenly.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

pub(crate) struct WideSlides {
    query: Query,
    survey: Survey,
    visit: Option<Visit>,
    /// What each place has weighed at the end of its last visit as a row, or 0.
    weights: Vec<i32>,
    /// Where among the members the last visit was.
    position: f64,
    /// How often all members have been cooled.
    passes: f64,
    /// Whether the last cooling was capped.
    cap: Option<usize>,
}

struct Visit {
    region: WideRegion,
    annealer: Annealer,
    elements: Vec<Element>,
    first_weight: i32,
    /// For each set, whether it is a member outside the region.
    is_fixed: Vec<bool>,
    /// What the best cover of the region costs, and its sites while the incumbent has yet to get them.
    cost: usize,
    pending: Option<Vec<Set>>,
    /// The work that it has left, and that which checks may take.
    work: f64,
    credit: f64,
    coolings: u32,
    /// While it mends, the sweeps that it has left.
    mending: u32,
    most_rows_of_set: usize,
}

impl Visit {
    fn push(&mut self, place: Element, weight: i32, query: &mut Query) {
        if let Some(element) = self.region.push(place, query) {
            let weight = if weight == 0 { self.first_weight } else { weight };
            let weight = weight.min(heaviest(self.most_rows_of_set));
            let sets = self.region.sets_of(element);
            self.annealer.state.push_element(sets, self.region.lacks[place], weight);
            self.elements.push(element);
        }
    }

    /// The sets that the incumbent has, and that are not fixed.
    fn moving(&self, best: &WideCover) -> Vec<Set> {
        let sites = Set::number(&self.region.choice.sites);
        sites
            .filter(|&(set, &site)| best.tally.chosen[site] && !self.is_fixed[set])
            .map(|(set, _)| set)
            .collect()
    }

    fn members(&self) -> Vec<Set> {
        let sets = self.annealer.state.slots.iter().filter(|&&set| set != Set::NONE);
        sets.map(|&set| self.region.choice.sites[set]).collect()
    }

    /// Goes back to the incumbent, and returns its members in the region. `None` if others have changed them.
    fn reset(&mut self, best: &WideCover) -> Option<Vec<Set>> {
        let members = self.moving(best);
        let state = &mut self.annealer.state;
        state.go_to(&self.region, &selection_of(&members, self.region.choice.sites.len()));
        self.cost = state.cost;
        (state.short_count == 0 && members.len() <= MOVING).then_some(members)
    }

    /// Returns what the incumbent has gained.
    fn splice(&self, members: &[Set], best: &mut WideCover, meter: &mut Meter) -> usize {
        let sites = &self.region.choice.sites;
        let mut differing: Vec<Set> = self.moving(best).into_iter().map(|set| sites[set]).collect();
        differing.retain(|site| !members.contains(site));
        differing.extend(members.iter().filter(|&&site| !best.tally.chosen[site]));
        let before = best.cost();
        meter.spend(sites.len() as u64);
        best.splice_difference(&differing, meter);
        before - best.cost()
    }

    fn hand_over(&mut self, best: &mut WideCover, meter: &mut Meter) {
        if let Some(members) = self.pending.take() {
            self.splice(&members, best, meter);
        }
    }
}

impl WideSlides {
    pub fn new(best: &WideCover, rng: &mut Rng) -> Self {
        Self {
            query: Query::new(best.reach()),
            survey: Survey::default(),
            visit: None,
            weights: vec![0; best.reach().demands.len()],
            position: rng.unit(),
            passes: 0.0,
            cap: None,
        }
    }

    /// `None` if the run ends first.
    fn begin_visit(&mut self, slice: &mut TimeSlice<WideCover>) -> Option<Visit> {
        let began = slice.meter.work();
        let tally = &mut slice.best.tally;
        self.position = (self.position + GOLDEN_RATIO).fract();
        let crossovers = self.query.reach.space.crossovers;
        let count = if self.query.reach.mean_ball <= crossovers.small_ball {
            MOVING
        } else {
            MOVING.min((crossovers.first_moving * (1.0 + MOVING_GROWTH * self.passes)) as usize)
        };
        let moving = tally.region(self.position, count);
        tally.query.charge(slice.meter);
        let (region, rows) =
            WideRegion::new(tally, &moving, &self.weights, &mut self.query, slice.rng);
        let is_fixed = region
            .choice
            .sites
            .iter()
            .map(|site| tally.chosen[*site] && !moving.contains(site))
            .collect();

        let cost = self.query.reach.space.cost_of(&moving);
        let state = SlideState::without_elements(&region.choice.selection_of(&moving), cost);
        let most_rows_of_set = rows.len() + SPARE_ROWS;
        let mean_cost = (cost as f64 / moving.len().max(1) as f64).max(1.0);
        let schedule = if rows.len() == region.open.len() { WHOLE } else { SAMPLED };
        let mut visit = Visit {
            region,
            annealer: Annealer::new(state, schedule, mean_cost, heaviest(most_rows_of_set)),
            elements: Vec::new(),
            first_weight: first_weight(moving.len(), rows.len()),
            is_fixed,
            cost,
            work: 0.0,
            credit: 0.0,
            pending: None,
            mending: 0,
            coolings: 0,
            most_rows_of_set,
        };
        visit.annealer.cap = self.cap;
        for place in rows {
            visit.push(place, self.weights[place], &mut self.query);
            if !self.query.charge(slice.meter) {
                return None;
            }
        }
        self.survey.forget();
        visit.work = SETUP_FACTOR.min(self.passes) * (slice.meter.work() - began) as f64;
        Some(visit)
    }

    fn end_visit(&mut self, Visit { region, annealer, .. }: &Visit) {
        region.open.iter().for_each(|&place| self.weights[place] = 0);
        for (element, &place) in Element::number(&region.rows) {
            self.weights[place] = annealer.state.weight(element);
        }
        self.cap = annealer.cap;
    }

    /// Starts a cooling if none is under way. False if the visit is over.
    fn goes_on(&mut self, visit: &mut Visit, best: &WideCover) -> bool {
        if visit.elements.is_empty()
            || visit.region.largest_set + 2 * MOVING > visit.most_rows_of_set
        {
            return false;
        }
        if !visit.annealer.is_cold() || visit.mending > 0 {
            return true;
        }
        let is_due =
            visit.coolings == 0 || visit.work > 0.0 && visit.region.entries() <= MOST_ENTRIES;
        let Some(members) = is_due.then(|| visit.reset(best)).flatten() else { return false };
        let length =
            f64::min((1.0 + self.passes).sqrt(), FIRST_LENGTH * (1.0 + self.passes.floor()));
        visit.coolings += 1;
        if self.passes < 1.0 {
            visit.annealer.cap_next();
        }
        visit.annealer.reheat(&visit.region, &members, length);
        self.passes += members.len() as f64 / best.sites().len().max(1) as f64;
        true
    }

    /// Looks at the places between the rows, and lets the incumbent take what it can.
    fn check(&mut self, visit: &mut Visit, best: &mut WideCover, meter: &mut Meter) {
        let annealer = &visit.annealer;
        let was_mending = visit.mending > 0;
        visit.mending = visit.mending.saturating_sub(1);
        // A capped cooling would go on below a cover of the rows at once, so that has to be looked at first.
        let is_level = annealer.is_cover_below(visit.cost + 1);
        let is_gain = annealer.is_cover_below(visit.cost) || is_level && annealer.cap.is_some();
        let is_last_chance = !was_mending
            && annealer.is_cold()
            && annealer.cap.is_none()
            && annealer.state.cost <= visit.cost;
        let is_urgent = is_gain || is_last_chance || was_mending && is_level;
        let is_due = !was_mending && annealer.is_splice_due() && visit.credit > 0.0;
        if annealer.state.short_count == 0 {
            visit.mending = 0;
        }
        if !(is_urgent || is_due) {
            return;
        }
        let began = meter.work();
        let mut is_cover = annealer.state.short_count == 0;
        if !visit.region.is_whole() {
            let WideRegion { open, lacks, .. } = &visit.region;
            let missed = self.survey.farthest(&mut self.query, &visit.members(), open, lacks);
            is_cover = missed.is_empty();
            missed.into_iter().for_each(|place| visit.push(place, 0, &mut self.query));
            self.query.charge(meter);
        }
        if !is_cover && (is_urgent || is_level) {
            visit.mending = MENDING_SWEEPS;
        }
        if is_cover && visit.annealer.state.cost < visit.cost {
            // From a first cover, the next gain follows at once.
            visit.cost = visit.annealer.state.cost;
            visit.pending = Some(visit.members());
        } else if is_cover && is_level || is_due {
            visit.hand_over(best, meter);
            visit.cost = visit.cost.saturating_sub(visit.splice(&visit.members(), best, meter));
        }
        if !is_urgent {
            visit.credit -= (meter.work() - began) as f64;
        }
        visit.work -= (meter.work() - began) as f64;
    }
}

impl Engine<WideCover> for WideSlides {
    fn advance(&mut self, slice: &mut TimeSlice<WideCover>) -> u64 {
        let end = slice.meter.work() + slice.work;
        let mut steps = 0;

        while slice.meter.spend(100) && slice.meter.work() < end {
            let Some(mut visit) = self.visit.take().or_else(|| self.begin_visit(slice)) else {
                break;
            };
            if visit.annealer.is_cold() {
                visit.hand_over(slice.best, slice.meter);
            }
            if !self.goes_on(&mut visit, slice.best) {
                visit.hand_over(slice.best, slice.meter);
                self.end_visit(&visit);
                if visit.elements.is_empty() {
                    visit.splice(&[], slice.best, slice.meter);
                }
                continue;
            }
            let (draws, work) = match visit.mending {
                0 => visit.annealer.sweep(&visit.region, &visit.elements, slice.rng),
                _ => visit.annealer.mend(&visit.region, &visit.elements, slice.rng),
            };
            steps += draws;
            slice.meter.spend(work);
            visit.work -= work as f64;
            visit.credit += CHECKING_SHARE * work as f64;
            self.check(&mut visit, slice.best, slice.meter);
            self.visit = Some(visit);
        }
        if let Some(visit) = &mut self.visit {
            visit.hand_over(slice.best, slice.meter);
        }
        steps
    }
}
