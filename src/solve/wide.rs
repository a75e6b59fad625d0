//! The questions whose pairs are not stored: a first answer comes from the geometry, and the driver goes on from it.

use std::sync::Arc;

use super::encoding::{self, Keep, Parts};
use crate::base::meter::StopReason;
use crate::cover::partial::Limit;
use crate::cover::{Set, flagged, selection_of};
use crate::geometry::{Reach, Space, WideCover, WidePartial};
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::model::pairs::{Estimate, MOST_PAIRS};
use crate::model::question::Question;
use crate::portfolio::best::Best;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::policy::StoppingRule;
use crate::portfolio::run::Run;

/// From this size of a ball on, the search does better without stored pairs.
const LARGE_BALL: usize = 400;
/// That does not hold along streets where a pair takes so many visits to nodes, unless the visits are too many in all.
const VISITS_PER_PAIR: usize = 2;
const MANY_VISITS: usize = 200_000_000;
/// Where there is geometry, no pairs are stored from this many on, which would take about 500 MB.
const MANY_PAIRS: usize = 12_000_000;
/// Elsewhere that holds only if a ball holds more than this fraction of the graph, or the pairs are near their limit.
const FEW_SITES: usize = 10;
/// A graph whose balls are still small after so many steps has geometry.
const MANY_STEPS: u32 = 10;

/// The work of the search between two checks, for each element.
const CHECKING_WORK_PER_ELEMENT: u64 = 5000;

/// Whether a question with many pairs is searched without them.
pub(super) fn suits(
    graph: &Graph,
    question: &Question,
    all: Estimate,
    options: &Options,
    run: &mut Run,
) -> bool {
    // Unit tests reach these methods with tiny problems.
    if cfg!(test) {
        return true;
    }
    let has_geometry = !graph.has_pairs() || question.distance >= MANY_STEPS;
    // Elsewhere most pairs are due to hubs, and go with their leaves.
    let Estimate { pairs, mean_ball, visits, .. } = match has_geometry {
        true => all,
        false => encoding::estimate_pairs(graph, question, Some(Keep::OneOptimum), &mut run.meter),
    };
    // The exact methods of a partial cover need all pairs.
    if options.exact && question.is_partial() {
        return pairs > MOST_PAIRS;
    }
    let is_dear_to_find = (VISITS_PER_PAIR * pairs..MANY_VISITS).contains(&visits);
    match has_geometry {
        true => mean_ball >= LARGE_BALL && !is_dear_to_find || pairs > MANY_PAIRS,
        false => {
            pairs > MANY_PAIRS && mean_ball > graph.element_count() / FEW_SITES
                || pairs > MOST_PAIRS * 3 / 4
        }
    }
}

/// A first answer, which comes however early the run ends.
pub(super) enum Start {
    Cover(Vec<WideCover>),
    Partial(WidePartial),
}

/// The selection of each start.
pub(super) fn starts_in(space: &Space, graph: &Graph, options: &Options) -> Vec<Vec<Set>> {
    let sites = |start: &Vec<u32>| {
        let known: Vec<u32> = start
            .iter()
            .copied()
            .filter(|&vertex| (vertex as usize) < graph.vertex_count())
            .collect();
        space.sites_among(&selection_of(&known, graph.vertex_count()))
    };
    options.starts.iter().map(sites).collect()
}

pub(super) fn sorted(vertices: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut vertices: Vec<u32> = vertices.collect();
    vertices.sort_unstable();
    vertices
}

fn answer_of<'a>(covers: impl Iterator<Item = &'a WideCover>) -> Vec<u32> {
    sorted(covers.flat_map(|cover| cover.reach().space.labels(cover.sites())))
}

/// What the required vertices cost.
pub(super) fn paid(graph: &Graph, question: &Question) -> usize {
    graph.units(
        &flagged(&selection_of(&question.required, graph.vertex_count())).collect::<Vec<u32>>(),
    )
}

/// The weights of the open places and the limit, unless all of them have to be covered.
fn partial_goal(graph: &Graph, question: &Question, reach: &Reach) -> Option<(Vec<usize>, Limit)> {
    let weights = |demands: &[u32]| -> Vec<usize> {
        let places = reach.space.places.iter().zip(demands);
        places.map(|(&place, &demand)| graph.weight(place) * demand as usize).collect()
    };
    if let Some(budget) = question.budget {
        let left = graph.affordable(budget).min(1 << 60) - paid(graph, question);
        return Some((weights(&reach.demands), Limit::Cost(left)));
    }
    let percent = question.cover?;
    let reachable: usize = weights(&reach.space.demands).iter().sum();
    let all = reach.space.places.iter().map(|&place| graph.weight(place)).sum();
    let spare =
        reachable - percent.percent_of(if question.skip_unreachable { reachable } else { all });
    let weights = weights(&reach.demands);
    weights
        .iter()
        .any(|weight| (1..=spare).contains(weight))
        .then_some((weights, Limit::Missed(spare)))
}

