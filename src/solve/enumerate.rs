//! All optima, each once.
//!
//! A depth-first search takes the first element that is short, and tries each of its sets with the earlier ones
//! banned. A branch is entered only with an optimum that lies in it, so the time between two optima is
//! bounded. The last few sets are found without that, by trying.
//!
//! That search varies only its last few choices for a long time. So a list that has a limit starts with a [walk](OptimaWalk), for as long as
//! that finds new optima.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::time::Instant;

use fxhash::FxHashSet;

use super::answer;
use super::restricted::{Resolver, Solutions};
use super::spread::OptimaWalk;
use crate::base::callback::Callbacks;
use crate::base::error::Error;
use crate::base::meter::StopReason;
use crate::cover::connected::Role;
use crate::cover::{Element, Instance, Set, flagged, members, retyped, selection_of};
use crate::model::cost::Cost;
use crate::model::graph::Graph;
use crate::model::lowering::{Keep, Stored};
use crate::model::options::Options;
use crate::model::question::Question;
use crate::portfolio::run::{NoAnswers, Run};
use crate::portfolio::sub_solve::{self, Effort};
use crate::reduce::Restriction;

/// Branches that can pay for at most this many more sets are tried without a solve.
const FEW_PICKS: usize = 3;
/// The walk ends after so many optima in a row that it has met before.
const PATIENCE: u32 = 20;

/// How a list of optima has ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Enumeration {
    /// How many were given.
    pub count: u64,
    /// What each costs. `None` if the run ended before the first proof.
    pub cost: Option<Cost>,
    /// Whether those are proved to be all.
    pub is_complete: bool,
    /// Why the run ended: [`StopReason::Finished`] if the list is complete or has reached its limit.
    pub stop_reason: StopReason,
    /// What went wrong, if a stage failed. This is always a bug in `domset`.
    pub fault: Option<String>,
}

impl Question {
    /// Gives `on_optimum` each smallest (or cheapest) set once, ascending, up to `limit` of them. Vertices
    /// that are free may be in a set without being needed. A list that the limit cuts is spread over the optima, by the seed, but is no uniform sample.
    ///
    /// It uses the limits, stop handle and seed of `options`, and their threads for the first proof.
    ///
    /// ```
    /// let edge = domset::Graph::from_edges(2, [(0, 1)])?;
    /// let mut all = Vec::new();
    /// let end = domset::Question::default().enumerate(&edge, &domset::Options::default(), None, |set| all.push(set.to_vec()))?;
    /// assert!(end.is_complete && all.len() == 2);
    /// # Ok::<(), domset::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`solve`](Self::solve), and for a connected set, a budget or a share.
    pub fn enumerate(
        &self,
        graph: &Graph,
        options: &Options,
        limit: Option<u64>,
        mut on_optimum: impl FnMut(&[u32]),
    ) -> Result<Enumeration, Error> {
        Callbacks::scope(|callbacks| {
            self.list_optima(graph, options, limit, &mut |set| callbacks.call(|| on_optimum(set)))
        })
    }

