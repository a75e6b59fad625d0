//! The JSON report, as `docs/report.md` defines it.

use domset::{
    Cost, Coverage, Format, Measure, Objective, Problem, Solution, StopReason, TableColumn,
};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::destination::Output;
use super::progress::pair_of;
use crate::cli::Failure;
use crate::cli::args::SolveArgs;
use crate::cli::process::clock::processor_seconds;
use crate::cli::request::TableUse;

const VERSION: u32 = 1;

/// A moment at which the cost, the covered weight or a bound changed. Without costs, a set costs its size.
#[derive(Clone, Copy)]
pub struct TracePoint {
    pub seconds: f64,
    pub cost: Cost,
    pub bound: Cost,
    pub coverage: Option<Coverage>,
    pub objective: Objective,
    pub mean_distance: Option<f64>,
}

impl TracePoint {
    pub fn is_better_than(self, other: Self) -> bool {
        let rest = |own: Self| (own.mean_distance.unwrap_or(f64::INFINITY), own.cost);
        self.objective.is_better_than(&other.objective)
            || (self.objective.value == other.objective.value && rest(self) < rest(other))
    }
}

/// A cost with all its digits.
#[derive(Clone, Copy, Default, PartialEq)]
struct Exact(Cost);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).expect("a cost is a JSON number").serialize(out)
    }
}

#[derive(Clone, Default, Serialize)]
pub struct Report {
    version: u32,
    #[serde(flatten)]
    invocation: Invocation,
    format: Option<&'static str>,
    columns: Option<[usize; 2]>,
    column_titles: Option<[String; 2]>,
    tables: Vec<TableFields>,
    pub warnings: Vec<String>,
    vertices: usize,
    pub edges: Option<usize>,
    pub size: usize,
    pub lower_bound: usize,
    cost: Exact,
    cost_bound: Exact,
    covered: Option<Exact>,
    covered_bound: Option<Exact>,
    total_weight: Option<Exact>,
    radius: Option<Exact>,
    radius_bound: Option<Exact>,
    mean_distance: Option<f64>,
    mean_bound: Option<f64>,
    mean_distance_of_all: Option<f64>,
    budget_left: Option<Exact>,
    #[serde(skip)]
    coverage: Option<Coverage>,
    /// What is optimised, and its value and bound at each change.
    #[serde(skip)]
    measure: Option<Measure>,
    #[serde(skip)]
    objective_trace: Vec<(f64, Cost, Cost)>,
    optimal: bool,
    stop_reason: &'static str,
    then_stop_reason: Option<&'static str>,
    seconds: f64,
    processor_seconds: Option<f64>,
    work: u64,
    kernel: Option<KernelFields>,
    stages: Vec<Stage>,
    trace: Vec<(f64, Exact, Exact)>,
    covered_trace: Vec<(f64, Exact, Exact)>,
    radius_trace: Vec<(f64, Exact, Exact)>,
    mean_trace: Vec<(f64, f64, Option<f64>)>,
}

/// What was run.
#[derive(Clone, Default, Serialize)]
pub struct Invocation {
    program_version: &'static str,
    input: Option<String>,
    arguments: Vec<String>,
    threads: usize,
    seed: u64,
}

impl Invocation {
    pub fn new(args: &SolveArgs) -> Self {
        let file = args.file.as_ref().filter(|file| file.as_os_str() != "-");
        Self {
            program_version: env!("CARGO_PKG_VERSION"),
            input: file.map(|file| file.to_string_lossy().into()),
            arguments: args.words.clone(),
            threads: args.common.options().thread_count(),
            seed: args.common.seed,
        }
    }
}

#[derive(Clone, Serialize)]
struct TableFields {
    file: String,
    option: Option<&'static str>,
    sheet: Option<String>,
    columns: Vec<ColumnFields>,
}

#[derive(Clone, Serialize)]
struct ColumnFields {
    number: usize,
    title: Option<String>,
    role: &'static str,
}

#[derive(Clone, Serialize)]
struct KernelFields {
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
    pub fn new(
        format: Option<Format>,
        vertices: usize,
        invocation: Invocation,
        seconds: f64,
    ) -> Self {
        Self {
            version: VERSION,
            format: format.map(Format::name),
            vertices,
            invocation,
            stages: vec![Stage { name: "read", seconds: rounded(seconds), work: 0, steps: 0 }],
            ..Self::default()
        }
    }

    /// Of a run that has read all its files.
    pub fn with_input(self, problem: &Problem, tables: Vec<TableUse>) -> Self {
        let column = |column: TableColumn| ColumnFields {
            number: column.number,
            title: column.title,
            role: column.role.name(),
        };
        let table = |TableUse { file, option, roles }| TableFields {
            file,
            option,
            sheet: roles.sheet,
            columns: roles.columns.into_iter().map(column).collect(),
        };
        let pair = pair_of(problem);
        let titles =
            pair.and_then(|[first, second]| Some([first.title.clone()?, second.title.clone()?]));
        Self {
            columns: pair.map(|pair| pair.map(|column| column.number)),
            column_titles: titles,
            tables: tables.into_iter().map(table).collect(),
            edges: problem.graph().has_pairs().then(|| problem.graph().edge_count()),

            ..self
        }
    }

