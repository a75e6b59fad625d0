//! The form of the answer, and the files of `--assign`, `--summary` and `--plot`.

use domset::{Answer, Error, Graph, Question, TableFormat};

use super::destination::Output;
use super::endings;
use crate::cli::args::ResultArgs;
use crate::cli::input_file::InputFile;
use crate::cli::{Failure, say};

#[derive(Clone)]
pub struct Results {
    pub is_names_only: bool,
    pub assign: Option<Output>,
    pub summary: Option<Output>,
    pub plot: Option<Output>,
    quiet: bool,
}

fn format_of(output: &Output) -> TableFormat {
    output.table_format().unwrap_or(TableFormat::Csv)
}

/// Without a format its cells are as they are, with tabs between them.
pub fn list_row<C: AsRef<[u8]>>(
    format: Option<TableFormat>,
    cells: impl IntoIterator<Item = C>,
) -> Vec<u8> {
    if let Some(format) = format {
        return format.row(cells);
    }
    let cells: Vec<C> = cells.into_iter().collect();
    let mut row = cells.iter().map(C::as_ref).collect::<Vec<_>>().join(&b'\t');
    row.push(b'\n');
    row
}

impl Results {
    pub fn new(args: &ResultArgs, quiet: bool) -> Result<Self, Failure> {
        Ok(Self {
            is_names_only: args.names_only,
            assign: Output::optional(args.assign.as_deref(), endings::LAYER)?,
            summary: Output::optional(args.summary.as_deref(), endings::LAYER)?,
            plot: Output::optional(args.plot.as_deref(), endings::PICTURE)?,
            quiet,
        })
    }

    pub fn outputs(&self) -> [(&'static str, Option<&Output>); 3] {
        [
            ("--assign", self.assign.as_ref()),
            ("--summary", self.summary.as_ref()),
            ("--plot", self.plot.as_ref()),
        ]
    }

    pub fn shows_weights(&self) -> bool {
        self.summary.is_some() || self.plot.is_some()
    }

    /// Warns of each layer that a GIS will not place.
    pub fn check_names(&self, graph: &Graph) {
        for output in self.assign.iter().chain(&self.summary).filter(|_| !self.quiet) {
            let warning = match format_of(output) {
                TableFormat::GeoJson if !graph.has_places() => {
                    "the input has no positions, so the features have no geometry"
                }
                TableFormat::GeoJson if !graph.has_reference_system() => {
                    "x and y are written as they are; a GIS will take them for degrees until it is told their projection"
                }
                _ => continue,
            };
            say(format_args!("{}: warning: {warning}", output.name().display()));
        }
    }

    pub fn answer_text(&self, graph: &Graph, vertices: &[u32], output: &Output) -> Vec<u8> {
        if let Some(format) = output.table_format() {
            let count =
                (!self.is_names_only).then(|| vertices.len().to_string().into_bytes().into());
            let lines = count.into_iter().chain(vertices.iter().map(|&vertex| graph.name(vertex)));
            return lines.flat_map(|line| format.row([line])).collect();
        }
        let mut text = Vec::new();
        let written = match self.is_names_only {
            true => domset::write_names(graph, vertices, &mut text),
            false => domset::write_answer(graph, vertices, &mut text),
        };
        written.expect("memory can be written");
        text
    }

    pub fn read_answer(&self, input: &InputFile, graph: &Graph) -> Result<Answer, Error> {
        if !self.is_names_only {
            return domset::read_answer(graph, input.side_source());
        }
        let answer = domset::read_names(graph, input.side_source())?;
        if let [first, others @ ..] = &answer.vertices[..]
            && *graph.name(*first) == *others.len().to_string().as_bytes()
        {
            input.warn(self.quiet, "the first line is read as a name; if it is the count of the others, leave out '--names-only'");
        }
        Ok(answer)
    }

    /// `verdict` goes below the title of a map, and `chart` is drawn where there is none. One file that fails does not keep
    /// the others from being written.
    pub fn write(
        &self,
        (graph, question): (&Graph, &Question),
        vertices: &[u32],
        verdict: &str,
        chart: impl FnOnce() -> String,
    ) -> Result<(), Failure> {
        let assigned = self.assign.as_ref().map_or(Ok(()), |output| {
            output.write_with(|out| {
                question.write_assignment_as(format_of(output), graph, vertices, out)
            })
        });
        let summed = self.summary.as_ref().map_or(Ok(()), |output| {
            output.write_with(|out| {
                question.write_summary_as(format_of(output), graph, vertices, out)
            })
        });
        let drawn = self.plot.as_ref().map_or(Ok(()), |output| {
            let title = graph
                .has_places()
                .then(|| format!("{}\n{verdict}", question.describe_reach(graph, vertices)));
            let map = title.and_then(|title| question.draw_map(graph, vertices, &title));
            output.write(map.unwrap_or_else(chart).as_bytes())
        });
        assigned.and(summed).and(drawn)
    }
}
