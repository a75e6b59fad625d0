//! The curve of covered weight against cost: a front of many budgets, up to the cheapest known cover of everything.

use std::sync::Arc;
use std::time::Duration;

use super::answer;
use super::partial::Rest;
use crate::base::callback::Callbacks;
use crate::base::error::Error;
use crate::base::meter::{Meter, Stop, StopReason};
use crate::cover::partial::{Front, FrontRow, Partial};
use crate::cover::{Set, members, selection_of};
use crate::model::cost::Cost;
use crate::model::graph::Graph;
use crate::model::lowering::{Keep, Model};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::model::question::Question;
use crate::output::chart::draw_chart;
use crate::portfolio::component::Component;
use crate::portfolio::driver::{Driver, Listener};
use crate::portfolio::pipeline::size_of_input;
use crate::portfolio::policy::{self, StoppingRule};
use crate::portfolio::run::{NoAnswers, Run};
use crate::portfolio::sub_solve::{self, Effort};

/// The most budgets beside that of nothing.
const STEPS: usize = 200;
/// A step towards the first rows may take this much work whatever the limits.
const GRACE_WORK: u64 = 50_000_000;

/// The best set that is known for one budget.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The budget. The set may cost less.
    pub cost: Cost,
    /// The weight that the set covers.
    pub covered: Cost,
    /// No set within the budget covers more.
    pub covered_bound: Cost,
    /// The set, ascending.
    pub vertices: Vec<u32>,
}

/// Covered weight against cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curve {
    /// By ascending cost, from the required vertices alone to all that can be covered. It has every whole
    /// number of cost units if those are at most 200, and else 200 even steps. A run that ends before
    /// the pairs within a distance are found has none.
    pub points: Vec<CurvePoint>,
    /// That of all elements that count.
    pub total_weight: Cost,
    /// Why the run ended: [`StopReason::Optimal`] if every point meets its bound.
    pub stop_reason: StopReason,
    /// What went wrong, if a stage failed. There are then no points. This is always a bug in `domset`.
    pub fault: Option<String>,
}

/// The state of a run for a curve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CurveProgress {
    /// The time since the call.
    pub elapsed: Duration,
    /// The stage that ran last.
    pub stage: Stage,
    /// How many points the curve has.
    pub budgets: usize,
    /// How many of them meet their bound.
    pub optimal: usize,
    /// The most weight by which one falls short of its bound.
    pub largest_gap: Cost,
}

impl Curve {
    /// Draws it as SVG.
    pub fn draw(&self) -> String {
        let row =
            |point: &CurvePoint| [point.cost, point.covered, point.covered_bound].map(Cost::to_f64);
        let title = format!("The weight that each budget covers, of {}", self.total_weight);
        draw_chart(
            &title,
            ["cost", "covered weight"],
            &self.points.iter().map(row).collect::<Vec<_>>(),
        )
    }
}

impl Question {
    /// The most weight for each budget. It uses the limits, stop handle, seed and threads of `options`.
    ///
    /// ```
    /// let star = domset::Graph::from_edges(5, [(0, 1), (0, 2), (0, 3)])?;
    /// let curve = domset::Question::default().curve(&star, &domset::Options::default())?;
    /// assert!(curve.points.iter().map(|point| point.covered.to_f64()).eq([0.0, 4.0, 5.0]));
    /// # Ok::<(), domset::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`solve`](Self::solve), and for a connected set, a budget, a share or several times.
    pub fn curve(&self, graph: &Graph, options: &Options) -> Result<Curve, Error> {
        self.curve_with_progress(graph, options, |_| {})
    }

    /// Like [`curve`](Self::curve), and calls `on_progress` on the same thread as the run goes on.
    ///
    /// # Errors
    /// As there.
    pub fn curve_with_progress(
        &self,
        graph: &Graph,
        options: &Options,
        mut on_progress: impl FnMut(&CurveProgress),
    ) -> Result<Curve, Error> {
        self.check_settings("a curve", &[])?;
        let question = &self.clone().with_cover(0);
        let model = &question.lower(graph, options)?;
        let reachable = answer::reachable_weight(graph, question);
        let mut answers = NoAnswers;
        let mut run = answer::start(options, &mut answers);
        let outcome = Callbacks::scope(|callbacks| {
            let tell = &mut |progress: &CurveProgress| callbacks.call(|| on_progress(progress));
            run.guard(|run| {
                let points = points(model, reachable.covered, options, tell, run)?;
                points.iter().for_each(|point| answer::assert_point(graph, question, point));
                Ok::<_, Error>(points)
            })
        });
        let mut points = outcome.transpose()?.unwrap_or_default();
        points.retain(|_| run.record.fault.is_none());
        let is_optimal =
            !points.is_empty() && points.iter().all(|point| point.covered == point.covered_bound);
        let stop_reason = if is_optimal {
            StopReason::Optimal
        } else {
            run.reason().unwrap_or(StopReason::Stale)
        };
        let total_weight = graph.as_weight(reachable.total);
        Ok(Curve { points, total_weight, stop_reason, fault: run.record.fault })
    }
}

