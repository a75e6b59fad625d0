//! No output loses an earlier result, or is other than its name says.

use std::fs;

use crate::support::{Scratch, run};

const STAR: &str = "p ds 4 3\n1 2\n1 3\n1 4\n";
const FORMULAS: &str = "source,target\n=A1,b\n=A1,c\n\"d, \"\"e\"\"\",f\n\"d, \"\"e\"\"\",g\n";

/// Greedy takes the middle of this spider, and then needs a vertex for each leg.
const SPIDER: &str = "p ds 7 6\n1 2\n1 3\n1 4\n2 5\n3 6\n4 7\n";
const BEST: &str = "3\n2\n3\n4\n";

#[test]
fn a_better_earlier_answer_is_kept_beside_the_output_unless_a_better_one_is_there() {
    let scratch = Scratch::new();
    let read = |name: &str| fs::read_to_string(scratch.path(name)).ok();
    let greedy = |earlier: &str| {
        run(&["--algorithm", "greedy", "-o", &scratch.file("a.sol", earlier)], SPIDER).stderr
    };
    for earlier in ["7\n1\n2\n3\n4\n5\n6\n7\n", "1\n1\n", "notes\n"] {
        assert_eq!((greedy(earlier), read("a.sol.best")), (String::new(), None));
    }
    let own = read("a.sol").unwrap();
    assert!(own.starts_with("4\n"));
    let told = greedy(BEST);
    assert!(
        told.lines().count() == 1 && told.contains("had a better answer, of size 3; it is kept as"),
        "{told}"
    );
    assert_eq!((read("a.sol"), read("a.sol.best")), (Some(own), Some(BEST.into())));

    let towns = "name,x,y\nA,0,0\nB,1,0\nC,2,0\nD,3,0\nE,9,0\nF,10,0\nG,30,0\n";
    scratch.file("b.sol.best", "1\nD\n");
    let output = scratch.file("b.sol", "1\nC\n");
    let ended = run(
        &[
            "--least-mean",
            "--budget",
            "1",
            "--work-limit",
            "0",
            "--start",
            &scratch.file("g.sol", "1\nG\n"),
            "-o",
            &output,
        ],
        towns,
    );
    assert!(ended.stderr.contains("a better one still is in"), "{ended:?}");
    assert_eq!((read("b.sol"), read("b.sol.best")), (Some("1\nG\n".into()), Some("1\nD\n".into())));
}

#[test]
fn a_run_without_an_answer_says_that_earlier_outputs_are_unchanged() {
    let scratch = Scratch::new();
    let output = scratch.file("a.sol", BEST);
    let ended = run(&["-o", &output, "--report", &scratch.path("new.json")], "p ds 2 1\n1 3\n");
    assert!(
        ended.status == Some(2)
            && ended.stderr.ends_with(&format!("the earlier {output} is unchanged\n")),
        "{ended:?}"
    );
    assert_eq!((fs::read_to_string(&output).unwrap(), scratch.count()), (BEST.into(), 1));
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let scratch = Scratch::new();
    for (before, name) in [
        (&["-o"][..], "a.xlsx"),
        (&["-o"], "a.sol.GZ"),
        (&["-o"], "a.geojson"),
        (&["--assign"], "a.shp"),
        (&["--summary"], "a.json"),
        (&["--report"], "a.csv"),
        (&["classify", "-o"], "a.parquet"),
        (&["curve", "-o"], "a.svg"),
        (&["export", "--to", "lp", "-o"], "a.lp.gz"),
    ] {
        run(&[before, &[&scratch.path(name)]].concat(), STAR)
            .assert_fails(2, "this output is not written as");
    }
    assert_eq!(scratch.count(), 0);
}

#[test]
fn in_csv_and_tsv_names_stay_text_and_are_read_back() {
    let scratch = Scratch::new();
    let graph = scratch.file("graph.csv", FORMULAS);
    let written = |before: &[&str], name: &str| {
        run(&[before, &[&scratch.path(name), &graph]].concat(), "").answer();
        fs::read_to_string(scratch.path(name)).unwrap()
    };
    assert_eq!(run(&[&graph], "").answer(), "2\n=A1\nd, \"e\"\n");
    for name in ["a.csv", "a.tsv"] {
        assert_eq!(written(&["-o"], name), "2\n\"'=A1\"\n\"d, \"\"e\"\"\"\n");
        assert_eq!(run(&["verify", &graph, &scratch.path(name)], "").answer(), "valid: size 2\n");
    }
    assert_eq!(
        run(&["verify", &graph, "-"], "\"2\",\n'=A1,\n\"d, \"\"e\"\"\",\n").answer(),
        "valid: size 2\n"
    );
    assert!(written(&["classify", "-o"], "c.csv").starts_with("\"'=A1\",always\nb,never\n"));
    assert!(written(&["enumerate", "-o"], "e.tsv").starts_with("\"'=A1\"\t\"d, "));
    assert!(written(&["curve", "-o"], "v.tsv").starts_with("cost\tcovered\tshare\tbound\n"));
    assert!(written(&["--assign"], "s.tsv").contains("\nb\t\"'=A1\"\t1\t1\t\"'=A1\"\t1\n"));
}

#[cfg(unix)]
#[test]
fn a_signal_while_a_file_is_written_leaves_no_temporary_one() {
    use crate::support::{feed, finish, spawn, wait_until};
    let scratch = Scratch::new();
    let places: String = (0..700).map(|own| format!("p{own},{own},0\n")).collect();
    let child =
        spawn(&["export", "-q", "--least-mean", "--budget", "3", "-o", &scratch.path("m.lp")]);
    let child = feed(child, format!("name,x,y\n{places}"));
    let has_content = |entry: std::io::Result<fs::DirEntry>| {
        entry.and_then(|own| own.metadata()).is_ok_and(|own| own.len() > 0)
    };
    assert!(wait_until(|| fs::read_dir(scratch.path("")).unwrap().any(has_content)));
    crate::signals::send(&child, libc::SIGTERM);
    finish(child);
    // The model may have been complete just before the signal.
    assert_eq!(scratch.count(), usize::from(fs::exists(scratch.path("m.lp")).unwrap()));
}
