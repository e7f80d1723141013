//! A handout in an editor.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI, range, rich_capabilities};

const HANDOUT: &str = "\
#question \"Doubling\" 2;
double : Nat → Nat = ⟦?⟧;
double 2; //= 4
#compare double;
#question \"Types\" 3;
twice = λf. λx. f (f x); //: ⟦?⟧
k = λx. λy. x;
k; //: [| ? |]
succ true; //: ⟦?⟧
20 + 22; //= ?
Pair = ⟦?⟧;
first = λp:Pair. p.1;
#question \"By hand\" 1;
#steps pred 1 ⟦⟶ ?⟧;
#question \"Reading\" 0;
";

fn editor(capabilities: Value, text: &str) -> Client {
    let mut client = Client::new(capabilities);
    client.open(text);
    client
}

fn on_all(client: &mut Client, feature: &str, place: Value) -> Vec<Value> {
    let params =
        json!({"textDocument": {"uri": URI}, "range": place, "context": {"diagnostics": []}});
    serde_json::from_value(client.request(&format!("textDocument/{feature}"), params)).unwrap()
}

fn titles_of_actions(client: &mut Client, line: u32) -> String {
    let actions = on_all(client, "codeAction", range((line, 0), (line, 9)));
    Vec::from_iter(actions.iter().map(|it| it["title"].as_str().unwrap())).join(", ")
}

