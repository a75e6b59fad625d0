//! The floors of `src/`: each folder imports only from those below it.

use std::fs;
use std::path::Path;

/// From the top down.
const FLOORS: [&str; 15] = [
    "python",
    "cli",
    "solve",
    "portfolio",
    "heuristics",
    "exact",
    "bounds",
    "reduce",
    "sat",
    "output",
    "problem",
    "io",
    "model",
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
        if ["lib.rs", "main.rs", "testing.rs"].contains(&name) {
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
fn verify_shares_no_code_with_the_encoding_or_the_search() {
    let code = code(Path::new("src/model/verify.rs"));
    assert!(code.contains("fn verify") && !code.contains("crate::"));
}
