//! Streams of graphs: against brute force, and the command with its pipes and signals.

use std::io::{BufRead, BufReader, Write};

use domset::{ErrorKind, Options, Question};

use crate::brute_force::{bits, union};
#[cfg(unix)]
use crate::support::Scratch;
use crate::support::{Plain, Rng, feed, finish, limited, run, spawn};

/// graph6 from the lower triangle, or digraph6 from all entries.
fn encoded(vertices: usize, is_directed: bool, has_edge: impl Fn(usize, usize) -> bool) -> String {
    let entries = (0..vertices)
        .flat_map(|u| (0..if is_directed { vertices } else { u }).map(move |v| (u, v)));
    let entries: Vec<bool> = entries.map(|(u, v)| has_edge(u, v)).collect();
    let size = if vertices < 63 {
        vec![vertices]
    } else {
        vec![63, vertices >> 12, vertices >> 6 & 63, vertices & 63]
    };
    let six =
        |own: &[bool]| (0..6).zip(own).map(|(place, &bit)| usize::from(bit) << (5 - place)).sum();
    let text =
        size.into_iter().chain(entries.chunks(6).map(six)).map(|own| char::from(63 + own as u8));
    is_directed.then_some('&').into_iter().chain(text).collect()
}

fn graph6(plain: &Plain) -> String {
    encoded(plain.vertices, false, |u, v| plain.edges.binary_search(&(v, u)).is_ok())
}

/// Where each vertex points.
type Small = Vec<u32>;

/// One graph of each isomorphism class, and some repeats: those whose vertices are in the order of their degrees.
fn all_graphs(most_vertices: usize) -> Vec<Small> {
    let mut graphs = Vec::new();
    for count in 0..=most_vertices {
        let pairs: Vec<_> = (0..count).flat_map(|u| (0..u).map(move |v| (u, v))).collect();
        for edges in 0..1u32 << pairs.len() {
            let mut next = [0u32; 8];
            for (_, &(u, v)) in
                pairs.iter().enumerate().filter(|(place, _)| edges >> place & 1 == 1)
            {
                next[u] |= 1 << v;
                next[v] |= 1 << u;
            }
            graphs.extend(
                next[..count]
                    .is_sorted_by_key(|row| row.count_ones())
                    .then(|| next[..count].to_vec()),
            );
        }
    }
    graphs
}

fn validity(next: &Small, question: &Question) -> impl Fn(u32) -> bool {
    let spread = |start: usize, steps: u32, within: u32| {
        (0..steps.min(next.len() as u32))
            .fold(1 << start, |ball, _| ball | union(next, ball) & within)
    };
    let ball = |v: usize| spread(v, question.distance, !0) & !(u32::from(question.total) << v);
    let balls: Vec<u32> = (0..next.len()).map(ball).collect();
    move |set| {
        let count =
            |v| (0..next.len()).filter(|&u| set >> u & balls[u] >> v & 1 == 1).count() as u32;
        let is_joined = |v| set >> v & 1 == 0 || spread(v, !0, set) == spread(v, !0, !0) & set;
        let is_chosen = |v: usize| set >> v & 1 == 1;
        (0..next.len())
            .all(|v| count(v) >= question.times || question.exempt_chosen && is_chosen(v))
            && (!question.independent || (0..next.len()).all(|v| !is_chosen(v) || count(v) == 1))
            && (!question.connected || (0..next.len()).all(is_joined))
    }
}

fn check(graphs: &[Small], is_directed: bool, question: &Question, options: &Options) {
    let line = |next: &Small| encoded(next.len(), is_directed, |u, v| next[u] >> v & 1 == 1) + "\n";
    let text: String = graphs.iter().map(line).collect();
    let mut done = 0;
    let on_rows = |rows: &[domset::GraphRow]| {
        for row in rows {
            let next = &graphs[done];
            done += 1;
            let is_valid = validity(next, question);
            let least = (0..1u32 << next.len())
                .filter(|&set| is_valid(set))
                .map(|set| set.count_ones() as usize)
                .min();
            assert_eq!((row.line, row.graph), (done as u64, line(next).trim_end()));
            assert!(row.vertices.is_none_or(|set| is_valid(bits(set))) && row.fault.is_none());
            assert!(
                row.lower_bound <= least.unwrap_or(0) && row.vertices.is_some() == least.is_some()
            );
            let is_exact =
                row.vertices.map(<[_]>::len) == least && row.lower_bound == least.unwrap_or(0);
            assert!(is_exact || options.work_limit.is_some(), "{row:?} under {question:?}");
        }
    };
    question.solve_each(text.as_bytes(), is_directed, options, on_rows).unwrap();
    assert_eq!(done, graphs.len());
}

