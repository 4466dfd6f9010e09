//! Holds the imports of every crate to what `docs/architecture.md` says of them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::read_to_string;
use std::path::Path;

use regex::Regex;

use crate::recipes::root;

/// The names that lead from a crate's root to a module or an item.
type Route = Vec<String>;

/// Every module but the tests, with its code less comments and tests.
fn read_modules(folder: &Path, route: &Route, modules: &mut BTreeMap<Route, String>) {
    for file in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let mut route = route.clone();
        match file.file_stem().unwrap().to_str().unwrap() {
            "tests" | "suite" => continue,
            "lib" | "main" | "mod" => {}
            name => route.push(name.to_owned()),
        }
        if file.is_dir() {
            read_modules(&file, &route, modules);
        } else if file.extension().is_some_and(|it| it == "rs") {
            let text = read_to_string(file).unwrap();
            let lines = text.lines().take_while(|&line| line != "mod tests {");
            let code = lines.filter(|line| !line.trim_start().starts_with("//"));
            modules.entry(route).or_default().extend(code.flat_map(|line| [line, "\n"]));
        }
    }
}

/// Each module of a crate, with each thing that it names through `crate` or `super`.
fn imports(package: &str) -> BTreeSet<(Route, Route)> {
    let mut modules = BTreeMap::new();
    read_modules(&root().join("crates").join(package).join("src"), &Route::new(), &mut modules);
    let path = Regex::new(r"\b((?:crate|super)::(?:\w+::)*)(\w+|\{[^;]*)").unwrap();
    let mut imports = BTreeSet::new();
    for (module, code) in &modules {
        for (_, [stem, ends]) in path.captures_iter(code).map(|it| it.extract()) {
            for end in ends.split(['{', ',', '}']).map(str::trim).filter(|it| !it.is_empty()) {
                let mut target = module.clone();
                for name in format!("{stem}{end}").split("::") {
                    match name {
                        "crate" => target.clear(),
                        "super" => drop(target.pop()),
                        _ => target.push(name.to_owned()),
                    }
                }
                imports.insert((module.clone(), target));
            }
        }
    }
    assert!(imports.len() > modules.len(), "{package}");
    imports
}

#[test]
fn the_library_imports_only_from_lower_rows_of_the_table() {
    let page = read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Modules |")).skip(2);
    let mut rows = BTreeMap::new();
    for (row, line) in table.take_while(|line| line.starts_with('|')).enumerate() {
        let names = line.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
        rows.extend(names.map(|name| (name, row)));
    }
    let declared = Regex::new(r"mod (\w+);").unwrap();
    let library = read_to_string(root().join("crates/dynlis/src/lib.rs")).unwrap();
    let modules = declared.captures_iter(&library).map(|it| it.extract::<1>().1[0]);
    assert_eq!(BTreeSet::from_iter(modules), rows.keys().copied().collect());

    for (module, target) in imports("dynlis") {
        let Some(&row) = rows.get(target[0].as_str()) else {
            panic!("{module:?} takes {target:?} from lib.rs, and not from its owner");
        };
        assert!(module[0] == target[0] || rows[module[0].as_str()] < row, "{module:?}: {target:?}");
    }
}

#[test]
fn no_imports_run_in_a_circle() {
    for package in ["dynlis", "dynlis-cli", "dynlis-py", "dynlis-bench"] {
        // An import joins the two siblings at which its routes part.
        let siblings = |(from, to): (Route, Route)| {
            let fork = from.iter().zip(&to).position(|(a, b)| a != b)?;
            Some((from[..=fork].join("::"), to[..=fork].join("::")))
        };
        let mut edges = BTreeSet::from_iter(imports(package).into_iter().filter_map(siblings));
        loop {
            let (importers, imported): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
            let before = edges.len();
            edges.retain(|(from, to)| imported.contains(from) && importers.contains(to));
            if edges.len() == before {
                break;
            }
        }
        assert!(edges.is_empty(), "{package}: {edges:?}");
    }
}
