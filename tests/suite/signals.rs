//! The real binary under real signals, in each phase of a run.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::thread::sleep;
use std::time::Duration;

use libc::{SIGHUP, SIGINT, SIGTERM};

use crate::report::parse;
use crate::support::{BINARY, Plain, Scratch, feed, finish, run, spawn, spawn_program};
use crate::writers::pace;

pub fn send(child: &Child, signal: i32) {
    // SAFETY: the child has not been waited for, so the id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

fn write(child: &mut Child, text: &str) {
    child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
}

/// Writes more than a pipe holds, so the child is then reading, with its handler in place.
fn reading(mut child: Child) -> Child {
    write(&mut child, &format!("c {}\n", "x ".repeat(100)).repeat(6000));
    child
}

#[test]
fn a_signal_before_the_header_is_a_failure() {
    let child = reading(spawn(&[]));
    send(&child, SIGTERM);
    finish(child).assert_fails(2, "before a header");
}

#[test]
fn a_pipe_that_stalls_after_the_header_gets_all_vertices() {
    let scratch = Scratch::new();
    let mut child = reading(spawn(&["--report", &scratch.path("r.json")]));
    write(&mut child, "p ds 3 2\n1 2\n2");
    send(&child, SIGTERM);
    assert_eq!(finish(child).answer(), "3\n1\n2\n3\n");
    let report = parse(&scratch.path("r.json"));
    assert!(
        report["edges"].is_null()
            && report["stop_reason"] == "signal"
            && report["optimal"] == false
    );
}

#[test]
fn the_time_limit_covers_a_stalled_pipe() {
    let mut child = spawn(&["-t", "1"]);
    write(&mut child, "p ds 2 1\n");
    assert_eq!(finish(child).answer(), "2\n1\n2\n");
}

#[test]
fn reading_goes_on_after_a_signal_while_data_comes() {
    let (plain, mut child) = (Plain::hard(5000), reading(spawn(&["-t", "1000"])));
    let text = pace(&plain);
    write(&mut child, &text[..1000]);
    send(&child, SIGTERM);
    for part in text.as_bytes()[1000..].chunks(20_000) {
        sleep(Duration::from_millis(10));
        write(&mut child, str::from_utf8(part).unwrap());
    }
    assert!(plain.check(&finish(feed(child, "")).answer()) < plain.vertices / 2);
}

#[test]
fn a_signal_after_any_row_of_progress_gets_a_valid_answer_and_a_report() {
    let (plain, scratch) = (Plain::hard(100_000), Scratch::new());
    let (graph, report) = (scratch.file("g.gr", pace(&plain)), scratch.path("r.json"));
    // The lines tell of reading, the table's head, greedy, pruning, swaps, the kernel and engines.
    for (lines, signal) in (1..13).zip([SIGTERM, SIGINT].into_iter().cycle()) {
        let threads = ["1", "2", "500"][lines % 3];
        let mut child = spawn(&[&graph, "-j", threads, "-v", "-t", "1000", "--report", &report]);
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
        assert_eq!(progress.by_ref().take(lines).count(), lines);
        send(&child, signal);
        let size = plain.check(&finish(child).answer());
        let report = parse(&report);
        assert!(report["size"] == size && report["stop_reason"] == "signal");
    }
}

#[test]
fn more_signals_do_not_tear_the_output() {
    let plain = Plain { vertices: 300_000, edges: Vec::new() };
    let mut child = feed(spawn(&[]), pace(&plain));
    let (mut stdout, mut answer) = (child.stdout.take().unwrap(), String::new());
    // The answer is larger than a pipe, so the child is in the middle of writing it.
    for signal in [SIGTERM, SIGINT, SIGTERM] {
        stdout.by_ref().take(10_000).read_to_string(&mut answer).unwrap();
        send(&child, signal);
        sleep(Duration::from_millis(20));
    }
    stdout.read_to_string(&mut answer).unwrap();
    assert_eq!((finish(child).status, plain.check(&answer)), (Some(0), plain.vertices));
}

#[test]
fn a_run_under_nohup_survives_a_hangup() {
    let plain = Plain::hard(2000);
    let child = reading(spawn_program("nohup", &[BINARY, "-v", "--work-limit", "200000000"]));
    send(&child, SIGHUP);
    let ended = finish(feed(child, pace(&plain)));
    assert!(ended.stderr.contains("(work limit)"), "{}", ended.stderr);
    plain.check(&ended.answer());
}

#[test]
fn a_signal_gets_an_answer_that_meets_the_question() {
    let (plain, scratch) = (Plain::hard(30_000), Scratch::new());
    let (graph, forbidden) = (scratch.file("g.gr", pace(&plain)), scratch.file("f", "2\n3\n"));
    for question in [
        &["--connected"][..],
        &["--distance", "3", "--forbid", &forbidden],
        &["--budget", "2000"],
        &["--cover", "90%"],
        &["--times", "2", "--skip-unreachable"],
    ] {
        for lines in 1..5 {
            let mut child = spawn(&[&[&graph, "-v", "-j", "2", "-t", "1000"], question].concat());
            let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
            assert_eq!(progress.by_ref().take(lines).count(), lines);
            send(&child, SIGTERM);
            let verdict =
                run(&[&["verify", &graph, "-"], question].concat(), finish(child).answer());
            assert!(verdict.answer().starts_with("valid"));
        }
    }
    let mut child = spawn(&["classify", &graph, "-v"]);
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(progress.by_ref().take(3).count(), 3);
    send(&child, SIGTERM);
    let rows = finish(child).answer();
    assert!(rows.lines().count() == plain.vertices && rows.contains("unknown"));
}

#[test]
fn a_signal_ends_a_search_without_stored_pairs_with_a_valid_answer() {
    let scratch = Scratch::new();
    let file = scratch.file("grid.csv", crate::wide::grid(150));
    for question in ["--radius 14", "--radius 14 --budget 30", "--least-radius --budget 50"] {
        let options: Vec<&str> = question.split(' ').collect();
        let mut child = spawn(&[&[&file, "-v"], &options[..]].concat());
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().contains("greedy")));
        send(&child, SIGTERM);
        let verdict =
            run(&[&["verify", &file, "-"], &options[..]].concat(), finish(child).answer());
        assert!(verdict.answer().starts_with("valid"));
    }
}
