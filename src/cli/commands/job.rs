//! The arguments of a run, resolved and checked, and the places where its results go.

use std::time::Instant;

use domset::{Options, StopReason};

use crate::cli::args::SolveArgs;
use crate::cli::input_file::InputFile;
use crate::cli::output::destination::Output;
use crate::cli::output::report::{Invocation, Report};
use crate::cli::output::results::Results;
use crate::cli::output::{endings, overwriting};
use crate::cli::process::out_of_memory;
use crate::cli::process::out_of_memory::Kept;
use crate::cli::request::Request;
use crate::cli::{Failure, UNPROVED};

#[derive(Clone)]
pub struct Job {
    pub start: Instant,
    pub deadline: Option<Instant>,
    pub request: Request,
    pub starts: Vec<InputFile>,
    pub output: Output,
    pub report: Option<Output>,
    pub results: Results,
    pub invocation: Invocation,
    pub quiet: bool,
    pub is_exact: bool,
}

impl Job {
    pub fn new(args: &SolveArgs, start: Instant) -> Result<Self, Failure> {
        let mut job = Self {
            start,
            deadline: args
                .time_limit
                .or((!args.exact).then_some(Options::DEFAULT_TIME_LIMIT))
                .and_then(|limit| start.checked_add(limit)),
            request: Request::new(
                InputFile::graph(args.file.as_deref())?,
                &args.problem,
                &args.reading,
                args.common.quiet,
            ),
            starts: args.start.iter().map(|path| InputFile::new(Some(path))).collect(),
            output: Output::new(args.output.as_deref(), &[&["sol"], endings::ROWS].concat())?,
            report: Output::optional(args.report.as_deref(), endings::REPORT)?,
            results: Results::new(&args.results, args.common.quiet)?,
            invocation: Invocation::new(args),
            quiet: args.common.quiet,
            is_exact: args.exact,
        };
        job.request.shows_weights = job.results.shows_weights();
        overwriting::check(job.request.inputs(), &job.starts, &job.output, &job.further_outputs())?;
        Ok(job)
    }

    fn further_outputs(&self) -> [(&'static str, Option<&Output>); 4] {
        let [assign, summary, plot] = self.results.outputs();
        [("--report", self.report.as_ref()), assign, summary, plot]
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

    /// Writes the answer, and then the report, which `finish` completes given the seconds so far. The answer's file is
    /// left alone unless `make_room` succeeds.
    pub fn conclude(
        &self,
        answer: &[u8],
        report: &mut Report,
        reason: StopReason,
        make_room: impl FnOnce() -> Result<(), Failure>,
        finish: impl Fn(&mut Report, f64),
    ) -> Result<(), Failure> {
        if self.is_exact && reason != StopReason::Optimal {
            finish(report, self.seconds());
            let message = format!("no proof yet: {}, so there is no answer", report.standing());
            self.report.as_ref().map_or(Ok(()), |output| report.write(reason, output))?;
            return Err(Failure { status: UNPROVED, ..Failure::new(message) });
        }
        let mut answered = make_room().and_then(|()| self.output.write(answer));
        // The work of a long run should outlast a full disk or a pipe that nobody opens.
        if let Err(failure) = &mut answered
            && self.output.is_named()
            && !self
                .further_outputs()
                .iter()
                .any(|(_, output)| output.is_some_and(Output::is_stdout))
            && Output::STDOUT.write(answer).is_ok()
        {
            failure.message += "; the answer is on stdout instead";
        }
        finish(report, self.seconds());
        self.keep(None, report);
        answered.and(self.report.as_ref().map_or(Ok(()), |output| report.write(reason, output)))
    }
}
