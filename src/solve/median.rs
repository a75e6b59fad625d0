//! The second aim of a question that asks for the least mean distance. It follows the search for the first, and keeps what
//! that has reached.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::answer::CheckedAnswer;
use crate::base::meter::{Meter, Stop};
use crate::base::rng::Rng;
use crate::cover::connected::{Role, components};
use crate::cover::selection_of;
use crate::geometry::Balls;
use crate::heuristics::median::{Candidate, Median, Terms};
use crate::model::lowering::Model;
use crate::model::options::Options;
use crate::model::outcome::{Stage, StageCost};
use crate::portfolio::policy::{MEDIAN_SHARE, median_patience};
use crate::portfolio::run::{Answers, Record};

/// This stage has so long after a signal, and at least so much of a time limit. A budget that is left over would else
/// stay unspent.
const GRACE: Duration = Duration::from_millis(250);
/// The work of finding one trip.
const WORK_PER_TRIP: u64 = 80;
/// Finding the candidates of a round may take this share of the time that is left, and this much work at most.
const FINDING_SHARE: f64 = 0.4;
const MOST_FINDING_WORK: u64 = 2_000_000_000;
/// The search ends after so many rounds without a gain.
const IDLE_ROUNDS: usize = 3;

/// The part of a time limit that is kept for this stage.
fn reserve(limit: Duration) -> Duration {
    limit.mul_f64(MEDIAN_SHARE).max(GRACE.min(limit / 4))
}

/// The limits of the first aim.
pub(super) fn first_options(model: &Model, options: &Options) -> Options {
    let mut first = Options { starts: Vec::new(), ..options.clone() };
    if model.seeks_least_mean {
        first.time_limit = options.time_limit.map(|limit| limit - reserve(limit));
        first.work_limit =
            options.work_limit.map(|limit| limit - (limit as f64 * MEDIAN_SHARE) as u64);
    }
    first
}

/// `spent` is the meter of the first aim.
pub(super) fn improve(
    answer: &mut CheckedAnswer,
    options: &Options,
    record: &mut Record,
    spent: &mut Meter,
) {
    let began = Instant::now();
    let work_left = options
        .work_limit
        .map(|limit| limit.saturating_sub(spent.work()).max((limit as f64 * MEDIAN_SHARE) as u64));
    // A fifth of the reserve is for checking the answer, and for writing it.
    let time_left = options.time_limit.map(|limit| {
        let margin = reserve(limit).min(GRACE) / 5;
        (limit - margin).saturating_sub(spent.start().elapsed()).max(margin)
    });
    let mut meter = match options.stop.is_requested() {
        true => Meter::new(work_left, Some(GRACE), Stop::new()),
        false => Meter::new(work_left, time_left, options.stop.clone()),
    };
    // Only a run that need not repeat lets the clock divide its work.
    let by_clock = time_left.map(|time| time.as_nanos() as u64).filter(|_| work_left.is_none());
    let by_clock =
        if options.stop.is_requested() { Some(GRACE.as_nanos() as u64) } else { by_clock };
    let finding_work = work_left.or(by_clock).map_or(MOST_FINDING_WORK, |work| {
        MOST_FINDING_WORK.min((FINDING_SHARE * work as f64) as u64)
    });
    match catch_unwind(AssertUnwindSafe(|| {
        search(answer, finding_work, &mut Rng::new(options.seed), &mut meter)
    })) {
        Ok(Some(vertices)) => answer.replace(vertices),
        Ok(None) => {}
        Err(_) => record.fault = Some("the search for a smaller mean distance panicked".into()),
    }
    spent.add(meter.work());
    record.stages.push(StageCost {
        stage: Stage::Median,
        time: began.elapsed(),
        work: meter.work(),
        steps: 0,
    });
    answer.report(Stage::Median, answer.value(), record, spent, &|| None);
}

