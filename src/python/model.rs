//! A problem, and what can be asked about it without a search.

use pyo3::prelude::*;

use super::messages::{PyPart, Remark, parts};
use crate::base::meter::Stop;
use crate::model::pairs::MOST_PAIRS;
use crate::problem::Problem;

#[pyclass(module = "domset._native")]
pub struct Model(pub Problem);

#[pymethods]
impl Model {
    /// Of sets, elements and stored entries.
    fn counts(&self) -> [usize; 3] {
        let graph = self.0.graph();
        [graph.vertex_count(), graph.element_count(), graph.instance.entries()]
    }

    fn describe(&self) -> Vec<PyPart> {
        parts(&self.0.describe())
    }

    /// Fails if the question needs an element that no set holds.
    fn check_reach(&self) -> PyResult<()> {
        Ok(self.0.check_reach()?)
    }

    /// The warnings about elements that are left out.
    fn gaps(&self) -> Vec<Remark> {
        self.0.gaps().iter().map(Remark::from).collect()
    }

    fn idle_weights(&self) -> Option<Remark> {
        self.0.idle_weights().as_ref().map(Remark::from)
    }

    fn covered_by(&self, set: u32) -> Vec<u32> {
        self.0.question.covered_by(&self.0.graph, set)
    }

    fn flaw(&self, sets: Vec<u32>) -> Option<Vec<PyPart>> {
        let violation = self.0.question.verify(&self.0.graph, &sets).err()?;
        Some(parts(&violation.message(&self.0.graph)))
    }

    fn weigh(&self, sets: Vec<u32>) -> [String; 2] {
        self.0.question.weigh(&self.0.graph, &sets).map(|weight| weight.to_string())
    }

    fn assign(&self, sets: Vec<u32>) -> Vec<(Option<u32>, Option<f64>, u32)> {
        let all = self.0.question.assign(&self.0.graph, &sets);
        all.into_iter().map(|own| (own.set, own.distance, own.count)).collect()
    }

    /// `None` if they are too many to count.
    fn count_pairs(&self, py: Python) -> Option<usize> {
        let graph = Some(&self.0.graph).filter(|graph| !graph.has_open_radius())?;
        py.detach(|| graph.count_pairs(MOST_PAIRS, &Stop::new()))
    }

    fn has_places(&self) -> bool {
        self.0.graph.has_places()
    }

    /// `names` are those of all sites.
    fn draw_map(
        &self,
        sets: Vec<u32>,
        title: &str,
        names: Vec<String>,
    ) -> PyResult<Option<String>> {
        let mut graph = self.0.graph.clone();
        graph.set_names(names)?;
        Ok(self.0.question.draw_map(&graph, &sets, title))
    }
}
