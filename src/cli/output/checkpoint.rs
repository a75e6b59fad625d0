//! Saves the best answer as a run goes on: to the output file against SIGKILL and power cuts, and
//! in memory for the out-of-memory handler.

use std::time::{Duration, Instant};

use domset::{Graph, Progress};

use super::report::{Report, TracePoint};
use crate::cli::commands::job::Job;
use crate::cli::say;

/// The least time between two saves: work at risk against wear on the disk.
const PAUSE: Duration = Duration::from_secs(2);
/// The pause is also this many times the last save's duration, which bounds their share of a run.
const PAUSE_PER_SAVE: u32 = 40;

pub struct Checkpoints<'a> {
    graph: &'a Graph,
    job: &'a Job,
    saved: Option<TracePoint>,
    due: Instant,
    warned: bool,
}

impl<'a> Checkpoints<'a> {
    pub fn new(graph: &'a Graph, job: &'a Job) -> Self {
        Self { graph, job, saved: None, due: Instant::now(), warned: false }
    }

    pub fn save_if_due(&mut self, progress: &Progress, point: TracePoint, report: &mut Report) {
        let start = Instant::now();
        if self.saved.is_some_and(|saved| !point.is_better_than(saved)) || start < self.due {
            return;
        }
        let vertices = progress.vertices();
        report.size = vertices.len();
        report.lower_bound = progress.lower_bound;
        let text = self.job.results.answer_text(self.graph, &vertices);
        let outcome =
            if self.job.output.is_replaced() { self.job.output.write(&text) } else { Ok(()) };
        match outcome {
            Ok(()) => self.saved = Some(point),
            // The disk may have room again by the end, so the run goes on.
            Err(failure) if !std::mem::replace(&mut self.warned, true) => {
                say(format_args!("{}; trying again later", failure.message));
            }
            Err(_) => {}
        }
        self.job.keep(Some(text), report);
        self.due = Instant::now() + PAUSE.max(PAUSE_PER_SAVE * start.elapsed());
    }
}
