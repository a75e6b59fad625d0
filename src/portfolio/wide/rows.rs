//! Row generation. Each *round* runs the pipeline on a [`Sample`] of the places. Its bound holds for the whole. If its
//! cover beats the incumbent, the places that this misses by most become rows, and a cover of all is made from it.

use crate::cover::{Set, members, repair};
use crate::geometry::{Query, Sample, SiteChoice, Survey, WideCover};
use crate::heuristics::engine::TimeSlice;
use crate::portfolio::policy::Prospect;
use crate::portfolio::provers::{Outlook, Prover, Status};
use crate::portfolio::sub_solve::Resumable;

/// The spacing of the first rows, in radii.
const FIRST_SPACING: f64 = 0.8;
/// It gives up at a sample of so many entries, or of so many where only a proof counts.
const MOST_ENTRIES: usize = 3_000_000;
const MOST_ENTRIES_FOR_PROOF: usize = 200_000_000;
/// A cover without a proof is taken once the round has had this many times the work of its set-up.
const PATIENCE: f64 = 4.0;
/// Making covers of all from those of the sample takes at most this share of the work.
const PATCHING_SHARE: f64 = 0.25;
/// A round is quick if it ends with a proof, and within this work for each row.
const QUICK_WORK_PER_ROW: u64 = 100_000;
/// Quick rounds lead for a cover of few members, for this much work, and where their set-up takes less than this. For a cover of many
/// members, too many rounds are needed.
const FEW_MEMBERS: usize = 20;
const LEADING_WORK: u64 = 600_000_000;
const MANY_MEMBERS: usize = 64;
const SLIGHT_SETUP: u64 = 3_000_000;
/// About the set-up of the first round, for each place.
const FIRST_WORK_PER_PLACE: u64 = 200;

struct Round {
    search: Resumable,
    /// The site of each set.
    sites: Vec<Set>,
    setup: u64,
    work: u64,
}

#[derive(Default)]
pub(crate) struct RowGeneration {
    sample: Option<(Sample, Query)>,
    survey: Survey,
    round: Option<Round>,
    /// The last cover of the sample.
    cover: Vec<Set>,
    /// Of all tasks, of their searches, of making covers of all, and of the last set-up.
    total_work: u64,
    work: u64,
    patching_work: u64,
    setup: u64,
    has_missed_proof: bool,
    has_given_up: bool,
}

impl RowGeneration {
    /// `None` if the sample is too large, or the run ends first.
    fn begin_round(&mut self, slice: &mut TimeSlice<WideCover>) -> Option<Round> {
        let began = slice.meter.work();
        if self.sample.is_none() {
            let mut query = Query::new(slice.best.reach());
            let mut sample = Sample::new(&query);
            for place in
                query.net(&slice.best.rows, slice.best.reach().open.iter().copied(), FIRST_SPACING)
            {
                sample.add(place, &mut query);
                if !query.charge(slice.meter) {
                    return None;
                }
            }
            self.sample = Some((sample, query));
        }
        let (sample, query) = self.sample.as_mut()?;
        let starts = [&self.cover[..], slice.best.sites()];
        let mut is_kept = sample.representatives(query);
        starts.concat().into_iter().for_each(|site| is_kept[site] = true);
        let mut choice = SiteChoice::new(members(&is_kept).collect(), query);

        let is_for_proof = slice.is_exact && slice.best.target.is_none();
        let most = if is_for_proof { MOST_ENTRIES_FOR_PROOF } else { MOST_ENTRIES };
        let instance = sample.instance(&mut choice, most, query, slice.meter)?;
        let repaired = |start: &[Set]| repair(&instance, &choice.selection_of(start), slice.meter);
        let search = Resumable::new(&instance, starts.map(repaired).into(), slice)?;
        Some(Round { search, sites: choice.sites, setup: slice.meter.work() - began, work: 0 })
    }

    fn end_round(&mut self, TimeSlice { best, rng, meter, .. }: &mut TimeSlice<WideCover>) {
        let Some((sample, query)) = &mut self.sample else { return };
        let reach = best.reach().clone();
        let missed = self.survey.farthest(query, &self.cover, &reach.open, &reach.demands);
        missed.iter().for_each(|&place| sample.add(place, query));
        query.charge(meter);
        best.rows = sample.rows.as_slice().into();
        if missed.is_empty() || self.patching_work as f64 <= PATCHING_SHARE * self.total_work as f64
        {
            let began = meter.work();
            best.splice(WideCover::new(&reach, &self.cover, rng, meter).sites(), meter);
            self.patching_work += meter.work() - began;
        }
    }
}

impl Prover<WideCover> for RowGeneration {
    fn outlook(&self, Status { best, is_exact, .. }: Status<WideCover>) -> Option<Outlook> {
        let rows = self.sample.as_ref().map_or(0, |(sample, _)| sample.rows.len());
        let work = self.round.as_ref().map_or(0, |round| round.work);
        let is_in_reach =
            self.round.as_ref().is_some_and(|round| round.search.has_proofs_in_reach());
        let is_quick = !self.has_missed_proof && work <= QUICK_WORK_PER_ROW * rows as u64;
        let is_stuck = 2 * work > self.work;
        let members = best.sites().len();
        let setup = if self.sample.is_none() {
            FIRST_WORK_PER_PLACE * best.reach().open.len() as u64
        } else {
            self.setup
        };
        let prospect = match members {
            _ if is_quick
                && (members <= FEW_MEMBERS && self.total_work < LEADING_WORK
                    || setup < SLIGHT_SETUP) =>
            {
                Prospect::LeadingToProof
            }
            _ if is_exact || is_stuck && is_in_reach => Prospect::Near,
            ..=MANY_MEMBERS if is_quick => Prospect::Quick,
            ..=MANY_MEMBERS if !is_stuck => Prospect::Bounding,
            ..=MANY_MEMBERS => Prospect::Loose,
            _ => Prospect::Distant,
        };

        let work = if self.round.is_none() && members > MANY_MEMBERS { setup } else { 0 };
        (!self.has_given_up).then_some(Outlook { prospect, work })
    }

    fn advance(&mut self, slice: &mut TimeSlice<WideCover>, bound: usize) -> usize {
        let start = slice.meter.work();
        // A round starts over from an incumbent that has passed it.
        let round = self.round.take().filter(|round| round.search.cost() <= slice.best.cost());
        let Some(mut round) = round.or_else(|| self.begin_round(slice)) else {
            self.has_given_up = slice.meter.spend(0);
            return bound;
        };
        self.setup = round.setup;
        let began = slice.meter.work();
        slice.work = slice.work.min(round.setup + round.work);
        slice.is_exact |= !self.has_missed_proof;
        if let Some(cover) = round.search.advance(slice) {
            self.cover = members(&cover).map(|set| round.sites[set]).collect();
        }
        round.work += slice.meter.work() - began;
        self.work += slice.meter.work() - began;
        let cost = round.search.cost();
        let own = round.search.bound();
        let is_better =
            cost < slice.best.cost() && slice.best.target.is_none_or(|most| cost <= most);
        if is_better && (cost == own || round.work as f64 >= PATIENCE * round.setup as f64) {
            self.has_missed_proof = cost > own;
            self.end_round(slice);
        } else {
            self.round = Some(round);
        }
        self.total_work += slice.meter.work() - start;
        bound.max(own)
    }
}
