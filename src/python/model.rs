//! A graph with its question. Costs and weights cross as text, which keeps all their digits.

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use super::to_vec;
use crate::base::error::Error;
use crate::model::cost::{Cost, Decimal};
use crate::model::graph::Graph;
use crate::model::question::Question;

#[pyclass(module = "domset._native")]
pub struct Model {
    pub graph: Graph,
    pub question: Question,
}

impl From<Graph> for Model {
    fn from(graph: Graph) -> Self {
        Self { graph, question: Question::default() }
    }
}

#[derive(FromPyObject)]
pub enum Amounts {
    Whole(PyBuffer<u64>),
    Floats(PyBuffer<f64>),
    Texts(Vec<String>),
}

impl Amounts {
    fn decimals(self, py: Python) -> PyResult<Box<dyn Iterator<Item = Result<Decimal, Error>>>> {
        Ok(match self {
            Self::Whole(all) => {
                Box::new(to_vec(py, &all)?.into_iter().map(|whole| Ok(Cost::from(whole).into())))
            }
            Self::Floats(all) => Box::new(to_vec(py, &all)?.into_iter().map(Decimal::from_float)),
            Self::Texts(all) => {
                Box::new(all.into_iter().map(|text| Decimal::parse(text.as_bytes())))
            }
        })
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
}

#[pymethods]
impl Model {
    /// Of sets, elements and entries.
    fn counts(&self) -> [usize; 3] {
        [self.graph.vertex_count(), self.graph.element_count(), self.graph.instance.entries()]
    }

    fn is_hypergraph(&self) -> bool {
        self.graph.is_hypergraph()
    }

    fn names(&self, of_elements: bool) -> Vec<Vec<u8>> {
        let name = if of_elements { Graph::element_name } else { Graph::name };
        (0..self.counts()[usize::from(of_elements)] as u32)
            .map(|index| name(&self.graph, index).into())
            .collect()
    }

    /// A copy whose messages and maps have these names.
    fn with_names(
        &self,
        sets: Vec<String>,
        elements: Vec<String>,
        are_hyperedges: bool,
    ) -> PyResult<Self> {
        let mut graph = self.graph.clone();
        graph.calls_edges_elements = !are_hyperedges;
        graph.set_names(sets)?;
        if graph.is_hypergraph() {
            graph.set_element_names(elements)?;
        }
        Ok(Self { graph, question: self.question.clone() })
    }

    /// This and the next return the decimals that are left, if they had to round.
    fn set_costs(&mut self, py: Python, costs: Amounts) -> PyResult<Option<u32>> {
        self.graph.set_decimal_costs(costs.decimals(py)?)?;
        Ok(self.graph.rounded_decimals())
    }

    fn set_weights(&mut self, py: Python, weights: Amounts) -> PyResult<Option<u32>> {
        self.graph.set_decimal_weights(weights.decimals(py)?)?;
        Ok(self.graph.weights.as_ref().and_then(|weights| weights.rounded_decimals))
    }

    fn ask(&mut self, asked: Asked) -> PyResult<()> {
        let Asked {
            distance,
            total,
            connected,
            required,
            forbidden,
            targets,
            times,
            skip_unreachable,
            budget,
            cover,
        } = asked;
        let [budget, cover] = [budget, cover].map(|text| text.map(|text| text.parse()).transpose());
        let question = Question {
            distance,
            total,
            connected,
            required,
            forbidden,
            targets,
            times,
            skip_unreachable,
            budget: budget?,
            cover: cover?,
        };
        question.check(&self.graph)?;
        self.question = question;
        Ok(())
    }

    /// Fails if the question needs an element that no set holds.
    fn check_reach(&self) -> PyResult<()> {
        let Self { graph, question } = self;
        let is_excused =
            question.skip_unreachable || question.is_partial() || question.targets.is_some();
        Ok(if is_excused { Ok(()) } else { graph.check_reach() }?)
    }

    /// The elements that no set holds, and a warning about others that are left out.
    fn unreachable(&self) -> (Vec<u32>, Option<String>) {
        (self.graph.unreachable(), self.question.describe_unreachable(&self.graph))
    }

    fn covered_by(&self, set: u32) -> Vec<u32> {
        self.question.covered_by(&self.graph, set)
    }

    fn flaw(&self, sets: Vec<u32>) -> Option<String> {
        self.question
            .verify(&self.graph, &sets)
            .err()
            .map(|violation| violation.describe(&self.graph))
    }

    fn weigh(&self, sets: Vec<u32>) -> [String; 2] {
        self.question.weigh(&self.graph, &sets).map(|weight| weight.to_string())
    }

    fn assign(&self, sets: Vec<u32>) -> Vec<(Option<u32>, Option<f64>, u32)> {
        self.question
            .assign(&self.graph, &sets)
            .into_iter()
            .map(|own| (own.set, own.distance, own.count))
            .collect()
    }

    fn has_places(&self) -> bool {
        self.graph.has_places()
    }

    fn draw_map(&self, sets: Vec<u32>, title: &str) -> Option<String> {
        self.question.draw_map(&self.graph, &sets, title)
    }
}
