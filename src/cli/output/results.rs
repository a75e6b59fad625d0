//! The files of `--assign` and `--plot`.

use domset::{Graph, Question};

use super::destination::Output;
use crate::cli::Failure;
use crate::cli::args::ResultArgs;

#[derive(Clone)]
pub struct Results {
    pub assign: Option<Output>,
    pub plot: Option<Output>,
}

impl Results {
    pub fn new(args: &ResultArgs) -> Result<Self, Failure> {
        Ok(Self {
            assign: Output::optional(args.assign.as_deref())?,
            plot: Output::optional(args.plot.as_deref())?,
        })
    }

    pub fn outputs(&self) -> [(&'static str, Option<&Output>); 2] {
        [("--assign", self.assign.as_ref()), ("--plot", self.plot.as_ref())]
    }

    /// `chart` is drawn where there is no map. One file that fails does not keep the other from being written.
    pub fn write(
        &self,
        (graph, question): (&Graph, &Question),
        vertices: &[u32],
        title: &str,
        chart: impl FnOnce() -> String,
    ) -> Result<(), Failure> {
        let assigned = self.assign.as_ref().map_or(Ok(()), |output| {
            output.write_with(|out| question.write_assignment(graph, vertices, out))
        });
        let drawn = self.plot.as_ref().map_or(Ok(()), |output| {
            output.write(question.draw_map(graph, vertices, title).unwrap_or_else(chart).as_bytes())
        });
        assigned.and(drawn)
    }
}
