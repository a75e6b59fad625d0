//! The way to the library's builder, in two steps. A draft has the names, among which the package looks up the
//! caller's objects. Costs and weights cross as text where that keeps all their digits.

use std::io::Cursor;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Compressed, PairList, Points, Trips};
use super::files::File;
use super::frames::Frame;
use super::messages::{Remark, input_of};
use super::model::Model;
use super::{to_vec, waiting};
use crate::base::diagnostic::DiagnosticKind;
use crate::io::parsed::{Content, Parsed};
use crate::model::cost::{Cost, Decimal, Quantity};
use crate::model::graph::Graph;
use crate::model::places::Places;
use crate::model::question::Question;
use crate::model::radius::{Radius, Threshold};
use crate::problem::Problem;
use crate::problem::builder::{Origin, ProblemBuilder};
use crate::problem::reader::Reader;

/// The package gives this for the radius where the least one is sought.
const OPEN: &str = "least";

pub fn radius_of(text: &str) -> PyResult<Radius> {
    Ok(if text == OPEN { Radius::OPEN } else { text.parse()? })
}

/// The kinds are tried in this order, and each miss takes some microseconds.
#[derive(FromPyObject)]
enum Source {
    PairList(PairList),
    File(File),
    Compressed(Compressed),
    Points(Points),
}

#[derive(FromPyObject)]
pub struct Recipe {
    source: Source,
    radius: Option<String>,
    at_least: Option<f64>,
    sites: Option<Points>,
    /// Each with its keyword.
    files: Vec<(String, File)>,
    /// The DataFrames that the package has taken apart, each with its keyword.
    tables: Vec<(String, Frame)>,
    /// Of an input in memory, for those files.
    names: Option<Vec<String>>,
    element_names: Option<Vec<String>>,
    /// The positions of a graph's vertices.
    nodes: Option<Points>,
    /// The keyword of the input that has the distances, if that is not the main one.
    travel: Option<String>,
}

/// The inputs that come after the draft, as they add sites or refer to those.
#[derive(Default, FromPyObject)]
pub struct Additions {
    files: Vec<(String, File)>,
    existing: Option<Points>,
    trips: Option<Trips>,
    towards_sites: bool,
}

fn with_files(
    builder: ProblemBuilder<'static>,
    files: Vec<(String, File)>,
) -> PyResult<ProblemBuilder<'static>> {
    files.into_iter().try_fold(builder, |builder, (keyword, file)| {
        Ok(builder.file(input_of(&keyword), file.reader()?, Cursor::new(file.content)))
    })
}

/// It starts the builder, on whichever thread that runs.
type Start = Box<dyn FnOnce() -> PyResult<ProblemBuilder<'static>> + Send>;

impl Source {
    /// A file may be packed, so its length says nothing.
    fn size(&self) -> usize {
        match self {
            Self::File(_) => usize::MAX,
            Self::Compressed(matrix) => matrix.size(),
            Self::PairList(pairs) => pairs.size(),
            Self::Points(points) => points.size(),
        }
    }

    fn load(self, py: Python, nodes: Option<Places>) -> PyResult<Start> {
        let from_content = |content: Content| -> Start {
            let parsed = Parsed { nodes, ..Parsed::of(content) };
            Box::new(|| Ok(ProblemBuilder::new(Ok(Origin::Parsed(parsed.into())), Reader::new())))
        };
        Ok(match self {
            Self::File(file) => Box::new(|| {
                Ok(ProblemBuilder::from_file(file.reader()?, Cursor::new(file.content)))
            }),
            Self::Compressed(matrix) => {
                let graph = matrix.load(py)?;
                Box::new(|| graph().map(ProblemBuilder::from_graph))
            }
            Self::PairList(pairs) => from_content(pairs.load(py)?),
            Self::Points(points) => from_content(Content::Places(points.load(py)?)),
        })
    }
}

#[pyclass(module = "domset._native")]
pub struct Draft {
    /// `None` once it is built.
    problem: Option<Problem>,
    threshold: Option<Threshold>,
    size: usize,
}

#[pyfunction]
pub fn draft(py: Python, recipe: Recipe) -> PyResult<Draft> {
    let Recipe {
        source,
        radius,
        at_least,
        sites,
        files,
        tables,
        names,
        element_names,
        nodes,
        travel,
    } = recipe;
    let radius = radius.as_deref().map(radius_of).transpose()?;
    let threshold = radius.map(Threshold::Radius).or(at_least.map(Threshold::AtLeast));
    let site_size = sites.as_ref().map_or(0, Points::size);
    let size = if files.is_empty() { source.size().saturating_add(site_size) } else { usize::MAX };
    let sites = sites.map(|sites| sites.load(py)).transpose()?;
    let is_quick = matches!(source, Source::Points(_)) && files.is_empty();
    let start = source.load(py, nodes.map(|nodes| nodes.load(py)).transpose()?)?;
    let work = move || {
        let mut builder = start()?
            .defer_reach()
            .threshold(threshold)
            .later_travel(travel.as_deref().map(input_of));
        builder = sites.into_iter().fold(builder, ProblemBuilder::sites);
        builder = names.into_iter().fold(builder, ProblemBuilder::names);
        builder = element_names.into_iter().fold(builder, ProblemBuilder::element_names);
        for (keyword, frame) in tables {
            builder = builder.table(input_of(&keyword), frame.into());
        }
        Ok(Draft { problem: Some(with_files(builder, files)?.draft()?), threshold, size })
    };
    if is_quick { py.detach(work) } else { waiting::for_graph(py, size, work) }
}

