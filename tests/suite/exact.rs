//! `--exact`: an answer only with a proof.

use std::fs;
#[cfg(unix)]
use std::io::{BufRead, BufReader};

use domset::Options;

use crate::report::parse;
use crate::support::{Plain, Scratch, finish, read_graph, run, spawn};
use crate::writers::pace;

#[test]
fn known_domination_numbers_are_proved() {
    for (file, optimum) in [("grid-10.gr", 24), ("queens-8.csv", 5), ("hypercube-6.gr", 12)] {
        let path = format!("instances/{file}");
        assert_eq!(run(&["--exact", &path], "").answer().lines().count(), 1 + optimum);
        let graph = read_graph(fs::File::open(path).unwrap()).unwrap();
        assert_eq!(
            domset::solve(&graph, &Options::exact()).proved().map(<[_]>::len),
            Some(optimum)
        );
    }
}

#[test]
fn a_limit_without_a_proof_writes_only_the_report() {
    let (scratch, plain) = (Scratch::new(), Plain::hard(2000));
    let (output, report) = (scratch.file("s", "old"), scratch.path("r"));
    for limit in [["-t", "0.2"], ["--work-limit", "100000000"]] {
        run(&[&["--exact"], &limit[..]].concat(), pace(&plain)).assert_fails(1, "lower bound");
        let ended = run(
            &[&["--exact", "-o", &output, "--report", &report], &limit[..]].concat(),
            pace(&plain),
        );
        ended.assert_fails(1, &format!("size {}", parse(&report)["size"]));
        assert_eq!(fs::read_to_string(&output).unwrap(), "old");
    }
    let mut options = Options::exact();
    options.work_limit = Some(1_000_000);
    assert_eq!(domset::solve(&plain.graph(), &options).proved(), None);
}

#[test]
#[cfg(unix)]
fn a_signal_without_a_proof_prints_nothing() {
    let scratch = Scratch::new();
    let mut child = spawn(&["--exact", "-v", &scratch.file("g", pace(&Plain::hard(2000)))]);
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(progress.by_ref().take(7).count(), 7);
    crate::signals::send(&child, libc::SIGTERM);
    let ended = finish(child);
    assert_eq!((ended.status, &*ended.stdout), (Some(1), ""));
    assert!(progress.last().unwrap().unwrap().contains("no proof"));
}

#[test]
fn reading_that_is_given_up_is_no_answer() {
    let mut child = spawn(&["--exact", "-t", "0.5"]);
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), b"p ds 2 1\n").unwrap();
    finish(child).assert_fails(1, "size 2, lower bound 0");
}
