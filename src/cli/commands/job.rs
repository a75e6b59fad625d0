//! The arguments of a run, resolved and checked, and the places where its results go.

use std::time::Instant;

use domset::{Options, StopReason};

use crate::cli::args::SolveArgs;
use crate::cli::input::Input;
use crate::cli::output::destination::Output;
use crate::cli::output::report::{Point, Report};
use crate::cli::problem::Problem;
use crate::cli::process::out_of_memory;
use crate::cli::process::out_of_memory::Kept;
use crate::cli::{Failure, UNPROVED};

#[derive(Clone)]
pub struct Job {
    pub start: Instant,
    pub deadline: Option<Instant>,
    pub problem: Problem,
    pub starts: Vec<Input>,
    pub output: Output,
    pub report: Option<Output>,
    pub seed: u64,
    pub quiet: bool,
    pub is_exact: bool,
}

impl Job {
    pub fn new(args: &SolveArgs, start: Instant) -> Result<Self, Failure> {
        let job = Self {
            start,
            deadline: args
                .time_limit
                .or((!args.exact).then_some(Options::DEFAULT_TIME_LIMIT))
                .and_then(|limit| start.checked_add(limit)),
            problem: Problem::new(
                Input::graph(args.file.as_deref())?,
                &args.problem,
                &args.reading,
                args.common.quiet,
            ),
            starts: args.start.iter().map(|path| Input::new(Some(path))).collect(),
            output: Output::new(args.output.as_deref())?,
            report: args.report.as_deref().map(|path| Output::new(Some(path))).transpose()?,
            seed: args.common.seed,
            quiet: args.common.quiet,
            is_exact: args.exact,
        };
        job.check_outputs().map(|()| job)
    }

    /// No output may destroy an input, or the other output. A better answer may replace a start.
    fn check_outputs(&self) -> Result<(), Failure> {
        let refuse = |name: &dyn std::fmt::Display, what| {
            Err(Failure::in_file(name, format_args!("{what} would overwrite this file")))
        };

        self.problem.check_output(&self.output)?;
        let Some(report) = &self.report else { return Ok(()) };
        if let Some(input) = self
            .starts
            .iter()
            .cloned()
            .chain(self.problem.inputs())
            .find(|input| input.is_written_by(report))
        {
            return refuse(&input, "--report");
        }
        if report.is_stdout() && self.output.is_stdout() {
            return Err(Failure::new("'--report -' needs --output, as the answer goes to stdout"));
        }
        if report.collides_with(&self.output) {
            refuse(&report.name().display(), "--report")
        } else {
            Ok(())
        }
    }

    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Keeps what is to be written should memory run out.
    pub fn keep(&self, answer: Option<Vec<u8>>, report: &Report) {
        out_of_memory::keep(Kept {
            start: self.start,
            answer: answer.map(|text| (self.output.clone(), text)),
            report: self.report.clone().map(|output| (output, report.clone())),
        });
    }

    /// Writes the answer, and then the report, which `finish` completes given the seconds so far.
    pub fn conclude(
        &self,
        answer: &[u8],
        mut report: Report,
        reason: StopReason,
        finish: impl Fn(&mut Report, f64),
    ) -> Result<(), Failure> {
        if self.is_exact && reason != StopReason::Optimal {
            finish(&mut report, self.seconds());
            let (Point { cost, bound, .. }, measure) = (report.end(), report.measure());
            self.report.as_ref().map_or(Ok(()), |output| report.write(reason, output))?;
            let message = format!(
                "no proof yet: {measure} {cost}, lower bound {bound}, so there is no answer"
            );
            return Err(Failure { status: UNPROVED, message });
        }
        let mut answered = self.output.write(answer);
        // The work of a long run should outlast a full disk or a pipe that nobody opens.
        if let Err(failure) = &mut answered
            && self.output.is_named()
            && !self.report.as_ref().is_some_and(Output::is_stdout)
            && Output::STDOUT.write(answer).is_ok()
        {
            failure.message += "; the answer is on stdout instead";
        }
        finish(&mut report, self.seconds());
        self.keep(None, &report);
        answered.and(self.report.as_ref().map_or(Ok(()), |output| report.write(reason, output)))
    }
}
