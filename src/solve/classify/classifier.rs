//! Divides the sets of unknown class until their trials are cheap.
//!
//! With just those sets frozen, the rules remove the rest of the instance but for its hard core, and
//! components without a frozen set do not matter. So a component is *halved*: reduced twice, each time
//! with half of its unknown sets frozen. Sets that are proved always or never in are fixed.

use std::collections::VecDeque;

use super::findings::{Class, KnownClasses};
use super::trial::{self, TrialVerdict};
use super::witness;
use crate::base::threads::ThreadPool;
use crate::bounds::lp::Relaxation;
use crate::cover::Id;
use crate::cover::{Instance, NONE, Set};
use crate::portfolio::run::Run;
use crate::portfolio::sub_solve::{self, Effort};
use crate::reduce::{Kernel, Restriction, Rules, restricted_kernel};
use crate::solve::restricted::{Resolver, Solutions};

/// The work of the first attempts at a proof, for each entry and at least, and its growth once all
/// have had one: easy classes first against repeated attempts.
const FIRST_WORK_PER_ENTRY: u64 = 2000;
const FIRST_WORK: u64 = 50_000_000;
const GROWTH: u64 = 4;
/// The same for trials. A component waits until that work is enough for its size, so that the cheap
/// trials of all components come first.
const FIRST_TRIAL_WORK: u64 = 300_000;
const TRIAL_WORK_PER_ENTRY: u64 = 1000;
/// A component is split again once this fraction of its sets is fixed.
const SPLIT_DIVISOR: usize = 10;
/// The iterations of the relaxation: classes without a trial against time.
const ITERATIONS: usize = 300;
/// With threads, the trials of each that are done before their results are used.
const TRIALS_PER_THREAD: usize = 8;

/// A component is halved while it has more unknown sets than this, and than this fraction of its sets.
const FEW_UNKNOWN: usize = 8;
const HALVING_DIVISOR: usize = 12;
/// Halving ends where it leaves more than this share of the entries.
const LEAST_SHRINKING: f64 = 0.9;
/// Trials on fewer entries are too short to hand to other threads.
const THREADED_ENTRIES: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
enum PartPhase {
    /// It has yet to give its first witnesses.
    New,
    Halving,
    Trials,
}

struct OpenPart {
    instance: Instance,
    /// The vertex of each frozen set, and [`NONE`] for the others.
    vertices: Vec<u32>,
    phase: PartPhase,
    /// The best selection known, and whether it is proved to be an optimum.
    cover: Vec<bool>,
    is_solved: bool,
    /// The work for each proof, and the sets that have had a trial with that much.
    work: u64,
    tried: Vec<bool>,
}

pub(super) struct Classifier<'a, 'b> {
    run: &'a mut Run<'b>,
    findings: &'a mut KnownClasses<'b>,
    /// The components that have used up their work wait at the back.
    components: VecDeque<OpenPart>,
    solutions: Solutions,
}

impl<'a, 'b> Classifier<'a, 'b> {
    /// The first so many sets are the vertices.
    pub fn classify(
        instance: Instance,
        vertex_count: usize,
        optimum: Option<Vec<bool>>,
        run: &'a mut Run<'b>,
        findings: &'a mut KnownClasses<'b>,
    ) {
        let mut classifier =
            Self { run, findings, components: VecDeque::new(), solutions: Solutions::default() };
        let count = instance.set_count();
        let vertex = |set: usize| if set < vertex_count { set as u32 } else { NONE };
        let whole = OpenPart {
            instance,
            vertices: (0..count).map(vertex).collect(),
            phase: PartPhase::New,
            is_solved: optimum.is_some(),
            cover: optimum.unwrap_or_else(|| vec![false; count]),
            work: FIRST_WORK,
            tried: vec![false; count],
        };
        classifier.split(&whole, &classifier.unknown(&whole), false);
        drop(whole);
        while classifier.run.meter.spend(0)
            && let Some(component) = classifier.components.pop_front()
        {
            match component.phase {
                PartPhase::New => classifier.take_first_witnesses(component),
                PartPhase::Halving => classifier.halve(component),
                PartPhase::Trials => classifier.try_sets(component),
            }
            classifier.findings.tell();
        }
    }

