//! Runs on several threads: they repeat, and claim nothing false.

use std::thread;

use domset::{Options, Stage};

use crate::proofs::{assert_sound, optimum};
use crate::support::{Plain, Rng, limited, run};
use crate::writers::pace;

/// Hard components of four kinds side by side.
fn mixture() -> Plain {
    let grid = (0..1560).flat_map(|v| [(v, v + 1), (v, v + 40)]).collect();
    let parts = [
        Plain { vertices: 1600, edges: grid },
        Plain::hard(2500),
        Plain::random(150, 1500, &mut Rng(1)),
        // Dense enough for the pages of overlaps, which threads share.
        Plain::random(170, 3500, &mut Rng(1)),
    ];
    let mut whole = Plain { vertices: 0, edges: Vec::new() };
    for part in parts {
        whole
            .edges
            .extend(part.edges.iter().map(|&(u, v)| (whole.vertices + u, whole.vertices + v)));
        whole.vertices += part.vertices;
    }
    whole
}

#[test]
fn the_same_seed_work_limit_and_threads_give_the_same_bytes() {
    let plain = mixture();
    for threads in ["1", "2", "3", "8"] {
        let answer = || run(&["-j", threads, "--work-limit", "500000000"], pace(&plain)).answer();
        let first = answer();
        plain.check(&first);
        assert!((0..2).all(|_| answer() == first), "{threads} threads");
    }
}

#[test]
fn progress_is_told_on_the_thread_of_the_caller() {
    let (plain, mut options, caller) = (mixture(), limited(200_000_000, 0), thread::current().id());
    options.threads = 3;
    let solution = domset::solve_with_progress(&plain.graph(), &options, |progress| {
        assert_eq!((thread::current().id(), progress.vertices().len()), (caller, progress.size));
    });
    assert_sound(&plain, &solution);
    assert!(solution.stages.iter().any(|cost| cost.stage == Stage::Exchange));
}

#[test]
fn threads_find_and_prove_the_optimum_and_no_more_when_cut_short() {
    let mut shared = 0;
    for seed in 0..200 {
        let rng = &mut Rng(seed);
        let plain = Plain::random(40 + rng.below(20), 400 + rng.below(300), rng);
        // Isolated vertices take it beyond a machine word, where no threads would be needed.
        let optimum = optimum(&plain) + 30;
        let plain = Plain { vertices: plain.vertices + 30, ..plain };
        let graph = plain.graph();
        for mut options in
            [Options::exact(), limited(1 << 40, seed), limited(1 << (16 + seed % 9), seed)]
        {
            options.threads = [0, 2, 3, 8][rng.below(4)];
            let solution = domset::solve(&graph, &options);
            assert_sound(&plain, &solution);
            assert!(solution.lower_bound <= optimum, "seed {seed}");
            assert!(
                solution.is_optimal() || options.work_limit.is_some_and(|limit| limit < 1 << 40)
            );
            shared += usize::from(solution.stages.iter().any(|cost| cost.stage == Stage::Exchange));
        }
    }
    assert!(shared > 200, "{shared}");
}

#[test]
fn no_copy_of_the_bitset_search_is_left_waiting_with_the_last_branch() {
    let graph = Plain::random(170, 2800, &mut Rng(3)).graph();
    let work = |threads| {
        let mut options = Options::exact();
        (options.threads, options.work_limit) = (threads, Some(1 << 36));
        let solution = domset::solve(&graph, &options);
        assert!(solution.is_optimal());
        solution.work
    };
    let alone = work(1);
    assert!([2, 3, 8].into_iter().all(|threads| work(threads) < 3 * alone + 500_000_000));
}

#[test]
fn copies_of_the_bitset_search_prove_what_one_does() {
    for seed in 0..8 {
        let graph = Plain::random(150, 2500, &mut Rng(seed)).graph();
        let sizes = [1, 2, 8].map(|threads| {
            let mut options = Options::exact();
            (options.threads, options.work_limit) = (threads, Some(1 << 40));
            let solution = domset::solve(&graph, &options);
            assert!(solution.stages.iter().any(|cost| cost.stage == Stage::Dense));
            solution.proved().unwrap().len()
        });
        assert_eq!(sizes, [sizes[0]; 3]);
    }
}

#[test]
fn a_panic_in_a_callback_reaches_the_caller() {
    let graph = crate::support::Plain::hard(600).graph();
    for threads in [1, 2] {
        let (mut options, mut calls) = (crate::support::limited(1 << 40, 0), 0);
        options.threads = threads;
        let mut fail = || {
            calls += 1;
            if calls % 9 == 0 {
                std::panic::resume_unwind(Box::new(7u8));
            }
        };
        let solve = std::panic::AssertUnwindSafe(|| {
            drop(domset::solve_with_progress(&graph, &options, |_| fail()))
        });
        assert_eq!(std::panic::catch_unwind(solve).unwrap_err().downcast_ref(), Some(&7u8));
    }
    let path = domset::Graph::from_edges(2, [(0, 1)]).unwrap();
    let classify = || {
        domset::Question::default().classify(&path, &domset::Options::default(), |_| {
            std::panic::resume_unwind(Box::new(7u8))
        })
    };
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(classify)).is_err());
}
