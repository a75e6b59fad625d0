//! A connected set: a dominating set is joined up, and the components of the graph go to the driver.

use super::driving::Driving;
use crate::base::meter::StopReason;
use crate::cover::connected::{ConnectedSet, ConstrainedGraph, Role, join};
use crate::cover::{Instance, flagged, members, repair, selection_of};
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::portfolio::component::Component;
use crate::portfolio::driver::Driver;
use crate::portfolio::run::Run;
use crate::reduce;

/// `instance` is the model without the connection.
pub(super) fn solve(
    whole: &ConstrainedGraph,
    instance: &Instance,
    options: &Options,
    run: &mut Run,
) -> StopReason {
    run.count(instance);
    let firsts = first_sets(whole, instance, options, run);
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
    let selection = |driver: &Driver<ConnectedSet>| {
        let parts = vertices.iter().enumerate();
        let own = parts
            .flat_map(|(part, all)| members(driver.best(part).selection()).map(|own| all[own]));
        own.collect()
    };
    let mut driver = Driver::new(components, 0);
    // As for a hitting set, here of separators, half the entries measure the input.
    let driving =
        Driving { options, size: driver.entries() / 2, checked_elements: None, rounding: 0 };
    driving.run(&mut driver, selection, run);
    StopReason::Stale
}

/// A connected set from each start, and one from greedy.
fn first_sets(
    whole: &ConstrainedGraph,
    instance: &Instance,
    options: &Options,
    run: &mut Run,
) -> Vec<Vec<bool>> {
    let mut firsts = Vec::new();
    for start in options.starts.iter().chain([&Vec::new()]) {
        let mut set = selection_of(start, whole.roles.len());
        for (is_chosen, &role) in set.iter_mut().zip(&whole.roles) {
            *is_chosen = role == Role::Required || *is_chosen && role == Role::Free;
        }
        for vertex in members(&repair(instance, &set[..instance.set_count()], &mut run.meter)) {
            set[vertex] = true;
        }
        if join(whole, &mut set, &mut run.meter).is_none() {
            break;
        }
        run.offer(Stage::Join, flagged(&set).collect());
        firsts.push(set);
    }
    firsts
}
