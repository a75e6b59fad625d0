//! The vertex-cover search, in steps. A *step* seeks a cover of some size, and raises the bound above
//! that if there is none. Between time slices its open nodes lie with the step, and its copies divide them.

use super::{Outlook, Prospect, Prover, Status};
use crate::cover::Instance;
use crate::exact::vertex_cover::{OpenNode, VertexCoverSearch, suits};
use crate::heuristics::engine::{SharedContext, TimeSlice};
use crate::portfolio::features::Structure;

/// While the proof is in reach, steps are this many sets apart: less work twice against a bound that
/// the user sees rising.
const STRIDE: usize = 3;
/// The limits on the estimated factor by which the work grows with each set.
const GROWTH: [f64; 2] = [1.5, 50.0];
/// Steps of less work say nothing of that factor, and are soon done.
const QUICK: u64 = 300_000;
/// A proof is in reach if it is likely to take less work than this.
const REACH: f64 = 3e12;

/// What the steps that are done tell of those to come.
#[derive(Clone, Copy, Default)]
struct Forecast {
    /// The size and the work of the last step.
    size: usize,
    work: u64,
    growth: f64,
}

impl Forecast {
    fn is_in_reach(self, cost: usize) -> bool {
        self.work < QUICK
            || self.work as f64 * self.growth.powi(cost as i32 - 1 - self.size as i32) < REACH
    }

    fn after(self, size: usize, work: u64) -> Self {
        let growth = (work as f64 / self.work.max(1) as f64)
            .powf(1.0 / size.saturating_sub(self.size).max(1) as f64);
        Self { size, work, growth: growth.clamp(GROWTH[0], GROWTH[1]) }
    }
}

#[derive(Default)]
struct SharedNodes {
    /// Counts the steps, so that what a copy brings back from an earlier one is dropped.
    number: u64,
    /// `None` between steps.
    size: Option<usize>,
    open: Vec<OpenNode>,
    /// The copies that hold nodes.
    running: usize,
    work: u64,
    estimate: Forecast,
}

pub(crate) struct VertexCoverProver {
    suits: bool,
    /// Its nodes for one time slice, the step that they are of, and the work done on them.
    search: Option<VertexCoverSearch>,
    number: u64,
    work: u64,
    has_found: bool,
    estimate: Forecast,
}

impl VertexCoverProver {
    pub fn new(instance: &Instance) -> Self {
        Self {
            suits: suits(instance),
            search: None,
            number: 0,
            work: 0,
            has_found: false,
            estimate: Forecast::default(),
        }
    }
}

impl Prover for VertexCoverProver {
    fn outlook(&self, Status { features, cost, is_exact, .. }: Status) -> Option<Outlook> {
        // It does not split a graph that falls apart, so where there is geometry the others may be faster.
        let prospect = match (self.estimate.is_in_reach(cost), features.structure) {
            (true, Structure::VertexCover) => Prospect::Sure,
            (true, _) => Prospect::Near,
            (false, _) if is_exact => Prospect::Near,
            (false, _) => Prospect::Distant,
        };
        self.suits.then_some(Outlook { prospect, work: 0 })
    }

    fn prepare(
        &mut self,
        &mut SharedContext {
            instance, ref mut state, cost, bound, has_threads, ref mut meter, ..
        }: &mut SharedContext,
    ) {
        let step = state.get(SharedNodes::default);
        if step.size.is_none_or(|size| !(bound..cost).contains(&size)) {
            let stride = if step.estimate.is_in_reach(cost) { STRIDE } else { 1 };
            let size = Some(bound + (cost - 1 - bound) % stride);
            meter.spend(5 * instance.entries() as u64);
            *step = SharedNodes {
                number: step.number + 1,
                size,
                open: vec![OpenNode::root(instance)],
                running: 0,
                work: 0,
                ..*step
            };
        }
        // Every other node, so that each copy gets subtrees of all sizes.
        let mut stays = true;
        let own: Vec<OpenNode> = step
            .open
            .extract_if(.., |_| {
                stays = !stays && has_threads;
                !stays
            })
            .collect();
        step.running += usize::from(!own.is_empty());
        self.number = step.number;
        self.work = 0;
        self.has_found = false;
        self.search =
            step.size.filter(|_| !own.is_empty()).map(|size| VertexCoverSearch::new(own, size));
    }

    fn advance(&mut self, slice: &mut TimeSlice, bound: usize) -> usize {
        let Some(search) = &mut self.search else {
            // Others have all nodes. The time slice counts in full, so that engines get the thread.
            slice.meter.spend(slice.work);
            return bound;
        };
        let start = slice.meter.work();
        let cover = search.advance(slice.instance, slice.work, slice.meter);
        self.has_found = cover.inspect(|cover| slice.splice(cover)).is_some();
        self.work = slice.meter.work() - start;
        bound
    }

    fn collect(&mut self, shared: &mut SharedContext) -> usize {
        let step = shared.state.get(SharedNodes::default);
        let mut bound = 0;
        if let (Some(search), Some(size)) = (self.search.take(), step.size)
            && self.number == step.number
        {
            step.open.extend(search.open);
            step.running -= 1;
            step.work += self.work;
            if self.has_found {
                step.size = None;
            } else if step.open.is_empty() && step.running == 0 {
                step.size = None;
                step.estimate = step.estimate.after(size, step.work);
                bound = size + 1;
            }
        }
        self.estimate = step.estimate;
        bound
    }
}
