//! The pipeline for a connected set: a dominating set is joined up, and then each component of the
//! graph is searched and bounded, in rounds of counted work.

mod graph;
mod join;
mod piece;
mod rules;
mod separators;
mod tree;
mod walk;

use graph::{Ground, Role};
use piece::Piece;

use crate::base::budget::StopReason;
use crate::base::threads::Crew;
use crate::cover::{Instance, members, repair, selection_of};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::model::question::Question;
use crate::portfolio::run::Run;
use crate::portfolio::search::{PROOF_PATIENCE, STALE_FACTOR};

/// The work of a round for each thread: fresh reports against starting threads.
const ROUND: u64 = if cfg!(test) { 100_000 } else { 20_000_000 };
/// The work without a gain that counts as stale: for each entry, and its limits.
const PATIENCE_PER_ENTRY: u64 = 500_000;
const PATIENCE: [u64; 2] = [2_000_000_000, 100_000_000_000];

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
    let whole = Ground { graph: graph.clone(), roles };
    let firsts = first_sets(&whole, plain, question, options, run);
    let Some(mut pieces) =
        run.goes_on().then(|| piece::split(&whole, &firsts, &mut run.budget)).flatten()
    else {
        return StopReason::Finished;
    };
    run.charge(Stage::Kernel, 0);
    run.guard(|run| search(&mut pieces, options, run));
    run.keep(vertices(&pieces));
    StopReason::Stale
}

/// A connected set from greedy, and one from each start.
fn first_sets(
    whole: &Ground,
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
        members(&repair(plain, &set, &mut run.budget))
            .for_each(|vertex| set[vertex as usize] = true);
        if join::join(whole, &mut set, &mut run.budget).is_none() {
            break;
        }
        run.offer(Stage::Join, members(&set).collect());
        firsts.push(set);
    }
    firsts
}

fn search(pieces: &mut [Piece], options: &Options, run: &mut Run) {
    let entries: usize = pieces.iter().filter(|piece| piece.is_open()).map(Piece::entries).sum();
    let patience = (PATIENCE_PER_ENTRY * entries as u64).clamp(PATIENCE[0], PATIENCE[1]);
    let (mut stale_at, mut cost, mut stage) =
        (run.budget.work() + patience, usize::MAX, Stage::Kernel);
    loop {
        let (now, bound) =
            (pieces.iter().map(Piece::cost).sum(), pieces.iter().map(Piece::bound).sum());
        if now < std::mem::replace(&mut cost, now) {
            stale_at = (run.budget.work() + patience).max(STALE_FACTOR * run.budget.work());
        }
        run.report(stage, cost, bound, &|| Some(vertices(pieces)));
        let is_nearing = || pieces.iter().all(|piece| !piece.is_open() || piece.is_closing_in());
        let overdue = run.budget.work() / stale_at;
        let is_stale =
            options.stop_when_stale && overdue > 0 && (overdue >= PROOF_PATIENCE || !is_nearing());
        if cost == bound || is_stale || !run.goes_on() {
            return;
        }
        stage = round(pieces, run);
    }
}

/// Either the bounds that are due get a turn, or the searches do.
fn round(pieces: &mut [Piece], run: &mut Run) -> Stage {
    let (crew, is_exact) = (run.crew, run.is_exact);
    run.budget.spend(20 * pieces.len() as u64);
    let mut open: Vec<_> = pieces.iter_mut().filter(|piece| piece.is_open()).collect();
    if open.iter().any(|piece| piece.is_bound_due(is_exact)) {
        open.retain(|piece| piece.is_bound_due(is_exact));
        let inner = if open.len() == 1 { crew } else { Crew::ALONE };
        crew.map(open, &mut run.rng, &mut run.budget, |piece, rng, budget| {
            piece.raise_bound(is_exact, inner, rng, budget)
        });
        run.charge(Stage::Separators, 0);
        return Stage::Separators;
    }
    let entries: usize = open.iter().map(|piece| piece.entries()).sum();
    let mut walks = Vec::new();
    for piece in &mut open {
        let threads = (crew.size * piece.entries()) as f64 / entries as f64;
        walks.extend(
            piece.walks(threads.round().max(1.0) as usize, (ROUND as f64 * threads) as u64),
        );
    }
    let steps =
        crew.map(walks, &mut run.rng, &mut run.budget, |walk, rng, budget| walk(rng, budget));
    open.into_iter().for_each(Piece::gather);
    run.charge(Stage::Tree, steps.into_iter().sum());
    Stage::Tree
}

fn vertices(pieces: &[Piece]) -> Vec<u32> {
    let mut vertices: Vec<u32> = pieces.iter().flat_map(Piece::chosen).collect();
    vertices.sort_unstable();
    vertices
}
