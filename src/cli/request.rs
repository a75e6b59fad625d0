//! The files and options that say which problem is meant, and their way to the library's builder.

use std::sync::{Arc, Mutex, PoisonError};

use domset::{
    Column, Diagnostic, DiagnosticKind, Error, Input, Problem, ProblemBuilder, Reader, Roles,
};

use super::args::{ProblemArgs, ReadingArgs, given};
use super::input_file::{InputFile, LazyFile};
use super::{Failure, say, words};

/// A table that has been read.
#[derive(Clone)]
pub struct TableUse {
    pub file: String,
    /// The option that has named it; `None` for the graph.
    pub option: Option<&'static str>,
    pub roles: Roles,
}

#[derive(Clone)]
pub struct Request {
    pub graph: InputFile,
    pub args: ProblemArgs,
    reading: ReadingArgs,
    quiet: bool,
    pub is_for_curve: bool,
    /// Whether a file of results shows the weights, so that they are of use in any case.
    pub shows_weights: bool,
    /// It waits until the search has begun, which shows that the question can be answered.
    understanding: Arc<Mutex<Option<String>>>,
}

impl Request {
    pub fn new(graph: InputFile, args: &ProblemArgs, reading: &ReadingArgs, quiet: bool) -> Self {
        Self {
            graph,
            args: args.clone(),
            reading: reading.clone(),
            quiet,
            is_for_curve: false,
            shows_weights: false,
            understanding: Arc::default(),
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = InputFile> {
        self.args.files().map(|(_, path)| InputFile::new(Some(path))).chain([self.graph.clone()])
    }

    fn file(&self, input: Input) -> InputFile {
        let found = self.args.files().find(|(own, _)| *own == input);
        found.map_or_else(|| self.graph.clone(), |(_, path)| InputFile::new(Some(path)))
    }

    pub fn failure(&self, error: &Error) -> Failure {
        self.with_understanding(self.file(error.input()).failure(error))
    }

    pub fn tables(&self, problem: &Problem) -> Vec<TableUse> {
        let table = |(input, roles): &(Input, Roles)| TableUse {
            file: self.file(*input).to_string(),
            option: input.name(),
            roles: roles.clone(),
        };
        problem.tables().iter().map(table).collect()
    }

    /// For a command that has no limits.
    pub fn read(&self) -> Result<Problem, Failure> {
        let outcome = self.builder(&mut self.graph.source())?.build();
        self.checked(outcome)
    }

    /// It prints its warnings. `source` has the bytes of the graph.
    pub fn builder<'a>(&'a self, source: &'a mut LazyFile) -> Result<ProblemBuilder<'a>, Failure> {
        if self.inputs().filter(InputFile::is_stdin).count() > 1 {
            return Err(Failure::new("only one file can come from stdin"));
        }
        let mut builder = ProblemBuilder::from_file(self.reader(), source)
            .question(self.args.question())
            .on_diagnostic(|diagnostic| self.warn(diagnostic));
        for (input, _) in self.args.files() {
            let file = self.file(input);
            // These can be as large as a graph, so the time limit binds them in the same way.
            let is_large = matches!(input, Input::Distances | Input::Network);
            let source = if is_large { file.source() } else { file.side_source() };
            builder = builder.file(input, self.side_reader(input), source);
        }
        Ok(builder
            .when(self.is_for_curve, ProblemBuilder::for_curve)
            .with(self.args.radius, ProblemBuilder::radius)
            .with(self.args.at_least, ProblemBuilder::at_least)
            .when(self.args.directed, ProblemBuilder::directed)
            .when(self.args.undirected, ProblemBuilder::undirected)
            .with(self.args.snap, ProblemBuilder::snap)
            .when(self.args.from_sites, ProblemBuilder::from_sites)
            .when(self.args.towards_sites, ProblemBuilder::towards_sites))
    }

    pub fn checked(&self, outcome: Result<Problem, Error>) -> Result<Problem, Failure> {
        let problem = outcome.map_err(|error| self.failure(&error))?;
        let has_workbook = problem.tables().iter().any(|(_, roles)| roles.sheet.is_some());
        if !self.reading.sheets.is_empty() && !has_workbook {
            return Err(Failure::new("'--sheet' is for workbooks, but no file is one"));
        }
        if self.args.default_weight.is_some()
            && self.args.weights.is_none()
            && self.args.weight_attribute.is_none()
        {
            return Err(Failure::new(
                "'--default-weight' needs '--weights' or '--weight-attribute'",
            ));
        }
        if self.args.default_cost.is_some() && !problem.graph().has_costs() {
            return Err(Failure::new(
                "'--default-cost' needs '--costs', '--own-costs' or '--cost-attribute'",
            ));
        }
        if problem.is_guessed() && !self.quiet {
            let words = words::render(&problem.describe(), Input::Main);
            *self.understanding.lock().unwrap_or_else(PoisonError::into_inner) = Some(words);
        }
        Ok(problem)
    }

    /// Says what the files were taken to mean, if no option has said that, and only once.
    pub fn tell_understanding(&self) {
        if let Some(words) = self.take_understanding() {
            say(format_args!("{}: read as {words}", self.graph));
        }
    }

    /// In a failure, the understanding is a part of the cause.
    pub fn with_understanding(&self, mut failure: Failure) -> Failure {
        if let Some(words) = self.take_understanding() {
            failure.message += &format!(" ({} was read as {words})", self.graph);
        }
        failure
    }

    fn take_understanding(&self) -> Option<String> {
        self.understanding.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn warn(&self, diagnostic: &Diagnostic) {
        if self.is_told(diagnostic) {
            self.file(diagnostic.input)
                .warn(self.quiet, &words::render(&diagnostic.message, diagnostic.input));
        }
    }

    fn is_told(&self, diagnostic: &Diagnostic) -> bool {
        !(diagnostic.kind == DiagnosticKind::IdleWeights && self.shows_weights)
    }

    /// Each with its file, as they are printed.
    pub fn warnings(&self, problem: &Problem) -> Vec<String> {
        let told = problem.diagnostics().iter().filter(|diagnostic| self.is_told(diagnostic));
        told.map(|Diagnostic { input, message, .. }| {
            format!("{}: {}", self.file(*input), words::render(message, *input))
        })
        .collect()
    }

    /// With the options that any table can be given.
    fn table_reader(&self, input: Input) -> Reader {
        let reading = &self.reading;
        self.file(input)
            .reader()
            .skip_columns(given(&reading.skip_columns, input).flatten())
            .keep_columns(given(&reading.keep_columns, input).flatten())
            .skip_rows(given(&reading.skip_rows, input).flatten())
            .keep_rows(given(&reading.keep_rows, input).flatten())
            .with(given(&reading.sheets, input).next(), Reader::sheet)
            .with(given(&reading.header, input).last(), Reader::header_row)
            .with(given(&reading.row_names, input).last(), Reader::row_names)
            .with(given(&reading.comments, input).last(), Reader::comments)
    }

    /// That of the graph.
    fn reader(&self) -> Reader {
        let args = &self.args;
        let reading = self.reading.clone();
        self.table_reader(Input::Main)
            .with(reading.format, Reader::format)
            .with(reading.coordinates, Reader::coordinates)
            .with(reading.columns.as_deref(), with_columns)
            .with(reading.value, Reader::value)
            .with(reading.split.as_deref(), Reader::split)
            .with(reading.names, Reader::names)
            .with(reading.decimal_mark, Reader::decimal_mark)
            .with(args.cost_attribute.as_ref(), Reader::cost_attribute)
            .with(args.weight_attribute.as_ref(), Reader::weight_attribute)
            .with(args.demand_attribute.as_ref(), Reader::demand_attribute)
            .with(args.times, Reader::default_demand)
            .with(args.default_weight, Reader::default_weight)
            .with(args.default_cost, Reader::default_cost)
            .when(reading.keep_zeros, Reader::keep_zeros)
            .when(reading.transpose, Reader::transpose)
            .when(args.own_costs, Reader::own_costs)
            .when(args.unit_costs, Reader::unit_costs)
    }

    fn side_reader(&self, input: Input) -> Reader {
        let args = &self.args;
        let reader = self.table_reader(input);
        match input {
            Input::Vertices => reader.with(args.vertex_column.clone(), Reader::vertex_column),
            Input::Sites => reader
                .with(args.site_columns.as_ref().map(|pair| &pair[..]), with_columns)
                .with(args.site_names.as_ref(), Reader::names),
            Input::Existing => reader
                .with(args.existing_columns.as_ref().map(|pair| &pair[..]), with_columns)
                .with(args.existing_names.as_ref(), Reader::names),
            Input::Costs => reader.with(args.cost_columns.clone(), |reader, [name, cost]| {
                reader.cost_columns(name, cost)
            }),
            _ => reader,
        }
    }
}

/// The option has made sure that there are at least two.
fn with_columns(reader: Reader, all: &[Column]) -> Reader {
    reader.columns(all[0].clone(), all[1].clone()).element_columns(all[2..].to_vec())
}

/// A setting that is made only if its option was given.
trait Optional: Sized {
    fn with<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }

    fn when(self, is_on: bool, set: impl FnOnce(Self) -> Self) -> Self {
        if is_on { set(self) } else { self }
    }
}

impl Optional for Reader {}
impl Optional for ProblemBuilder<'_> {}
