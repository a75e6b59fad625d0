//! The curve of covered weight against cost: the search at many budgets in turn, which share the
//! relaxation and start from their neighbours.

use super::Encoded;
use super::search::{Goal, Search};
use crate::base::error::Error;
use crate::base::meter::StopReason;
use crate::cover::partial::Limit;
use crate::cover::{members, repair};
use crate::model::cost::Cost;
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::question::Question;
use crate::output::chart::draw_chart;
use crate::portfolio::policy::StoppingRule;
use crate::portfolio::run::{Covers, Run};
use crate::solve::pipeline::scale;
use crate::solve::{answer, encoding, sub_solve};

/// The most budgets beside that of nothing.
const STEPS: usize = 200;
/// The work for each entry, and at least, of seeking the cheapest cover of everything.
const COVER_WORK_PER_ENTRY: u64 = 1000;
const LEAST_COVER_WORK: u64 = 1_000_000_000;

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
    /// number of cost units if those are at most 200, and else 200 even steps. A run that is cut short
    /// early has fewer.
    pub points: Vec<CurvePoint>,
    /// That of all elements that count.
    pub total_weight: Cost,
    /// Why the run ended: [`StopReason::Optimal`] if every point meets its bound.
    pub stop_reason: StopReason,
    /// What went wrong, if a stage failed. There are then no points. This is always a bug in `domset`.
    pub fault: Option<String>,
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
        self.check_plain("a curve")?;
        self.check(graph)?;
        encoding::check(graph, &Self { cover: Some(Cost::from(0)), ..self.clone() })?;
        let mut covers = Covers::new(&graph.instance);
        let mut run = answer::start(options, &mut covers);
        let outcome = run.guard(|run| {
            let Some(encoded) = Encoded::new(graph, self, &mut run.meter)? else {
                return Ok(Vec::new());
            };
            let point = |(most, goal): (usize, Goal)| {
                let vertices = encoded.answer(&goal.best);
                let [covered, covered_bound] = [goal.best.missed, goal.bound]
                    .map(|missed| graph.as_weight(encoded.most - missed));
                let is_sound = self.weigh(graph, &vertices)[0] == covered
                    && graph.units(&vertices) <= encoded.paid + most;
                assert!(is_sound && covered <= covered_bound, "a point of the curve is wrong");
                CurvePoint {
                    cost: graph.as_cost(encoded.paid + most),
                    covered,
                    covered_bound,
                    vertices,
                }
            };
            Ok::<_, Error>(search(&encoded, options, run).into_iter().map(point).collect())
        });
        let (points, (record, meter)): (Vec<_>, _) =
            (outcome.transpose()?.unwrap_or_default(), run.finish());
        let stop_reason = match record.fault {
            Some(_) => StopReason::Fault,
            None if !points.is_empty()
                && points.iter().all(|point| point.covered == point.covered_bound) =>
            {
                StopReason::Optimal
            }
            None => meter.ended().unwrap_or(StopReason::Stale),
        };
        Ok(Curve {
            points,
            total_weight: self.weigh(graph, &[])[1],
            stop_reason,
            fault: record.fault,
        })
    }
}

fn search(encoded: &Encoded, options: &Options, run: &mut Run) -> Vec<(usize, Goal)> {
    let (partial, instance) = (&encoded.partial, &encoded.partial.instance);
    let (mut search, mut goals) = (Search::new(partial, run), Vec::new());
    let greedy = repair(instance, &vec![false; instance.set_count()], &mut run.meter);
    let top = instance.cost_of(&greedy);
    for step in 0..=STEPS.min(top) {
        let most = (top as u128 * step as u128 / STEPS.min(top).max(1) as u128) as usize;
        if step == 0 || run.meter.spend(0) {
            let start =
                goals.last().map_or(&[][..], |(_, goal): &(_, Goal)| &goal.best.sets).to_vec();
            goals.push((most, search.goal(&start, Limit::Cost(most), run)));
        }
    }
    let work = LEAST_COVER_WORK.max(COVER_WORK_PER_ENTRY * instance.entries() as u64);
    let whole = sub_solve::solve_as(
        false,
        instance,
        &[&greedy],
        (work, run.pool),
        &mut run.rng,
        &mut run.meter,
    );
    goals.retain(|&(most, _)| most < whole.cost);
    goals.push((
        whole.cost,
        search.goal(&members(&whole.cover).collect::<Vec<_>>(), Limit::Cost(whole.cost), run),
    ));
    let mut rule = StoppingRule::new(
        options.stop_when_stale.then(|| scale(instance)),
        instance.entries(),
        run.meter.work(),
    );
    // The budgets are visited in an order that spreads over the whole curve early.
    let mut order: Vec<usize> = (0..goals.len()).collect();
    order.sort_by_key(|place| place.reverse_bits());
    for &place in order.iter().cycle() {
        if goals.iter().all(|(_, goal)| goal.is_solved())
            || !run.meter.spend(100)
            || rule.remaining(run.meter.work(), || false).is_none()
        {
            break;
        }
        if !goals[place].1.is_solved() {
            let (limit, before) = (Limit::Cost(goals[place].0), goals[place].1.best.missed);
            for near in [place.saturating_sub(1), (place + 1).min(goals.len() - 1)] {
                let point = partial.fitted(&goals[near].1.best.sets, limit, &mut run.meter).0;
                goals[place].1.offer(point);
            }
            search.step(&mut goals[place].1, run);
            if goals[place].1.best.missed < before {
                rule.note_gain(run.meter.work());
            }
        }
    }
    for place in 0..goals.len() {
        let (cheaper, (most, goal)) =
            (goals[place.saturating_sub(1)].1.best.clone(), &mut goals[place]);
        goal.offer(cheaper);
        goal.bound = goal.bound.max(search.lagrangian.bound(Limit::Cost(*most)));
    }
    goals.truncate(1 + goals.partition_point(|(_, goal)| goal.best.missed > 0));
    goals
}
