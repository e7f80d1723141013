//! Programs of several files, on the command line and in the server.

use expect_test::expect;
use serde_json::{Value, json};

use crate::Folder;
use crate::client::{Client, position_params, range, rich_capabilities};

#[test]
fn a_diamond_runs_once_and_only_the_main_file_prints() {
    let folder = Folder::new(&[
        (
            "lib/base.lam",
            "T = Nat; count = ref 0; count := succ !count;",
        ),
        ("lib/left.lam", "import \"base.lam\"; left = λn:T. n;"),
        (
            "right é.lam",
            "import \"lib/../lib/base.lam\"; right = true;",
        ),
        (
            "main.lam",
            "import \"lib/left.lam\"; import \"right é.lam\"; {left !count, right}; #store;",
        ),
    ]);
    assert_eq!(
        folder.execute(&["run", "main.lam"]).stdout,
        "{1, true} : {T, Bool}\nl1 ↦ 1\n"
    );
}

#[test]
fn an_import_that_fails_is_one_diagnostic_on_its_path() {
    let folder = Folder::new(&[
        ("back.lam", "import \"main.lam\";"),
        ("folder.lam/inner.lam", ""),
        ("untyped.lam", "#untyped;"),
        ("strings.lam", "#exception String;"),
    ]);
    let mut shown = String::new();
    for path in [
        "none.lam",
        "folder.lam",
        "main.lam",
        "back.lam",
        "untyped.lam",
        "strings.lam",
    ] {
        folder.write(
            "main.lam",
            format!("import \"{path}\";\nunknown; 1; raise 2;"),
        );
        let report: Value =
            serde_json::from_str(&folder.execute(&["run", "--json", "main.lam"]).stdout).unwrap();
        let [only] = &report["diagnostics"].as_array().unwrap()[..] else {
            panic!("{report}")
        };
        assert_eq!(
            [&only["code"], &only["column"], &report["items"][2]["value"]],
            [&json!("import"), &json!(8), &json!("1")]
        );
        shown.extend([
            only["message"].as_str().unwrap().lines().next().unwrap(),
            "\n",
        ]);
    }
    expect![[r#"
        can't import "none.lam": there is no such file
        can't import "folder.lam": it is a folder
        this import makes a cycle: "main.lam" leads back to this file
        this import makes a cycle: "back.lam" leads back to this file
        "untyped.lam" is `#untyped`, and this file is not
        exceptions carry `String` in "strings.lam", but `Nat` here
    "#]]
    .assert_eq(&shown);
}

#[test]
fn only_a_file_that_has_exceptions_must_agree_on_their_type() {
    let folder = Folder::new(&[
        ("strings.lam", "#exception String; fail = λu. raise \"no\";"),
        ("numbers.lam", "count = λu. raise 1;"),
        ("between.lam", "import \"strings.lam\";"),
    ]);
    let codes = |main: String| {
        folder.write("main.lam", &main);
        let report = folder.execute(&["check", "--json", "main.lam"]).stdout;
        let report: Value = serde_json::from_str(&report).unwrap();
        let all = report["diagnostics"].as_array().unwrap().iter();
        let errors = all.filter(|it| it["severity"] == "error");
        errors.map(|it| it["code"].clone()).collect::<Vec<_>>()
    };
    for import in ["import \"strings.lam\";", "import \"between.lam\";"] {
        for (other, agrees) in [
            ("1;", true),
            ("error; without = \"raise\" /* with */;", true),
            ("λraise. raise 1;", true),
            ("raise = succ; raise 1;", true),
            ("#exception String; raise \"yes\";", true),
            ("raise 1;", false),
            ("raise = raise;", false),
            ("try 1 with succ;", false),
            ("let x = 1 with 2 in x;", false),
            ("import \"numbers.lam\";", false),
        ] {
            let expected = if agrees { &[][..] } else { &["import"] };
            assert_eq!(codes(format!("{import} {other}")), expected, "{other}");
            assert_eq!(codes(format!("{other} {import}")), expected, "{other}");
        }
    }
    folder.write("main.lam", "import \"between.lam\"; succ (fail 0);");
    assert_eq!(
        folder.execute(&["run", "main.lam"]).stdout,
        "raise \"no\" : Nat  // raised, and not caught\n"
    );
}

#[test]
fn an_error_in_a_library_is_reported_there_once() {
    let folder = Folder::new(&[
        ("a.lam", "bad = succ true; good = 1;"),
        ("b.lam", "import \"a.lam\"; bad; good;"),
    ]);
    let finished = folder.execute(&["run", "b.lam"]);
    expect![[r#"
        // line 1 is skipped: it depends on `bad`, which has an error
        1 : Nat
    "#]]
    .assert_eq(&finished.stdout);
    assert!(finished.status == 1 && finished.stderr.contains("a.lam:1:12"));
    assert_eq!(
        folder
            .execute(&["check", "."])
            .stderr
            .matches("type-mismatch")
            .count(),
        1
    );
}

#[test]
fn an_imported_effect_needs_call_by_value_however_it_is_hidden() {
    let library = "bump = λu. let r = ref 0 in (r := 1; !r); again = {f=bump}; safe = λf. try f 1 with 0; pure = succ;";
    for (calculus, strategy) in [("", "need"), ("#untyped;", "normal")] {
        let folder = Folder::new(&[("cells.lam", &format!("{calculus} {library}"))]);
        folder.write(
            "main.lam",
            format!("{calculus} #strategy {strategy}; import \"cells.lam\";\nf = again.f; f 1; safe; pure 1;"),
        );
        let report: Value =
            serde_json::from_str(&folder.execute(&["run", "--json", "main.lam"]).stdout).unwrap();
        let items = report["items"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|item| item["line"] == 2);
        assert!(
            items
                .map(|item| &item["status"])
                .eq(["error", "skipped", "error", "ok"]),
            "{report}"
        );
        assert!(
            report["diagnostics"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| &it["code"])
                .eq(["unsupported"; 2])
        );
    }
}

#[test]
fn a_long_chain_of_imports_runs() {
    let folder = Folder::new(&[("0.lam", "n = 0;"), ("main.lam", "import \"3000.lam\"; n;")]);
    for i in 1..=3000 {
        folder.write(
            &format!("{i}.lam"),
            format!("import \"{}.lam\"; n = succ n;", i - 1),
        );
    }
    assert_eq!(folder.execute(&["run", "main.lam"]).stdout, "3000 : Nat\n");
}

#[test]
fn importers_follow_the_disk_without_file_watching_and_buffers_win() {
    let (folder, mut client) = (
        Folder::new(&[("middle.lam", "import \"base.lam\";")]),
        Client::new(json!({})),
    );
    let (user, base) = (folder.uri("user.lam"), folder.uri("base.lam"));
    client.open_as(&user, "import \"middle.lam\"; succ size;");
    client.await_codes(&user, &["import"]);
    folder.write("base.lam", "size = 1;");
    client.await_codes(&user, &[]);
    client.open_as(&base, "size = true;");
    client.await_codes(&user, &["type-mismatch"]);
    client.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": base}}),
    );
    client.await_codes(&user, &[]);
    folder.write("base.lam", "sise = 1;");
    client.await_codes(&user, &["unbound-name"]);
    std::fs::remove_file(folder.path("base.lam")).unwrap();
    client.await_codes(&user, &["import"]);
}

#[test]
fn a_cancelled_request_leaves_no_importer_stale() {
    let (folder, mut client) = (Folder::new(&[]), Client::new(rich_capabilities()));
    let base = folder.uri("base.lam");
    let user = folder.uri("user.lam");
    client.open_as(&base, "size = 0;");
    client.open_as(&user, USER);
    client.await_codes(&user, &[]);
    let mut params = position_params(&user, (0, 28));
    params["range"] = range((0, 0), (1, 0));
    for feature in ["codeLens", "inlayHint", "hover", "diagnostic"].repeat(20) {
        for (text, codes) in [("size = true;", &["type-mismatch"][..]), ("size = 1;", &[])] {
            client.open_as(&base, text);
            let id = client.send_request(&format!("textDocument/{feature}"), params.clone());
            client.notify("$/cancelRequest", json!({"id": id}));
            client.await_codes(&user, codes);
        }
    }
}

#[test]
fn the_errors_of_a_file_that_is_not_open_show_on_its_import() {
    let folder = Folder::new(&[
        ("base.lam", "size = succ true;"),
        ("middle.lam", "import \"base.lam\";"),
    ]);
    let (user, base, mut client) = (
        folder.uri("user.lam"),
        folder.uri("base.lam"),
        Client::new(rich_capabilities()),
    );
    client.open_as(&user, "import \"middle.lam\"; import \"base.lam\";");
    let [shown] = &client.diagnostics()[..] else {
        panic!("not one diagnostic")
    };
    assert_eq!(
        (&shown["code"], &shown["range"]),
        (&json!("import"), &range((0, 7), (0, 19)))
    );
    assert!(
        shown["message"]
            .as_str()
            .unwrap()
            .starts_with("\"base.lam\" has an error: `true` has type `Bool`")
    );
    assert_eq!(
        shown["relatedInformation"][0]["location"],
        json!({"uri": base, "range": range((0, 12), (0, 16))})
    );
    client.open_as(&base, "size = succ true;");
    client.await_codes(&user, &[]);
    client.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": base}}),
    );
    client.await_codes(&user, &["import"]);
}

#[test]
fn a_file_that_is_replaced_by_one_of_the_same_size_and_time_is_read_again() {
    let folder = Folder::new(&[("base.lam", "size = 1000;"), ("next.lam", "size = true;")]);
    for name in ["base.lam", "next.lam"] {
        let file = std::fs::File::options()
            .write(true)
            .open(folder.path(name))
            .unwrap();
        file.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000))
            .unwrap();
    }
    let (user, mut client) = (folder.uri("user.lam"), Client::new(json!({})));
    client.open_as(&user, "import \"base.lam\"; succ size;");
    client.await_codes(&user, &[]);
    std::fs::rename(folder.path("next.lam"), folder.path("base.lam")).unwrap();
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": folder.uri("base.lam"), "type": 2}]}),
    );
    client.await_codes(&user, &["type-mismatch"]);
}

