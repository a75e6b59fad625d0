//! The graph and the question, from their files and the options.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use domset::{Error, ErrorKind, Graph, Places, Question, Reader, Roles};

use super::Failure;
use super::args::{ProblemArgs, ReadingArgs};
use super::input::{Input, Source};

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
    /// The file of sites, if it has no coordinates. Its names are looked up once the graph is read.
    site_list: Arc<OnceLock<Vec<u8>>>,
    /// Whether some elements may stay uncovered, and their weights count.
    pub is_partial: bool,
}

impl Problem {
    pub fn new(graph: Input, args: &ProblemArgs, reading: &ReadingArgs, quiet: bool) -> Self {
        Self {
            graph,
            args: args.clone(),
            reading: reading.clone(),
            quiet,
            tables: Arc::default(),
            site_list: Arc::default(),
            is_partial: args.budget.or(args.cover).is_some(),
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = Input> {
        let files = self.args.files().into_iter().filter_map(|(_, path)| path);
        files.map(|path| Input::new(Some(path))).chain([self.graph.clone()])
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

    /// The settings that the graph and the sites share.
    fn shared_reader<'a>(&'a self, input: &'a Input, option: Option<&'static str>) -> Reader<'a> {
        let (args, reader) = (&self.args, self.reader_for(input, option));
        let reader = with(reader, self.reading.row_names.map(Into::into), Reader::row_names);
        let reader = with(
            if args.own_costs { reader.own_costs() } else { reader },
            args.radius,
            Reader::radius,
        );
        with(reader, args.cost_attribute.as_ref(), Reader::cost_attribute)
    }

    fn read_sites(&self) -> Result<Option<Places>, Failure> {
        let Some(input) = self.args.sites.as_deref().map(|path| Input::new(Some(path))) else {
            return Ok(None);
        };
        let bytes = input.bytes()?;
        let reader = with(
            self.shared_reader(&input, Some("sites")),
            self.args.site_names.as_ref(),
            Reader::names,
        );
        let reader = with(reader, self.args.site_columns.clone(), |reader, [first, second]| {
            reader.columns(first, second)
        });
        match reader.read_places(&bytes[..]) {
            Err(error)
                if error.kind() == ErrorKind::Unsupported && self.args.site_names.is_none() =>
            {
                self.site_list.get_or_init(|| bytes);
                Ok(None)
            }
            outcome => {
                outcome.map(Some).map_err(|error| input.failure_as(&error, domset::Input::Sites))
            }
        }
    }

    /// For the graph. It reads the sites first.
    pub fn reader(&self) -> Result<Reader<'_>, Failure> {
        if self.inputs().filter(Input::is_stdin).count() > 1 {
            return Err(Failure::new("only one file can come from stdin"));
        }
        let (args, reading) = (&self.args, self.reading.clone());
        let mut reader =
            with(self.shared_reader(&self.graph, None), self.read_sites()?, Reader::sites)
                .skip_columns(reading.skip_columns.concat())
                .keep_columns(reading.keep_columns.concat())
                .skip_rows(reading.skip_rows.concat())
                .keep_rows(reading.keep_rows.concat());
        reader = with(reader, reading.format.map(Into::into), Reader::format);
        reader = with(reader, reading.header.map(Into::into), Reader::header_row);
        reader = with(reader, reading.comments.map(Into::into), Reader::comments);
        reader =
            with(reader, reading.columns, |reader, [first, second]| reader.columns(first, second));
        reader = with(reader, reading.value, Reader::value);
        reader = with(reader, reading.split.as_deref(), Reader::split);
        reader = with(reader, reading.names, Reader::names);
        let switches: [(bool, fn(_) -> _); 4] = [
            (reading.transpose, Reader::transpose),
            (args.directed, Reader::directed),
            (
                args.skip_unreachable || self.is_partial || args.targets.is_some(),
                Reader::skip_unreachable,
            ),
            (args.unit_costs || args.costs.is_some(), Reader::unit_costs),
        ];
        for (is_on, switch) in switches {
            reader = if is_on { switch(reader) } else { reader };
        }
        reader = with(reader, args.at_least, Reader::at_least);
        Ok(with(
            reader,
            args.weight_attribute.as_ref().filter(|_| args.weights.is_none()),
            Reader::weight_attribute,
        ))
    }

