//! The least mean distance as a second aim. It follows the search for the first, in a run of its own, and keeps what that
//! has reached.

use std::sync::Arc;
use std::time::Duration;

use super::answer::{self, CheckedAnswer};
use super::driving::Driving;
use crate::base::meter::{Meter, Stop, StopReason};
use crate::cover::connected::components;
use crate::cover::selection_of;
use crate::geometry::{Covering, Length, MedianTerms, Medians, Space};
use crate::model::lowering::{Goal, Model, Need};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::policy::{MEDIAN_SHARE, StoppingRule};
use crate::portfolio::run::{Answers, Lift, Record, Run};

/// It has so long after a signal, and at least so much of a time limit.
const GRACE: Duration = Duration::from_millis(250);

/// The part of a time limit that is kept for it.
fn reserve(limit: Duration) -> Duration {
    limit.mul_f64(MEDIAN_SHARE).max(GRACE.min(limit / 4))
}

/// The limits of the first aim.
pub(super) fn first_options(model: &Model, options: &Options) -> Options {
    let mut first = Options { starts: Vec::new(), ..options.clone() };
    if model.has_second_aim {
        first.time_limit = options.time_limit.map(|limit| limit - reserve(limit));
        first.work_limit =
            options.work_limit.map(|limit| limit - (limit as f64 * MEDIAN_SHARE) as u64);
    }
    first
}

/// What the first aim has left, which has `spent` its meter.
fn second_options(options: &Options, spent: &Meter) -> Options {
    let mut second = Options { starts: Vec::new(), ..options.clone() };
    second.work_limit = options
        .work_limit
        .map(|limit| limit.saturating_sub(spent.work()).max((limit as f64 * MEDIAN_SHARE) as u64));
    second.time_limit =
        options.time_limit.map(|limit| limit.saturating_sub(spent.start().elapsed()));
    if options.stop.is_requested() {
        second.time_limit = Some(second.time_limit.map_or(GRACE, |left| left.min(GRACE)));
        second.stop = Stop::new();
    }
    second
}

/// Its value is the rank of the mean. The caller hears of the first aim's bounds, and of the work of both.
struct MeanAnswers<'a, 'b> {
    answer: &'a mut CheckedAnswer<'b>,
    record: &'a Record,
    spent: &'a mut Meter,
    first_work: u64,
}

impl Answers for MeanAnswers<'_, '_> {
    fn value(&self) -> usize {
        Length::of(self.answer.mean().unwrap_or(f64::INFINITY)).0
    }

    /// Rounding at the very radius can speak against a selection, which is no fault.
    fn keep(&mut self, sets: Vec<u32>) -> Result<(), String> {
        _ = self.answer.keep(sets);
        Ok(())
    }

    fn report(&mut self, _: Stage, _: usize, _: &Record, meter: &Meter, _: Lift) {
        self.spent.add(self.first_work + meter.work() - self.spent.work());
        self.answer.report(Stage::Median, self.answer.value(), self.record, self.spent, &|| None);
    }
}

/// `record` and `spent` are those of the first aim. Returns why the second has ended.
pub(super) fn improve(
    answer: &mut CheckedAnswer,
    options: &Options,
    record: &mut Record,
    spent: &mut Meter,
) -> StopReason {
    let model = answer.model;
    let reached = Reached {
        selection: answer.selection(),
        value: answer.value(),
        weight: answer.needed_weight(),
    };
    let second = second_options(options, spent);
    let first_work = spent.work();
    let mut answers = MeanAnswers { answer, record, spent, first_work };
    let mut run = answer::start(&second, &mut answers);
    let reason = run.guard(|run| search(model, &reached, &second, run));
    let (own, meter) = run.finish();
    spent.add(first_work + meter.work() - spent.work());
    own.stages.into_iter().for_each(|cost| record.book(cost));
    record.fault = own.fault;
    match meter.ended() {
        Some(_) if options.stop.is_requested() => StopReason::Requested,
        ended => ended.or(reason).unwrap_or(StopReason::Fault),
    }
}

/// The answer of the first aim.
struct Reached {
    selection: Vec<u32>,
    value: usize,
    /// What a share asks for.
    weight: Option<usize>,
}

/// Those of a selection that is as good.
fn terms(model: &Model, space: &Arc<Space>, reached: &Reached) -> MedianTerms {
    let cost = space.cost_of(&space.sites_among(&reached.selection));
    let budget = model.goal.budget().map_or(cost, |budget| model.left_of(budget));
    let connection = model.connection.as_ref().map(|graph| {
        let parts = components(graph, &selection_of(&reached.selection, graph.set_count())).len();
        (graph.clone(), parts)
    });
    let limit = match model.goal {
        Goal::LeastRadius { .. } => space.limit_of(Length(reached.value)),
        _ => model.key_limit(),
    };
    let covering = match (model.goal, reached.weight) {
        (Goal::MostWeight { .. }, _) => Covering::MostWeight,
        (_, Some(weight)) => Covering::Weight(weight),
        (_, None) => Covering::All,
    };
    MedianTerms { limit, depth: 1, covering, connection, ..model.median_terms(space, budget) }
}

fn search(model: &Model, reached: &Reached, options: &Options, run: &mut Run) -> StopReason {
    let may_spend = matches!(model.goal, Goal::MostWeight { budget } if model.is_left_over(budget, &reached.selection));
    if !may_spend && !run.goes_on() {
        return StopReason::Finished;
    }
    let need = if may_spend { Need::Certain } else { Need::Optional };
    let Some(space) = &model.space(need, &mut run.meter) else { return StopReason::Finished };
    let terms = &Arc::new(terms(model, space, reached));
    let mut sites = space.sites_among(&reached.selection);
    if may_spend {
        terms.fill(&mut sites, &mut run.meter);
        run.offer(Stage::Median, space.labels(&sites).collect());
    }
    let has_choice =
        sites.len() < space.free_sites().filter(|&site| space.cost(site) <= terms.budget).count();
    let best =
        (has_choice && run.meter.poll_now()).then(|| Medians::new(terms, &sites, &mut run.meter));
    run.charge(Stage::Median, 0);
    let Some(best) = best.flatten() else { return StopReason::Finished };
    let mut driver = Driver::new(vec![Component::of_second_aim(best)], 0);
    let selection = |driver: &Driver<Medians>| space.labels(&driver.best(0).sites).collect();
    let rule =
        StoppingRule::of_second_aim(space.sites.len() * space.places.len(), run.meter.work());
    Driving::of_space(model, options).run_until(rule, &mut driver, selection, run);
    if driver.value() == 0 { StopReason::Finished } else { StopReason::Stale }
}
