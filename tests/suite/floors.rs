//! The floors of `src/`: each folder imports only from those below it.

use std::fs;
use std::path::Path;

/// From the top down.
const FLOORS: [&str; 17] = [
    "python",
    "cli",
    "solve",
    "portfolio",
    "heuristics",
    "exact",
    "bounds",
    "reduce",
    "sat",
    "symmetry",
    "output",
    "problem",
    "io",
    "model",
    "geometry",
    "cover",
    "base",
];

/// The code below `path`, without comments and unit tests.
fn lines(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| lines(&entry.unwrap().path()))
            .collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).map(String::from).collect()
}

fn code(path: &Path) -> String {
    lines(path).concat()
}

#[test]
fn imports_run_down_the_floors_and_each_floor_names_those_it_uses() {
    let mut imports = 0;
    for entry in fs::read_dir("src").unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if ["lib.rs", "main.rs", "testing"].contains(&name) {
            continue;
        }
        let floor = FLOORS.iter().position(|&floor| floor == name).expect(name);
        let opening = fs::read_to_string(path.join("mod.rs")).unwrap();
        let named = opening.split_once("//! May use: ").expect(name).1.split('.').next().unwrap();
        for rest in code(&path).split("crate::").skip(1) {
            let target = rest.split([':', ';']).next().unwrap();
            let is_below = FLOORS[floor..].contains(&target) && named.contains(target);
            assert!(is_below || [name, "testing"].contains(&target), "{name} imports {target}");
            imports += 1;
        }
    }
    assert!(imports > 100);
}

#[test]
fn one_name_means_one_type() {
    let mut names = std::collections::HashSet::new();
    for line in lines(Path::new("src")) {
        let declaration = line.split_once(' ').filter(|(word, _)| word.starts_with("pub"));
        let mut words =
            declaration.map_or(&line[..], |(_, rest)| rest).split([' ', '<', '(', ':', ';']);
        if let (Some("struct" | "enum" | "trait" | "type"), Some(name)) =
            (words.next(), words.next())
        {
            assert!(names.insert(name.to_owned()), "two types are called {name}");
        }
    }
    assert!(names.len() > 300);
}

#[test]
fn tests_run_what_ships() {
    assert!(!code(Path::new("src")).contains("cfg!(test)"));
}

fn names_any(code: &str, names: &[&str]) -> bool {
    names.iter().any(|name| code.contains(name))
}

#[test]
fn the_checker_shares_only_the_inputs_data_with_the_search() {
    let checker = code(Path::new("src/model/check"));
    assert!(checker.contains("fn verify") && checker.contains("BinaryHeap"));
    let data = ["geometry::source::", "cover::Instance;", "model::graph::Graph;"];
    for rest in checker.split("crate::").skip(1) {
        assert!(data.iter().any(|name| rest.starts_with(name)), "it imports {}", &rest[..30]);
    }
    let of_the_search = [
        "lowering",
        "Model",
        ".incidence(",
        ".balls(",
        ".assign(",
        ".count_pairs(",
        ".target_flags(",
        ".percent_of(",
        ".affordable(",
        ".spread(",
    ];
    assert!(!names_any(&checker, &of_the_search));
}

/// Only the two files that judge finished sets may.
#[test]
fn nothing_of_the_lowering_or_the_search_calls_the_checker_or_reads_the_question() {
    let judges = ["answer.rs", "feasibility.rs"];
    let in_solve = fs::read_dir("src/solve").unwrap().map(|entry| entry.unwrap().path());
    let methods =
        ["portfolio", "heuristics", "exact", "bounds", "reduce", "symmetry", "geometry", "cover"];
    let below =
        methods.into_iter().chain(["model/lowering"]).map(|name| Path::new("src").join(name));
    for path in in_solve.chain(below) {
        let code = code(&path);
        let uses =
            ["Checker", "verify(", "check::", "question.weigh(", ".assign", "is_at_most_percent"];
        let is_judge = judges.iter().any(|name| path.ends_with(name));
        assert_eq!(names_any(&code, &uses), is_judge, "{}", path.display());
        // `each` goes from a line of text straight to machine words, without a graph.
        let may_read = is_judge || path.ends_with("lowering") || path.ends_with("each");
        let fields = ["question.times", "question.budget", "question.cover", "question.required"];
        assert!(may_read || !names_any(&code, &fields), "{} reads the question", path.display());
    }
}
