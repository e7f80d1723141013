//! The modules of a folder are layers: none imports another that leads back to it.

use std::fs;
use std::path::{Path, PathBuf};

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path())
}

/// The names that the `use`s of a module take from its parent, which is both `path` and `up`.
fn imported(module: &Path, path: &str, up: &str) -> Vec<String> {
    let mut names = Vec::new();
    for inner in entries(module) {
        let is_own = inner.ends_with("mod.rs");
        let further = if is_own { "" } else { "super::" };
        names.extend(imported(&inner, path, &format!("{up}{further}")));
    }
    let text = fs::read_to_string(module).unwrap_or_default();
    for start in [path, up].map(|prefix| format!("use {prefix}")) {
        for rest in text.split(&start).skip(1) {
            let list = rest.split(';').next().unwrap().trim_matches(['{', '}']);
            let trees = list
                .split(',')
                .take(if rest.starts_with('{') { usize::MAX } else { 1 });
            names.extend(trees.map(|tree| tree.split("::").next().unwrap().trim().to_owned()));
        }
    }
    names
}

fn circles(folder: &Path, path: &str) -> Vec<PathBuf> {
    let name = |module: &Path| module.file_stem().unwrap().display().to_string();
    let (mut left, mut found) = (Vec::new(), Vec::new());
    for module in entries(folder) {
        found.extend(circles(&module, &format!("{path}{}::", name(&module))));
        left.push((imported(&module, path, "super::"), module));
    }
    // Take away a module that imports none of those that are left, as long as there is one.
    while let Some(index) = left.iter().position(|(uses, module)| {
        let mut others = left.iter().filter(|(_, other)| other != module);
        !others.any(|(_, other)| uses.contains(&name(other)))
    }) {
        left.remove(index);
    }
    found.extend(left.into_iter().map(|(_, module)| module));
    found
}

#[test]
fn no_modules_import_each_other() {
    let crates = entries(&crate::repository().join("crates"));
    let found = Vec::from_iter(crates.flat_map(|it| circles(&it.join("src"), "crate::")));
    assert!(found.is_empty(), "in a circle, or above one: {found:#?}");
}
