//! What differs on Windows: line endings, separators, drive letters and letter case.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, position_params};
use crate::{Folder, execute, repository};

const LIBRARY: &str = "size = 1;\r\n";
const USER: &str = "succ 0;\r\nimport \"lib/base.lam\";\r\nsucc size;\r\n";

fn course() -> Folder {
    Folder::new(&[("my é/lib/base.lam", LIBRARY), ("my é/user.lam", USER)])
}

/// VS Code sends `file:///c%3A/a` for `C:\a`.
fn as_in_vs_code(uri: &str) -> String {
    let path = uri.strip_prefix("file:///").unwrap();
    match path.split_once(':') {
        Some((drive, rest)) => format!("file:///{}%3A{rest}", drive.to_lowercase()),
        None => uri.to_owned(),
    }
}

/// The URIs that a rename of `size` edits.
fn renamed(client: &mut Client, library: &str) -> Vec<String> {
    let mut params = position_params(library, (0, 0));
    params["newName"] = "width".into();
    let edit = client.request("textDocument/rename", params);
    let mut uris = Vec::from_iter(edit["changes"].as_object().unwrap().keys().cloned());
    uris.sort_by_key(|uri| uri.ends_with("user.lam"));
    uris
}

#[test]
fn the_examples_give_the_same_with_windows_line_endings() {
    let examples = fs::read_dir(repository().join("test-data/examples")).unwrap();
    let paths = examples.map(|entry| entry.unwrap().path());
    let (unix, windows) = (Folder::new(&[]), Folder::new(&[]));
    for path in paths.chain([repository().join("test-data/tour.lam")]) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let text = fs::read_to_string(&path).unwrap();
        unix.write(name, &text);
        windows.write(name, text.replace('\n', "\r\n"));
    }
    for command in [
        &["test", "--strict", "."][..],
        &["check", "."],
        &["fmt", "--check", "."],
        &["run", "tour.lam"],
    ] {
        let [wanted, found] = [&unix, &windows].map(|folder| {
            let finished = folder.execute(command);
            (finished.status, finished.stdout, finished.stderr)
        });
        assert_eq!(found, wanted, "{command:?}");
    }
}

#[test]
fn a_report_has_slashes_however_the_path_was_given() {
    let folder = Folder::new(&[
        ("a/b/main.lam", "import \"../lib/bad.lam\";"),
        ("a/lib/bad.lam", "succ true;"),
    ]);
    let native = ["a", "b", "main.lam"].join(std::path::MAIN_SEPARATOR_STR);
    for given in ["a", "a/b/main.lam", &native] {
        let report = folder.execute(&["check", given]).stderr;
        assert!(report.contains("--> a/lib/bad.lam:1:6"), "{report}");
    }
}

#[test]
fn an_import_that_fails_by_a_backslash_is_told_of_slashes() {
    for path in [
        r"lib\base.lam",
        r"lib\new.lam",
        r"lib\types.lam",
        r"lib\\none.lam",
    ] {
        let report = execute(&["check", "-"], format!("import \"{path}\";")).stderr;
        assert!(report.contains("write `/` between folders"), "{report}");
    }
}

#[test]
fn a_file_is_one_document_however_its_drive_is_spelt() {
    let folder = course();
    let plain = ["my é", "my é/lib/base.lam", "my é/user.lam"].map(|name| folder.uri(name));
    let encoded = plain.each_ref().map(|uri| as_in_vs_code(uri));
    for (root, library, user) in [
        (&plain[0], &encoded[1], &plain[2]),
        (&encoded[0], &plain[1], &encoded[2]),
        (&encoded[0], &encoded[1], &encoded[2]),
    ] {
        let mut client = Client::start(json!({"rootUri": root, "capabilities": {}}));
        client.open_as(library, "size = true;\r\n");
        let [_, closed] = &renamed(&mut client, library)[..] else {
            panic!("each file is edited once")
        };
        assert_eq!(as_in_vs_code(closed), encoded[2]);

        client.open_as(user, USER);
        client.await_codes(user, &["type-mismatch"]);
        let found = client.request("textDocument/definition", position_params(user, (2, 6)));
        let found: &Value = found.get(0).unwrap_or(&found);
        assert_eq!(found["uri"], **library);
        assert_eq!(renamed(&mut client, library), [&**library, user]);
    }
}

#[test]
fn rename_stays_inside_the_workspace() {
    let folder = course();
    folder.write("other.lam", "import \"my é/lib/base.lam\"; size;");
    let [root, library] = ["my é", "my é/lib/base.lam"].map(|it| as_in_vs_code(&folder.uri(it)));
    let mut client = Client::start(json!({"rootUri": root, "capabilities": {}}));
    client.open_as(&library, LIBRARY);
    assert_eq!(renamed(&mut client, &library).len(), 2);
}

#[cfg(windows)]
#[test]
fn a_file_runs_once_however_its_path_is_spelt() {
    let folder = Folder::new(&[("lib/base.lam", "count = ref 0;")]);
    let whole = folder.path("lib/base.lam");
    for other in [
        r"lib\base.lam",
        "LIB/Base.LAM",
        &whole,
        &whole.to_lowercase(),
        &format!(r"\\?\{}", whole.replace('/', r"\")),
    ] {
        let other = other.replace('\\', r"\\");
        let program = format!("import \"lib/base.lam\"; import \"{other}\"; #store;");
        folder.write("main.lam", program);
        let finished = folder.execute(&["run", "--root", ".", "main.lam"]);
        assert_eq!(finished.stderr + &finished.stdout, "l1 ↦ 0\n", "{other}");
    }
}

#[cfg(windows)]
#[test]
fn an_import_in_another_letter_case_sees_the_open_document() {
    let folder = course();
    let [library, user] = ["my é/lib/base.lam", "my é/user.lam"].map(|name| folder.uri(name));
    let mut client = Client::new(json!({}));
    client.open_as(&library, "size = true;");
    client.open_as(&user, &USER.replace("lib/base", "Lib/BASE"));
    client.await_codes(&user, &["type-mismatch"]);
}

#[cfg(windows)]
#[test]
fn no_spelling_of_a_path_leads_out_of_the_root() {
    let folder = Folder::new(&[("secret.lam", "x = 1;"), ("inside/main.lam", "")]);
    let whole = folder.path("secret.lam");
    for path in [
        r"..\secret.lam",
        &whole,
        &whole[2..],
        &format!(r"\\?\{whole}"),
    ] {
        let path = path.replace('\\', r"\\");
        folder.write("inside/main.lam", format!("import \"{path}\";"));
        let finished = folder.execute(&["check", "--root", "INSIDE", "inside/main.lam"]);
        assert!(finished.stderr.contains("it is outside"), "{path}");
    }
}
