//! The first independent set. Without forbidden vertices, directions and demands, any maximal one is valid. With them it is hard to tell
//! whether any is, so a search has to.

use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::cover::{Complemented, Csr, Element, Id, Instance, Set, flagged};
use crate::model::lowering::{Keep, Model};
use crate::model::options::Options;
use crate::portfolio::sub_solve::{self, Effort};

/// The work of the first attempt for each entry, and its growth: quick answers against repeated work.
const FIRST_WORK_PER_ENTRY: u64 = 2000;
const GROWTH: u64 = 4;

/// The same instance with one more set for each element, which meets its demand and has no rivals. Only those cost anything.
fn with_excuses(instance: &Instance) -> Instance {
    let count = instance.set_count();
    let mut rows = Csr::default();
    let mut conflicts = instance.conflicts().cloned().unwrap_or_default();
    for (element, sets) in Element::number(instance.by_element().iter()) {
        // An element has at most one set that meets its whole demand, so a larger demand gets an excuse for each part.
        let first = conflicts.rows().max(count);
        let excuses = first..first + instance.demand(element) as usize;
        while conflicts.rows() < excuses.end {
            conflicts.push_row::<Set>([]);
        }
        rows.push_row(sets.iter().copied().chain(excuses.map(Set::at)));
    }
    let all = conflicts.rows().max(count);
    Instance::from_elements(rows, all)
        .with_costs((0..all).map(|set| usize::from(set >= count)))
        .with_demands(instance.elements().map(|element| instance.demand(element)))
        .with_conflicts(conflicts)
}

/// Some valid selection, within the limits of `options`. But for independence, the model has one.
pub(super) fn find_any(model: &Model, options: &Options) -> Result<Vec<u32>, Error> {
    let interrupted = || {
        let cause = "the run had to end before it found any independent set that is valid";
        Error::new(ErrorKind::Interrupted, cause)
    };
    let meter = &mut Meter::new(options.work_limit, options.time_limit, options.stop.clone());
    let rng = &mut Rng::new(options.seed);
    let pool = ThreadPool::new(options.threads, options.work_limit.is_some());
    let stored = model.stored(Keep::OneOptimum, meter)?.ok_or_else(interrupted)?;
    let count = stored.instance.set_count();
    let instance = with_excuses(&stored.instance);
    let mut best: Vec<bool> = instance.sets().map(|set| set.index() >= count).collect();
    let mut work = FIRST_WORK_PER_ENTRY * (100 + instance.entries() as u64);
    loop {
        let solved =
            sub_solve::solve(&instance, &[&best], Effort::for_proof(work, pool), rng, meter);
        best = solved.cover;
        if solved.cost == 0 {
            return Ok(flagged(&best[..count]).collect());
        }
        if solved.bound > 0 {
            let excused = |&element: &Element| {
                instance.sets_of(element).iter().any(|&set| set.index() >= count && best[set])
            };
            let example =
                instance.elements().find(excused).and_then(|own| stored.targets.get(own.index()));
            let example = example.map(|&target| {
                message!(
                    "; the nearest that was found misses {}",
                    model.graph.named_element(target)
                )
            });
            let cause = message!(
                "there is no solution: no allowed independent set dominates all that it has to{}",
                example
            );
            return Err(Error::new(ErrorKind::NoSolution, cause));
        }
        if !meter.spend(0) {
            return Err(interrupted());
        }
        work = work.saturating_mul(GROWTH);
    }
}

/// The instance of a model as a cover without conflicts, for the commands that fix sets at will.
pub(super) fn complemented(model: &Model, instance: &Instance) -> Result<Complemented, Error> {
    Complemented::new(instance, model.graph.units(&model.fallback())).ok_or_else(|| {
        let cause = "the costs have too many digits for all optima of so large an independent set; round them";
        Error::new(ErrorKind::TooLarge, cause)
    })
}
