//! Independent sets, demands and exemptions, against brute force; the target; and lists of optima that are spread.

use std::collections::BTreeSet;

use domset::{Class, ErrorKind, Graph, Options, Question, Stage, StopReason};

use crate::brute_force::{Case, bits, hundredths, runs};
use crate::support::{Plain, Rng, Scratch, limited, run, with_files};
use crate::writers::pace;

/// Each small case, and the same beyond a machine word.
fn cases(count: u64) -> impl Iterator<Item = (u64, Case)> {
    (0..count).flat_map(|seed| {
        [Case::with_variants(seed), Case::with_variants(seed).padded()].map(|case| (seed, case))
    })
}

#[test]
fn any_mix_of_the_variants_is_solved_and_proved_and_is_sound_when_cut_short() {
    let mut unsolvable = 0;
    for (seed, case) in cases(1200) {
        let optimum = case.optima().first().map(|&set| hundredths(case.cost(set)));
        unsolvable += usize::from(optimum.is_none() && case.question.independent);
        for options in runs(&case, seed) {
            let outcome = case.question.solve_with_progress(&case.graph, &options, |progress| {
                assert!(case.is_valid(bits(&progress.vertices())), "seed {seed}");
                assert!(Some(progress.cost_bound) <= optimum, "seed {seed}");
            });
            match outcome {
                Ok(solution) => {
                    assert_eq!(solution.fault, None, "seed {seed}");
                    assert!(case.is_valid(bits(&solution.vertices)), "seed {seed}");
                    assert!(Some(solution.cost_bound) <= optimum, "seed {seed}");
                    assert!(solution.is_optimal() || options.work_limit.is_some(), "seed {seed}");
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {
                    assert!(
                        case.question.independent && options.work_limit.is_some(),
                        "seed {seed}"
                    );
                }
                Err(error) => assert_eq!(
                    (error.kind(), optimum),
                    (ErrorKind::NoSolution, None),
                    "seed {seed}: {error}"
                ),
            }
        }
    }
    assert!(unsolvable > 100, "{unsolvable}");
}

#[test]
fn the_checker_accepts_just_the_valid_sets() {
    for seed in 0..600 {
        let case = Case::with_variants(seed);
        let is_valid = case.validity();
        let count = case.costs.len() as u32;
        for set in (0..1u32 << count).step_by(1 + (1 << count) / 300) {
            let vertices: Vec<u32> = (0..count).filter(|vertex| set >> vertex & 1 == 1).collect();
            assert_eq!(
                case.question.verify(&case.graph, &vertices).is_ok(),
                is_valid(set),
                "seed {seed}: {vertices:?}"
            );
        }
    }
}

#[test]
fn all_optima_and_the_classes_are_those_of_brute_force() {
    for (seed, case) in cases(500) {
        let optima = case.optima();
        // Under independence, such costs can pass the stated limit.
        let is_dear = case.question.independent && case.cost(!0) > 10u64.pow(16);
        if optima.is_empty() || is_dear {
            continue;
        }
        let options = Options::default().with_seed(seed);
        for limit in [None, Some(3), Some(10_000)] {
            let mut listed = Vec::new();
            let end = case
                .question
                .enumerate(&case.graph, &options, limit, |set| listed.push(bits(set)))
                .unwrap();
            let distinct = BTreeSet::from_iter(listed.iter().copied());
            let expected = optima.len().min(limit.unwrap_or(u64::MAX) as usize);
            assert_eq!(
                (end.fault, listed.len(), distinct.len()),
                (None, expected, expected),
                "seed {seed}"
            );
            assert!(listed.iter().all(|set| optima.contains(set)), "seed {seed}");
            assert_eq!(end.is_complete, expected == optima.len(), "seed {seed}");
        }
        let found = case.question.classify(&case.graph, &options, |_| {}).unwrap();
        let class =
            |vertex: usize| match optima.iter().filter(|&&set| set >> vertex & 1 == 1).count() {
                0 => Class::Never,
                count if count == optima.len() => Class::Always,
                _ => Class::Sometimes,
            };
        let expected: Vec<Class> = (0..case.costs.len()).map(class).collect();
        assert_eq!(found.classes[..expected.len()], expected, "seed {seed}");
    }
}

/// The search on machine words is the oracle for graphs that brute force and the first elimination cannot take.
#[test]
fn the_driver_proves_what_the_search_on_machine_words_does() {
    let mut stages = BTreeSet::new();
    for seed in 0..40 {
        let rng = &mut Rng(seed);
        let plain = Plain::random(34, 130 + rng.below(60), rng);
        let edges = || plain.edges.iter().map(|&(u, v)| (u as u32, v as u32));
        let question = match seed % 4 {
            0 | 1 => Question::default().with_independent(true),
            _ => Question::default().with_times(2 + seed as u32 % 3).with_exempt_chosen(true),
        };
        let costs: Vec<u64> = (0..100).map(|_| 10 + seed % 2 * rng.below(20) as u64).collect();
        let solve = |vertices: usize, question: &Question| {
            let mut graph = Graph::from_edges(vertices, edges()).unwrap();
            graph.set_integer_costs(costs[..vertices].iter().copied()).unwrap();
            question.solve(&graph, &Options::exact().with_seed(seed)).unwrap()
        };
        let small = solve(34, &question);
        let padded = solve(100, &question.with_targets(0..34).with_forbidden(34..100));
        assert!(padded.is_optimal() && padded.fault.is_none(), "seed {seed}");
        assert_eq!(padded.cost, small.cost, "seed {seed}");
        stages.extend(padded.stages.iter().map(|own| own.stage.name()));
    }
    for stage in [Stage::Independent, Stage::Priced, Stage::Simplex] {
        assert!(stages.contains(stage.name()), "{stage:?}");
    }
}

#[test]
fn the_search_for_an_independent_set_repeats_on_any_number_of_threads() {
    let graph = Plain::hard(7000).graph();
    let question = Question::default().with_independent(true);
    for threads in [1, 3] {
        let solve =
            || question.solve(&graph, &limited(100_000_000, 1).with_threads(threads)).unwrap();
        let solution = solve();
        assert_eq!((solution.fault, solution.vertices), (None, solve().vertices));
    }
}

#[test]
fn the_command_says_why_no_set_is_independent() {
    let scratch = Scratch::new();
    let files =
        [("path.csv", "source,target\na,b\nb,c\nc,d\n"), ("middle", "b\nc\n"), ("ends", "a\nd\n")];
    let ended =
        |options: &str| with_files(&scratch, &files, &format!("path.csv --independent {options}"));
    ended("--require middle").assert_fails(1, "and both are required or exist");
    ended("--forbid ends").assert_fails(1, "no allowed independent set dominates");
    assert_eq!(ended("--existing middle").answer(), "0\n");
    ended("--total").assert_fails(2, "'--independent' does not work with '--total'");
    ended("--budget 1").assert_fails(2, "'--independent' does not work with '--budget'");
    run(&["--independent", "--directed"], "a b\nb c\nc a\n")
        .assert_fails(1, "there is no solution");
    let files = [files[0], ("set.sol", "2\nb\nc\n")];
    with_files(&scratch, &files, "verify path.csv set.sol --independent")
        .assert_fails(1, "not independent");
}

#[test]
fn demands_are_read_as_weights_are() {
    let scratch = Scratch::new();
    let files = [
        ("star.csv", "source,target\nhub,a\nhub,b\nhub,c\n"),
        ("all.csv", "name;Demand;population\nhub;3;5\na;0;7\nb;0;9\nc;2;11\n"),
        ("some.csv", "name,demand\nhub,0\na,2\n"),
        ("half.csv", "name,demand\nhub,1\na,1.5\n"),
        ("places.csv", "name,x,y,need,people\na,0,0,2,5\nb,300,0,0,7\nc,900,0,0,9\n"),
        ("sets.csv", "set,element,need\ns,e,2\nt,e,2\nu,f,0\n"),
        (
            "g.gml",
            "graph [ node [ id 1 need 2 ] node [ id 2 need 0 ] node [ id 3 need 0 ] edge [ source 1 target 2 ] ]",
        ),
    ];
    let ended = |words: &str| with_files(&scratch, &files, words);
    assert!(ended("star.csv --demands all.csv").answer().starts_with("3\nhub\n"));
    assert!(ended("star.csv --demands all.csv --exempt-chosen").answer().starts_with("2\nhub\nc"));
    ended("star.csv --demands some.csv").assert_fails(2, "--times 0");
    assert_eq!(ended("star.csv --demands some.csv --times 0").answer(), "2\nhub\na\n");
    assert!(ended("star.csv --demands some.csv --times 2").answer().starts_with("4\n"));
    ended("star.csv --demands half.csv --times 1")
        .assert_fails(2, "half.csv:3: a demand is a number of sets");
    assert_eq!(
        ended("places.csv --radius 400 --demand-attribute need --weight-attribute people").answer(),
        "2\na\nb\n"
    );
    assert_eq!(ended("sets.csv --demand-attribute need").answer(), "2\ns\nt\n");
    assert_eq!(ended("g.gml --demand-attribute need").answer(), "2\n1\n2\n");
    ended("star.csv --demand-attribute need").assert_fails(2, "'--demand-attribute' is for places");
}

#[test]
fn a_model_has_the_rows_of_independence_and_of_exemptions() {
    let triangle = "a b\nb c\nc a\nc d\n";
    let model = run(&["export", "--independent"], triangle).answer();
    assert!(
        model.contains("+ x1_a + x2_b + x3_c <= 1") && model.contains("+ x3_c + x4_d <= 1"),
        "{model}"
    );
    let model = run(&["export", "--times", "2", "--exempt-chosen"], triangle).answer();
    assert!(model.contains("c1_a: + 2 x1_a + x2_b + x3_c >= 2"), "{model}");
}

#[test]
fn a_target_ends_the_run_as_soon_as_it_is_reached() {
    let graph = Plain::hard(1000).graph();
    for question in [
        Question::default(),
        Question::default().with_budget(30),
        Question::default().with_independent(true),
    ] {
        let reached = question.solve(&graph, &limited(50_000_000, 0)).unwrap();
        let options = limited(1 << 40, 0).with_target(reached.objective.value);
        let solution = question.solve(&graph, &options).unwrap();
        assert_eq!(solution.stop_reason, StopReason::Target);
        assert!(!reached.objective.is_better_than(&solution.objective) && solution.work < 1 << 30);
    }
    let out_of_reach = Question::default().solve(&graph, &limited(1_000_000, 0).with_target(1));
    assert_eq!(out_of_reach.unwrap().stop_reason, StopReason::WorkLimit);
}

#[test]
fn a_report_says_what_was_run() {
    let scratch = Scratch::new();
    let graph = scratch.file("hard.gr", pace(&Plain::hard(1000)));
    let words = [&*graph, "--target", "400", "-j", "2", "-o", "/dev/null", "--report", "-"];
    let report: serde_json::Value = serde_json::from_str(&run(&words, "").answer()).unwrap();
    assert!(report["program_version"] == env!("CARGO_PKG_VERSION") && report["input"] == graph);
    assert!(report["arguments"] == serde_json::json!(words) && report["stop_reason"] == "target");
    assert!(report["threads"].as_u64() >= Some(1));
    assert_eq!(report["processor_seconds"].as_f64() > Some(0.0), cfg!(unix));
}

#[test]
fn a_list_that_is_cut_varies_in_every_part() {
    // Each of 40 hexagons has three optima, and no trade of one member leads from one to another.
    let edges = (0..240).map(|vertex| (vertex, vertex / 6 * 6 + (vertex + 1) % 6));
    let graph = Graph::from_edges(240, edges).unwrap();
    let list = |seed| {
        let mut sets = Vec::new();
        let options = Options::default().with_seed(seed);
        Question::default()
            .enumerate(&graph, &options, Some(40), |set| sets.push(set.to_vec()))
            .unwrap();
        sets
    };
    let sets = list(0);
    let count = |vertex| sets.iter().filter(|set| set.contains(&vertex)).count();
    assert!((0..240).all(|vertex| (1..40).contains(&count(vertex))));
    assert!(sets == list(0) && sets != list(1));
}
