//! The engine of the least mean distance. It runs [`trials`], more of the kinds that have gained of late, and draws the
//! horizons of the places anew once the selection has drifted away from them.

mod state;
mod trials;

use super::engine::{Engine, TimeSlice};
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
        let state = MedianState::new(&best.terms, &best.sites, meter)?;
        self.setup_work = meter.work() - began;
        self.epoch_work = 0;
        Some(Trials::new(state))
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

impl Engine<Medians> for Swaps {
    fn advance(&mut self, slice: &mut TimeSlice<Medians>) -> u64 {
        let Some(mut trials) = self.resume(slice) else { return 0 };
        let began = slice.meter.work();
        let mut count = 0;
        while slice.meter.work() - began < slice.work && slice.meter.spend(0) {
            self.has_news |= self.run_trial(&mut trials, slice);
            count += 1;
        }
        self.epoch_work += slice.meter.work() - began;
        self.work_to_offer = self.work_to_offer.saturating_sub(slice.meter.work() - began);
        let has_drifted = self.has_drifted(&trials.state);
        if self.has_news && (self.work_to_offer == 0 || has_drifted || !slice.meter.spend(0)) {
            let began = slice.meter.work();
            slice.best.offer(&trials.state.members, slice.meter);
            self.known_mean = slice.best.service.mean();
            self.has_news = false;
            self.work_to_offer = OFFER_FACTOR * (slice.meter.work() - began);
        }
        self.trials = (!has_drifted).then_some(trials);
        count
    }
}
