//! A connected set: a dominating set is joined up, and the components of the graph go to the driver.

use super::encoding::Model;
use crate::base::meter::StopReason;
use crate::cover::connected::{ConnectedSet, ConstrainedGraph, Role, join};
use crate::cover::flagged;
use crate::cover::{members, repair, selection_of};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::policy::StoppingRule;
use crate::portfolio::run::Run;
use crate::reduce;

pub(super) fn solve(
    whole: &ConstrainedGraph,
    model: &Model,
    options: &Options,
    run: &mut Run,
) -> StopReason {
    run.count(&model.instance);
    let firsts = first_sets(whole, model, options, run);
    let Some(parts) =
        run.goes_on().then(|| reduce::connected::split(whole, &firsts, &mut run.meter)).flatten()
    else {
        return StopReason::Finished;
    };
    run.charge(Stage::Kernel, 0);
    let (components, vertices): (Vec<_>, Vec<_>) = parts
        .into_iter()
        .map(|part| (Component::of_connected(part.best, part.bound), part.vertices))
        .unzip();
    let answer = |driver: &Driver<ConnectedSet>| {
        let mut answer = Vec::new();
        for (component, vertices) in vertices.iter().enumerate() {
            answer.extend(members(driver.best(component).selection()).map(|own| vertices[own]));
        }
        answer.sort_unstable();
        answer
    };
    let mut report = |driver: &Driver<ConnectedSet>, stage: Stage, run: &mut Run| {
        run.report(stage, driver.value(), driver.bound(), &|| Some(answer(driver)));
    };
    let mut driver = Driver::new(components, 0);
    report(&driver, Stage::Kernel, run);
    // As for a hitting set, here of separators, half the entries measure the input.
    let size = options.stop_when_stale.then_some(driver.entries() / 2);
    driver.run(&mut StoppingRule::new(size, driver.entries(), run.meter.work()), &mut report, run);
    run.keep(answer(&driver));
    StopReason::Stale
}

/// A connected set from each start, and one from greedy.
fn first_sets(
    whole: &ConstrainedGraph,
    model: &Model,
    options: &Options,
    run: &mut Run,
) -> Vec<Vec<bool>> {
    let is_allowed = |&&vertex: &&u32| {
        whole.roles.get(vertex as usize).is_some_and(|&role| role != Role::Forbidden)
    };
    let mut firsts = Vec::new();
    for start in options.starts.iter().chain([&Vec::new()]) {
        let start: Vec<u32> =
            start.iter().filter(is_allowed).chain(&model.required).copied().collect();
        let mut set = selection_of(&start, whole.roles.len());
        let repaired = repair(&model.instance, &set[..model.instance.set_count()], &mut run.meter);
        members(&repaired).for_each(|vertex| set[vertex] = true);
        if join(whole, &mut set, &mut run.meter).is_none() {
            break;
        }
        run.offer(Stage::Join, flagged(&set).collect());
        firsts.push(set);
    }
    firsts
}
