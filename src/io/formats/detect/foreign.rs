//! Text in formats that cannot be read. As edge lists they would give nonsense, so they are refused by name.

/// How other formats start, in lower case.
const UNSUPPORTED: [(&str, &str); 14] = [
    ("/* created by igraph", "Graphviz DOT"),
    ("\\begin{", "LaTeX"),
    ("\\documentclass", "LaTeX"),
    ("╙", "a drawing in text"),
    ("╟", "a drawing in text"),
    ("default title ", "a Harwell-Boeing matrix"),
    ("digraph ", "Graphviz DOT"),
    ("strict graph ", "Graphviz DOT"),
    ("strict digraph ", "Graphviz DOT"),
    ("nodedef>", "GDF"),
    ("dl n=", "UCINET DL"),
    ("leda.graph", "LEDA"),
    ("(tlp ", "Tulip"),
    ("version https://git-lfs", "a Git LFS pointer"),
];

const JSON: [&str; 5] = ["[{", "{\"", "{ \"", "[ ", "[["];

/// The refusal, for the first lines of a file in lower case, joined by blanks.
pub(super) fn refusal(opening: &str) -> Option<String> {
    let words: Vec<&str> = opening.split_whitespace().collect();
    let is_dot =
        opening.starts_with("graph") && words.iter().take(3).any(|word| word.ends_with('{'));
    let other =
        UNSUPPORTED.iter().find(|(start, _)| opening.starts_with(start)).map(|(_, what)| *what);
    let (what, advice) = if let Some(what) = other.or(is_dot.then_some("Graphviz DOT")) {
        (what, "save the graph as GraphML or as an edge list")
    } else if words.iter().any(|word| matches!(*word, "node_coord_section" | "edge_weight_section"))
    {
        ("TSPLIB", "save its coordinates as a table with the titles x and y")
    } else if opening.starts_with('|') && words.concat().replace(':', "").contains("||-") {
        ("a Markdown table", "save it as CSV")
    } else if JSON.iter().any(|start| opening.starts_with(start)) {
        (
            "JSON",
            "save what it holds as CSV: edges, sets and their elements, or places with their coordinates",
        )
    } else {
        (
            linear_program(&words)?,
            "save its matrix in the Matrix Market format, with a row for each element and a column for each set",
        )
    };
    Some(format!("this looks like {what}, which cannot be read; {advice}"))
}

fn linear_program(words: &[&str]) -> Option<&'static str> {
    let has = |all: &[&str]| words.windows(all.len()).any(|window| window == all);
    let first = *words.first()?;
    let is_sense = |word: &str| {
        ["min", "max", "minimize", "maximize", "minimise", "maximise"]
            .contains(&word.trim_end_matches(':'))
    };
    let has_sum = has(&["+"]) || has(&["subject", "to"]) || has(&["st"]) && has(&[">="]);
    if (first.starts_with('*') || ["name", "rows", "objsense"].contains(&first))
        && has(&["rows", "n"])
    {
        Some("a linear program in the MPS format")
    } else if has_sum
        && (is_sense(first)
            || first.starts_with(['\\', '/']) && words.iter().any(|word| is_sense(word)))
    {
        Some("a linear program in the LP format")
    } else {
        None
    }
}
