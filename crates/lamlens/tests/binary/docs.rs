//! The examples in the README and in `docs/` run as tests.

use std::collections::BTreeSet;
use std::fs;

use lamlens_ide::Code;

use crate::{execute, repository};

/// The first line and the text of each `console` block.
fn transcripts(page: &str) -> Vec<(usize, String)> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines().enumerate());
    while let Some((index, _)) = lines.find(|&(_, line)| line == "```console") {
        let text = lines
            .by_ref()
            .map(|(_, line)| line)
            .take_while(|line| *line != "```")
            .flat_map(|line| [line, "\n"]);
        blocks.push((index + 1, text.collect()));
    }
    blocks
}

fn pages() -> Vec<(String, String)> {
    let docs = fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let names = docs
        .filter(|name| name.ends_with(".md"))
        .chain(["README.md".to_owned()]);
    names
        .map(|name| (fs::read_to_string(repository().join(&name)).unwrap(), name))
        .map(|(text, name)| (name, text))
        .collect()
}

#[test]
fn programs_give_what_their_comments_say() {
    let (pages, mut arguments) = (pages(), vec!["test", "--strict"]);
    let with_programs = pages
        .iter()
        .filter(|(_, page)| page.contains("\n```lamlens"));
    arguments.extend(with_programs.map(|(name, _)| name.as_str()));
    let finished = execute(&arguments, "");
    assert_eq!(finished.status, 0, "\n{}", finished.stdout);
}

/// What `$ echo 'TEXT' |` or `$ printf 'TEXT' |` gives. The latter may have octal escapes.
fn piped(prefix: &str) -> Vec<u8> {
    let quoted = |start: &str| prefix.strip_prefix(start)?.strip_suffix("' |");
    let Some(format) = quoted("$ printf '") else {
        return quoted("$ echo '").unwrap_or_default().into();
    };
    let mut pieces = format.split('\\');
    let mut bytes = Vec::from(pieces.next().unwrap());
    for (digits, rest) in pieces.map(|piece| piece.split_at(3)) {
        bytes.push(u8::from_str_radix(digits, 8).unwrap());
        bytes.extend(rest.bytes());
    }
    bytes
}

/// A `console` block is `$ lamlens ARGUMENTS`, which may have its input [`piped`], and then what
/// that prints.
#[test]
fn transcripts_are_true() {
    let mut checked = 0;
    for (name, page) in pages() {
        for (start, transcript) in transcripts(&page) {
            let (command, printed) = transcript.split_once('\n').unwrap();
            let (prefix, arguments) = command.rsplit_once(" lamlens ").unwrap();
            let finished = execute(&arguments.split(' ').collect::<Vec<_>>(), piped(prefix));
            assert_eq!(
                finished.stderr + &finished.stdout,
                printed,
                "{name}:{start}"
            );
            checked += 1;
        }
    }
    assert!(checked > 0);
}

#[test]
fn the_list_of_diagnostics_has_an_example_of_every_code() {
    let page = fs::read_to_string(repository().join("docs/diagnostics.md")).unwrap();
    let mut documented = BTreeSet::new();
    for section in page.split("\n### ").skip(1) {
        let code = section.lines().next().unwrap().trim_matches('`');
        assert!(
            section.contains(&format!("//! {code}")) || section.contains(&format!("[{code}]: ")),
            "{code} has no example"
        );
        documented.insert(code);
    }
    assert_eq!(
        documented,
        Code::ALL.iter().map(|code| code.as_str()).collect()
    );
}

#[test]
fn links_lead_somewhere() {
    for (name, page) in pages() {
        let targets = page
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(
                repository().join(&name).with_file_name(target).exists(),
                "{name} links to {target}"
            );
        }
    }
}

#[test]
fn the_map_has_every_crate_and_names_only_files_that_exist() {
    let page = fs::read_to_string(repository().join("docs/architecture.md")).unwrap();
    let quoted: Vec<&str> = page.split('`').skip(1).step_by(2).collect();
    for entry in fs::read_dir(repository().join("crates")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(quoted.contains(&name.as_str()), "{name} is not on the map");
    }
    let paths = quoted.iter().filter_map(|path| path.split_once('/'));
    for (name, file) in paths.filter(|(name, _)| !["crates", "$"].contains(name)) {
        let path = match name {
            "editors" => repository().join(name).join(file),
            _ => repository().join(format!("crates/lamlens-{name}/src/{file}")),
        };
        assert!(path.exists(), "there is no {}", path.display());
    }
    // The map says to follow `Restrict` when adding a term.
    for entry in walkdir::WalkDir::new(repository().join("crates")) {
        let path = entry
            .unwrap()
            .path()
            .display()
            .to_string()
            .replace('\\', "/");
        let text = fs::read_to_string(&path).unwrap_or_default();
        if let Some((folder, file)) = path.rsplit_once("/src/")
            && text.replace("ValueRestriction", "").contains("Restrict")
        {
            let name = format!("{}/{file}", folder.rsplit('-').next().unwrap());
            assert!(quoted.contains(&name.as_str()), "{name} is not on the map");
        }
    }
}
