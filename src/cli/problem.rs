//! The graph and the question, from their files and the options.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use domset::{Error, Graph, Question, Reader, Roles};

use super::Failure;
use super::args::{ProblemArgs, ReadingArgs};
use super::input::{Input, Source};
use super::output::destination::Output;

/// A table that has been read.
#[derive(Clone)]
pub struct TableUse {
    pub file: String,
    /// The option that has named it; `None` for the graph.
    pub option: Option<&'static str>,
    pub roles: Roles,
}

#[derive(Clone)]
pub struct Problem {
    pub graph: Input,
    pub args: ProblemArgs,
    reading: ReadingArgs,
    quiet: bool,
    tables: Arc<Mutex<Vec<TableUse>>>,
}

impl Problem {
    pub fn new(graph: Input, args: &ProblemArgs, reading: &ReadingArgs, quiet: bool) -> Self {
        Self { graph, args: args.clone(), reading: reading.clone(), quiet, tables: Arc::default() }
    }

    pub fn inputs(&self) -> impl Iterator<Item = Input> {
        let files = self.args.files().into_iter().filter_map(|(_, path)| path);
        files.map(|path| Input::new(Some(path))).chain([self.graph.clone()])
    }

    /// The answer must not destroy an input.
    pub fn check_output(&self, output: &Output) -> Result<(), Failure> {
        self.check_written(output, if output.is_stdout() { "the answer" } else { "--output" })
    }

    pub fn check_written(&self, output: &Output, what: &str) -> Result<(), Failure> {
        match self.inputs().find(|input| input.is_written_by(output)) {
            Some(input) => {
                Err(Failure::in_file(input, format_args!("{what} would overwrite this file")))
            }
            None => Ok(()),
        }
    }

    /// Those that have been read so far.
    pub fn tables(&self) -> Vec<TableUse> {
        self.tables.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// `--sheet NAME` is for the graph if that is a workbook, and `--sheet OPTION=NAME` for another file.
    fn sheet(&self, option: Option<&str>) -> Option<&str> {
        let mut sheets = self.reading.sheets.iter().map(|sheet| match sheet.split_once('=') {
            Some((option, name)) if self.args.files().iter().any(|(known, _)| *known == option) => {
                (Some(option), name)
            }
            _ => (None, &sheet[..]),
        });
        let is_taken =
            self.tables().iter().any(|table| table.option.is_none() && table.roles.sheet.is_some());
        let own = sheets.clone().find(|(whose, _)| *whose == option);
        own.or_else(|| sheets.find(|(whose, _)| whose.is_none() && !is_taken)).map(|(_, name)| name)
    }

    /// It prints its warnings, and notes its table.
    fn reader_for<'a>(&'a self, input: &'a Input, option: Option<&'static str>) -> Reader<'a> {
        let note = move |roles: &Roles| {
            let table = TableUse { file: input.to_string(), option, roles: roles.clone() };
            self.tables.lock().unwrap_or_else(PoisonError::into_inner).push(table);
        };
        let reader = input.reader(self.quiet).on_roles(note);
        let reader = with(reader, self.sheet(option), Reader::sheet);
        with(reader, self.reading.decimal_mark, Reader::decimal_mark)
    }

    pub fn reader(&self) -> Reader<'_> {
        let (args, reading) = (&self.args, self.reading.clone());
        let mut reader = self
            .reader_for(&self.graph, None)
            .skip_columns(reading.skip_columns.concat())
            .keep_columns(reading.keep_columns.concat())
            .skip_rows(reading.skip_rows.concat())
            .keep_rows(reading.keep_rows.concat());
        reader = with(reader, reading.format.map(Into::into), Reader::format);
        reader = with(reader, reading.header.map(Into::into), Reader::header_row);
        reader = with(reader, reading.row_names.map(Into::into), Reader::row_names);
        reader = with(reader, reading.comments.map(Into::into), Reader::comments);
        reader =
            with(reader, reading.columns, |reader, [first, second]| reader.columns(first, second));
        reader = with(reader, reading.value, Reader::value);
        reader = with(reader, reading.split.as_deref(), Reader::split);
        reader = with(reader, reading.names, Reader::names);
        let switches: [(bool, fn(_) -> _); 4] = [
            (reading.transpose, Reader::transpose),
            (args.directed, Reader::directed),
            (args.own_costs, Reader::own_costs),
            (args.unit_costs || args.costs.is_some(), Reader::unit_costs),
        ];
        for (is_on, switch) in switches {
            reader = if is_on { switch(reader) } else { reader };
        }
        with(reader, args.cost_attribute.as_ref(), Reader::cost_attribute)
    }

    /// Reads the file of an option, if there is one.
    fn read_side<T>(
        &self,
        option: &'static str,
        path: Option<&Path>,
        read: impl FnOnce(Reader, Source) -> Result<T, Error>,
    ) -> Result<Option<T>, Failure> {
        let Some(input) = path.map(|path| Input::new(Some(path))) else { return Ok(None) };
        let outcome = input.read(|source| read(self.reader_for(&input, Some(option)), source));
        outcome.map(Some).map_err(|failure| Failure {
            message: failure.message.replace("--sheet NAME", &format!("--sheet {option}=NAME")),
            ..failure
        })
    }

    /// Reads the other files. Further vertices and the costs go into the graph.
    pub fn question(&self, graph: &mut Graph) -> Result<Question, Failure> {
        let (args, mut question) = (&self.args, Question::default());
        if self.inputs().filter(Input::is_stdin).count() > 1 {
            return Err(Failure::new("only one file can come from stdin"));
        }
        self.read_side("vertices", args.vertices.as_deref(), |reader, source| {
            with(reader, args.vertex_column.clone(), Reader::vertex_column)
                .add_vertices(graph, source)
        })?;
        self.read_side("costs", args.costs.as_deref(), |reader, source| {
            let reader = with(reader, args.cost_columns.clone(), |reader, [name, cost]| {
                reader.cost_columns(name, cost)
            });
            reader.read_costs(graph, source)
        })?;
        let vertices = |reader: Reader, source| reader.read_vertices(graph, source);
        question.required =
            self.read_side("require", args.require.as_deref(), vertices)?.unwrap_or_default();
        question.forbidden =
            self.read_side("forbid", args.forbid.as_deref(), vertices)?.unwrap_or_default();
        question.targets =
            self.read_side("targets", args.targets.as_deref(), |reader, source| {
                reader.read_targets(graph, source)
            })?;
        if !self.reading.sheets.is_empty()
            && self.tables().iter().all(|table| table.roles.sheet.is_none())
        {
            return Err(Failure::new("'--sheet' is for workbooks, but no file is one"));
        }
        question.distance = args.distance.unwrap_or(question.distance);
        (question.total, question.connected) = (args.total, args.connected);
        question.check(graph).map_err(|error| self.graph.failure(&error))?;
        Ok(question)
    }
}

fn with<'a, T>(
    reader: Reader<'a>,
    value: Option<T>,
    set: impl FnOnce(Reader<'a>, T) -> Reader<'a>,
) -> Reader<'a> {
    match value {
        Some(value) => set(reader, value),
        None => reader,
    }
}
