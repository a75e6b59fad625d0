//! A sub-solve: the pipeline on a set cover instance that a larger method has made. A fault in it goes on as a panic.

use super::best::Best;
use super::driver::Driver;
use super::pipeline;
use super::policy::{self, SearchWork, StoppingRule};
use super::provers::elimination::first_elimination;
use super::run::{Answers, Covers, NoAnswers, Run};
use super::search::Search;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::cover::{Instance, flagged};
use crate::heuristics::engine::TimeSlice;
use crate::model::options::Options;
use crate::reduce::{self, BLOCK_ENTRIES, Rules};

#[derive(Clone)]
pub(crate) struct Solved {
    pub cover: Vec<bool>,
    pub cost: usize,
    pub bound: usize,
}

impl Solved {
    pub fn is_optimal(&self) -> bool {
        self.cost == self.bound
    }
}

/// What a sub-solve may use.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub work: u64,
    pub pool: ThreadPool,
    /// Whether a proof counts for more than a cheap cover.
    pub is_exact: bool,
}

impl Effort {
    pub fn for_proof(work: u64, pool: ThreadPool) -> Self {
        Self { work, pool, is_exact: true }
    }

    /// Gives `stages` a run of their own, and charges its work. Returns their result, and the run's bound.
    fn run<T>(
        self,
        answers: &mut dyn Answers,
        rng: &mut Rng,
        meter: &mut Meter,
        stages: impl FnOnce(&mut Run) -> T,
    ) -> (T, usize) {
        let mut run =
            Run::new(meter.part(self.work), rng.bits(), self.pool, self.is_exact, answers);
        let result = stages(&mut run);
        let (record, own) = run.finish();
        assert_eq!(record.fault, None);
        meter.spend(5000 + own.work());
        meter.poll_now();
        (result, record.bound)
    }
}

/// Starts from the selections in `starts`.
pub(crate) fn solve(
    instance: &Instance,
    starts: &[impl AsRef<[bool]>],
    effort: Effort,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Solved {
    let starts = starts.iter().map(|start| flagged(start.as_ref()).collect()).collect();
    let options = Options { starts, ..Options::exact() };
    let mut covers = Covers::new(instance);
    let (_, bound) =
        effort.run(&mut covers, rng, meter, |run| pipeline::cover(instance, &options, run));
    let cover = covers.cover.expect("the pipeline always has a first cover");
    Solved { cost: instance.cost_of(&cover), bound, cover }
}

/// The same for a component of a kernel, which is mostly narrow.
pub(crate) fn solve_part(
    instance: &Instance,
    start: &[bool],
    work: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Solved {
    match first_elimination(instance, rng, meter) {
        Some(cover) => {
            Solved { cost: instance.cost_of(&cover), bound: instance.cost_of(&cover), cover }
        }
        None => solve(instance, &[start], Effort::for_proof(work, ThreadPool::ALONE), rng, meter),
    }
}

/// A sub-solve in time slices.
pub(super) struct Resumable {
    search: Search,
    /// The cost of the last cover that it has given.
    given: usize,
    pub work: SearchWork,
}

fn within<B, T>(slice: &mut TimeSlice<B>, stages: impl FnOnce(&mut Run) -> T) -> T {
    let effort = Effort { work: u64::MAX, pool: slice.pool, is_exact: slice.is_exact };
    effort.run(&mut NoAnswers, slice.rng, slice.meter, stages).0
}

/// Runs a driver of its own for so much work, within a time slice.
pub(super) fn drive<A: Best, B>(driver: &mut Driver<A>, work: u64, slice: &mut TimeSlice<B>) {
    let mut rule = StoppingRule::pause_after(work, slice.horizon);
    within(slice, |run| driver.run(&mut rule, &mut |_, _, _| {}, run));
}

impl Resumable {
    /// `None` if the run ends first.
    pub fn new<B>(
        instance: &Instance,
        starts: Vec<Vec<bool>>,
        slice: &mut TimeSlice<B>,
    ) -> Option<Self> {
        let began = slice.meter.work();
        let search = within(slice, |run| {
            let kernel = reduce::kernel_in_blocks(
                instance,
                Rules::All,
                BLOCK_ENTRIES,
                run.pool,
                &mut run.meter,
            )?;
            Search::new(kernel, starts, run)
        })?;
        Some(Self {
            search,
            given: usize::MAX,
            work: SearchWork { total: (slice.meter.work() - began) as f64, at_last_gain: 0.0 },
        })
    }

    /// Returns its cover, if that is cheaper than the last time.
    pub fn advance<B>(&mut self, slice: &mut TimeSlice<B>) -> Option<Vec<bool>> {
        let began = slice.meter.work();
        let work = policy::nested_slice_work(slice.work, slice.instance.entries(), slice.pool.size);
        drive(&mut self.search.driver, work, slice);
        self.work.total += (slice.meter.work() - began) as f64;
        (self.cost() < self.given).then(|| {
            self.given = self.cost();
            self.work.at_last_gain = self.work.total;
            self.search.lift()
        })
    }

    pub fn cover(&self) -> Vec<bool> {
        self.search.lift()
    }

    pub fn cost(&self) -> usize {
        self.search.driver.value()
    }

    pub fn bound(&self) -> usize {
        self.search.driver.bound()
    }

    pub fn has_proofs_in_reach(&self) -> bool {
        self.search.driver.has_proofs_in_reach()
    }
}
