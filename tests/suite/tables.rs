//! Tables are read as the graph that they hold, or refused.

use std::collections::BTreeSet;

use domset::{Choice, Column, Graph, Reader};
use serde_json::{Value, json};

use crate::formats::connected;
use crate::roles::apply;
use crate::support::{Plain, Rng, all_names, read, run};

#[test]
fn progress_and_the_report_say_what_was_read() {
    let args = ["tests/cases/biogrid.tab3.txt", "-v", "-o", "/dev/null", "--report", "-"];
    let ended = run(&[&args[..], &["--columns", "official symbol interactor a,9"]].concat(), "");
    let first = ended.stderr.lines().find(|line| !line.contains("warning")).unwrap().to_owned();
    assert!(
        first.contains("format edge-list, columns 8 \"Official Symbol Interactor A\" and 9"),
        "{first}"
    );
    let report: Value = serde_json::from_str(&ended.answer()).unwrap();
    assert_eq!((&report["format"], &report["columns"]), (&json!("edge-list"), &json!([8, 9])));
    run(&args, "")
        .assert_fails(2, "--columns \"Official Symbol Interactor A,Official Symbol Interactor B\"");
    for (columns, cause) in
        [("2,2", "twice"), ("1,40", "no column 40"), ("a,b", "no column has the title")]
    {
        run(&[args[0], "--columns", columns], "").assert_fails(2, cause);
    }
    run(&["--columns", "1,2"], "p ds 1 0\n").assert_fails(2, "is for edge lists");
}

/// Whether `graph` has just the vertices and edges of `plain`, under `name`.
fn is_same(graph: &Graph, plain: &Plain, name: impl Fn(usize) -> String) -> bool {
    let names = all_names(graph);
    let expected: BTreeSet<_> = (0..plain.vertices).map(&name).collect();
    // All but the neighbours of a vertex in `plain`, and itself, must leave it undominated.
    let has_no_other_edge = |vertex: usize| {
        let ends = plain.edges.iter().filter(|&&(u, v)| u == vertex || v == vertex);
        let near: Vec<_> = ends.flat_map(|&(u, v)| [name(u), name(v)]).collect();
        let far: Vec<u32> =
            (0..).zip(&names).filter(|(_, name)| !near.contains(name)).map(|(v, _)| v).collect();
        domset::verify(graph, &far).is_err()
    };
    names.iter().cloned().collect::<BTreeSet<_>>() == expected
        && graph.edge_count() == plain.edges.len()
        && (0..plain.vertices).all(has_no_other_edge)
}

/// The title and the cell of a column beside the ends.
fn extra(kind: usize, row: usize, rng: &mut Rng) -> (&'static str, String) {
    match kind {
        0 => ("nr", row.to_string()),
        1 => ("key", format!("e{}", 7 * row)),
        2 => ("strength", format!("{}.{}", rng.below(9), 1 + rng.below(98))),
        3 => ("kind", ["binds", "cites", "knows"][rng.below(3)].into()),
        4 => ("when", (1_700_000_000 + rng.below(9_000_000)).to_string()),
        5 => ("stars", (1 + rng.below(3)).to_string()),
        6 => ("day", format!("2020-{:02}-{:02}", 1 + rng.below(12), 1 + rng.below(28))),
        _ => ("remark", format!("seen; see p. {}, left", rng.below(500))),
    }
}

