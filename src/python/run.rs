//! The searches, with their settings and results.

use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use super::check_memory;
use super::model::PyProblem;
use super::waiting::{self, Ended};
use crate::base::meter::StopReason;
use crate::base::threads::ThreadPool;
use crate::exact::tiny::MOST_SETS;
use crate::model::objective::Objective;
use crate::model::options::{Algorithm, Options};
use crate::model::outcome::{Coverage, Progress};
use crate::portfolio::policy::TINY_WORK;
use crate::solve::curve::CurveProgress;

/// A list of optima is ended before its sets, as Python's objects, take about this much memory.
const MOST_LISTED_BYTES: usize = 1 << 30;

#[derive(FromPyObject)]
pub struct RunSettings {
    time_limit: Option<f64>,
    work_limit: Option<u64>,
    stop_when_stale: bool,
    exact: bool,
    algorithm: String,
    threads: usize,
    seed: u64,
    starts: Vec<Vec<u32>>,
    target: Option<String>,
}

impl RunSettings {
    fn into_options(self, model: &PyProblem) -> PyResult<Options> {
        let Self { work_limit, stop_when_stale, exact, threads, seed, starts, .. } = self;
        let algorithm =
            Algorithm::all().find(|own| own.name() == self.algorithm).ok_or_else(|| {
                let names: Vec<String> =
                    Algorithm::all().map(|own| format!("'{}'", own.name())).collect();
                PyValueError::new_err(format!("algorithm must be one of {}", names.join(", ")))
            })?;
        let graph = model.0.graph();
        let workers = ThreadPool::new(threads, false).size;
        check_memory(
            graph.vertex_count() + graph.element_count(),
            graph.entries_in_memory(),
            workers,
        )?;
        let time_limit =
            self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Ok(Options {
            algorithm,
            time_limit,
            work_limit,
            stop_when_stale,
            exact,
            threads,
            seed,
            starts,
            target: self.target.map(|text| text.parse()).transpose()?,
            ..Options::default()
        })
    }
}

#[derive(IntoPyObject)]
struct Weights {
    covered: String,
    total: String,
}

fn weights(coverage: Option<Coverage>) -> Option<Weights> {
    coverage.map(|own| Weights {
        covered: own.covered.to_string(),
        total: own.total_weight.to_string(),
    })
}

fn trusted(fault: Option<String>) -> PyResult<()> {
    fault.map_or(Ok(()), |fault| Err(PyRuntimeError::new_err(format!("internal error: {fault}"))))
}

#[derive(IntoPyObject)]
struct PyObjective {
    measure: &'static str,
    is_maximised: bool,
    value: String,
    bound: String,
}

