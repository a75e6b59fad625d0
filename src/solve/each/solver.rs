//! Solves the graphs of a batch. One of up to 64 vertices goes from its text straight to machine words.

use std::ops::Range;

use super::GraphRow;
use super::batches::Batch;
use crate::base::error::{Error, ErrorKind};
use crate::base::meter::StopReason;
use crate::exact::tiny::{MOST_SETS, Tiny, TinyOutcome, first_ones, ones, union};
use crate::io::formats::graph6::Code;
use crate::model::edges::Edges;
use crate::model::graph::Kind;
use crate::model::names::Names;
use crate::model::options::{Algorithm, Options};
use crate::model::question::Question;
use crate::portfolio::policy::TINY_WORK;

/// The rows of some graphs in a row.
#[derive(Default)]
pub(super) struct GraphRows {
    text: String,
    vertices: Vec<u32>,
    rows: Vec<StoredRow>,
    /// Whether a stop request has come, so that no later row counts.
    pub is_last: bool,
}

struct StoredRow {
    text: Range<usize>,
    line: u64,

    vertices: Option<Range<usize>>,
    lower_bound: usize,
    fault: Option<String>,
}

impl GraphRows {
    pub fn listed(&self) -> Vec<GraphRow<'_>> {
        let listed = self.rows.iter().map(|row| GraphRow {
            graph: &self.text[row.text.clone()],
            line: row.line,

            vertices: row.vertices.clone().map(|range| &self.vertices[range]),
            lower_bound: row.lower_bound,
            fault: row.fault.as_deref(),
        });
        listed.collect()
    }

    /// Adds the row of a graph whose set is optimal.
    fn push(
        &mut self,
        line: u64,
        text: &[u8],
        set: Option<impl Iterator<Item = u32>>,
    ) -> &mut StoredRow {
        let text_start = self.text.len();
        self.text.extend(text.iter().map(|&byte| char::from(byte)));
        let set_start = self.vertices.len();
        let vertices = set.map(|set| {
            self.vertices.extend(set);
            set_start..self.vertices.len()
        });
        self.rows.push(StoredRow {
            text: text_start..self.text.len(),
            line,

            vertices,
            lower_bound: self.vertices.len() - set_start,
            fault: None,
        });
        self.rows.last_mut().expect("it was just added")
    }
}

pub(super) struct BatchSolver<'a> {
    question: &'a Question,
    is_directed: bool,
    options: Options,
    tiny: Tiny<1>,
}

impl<'a> BatchSolver<'a> {
    pub fn new(question: &'a Question, is_directed: bool, options: &Options) -> Self {
        Self { question, is_directed, options: options.clone().with_threads(1), tiny: Tiny::new() }
    }

    /// `send` gets the rows so far before each graph that may take long. It says whether more are wanted.
    pub fn solve(&mut self, batch: &Batch, mut send: impl FnMut(Result<GraphRows, Error>) -> bool) {
        let mut rows = GraphRows::default();
        for (line, text) in batch.lines() {
            rows.is_last = self.options.stop.is_requested();
            if rows.is_last {
                break;
            }
            let code = Code::parse(text).expect("the reader has checked it");
            if let Some(TinyOutcome { best, is_complete: true, .. }) = self.solve_tiny(&code) {
                rows.push(line, text, best.map(|set| ones(set).map(|vertex| vertex as u32)));
                continue;
            }
            if !send(Ok(std::mem::take(&mut rows))) {
                return;
            }
            if let Err(error) = self.solve_any(line, text, &code, &mut rows) {
                send(Err(error.at(line)));
                return;
            }
        }
        send(Ok(rows));
    }

    fn solve_tiny(&mut self, code: &Code) -> Option<TinyOutcome> {
        let Question { distance, total, connected, times, independent, exempt_chosen, .. } =
            *self.question;
        let count = code.vertices as usize;
        let has_both_ways = !(self.is_directed && code.is_directed());
        if count > MOST_SETS
            || connected && !has_both_ways
            || self.options.algorithm != Algorithm::Auto
        {
            return None;
        }
        // Those that point to each vertex.
        let mut sources = [0u64; MOST_SETS];
        let add = |from: u64, to: u64| {
            sources[to as usize % MOST_SETS] |= 1 << from;
            sources[from as usize % MOST_SETS] |= u64::from(has_both_ways) << to;
            Ok(())
        };
        code.edges(add).ok()?;
        self.tiny.reset(first_ones(count));
        for vertex in 0..count {
            let mut ball = 1 << vertex;
            let mut front = ball;
            for _ in 0..distance.min(count as u32) {
                front = union(&sources, front) & !ball;
                ball |= front;
            }
            self.tiny.add_element(vertex, ball & !(u64::from(total) << vertex), times);
            if independent {
                self.tiny.add_conflicts(vertex, ball & !(1 << vertex));
            }
            if exempt_chosen {
                self.tiny.exempt(vertex, vertex);
            }
        }
        if connected {
            self.tiny.connect(&sources[..count]);
        }
        let outcome = self
            .tiny
            .solve(self.options.work_limit.map_or(TINY_WORK, |limit| limit.min(TINY_WORK)));
        Some(outcome).filter(|outcome| outcome.best.is_none_or(|best| self.tiny.is_valid(best)))
    }

    fn solve_any(
        &self,
        line: u64,
        text: &[u8],
        code: &Code,
        rows: &mut GraphRows,
    ) -> Result<(), Error> {
        let mut edges = Edges::default();
        code.edges(|from, to| edges.push(from as u32, to as u32))?;
        let kind =
            if self.is_directed && code.is_directed() { Kind::Directed } else { Kind::Undirected };
        let graph = edges.into_kind(kind, code.vertices as usize, Names::Numbered)?;
        match self.question.solve(&graph, &self.options) {
            Ok(solution) => {
                let row = rows.push(line, text, Some(solution.vertices.into_iter()));
                row.lower_bound = solution.lower_bound;
                row.fault = solution.fault;
                rows.is_last = solution.stop_reason == StopReason::Requested;
            }
            Err(error) if error.kind() == ErrorKind::NoSolution => {
                rows.push(line, text, None::<std::iter::Empty<u32>>);
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