impl Start {
    /// It is offered to the run.
    pub fn new(graph: &Graph, question: &Question, options: &Options, run: &mut Run) -> Self {
        let parts = if question.is_partial() { Parts::One } else { Parts::Several };
        let (spaces, limit) = encoding::spaces(graph, question, parts, &mut run.meter);
        let reaches: Vec<Arc<Reach>> =
            spaces.iter().map(|space| Reach::new(space, limit, &mut run.meter)).collect();
        run.charge(Stage::Start, 0);
        if let Some((weights, limit)) = partial_goal(graph, question, &reaches[0]) {
            let mut best =
                WidePartial::new(&reaches[0], weights, limit, &mut run.rng, &mut run.meter);
            for start in starts_in(&spaces[0], graph, options) {
                best.offer_completed(&start, &mut run.rng, &mut run.meter);
            }
            run.offer(Stage::Greedy, sorted(spaces[0].labels(&best.best.sets)));
            return Self::Partial(best);
        }
        let covers = run.pool.map(reaches, &mut run.rng, &mut run.meter, |reach, rng, meter| {
            let mut cover = WideCover::new(&reach, &[], rng, meter);
            for start in starts_in(&reach.space, graph, options) {
                cover.splice(WideCover::new(&reach, &start, rng, meter).sites(), meter);
            }
            cover
        });
        run.offer(Stage::Greedy, answer_of(covers.iter()));
        Self::Cover(covers)
    }

    pub fn search(
        self,
        graph: &Graph,
        question: &Question,
        options: &Options,
        run: &mut Run,
    ) -> StopReason {
        let paid = paid(graph, question);
        match self {
            Self::Cover(covers) => search_covers(covers, paid, graph, options, run),
            Self::Partial(best) => {
                let space = Arc::clone(&best.reach.space);
                let settled = if question.budget.is_some() { 0 } else { paid };
                let mut driver = Driver::new(vec![Component::of_wide_partial(best)], settled);
                let answer =
                    |driver: &Driver<WidePartial>| sorted(space.labels(&driver.best(0).best.sets));
                drive(&mut driver, answer, graph, options, run);
            }
        }
        StopReason::Stale
    }
}

fn search_covers(
    covers: Vec<WideCover>,
    paid: usize,
    graph: &Graph,
    options: &Options,
    run: &mut Run,
) {
    let count = covers.len();
    let mut driver = Driver::new(covers.into_iter().map(Component::of_wide_cover).collect(), paid);
    let mut report = |driver: &Driver<WideCover>, stage: Stage, run: &mut Run| {
        let answer = || Some(answer_of((0..count).map(|part| driver.best(part))));
        run.report(stage, driver.value(), driver.bound(), &answer);
    };
    report(&driver, Stage::Greedy, run);
    driver.run(&mut stopping_rule(graph, driver.entries(), options, run), &mut report, run);
    let mut covers: Vec<WideCover> = (0..count).map(|part| driver.best(part).clone()).collect();
    // The search takes sites that are free without asking whether they are needed.
    if !graph.instance.is_unit() {
        covers.iter_mut().for_each(WideCover::prune);
    }
    run.keep(answer_of(covers.iter()));
}

pub(super) fn stopping_rule(
    graph: &Graph,
    entries: usize,
    options: &Options,
    run: &Run,
) -> StoppingRule {
    let size = graph.vertex_count().max(graph.element_count());
    StoppingRule::new(options.stop_when_stale.then_some(size), entries, run.meter.work())
}

/// Runs a driver of one component. A check of its answer takes long, so the run gets that only now and then.
pub(super) fn drive<B: Best>(
    driver: &mut Driver<B>,
    answer: impl Fn(&Driver<B>) -> Vec<u32>,
    graph: &Graph,
    options: &Options,
    run: &mut Run,
) {
    let pause = CHECKING_WORK_PER_ELEMENT * graph.element_count() as u64;
    let mut due = run.meter.work() + pause;
    let mut report = |driver: &Driver<B>, stage: Stage, run: &mut Run| {
        if driver.value() < run.value() && run.meter.work() >= due {
            run.keep(answer(driver));
            due = run.meter.work() + pause;
        }
        run.report(stage, run.value(), driver.bound(), &|| None);
    };
    report(driver, Stage::Greedy, run);
    driver.run(&mut stopping_rule(graph, driver.entries(), options, run), &mut report, run);
    run.keep(answer(driver));
}
