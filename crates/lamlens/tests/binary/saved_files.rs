//! Files as people save them, and text as they paste it.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::FUEL;
use crate::client::{Client, position_params};
use crate::{Folder, execute, repository, run_json};

#[test]
fn however_a_file_was_saved_it_gives_the_same_results() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}")
            .encode_utf16()
            .flat_map(order)
            .collect::<Vec<_>>()
    };
    for name in ["tour.lam", "cases/syntax.lam"] {
        let text = fs::read_to_string(repository().join("test-data").join(name)).unwrap();
        let (plain, windows) = (run_json(&text, FUEL), text.replace('\n', "\r\n"));
        let texts = [
            windows.clone(),
            text.replace('\n', "\r"),
            format!("\u{FEFF}{text}"),
            text.trim_end().to_owned(),
            text.replace("\n ", "\n\t"),
        ];
        for saved in texts.map(String::into_bytes).into_iter().chain([
            utf16(&windows, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ]) {
            let finished = execute(&["run", "--json", "--fuel", &FUEL.to_string(), "-"], saved);
            assert_eq!(
                serde_json::from_str::<Value>(&finished.stdout).unwrap(),
                plain,
                "{name}"
            );
        }
    }
}

#[test]
fn an_accent_is_one_name_however_it_was_saved() {
    let folder = Folder::new(&[("mes leçons/é.lam", "cafe\u{301} = 1; caf\u{E9};")]);
    assert_eq!(
        folder.execute(&["run", "mes leçons/é.lam"]).stdout,
        "café : Nat\n1 : Nat\n"
    );
}

