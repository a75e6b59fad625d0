//! Runs the driver for a model, and hands its answers to the run.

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
}

impl Driving<'_> {
    /// `selection` gives the vertices of the driver's incumbents, in any order.
    pub fn run<B: Best>(
        self,
        driver: &mut Driver<B>,
        selection: impl Fn(&Driver<B>) -> Vec<u32>,
        run: &mut Run,
    ) {
        let mut due = 0;
        let mut report = |driver: &Driver<B>, stage: Stage, run: &mut Run| {
            let Some(elements) = self.checked_elements else {
                return run
                    .report(stage, driver.value(), driver.bound(), &|| Some(selection(driver)));
            };
            if driver.value() < run.value() && run.meter.work() >= due {
                run.keep(selection(driver));
                due = run.meter.work() + CHECKING_WORK_PER_ELEMENT * elements as u64;
            }
            run.report(stage, run.value(), driver.bound(), &|| None);
        };
        run.charge(Stage::Greedy, 0);
        report(driver, Stage::Greedy, run);
        let size = self.options.stop_when_stale.then_some(self.size);
        driver.run(
            &mut StoppingRule::new(size, driver.entries(), run.meter.work()),
            &mut report,
            run,
        );
        run.keep(selection(driver));
    }
}