/// `reachable` is the weight that all allowed sets cover.
fn points(
    model: &Model,
    reachable: usize,
    options: &Options,
    on_progress: &mut dyn FnMut(&CurveProgress),
    run: &mut Run,
) -> Result<Vec<CurvePoint>, Error> {
    let graph = model.graph;
    // A limit ends the storing of the pairs only where that takes long.
    let grace = Some(GRACE_WORK).filter(|_| model.has_geometry() && !graph.has_distances());
    let mut stored = model.stored(Keep::OneOptimum, &mut Meter::new(grace, None, Stop::new()))?;
    if stored.is_none() {
        stored = model.stored(Keep::OneOptimum, &mut run.meter)?;
    }
    let Some(stored) = stored else { return Ok(Vec::new()) };
    let rest = Rest::new(model, &stored, &mut run.meter);
    let mut tell = |driver: &Driver<Front>, stage: Stage, run: &mut Run| {
        let rows = driver.best(0).rows();
        on_progress(&CurveProgress {
            elapsed: run.meter.start().elapsed(),
            stage,
            budgets: rows.len(),
            optimal: rows.iter().filter(|row| !row.is_open()).count(),
            largest_gap: graph
                .as_weight(rows.iter().map(|row| row.objective() - row.bound).max().unwrap_or(0)),
        });
    };
    let front = search(&rest.partial, options, &mut tell, run);
    let paid = model.paid() - model.sunk();
    let point = |row: &FrontRow| CurvePoint {
        cost: graph.as_cost(paid + row.most_cost()),
        covered: graph.as_weight(reachable - row.best.missed),
        covered_bound: graph.as_weight(reachable - row.bound),
        vertices: model.answer(rest.selection(&row.best)),
    };
    Ok(front.rows().iter().map(point).collect())
}

/// Every whole number up to `top`, or even steps.
fn budgets(top: usize) -> Vec<usize> {
    let steps = STEPS.min(top);
    (0..=steps).map(|step| (top as u128 * step as u128 / steps.max(1) as u128) as usize).collect()
}

/// The budgets depend on the cheapest cover of everything. So that is sought first, and they are laid out anew if the
/// search finds a cheaper one.
fn search(
    partial: &Arc<Partial>,
    options: &Options,
    tell: Listener<Front>,
    run: &mut Run,
) -> Front {
    let instance = &partial.instance;
    let order = partial.greedy_order(&mut Meter::new(None, None, options.stop.clone()));
    let greedy =
        selection_of(&order.iter().map(|&(set, _)| set).collect::<Vec<_>>(), instance.set_count());
    let effort = Effort {
        work: policy::whole_cover_work(instance.entries()),
        pool: run.pool,
        is_exact: false,
    };
    let whole = sub_solve::solve(instance, &[greedy], effort, &mut run.rng, &mut run.meter);
    let sets: Vec<Set> = members(&whole.cover).collect();

    let mut front =
        Front::of_budgets(Arc::clone(partial), &budgets(whole.cost), &order, &mut run.meter);
    let meter = if run.meter.spend(0) {
        &mut run.meter
    } else {
        &mut Meter::new(Some(GRACE_WORK), None, Stop::new())
    };
    front.offer_trimmed(&sets, meter);
    let size = options.stop_when_stale.then(|| size_of_input(instance));
    let mut rule = StoppingRule::new(size, instance.entries(), run.meter.work());
    loop {
        let mut driver =
            Driver::new(vec![Component::of_partial(front, &mut run.rng, &mut run.meter)], 0);
        tell(&driver, Stage::Greedy, run);
        driver.run(&mut rule, tell, run);
        let earlier = driver.best(0);
        let last = earlier.rows().last().expect("there is a row for no budget");
        if last.best.cost == last.most_cost() {
            return earlier.clone();
        }
        front = Front::of_budgets(
            Arc::clone(partial),
            &budgets(last.best.cost),
            &order,
            &mut run.meter,
        );
        front.merge(earlier);
    }
}