impl From<Objective> for PyObjective {
    fn from(Objective { measure, value, bound }: Objective) -> Self {
        Self {
            measure: measure.name(),
            is_maximised: measure.is_maximised(),
            value: value.to_string(),
            bound: bound.to_string(),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Found {
    sets: Vec<u32>,
    cost: String,
    objective: PyObjective,
    weights: Option<Weights>,
    stop_reason: &'static str,
    fault: Option<String>,
}

/// `on_state` gets each change of a value or a bound: the seconds, the stage, the cost, the objective, and perhaps
/// the weights.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    model: PyRef<PyProblem>,
    settings: RunSettings,
    on_state: &Bound<'py, PyAny>,
) -> Ended<Found> {
    let options = settings.into_options(&model)?;
    let graph = model.0.graph();
    let question = model.0.question();
    let search = |options: &Options, sender: Sender<_>| {
        let mut last = None;
        let tell = |&Progress { elapsed, stage, cost, objective, coverage, .. }: &Progress| {
            let state = Some((cost, objective, coverage));
            if state != last {
                last = state;
                _ = sender.send((
                    elapsed.as_secs_f64(),
                    stage.name(),
                    cost.to_string(),
                    PyObjective::from(objective),
                    weights(coverage),
                ));
            }
        };
        question.solve_with_progress(graph, options, tell).map(|solution| Found {
            sets: solution.vertices,
            cost: solution.cost.to_string(),
            objective: solution.objective.into(),
            weights: weights(solution.coverage),
            stop_reason: solution.stop_reason.name(),
            fault: solution.fault,
        })
    };
    // A thread would take longer to start than a tiny problem takes to solve. So that gets a short run here first.
    let is_tiny =
        graph.vertex_count() <= MOST_SETS && graph.entries_in_memory() <= MOST_SETS * MOST_SETS;
    if is_tiny && options.work_limit.is_none() && options.threads == 1 {
        let (sender, states) = channel();
        let found =
            py.detach(|| search(&options.clone().with_work_limit(2 * TINY_WORK), sender))?;
        if found.stop_reason != StopReason::WorkLimit.name() {
            let raised =
                states.into_iter().try_for_each(|state| on_state.call1(state).map(drop)).err();
            return Ok((found, raised.map(|error| error.into_value(py).into_any())));
        }
    }
    waiting::for_search(py, &options.stop, Some(on_state), |sender| search(&options, sender))
}

#[pyfunction]
pub fn classify(
    py: Python,
    model: PyRef<PyProblem>,
    settings: RunSettings,
) -> Ended<Vec<&'static str>> {
    let options = settings.into_options(&model)?;
    let graph = model.0.graph();
    let question = model.0.question();
    let (found, raised) = waiting::for_search(py, &options.stop, None, |_: Sender<()>| {
        question.classify(graph, &options, |_| {})
    })?;
    trusted(found.fault)
        .map(|()| (found.classes.iter().map(|class| class.name()).collect(), raised))
}

/// Each point has its cost, covered weight and bound, its share, and its sets. The total weight and the
/// plot follow.
type CurveRows = (Vec<([String; 3], f64, Vec<u32>)>, String, String);

#[pyfunction]
pub fn curve<'py>(
    py: Python<'py>,
    model: PyRef<PyProblem>,
    settings: RunSettings,
    on_state: &Bound<'py, PyAny>,
) -> Ended<CurveRows> {
    let options = settings.into_options(&model)?;
    let graph = model.0.graph();
    let question = model.0.question();
    let (curve, raised) = waiting::for_search(py, &options.stop, Some(on_state), |sender| {
        let mut last = None;
        question.curve_with_progress(
            graph,
            &options,
            |&CurveProgress { elapsed, stage, budgets, optimal, largest_gap }| {
                let state = Some((budgets, optimal, largest_gap));
                if state != last {
                    last = state;
                    _ = sender.send((
                        elapsed.as_secs_f64(),
                        stage.name(),
                        budgets,
                        optimal,
                        largest_gap.to_string(),
                    ));
                }
            },
        )
    })?;
    let plot = curve.draw();
    let total = curve.total_weight;
    let points = curve.points.into_iter().map(|own| {
        let values = [own.cost, own.covered, own.covered_bound].map(|value| value.to_string());
        (values, own.covered.share_of(total), own.vertices)
    });
    trusted(curve.fault).map(|()| ((points.collect(), total.to_string(), plot), raised))
}

/// The optima, their cost, and whether they are all.
type Optima = (Vec<Vec<u32>>, Option<String>, bool);

#[pyfunction]
pub fn enumerate(
    py: Python,
    model: PyRef<PyProblem>,
    settings: RunSettings,
    limit: Option<u64>,
) -> Ended<Optima> {
    let options = settings.into_options(&model)?;
    let graph = model.0.graph();
    let question = model.0.question();
    let mut optima = Vec::new();
    let mut bytes = 0;
    let list = |set: &[u32]| {
        bytes += 200 + 50 * set.len();
        optima.push(set.to_vec());
        if bytes > MOST_LISTED_BYTES {
            options.stop.request();
        }
    };
    let (end, raised) = waiting::for_search(py, &options.stop, None, |_: Sender<()>| {
        question.enumerate(graph, &options, limit, list)
    })?;
    trusted(end.fault)
        .map(|()| ((optima, end.cost.map(|cost| cost.to_string()), end.is_complete), raised))
}
