//! The tiny inputs of `tests/cases.tsv`, and the graphs with known values in `instances/`.

use std::fs;

use crate::support::{read_graph, run, table};

#[test]
fn every_case_has_its_listed_outcome_from_a_file_and_from_stdin() {
    let rows = table("tests/cases.tsv");
    assert_eq!(rows.len(), 17);
    for row in rows {
        let path = format!("tests/cases/{}", row[0]);
        let piped = run(&[], fs::read(&path).unwrap());
        for (name, ended) in [(&*path, run(&[&path], "")), ("<stdin>", piped)] {
            let (kind, value) = row[1].rsplit_once(' ').unwrap();
            if kind == "error line" {
                ended.assert_fails(2, &format!("{name}:{value}: "));
                continue;
            }
            let answer = ended.answer();
            let line = answer.lines().nth(usize::from(kind == "set"));
            assert_eq!(line, Some(value), "{path}");
            assert!(run(&["verify", &path, "-"], &answer).answer().starts_with("valid"));
        }
    }
}

#[test]
fn errors_say_what_is_wrong() {
    for (file, cause) in [
        ("vertex-above-n.gr", "vertex 3 is out of range; the header declares 2 vertices"),
        ("vertex-zero.gr", "numbered from 1"),
        ("bare-header.gr", "p ds <vertices> <edges>"),
        ("cut-off.gr", "cut off"),
        ("huge-header.gr", "the limit is 1000000000"),
    ] {
        run(&[&format!("tests/cases/{file}")], "").assert_fails(2, cause);
    }
}

#[test]
fn known_domination_numbers_are_reached_and_no_bound_is_above_them() {
    let rows = table("instances/known.tsv");
    assert!(rows.len() > 10);
    for row in rows {
        let graph = read_graph(fs::File::open(format!("instances/{}", row[0])).unwrap());
        let solution = domset::solve(&graph.unwrap(), &crate::support::limited(500_000_000, 0));
        let optimum: usize = row[1].parse().unwrap();
        assert_eq!(solution.vertices.len(), optimum, "{}", row[0]);
        assert!(solution.lower_bound <= optimum && solution.fault.is_none(), "{}", row[0]);
    }
}
