//! The least mean distance as a goal, which is the p-median problem.

use std::sync::Arc;

use super::driving::Driving;
use super::guess;
use crate::cover::Set;
use crate::geometry::{Centres, Length, MedianTerms, Medians};
use crate::model::cost::Cost;
use crate::model::lowering::{Model, Need};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::policy::StoppingRule;
use crate::portfolio::run::Run;

/// The check adds the distances up in another order than the search, so their means may be this many ranks apart.
const ROUNDING: usize = 2;

/// The run's value is the rank of a [`Length`].
pub(super) fn least_mean(model: &Model, budget: Cost, options: &Options, run: &mut Run) {
    let guess = guess::offer(model, budget, run);
    let need = if guess.is_some() { Need::Optional } else { Need::Certain };
    let Some(space) = model.space(need, &mut run.meter) else { return };
    let terms = &Arc::new(model.median_terms(&space, model.left_of(budget)));
    run.charge(Stage::Start, 0);
    let Some(best) = first_answer(terms, guess, options, run) else { return };
    let mut driver = Driver::new(vec![Component::of_medians(best)], 0);
    let selection = |driver: &Driver<Medians>| space.labels(&driver.best(0).sites).collect();
    Driving { rounding: ROUNDING, ..Driving::of_space(model, options) }.run(
        &mut driver,
        selection,
        run,
    );

    let mut sites = driver.best(0).sites.to_vec();
    if run.meter.spend(0) {
        sites = terms.spent(sites, &mut run.meter);
    } else {
        terms.fill(&mut sites, &mut run.meter);
    }
    if sites[..] != driver.best(0).sites[..] {
        run.offer(Stage::Median, space.labels(&sites).collect());
    }
    if driver.value() <= driver.bound() && run.value().abs_diff(driver.value()) <= ROUNDING {
        run.report(Stage::Lagrangian, run.value(), run.value(), &|| None);
    }
}

/// The best of the starts and the guess, each with the rest of the budget spent. `None` if no sites are found that reach all places.
fn first_answer(
    terms: &Arc<MedianTerms>,
    guess: Option<Vec<u32>>,
    options: &Options,
    run: &mut Run,
) -> Option<Medians> {
    let filled = |mut sites: Vec<Set>, run: &mut Run| {
        terms.fill(&mut sites, &mut run.meter);
        Medians::new(terms, &sites, &mut run.meter)
    };
    let starts = options.starts.iter().chain(&guess).map(|start| terms.space.sites_among(start));
    let starts = starts.filter_map(|start| filled(terms.affordable(start), run));
    let best = starts.min_by_key(Medians::mean);
    best.or_else(|| filled(Vec::new(), run))
        .or_else(|| filled(reaching_sites(terms, options, run)?, run))
}

/// Sites within the budget that reach all places at some distance. That is a set cover, as for the least radius.
fn reaching_sites(terms: &MedianTerms, options: &Options, run: &mut Run) -> Option<Vec<Set>> {
    let mut best =
        Centres::new(Arc::clone(&terms.space), terms.budget, Length::INFINITE.previous());
    best.bisect(&mut run.rng, &mut run.meter);
    let mut driver = Driver::new(vec![Component::of_centres(best)], 0);
    let size = options.stop_when_stale.then_some(terms.weights.len());
    let mut rule = StoppingRule::new(size, driver.entries(), run.meter.work());
    driver.run(&mut rule, &mut |_, _, _| {}, run);
    if driver.bound() == Length::INFINITE.0 {
        run.record.bound = driver.bound();
    }
    let Centres { sites, radius, .. } = driver.best(0);
    (*radius < Length::INFINITE).then(|| sites.to_vec())
}
