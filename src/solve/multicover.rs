//! Each element is covered several times.
//!
//! An element with d sets has r of them exactly if every d − r + 1 of them hold a chosen one. Where those
//! rows are few, they are a plain set cover for the pipeline. Wide sets go to annealing with slides and the
//! linear relaxation, which both know demands.

use super::encoding;
use super::pipeline::{self, scale};
use crate::base::error::Error;
use crate::base::meter::{Meter, StopReason};
use crate::base::rng::Rng;
use crate::bounds::lp::Relaxation;
use crate::cover::{Instance, Set, Table, members, selection_of};
use crate::heuristics::slides::{self, Slides};
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::model::question::Question;
use crate::portfolio::features::has_near_twins;
use crate::portfolio::policy::{StoppingRule, most_copies};
use crate::portfolio::run::Run;

/// The rows may have this many entries, or this many times those of the instance.
const FEW_ENTRIES: usize = 200_000;
const MOST_GROWTH: usize = 12;
/// The work of the searches between two reports, and the fraction of it that the relaxation gets.
const ROUND: u64 = 20_000_000;
const BOUND_DIVISOR: u64 = 5;
/// The relaxation has converged after this many iterations and four times those of its last rise.
const LEAST_ITERATIONS: u32 = 1000;

pub(super) fn solve(
    graph: &Graph,
    question: &Question,
    options: &Options,
    run: &mut Run,
) -> Result<StopReason, Error> {
    let (allowed, count) = (question.allowed(graph), graph.vertex_count());
    let (available, mut is_open) = (question.counts(graph, &allowed), question.target_flags(graph));
    is_open.iter_mut().zip(&available).for_each(|(is_open, &sets)| *is_open &= sets > 0);
    let Some(whole) = encoding::restricted(
        graph,
        question,
        [&selection_of(&allowed, count), &vec![false; count]],
        &is_open,
        &mut run.meter,
    )?
    else {
        return Ok(StopReason::Finished);
    };
    let mut is_taken = selection_of(&question.required, count);
    let forced = whole.by_element().iter().filter(|sets| sets.len() <= question.times as usize);
    forced.flatten().for_each(|&set| is_taken[set as usize] = true);
    let lack = |sets: &[Set]| {
        question
            .times
            .min(sets.len() as u32)
            .saturating_sub(sets.iter().filter(|&&set| is_taken[set as usize]).count() as u32)
    };
    let (mut table, mut demands) = (Table::with_capacity(0, 0), Vec::new());
    for sets in whole.by_element().iter().filter(|sets| lack(sets) > 0) {
        table.push_row(sets.iter().copied().filter(|&set| !is_taken[set as usize]));
        demands.push(lack(sets));
    }
    let taken: Vec<Set> = members(&is_taken).collect();
    let priced = |table| Instance::from_elements(table, count).priced_as(&whole, 0..count as Set);
    run.meter.spend(20 * whole.entries() as u64);
    Ok(match plain_rows(&table, &demands, FEW_ENTRIES.max(MOST_GROWTH * table.entries())) {
        Some(mut rows) => {
            taken.iter().for_each(|&set| rows.push_row([set]));
            pipeline::cover(&priced(rows), options, run)
        }
        None => search(&priced(table), &demands, &taken, options, run),
    })
}

/// `None` if they would have more than `most` entries.
fn plain_rows(table: &Table, demands: &[u32], most: usize) -> Option<Table> {
    let entries = |(sets, &demand): (&[Set], &u32)| {
        (0..demand as usize - 1).fold((sets.len() + 1 - demand as usize) as f64, |rows, spared| {
            rows * (sets.len() - spared) as f64 / (spared + 1) as f64
        })
    };
    (table.iter().zip(demands).map(entries).sum::<f64>() <= most as f64).then_some(())?;
    let mut rows = Table::with_capacity(0, 0);
    for (sets, &demand) in table.iter().zip(demands) {
        // The places of the sets that a row leaves out, through all combinations.
        let mut spared: Vec<usize> = (0..demand as usize - 1).collect();
        loop {
            rows.push_row(
                (0..sets.len())
                    .filter(|place| spared.binary_search(place).is_err())
                    .map(|place| sets[place]),
            );
            let Some(last) =
                (0..spared.len()).rfind(|&at| spared[at] + spared.len() - at < sets.len())
            else {
                break;
            };
            let first = spared[last] + 1;
            spared[last..].iter_mut().zip(first..).for_each(|(place, next)| *place = next);
        }
    }
    Some(rows)
}

