//! Errors and warnings cross in their parts. The package's `_errors.py` renders them.

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::base::diagnostic::{Diagnostic, Input};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, Part};
use crate::base::setting::{Advice, Argument};

pub fn input_of(keyword: &str) -> Input {
    Input::FURTHER.iter().copied().find(|input| input.name() == Some(keyword)).unwrap_or_default()
}

/// It is empty for the main input.
pub fn keyword_of(input: Input) -> &'static str {
    input.name().unwrap_or_default()
}

#[derive(IntoPyObject)]
pub enum PyPart {
    Text(String),
    Name { shown: String, set: Option<u32>, element: Option<u32> },
    Advice(PyAdvice),
}

type PyAdvice = Vec<(&'static str, Vec<PyArgument>)>;

#[derive(IntoPyObject)]
pub enum PyArgument {
    Switch(bool),
    Text(String),
    Line(u64),
    /// It is written as it stands.
    Literal {
        literal: String,
    },
}

fn settings(all: &[Advice]) -> PyAdvice {
    let argument = |argument: &Argument| match argument {
        Argument::Switch(is_on) => PyArgument::Switch(*is_on),
        Argument::Line(line) => PyArgument::Line(*line),
        Argument::Text(text) | Argument::Name(text) | Argument::Column(_, Some(text)) => {
            PyArgument::Text(text.clone())
        }
        _ => PyArgument::Literal { literal: argument.to_string() },
    };
    all.iter()
        .map(|advice| (advice.setting.name(), advice.arguments.iter().map(argument).collect()))
        .collect()
}

pub fn parts(message: &Message) -> Vec<PyPart> {
    let part = |part: &Part| match part {
        Part::Name(name) => {
            PyPart::Name { shown: name.to_string(), set: name.set, element: name.element }
        }
        Part::Advice(all) => PyPart::Advice(settings(all)),
        _ => PyPart::Text(part.to_string()),
    };
    message.parts().iter().map(part).collect()
}

/// An error or a warning.
#[derive(IntoPyObject)]
pub struct Remark {
    input: &'static str,
    line: Option<u64>,
    parts: Vec<PyPart>,
    choices: Vec<(PyAdvice, Vec<PyPart>)>,
    preview: Vec<String>,
}

impl From<&Diagnostic> for Remark {
    fn from(diagnostic: &Diagnostic) -> Self {
        Self {
            input: keyword_of(diagnostic.input),
            line: None,
            parts: parts(&diagnostic.message),
            choices: Vec::new(),
            preview: Vec::new(),
        }
    }
}

// The arguments are the remark, and whether it says that there is no solution.
pyo3::create_exception!(domset._native, Refusal, PyValueError);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        if error.kind() == ErrorKind::OutOfMemory {
            return PyMemoryError::new_err(error.to_string());
        }
        let remark = Remark {
            input: keyword_of(error.input()),
            line: error.line(),
            parts: parts(error.message()),
            choices: error
                .choices()
                .iter()
                .map(|choice| (settings(&choice.settings), parts(&choice.meaning)))
                .collect(),
            preview: error.preview().into(),
        };
        Refusal::new_err((remark, error.kind() == ErrorKind::NoSolution))
    }
}
