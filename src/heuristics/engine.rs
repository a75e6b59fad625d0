//! What an engine or a prover gets for one time slice on a component, and what it gives back.

use std::any::Any;

use super::weighting::overlaps::Pages;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::bounds::packing::Packing;
use crate::cover::{Incumbent, Instance};

/// `B` is the kind of incumbent.
pub(crate) struct TimeSlice<'a, B = Incumbent> {
    pub instance: &'a Instance,
    pub packing: &'a Packing,
    /// Of a set in the first cover.
    pub mean_cost: f64,
    /// Where they suit the component.
    pub pages: Option<&'a Pages>,
    pub best: &'a mut B,
    /// The work that the time slice should take.
    pub work: u64,
    /// The work that it must not pass, even if it cannot be split.
    pub horizon: u64,
    /// Whether only a proof counts.
    pub is_exact: bool,
    /// The threads that it may use.
    pub pool: ThreadPool,
    pub rng: &'a mut Rng,
    pub meter: &'a mut Meter,
}

impl TimeSlice<'_> {
    pub fn splice(&mut self, selection: &[bool]) {
        self.meter.spend(self.best.splice(self.instance, selection));
    }
}

/// What the copies of one method have in common. It never leaves the thread that leads the search.
#[derive(Default)]
pub(crate) struct SharedState(Option<Box<dyn Any + Send>>);

impl SharedState {
    pub fn get<T: Any + Send>(&mut self, first: impl FnOnce() -> T) -> &mut T {
        let held = self.0.get_or_insert_with(|| Box::new(first()));
        held.downcast_mut().expect("a method keeps one type")
    }
}

/// What a method gets just before and just after a time slice, on the thread that leads the search.
pub(crate) struct SharedContext<'a> {
    pub instance: &'a Instance,
    pub state: &'a mut SharedState,
    pub mean_cost: f64,
    /// Of the incumbent, and the lower bound.
    pub cost: usize,
    pub bound: usize,
    /// Whether copies of the method may work side by side.
    pub has_threads: bool,
    pub rng: &'a mut Rng,
    pub meter: &'a mut Meter,
}

/// What an engine tells of itself, so that its prior can be revised.
#[derive(Clone, Copy)]
pub(crate) enum Feedback {
    /// The least cost that the last runs of an engine with restarts have ended with.
    RunsEnded(usize),
    Symmetry(SymmetryRecord),
    /// It can do nothing for this component.
    Useless,
}

#[derive(Clone, Copy)]
pub(crate) struct SymmetryRecord {
    /// The mean orbit of a set is at most this long.
    pub orbit_length: usize,
    /// The cost of the cheapest cover that the symmetric search has found.
    pub least_cost: Option<usize>,
    /// Its work since it found that.
    pub idle_work: u64,
}

/// A search for better answers. With threads, several copies of it may run at once.
pub(crate) trait Engine<B = Incumbent>: Send {
    /// Takes a part of the work that its copies divide.
    fn prepare(&mut self, _: &mut SharedContext) {}

    /// Returns the steps done.
    fn advance(&mut self, slice: &mut TimeSlice<B>) -> u64;

    /// Tells its copies what it did, and now and then the scheduler.
    fn collect(&mut self, _: &mut SharedContext) -> Option<Feedback> {
        None
    }

    /// Whether it holds a part of the work that its copies divide.
    fn holds_shared_work(&self) -> bool {
        false
    }

    /// Whether it should start over once other engines have left its state behind.
    fn follows_incumbent(&self) -> bool {
        false
    }
}

/// Gives `test` a time slice on a random cover.
#[cfg(test)]
pub(crate) fn with_time_slice(
    instance: &Instance,
    rng: &mut Rng,
    test: impl FnOnce(&mut TimeSlice),
) {
    let meter = &mut crate::testing::unlimited();
    test(&mut TimeSlice {
        instance,
        packing: &Packing::new(instance, meter),
        mean_cost: instance.largest_cost().max(1) as f64,
        pages: Some(&Pages::blank(instance)),
        best: &mut Incumbent::new(instance, crate::testing::random_cover(instance, rng)),
        work: 0,
        horizon: u64::MAX,
        is_exact: false,
        pool: ThreadPool::ALONE,
        rng,
        meter,
    });
}

/// Runs an engine alone on small instances, with a `check` of its state after each time slice.
#[cfg(test)]
pub(crate) fn reaches_the_optimum<E: Engine>(
    has_costs: bool,
    start: impl Fn(&mut TimeSlice) -> E,
    check: impl Fn(&E, &Instance),
) {
    use crate::testing::{for_random_instances, optimum, priced};
    for_random_instances(300, |instance, rng| {
        let instance = &if has_costs { priced(instance, rng) } else { instance.clone() };
        let optimum = optimum(instance);
        with_time_slice(instance, rng, |slice| {
            let mut engine = start(slice);
            for round in 0..400 {
                slice.work = 100 + 200 * round;
                engine.advance(slice);
                check(&engine, instance);
                slice.best.check_invariants(instance);
                if round > 20 && slice.best.cost() == optimum {
                    return;
                }
            }
            panic!("{} is above the optimum {optimum}", slice.best.cost());
        });
    });
}
