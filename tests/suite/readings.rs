//! The files of `tests/readings.tsv` are read as the problem that they hold, or refused with choices that work.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::report::parse;
use crate::support::{Ended, Scratch, run_in, table};

/// A choice may lead to further refusals, but not to more than so many.
const MOST_REFUSALS: usize = 3;

/// As a shell splits them.
fn words(line: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut quote = None;
    for letter in line.chars() {
        match (quote, letter) {
            (None, '\'' | '"') => quote = Some(letter),
            (None, ' ') => words.push(String::new()),
            _ if quote == Some(letter) => quote = None,
            _ => words.last_mut().unwrap().push(letter),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The options of each choice.
fn choices(ended: &Ended) -> Vec<&str> {
    let lines = ended.stderr.lines().filter(|line| line.starts_with("  --"));
    lines.map(|line| line.trim().split("  ").next().unwrap()).collect()
}

/// Also returns the report, if there is an answer.
fn solve(row: &[String], added: &str) -> (Ended, Option<Value>) {
    let scratch = Scratch::new();
    let report = scratch.path("report");
    let options = words(&format!("{} {added}", row[1]));
    let args =
        [&*row[0], "--report", &report].into_iter().chain(options.iter().map(String::as_str));
    let ended = run_in("tests/cases", &args.collect::<Vec<_>>());
    let report = (ended.status == Some(0)).then(|| parse(&report));
    (ended, report)
}

fn holds(row: &[String], added: &str, refusals: usize) -> bool {
    let (ended, report) = solve(row, added);
    let Some(report) = report else {
        let leads_there = |choice: &&str| holds(row, &format!("{added} {choice}"), refusals + 1);
        let is_helpful = match &*row[7] {
            "" => false,
            "choice" => refusals < 2 && choices(&ended).iter().any(leads_there),
            text => ended.stderr.replace(&row[0], "").contains(text),
        };
        return is_helpful && ended.status == Some(2) && ended.stdout.is_empty();
    };
    let fits = |(field, value): (&str, &String)| {
        value.is_empty() || report[field].as_f64() == value.parse().ok()
    };
    let names: BTreeSet<_> = ended.stdout.lines().skip(1).collect();
    ["vertices", "edges", "size", "cost"].into_iter().zip(&row[2..]).all(fits)
        && (row[6].is_empty() || names == row[6].split('|').collect())
}

#[test]
fn every_file_is_read_as_its_problem_or_refused_with_a_way_to_it() {
    let rows = table("tests/readings.tsv");
    assert!(rows.len() > 200);
    let faults: Vec<_> =
        rows.iter().filter(|row| !holds(row, "", 0)).map(|row| &row[..2]).collect();
    assert!(faults.is_empty(), "{faults:?}");
}

/// Follows each choice of a refusal. Returns how many there are, and adds those that lead nowhere to `faults`.
fn follow(row: &[String], added: &str, refusals: usize, faults: &mut Vec<String>) -> usize {
    let (ended, _) = solve(row, added);
    let offered = choices(&ended);
    let is_stuck = offered.is_empty() && refusals > 0 || refusals > MOST_REFUSALS;
    if ended.status == Some(2) && is_stuck {
        faults.push(format!("{} {}{added}\n{}", row[0], row[1], ended.stderr));
        return 0;
    }
    offered
        .iter()
        .map(|choice| 1 + follow(row, &format!("{added} {choice}"), refusals + 1, faults))
        .sum()
}

#[test]
fn every_choice_of_every_refusal_leads_to_a_problem() {
    let mut faults = Vec::new();
    let count: usize =
        table("tests/readings.tsv").iter().map(|row| follow(row, "", 0, &mut faults)).sum();
    assert!(faults.is_empty() && count > 150, "{count}\n{}", faults.join("\n"));
}

#[test]
fn a_choice_that_quotes_the_file_cannot_run_as_a_command() {
    let scratch = Scratch::new();
    scratch.file("g.csv", "from,to,$(a) 'b',c;d\np,q,1.5,2.5\n");
    let ended = run_in(&scratch.path(""), &["g.csv", "--radius", "2"]);
    assert_eq!(choices(&ended), [r"--value '$(a) '\''b'\'''", "--value \"c;d\""]);
}