#[derive(FromPyObject)]
pub enum Amounts {
    Whole(PyBuffer<u64>),
    Floats(PyBuffer<f64>),
    Texts(Vec<String>),
}

impl Amounts {
    fn decimals(self, py: Python) -> PyResult<Vec<Decimal>> {
        let all: Result<_, _> = match self {
            Self::Whole(all) => {
                to_vec(py, &all)?.into_iter().map(|whole| Ok(Cost::from(whole).into())).collect()
            }
            Self::Floats(all) => to_vec(py, &all)?.into_iter().map(Decimal::from_float).collect(),
            Self::Texts(all) => all.iter().map(|text| Decimal::parse(text.as_bytes())).collect(),
        };
        Ok(all?)
    }
}

#[derive(FromPyObject)]
pub struct Asked {
    distance: u32,
    total: bool,
    connected: bool,
    required: Vec<u32>,
    forbidden: Vec<u32>,
    targets: Option<Vec<u32>>,
    times: u32,
    skip_unreachable: bool,
    budget: Option<String>,
    cover: Option<String>,
    least_radius: bool,
    existing: Vec<u32>,
    then_distance: bool,
}

impl Asked {
    /// `listed` has the names that files have given.
    fn into_question(self, listed: &Question) -> PyResult<Question> {
        let [budget, cover] =
            [self.budget, self.cover].map(|text| text.map(|text| text.parse()).transpose());
        Ok(Question {
            distance: self.distance,
            total: self.total,
            connected: self.connected,
            required: [&self.required[..], &listed.required].concat(),
            forbidden: [&self.forbidden[..], &listed.forbidden].concat(),
            targets: self.targets.or(listed.targets.clone()),
            times: self.times,
            skip_unreachable: self.skip_unreachable,
            budget: budget?,
            cover: cover?,
            least_radius: self.least_radius,
            existing: self.existing,
            then_distance: self.then_distance,
        })
    }
}

fn used() -> PyErr {
    PyValueError::new_err("the draft has been built")
}

#[pymethods]
impl Draft {
    fn is_hypergraph(&self) -> PyResult<bool> {
        Ok(self.problem.as_ref().ok_or_else(used)?.graph.is_hypergraph())
    }

    fn names(&self, of_elements: bool) -> PyResult<Vec<Vec<u8>>> {
        let graph = &self.problem.as_ref().ok_or_else(used)?.graph;
        let name = if of_elements { Graph::element_name } else { Graph::name };
        let count = if of_elements { graph.element_count() } else { graph.vertex_count() };
        Ok((0..count as u32).map(|index| name(graph, index).into()).collect())
    }

    /// Also returns the warnings.
    fn build(
        &mut self,
        py: Python,
        asked: Asked,
        costs: Option<Amounts>,
        weights: Option<Amounts>,
        are_hyperedges: bool,
        additions: Option<Additions>,
    ) -> PyResult<(Model, Vec<Remark>)> {
        let mut problem = self.problem.take().ok_or_else(used)?;
        problem.graph.calls_edges_elements = !are_hyperedges;
        let question = asked.into_question(&problem.question)?;
        let costs = costs.map(|costs| costs.decimals(py)).transpose()?;
        let weights = weights.map(|weights| weights.decimals(py)).transpose()?;
        let threshold = self.threshold;
        let size = if additions.is_some() { usize::MAX } else { self.size };
        let Additions { files, existing, trips, towards_sites } = additions.unwrap_or_default();
        let existing = existing.map(|sites| sites.load(py)).transpose()?;
        let (travel, title) = trips.map(|trips| trips.load(py)).transpose()?.unzip();
        problem.graph.titles.distance = title.flatten().or(problem.graph.titles.distance);
        waiting::for_graph(py, size, move || {
            let builder = ProblemBuilder::new(Ok(Origin::Draft(problem.into())), Reader::new());
            let builder =
                builder.defer_reach().threshold(threshold).question(question).travel(travel);
            let builder = if towards_sites { builder.towards_sites() } else { builder };
            let mut builder =
                existing.into_iter().fold(with_files(builder, files)?, ProblemBuilder::existing);
            for (quantity, amounts) in [(Quantity::Cost, costs), (Quantity::Weight, weights)] {
                builder = amounts
                    .into_iter()
                    .fold(builder, |builder, all| builder.amounts(quantity, all));
            }
            let problem = builder.build()?;
            let warnings = problem.diagnostics.iter();
            // The description has the further columns.
            let warnings = warnings
                .filter(|own| own.kind != DiagnosticKind::FurtherColumns)
                .map(Remark::from)
                .collect();
            Ok((Model(problem), warnings))
        })
    }
}
