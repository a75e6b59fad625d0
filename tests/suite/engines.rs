//! Each engine runs in a whole run on an input that suits it, and stops at its polling points.

use domset::{Graph, Places, Stage, Stop, StopReason};

use crate::formulas::{formula, hitting_set};
use crate::support::{Plain, Rng, limited};

/// No engine does more work than this between two polls, on these inputs, with all that follows.
const SLACK: u64 = 3_000_000;

fn with_costs(mut graph: Graph) -> Graph {
    let rng = &mut Rng(3);
    graph.set_integer_costs((0..graph.vertex_count()).map(|_| 20 + rng.below(20) as u64)).unwrap();
    graph
}

fn inputs() -> Vec<(Graph, &'static [Stage])> {
    let rng = &mut Rng(1);
    let dense: Vec<Vec<usize>> =
        (0..300).map(|_| (0..40).map(|_| rng.below(1500)).collect()).collect();
    let grid = (0..3540).flat_map(|v| [(v, v + 1), (v, v + 60)]);
    let places =
        Places::in_plane((0..1500).map(|_| (rng.below(1000) as f64, rng.below(1000) as f64)))
            .unwrap();
    vec![
        (Graph::from_places(places, None, "100".parse().unwrap()).unwrap(), &[Stage::Slides]),
        (Plain::hard(3000).graph(), &[Stage::Belief, Stage::Weighting]),
        (Graph::from_edges(3600, grid).unwrap(), &[Stage::Regions]),
        (crate::symmetry::hamming_graph(3, 6), &[Stage::Symmetry]),
        (hitting_set(1500, &dense), &[Stage::Tabu]),
        (hitting_set(3000, &formula(1500, 7500, false)), &[Stage::Pairs, Stage::Flips]),
        (with_costs(hitting_set(1500, &dense)), &[Stage::Ratios, Stage::Priced]),
    ]
}

#[test]
fn every_engine_runs_and_is_stopped_in_the_middle_of_its_time_slices() {
    for (graph, engines) in inputs() {
        let mut slices = vec![(Stage::Start, 0)];
        let whole = domset::solve_with_progress(&graph, &limited(500_000_000, 0), |now| {
            slices.push((now.stage, now.work))
        });
        for &engine in engines {
            assert!(
                whole.stages.iter().any(|cost| cost.stage == engine && cost.steps > 0),
                "{engine:?} has not run"
            );
            let own = slices.windows(2).filter(|pair| pair[1].0 == engine).take(2);
            for (start, end) in own.map(|pair| (pair[0].1, pair[1].1)) {
                for limit in [start + 1000, start.midpoint(end)] {
                    let mut last = Stage::Start;
                    let cut = domset::solve_with_progress(&graph, &limited(limit, 0), |now| {
                        last = now.stage
                    });
                    assert_eq!(
                        (last, cut.stop_reason, cut.fault),
                        (engine, StopReason::WorkLimit, None)
                    );
                    assert!(
                        cut.work < limit + SLACK,
                        "{engine:?} went on for {}",
                        cut.work - limit
                    );
                    assert_eq!(domset::verify(&graph, &cut.vertices), Ok(()));
                }
            }
        }
    }
}

#[test]
fn a_stop_request_ends_the_run_after_any_engine() {
    for (graph, engines) in inputs() {
        for &engine in engines {
            let stop = Stop::new();
            let options = limited(500_000_000, 0).with_stop(stop.clone());
            let solution = domset::solve_with_progress(&graph, &options, |now| {
                if now.stage == engine {
                    stop.request();
                }
            });
            assert_eq!(solution.stop_reason, StopReason::Requested, "{engine:?}");
        }
    }
}