    fn list_optima(
        &self,
        graph: &Graph,
        options: &Options,
        limit: Option<u64>,
        on_optimum: &mut dyn FnMut(&[u32]),
    ) -> Result<Enumeration, Error> {
        self.check_settings("enumerating", Self::OF_LEAST_COST)?;
        let began = Instant::now();
        let model = self.lower(graph, options)?;
        let mut count = 0;
        let mut cost = None;
        let mut answers = NoAnswers;
        let mut run = answer::start(&options.since(began), &mut answers);
        let outcome = run.guard(|run| {
            let Some(Stored { instance, .. }) = model.stored(Keep::AllOptima, &mut run.meter)?
            else {
                return Ok(false);
            };
            let plain = super::independent::complemented(&model, &instance)?;
            let starts = Vec::from_iter(
                model.first.iter().map(|own| selection_of(own, instance.set_count())),
            );
            let effort = Effort::for_proof(u64::MAX, run.pool);
            let first = sub_solve::solve(&instance, &starts, effort, &mut run.rng, &mut run.meter);
            if !first.is_optimal() {
                return Ok(false);
            }
            let least = *cost.insert(graph.as_cost(first.cost - model.sunk()));
            // One more is sought than is given, to tell whether the list is complete.
            let mut give = |set: &[u32]| {
                answer::assert_optimum(graph, self, set, least);
                if Some(count) == limit {
                    return false;
                }
                on_optimum(set);
                count += 1;
                true
            };
            let mut given = FxHashSet::default();
            let mut walk = OptimaWalk::new(&instance, first.cover.clone());
            let mut repeats = 0;
            while limit.is_some() && repeats < PATIENCE && run.meter.spend(0) {
                let set = model.answer(flagged(&walk.optimum).collect());
                repeats = if given.insert(fingerprint(&set)) { 0 } else { repeats + 1 };
                if repeats == 0 && !give(&set) {
                    return Ok(false);
                }
                walk.step(run);
            }
            let mut give_new = |selection: &[u32]| {
                let own =
                    selection.iter().copied().filter(|&set| (set as usize) < model.roles.len());
                let set = model.answer(own.collect());
                !given.is_empty() && given.contains(&fingerprint(&set)) || give(&set)
            };
            let tree = OptimaTree::new(&plain.instance, &model.roles, first.cost + plain.surcharge);
            Ok::<_, Error>(tree.walk(plain.completed(&first.cover), &mut give_new, run).is_some())
        });
        let is_complete = outcome.transpose()?.unwrap_or(false);
        let is_finished = run.record.fault.is_none() && (is_complete || Some(count) == limit);
        let stop_reason = run.reason().filter(|_| !is_finished).unwrap_or(StopReason::Finished);
        Ok(Enumeration { count, cost, is_complete, stop_reason, fault: run.record.fault })
    }
}

/// So many bits that no two optima will ever share them.
fn fingerprint(set: &[u32]) -> [u64; 2] {
    [0u8, 1].map(|salt| {
        let mut hasher = DefaultHasher::new();
        (salt, set).hash(&mut hasher);
        hasher.finish()
    })
}

/// The branching on one element.
struct Frame {
    /// Its place in the order, and its sets that are yet to be tried.
    place: usize,
    sets: Vec<Set>,
    /// How many sets were taken and banned above it.
    taken: usize,
    banned: usize,
    /// An optimum in its first branch, if one is known.
    optimum: Option<Rc<[bool]>>,
}

struct OptimaTree<'a> {
    instance: &'a Instance,
    /// The elements with few sets first, and the sets that are allowed and cost nothing.
    order: Vec<Element>,
    free: Vec<Set>,
    taken: Vec<Set>,
    banned: Vec<Set>,
    is_decided: Vec<bool>,
    /// For each element, its sets that are taken, and those that are not banned.
    counts: Vec<u32>,
    available: Vec<u32>,
    /// The cost of an optimum, what is left of it, and the least cost of a set that holds anything.
    least: usize,
    left: usize,
    cheapest: usize,
    solutions: Solutions,
}

impl<'a> OptimaTree<'a> {
    fn new(instance: &'a Instance, roles: &[Role], least: usize) -> Self {
        let sets = instance.sets();
        let mut order: Vec<Element> = instance.elements().collect();
        order.sort_by_key(|&element| instance.sets_of(element).len());
        let mut is_decided: Vec<bool> = roles.iter().map(|&role| role == Role::Forbidden).collect();
        is_decided.resize(instance.set_count(), false);
        Self {
            instance,
            order,
            free: sets.clone().filter(|&set| instance.cost(set) == 0).collect(),
            taken: Vec::new(),
            banned: Vec::new(),
            is_decided,
            counts: vec![0; instance.element_count()],
            available: instance.by_element().iter().map(|sets| sets.len() as u32).collect(),
            least,
            left: least,
            cheapest: sets
                .filter(|&set| !instance.elements_of(set).is_empty())
                .map(|set| instance.cost(set))
                .min()
                .unwrap_or(0),
            solutions: Solutions::default(),
        }
    }

    fn take(&mut self, set: Set) {
        self.is_decided[set] = true;
        self.instance.elements_of(set).iter().for_each(|&element| self.counts[element] += 1);
        self.left -= self.instance.cost(set);
        self.taken.push(set);
    }

