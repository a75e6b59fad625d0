//! The command under radii and distances whose pairs are not stored.

use serde_json::Value;

use crate::support::{Scratch, run};

/// So many places in each row and column.
pub fn grid(side: usize) -> String {
    let rows =
        (0..side * side).map(|place| format!("p{place},{},{}\n", place % side, place / side));
    format!("name,x,y\n{}", rows.collect::<String>())
}

pub fn report(args: &[&str], input: &str) -> Value {
    serde_json::from_str(
        &run(&[args, &["-q", "-o", "/dev/null", "--report", "-"]].concat(), input).answer(),
    )
    .unwrap()
}

#[test]
fn beyond_the_limit_on_pairs_only_what_needs_them_is_refused() {
    let scratch = Scratch::new();
    let options = [&scratch.file("grid.csv", grid(200))[..], "--radius", "71"];
    let with = |words: &[&str], input: &str| run(&[words, &options].concat(), input);
    let fields = report(&options, "");
    assert_eq!(
        (&fields["size"], &fields["optimal"], &fields["edges"]),
        (&4.into(), &true.into(), &Value::Null)
    );

    let [table, map] = ["table.csv", "map.svg"].map(|name| scratch.path(name));
    let answer = with(&["-t", "0", "--assign", &table, "--plot", &map], "").answer();
    assert!(answer.lines().count() < 12, "{answer}");
    assert!(
        run(&[&["verify", options[0], "-"], &options[1..]].concat(), answer)
            .answer()
            .starts_with("valid")
    );
    let table = std::fs::read_to_string(table).unwrap();
    assert!(table.lines().count() == 40_001 && !table.contains(",,"));
    assert!(std::fs::read_to_string(map).unwrap().contains("within 71"));
    assert!(with(&["inspect"], "").answer().contains("40000 vertices, radius 71"));
    for words in
        [&["classify"][..], &["enumerate"], &["curve"], &["--connected"], &["-a", "greedy"]]
    {
        with(&[words, &["-q"]].concat(), "").assert_fails(2, "needs all pairs");
    }
}

#[test]
fn the_report_counts_the_edges_that_are_not_stored() {
    let (side, radius) = (70i64, 30);
    let shifts = (1 - side..side).flat_map(|x| (1 - side..side).map(move |y| (x, y)));
    let pairs: i64 = shifts
        .filter(|(x, y)| x * x + y * y <= radius * radius)
        .map(|(x, y)| (side - x.abs()) * (side - y.abs()))
        .sum();
    let fields = report(&["--radius", "30", "--work-limit", "0"], &grid(70));
    assert_eq!(fields["edges"], (pairs - side * side) / 2);
}

#[test]
fn a_long_path_under_a_large_distance_has_a_sensible_first_answer_and_a_proof() {
    let path: String = (1..100_000).map(|vertex| format!("{vertex} {}\n", vertex + 1)).collect();
    let path = format!("p ds 100000 99999\n{path}");
    assert!(
        report(&["--distance", "5000", "--work-limit", "0"], &path)["size"].as_u64() < Some(16)
    );
    assert_eq!(report(&["--distance", "5000", "--exact"], &path)["size"], 10);
}
