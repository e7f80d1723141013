//! Expectations in comments, for `lamlens test` and in an editor.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI, range, rich_capabilities};
use crate::{Folder, execute};

/// The outcome of each expectation.
fn outcomes(program: &str) -> String {
    let finished = execute(&["test", "--json", "-"], program);
    let report: Value = serde_json::from_str(&finished.stdout).unwrap();
    assert_eq!(report["ok"], finished.status == 0, "{program}");
    let all = report["files"][0]["expectations"]
        .as_array()
        .unwrap()
        .iter();
    all.map(|it| it["outcome"].as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn answers_match_by_what_they_mean() {
    for right in [
        "λx y. {b=x, a=y}; //: 'p -> 'q -> {a:'q, b:'p}",
        "P = {x:Nat}; λp:P. p; //: {x:Nat} → P",
        "λX. λx:X. x; //: All Y. Y -> Y",
        "Pair = λA. {A, A}; {1, 2}; //: Pair Nat",
        "S = μX. Unit → X; s : S; s; //: Unit → Unit → S",
        "#infer f x; //: {x:β, f:β → α | ρ} |- α",
        "{T, t} = {*Nat, 1} as {∃X, X}; //: T",
        "#calculus fullsimple; λx:Nat. x; //: Nat → Nat",
        "{a=1, b=unit}; //= { b = (), a = (1) }",
        "#untyped; (λn s z. s (n s z)) (λs z. z); //= \\f x. f ((\\a b. b) f x)",
        "λx:Nat. x; //= λy. y",
        "λF::*⇒*. 1; //= λG. 1",
        "\"a //= b\"; //= \"a //= b\"",
        "1 + 1; //=2 // a remark",
        "a = 1; a + 1; // the last item on the line //= 2",
        "ref 1;\n#store; //= l1 |-> 1",
        "succ 1; //^ T-Succ( T-Nat )",
        "// 1; //= 2\n//=====\n/* //= 3 */ \"//= 4\"; //: String",
    ] {
        assert_eq!(outcomes(right), "passed", "{right}");
    }
    let two_errors = "{x, y}; //! unbound-name //! unbound-name `x`";
    assert_eq!(outcomes(two_errors), "passed passed");
}

#[test]
fn wrong_answers_fail() {
    for wrong in [
        "1; //= 2",
        "1; //: Top",
        "λx. x; //: Nat → Nat",
        "λx:Nat. x; //: α → α",
        "λx y. x; //: α → α → α",
        "λx y. x; //: α → β → β",
        "λr. r.x; //: {x:α} → α",
        "#without EquiRecursion; S = μX. Unit → X; s : S; s; //: Unit → S",
        "λx y. x; //= λx y. y",
        "λx:Nat. x; //= λx:Bool. x",
        "λF. 1; //= λF::*⇒*. 1",
        "λx:∀F::*⇒*. Nat. x; //= λx:∀F. Nat. x",
        "\"a b\"; //= \"ab\"",
        "{1, 2}; //= {2, 1}",
        "1; //? stuck",
        "1; //> E-Op",
        "1; //^ T-Var",
        "1; //! syntax",
        "x; //! unbound-name `y`",
        "succ true; //: Nat",
        "f : Nat = true;\nf; //: Nat",
        "μx:Nat. x; //= 1",
        "T = Nat; //: Nat",
    ] {
        assert_eq!(outcomes(wrong), "failed", "{wrong}");
    }
}

#[test]
fn a_malformed_expectation_is_no_pass() {
    for malformed in [
        "1; //=",
        "1; //= (1",
        "1; //== 1",
        "1; //: Nat →",
        "1; //: Nat) → (Nat",
        "1; //: Nat Nat",
        "1; //: nat",
        "#infer x; //: α",
        "1; //? fine",
        "x; //! unbound",
        "x; //! unbound-name x",
        "1;\n//= 1",
        "succ //= 2\n1;",
    ] {
        assert_eq!(outcomes(malformed), "malformed", "{malformed}");
    }
}

#[test]
fn a_hole_makes_an_exercise_unless_it_is_what_is_expected() {
    assert_eq!(
        outcomes("f = λx:Nat. ?h as Nat; //: Nat → Nat\nf 1; //= 2\n1; //= 1"),
        "not-done not-done passed"
    );
    assert_eq!(outcomes("#untyped; f = λx. ?h;\nf 1; //= 2"), "not-done");
    assert_eq!(
        outcomes("succ ?h; //: Nat //? stuck\n?h; //! hole"),
        "passed passed passed"
    );
}

#[test]
fn the_exit_status_tells_how_it_went() {
    let status = |arguments: &[&str], program: &str| {
        execute(&[&["test"], arguments].concat(), program).status
    };
    assert_eq!(status(&["-"], "1; //= 1\nlet x = 1 in 2;"), 0);
    assert_eq!(status(&["--strict", "-"], "1; //= 1\nlet x = 1 in 2;"), 1);
    assert_eq!(status(&["--strict", "-"], "λx. x; //: β → β"), 1);
    assert_eq!(status(&["--strict", "-"], "x : Nat;\nx = 1; //= 1"), 0);
    assert_eq!(status(&["-"], "1; //= 1\nsucc true;"), 1);
    assert_eq!(status(&["-"], "1;"), 1);
    assert_eq!(status(&["-"], "?h; //= 1"), 1);
    assert_eq!(status(&["no-such-file.lam"], ""), 2);
    assert_eq!(status(&["--root", "no-such-folder", "-"], ""), 2);
    let folder = Folder::new(&[
        ("lib.lam", "x = 1;"),
        ("main.lam", "import \"lib.lam\"; x; //= 1"),
    ]);
    assert_eq!(folder.execute(&["test", "."]).status, 0);
    assert_eq!(folder.execute(&["test", "main.lam", "lib.lam"]).status, 1);
    assert_eq!(Folder::new(&[]).execute(&["test", "."]).status, 1);
}

#[test]
fn an_update_changes_only_the_answers_that_are_wrong() {
    let text = |answers: [&str; 5]| {
        let [sum, ty, rules, code, value] = answers;
        format!(
            "\u{FEFF}1 + 1;  //={sum} // two //:{ty}\r\nλx. x; //: 'z -> 'z\r\n//// next\r\n\
             1 + 1; //>{rules}\r\nx; //!{code}\r\n\"a\\n\"; //={value}\r\n?h; //= 1"
        )
    };
    let folder = Folder::new(&[("a.lam", &text([" 3", "", " E-If", " syntax `y`", "  0"]))]);
    let finished = folder.execute(&["test", "--update", "a.lam"]);
    let updated = text([" 2", " Nat", " E-Op", " unbound-name `x`", " \"a\\n\""]);
    assert_eq!(String::from_utf8(folder.read("a.lam")).unwrap(), updated);
    expect![[r#"
        a.lam:7: not done yet: the hole `?h` is to be filled
        updated 5 expectations in a.lam
        6 passed, 0 failed, 1 not done yet
    "#]]
    .assert_eq(&finished.stdout);
}

#[test]
fn an_update_leaves_a_malformed_expectation_alone() {
    let text = "x = 1; //? why not 2\n\"a\"; //= \"b // a remark";
    let folder = Folder::new(&[("a.lam", text)]);
    assert_eq!(folder.execute(&["test", "--update", "a.lam"]).status, 1);
    assert_eq!(folder.read("a.lam"), text.as_bytes());
}

/// The times differ from run to run, so each becomes `…`.
fn without_times(xml: &str) -> String {
    let mut pieces = xml.split(" time=\"");
    let mut masked = pieces.next().unwrap().to_owned();
    for (time, rest) in pieces.map(|piece| piece.split_once('"').unwrap()) {
        assert!(time.parse::<f64>().is_ok(), "{time}");
        masked += &format!(" time=\"…\"{rest}");
    }
    masked
}

#[test]
fn junit_has_a_case_for_each_expectation_and_keeps_text_as_text() {
    let program = "1; //= 1\n\"</failure>&\u{1b}\"; //= 2\nnope;";
    expect![[r#"
        <?xml version="1.0" encoding="UTF-8"?>
        <testsuites name="lamlens" tests="3" failures="1" errors="1" time="…">
          <testsuite name="&lt;stdin&gt;" tests="3" failures="1" errors="1" time="…">
            <testcase classname="&lt;stdin&gt;" name="line 1: value 1" file="&lt;stdin&gt;" line="1" time="…"/>
            <testcase classname="&lt;stdin&gt;" name="line 2: value 2" file="&lt;stdin&gt;" line="2" time="…">
              <failure message="wanted the value `2`, but got `&quot;&lt;/failure&gt;&amp;\027&quot;`">error[expectation]: wanted the value `2`, but got `&quot;&lt;/failure&gt;&amp;\027&quot;`
         --&gt; &lt;stdin&gt;:2:17
          |
        2 | &quot;&lt;/failure&gt;&amp;␛&quot;; //= 2
          |                 ^^^^^</failure>
            </testcase>
            <testcase classname="&lt;stdin&gt;" name="&lt;stdin&gt;:3" file="&lt;stdin&gt;" line="3" time="…">
              <error message="`nope` is not defined">error[unbound-name]: `nope` is not defined
         --&gt; &lt;stdin&gt;:3:1
          |
        3 | nope;
          | ^^^^</error>
            </testcase>
          </testsuite>
        </testsuites>
    "#]].assert_eq(&without_times(&execute(&["test", "--junit", "-"], program).stdout));
}

#[test]
fn reports_tell_cases_apart_and_have_an_error_for_an_unreadable_file() {
    let folder = Folder::new(&[("hw.1.lam", "1; //= 1 //= 1"), ("zero.lam", "\0")]);
    let finished = folder.execute(&["test", "--junit", ".", "gone.lam"]);
    assert_eq!(finished.status, 2);
    expect![[r#"
        <?xml version="1.0" encoding="UTF-8"?>
        <testsuites name="lamlens" tests="4" failures="0" errors="2" time="…">
          <testsuite name="hw.1.lam" tests="2" failures="0" errors="0" time="…">
            <testcase classname="hw_1" name="line 1: value 1" file="hw.1.lam" line="1" time="…"/>
            <testcase classname="hw_1" name="line 1: value 1 (2)" file="hw.1.lam" line="1" time="…"/>
          </testsuite>
          <testsuite name="zero.lam" tests="1" failures="0" errors="1" time="…">
            <testcase classname="zero" name="reading" file="zero.lam" line="1" time="…">
              <error message="can&apos;t read zero.lam: line 1 has a zero byte, so the file is not text, or is UTF-16 or UTF-32 without a mark that says so. Save it as UTF-8">can&apos;t read zero.lam: line 1 has a zero byte, so the file is not text, or is UTF-16 or UTF-32 without a mark that says so. Save it as UTF-8</error>
            </testcase>
          </testsuite>
          <testsuite name="gone.lam" tests="1" failures="0" errors="1" time="…">
            <testcase classname="gone" name="reading" file="gone.lam" line="1" time="…">
              <error message="can&apos;t read gone.lam: there is no such file">can&apos;t read gone.lam: there is no such file</error>
            </testcase>
          </testsuite>
        </testsuites>
    "#]].assert_eq(&without_times(&finished.stdout));
    let printed = folder
        .execute(&["test", "--json", "hw.1.lam", "gone.lam"])
        .stdout;
    let report: Value = serde_json::from_str(&printed).unwrap();
    assert!(report["ok"] == false && report["errors"] == 1 && report["passed"] == 2);
    let why = "can't read gone.lam: there is no such file";
    assert_eq!(report["files"][1]["unreadable"], why);
}

#[test]
fn an_editor_shows_a_tick_or_a_cross_and_a_warning_with_a_fix() {
    let mut capabilities = rich_capabilities();
    capabilities["textDocument"]["codeAction"] =
        json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
    let mut client = Client::new(capabilities);
    client.open("1 + 1; //= 2\n1 + 1; //: Nat\n2 + 2; //= 5\n?h; //= 1\nx; //= 1\nf = λx. x; //= λy. y //: α → α\nsucc true; //! type-mismatch");
    client.await_codes(
        URI,
        &["hole", "unbound-name", "type-mismatch", "expectation"],
    );
    expect![[r#"
        0: ✓ : Nat
        1: ✓ ⇒ 2
        2: ✗ wanted the value 5, but got 4
        3: not done yet: the hole ?h is to be filled
        4: ✗ not run: it has an error (show the derivation)
        5: ✓
        6: ✓ not run: it has an error (show the derivation)"#]]
    .assert_eq(&client.lenses().join("\n"));
    let params = json!({"textDocument": {"uri": URI}, "range": range((2, 9), (2, 9)), "context": {"diagnostics": []}});
    let fix = &client.request("textDocument/codeAction", params)[0];
    assert_eq!(fix["title"], "Expect `4`");
    assert_eq!(
        fix["edit"]["changes"][URI],
        json!([{"range": range((2, 10), (2, 12)), "newText": " 4"}])
    );
    client.edit((2, 10), (2, 12), " 4");
    client.await_codes(URI, &["hole", "unbound-name", "type-mismatch"]);
    assert_eq!(client.lenses()[2], "2: ✓ : Nat");
}

#[test]
fn a_warning_arrives_after_a_slow_run_and_a_long_value_is_compared_whole() {
    let mut client = Client::new(json!({}));
    let long = format!("{{{}}}", vec!["1"; 500].join(", "));
    client.open(&format!(
        "(λx. x) {long}; //= {long}\nμx:Nat. x; //= 1\nμy:Nat. y;\n1; //= 2"
    ));
    client.await_codes(URI, &["expectation"]);
    assert!(client.lenses()[0].starts_with("0: ✓"));
}