    fn of_class(&self, component: &OpenPart, class: Class) -> Vec<Set> {
        let sets = Set::number(&component.vertices);
        sets.filter_map(|(set, &vertex)| (self.findings.class(vertex) == class).then_some(set))
            .collect()
    }

    fn unknown(&self, component: &OpenPart) -> Vec<Set> {
        self.of_class(component, Class::Unknown)
    }

    /// Reduces with just the sets of `sought` frozen, and queues the components that hold any.
    fn split(&mut self, component: &OpenPart, sought: &[Set], waits: bool) {
        let OpenPart { instance, vertices, phase, work, .. } = component;
        if sought.is_empty() {
            return;
        }
        let [taken, banned] =
            &[Class::Always, Class::Never].map(|class| self.of_class(component, class));
        let frozen = &crate::cover::selection_of(sought, instance.set_count());
        let kernel = restricted_kernel(
            instance,
            Restriction { taken, banned, frozen },
            Rules::All,
            &mut self.run.meter,
        );
        let Some(Kernel { trail, mut parts }) = kernel else { return };
        let (is_forced, mut is_left, mut cover) =
            (trail.lift([].into_iter()), vec![false; frozen.len()], component.cover.clone());
        parts.iter().flat_map(|part| &part.sets).for_each(|&set| is_left[set] = true);
        for &set in sought.iter().filter(|&&set| !is_left[set]) {
            // Unless it is forced it is of no use, so it can be in an optimum only if it is free.
            let unforced = if instance.cost(set) == 0 { Class::Sometimes } else { Class::Never };
            self.findings
                .settle(vertices[set], if is_forced[set] { Class::Always } else { unforced });
        }
        trail.project(&mut cover);
        let cost = parts.iter().try_fold(trail.cost(), |sum, part| {
            let cover = part.restrict(&cover);
            part.instance.is_covered_by(&cover).then(|| sum + part.instance.cost_of(&cover))
        });
        let is_solved = component.is_solved && cost == Some(instance.cost_of(&component.cover));
        parts.retain(|part| part.sets.iter().any(|&set| frozen[set]));
        parts.sort_by_key(|part| !part.sets.len());
        for part in parts {
            let vertex = |&set: &Set| if frozen[set] { vertices[set] } else { NONE };
            let is_stuck =
                part.instance.entries() as f64 > LEAST_SHRINKING * instance.entries() as f64;
            let next = OpenPart {
                vertices: part.sets.iter().map(vertex).collect(),
                phase: match phase {
                    PartPhase::New if component.is_solved => PartPhase::Halving,
                    PartPhase::Halving if is_stuck => PartPhase::Trials,
                    _ => *phase,
                },
                cover: part.restrict(&cover),
                is_solved,
                work: *work,
                tried: part.restrict(&component.tried),
                instance: part.instance,
            };
            if waits { self.components.push_back(next) } else { self.components.push_front(next) }
        }
    }

    fn take_first_witnesses(&mut self, mut component: OpenPart) {
        let Run { pool, rng, meter, .. } = &mut *self.run;
        let instance = &component.instance;
        let work = component.work.max(FIRST_WORK_PER_ENTRY * instance.entries() as u64);
        let solved = sub_solve::solve(
            instance,
            &[&component.cover],
            Effort::for_proof(work, *pool),
            rng,
            meter,
        );
        component.is_solved = solved.is_optimal();
        component.cover = solved.cover;
        if !component.is_solved {
            component.work = work.saturating_mul(GROWTH);
            return self.components.push_back(component);
        }
        witness::walk(instance, &component.cover, rng, meter, |set, is_in| {
            self.findings.witness(component.vertices[set], is_in)
        });
        let mut relaxation = Relaxation::new(instance, meter);
        (0..ITERATIONS).all(|_| relaxation.iterate(meter));
        let certificate = relaxation.certificate(meter);
        for (&vertex, &reduced_cost) in component.vertices.iter().zip(&certificate.reduced_costs) {
            if reduced_cost.abs() > certificate.slack(solved.cost) {
                self.findings
                    .settle(vertex, if reduced_cost > 0 { Class::Never } else { Class::Always });
            }
        }
        component.work = FIRST_TRIAL_WORK;
        self.split(&component, &self.unknown(&component), false);
    }

