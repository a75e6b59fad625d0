//! A model with up to 64 sets goes straight to the search on machine words. If that has no proof within its work, the
//! run goes on as for any other model.

use crate::cover::{Element, Id, Instance};
use crate::exact::tiny::{MOST_SETS, Tiny, TinyOutcome, ones};
use crate::model::lowering::Model;
use crate::model::outcome::Stage;
use crate::portfolio::policy::TINY_WORK;
use crate::portfolio::run::Run;

/// With more elements than fit so many words, setting up is no longer what takes the time.
const MOST_WORDS: usize = 8;

fn word<I: Id>(sets: &[I]) -> u64 {
    sets.iter().fold(0, |all, set| all | 1 << set.index())
}

/// For a model in which all of `instance` has to be covered. Returns whether the run has a proof.
pub(super) fn solve(model: &Model, instance: &Instance, run: &mut Run) -> bool {
    // Under a lower limit it could leave no work for a first answer.
    if instance.set_count() > MOST_SETS || !run.meter.has_room_for(TINY_WORK) || !run.meter.spend(0)
    {
        return false;
    }
    let TinyOutcome { greedy, best, is_complete, work } = match instance.element_count() {
        count if count <= Tiny::<1>::MOST_ELEMENTS => search::<1>(model, instance),
        count if count <= Tiny::<MOST_WORDS>::MOST_ELEMENTS => {
            search::<MOST_WORDS>(model, instance)
        }
        _ => return false,
    };
    run.count(instance);
    run.charge(Stage::Tiny, 0);
    let listed = |selection| ones(selection).map(|set| set as u32).collect::<Vec<_>>();
    if let Some(greedy) = greedy {
        run.offer(Stage::Greedy, listed(greedy));
    }
    run.meter.spend(work);
    let Some(vertices) = best.map(listed) else { return false };
    if is_complete {
        run.record.bound = model.graph.units(&vertices);
    }
    run.offer(Stage::Tiny, vertices);
    is_complete
}

fn search<const W: usize>(model: &Model, instance: &Instance) -> TinyOutcome {
    let mut tiny = Tiny::<W>::new();
    tiny.reset(word(&model.allowed()));
    for set in instance.sets() {
        tiny.set_cost(set.index(), instance.cost(set));
        if !instance.rivals_of(set).is_empty() {
            tiny.add_conflicts(set.index(), word(instance.rivals_of(set)));
        }
    }
    for (element, sets) in Element::number(instance.by_element().iter()) {
        tiny.add_element(element.index(), word(sets), instance.demand(element));
        if let Some(set) = instance.exempting(element) {
            tiny.exempt(element.index(), set.index());
        }
    }
    if let Some(graph) = &model.connection {
        tiny.connect(&graph.by_set().iter().map(word).collect::<Vec<_>>());
    }
    tiny.solve(TINY_WORK)
}