fn keys(object: &Value) -> Vec<String> {
    let mut keys: Vec<_> = object.as_object().unwrap().keys().cloned().collect();
    keys.sort();
    keys
}

const USER: &str = "import \"base.lam\"; succ size;";

/// The response to renaming the first name in a document.
fn rename_first_name(client: &mut Client, uri: &str) -> Value {
    let mut params = position_params(uri, (0, 0));
    params["newName"] = "width".into();
    client.call("textDocument/rename", params)
}

/// The documents that such a rename edits.
fn renamed(client: &mut Client, uri: &str) -> Vec<String> {
    keys(&rename_first_name(client, uri)["result"]["changes"])
}

#[test]
fn rename_and_search_reach_closed_files_but_not_ignored_ones() {
    let user = "import \"../base.lam\"; size ∘ space;";
    let folder = Folder::new(&[
        ("base.lam", "old = 1;"),
        (".gitignore", "ignored"),
        ("deep/user.lam", user),
        ("other.lam", "spacer = {size=1};"),
    ]);
    for name in &["ignored", "node_modules", ".hidden"] {
        folder.write(&format!("{name}/user.lam"), format!("{user} spaced = 1;"));
    }
    let mut client = Client::start(
        json!({"rootUri": folder.uri(""), "capabilities": {"window": {"workDoneProgress": true}}}),
    );
    assert_eq!(
        client.take(|it| it["params"]["value"]["kind"] == "end")["params"]["value"]["message"],
        "3 files"
    );

    let base = folder.uri("base.lam");
    client.open_as(&base, "space = let size = 1 in id;");
    let mut params = position_params(&base, (0, 12));
    (params["newName"], params["context"]) = ("width".into(), json!({"includeDeclaration": false}));
    let changes = client.request("textDocument/rename", params.clone())["changes"].take();
    assert_eq!(keys(&changes), [base, folder.uri("deep/user.lam")]);
    let used = json!({"uri": folder.uri("deep/user.lam"), "range": range((0, 22), (0, 26))});
    assert_eq!(
        client.request("textDocument/references", params),
        json!([used])
    );

    let mut search = |query: &str| -> Vec<Value> {
        client
            .request("workspace/symbol", json!({"query": query}))
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["name"].clone())
            .collect()
    };
    assert_eq!(
        [search("spc"), search("old")],
        [vec!["space", "spacer"], vec![]]
    );
}