    fn halve(&mut self, component: OpenPart) {
        let unknown = self.unknown(&component);
        if unknown.len() <= FEW_UNKNOWN.max(component.instance.set_count() / HALVING_DIVISOR) {
            return self.try_sets(OpenPart { phase: PartPhase::Trials, ..component });
        }
        // The sets are in breadth-first order, so each half lies together.
        unknown
            .chunks(unknown.len().div_ceil(2))
            .for_each(|half| self.split(&component, half, false));
    }

    /// Whether the component has its optimum, which trials are compared with.
    fn solve(&mut self, component: &mut OpenPart) -> bool {
        let OpenPart { instance, vertices, cover, is_solved, work, .. } = component;
        let Run { rng, meter, .. } = &mut *self.run;
        if !*is_solved {
            let resolver = Resolver { instance, cover, work: *work, solutions: &self.solutions };
            let mut new = Vec::new();
            let Some(solved) = resolver.solve(Restriction::default(), &mut new, rng, meter) else {
                return false;
            };
            self.solutions.extend(new);
            *is_solved = solved.is_optimal();
            *cover = solved.cover;
            if *is_solved {
                witness::walk(instance, cover, rng, meter, |set, is_in| {
                    self.findings.witness(vertices[set], is_in)
                });
            }
        }
        *is_solved
    }

    /// Gives the unknown sets a trial each, until enough are fixed to split the component.
    fn try_sets(&mut self, mut component: OpenPart) {
        let is_due = TRIAL_WORK_PER_ENTRY * component.instance.entries() as u64 <= component.work;
        if !(is_due && self.solve(&mut component)) {
            component.work = component.work.saturating_mul(GROWTH);
            return self.components.push_back(component);
        }
        let mut open = self.unknown(&component);
        let OpenPart { instance, vertices, cover, work, tried, .. } = &mut component;
        let pool =
            if instance.entries() < THREADED_ENTRIES { ThreadPool::ALONE } else { self.run.pool };
        let class = |findings: &KnownClasses, set: Set| findings.class(vertices[set]);
        open.retain(|&set| !tried[set]);
        // Members come first, as each that is fixed takes its elements away. Large sets speak for their subsets.
        open.sort_by_key(|&set| (cover[set], instance.elements_of(set).len()));
        let batch = if pool.size == 1 { 1 } else { TRIALS_PER_THREAD * pool.size };
        let mut fixed = 0;
        while fixed <= instance.set_count() / SPLIT_DIVISOR
            && !open.is_empty()
            && self.run.meter.spend(0)
        {
            let unknown = std::iter::from_fn(|| open.pop())
                .filter(|&set| class(self.findings, set) == Class::Unknown);
            let sets: Vec<Set> = unknown.take(batch).collect();
            let verdicts = pool.map(
                sets.clone(),
                &mut self.run.rng,
                &mut self.run.meter,
                |set, rng, meter| {
                    Resolver { instance, cover, work: *work, solutions: &self.solutions }
                        .trial(set, rng, meter)
                },
            );
            for (set, (verdict, solved)) in sets.into_iter().zip(verdicts) {
                self.solutions.extend(solved);
                tried[set] = true;
                match verdict {
                    TrialVerdict::Open => {}
                    TrialVerdict::Optimum(other) => witness::around(
                        instance,
                        cover,
                        &other,
                        &mut self.run.meter,
                        |set, is_in| self.findings.witness(vertices[set], is_in),
                    ),
                    TrialVerdict::Dearer => {
                        let (class, sets) = match cover[set] {
                            true => (Class::Always, vec![set]),
                            false => (
                                Class::Never,
                                trial::no_better_than(instance, set, &mut self.run.meter),
                            ),
                        };
                        fixed += sets.len();
                        sets.into_iter().for_each(|set| self.findings.settle(vertices[set], class));
                    }
                }
            }
            self.findings.tell();
        }
        if open.is_empty() {
            *work = work.saturating_mul(GROWTH);
            tried.fill(false);
        }
        self.split(&component, &self.unknown(&component), open.is_empty());
    }
}
