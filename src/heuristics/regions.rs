//! Weighting search on one region at a time, with fresh weights.
//!
//! Where a graph has geometry, a gain needs only nearby moves. A region fits the cache, and the
//! one set that the search holds back is missing there and not at the far end of the graph.

use super::engine::{Engine, Feedback, SharedContext, SharedState, TimeSlice};
use super::weighting::polish::polish;
use super::weighting::swaps::SHORT_RUN;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::{BallGrower, Incumbent, Instance, Set};

/// The sets of a region: reach against cache.
const REGION_SETS: usize = 3000;
/// Steps per set in the first sweep, and their factor from sweep to sweep: early gains against deep ones.
const FIRST_STEPS: f64 = 2.0;
const GROWTH: f64 = 1.5;
const MOST_STEPS: f64 = 400.0;
/// The work on one region, which hubs would otherwise stretch to seconds.
const MOST_WORK: u64 = 250_000_000;

pub(crate) struct Regions {
    balls: BallGrower,
    /// The centre of the next region, and its steps per set.
    next: Option<(Set, f64)>,
}

impl Regions {
    pub fn new(instance: &Instance) -> Self {
        Self { balls: BallGrower::new(instance), next: None }
    }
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
        let steps = polish(&region.instance, &mut local, SHORT_RUN, (steps, MOST_WORK), rng, meter);
        meter.spend(self.balls.work + self.balls.splice_into(instance, best, local.selection()));
        steps
    }
}
