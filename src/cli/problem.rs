//! The graph and the question, from their files and the options.

use domset::{Graph, Question, Reader};

use super::Failure;
use super::args::{ProblemArgs, ReadingArgs};
use super::input::Input;
use super::output::destination::Output;

#[derive(Clone)]
pub struct Problem {
    pub graph: Input,
    pub args: ProblemArgs,
    reading: ReadingArgs,
    quiet: bool,
}

impl Problem {
    pub fn new(graph: Input, args: &ProblemArgs, reading: &ReadingArgs, quiet: bool) -> Self {
        Self { graph, args: args.clone(), reading: reading.clone(), quiet }
    }

    /// The files of costs, required vertices, forbidden ones and targets.
    fn files(&self) -> [Option<Input>; 4] {
        let ProblemArgs { costs, require, forbid, targets, .. } = &self.args;
        [costs, require, forbid, targets]
            .map(|path| path.as_deref().map(|path| Input::new(Some(path))))
    }

    pub fn inputs(&self) -> impl Iterator<Item = Input> {
        self.files().into_iter().flatten().chain([self.graph.clone()])
    }

    /// The answer must not destroy an input.
    pub fn check_output(&self, output: &Output) -> Result<(), Failure> {
        let what = if output.is_stdout() { "the answer" } else { "--output" };
        match self.inputs().find(|input| input.is_written_by(output)) {
            Some(input) => {
                Err(Failure::in_file(input, format_args!("{what} would overwrite this file")))
            }
            None => Ok(()),
        }
    }

    pub fn reader(&self) -> Reader<'_> {
        let (args, mut reader) = (&self.args, self.graph.reader(&self.reading, self.quiet));
        if args.directed {
            reader = reader.directed();
        }
        if args.own_costs {
            reader = reader.own_costs();
        }
        if args.unit_costs || args.costs.is_some() {
            reader = reader.unit_costs();
        }
        match &args.cost_attribute {
            Some(attribute) => reader.cost_attribute(attribute),
            None => reader,
        }
    }

    /// Reads the other files. The costs go into the graph.
    pub fn question(&self, graph: &mut Graph) -> Result<Question, Failure> {
        let ([costs, require, forbid, targets], mut question) = (self.files(), Question::default());
        if self.inputs().filter(Input::is_stdin).count() > 1 {
            return Err(Failure::new("only one file can come from stdin"));
        }
        if let Some(file) = costs {
            file.read(|source| graph.read_costs(source, |warning| file.warn(self.quiet, warning)))?;
        }
        for (file, list) in [(require, &mut question.required), (forbid, &mut question.forbidden)] {
            *list = file
                .map_or(Ok(Vec::new()), |file| file.read(|source| graph.read_vertices(source)))?;
        }
        question.targets =
            targets.map(|file| file.read(|source| graph.read_targets(source))).transpose()?;
        question.distance = self.args.distance.unwrap_or(question.distance);
        (question.total, question.connected) = (self.args.total, self.args.connected);
        question.check(graph).map_err(|error| self.graph.failure(&error))?;
        Ok(question)
    }
}
