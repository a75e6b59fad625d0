//! The command line: streams, statuses and files.

use std::fs;

#[cfg(target_os = "linux")]
use crate::support::{BINARY, spawn_program};
use crate::support::{Plain, Scratch, feed, finish, run, spawn};
use crate::writers::pace;

const PATH: &str = "p ds 3 2\n1 2\n2 3\n";

#[test]
fn stdout_carries_the_answer_alone() {
    let ended = run(&[], PATH);
    assert_eq!((&*ended.stdout, &*ended.stderr), ("1\n2\n", ""));
    let ended = run(&["-v"], PATH);
    assert!(ended.stdout == "1\n2\n" && ended.stderr.contains("size 1, optimal"), "{ended:?}");
}

#[test]
fn quiet_silences_warnings() {
    assert!(run(&[], "p ds 2 0\n1 2\n").stderr.starts_with("domset: <stdin>: warning: "));
    assert_eq!(run(&["-q"], "p ds 2 0\n1 2\n").stderr, "");
}

#[test]
fn a_seed_and_a_work_limit_repeat_exactly() {
    let plain = Plain::hard(2000);
    for algorithm in ["auto", "hedom5", "annealing"] {
        let answer = |seed| {
            run(&["-a", algorithm, "-s", seed, "--work-limit", "50000000"], pace(&plain)).answer()
        };
        plain.check(&answer("1"));
        assert!(answer("1") == answer("1") && answer("1") != answer("2"), "{algorithm}");
    }
}

#[test]
fn the_summary_gives_the_gap_and_a_time_limit_of_zero_still_answers() {
    let plain = Plain::hard(2000);
    let ended = run(&["-v", "-t", "0"], pace(&plain));
    assert!(ended.stderr.contains("above the optimum") && ended.stderr.contains("time limit"));
    plain.check(&ended.answer());
}

#[test]
fn verify_tells_valid_from_invalid_from_unreadable() {
    let scratch = Scratch::new();
    let graph = scratch.file("g.gr", PATH);
    assert_eq!(run(&["verify", &graph, "-"], "c note\n1\n2").answer(), "valid: size 1\n");
    for (answer, status, cause) in [
        ("1\n1\n", 1, "vertex 3 is not dominated"),
        ("2\n2\n2\n", 1, "vertex 2 is repeated"),
        ("1\n4\n", 1, "vertex 4 is out of range"),
        ("1\n0\n", 1, "vertex 0 is out of range"),
        ("2\n2\n", 1, "wrong count"),
        ("1\nx\n", 2, "<stdin>:2: expected a vertex number"),
        ("", 2, "empty"),
    ] {
        run(&["verify", &graph, "-"], answer).assert_fails(status, cause);
    }
    run(&["verify", &scratch.path("none.gr"), "-"], "").assert_fails(2, "none.gr: ");
    let hypergraph = scratch.file("h.hgr", "p hs 2 2\n1\n2\n");
    run(&["verify", &hypergraph, "-"], "1\n1\n").assert_fails(1, "hyperedge 2 is not hit");
}

#[test]
fn the_reading_flags_reach_both_commands() {
    let scratch = Scratch::new();
    let graph = scratch.file("g", "3 3\n2 3\n1 3\n1 2\n");
    run(&[&graph], "").assert_fails(2, "--format");
    let answer = run(&[&graph, "--format", "metis"], "").answer();
    assert_eq!(
        run(&["verify", "--format", "metis", &graph, "-"], answer).answer(),
        "valid: size 1\n"
    );
    assert_eq!(run(&["--header", "yes"], "0,1\n5,6\n6,7\n").answer(), "1\n6\n");
}

#[test]
fn the_output_file_is_replaced_whole_or_left_alone() {
    let scratch = Scratch::new();
    let output = scratch.file("g.sol", "old");
    run(&["-o", &output], "p ds 1 1\n1 2\n").assert_fails(2, "out of range");
    assert_eq!(fs::read_to_string(&output).unwrap(), "old");
    assert_eq!(run(&["-o", &output], PATH).answer(), "");
    assert_eq!((fs::read_to_string(&output).unwrap(), scratch.count()), ("1\n2\n".into(), 1));
    run(&[&output, "-o", &output], "").assert_fails(2, "would overwrite");
}

#[test]
fn an_unwritable_output_fails_before_any_input_has_come() {
    let scratch = Scratch::new();
    for flag in ["-o", "--report"] {
        finish(spawn(&[flag, &scratch.path("none/file")])).assert_fails(2, "cannot write");
    }
}

#[test]
fn a_closed_stdout_ends_quietly() {
    let mut child = spawn(&[]);
    drop(child.stdout.take());
    let ended = finish(feed(child, "p ds 100000 0\n"));
    assert_eq!((ended.status, &*ended.stderr), (Some(0), ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_and_too_little_memory_are_messages() {
    let in_shell =
        |script, input| finish(feed(spawn_program("sh", &["-c", script, BINARY]), input));
    in_shell("exec \"$0\" > /dev/full", PATH).assert_fails(2, "cannot write");
    for input in ["p ds 900000000 0\n", "p hs 900000000 0\n"] {
        in_shell("ulimit -v 1000000; exec \"$0\"", input).assert_fails(2, "not enough memory");
    }
}

#[test]
fn help_completions_and_the_man_page_know_every_option() {
    for args in [&["--help"][..], &["man"], &["completions", "bash"], &["completions", "fish"]] {
        let text = run(args, "").answer().replace("\\-", "-");
        for option in ["time-limit", "work-limit", "format", "start", "report"] {
            assert!(text.contains(option), "{args:?} lacks {option}");
        }
    }
}

#[test]
fn help_wraps_and_the_man_page_stands_alone() {
    assert!(run(&["--help"], "").answer().lines().all(|line| line.chars().count() <= 100));
    let page = run(&["man"], "").answer();
    assert!(!page.contains("(1)") && page.contains(".TP\n\\fBdomset friends.csv"), "{page}");
}

#[test]
fn the_short_help_fits_one_screen() {
    let text = run(&["-h"], "").answer();
    assert!(
        text.lines().count() <= 24 && text.contains("--radius") && text.contains("enumerate"),
        "{text}"
    );
}
