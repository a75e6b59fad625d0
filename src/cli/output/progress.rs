//! The progress table and the closing summary, on stderr.

use std::fmt::Display;

use domset::{
    Cost, Format, Graph, Input, Measure, Problem, Question, Roles, Solution, Stage, StopReason,
    TableColumn,
};

use super::report::TracePoint;
use crate::cli::request::TableUse;
use crate::cli::{line, say};

/// The least time between two rows, in seconds and as a share of the time so far.
pub const PAUSE: f64 = 0.25;
pub const PAUSE_SHARE: f64 = 0.05;
/// So many rows are never held back: the first stages are quick, and each is of interest.
const FIRST_ROWS: usize = 4;

pub struct ProgressTable {
    rows: usize,
    next_row_at: f64,
    held: Option<(Stage, TracePoint)>,
    /// The widths of the columns after the stage.
    widths: Vec<usize>,
}

impl ProgressTable {
    pub fn open(graph: &Graph, question: &Question) -> Self {
        let mut titles = vec![if graph.has_costs() { "cost" } else { "size" }];
        if question.budget.is_none() {
            titles.extend(["bound", "gap"]);
        }
        if question.least_radius {
            titles.extend(["radius", "radius_bound"]);
        } else if question.least_mean {
            titles.extend(["mean_distance", "mean_bound"]);
        } else if question.budget.or(question.cover).is_some() {
            titles.extend(["covered", "covered_bound", "total_weight"]);
        }
        if question.then_distance && !question.least_mean {
            titles.push("mean_distance");
        }
        let width = |title: &&str| match *title {
            "cost" | "size" | "bound" => 10,
            "gap" => 9,
            _ => 13,
        };
        let table = Self {
            rows: 0,
            next_row_at: 0.0,
            held: None,
            widths: titles.iter().map(width).collect(),
        };
        table.print_row(&"time", "stage", &titles);
        table
    }

    fn print_row(&self, time: &dyn Display, stage: &str, cells: &[impl Display]) {
        let cells: String = cells
            .iter()
            .zip(&self.widths)
            .map(|(cell, &width)| format!(" {cell:>width$}"))
            .collect();
        line(format_args!("{:>8}  {stage:<14}{cells}", time.to_string()));
    }

    /// Notes a change. Among changes that share a row, the last gain names the stage.
    pub fn note(&mut self, stage: Stage, point: TracePoint, gained: bool) {
        let stage = self.held.filter(|_| !gained).map_or(stage, |(earlier, _)| earlier);
        self.held = Some((stage, point));
    }

    pub fn print_if_due(&mut self, seconds: f64) {
        if (self.rows < FIRST_ROWS || seconds >= self.next_row_at)
            && let Some((stage, point)) = self.held.take()
        {
            let measure = point.objective.measure;
            let mut cells = vec![point.cost];
            if measure.is_length() {
                cells.extend([point.objective.value, point.objective.bound]);
            } else if measure != Measure::CoveredWeight {
                cells.extend([point.objective.bound, point.objective.gap()]);
            }
            cells.extend(
                point
                    .coverage
                    .iter()
                    .flat_map(|own| [own.covered, own.covered_bound, own.total_weight]),
            );
            let mut cells: Vec<String> = cells.iter().map(Cost::to_string).collect();
            cells.extend(point.mean_distance.map(|mean| six_digits(mean).to_string()));
            self.print_row(&format_args!("{:.2}", point.seconds), stage.name(), &cells);
            self.rows += 1;
            self.next_row_at = seconds + PAUSE.max(PAUSE_SHARE * seconds);
        }
    }

    pub fn close(mut self, graph: &Graph, solution: &Solution, seconds: f64) {
        self.print_if_due(f64::INFINITY);
        let first = (!solution.is_optimal()).then(|| in_words(solution.stop_reason).to_string());
        let second =
            solution.then_stop_reason.map(|reason| format!("for the mean: {}", in_words(reason)));
        let reasons: Vec<String> = first.into_iter().chain(second).collect();
        let reasons =
            if reasons.is_empty() { String::new() } else { format!(" ({})", reasons.join("; ")) };
        say(format_args!("{}, in {seconds:.2} s{reasons}", solution.describe(graph)));
    }
}

pub fn six_digits(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

pub fn in_words(reason: StopReason) -> &'static str {
    match reason {
        StopReason::Stale => "the search went stale",
        StopReason::TimeLimit => "time limit",
        StopReason::WorkLimit => "work limit",
        StopReason::Requested => "signal",
        StopReason::Target => "target reached",
        StopReason::Fault => "a stage failed",
        _ => "finished",
    }
}

pub fn tell_of_reading(problem: &Problem, tables: &[TableUse], seconds: f64) {
    let graph = problem.graph();
    let vertices = graph.vertex_count();
    let edges = if graph.has_pairs() {
        format!(" and {} edges", graph.edge_count())
    } else {
        String::new()
    };
    let how = described(problem);
    say(format_args!("read {vertices} vertices{edges} in {seconds:.2} s{how}"));
    // The line above has the two columns of an edge list.
    let is_told =
        |table: &&TableUse| table.option.is_none() && problem.format() == Some(Format::EdgeList);
    for table in tables.iter().filter(|table| !is_told(table)) {
        say(format_args!("{}: {}", table.file, columns_in_words(&table.roles).join("; ")));
    }
}

/// Each column with its role. A long run of one role is given by its ends.
pub fn columns_in_words(roles: &Roles) -> Vec<String> {
    const LONGEST_RUN: usize = 3;

    let words = |run: &[TableColumn]| match run {
        [first, .., last] if run.len() > LONGEST_RUN => {
            vec![format!("columns {} to {}: {}", named(first), named(last), first.role.name())]
        }
        _ => run
            .iter()
            .map(|column| format!("column {}: {}", named(column), column.role.name()))
            .collect(),
    };
    roles.columns.chunk_by(|a, b| a.role == b.role).flat_map(words).collect()
}

/// The columns of the ends, or of the set and the element, if the main input is a table of pairs.
pub fn pair_of(problem: &Problem) -> Option<[&TableColumn; 2]> {
    let (_, roles) = problem.tables().iter().find(|(input, _)| *input == Input::Main)?;
    let pair = roles.pair.filter(|_| problem.format() != Some(Format::Places))?;
    Some(pair.map(|column| &roles.columns[column]))
}

fn described(problem: &Problem) -> String {
    let Some(format) = problem.format() else { return String::new() };
    let columns = pair_of(problem)
        .map(|[first, second]| format!(", columns {} and {}", named(first), named(second)));
    format!(" (format {}{})", format.name(), columns.unwrap_or_default())
}

fn named(column: &TableColumn) -> String {
    match &column.title {
        Some(title) => format!("{} {title:?}", column.number),
        None => column.number.to_string(),
    }
}
