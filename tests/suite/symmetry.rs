//! Codes and designs in whole runs, and inputs that have no use for symmetry.

use domset::{Graph, Options, Question, Solution, Stage};

use crate::support::{Plain, limited};

pub fn hamming_graph(letters: u32, length: u32) -> Graph {
    let differences = |one: u32, other: u32| {
        (0..length)
            .filter(|&place| {
                one / letters.pow(place) % letters != other / letters.pow(place) % letters
            })
            .count()
    };
    let count = letters.pow(length);
    let pairs = (0..count).flat_map(|one| (0..one).map(move |other| (one, other)));
    Graph::from_edges(count as usize, pairs.filter(|&(one, other)| differences(one, other) == 1))
        .unwrap()
}

fn share_of_symmetry(solution: &Solution) -> f64 {
    let own = solution.stages.iter().filter(|cost| cost.stage == Stage::Symmetry);
    own.map(|cost| cost.work).sum::<u64>() as f64 / solution.work as f64
}

#[test]
fn the_football_pool_of_seven_matches_gets_its_best_known_cover_and_repeats_on_threads() {
    let graph = hamming_graph(3, 7);
    let options = limited(1_500_000_000, 0).with_threads(2);
    let mut has_run = false;
    let solution = domset::solve_with_progress(&graph, &options, |now| {
        has_run |= now.stage == Stage::Symmetry
    });
    assert!(solution.vertices.len() == 186 && has_run);
    assert!(!solution.is_optimal() && share_of_symmetry(&solution) > 0.5);
    let short = options.with_work_limit(300_000_000);
    assert_eq!(domset::solve(&graph, &short).vertices, domset::solve(&graph, &short).vertices);
}

#[test]
fn a_perfect_code_is_found_under_constraints_costs_and_demands() {
    let mut graph = hamming_graph(4, 5);
    let size = |question: Question, graph: &Graph| {
        question.solve(graph, &Options::default()).unwrap().proved().map(<[_]>::len)
    };
    assert_eq!(size(Question::default().with_required([77]), &graph), Some(64));
    assert_eq!(size(Question::default().with_forbidden([0]), &graph), Some(64));
    assert_eq!(size(Question::default().with_times(3), &graph), Some(192));
    graph.set_integer_costs((0..1024).map(|word| 2 + u64::from(word == 5))).unwrap();
    assert_eq!(size(Question::default(), &graph), Some(64));
}

#[test]
fn a_random_graph_and_a_grid_pay_under_a_percent() {
    let grid = (0..3600)
        .flat_map(|v| [(v % 60 < 59).then_some((v, v + 1)), (v < 3540).then_some((v, v + 60))]);
    for graph in [Plain::hard(3000).graph(), Graph::from_edges(3600, grid.flatten()).unwrap()] {
        let share = share_of_symmetry(&domset::solve(&graph, &limited(3_000_000_000, 0)));
        assert!(share > 0.0 && share < 0.01, "{share}");
    }
}