/// The files that a rename in `opened` edits, with `root` as the workspace.
fn renamed_in(folder: &Folder, root: Option<&str>, opened: &str) -> Vec<String> {
    let mut client =
        Client::start(json!({"rootUri": root.map(|root| folder.uri(root)), "capabilities": {}}));
    client.open_as(
        &folder.uri(opened),
        std::str::from_utf8(&folder.read(opened)).unwrap(),
    );
    let prefix = folder.uri("").trim_end_matches('/').to_owned() + "/";
    renamed(&mut client, &folder.uri(opened))
        .iter()
        .map(|uri| uri.replace(&prefix, ""))
        .collect()
}

#[test]
fn an_ignore_file_outside_the_repository_or_the_workspace_hides_no_importer() {
    let user = "import \"../base.lam\"; size;";
    let mut files = vec![
        (".gitignore", "*"),
        (".ignore", "*"),
        ("course/base.lam", "size = 1;"),
        ("course/a/user.lam", user),
    ];
    let both = ["course/a/user.lam", "course/base.lam"];
    assert_eq!(
        renamed_in(&Folder::new(&files), Some("course"), "course/base.lam"),
        both
    );
    files.push(("course/.git/HEAD", ""));
    for root in ["course", ""] {
        assert_eq!(
            renamed_in(&Folder::new(&files), Some(root), "course/base.lam"),
            both
        );
    }
}