#[test]
fn other_encodings_are_refused_by_name() {
    let files: [&[u8]; 3] = [b"1;\n\"caf\xE9\";", b"1\0;\0", b"\xFF\xFE\0\x001\0\0\0"];
    let messages = files
        .map(|bytes| execute(&["run", "-"], bytes))
        .map(|finished| {
            assert_eq!((finished.status, finished.stdout.as_str()), (2, ""));
            finished.stderr
        });
    expect![[r#"
        error: can't read <stdin>: line 2 is not valid UTF-8; it may be in a legacy code page, such as Windows-1252. Save it as UTF-8
        error: can't read <stdin>: line 1 has a zero byte, so the file is not text, or is UTF-16 or UTF-32 without a mark that says so. Save it as UTF-8
        error: can't read <stdin>: it is in UTF-32. Save it as UTF-8
    "#]].assert_eq(&messages.concat());
}

#[test]
fn bytes_outside_comments_are_refused_at_their_own_line() {
    let files: [&[u8]; 4] = [
        b"// \xE9\ncaf\xE9;",
        b"/* \xE9 */\n\"// \xE9\";",
        b"\"\xEF\xBF\xBD\";\n/* \xE9",
        b"\xEF\xBB\xBF/**/\n/**/\xE9",
    ];
    for bytes in files {
        let finished = execute(&["check", "-"], bytes);
        assert_eq!(finished.status, 2);
        assert!(finished.stderr.contains("line 2 is not valid UTF-8"));
    }
}

#[test]
fn every_command_reads_an_old_accent_in_a_comment_and_warns_once() {
    let folder = Folder::new(&[("main.lam", "import \"old.lam\";\nsucc n; //= 2\n")]);
    folder.write(
        "old.lam",
        b"n = 1; //: Nat\n/* Andr\xE9 /* \xFF */ */\n// \xE2\x82\n",
    );
    for command in [
        "check old.lam",
        "check main.lam",
        "run main.lam",
        "explain old.lam:1",
        "trace main.lam:2",
        "fmt --check old.lam",
        "test --strict old.lam",
        "test --strict main.lam",
        "test --strict .",
    ] {
        let finished = folder.execute(&command.split(' ').collect::<Vec<_>>());
        assert_eq!(finished.status, 0, "{command}: {}", finished.stderr);
        assert_eq!(finished.stderr.matches("old.lam:2").count(), 1, "{command}");
    }
    let printed = folder.execute(&["check", "--json", "main.lam"]).stdout;
    let warning = &serde_json::from_str::<Value>(&printed).unwrap()["diagnostics"][0];
    assert!(warning["code"] == "encoding" && warning["column"] == 8);
}

#[test]
fn no_command_rewrites_bytes_that_are_not_utf8() {
    let text = |code: &str, answer: &str| {
        let (start, end) = (
            b"\xEF\xBB\xBF/* \xE9\xE8 */\r\n",
            b" // \xEF\xBF\xBD \xE2\x82\r\n",
        );
        [start, format!("{code} //= {answer}").as_bytes(), end].concat()
    };
    let folder = Folder::new(&[]);
    folder.write("a.lam", text("1+1;", "3"));
    assert_eq!(folder.execute(&["test", "--update", "a.lam"]).status, 0);
    assert_eq!(folder.read("a.lam"), text("1+1;", "2"));
    assert_eq!(folder.execute(&["fmt", "a.lam"]).status, 0);
    assert_eq!(folder.read("a.lam"), text("1 + 1;", "2"));

    let in_answer = b"\"a\"; //= \"\xE9\"";
    folder.write("a.lam", in_answer);
    let refused = folder.execute(&["test", "--update", "a.lam"]);
    assert!(refused.status == 2 && refused.stderr.contains("would change bytes"));
    assert_eq!(folder.read("a.lam"), in_answer);
}

#[test]
fn the_server_imports_such_a_file_and_edits_it_only_when_it_is_open() {
    let folder = Folder::new(&[]);
    folder.write("old.lam", b"// Andr\xE9\nsize = 1;");
    let mut client = Client::start(json!({"rootUri": folder.uri(""), "capabilities": {}}));
    let main = folder.uri("main.lam");
    client.open_as(&main, "import \"old.lam\";\nsize; ?h;");
    client.await_codes(&main, &["hole"]);
    let mut params = position_params(&main, (1, 0));
    params["newName"] = "width".into();
    let refusal = client.call("textDocument/rename", params.clone());
    let message = refusal["error"]["message"].as_str().unwrap();
    assert!(message.contains("line 1 of old.lam is not valid UTF-8"));
    client.open_as(&folder.uri("old.lam"), "// André\nsize = 1;");
    let changes = &client.request("textDocument/rename", params)["changes"];
    assert_eq!(changes.as_object().unwrap().len(), 2);
}

#[test]
fn pasted_text_works_or_its_character_and_a_fix_are_named() {
    let pasted = [
        "succ\u{A0}1\u{202F}+\u{2009}1;",
        "su\u{200B}cc 1;",
        "succ \u{200B}1;",
        "“text”;",
        "λf:Nat −> Nat. f;",
        "λf:Nat ⟶ Nat. f;",
        "𝜆x. x;",
        "λx. 𝑥;",
        "ﬁx succ;",
        "su\u{441}c 1;",
        "l\u{435}t x = 1 in x;",
        "1 as N\u{430}t;",
        "λx:’a. x;",
        "\u{1B}[1;31msucc\u{1B}[0m 1;",
    ];
    let shown = pasted.map(|text| {
        let report = run_json(text, FUEL);
        match &report["diagnostics"].as_array().unwrap()[..] {
            [] => format!("{}\n", report["items"][0]["value"]),
            [only] => format!(
                "{}\n",
                only["message"].as_str().unwrap().replace('\n', " / ")
            ),
            several => panic!("{several:?}"),
        }
    });
    expect![[r#"
        "3"
        U+200B, a zero-width space, is not part of the language / delete it; such characters come with text pasted from a PDF, a slide or a terminal
        U+200B, a zero-width space, is not part of the language / delete it; such characters come with text pasted from a PDF, a slide or a terminal
        `“` (U+201C), a curly quote, is not part of the language / write `"`; such characters come with text pasted from a PDF, a slide or a terminal
        `−` (U+2212), a minus sign, is not part of the language / write `->`; such characters come with text pasted from a PDF, a slide or a terminal
        `⟶` (U+27F6), an arrow, is not part of the language / write `→`; such characters come with text pasted from a PDF, a slide or a terminal
        `𝜆` (U+1D706), a mathematical lambda, is not part of the language / write `λ`; such characters come with text pasted from a PDF, a slide or a terminal
        `𝑥` is not defined / did you mean `x`? / `𝑥` has `𝑥` (U+1D465), a mathematical letter, which only looks like `x`
        `ﬁx` is not defined / did you mean `fix`? / `ﬁx` has `ﬁ` (U+FB01), a ligature, which only looks like `fi`
        `suсc` is not defined / did you mean `succ`? / `suсc` has `с` (U+0441), a Cyrillic letter, which only looks like `c`
        `е` (U+0435), a Cyrillic letter, is not part of the language / write `let`; such characters come with text pasted from a PDF, a slide or a terminal
        `1` has type `Nat`, but the ascription requires `Nаt` / no type `Nаt` is defined above, so it is a base type, of which nothing is known / did you mean `Nat`? / `Nаt` has `а` (U+0430), a Cyrillic letter, which only looks like `a`
        `’` (U+2019), a curly apostrophe, is not part of the language / write `'`; such characters come with text pasted from a PDF, a slide or a terminal
        U+001B, the start of a terminal's colour code, is not part of the language / delete it; such characters come with text pasted from a PDF, a slide or a terminal
    "#]].assert_eq(&shown.concat());
}
