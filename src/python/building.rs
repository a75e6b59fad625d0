//! The way to the library's builder, in two steps. A draft has the names, among which the package looks up the
//! caller's objects. Costs and weights cross as text where that keeps all their digits.

use std::collections::BTreeMap;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Compressed, PairList, Points, TripArrays};
use super::files::File;
use super::messages::{Remark, input_of, keyword_of};
use super::model::PyProblem;
use super::{to_vec, waiting};
use crate::base::diagnostic::Input;
use crate::io::parsed::Parsed;
use crate::io::roles::ColumnRole;
use crate::model::cost::{Cost, Decimal, Quantity};
use crate::model::geography::Surface;
use crate::model::graph::Graph;
use crate::model::places::Places;
use crate::model::question::Question;
use crate::model::radius::{Radius, Threshold};
use crate::problem::Problem;
use crate::problem::builder::{Origin, ProblemBuilder};
use crate::problem::reader::Reader;

/// The package gives this for the radius where the least one is sought.
const OPEN: &str = "least";

fn threshold_of(radius: &str) -> PyResult<Threshold> {
    Ok(if radius == OPEN { Threshold::Open } else { Threshold::Radius(radius.parse()?) })
}

/// The kinds are tried in this order, and each miss takes some microseconds.
#[derive(FromPyObject)]
enum GivenInput {
    PairList(PairList),
    File(File),
    Compressed(Compressed),
}

#[derive(FromPyObject)]
pub struct Recipe {
    source: GivenInput,
    radius: Option<String>,
    at_least: Option<f64>,
    keep_zeros: bool,
    /// By their keywords.
    files: BTreeMap<String, File>,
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
    files: BTreeMap<String, File>,
    trips: Option<TripArrays>,
    towards_sites: bool,
    from_sites: bool,
    snap: Option<String>,
}

fn with_files(
    builder: ProblemBuilder<'static>,
    files: BTreeMap<String, File>,
) -> PyResult<ProblemBuilder<'static>> {
    files.into_iter().try_fold(builder, |builder, (keyword, file)| {
        let (reader, stream) = file.open()?;
        Ok(builder.stream(input_of(&keyword), reader, stream))
    })
}

/// It starts the builder, on whichever thread that runs.
type StartBuilder = Box<dyn FnOnce() -> PyResult<ProblemBuilder<'static>> + Send>;

impl GivenInput {
    fn size(&self) -> usize {
        match self {
            Self::File(file) => file.size(),
            Self::Compressed(matrix) => matrix.size(),
            Self::PairList(pairs) => pairs.size(),
        }
    }

