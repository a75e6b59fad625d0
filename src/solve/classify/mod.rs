//! Which vertices are in every optimum, in some, or in none.
//!
//! Rules that keep all optima split the instance into components, each of which is solved with a proof.
//! Every optimum of a component is a witness for all its sets. What witnesses and reduced costs leave open
//! takes one [`trial`] each. Sets that are proved always or never in are then fixed, which splits the
//! component further.

mod findings;
mod trial;
mod witness;

use std::collections::VecDeque;

use findings::Findings;
pub use findings::{Class, Classification};
use trial::{Solutions, Verdict};

use super::encoding;
use super::encoding::Keep;
use super::sub_solve;
use crate::base::budget::StopReason;
use crate::base::callback::Callbacks;
use crate::base::error::{Error, ErrorKind};
use crate::bounds::lp::Relaxation;
use crate::cover::{Instance, Set, members};
use crate::model::graph::Graph;
use crate::model::options::Options;

use crate::model::question::Question;
use crate::portfolio::run::{Covers, Run};
use crate::reduce::{Kernel, Rules, restricted_kernel};

/// The work of the first attempts at a proof, for each entry and at least, and its growth once all
/// have had one: easy classes first against repeated attempts.
const FIRST_WORK_PER_ENTRY: u64 = 2000;
const FIRST_WORK: u64 = 50_000_000;
const GROWTH: u64 = 4;
/// A component is split again once this fraction of its sets is fixed.
const SPLIT_DIVISOR: usize = 10;
/// The iterations of the relaxation: classes without a trial against time.
const ITERATIONS: usize = 300;
/// With threads, the trials of each that are done before their results are used.
const TRIALS_PER_THREAD: usize = 8;

struct Component {
    instance: Instance,
    /// The vertex of each set.
    vertices: Vec<u32>,
    /// The best cover known, and whether it is proved optimal.
    cover: Vec<bool>,
    is_solved: bool,
    /// The work for each proof, and the sets that have had a trial with that much.
    work: u64,
    tried: Vec<bool>,
}

struct Classifier<'a, 'b> {
    run: &'a mut Run<'b>,
    findings: &'a mut Findings<'b>,
    components: VecDeque<Component>,
    solutions: Solutions,
}

impl Question {
    /// Tells for each vertex whether it is in every smallest (or cheapest) set, in some, or in none.
    ///
    /// It uses the limits, stop handle, seed and threads of `options`. A class is given only with a
    /// proof; what a limit leaves open is [`Class::Unknown`]. `on_progress` is called now and then, on
    /// the same thread.
    ///
    /// ```
    /// use domset::Class::{Always, Never, Sometimes};
    ///
    /// let graph = domset::Graph::from_edges(5, [(0, 1), (1, 2), (3, 4)])?;
    /// let found = domset::Question::default().classify(&graph, &domset::Options::default(), |_| {})?;
    /// assert_eq!(found.classes, [Never, Always, Never, Sometimes, Sometimes]);
    /// # Ok::<(), domset::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`solve`](Self::solve), and for a connected set.
    pub fn classify(
        &self,
        graph: &Graph,
        options: &Options,
        mut on_progress: impl FnMut(&Classification),
    ) -> Result<Classification, Error> {
        Callbacks::scope(|callbacks| {
            self.find_classes(graph, options, &mut |found| callbacks.call(|| on_progress(found)))
        })
    }

    fn find_classes(
        &self,
        graph: &Graph,
        options: &Options,
        on_progress: &mut dyn FnMut(&Classification),
    ) -> Result<Classification, Error> {
        if self.connected {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "classifying does not work with `connected`",
            ));
        }
        self.check(graph)?;
        encoding::check(graph, self)?;
        let (mut findings, mut covers) =
            (Findings::new(graph.vertex_count(), on_progress), Covers::new(&graph.instance));
        self.forbidden.iter().for_each(|&vertex| findings.settle(vertex, Class::Never));
        let mut run = super::answer::start(options, &mut covers);
        let outcome = run.guard(|run| {
            let instance = encoding::instance(graph, self, Keep::AllOptima, &mut run.budget)?;
            let (components, solutions) = (VecDeque::new(), Solutions::default());
            Ok::<_, Error>(instance.map(|instance| {
                Classifier { run, findings: &mut findings, components, solutions }.run(instance)
            }))
        });
        outcome.transpose()?;
        let reason = run.budget.ended().unwrap_or(StopReason::Finished);
        Ok(findings.finish(reason, run.finish().0.fault))
    }
}

impl Classifier<'_, '_> {
    fn run(&mut self, instance: Instance) {
        let count = instance.set_count();
        let (vertices, cover) = ((0..count as u32).collect(), vec![false; count]);
        self.split(Component {
            instance,
            vertices,
            cover,
            is_solved: false,
            work: FIRST_WORK,
            tried: vec![false; count],
        });
        while self.run.budget.spend(0)
            && let Some(component) = self.components.pop_front()
        {
            if component.is_solved {
                self.try_sets(component)
            } else {
                self.solve(component)
            }
            self.findings.tell();
        }
    }

