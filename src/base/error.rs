//! Why a graph or an answer could not be read or built.

use std::collections::TryReserveError;
use std::{fmt, io};

use super::diagnostic::Input;
use super::message::{Message, Part};
use super::setting::Advice;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The reader failed, or a compressed stream is damaged.
    Io,
    /// The input breaks the rules of its format.
    Malformed,
    /// The input can be read in two ways; name the format.
    Ambiguous,
    /// The input is beyond a stated limit.
    TooLarge,
    /// There is not enough memory for the graph.
    OutOfMemory,
    /// A readable answer names an unknown vertex or announces a wrong size.
    InvalidAnswer,
    /// No set meets the constraints.
    NoSolution,
    /// The options do not go with each other, or with this input.
    Unsupported,
    /// A limit or a stop request came before any valid set was known. That can happen only for the least radius.
    Interrupted,
    /// The input ends before all that its header declares.
    CutOff,
}

/// A reading that an [`Error`] offers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The settings to add.
    pub settings: Vec<Advice>,
    /// What they mean. It is empty if they speak for themselves.
    pub meaning: Message,
}

/// A failure to read or build, with its line where there is one.
///
/// Where a setting would help, the [`cause`](Self::cause) names it in backticks: a method of
/// [`Reader`](crate::Reader) such as `` `format(mtx)` ``, or a field such as `` `distance` ``. A
/// program that has its own words for them renders the [`message`](Self::message).
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    line: Option<u64>,
    input: Input,
    message: Message,
    choices: Vec<Choice>,
    preview: Vec<String>,
    /// The message and the choices, as they are displayed.
    cause: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<Message>) -> Self {
        let message = cause.into();
        let cause = message.to_string();
        Self(Box::new(Details {
            kind,
            line: None,
            input: Input::Main,
            message,
            choices: Vec::new(),
            preview: Vec::new(),
            cause,
        }))
    }

    pub(crate) fn malformed(line: u64, cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Malformed, cause).at(line)
    }

    pub(crate) fn ambiguous(line: u64, cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Ambiguous, cause).at(line)
    }

    pub(crate) fn unsupported(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    pub(crate) fn too_long(what: &str, limit: usize) -> Self {
        Self::new(ErrorKind::TooLarge, format!("{what} is over the limit of {limit} bytes"))
    }

    /// Also unwraps an error of this crate that has passed through a reader.
    pub(crate) fn from_io(error: &io::Error) -> Self {
        let own = error.get_ref().and_then(|inner| inner.downcast_ref::<Self>());
        own.cloned().unwrap_or_else(|| Self::new(ErrorKind::Io, error.to_string()))
    }

    /// Places an error that has no line yet.
    pub(crate) fn at(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line.max(1));
        self
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Adds to its message.
    pub(crate) fn with_more(mut self, more: impl Into<Message>) -> Self {
        self.0.message.push(more);
        self.redisplayed()
    }

    /// Adds a choice.
    pub(crate) fn offer(
        mut self,
        settings: impl Into<Vec<Advice>>,
        meaning: impl Into<Message>,
    ) -> Self {
        self.0.choices.push(Choice { settings: settings.into(), meaning: meaning.into() });
        self.redisplayed()
    }

    fn redisplayed(mut self) -> Self {
        let mut cause = self.0.message.to_string();
        for (place, Choice { settings, meaning }) in self.0.choices.iter().enumerate() {
            cause += if place == 0 { "; add " } else { " or " };
            cause += &Part::Advice(settings.clone()).to_string();
            if !meaning.is_empty() {
                cause += &format!(" ({meaning})");
            }
        }
        self.0.cause = cause;
        self
    }

    pub(crate) fn showing(mut self, preview: Vec<String>) -> Self {
        self.0.preview = preview;
        self
    }

    /// The readings that it offers, of which the caller may add one.
    pub fn choices(&self) -> &[Choice] {
        &self.0.choices
    }

    /// The first rows of the table below the numbers of its columns, as lines of text, where those help to choose.
    pub fn preview(&self) -> &[String] {
        &self.0.preview
    }

    pub(crate) fn in_input(mut self, input: Input) -> Self {
        self.0.input = input;
        self
    }

    /// The input that it is about.
    pub fn input(&self) -> Input {
        self.0.input
    }

    /// The cause in its parts.
    pub fn message(&self) -> &Message {
        &self.0.message
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the input, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The cause and the choices in words, on one line and without the line number.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line() {
            Some(line) => write!(out, "line {line}: {}", self.cause()),
            None => out.write_str(self.cause()),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::from_io(&error)
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::new(ErrorKind::OutOfMemory, "not enough memory for this graph")
    }
}
