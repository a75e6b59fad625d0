//! The pipeline: instance, first answer, kernel, search, lifted answer.

use super::features::FORMULA_SHARE;
use super::policy::StoppingRule;
use super::run::Run;
use super::search::Search;
use crate::base::meter::StopReason;
use crate::bounds::packing::Packing;
use crate::cover::{
    CoverState, Incumbent, Instance, Renumbered, completed, members, pruned, repair, selection_of,
    without_waste,
};
use crate::heuristics::hedom5;
use crate::model::options::{Algorithm, Options};
use crate::model::outcome::{KernelSize, Stage};
use crate::reduce;
use crate::reduce::{BLOCK_ENTRIES, Kernel, Rules};

/// The work of swaps before the kernel: a good answer in the first moments against holding up
/// stronger stages.
const SWAP_WORK: u64 = 10_000_000;
/// Up to this many entries all rules take no time.
const SMALL_FORMULA: usize = 20_000;

/// Set v of `instance` is set v in the run's answers. Under conflicts, one of the starts must be a cover.
pub(crate) fn cover(instance: &Instance, options: &Options, run: &mut Run) -> StopReason {
    run.count(instance);
    let input = Renumbered::new(instance, &mut run.meter);
    let mut covers = repaired_starts(&input, options, run);
    splice_all(&input, &covers, run);
    if instance.has_demands() || instance.has_conflicts() {
        covers.extend(greedy_cover(&input, run));
    } else {
        covers.push(first_cover(&input, options.algorithm, run));
    }
    if covers.len() > 1 {
        splice_all(&input, &covers, run);
    }
    if options.algorithm != Algorithm::Auto || !run.goes_on() {
        return StopReason::Finished;
    }

    let rules = if is_formula(&input, run) { Rules::Basic } else { Rules::All };
    let Some(kernel) = kernel(&input, rules, run) else { return StopReason::Finished };
    // The renumbered tables make room for the engines, unless the cover is pruned by cost below.
    let Renumbered { instance: renumbered, numbering } = input;
    let with_costs = (!instance.is_unit()).then_some(renumbered);
    let Some(mut search) = Search::new(kernel, covers, run) else { return StopReason::Finished };
    let size = options.stop_when_stale.then(|| size_of_input(instance));
    let mut rule = StoppingRule::new(size, search.driver.entries(), run.meter.work());
    search.run(&mut rule, &|cover| numbering.to_input(cover), run);
    if search.driver.value() < run.value() + usize::from(!instance.is_unit()) {
        let mut cover = search.lift();
        // The search takes sets that are free without asking whether they are needed.
        if let Some(renumbered) = &with_costs {
            cover = without_waste(renumbered, members(&cover).collect());
        }
        run.keep(numbering.to_input(&cover));
    }
    StopReason::Stale
}

/// The patience of a search depends on this.
pub(crate) fn size_of_input(instance: &Instance) -> usize {
    // A hypergraph on few vertices may still be large.
    let by_entries = if instance.is_graph() { 0 } else { instance.entries() / 2 };
    instance.set_count().max(by_entries)
}

/// Whether a matching is nearly as large as the answer, and if so, tells that bound at once. On such
/// a formula the costlier rules remove little, and the clique fold would undo its pairs.
fn is_formula(input: &Renumbered, run: &mut Run) -> bool {
    let enough = FORMULA_SHARE * run.value() as f64;
    if !input.instance.is_unit()
        || input.instance.has_demands()
        || input.instance.has_conflicts()
        || (input.instance.pair_elements() as f64) < enough
    {
        return false;
    }
    let packing = Packing::new(&input.instance, &mut run.meter);
    run.charge(Stage::Packing, 0);
    run.report(Stage::Packing, run.value(), packing.bound, &|| None);
    packing.pairs as f64 >= enough && input.instance.entries() > SMALL_FORMULA
}

fn kernel(input: &Renumbered, rules: Rules, run: &mut Run) -> Option<Kernel> {
    let kernel =
        reduce::kernel_in_blocks(&input.instance, rules, BLOCK_ENTRIES, run.pool, &mut run.meter);
    run.charge(Stage::Kernel, 0);
    run.record.kernel = kernel.as_ref().map(|Kernel { parts, .. }| KernelSize {
        sets: parts.iter().map(|part| part.sets.len()).sum(),
        elements: parts.iter().map(|part| part.elements.len()).sum(),
        components: parts.len(),
    });
    kernel
}

fn repaired_starts(input: &Renumbered, options: &Options, run: &mut Run) -> Vec<Vec<bool>> {
    let instance = &input.instance;
    let repair = |start: &Vec<u32>| {
        let selection =
            input.numbering.selection_from_input(selection_of(start, instance.set_count()));
        repair(instance, &selection, &mut run.meter)
    };
    let mut covers: Vec<Vec<bool>> = options.starts.iter().map(repair).collect();
    covers.retain(|cover| !instance.has_conflicts() || instance.is_covered_by(cover));
    run.charge(Stage::Start, 0);
    covers
}

fn splice_all(input: &Renumbered, covers: &[Vec<bool>], run: &mut Run) {
    let Some(smallest) = covers.iter().min_by_key(|cover| input.instance.cost_of(cover)) else {
        return;
    };
    let mut best = Incumbent::new(&input.instance, smallest.clone());
    for cover in covers {
        run.meter.spend(best.splice(&input.instance, cover));
    }
    run.offer(Stage::Start, input.numbering.to_input(best.selection()));
}

/// For any instance. Conflicts may keep it from a cover.
fn greedy_cover(input: &Renumbered, run: &mut Run) -> Option<Vec<bool>> {
    let instance = &input.instance;
    let cover = repair(instance, &vec![false; instance.set_count()], &mut run.meter);
    if instance.has_conflicts() && !instance.is_covered_by(&cover) {
        return None;
    }
    run.offer(Stage::Greedy, input.numbering.to_input(&cover));
    Some(cover)
}

/// hedom5, or one of its baselines.
fn first_cover(input: &Renumbered, algorithm: Algorithm, run: &mut Run) -> Vec<bool> {
    let instance = &input.instance;
    let taken = match algorithm {
        Algorithm::Auto | Algorithm::Hedom5 => hedom5::construct(instance, &mut run.meter),
        _ => completed(instance, Vec::new(), &mut run.meter),
    };
    let greedy = selection_of(&taken, instance.set_count());
    run.offer(Stage::Greedy, input.numbering.to_input(&greedy));
    // Where sets are free, an optimum may still hold some that it does not need.
    let may_hold_waste = !instance.is_unit() && run.value() == run.record.bound;
    if algorithm == Algorithm::Greedy || !(run.goes_on() || may_hold_waste) {
        return greedy;
    }
    // Annealing and swaps trade one set for another, so they stand aside under costs.
    if algorithm == Algorithm::Annealing && instance.is_unit() {
        let cover = hedom5::anneal(CoverState::new(instance, greedy), &mut run.rng, &mut run.meter);
        run.offer(Stage::Annealing, input.numbering.to_input(&cover));
        return cover;
    }
    let mut coverage = pruned(instance, &taken);
    run.meter.spend(4 * instance.entries() as u64);
    run.offer(Stage::Prune, input.numbering.to_input(coverage.selection()));
    if run.goes_on() && instance.is_unit() {
        let most = if algorithm == Algorithm::Auto { SWAP_WORK } else { u64::MAX };
        hedom5::swap(&mut coverage, most, &mut run.rng, &mut run.meter);
        run.offer(Stage::Swap, input.numbering.to_input(coverage.selection()));
    }
    coverage.into_selection()
}
