//! The answer that the file of `--output` holds before a run. If that is the better one, it is not lost.

use std::path::{Path, PathBuf};

use domset::{Graph, Question};

use super::destination::Output;
use crate::cli::commands::job::Job;
use crate::cli::commands::verify::verdict;
use crate::cli::{Failure, say};

pub struct EarlierAnswer {
    text: Vec<u8>,
    vertices: Vec<u32>,
}

impl EarlierAnswer {
    /// `None` unless the file lists vertices of the graph, with or without their count.
    fn read(path: &Path, graph: &Graph) -> Option<Self> {
        let text = std::fs::read(path).ok().filter(|text| !text.is_empty())?;
        let counted = domset::read_answer(graph, &text[..]).ok();
        let counted = counted.filter(|own| own.announced_size == Some(own.vertices.len() as u64));
        let answer = counted.or_else(|| domset::read_names(graph, &text[..]).ok())?;
        Some(Self { text, vertices: answer.vertices })
    }

    pub fn of(output: &Output, graph: &Graph) -> Option<Self> {
        Self::read(output.is_replaced().then(|| output.name())?, graph)
    }

    pub fn beats(&self, graph: &Graph, question: &Question, vertices: &[u32]) -> bool {
        self.vertices != vertices && question.is_better(graph, &self.vertices, vertices)
    }

    /// Writes it beside the output, unless an answer there is better still.
    pub fn keep(&self, job: &Job, graph: &Graph, question: &Question) -> Result<(), Failure> {
        let mut path = job.output.name().as_os_str().to_owned();
        path.push(".best");
        let path = PathBuf::from(path);
        let best = Output::new(Some(&path), &[])?;
        if job.request.inputs().any(|input| input.is_written_by(&best)) {
            return Err(Failure::in_file(
                path.display(),
                "the better earlier answer would overwrite this file",
            ));
        }
        let held =
            Self::of(&best, graph).filter(|held| held.beats(graph, question, &self.vertices));
        if held.is_none() {
            best.write(&self.text)?;
        }
        if !job.quiet {
            let whose = if held.is_some() { "a better one still is in" } else { "it is kept as" };
            let own = verdict(graph, question, &self.vertices);
            say(format_args!(
                "{} had a better answer, of {own}; {whose} {}",
                job.output.name().display(),
                path.display()
            ));
        }
        Ok(())
    }
}
