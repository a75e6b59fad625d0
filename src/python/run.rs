//! The searches, with their settings and results.

use std::sync::mpsc::Sender;
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use super::check_memory;
use super::model::Model;
use super::waiting::{self, Ended};
use crate::base::threads::ThreadPool;

use crate::model::options::{Algorithm, Options};
use crate::model::outcome::{Coverage, Progress};

/// A list of optima is ended before its sets, as Python's objects, take about this much memory.
const MOST_LISTED_BYTES: usize = 1 << 30;

#[derive(FromPyObject)]
pub struct Settings {
    time_limit: Option<f64>,
    work_limit: Option<u64>,
    stop_when_stale: bool,
    exact: bool,
    algorithm: String,
    threads: usize,
    seed: u64,
    starts: Vec<Vec<u32>>,
}

impl Settings {
    fn into_options(self, model: &Model) -> PyResult<Options> {
        let Self { work_limit, stop_when_stale, exact, threads, seed, starts, .. } = self;
        let algorithm =
            Algorithm::all().find(|own| own.name() == self.algorithm).ok_or_else(|| {
                let names: Vec<String> =
                    Algorithm::all().map(|own| format!("'{}'", own.name())).collect();
                PyValueError::new_err(format!("algorithm must be one of {}", names.join(", ")))
            })?;
        let (instance, workers) = (&model.0.graph.instance, ThreadPool::new(threads, false).size);
        check_memory(instance.set_count() + instance.element_count(), instance.entries(), workers)?;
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
            ..Options::default()
        })
    }
}

fn weights(coverage: Option<Coverage>) -> Option<[String; 3]> {
    coverage.map(|own| {
        [own.covered, own.covered_bound, own.total_weight].map(|weight| weight.to_string())
    })
}

fn trusted(fault: Option<String>) -> PyResult<()> {
    fault.map_or(Ok(()), |fault| Err(PyRuntimeError::new_err(format!("internal error: {fault}"))))
}

#[derive(IntoPyObject)]
pub struct Found {
    sets: Vec<u32>,
    cost: String,
    cost_bound: String,
    weights: Option<[String; 3]>,
    stop_reason: &'static str,
    fault: Option<String>,
}

/// `on_state` gets each change of a value or a bound: the seconds, the stage, the cost, its bound, and
/// perhaps the covered weight, its bound and the total.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    model: PyRef<Model>,
    settings: Settings,
    on_state: &Bound<'py, PyAny>,
) -> Ended<Found> {
    let options = settings.into_options(&model)?;
    let (graph, question) = (model.0.graph(), model.0.question());
    waiting::for_search(py, &options.stop, Some(on_state), |sender| {
        let mut last = None;
        let tell = |&Progress { elapsed, stage, cost, cost_bound, coverage, .. }: &Progress| {
            if last.replace((cost, cost_bound, coverage)) != last {
                _ = sender.send((
                    elapsed.as_secs_f64(),
                    stage.name(),
                    cost.to_string(),
                    cost_bound.to_string(),
                    weights(coverage),
                ));
            }
        };
        question.solve_with_progress(graph, &options, tell).map(|solution| Found {
            sets: solution.vertices,
            cost: solution.cost.to_string(),
            cost_bound: solution.cost_bound.to_string(),
            weights: weights(solution.coverage),
            stop_reason: solution.stop_reason.name(),
            fault: solution.fault,
        })
    })
}

#[pyfunction]
pub fn classify(py: Python, model: PyRef<Model>, settings: Settings) -> Ended<Vec<&'static str>> {
    let options = settings.into_options(&model)?;
    let (graph, question) = (model.0.graph(), model.0.question());
    let (found, raised) = waiting::for_search(py, &options.stop, None, |_: Sender<()>| {
        question.classify(graph, &options, |_| {})
    })?;
    trusted(found.fault)
        .map(|()| (found.classes.iter().map(|class| class.name()).collect(), raised))
}

/// Each point has its cost, covered weight and bound, its share, and its sets. The total weight and the
/// plot follow.
type Points = (Vec<([String; 3], f64, Vec<u32>)>, String, String);

#[pyfunction]
pub fn curve(py: Python, model: PyRef<Model>, settings: Settings) -> Ended<Points> {
    let options = settings.into_options(&model)?;
    let (graph, question) = (model.0.graph(), model.0.question());
    let (curve, raised) = waiting::for_search(py, &options.stop, None, |_: Sender<()>| {
        question.curve(graph, &options)
    })?;
    let (plot, total) = (curve.draw(), curve.total_weight);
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
    model: PyRef<Model>,
    settings: Settings,
    limit: Option<u64>,
) -> Ended<Optima> {
    let options = settings.into_options(&model)?;
    let (graph, question) = (model.0.graph(), model.0.question());
    let (mut optima, mut bytes) = (Vec::new(), 0);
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