    /// Reads the file of an option, if there is one.
    fn read_side<T>(
        &self,
        role: domset::Input,
        path: Option<&Path>,
        read: impl FnOnce(Reader, Source) -> Result<T, Error>,
    ) -> Result<Option<T>, Failure> {
        let Some(input) = path.map(|path| Input::new(Some(path))) else { return Ok(None) };
        input
            .read(role, |source| read(self.reader_for(&input, super::words::option(role)), source))
            .map(Some)
    }

    /// Reads the other files. Further vertices, costs and weights go into the graph.
    pub fn question(&self, graph: &mut Graph) -> Result<Question, Failure> {
        let (args, mut question) = (&self.args, Question::default());
        self.read_side(domset::Input::Vertices, args.vertices.as_deref(), |reader, source| {
            with(reader, args.vertex_column.clone(), Reader::vertex_column)
                .add_vertices(graph, source)
        })?;
        self.read_side(domset::Input::Costs, args.costs.as_deref(), |reader, source| {
            let reader = with(reader, args.cost_columns.clone(), |reader, [name, cost]| {
                reader.cost_columns(name, cost)
            });
            reader.read_costs(graph, source)
        })?;
        self.read_side(domset::Input::Weights, args.weights.as_deref(), |reader, source| {
            with(reader, args.weight_attribute.as_ref(), Reader::weight_attribute)
                .read_weights(graph, source)
        })?;
        let vertices = |reader: Reader, source| reader.read_vertices(graph, source);
        question.required = self
            .read_side(domset::Input::Required, args.require.as_deref(), vertices)?
            .unwrap_or_default();
        question.forbidden = self
            .read_side(domset::Input::Forbidden, args.forbid.as_deref(), vertices)?
            .unwrap_or_default();
        question.forbidden.extend(self.unlisted_sites(graph)?);
        question.targets =
            self.read_side(domset::Input::Targets, args.targets.as_deref(), |reader, source| {
                reader.read_targets(graph, source)
            })?;
        if !self.reading.sheets.is_empty()
            && self.tables().iter().all(|table| table.roles.sheet.is_none())
        {
            return Err(Failure::new("'--sheet' is for workbooks, but no file is one"));
        }
        question.distance = args.distance.unwrap_or(question.distance);
        (question.total, question.connected) = (args.total, args.connected);
        (question.budget, question.cover) = (args.budget, args.cover);
        (question.times, question.skip_unreachable) =
            (args.times.unwrap_or(question.times), args.skip_unreachable);
        question.check(graph).map_err(|error| self.graph.failure(&error))?;
        if !self.is_partial && (args.weights.is_some() || args.weight_attribute.is_some()) {
            self.graph.warn(self.quiet, "the weights are not used, as all has to be covered; they count with '--budget' or '--cover'");
        }
        if let Some(warning) = question.describe_unreachable(graph) {
            self.graph.warn(self.quiet, &warning);
        }
        Ok(question)
    }

    /// The vertices that a list of sites leaves out.
    fn unlisted_sites(&self, graph: &Graph) -> Result<Vec<u32>, Failure> {
        let Some(bytes) = self.site_list.get() else { return Ok(Vec::new()) };
        let input = Input::new(self.args.sites.as_deref());
        let listed = self
            .reader_for(&input, Some("sites"))
            .read_vertices(graph, &bytes[..])
            .map_err(|error| {
                let mut failure = input.failure_as(&error, domset::Input::Sites);
                if graph.has_places() {
                    failure.message +=
                        "; if the file has coordinates, name their columns with '--site-columns'";
                }
                failure
            })?;
        let mut is_listed = vec![false; graph.vertex_count()];
        listed.into_iter().for_each(|vertex| is_listed[vertex as usize] = true);
        Ok((0..)
            .zip(is_listed)
            .filter_map(|(vertex, is_listed)| (!is_listed).then_some(vertex))
            .collect())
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
