//! Renaming and moving files and folders in an editor.

use std::fs;

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::Folder;
use crate::client::Client;

fn serve(folder: &Folder) -> Client {
    Client::start(json!({"processId": null, "rootUri": folder.uri(""), "capabilities": {}}))
}

fn params(folder: &Folder, moves: &[(&str, &str)]) -> Value {
    let files = moves
        .iter()
        .map(|(from, to)| json!({"oldUri": folder.uri(from), "newUri": folder.uri(to)}));
    json!({"files": Vec::from_iter(files)})
}

/// Each edit, as `file line:start-end text`.
fn edits(client: &mut Client, folder: &Folder, moves: &[(&str, &str)]) -> String {
    let answer = client.request("workspace/willRenameFiles", params(folder, moves));
    let mut lines = Vec::new();
    for (uri, edits) in answer["changes"].as_object().into_iter().flatten() {
        for edit in edits.as_array().unwrap() {
            let (start, end) = (&edit["range"]["start"], &edit["range"]["end"]);
            lines.push(format!(
                "{} {}:{}-{} {}\n",
                uri.trim_start_matches(&folder.uri("")),
                start["line"],
                start["character"],
                end["character"],
                edit["newText"].as_str().unwrap()
            ));
        }
    }
    lines.sort();
    lines.concat()
}

const COURSE: [(&str, &str); 6] = [
    ("base.lam", "one = 1;"),
    ("lib/a.lam", "import \"../base.lam\";\nimport \"./b.lam\";"),
    (
        "lib/b.lam",
        "two = 2; \"base.lam\"; // import \"../base.lam\";",
    ),
    (
        "main.lam",
        "/* 𝔸 */ import \"lib/a.lam\";\nimport \"lib/../base.lam\";",
    ),
    ("broken.lam", "import \"lib/none.lam\"; import \"; import"),
    ("library/c.lam", "import \"../main.lam\";"),
];

#[track_caller]
fn check(files: &[(&str, &str)], moves: &[(&str, &str)], expected: Expect) {
    let folder = Folder::new(files);
    expected.assert_eq(&edits(&mut serve(&folder), &folder, moves));
}

#[test]
fn importers_and_the_moved_files_own_imports_are_mended() {
    check(
        &COURSE,
        &[("base.lam", "lib/é 1.lam")],
        expect![[r#"
        /lib/a.lam 0:7-20 "é 1.lam"
        /main.lam 1:7-24 "lib/é 1.lam"
    "#]],
    );
    check(
        &COURSE,
        &[("lib/a.lam", "a.lam")],
        expect![[r#"
        /lib/a.lam 0:7-20 "base.lam"
        /lib/a.lam 1:7-16 "./lib/b.lam"
        /main.lam 0:16-27 "a.lam"
    "#]],
    );
    check(&COURSE, &[("broken.lam", "lib/broken.lam")], expect![[""]]);
}

#[test]
fn what_moves_together_keeps_its_paths() {
    check(
        &COURSE,
        &[("lib", "old/lib")],
        expect![[r#"
        /lib/a.lam 0:7-20 "../../base.lam"
        /main.lam 0:16-27 "old/lib/a.lam"
    "#]],
    );
    let both = [("lib/a.lam", "x/a.lam"), ("lib/b.lam", "x/b.lam")];
    check(
        &COURSE,
        &both,
        expect![[r#"
        /main.lam 0:16-27 "x/a.lam"
    "#]],
    );
    let swap = [("lib/a.lam", "lib/b.lam"), ("lib/b.lam", "lib/a.lam")];
    check(
        &COURSE,
        &swap,
        expect![[r#"
        /lib/a.lam 1:7-16 "./a.lam"
        /main.lam 0:16-27 "lib/b.lam"
    "#]],
    );
}

#[test]
fn tapls_files_and_ignored_ones_are_mended_if_the_move_is_theirs() {
    let files = [
        (".gitignore", "drafts"),
        ("base.lam", ""),
        ("drafts/a.lam", "import \"../base.lam\";"),
        ("tapl/lib.f", ""),
        ("tapl/test.f", "import \"lib.f\";"),
    ];
    let moves = [("drafts", "old/drafts"), ("tapl/lib.f", "tapl/lib.lam")];
    check(
        &files,
        &moves,
        expect![[r#"
        /drafts/a.lam 0:7-20 "../../base.lam"
        /tapl/test.f 0:7-14 "lib.lam"
    "#]],
    );
}

#[cfg(unix)]
#[test]
fn paths_are_escaped_and_links_are_followed() {
    check(
        &COURSE,
        &[("lib/b.lam", "lib/\"\\.lam")],
        expect![[r#"
        /lib/a.lam 1:7-16 "./\"\\.lam"
    "#]],
    );
    let folder = Folder::new(&[("real/a.lam", ""), ("main.lam", "import \"link/a.lam\";")]);
    std::os::unix::fs::symlink("real", folder.path("link")).unwrap();
    let mut client = serve(&folder);
    let moves = [
        ("link", "other"),
        ("link/a.lam", "b.lam"),
        ("main.lam", "x/main.lam"),
    ];
    expect![[r#"
        /main.lam 0:7-19 "other/a.lam"
        /main.lam 0:7-19 "b.lam"
        /main.lam 0:7-19 "../link/a.lam"
    "#]]
    .assert_eq(&moves.map(|it| edits(&mut client, &folder, &[it])).concat());
}

#[test]
fn a_closed_file_with_stray_bytes_is_named_and_not_edited() {
    let folder = Folder::new(&[("base.lam", "")]);
    folder.write("old.lam", b"import \"base.lam\"; // caf\xe9\n");
    let mut client = serve(&folder);
    assert_eq!(edits(&mut client, &folder, &[("base.lam", "b.lam")]), "");
    let warning = client.take(|it| it["method"] == "window/showMessage");
    let message = warning["params"]["message"].as_str().unwrap();
    assert!(message.contains("old.lam are not mended"), "{message}");
}

#[test]
fn an_open_importer_is_edited_as_it_is_and_checks_after_the_move() {
    let folder = Folder::new(&[
        ("base.lam", "one = 1;"),
        ("main.lam", "import \"base.lam\";"),
    ]);
    let (mut client, uri) = (serve(&folder), folder.uri("main.lam"));
    client.open_as(&uri, "\nimport \"base.lam\"; one;");
    client.open_as("untitled:1", "import \"base.lam\";");
    client.await_codes(&uri, &[]);
    let moves = [("base.lam", "new.lam")];
    expect![[r#"
        /main.lam 1:7-17 "new.lam"
        untitled:1 0:7-17 "new.lam"
    "#]]
    .assert_eq(&edits(&mut client, &folder, &moves));
    client.open_as(&uri, "\nimport \"new.lam\"; one;");
    client.await_codes(&uri, &["import"]);
    fs::rename(folder.path("base.lam"), folder.path("new.lam")).unwrap();
    client.notify("workspace/didRenameFiles", params(&folder, &moves));
    client.await_codes(&uri, &[]);
    let declared = &client.server_capabilities["workspace"]["fileOperations"]["willRename"];
    assert_eq!(declared["filters"][0]["pattern"]["glob"], "**/*.{lam,f}");
}
