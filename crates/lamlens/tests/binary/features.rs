//! How the editing features look in the protocol. What they find is tested in `lamlens-ide`.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI, position_params, range};

fn opened(capabilities: Value, text: &str) -> Client {
    let mut client = Client::new(capabilities);
    client.open(text);
    client
}

fn ask_with(client: &mut Client, feature: &str, at: (u32, u32), more: Value) -> Value {
    let mut params = position_params(URI, at);
    params
        .as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    client.call(&format!("textDocument/{feature}"), params)
}

#[test]
fn a_rename_is_edits_or_a_refusal_with_its_reason() {
    let mut client = opened(json!({}), "λx. λy. succ x;");
    assert_eq!(
        client.ask("prepareRename", (0, 13)),
        range((0, 13), (0, 14))
    );
    assert_eq!(client.ask("prepareRename", (0, 3)), Value::Null);
    assert_eq!(
        client.ask("documentHighlight", (0, 1)),
        json!([{"range": range((0, 1), (0, 2)), "kind": 3}, {"range": range((0, 13), (0, 14)), "kind": 2}])
    );
    let renamed = ask_with(&mut client, "rename", (0, 1), json!({"newName": "z"}));
    assert_eq!(
        renamed["result"]["changes"][URI][1],
        json!({"range": range((0, 13), (0, 14)), "newText": "z"})
    );
    expect![[r#"{"code":-32803,"message":"Can't rename: the `x` at line 1 of example.lam would mean another `y`."}"#]]
        .assert_eq(&ask_with(&mut client, "rename", (0, 1), json!({"newName": "y"}))["error"].to_string());
}

#[test]
fn a_completion_replaces_the_word_and_keeps_its_rank() {
    let mut client = opened(json!({}), "// *How* many.\ncount = 1; succ cou");
    expect![[r#"{"label":"count","kind":6,"detail":"Nat","documentation":"*How* many.","sortText":"0000","textEdit":{"range":{"start":{"line":1,"character":16},"end":{"line":1,"character":19}},"newText":"count"}}"#]].assert_eq(&client.ask("completion", (1, 19))["items"][0].to_string());
}

#[test]
fn the_range_of_completions_is_sent_once_to_a_client_that_takes_defaults() {
    let capabilities = json!({"textDocument": {"completion": {"completionList": {"itemDefaults": ["editRange"]}}}});
    let list = opened(capabilities, "count = 1; succ cou").ask("completion", (0, 19));
    assert_eq!(
        list["itemDefaults"],
        json!({"editRange": range((0, 16), (0, 19))})
    );
    expect![[
        r#"{"label":"count","kind":6,"detail":"Nat","sortText":"0000","textEditText":"count"}"#
    ]]
    .assert_eq(&list["items"][0].to_string());
}

#[test]
fn a_rule_takes_the_place_of_a_hole_with_or_without_snippets() {
    let first = |item: Value, text: &str| {
        let capabilities = json!({"textDocument": {"completion": {"completionItem": item}}});
        opened(capabilities, text).ask("completion", (1, 23))["items"][0].take()
    };
    let text = "#prove\n  |- succ 0 : Nat by ?T;";
    let plain = first(json!({}), text);
    assert_eq!(plain["filterText"], "?T-Succ");
    assert_eq!(plain["insertTextMode"], 1);
    assert_eq!(
        plain["textEdit"],
        json!({"range": range((1, 21), (1, 23)), "newText": "T-Succ {\n    |- 0 : Nat by ?\n  }"})
    );
    let rich = json!({"snippetSupport": true, "documentationFormat": ["markdown"]});
    let rich = first(rich, text);
    assert_eq!(rich["insertTextFormat"], 2);
    assert_eq!(rich["documentation"]["kind"], "markdown");
    assert_eq!(
        rich["textEdit"]["newText"],
        "T-Succ {\n  |- 0 : Nat by ${0:?}\n}"
    );
    let braced = first(json!({}), &text.replace(';', " {\n  };"));
    assert_eq!(
        braced["additionalTextEdits"],
        json!([{"range": range((1, 25), (1, 25)), "newText": "\n    |- 0 : Nat by ?"}])
    );
}

#[test]
fn hints_follow_their_settings() {
    let labels = |options: Value| {
        let mut client = Client::with_options(
            json!({"textDocument": {"codeLens": {}}}),
            json!({"hints": options}),
        );
        client.open("λn. let m = succ n in (λx:Top. x) m;");
        let hints = ask_with(
            &mut client,
            "inlayHint",
            (0, 0),
            json!({"range": range((0, 0), (1, 0))}),
        )["result"]
            .take();
        hints
            .as_array()
            .unwrap()
            .iter()
            .map(|it| {
                format!(
                    "{}{}",
                    it["position"]["character"],
                    it["label"].as_str().unwrap()
                )
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(labels(json!({})), ["2:Nat", "9:Nat"]);
    assert_eq!(
        labels(json!({"parameters": false, "lets": false, "subsumption": true})),
        ["35 <: Top"]
    );
}

#[test]
fn actions_are_filtered_by_kind_and_a_fix_names_its_diagnostic() {
    let mut client = opened(
        json!({"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}}),
        "count = 1; λx:Nat. cont;",
    );
    let diagnostics = client.diagnostics();
    let mut only = |kind: &str| {
        let more = json!({"range": diagnostics[0]["range"], "context": {"diagnostics": diagnostics, "only": [kind]}});
        ask_with(&mut client, "codeAction", (0, 0), more)["result"]
            .as_array()
            .unwrap()
            .clone()
    };
    assert_eq!(only("quickfix")[0]["diagnostics"], json!(diagnostics));
    assert!(
        only("refactor")
            .iter()
            .map(|it| &it["title"])
            .eq(["Convert the file to ASCII"])
    );
}

#[test]
fn tokens_are_relative_and_in_the_clients_units() {
    let mut client = opened(json!({}), "{\"😀\", 1};\n  x ∘ {x=1};");
    let legend = client.server_capabilities["semanticTokensProvider"]["legend"].take();
    assert_eq!(
        [&legend["tokenTypes"][3], &legend["tokenModifiers"][2]],
        ["property", "environment"]
    );
    assert_eq!(
        client.ask("semanticTokens/full", (0, 0))["data"],
        json!([0, 7, 1, 8, 0, 1, 2, 1, 3, 4, 0, 5, 1, 3, 0, 0, 2, 1, 8, 0])
    );
    let part = ask_with(
        &mut client,
        "semanticTokens/range",
        (0, 0),
        json!({"range": range((1, 0), (1, 4))}),
    );
    assert_eq!(part["result"]["data"], json!([1, 2, 1, 3, 4]));
}

#[test]
fn the_outline_is_in_the_form_that_the_client_takes() {
    let text = "T = Nat;\nf =\n  λx:T. x;";
    let mut client = opened(json!({}), text);
    assert_eq!(
        client.ask("documentSymbol", (0, 0))[1]["location"],
        json!({"uri": URI, "range": range((1, 0), (2, 10))})
    );
    assert_eq!(
        client.ask("foldingRange", (0, 0)),
        json!([{"startLine": 1, "endLine": 2}])
    );
    assert_eq!(
        client.ask("typeDefinition", (2, 8)),
        json!([{"uri": URI, "range": range((0, 0), (0, 1))}])
    );
    let selections = ask_with(
        &mut client,
        "selectionRange",
        (0, 0),
        json!({"positions": [{"line": 2, "character": 8}]}),
    );
    assert_eq!(
        selections["result"][0]["parent"]["range"],
        range((2, 2), (2, 9))
    );
    let mut client = opened(
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}}),
        text,
    );
    assert_eq!(client.ask("documentSymbol", (0, 0))[1]["detail"], "T → T");
}

#[test]
fn formatting_edits_only_what_changes_in_its_range() {
    let mut client = opened(json!({}), "a=1;\nb = 2;\nc=3;\n");
    let more =
        json!({"options": {"tabSize": 4, "insertSpaces": true}, "range": range((1, 0), (3, 0))});
    let edit =
        |line: u32, text: &str| json!({"range": range((line, 0), (line, 4)), "newText": text});
    assert_eq!(
        ask_with(&mut client, "formatting", (0, 0), more.clone())["result"],
        json!([edit(0, "a = 1;"), edit(2, "c = 3;")])
    );
    assert_eq!(
        ask_with(&mut client, "rangeFormatting", (0, 0), more)["result"],
        json!([edit(2, "c = 3;")])
    );
}