fn with_edits() -> Value {
    json!({"textDocument": {"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}}})
}

#[test]
fn a_question_counts_its_checks_as_its_blanks_are_filled() {
    let mut client = editor(rich_capabilities(), HANDOUT);
    expect![[r#"
        0: 0 of 2 checks pass; a comparison is made in marking
        1: not done yet: a blank is open
        2: not done yet: it uses an open blank
        4: 0 of 5 checks pass
        5: not done yet: the type is to be filled in
        6: a blank asks about this
        7: not done yet: the type is to be filled in
        8: not done yet: the type is to be filled in
        9: not done yet: the value is to be filled in
        11: not done yet: it waits for a type
        12: 0 of 1 check passes
        13: not done yet: a blank is open
        14: no checks"#]]
    .assert_eq(&client.lenses().join("\n"));
    client.edit((1, 22), (1, 23), "λn. n + 1");
    client.edit((5, 30), (5, 31), "Nat");
    client.edit((8, 16), (8, 17), "none");
    client.edit((9, 13), (9, 14), "42");
    client.edit((10, 8), (10, 9), "{Nat, Nat}");
    client.edit((13, 17), (13, 18), "0");
    expect![[r#"
        0: 1 of 2 checks pass; a comparison is made in marking
        1: double : Nat → Nat
        2: ✗ wanted the value 4, but got 3
        4: 3 of 5 checks pass
        5: ✗ Nat is not the right type
        6: a blank asks about this
        7: not done yet: the type is to be filled in
        8: ✓
        9: ✓ : Nat
        11: first : Pair → Nat
        12: 1 of 1 check passes
        13: ✓ 1 step to a value
        14: no checks"#]]
    .assert_eq(&client.lenses().join("\n"));
    client.edit((1, 30), (1, 31), "n");
    assert!(client.lenses()[0].starts_with("0: 2 of 2 checks pass"));
}

#[test]
fn a_question_waits_for_its_slowest_check_and_says_if_one_ran_out_of_budget() {
    let program = "#question \"Q\" 1;\nletrec down n = if n == 0 then 7 else down (n - 1);\ndown 5000; //= ⟦7⟧\n1; //= 1\n";
    let mut client = Client::with_options(json!({}), json!({"evaluation": {"steps": 100}}));
    client.open(program);
    expect![[r#"
        0: 1 of 2 checks pass; 1 ran out of budget
        1: down : Nat → Nat
        2: not judged: it ran out of budget
        3: ✓ : Nat"#]]
    .assert_eq(&client.lenses_now().join("\n"));
    let target = json!({"uri": URI, "position": {"line": 2, "character": 0}});
    let run = json!({"command": "lamlens.run", "arguments": [target]});
    assert_eq!(client.request("workspace/executeCommand", run), "✓");
    assert_eq!(client.lenses_now()[0], "0: 2 of 2 checks pass");
}

#[test]
fn nothing_shows_unasked_what_a_blank_asks_for() {
    let nested =
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let mut client = editor(nested, HANDOUT);
    let hints = on_all(&mut client, "inlayHint", range((0, 0), (99, 0))).into_iter();
    let hints = hints.map(|it| format!("{}: {}\n", it["position"]["line"], it["label"]));
    expect![[r#"
        0: "0 of 2 checks pass; a comparison is made in marking"
        1: "not done yet: a blank is open"
        2: "not done yet: it uses an open blank"
        4: "0 of 5 checks pass"
        5: "not done yet: the type is to be filled in"
        6: "a blank asks about this"
        7: "not done yet: the type is to be filled in"
        8: "not done yet: the type is to be filled in"
        9: "not done yet: the value is to be filled in"
        11: "not done yet: it waits for a type"
        12: "0 of 1 check passes"
        13: "not done yet: a blank is open"
        14: "no checks"
    "#]]
    .assert_eq(&String::from_iter(hints));
    assert!(client.diagnostics().iter().all(|it| it["code"] == "hole"));
    let hovers =
        [(5, 23), (6, 13), (9, 7)].map(|at| client.ask("hover", at)["contents"].to_string());
    expect![[r#"
        {"kind":"plaintext","value":"not done yet: the type is to be filled in"}
        {"kind":"plaintext","value":"a blank asks about this"}
        {"kind":"plaintext","value":"not done yet: the value is to be filled in"}"#]]
    .assert_eq(&hovers.join("\n"));
    let types = &client.ask("documentSymbol", (0, 0))[1];
    assert_eq!(
        (&types["name"], &types["detail"]),
        (&json!("Types"), &json!("3 points"))
    );
    let children = types["children"].as_array().unwrap();
    assert!(children.len() == 4 && children.iter().all(|it| it["detail"].is_null()));
    let completions = client.ask("completion", (15, 0));
    let twice = completions["items"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["label"] == "twice");
    assert!(twice.unwrap()["detail"].is_null());
    let target = json!({"uri": URI, "position": {"line": 9, "character": 0}});
    let run = json!({"command": "lamlens.run", "arguments": [target]});
    assert_eq!(
        client.request("workspace/executeCommand", run),
        "not done yet: the value is to be filled in"
    );
}

#[test]
fn no_action_writes_an_answer_in_or_bends_a_check_to_a_wrong_one() {
    let mut client = editor(with_edits(), &HANDOUT.replacen("⟦?⟧", "⟦succ⟧", 1));
    let lines = [2, 5, 6, 8].map(|line| titles_of_actions(&mut client, line));
    expect![[r#"
        Show the derivation, Show the steps, Run with a larger budget, Start a derivation by hand, Start a reduction by hand, Convert the file to ASCII, Convert the file to Unicode, Go to the next open blank
        Show the derivation, Show the steps, Run with a larger budget, Convert the file to ASCII, Convert the file to Unicode, Go to the next open blank
        Show the derivation, Show the steps, Run with a larger budget, Convert the file to ASCII, Convert the file to Unicode, Go to the next open blank
        Show the derivation, Convert the file to ASCII, Convert the file to Unicode, Go to the next open blank"#]].assert_eq(&lines.join("\n"));
}

#[test]
fn a_command_selects_the_next_hole_and_wraps_round() {
    let mut client = editor(
        json!({"window": {"showDocument": {"support": true}}}),
        HANDOUT,
    );
    let lens = client.ask("codeLens", (0, 0))[0].take();
    let mut command = client.request("codeLens/resolve", lens)["command"].take();
    let mut visited = Vec::new();
    for _ in 0..8 {
        client.request("workspace/executeCommand", command.clone());
        let selection =
            client.take(|it| it["method"] == "window/showDocument")["params"]["selection"].take();
        let (start, end) = (&selection["start"], &selection["end"]);
        visited.push(format!(
            "{}:{}-{}",
            start["line"], start["character"], end["character"]
        ));
        command["arguments"][0]["position"] = start.clone();
    }
    expect!["1:22-23 5:30-31 7:10-11 8:16-17 9:13-14 10:8-9 13:17-18 1:22-23"]
        .assert_eq(&visited.join(" "));
}

#[test]
fn a_client_that_shows_no_documents_is_told_where_the_blank_is() {
    let mut client = editor(json!({}), "1;\nn = ⟦?⟧;\n");
    let actions = on_all(&mut client, "codeAction", range((0, 0), (0, 0)));
    let command = actions.last().unwrap().clone();
    for told in ["the next open blank is on line 2", "no blank is open"] {
        assert_eq!(
            client.request("workspace/executeCommand", command.clone()),
            told
        );
        assert_eq!(
            client.take(|it| it["method"] == "window/showMessage")["params"]["message"],
            told
        );
        client.edit((1, 5), (1, 6), "1");
    }
    assert_eq!(
        client.request("lamlens/blanks", json!({"uri": URI})),
        json!([{"range": range((1, 4), (1, 7)), "isOpen": false}])
    );
}

#[test]
fn a_conversion_respells_the_brackets_in_code_and_in_expectations() {
    let (unicode, ascii) = (
        "[⟦1⟧]; //= ⟦[1]⟧ // ⟦as is⟧",
        "[[|1|]]; //= [|[1]|] // ⟦as is⟧",
    );
    for (from, to) in [(unicode, ascii), (ascii, unicode)] {
        let mut client = editor(with_edits(), from);
        let actions = on_all(&mut client, "codeAction", range((0, 0), (0, 0)));
        let conversion = actions
            .iter()
            .find(|it| it["title"].as_str().unwrap().starts_with("Convert"));
        let mut text = Vec::from_iter(from.chars());
        for edit in conversion.unwrap()["edit"]["changes"][URI]
            .as_array()
            .unwrap()
            .iter()
            .rev()
        {
            let [start, end] = ["start", "end"]
                .map(|it| edit["range"][it]["character"].as_u64().unwrap() as usize);
            text.splice(start..end, edit["newText"].as_str().unwrap().chars());
        }
        assert_eq!(String::from_iter(text), to);
    }
}

#[test]
fn another_name_for_what_is_asked_gives_nothing_away() {
    let program = "x = 6 * 7;\ny = x;\ny; //= ⟦?⟧\nx;\nbad = 1 true;\nbad; //: ⟦?⟧\n";
    let mut client = editor(rich_capabilities(), program);
    expect![[r#"
        0: a blank asks about this
        1: a blank asks about this
        2: not done yet: the value is to be filled in
        3: a blank asks about this
        4: a blank asks about this
        5: not done yet: the type is to be filled in"#]]
    .assert_eq(&client.lenses().join("\n"));
    assert!(client.diagnostics().iter().all(|it| it["code"] == "hole"));
}

#[test]
fn an_error_in_the_readers_own_definition_is_shown() {
    let program = "mine = 1 true;\nanswer = ⟦mine⟧;\nanswer; //: ⟦?⟧\n";
    let diagnostics = editor(rich_capabilities(), program).diagnostics();
    assert!(diagnostics.iter().any(|it| it["code"] == "not-a-function"));
}
