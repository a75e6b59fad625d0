//! The engine of the least mean distance. It runs [`trials`], more of the kinds that have gained of late, and draws the
//! horizons of the places anew once the selection has drifted away from them. Where no trial gains any more, it starts over
//! from the relaxation, or accepts worse selections for a while.

mod state;
mod trials;

use super::engine::{Engine, TimeSlice};
use crate::cover::Set;
use crate::geometry::Medians;
use state::MedianState;
use trials::{Opening, Trials};

/// Under equal costs, the last is of no use.
const OPENINGS: [Opening; 4] = [Opening::Settle, Opening::Jump, Opening::Shift, Opening::Drop];
/// What each opening has of the work in any case, against 1 for the one that gains most.
const LEAST_SHARE: f64 = 0.15;
/// Gains and work fade by this factor with each trial.
const FADING: f64 = 0.99;
/// The horizons are drawn anew after so many times the work of that, if any place is blind. Where this share is, it is sooner.
const EPOCH_FACTOR: u64 = 30;
const MANY_BLIND: f64 = 0.02;
const SHORT_EPOCH_FACTOR: u64 = 2;
const WORK_PER_KEPT_TRIP: u64 = 10;
/// While it gains, it offers its selection after so many times the work of an offer.
const OFFER_FACTOR: u64 = 10;

/// The trials hold distances in single precision, so their mean may be off by this share.
const ROUNDING: f64 = 1e-7;
/// It has stalled after so many trials without a gain: for each member, and at least. The last is the least that then accept
/// worse selections.
const STALL_TRIALS_PER_MEMBER: usize = 15;
const LEAST_STALL_TRIALS: usize = 200;
const LEAST_LOOSE_TRIALS: usize = 20;
/// The threshold for worse selections is then this, halved up to so many times.
const LARGEST_THRESHOLD: f64 = 0.3;
const HALVINGS: usize = 5;
/// A start from the relaxation leaves one in so many of its sites out, so that each start is another.
const LEFT_OUT_ONE_IN: usize = 50;

/// How one opening has done.
#[derive(Clone, Copy, Default)]
struct OpeningRecord {
    gain: f64,
    work: f64,
    /// The opening with the least goes next.
    clock: f64,
}

#[derive(Default)]
pub(crate) struct Swaps {
    trials: Option<Trials>,
    /// The selection from which the next horizons are drawn, if it is not the incumbent.
    drifted: Option<Vec<Set>>,
    /// The trials since the last gain, and those that are left at the threshold.
    idle_trials: usize,
    loose_trials: usize,
    records: [OpeningRecord; OPENINGS.len()],
    /// That of drawing the horizons, and that since.
    setup_work: u64,
    epoch_work: u64,
    /// Whether the trials have gained since the last offer, and the work that is left until the next.
    has_news: bool,
    work_to_offer: u64,
    /// That of the incumbent, when the engine has last known it.
    known_mean: f64,
}

impl Swaps {
    fn has_drifted(&self, state: &MedianState) -> bool {
        let are_many = state.blind as f64 > MANY_BLIND * state.terms.weights.len() as f64;
        let factor = if are_many { SHORT_EPOCH_FACTOR } else { EPOCH_FACTOR };
        let setup = self.setup_work + WORK_PER_KEPT_TRIP * state.catchments.entries as u64;
        state.blind > 0 && self.epoch_work > factor * setup
    }

    /// The trials, at the better of their own selection and the incumbent. `None` if the run ends first.
    fn resume(&mut self, slice: &mut TimeSlice<Medians>) -> Option<Trials> {
        let TimeSlice { best, meter, .. } = slice;
        let is_news = best.service.mean() != self.known_mean;
        self.known_mean = best.service.mean();
        if let Some(mut trials) = self.trials.take() {
            let own = &trials.state.service;
            let is_ahead = own.mean() <= self.known_mean && best.terms.admits(own, &best.service);
            if !is_news || is_ahead || trials.go_to(&best.sites, &best.service) {
                return Some(trials);
            }
        }
        let began = meter.work();
        let drifted = self.drifted.take().filter(|_| !is_news);
        let state =
            MedianState::new(&best.terms, drifted.as_deref().unwrap_or(&best.sites), meter)?;
        self.setup_work = meter.work() - began;
        self.epoch_work = 0;
        Some(Trials::new(state))
    }

