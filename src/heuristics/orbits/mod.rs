//! The search among the covers that a group of automorphisms fixes.
//!
//! The best covers of codes and designs are nearly always fixed by some group, and the quotient by that group is small
//! enough for local search. So this engine folds the component by random subgroups, and searches each quotient briefly.
//! Quotients are folded again by automorphisms of their own, which reaches groups that random members hardly ever
//! generate. A good cover is *lifted*: the search goes on from it in the quotient above, where it may lose some symmetry.
//! It offers only covers: that a quotient has no better one says nothing about the component.

mod plan;
mod style;
mod tree;

use fxhash::FxHashMap;

use super::engine::{Engine, Feedback, SharedContext, SymmetryRecord, TimeSlice};
use super::weighting::ratios::{RatioSearch, SHORT};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Instance, selection_of, size};
use crate::symmetry::{Group, Quotient};
use plan::Plan;
use style::{FoldStyle, STYLES};
use tree::{Automorphisms, QuotientNode, QuotientTree, ROOT};

/// Beyond these, the automorphisms alone would take too much memory and time.
pub(crate) const MOST_POINTS: usize = 1 << 21;
pub(crate) const MOST_ENTRIES: usize = 1 << 25;
/// Beyond this demand, the scores of a long search could overflow.
const MOST_DEMAND: u32 = 32;

/// The walks for the automorphisms of the component, and for those of a quotient.
const ROOT_WALKS: usize = 8;
const WALKS: usize = 3;
/// The share of subgroups that stay cyclic.
const CYCLIC_SHARE: f64 = 0.15;
/// The others seek generators for so much work for each entry.
const GROWTH_WORK_PER_ENTRY: u64 = 6;
/// A cover is lifted if it costs at most this much more than the incumbent. That takes up to this share of the other searches' work.
const LIFTED_WITHIN: f64 = 1.05;
const LIFTING_SHARE: f64 = 0.2;
/// The work of the search from a lifted cover: at least, and for each entry.
const LIFTING_WORK: u64 = 3_000_000;
const LIFTING_WORK_PER_ENTRY: u64 = 30;
/// The patience of all styles grows by this factor with each restart.
const PATIENCE_GROWTH: f64 = 1.06;
/// The quotients may hold so many numbers for each entry of the component, and so many in all.
const MEMORY_PER_ENTRY: usize = 100;
const MOST_MEMORY: usize = 16_000_000;
/// So many fingerprints are remembered.
const MOST_FINGERPRINTS: usize = 200_000;

/// A search that is under way.
struct Trial {
    node: usize,
    search: RatioSearch,
    work_left: u64,
    /// Such a search says nothing about what one from scratch would reach, so its node does not hear of it.
    is_lifted: bool,
}

struct Explorer {
    tree: QuotientTree,
    plan: Plan,
    /// How often each kind of quotient has come up. Conjugate subgroups give the same.
    sightings: FxHashMap<u64, u32>,
    trial: Option<Trial>,
    /// The work that searches from lifted covers have earned and not used.
    lifting_credit: f64,
    restarts: usize,
    /// What it has reached since the last restart, and ever.
    turn: SymmetryRecord,
    record: SymmetryRecord,
}

/// It has no explorer if the component has no useful symmetry.
pub(crate) struct OrbitSearch(Option<Explorer>);

impl OrbitSearch {
    pub fn new(TimeSlice { instance, best, rng, meter, .. }: &mut TimeSlice) -> Self {
        let has_low_demands =
            instance.demands().into_iter().flatten().all(|&own| own <= MOST_DEMAND);
        let group =
            has_low_demands.then(|| Group::find(instance, ROOT_WALKS, rng, meter)).flatten();
        Self(group.map(|group| Explorer::new(instance, group, size(best.selection()))))
    }
}

impl Engine for OrbitSearch {
    fn advance(&mut self, slice: &mut TimeSlice) -> u64 {
        let Some(explorer) = &mut self.0 else { return 0 };
        let began = slice.meter.work();
        let end = began + slice.work;
        let mut folds = 0;
        while slice.meter.spend(100) && slice.meter.work() < end && slice.best.cost() > 0 {
            if explorer.trial.is_some() {
                explorer.search(end, slice);
            } else if explorer.is_stalled() {
                explorer.restart();
            } else if let Some(node) =
                explorer.plan.next_promotion(&explorer.tree.nodes, slice.rng, slice.meter)
            {
                explorer.start_trial(node);
            } else {
                folds += u64::from(explorer.explore(slice.best.cost() - 1, slice.rng, slice.meter));
            }
        }
        explorer.turn.idle_work += slice.meter.work() - began;
        explorer.record.idle_work += slice.meter.work() - began;
        folds
    }

    fn collect(&mut self, _: &mut SharedContext) -> Option<Feedback> {
        Some(
            self.0
                .as_ref()
                .map_or(Feedback::Useless, |explorer| Feedback::Symmetry(explorer.record)),
        )
    }
}

