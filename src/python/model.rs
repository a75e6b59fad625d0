//! A problem, and what can be asked about it without a search.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::messages::{PyPart, Remark, parts};
use crate::base::meter::{Meter, Stop};
use crate::geometry::MOST_PAIRS;
use crate::model::assignment::Assignment;
use crate::model::geography::{NOWHERE, Point, Surface};
use crate::model::summary::SiteSummary;
use crate::problem::Problem;
use crate::solve::export::holders;

/// The EPSG code of longitude and latitude.
const DEGREES: u32 = 4326;

#[derive(IntoPyObject)]
pub struct SiteRow {
    site: u32,
    is_existing: bool,
    places: usize,
    weight: String,
    mean_distance: Option<f64>,
    largest_distance: Option<f64>,
    lost_weight: String,
    cost: String,
}

#[derive(IntoPyObject)]
pub struct PlaceRow {
    set: Option<u32>,
    distance: Option<f64>,
    count: u32,
    count_limit: Option<u32>,
    nearest_set: Option<u32>,
    nearest_distance: Option<f64>,
}

#[derive(IntoPyObject)]
pub struct PyPositions {
    /// Longitude and latitude, or x and y. NaN is not known.
    points: Vec<Point>,
    epsg: Option<u32>,
}

#[pyclass(module = "domset._native", name = "Model")]
pub struct PyProblem(pub Problem);

#[pymethods]
impl PyProblem {
    /// Of sets, elements and stored entries.
    fn counts(&self) -> [usize; 3] {
        let graph = self.0.graph();
        [graph.vertex_count(), graph.element_count(), graph.entries_in_memory()]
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

    fn assign(&self, sets: Vec<u32>) -> Vec<PlaceRow> {
        let row = |own: Assignment| PlaceRow {
            set: own.set,
            distance: own.distance,
            count: own.count,
            count_limit: own.count_limit,
            nearest_set: own.nearest_set,
            nearest_distance: own.nearest_distance,
        };
        self.0.question.assign(&self.0.graph, &sets).into_iter().map(row).collect()
    }

    /// `None` if they are too many to count.
    fn count_pairs(&self, py: Python) -> Option<usize> {
        let graph = Some(&self.0.graph).filter(|graph| !graph.has_open_radius())?;
        py.detach(|| graph.count_pairs(MOST_PAIRS, &Stop::new()))
    }

    fn has_places(&self) -> bool {
        self.0.graph.has_places()
    }

    fn existing(&self) -> Vec<u32> {
        self.0.question.open_sites(&[]).into()
    }

    /// Those of the sets from `first` on.
    fn names(&self, first: u32) -> Vec<Vec<u8>> {
        (first..self.0.graph.vertex_count() as u32)
            .map(|set| self.0.graph.name(set).into())
            .collect()
    }

    fn mean_distance(&self, sets: Vec<u32>) -> Option<f64> {
        self.0.question.mean_distance(&self.0.graph, &sets)
    }

    fn mean_distance_of_all(&self, sets: Vec<u32>) -> Option<f64> {
        self.0.question.mean_distance_of_all(&self.0.graph, &sets)
    }

    fn summarise(&self, sets: Vec<u32>) -> Vec<SiteRow> {
        let row = |own: SiteSummary| SiteRow {
            site: own.site,
            is_existing: own.is_existing,
            places: own.places,
            weight: own.weight.to_string(),
            mean_distance: own.mean_distance,
            largest_distance: own.largest_distance,
            lost_weight: own.lost_weight.to_string(),
            cost: own.cost.to_string(),
        };
        self.0.question.summarise(&self.0.graph, &sets).into_iter().map(row).collect()
    }

    /// Those of these sites, or else of all places.
    fn positions(&self, sets: Option<Vec<u32>>) -> Option<PyPositions> {
        let geography = self.0.graph.geography.as_ref().filter(|_| self.has_places())?;
        let points: Vec<Option<Point>> = match sets {
            Some(sets) => sets.into_iter().map(|set| geography.site(set)).collect(),
            None => (0..self.0.graph.element_count() as u32)
                .map(|place| geography.place(place))
                .collect(),
        };
        let points = points
            .into_iter()
            .map(|point| geography.surface.swapped(point.unwrap_or(NOWHERE)))
            .collect();
        let epsg = match geography.surface {
            Surface::Sphere => Some(DEGREES),
            Surface::Plane(code) => code,
        };
        Some(PyPositions { points, epsg })
    }

    /// `names` are those of all sites. `verdict` goes below the title.
    fn draw_map(
        &self,
        sets: Vec<u32>,
        verdict: &str,
        names: Vec<String>,
    ) -> PyResult<Option<String>> {
        let mut graph = self.0.graph.clone();
        graph.set_names(names)?;
        let title = format!("{}\n{verdict}", self.0.question.describe_reach(&graph, &sets));
        Ok(self.0.question.draw_map(&graph, &sets, &title))
    }

    /// The compressed rows of the matrix of elements by sets, as the bytes of 64-bit offsets and 32-bit indices.
    fn matrix(&self, py: Python) -> PyResult<[Vec<u8>; 2]> {
        let incidence = self.0.question.incidence(&self.0.graph);
        let holders = py.detach(|| holders(&incidence, |_| true, MOST_PAIRS / 2))?;
        let ends = holders.iter().scan(0, |end, row| {
            *end += row.len() as i64;
            Some(*end)
        });
        let offsets = [0].into_iter().chain(ends).flat_map(i64::to_ne_bytes).collect();
        Ok([
            offsets,
            holders.into_iter().flatten().flat_map(|(set, _)| set.to_ne_bytes()).collect(),
        ])
    }

    /// The matrix of the distances of elements by sets, as the bytes of its rows. It is infinite where there is no way.
    fn distances(&self, py: Python) -> PyResult<Vec<u8>> {
        let graph = &self.0.graph;
        let [sets, elements] = [graph.vertex_count(), graph.element_count()];
        if !graph.has_lengths() {
            return Err(PyValueError::new_err("the input has no distances"));
        }
        if sets.saturating_mul(elements) > MOST_PAIRS / 2 {
            let cause = format!("the matrix would have more than {} entries", MOST_PAIRS / 2);
            return Err(PyValueError::new_err(cause));
        }
        Ok(py.detach(|| {
            let incidence = graph.incidence(f64::INFINITY);
            let mut balls = incidence.balls();
            let mut matrix = vec![f64::INFINITY.to_ne_bytes(); sets * elements];
            for set in 0..sets {
                for (element, distance) in balls.with_distances(set as u32, &mut Meter::unlimited())
                {
                    matrix[element as usize * sets + set] = distance.to_ne_bytes();
                }
            }
            matrix.into_flattened()
        }))
    }

    /// The model as a file, with these names of all sets and elements.
    fn export(
        &self,
        py: Python,
        is_mps: bool,
        names: Vec<String>,
        element_names: Vec<String>,
    ) -> PyResult<Vec<u8>> {
        let mut graph = self.0.graph.clone();
        graph.set_names(names)?;
        if graph.is_hypergraph() {
            graph.set_element_names(element_names)?;
        }
        let program = py.detach(|| self.0.question.program(&graph))?;
        let mut text = Vec::new();
        if is_mps { program.write_mps(&mut text) } else { program.write_lp(&mut text) }?;
        Ok(text)
    }
}
