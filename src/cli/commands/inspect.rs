//! `domset inspect`: what would be solved.

use std::fmt::Write;

use domset::{Format, Graph, Question, Roles, Stop};

use crate::cli::Failure;
use crate::cli::args::InspectArgs;
use crate::cli::input_file::InputFile;
use crate::cli::output::destination::Output;
use crate::cli::output::overwriting;
use crate::cli::output::progress::columns_in_words;
use crate::cli::request::Request;

/// The sets that are shown, the elements of each, and the runs of rows that are passed over.
const SETS: u32 = 5;
const ELEMENTS: usize = 10;
const RUNS: usize = 20;

pub fn run(args: &InspectArgs) -> Result<(), Failure> {
    let request =
        Request::new(InputFile::graph(args.file.as_deref())?, &args.problem, &args.reading, false);
    overwriting::check(request.inputs(), &[], &Output::STDOUT, &[])?;
    let problem = request.read()?;

    let format = problem.format().map_or("", Format::name);
    let mut text = format!("{}: format {format}\n", request.graph);
    for table in &request.tables(&problem) {
        if let Some(option) = table.option {
            _ = writeln!(text, "{}: --{option}", table.file);
        }
        text += &table_in_words(&table.roles);
    }
    if let Some(path) = &args.problem.network {
        _ = writeln!(text, "{}: --network", path.display());
    }
    text += &problem_in_words(problem.graph(), problem.question());
    Output::STDOUT.write(text.as_bytes())
}

fn table_in_words(roles: &Roles) -> String {
    let sheet = roles.sheet.iter().map(|sheet| format!("sheet {sheet:?}"));
    let rows = roles.rows.iter().take(RUNS).map(|(run, role)| match (run.start(), run.end()) {
        (first, last) if first == last => format!("line {first}: {}", role.name()),
        (first, last) => format!("lines {first} to {last}: {}", role.name()),
    });
    let later = roles.rows.iter().skip(RUNS).map(|(run, _)| run.end() + 1 - run.start());
    let more = Some(roles.more_rows + later.sum::<u64>()).filter(|&more| more > 0);
    let more = more.map(|more| format!("{more} further lines are passed over"));
    sheet
        .chain(columns_in_words(roles))
        .chain(rows)
        .chain(more)
        .map(|line| format!("  {line}\n"))
        .collect()
}

fn problem_in_words(graph: &Graph, question: &Question) -> String {
    let count = graph.vertex_count();
    let mut facts = vec![match graph.count_edges(&Stop::new()) {
        Some(elements) if graph.is_hypergraph() => format!("{count} sets, {elements} elements"),
        Some(edges) => format!("{count} vertices, {edges} edges"),
        None => format!("{count} vertices"),
    }];
    let all: Vec<u32> = (0..count as u32).collect();
    facts.extend(graph.has_costs().then(|| format!("total cost {}", graph.cost(&all))));
    facts.extend(question.facts(graph));
    let mut text = facts.join(", ") + "\n";
    for set in 0..SETS.min(count as u32) {
        let elements = question.covered_by(graph, set);
        let name =
            |&element: &u32| String::from_utf8_lossy(&graph.element_name(element)).into_owned();
        let mut names: Vec<_> = elements.iter().take(ELEMENTS).map(name).collect();
        names.extend(
            (elements.len() > ELEMENTS).then(|| format!("and {} more", elements.len() - ELEMENTS)),
        );
        let cost = if graph.has_costs() {
            format!(" (cost {})", graph.cost(&[set]))
        } else {
            String::new()
        };
        let covered = if names.is_empty() { "nothing".into() } else { names.join(", ") };
        _ = writeln!(
            text,
            "  {}{cost} covers {covered}",
            String::from_utf8_lossy(&graph.name(set))
        );
    }
    text
}
