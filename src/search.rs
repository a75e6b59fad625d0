//! The search: takes a kernel and works on its open components until all are closed, the budget
//! ends or gains have become unlikely.
//!
//! Components take turns in slices of work, never of time. A component's share follows its size
//! and how lately it gained. Within it, the [`scheduler`] picks the engine.

mod annealing;
mod belief;
mod component;
mod engines;
mod epochs;
mod flips;
mod pairs;
mod provers;
mod regions;
mod runs;
mod scheduler;
mod scores;
mod shape;
mod tabu;
mod turn;
mod weighting;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use component::Component;
pub(crate) use shape::FORMULA_SHARE;

use crate::cover::{Best, Set, cost, repair};
use crate::reduce::{Kernel, Part, Trail};
use crate::run::Run;
use crate::run::Stage;

/// The least work without a gain that counts as stale: about a second.
const LEAST_PATIENCE: f64 = 1e9;
/// From this many vertices on, patience grows with their cube: it is minutes at 20,000.
const PATIENT_FROM: f64 = 3300.0;
/// But it stays below this much per entry of the open components.
const PATIENCE_PER_ENTRY: f64 = 5e6;
/// A search is not stale before this many times the work of its last gain.
const STALE_FACTOR: u64 = 4;

/// While the proofs of all components are getting nearer, a run may go on for this many times as long.
const PROOF_PATIENCE: u64 = 10;

pub(crate) struct Search {
    trail: Trail,
    /// The chosen sets of the closed components, under their input numbers.
    settled: Vec<Set>,
    /// `None` once closed.
    components: Vec<Option<Component>>,
    size: usize,
    bound: usize,
}

/// Turns a cover of the kernel's input into the caller's answer.
pub(crate) type ToAnswer<'a> = &'a dyn Fn(&[bool]) -> Vec<u32>;

impl Search {
    /// Solves the narrow components, and carries `covers` of the input into the others.
    /// `None` if the budget ends first.
    pub fn new(
        Kernel { trail, parts }: Kernel,
        mut covers: Vec<Vec<bool>>,
        run: &mut Run,
    ) -> Option<Self> {
        covers.iter_mut().for_each(|cover| trail.project(cover));
        let (size, bound) = (trail.cost(), trail.cost());
        let mut search = Self { trail, settled: Vec::new(), components: Vec::new(), size, bound };
        let mut wide = Vec::new();
        for part in parts {
            match provers::first_elimination(&part.instance, &mut run.rng, &mut run.budget) {
                Some(cover) => search.settled.extend(part.input_sets(&cover)),
                None => wide.push(part),
            }
            run.budget.spend(0).then_some(())?;
        }
        run.charge(Stage::Elimination, 0);
        search.size += search.settled.len();
        search.bound = search.size;
        for part in wide {
            let best = carried_in(&part, &covers, run)?;
            run.charge(Stage::Kernel, 0);
            let component = Component::new(part, best, run.is_exact, &mut run.rng, &mut run.budget);
            run.charge(Stage::Packing, 0);
            search.size += component.size();
            search.bound += component.bound();
            search.components.push(Some(component));
        }
        Some(search)
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// The best cover of the kernel's input.
    pub fn lift(&self) -> Vec<bool> {
        let open = self.components.iter().flatten().flat_map(Component::chosen_input_sets);
        self.trail.lift(self.settled.iter().copied().chain(open))
    }

    /// `stale_for` holds the input's number of vertices, if the search may end as stale.
    pub fn run(&mut self, stale_for: Option<usize>, to_answer: ToAnswer, run: &mut Run) {
        let patience = stale_for.map_or(u64::MAX, |vertices| self.patience(vertices));
        let mut stale_at = run.budget.work().saturating_add(patience);
        let mut turns: BinaryHeap<_> =
            (0..self.components.len()).map(|i| Reverse((0u64, i))).collect();
        let mut stage = Stage::Kernel;
        loop {
            run.report(stage, self.size, self.bound, &|| Some(to_answer(&self.lift())));
            let start = run.budget.work();
            let horizon = stale_at.saturating_mul(PROOF_PATIENCE).saturating_sub(start);
            let is_stale = start >= stale_at
                && (horizon == 0
                    || !self.components.iter().flatten().all(Component::is_closing_in));
            if is_stale || !run.goes_on() {
                return;
            }
            let Some(Reverse((turn, index))) = turns.pop() else { return };
            let component =
                self.components[index].as_mut().expect("only open components have turns");
            let (size, bound) = (component.size(), component.bound());
            let steps;
            (stage, steps) = component.advance(
                if start < stale_at { stale_at - start } else { horizon },
                &mut run.rng,
                &mut run.budget,
            );
            run.charge(stage, steps);
            let now = run.budget.work();
            if component.size() < size {
                stale_at = now.saturating_add(patience).max(now.saturating_mul(STALE_FACTOR));
            }
            self.size -= size - component.size();
            self.bound += component.bound() - bound;
            if component.size() == component.bound() {
                self.settled.extend(component.chosen_input_sets());
                self.components[index] = None;
            } else {
                let wait = (now - start) as f64 * 1000.0 / component.claim();
                turns.push(Reverse((turn.saturating_add(1 + wait as u64), index)));
            }
        }
    }

    fn patience(&self, vertices: usize) -> u64 {
        let entries: usize = self.components.iter().flatten().map(Component::entries).sum();
        let scale = vertices as f64 / PATIENT_FROM;
        let by_input = LEAST_PATIENCE * scale * scale * scale;
        by_input.min(PATIENCE_PER_ENTRY * entries as f64).max(LEAST_PATIENCE) as u64
    }
}

/// The splice of a part's shares of the projected `covers`.
fn carried_in(part: &Part, covers: &[Vec<bool>], run: &mut Run) -> Option<Best> {
    let mut shares = Vec::new();
    for cover in covers {
        shares.push(repair(&part.instance, &part.share_of(cover), &mut run.budget));
        run.budget.spend(0).then_some(())?;
    }
    shares.sort_by_cached_key(|share| Reverse(cost(share)));
    let mut best = Best::new(&part.instance, shares.pop()?);
    for share in shares.iter().rev() {
        run.budget.spend(best.splice(&part.instance, share));
    }
    run.budget.spend(2 * part.instance.entries() as u64).then_some(best)
}
