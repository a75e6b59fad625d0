//! The least radius for a budget, which is the p-centre problem.

use super::encoding::{self, Parts};
use super::wide::{drive, paid, sorted, starts_in};
use crate::base::meter::StopReason;
use crate::cover::Set;
use crate::geometry::{Centres, Length};
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::model::question::Question;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::run::Run;

/// The run's value is the rank of a [`Length`].
pub(super) fn solve(
    graph: &Graph,
    question: &Question,
    options: &Options,
    run: &mut Run,
) -> StopReason {
    let (mut spaces, _) = encoding::spaces(graph, question, Parts::One, &mut run.meter);
    let space = spaces.swap_remove(0);
    let budget = question.budget.map_or(0, |budget| graph.affordable(budget)).min(1 << 60)
        - paid(graph, question);
    let least = match question.is_each_place_its_site(graph) {
        true => Length::of(0.0),
        false => space.radius_of(&space.free_sites().collect::<Vec<Set>>(), &mut run.meter),
    };
    run.charge(Stage::Start, 0);
    let mut best = Centres::new(space.clone(), budget, least);
    if best.scatter(&mut run.meter) {
        run.offer(Stage::Greedy, sorted(space.labels(&best.sites)));
    }
    best.bisect(&mut run.rng, &mut run.meter);
    for start in starts_in(&space, graph, options) {
        best.offer(&start, &mut run.meter);
    }
    run.offer(Stage::Greedy, sorted(space.labels(&best.sites)));
    let mut driver = Driver::new(vec![Component::of_centres(best)], 0);
    drive(&mut driver, |driver| sorted(space.labels(&driver.best(0).sites)), graph, options, run);
    StopReason::Stale
}
