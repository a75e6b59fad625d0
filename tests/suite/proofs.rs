//! Sizes and bounds against brute force, in whole runs and in runs that are cut short.

use domset::{Algorithm, Options, Solution, Stage, StopReason};

use crate::support::{Plain, Rng, limited};

/// Tries every way to dominate the first vertex that is left.
pub fn optimum(graph: &Plain) -> usize {
    fn fits(closed: &[u64], left: u64, size: usize) -> bool {
        left == 0
            || size > 0
                && (0..closed.len()).any(|v| {
                    closed[left.trailing_zeros() as usize] >> v & 1 == 1
                        && fits(closed, left & !closed[v], size - 1)
                })
    }
    let mut closed: Vec<u64> = (0..graph.vertices).map(|v| 1 << v).collect();
    for &(u, v) in &graph.edges {
        closed[u] |= 1 << v;
        closed[v] |= 1 << u;
    }
    (0..).find(|&size| fits(&closed, (1 << graph.vertices) - 1, size)).unwrap()
}

pub fn assert_sound(plain: &Plain, solution: &Solution) {
    assert_eq!(solution.fault, None);
    assert!(plain.dominates(solution.vertices.iter().map(|&v| v as usize)));
    assert!(solution.lower_bound <= solution.vertices.len());
    assert_eq!(solution.is_optimal(), solution.stop_reason == StopReason::Optimal);
}

#[test]
fn random_graphs_are_solved_and_proved() {
    for seed in 0..3000 {
        let rng = &mut Rng(seed);
        let vertices = 1 + rng.below(30);
        let plain = Plain::random(vertices, rng.below(5 * vertices), rng);
        let solution = domset::solve(&plain.graph(), &Options::default());
        assert_sound(&plain, &solution);
        assert_eq!(
            [solution.lower_bound, solution.vertices.len()],
            [optimum(&plain); 2],
            "seed {seed}"
        );
    }
}

#[test]
fn a_run_cut_short_at_any_work_limit_claims_nothing_false() {
    let mut unproved = 0;
    for seed in 0..1000 {
        let rng = &mut Rng(seed);
        let vertices = 10 + rng.below(26);
        let plain = Plain::random(vertices, vertices * (2 + rng.below(4)), rng);
        let (graph, optimum) = (plain.graph(), optimum(&plain));
        // Every limit on the first graphs, and growing steps on all.
        let next =
            |&work: &u64| Some(work + 1 + if seed < 5 && work < 5000 { 0 } else { work / 2 });
        for work in std::iter::successors(Some(0), next) {
            let solution = domset::solve(&graph, &limited(work, seed));
            assert_sound(&plain, &solution);
            assert!(solution.lower_bound <= optimum, "seed {seed}, work {work}");
            if solution.is_optimal() {
                break;
            }
            unproved += 1;
        }
    }
    assert!(unproved > 10_000);
}

#[test]
fn hitting_sets_are_solved_and_proved() {
    for seed in 0..500 {
        let rng = &mut Rng(seed);
        let (n, m) = (1 + rng.below(12), rng.below(30));
        let edges: Vec<Vec<usize>> =
            (0..m).map(|_| (0..=rng.below(4)).map(|_| rng.below(n)).collect()).collect();
        let hits = |set: &u32| edges.iter().all(|edge| edge.iter().any(|v| set >> v & 1 == 1));
        let optimum = (0..1 << n).filter(hits).map(u32::count_ones).min().unwrap() as usize;
        let graph = crate::formulas::hitting_set(n, &edges);
        for algorithm in
            [Algorithm::Auto, Algorithm::Hedom5, Algorithm::Greedy, Algorithm::Annealing]
        {
            let mut options = Options::default();
            options.algorithm = algorithm;
            let solution = domset::solve(&graph, &options);
            assert!(
                hits(&solution.vertices.iter().map(|v| 1 << v).sum()) && solution.fault.is_none()
            );
            assert!(
                solution.lower_bound <= optimum
                    && (algorithm != Algorithm::Auto || solution.is_optimal())
            );
        }
    }
}

#[test]
fn a_stop_anywhere_in_any_engine_leaves_a_valid_answer() {
    let (plain, mut stages) = (Plain::hard(2500), Vec::new());
    let graph = plain.graph();
    for work in std::iter::successors(Some(1), |work| Some(work + work / 3 + 1))
        .take_while(|&work| work < 1_000_000_000)
    {
        let solution = domset::solve(&graph, &limited(work, work));
        assert_sound(&plain, &solution);
        assert_eq!(solution.stop_reason, StopReason::WorkLimit);
        stages.extend(solution.stages.iter().map(|cost| cost.stage));
    }
    for stage in [Stage::Kernel, Stage::Bound, Stage::Weighting, Stage::Belief] {
        assert!(stages.contains(&stage), "{stage:?} never ran");
    }
}

#[test]
fn a_stop_request_at_each_report_keeps_what_was_reported() {
    let plain = Plain::hard(300);
    for reports in 0..25 {
        let (options, mut seen) = (Options::default(), Vec::new());
        let solution = domset::solve_with_progress(&plain.graph(), &options, |progress| {
            assert_eq!(progress.vertices().len(), progress.size);
            seen.push(progress.size);
            if seen.len() > reports {
                options.stop.request();
            }
        });
        assert_sound(&plain, &solution);
        assert_eq!(solution.stop_reason, StopReason::Requested);
        assert!(seen.is_sorted_by(|a, b| a >= b) && seen.last() == Some(&solution.vertices.len()));
    }
}

#[test]
fn the_search_ends_below_hedom5_and_goes_stale_by_itself() {
    let (graph, mut options) = (Plain::hard(400).graph(), Options::default());
    let auto = domset::solve(&graph, &options);
    options.algorithm = Algorithm::Hedom5;
    assert!(auto.vertices.len() < domset::solve(&graph, &options).vertices.len());
    assert_eq!(auto.stop_reason, StopReason::Stale);
}
