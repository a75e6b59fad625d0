//! Pipes, links, logs and owners: no wait is endless, and no output destroys anything.

use std::fs;
use std::io::Read;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::net::UnixStream;
use std::process::{Command, Stdio};

use crate::report::parse;
use crate::support::{BINARY, Ended, Scratch, finish, run, spawn, spawn_program, wait_until};

const PATH: &str = "p ds 3 2\n1 2\n2 3\n";

/// Runs `script` in a folder that holds `g.gr`, with the binary as `$0`.
fn in_shell(scratch: &Scratch, script: &str) -> Ended {
    scratch.file("g.gr", PATH);
    finish(spawn_program("sh", &["-c", &format!("cd \"$1\"; {script}"), BINARY, &scratch.path("")]))
}

#[test]
fn the_time_limit_ends_the_wait_for_a_start() {
    for start in ["-", "fifo"] {
        let script = format!("mkfifo fifo; exec \"$0\" g.gr -t 0.1 --start {start}");
        in_shell(&Scratch::new(), &script).assert_fails(2, "the time limit ended the wait");
    }
}

#[test]
fn a_pipe_that_nobody_opens_costs_neither_the_answer_nor_the_report() {
    let scratch = Scratch::new();
    let ended = in_shell(&scratch, "mkfifo fifo; exec \"$0\" g.gr -t 0.1 -o fifo --report r");
    assert_eq!((ended.status, &*ended.stdout), (Some(2), "1\n2\n"));
    assert!(ended.stderr.contains("on stdout instead") && parse(&scratch.path("r"))["size"] == 1);
    assert_eq!(in_shell(&scratch, "cat fifo & exec \"$0\" g.gr -o fifo").answer(), "1\n2\n");
}

#[test]
fn a_signal_ends_the_wait_for_a_reader_that_has_stalled() {
    let scratch = Scratch::new();
    let mut child = spawn(&[&scratch.file("g.gr", "p ds 300000 0\n")]);
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    crate::signals::send(&child, libc::SIGTERM);
    assert!(wait_until(|| child.try_wait().unwrap().is_some()));
    assert!(finish(child).stderr.contains("a signal ended the wait"));
}

#[test]
fn no_output_destroys_an_input_or_the_other_output() {
    for arguments in [
        "-o g.gr < g.gr",
        "--report g.gr < g.gr",
        "g.gr >> g.gr",
        "-o /dev/stdin < g.gr",
        "g.gr -o link",
        "g.gr --report s > s",
        "g.gr --start - --report s < s",
        "g.gr -o new --report ./new",
    ] {
        let scratch = Scratch::new();
        in_shell(&scratch, &format!("ln -s g.gr link; echo 0 > s; exec \"$0\" {arguments}"))
            .assert_fails(2, "would overwrite");
        assert_eq!(fs::read_to_string(scratch.path("g.gr")).unwrap(), PATH);
    }
}

#[test]
fn a_log_keeps_what_it_holds() {
    for arguments in ["-o link >> log", "-o log >> log", "-o log 2>> log", "-o /dev/fd/7 7>> log"] {
        let scratch = Scratch::new();
        in_shell(
            &scratch,
            &format!("ln -s /dev/stdout link; echo old > log; exec \"$0\" g.gr {arguments}"),
        )
        .answer();
        assert_eq!(fs::read_to_string(scratch.path("log")).unwrap(), "old\n1\n2\n", "{arguments}");
    }
}

#[test]
fn a_socket_gets_the_answer() {
    let (scratch, (mut ours, theirs)) = (Scratch::new(), UnixStream::pair().unwrap());
    let stdout = Stdio::from(std::os::fd::OwnedFd::from(theirs));
    let child = Command::new(BINARY)
        .args([&scratch.file("g", PATH), "-o", "/dev/stdout"])
        .stdout(stdout)
        .spawn();
    assert_eq!(finish(child.unwrap()).status, Some(0));
    let mut answer = [0; 4];
    ours.read_exact(&mut answer).unwrap();
    assert_eq!(&answer, b"1\n2\n");
}

#[test]
fn a_replaced_file_keeps_its_owner() {
    let scratch = Scratch::new();
    let output = scratch.file("g.sol", "old");
    // Only root can give the file away. For others the owner is their own.
    let _ = chown(&output, Some(4321), Some(4321));
    let owner =
        || fs::metadata(&output).map(|found| (found.uid(), found.gid(), found.mode())).unwrap();
    let before = owner();
    run(&["-o", &output], PATH).answer();
    assert_eq!((owner(), fs::read_to_string(&output).unwrap()), (before, "1\n2\n".into()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_runs_out_of_memory_reports_the_answer_that_it_gives() {
    use crate::support::Plain;
    let (scratch, plain) = (Scratch::new(), Plain::hard(200_000));
    scratch.file("big.gr", crate::writers::pace(&plain));
    let is_rescued = |megabytes: usize| {
        let script = format!(
            "ulimit -v {megabytes}000; MALLOC_ARENA_MAX=1 exec \"$0\" big.gr --work-limit 2000000000 --report r"
        );
        let ended = in_shell(&scratch, &script);
        ended.stderr.contains("last good answer") && {
            let report = parse(&scratch.path("r"));
            assert!(
                report["size"] == plain.check(&ended.answer())
                    && report["stop_reason"] == "out_of_memory"
            );
            true
        }
    };
    assert!((30..200).step_by(8).any(is_rescued));
}

#[test]
#[cfg(target_os = "linux")]
fn classify_prints_its_classes_when_memory_runs_out() {
    let scratch = Scratch::new();
    scratch.file("big.gr", crate::writers::pace(&crate::support::Plain::hard(200_000)));
    let is_rescued = |megabytes: usize| {
        let script = format!(
            "ulimit -v {megabytes}000; MALLOC_ARENA_MAX=1 exec \"$0\" classify big.gr --work-limit 2000000000"
        );
        let ended = in_shell(&scratch, &script);
        ended.stderr.contains("last good answer") && ended.answer().lines().count() == 200_000
    };
    assert!((30..200).step_by(8).any(is_rescued));
}

#[test]
fn misplaced_words_are_accepted_or_explained() {
    let scratch = Scratch::new();
    let (graph, answer) = (scratch.file("g.gr", PATH), scratch.file("s", "1\n2\n"));
    assert_eq!(
        run(&["-q", "--format", "pace", "verify", &graph, &answer], "").answer(),
        "valid: size 1\n"
    );
    let ended = run(&[&graph, "out.sol"], "");
    assert!(ended.status == Some(2) && ended.stderr.contains("-o out.sol"), "{ended:?}");
}
