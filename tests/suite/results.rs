//! What the binary gives a planner: the assignment, plots, curves, lists of optima, and covered weight.

use std::collections::BTreeSet;
use std::fs;

use crate::report::parse;
use crate::support::{Rng, Scratch, feed, finish, run, spawn};

const TOWNS: &str = "name,x,y,people\n=A<&,0,0,5\nB,3,4,1\nC,6,8,2\nD,60,8,1.5\n";

fn assert_well_formed(svg: &str) {
    let mut reader = quick_xml::Reader::from_str(svg);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("inf"));
}

#[test]
fn a_budget_shows_what_it_covers_and_what_it_leaves() {
    let scratch = Scratch::new();
    let [assign, plot, report] = ["a.csv", "m.svg", "r.json"].map(|name| scratch.path(name));
    let question = ["--radius", "5", "--budget", "1", "--weight-attribute", "people"];
    let ended = run(
        &[&question[..], &["-v", "--assign", &assign, "--plot", &plot, "--report", &report]]
            .concat(),
        TOWNS,
    );
    assert!(
        ended.stderr.contains("covered_bound")
            && ended.stderr.contains("size 1, covered 8 of 9.5 (84.21%), optimal"),
        "{ended:?}"
    );
    assert_eq!(ended.answer(), "1\nB\n");
    assert_eq!(
        fs::read_to_string(&assign).unwrap(),
        "element,set,distance,count,nearest_set,nearest_distance\n\"'=A<&\",B,5,1,B,5\nB,B,0,1,B,0\nC,B,5,1,B,5\nD,,,0,B,57.1401785086\n"
    );
    assert!(fs::read_to_string(&plot).unwrap().contains("not covered"));
    let report = parse(&report);
    assert!(
        report["covered"] == 8
            && report["covered_bound"] == 8
            && report["total_weight"] == 9.5
            && report["optimal"] == true
    );
    let towns = scratch.file("t.csv", TOWNS);
    let verify =
        |answer| run(&[&["verify", &towns, "-", "--plot", &plot], &question[..]].concat(), answer);
    verify("2\nB\nD\n").assert_fails(1, "more than the budget");
    assert_eq!(verify("1\n=A<&\n").answer(), "valid: size 1, covered 6 of 9.5\n");
    assert!(fs::read_to_string(&plot).unwrap().contains(">=A&lt;&amp;</text>"));
    let required = scratch.file("required", "B\nD\n");
    run(&[&question[..], &["--require", &required]].concat(), TOWNS).assert_fails(1, "no solution");
}

#[test]
fn plots_are_well_formed_and_small() {
    let (rng, scratch) = (&mut Rng(1), Scratch::new());
    let mut row = |place| {
        format!(
            "a place with a long name & the number {place},{},{}\n",
            rng.below(1801) as f64 / 10.0 - 90.0,
            rng.below(3600) as f64 / 10.0
        )
    };
    let world = format!("name,lat,lon\n{}", (0..20_000).map(&mut row).collect::<String>());
    for (options, text) in [
        ("--radius 1km", &world[..]),
        ("--radius 270km", &world),
        ("--radius 0", "name,x,y\nA,1,1\n"),
        ("--radius 30000km", "name,lat,lon\nA,0,0\nB,0,180\n"),
        ("", "a b\n"),
        ("--budget 0", "a b\n"),
        ("curve", "from to\na b\nc d\n"),
    ] {
        let plot = scratch.path("p.svg");
        run(
            &options
                .split_whitespace()
                .chain(["--plot", &plot, "--work-limit", "30000000"])
                .collect::<Vec<_>>(),
            text,
        )
        .answer();
        let svg = fs::read_to_string(&plot).unwrap();
        assert_well_formed(&svg);
        assert!(
            svg.len() < 2_000_000
                && svg.contains(if options.contains("radius") { "chosen site" } else { "bound" })
        );
    }
}

#[test]
fn no_result_overwrites_an_input_or_another_output() {
    let scratch = Scratch::new();
    let (graph, other) = (scratch.file("g", "a b\n"), scratch.file("o", "1\na\n"));
    for flag in ["--assign", "--plot"] {
        run(&[&graph, flag, &graph], "").assert_fails(2, "would overwrite");
        for first in ["-o", "--report", "--start", "--weights", "--sites"] {
            run(&[&graph, first, &other, flag, &other], "").assert_fails(2, "would overwrite");
        }
        run(&["verify", &graph, &other, flag, &other], "").assert_fails(2, "would overwrite");
        run(&[&graph, flag, "-"], "").assert_fails(2, "needs --output");
        finish(spawn(&[flag, &scratch.path("none/f")])).assert_fails(2, "cannot write");
    }
    run(&["curve", &graph, "--plot", &graph], "").assert_fails(2, "would overwrite");
    run(&["enumerate", "instances/grid-16.gr", "--work-limit", "0", "-o", &other], "")
        .assert_fails(1, "no proof yet");
    run(&["instances/grid-16.gr", "--exact", "--work-limit", "0", "--assign", &other], "")
        .assert_fails(1, "no proof yet");
    assert_eq!((fs::read_to_string(&other).unwrap(), scratch.count()), ("1\na\n".into(), 2));
}

#[test]
fn a_curve_goes_from_nothing_to_everything() {
    assert_eq!(
        run(&["curve", "--radius", "5", "--weight-attribute", "people"], TOWNS).answer(),
        "cost,covered,share,bound\n0,0,0.000000,0\n1,8,0.842105,8\n2,9.5,1.000000,9.5\n"
    );
    run(&["curve", "--budget", "1"], "a b\n").assert_fails(2, "--budget");
}

#[test]
fn five_queens_dominate_the_board_in_4860_ways() {
    for (limit, count, ending) in
        [("0", 4860, "is complete"), ("4860", 4860, "is complete"), ("7", 7, "is not complete")]
    {
        let ended = run(&["enumerate", "instances/queens-8.csv", "--limit", limit], "");
        let rows: BTreeSet<BTreeSet<_>> =
            ended.stdout.lines().map(|row| row.split('\t').collect()).collect();
        assert!(
            rows.len() == count
                && rows.iter().all(|row| row.len() == 5)
                && ended.stderr.contains(ending),
            "{}",
            ended.stderr
        );
    }
}

#[test]
fn an_endless_list_ends_with_its_reader() {
    let pairs: String = (0..100).map(|pair| format!("a{pair} b{pair}\n")).collect();
    let mut child = spawn(&["enumerate", "--limit", "0", "-q", "--header", "no"]);
    drop(child.stdout.take());
    assert_eq!(finish(feed(child, pairs)).status, Some(0));
}

#[test]
fn a_run_that_needs_a_proof_says_when_no_prover_is_left() {
    // The relaxation of a ring is soon done, and no exact method takes so many sets with such demands.
    let ring: String = (0..3001)
        .flat_map(|v| [1, 2, 3, 5, 8, 13].map(|step| format!("{v} {}\n", (v + step) % 3001)))
        .collect();
    let ended = run(&["--times", "5", "--exact", "--work-limit", "3000000000"], &ring);
    assert!(
        ended.status == Some(1) && ended.stderr.contains("no exact method is left"),
        "{ended:?}"
    );
}