#[test]
fn without_a_workspace_rename_looks_in_the_folders_around() {
    let folder = Folder::new(&[
        ("course/lib/base.lam", "size = 1;"),
        ("course/main.lam", "import \"lib/base.lam\"; size;"),
        (
            "course/week/1/user.lam",
            "import \"../../lib/base.lam\"; size;",
        ),
    ]);
    let all = [
        "course/lib/base.lam",
        "course/main.lam",
        "course/week/1/user.lam",
    ];
    assert_eq!(renamed_in(&folder, None, all[0]), all);
}

#[cfg(unix)]
#[test]
fn rename_follows_symbolic_links_and_edits_each_file_once() {
    let user = "import \"../course/base.lam\"; size;";
    let folder = Folder::new(&[
        ("course/base.lam", "size = 1;"),
        ("course/z/user.lam", "import \"../base.lam\"; size;"),
        ("away/user.lam", user),
    ]);
    for (link, target) in [
        ("course/a", "course/z"),
        ("course/linked", "away"),
        ("course/up", ""),
        ("away/back", "course"),
    ] {
        std::os::unix::fs::symlink(folder.path(target), folder.path(link)).unwrap();
    }
    let all = [
        "course/base.lam",
        "course/linked/user.lam",
        "course/z/user.lam",
    ];
    assert_eq!(renamed_in(&folder, Some("course"), all[0]), all);
}

