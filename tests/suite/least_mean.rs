//! `--least-mean` and `--then distance` in the binary.

use std::fs;

use crate::report::parse;
use crate::support::{Scratch, run};

const TOWNS: &str = "name,x,y,people\nA,0,0,5\nB,3,4,1\nC,6,8,2\nD,60,80,2\n";

fn grid(side: usize) -> String {
    let row = |own: usize| format!("p{own},{},{}\n", own % side, own / side);
    format!("name,x,y\n{}", (0..side * side).map(row).collect::<String>())
}

fn words(text: &str) -> Vec<&str> {
    text.split(' ').collect()
}

#[test]
fn progress_summary_report_map_and_verify_all_give_the_mean() {
    let scratch = Scratch::new();
    let [report, plot] = ["r.json", "m.svg"].map(|name| scratch.path(name));
    let question = words("--least-mean --budget 2 --weight-attribute people");
    let ended =
        run(&[&question[..], &["-v", "--report", &report, "--plot", &plot]].concat(), TOWNS);
    for text in ["mean_distance    mean_bound", "size 2, mean distance 2.5, optimal"] {
        assert!(ended.stderr.contains(text), "{ended:?}");
    }
    assert_eq!(ended.answer(), "2\nA\nD\n");
    let report = parse(&report);
    assert!(
        report["mean_distance"] == 2.5 && report["mean_bound"] == 2.5 && report["optimal"] == true
    );
    assert!(
        fs::read_to_string(&plot)
            .unwrap()
            .contains("2 sites reach all of the people, at 2.5 on average")
    );
    let towns = scratch.file("t.csv", TOWNS);
    let verdict = run(&[&["verify", &towns, "-"], &question[..]].concat(), "2\nB\nD\n");
    assert_eq!(verdict.answer(), "valid: size 2, mean distance 3.5\n");
}

#[test]
fn on_the_sphere_the_mean_is_in_metres_and_in_a_graph_in_steps() {
    let scratch = Scratch::new();
    let report = scratch.path("r.json");
    let mean = |input: &str| {
        run(&["--least-mean", "--budget", "1", "--report", &report], input).answer();
        parse(&report)["mean_distance"].as_f64().unwrap()
    };
    assert!((mean("name,lat,lon\nA,10,5\nB,11,5\n") - 55_597.54).abs() < 0.01);
    assert_eq!(mean("p ds 5 4\n1 2\n2 3\n3 4\n4 5\n"), 1.2);
}

#[test]
fn a_budget_that_is_of_no_use_is_left_over_and_one_that_reaches_too_little_is_no_solution() {
    let ended = run(&words("--least-mean --budget 9 -v"), TOWNS);
    assert!(
        ended.stderr.contains("size 4, mean distance 0, optimal; 5 of the budget is left"),
        "{ended:?}"
    );
    run(&words("--least-mean --budget 1"), "p ds 4 2\n1 2\n3 4\n")
        .assert_fails(1, "there is no solution");
    run(&words("--least-mean --budget 1"), "p hs 2 1\n1 2\n")
        .assert_fails(2, "needs a graph, or a distance");
}

#[test]
fn a_resumed_second_aim_keeps_its_plan_and_names_what_has_ended_it() {
    let scratch = Scratch::new();
    let [plan, report] = ["plan.sol", "r.json"].map(|name| scratch.path(name));
    let question = words("--radius 99 --budget 40 --then distance -v");
    let mean_after = |more: &[&str]| {
        let ended =
            run(&[&question[..], &["-o", &plan, "--report", &report], more].concat(), grid(25));
        assert!(
            ended.stderr.contains("optimal; mean distance")
                && ended.stderr.contains("(for the mean: work limit)"),
            "{ended:?}"
        );
        let report = parse(&report);
        assert!(report["size"] == 40 && report["then_stop_reason"] == "work_limit");
        report["mean_distance"].as_f64().unwrap()
    };
    let first = mean_after(&["--work-limit", "20000000"]);
    assert_eq!(mean_after(&["--work-limit", "0", "--start", &plan]), first);
}

#[test]
fn the_mean_of_all_places_falls_where_that_of_the_covered_ones_rises() {
    let scratch = Scratch::new();
    let towns = scratch.file("t.csv", "name,x,y\nA,0,0\nB,20,0\nC,24,0\nD,60,0\n");
    let question = words("--radius 5 --budget 2 --then distance");
    let verdict =
        |answer| run(&[&["verify", &towns, "-"], &question[..]].concat(), answer).answer();
    assert!(verdict("1\nA\n").ends_with("mean distance 0 where covered, and 26 of all places\n"));
    assert!(
        verdict("2\nA\nB\n")
            .ends_with("mean distance 1.33333 where covered, and 11 of all places\n")
    );
}

#[test]
fn with_a_work_limit_threads_repeat() {
    let answer =
        || run(&words("--least-mean --budget 30 -j 3 --work-limit 60000000"), grid(30)).answer();
    assert_eq!(answer(), answer());
}
