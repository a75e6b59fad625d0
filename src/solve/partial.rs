//! When not all has to be covered: the most weight for a budget, and the least cost for a share.

use std::sync::Arc;

use super::driving::Driving;
use crate::base::meter::Meter;
use crate::cover::partial::{Front, FrontPoint, Limit, Partial};
use crate::cover::{Element, Id, Set};
use crate::model::lowering::{Model, Stored};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::pipeline::size_of_input;
use crate::portfolio::run::Run;

/// What is left to decide once the required vertices are chosen, in an order that suits the cache.
pub(super) struct Rest {
    pub partial: Arc<Partial>,
    /// The vertex of each set.
    vertices: Vec<Set>,
    required: Vec<u32>,
}

impl Rest {
    pub fn new(
        model: &Model,
        Stored { instance, weights, .. }: &Stored,
        meter: &mut Meter,
    ) -> Self {
        let required = model.required();
        let open: Vec<Element> = Element::below(weights.len()).collect();
        let instance = if required.is_empty() { instance } else { &instance.on_elements(&open) };
        let (instance, vertices, elements) = instance.in_breadth_first_order();
        meter.spend(20 * instance.entries() as u64);
        let weights = elements.iter().map(|&element| weights[element]).collect();
        Self { partial: Arc::new(Partial::new(instance, weights)), vertices, required }
    }

    pub fn selection(&self, point: &FrontPoint) -> Vec<u32> {
        let chosen = point.sets.iter().map(|&set| self.vertices[set].0);
        chosen.chain(self.required.iter().copied()).collect()
    }

    /// For ascending vertices.
    fn sets_among(&self, start: &[u32]) -> Vec<Set> {
        let is_listed = |&set: &Set| start.binary_search(&self.vertices[set].0).is_ok();
        Set::below(self.vertices.len()).filter(is_listed).collect()
    }
}

/// The run's value is the missed weight under a budget, and else the cost.
pub(super) fn solve(
    model: &Model,
    stored: &Stored,
    limit: Limit,
    options: &Options,
    run: &mut Run,
) {
    let rest = Rest::new(model, stored, &mut run.meter);
    run.charge(Stage::Start, 0);
    let mut front = Front::new(Arc::clone(&rest.partial), limit, &mut run.meter);
    for start in &options.starts {
        front.offer_fitted(0, &rest.sets_among(start), &mut run.meter);
    }
    let component = Component::of_partial(front, &mut run.rng, &mut run.meter);
    let mut driver = Driver::new(vec![component], model.settled());
    let size = size_of_input(&rest.partial.instance);
    let driving =
        Driving { options, size, checked_elements: Some(model.demands.len()), rounding: 0 };
    driving.run(&mut driver, |driver| rest.selection(&driver.best(0).rows()[0].best), run);
}