    pub fn standing(&self) -> String {
        let measure = self.measure.unwrap_or(Measure::Size);
        let (_, value, bound) = self.objective_trace.last().copied().unwrap_or_default();
        let side = if measure.is_maximised() { "upper" } else { "lower" };
        format!("{} {value}, {side} bound {bound}", measure.name())
    }

    pub fn chart(&self, title: &str) -> String {
        let end =
            self.objective_trace.last().map(|&(_, value, bound)| (self.seconds, value, bound));
        let points = self.objective_trace.iter().copied().chain(end);
        let rows: Vec<_> =
            points.map(|(time, value, bound)| [time, value.to_f64(), bound.to_f64()]).collect();
        domset::draw_chart(title, ["seconds", self.measure.unwrap_or(Measure::Size).name()], &rows)
    }

    /// For a run whose answer is all of so many vertices, without a search.
    pub fn note_all_vertices(&mut self, size: usize, seconds: f64) {
        self.size = size;
        self.seconds = rounded(seconds);
        self.cost = Exact(Cost::from(size as u64));
        self.optimal = size == 0;
        self.trace.push((self.seconds, self.cost, self.cost_bound));
        self.objective_trace.push((self.seconds, self.cost.0, self.cost_bound.0));
    }

    /// Notes the state of the run, and says whether it has changed.
    pub fn note(&mut self, point: TracePoint, work: u64) -> bool {
        let TracePoint { seconds, cost, bound, coverage, objective, mean_distance } = point;
        let mut is_new = self.trace.is_empty() || (self.cost.0, self.cost_bound.0) != (cost, bound);
        self.cost = Exact(cost);
        self.cost_bound = Exact(bound);
        self.optimal = objective.is_optimal();
        self.seconds = rounded(seconds);
        self.work = work;
        self.measure = Some(objective.measure);
        if self
            .objective_trace
            .last()
            .is_none_or(|&(_, value, bound)| (value, bound) != (objective.value, objective.bound))
        {
            self.objective_trace.push((self.seconds, objective.value, objective.bound));
        }
        if is_new {
            self.trace.push((self.seconds, self.cost, self.cost_bound));
        }
        let mean_bound =
            (objective.measure == Measure::MeanDistance).then(|| objective.bound.to_f64());
        if (self.mean_distance, self.mean_bound) != (mean_distance, mean_bound) {
            self.mean_distance = mean_distance;
            self.mean_bound = mean_bound;
            self.mean_trace.extend(mean_distance.map(|mean| (self.seconds, mean, mean_bound)));
            is_new = true;
        }
        let lengths = (Exact(objective.value), Exact(objective.bound));
        if objective.measure == Measure::Radius
            && self.radius.zip(self.radius_bound) != Some(lengths)
        {
            self.radius = Some(lengths.0);
            self.radius_bound = Some(lengths.1);
            self.radius_trace.push((self.seconds, lengths.0, lengths.1));
            return true;
        }
        let Some(new) = coverage.filter(|&new| self.coverage.replace(new) != Some(new)) else {
            return is_new;
        };
        let [covered, bound, total] = [new.covered, new.covered_bound, new.total_weight].map(Exact);
        self.covered = Some(covered);
        self.covered_bound = Some(bound);
        self.total_weight = Some(total);
        self.covered_trace.push((self.seconds, covered, bound));
        true
    }

    pub fn note_solution(&mut self, solution: &Solution, seconds: f64) {
        let &Solution { cost, cost_bound: bound, coverage, objective, mean_distance, .. } =
            solution;
        self.note(
            TracePoint { seconds, cost, bound, coverage, objective, mean_distance },
            solution.work,
        );
        self.size = solution.vertices.len();
        self.lower_bound = solution.lower_bound;
        self.mean_distance_of_all = solution.mean_distance_of_all;
        self.budget_left = solution.budget_left.map(Exact);
        self.then_stop_reason = solution.then_stop_reason.map(StopReason::name);
        self.kernel = solution.kernel.map(|kernel| KernelFields {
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

    pub fn write(&mut self, reason: StopReason, output: &Output) -> Result<(), Failure> {
        self.write_as(reason.name(), output)
    }

    pub fn write_out_of_memory(self, seconds: f64, output: &Output) -> Result<(), Failure> {
        Self { seconds: rounded(seconds), ..self }.write_as("out_of_memory", output)
    }

    fn write_as(&mut self, stop_reason: &'static str, output: &Output) -> Result<(), Failure> {
        self.stop_reason = stop_reason;
        self.processor_seconds = processor_seconds().map(rounded);
        let mut text = serde_json::to_vec_pretty(self).expect("all keys are text");
        text.push(b'\n');
        output.write(&text)
    }
}
