//! Files and stdin as sources, and their names in messages.

use std::fmt;
use std::fs::OpenOptions;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::CommandFactory;
use domset::{Error, ErrorKind, Reader};

use super::args::Args;
use super::output::destination::Output;
use super::process::files;
use super::process::files::{Identity, STDIN};
use super::process::waiting::{STALL, TimedStream};
use super::{Failure, say};

/// A file, or stdin.
#[derive(Clone)]
pub struct InputFile(Option<PathBuf>);

impl InputFile {
    pub fn new(path: Option<&Path>) -> Self {
        Self(path.filter(|&path| path != Path::new("-")).map(Path::to_path_buf))
    }

    /// The graph of a run. Nobody means to type one.
    pub fn graph(path: Option<&Path>) -> Result<Self, Failure> {
        if path.is_none() && io::stdin().is_terminal() {
            return Err(Failure::new(format!(
                "give a graph as a file, or pipe one to stdin\n\n{}\n\nSee 'domset --help'.",
                Args::command().render_usage()
            )));
        }
        Ok(Self::new(path))
    }

    pub fn is_written_by(&self, output: &Output) -> bool {
        self.identity().is_some() && self.identity() == output.identity()
    }

    pub fn is_stdin(&self) -> bool {
        self.0.is_none()
    }

    fn identity(&self) -> Option<Identity> {
        self.0.as_deref().map_or_else(|| Identity::of_descriptor(STDIN), Identity::of_path)
    }

    pub fn source(&self) -> LazyFile {
        LazyFile {
            input: self.clone(),
            stream: None,
            start: Instant::now(),
            is_graph: true,
            has_timed_out: false,
        }
    }

    /// A reader that knows the name of the file.
    pub fn reader(&self) -> Reader {
        Reader::new().file_name(self.0.as_deref().unwrap_or(Path::new("")))
    }

    pub fn warn(&self, quiet: bool, warning: &str) {
        if !quiet {
            say(format_args!("{self}: warning: {warning}"));
        }
    }

    /// Warns of the first of these names that a spreadsheet would run. Returns whether there is one.
    pub fn warn_of_formulas<N: AsRef<[u8]>>(
        &self,
        quiet: bool,
        mut names: impl Iterator<Item = N>,
    ) -> bool {
        let Some(name) = names.find(|name| domset::looks_like_a_formula(name.as_ref())) else {
            return false;
        };
        let name: String = String::from_utf8_lossy(name.as_ref()).chars().take(40).collect();
        self.warn(
            quiet,
            &format!(
                "a spreadsheet would run the name {name:?} as a formula; import this list as text"
            ),
        );
        true
    }

    pub fn failure(&self, error: &Error) -> Failure {
        // Where nothing could be read at all, a line number would only mislead.
        if error.kind() == ErrorKind::Io && error.line() <= Some(1) {
            return Failure::in_file(self, error.cause());
        }
        Failure::reading(self, error)
    }

    /// For the files beside the graph.
    pub fn side_source(&self) -> LazyFile {
        LazyFile { is_graph: false, ..self.source() }
    }
}

impl fmt::Display for InputFile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(path) => path.display().fmt(out),
            None => out.write_str("<stdin>"),
        }
    }
}

/// It is opened by the first read.
pub struct LazyFile {
    input: InputFile,
    stream: Option<TimedStream>,
    start: Instant,
    is_graph: bool,
    /// Whether a signal or the time limit has ended the reading.
    pub has_timed_out: bool,
}

impl LazyFile {
    fn read_in_time(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            unopened => unopened.insert(match &self.input.0 {
                Some(path) => TimedStream::open(path, OpenOptions::new().read(true))?,
                None => TimedStream::new(files::duplicate(STDIN)?, STALL),
            }),
        };
        stream.check_grace(self.start, self.is_graph)?;
        stream.read(buffer)
    }
}

impl Read for LazyFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let outcome = self.read_in_time(buffer);
        self.has_timed_out |=
            outcome.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::TimedOut);
        outcome
    }
}
