//! Random combinations of all options against brute force: solutions, connected sets and classes.

use domset::{Algorithm, Class, Cost, ErrorKind, Graph, Options, Question};

use crate::brute_force::{Case, bits, hundredths, runs};
use crate::support::{Rng, limited};

fn check_solutions(connected: bool) {
    let (mut unsolvable, mut unproved) = (0, 0);
    for seed in 0..2000 {
        let case = Case::random(seed, connected);
        let optimum = case.optima().first().map(|&set| hundredths(case.cost(set)));
        for mut options in runs(&case, seed) {
            if !connected && options.work_limit.is_some() && seed % 5 == 0 {
                options.algorithm =
                    [Algorithm::Hedom5, Algorithm::Greedy, Algorithm::Annealing][seed as usize % 3];
            }
            let solution = case.question.solve_with_progress(&case.graph, &options, |progress| {
                assert!(
                    case.is_valid(bits(&progress.vertices()))
                        && Some(progress.cost_bound) <= optimum
                );
            });
            let Some(optimum) = optimum else {
                assert_eq!(solution.unwrap_err().kind(), ErrorKind::NoSolution, "seed {seed}");
                unsolvable += 1;
                break;
            };
            let solution = solution.unwrap();
            let set = bits(&solution.vertices);
            assert_eq!(solution.fault, None, "seed {seed}");
            assert!(
                case.is_valid(set) && solution.cost == hundredths(case.cost(set)),
                "seed {seed}"
            );
            assert!(
                solution.cost_bound <= optimum && solution.lower_bound <= solution.vertices.len(),
                "seed {seed}"
            );
            assert!(solution.is_optimal() || options.work_limit.is_some(), "seed {seed}");
            let starts = options.starts.iter().map(|start| bits(start));
            assert!(
                starts
                    .filter(|&start| case.is_valid(start))
                    .all(|start| case.cost(set) <= case.cost(start))
            );
            unproved += usize::from(!solution.is_optimal());
        }
    }
    assert!((100..1000).contains(&unsolvable) && unproved > 2000, "{unsolvable} {unproved}");
}

#[test]
fn any_combination_of_options_is_solved_and_proved_and_is_sound_when_cut_short() {
    check_solutions(false);
}

#[test]
fn connected_sets_are_solved_and_proved_and_are_sound_when_cut_short() {
    check_solutions(true);
}

#[test]
fn verify_agrees_with_the_definition() {
    for seed in 0..2000 {
        let (case, rng) = (Case::random(seed, seed % 3 == 0), &mut Rng(seed));
        for _ in 0..20 {
            let set: Vec<u32> = (0..case.costs.len() as u32).filter(|_| rng.below(3) > 0).collect();
            assert_eq!(
                case.question.verify(&case.graph, &set).is_ok(),
                case.is_valid(bits(&set)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn classes_are_those_of_all_optima_or_unknown_when_cut_short() {
    let mut unknown = 0;
    for seed in 0..2000 {
        let case = Case::with_any_times(seed);
        let optima = case.optima();
        for options in runs(&case, seed) {
            let Ok(found) = case.question.classify(&case.graph, &options, |_| {}) else {
                assert!(optima.is_empty());
                break;
            };
            assert_eq!(found.fault, None, "seed {seed}");
            for (vertex, &class) in found.classes.iter().enumerate() {
                let truth = match optima.iter().filter(|&&set| set >> vertex & 1 == 1).count() {
                    0 => Class::Never,
                    count if count == optima.len() => Class::Always,
                    _ => Class::Sometimes,
                };
                assert!(
                    class == truth || (class == Class::Unknown && options.work_limit.is_some()),
                    "seed {seed}"
                );
            }
            unknown += found.count(Class::Unknown);
        }
    }
    assert!(unknown > 10_000);
}

#[test]
fn classes_of_wide_graphs_agree_with_solving_for_each_vertex() {
    for seed in 0..12 {
        let rng = &mut Rng(seed);
        let mut graph = crate::support::Plain::random(50, 100 + 20 * seed as usize, rng).graph();
        if seed % 2 == 0 {
            graph.set_costs((0..50).map(|_| Cost::from(2 + rng.below(3) as u64))).unwrap();
        }
        let (optimum, options) = (domset::solve(&graph, &Options::exact()).cost, Options::exact());
        let classes = Question::default().classify(&graph, &options, |_| {}).unwrap().classes;
        for (vertex, class) in (0..).zip(classes) {
            let [mut with, mut without] = [0; 2].map(|_| Question::default());
            (with.required, without.forbidden) = (vec![vertex], vec![vertex]);
            let can = [with, without].map(|question| {
                question.solve(&graph, &options).is_ok_and(|found| found.cost == optimum)
            });
            assert_eq!(can, [class != Class::Never, class != Class::Always], "seed {seed}");
        }
    }
}

#[test]
fn a_connected_set_of_a_small_grid_gets_a_proof() {
    let edges =
        (0..36).flat_map(|v| [(v % 6 < 5).then_some((v, v + 1)), (v < 30).then_some((v, v + 6))]);
    let (grid, mut question) =
        (Graph::from_edges(36, edges.flatten()).unwrap(), Question::default());
    question.connected = true;
    assert_eq!(
        question.solve(&grid, &Options::exact()).unwrap().proved().map(<[_]>::len),
        Some(14)
    );
}

#[test]
fn a_distance_on_hubs_is_thinned_out_or_not_stored() {
    let mut question = Question::default();
    question.distance = 2;
    let stars = Graph::from_edges(200_000, (2..200_000).map(|leaf| (leaf % 2, leaf))).unwrap();
    assert_eq!(
        question.solve(&stars, &Options::default()).unwrap().proved().map(<[_]>::len),
        Some(2)
    );
    question.total = true;
    assert_eq!(question.solve(&stars, &limited(10_000_000, 0)).unwrap().vertices.len(), 4);
    let classes = question.classify(&stars, &Options::default(), |_| {});
    assert_eq!(classes.unwrap_err().kind(), ErrorKind::TooLarge);
}
