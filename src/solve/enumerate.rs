//! All optima, each once.
//!
//! A depth-first search takes the first uncovered element, and tries each of its sets with the earlier ones
//! banned. A branch is entered only with an optimum that lies in it, so the time between two optima is
//! bounded. The last few sets are found without that, by trying.

use std::rc::Rc;

use super::encoding::{self, Keep};
use super::restricted::{Resolver, Solutions};
use super::{answer, sub_solve};
use crate::base::callback::Callbacks;
use crate::base::error::Error;
use crate::base::meter::StopReason;
use crate::cover::{Element, Instance, Set, members, selection_of};
use crate::model::cost::Cost;
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::question::Question;
use crate::portfolio::run::{Covers, Run};
use crate::reduce::Restriction;

/// Branches that can pay for at most this many more sets are tried without a solve.
const FEW_PICKS: usize = 3;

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
    /// that are free may be in a set without being needed.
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
    /// As [`solve`](Self::solve), and for a connected set, a budget, a share or several times.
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
        self.check_plain("enumerating")?;
        self.check(graph)?;
        encoding::check(graph, self)?;
        let (mut covers, mut count, mut cost) = (Covers::new(&graph.instance), 0, None);
        let mut run = answer::start(options, &mut covers);
        let outcome = run.guard(|run| {
            let Some(instance) = encoding::instance(graph, self, Keep::AllOptima, &mut run.meter)?
            else {
                return Ok(false);
            };
            let first =
                sub_solve::solve(&instance, &[], u64::MAX, run.pool, &mut run.rng, &mut run.meter);
            cost = first.is_optimal().then(|| graph.as_cost(first.cost));
            // One more is sought than is given, to tell whether the list is complete.
            let mut give = |set: &[u32]| {
                assert!(
                    self.verify(graph, set).is_ok() && graph.units(set) == first.cost,
                    "a listed set is no optimum"
                );
                (Some(count) != limit).then(|| (on_optimum(set), count += 1)).is_some()
            };
            Ok::<_, Error>(
                first.is_optimal()
                    && Tree::new(&instance, self, first.cost)
                        .walk(first.cover.clone(), &mut give, run)
                        .is_some(),
            )
        });
        let (is_complete, (record, meter)) = (outcome.transpose()?.unwrap_or(false), run.finish());
        let stop_reason = match record.fault {
            Some(_) => StopReason::Fault,
            None => meter
                .ended()
                .filter(|_| !is_complete && Some(count) != limit)
                .unwrap_or(StopReason::Finished),
        };
        Ok(Enumeration { count, cost, is_complete, stop_reason, fault: record.fault })
    }
}

/// The branching on one element.
struct Frame {
    /// Its place in the order, and its sets that are yet to be tried.
    place: usize,
    sets: Vec<Set>,
    /// How many sets were taken and banned above it.
    depth: [usize; 2],
    /// An optimum in its first branch, if one is known.
    optimum: Option<Rc<[bool]>>,
}

struct Tree<'a> {
    instance: &'a Instance,
    /// The elements with few sets first, and the sets that are allowed and cost nothing.
    order: Vec<Element>,
    free: Vec<Set>,
    taken: Vec<Set>,
    banned: Vec<Set>,
    is_decided: Vec<bool>,
    /// For each element, its sets that are taken, and those that are not banned.
    counts: Vec<[u32; 2]>,
    /// The cost of an optimum, what is left of it, and the least cost of a set that holds anything.
    least: usize,
    left: usize,
    cheapest: usize,
    solutions: Solutions,
}

impl<'a> Tree<'a> {
    fn new(instance: &'a Instance, question: &Question, least: usize) -> Self {
        let (mut order, sets) = (
            (0..instance.element_count() as Element).collect::<Vec<_>>(),
            0..instance.set_count() as Set,
        );
        order.sort_by_key(|&element| instance.sets_of(element).len());
        let is_decided = selection_of(&question.forbidden, instance.set_count());
        Self {
            instance,
            order,
            free: sets.clone().filter(|&set| instance.cost(set) == 0).collect(),
            taken: Vec::new(),
            banned: Vec::new(),
            is_decided,
            counts: instance.by_element().iter().map(|sets| [0, sets.len() as u32]).collect(),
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

    fn shift(&mut self, set: Set, side: usize, change: i32, is_decided: bool) {
        self.is_decided[set as usize] = is_decided;
        for &element in self.instance.elements_of(set) {
            let count = &mut self.counts[element as usize][side];
            *count = count.wrapping_add_signed(change);
        }
    }

    fn frame(&self, from: usize, optimum: Option<Rc<[bool]>>) -> Option<Frame> {
        let place = (from..self.order.len())
            .find(|&place| self.counts[self.order[place] as usize][0] == 0)?;
        let mut sets: Vec<Set> = self
            .instance
            .sets_of(self.order[place])
            .iter()
            .copied()
            .filter(|&set| !self.is_decided[set as usize])
            .collect();
        optimum.iter().for_each(|optimum| sets.sort_by_key(|&set| optimum[set as usize]));
        Some(Frame { place, sets, depth: [self.taken.len(), self.banned.len()], optimum })
    }

    /// The cover with each choice of the free sets that are undecided. `None` once no more are wanted.
    fn give_all(&self, give: &mut dyn FnMut(&[u32]) -> bool, run: &mut Run) -> Option<()> {
        let free: Vec<Set> =
            self.free.iter().copied().filter(|&set| !self.is_decided[set as usize]).collect();
        let mut is_in = vec![false; free.len()];
        loop {
            let mut set: Vec<Set> = members(&is_in)
                .map(|place| free[place as usize])
                .chain(self.taken.iter().copied())
                .collect();
            set.sort_unstable();
            (give(&set) && run.meter.spend(500 + self.instance.entries() as u64)).then_some(())?;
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
            if self.taken.len() > frame.depth[0]
                && let Some(tried) = self.taken.pop()
            {
                self.shift(tried, 0, -1, false);
                self.shift(tried, 1, -1, true);
                self.left += instance.cost(tried);
                self.banned.push(tried);
                if instance
                    .elements_of(tried)
                    .iter()
                    .any(|&element| self.counts[element as usize][1] == 0)
                {
                    frame.sets.clear();
                }
            }
            frame.sets.retain(|&set| instance.cost(set) <= self.left);
            let Some(set) = frame.sets.pop() else {
                for set in self.banned.split_off(frame.depth[1]) {
                    self.shift(set, 1, 1, false);
                }
                frames.pop();
                continue;
            };
            run.meter.spend(100 + 6 * instance.elements_of(set).len() as u64).then_some(())?;
            self.shift(set, 0, 1, true);
            self.left -= instance.cost(set);
            self.taken.push(set);
            let (place, mut optimum) = (frame.place, frame.optimum.take());
            if optimum.is_none() && self.left >= (FEW_PICKS + 1) * self.cheapest {
                let (resolver, mut new) = (
                    Resolver {
                        instance,
                        cover: &first,
                        work: u64::MAX,
                        solutions: &self.solutions,
                    },
                    Vec::new(),
                );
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
