//! Saves the best answer as a run goes on: to the output file against SIGKILL and power cuts, and
//! in memory for the out-of-memory handler. Neither replaces a better earlier answer.

use std::time::{Duration, Instant};

use domset::{Graph, Progress, Question};

use super::earlier::EarlierAnswer;
use super::report::{Report, TracePoint};
use crate::cli::commands::job::Job;
use crate::cli::say;

/// The least time between two saves: work at risk against wear on the disk.
const PAUSE: Duration = Duration::from_secs(2);
/// The pause is also this many times the last save's duration, which bounds their share of a run.
const PAUSE_PER_SAVE: u32 = 40;

pub struct Checkpoints<'a> {
    graph: &'a Graph,
    question: &'a Question,
    job: &'a Job,
    /// What the output file holds, until the run has matched it.
    earlier: Option<EarlierAnswer>,
    saved: Option<TracePoint>,
    due: Instant,
    warned: bool,
}

impl<'a> Checkpoints<'a> {
    pub fn new(
        graph: &'a Graph,
        question: &'a Question,
        job: &'a Job,
        earlier: Option<EarlierAnswer>,
    ) -> Self {
        Self { graph, question, job, earlier, saved: None, due: Instant::now(), warned: false }
    }

    /// The answer that the output file still holds, if that is better than `vertices`.
    pub fn better_earlier(&mut self, vertices: &[u32]) -> Option<&EarlierAnswer> {
        self.earlier.take_if(|earlier| !earlier.beats(self.graph, self.question, vertices));
        self.earlier.as_ref()
    }

    pub fn save_if_due(&mut self, progress: &Progress, point: TracePoint, report: &mut Report) {
        let start = Instant::now();
        if self.saved.is_some_and(|saved| !point.is_better_than(saved)) || start < self.due {
            return;
        }
        let vertices = progress.vertices();
        if self.better_earlier(&vertices).is_some() {
            self.saved = Some(point);
        } else {
            report.size = vertices.len();
            report.lower_bound = progress.lower_bound;
            self.save(&vertices, point, report);
        }
        self.due = Instant::now() + PAUSE.max(PAUSE_PER_SAVE * start.elapsed());
    }

    fn save(&mut self, vertices: &[u32], point: TracePoint, report: &Report) {
        let Job { output, results, .. } = self.job;
        let text = results.answer_text(self.graph, vertices, output);
        match if output.is_replaced() { output.write(&text) } else { Ok(()) } {
            Ok(()) => self.saved = Some(point),
            // The disk may have room again by the end, so the run goes on.
            Err(failure) if !std::mem::replace(&mut self.warned, true) => {
                say(format_args!("{}; trying again later", failure.message));
            }
            Err(_) => {}
        }
        self.job.keep(Some(text), report);
    }
}
