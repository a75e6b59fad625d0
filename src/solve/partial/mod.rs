//! When not all has to be covered: the most weight for a budget, the least cost for a share, and the
//! [`curve`] of all budgets. All three are one [`search`] on a [`Partial`] cover.

pub(crate) mod curve;
mod lagrangian;
mod search;

use search::Search;

use super::encoding;
use super::pipeline::scale;
use crate::base::error::Error;
use crate::base::meter::{Meter, StopReason};
use crate::cover::partial::{Limit, Partial, Point};
use crate::cover::{Set, members, selection_of};
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::model::question::Question;
use crate::portfolio::policy::StoppingRule;
use crate::portfolio::run::Run;

/// What is left to decide once the required vertices are chosen.
struct Encoded {
    partial: Partial,
    /// The vertex of each set.
    vertices: Vec<u32>,
    required: Vec<u32>,
    /// In whole units: the cost of those, the most weight that any set covers, and the total.
    paid: usize,
    most: usize,
    total: usize,
}

impl Encoded {
    /// `None` if the run ends first.
    fn new(graph: &Graph, question: &Question, meter: &mut Meter) -> Result<Option<Self>, Error> {
        let (allowed, count) = (question.allowed(graph), graph.vertex_count());
        let (mut is_free, required) = (
            selection_of(&allowed, count),
            members(&selection_of(&question.required, count)).collect::<Vec<_>>(),
        );
        required.iter().for_each(|&vertex| is_free[vertex as usize] = false);
        let ([reached, covered], mut is_open) = (
            [&allowed, &required].map(|sets| question.counts(graph, sets)),
            question.target_flags(graph),
        );
        for (element, is_open) in is_open.iter_mut().enumerate() {
            *is_open &= reached[element] > covered[element] && graph.weight(element as u32) > 0;
        }
        let Some(instance) = encoding::restricted(
            graph,
            question,
            [&is_free, &vec![false; count]],
            &is_open,
            meter,
        )?
        else {
            return Ok(None);
        };
        let (open, (instance, vertices, elements)) =
            (members(&is_open).collect::<Vec<_>>(), instance.in_breadth_first_order());
        let weights =
            elements.iter().map(|&element| graph.weight(open[element as usize])).collect();
        let ([most, total], paid) =
            (question.weight_units(graph, &allowed), graph.units(&required));
        meter.spend(20 * instance.entries() as u64);
        Ok(Some(Self {
            partial: Partial { instance, weights },
            vertices,
            required,
            paid,
            most,
            total,
        }))
    }

    fn answer(&self, point: &Point) -> Vec<u32> {
        let mut vertices: Vec<u32> = point
            .sets
            .iter()
            .map(|&set| self.vertices[set as usize])
            .chain(self.required.iter().copied())
            .collect();
        vertices.sort_unstable();
        vertices
    }

    fn sets_among(&self, start: &[u32]) -> Vec<Set> {
        let start: fxhash::FxHashSet<&u32> = start.iter().collect();
        (0..)
            .zip(&self.vertices)
            .filter_map(|(set, vertex)| start.contains(vertex).then_some(set))
            .collect()
    }
}

/// The run's objective is the missed weight under a budget, and else the cost.
pub(super) fn solve(
    graph: &Graph,
    question: &Question,
    options: &Options,
    run: &mut Run,
) -> Result<StopReason, Error> {
    let Some(encoded) = Encoded::new(graph, question, &mut run.meter)? else {
        super::keep_valid_starts(graph, question, options, run);
        return Ok(StopReason::Finished);
    };
    let (limit, offset) = match question.budget {
        Some(budget) => (Limit::Cost(graph.affordable(budget).min(1 << 60) - encoded.paid), 0),
        None => (
            Limit::Missed(
                encoded.most - question.cover.unwrap_or_default().percent_of(encoded.total),
            ),
            encoded.paid,
        ),
    };
    run.charge(Stage::Start, 0);
    let mut search = Search::new(&encoded.partial, run);
    let mut goal = search.goal(&[], limit, run);
    for start in &options.starts {
        goal.offer(encoded.partial.fitted(&encoded.sets_among(start), limit, &mut run.meter).0);
    }
    let instance = &encoded.partial.instance;
    let mut rule = StoppingRule::new(
        options.stop_when_stale.then(|| scale(instance)),
        instance.entries(),
        run.meter.work(),
    );
    let (mut stage, mut kept) = (Stage::Greedy, [0, usize::MAX, 0]);
    loop {
        if limit.rank_of(&goal.best) < kept {
            kept = limit.rank_of(&goal.best);
            run.keep(encoded.answer(&goal.best));
            rule.note_gain(run.meter.work());
        }
        run.charge(stage, 0);
        run.report(stage, run.cost(), offset + goal.bound, &|| None);
        if !run.goes_on() || rule.remaining(run.meter.work(), || false).is_none() {
            return Ok(StopReason::Stale);
        }
        stage = search.step(&mut goal, run);
    }
}
