//! The floors of `docs/method.md`: a module imports only from those below it.

use std::fs;
use std::path::Path;

/// The modules in the table of floors, from the top down.
fn modules() -> Vec<String> {
    let manual = fs::read_to_string("docs/method.md").unwrap();
    let section = manual.split("\n## ").find(|section| section.starts_with("The floors")).unwrap();
    let cells = section.lines().filter_map(|row| row.strip_prefix("| `")?.split(" |").next());
    cells.flat_map(|cell| cell.split(", ")).map(|name| name.replace(['`', '/'], "")).collect()
}

fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn imports_run_down_the_floors_by_module_path() {
    let (modules, mut imports) = (modules(), 0);
    for entry in fs::read_dir("src").unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if ["lib", "main", "testing"].contains(&name) {
            continue;
        }
        let floor = modules.iter().position(|module| module == name).expect(name);
        for rest in code(&path).split("crate::").skip(1) {
            let target = rest.split(':').next().unwrap().split(';').next().unwrap();
            let is_allowed = target == "testing" || modules[floor..].iter().any(|m| m == target);
            assert!(is_allowed, "{name} imports {target}");
            imports += 1;
        }
    }
    assert!(imports > 100);
}