fn questions() -> [Question; 12] {
    let plain = Question::default;
    [
        plain(),
        plain().with_total(true),
        plain().with_distance(2),
        plain().with_times(2),
        plain().with_distance(0),
        plain().with_distance(u32::MAX).with_times(3).with_total(true),
        plain().with_independent(true),
        plain().with_independent(true).with_distance(2),
        plain().with_times(2).with_exempt_chosen(true),
        plain().with_times(3).with_exempt_chosen(true).with_independent(true),
        plain().with_connected(true),
        plain().with_connected(true).with_total(true),
    ]
}

#[test]
fn no_independent_domination_number_is_below_the_domination_number() {
    let line = |next: &Small| encoded(next.len(), false, |u, v| next[u] >> v & 1 == 1) + "\n";
    let text: String = all_graphs(7).iter().map(line).collect();
    let [plain, independent] = [false, true].map(|is_independent| {
        let mut numbers = Vec::new();
        let note =
            |rows: &[domset::GraphRow]| numbers.extend(rows.iter().map(|row| row.lower_bound));
        let question = Question::default().with_independent(is_independent);
        question.solve_each(text.as_bytes(), false, &Options::default(), note).unwrap();
        numbers
    });
    assert!(
        plain.iter().zip(&independent).all(|(least, own)| least <= own) && plain != independent
    );
}

#[test]
fn all_graphs_of_up_to_seven_vertices_agree_with_brute_force() {
    let graphs = all_graphs(7);
    assert!(graphs.len() > 1253);
    for question in questions() {
        check(&graphs, false, &question, &Options::default().with_threads(2));
        // A run that is cut short may not tell whether any independent set meets such demands.
        if question.independent && question.times > 1 {
            continue;
        }
        check(&graphs[..400], false, &question, &limited(60, 0));
    }
}

#[test]
fn digraphs_and_larger_connected_sets_agree_with_brute_force() {
    let rng = &mut Rng(0);
    let digraph = |_| {
        let count = 1 + rng.below(8);
        (0..count).map(|_| (rng.below(1 << count) & rng.below(1 << count)) as u32).collect()
    };
    let digraphs: Vec<Small> = (0..500).map(digraph).collect();
    questions()[..6]
        .iter()
        .for_each(|question| check(&digraphs, true, question, &Options::default()));
    let sparse = |_| {
        let mut next = vec![0; 13];
        for (u, v) in Plain::random(13, 12 + rng.below(12), rng).edges {
            next[u] |= 1 << v;
            next[v] |= 1 << u;
        }
        next
    };
    let sparse: Vec<Small> = (0..100).map(sparse).collect();
    questions()[6..]
        .iter()
        .for_each(|question| check(&sparse, false, question, &Options::default()));
}

#[test]
fn graphs_around_the_width_of_a_word_get_the_optimum_of_the_pipeline() {
    let rng = &mut Rng(1);
    for vertices in [31, 32, 33, 62, 63, 64, 65, 66].repeat(3) {
        let plain = Plain::random(vertices, vertices * (1 + rng.below(20)), rng);
        let optimum = Question::default()
            .enumerate(&plain.graph(), &Options::exact(), Some(1), |_| {})
            .unwrap()
            .cost;
        assert_eq!(Some(domset::solve(&plain.graph(), &Options::exact()).cost), optimum);
        let row = run(&["each", "--sets", "-t", "100"], graph6(&plain)).answer();
        let cells: Vec<&str> = row.trim_end().split('\t').collect();
        assert_eq!(cells[1], optimum.unwrap().to_string());
        assert!(
            plain.dominates(cells[2].split(' ').map(|name| name.parse::<usize>().unwrap() - 1))
        );
    }
}

