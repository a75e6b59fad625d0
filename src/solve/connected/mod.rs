//! The pipeline for a connected set: a dominating set is joined up, and then each component of the
//! graph is searched and bounded, in rounds of counted work.

mod component;
mod graph;
mod join;
mod rules;
mod separators;
mod tree;
mod tree_search;

use component::Component;
use graph::{ConstrainedGraph, Role};

use crate::base::meter::StopReason;
use crate::base::threads::ThreadPool;
use crate::cover::{Instance, members, repair, selection_of};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::model::question::Question;
use crate::portfolio::policy::StoppingRule;
use crate::portfolio::run::Run;

/// The work of a round for each thread: fresh reports against starting threads.
const ROUND: u64 = if cfg!(test) { 100_000 } else { 20_000_000 };

/// `graph` has the closed neighbourhoods, and `plain` is the question's instance without connection.
pub(crate) fn solve(
    graph: &Instance,
    plain: &Instance,
    question: &Question,
    options: &Options,
    run: &mut Run,
) -> StopReason {
    run.count(plain);
    let mut roles = vec![Role::Free; graph.set_count()];
    question.required.iter().for_each(|&vertex| roles[vertex as usize] = Role::Required);
    question.forbidden.iter().for_each(|&vertex| roles[vertex as usize] = Role::Forbidden);
    let whole = ConstrainedGraph { graph: graph.clone(), roles };
    let firsts = first_sets(&whole, plain, question, options, run);
    let Some(mut components) =
        run.goes_on().then(|| component::split(&whole, &firsts, &mut run.meter)).flatten()
    else {
        return StopReason::Finished;
    };
    run.charge(Stage::Kernel, 0);
    run.guard(|run| search(&mut components, options, run));
    run.keep(vertices(&components));
    StopReason::Stale
}

/// A connected set from greedy, and one from each start.
fn first_sets(
    whole: &ConstrainedGraph,
    plain: &Instance,
    question: &Question,
    options: &Options,
    run: &mut Run,
) -> Vec<Vec<bool>> {
    let mut firsts = Vec::new();
    for start in options.starts.iter().chain([&Vec::new()]) {
        let is_allowed = |&vertex: &u32| {
            whole.roles.get(vertex as usize).is_some_and(|&role| role != Role::Forbidden)
        };
        let start: Vec<u32> = start
            .iter()
            .copied()
            .filter(is_allowed)
            .chain(question.required.iter().copied())
            .collect();
        let mut set = selection_of(&start, plain.set_count());
        members(&repair(plain, &set, &mut run.meter))
            .for_each(|vertex| set[vertex as usize] = true);
        if join::join(whole, &mut set, &mut run.meter).is_none() {
            break;
        }
        run.offer(Stage::Join, members(&set).collect());
        firsts.push(set);
    }
    firsts
}

fn search(components: &mut [Component], options: &Options, run: &mut Run) {
    let entries: usize =
        components.iter().filter(|component| component.is_open()).map(Component::entries).sum();
    // As for a hitting set, here of separators, half the entries measure the input.
    let mut rule = StoppingRule::new(
        options.stop_when_stale.then_some(entries / 2),
        entries,
        run.meter.work(),
    );
    let (mut cost, mut stage) = (usize::MAX, Stage::Kernel);
    loop {
        let (now, bound) = (
            components.iter().map(Component::cost).sum(),
            components.iter().map(Component::bound).sum(),
        );
        if now < std::mem::replace(&mut cost, now) {
            rule.note_gain(run.meter.work());
        }
        run.report(stage, cost, bound, &|| Some(vertices(components)));
        let is_nearing =
            || components.iter().all(|component| !component.is_open() || component.is_closing_in());
        let is_stale = rule.remaining(run.meter.work(), is_nearing).is_none();
        if cost == bound || is_stale || !run.goes_on() {
            return;
        }
        stage = round(components, run);
    }
}

/// Either the bounds that are due get a time slice, or the searches do.
fn round(components: &mut [Component], run: &mut Run) -> Stage {
    let (pool, is_exact) = (run.pool, run.is_exact);
    run.meter.spend(20 * components.len() as u64);
    let mut open: Vec<_> = components.iter_mut().filter(|component| component.is_open()).collect();
    if open.iter().any(|component| component.is_bound_due(is_exact)) {
        open.retain(|component| component.is_bound_due(is_exact));
        let sub_pool = if open.len() == 1 { pool } else { ThreadPool::ALONE };
        pool.map(open, &mut run.rng, &mut run.meter, |component, rng, meter| {
            component.raise_bound(is_exact, sub_pool, rng, meter)
        });
        run.charge(Stage::Separators, 0);
        return Stage::Separators;
    }
    let entries: usize = open.iter().map(|component| component.entries()).sum();
    let mut searches = Vec::new();
    for component in &mut open {
        let threads = (pool.size * component.entries()) as f64 / entries as f64;
        searches.extend(
            component.searches(threads.round().max(1.0) as usize, (ROUND as f64 * threads) as u64),
        );
    }
    let steps =
        pool.map(searches, &mut run.rng, &mut run.meter, |walk, rng, meter| walk(rng, meter));
    open.into_iter().for_each(Component::gather);
    run.charge(Stage::Tree, steps.into_iter().sum());
    Stage::Tree
}

fn vertices(components: &[Component]) -> Vec<u32> {
    let mut vertices: Vec<u32> = components.iter().flat_map(Component::chosen).collect();
    vertices.sort_unstable();
    vertices
}