    /// Fixes the sets whose class allows it, and queues the components that are left.
    fn split(&mut self, component: Component) {
        let Component { instance, vertices, cover, is_solved, work, tried } = component;
        let sets = 0..instance.set_count() as Set;
        let [taken, banned] = [Class::Always, Class::Never].map(|class| {
            sets.clone()
                .filter(|&set| self.findings.class(vertices[set as usize]) == class)
                .collect::<Vec<_>>()
        });
        let kernel =
            restricted_kernel(&instance, &taken, &banned, Rules::Lossless, &mut self.run.budget);
        let Some(Kernel { trail, mut parts }) = kernel else { return };
        let mut is_placed = trail.lift([].into_iter());
        members(&is_placed)
            .for_each(|set| self.findings.settle(vertices[set as usize], Class::Always));
        parts.sort_by_key(|part| part.sets.len());
        for part in parts {
            part.sets.iter().for_each(|&set| is_placed[set as usize] = true);
            let vertices = part.sets.iter().map(|&set| vertices[set as usize]).collect();
            let (cover, tried) = (part.restrict(&cover), part.restrict(&tried));
            self.components.push_back(Component {
                instance: part.instance,
                vertices,
                cover,
                is_solved,
                work,
                tried,
            });
        }
        // The rest is of no use, so only what is free can be in an optimum.
        for set in sets.filter(|&set| !is_placed[set as usize]) {
            let class = if instance.cost(set) == 0 { Class::Sometimes } else { Class::Never };
            self.findings.settle(vertices[set as usize], class);
        }
    }

    fn solve(&mut self, mut component: Component) {
        let (Run { pool, rng, budget, .. }, instance) = (&mut *self.run, &component.instance);
        component.work = component.work.max(FIRST_WORK_PER_ENTRY * instance.entries() as u64);
        let solved =
            sub_solve::solve(instance, &[&component.cover], component.work, *pool, rng, budget);
        (component.is_solved, component.cover) = (solved.is_optimal(), solved.cover);
        if !component.is_solved {
            component.work = component.work.saturating_mul(GROWTH);
            return self.components.push_back(component);
        }
        witness::walk(instance, &component.cover, rng, budget, |set, is_in| {
            self.findings.witness(component.vertices[set as usize], is_in)
        });
        let mut relaxation = Relaxation::new(instance, budget);
        (0..ITERATIONS).all(|_| relaxation.iterate(budget));
        let certificate = relaxation.certificate(budget);
        for (&vertex, &reduced_cost) in component.vertices.iter().zip(&certificate.reduced_costs) {
            if reduced_cost.abs() > certificate.slack(solved.cost) {
                self.findings
                    .settle(vertex, if reduced_cost > 0 { Class::Never } else { Class::Always });
            }
        }
        self.split(component);
    }

    /// Gives the open sets a trial each, until enough are fixed to split the component.
    fn try_sets(&mut self, mut component: Component) {
        let (Component { instance, vertices, cover, work, tried, .. }, pool) =
            (&mut component, self.run.pool);
        let class = |findings: &Findings, set: Set| findings.class(vertices[set as usize]);
        let mut open: Vec<Set> =
            (0..instance.set_count() as Set).filter(|&set| !tried[set as usize]).collect();
        // Members come first, as each that is fixed takes its elements away. Large sets speak for their subsets.
        open.sort_by_key(|&set| (cover[set as usize], instance.elements_of(set).len()));
        let (batch, mut fixed) =
            (if pool.size == 1 { 1 } else { TRIALS_PER_THREAD * pool.size }, 0);
        while fixed <= instance.set_count() / SPLIT_DIVISOR
            && !open.is_empty()
            && self.run.budget.spend(0)
        {
            let unknown = std::iter::from_fn(|| open.pop())
                .filter(|&set| class(self.findings, set) == Class::Unknown);
            let sets: Vec<Set> = unknown.take(batch).collect();
            let verdicts = pool.map(
                sets.clone(),
                &mut self.run.rng,
                &mut self.run.budget,
                |set, rng, budget| {
                    trial::run(instance, cover, set, *work, &self.solutions, rng, budget)
                },
            );
            for (set, (verdict, solved)) in sets.into_iter().zip(verdicts) {
                self.solutions.extend(solved);
                tried[set as usize] = true;
                match verdict {
                    Verdict::Open => {}
                    Verdict::Optimum(other) => witness::around(
                        instance,
                        cover,
                        &other,
                        &mut self.run.budget,
                        |set, is_in| self.findings.witness(vertices[set as usize], is_in),
                    ),
                    Verdict::Dearer => {
                        let (class, sets) = match cover[set as usize] {
                            true => (Class::Always, vec![set]),
                            false => (
                                Class::Never,
                                trial::no_better_than(instance, set, &mut self.run.budget),
                            ),
                        };
                        fixed += sets.len();
                        sets.into_iter()
                            .for_each(|set| self.findings.settle(vertices[set as usize], class));
                    }
                }
            }
            self.findings.tell();
        }
        if vertices.iter().all(|&vertex| self.findings.class(vertex) != Class::Unknown) {
            return;
        }
        if open.is_empty() {
            *work = work.saturating_mul(GROWTH);
            tried.fill(false);
        }
        self.split(component);
    }
}
