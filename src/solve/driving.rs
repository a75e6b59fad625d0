//! Runs the driver for a model, and hands its answers to the run.

use crate::model::lowering::Model;
use crate::model::options::Options;
use crate::model::outcome::Stage;
use crate::portfolio::best::Best;
use crate::portfolio::driver::Driver;
use crate::portfolio::policy::StoppingRule;
use crate::portfolio::run::Run;

/// The work of the search between two checks, for each element.
const CHECKING_WORK_PER_ELEMENT: u64 = 5000;

pub(super) struct Driving<'a> {
    pub options: &'a Options,
    /// The size of the input, on which the patience of the search depends.
    pub size: usize,
    /// The value of a cost is known without a check. For any other, the run checks a set of so many elements now and then.
    pub checked_elements: Option<usize>,
    /// By how much the value of a check may be below that of the search. The bound is lowered by it.
    pub rounding: usize,
}

impl<'a> Driving<'a> {
    /// For a model whose pairs are not stored.
    pub fn of_space(model: &Model, options: &'a Options) -> Self {
        let elements = model.graph.element_count();
        let size = model.roles.len().max(elements);
        Self { options, size, checked_elements: Some(elements), rounding: 0 }
    }

    /// `selection` gives the vertices of the driver's incumbents, in any order.
    pub fn run<B: Best>(
        self,
        driver: &mut Driver<B>,
        selection: impl Fn(&Driver<B>) -> Vec<u32>,
        run: &mut Run,
    ) {
        let size = self.options.stop_when_stale.then_some(self.size);
        let rule = StoppingRule::new(size, driver.entries(), run.meter.work());
        self.run_until(rule, driver, selection, run);
    }

    pub fn run_until<B: Best>(
        self,
        mut rule: StoppingRule,
        driver: &mut Driver<B>,
        selection: impl Fn(&Driver<B>) -> Vec<u32>,
        run: &mut Run,
    ) {
        let mut due = 0;
        let mut checked = None;
        let mut report = |driver: &Driver<B>, stage: Stage, run: &mut Run| {
            let bound = driver.bound().saturating_sub(self.rounding);
            let Some(elements) = self.checked_elements else {
                return run.report(stage, driver.value(), bound, &|| Some(selection(driver)));
            };
            let is_new = checked != Some(driver.value());
            if is_new && driver.value() < run.value() && run.meter.work() >= due {
                run.keep(selection(driver));
                checked = Some(driver.value());
                due = run.meter.work() + CHECKING_WORK_PER_ELEMENT * elements as u64;
            }
            run.report(stage, run.value(), bound, &|| None);
        };
        run.charge(Stage::Greedy, 0);
        report(driver, Stage::Greedy, run);
        driver.run(&mut rule, &mut report, run);
        if B::HAS_TIES || checked != Some(driver.value()) && driver.value() <= run.value() {
            run.keep(selection(driver));
        }
    }
}
