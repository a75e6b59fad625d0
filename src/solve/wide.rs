//! The models whose pairs are not stored: a first answer comes from the geometry, and the driver goes on from it.

use std::sync::Arc;

use super::driving::Driving;
use super::guess;
use crate::base::meter::Meter;
use crate::cover::Set;
use crate::geometry::{Centres, Length, Reach, Space, WideCover, WidePartial};
use crate::model::cost::Cost;
use crate::model::lowering::{Division, Model, Need};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::run::Run;

/// A first answer, which comes however early the run ends.
pub(super) enum FirstAnswer {
    Cover(Vec<WideCover>),
    Partial(WidePartial),
}

fn selection_of<'a>(covers: impl Iterator<Item = &'a WideCover>) -> Vec<u32> {
    covers.flat_map(|cover| cover.reach().space.labels(cover.sites())).collect()
}

fn starts_in(space: &Space, options: &Options) -> impl Iterator<Item = Vec<Set>> {
    options.starts.iter().map(|start| space.sites_among(start))
}

impl FirstAnswer {
    /// It is offered to the run.
    pub fn new(model: &Model, options: &Options, run: &mut Run) -> Self {
        let division = if model.goal.is_partial() { Division::Whole } else { Division::Parts };
        let spaces = model.spaces(division, &mut run.meter);
        let reach = |space| Reach::new(space, model.key_limit(), &mut run.meter);
        let reaches: Vec<Arc<Reach>> = spaces.iter().map(reach).collect();
        run.charge(Stage::Start, 0);
        if let Some(partial) = first_partial(model, &reaches[0], options, run) {
            run.offer(Stage::Greedy, spaces[0].labels(&partial.best.sets).collect());
            return Self::Partial(partial);
        }
        let covers = run.pool.map(reaches, &mut run.rng, &mut run.meter, |reach, rng, meter| {
            let mut cover = WideCover::new(&reach, &[], rng, meter);
            for start in starts_in(&reach.space, options) {
                cover.splice(WideCover::new(&reach, &start, rng, meter).sites(), meter);
            }
            cover
        });
        run.offer(Stage::Greedy, selection_of(covers.iter()));
        Self::Cover(covers)
    }

    pub fn improve(self, model: &Model, options: &Options, run: &mut Run) {
        match self {
            Self::Cover(covers) => {
                let parts = 0..covers.len();
                let components = covers.into_iter().map(Component::of_wide_cover).collect();
                let mut driver = Driver::new(components, model.paid());
                let selection = |driver: &Driver<WideCover>| {
                    selection_of(parts.clone().map(|own| driver.best(own)))
                };
                let driving =
                    Driving { checked_elements: None, ..Driving::of_space(model, options) };
                driving.run(&mut driver, selection, run);
                // The search takes sites that are free without asking whether they are needed.
                if model.graph.unequal_costs().is_some() {
                    let mut covers: Vec<_> = parts.map(|own| driver.best(own).clone()).collect();
                    covers.iter_mut().for_each(WideCover::prune);
                    run.keep(selection_of(covers.iter()));
                }
            }
            Self::Partial(best) => {
                let space = Arc::clone(&best.reach.space);
                let mut driver =
                    Driver::new(vec![Component::of_wide_partial(best)], model.settled());
                let selection = |driver: &Driver<WidePartial>| {
                    space.labels(&driver.best(0).best.sets).collect()
                };
                Driving::of_space(model, options).run(&mut driver, selection, run);
            }
        }
    }
}

/// `None` if all places have to be covered.
fn first_partial(
    model: &Model,
    reach: &Arc<Reach>,
    options: &Options,
    run: &mut Run,
) -> Option<WidePartial> {
    if !model.goal.is_partial() {
        return None;
    }
    let weights_at = |demands: &[u32]| -> Vec<usize> {
        let places = reach.space.places.iter().zip(demands);
        places.map(|(&place, &demand)| model.graph.weight(place) * demand as usize).collect()
    };
    let weights = weights_at(&reach.demands);
    let reachable: usize = weights_at(&reach.space.demands).iter().sum();
    let limit = model.limit(&weights, reachable - weights.iter().sum::<usize>())?;
    let mut best = WidePartial::new(reach, weights, limit, &mut run.rng, &mut run.meter);
    for start in starts_in(&reach.space, options) {
        best.offer_completed(&start, &mut run.rng, &mut run.meter);
    }
    Some(best)
}

/// The p-centre problem. The run's value is the rank of a [`Length`].
pub(super) fn least_radius(model: &Model, budget: Cost, options: &Options, run: &mut Run) {
    let guess = guess::offer(model, budget, run);
    let need = if guess.is_some() { Need::Optional } else { Need::Certain };
    let Some(space) = model.space(need, &mut run.meter) else { return };
    let least = match model.is_each_place_its_site() {
        true => Length::of(0.0),
        false => space.radius_of(&space.free_sites().collect::<Vec<Set>>(), &mut run.meter),
    };
    run.charge(Stage::Start, 0);
    let mut best = Centres::new(space.clone(), model.left_of(budget), least);
    // Many sites do nothing for the radius. They go where they shorten the trips most, and no place counts for nothing.
    let mut terms = model.median_terms(&space, best.budget);
    terms.weights.iter_mut().for_each(|weight| *weight = (*weight).max(1));
    let selection = |best: &Centres| -> Vec<u32> {
        space.labels(&terms.spent(best.sites.to_vec(), &mut Meter::unlimited())).collect()
    };
    if let Some(guess) = &guess {
        if !run.meter.poll_now() {
            return;
        }
        best.offer(&space.sites_among(guess), &mut run.meter);
    }
    if best.scatter(&mut run.meter) && run.meter.poll_now() {
        run.offer(Stage::Greedy, selection(&best));
    }
    best.bisect(&mut run.rng, &mut run.meter);
    for start in starts_in(&space, options) {
        best.offer(&start, &mut run.meter);
    }
    if guess.is_some() && best.radius.0 >= run.value() && !run.meter.poll_now() {
        return;
    }
    let mut driver = Driver::new(vec![Component::of_centres(best)], 0);
    Driving::of_space(model, options).run(&mut driver, |driver| selection(driver.best(0)), run);
}