#[cfg(unix)]
#[test]
fn a_file_that_is_open_under_two_names_is_imported_as_it_was_last_edited() {
    let folder = Folder::new(&[("real/base.lam", "size = 1;"), ("real/user.lam", USER)]);
    std::os::unix::fs::symlink(folder.path("real"), folder.path("link")).unwrap();
    let [linked, real, user] =
        ["link/base.lam", "real/base.lam", "real/user.lam"].map(|name| folder.uri(name));
    let mut client = Client::new(json!({}));
    client.open_as(&linked, "size = 1;");
    client.open_as(&user, USER);
    client.await_codes(&user, &[]);
    client.open_as(&real, "size = true;");
    client.await_codes(&user, &["type-mismatch"]);
    assert_eq!(renamed(&mut client, &linked), [linked.as_str(), &user]);
    client.await_codes(&user, &[]);
    client.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": linked}}),
    );
    client.await_codes(&user, &["type-mismatch"]);
    assert_eq!(renamed(&mut client, &real), [real, user]);
}

#[test]
fn an_earlier_version_of_a_file_takes_no_part_in_rename_or_search() {
    let folder = Folder::new(&[("base.lam", "size = 1;"), ("user.lam", USER)]);
    let (base, user) = (folder.uri("base.lam"), folder.uri("user.lam"));
    let (old, preview) = (
        user.replace("file://", "git:") + "?HEAD",
        "preview:user.lam",
    );
    let mut client = Client::start(json!({"rootUri": folder.uri(""), "capabilities": {}}));
    for copy in [preview, &old] {
        client.open_as(copy, &format!("gone = 1; {USER} succ true;"));
    }
    assert_eq!(client.diagnostics(), Vec::<Value>::new());
    client.open_as(&base, "size = 1;");
    assert_eq!(renamed(&mut client, &base), [base, user]);
    assert_eq!(
        client.request("workspace/symbol", json!({"query": "gone"})),
        json!([])
    );
    assert_eq!(
        rename_first_name(&mut client, &old)["error"]["code"],
        -32803
    );
    assert_eq!(renamed(&mut client, preview), [preview]);
    let hover = client.request("textDocument/hover", position_params(&old, (0, 35)));
    assert_eq!(hover["contents"]["value"], "size : Nat");
}

#[test]
fn a_path_is_a_link_and_is_completed() {
    let (folder, mut client) = (
        Folder::new(&[
            ("lib/a.lam", ""),
            ("lib/notes.txt", ""),
            ("lib/more/b.lam", ""),
        ]),
        Client::new(json!({})),
    );
    let user = folder.uri("user.lam");
    client.open_as(&user, "import \"lib/a.lam\";\nimport \"lib/");
    let links = client.request("textDocument/documentLink", position_params(&user, (0, 0)));
    assert_eq!(
        links,
        json!([{"range": range((0, 8), (0, 17)), "target": folder.uri("lib/a.lam")}])
    );
    let found = client.request("textDocument/completion", position_params(&user, (1, 12)));
    assert!(
        found["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| &it["label"])
            .eq(["a.lam", "more/"]),
        "{found}"
    );
}

#[test]
fn completing_inside_a_path_replaces_the_rest_of_that_name() {
    let folder = Folder::new(&[("lib/a.lam", ""), ("list.lam", "")]);
    let capabilities =
        json!({"textDocument": {"completion": {"completionItem": {"insertReplaceSupport": true}}}});
    let (user, mut client) = (folder.uri("user.lam"), Client::new(capabilities));
    client.open_as(&user, "import \"lib/a.lam\";\nimport \"lisp.lam\";");
    let mut first = |line| {
        client.request(
            "textDocument/completion",
            position_params(&user, (line, 10)),
        )["items"][0]["textEdit"]
            .take()
    };
    assert_eq!(
        first(0),
        json!({"newText": "lib/", "insert": range((0, 8), (0, 10)), "replace": range((0, 8), (0, 12))})
    );
    assert_eq!(
        first(1),
        json!({"newText": "list.lam", "insert": range((1, 8), (1, 10)), "replace": range((1, 8), (1, 16))})
    );
}