impl Explorer {
    /// A cover of the instance has about so many `members`.
    fn new(instance: &Instance, group: Group, members: usize) -> Self {
        let orbit_length = instance.set_count() / group.fewest_orbits;
        let mut root = QuotientNode::new(ROOT, Quotient::whole(instance));
        root.automorphisms = Automorphisms::Found(group);
        root.members = members;
        let mut plan = Plan::new(STYLES[0]);
        plan.admit(ROOT, &root);
        let record = SymmetryRecord { orbit_length, least_cost: None, idle_work: 0 };
        Self {
            tree: QuotientTree::new(root),
            plan,
            sightings: FxHashMap::default(),
            trial: None,
            lifting_credit: 0.0,
            restarts: 0,
            turn: record,
            record,
        }
    }

    fn is_stalled(&self) -> bool {
        let patience = self.plan.style.patience as f64 * PATIENCE_GROWTH.powi(self.restarts as i32);
        self.turn.idle_work as f64 > patience
    }

    /// Forgets all quotients, and goes on in the next style.
    fn restart(&mut self) {
        self.tree.shrink_to(0);
        self.tree.nodes[ROOT].repeats = 0;
        self.restarts += 1;
        self.plan = Plan::new(STYLES[self.restarts % STYLES.len()]);
        self.plan.admit(ROOT, &self.tree.nodes[ROOT]);
        self.sightings.clear();
        self.turn = SymmetryRecord { least_cost: None, idle_work: 0, ..self.turn };
    }

    /// Returns the work that it is to take.
    fn start_trial(&mut self, node: usize) -> u64 {
        let work_left = self.plan.book_search(&mut self.tree.nodes[node]);
        let Quotient { instance, duals, .. } = &self.tree.nodes[node].quotient;
        let search = RatioSearch::new(instance, duals, SHORT);
        self.trial = Some(Trial { node, search, work_left, is_lifted: false });
        self.lifting_credit += LIFTING_SHARE * work_left as f64;
        work_left
    }

    /// Goes on with the trial until the work reaches `end`. A trial does not end before it has a cover.
    fn search(&mut self, end: u64, slice: &mut TimeSlice) {
        let Some(Trial { node, search, work_left, is_lifted }) = &mut self.trial else { return };
        let began = slice.meter.work();
        let steps = search.run(end.min(began + (*work_left).max(10_000)), slice.rng, slice.meter);
        *work_left = work_left.saturating_sub(slice.meter.work() - began);
        if search.best_cost == usize::MAX {
            return;
        }
        if !*is_lifted {
            self.tree.nodes[*node].idle_steps += steps;
            if search.best_cost < self.tree.nodes[*node].cost {
                self.tree.note_gain(*node, search.best_cost, search.best.len());
            }
        }
        if search.best_cost < slice.best.cost() {
            slice.splice(&self.tree.unfold(*node, &search.best));
        }
        for record in [&mut self.turn, &mut self.record] {
            if record.least_cost.is_none_or(|least| search.best_cost < least) {
                record.least_cost = Some(search.best_cost);
                record.idle_work = 0;
            }
        }
        if let Some(trial) = self.trial.take_if(|trial| trial.work_left == 0) {
            self.end_trial(&trial, slice.best.cost());
        }
    }

    fn end_trial(&mut self, Trial { node, search, is_lifted, .. }: &Trial, incumbent: usize) {
        let own = &self.tree.nodes[*node];
        if own.searches == 1 && !is_lifted {
            self.plan.admit(*node, own);
        }
        // The other engines search the component itself.
        let is_near = search.best_cost as f64 <= LIFTED_WITHIN * incumbent as f64;
        if own.parent == ROOT || !is_near || self.lifting_credit <= 0.0 {
            return;
        }
        let cover = selection_of(&search.best, own.quotient.instance.set_count());
        let Quotient { instance, duals, .. } = &self.tree.nodes[own.parent].quotient;
        let mut search = RatioSearch::new(instance, duals, SHORT);
        search.start_from(&own.quotient.unfold(&cover));
        let work_left = LIFTING_WORK + LIFTING_WORK_PER_ENTRY * instance.entries() as u64;
        self.lifting_credit -= work_left as f64;
        self.trial = Some(Trial { node: own.parent, search, work_left, is_lifted: true });
    }