/// Gives each element in turn the sets that it lacks, those with the most short elements for their cost.
fn completed(
    instance: &Instance,
    demands: &[u32],
    mut chosen: Vec<bool>,
    meter: &mut Meter,
) -> Vec<bool> {
    let mut lacks: Vec<i64> = demands.iter().map(|&demand| demand.into()).collect();
    let shift = |lacks: &mut [i64], set: Set, change: i64| {
        instance.elements_of(set).iter().for_each(|&element| lacks[element as usize] += change)
    };
    members(&chosen).for_each(|set| shift(&mut lacks, set, -1));
    for (element, sets) in instance.by_element().iter().enumerate() {
        while lacks[element] > 0 {
            let worth = |&set: &Set| {
                let own = instance.elements_of(set);
                let gain = if meter.spend(own.len() as u64) {
                    own.iter().filter(|&&near| lacks[near as usize] > 0).count()
                } else {
                    own.len()
                };
                (gain as f64 / instance.cost(set) as f64).to_bits()
            };
            let set = sets
                .iter()
                .copied()
                .filter(|&set| !chosen[set as usize])
                .max_by_key(worth)
                .expect("no demand is above the sets");
            chosen[set as usize] = true;
            shift(&mut lacks, set, -1);
        }
    }
    for set in members(&chosen).collect::<Vec<_>>() {
        if instance.elements_of(set).iter().all(|&element| lacks[element as usize] < 0) {
            chosen[set as usize] = false;
            shift(&mut lacks, set, 1);
        }
    }
    chosen
}

fn search(
    rest: &Instance,
    demands: &[u32],
    taken: &[Set],
    options: &Options,
    run: &mut Run,
) -> StopReason {
    let (instance, vertices, elements) = &rest.in_breadth_first_order();
    let demands = &elements.iter().map(|&element| demands[element as usize]).collect::<Vec<_>>();
    let answer = |cover: &[bool]| {
        let mut all: Vec<u32> =
            members(cover).map(|set| vertices[set as usize]).chain(taken.iter().copied()).collect();
        all.sort_unstable();
        all
    };
    let among = |start: &[u32]| {
        let start: fxhash::FxHashSet<&u32> = start.iter().collect();
        vertices.iter().map(|vertex| start.contains(vertex)).collect()
    };
    let starts = options
        .starts
        .iter()
        .map(Vec::as_slice)
        .chain([&[][..]])
        .map(|start| completed(instance, demands, among(start), &mut run.meter));
    let mut best = starts.min_by_key(|cover| instance.cost_of(cover)).expect("there is a start");
    let (paid, mut cost) =
        (taken.iter().map(|&set| rest.cost(set)).sum::<usize>(), instance.cost_of(&best));
    run.record.lacks_prover = true;
    run.offer(Stage::Greedy, answer(&best));
    if instance.set_count() > slides::MOST_SETS || !run.goes_on() {
        return StopReason::Finished;
    }
    let mean_cost = (cost as f64 / members(&best).count() as f64).max(1.0);
    let copies = 0..run.pool.size.min(most_copies(instance.entries()));
    let mut searches: Vec<Slides> =
        copies.map(|_| Slides::new(instance, &best, Some(demands), mean_cost)).collect();
    let (mut relaxation, mut converges_at) =
        (Relaxation::new(instance, &mut run.meter).with_demands(demands), LEAST_ITERATIONS);
    if has_near_twins(instance, &mut run.rng, &mut run.meter) {
        relaxation.balance_for_wide_sets();
    }
    let mut rule = StoppingRule::new(
        options.stop_when_stale.then(|| scale(instance)),
        instance.entries(),
        run.meter.work(),
    );
    let round = ROUND.max(20 * instance.entries() as u64);
    while run.goes_on() && rule.remaining(run.meter.work(), || false).is_some() {
        let anneal = |slides: &mut Slides, rng: &mut Rng, meter: &mut Meter| {
            let (end, mut own) = (meter.work() + round, (cost, best.clone()));
            while meter.spend(slides.sweep(instance, &own.1, rng).1) && meter.work() < end {
                if let Some((least, cover)) = slides.cover_below(own.0 + 1) {
                    own.0 = least;
                    own.1.copy_from_slice(cover);
                    meter.spend(cover.len() as u64 / 16);
                }
            }
            own
        };
        let found =
            run.pool.map(searches.iter_mut().collect(), &mut run.rng, &mut run.meter, anneal);
        let earlier = cost;
        (cost, best) = found.into_iter().min().expect("there is a search");
        if cost < earlier {
            run.keep(answer(&completed(instance, demands, best.clone(), &mut run.meter.part(0))));
            rule.note_gain(run.meter.work());
        }
        run.charge(Stage::Slides, 0);
        run.report(Stage::Slides, run.cost(), paid, &|| None);
        if relaxation.iterations() < converges_at {
            let end = run.meter.work() + round / BOUND_DIVISOR;
            while relaxation.iterate(&mut run.meter) && run.meter.work() < end {}
            let bound = paid + relaxation.bound(&mut run.meter);
            if bound > run.record.bound {
                converges_at = converges_at.max(relaxation.iterations().saturating_mul(4));
            }
            run.charge(Stage::Bound, 0);
            run.report(Stage::Bound, run.cost(), bound, &|| None);
        }
    }
    StopReason::Stale
}