    /// Once it has stalled, it starts over from the relaxation. Or else it goes back to the incumbent, and accepts worse
    /// selections for a trial per member.
    fn diversify(&mut self, trials: &mut Trials, slice: &mut TimeSlice<Medians>) {
        let members = trials.state.members.len();
        self.loose_trials = self.loose_trials.saturating_sub(1);
        if self.loose_trials == 0 {
            trials.threshold = 0.0;
        }
        if self.idle_trials < LEAST_STALL_TRIALS + STALL_TRIALS_PER_MEMBER * members {
            return;
        }
        self.idle_trials = 0;
        self.offer(trials, slice);
        if slice.rng.below(2) == 0
            && let Some(state) = rounded_relaxation(slice)
        {
            *trials = Trials::new(state);
            self.epoch_work = 0;
            return;
        }
        let Medians { sites, service, .. } = &*slice.best;
        let own = trials.state.service;
        if own.mean() > (1.0 + ROUNDING) * service.mean() {
            let members = trials.state.members.to_vec();
            if !trials.go_to(sites, service) {
                trials.go_to(&members, &own);
            }
        }
        self.loose_trials = LEAST_LOOSE_TRIALS + members;
        trials.threshold = LARGEST_THRESHOLD / f64::from(1 << slice.rng.below(HALVINGS + 1));
    }

    fn offer(&mut self, trials: &Trials, slice: &mut TimeSlice<Medians>) {
        let may_be_better = trials.state.service.mean() < (1.0 + ROUNDING) * self.known_mean;
        if std::mem::take(&mut self.has_news) && may_be_better {
            let began = slice.meter.work();
            slice.best.offer(&trials.state.members, slice.meter);
            self.known_mean = slice.best.service.mean();
            self.work_to_offer = OFFER_FACTOR * (slice.meter.work() - began);
        }
    }

    /// Returns whether it has gained.
    fn run_trial(&mut self, trials: &mut Trials, slice: &mut TimeSlice<Medians>) -> bool {
        let records =
            &mut self.records[..OPENINGS.len() - usize::from(slice.best.terms.space.is_unit)];
        let next = (0..records.len()).min_by_key(|&own| records[own].clock.to_bits()).unwrap_or(0);
        let began = slice.meter.work();
        let gain = trials.run(OPENINGS[next], &slice.best.favoured, slice.rng, slice.meter);
        let work = (slice.meter.work() - began) as f64;
        records[next].gain = FADING * records[next].gain + gain;
        records[next].work = FADING * records[next].work + work;
        let rate = |record: &OpeningRecord| record.gain / (record.work + 1.0);
        let most = records.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        records[next].clock += work / (LEAST_SHARE + rate(&records[next]) / most);
        gain > 0.0
    }
}

/// The most favoured sites, with a few left out at random. `None` unless they keep the terms, or if the run ends first.
fn rounded_relaxation(slice: &mut TimeSlice<Medians>) -> Option<MedianState> {
    let TimeSlice { best, rng, meter, .. } = slice;
    best.favoured.first()?;
    let favoured = best.favoured.iter().copied().filter(|_| rng.below(LEFT_OUT_ONE_IN) > 0);
    let mut sites = best.terms.affordable(favoured.collect());
    best.terms.fill(&mut sites, meter);
    let rounded = Medians::new(&best.terms, &sites, meter)?;
    MedianState::new(&best.terms, &rounded.sites, meter)
}

impl Engine<Medians> for Swaps {
    fn advance(&mut self, slice: &mut TimeSlice<Medians>) -> u64 {
        let Some(mut trials) = self.resume(slice) else { return 0 };
        let began = slice.meter.work();
        let mut count = 0;
        while slice.meter.work() - began < slice.work && slice.meter.spend(0) {
            self.diversify(&mut trials, slice);
            let has_gained = self.run_trial(&mut trials, slice);
            self.has_news |= has_gained;
            self.idle_trials = if has_gained { 0 } else { self.idle_trials + 1 };
            count += 1;
        }
        self.epoch_work += slice.meter.work() - began;
        self.work_to_offer = self.work_to_offer.saturating_sub(slice.meter.work() - began);
        let has_drifted = self.has_drifted(&trials.state);
        if self.work_to_offer == 0 || has_drifted || !slice.meter.spend(0) {
            self.offer(&trials, slice);
        }
        if has_drifted {
            self.drifted = Some(trials.state.members.to_vec());
        } else {
            self.trials = Some(trials);
        }
        count
    }
}