    /// Folds some quotient, and starts a trial if that gives one which may have a cover of a cost of at most `limit`.
    /// Returns whether it has found one to fold.
    fn explore(&mut self, limit: usize, rng: &mut Rng, meter: &mut Meter) -> bool {
        self.free_memory();
        let Some(parent) = self.plan.next_fold(&self.tree.nodes, rng, meter) else { return false };
        let began = meter.work();
        self.open(parent, rng, meter);
        let opening = meter.work() - began;
        let child = fold(&mut self.tree.nodes[parent], limit, self.plan.style, rng, meter);
        let mut work = meter.work() - began;
        self.plan.book_exploring(work);
        self.tree.nodes[parent].repeats += 1;
        if let Some(child) = child {
            let sightings = self.sightings.entry(child.fingerprint).or_default();
            *sightings += 1;
            if *sightings == 1 {
                self.tree.nodes[parent].repeats = 0;
            }
            // A search may have had bad luck, and two quotients may differ in more than their fingerprints show.
            let count = f64::from(*sightings);
            if rng.unit() * count * count.sqrt() < 1.0 {
                let child = self.tree.add(QuotientNode::new(parent, child));
                work += self.start_trial(child);
            }
        }
        self.plan.book_fold(parent, &self.tree.nodes[parent], work, opening);
        true
    }

    /// Seeks the automorphisms of a node, unless that was done.
    fn open(&mut self, index: usize, rng: &mut Rng, meter: &mut Meter) {
        let node = &mut self.tree.nodes[index];
        if let Automorphisms::NotSought = node.automorphisms {
            let group = Group::find(&node.quotient.instance, WALKS, rng, meter);
            self.tree.memory += group.as_ref().map_or(0, Group::memory);
            node.automorphisms = group.map_or(Automorphisms::None, Automorphisms::Found);
        }
    }

    fn free_memory(&mut self) {
        let entries = self.tree.nodes[ROOT].quotient.instance.entries();
        let most = (MEMORY_PER_ENTRY * entries).min(MOST_MEMORY).max(2 * entries);
        if self.tree.memory > most {
            self.tree.shrink_to(most / 2);
            self.plan.readmit(&self.tree.nodes);
        }
        if self.sightings.len() > MOST_FINGERPRINTS.min(10 * entries) {
            self.sightings.clear();
        }
    }
}

/// The quotient of a node by a random subgroup.
fn fold(
    node: &mut QuotientNode,
    limit: usize,
    style: FoldStyle,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<Quotient> {
    let Automorphisms::Found(group) = &mut node.automorphisms else { return None };
    let subgroup = if rng.unit() < CYCLIC_SHARE {
        group.subgroup(node.members.max(2), style.strictness, 0, rng, meter)
    } else {
        // The limit on its orbits lies between the longest that is of use and the root of that.
        let longest = (node.members as f64 / style.members_left).max(2.0);
        let most = longest / (1.0 + rng.unit() * (longest.sqrt() - 1.0) * rng.unit());
        let work = GROWTH_WORK_PER_ENTRY * node.quotient.instance.entries() as u64;
        group.subgroup(most.ceil() as usize, style.strictness, work, rng, meter)
    };
    node.quotient.fold(&subgroup?, limit, meter)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heuristics::engine::with_time_slice;
    use crate::testing::{cyclic_instance, hamming_graph, random_graph};

    /// The least cost that the engine alone reaches, if that is above `goal`.
    fn least_cost(instance: &Instance, goal: usize, rng: &mut Rng) -> usize {
        let mut cost = 0;
        with_time_slice(instance, rng, |slice| {
            let mut engine = OrbitSearch::new(slice);
            slice.work = 1_000_000;
            while slice.best.cost() > goal && slice.meter.work() < 2_000_000_000 {
                engine.advance(slice);
            }
            slice.best.check_invariants(instance);
            cost = slice.best.cost();
        });
        cost
    }

    #[test]
    fn it_finds_a_perfect_code_and_a_perfect_double_cover() {
        let rng = &mut Rng::new(0);
        let graph = hamming_graph(4, 5);
        assert_eq!(least_cost(&graph, 64, rng), 64);
        assert_eq!(least_cost(&graph.with_demands([2; 1024]), 128, rng), 128);
    }

    /// The first ten orbits of sets divide the elements among them, and no set is larger.
    #[test]
    fn it_finds_a_planted_cover_that_a_shift_fixes() {
        for seed in 0..4 {
            let rng = &mut Rng::new(seed);
            let mut orbits: Vec<Vec<usize>> =
                (0..10).map(|own| (6 * own..6 * own + 6).collect()).collect();
            orbits.extend((0..110).map(|_| (0..6).map(|_| rng.below(60)).collect()));
            assert_eq!(least_cost(&cyclic_instance(&orbits, 31, rng), 310, rng), 310);
        }
    }

    #[test]
    fn it_gives_up_at_once_without_symmetry() {
        let rng = &mut Rng::new(0);
        let instance = random_graph(5000, 20_000, rng);
        with_time_slice(&instance, rng, |slice| {
            let began = slice.meter.work();
            assert!(OrbitSearch::new(slice).0.is_none());
            assert!(slice.meter.work() - began < 25 * instance.entries() as u64);
        });
    }
}
