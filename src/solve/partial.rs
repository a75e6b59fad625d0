//! When not all has to be covered: the most weight for a budget, and the least cost for a share.

use std::sync::Arc;

use super::encoding::{Goal, Model};
use crate::base::meter::{Meter, StopReason};
use crate::cover::Id;
use crate::cover::partial::{Front, Limit, Partial, Point};
use crate::cover::{Element, Set};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::pipeline::stopping_rule;
use crate::portfolio::run::Run;

/// What is left to decide once the required vertices are chosen, in an order that suits the cache.
pub(super) struct Rest<'a> {
    pub partial: Arc<Partial>,
    /// The vertex of each set.
    vertices: Vec<Set>,
    required: &'a [u32],
    /// The cost of those.
    pub paid: usize,
}

impl<'a> Rest<'a> {
    pub fn new(Model { instance, required, weights, .. }: &'a Model, meter: &mut Meter) -> Self {
        let paid = required.iter().map(|&vertex| instance.cost(Set(vertex))).sum();
        let open: Vec<Element> = Element::below(weights.len()).collect();
        let instance = if required.is_empty() { instance } else { &instance.on_elements(&open) };
        let (instance, vertices, elements) = instance.in_breadth_first_order();
        meter.spend(20 * instance.entries() as u64);
        let weights = elements.iter().map(|&element| weights[element]).collect();
        Self { partial: Arc::new(Partial::new(instance, weights)), vertices, required, paid }
    }

    pub fn answer(&self, point: &Point) -> Vec<u32> {
        let chosen = point.sets.iter().map(|&set| self.vertices[set].0);
        let mut vertices: Vec<u32> = chosen.chain(self.required.iter().copied()).collect();
        vertices.sort_unstable();
        vertices
    }

    fn sets_among(&self, start: &[u32]) -> Vec<Set> {
        let start: fxhash::FxHashSet<&u32> = start.iter().collect();
        Set::number(&self.vertices)
            .filter_map(|(set, vertex)| start.contains(&vertex.0).then_some(set))
            .collect()
    }
}

/// The run's value is the missed weight under a budget, and else the cost.
pub(super) fn solve(model: &Model, options: &Options, run: &mut Run) -> StopReason {
    let rest = Rest::new(model, &mut run.meter);
    let (limit, settled) = match model.goal {
        Goal::MostWeight { budget } => (Limit::Cost(budget), 0),
        Goal::LeastCostFor { weight } => (Limit::Missed(rest.partial.total - weight), rest.paid),
        Goal::LeastCost => (Limit::Missed(0), rest.paid),
    };
    run.charge(Stage::Start, 0);
    let mut front = Front::new(Arc::clone(&rest.partial), limit, &mut run.meter);
    for start in &options.starts {
        front.offer_fitted(0, &rest.sets_among(start), &mut run.meter);
    }
    let mut kept = None;
    let mut report = |driver: &Driver<Front>, stage: Stage, run: &mut Run| {
        let best = &driver.best(0).rows()[0].best;
        if kept.replace(limit.rank_of(best)) != kept {
            run.keep(rest.answer(best));
        }
        run.charge(stage, 0);
        run.report(stage, driver.value(), driver.bound(), &|| None);
    };
    let mut driver =
        Driver::new(vec![Component::of_partial(front, &mut run.rng, &mut run.meter)], settled);
    report(&driver, Stage::Greedy, run);
    driver.run(
        &mut stopping_rule(&rest.partial.instance, driver.entries(), options, run),
        &mut report,
        run,
    );
    StopReason::Stale
}
