//! The JSON report, as `docs/report.md` defines it.

use domset::{Cost, Graph, Reading, Solution, StopReason, TableColumn};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::destination::Output;
use crate::cli::Failure;
use crate::cli::problem::TableUse;

const VERSION: u32 = 1;

/// A moment at which the cost or the bound changed. Without costs, a set costs its size.
#[derive(Clone, Copy)]
pub struct Point {
    pub seconds: f64,
    pub cost: Cost,
    pub bound: Cost,
}

/// A cost with all its digits.
#[derive(Clone, Copy, Default)]
struct Exact(Cost);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).expect("a cost is a JSON number").serialize(out)
    }
}

#[derive(Clone, Default, Serialize)]
pub struct Report {
    version: u32,
    format: Option<&'static str>,
    columns: Option<[usize; 2]>,
    column_titles: Option<[String; 2]>,
    tables: Vec<Table>,
    vertices: usize,
    edges: Option<usize>,
    pub size: usize,
    pub lower_bound: usize,
    cost: Exact,
    cost_bound: Exact,
    #[serde(skip)]
    has_costs: bool,
    optimal: bool,
    stop_reason: &'static str,
    seconds: f64,
    seed: u64,
    work: u64,
    kernel: Option<Kernel>,
    stages: Vec<Stage>,
    trace: Vec<(f64, Exact, Exact)>,
}

#[derive(Clone, Serialize)]
struct Table {
    file: String,
    option: Option<&'static str>,
    sheet: Option<String>,
    columns: Vec<Column>,
}

#[derive(Clone, Serialize)]
struct Column {
    number: usize,
    title: Option<String>,
    role: &'static str,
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

    /// Of a run that has read all its files.
    pub fn with_input(self, graph: &Graph, tables: Vec<TableUse>) -> Self {
        let column = |column: TableColumn| Column {
            number: column.number,
            title: column.title,
            role: column.role.name(),
        };
        let table = |TableUse { file, option, roles }| Table {
            file,
            option,
            sheet: roles.sheet,
            columns: roles.columns.into_iter().map(column).collect(),
        };
        Self {
            tables: tables.into_iter().map(table).collect(),
            edges: Some(graph.edge_count()),
            has_costs: graph.has_costs(),
            ..self
        }
    }

    /// The word for what is made small.
    pub fn measure(&self) -> &'static str {
        if self.has_costs { "cost" } else { "size" }
    }

    /// Notes the state of the run, and says whether it has changed.
    pub fn note(&mut self, Point { seconds, cost, bound }: Point, work: u64) -> bool {
        let is_new = self.trace.is_empty() || (self.cost.0, self.cost_bound.0) != (cost, bound);
        (self.cost, self.cost_bound, self.optimal) = (Exact(cost), Exact(bound), cost == bound);
        (self.seconds, self.work) = (rounded(seconds), work);
        if is_new {
            self.trace.push((self.seconds, self.cost, self.cost_bound));
        }
        is_new
    }

    pub fn end(&self) -> Point {
        Point { seconds: self.seconds, cost: self.cost.0, bound: self.cost_bound.0 }
    }

    pub fn note_solution(&mut self, solution: &Solution, seconds: f64) {
        self.note(
            Point { seconds, cost: solution.cost, bound: solution.cost_bound },
            solution.work,
        );
        (self.size, self.lower_bound) = (solution.vertices.len(), solution.lower_bound);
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
