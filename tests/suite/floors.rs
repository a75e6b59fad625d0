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
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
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

/// The names of the functions in some code that only the crate can call.
fn inner_functions(code: &str) -> impl Iterator<Item = &str> {
    code.split("pub(crate) fn ").skip(1).filter_map(|rest| rest.split(['(', '<']).next())
}

#[test]
fn the_checker_calls_nothing_of_the_encoding_or_the_search() {
    let checker = code(Path::new("src/model/verify.rs"));
    assert!(checker.contains("fn verify") && !checker.contains("crate::"));
    let question = code(Path::new("src/model/question.rs"));
    let helpers: Vec<&str> =
        inner_functions(&question).chain(["percent_of", "affordable"]).collect();
    assert!(helpers.contains(&"allowed"));
    for helper in helpers {
        assert!(!checker.contains(&format!(".{helper}(")), "the checker calls {helper}");
    }
}

/// Only the two files that judge finished sets may.
#[test]
fn nothing_of_the_encoding_or_the_search_calls_the_checker() {
    let judges = ["answer.rs", "feasibility.rs"];
    let in_solve = fs::read_dir("src/solve").unwrap().map(|entry| entry.unwrap().path());
    let below =
        ["portfolio", "heuristics", "exact", "bounds", "reduce", "symmetry", "geometry", "cover"];
    for path in in_solve.chain(below.map(|name| Path::new("src").join(name))) {
        let code = code(&path);
        let uses =
            ["Checker", "verify(", "verify::", "question.weigh(", ".assign", "is_at_most_percent"];
        let is_judge = judges.iter().any(|name| path.ends_with(name));
        assert_eq!(uses.iter().any(|call| code.contains(call)), is_judge, "{}", path.display());
    }
}
