//! Weighting search on one region at a time.
//!
//! Where a graph has geometry, a gain needs only nearby moves. A region fits the cache, and the
//! one set that the search holds back is missing there and not at the far end of the graph.
//!
//! A visit is too short for the weights to settle. So an element starts the heavier, the fewer and smaller its sets are, and
//! keeps most of the weight that it has gained in earlier visits.

use std::iter::zip;

use super::engine::{Engine, Feedback, SharedContext, SharedState, TimeSlice};
use super::weighting::polish::{polish, suits_swaps};
use super::weighting::swaps::{SHORT_RUN, Weighting};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::{BallGrower, Element, Incumbent, Instance, Set};

/// The sets of a region: reach against cache.
const REGION_SETS: usize = 3000;
/// Steps per set in the first sweep, and their factor from sweep to sweep: early gains against deep ones.
const FIRST_STEPS: f64 = 2.0;
const GROWTH: f64 = 1.3;
const MOST_STEPS: f64 = 400.0;
/// The work on one region, which hubs would otherwise stretch to seconds.
const MOST_WORK: u64 = 250_000_000;
/// The part of an element's weight that it takes to the next visit: a head start against old habits.
const MEMORY: f32 = 0.75;

pub(crate) struct Regions {
    /// For each element, its weight after earlier visits against the one that it would start with otherwise.
    learned: Vec<f32>,
    balls: BallGrower,
    /// The centre of the next region, and its steps per set.
    next: Option<(Set, f64)>,
}

impl Regions {
    pub fn new(instance: &Instance) -> Self {
        Self {
            learned: vec![1.0; instance.element_count()],
            balls: BallGrower::new(instance),
            next: None,
        }
    }

    /// Searches a region at unit cost, whose elements have these numbers. Returns the steps done.
    fn search(
        &mut self,
        region: &Instance,
        elements: &[Element],
        best: &mut Incumbent,
        steps: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> u64 {
        let mut entries = vec![0; elements.len()];
        for row in region.by_set().iter() {
            row.iter().for_each(|&element| entries[element] += row.len());
        }
        let priors = with_mean_one(entries.iter().map(|&own| (own as f32).sqrt().recip()));
        let factors =
            with_mean_one(zip(&priors, elements).map(|(prior, &own)| prior * self.learned[own]));
        let mut search = Weighting::with_weights(region, best, SHORT_RUN, |own| factors[own]);
        let steps = search.run(region, best, (steps, MOST_WORK), rng, meter);
        meter.spend(search.splice_into(region, best) + 2 * region.entries() as u64);
        let weights = with_mean_one(search.weights().map(|weight| weight as f32));
        for ((weight, prior), &element) in zip(zip(weights, priors), elements) {
            self.learned[element] = 1.0 + MEMORY * (weight / prior - 1.0);
        }
        steps
    }
}

fn with_mean_one(values: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut values: Vec<f32> = values.collect();
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    values.iter_mut().for_each(|value| *value /= mean);
    values
}

/// One pass over the component, which all copies of the engine share.
struct Sweep {
    /// The sets that have yet to be tried as a centre.
    centres: Vec<Set>,
    searched: Vec<bool>,
    steps_per_set: f64,
}

impl Sweep {
    fn of<'a>(state: &'a mut SharedState, instance: &Instance) -> &'a mut Self {
        state.get(|| Self {
            centres: Vec::new(),
            searched: vec![false; instance.set_count()],
            steps_per_set: FIRST_STEPS / GROWTH,
        })
    }

    fn next_centre(&mut self, rng: &mut Rng, meter: &mut Meter) -> Set {
        loop {
            match self.centres.pop() {
                Some(centre) if self.searched[centre] => {}
                Some(centre) => return centre,
                None => {
                    self.searched.fill(false);
                    self.centres.extend(Set::below(self.searched.len()));
                    rng.shuffle(&mut self.centres);
                    meter.spend(5 * self.centres.len() as u64);
                    self.steps_per_set = (self.steps_per_set * GROWTH).min(MOST_STEPS);
                }
            }
        }
    }
}

impl Engine for Regions {
    fn prepare(&mut self, SharedContext { instance, state, rng, meter, .. }: &mut SharedContext) {
        let sweep = Sweep::of(state, instance);
        self.next = Some((sweep.next_centre(rng, meter), sweep.steps_per_set));
    }

    fn holds_shared_work(&self) -> bool {
        true
    }

    fn collect(&mut self, shared: &mut SharedContext) -> Option<Feedback> {
        let sweep = Sweep::of(shared.state, shared.instance);
        self.balls.sets.iter().for_each(|&set| sweep.searched[set] = true);
        None
    }

    /// Searches one region.
    fn advance(&mut self, TimeSlice { instance, best, rng, meter, .. }: &mut TimeSlice) -> u64 {
        let Some((centre, steps_per_set)) = self.next.take() else { return 0 };
        self.balls.grow(instance, centre, REGION_SETS);
        let region = self.balls.region(instance, best);
        let mut local = Incumbent::new(&region.instance, region.cover);
        let steps = (steps_per_set * self.balls.sets.len() as f64) as u64;
        let steps = if suits_swaps(instance) {
            self.search(&region.instance, &region.elements, &mut local, steps, rng, meter)
        } else {
            polish(&region.instance, &mut local, (steps, MOST_WORK), rng, meter)
        };
        meter.spend(self.balls.work + self.balls.splice_into(instance, best, local.selection()));
        steps
    }
}