#[test]
fn random_tables_are_read_rightly_or_refused_and_advice_leads_to_the_graph() {
    let (mut plain_reads, mut advised) = (0, 0);
    for seed in 0..4000 {
        let rng = &mut Rng(seed);
        let mut plain = connected(15 + rng.below(40), rng);
        if rng.below(2) == 0 {
            (1..plain.edges.len()).for_each(|last| plain.edges.swap(last, rng.below(last + 1)));
        }
        let (separator, style, quotes_all) =
            ([',', ';', '\t', ' '][rng.below(4)], rng.below(4), rng.below(3) == 0);
        let name = |v: usize| {
            [v.to_string(), (1000 + 3 * v).to_string(), format!("P{v}x"), format!("Dr Ada{v}")]
                [style]
                .clone()
        };
        // `None` stands for the two ends.
        let mut kinds = vec![None, None];
        for _ in 0..rng.below(4) {
            let (kind, place) = (
                Some(rng.below(8)),
                if rng.below(2) == 0 { rng.below(kinds.len()) } else { kinds.len() },
            );
            if !kinds.contains(&kind) {
                kinds.insert(place, kind);
            }
        }
        let line = |ends: [String; 2], cell: &mut dyn FnMut(usize) -> String| {
            let mut ends = ends.into_iter();
            let cells =
                kinds.iter().map(|kind| kind.map_or_else(|| ends.next().unwrap(), &mut *cell));
            let quoted = |cell: String| {
                if quotes_all || cell.contains(separator) { format!("\"{cell}\"") } else { cell }
            };
            cells.map(quoted).collect::<Vec<_>>().join(&separator.to_string()) + "\n"
        };
        let titles = [
            None,
            None,
            Some(["source", "target"]),
            Some(["gene1", "gene2"]),
            Some(["wer", "wen"]),
        ][rng.below(5)];
        let mut text = titles
            .map(|ends| line(ends.map(String::from), &mut |kind| extra(kind, 0, rng).0.into()))
            .unwrap_or_default();
        for (row, &(u, v)) in plain.edges.iter().enumerate() {
            text += &line([name(u), name(v)], &mut |kind| extra(kind, row, rng).1);
        }
        let ends: Vec<_> = (1..)
            .zip(&kinds)
            .filter(|(_, kind)| kind.is_none())
            .map(|(number, _)| number)
            .collect();
        let is_numeric =
            |kind: &Option<usize>| kind.map_or(style < 2, |kind| [0, 2, 4, 5].contains(&kind));
        match read(Reader::new(), &text).0 {
            // Two names and then only numbers are the plain default, whatever they were meant to be.
            Ok(_) if titles.is_none() && ends != [1, 2] && kinds[2..].iter().all(is_numeric) => {}
            Ok(graph) => {
                assert!(is_same(&graph, &plain, name), "seed {seed} is misread:\n{text}");
                plain_reads += 1;
            }
            Err(error) => {
                let is_plain = ends == [1, 2]
                    && kinds.len() == 2
                    && style < 3
                    && titles != Some(["wer", "wen"]);
                assert!(!is_plain, "seed {seed}: {error}\n{text}");
                let reads_it = |choice: &Choice| {
                    let found = read(choice.settings.iter().fold(Reader::new(), apply), &text).0;
                    found.is_ok_and(|graph| is_same(&graph, &plain, name))
                };
                advised += usize::from(error.choices().iter().any(reads_it));
            }
        }
        let decided = Reader::new().columns(Column::Number(ends[0]), Column::Number(ends[1]));
        let graph = read(decided.header_row(titles.is_some()), &text)
            .0
            .unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert!(is_same(&graph, &plain, name), "seed {seed}:\n{text}");
    }
    assert!(plain_reads > 1500 && advised > 500, "{plain_reads} {advised}");
}

#[test]
fn a_comment_after_a_tab_is_skipped_unless_it_could_be_a_row() {
    let sets = |line: &str| format!("s1\ta\tb\ns2\tb\n{line}\ns3\tc\n");
    let places = "note\tname\tlat\tlon\nx\ta\t1\t2\n\t#c\t5\t5\ny\tb\t1\t3\n";
    let as_sets = ["--format", "sets", "-q"];
    let as_places = ["--radius", "5km", "--names", "name", "-q"];
    let with_comments = |args: &[&str], value: &str, text: &str| {
        run(&[args, &["--comments", value]].concat(), text).answer()
    };

    for line in ["\t#note", "\t# note", "\t\t%note", "\t// note"] {
        assert_eq!(run(&as_sets, sets(line)).answer(), "2\ns1\ns3\n", "{line}");
    }
    run(&as_sets, sets("\t#s4\td")).assert_fails(2, "either a comment, or a row");
    assert_eq!(with_comments(&as_sets, "yes", &sets("\t#s4\td")), "2\ns1\ns3\n");

    run(&as_places, places).assert_fails(2, "either a comment, or a row");
    assert_eq!(with_comments(&as_places, "yes", places), "2\na\nb\n");
    assert_eq!(with_comments(&as_places, "no", places), "3\na\n#c\nb\n");
}