    fn load(self, py: Python, nodes: Option<Places>, keeps_zeros: bool) -> PyResult<StartBuilder> {
        let start = move |origin, mut reader: Reader| {
            reader.settings.keeps_zeros = keeps_zeros;
            ProblemBuilder::new(Ok(origin), reader)
        };
        Ok(match self {
            Self::File(file) => Box::new(move || {
                file.open().map(|(reader, stream)| start(Origin::File(stream), reader))
            }),
            Self::Compressed(matrix) => {
                let graph = matrix.load(py)?;
                Box::new(|| graph().map(ProblemBuilder::from_graph))
            }
            Self::PairList(pairs) => {
                let parsed = Parsed { nodes, ..Parsed::of(pairs.load(py)?) };
                Box::new(move || Ok(start(Origin::Parsed(parsed.into()), Reader::new())))
            }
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
    let Recipe { source, radius, at_least, keep_zeros, files, names, element_names, nodes, travel } =
        recipe;
    let radius = radius.as_deref().map(threshold_of).transpose()?;
    let threshold = radius.or(at_least.map(Threshold::AtLeast));
    let size = files.values().map(File::size).fold(source.size(), usize::saturating_add);
    let nodes = nodes.map(|nodes| nodes.load(py)).transpose()?.flatten();
    let start = source.load(py, nodes, keep_zeros)?;
    let work = move || {
        let mut builder = start()?;
        builder.defers_reach = true;
        builder.threshold = threshold;
        builder.later_travel = travel.as_deref().map(input_of);

        builder = names.into_iter().fold(builder, ProblemBuilder::names);
        builder = element_names.into_iter().fold(builder, ProblemBuilder::element_names);

        Ok(Draft { problem: Some(with_files(builder, files)?.build_draft()?), threshold, size })
    };
    waiting::for_graph(py, size, work)
}

#[derive(FromPyObject)]
pub enum GivenAmounts {
    Whole(PyBuffer<u64>),
    Floats(PyBuffer<f64>),
    Texts(Vec<String>),
}

impl GivenAmounts {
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
    demands: Option<Vec<u32>>,
    exempt_chosen: bool,
    independent: bool,
    skip_unreachable: bool,
    budget: Option<String>,
    cover: Option<String>,
    least_radius: bool,
    least_mean: bool,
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
            demands: self.demands.or(listed.demands.clone()),
            exempt_chosen: self.exempt_chosen,
            independent: self.independent,
            skip_unreachable: self.skip_unreachable,
            budget: budget?,
            cover: cover?,
            least_radius: self.least_radius,
            least_mean: self.least_mean,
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

    /// The keyword of the table that has those names, their columns unless they are its titles, and whether it lists
    /// each just once.
    fn name_columns(&self, of_elements: bool) -> PyResult<(&'static str, Vec<usize>, bool)> {
        let problem = self.problem.as_ref().ok_or_else(used)?;
        let find = |input: Input| problem.tables().iter().find(|(own, _)| *own == input);
        let sites = find(Input::Sites).filter(|(_, roles)| roles.has_places && !of_elements);
        let Some((input, roles)) = sites.or(find(Input::Main)) else {
            return Ok(("", Vec::new(), false));
        };
        let having = |wanted: &[ColumnRole]| -> Vec<usize> {
            let columns = roles.columns.iter().filter(|column| wanted.contains(&column.role));
            columns.map(|column| column.number - 1).collect()
        };
        let is_matrix = !having(&[ColumnRole::Entries]).is_empty();
        let are_titles =
            is_matrix && problem.graph.is_hypergraph() && roles.are_rows_sets == of_elements;
        let side = if of_elements { ColumnRole::Elements } else { ColumnRole::Sets };
        let columns = if are_titles {
            Vec::new()
        } else {
            having(&[side, ColumnRole::Ends, ColumnRole::Names])
        };
        Ok((keyword_of(*input), columns, is_matrix || roles.has_places))
    }

    /// The name of the places' reference system, if that is known.
    fn system(&self) -> Option<String> {
        match self.problem.as_ref()?.graph.geography.as_ref()?.surface {
            Surface::Sphere => Some("EPSG:4326".into()),
            Surface::Plane(code) => code.map(|code| format!("EPSG:{code}")),
        }
    }

    /// Also returns the warnings.
    fn build(
        &mut self,
        py: Python,
        asked: Asked,
        costs: Option<GivenAmounts>,
        weights: Option<GivenAmounts>,
        are_hyperedges: bool,
        additions: Option<Additions>,
    ) -> PyResult<(PyProblem, Vec<Remark>)> {
        let mut problem = self.problem.take().ok_or_else(used)?;
        problem.graph.calls_edges_elements = !are_hyperedges;
        let question = asked.into_question(&problem.question)?;
        let costs = costs.map(|costs| costs.decimals(py)).transpose()?;
        let weights = weights.map(|weights| weights.decimals(py)).transpose()?;
        let threshold = self.threshold;
        let size = if additions.is_some() { usize::MAX } else { self.size };
        let Additions { files, trips, towards_sites, from_sites, snap } =
            additions.unwrap_or_default();
        let snap = snap.map(|text| text.parse::<Radius>()).transpose()?;
        let (travel, title) = trips.map(|trips| trips.load(py)).transpose()?.unzip();
        problem.graph.titles.distance = title.flatten().or(problem.graph.titles.distance);
        waiting::for_graph(py, size, move || {
            let mut builder = ProblemBuilder::new(Ok(Origin::Draft(problem.into())), Reader::new())
                .question(question);
            builder.defers_reach = true;
            builder.threshold = threshold;
            builder.travel = travel;
            builder.snap = snap;
            builder.amounts.extend(costs.map(|costs| (Quantity::Cost, costs)));
            builder.amounts.extend(weights.map(|weights| (Quantity::Weight, weights)));
            let builder = if towards_sites { builder.towards_sites() } else { builder };
            let builder = if from_sites { builder.from_sites() } else { builder };
            let problem = with_files(builder, files)?.build()?;
            let warnings = problem.diagnostics.iter().map(Remark::from).collect();
            Ok((PyProblem(problem), warnings))
        })
    }
}
