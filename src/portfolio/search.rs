//! The search on a kernel: its components go to the driver, and their covers are lifted to the input.

use std::cmp::Reverse;

use super::component::Component;
use super::driver::Driver;
use super::policy::StoppingRule;
use super::provers::elimination::first_elimination;
use super::run::Run;
use crate::base::meter::Meter;
use crate::cover::{Incumbent, Set, members, repair};
use crate::model::outcome::Stage;
use crate::reduce::{Kernel, KernelPart, Trail};

pub(super) struct Search {
    pub driver: Driver<Incumbent>,
    lifting: Lifting,
}

struct Lifting {
    trail: Trail,
    /// Under their input numbers: the chosen sets of the narrow components, and all sets of each other one.
    settled: Vec<Set>,
    sets: Vec<Vec<Set>>,
}

impl Lifting {
    fn lift(&self, driver: &Driver<Incumbent>) -> Vec<bool> {
        let chosen = self.sets.iter().enumerate().flat_map(|(component, sets)| {
            members(driver.best(component).selection()).map(|set| sets[set])
        });
        self.trail.lift(self.settled.iter().copied().chain(chosen))
    }
}

impl Search {
    /// Solves the narrow components, and carries `covers` of the input into the others. `None` if the run ends first.
    pub fn new(
        Kernel { trail, parts }: Kernel,
        mut covers: Vec<Vec<bool>>,
        run: &mut Run,
    ) -> Option<Self> {
        covers.iter_mut().for_each(|cover| trail.project(cover));
        let pool = run.pool;
        let eliminated =
            pool.map(parts.iter().collect(), &mut run.rng, &mut run.meter, |part, rng, meter| {
                meter.spend(0).then(|| first_elimination(&part.instance, rng, meter))?
            });
        let mut cost = trail.cost();
        let mut settled = Vec::new();
        let mut wide = Vec::new();
        for (part, cover) in parts.into_iter().zip(eliminated) {
            match cover {
                Some(cover) => {
                    cost += part.instance.cost_of(&cover);
                    settled.extend(part.input_sets(&cover));
                }
                None => wide.push(part),
            }
        }
        run.charge(Stage::Elimination, 0);
        let entries = wide.iter().map(|part| part.instance.entries()).sum();
        let started = pool.map(wide, &mut run.rng, &mut run.meter, |part, _, meter| {
            carried_in(&part, &covers, meter).map(|best| (part, best))
        });
        run.charge(Stage::Kernel, 0);
        let started = started.into_iter().collect::<Option<_>>()?;
        let components =
            pool.map(started, &mut run.rng, &mut run.meter, |(part, best), rng, meter| {
                (Component::of_cover(part.instance, best, entries, rng, meter), part.sets)
            });
        run.charge(Stage::Packing, 0);
        let (components, sets) = components.into_iter().unzip();
        Some(Self {
            driver: Driver::new(components, cost),
            lifting: Lifting { trail, settled, sets },
        })
    }

    /// The incumbent of the kernel's input.
    pub fn lift(&self) -> Vec<bool> {
        self.lifting.lift(&self.driver)
    }

    /// `to_answer` turns that into the run's answer.
    pub fn run(
        &mut self,
        rule: &mut StoppingRule,
        to_answer: &dyn Fn(&[bool]) -> Vec<u32>,
        run: &mut Run,
    ) {
        let mut report = |driver: &Driver<Incumbent>, stage: Stage, run: &mut Run| {
            run.report(stage, driver.value(), driver.bound(), &|| {
                Some(to_answer(&self.lifting.lift(driver)))
            });
        };
        report(&self.driver, Stage::Kernel, run);
        self.driver.run(rule, &mut report, run);
    }
}

/// The splice of a part's shares of the projected `covers`.
fn carried_in(part: &KernelPart, covers: &[Vec<bool>], meter: &mut Meter) -> Option<Incumbent> {
    meter.afford(0)?;
    let mut shares = Vec::new();
    for cover in covers {
        shares.push(repair(&part.instance, &part.restrict(cover), meter));
        meter.afford(0)?;
    }
    shares.sort_by_cached_key(|share| Reverse(part.instance.cost_of(share)));
    let mut best = Incumbent::new(&part.instance, shares.pop()?);
    for share in shares.iter().rev() {
        meter.spend(best.splice(&part.instance, share));
    }
    meter.spend(2 * part.instance.entries() as u64).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::threads::ThreadPool;
    use crate::portfolio::run::Covers;
    use crate::reduce::{Rules, kernel};
    use crate::testing::{limited, random_graph};

    #[test]
    fn a_panic_on_another_thread_leaves_the_covers_and_withdraws_the_bound() {
        let instance = random_graph(600, 3000, &mut crate::base::rng::Rng::new(0));
        let mut covers = Covers::new(&instance);
        let mut run = Run::new(limited(1 << 40), 0, ThreadPool::new(3, true), false, &mut covers);
        let kernel = kernel(&instance, Rules::All, &mut run.meter).unwrap();
        let mut search = Search::new(kernel, vec![vec![true; 600]], &mut run).unwrap();
        search.driver.component(0).spoil();
        search.run(&mut StoppingRule::new(None, 0, 0), &|_| Vec::new(), &mut run);
        assert!(instance.is_covered_by(&search.lift()));
        let (record, _) = run.finish();
        assert!(record.fault.is_some_and(|fault| fault.contains("panicked")) && record.bound == 0);
    }
}