    /// Bans a set that was taken. False if some element is then left with too few.
    fn ban(&mut self, set: Set) -> bool {
        let mut is_feasible = true;
        for &element in self.instance.elements_of(set) {
            self.counts[element] -= 1;
            self.available[element] -= 1;
            is_feasible &= self.available[element] >= self.instance.demand(element);
        }
        self.left += self.instance.cost(set);
        self.banned.push(set);
        is_feasible
    }

    /// Lifts all bans but the first so many.
    fn unban(&mut self, kept: usize) {
        for set in self.banned.split_off(kept) {
            self.is_decided[set] = false;
            self.instance.elements_of(set).iter().for_each(|&element| self.available[element] += 1);
        }
    }

    fn frame(&self, from: usize, optimum: Option<Rc<[bool]>>) -> Option<Frame> {
        let is_short = |&element: &Element| self.counts[element] < self.instance.demand(element);
        let place = from + self.order[from..].iter().position(is_short)?;
        let mut sets: Vec<Set> = self
            .instance
            .sets_of(self.order[place])
            .iter()
            .copied()
            .filter(|&set| !self.is_decided[set])
            .collect();
        sets.dedup();
        optimum.iter().for_each(|optimum| sets.sort_by_key(|&set| optimum[set]));
        Some(Frame { place, sets, taken: self.taken.len(), banned: self.banned.len(), optimum })
    }

    /// The cover with each choice of the free sets that are undecided. `None` once no more are wanted.
    fn give_all(&self, give: &mut dyn FnMut(&[u32]) -> bool, run: &mut Run) -> Option<()> {
        let free: Vec<Set> =
            self.free.iter().copied().filter(|&set| !self.is_decided[set]).collect();
        let mut is_in = vec![false; free.len()];
        loop {
            let chosen = members(&is_in).map(|place| free[place]);
            let set: Vec<Set> = chosen.chain(self.taken.iter().copied()).collect();
            if !give(retyped(&set)) || !run.meter.spend(500 + self.instance.entries() as u64) {
                return None;
            }
            let Some(place) = is_in.iter().position(|&is_in| !is_in) else { return Some(()) };
            is_in[..place].fill(false);
            is_in[place] = true;
        }
    }

    /// `None` if it is cut short.
    fn walk(
        mut self,
        first: Vec<bool>,
        give: &mut dyn FnMut(&[u32]) -> bool,
        run: &mut Run,
    ) -> Option<()> {
        let (instance, first): (_, Rc<[bool]>) = (self.instance, first.into());
        let Some(root) = self.frame(0, Some(Rc::clone(&first))) else {
            return self.give_all(give, run);
        };
        let mut frames = vec![root];
        while let Some(frame) = frames.last_mut() {
            if self.taken.len() > frame.taken
                && let Some(tried) = self.taken.pop()
                && !self.ban(tried)
            {
                frame.sets.clear();
            }
            frame.sets.retain(|&set| instance.cost(set) <= self.left);
            let Some(set) = frame.sets.pop() else {
                self.unban(frame.banned);
                frames.pop();
                continue;
            };
            run.meter.afford(100 + 6 * instance.elements_of(set).len() as u64)?;
            self.take(set);
            let place = frame.place;
            let mut optimum = frame.optimum.take();
            if optimum.is_none() && self.left >= (FEW_PICKS + 1) * self.cheapest {
                let solutions = &self.solutions;
                let resolver = Resolver { instance, cover: &first, work: u64::MAX, solutions };
                let mut new = Vec::new();
                let restriction =
                    Restriction { taken: &self.taken, banned: &self.banned, frozen: &[] };
                let solved = resolver
                    .solve(restriction, &mut new, &mut run.rng, &mut run.meter)
                    .filter(|solved| solved.is_optimal())?;
                self.solutions.extend(new);
                if solved.cost > self.least {
                    continue;
                }
                optimum = Some(solved.cover.into());
            }
            match self.frame(place, optimum) {
                Some(frame) => frames.push(frame),
                None => self.give_all(give, run)?,
            }
        }
        Some(())
    }
}
