//! The JSON report, as `docs/report.md` defines it.

use domset::{Graph, Reading, Solution, StopReason};
use serde::Serialize;

use super::Failure;
use super::output::Output;

const VERSION: u32 = 1;

/// A moment at which the size or the bound changed.
#[derive(Clone, Copy)]
pub struct Point {
    pub seconds: f64,
    pub size: usize,
    pub bound: usize,
}

#[derive(Clone, Default, Serialize)]
pub struct Report {
    version: u32,
    format: Option<&'static str>,
    columns: Option<[usize; 2]>,
    column_titles: Option<[String; 2]>,
    vertices: usize,
    edges: Option<usize>,
    size: usize,
    lower_bound: usize,
    optimal: bool,
    stop_reason: &'static str,
    seconds: f64,
    seed: u64,
    work: u64,
    kernel: Option<Kernel>,
    stages: Vec<Stage>,
    trace: Vec<(f64, usize, usize)>,
}

#[derive(Clone, Serialize)]
struct Kernel {
    sets: usize,
    elements: usize,
    components: usize,
}

#[derive(Clone, Serialize)]
struct Stage {
    name: &'static str,
    seconds: f64,
    work: u64,
    steps: u64,
}

fn rounded(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

impl Report {
    /// Of a run that has read for `seconds`.
    pub fn new(reading: Option<&Reading>, vertices: usize, seed: u64, seconds: f64) -> Self {
        Self {
            version: VERSION,
            format: reading.map(|reading| reading.format.name()),
            columns: reading.and_then(|reading| reading.columns),
            column_titles: reading.and_then(|reading| reading.titles.clone()),
            vertices,
            seed,
            stages: vec![Stage { name: "read", seconds: rounded(seconds), work: 0, steps: 0 }],
            ..Self::default()
        }
    }

    pub fn with_edges(self, graph: &Graph) -> Self {
        Self { edges: Some(graph.edge_count()), ..self }
    }

    /// Notes the state of the run, and says whether it has changed.
    pub fn note(&mut self, Point { seconds, size, bound }: Point, work: u64) -> bool {
        let is_new = self.trace.is_empty() || (self.size, self.lower_bound) != (size, bound);
        (self.size, self.lower_bound, self.optimal) = (size, bound, size == bound);
        (self.seconds, self.work) = (rounded(seconds), work);
        if is_new {
            self.trace.push((self.seconds, size, bound));
        }
        is_new
    }

    pub fn end(&self) -> Point {
        Point { seconds: self.seconds, size: self.size, bound: self.lower_bound }
    }

    pub fn note_solution(&mut self, solution: &Solution, seconds: f64) {
        self.note(
            Point { seconds, size: solution.vertices.len(), bound: solution.lower_bound },
            solution.work,
        );
        self.kernel = solution.kernel.map(|kernel| Kernel {
            sets: kernel.sets,
            elements: kernel.elements,
            components: kernel.components,
        });
        self.stages.extend(solution.stages.iter().map(|cost| Stage {
            name: cost.stage.name(),
            seconds: rounded(cost.time.as_secs_f64()),
            work: cost.work,
            steps: cost.steps,
        }));
    }

    pub fn write(self, reason: StopReason, output: &Output) -> Result<(), Failure> {
        let reason = match reason {
            StopReason::Optimal => "optimal",
            StopReason::Stale => "stale",
            StopReason::TimeLimit => "time_limit",
            StopReason::WorkLimit => "work_limit",
            StopReason::Requested => "signal",
            StopReason::Fault => "fault",
            _ => "finished",
        };
        self.write_as(reason, output)
    }

    pub fn write_out_of_memory(self, seconds: f64, output: &Output) -> Result<(), Failure> {
        Self { seconds: rounded(seconds), ..self }.write_as("out_of_memory", output)
    }

    fn write_as(self, stop_reason: &'static str, output: &Output) -> Result<(), Failure> {
        let mut text =
            serde_json::to_vec_pretty(&Self { stop_reason, ..self }).expect("all keys are text");
        text.push(b'\n');
        output.write(&text)
    }
}
