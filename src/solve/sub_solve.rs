//! A sub-solve: the whole pipeline on a set cover instance that a larger method has made.

use super::pipeline;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::cover::{Instance, members};
use crate::model::options::Options;
use crate::portfolio::provers::first_elimination;
use crate::portfolio::run::{Covers, Run};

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

/// Seeks a proof for up to `work`, from the selections in `starts`. A fault goes on as a panic.
pub(crate) fn solve(
    instance: &Instance,
    starts: &[&[bool]],
    work: u64,
    pool: ThreadPool,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Solved {
    solve_as(true, instance, starts, (work, pool), rng, meter)
}

/// The same. Unless `is_exact`, a cheap cover counts for more than a proof.
pub(crate) fn solve_as(
    is_exact: bool,
    instance: &Instance,
    starts: &[&[bool]],
    (work, pool): (u64, ThreadPool),
    rng: &mut Rng,
    meter: &mut Meter,
) -> Solved {
    let starts = starts.iter().map(|start| members(start).collect()).collect();
    let mut covers = Covers::new(instance);
    let mut run = Run::new(meter.part(work), rng.bits(), pool, is_exact, &mut covers);
    pipeline::cover(instance, &Options { starts, ..Options::exact() }, &mut run);
    let (record, own) = run.finish();
    assert_eq!(record.fault, None);
    meter.spend(5000 + own.work());
    meter.poll_now();
    let cover = covers.cover.expect("the pipeline always has a first cover");
    Solved { cost: instance.cost_of(&cover), bound: record.bound, cover }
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
        None => solve(instance, &[start], work, ThreadPool::ALONE, rng, meter),
    }
}