/// `None` if the run ends before it has looked at the sites that it has.
fn search(
    answer: &CheckedAnswer,
    finding_work: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<Vec<u32>> {
    let model = answer.model;
    let graph = model.graph;
    let mut incidence = model.incidence.clone();
    if let Some(radius) = answer.radius() {
        incidence.reach = graph.reach_of(radius);
    }
    let mut balls = incidence.balls();

    let mut vertices = answer.selection();
    let budget = model.goal.budget().map(|budget| model.left_of(budget) + model.paid());
    let terms = Terms {
        weights: (0..graph.element_count() as u32).map(|place| graph.weight(place)).collect(),
        times: model.largest_demand(),
        budget: budget.unwrap_or(graph.units(&vertices)),
        least_covered: answer.weight_to_keep(),
        seeks_weight: model.goal.is_partial() && budget.is_some(),
    };
    let parts = |vertices: &[u32]| {
        let selection = selection_of(vertices, graph.vertex_count());
        model.connection.as_ref().map(|pairs| components(pairs, &selection).len())
    };
    let first_parts = parts(&vertices);
    let is_connected = |vertices: &[u32]| parts(vertices) == first_parts;

    let mut idle_rounds = 0;
    while idle_rounds < IDLE_ROUNDS {
        let Some((candidates, has_all)) =
            candidates(model, &vertices, &mut balls, finding_work, rng, meter)
        else {
            break;
        };
        let pairs = candidates.iter().map(|own| own.trips.len()).sum();
        let mut median = Median::new(
            candidates,
            vertices.len(),
            &terms,
            model.connection.is_some().then_some(&is_connected),
            meter,
        );
        let has_gained = median.run(median_patience(pairs, has_all), rng, meter);
        vertices = median.vertices();
        if has_all {
            break;
        }
        idle_rounds = if has_gained { 0 } else { idle_rounds + 1 };
    }
    Some(vertices)
}

/// The members, and then as many other sites as fit. Also tells whether those are all. `None` if the run ends first.
fn candidates(
    model: &Model,
    members: &[u32],
    balls: &mut Balls,
    work: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<(Vec<Candidate>, bool)> {
    let graph = model.graph;
    let forbidden = model.vertices(|role| role == Role::Forbidden);
    let mut is_taken = selection_of(&[members, &forbidden].concat(), graph.vertex_count());
    let mut candidate = |vertex: u32, meter: &mut Meter| {
        let mut trips = balls.with_distances(vertex, meter);
        let work = WORK_PER_TRIP * (1 + trips.len()) as u64;
        trips.retain(|&(place, _)| model.demands[place as usize] > 0);
        let is_fixed = model.roles[vertex as usize] == Role::Required;
        meter.spend(work).then(|| Candidate {
            vertex,
            cost: graph.units(&[vertex]),
            is_fixed,
            trips,
        })
    };
    let mut found: Vec<Candidate> =
        members.iter().map(|&member| candidate(member, meter)).collect::<Option<_>>()?;
    let mut others: Vec<u32> =
        (0..graph.vertex_count() as u32).filter(|&vertex| !is_taken[vertex as usize]).collect();
    rng.shuffle(&mut others);
    let end = meter.work() + work;
    let mut pairs = 0;
    while pairs < model.crossovers.round_pairs
        && meter.work() < end
        && let Some(&other) = others.last()
    {
        let near = (!graph.is_hypergraph() && !members.is_empty() && rng.below(2) == 0)
            .then(|| near_place(&found[rng.below(members.len())], rng));
        let vertex = near.flatten().filter(|&near| !is_taken[near as usize]).unwrap_or(other);
        is_taken[vertex as usize] = true;
        found.push(candidate(vertex, meter)?);
        pairs += found[found.len() - 1].trips.len();
        while others.pop_if(|other| is_taken[*other as usize]).is_some() {}
    }
    Some((found, others.is_empty()))
}

/// The nearest of a random number of a member's places. Where not all sites fit, its successor is likely to be near.
fn near_place(member: &Candidate, rng: &mut Rng) -> Option<u32> {
    let draws = if member.trips.is_empty() { 0 } else { 1 << rng.below(8) };
    (0..draws)
        .map(|_| rng.pick(&member.trips))
        .min_by(|one, other| one.1.total_cmp(&other.1))
        .map(|(place, _)| place)
}