#[test]
fn a_tiny_graph_needs_no_set_up() {
    let solution = domset::solve(&Plain::random(20, 40, &mut Rng(0)).graph(), &Options::default());
    let stages: Vec<_> = solution.stages.iter().map(|cost| cost.stage.name()).collect();
    assert!(solution.is_optimal() && stages == ["tiny", "greedy"], "{stages:?}");
}

#[test]
fn rows_show_the_graph_as_given_and_its_number_a_range_or_none() {
    let input = ">>graph6<<Bw\r\n\n:Fa@x^\n?\n&B?o\nA?";
    assert_eq!(run(&["each", "-q"], input).answer(), "Bw\t1\n:Fa@x^\t4\n?\t0\n&B?o\t1\nA?\t2\n");
    assert_eq!(
        run(&["each", "--total", "--sets"], "A_\nA?\n").answer(),
        "A_\t2\t1 2\nA?\tnone\t\n"
    );
    assert_eq!(run(&["each"], "").answer(), "");
    // Two vertices point to the third.
    assert_eq!(run(&["each", "--directed"], "&BH?\nBW\n").answer(), "&BH?\t2\nBW\t1\n");
    assert_eq!(run(&["each"], "&BH?\n").answer(), "&BH?\t2\n");
    assert_eq!(run(&["each", "--undirected"], "&BH?\n").answer(), "&BH?\t1\n");

    let cut = run(&["each", "--work-limit", "1000000"], graph6(&Plain::hard(400)));
    assert!(cut.stderr.contains("1 graph, 1 without a proof"));
    let row = cut.answer();
    let (low, high) = row.trim_end().split_once('\t').unwrap().1.split_once("..").unwrap();
    assert!(low.parse::<u32>().unwrap() < high.parse().unwrap());
}

#[test]
fn a_bad_line_is_an_error_after_the_rows_before_it() {
    let bad =
        [("B", "length"), ("1 2", "characters"), (";B", "incremental"), (":~~~~~~~~", "limit")];
    for (line, cause) in bad {
        let ended = run(&["each", "-j", "2"], "Bw\n".repeat(5000) + line + "\nBw\n");
        assert_eq!((ended.status, ended.stdout), (Some(2), "Bw\t1\n".repeat(5000)));
        assert!(
            ended.stderr.starts_with("domset: <stdin>:5001: ") && ended.stderr.contains(cause),
            "{}",
            ended.stderr
        );
    }
    run(&["each", "--connected"], "&BH?\n")
        .assert_fails(2, "'--connected' does not work with '--directed'");
    run(&[], "Bw\nBw\n").assert_fails(2, "'domset each'");
    let listed = Question::default().with_required([0]).solve_each(
        &b""[..],
        false,
        &Options::default(),
        |_| {},
    );
    assert_eq!(listed.unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_row_comes_before_the_next_line_does() {
    let mut child = spawn(&["each"]);
    let mut rows = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, row) in [("Bw\n", "Bw\t1"), ("B?\r\n\n", "B?\t3"), ("A_\nA", "A_\t1")] {
        child.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
        assert_eq!(rows.next().unwrap().unwrap(), row);
    }
    assert_eq!(finish(feed(child, "?")).status, Some(0));
}

#[cfg(unix)]
#[test]
fn a_signal_ends_it_after_a_whole_row() {
    let scratch = Scratch::new();
    let hard = graph6(&Plain::hard(1000));
    let file = scratch.file("graphs.g6", format!("Bw\n{hard}\n{hard}\nBw\n"));
    let mut child = spawn(&["each", &file, "-t", "1000", "-j", "2"]);
    let mut rows = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(rows.next().unwrap().unwrap(), "Bw\t1");
    crate::signals::send(&child, libc::SIGTERM);
    let rest: Vec<String> = rows.map(Result::unwrap).collect();
    assert!(rest.len() <= 1 && rest.iter().all(|row| row.starts_with(&hard) && row.contains("..")));
    let ended = finish(child);
    assert!(
        ended.status == Some(0) && ended.stderr.contains("a signal ended the run"),
        "{ended:?}"
    );
}
